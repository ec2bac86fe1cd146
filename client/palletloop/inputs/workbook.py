"""Finds the sheet of stations, and any of demand and prices, in an XLSX, XLS or ODS workbook."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

from ..domain.errors import ScenarioError, suggestion
from . import sheets
from .grid import MOST_ROWS, Grid
from .tables.headings import NO_CYCLE
from .tables.layout import upright
from .terms_sheet import Terms, terms_in

_LARGEST_UNPACKED = 50 * 2**20


def read_sheets(path: Path, content: bytes, most_rows: int, remedy: str) -> list[sheets.Sheet]:
    """The first rows of each sheet. `remedy` is for a workbook that is too large."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that are not read
            return list(_reader(path, content, remedy)(content, most_rows))
    except ScenarioError:
        raise
    except Exception:  # each library has its own kinds for a damaged file
        raise ScenarioError(
            f"{path}: cannot be read as a workbook: if it is damaged or has a password, save a new copy as "
            "XLSX or CSV"
        ) from None


def read_workbook(path: Path, content: bytes, sheet: str | None) -> tuple[Grid, Terms | None]:
    found = read_sheets(path, content, MOST_ROWS, "copy the stations to a new workbook")
    terms = _terms(path, found)
    others = [own for own in found if not (terms and own.name == terms.grid.sheet)]
    grid = named_sheet(path, found, sheet) if sheet else _with_stations(path, others)
    if any(cell != "" for row in grid.rows[MOST_ROWS - 1 :] for cell in row):
        raise ScenarioError(
            f"{path}: sheet {grid.sheet} has more than {MOST_ROWS:,} rows: keep only the stations in it"
        )
    return grid, terms if terms and terms.grid.sheet != grid.sheet else None


def _terms(path: Path, found: list[sheets.Sheet]) -> Terms | None:
    grids = [sheet.grid() for sheet in found if sheet.is_visible]
    others = [grid for grid in grids if not _holds_stations(grid)] if len(found) > 1 else []
    candidates = [terms for grid in others if (terms := terms_in(grid))]
    if len(candidates) > 1:
        names = _names([terms.grid for terms in candidates])
        raise ScenarioError(f"{path}: several sheets hold demand and prices: hide all but one of {names}")
    return candidates[0] if candidates else None


def _holds_stations(grid: Grid) -> bool:
    header = upright(grid)[1]
    return bool(header and header.has_times and header.score > 1 and header.doubt < 3)


def _reader(path: Path, content: bytes, remedy: str) -> Callable[[bytes, int], Iterator[sheets.Sheet]]:
    if not content.startswith(b"PK"):
        return sheets.read_xls
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _LARGEST_UNPACKED:
            raise ScenarioError(f"{path}: unpacks to over {_LARGEST_UNPACKED // 2**20} MB: {remedy}")
        return sheets.read_ods if "content.xml" in archive.namelist() else sheets.read_xlsx


def named_sheet(path: Path, found: list[sheets.Sheet], name: str) -> Grid:
    for sheet in found:
        if sheet.name.strip().lower() == name.strip().lower():
            return sheet.grid()
    raise ScenarioError(f'{path}: has no sheet "{name}": {suggestion(name, [sheet.name for sheet in found])}')


def _with_stations(path: Path, found: list[sheets.Sheet]) -> Grid:
    grids = [sheet.grid() for sheet in found if sheet.is_visible] or [Grid([])]
    headers = [(grid, header) for grid in grids if (header := upright(grid)[1])]
    timed = [(grid, header) for grid, header in headers if header.score > 1 and header.doubt < NO_CYCLE]
    # A sheet that speaks of cycles or tasks wins over one that only has some column of times.
    tables = [grid for grid, header in timed if header.doubt < 3] or [grid for grid, _ in timed]
    if len(tables) > 1:
        raise ScenarioError(
            f"{path}: several sheets hold stations: choose one of {_names(tables)} with --sheet"
        )
    if not tables and len(filled := [grid for grid in grids if any(map(any, grid.rows))]) > 1:
        raise ScenarioError(
            f'{path}: no sheet has a column like "Cycle time (s)": head one so, or choose one of '
            f"{_names(filled)} with --sheet to see what it lacks"
        )
    chosen = tables[0] if tables else headers[0][0] if headers else grids[0]
    unread = [grid for grid, header in headers if grid is not chosen and header.score > 1]
    return chosen._replace(
        notes=(f'read sheet "{chosen.sheet}", and not {_names(unread)}',) if unread else ()
    )


def _names(grids: list[Grid]) -> str:
    return ", ".join(f'"{grid.sheet}"' for grid in grids)
