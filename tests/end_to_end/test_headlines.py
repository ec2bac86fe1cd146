"""What each command says first, and in which currency."""

import json
import re
from pathlib import Path

import openpyxl
import pytest

from tests.lines import SCENARIO

RUN = ("--length", 3000, "--warmup", 500, "--replications", 8, "--engine", "compiled")
ADVICE = r"(?m:^\s*(Use|Add) )|matter, (use|add) "  # a warning may say "Use a length of" too
COMMANDS = [
    ("cost",),
    ("optimize", "--effort", 0.001),
    ("advise",),
    ("sweep", "--vary", "pallets", "--values", "6,7"),
    ("compare", "3:8"),
    ("frontier", "--rates", "400/h", "--effort", 0.005),
]


@pytest.fixture(autouse=True)
def line(run):
    Path("line.json").write_text(json.dumps(SCENARIO))


@pytest.mark.parametrize(
    "arguments", [("simulate",), ("diagnose",), *COMMANDS], ids=lambda arguments: arguments[0]
)
def test_an_absurd_number_heads_every_command_once(run, arguments):
    command, *options = arguments
    asked = command, "line.json", *options, *RUN, "--pallet-length", 500, "--conveyor-speed", "400 m/s"
    code, out, err = run(*asked)
    assert (code, (out + err).count("did you mean 500 mm?")) == (0, 1)
    assert out.splitlines()[0].endswith("did you mean 500 mm?")
    assert not re.search(f"{ADVICE}|One more|Cheapest|Bottleneck", out)
    assert run(*asked, "--json")[2].count("did you mean 500 mm?") == 1


def test_it_heads_the_files_too(run):
    run("cost", "line.json", *RUN, "--required-rate", 500, "--out", "out")
    page = Path("out/report.html").read_text("utf-8")
    assert re.search('<h1 class="alarm">[^<]*did you mean 500/h', page)
    assert "would help" not in page
    assert "did you mean 500/h" in openpyxl.load_workbook("out/tables.xlsx")["Summary"]["B2"].value


def test_an_unreachable_demand_heads_a_cost_and_a_search_that_must_meet_it(run):
    for command, *options in (["cost"], ["optimize", "--objective", "meet-rate", "--effort", 0.001]):
        _, out, _ = run(command, "line.json", *options, *RUN, "--required-rate", "900/h")
        assert re.search("900.00/h .* caps the line at", out.splitlines()[0])
        assert not re.search(f"{ADVICE}|Up front", out)
    assert "With the nearest design, " in out


def test_a_search_for_the_lowest_cost_says_how_far_short_it_stays(run):
    _, out, _ = run("optimize", "line.json", *RUN, "--effort", 0.001, "--required-rate", "900/h")
    assert re.search(ADVICE, out)
    assert re.search("short of the demand of 900.00/h. What limits it: .* caps the line at", out)


@pytest.mark.slow
@pytest.mark.parametrize("arguments", COMMANDS, ids=lambda arguments: arguments[0])
def test_every_command_keeps_to_the_currency(run, arguments):
    command, *options = arguments
    _, out, err = run(command, "line.json", *options, *RUN, "--penalty", "£1")
    assert "£" in out
    assert "$" not in out + err


def test_cost_says_what_it_assumed_and_how_many_weeks_fall_short(run):
    _, out, _ = run("cost", "line.json", "--engine", "compiled", "--required-rate", "300/h")
    assert re.search(r"met on average \(over 99% sure\). None of \d+ simulated weeks falls short", out)
    assert "100% of the annual cost rests on default prices" in out
    assert len(out.splitlines()) < 25


@pytest.mark.parametrize(
    "arguments", [("simulate",), ("cost",), ("compare", "3:8")], ids=lambda arguments: arguments[0]
)
def test_uncertain_data_show_the_range_that_they_allow(run, arguments):
    command, *options = arguments
    asked = command, "line.json", *options, *RUN, "--uncertainty", "30%"
    answer = json.loads(run(*asked, "--json")[1])
    answer = answer.get("results", [answer])[0]
    low, high = (3600 * answer["rate_percentiles"][level] for level in ("p5", "p95"))
    out = run(*asked)[1]
    assert f"{low:.2f}/h to {high:.2f}/h" in out
    assert command == "simulate" or f" {answer['chance_rate_met']:.0%}" in out
