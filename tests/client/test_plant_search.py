"""Searches of lines with feeders, shared workers and thousands of bottles."""

from itertools import product

import numpy as np
import pytest

from palletloop import Design, Line, Optimization, load_scenario
from palletloop.domain.decisions import PALLETS, SPACES, TEAMS, choices, in_words, positions
from palletloop.domain.runs import Run
from palletloop.search import moves, shape
from palletloop.search.grid import Grid
from palletloop.search.protocol import Question, Score
from palletloop.search.space import Space
from palletloop.search.trials import Survey
from palletloop.storage.checkpoint import Checkpoint
from palletloop.studies.optimize.bounds import space_of
from palletloop.studies.optimize.problem import Problem
from tests.lines import exponential

LIMITS = {"buffer": 100_000, "pallets": 20_000, "stations": 200}
QUICK = {"effort": 0.004}
A_SPACE = 2010  # a year: its floor, and the stock in it
FITTERS = {"name": "Fitters", "size": 1, "walk_time": 1}
STATIONS = [
    {"name": "Wind", "cycle_time": exponential(8), "feeds": "Marry", "worker": "Fitters", "manual_time": 4},
    {"name": "Load", "cycle_time": exponential(8), "worker": "Fitters", "manual_time": 4},
    {"name": "Marry", "cycle_time": exponential(8)},
]


def fed(rate="320/h", stations=STATIONS, **team):
    line = {"layout": "open", "move_time": 0, "stations": stations, "teams": [FITTERS | team]}
    costs = {"required_rate": rate, "penalty_per_unit": 2, "conveyor": 0, "floor_space": 2000}
    return load_scenario({"line": line, "costs": costs, "search": {"min_buffer": 0, "max_buffer": 8}})


def bottles(**costs):
    stations = [
        {"name": "Filler", "cycle_time": 0.1, "mtbf": 3600, "repair_time": exponential(180)},
        {"name": "Labeller", "cycle_time": 0.087, "mtbf": 1200, "repair_time": exponential(90)},
    ]
    line = {"layout": "open", "move_time": 0, "operators": 2, "stations": stations}
    prices = {"required_rate": "555/min", "penalty_per_unit": 0.01, "conveyor": 25, "floor_space": 1}
    return load_scenario({"line": line, "costs": prices | {"assembly_value": 0} | costs})


def codes(result):
    return {note.code: note for note in result.all_notes}


def test_a_feeders_buffer_lies_after_it_and_is_named_by_its_ends():
    line, design = fed().typed_line, Design([4, 0, 2], teams={"Fitters": 3})
    assert [station.name for station in line.main_line] == ["Load", "Marry"]
    assert positions(line, design) == 4
    assert in_words(line, design) == (
        "buffer spaces from Wind to Marry: 4, Load to Marry: 2; 3 workers in the team Fitters"
    )
    assert "4 buffer spaces between Wind and Marry" in [choice.amount for choice in choices(line, design)]


def test_a_team_that_only_a_station_names_has_one_person_and_the_technicians_are_none():
    stations = [STATIONS[1] | {"worker": "Ann", "cleared_by": "operators"}, STATIONS[0], STATIONS[2]]
    line = Line({"stations": stations, "teams": [FITTERS | {"size": 2}]})
    assert [(team.name, team.size) for team in line.teams] == [("Fitters", 2), ("Ann", 1)]
    assert TEAMS.counts(line, Design(0, teams={"Ann": 3})) == (2, 3)


def test_a_design_keeps_its_teams_in_any_order_and_shows_none_that_it_lacks():
    design = Design([1, 2], teams={"A": 1, "B": 2})
    assert {design} == {Design([1, 2], teams={"B": 2, "A": 1}), Design.of(design.to_dict())}
    assert repr(Design([1, 2], 3)) == "Design(buffers=(1, 2), pallets=3, operators=None, machines=None)"


def test_a_checkpoint_keeps_teams_and_lots(tmp_path):
    scores = {Design([1, 0, 2], teams={"Fitters": 2}): Score(1, 1, 1, 1, 1, 1, 1)}
    written, read = (Checkpoint(tmp_path / "checkpoint.json", fed(), {}) for _ in range(2))
    written.add(Run(10, 1, 1, 1, lot=20), scores)
    written.save()
    read.resume()
    assert read.scores == {Run(10, 1, 1, 1, lot=20): scores}


def test_the_buffer_that_an_open_line_lacks_is_its_first_main_stations():
    space = space_of(fed(cost=1, max_size=3).replace(max_buffer=[5, 6]), LIMITS, is_hybrid=True)
    assert space.buffers == ((0, 5), (0, 0), (0, 6))
    assert space.ranges[TEAMS] == ((1, 3),)


def test_neighbouring_buffers_follow_the_conveyors_and_not_the_list():
    feeds = {"A": None, "B": None, "C": None, "D": None, "F": "G", "G": "B"}
    stations = [{"name": name, "feeds": fed} for name, fed in feeds.items()]
    line = Line({"layout": "open", "stations": stations})
    assert shape.beside(line, 1) == {1, 2, 5}
    assert not shape.are_neighbours(line, 3, 4)
    longest = [np.flatnonzero(row).tolist() for row in shape.stretches(line) if row.sum() == 4]
    assert longest == [[0, 1, 2, 3], [0, 1, 4, 5], [2, 3, 4, 5]]


def test_the_surface_puts_more_spaces_where_they_are_cheap():
    line = Line({"stations": [{"cycle_time": 1}] * 3})
    space = Space(line, {SPACES: ((0, 50),) * 3, PALLETS: ((0, 0),)}, prices=(1, 1, 0.25))
    survey, centre = Survey(space, 1), Design([12, 12, 12])
    for _ in range(12):
        designs = survey.scatter(centre, 0.4)
        rates = [np.exp(-(0.1 / (np.array(design.buffers) + 2)).sum()) for design in designs]
        survey.record(
            Question(designs, Run(1, 0, 1, 1)), [Score(0, 0, 0, 0, *[rate] * 3) for rate in rates], 1e8
        )
    (layout,) = survey.surface(centre, 0.8).layouts([])
    assert space.size(layout) == space.size(centre)
    assert (layout.buffers[2] + 2) / (layout.buffers[0] + 2) == pytest.approx(2, abs=0.3)


def test_a_dear_space_is_traded_for_as_many_cheap_ones_as_it_pays_for():
    space = Space(
        Line({"stations": [{}] * 2}), {SPACES: ((0, 50),) * 2, PALLETS: ((1, 9),)}, prices=(1, 0.25)
    )
    assert moves.trades(space, Design([3, 6], 4)) == [Design([2, 10], 4), Design([2, 10], 3)]


def test_a_grid_holds_the_bounds_and_never_passes_the_cap_on_spaces():
    line = Line({"stations": [{}] * 3})
    grid = Grid(Space(line, {SPACES: ((7, 7), (130, 990), (0, 990)), PALLETS: ((0, 0),)}, 1000), step=50)
    ends = grid.in_spaces(
        [grid.coarse.smallest(), grid.coarse.largest(), grid.in_steps(Design([7, 130, 9999]))]
    )
    assert [design.buffers for design in ends] == [(7, 130, 0), (7, 500, 450), (7, 130, 850)]


@pytest.fixture(scope="module")
def every_design(client):
    designs = [
        Design([parts, 0, pieces], teams={"Fitters": size})
        for parts, pieces, size in product(range(9), range(9), (1, 2, 3))
    ]
    run = {"length": 1e5, "warmup": 2000, "replications": 8, "control_variate": True, "seed": 99}
    return client.cost_batch(fed(), designs, **run)


def priced(client, scenario, simulated):
    """Return each design's cost in this scenario, at the rate that it was found to make."""
    return {
        cost.design: client.cost(scenario, cost.design, production_rate=cost.production_rate.mean).cost.total
        for cost in simulated
    }


@pytest.mark.slow
@pytest.mark.parametrize(("wage", "size"), [(2000, 2), (40_000, 1)])
def test_one_more_person_or_more_conveyor(client, every_design, wage, size):
    scenario = fed("322/h", cost=wage, max_size=3)
    costs, best = priced(client, scenario, every_design), client.optimize(scenario, effort=0.1)
    assert best.design.teams == {"Fitters": size}
    assert costs[best.design] <= 1.005 * min(costs.values())
    assert [other.size for other in best.other_teams] == [other for other in (size - 1, size + 1) if other]
    for other in best.other_teams:
        alike = [cost for design, cost in costs.items() if design.teams == {"Fitters": other.size}]
        # Its search has an eightieth of the usual effort here, and buys a space against its noise.
        assert costs[other.measured.design] <= min(alike) + A_SPACE
        assert other.measured.cost.total > best.cost.total


def test_the_answer_keeps_the_other_size_and_says_where_it_stops(client):
    best = client.optimize(fed(cost=100, max_size=2), **QUICK)
    assert best.design.teams == {"Fitters": 2}
    ((team, size, design),) = ((other.team, other.size, other.measured.design) for other in best.other_teams)
    assert (team, size, design.teams) == ("Fitters", 1, {"Fitters": 1})
    assert design.spaces > best.design.spaces
    assert "(max_size) in the team Fitters" in codes(best)["answer-at-bound"].message
    assert Optimization.from_dict(best.to_dict()).other_teams == best.other_teams


@pytest.mark.parametrize("algorithm", ["ga", "mga"])
def test_the_thesis_methods_choose_teams_too(client, algorithm):
    options = {"algorithm": algorithm, "population": 20, "generations": 2, "length": 8000}
    best = client.optimize(fed("400/h", cost=100, max_size=2), **options)
    assert best.design.teams == {"Fitters": 2}
    assert [other.size for other in best.other_teams] == [1]


def test_a_team_without_a_cost_is_left_as_it_is(client):
    best = client.optimize(fed(max_size=3), algorithm="ga", population=4, generations=0)
    assert (best.design.teams, best.other_teams) == (None, ())
    assert codes(best)["teams-not-on-offer"].values["teams"] == ["Fitters"]


def test_a_team_that_caps_the_line_at_its_largest_is_an_obstacle(client):
    by_hand = [{key: value for key, value in station.items() if key != "manual_time"} for station in STATIONS]
    stations = [*by_hand[:2], by_hand[2] | {"worker": "Fitters"}]
    best = client.optimize(
        fed(stations=stations, cost=100, max_size=2, walk_time=0), objective="meet-rate", **QUICK
    )
    assert "the team Fitters caps the line at 300.00/h, with 2 workers" in best.obstacle


@pytest.mark.slow
@pytest.mark.parametrize(
    "question",
    [{"objective": "meet-rate"}, {"objective": "max-rate", "max_spaces": 4}, {"uncertainty": 0.2}],
    ids=str,
)
def test_every_aim_takes_a_cheap_second_worker(client, question):
    stopping = [*STATIONS[:2], STATIONS[2] | {"jam_probability": 0.01, "clear_time": 20}]
    best = client.optimize(fed(stations=stopping, cost=100, max_size=2), effort=0.01, **question)
    assert best.design.teams == {"Fitters": 2}
    assert [other.size for other in best.other_teams] == [1]


@pytest.mark.slow
def test_a_frontier_adds_a_worker_as_the_rate_rises(client):
    points = client.frontier(fed(cost=15_000, max_size=2), rates=["240/h", "375/h"], effort=0.02)
    assert [(point.is_met, point.design.teams["Fitters"]) for point in points] == [(True, 1), (True, 2)]


@pytest.mark.slow
def test_a_choice_of_teams_resumes_exactly(client, tmp_path):
    def interrupt(progress):
        if progress.latest.stage == "race":
            raise KeyboardInterrupt

    scenario = fed(cost=2000, max_size=3)
    assert client.optimize(scenario, out=tmp_path, on_progress=interrupt, **QUICK).interrupted
    assert client.optimize(scenario, out=tmp_path, resume=True, **QUICK) == client.optimize(scenario, **QUICK)


@pytest.mark.slow
def test_a_fast_line_is_searched_in_steps_and_measured_bottle_by_bottle(client):
    best = client.optimize(bottles(), effort=0.2)
    spaces = best.design.buffers[1]
    assert spaces > 500
    assert all(generation.design.buffers[1] % 5 == 0 for generation in best.history)
    run = best.run.to_dict()
    assert (
        client.cost(bottles(), best.design, engine="compiled", **run).production_rate == best.production_rate
    )
    others = [Design([0, round(factor * spaces)]) for factor in (0.8, 1.25)]
    assert all(other.cost.total > best.cost.total for other in client.cost_batch(bottles(), others, **run))


@pytest.mark.slow
def test_dear_conveyor_on_a_fast_line_is_counted_one_space_at_a_time(client):
    assert Problem(client, bottles(conveyor=15_000), "compiled").grid.step == 1
