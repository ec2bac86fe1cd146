"""One reading of a station table says all that is wrong with it, where, and how much it matters."""

import ast
from pathlib import Path
from string import Formatter

import pytest

from palletloop import ScenarioError, load_scenario
from palletloop.domain.wording import catalogue
from palletloop.inputs import tables
from palletloop.inputs.delimited import read_delimited
from palletloop.inputs.tables.reader import read_stations

SAMPLES = Path(__file__).with_name("tables")
FAULTY = (
    "Line 4"
    " / Station,CT (s),Jam rate (%),Clear time (s),MTBF (h),MTTR (min),Buffer,Rework %,Rework for,Batch size"
    " / Load,five,1,20,,,2,,,4"
    " / Press,6,2,soon,3,-4,2,,,4"
    " / Test,,,,,,many,5,,4"
    " / Repair,30,1,,,,2,,Tset,4"
)


@pytest.fixture
def written(tmp_path):
    def written(text):
        """Return the path of a table whose rows are parted by ` / `."""
        (tmp_path / "line.csv").write_text(text.replace(" / ", "\n"), "utf-8")
        return tmp_path / "line.csv"

    return written


def errors(path, **options):
    with pytest.raises(ScenarioError) as refusal:
        load_scenario(path, **options)
    return [note for note in refusal.value.notes if note.severity == "error"]


def test_every_fault_is_listed_once_with_its_cell_and_its_key(written):
    assert sorted((note.place.cell, note.place.key, note.code) for note in errors(written(FAULTY))) == [
        ("B3", "line.stations[0].cycle_time", "bad-needed-cell"),
        ("B5", "line.stations[2].cycle_time", "no-cycle-in-row"),
        ("D4", "line.stations[1].clear_time", "bad-table-cell"),
        ("D6", "line.stations[3].clear_time", "jams-without-clear-time"),
        ("F4", "line.stations[1].repair_time", "negative-cell"),
        ("G5", "design.buffers[2]", "bad-needed-cell"),
        ("I6", "line.stations[3].rework_for", "not-one-station"),
        ("J2", "line.products", "column-of-batches"),
    ]


def test_what_is_faulty_is_left_out_with_its_partners_and_the_rest_is_read(written):
    path = written(FAULTY)
    source = read_stations(path, read_delimited(path, path.read_text()))
    assert [sorted(station) for station in source.document["line"]["stations"]] == [
        ["clear_time", "jam_probability", "name"],
        ["cycle_time", "name"],
        ["name", "rework_probability"],
        ["cycle_time", "name"],
    ]
    assert source.place_of("line.stations[0].clear_time").cell == "D3"


def test_a_fault_down_a_column_is_one_note_that_lists_the_rows(written):
    (note,) = errors(written("Station,CT (s),Scrap (%) / a,5,x / b,5, / c,5,y / d,5,z"))
    assert (note.place.cell, note.place.key) == ("C2", "line.stations[].scrap_probability")
    assert (note.values["rows"], note.setting) == ([2, 4, 5], "ignore_columns")
    assert "rows 4 and 5" in note.message


@pytest.mark.parametrize(
    ("table", "cell", "is_turned"),
    [
        ("sep=, / Station,CT (s) / a,5 / b,x", "B4", None),
        ("Station,a,b,c / CT (s),5,6,7 / Machines,1,1,x", "D3", True),
        ("sep=, / Station,a,b,c / CT (s),5,6,7 / Machines,1,1,x", "D4", True),
    ],
)
def test_a_cell_is_named_as_the_sheet_shows_it(written, table, cell, is_turned):
    (note,) = errors(written(table))
    assert (note.place.cell, note.place.is_turned) == (cell, is_turned)


@pytest.mark.parametrize(
    ("table", "codes"),
    [
        (
            "Station,CT (s),Machnes,Scrap (%) / a,5,2,x / b,5,2,3",
            ["bad-table-cell", "heading-not-sure"],
        ),
        ("Station,Machines / a,x / b,2", ["bad-table-cell", "no-cycle-column"]),
        ("Station,CT (s),Jam rat (%),Clear time (s),OEE / a,5,1,9,80 / b,5,1,9,70", ["heading-not-sure"]),
        ("Station,CT (s),OEE,Capacity / a,5,80,2 / b,5,70,3", ["column-of-counts", "column-of-oee"]),
        ("Station,CT (s),Buffer / a,5,1 / b,5,5,2 / c,x,1", ["bad-needed-cell", "row-overflows"]),
        ("Station,CT (s),Buffer (s) / a,5,1 / b,5,2 / c,5,1", ["buffer-in-unit"]),
        ("Station,CT (s) / a,5 / b,x / Line 2 / c,5 / d,6", ["bad-needed-cell", "second-line"]),
        ("Line,Station,CT (s) / 1,a,5 / 1,b,x / 2,c,5 / 2,d,6", ["bad-needed-cell", "column-of-lines"]),
        ("Station,CT (s),Next / a,5,b / b,5,x / c,5,y / d,5,", ["link-to-no-station"] * 2),
        ("Station,CT (s),Rework %,Rework for,Return to / a,5,4,, / m,9,,x,a / b,5,,,", ["not-one-station"]),
        ("Station,Model S (s),Model L (s) / a,1,2 / b,8,8 / Batch size,x,10", ["bad-table-cell"]),
    ],
)
def test_a_fault_neither_hides_another_nor_causes_one(written, table, codes):
    assert sorted(note.code for note in errors(written(table))) == codes


@pytest.mark.parametrize(
    ("heading", "cells", "severity", "code"),
    [
        ("Width (m)", ["1", "2", "3"], "warning", "numbers-not-read"),
        ("quality", ["0.9", "95%", "tbd"], "warning", "numbers-not-read"),
        ("", ["4", "9", "2"], "warning", "numbers-without-heading"),
        ("Unit cost", ["0.3", "0.2", "0.5"], "warning", "prices-not-read"),
        ("Operator", ["yes", "no", "yes"], "warning", "workers-not-named"),
        ("Manual time (s)", ["2", "3", "1"], "warning", "workers-not-named"),
        ("Transit time", ["1", "2", "1"], "warning", "seconds-guessed"),
        ("Scrap", ["0.01", "0.02", ""], "warning", "fractions-guessed"),
        ("Fixture", ["Red jig", "Blue jig", "Red jig"], "warning", "names-not-read"),
        ("Hint", ["see the drawing of May", "new", "ask Ann"], "info", "ignored-columns"),
        ("Remarks", ["2nd shift only", "new", ""], "info", "ignored-columns"),
        ("Bay", ["1", "2", "3"], "info", "ignored-columns"),
        ("Asset no.", ["4711", "815", "42"], "info", "ignored-columns"),
        ("Operators", ["1", "1", "1"], "info", "ignored-columns"),
    ],
)
def test_a_column_is_a_warning_only_if_the_answer_may_be_wrong_for_it(
    written, heading, cells, severity, code
):
    rows = " / ".join(f"{name},{cell},5" for name, cell in zip("abc", cells, strict=True))
    path = written(f"Station,{heading},Cycle time (s) / {rows}")
    assert [(note.severity, note.code) for note in load_scenario(path).all_notes] == [(severity, code)]
    if heading:
        assert [note.severity for note in load_scenario(path, ignore_columns=heading).all_notes] == ["info"]


def test_one_warning_and_one_remedy_cover_all_unread_numbers(written):
    path = written('Station,CT (s),"Width, outer",Age / a,5,7,3 / b,5,8,9')
    (note,) = load_scenario(path).all_notes
    assert note.values["headings"] == ["Width, outer", "Age"]
    assert [
        note.severity for note in load_scenario(path, ignore_columns=note.values["ignore"]).all_notes
    ] == ["info"]


def test_a_quoted_line_costs_its_machines_in_their_currency(client):
    scenario = load_scenario(SAMPLES / "quote.xlsx", repair_time="2 min", buffers=3, pallets=20, penalty=1)
    case = client.case(scenario, client.cost(scenario, length="1 h", replications=2), with_output=False)
    machines = 85_000 + 110_000 + 140_000 + 60_000 + 2 * 95_000 + 70_000 + 90_000
    assert case.purchase_price == machines + 20 * 650 + (7 * 3 + 8) * 400
    assert scenario.costs["currency"] == "EUR"


def test_every_note_of_a_table_is_given_the_values_that_its_words_need():
    sources = [ast.parse(path.read_text("utf-8")) for path in Path(tables.__file__).parent.glob("*.py")]
    calls = [
        node for source in sources for node in ast.walk(source) if isinstance(node, ast.Call) and node.args
    ]
    coded = [call for call in calls if getattr(call.args[0], "value", None) in catalogue()]
    supplied = {"_BadCell": {"cell", "unit"}, "_add_fault": {"cell"}, "add_for_columns": {"others"}}
    assert coded
    for call in coded:
        code, function = call.args[0].value, ast.unparse(call.func).rpartition(".")[2]
        needed = {name for _, name, _, _ in Formatter().parse(" ".join(catalogue()[code].texts)) if name}
        given = (
            {keyword.arg for keyword in call.keywords} | supplied.get(function, set()) | {"ignore", "choose"}
        )
        assert None in given or needed <= given, code
