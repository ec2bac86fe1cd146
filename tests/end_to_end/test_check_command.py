"""`palletloop check`, and how every other command lists its errors."""

import json
import re
from pathlib import Path

import pytest

from palletloop import Client
from tests.end_to_end.real_lines import BUFFERS, REPAIR_LINE
from tests.lines import AWKWARD, AWKWARD_NAMES

TABLE = "Station,Cycle (s),MTBF (h),MTTR (min),Buffer,Colour\nLoad,5,,,2,red\nPress,6,2,4,3,blue\n"
FAULTY = "Station,Cycle (s),Scrap (%),Buffer\nLoad,quick,1,2\nPress,6,much,2\nPack,7,1,2\n"


def test_it_says_how_a_file_was_read_and_simulates_nothing(run, monkeypatch):
    Path("line.csv").write_text(TABLE)
    for method in ("simulate", "cost", "cost_batch"):
        monkeypatch.setattr(Client, method, None)
    code, out, _ = run("check", "line.csv", "--pallets", 3, "--required-rate", "400/h", "--penalty", "€2.50")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert (code, lines[0], lines[-1]) == (0, "Read as a loop of 2 stations.", "No errors and no warnings.")
    assert lines[2:4] == ["MTTR", "Station Cycle MTBF (exponential) Buffer spaces"]
    assert "Load 5 s 2" in lines
    assert re.search(r"Press +6 s +2 h +mean 4 min +3\n", out)
    assert {"Pallets today 3", "Demand 400.00/h", "Cost of each product short €2.50"} <= set(lines)
    assert re.fullmatch(r"Remarks: .*Colour.*", lines[-2])


def test_it_shows_every_rule_and_names_stay_text(run):
    Path("line.json").write_text(json.dumps({"line": REPAIR_LINE, "design": {"buffers": BUFFERS}}))
    code, out, _ = run("check", "line.json", "--pallets", 8, "--max-buffer", "4,5,4,4,4,4,4,4")
    assert code == 0
    for words in ("Changeover", "Rework for", "20%", "Small (batch 20) and Large (batch 10)", "Press: 5"):
        assert words in out
    Path("line.json").write_text(json.dumps(AWKWARD))
    _, out, _ = run("check", "line.json")
    assert all(name in out for name in AWKWARD_NAMES)


def test_it_lists_every_error_beside_what_could_be_read(run):
    Path("line.csv").write_text(FAULTY)
    code, out, _ = run("check", "line.csv", "--pallets", "some")
    errors = [line for line in out.splitlines() if line.startswith("Error: ")]
    assert (code, len(errors), out.splitlines()[-1]) == (2, 3, "3 errors to mend.")
    assert re.search(r"Pack +7 s +1%", out)

    code, out, _ = run("check", "line.csv", "--pallets", "some", "--json")
    notes = json.loads(out)["notes"]
    assert (code, [f"Error: {note['message']}" for note in notes]) == (2, errors)
    places = {note["place"].get("cell") or note["place"]["setting"] for note in notes}
    assert places == {"B2", "C3", "pallets"}


def test_it_tells_what_only_the_service_knows(run):
    code, out, _ = run("check", "thesis-1", "--pallets", 60)
    assert code == 2
    assert "Error: --pallets: 60 pallets, but the ring has 40 positions" in out


@pytest.mark.parametrize("content", [None, b"PK\x03\x04 cut short"], ids=["missing", "unreadable"])
def test_json_is_given_for_a_file_that_cannot_be_read(run, content):
    if content:
        Path("line.xlsx").write_bytes(content)
    code, out, _ = run("check", "line.xlsx", "--json")
    document = json.loads(out)
    (note,) = document["notes"]
    assert (code, document["scenario"], note["severity"]) == (2, None, "error")
    assert {"code", "message", "place"} <= note.keys()
    assert run("check", "line.xlsx")[:2] == (2, f"Error: {note['message']}\n1 error to mend.\n")


@pytest.mark.parametrize("name", ["line.yaml", "line.xlsx", "line.csv"])
def test_the_files_of_init_have_no_warning(run, name):
    run("init", name)
    assert run("check", name)[1].endswith("No errors and no warnings.\n")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("simulate",), ["--pallets"]),
        (("cost", "--pallets", 3, "--timeout", -1), ["--required-rate", "timeout"]),
        (("optimize", "--time-limit", "soon", "--effort", -1), ["--required-rate", "--time-limit", "effort"]),
        (("compare", "2:x", "2"), ['"2:x" is not a design', '"2" is not a design']),
        (("frontier", "--rates", "fast,400/h"), ['--rates: "fast"']),
        (("diagnose", "--precision", "fine", "--batch-length", "long"), ["--precision", "--batch-length"]),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else "",
)
def test_every_command_lists_the_files_errors_with_those_of_its_options(run, arguments, said):
    Path("line.csv").write_text(FAULTY)
    command, *options = arguments
    code, out, err = run(command, "line.csv", *options)
    heading, *errors = err.splitlines()
    assert (code, out, heading) == (2, "", f"palletloop: {len(errors)} errors:")
    for words in ("quick", "much", *said):
        assert words in err


def test_it_shows_a_reading_and_saves_it_for_another_export(run):
    Path("may.csv").write_text("Platz;Dauer;Gewicht\nSaw;1,5;7\nDrill;2;9\n")
    code, out, _ = run("check", "may.csv")
    assert (code, "--column Dauer=cycle_time:min" in out) == (2, True)
    code, out, _ = run("check", "may.csv", "--column", "Dauer=cycle_time:min", "--save-reading", "how.json")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert {"A Platz name", "B Dauer cycle_time:min (as given)", "C Gewicht not read"} <= set(lines)
    Path("june.csv").write_text("Dauer;Platz\n3;Saw\n2;Drill\n1;Pack\n")
    code, out, _ = run("check", "june.csv", "--reading", "how.json", "--json")
    assert (code, json.loads(out)["scenario"]["line"]["stations"][0]) == (
        0,
        {"name": "Saw", "cycle_time": 180},
    )
