"""How a table was read reaches every output, once."""

import csv
import json
from pathlib import Path

import openpyxl
import pytest

from palletloop import Design, load_result, load_scenario
from palletloop.domain.wording import as_flag, settings_spelt
from palletloop.report import plots

TABLE = "Station,Cycle (s),Buffer,Colour\nLoad,5,2,red\nPress,6,2,blue\n"
WITH_UNREAD_NUMBERS = "Station,Cycle (s),Buffer,Colour,Zorp\nLoad,5,2,red,1.5\nPress,6,2,blue,7.25\n"
OPTIONS = {"pallets": 3, "required_rate": "400/h", "penalty": 1, "length": 4000}
LINE = ("line.csv", "--pallets", 3, "--length", 4000, "--engine", "compiled")
COSTS = ("--required-rate", "400/h", "--penalty", 1)


@pytest.fixture
def note(run):
    Path("line.csv").write_text(TABLE)
    (note,) = load_scenario("line.csv").notes
    assert "Colour" in note
    return note


@pytest.mark.parametrize(
    "arguments",
    [
        ("simulate",),
        ("cost", *COSTS),
        ("optimize", *COSTS, "--effort", 0.001),
        ("advise",),
        ("sweep", "--vary", "buffer", "--station", "Press", "--values", "1,2"),
        ("frontier", "--rates", "400/h", "--effort", 0.01),
        ("compare", "3:4"),
        ("compare", "--published-mean", "500/h", "--published-sd", "10/h"),
        ("diagnose",),
    ],
    ids=lambda arguments: arguments[0],
)
def test_every_command_says_it_once(run, note, arguments):
    command, *options = arguments
    code, out, err = run(command, *LINE, *options)
    assert (code, (out + err).count(note)) == (0, 1)
    _, out, err = run(command, *LINE, *options, "--json")
    assert (json.loads(out)["warnings"].count(note), err.count(note)) == (1, 1)


@pytest.mark.parametrize(
    "arguments",
    [
        ("advise",),
        ("sweep", "--vary", "pallets", "--values", "2,3", "--out", "out"),
        ("frontier", "--rates", "400/h", "--effort", 0.01, "--out", "out"),
        ("compare", "3:4"),
        ("compare", "--published-mean", "500/h", "--published-sd", "10/h"),
        ("diagnose", "--out", "out"),
    ],
    ids=lambda arguments: arguments[0],
)
def test_a_warning_stands_beside_a_studys_headline_and_remarks_take_one_line(run, monkeypatch, arguments):
    Path("line.csv").write_text(WITH_UNREAD_NUMBERS)
    with settings_spelt(as_flag):
        warning, remark = sorted(
            load_scenario("line.csv").all_notes, key=lambda note: note.severity == "info"
        )
    assert (warning.severity, remark.severity) == ("warning", "info")
    titles = []
    monkeypatch.setattr(plots, "png", lambda axes, title: titles.append(title) or b"")
    command, *options = arguments
    _, out, err = run(command, *LINE, *options)
    lead = out.split("\n\n")[0].splitlines()
    assert lead[0].startswith("If the warning below does not matter, ")
    assert lead[-1] == f"Warning: {warning.message}"
    (remarks,) = (line for line in err.splitlines() if not line.startswith("Wrote "))
    assert remark.message in remarks
    if "--out" in options:
        (table,) = Path("out").glob("*.csv")
        first_row = next(csv.DictReader(table.read_text("utf-8-sig").splitlines()))
        assert first_row["Notes"] == f"Warning: {warning.message} {remark.message}"
        assert titles == [f"Warning: {warning.summary}"]


def test_every_call_of_the_sdk_has_it_among_its_warnings(client, note):
    line, designs = load_scenario("line.csv", **OPTIONS), [Design([2, 2], 3), Design([1, 1], 2)]
    lists = client.advise(line), client.frontier(line, ["400/h"], effort=0.01)
    answers = [
        client.simulate(line, engine="compiled"),
        client.cost(line, engine="compiled"),
        *client.cost_batch(line, designs),
        client.compare(line, designs),
        client.diagnose(line),
        client.sweep(line, "pallets", [2, 3]),
        *lists,
    ]
    assert [answer.warnings.count(note) for answer in answers] == [1] * len(answers)
    assert all(isinstance(found, list) for found in lists)


def test_the_folder_keeps_it(client, run, note):
    best = client.optimize("line.csv", out="out", effort=0.001, **OPTIONS)
    page = Path("out/report.html").read_text("utf-8")
    assert page.count("Colour") == 1
    written = [row[0] for row in openpyxl.load_workbook("out/tables.xlsx")["Notes"].values]
    assert written[1:] == [*best.notes, *best.warnings]
    assert written.count(note) == 1
    assert load_result("out").scenario.notes == (note,)
    assert client.rerun("out").warnings.count(note) == 1
    _, out, err = run("optimize", "out/result.json", "--json")
    assert (json.loads(out)["warnings"].count(note), err.count(note)) == (1, 1)


def test_a_studys_csv_has_it_in_a_last_column(run, note):
    run("sweep", *LINE, "--vary", "pallets", "--values", "2..4", "--out", "out")
    rows = list(csv.DictReader(Path("out/sweep.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["pallets"], row["Notes"]) for row in rows] == [("2", note), ("3", ""), ("4", "")]
