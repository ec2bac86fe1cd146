"""Checks what the routes say of lines with feeders, teams and long buffers."""

from copy import deepcopy

import pytest

from palletloop_service.engines.tally import STATE_NAMES
from tests.lines import DESIGN, LINE, exponential
from tests.service.plants import BOTTLING, FED_AND_STAFFED
from tests.specs import Spec

PLANT = {"line": FED_AND_STAFFED["line"], "design": FED_AND_STAFFED["design"], "engine": "compiled"}
LONG = {"length": 400_000, "warmup": 20_000}


def post(api, path, body):
    answer = api.post(path, json=body)
    assert answer.status_code == 200, answer.json
    return answer.json


def open_line(*stations, **keys):
    named = [{"name": name} | station for name, station in zip("ABCDEF", stations, strict=False)]
    return {"stations": named, "layout": "open", "move_time": 0} | keys


def simulate(api, line, buffers, **run):
    body = {"line": line, "design": {"buffers": buffers}, "run": run, "engine": "compiled"}
    return post(api, "/simulate", body)


def test_describe_gives_feeders_and_teams_their_seconds(api):
    answer = post(api, "/describe", PLANT | {"design": PLANT["design"] | {"teams": {"Fitters": 1}}})
    seconds = [station["seconds_per_product"] for station in answer["stations"]]
    assert seconds == pytest.approx([23, 27 + 1.4, 19, 21 / 0.8, 24, 2 * 11])
    assert [station["feeds"] for station in answer["stations"]] == [None, None, None, 4, 1, 1]
    assert [station["on_main_line"] for station in answer["stations"]] == [True] * 3 + [False] * 3
    assert answer["line_yield"] == 1
    assert answer["teams"] == [{"name": "Fitters", "size": 1, "seconds_per_product": pytest.approx(31.4)}]
    limit = {"rate": pytest.approx(1 / 31.4), "limited_by": "team", "station": None, "team": "Fitters"}
    assert answer["capacity"] == limit


def test_a_feeder_makes_up_for_later_scrap_and_for_pallets_that_come_round_again(api):
    line = open_line(
        {"cycle_time": 1, "scrap_probability": 0.2},
        {"cycle_time": 1},
        {"cycle_time": 1, "rework_probability": 0.25, "scrap_probability": 0.15},
        {"cycle_time": 1, "rework_for": "C", "return_to": "B"},
        {"cycle_time": 2, "feeds": "B", "quantity": 3, "scrap_probability": 0.1, "rework_probability": 0.5},
    )
    answer = simulate(api, line, [0, 3, 3, 3, 9], **LONG)
    cycles = 1 / 0.6 * 3 / 0.4  # 0.6 of the visits to B make a product, and 0.4 of E's cycles a part
    assert answer["capacity"] == {
        "rate": pytest.approx(0.5 / cycles),
        "limited_by": "station",
        "station": "E",
    }
    assert answer["production_rate"]["mean"] == pytest.approx(0.5 / cycles, rel=0.01)
    assert answer["line_yield"] == pytest.approx(0.8 * 0.6 / 0.75, rel=0.01)
    assert (answer["bottleneck"]["kind"], answer["bottleneck"]["station"]) == ("station", "E")
    assert "It feeds B with 3 parts a piece, which waits for parts" in answer["bottleneck"]["explanation"]
    ends = [(buffer["from"], buffer["to"]) for buffer in answer["buffers"]]
    assert ends == [(None, "A"), ("A", "B"), ("B", "C"), ("C", "D"), ("E", "B")]


def test_one_worker_for_two_machines_is_the_bottleneck(api):
    station = {"cycle_time": 20, "worker": "Ann", "manual_time": 10}
    answer = simulate(api, open_line(station, station, teams=[{"name": "Ann", "walk_time": 3}]), [0, 2])
    loads = {"utilisation": pytest.approx(1), "walking": pytest.approx(6 / 26, abs=0.001)}
    assert answer["teams"] == [{"name": "Ann", "size": 1} | loads]
    assert answer["capacity"]["rate"] == pytest.approx(1 / 20)
    found = answer["bottleneck"]
    assert (found["kind"], found["team"], found["cause"], found["ties"]) == ("team", "Ann", "team", [])
    assert (
        "Ann would gain most: the team is 100% busy, with 23% of its time spent walking"
        in found["explanation"]
    )


def test_the_time_of_stations_and_people_adds_up(api):
    answer = post(api, "/simulate", PLANT | {"run": LONG})
    rate, (team,) = answer["production_rate"]["mean"], answer["teams"]
    for station in answer["stations"]:
        assert sum(station[state] for state in STATE_NAMES.values()) == pytest.approx(1)
    assert 2 * (team["utilisation"] - team["walking"]) == pytest.approx(31.4 * rate, rel=0.005)
    assert answer["crew_utilisation"] == answer["scrap_rate"] == 0
    assert [station["waiting_for_worker"] > 0 for station in answer["stations"]] == [1, 0, 1, 0, 0, 0]
    assert answer["lap_time"] == pytest.approx(6 / rate)


def test_a_trace_follows_parts_and_people_on_both_engines(api):
    body = PLANT | {"run": {"length": 2000, "warmup": 500, "replications": 1}, "trace": {"length": 1500}}
    answer = post(api, "/simulate", body)
    assert post(api, "/simulate", body | {"engine": "salabim"}) == answer | {"engine": "salabim"}
    spec = Spec(api.get("/openapi.json").json)
    spec.validate({"$ref": "#/components/schemas/Simulation"}, answer)

    def seconds(spans):
        return sum(span["end"] - max(span["start"], 500) for span in spans)

    (team,), screws = answer["trace"]["teams"], answer["trace"]["stations"][5]
    assert seconds(team["spans"]) == pytest.approx(2 * 1500 * answer["teams"][0]["utilisation"])
    assert seconds(screws["stored"]) == pytest.approx(1500 * answer["buffers"][5]["mean_content"])


def test_other_lines_get_none_of_these_members(api):
    answer = post(api, "/simulate", {"line": LINE, "design": DESIGN, "engine": "compiled", "trace": {}})
    parts = [answer, answer["line"], answer["trace"], answer["capacity"], answer["bottleneck"]]
    keys = {key for part in [*parts, *answer["stations"], *answer["buffers"]] for key in part}
    assert keys.isdisjoint({"teams", "team", "from", "to", "waiting_for_worker", "waiting_for_parts"})


def test_the_echo_lists_teams_of_one_and_can_be_sent_again(api):
    line = open_line(
        {"cycle_time": 5, "worker": 7}, {"cycle_time": 5, "cleared_by": 7}, teams=[{"name": "Idle"}]
    )
    answer = post(api, "/describe", {"line": line})
    assert [(team["name"], team["size"]) for team in answer["line"]["teams"]] == [("Idle", 1), ("7", 1)]
    assert [note["code"] for note in answer["all_notes"]] == ["team-without-work"]
    assert post(api, "/describe", {"line": answer["line"]}) == answer


TENDED = {"cycle_time": 60, "worker": "Ann", "manual_time": 20}
STOPPING = {"mtbf": 300_000, "repair_time": 300}


def warns_of_rhythm(api, line):
    return "fixed-rhythm" in [note["code"] for note in post(api, "/describe", {"line": line})["all_notes"]]


def test_a_cell_that_one_stop_slows_for_good_is_warned_of(api):
    cell = [TENDED | {"cycle_time": cycle} for cycle in (58, 60, 62)]
    lines = [open_line(*(station | stops for station in cell)) for stops in ({}, STOPPING)]
    steady, upset = (
        simulate(api, line, [0, 2, 2], length=2e6, warmup=1e6, replications=2)["production_rate"]["mean"]
        for line in lines
    )
    assert upset < 0.9 * steady  # though the stops take 0.3% of the time
    assert [warns_of_rhythm(api, line) for line in lines] == [False, True]
    assert not warns_of_rhythm(api, open_line(*cell, {"cycle_time": 40, "scrap_probability": 0.02}))


@pytest.mark.parametrize(
    ("station", "keys"),
    [
        (TENDED, {"teams": [{"name": "Ann", "size": 3}]}),
        (TENDED | {"manual_time": exponential(20)}, {}),
        (TENDED | {"manual_time": 1}, {}),
        ({"cycle_time": 60, "worker": "Ann"}, {}),
        ({"cycle_time": 60, "cleared_by": "Ann"}, {"teams": [{"name": "Ann"}]}),
    ],
    ids=["a worker each", "times vary", "seldom busy", "stays for the cycle", "only clears stops"],
)
def test_no_rhythm_is_warned_of_where_the_order_of_calls_counts_for_little(api, station, keys):
    assert not warns_of_rhythm(api, open_line(*[station | STOPPING] * 3, **keys))


def test_each_line_of_a_comparison_has_its_teams(api):
    station = {"cycle_time": 10, "worker": "Ann"}
    other = open_line(station | {"worker": "Bob"}, station, station)
    designs = [{"buffers": [0, 1, 1], "teams": {"Ann": 1}}, {"buffers": [0, 1, 1], "teams": {"Ann": 2}}]
    body = {"line": open_line(station, station, station), "lines": [None, other], "designs": designs}
    results = post(api, "/compare", body | {"engine": "compiled"})["results"]
    assert [result["production_rate"]["mean"] for result in results] == pytest.approx([1 / 30, 1 / 10])


def test_a_warm_up_must_fill_the_buffer_of_a_feeder(api):
    line = open_line(
        {"cycle_time": 10}, {"cycle_time": 9.5, "feeds": "A", "mtbf": 50_000, "repair_time": exponential(500)}
    )
    short, long = (
        post(api, "/describe", {"line": line, "design": {"buffers": [0, size]}}) for size in (2, 500)
    )
    assert "warmup-too-short" in [note["code"] for note in long["all_notes"]]
    assert long["suggested_run"]["warmup"] > 10 * short["suggested_run"]["warmup"]


def test_a_fast_line_is_measured_well_on_its_suggested_run(api):
    body = {"line": BOTTLING, "design": {"buffers": [0, 900, 800]}, "engine": "compiled"}
    answer = post(api, "/simulate", body | {"run": post(api, "/describe", body)["precise_run"]})
    assert answer["warnings"] == []
    assert answer["production_rate"]["high"] - answer["production_rate"]["low"] < 0.02 * 9
    coarse = post(api, "/simulate", body | {"trace": {"lot": 20}})["trace"]
    assert (coarse["lot"], coarse["end"] - coarse["start"]) == (20, pytest.approx(150 * 20 * 0.1))


def test_a_warning_gives_rates_in_the_line_s_unit(api):
    line = {"stations": [{"cycle_time": 0.1}, {"cycle_time": 0.1, "mtbf": 1e6, "repair_time": 1e6}]}
    line |= {"layout": "open", "move_time": 0, "rate_unit": "min"}
    warning = simulate(api, line, [0, 100_000], length=200, warmup=100, replications=1)["warnings"][0]
    assert "rate of 600/min is above the line's capacity of 300/min" in warning


def test_a_line_too_fast_for_whole_weeks_gets_them_in_lots(api):
    costs = {"required_rate": 9, "penalty_per_unit": 1, "shifts_per_day": 3, "days_per_year": 360}
    body = {"line": BOTTLING, "design": {"buffers": [0, 1500, 800]}, "costs": costs, "engine": "compiled"}
    rate = post(api, "/cost", body | {"run": {"length": 100_000}})["production_rate"]["mean"]
    week = post(api, "/case", body | {"weeks": 16, "total": {"mean": 1}})["output"]["by_week"]
    assert week["mean"] == pytest.approx(rate * 168 * 3600, rel=0.01)


def test_a_fit_counts_a_feeder_s_cycles_and_goes_by_who_clears(api):
    line = deepcopy(PLANT["line"])
    line["teams"][0]["size"] = 1
    line["stations"][0]["cleared_by"] = "Fitters"
    stops = [{"durations": durations} for durations in ([], [30] * 20, [], [], [900] * 5, [20] * 10)]
    answer = post(api, "/fit", {"line": line, "made": 1000, "stops": stops})
    load, *_, screws = stations = answer["stations"]
    assert [station["cycles"] for station in stations] == pytest.approx([1000, 1000, 1000, 1250, 1000, 2000])
    assert screws["keys"]["jam_probability"] == 10 / 2000
    assert load["keys"]["clear_time"] == exponential(30)  # as the Fitters' other stops
    assert answer["least_time"] == pytest.approx(1000 * (12 + 18))


@pytest.mark.parametrize(
    ("place", "keys", "said"),
    [
        (5, {"feeds": "Screws"}, "stations[5].feeds: Screws feeds itself: name the station"),
        (5, {"feeds": "Mary"}, "stations[5].feeds: 'Mary' is not a station: did you mean \"Marry\""),
        (4, {"feeds": "Wind"}, "stations[4].feeds: Wind feeds Solder feeds Wind"),
        (4, {"feeds": None, "rework_for": "Marry"}, "stations[3].feeds: Solder is a rework station"),
        (2, {"quantity": 2}, "stations[2].feeds: is missing: quantity is for a feeder"),
        (5, {"quantity": 0}, "stations[5].quantity: must be from 1 to 1,000"),
        (3, {"scrap_probability": 1}, "stations[3].scrap_probability: leaves the feeder almost no good"),
        (
            3,
            {"scrap_probability": 0.9995, "quantity": 1000},
            "stations[3].quantity: has Wind start 2,000,000",
        ),
        (1, {"manual_time": 5}, "stations[1].worker: is missing: name the team"),
        (1, {"cleared_by": "Fiters"}, "stations[1].cleared_by: 'Fiters' is not a team, unless you list it"),
        ("line", {"teams": [{"name": "Fitters", "size": 0}]}, "line.teams[0].size: a team needs at least 1"),
        ("line", {"teams": [{"name": "Fitters"}] * 2}, "line.teams[1].name: 'Fitters' is listed twice"),
        ("line", {"teams": [{"name": "operators"}]}, "line.teams[0].name: is the technicians' name"),
        ("design", {"teams": {"Fitters": 0}}, "design.teams.Fitters: a team needs at least 1"),
        ("design", {"teams": {"fitters": 2}}, 'did you mean "Fitters"'),
        ("design", {"teams": {"operators": 2}}, "design.teams.operators: are not given here"),
        ("design", {"teams": [3]}, "design.teams: must be an object like"),
        ("design", {"pallets": 9}, "with feeders or workers one must stay free: use at most 8"),
    ],
)
def test_a_wrong_feeder_or_team_is_named_with_its_remedy(api, place, keys, said):
    body = deepcopy(PLANT)
    (body[place] if isinstance(place, str) else body["line"]["stations"][place]).update(keys)
    answer = api.post("/simulate", json=body)
    assert answer.status_code == 422
    assert said in answer.json["detail"]


def test_a_design_s_teams_and_spaces_are_checked_wherever_it_stands(api):
    body, wrong = FED_AND_STAFFED, PLANT["design"] | {"teams": {"Nobody": 1}}
    batch = {"line": body["line"], "costs": body["costs"], "designs": [body["design"], wrong]}
    wide = {
        "line": {"stations": [{"cycle_time": 1}] * 11},
        "design": {"buffers": [100_000] * 11, "pallets": 9},
    }
    for path, sent, field in [
        ("/cost/batch", batch, "designs[1].teams.Nobody"),
        ("/case", body | {"present": wrong}, "present.teams.Nobody"),
        ("/cost", body | {"costs": body["costs"] | {"owned": wrong}}, "costs.owned.teams.Nobody"),
        ("/describe", wide, "design.buffers"),
    ]:
        assert api.post(path, json=sent).json["errors"][0]["field"] == field


def test_a_half_idle_worker_is_the_bottleneck_if_the_busiest_station_always_waits(api):
    work = [(42, "Ben", 20), (48, "Ben", 16), (50, "Cy", 25), (49, "Cy", 10), (35, "Cy", 18)]
    line = open_line(
        *({"cycle_time": cycle, "worker": name, "manual_time": manual} for cycle, name, manual in work)
    )
    for station in line["stations"][1:4]:
        station |= {"mtbf": 12_000, "repair_time": exponential(400)}
    body = {"line": line, "run": LONG, "engine": "compiled"}
    designs = [{"buffers": [0, 3, 3, 6, 3], "teams": teams} for teams in ({}, {"Ben": 2}, {"Cy": 2})]
    _, with_ben, with_cy = post(api, "/compare", body | {"designs": designs})["results"]
    assert with_ben["rate_difference"]["low"] > with_cy["rate_difference"]["high"]
    found = post(api, "/simulate", body | {"design": designs[0]})["bottleneck"]
    assert (found["kind"], found["team"]) == ("team", "Ben")
