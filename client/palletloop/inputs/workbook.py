"""Opens an XLSX, XLS or ODS workbook."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

from ..domain.errors import ScenarioError, suggestion
from ..domain.notes import Place
from ..domain.wording import note
from . import sheets
from .grid import MOST_COLUMNS, Grid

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
