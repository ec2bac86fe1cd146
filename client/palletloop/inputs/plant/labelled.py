"""Finds a sheet's labelled cells: each label, its values beside or below it, and their units."""

import re
from pathlib import Path
from typing import NamedTuple

from ...domain.notes import Place
from ...domain.reading import ReadAs
from .. import units, words
from ..currency import currency_in, without_currency
from ..grid import Cell, Grid, cell_at, shown_as
from ..numbers import is_nothing, starts_as_number, text_of
from ..tables.headings import is_unit
from .terms import THOUSANDS, both_units, in_period, label_of

_SEARCHED_ROWS, _SEARCHED_COLUMNS = 200, 40


class Value(NamedTuple):
    """One of a label's values. Its `title` is the heading above it, like a year, or else its letter."""

    cell: Cell
    unit: str
    place: Place
    title: str
    is_headed: bool

    @property
    def form(self) -> tuple[str, str]:
        """Return how it is written, apart from its number."""
        return re.sub(r"[-+\d.,' ]", "", text_of(self.cell)), self.unit


class Labelled(NamedTuple):
    """A label and its values. It is `at` the first, and its `product` is the chosen one's title."""

    read_as: ReadAs
    values: tuple[Value, ...]

    @property
    def is_number(self) -> bool:
        return _is_number(self.values[0].cell)

    @property
    def place(self) -> Place:
        return self.values[0].place


def labelled_cells(path: Path, grid: Grid) -> list[Labelled]:
    """Return the values beside their labels, or those below them if that makes more sense of the sheet."""
    corner = grid._replace(rows=[row[:_SEARCHED_COLUMNS] for row in grid.rows[:_SEARCHED_ROWS]])
    is_turned = _merit(_cells(path, corner.sideways())) > _merit(_cells(path, corner))
    return _cells(path, grid.sideways() if is_turned else grid)


def _cells(path: Path, grid: Grid) -> list[Labelled]:
    """Return the labelled cells of the column with the most labels, and of any lists beside that."""
    merits = [_merit_of_column(grid.rows, column) for column in range(max(map(len, grid.rows), default=0))]
    if not merits:
        return []
    best = merits.index(max(merits))
    cells = _beside(path, grid, best)
    for column, (_, before_numbers) in enumerate(merits):
        if column != best and before_numbers:
            taken = {value.place.cell for cell in cells for value in cell.values}
            cells += [
                one for one in _beside(path, grid, column) if one.is_number and one.read_as.at not in taken
            ]
    return cells


def _beside(path: Path, grid: Grid, column: int) -> list[Labelled]:
    """Return the cells that a column labels: those headed Value, or else the next in each row."""
    rows = grid.rows
    given = (row for row, cells in enumerate(rows) if grid.cell(row, column) and any(map(_is_number, cells)))
    above = [title for cells in rows[: next(given, 1)] for title in enumerate(cells)]
    # Of several lists side by side, each has the nearest headings to its right.
    above.sort(key=lambda title: (title[0] > column, -title[0]))
    headings = {text_of(cell).lower(): position for position, cell in above}
    headed, of_units = (
        headings.get("value", headings.get("amount")),
        headings.get("unit", headings.get("units")),
    )
    found, titles = [], list[Cell]()
    for row, cells in enumerate(rows):
        label = cell_at(cells, column)
        positions = _positions_of_values(cells, column) if headed is None else [headed]
        first = cell_at(cells, positions[0])
        meaning, of_label = label_of(text_of(label))
        if not meaning and _are_titles(cells[column + 1 :]):
            titles = cells
            if _is_number(first):
                continue
        if not isinstance(label, str) or is_nothing(label) or is_nothing(first):
            continue
        if text_of(first).lower() in ("value", "amount") or (
            _is_number(label) and not re.search(r"[^\W\d]{4}", label)
        ):
            continue
        values, names = [], [shown_as(cell_at(titles, position)).replace("=", " ") for position in positions]
        for earlier, position, name in zip([positions[0], *positions], positions, names, strict=False):
            if position > earlier + 2 and not name:
                break  # it stands apart
            after = next(at for at in range(position + 1, len(cells) + 2) if at not in positions)
            beside, unit = grid.text(row, after if of_units is None else of_units), of_label
            if not is_nothing(beside) and (_is_unit(beside) or of_units is not None):
                unit = both_units(beside, of_label)
            if meaning == "required_rate" and names[1:] and label_of(f"demand {name}")[0]:
                unit = label_of(f"demand {name}")[1] or unit  # under a heading like Weekly
            title = name if name and names.count(name) == 1 else grid.at(position)
            place = grid.place(path, row, position, text_of(label))
            values.append(Value(cell_at(cells, position), unit, place, title, is_headed=bool(name)))
        unit = values[0].unit
        found.append(
            Labelled(
                ReadAs(str(values[0].place.cell), text_of(label), in_period(meaning, unit), unit),
                tuple(values),
            )
        )
    return found


def _is_number(cell: Cell) -> bool:
    return bool(cell != "" and starts_as_number(without_currency(text_of(cell))))


def _are_titles(cells: list[Cell]) -> bool:
    """Return whether several cells are filled, and with words or years."""
    filled = [cell for cell in cells if cell != ""]
    numbers = [text_of(cell) for cell in filled if _is_number(cell)]
    return len(filled) > 1 and len(numbers) != 1 and all(map(words.pattern("year").fullmatch, numbers))


def _is_unit(text: str) -> bool:
    if text.startswith("%") or THOUSANDS.match(text):
        return True
    return is_unit(text) or bool(currency_in(text) and len(text.split()) < 4) or bool(units.factor(text, "m"))


def _positions_of_values(cells: list[Cell], label: int) -> list[int]:
    """Return where a label's values stand: next to it, or past units and empty cells that may be merged."""
    positions = []
    for position in range(label + 1, len(cells)):
        if _is_number(cells[position]):
            positions.append(position)
        elif cells[position] != "" and not _is_unit(text_of(cells[position])):
            break
    return positions or [label + 1]


def _merit_of_column(rows: list[list[Cell]], column: int) -> tuple[int, int]:
    """Return how many of its cells are known labels, and how many are any text before a number."""
    known = before_number = 0
    for cells in rows:
        label = cell_at(cells, column)
        if isinstance(label, str) and label and not _is_number(label):
            known += bool(label_of(label)[0]) and sum(cell != "" for cell in cells) > 1
            before_number += _is_number(cell_at(cells, _positions_of_values(cells, column)[0]))
    return known, before_number


def _merit(cells: list[Labelled]) -> tuple[int, int]:
    numbers = [cell for cell in cells if cell.is_number]
    return sum(bool(cell.read_as.meaning) for cell in numbers), sum(len(cell.values) == 1 for cell in numbers)
