"""Reads a workbook's sheet of demand and prices: a label, with its value beside or below it."""

import re
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from ..domain.documents import Document
from ..domain.notes import Note, Place
from ..domain.wording import note
from . import units
from .currency import currency_in, price, without_currency
from .findings import placed
from .grid import Cell, Grid, Unreadable, turned
from .keys import PRICES
from .numbers import Mark, Measured, is_nothing, mark_shown_by, split_number, starts_as_number, text_of
from .source import Source, TeamValue
from .tables.headings import is_unit
from .teams import EVERY_TEAM
from .term_labels import SHEET_NAME, USUAL_LABELS, Label, label_of, resembled_label

_SEARCHED_ROWS, _SEARCHED_COLUMNS = 200, 40
_COUNTS = ("pallets", "operators", "shifts_per_day", "days_per_year", "life_years", "size", "max_size")
_WORDS = ("currency", "existing", "floor", "layout", "products")
_EACH = "each|pcs?|pieces?|parts?|products?|units?"
_YEAR = "years?|yr|a|annum"
# What a price may be said to be for. Any other unit would make it another number.
_PRICED_PER = {
    "penalty_per_day_late": "days?|d",
    "overtime_per_hour": "hours?|hr|h",
    "pallet": f"{_EACH}|pallet",
    "conveyor": "each|position|space",
    "floor_space": f"{_YEAR}|position",
    "operator": f"{_YEAR}|each|operator",
    "cost": f"{_YEAR}|each|worker|person",
}


class _Row(NamedTuple):
    number: int
    value_column: int
    text: str
    label: Label | None
    value: Cell
    unit: str


class Terms(NamedTuple):
    grid: Grid
    rows: list[_Row]


def terms_in(grid: Grid) -> Terms | None:
    """Return the terms, if this is such a sheet. It must name the demand, unlike a list of quotations."""
    cells = [row[:_SEARCHED_COLUMNS] for row in grid.rows[:_SEARCHED_ROWS]]
    readings = [Terms(grid, _rows(cells)), Terms(grid._replace(is_turned=True), _rows(turned(cells)))]
    terms = max(readings, key=_labels_and_values)
    paths = {row.label.path for row in terms.rows if row.label}
    is_named = (grid.sheet or "").strip().lower().replace("&", "and") == SHEET_NAME.lower()
    is_about_demand = len(paths) > 1 or "demand" in (grid.sheet or "").lower()
    if not (is_named or ("costs.required_rate" in paths and is_about_demand)):
        return None
    return terms._replace(rows=_rows(turned(grid.rows) if terms.grid.is_turned else grid.rows))


def _labels_and_values(terms: Terms) -> tuple[int, int]:
    return sum(bool(row.label) for row in terms.rows), sum(map(_is_given, terms.rows))


def _is_given(row: _Row) -> bool:
    return bool(row.label) and not is_nothing(row.value)


def _rows(cells: list[list[Cell]]) -> list[_Row]:
    """Return the rows by the column with the most labels. Values are in the next, or in one headed Value."""
    labels = [[label_of(cell) if isinstance(cell, str) and cell else None for cell in row] for row in cells]
    counts = [sum(map(bool, column)) for column in zip_longest(*labels)]
    if not any(counts):
        return []
    place = counts.index(max(counts))
    first = next(number for number, row in enumerate(labels) if any(row[place : place + 1]))
    headings = {text_of(cell).lower(): column for row in cells[:first] for column, cell in enumerate(row)}
    value_place = next((headings[word] for word in ("value", "amount") if word in headings), place + 1)
    unit_place = headings.get("unit", headings.get("units"))
    rows = []
    for number, row in enumerate(cells):
        at = dict(enumerate(row))
        unit = text_of(at.get(value_place + 1 if unit_place is None else unit_place, ""))
        if is_nothing(unit) or (unit_place is None and not is_unit(unit)):
            unit = ""
        label = labels[number][place] if place < len(row) else None
        text, value = text_of(at.get(place, "")), at.get(value_place, "")
        rows.append(_Row(number + 1, value_place + 1, text, label, value, unit))
    return rows


def with_terms(source: Source, path: Path, terms: Terms) -> Source:
    """Return the source with the sheet's values, and notes on those that cannot be read."""
    document: Document = {name: dict(section) for name, section in source.document.items()}
    origins, notes, teams = dict(source.origins), list(source.notes), list(source.teams)
    marks = {mark_shown_by(without_currency(row.value)) for row in terms.rows if isinstance(row.value, str)}
    marks -= {"unknown"}
    mark: Mark = marks.pop() if len(marks) == 1 else "unknown"
    seen: dict[str, str] = {}
    for row in terms.rows:
        if not row.label or is_nothing(row.value):
            continue
        place, key = _place(path, terms, row), row.label.path
        if key in seen:
            notes.append(note("term-given-twice", place, other=seen[key]))
            continue
        seen[key], origins[key] = row.text, place
        section, name = key.split(".")
        try:
            value = _value(name, row, row.unit or row.label.unit, mark)
        except ValueError as error:
            notes.append(note("unreadable-value", replace(place, key=key), problem=str(error)))
            continue
        if section == "teams":
            teams.append(TeamValue(EVERY_TEAM, name, value, place))
        else:
            document.setdefault(section, {})[name] = value
    notes += _unknown_labels(path, terms)
    return replace(source, document=document, origins=origins, notes=tuple(notes), teams=tuple(teams))


def _place(path: Path, terms: Terms, row: _Row) -> Place:
    """Return the place of the row's value."""
    place = Place(str(path), terms.grid.sheet, row=row.number, column=row.value_column, heading=row.text)
    if terms.grid.is_turned:
        return replace(place, row=place.column, column=place.row, is_turned=True)
    return place


def _unknown_labels(path: Path, terms: Terms) -> list[Note]:
    """Return an error for each misspelt label, and one warning for the other numbers that were not read."""
    notes, unread = [], []
    for row in terms.rows:
        if row.label or not row.text or is_nothing(row.value):
            continue
        if usual := resembled_label(row.text):
            key = next(key for key, label in USUAL_LABELS.items() if label == usual)
            notes.append(note("misspelt-term", _place(path, terms, row), meant=usual, meant_key=key))
        elif starts_as_number(without_currency(text_of(row.value))):
            unread.append(row)
    if unread:
        labels = [row.text[:40] for row in unread]
        warning = note("terms-not-read", file=path.name, sheet=terms.grid.sheet, labels=labels)
        notes.append(placed(warning, _place(path, terms, unread[0])))
    return notes


def _value(key: str, row: _Row, unit: str, mark: Mark) -> Any:
    """Return the value as a scenario would hold it, with the label's unit where the cell has none."""
    cell = row.value
    if isinstance(cell, Unreadable):
        raise ValueError(cell.why)
    if key in _WORDS:
        return text_of(cell)
    if key in (*PRICES, "cost"):
        return _price(key, row, unit, mark)
    if isinstance(cell, str) and (":" in cell or not starts_as_number(cell)):
        return cell
    number, written_unit = split_number(cell.lstrip("'") if isinstance(cell, str) else cell, mark)
    unit = written_unit or unit
    if row.label and row.label.unit.startswith("/") and re.fullmatch(units.PIECES, unit):
        unit = row.label.unit  # as in "Daily demand: 900 pcs"
    if key in _COUNTS and not (currency_in(unit) or re.search("month|week|hour", unit.lower())):
        return number
    if key.startswith("hours"):
        unit = re.sub(r"(?<=\S) ?/ ?(shift|year)$", "", unit)
    return Measured(number, unit)


def _price(key: str, row: _Row, unit: str, mark: Mark) -> Measured:
    basis = re.compile(rf"(?:/|\bper |\ba )? ?\b(?:{_PRICED_PER.get(key, _EACH)})\b", re.IGNORECASE)
    cell = basis.sub("", row.value).strip() if isinstance(row.value, str) else row.value
    unit = basis.sub("", unit).strip()
    if re.search(r"/|\bper\b", unit):
        raise ValueError(f'is in {unit}: give it as "{USUAL_LABELS[row.label.path if row.label else key]}"')
    return Measured(price(cell, unit, mark), currency_in(cell) or currency_in(f"{unit} {row.text}") or "")
