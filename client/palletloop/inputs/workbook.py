"""Finds the sheet of stations, and any of demand and prices, in an XLSX, XLS or ODS workbook."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from ..domain.errors import ScenarioError, suggestion
from ..domain.notes import Place
from ..domain.wording import note, phrase
from . import sheets
from .grid import MOST_COLUMNS, MOST_ROWS, Grid
from .tables.headings import NO_CYCLE
from .tables.layout import upright
from .tables.meanings import CYCLES, UNIT_ALONE
from .tables.workers import TeamsSheet, teams_in
from .term_labels import label_of
from .terms_sheet import Terms, terms_in

_LARGEST_UNPACKED = 50 * 2**20


def read_sheets(path: Path, content: bytes, most_rows: int, remedy: str) -> list[sheets.Sheet]:
    """Return each sheet, with an error on any that is read only in part.

    `remedy` is for a workbook that is too large.
    """
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that are not read
            found = list(_reader(path, content, remedy)(content, most_rows))
    except ScenarioError:
        raise
    except Exception:  # each library has different errors for a damaged file
        raise ScenarioError(note("damaged-workbook", Place(str(path)))) from None
    return [_with_errors(sheet, Place(str(path), sheet.name), most_rows) for sheet in found]


def _with_errors(sheet: sheets.Sheet, place: Place, most_rows: int) -> sheets.Sheet:
    errors = []
    if sheet.is_too_long:
        errors.append(note("sheet-too-long", place, most=most_rows))
    if sheet.is_too_wide:
        errors.append(note("table-too-wide", place, most=MOST_COLUMNS))
    return sheet._replace(errors=tuple(errors))


def _require_whole(grids: Iterable[Grid]) -> None:
    """Raise if any of these sheets, as `read_sheets` gave them, has values that were not read."""
    if errors := [error for grid in grids for error in grid.notes]:
        raise ScenarioError(*errors)


def read_workbook(
    path: Path, content: bytes, sheet: str | None
) -> tuple[Grid, Terms | None, TeamsSheet | None]:
    """Return the sheet of stations, and those of demand and prices and of teams if there are any.

    If several sheets could be one of them, it is the likeliest, and the grid's notes hold the error.
    """
    found = read_sheets(path, content, MOST_ROWS, phrase("copy-the-stations"))
    grids = [candidate.grid() for candidate in found if candidate.is_visible]
    of_teams = [teams for teams in map(teams_in, grids) if teams and len(grids) > 1]
    grids = [grid for grid in grids if all(grid.sheet != teams.grid.sheet for teams in of_teams)]
    with_terms = list(filter(None, map(terms_in, grids))) if len(found) > 1 else []
    only_terms = [terms for terms in with_terms if not _holds_stations(terms.grid)]
    others = [grid for grid in grids if all(grid.sheet != terms.grid.sheet for terms in only_terms)]
    _require_whole(terms.grid for terms in only_terms)
    _require_whole(teams.grid for teams in of_teams)
    if sheet:
        grid = named_sheet(path, found, sheet)
        _require_whole([grid])
    else:
        grid = _with_stations(path, others or [Grid([])])
    notes = list(grid.notes)
    if len(only_terms) > 1:
        names = [terms.grid.sheet for terms in only_terms]
        notes.append(note("several-sheets-of-terms", Place(str(path)), sheets=names))
    elif not only_terms:
        unread = [terms.grid.sheet for terms in with_terms if terms.grid.sheet != grid.sheet]
        notes += [note("terms-taken-for-stations", Place(path.name, name)) for name in unread]
    if len(of_teams) > 1:
        names = [teams.grid.sheet for teams in of_teams]
        notes.append(note("several-sheets-of-teams", Place(str(path)), sheets=names))
    terms = next((terms for terms in only_terms if terms.grid.sheet != grid.sheet), None)
    return grid._replace(notes=tuple(notes)), terms, next(iter(of_teams), None)


def _holds_stations(grid: Grid) -> bool:
    """Return whether a sheet has cycles or rates under a heading that is no label like "Shifts per day"."""
    header = upright(grid)[1]
    if not (header and header.has_times and header.score > 1):
        return False
    cycles = [column for column in header.columns if column.key in CYCLES and not label_of(column.heading)]
    return any(column.penalty < UNIT_ALONE for column in cycles)


def _reader(path: Path, content: bytes, remedy: str) -> Callable[[bytes, int], Iterator[sheets.Sheet]]:
    if not content.startswith(b"PK"):
        return sheets.read_xls
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _LARGEST_UNPACKED:
            size = _LARGEST_UNPACKED // 2**20
            raise ScenarioError(note("workbook-too-large", Place(str(path)), size=size, remedy=remedy))
        return sheets.read_ods if "content.xml" in archive.namelist() else sheets.read_xlsx


def named_sheet(path: Path, found: list[sheets.Sheet], name: str) -> Grid:
    for sheet in found:
        if sheet.name.strip().lower() == name.strip().lower():
            return sheet.grid()
    advice = suggestion(name, [sheet.name for sheet in found])
    raise ScenarioError(note("no-such-sheet", Place(str(path)), name=name, advice=advice))


def _with_stations(path: Path, grids: list[Grid]) -> Grid:
    """Return the sheet that is likeliest to hold the stations, with a note on any other that might."""
    headed = [(grid, header) for grid in grids if (header := upright(grid)[1])]
    known = [(grid, header) for grid, header in headed if header.score > 1]
    timed = [(grid, header) for grid, header in known if header.penalty < NO_CYCLE]
    # A sheet that speaks of cycles or tasks wins over one that only has some column of times.
    tables = [(grid, header) for grid, header in timed if header.penalty < UNIT_ALONE] or timed
    # Where no sheet shows stations, or a sheet shows nothing, they may stand in the part that was not read.
    _require_whole([grid for grid, _ in tables] or grids)
    _require_whole(grid for grid in grids if not any(map(any, grid.rows)))
    if len(tables) > 1:
        likeliest, _ = max(tables, key=lambda table: table[1].merit)
        names = [grid.sheet for grid, _ in tables]
        error = note("several-sheets-of-stations", Place(str(path)), sheets=names, likeliest=likeliest.sheet)
        return likeliest._replace(notes=(error,))
    filled = [grid.sheet for grid in grids if any(map(any, grid.rows))]
    if not tables and len(filled) > 1:
        raise ScenarioError(note("no-sheet-of-stations", Place(str(path)), sheets=filled))
    chosen = next((grid for grid, _ in tables or headed), grids[0])
    unread = [grid.sheet for grid, _ in known if grid is not chosen]
    if not unread:
        return chosen
    warning = note("sheets-not-read", Place(path.name), sheet=chosen.sheet, others=unread)
    return chosen._replace(notes=(warning,))
