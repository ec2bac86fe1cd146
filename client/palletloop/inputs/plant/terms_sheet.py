"""Reads demand, shifts and prices from labelled cells: a sheet of them, or those around a table."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import filterfalse
from pathlib import Path

from ...domain.errors import ScenarioError
from ...domain.notes import Note
from ...domain.reading import IGNORE, Meaning, ReadAs, SheetReading
from ...domain.wording import note, phrase
from .. import units, words
from ..currency import currency_in, scale_in, without_currency
from ..findings import placed
from ..grid import Grid, readable, remarks_in, texts_of
from ..keys import SECTIONS
from ..numbers import Measured, mark_among, split_number, text_of
from ..overrules import Overrules
from ..source import Source, Stated
from ..tables.headings import column_of
from .labelled import Labelled, Value, labelled_cells
from .plan import with_terms
from .terms import SHEET_NAME, TERMS, is_surely_a_term, label_of, resembled_term, value_of

_IN_A_DAY = {"hours_per_shift": 24, "hours_per_day": 24, "shifts_per_day": 3}  # more are in doubt
_MOST_UNITS = 3  # that a question offers
_ALL = "all"  # in place of one value's title: their sum
_MEANINGS = tuple(
    Meaning(meaning, term.label, tuple(words.table("term_units").get(term.kind, ())))
    for meaning, term in TERMS.items()
)


class TermsSheet:
    """A sheet as labelled cells, which it need not be: see `names_demand` and `holds_terms`."""

    def __init__(self, path: Path, grid: Grid, overrules: Overrules) -> None:
        self.path, self.grid = path, grid
        found = labelled_cells(path, grid)
        proposed = tuple(replace(cell.read_as, product=_sure_title(cell)) for cell in found)
        said = overrules.applied(SheetReading(grid.sheet or "", "terms", cells=proposed, meanings=_MEANINGS))
        # What the user chooses for one row holds for all that have such a column, as a year does.
        chosen = [part.product for part in said.cells if part.by == "user" and part.product != _ALL]
        self.cells = []
        for cell, part, proposal in zip(found, said.cells, proposed, strict=True):
            wanted = [part.product] if part.by == "user" and part.product else [*chosen, proposal.product]
            self.cells.append(_with_choice(cell, part, wanted))
        texts = (cell.values[0].cell for cell in found)
        self._mark = mark_among(
            (without_currency(text) for text in texts if isinstance(text, str)), grid.mark
        )

    @property
    def reading(self) -> SheetReading:
        cells = tuple(cell.read_as for cell in self.cells)
        return SheetReading(
            self.grid.sheet or "", "terms", cells=cells, rows=texts_of(self.grid), meanings=_MEANINGS
        )

    @property
    def _meanings(self) -> set[str]:
        return {cell.read_as.meaning for cell in self.cells if cell.read_as.meaning in TERMS}

    @property
    def names_demand(self) -> bool:
        name = (self.grid.sheet or "").strip().lower().replace("&", "and")
        is_about_demand = len(self._meanings) > 1 or "demand" in name
        return name == SHEET_NAME.lower() or ("required_rate" in self._meanings and is_about_demand)

    @property
    def is_mostly_terms(self) -> bool:
        """Return whether most of its numbers stand beside a known label."""
        numbers = [cell for cell in self.cells if cell.is_number]
        known = [cell for cell in numbers if cell.read_as.meaning in TERMS]
        return 2 * len(known) > len(numbers)

    @property
    def holds_terms(self) -> bool:
        """Return whether it gives terms though it names no demand. A list of quotations does not."""
        given = [cell.read_as for cell in self.cells if cell.read_as.meaning in TERMS and _chosen(cell)]
        telling = [part for part in given if is_surely_a_term(part.heading)]
        is_named = words.key_for(self.grid.sheet or "", "sheets") == "terms"
        return len(telling) >= (1 if is_named else 2) or any(part.by == "user" for part in given)

    def read(self) -> tuple[list[Stated], list[Note]]:
        """Return the sheet's values, and notes on those that cannot be read."""
        values, notes, asked = [], [], set()
        for cell in self.cells:
            titles = tuple(value.title for value in cell.values)
            if cell.read_as.meaning in TERMS and (_chosen(cell) or titles not in asked):
                stated, said = self._read(cell)
                values += stated
                notes += said
                if not _chosen(cell):
                    asked.add(titles)  # its answer will settle the rows below too
        return values, notes + self._unknown_labels()

    def read_beside_table(self, earlier: Sequence[Stated]) -> tuple[list[Stated], list[Note]]:
        """Return the values that are sure though they stand by a table, and a warning for each other term.

        A table's title holds numbers of all kinds, so only what the user has named can be an error.
        """
        self.cells = [cell for cell in self.cells if cell.is_number or cell.read_as.meaning == "currency"]
        values, notes = list[Stated](), []
        for index, cell in enumerate(self.cells):
            part = cell.read_as
            if part.meaning not in TERMS:
                continue
            stated, said = self._read(cell)
            if part.by == "user" or (stated and _is_sure(stated[0], part, [*earlier, *values])):
                values += stated
                notes += [
                    *said,
                    note("term-read", label=part.heading, meaning=TERMS[part.meaning].label.lower()),
                ]
                continue
            self.cells[index] = cell._replace(read_as=ReadAs(part.at, part.heading))
            answers = [answer for found in said for answer in found.values.get("answers", ())]
            if not (answers or part.unit or cell.values[0].form[0]):
                offered = words.table("term_units").get(TERMS[part.meaning].kind, ())[:_MOST_UNITS]
                answers = self._answers(cell, *(replace(part, unit=unit) for unit in offered))
            about = _asking(part, answers or self._answers(cell, part)) | {
                "ignore": {self._name(cell): IGNORE}
            }
            notes.append(placed(note("terms-among-stations", **about), cell.place))
        return values, notes

    def _read(self, cell: Labelled) -> tuple[list[Stated], list[Note]]:
        """Return a label's value, unless it is in doubt, and the notes on it."""
        part, chosen, notes = cell.read_as, _chosen(cell), []
        place, key = (chosen or cell.values)[0].place, TERMS[str(part.meaning)].key
        at_key = replace(place, key=key)
        if scale := self._scale_in_doubt(cell):
            scaled = (replace(part, unit=unit) for unit in (f"{scale}{part.unit}", part.unit or "x1"))
            return [], [note("term-may-be-scaled", at_key, answers=self._answers(cell, *scaled))]
        about = _asking(
            part, self._answers(cell, *(replace(part, product=title) for title in part.candidates))
        )
        if not chosen:
            texts = [f"{text_of(value.cell)} ({value.title})" for value in cell.values]
            return [], [note("term-has-several-values", at_key, values=texts, **about)]
        if part.product:
            terms = " + ".join(f"{text_of(value.cell)} ({value.title})" for value in chosen)
            notes.append(note("term-taken-from", label=part.heading, terms=terms))
        elif part.candidates:
            notes.append(placed(note("term-with-several-values", cell=place.cell, **about), place))
        try:
            value, *others = (value_of(part, readable(one.cell), self._mark, at_key) for one in chosen)
            for other in others:
                value = Measured(split_number(value)[0] + split_number(other)[0], split_number(value)[1])
            return [Stated(key, value, place)], notes
        except ValueError as error:
            return [], [note("unreadable-value", at_key, problem=str(error))]
        except ScenarioError as question:
            return [], list(question.notes)

    def _scale_in_doubt(self, cell: Labelled) -> str:
        """Return the "k" or "m" that a remark gives to prices or to rates, if the cell is a bare one."""
        part = cell.read_as
        kind = TERMS[str(part.meaning)].kind
        is_bare = part.unit.startswith("/") if kind == "rate" else kind == "price" and not part.unit
        if not is_bare or cell.values[0].form[0] or part.by == "user":
            return ""
        remarks = [text for text in remarks_in(self.grid.rows) if not label_of(text)[0]]
        return scale_in(filterfalse(currency_in, remarks) if kind == "rate" else remarks)

    def _name(self, cell: Labelled) -> str:
        """Return what the option `columns` calls a cell: its label, unless that may name another part too."""
        label = cell.read_as.heading
        is_shared = sum(other.read_as.heading.casefold() == label.casefold() for other in self.cells) > 1
        if is_shared or column_of(0, label).is_numeric:
            return f"{self.grid.sheet or ''}!{cell.read_as.at}".lstrip("!")
        return label

    def _answers(self, cell: Labelled, *choices: ReadAs) -> list[dict[str, str]]:
        return [{self._name(cell): choice.answer} for choice in choices]

    def _unknown_labels(self) -> list[Note]:
        """Return an error for each misspelt label, and one warning for the other unread numbers."""
        notes, unread = [], []
        for cell in self.cells:
            if cell.read_as.meaning in (*TERMS, IGNORE):
                continue
            if meant := resembled_term(cell.read_as.heading):
                values = {"meant": meant.label, "meant_key": meant.key}
                notes.append(
                    note("term-nearly-known", cell.place, ignore={cell.read_as.heading: IGNORE}, **values)
                )
            elif cell.is_number:
                unread.append(cell)
        if unread:
            labels = [cell.read_as.heading[:40] for cell in unread]
            ignore = {unread[0].read_as.heading: IGNORE}
            about = {"file": self.path.name, "sheet": self.grid.sheet, "ignore": ignore}
            notes.append(placed(note("terms-not-read", labels=labels, **about), unread[0].place))
        return notes


def terms_around(
    path: Path, grid: Grid, table: SheetReading, overrules: Overrules, earlier: Sequence[Stated] | None
) -> tuple[SheetReading, list[Stated], list[Note]]:
    """Return a table's reading with the labelled cells around it, their values, and the notes on them.

    `earlier` are the values of other sheets, or None if a scenario gives the terms.
    """
    sheet = TermsSheet(path, grid, overrules)
    values, notes = sheet.read_beside_table(earlier or ())
    if earlier is None:
        labels = [stated.place.heading for stated in values]
        values, notes = (
            [],
            [note("terms-beside-table-not-used", file=path.name, labels=labels)] if labels else [],
        )
    return replace(table, cells=table.cells + sheet.reading.cells, cell_meanings=_MEANINGS), values, notes


def _asking(part: ReadAs, answers: list[dict[str, str]]) -> dict[str, object]:
    """Return the values of a note that offers these answers."""
    return {"label": part.heading, "answers": answers, "choose": phrase("choose-a-value", answers=answers)}


def _sure_title(cell: Labelled) -> str:
    """Return the title of the one value among several that their headings or numbers leave, or else ""."""
    if len(cell.values) == 1:
        return ""
    kinds = {value: words.key_for(value.title, "value_titles") for value in cell.values if value.is_headed}
    left = [value for value in kinds if kinds[value] == "sure"]
    if kinds.get(cell.values[0]) == "sure_if_first":
        left = [cell.values[0]]
    left = left or [value for value in cell.values if kinds.get(value) != "aside"]
    if period := units.period_of(1, label_of(cell.read_as.heading)[1]):  # a daily demand is not under Weekly
        left = [value for value in left if units.period_of(1, value.unit) == period] or left
    # Equal demands may be those of two products, which add up.
    may_add_up = cell.read_as.meaning == "required_rate" and any(
        kinds.get(one, "") is None for one in left[1:]
    )
    return left[0].title if len({(one.cell, one.unit) for one in left}) == 1 and not may_add_up else ""


def _with_choice(cell: Labelled, part: ReadAs, wanted: list[str]) -> Labelled:
    """Return the cell as it is read, with the first of the wanted titles that it has."""
    titles = [value.title for value in cell.values] if len(cell.values) > 1 else []
    form, *other_forms = {value.form for value in cell.values}
    is_takt = form[0] == ":" or units.factor(form[0] or form[1], "s")
    may_be_products = titles and not any(words.key_for(title, "value_titles") for title in titles)
    if may_be_products and part.meaning == "required_rate" and not (other_forms or is_takt):
        titles.append(_ALL)
    known = {title.casefold(): title for title in titles}
    title = next((known[name.casefold()] for name in wanted if name.casefold() in known), "")
    unit = next((value.unit for value in cell.values if value.title == title), cell.read_as.unit)
    if part.unit and part.unit != cell.read_as.unit:
        unit = part.unit
    return cell._replace(read_as=replace(part, unit=unit, product=title, candidates=tuple(titles)))


def _chosen(cell: Labelled) -> list[Value]:
    """Return the values that are read, or none if it would be a guess."""
    first, *others = cell.values
    if title := cell.read_as.product:
        return [value for value in cell.values if title in (value.title, _ALL)]
    # A number with no heading and in another unit is more likely a remark, or the same said otherwise.
    return [] if any(other.is_headed or other.form == first.form for other in others) else [first]


def _is_sure(stated: Stated, part: ReadAs, earlier: Sequence[Stated]) -> bool:
    """Return whether a value beside a table is plainly of the plan, and agrees with the others."""
    section, name = stated.key.split(".")
    if section not in ("costs", "plan") or words.pattern("unsure-beside-stations").fullmatch(part.heading):
        return False
    try:
        SECTIONS["costs"].get(name, str)(stated.value)
        if name in _IN_A_DAY and split_number(stated.value)[0] > _IN_A_DAY[name] and not part.unit:
            return False
    except ValueError:
        return False
    if name == "required_rate" and not units.period_of(stated.value):
        return False
    notes = with_terms(Source("", {}), [*earlier, stated]).notes
    return not any(found.severity == "error" and found.place == stated.place for found in notes)
