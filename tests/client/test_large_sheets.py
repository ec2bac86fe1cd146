"""A sheet is read whole or refused, and a file that another program holds is waited for."""

import errno
import itertools
from pathlib import Path

import pytest
import xlwt
from odfdo import Document, Table
from openpyxl import Workbook

from palletloop import ScenarioError, load_scenario
from palletloop.inputs import held

ROWS = [["Station", "Cycle time (s)"], ["Saw", 5], ["Drill", 6]]
STATIONS = {(row, column): value for row, cells in enumerate(ROWS) for column, value in enumerate(cells)}
FAR_COLUMN = {(0, 256): "Machines", (1, 256): 2}
FAR_ROW = {(6000, 0): "Wash", (6000, 1): 7}


def write(path, **sheets):
    """Write a workbook of the path's kind. Each sheet maps (row, column), from 0, to a value."""
    if path.suffix == ".xlsx":
        book = Workbook()
        book.remove(book.active)
        for name, cells in sheets.items():
            sheet = book.create_sheet(name)
            for (row, column), value in cells.items():
                sheet.cell(row + 1, column + 1, value).number_format = "0"
    elif path.suffix == ".xls":
        book = xlwt.Workbook()
        for name, cells in sheets.items():
            sheet = book.add_sheet(name)
            for (row, column), value in cells.items():
                sheet.write(row, column, value)
    else:
        book = Document("spreadsheet")
        book.body.clear()
        for name, cells in sheets.items():
            table = Table(name)
            for (row, column), value in cells.items():
                table.set_value((column, row), value)
            book.body.append(table)
    book.save(str(path))
    return path


def codes_of(path, **options):
    with pytest.raises(ScenarioError) as refused:
        load_scenario(path, **options)
    return [(note.code, note.place.sheet) for note in refused.value.notes]


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_a_value_past_the_last_column_refuses_the_sheet(tmp_path, kind):
    path = write(tmp_path / f"line.{kind}", Line=STATIONS | FAR_COLUMN)
    assert codes_of(path) == codes_of(path, sheet="Line") == [("table-too-wide", "Line")]
    write(path, Line=STATIONS | {(0, 255): "Machines", (1, 255): 2, (2, 255): 1})
    assert load_scenario(path).stations[0]["machines"] == 2


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_value_far_below_the_table_refuses_the_sheet(tmp_path, kind):
    assert codes_of(write(tmp_path / f"line.{kind}", Line=STATIONS | FAR_ROW)) == [("sheet-too-long", "Line")]


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_far_empty_cells_and_large_sheets_of_other_things_do_no_harm(tmp_path, kind):
    empty, other = {(0, 300): None, (6000, 0): None}, {(0, 0): "Orders"} | FAR_COLUMN | FAR_ROW
    path = write(tmp_path / f"line.{kind}", Line=STATIONS | empty, Orders=other)
    assert load_scenario(path).station_names == ["Saw", "Drill"]


def test_a_sheet_of_prices_or_one_that_shows_nothing_is_refused_too(tmp_path):
    path, prices = tmp_path / "line.xlsx", {(0, 0): "Demand", (0, 1): "400/h"}
    assert codes_of(write(path, Line=STATIONS, Demand=prices | FAR_ROW)) == [("sheet-too-long", "Demand")]
    assert codes_of(write(path, Line=STATIONS, Far=FAR_COLUMN)) == [("table-too-wide", "Far")]


def test_a_log_with_a_value_past_the_last_column_is_refused(client, tmp_path):
    rows = [["Station", "Start", "Duration (s)"], ["Saw", "2026-03-30 08:00", 60]]
    cells = {(row, column): value for row, values in enumerate(rows) for column, value in enumerate(values)}
    log = write(tmp_path / "log.xlsx", Log=cells | {(0, 256): "Planned", (1, 256): "yes"})
    with pytest.raises(ScenarioError, match="past its first 256 columns"):
        client.fit(log, write(tmp_path / "line.xlsx", Line=STATIONS), made=1000, buffers=2, pallets=3)


def test_every_merged_cell_holds_for_its_rows_though_they_outnumber_the_rows(tmp_path):
    book = Workbook()
    book.active.append([*ROWS[0], "Buffer size", "MTBF (h)", "MTTR (min)", "Machines"])
    book.active.append(["Saw", 5, 2, 1, 4, 3])
    book.active.append(["Drill"])
    for column in "BCDEF":
        book.active.merge_cells(f"{column}2:{column}3")
    book.save(tmp_path / "line.xlsx")
    saw, drill = load_scenario(tmp_path / "line.xlsx").stations
    assert drill == saw | {"name": "Drill"}


def test_a_held_workbook_is_waited_for_and_then_named(tmp_path, monkeypatch):
    path, attempts, open_file = write(tmp_path / "line.xlsx", Line=STATIONS), itertools.count(), Path.open

    def refusing(self, *arguments, **keywords):
        if self == path and next(attempts) != 2:
            raise PermissionError(errno.EACCES, "Permission denied")
        return open_file(self, *arguments, **keywords)

    monkeypatch.setattr(Path, "open", refusing)
    assert load_scenario(path).station_names == ["Saw", "Drill"]
    monkeypatch.setattr(held, "_PATIENCE", 0)
    with pytest.raises(ScenarioError, match=r"line\.xlsx: .* open in Excel"):
        load_scenario(path)
