"""What users see of feeders, teams and fast lines."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

from palletloop import Design, ScenarioError, load_result, load_scenario
from palletloop.domain.formats import rate_text, rates_in
from palletloop.report import tables
from palletloop.report.page import report_page
from palletloop.report.picture import flow
from tests.client.plant_lines import BOTTLING, CREW, FED_LOOP, ONE_WORKER
from tests.client.test_report import by_label, first_page, printed, sheets, text
from tests.lines import SCENARIO


def replay_in(page):
    return json.loads(re.search(r'id="replay">(.*?)</script>', page, flags=re.S)[1])


@pytest.fixture(scope="module")
def fed(client, tmp_path_factory):
    folder = tmp_path_factory.mktemp("fed")
    client.report(FED_LOOP, folder, engine="compiled")
    return load_result(folder)


@pytest.fixture(scope="module")
def bottling(client, tmp_path_factory):
    return client.report(BOTTLING, tmp_path_factory.mktemp("bottling"), command="cost", engine="compiled")


def test_a_unit_holds_only_for_its_line_and_inside_its_block():
    assert "required_rate: 500.0/min" in repr(load_scenario(BOTTLING))
    with rates_in("min"):
        assert rate_text(9.2) == "552.0/min"
    assert rate_text(9.2) == "33,120.0/h"


@pytest.mark.slow
def test_every_output_shows_rates_as_they_were_given(bottling, capsys):
    by_minute = 60 * bottling.production_rate.mean
    workbook = sheets(bottling)
    views = repr(bottling), bottling.answer._repr_html_(), printed(bottling, capsys).out
    for shown in (text(report_page(bottling)), str(workbook), *views):
        assert f"{by_minute:.1f}/min" in shown
        assert not re.search(r"/h\b", shown)
    assert by_label(workbook["Summary"])["Rate (/min)"] == pytest.approx(by_minute)
    assert bottling.document["costs"]["required_rate"] == pytest.approx(500 / 60)
    frame = bottling.answer.to_frame()
    assert frame["production_rate_per_minute"][0] == pytest.approx(frame["production_rate_per_hour"][0] / 60)


@pytest.mark.slow
def test_a_fast_line_has_gauges_and_a_small_replay_that_is_long_enough_for_stops(bottling):
    page = report_page(bottling)
    assert (page.count('class="gauge"'), page.count('class="space"')) == (2, 0)
    assert "Labeller to Packer 1,800" in text(page)
    replay = replay_in(page)
    assert replay["end"] - replay["start"] > 900
    assert len(page) < 150_000
    for station, spaces in zip(replay["stations"], bottling.design.buffers, strict=True):
        assert all(0 <= level <= spaces for _, level in station["levels"])
    by_second = replay["made"][-1][1] / (replay["end"] - replay["start"])
    assert by_second == pytest.approx(bottling.production_rate.mean, rel=0.3)


def test_levels_count_what_is_there_at_the_start_and_states_are_the_commonest():
    trace = {"start": 10, "end": 20}
    assert flow.levels([(2, 12), (4, 10), (12, 15), (14, 20)], trace) == [[10, 1], [14, 2], [15, 1]]
    spans = [(10, 11, "moving"), (11, 13, "working"), (13, 15.5, "blocked"), (15.5, 20, "clearing")]
    spans = [{"start": start, "end": end, "state": state} for start, end, state in spans]
    assert flow.main_states(spans, frames=[10, 15]) == [[10, "working"], [15, "clearing"]]


def test_the_report_shows_waits_teams_and_both_ends_of_each_buffer(fed, capsys):
    page, workbook = report_page(fed), sheets(fed)
    assert CREW not in page  # it is escaped
    words, terminal = text(page), " ".join(printed(fed, capsys).out.split())
    load = fed.simulation.teams[0]
    for shown in (words, terminal):
        assert "Load and Unload; stops at Marry" in shown
        assert f"2 {load.utilisation:.0%} {load.walking:.0%}" in shown
        assert "Screws to Marry 12" in shown
    assert "waiting for a worker" in words
    assert "waiting for parts" in words
    assert f"Walk between stations in the team {CREW} 3 s given" in words
    assert "People in the team Ann 1 default" in words
    headings, *rows = workbook["Stations"]
    for row in rows:
        shares = [value for heading, value in zip(headings, row, strict=True) if heading.endswith("(%)")]
        assert sum(shares) == pytest.approx(100)
    assert [row[:2] for row in workbook["Teams"][1:]] == [(CREW, 2), ("Ann", 1)]
    screws = fed.simulation.buffers[-1]
    assert (screws.upstream, screws.downstream) == ("Screws", "Marry")


def test_a_plain_line_hears_nothing_of_workers_or_parts(client, tmp_path):
    result = client.report(SCENARIO, tmp_path, engine="compiled")
    for shown in (text(report_page(result)), str(sheets(result)), result.answer._repr_html_()):
        assert not re.search(r"worker|team|for.parts|feeder", shown, flags=re.I)


def test_advice_tries_a_worker_and_less_manual_time(client):
    steps = {(step.change, step.station): step for step in client.advise(ONE_WORKER)}
    worker = steps["team", None]
    assert (worker.team, worker.is_priced, worker.break_even_price) == ("Fitters", True, None)
    assert worker.rate_gain.mean == pytest.approx(1 / 20 - 1 / 26, rel=0.01)
    assert steps["manual", "Press"].rate_gain.mean == pytest.approx(1 / 25 - 1 / 26, rel=0.05)
    assert steps["cycle", "Press"].rate_gain.mean == pytest.approx(1 / 25.5 - 1 / 26, rel=0.05)
    staffed = client.advise(ONE_WORKER, Design([0, 2], teams={"Fitters": 2}))
    assert {step.change for step in staffed}.isdisjoint({"team", "manual"})


@pytest.mark.parametrize(
    ("vary", "station", "values", "seconds", "heading", "present"),
    [
        ("team_size", None, "1,2", [26, 20], "Workers in the team Fitters", 1),
        ("walk_time", "Pack", "1,3", [22, 26], "Walk time in the team Fitters (s)", 3),
        ("manual_time", "Pack", "6,12", [23, 28], "Manual time at Pack (s)", 10),
    ],
)
def test_a_sweep_varies_a_team(client, vary, station, values, seconds, heading, present):
    scenario = load_scenario(ONE_WORKER)
    sweep = client.sweep(scenario, vary, values, station=station)
    assert [1 / point.production_rate.mean for point in sweep.points] == pytest.approx(seconds, rel=0.01)
    assert (tables.sweep_heading(sweep, scenario), tables.present_value(sweep, scenario)) == (
        heading,
        present,
    )


def test_a_sweep_varies_a_feeders_buffer_and_asks_which_team(client):
    sweep = client.sweep(FED_LOOP, "buffer", "0,8", station="Solder")
    assert tables.sweep_heading(sweep, load_scenario(FED_LOOP)) == "Buffer spaces between Solder and Marry"
    assert sweep.points[0].production_rate.mean < sweep.points[1].production_rate.mean
    for scenario, vary, station, code in [
        (FED_LOOP, "team_size", None, "sweep-needs-team"),
        (FED_LOOP, "manual_time", "Wind", "sweep-without-worker"),
        (SCENARIO, "team_size", None, "sweep-without-teams"),
        (ONE_WORKER, "team_size", None, "sweep-no-worker"),
    ]:
        with pytest.raises(ScenarioError) as refusal:
            client.sweep(scenario, vary, "0,1", station=station)
        assert refusal.value.notes[0].code == code


@pytest.mark.slow
def test_a_search_says_whether_a_person_or_conveyor_is_the_better_buy(client, tmp_path, capsys):
    best = client.optimize(ONE_WORKER, existing=True, effort=0.001, out=tmp_path)
    result = load_result(tmp_path)
    (fewer,) = (other.measured for other in best.other_teams if other.size == 1)
    terminal = " ".join(printed(result, capsys).out.split())
    for shown in (text(report_page(result)), terminal):
        assert "add 1 worker in the team fitters, for $45,000 a year in wages: that saves" in shown.lower()
        assert "Workers in the team Fitters 1 2" in shown
        assert "Workers $45,000 $90,000 +$45,000" in shown
        assert "With 1 worker in Fitters instead of 2, wages cost $45,000 less a year" in shown
        assert f"In all, that costs ${fewer.cost.total - best.cost.total:,.0f} more a year" in shown
    unchosen = replace(result, answer=replace(best, other_teams=()))
    assert "or more conveyor" not in report_page(unchosen)


@pytest.mark.slow
def test_a_person_whom_the_search_could_not_add_is_named_beside_its_answer(run):
    line = Path(__file__).parent / "plants" / "feeder.xlsx", "--layout", "open", "--move-time", 0
    prices = "--required-rate", "50/h", "--penalty", 10, "--existing"
    _, out, _ = run("optimize", *line, *prices, "--effort", 0.02, "--out", "found")
    terminal, result = " ".join(out.split()), load_result("found")
    for shown in (terminal, first_page(result)):
        assert re.search(r"One more worker in the team B would add [\d.]+/h, worth \$", shown)
    assert "Bottleneck: the team B" in terminal


def test_conveyor_that_one_unweighed_worker_would_beat_comes_with_a_warning_whose_remedy_works(client):
    line = Path(__file__).parent / "plants" / "feeder.xlsx"
    scenario = load_scenario(
        line, layout="open", move_time=0, required_rate="52/h", penalty=30, existing=True
    )
    best = client.optimize(scenario, effort=0.01)
    (warning,) = (note for note in best.all_notes if note.code == "worker-may-beat-spaces")
    assert (warning.severity, warning.values["team"]) == ("warning", "B")
    staffed = client.optimize(scenario, effort=0.01, teams=re.search('teams="(.*)"', warning.message)[1])
    assert staffed.design.teams["B"] == 2
    assert staffed.cost.total < best.cost.total


def test_a_team_can_be_the_capacity_and_the_bottleneck(client, tmp_path):
    stations = [station | {"manual_time": 15} for station in ONE_WORKER["line"]["stations"]]
    result = client.report(ONE_WORKER, tmp_path, command="cost", stations=stations, engine="compiled")
    words = text(report_page(result))
    assert "the team Fitters caps the line" in words
    assert "Bottleneck: the team Fitters" in words
