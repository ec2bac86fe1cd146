"""`load_scenario` and the service agree on what is valid."""

import copy
import pickle
import random
import re
from collections import Counter

import pytest

from palletloop import Design, RequestRefused, ScenarioError, load_scenario
from palletloop.domain.line import Time
from palletloop.domain.shifts import SHIFT_KEYS, Shifts
from palletloop_service.model.times import DISTRIBUTIONS
from palletloop_service.web.spec import ranges_json
from tests.lines import COSTS, SCENARIO, exponential
from tests.servers import ROOT

STATIONS = [
    {"name": "A", "cycle_time": 5, "jam_probability": 0.1, "clear_time": exponential(9), "move_time": 2},
    {"name": "B", "cycle_time": {"distribution": "triangular", "low": 1, "mode": 2, "high": 4}, "mtbf": 900}
    | {"repair_time": {"distribution": "gamma", "shape": 2, "scale": 9}, "uncertainty": {"stops": 0.1}},
    {"name": "C", "cycle_time": 4, "cycle_times": {"L": 6}, "changeover_time": 3, "scrap_probability": 0.5}
    | {"rework_probability": 0.1, "machines": 2, "max_machines": 3, "machine_cost": 9},
    {"name": "D", "cycle_time": {"distribution": "empirical", "values": [0, 3]}, "rework_for": "C"},
    {"name": "E", "cycle_time": {"distribution": "geometric", "mean": 2}, "rework_probability": 0.1}
    | {"rework_time": {"distribution": "uniform", "low": 0, "high": 2}},
    {"name": "F", "cycle_time": 2, "feeds": "C", "quantity": 2, "space_cost": 9}
    | {"worker": "S", "manual_time": 1, "cleared_by": "S"},
]
TEAMS = [{"name": "S", "size": 2, "walk_time": 1, "cost": 900, "max_size": 3}]
WHOLE = {
    "line": {"stations": STATIONS, "products": [{"name": "S", "batch": 3}, {"name": "L", "batch": 2}]}
    | {"move_time": 1, "operators": 2, "release": "train", "layout": "loop", "uncertainty": 0.2}
    | {"teams": TEAMS, "rate_unit": "min"},
    "design": {
        "buffers": [1] * 6,
        "pallets": 3,
        "operators": 1,
        "machines": [1, 1, 2, 1, 1, 1],
        "teams": {"S": 1},
    },
    "run": {"length": 900, "warmup": 90, "replications": 4, "seed": 1, "first_replication": 0},
    "costs": COSTS
    | dict.fromkeys(("pallet", "conveyor", "operator", "overtime_per_hour", "life_years", "days_per_year"), 9)
    | dict.fromkeys(("holding_rate", "interest_rate", "capital_recovery_factor", "shifts_per_day"), 1)
    | {
        "hours_per_shift": 1,
        "hours_per_year": 9,
        "floor": "loop",
        "currency": "€",
        "owned": {"buffers": [1] * 6, "pallets": 3},
    },
}
NUMBERS = [
    -1,
    0,
    1e-7,
    1e-6,
    0.5,
    0.995,
    1,
    2,
    2.0,
    2.5,
    25,
    101,
    201,
    367,
    1001,
    20_001,
    1e7,
    2e7,
    2e12,
    2**63,
]
TEXTS = [
    "",
    " ",
    "A",
    "C",
    "S",
    "L",
    "E1",
    "x" * 9,
    "x" * 201,
    "open",
    "linear",
    "singulated",
    "normal",
    "fixed",
]
OTHERS = [True, None, [], [1], [1] * 5, {}, exponential(3), {"distribution": "fixed", "value": 0}]
# What only the model can tell: a time's mean and deviation, the routes of repairs, and the yield.
NEEDS_THE_MODEL = re.compile(
    "standard deviation|at this cycle time|at least a microsecond|no good products"
    "|reworks for this station|is done at|main line|rejoin|is for a rework station"
)


def places(holder):
    for key in holder if isinstance(holder, dict) else range(len(holder)):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from places(holder[key])


def changed(chance):
    document = copy.deepcopy(WHOLE)
    holder, key = chance.choice([place for section in document.values() for place in places(section)])
    like = TEXTS if isinstance(holder[key], str) else NUMBERS
    if chance.random() < 0.15:
        del holder[key]
    else:
        holder[key] = copy.deepcopy(chance.choice(like if chance.random() < 0.8 else TEXTS + OTHERS))
    return document


def is_incomplete(sections):
    """A call may complete it, by an option, a design of its own or a run that suits it."""
    given = {(name, key) for name, section in sections.items() for key in section}
    needed = {"design": "buffers pallets", "run": "length warmup", "costs": "required_rate"}
    return any((name, key) not in given for name, keys in needed.items() for key in keys.split())


@pytest.mark.parametrize("count", [100, pytest.param(3000, marks=pytest.mark.slow)])
def test_they_agree_on_scenarios_with_one_thing_changed(api, count):
    chance, verdicts = random.Random(count), Counter()
    assert api.post("/describe", json=WHOLE).status_code == 200
    for _ in range(count):
        document = changed(chance)
        direct = api.post("/describe", json=document)
        try:
            sections = load_scenario(document).to_dict()
        except ScenarioError:
            assert direct.status_code == 422, document
            verdicts["refused"] += 1
            continue
        read = api.post("/describe", json=sections)
        if direct.status_code == 200:
            assert (read.json["capacity"], read.json["run"]) == (direct.json["capacity"], direct.json["run"])
            verdicts["accepted"] += 1
        elif read.status_code != 200 and not is_incomplete(sections):
            assert NEEDS_THE_MODEL.search(read.json["errors"][0]["message"]), read.json["errors"]
            verdicts["left to the service"] += 1
    assert min(verdicts["accepted"], verdicts["refused"]) > 8 * verdicts["left to the service"], verdicts


def test_the_ranges_are_the_services():
    assert (ROOT / "client/palletloop/inputs/ranges.json").read_text("utf-8") == ranges_json(), (
        "run `make openapi`"
    )


PARAMETERS = {"value": 7, "mean": 40, "sd": 35, "low": 10, "mode": 20, "high": 90, "shape": 1.7, "scale": 30}
PARAMETERS |= {"values": [0, 3, 50]}
FORMS = [(name, form) for name, (_, forms) in DISTRIBUTIONS.items() for form in forms]


@pytest.mark.parametrize(("name", "form"), FORMS)
def test_a_time_has_the_mean_that_the_service_draws_and_so_gives_an_mtbf(name, form):
    parameters = {key: PARAMETERS[key] for key in form}
    mean, time = DISTRIBUTIONS[name][0](**parameters).mean, {"distribution": name} | parameters
    assert Time(time).mean == pytest.approx(mean, rel=1e-12)
    stations = [{"cycle_time": 5, "availability": "90%"} | given for given in ({"repair_time": time}, {})]
    scenario = load_scenario({"line": {"stations": stations}}, repair_time=time)
    assert [station["mtbf"] for station in scenario.stations] == pytest.approx([9 * mean] * 2)


def test_an_availability_takes_a_uniform_repair_time(client):
    repair = {"distribution": "uniform", "low": "2 min", "high": "6 min"}
    stations = [{"cycle_time": 5, "availability": "95%", "repair_time": repair}, {"cycle_time": 4}]
    scenario = load_scenario({"line": {"stations": stations}}, buffers=2, pallets=3)
    assert scenario.stations[0]["mtbf"] == 19 * 240
    assert client.describe(scenario).reason is None


@pytest.mark.parametrize(
    ("time", "code"),
    [
        ({"distribution": "uniform", "low": 5}, "wrong-parameters"),
        ({"distribution": "uniform", "low": 5, "high": 2}, "ends-out-of-order"),
        ({"distribution": "uniform", "low": 5, "high": "soon"}, "unreadable-value"),
        ({"distribution": "weibull", "shape": 0, "scale": 2}, "out-of-range"),
        ({"distribution": "empirical", "values": []}, "list-length"),
        ({"distribution": "empirical", "values": [-1, -2, -3]}, "out-of-range"),
        ({"distribution": "gauss", "mean": 5}, "unknown-word"),
        ({"scale": 5}, "no-distribution"),
        (0, "availability-with-instant-repair"),
    ],
)
def test_a_malformed_repair_time_is_the_only_error_of_an_availability(time, code):
    station = {"cycle_time": 5, "availability": "95%"}
    for line in (
        {"stations": [station | {"repair_time": time}] * 2},
        {"stations": [station] * 2, "repair_time": time},
    ):
        with pytest.raises(ScenarioError) as error:
            load_scenario({"line": line})
        assert [note.code for note in error.value.notes] == [code]


def test_the_usual_shifts_are_the_services(api):
    costs = api.post("/cost", json=SCENARIO | {"production_rate": 0.1}).json["costs"]
    assert [costs[key] for key in SHIFT_KEYS] == [getattr(Shifts(), key) for key in SHIFT_KEYS]
    assert costs["hours_per_year"] == Shifts().hours_in("year")


def test_what_an_answer_echoes_is_a_scenario_with_the_same_answer(client):
    rival = Design(4, 9)
    first = client.cost(SCENARIO, rival, engine="compiled", existing=True, currency="EUR")
    echo = load_scenario({name: first.document[name] for name in ("line", "design", "run", "costs")})
    assert echo.is_existing
    assert client.cost(echo, engine="compiled") == first
    assert "owned" not in echo.replace(existing=False).costs


def test_an_early_refusal_is_caught_as_the_services_was():
    with pytest.raises(RequestRefused, match=r"^`replications`: must be from 1 to 10,000, not 0$") as refusal:
        load_scenario(SCENARIO).replace(replications=0)
    for error in (refusal.value, pickle.loads(pickle.dumps(refusal.value))):
        assert isinstance(error, ScenarioError)
        assert (error.status, error.errors[0][0]) == (422, "run.replications")


def test_options_may_change_a_run_or_a_line_in_steps(client):
    short = load_scenario(SCENARIO, length=9000, warmup=3000).replace(length=500).replace(warmup=50)
    assert short.run == {"length": 500, "warmup": 50}
    assert client.describe("thesis-2", Design(1, 3), stations=SCENARIO["line"]["stations"]).reason is None
