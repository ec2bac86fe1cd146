"""From a known line to a messy log, and back to the line."""

import ast
import json
import re
import shlex
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from palletloop import Note, ScenarioError, StorageError, load_scenario
from palletloop.domain import runs
from palletloop.domain.reading import Upload
from palletloop.studies import fit
from tests.logs import WORKER, messy_log, simulated_stops, without_stops
from tests.servers import ROOT

LONG_RUN = {"engine": "compiled", "length": 1e6, "warmup": 2e4, "replications": 16}
GEARBOX = ROOT / "examples" / "gearbox.yaml"
GEARBOX_TABLE = GEARBOX.with_suffix(".csv")  # it has no pallets, so nothing is simulated
GEARBOX_LOG = ROOT / "examples" / "gearbox-stops.csv"


def station(name, jams, clear, **more):
    time = {"distribution": "exponential", "mean": clear}
    return {"name": name, "cycle_time": 10, "jam_probability": jams, "clear_time": time} | more


# Its one technician is so busy that a third of the time logged is waiting.
BUSY_CREW = {
    "line": {"stations": [station(f"Cell {place}", 0.04, 45) for place in range(1, 7)]},
    "design": {"buffers": 6, "pallets": 30},
}


@pytest.fixture(autouse=True)
def short_check(monkeypatch):
    monkeypatch.setattr(runs, "_PLANT_WORK", 2e7)


@pytest.mark.parametrize(
    ("line", "hours", "tick"),
    [(GEARBOX, 300, 15), (ROOT / "examples" / "pumps.yaml", 200, 1), (BUSY_CREW, 150, 1)],
    ids=["jams and breakdowns", "machines and rework", "busy crew"],
)
def test_round_trip(client, tmp_path, line, hours, tick):
    known = load_scenario(line)
    stops, made = simulated_stops(known, hours, seed=1)
    (log := tmp_path / "log.txt").write_text(messy_log(stops, 1, tick))
    fitted = client.fit(log, without_stops(known), made=made, hours=hours, out=tmp_path / "fitted.yaml")

    true_rate = client.simulate(known, **LONG_RUN).production_rate.mean
    written = load_scenario(tmp_path / "fitted.yaml")
    assert written.line == fitted.scenario.line
    assert written.costs == pytest.approx(known.costs)
    assert client.simulate(written, **LONG_RUN).production_rate.mean == pytest.approx(true_rate, rel=0.02)
    assert fitted.rate.model == pytest.approx(true_rate, rel=0.02)
    assert (fitted.rate.differs, fitted.log.crew, fitted.log.resolution) == (False, 1, tick)
    rows = sorted(row for group in fitted.log.rows for row in group.rows)
    assert rows == list(range(4, len(log.read_text().splitlines()) + 1))
    outputs = [json.dumps(fitted.to_dict()), *(path.read_text() for path in tmp_path.glob("fitted.*"))]
    assert [WORKER in output for output in outputs] == [False] * 3


def test_a_log_with_no_times_gets_a_crew_that_never_waits(client, tmp_path):
    (log := tmp_path / "log.csv").write_text("Station,Minutes\nCell 1,2\nCell 2,3\nCell 2,1\n")
    fitted = client.fit(log, BUSY_CREW, made=1000, max_operators=3)
    assert fitted.scenario.line["operators"] == 6
    assert "max_operators" not in fitted.scenario.search
    assert "a technician for every machine" in " ".join(fitted.warnings)


def test_a_plant_that_differs_is_said_in_every_output(run):
    arguments = (
        "fit",
        GEARBOX_LOG,
        "--line",
        GEARBOX,
        "--made",
        "3,923",
        "--hours",
        48,
        "--match",
        "Bolting=Bolt cover",
    )
    code, out, _ = run(*arguments, "--out", "fitted.yaml")
    assert (code, out.startswith("The model does not match the plant")) == (0, True)
    as_json = json.loads(run(*arguments, "--json")[1])
    assert as_json["rate"]["plant"] == 3923 / 48 / 3600
    for text in (
        out.splitlines()[1],
        as_json["warnings"][0],
        Path("fitted.html").read_text(),
        Path("fitted.yaml").read_text(),
    ):
        assert "faster than the plant" in text


def test_the_example_reads_with_no_warning(client):
    fitted = client.fit(GEARBOX_LOG, GEARBOX, made=3923, hours=40, match={"Bolting": "Bolt cover"})
    assert (fitted.all_notes, fitted.warnings) == ((), ())


def test_notes_are_given_as_data_and_as_text(client):
    fitted = client.fit(GEARBOX_LOG, GEARBOX_TABLE, made=3923, skip_unmatched=True)
    (skipped,) = fitted.log.all_notes
    assert (skipped.severity, skipped.values["names"], skipped.place.file) == (
        "info",
        ["Bolting"],
        GEARBOX_LOG.name,
    )
    assert fitted.log.notes == (skipped.message,)
    assert fitted.warnings == tuple(note.message for note in fitted.all_notes)
    assert skipped in map(Note.from_dict, json.loads(json.dumps(fitted.to_dict()))["all_notes"])


def test_a_warning_stands_beside_a_headline_that_claims_no_certainty(run):
    Path("log.csv").write_text("Station,Minutes\nBolt cover,20.27\nOven,12\n")
    arguments = "--line", GEARBOX, "--made", 4000, "--skip-unmatched", "--out", "fitted.yaml"
    _, out, err = run("fit", "log.csv", *arguments)
    comments = Path("fitted.yaml").read_text().replace("\n#   ", " ").replace("# ", "").splitlines()[1:]
    for headline, warning, *_ in (out.splitlines(), comments):
        assert re.match(r"If the \d warnings below do not matter, the fitted line makes", headline)
        assert warning.startswith("Warning: log.csv: has no times of day")
    page = Path("fitted.html").read_text()
    assert re.search(
        r'<h1>If the[^<]*</h1>\s*<p class="note"><b>Warning:</b> log.csv: has no times of day', page
    )
    for lines in (err.splitlines(), comments, page.splitlines()):
        (remarks,) = [line for line in lines if "nothing is marked as planned" in line]
        assert "as not on this line" in remarks


def test_the_errors_of_line_options_and_log_come_together(run):
    Path("log.csv").write_text("Station,Start,Duration\nOven,03/04/2025 08:00,5\n")
    arguments = "--line", GEARBOX, "--pallets", "many", "--made", 0, "--hours", "long", "--column", "reason"
    code, _, err = run("fit", "log.csv", *arguments)
    assert code == 2
    for said in (
        "--pallets: ",
        "--made: ",
        "--hours: ",
        "--column: ",
        '"Oven", in 1 row',
        "--dates day-first",
        "--duration-unit s",
    ):
        assert said in err


@pytest.fixture
def puzzling_files(run):
    """Write a log that leaves much open, and a workbook with two sheets of stations."""
    rows = ['"Prss ""$1""",03/04/2025 08:00,08:01,5', "Weld,04/04/2025 08:00,08:01,7"]
    Path("log.csv").write_text("\n".join(["Station,Repair start,Wait start,Duration", *rows]))
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Old")):
        for row in (["Station", "Cycle time (s)"], ["Press 1", 5], ["Weld", 6]):
            sheet.append(row)
    book.save("line.xlsx")


def test_remedies_can_be_pasted_into_a_shell(run, puzzling_files):
    arguments = ["fit", "log.csv", "--line", "line.xlsx", "--made", 5000]
    err = run(*arguments)[2]
    assert ("--line-sheet" in err, "--sheet" in err) == (True, False)
    arguments += ["--line-sheet", "Old"]
    for flag in ("--column", "--match", "--dates", "--duration-unit"):
        arguments += shlex.split(re.search(rf"""{flag} ('[^']*'|"[^"]*"|[\w-]+)""", run(*arguments)[2])[0])
    assert run(*arguments)[0] == 0


def test_remedies_can_be_pasted_into_python(client, puzzling_files):
    keywords = {"made": 5000}
    for setting in ("line_sheet", "columns", "dates", "duration_unit", "match"):
        with pytest.raises(ScenarioError) as refusal:
            client.fit("log.csv", "line.xlsx", **keywords)
        error = refusal.value.notes[0]
        assert error.setting == setting
        remedy = re.search(rf"""{setting}=(\{{.*?\}}|"[^"]*")""", error.message)
        keywords[setting] = "Old" if setting == "line_sheet" else ast.literal_eval(remedy[1])
    assert client.fit("log.csv", "line.xlsx", **keywords).log.count("used") == 2


def test_a_kind_of_stop_that_the_log_lacks_is_not_lost_silently(client, tmp_path):
    (log := tmp_path / "log.csv").write_text("Station,Minutes\nBolt cover,20\nBolt cover,12\n")
    said = " ".join(client.fit(log, GEARBOX, made=4000).warnings)
    assert re.search(r"scenario's jams at [^.]*Bolt cover[^.]* were left out", said)
    assert not re.search(r"breakdowns at [^.]*Bolt cover", said)


def test_an_absurd_unit_is_the_headline(run):
    line = "--line", GEARBOX, "--pallet-length", 500
    _, out, _ = run("fit", GEARBOX_LOG, *line, "--made", 3923, "--skip-unmatched", "--out", "fitted.yaml")
    assert "did you mean 500 mm?" in out.splitlines()[0]
    assert re.search('<h1 class="alarm">[^<]*did you mean 500 mm', Path("fitted.html").read_text())


def test_a_bare_table_takes_the_line_s_options(run):
    line = "--line", GEARBOX_TABLE, "--pallet-length", "500 mm", "--conveyor-speed", "15 m/min"
    code, out, _ = run("fit", GEARBOX_LOG, *line, "--made", 3923, "--skip-unmatched", "--json")
    assert (code, json.loads(out)["scenario"]["line"]["move_time"]) == (0, 2)


def test_numpy_numbers_are_taken(client):
    numbers = {"made": np.int64(3923), "hours": np.timedelta64(40, "h"), "longest_stop": np.float32(600)}
    fitted = client.fit(GEARBOX_LOG, GEARBOX, skip_unmatched=np.True_, pallets=np.int8(12), **numbers)
    assert json.loads(json.dumps(fitted.to_dict()))["rate"]["plant"] == 3923 / (40 * 3600)
    assert "longer than `longest_stop`" in [group.why for group in fitted.log.rows]


def test_a_fit_reads_in_a_notebook(client):
    fitted = client.fit(GEARBOX_LOG, GEARBOX_TABLE, made=3923, match={"Bolting": "Bolt cover"})
    assert len(repr(fitted)) < 200
    bolt, written = fitted.to_frame().set_index("name").loc["Bolt cover"], fitted.scenario.line["stations"][5]
    assert (bolt.jam_probability, bolt.repair_time, bolt.uncertainty_stops) == (
        written["jam_probability"],
        written["repair_time"]["mean"],
        written["uncertainty"]["stops"],
    )
    assert fitted.to_frame("log.rows")["count"].sum() == len(GEARBOX_LOG.read_text().splitlines()) - 1


def test_names_stay_text(client, tmp_path):
    name = "<script>x</script>: no # 1e3"
    line = {"line": {"stations": [{"name": name, "cycle_time": 5}, {"name": "010", "cycle_time": 5}]}}
    (log := tmp_path / "log.csv").write_text(
        f"Station,Start,Minutes,Reason\n{name},2025-03-14 08:00,2,<b>x\n"
    )
    assert client.fit(log, line, made=500, out=tmp_path / "fitted.yaml").rate is None
    assert load_scenario(tmp_path / "fitted.yaml").station_names == [name, "010"]
    page = (tmp_path / "fitted.html").read_text()
    assert ("<script>" in page, "<b>x" in page, "&lt;b&gt;x" in page) == (False, False, True)


def test_nothing_is_replaced_unasked(client, tmp_path):
    (line := tmp_path / "line.json").write_text(json.dumps(BUSY_CREW))
    (tmp_path / "old.html").write_text("mine")
    with pytest.raises(StorageError, match="one of the inputs"):
        client.fit(GEARBOX_LOG, line, made=1000, out=line, overwrite=True)
    with pytest.raises(StorageError, match=r"old\.html exists"):
        client.fit(GEARBOX_LOG, line, made=1000, out=tmp_path / "old.yaml")


@pytest.mark.parametrize(
    ("made", "said"), [(50, "`made`: gives .* cycles"), ("41.200", "two numbers"), (0, "above 0")]
)
def test_a_wrong_count_of_products_is_refused(client, made, said):
    with pytest.raises(ScenarioError, match=said):
        client.fit(GEARBOX_LOG, GEARBOX, made=made, skip_unmatched=True)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ({"log": [["Load", 5]]}, "must name a file"),
        ({"match": "a"}, "a mapping"),
        ({"match": ["a"]}, 'has no "="'),
        ({"planned": [7]}, 'category "7"'),
    ],
)
def test_wrong_arguments_are_named(client, arguments, said):
    with pytest.raises(ScenarioError, match=said):
        client.fit(**{"log": GEARBOX_LOG, "line": GEARBOX, "made": 3923} | arguments)


def test_more_products_than_the_hours_allow_are_warned_of(client):
    fitted = client.fit(GEARBOX_LOG, GEARBOX_TABLE, made=10**9, hours=40, skip_unmatched=True)
    assert "check `made`" in " ".join(fitted.warnings)


def test_a_long_log_is_sent_in_few_numbers_that_keep_its_time():
    durations = np.random.default_rng(1).lognormal(4, 2, 200_000).round(3)
    tally = fit._tally(durations, most=500)
    assert (len(tally["durations"]) < 1000, sum(tally["counts"])) == (True, 200_000)
    assert np.dot(tally["durations"], tally["counts"]) == pytest.approx(durations.sum(), rel=1e-5)


def test_a_line_with_feeders_and_a_team_that_clears_stops(client, tmp_path):
    """The two clearing at once do not wait for each other, and the feeder runs two cycles for a product."""
    stations = [
        station("Load", 0.05, 60, cleared_by="Ann"),
        station("Join", 0.05, 60),
        {"name": "Pack", "cycle_time": 10, "worker": "Ann", "manual_time": 1},
        station("Screws", 0.02, 30, feeds="Join", quantity=2, space_cost=40) | {"cycle_time": 4},
    ]
    line = {"stations": stations, "teams": [{"name": "Ann", "cost": 40_000}]}
    known = load_scenario({"line": line, "design": {"buffers": 4, "pallets": 8, "teams": {"Ann": 1}}})
    stops, made = simulated_stops(known, 100, seed=1)
    (log := tmp_path / "log.txt").write_text(messy_log(stops, 1))
    fitted = client.fit(log, without_stops(known), made=made, hours=100, out=tmp_path / "fitted.yaml")

    written = load_scenario(tmp_path / "fitted.yaml")
    assert (fitted.log.crew, fitted.rate.differs) == (1, False)
    assert written.stations[3]["jam_probability"] == pytest.approx(0.02, rel=0.1)
    assert (written.design, written.line["teams"]) == (known.design, known.line["teams"])
    for before, after in zip(without_stops(known)["line"]["stations"], written.stations, strict=True):
        assert before.items() <= after.items()


SAMPLES = ROOT / "tests" / "client" / "logs"
SAW_AND_DRILL = "--line", SAMPLES / "line.csv", "--made", 4000, "--layout", "open", "--buffers", 5


@pytest.mark.slow
def test_a_reading_is_shown_saved_and_used_again(run):
    log = SAMPLES / "01-running-rows.csv"
    code, _, err = run("fit", log, *SAW_AND_DRILL)
    assert (code, "--stops PARO" in err) == (2, True)
    saving = "--stops", "PARO", "--save-reading", "fitted.json", "--out", "fitted.yaml"
    assert '"Estado" as state' in run("fit", log, *SAW_AND_DRILL, *saving)[1]
    fitted = json.loads(run("fit", log, *SAW_AND_DRILL, "--reading", "fitted.json", "--json")[1])
    assert fitted["rate"]["model"] * 3600 == pytest.approx(111.4, rel=0.01)


def test_the_log_of_one_station_leaves_the_others_as_they_were(client):
    stations = [station("Saw", 0.1, 5), station("Drill", 0.05, 20)]
    log = Upload((SAMPLES / "05-one-machine-log.csv").read_bytes(), "saw.csv")
    fitted = client.fit(log, {"line": {"stations": stations, "uncertainty": 0.2}}, made=4000, station="Saw")
    saw, drill = fitted.stations
    assert (saw.stops, drill.uncertainty) == (5, {"stops": 0.2, "duration": 0.2})
    assert stations[1].items() <= fitted.scenario.line["stations"][1].items()


@pytest.mark.slow
def test_a_month_with_stops_through_nights_matches_its_plant_given_the_shifts(client):
    files, month = (
        (SAMPLES / "month-of-stops.xlsx", SAMPLES / "logged-line.xlsx"),
        {"made": 44865, "hours": 315},
    )
    assert "log-long-stops" in [note.code for note in client.fit(*files, **month).all_notes]
    fitted = client.fit(*files, **month, shifts="Mon-Fri 06:00-22:00")
    assert fitted.rate.model * 3600 == pytest.approx(142.4, rel=0.02)
    assert not fitted.rate.differs
