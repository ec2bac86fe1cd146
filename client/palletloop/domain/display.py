"""A short repr, and a view for Jupyter. A figure's name tells its unit, so a new type need only inherit."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cache, partial
from html import escape
from typing import Any, ClassVar

from .formats import chance, counted, give_or_take, money, per_hour, seconds
from .interval import Interval
from .notes import doubts, from_old_text

_UNITS = {
    "rate": r"(\w+_)?rate|rate_\w+",
    "yearly": r"total|equipment|(yearly_)?saving|worth\w*|\w+_cost|cost_\w+",
    "money": r"investment|(\w+_)?price",
    "chance": r"(chance|confidence)_\w+",
    "share": r"share\w*|\w+_probability|uncertainty|\w+_(utilisation|yield)|margin|supposed"
    r"|fraction|precision|moving|working|waiting|clearing|blocked|starved|changeover",
    "time": r"(\w+_)?(length|warmup|times?)|mtbf|seconds\w*|waited|resolution",
}
REMARKS = ("notes", "warnings")
_LONGEST_FIGURE = 160  # characters, in a repr
_ROWS_IN_REPR, _ROWS_IN_VIEW = 3, 40
_NUMBERS = int | float | Interval
_CELL = "padding:2px 8px;vertical-align:top;text-align:"


class Shown:
    """A repr has the `_figures`, and the view adds `_details` and `_tables`: names of attributes, perhaps
    with dots. By default the figures are the fields of a dataclass's own repr, and the tables are its fields
    that hold `Shown` rows."""

    __slots__ = ()
    _figures: ClassVar[tuple[str, ...]] = ()
    _details: ClassVar[tuple[str, ...]] = ()
    _tables: ClassVar[tuple[str, ...]] = ()
    _is_study: ClassVar[bool] = False  # its rows are its result, so its repr has the first of them

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        cls.__repr__ = cls.__repr__  # type: ignore[method-assign]  # a dataclass keeps one that its class has

    def _unit(self, name: str) -> str | None:
        """For a figure of its own, or of its rows, whose name does not tell."""
        return None

    def _lead(self) -> "Shown":
        """The one whose figures, tables and warnings stand for this."""
        return self

    def __repr__(self) -> str:
        lead = self._lead()
        currency, (title, rows) = _currency(lead), next(iter(tables_of(lead).items()), ("", ()))
        parts = [*_alerts(lead)[:1], *_pairs(lead, currency)]
        parts += [f"{title}: {len(rows):,}"] if title.isidentifier() else []
        parts += [counted(len(said), kind[:-1]) for kind in REMARKS if (said := getattr(lead, kind, ()))]
        lines = [" | ".join(parts) or "empty"]
        if lead._is_study:
            lines += [" | ".join(_pairs(row, currency, lead)) for row in rows[:_ROWS_IN_REPR]]
            lines += ["…"] if len(rows) > _ROWS_IN_REPR else []
        return f"<{type(self).__name__} " + "\n  ".join(lines) + ">"

    def _repr_html_(self) -> str:
        lead = self._lead()
        alerts, currency = _alerts(lead), _currency(lead)
        said = dict.fromkeys(text for kind in REMARKS for text in getattr(lead, kind, ()))
        figures = "".join(
            f"<tr>{_cell('th', name)}{_cell('td', text)}</tr>"
            for name, text in _texts(lead, currency, in_detail=True).items()
        )
        parts = [
            f"<p><strong>{type(self).__name__}</strong></p>",
            *(_remark(text, "#d33;font-weight:bold") for text in alerts),
            f"<table>{figures}</table>",
            *(_remark(text, "#e9a800") for text in said if text not in alerts),
            *(_table(lead, name, rows, currency) for name, rows in tables_of(lead).items()),
        ]
        # Jupyter would set whatever lies between two dollar signs as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def value_at(item: Any, path: str) -> Any:
    for name in path.split("."):
        item = None if item is None else getattr(item, name)
    return item


def is_table(value: Any) -> bool:
    return isinstance(value, tuple | list) and bool(value) and isinstance(value[0], Shown | Mapping)


def own_fields(item: Any) -> list[str]:
    named = [own.name for own in fields(item) if own.repr] if is_dataclass(item) else []
    return [name for name in named if name not in REMARKS and not is_table(getattr(item, name))]


def figures_of(item: Shown | Mapping[str, Any], in_detail: bool = False) -> Mapping[str, Any]:
    if isinstance(item, Mapping):
        return item
    paths = [*(item._figures or own_fields(item)), *(item._details if in_detail else ())]
    return {path: value_at(item, path) for path in paths}


def tables_of(item: Any) -> dict[str, Sequence[Any]]:
    paths = item._tables or [own.name for own in (fields(item) if is_dataclass(item) else ())]
    return {path: rows for path in paths if is_table(rows := value_at(item, path))}


def unit_of(path: str, *owners: object) -> str | None:
    told = (owner._unit(path) for owner in owners if isinstance(owner, Shown))
    return next(filter(None, told), None) or _named_unit(path.rpartition(".")[2])


@cache
def _named_unit(name: str) -> str | None:
    return next((unit for unit, names in _UNITS.items() if re.fullmatch(names, name)), None)


def _currency(item: Shown) -> str | None:
    """None where the result does not hold its costs. Its amounts then have no sign, not a wrong one."""
    costs = getattr(item, "document", {}).get("costs")
    return costs.get("currency", "$") if costs else getattr(item, "currency", None)


def _alerts(item: Shown) -> list[str]:
    """What makes the figures no answer to the question that was meant."""
    said = [text for kind in REMARKS for text in getattr(item, kind, ())]
    return list(
        dict.fromkeys(filter(None, [*doubts(map(from_old_text, said)), getattr(item, "obstacle", None)]))
    )


def _texts(
    item: Any, currency: str | None, owner: Shown | None = None, in_detail: bool = False
) -> dict[str, str]:
    return {
        path: _text(value, unit_of(path, item, owner), currency)
        for path, value in figures_of(item, in_detail).items()
        if value is not None and value not in ((), {})
    }


def _pairs(item: Any, currency: str | None, owner: Shown | None = None) -> list[str]:
    texts = _texts(item, currency, owner).items()
    return [textwrap.shorten(f"{name}: {text}", _LONGEST_FIGURE, placeholder="…") for name, text in texts]


def _text(value: Any, unit: str | None, currency: str | None) -> str:
    if isinstance(value, Shown):
        return "; ".join(f"{name} {text}" for name, text in _texts(value, currency).items())
    if isinstance(value, Mapping):
        parts = (
            f"{key} {_text(own, None if key == 'shape' else unit, currency)}" for key, own in value.items()
        )
        return ", ".join(parts).removeprefix("distribution ")
    if isinstance(value, tuple | list):
        return ", ".join(_text(own, unit, currency) for own in value)
    if isinstance(value, bool) or not isinstance(value, _NUMBERS):
        return str(value)
    show = partial(_number, unit=unit, currency=currency)
    text = give_or_take(value, show) if isinstance(value, Interval) else show(value)
    return f"{text} a year" if unit == "yearly" else text


def _number(number: float, unit: str | None, currency: str | None) -> str:
    match unit:
        case "rate":
            return per_hour(number)
        case "money" | "yearly":
            text = money(number, currency, 2 if abs(number) < 10 and number % 1 else 0)
            return text if currency else text.replace("$", "")
        case "chance":
            return chance(number)
        case "share":
            return f"{100 * number:.2g}%" if 0 < number < 0.001 else f"{number:.1%}"
        case "time":
            return seconds(number)
    return f"{number:,.0f}" if abs(number) >= 1000 else f"{number:.4g}"


def _cell(tag: str, text: str, side: str = "left") -> str:
    return f'<{tag} style="{_CELL}{side}">{escape(text)}</{tag}>'


def _remark(text: str, style: str) -> str:
    return f'<p style="margin:6px 0;padding-left:8px;border-left:3px solid {style}">{escape(text)}</p>'


def _table(owner: Shown, name: str, rows: Sequence[Any], currency: str | None) -> str:
    title = name + (f": the first {_ROWS_IN_VIEW} of {len(rows):,}" if len(rows) > _ROWS_IN_VIEW else "")
    rows = rows[:_ROWS_IN_VIEW]
    texts = [_texts(row, currency, owner) for row in rows]
    numeric = {key for row in rows for key, value in figures_of(row).items() if isinstance(value, _NUMBERS)}
    sides = {key: "right;white-space:nowrap" if key in numeric else "left" for row in texts for key in row}
    lines = ["".join(_cell("th", key, side) for key, side in sides.items())]
    lines += ["".join(_cell("td", row.get(key, ""), side) for key, side in sides.items()) for row in texts]
    return f"<p><em>{title}</em></p><table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"
