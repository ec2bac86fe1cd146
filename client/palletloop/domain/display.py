"""A short repr, and a view for Jupyter.

A field or a property declares its unit in its annotation, as in `total: Yearly[Interval | None]`.
"""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cache, partial
from html import escape
from typing import Annotated, Any, ClassVar, NamedTuple, TypeVar, get_origin

from .decisions import DECISIONS, TEAMS, in_words
from .design import Design
from .formats import chance, counted, duration, give_or_take, money, rate_text, rates_in
from .interval import Interval
from .line import Line
from .notes import Note, messages, of_severity

_Figure = TypeVar("_Figure")
Rate = Annotated[_Figure, "rate"]  # products a second
Money = Annotated[_Figure, "money"]
Yearly = Annotated[_Figure, "yearly"]  # money a year
Chance = Annotated[_Figure, "chance"]
Share = Annotated[_Figure, "share"]
Seconds = Annotated[_Figure, "time"]
# A scenario's stations are mappings, which have no annotations. Any other key is shown as it stands.
STATION_UNITS = {
    **dict.fromkeys(("cycle_time", "cycle_times", "move_time", "rework_time", "changeover_time"), "time"),
    **dict.fromkeys(("clear_time", "mtbf", "repair_time", "manual_time"), "time"),
    **dict.fromkeys(("jam_probability", "scrap_probability", "rework_probability", "uncertainty"), "share"),
    **dict.fromkeys(("machine_cost", "space_cost"), "money"),
}

NOTE_FIELDS = ("notes", "warnings")
_LONGEST_DESIGN, _LONGEST_FIGURE, _LONGEST_ALERT = 70, 160, 200  # characters
_ROWS_IN_REPR, _ROWS_IN_VIEW = 3, 40
_NUMBERS = int | float | Interval
_CELL = "padding:2px 8px;vertical-align:top;text-align:"
_RED, _AMBER, _GREY = "#d33;font-weight:bold", "#e9a800", "#999"


class Shown:
    """A repr has the `_figures`, and the view adds `_details` and `_tables`.

    These are names of attributes, perhaps with dots. By default the figures are the fields that a dataclass
    has in its repr, and the tables are its fields that hold `Shown` rows.
    """

    __slots__ = ()
    _figures: ClassVar[tuple[str, ...]] = ()
    _details: ClassVar[tuple[str, ...]] = ()
    _tables: ClassVar[tuple[str, ...]] = ()
    _only_if_set: ClassVar[tuple[str, ...]] = ()  # fields that most lines have no use for
    _is_study: ClassVar[bool] = False  # its rows are its result, so its repr has the first of them

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        cls.__repr__ = cls.__repr__  # type: ignore[method-assign]  # a dataclass keeps one that its class has

    def _unit(self, name: str) -> str | None:
        """Return the unit of one of its figures, or of its rows', where that depends on its data."""
        return None

    def _lead(self) -> "Shown":
        """Return the result whose figures, tables and notes stand for this one."""
        return self

    def __repr__(self) -> str:
        with rates_in(rate_unit_of(self._lead())):
            lines = _View.of(self._lead()).lines()
        # Windows prints to a file in a code page that has our other signs, but no true minus.
        return f"<{type(self).__name__} " + "\n  ".join(lines).replace("−", "-") + ">"

    def _repr_html_(self) -> str:
        with rates_in(rate_unit_of(self._lead())):
            body = f"<p><strong>{type(self).__name__}</strong></p>{_View.of(self._lead()).html()}"
        # Jupyter would set whatever lies between two dollar signs as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def notes_of(result: object) -> tuple[Note, ...]:
    """Return a result's notes with its obstacle, those that forbid advice first."""
    notes: tuple[Note, ...] = getattr(result, "all_notes", ())
    obstacle = getattr(result, "obstacle", None)
    if obstacle and not any(note.blocks_advice for note in notes):  # else it only quotes those
        notes = (Note("text", "warning", obstacle, blocks_advice=True), *notes)
    return tuple(sorted(notes, key=lambda note: not note.blocks_advice))


def _line_of(result: Shown) -> Line | None:
    try:
        return getattr(result, "typed_line", None)
    except KeyError:  # an answer from a batch does not repeat the line
        return None


def rate_unit_of(result: Shown) -> str | None:
    """Return the unit that a result's line gives rates in. A result without its line may keep the unit."""
    if line := _line_of(result):
        return line.rate_unit
    return getattr(result, "rate_unit", None)


def value_at(item: Any, path: str) -> Any:
    """Return the attribute at a dotted path, or None if a step on the way is None."""
    for name in path.split("."):
        if item is None:
            return None
        item = getattr(item, name)
    return item


def is_table(value: Any) -> bool:
    return isinstance(value, tuple | list) and bool(value) and isinstance(value[0], Shown | Mapping)


def field_names(item: Any) -> list[str]:
    return [field.name for field in fields(item)] if is_dataclass(item) else []


def plain_fields(item: Any) -> list[str]:
    """Return the fields of a dataclass's repr that hold neither notes nor a table."""
    named = [field.name for field in fields(item) if field.repr] if is_dataclass(item) else []
    unset = [name for name in getattr(item, "_only_if_set", ()) if not getattr(item, name)]
    left_out = (*NOTE_FIELDS, *unset)
    return [name for name in named if name not in left_out and not is_table(getattr(item, name))]


def figures_of(item: Shown | Mapping[str, Any], in_detail: bool = False) -> Mapping[str, Any]:
    if isinstance(item, Mapping):
        return item
    paths = list(item._figures or plain_fields(item))
    if in_detail:
        paths += item._details
    return {path: value_at(item, path) for path in paths}


def tables_of(item: Shown) -> dict[str, Sequence[Any]]:
    values = {path: value_at(item, path) for path in item._tables or field_names(item)}
    return {path: rows for path, rows in values.items() if is_table(rows)}


def unit_of(path: str, item: Shown | Mapping[str, Any], parent: Shown | None = None) -> str | None:
    """Return the unit of a figure of `item`, which may be a row in a table of `parent`."""
    if isinstance(item, Mapping):
        return STATION_UNITS.get(path)
    route, _, name = path.rpartition(".")
    holder: Any = value_at(item, route) if route else item
    declared = _declared_units(holder.__class__).get(name)
    return declared or item._unit(path) or (None if parent is None else parent._unit(path))


@cache
def _declared_units(kind: type) -> dict[str, str]:
    hints: dict[str, Any] = {}
    for base in reversed(kind.__mro__):
        hints |= getattr(base, "__annotations__", {})
        for name, member in vars(base).items():
            if isinstance(member, property):
                hints[name] = member.fget.__annotations__.get("return")
    return {name: hint.__metadata__[0] for name, hint in hints.items() if get_origin(hint) is Annotated}


class _View(NamedTuple):
    """A result, and what its figures are shown with. With no `currency`, money has no sign."""

    result: Shown
    notes: tuple[Note, ...]
    currency: str | None
    line: Line | None

    @classmethod
    def of(cls, result: Shown) -> "_View":
        costs = getattr(result, "document", {}).get("costs")
        currency = costs.get("currency", "$") if costs else getattr(result, "currency", None)
        return cls(result, notes_of(result), currency, _line_of(result))

    @property
    def alerts(self) -> tuple[Note, ...]:
        return (*of_severity(self.notes, "error"), *of_severity(self.notes, "warning"))

    def lines(self) -> list[str]:
        """Return the lines of the repr: the gravest note, the figures, and a study's first rows."""
        title, rows = next(iter(tables_of(self.result).items()), ("", ()))
        parts = self._pairs(self.result)
        if title.isidentifier():
            parts.append(f"{title}: {len(rows):,}")
        for severity, noun in (("error", "error"), ("warning", "warning"), ("info", "remark")):
            if count := sum(note.severity == severity for note in self.notes):
                parts.append(counted(count, noun))
        lines = [_shortened(_labelled(note), _LONGEST_ALERT) for note in self.alerts[:1]]
        lines.append(" | ".join(parts) or "empty")
        if self.result._is_study:
            lines += [" | ".join(self._pairs(row)) for row in rows[:_ROWS_IN_REPR]]
            if len(rows) > _ROWS_IN_REPR:
                lines[-1] += " …"
        return lines

    def html(self) -> str:
        """Return the errors and warnings, the figures, the remarks on one line, and the tables."""
        parts = []
        for note in self.alerts:
            is_grave = note.blocks_advice or note.severity == "error"
            parts.append(_paragraph(_labelled(note), _RED if is_grave else _AMBER))
        figures = self._texts(self.result, in_detail=True).items()
        parts.append(_table([_cell("th", name) + _cell("td", text) for name, text in figures]))
        if remarks := messages(of_severity(self.notes, "info")):
            parts.append(_paragraph(" ".join(remarks), _GREY))
        parts += [self._titled_table(name, rows) for name, rows in tables_of(self.result).items()]
        return "".join(parts)

    def _titled_table(self, title: str, rows: Sequence[Any]) -> str:
        if len(rows) > _ROWS_IN_VIEW:
            title += f": the first {_ROWS_IN_VIEW} of {len(rows):,}"
        rows = rows[:_ROWS_IN_VIEW]
        texts = [self._texts(row) for row in rows]
        sides = {key: "left" for row in texts for key in row}
        for row in rows:
            numeric = [key for key, value in figures_of(row).items() if isinstance(value, _NUMBERS)]
            sides |= dict.fromkeys(numeric, "right;white-space:nowrap")
        lines = ["".join(_cell("th", key, side) for key, side in sides.items())]
        for row in texts:
            lines.append("".join(_cell("td", row.get(key, ""), side) for key, side in sides.items()))
        return f"<p><em>{title}</em></p>{_table(lines)}"

    def _pairs(self, item: Any) -> list[str]:
        texts = self._texts(item)
        if self.line and "design" in texts:
            texts["design"] = design_in_a_cell(self.line, item.design)
        return [_shortened(f"{name}: {text}", _LONGEST_FIGURE) for name, text in texts.items()]

    def _texts(self, item: Any, in_detail: bool = False) -> dict[str, str]:
        return {
            path: self._text(value, unit_of(path, item, self.result))
            for path, value in figures_of(item, in_detail).items()
            if value is not None and value not in ((), {})
        }

    def _text(self, value: Any, unit: str | None) -> str:
        if isinstance(value, Shown):
            return "; ".join(f"{name} {text}" for name, text in self._texts(value).items())
        if isinstance(value, Design) and self.line:
            return in_words(self.line, value)
        if unit == "chance" and self.alerts:
            return f"{chance(value)}, but see the warning"
        return figure_text(value, unit, self.currency)


def design_in_a_cell(line: Line, design: Design) -> str:
    """Return a design by its stations' names if that is short, and else its totals."""
    words = in_words(line, design)
    if len(words) <= _LONGEST_DESIGN:
        return words
    totals = {decision: sum(decision.given(design)) for decision in DECISIONS}
    totals[TEAMS] = sum(TEAMS.counts(line, design))  # a design may name only some teams
    return ", ".join(decision.amount(total) for decision, total in totals.items() if total)


def figure_text(value: Any, unit: str | None, currency: str | None) -> str:
    """Return a value in its unit. It may be a list, or a mapping such as a distribution."""
    if isinstance(value, Mapping):
        parts = (
            f"{key} {figure_text(part, None if key == 'shape' else unit, currency)}"
            for key, part in value.items()
        )
        return ", ".join(parts).removeprefix("distribution ")
    if isinstance(value, tuple | list):
        return ", ".join(figure_text(part, unit, currency) for part in value)
    if isinstance(value, bool) or not isinstance(value, _NUMBERS):
        return str(value)
    show = partial(_number, unit=unit, currency=currency)
    text = give_or_take(value, show) if isinstance(value, Interval) else show(value)
    return f"{text} a year" if unit == "yearly" else text


def _number(number: float, unit: str | None, currency: str | None) -> str:
    match unit:
        case "rate":
            return rate_text(number)
        case "money" | "yearly":
            has_cents = abs(number) < 10 and number % 1
            text = money(number, currency, decimals=2 if has_cents else 0)
            return text if currency else text.replace("$", "")
        case "chance":
            return chance(number)
        case "share":
            return f"{100 * number:.2g}%" if 0 < number < 0.001 else f"{number:.1%}"
        case "time":
            return duration(number, digits=4)
    return f"{number:,.0f}" if abs(number) >= 1000 else f"{number:.4g}"


def _labelled(note: Note) -> str:
    return f"{note.severity.capitalize()}: {note.message}"


def _shortened(text: str, width: int) -> str:
    return textwrap.shorten(text, width, placeholder="…")


def _cell(tag: str, text: str, side: str = "left") -> str:
    return f'<{tag} style="{_CELL}{side}">{escape(text)}</{tag}>'


def _table(rows: Sequence[str]) -> str:
    return "<table>" + "".join(f"<tr>{cells}</tr>" for cells in rows) + "</table>"


def _paragraph(text: str, colour: str) -> str:
    return f'<p style="margin:6px 0;padding-left:8px;border-left:3px solid {colour}">{escape(text)}</p>'
