import csv
import json
import re
from contextlib import nullcontext
from pathlib import Path

import openpyxl
import pytest
import typer

from palletloop import load_result
from palletloop.cli import app, terminal
from palletloop.report.spreadsheets import csv_bytes
from tests.lines import AWKWARD, AWKWARD_NAMES, SCENARIO

QUICK = ("--effort", 0.002)


@pytest.fixture
def line(run):
    Path("line.json").write_text(json.dumps(SCENARIO))
    return "line.json"


@pytest.mark.parametrize("command", ["simulate", "cost"])
def test_json_is_the_answer_of_the_service(run, api, line, command):
    code, out, _ = run(
        command, line, "--json", "--buffers", 3, "--pallets", 5, "--length", "1 h", "--seed", 7
    )
    body = {
        "line": SCENARIO["line"],
        "design": {"buffers": [3] * 3, "pallets": 5},
        "run": {"length": 3600, "seed": 7},
    }
    body |= {"costs": SCENARIO["costs"]} if command == "cost" else {}
    assert (code, json.loads(out)) == (0, api.post(f"/{command}", json=body).json)


def test_optimize_as_json_and_again_from_its_result(run, line):
    code, out, _ = run(
        "optimize",
        line,
        "--algorithm",
        "ga",
        "--population",
        10,
        "--generations",
        4,
        "--json",
        "--out",
        "out",
    )
    answer = json.loads(out)
    assert {"design", "cost", "production_rate", "search_cost"} <= answer.keys()
    assert (code, len(answer["history"])) == (0, 5)
    assert json.loads(run("optimize", "out/result.json", "--json")[1]) == answer


def test_optimize_speaks_an_engineers_language(run, line):
    _, out, _ = run("optimize", line, "--min-buffer", 1, *QUICK)
    assert re.match(
        r"If the 3 warnings below do not matter, use \d+ pallets and \d+ buffer spaces: the line makes "
        r"[\d.]+/h and costs \$\d+,\d+ a year, \$[\d,]+ less.*\n(Warning: .*\n){3}",
        out,
    )
    assert "Bottleneck: Press. Its own stops" in out
    assert re.search(r"Demand +500.40/h \(4,003 a shift.* Of all weeks, .* fall short", out)


@pytest.mark.parametrize(
    "aim", [("--required-rate", "400/h"), ("--objective", "max-rate", "--max-spaces", 2)]
)
def test_optimize_asks_for_no_more_than_its_aim_needs(run, aim):
    run("init", "line.csv")
    assert run("optimize", "line.csv", *aim, *QUICK)[0] == 0


@pytest.mark.parametrize("name", ["line.yaml", "line.xlsx", "line.csv"])
@pytest.mark.slow
def test_the_command_that_init_suggests_works(run, name):
    _, out, _ = run("init", name)
    assert run(*out.splitlines()[-1].split()[1:], *QUICK)[0] == 0
    assert load_result("out").scenario.station_names == ["Load", "Press", "Weld", "Unload"]
    assert "give --overwrite" in run("init", name)[2]


def test_text_in_a_csv_cannot_run_as_a_formula():
    assert csv_bytes([["=A1", "@x", -1.5, "é"]]).decode("utf-8-sig") == "'=A1,'@x,-1.5,é\r\n"


def test_names_stay_text_in_the_terminal_and_the_workbook(run):
    Path("line.json").write_text(json.dumps(AWKWARD))
    _, out, _ = run("simulate", "line.json", "--engine", "compiled", "--out", "out")
    assert all(name in out for name in AWKWARD_NAMES)
    cells = [row[0] for row in openpyxl.load_workbook("out/tables.xlsx")["Stations"].iter_rows(min_row=2)]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in AWKWARD_NAMES]
    assert (
        run("sweep", "line.json", "--vary", "buffer", "--station", 4, "--values", "1..3", "--out", "out")[0]
        == 0
    )


@pytest.mark.parametrize(
    ("arguments", "said", "files"),
    [
        (("cost", "--engine", "compiled"), "Shortfall penalty", None),
        (("advise",), "Halve the downtime at Press", None),
        (("compare", "2,3,6:9", "1:3:2"), "B against A: faster", None),
        (("compare", "--published-mean", "500/h", "--published-sd", "10/h"), "Ours minus published: −", None),
        (("sweep", "--vary", "operators", "--out", "out"), "Annual cost", "sweep"),
        (("frontier", "--points", 2, "--effort", 0.02, "--out", "out"), "Cheapest design", "frontier"),
        (("diagnose", "--precision", "0.5%", "--out", "out"), "--replications", "diagnosis"),
    ],
)
def test_studies_print_tables_or_json_and_write_files(run, line, arguments, said, files):
    command, *options = arguments
    code, out, _ = run(command, line, *options)
    assert code == 0
    assert said in out
    if files:
        assert Path(f"out/{files}.png").read_bytes().startswith(b"\x89PNG")
        assert len(list(csv.reader(Path(f"out/{files}.csv").read_text("utf-8-sig").splitlines()))) > 2
        options.append("--overwrite")
    assert json.loads(run(command, line, *options, "--json")[1])


def test_compared_designs_are_shown_by_their_stations_names(run, line):
    assert "5 pallets; buffer spaces in front of Press: 4" in run("compare", line, "0,4,0:5")[1]
    _, out, _ = run("compare", "thesis-1", "1,2,3,4,5,6,7,8,9,10:20", "--length", 4000)
    assert re.search(r"Buffer spaces between Station 6 and Station 7 +3 +7\n", out)
    assert "1 2 3" not in out


def test_the_progress_bar_names_every_phase(run, line, monkeypatch):
    labels = []

    def recording_bar(label):
        labels.append(label)
        return nullcontext(lambda fraction, words: labels.append(words))

    monkeypatch.setattr(terminal, "progress_bar", recording_bar)
    run("optimize", line, *QUICK, "--out", "out")
    assert list(dict.fromkeys(label.partition(" $")[0] for label in labels)) == [
        "Checking the line",
        "Searching: best so far",
        "Measuring the result",
        "Weighing cost and risk",
        "Writing the report",
        "Done",
    ]


@pytest.mark.parametrize("command", typer.main.get_command(app).commands.values(), ids=lambda each: each.name)
def test_help_names_every_flag(run, command):
    code, out, _ = run(command.name, "--help")
    flags = {flag for option in command.params for flag in option.opts + option.secondary_opts}
    assert code == 0
    assert {flag for flag in flags if flag.startswith("--")} <= set(re.findall(r"--[\w-]+", out))


def test_the_first_screen_of_help_has_the_dozen_options_that_most_need(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    lines = run("optimize", "--help")[1].splitlines()
    first_screen = [line.split()[0] for line in lines[:24] if line.startswith("  --")]
    assert (len(first_screen), first_screen[0], first_screen[-1]) == (12, "--required-rate", "--out")
    assert len(lines) < 100
    assert max(map(len, lines)) <= 80


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("simulate", "thesis-6"), "no such file. The presets are thesis-1"),
        (("simulate", "thesis-1", "--pallets", 60), "--pallets: 60 pallets, but the ring has 40 positions"),
        (("cost", "thesis-1", "--required-rate", "fast"), '--required-rate: "fast" is not a number'),
        (("compare", "thesis-1", "3,3"), "write BUFFERS:PALLETS"),
        (("optimize", "thesis-1", "--buffers", "3,3"), "--buffers: 2 buffers for 10 stations"),
        (("optimize", "thesis-1", "--resume"), "give --out too"),
        (("optimize", "thesis-1", "--time-limit", "soon"), "--time-limit"),
    ],
)
def test_an_error_is_one_clear_line(run, arguments, said):
    code, out, err = run(*arguments)
    assert (code > 0, out, err.count("\n")) == (True, "", 1)
    assert said in err


@pytest.mark.slow
def test_reproduce(run):
    code, out, _ = run("reproduce", "--out", "out", "--seeds", 1)
    assert code == 0
    assert "With `singulated` release, 5 of the 5 long-run rates lie inside" in out
    assert "4 of table 3.4's 5 intervals as printed. System 4's is an erratum" in out
    assert "74 of the 80 printed costs" in out
    linked = set(re.findall(r'"((?:tables|figures)/[^"]+)"', Path("out/index.html").read_text("utf-8")))
    assert linked == {path.relative_to("out").as_posix() for path in Path("out").glob("*/*")}
    assert [sum(kind in name for name in linked) for kind in ("figure-", "table-", "appendix-")] == [
        25,
        16,
        10,
    ]
    header, first, *_ = csv.reader(Path("out/tables/appendix-a.3.csv").read_text("utf-8-sig").splitlines())
    start = dict(zip(header, first, strict=True))
    assert start["Our GA1, seed 1"] == start["Our mGA1, seed 1"] != start["Our GA2, seed 1"]
