"""Reads a workbook's sheet of demand and prices: a label, with its value beside or below it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from ..domain.documents import Document
from ..domain.errors import ScenarioError
from ..domain.notes import Place, from_old_text
from .currency import currency_in, price, without_currency
from .grid import Cell, Grid, Unreadable
from .keys import PRICES
from .numbers import Mark, Measured, is_nothing, mark_shown_by, split_number, starts_as_number, text_of
from .source import Source
from .tables.headings import is_unit
from .term_labels import SHEET_NAME, USUAL_LABELS, Label, label_of, resembled_label

_SEARCHED_ROWS, _SEARCHED_COLUMNS = 200, 40
_COUNTS = ("pallets", "operators", "shifts_per_day", "days_per_year", "life_years")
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
}


class _Row(NamedTuple):
    number: int
    text: str
    label: Label | None
    value: Cell
    unit: str


class Terms(NamedTuple):
    grid: Grid
    rows: list[_Row]


def terms_in(grid: Grid) -> Terms | None:
    """If this is such a sheet. It must name the demand, so that a list of quotations is not taken for one."""
    cells = [row[:_SEARCHED_COLUMNS] for row in grid.rows[:_SEARCHED_ROWS]]
    turned: list[list[Cell]] = [list(column) for column in zip_longest(*cells, fillvalue="")]
    readings = [Terms(grid, _rows(cells)), Terms(grid._replace(is_turned=True), _rows(turned))]
    terms = max(readings, key=lambda own: sum(bool(row.label) + _is_given(row) / 1000 for row in own.rows))
    paths = {row.label.path for row in terms.rows if row.label}
    is_named = (grid.sheet or "").strip().lower().replace("&", "and") == SHEET_NAME.lower()
    is_about_demand = len(paths) > 1 or "demand" in (grid.sheet or "").lower()
    return terms if is_named or ("costs.required_rate" in paths and is_about_demand) else None


def _is_given(row: _Row) -> bool:
    return bool(row.label) and not is_nothing(row.value)


def _rows(cells: list[list[Cell]]) -> list[_Row]:
    """From the column with the most labels. Values are in the next, or in one headed Value."""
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
        is_stated = not is_nothing(unit) and (unit_place is not None or is_unit(unit))
        label = labels[number][place] if place < len(row) else None
        rows.append(
            _Row(number + 1, text_of(at.get(place, "")), label, at.get(value_place, ""), unit * is_stated)
        )
    return rows


def with_terms(source: Source, path: Path, terms: Terms) -> Source:
    """What is left empty keeps its default."""
    document: Document = {name: dict(section) for name, section in source.document.items()}
    origins, seen = dict(source.origins), dict[str, str]()
    marks = {mark_shown_by(without_currency(row.value)) for row in terms.rows if isinstance(row.value, str)}
    marks -= {"unknown"}
    mark: Mark = marks.pop() if len(marks) == 1 else "unknown"
    for row in filter(_is_given, terms.rows):
        assert row.label
        where, (section, key) = _where(path, terms, row), row.label.path.split(".")
        if row.label.path in seen:
            raise ScenarioError(f'{where}: gives the same as "{seen[row.label.path]}": keep one')
        seen[row.label.path], origins[row.label.path] = row.text, Place(where)
        try:
            document.setdefault(section, {})[key] = _value(key, row, row.unit or row.label.unit, mark)
        except ValueError as error:
            raise ScenarioError(f"{where}: {error}") from None
    notes = source.notes
    if ignored := list(_unknown(path, terms)):
        notes += (
            from_old_text(f'{path.name}: ignored on sheet "{terms.grid.sheet}": {", ".join(ignored)}.'),
        )
    return replace(source, document=document, origins=origins, notes=notes)


def _where(path: Path, terms: Terms, row: _Row) -> str:
    place = f"{'column' if terms.grid.is_turned else 'row'} {row.number}"
    return f"{path}, sheet {terms.grid.sheet}, {place}, {row.text}"


def _unknown(path: Path, terms: Terms) -> Iterator[str]:
    for row in terms.rows:
        if row.label or not row.text or is_nothing(row.value):
            continue
        if usual := resembled_label(row.text):
            raise ScenarioError(f'{_where(path, terms, row)}: is not a known label: did you mean "{usual}"?')
        if starts_as_number(without_currency(text_of(row.value))):
            yield row.text[:40]


def _value(key: str, row: _Row, unit: str, mark: Mark) -> Any:
    """As a scenario would hold it, with the label's unit where the cell has none."""
    cell = row.value
    if isinstance(cell, Unreadable):
        raise ValueError(cell.why)
    if key in _WORDS:
        return text_of(cell)
    if key in PRICES:
        return _price(key, row, unit, mark)
    if isinstance(cell, str) and (":" in cell or not starts_as_number(cell)):
        return cell
    number, own = split_number(cell.lstrip("'") if isinstance(cell, str) else cell, mark)
    unit = own or unit
    if key in _COUNTS and not (currency_in(unit) or re.search("month|week|hour", unit.lower())):
        return number
    return Measured(
        number, re.sub(r"(?<=\S) ?/ ?(shift|year)$", "", unit) if key.startswith("hours") else unit
    )


def _price(key: str, row: _Row, unit: str, mark: Mark) -> Measured:
    basis = re.compile(rf"(?:/|\bper |\ba )? ?\b(?:{_PRICED_PER.get(key, _EACH)})\b", re.IGNORECASE)
    cell = basis.sub("", row.value).strip() if isinstance(row.value, str) else row.value
    unit = basis.sub("", unit).strip()
    if re.search(r"/|\bper\b", unit):
        raise ValueError(f'is in {unit}: give it as "{USUAL_LABELS[f"costs.{key}"]}"')
    return Measured(price(cell, unit, mark), currency_in(cell) or currency_in(f"{unit} {row.text}") or "")
