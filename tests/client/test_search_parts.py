"""The hybrid's parts, on a rate whose formula is known: each buffer loses its weight over its room."""

from itertools import product

import numpy as np
import pytest

from palletloop import Design, Line
from palletloop.domain.decisions import PALLETS, SPACES
from palletloop.domain.runs import Run, Sizing
from palletloop.search import moves
from palletloop.search.objectives import Objective
from palletloop.search.protocol import Budget, Question, Score, Seeds
from palletloop.search.space import Space
from palletloop.search.standings import Standings
from palletloop.search.trials import BATCH, Survey, Trials

STATIONS = {"stations": [{"cycle_time": 1}] * 5}
WEIGHTS = np.array([0, 0.02, 0.08, 0.18, 0.08])
OPEN = Space(Line(STATIONS | {"layout": "open"}), {SPACES: ((0, 0), *[(1, 30)] * 4), PALLETS: ((0, 0),)})
RING = Space(Line(STATIONS), {SPACES: ((1, 30),) * 5, PALLETS: ((1, 100),)})
CENTRE = Design([0, 6, 6, 6, 6])
SIZING = Sizing(rate=1, length=1000, warmup=100, stations=5, work_per_product=5)


def rate_of(design):
    """On a ring it is highest when 60% of the positions hold a pallet."""
    crowding = np.log(design.pallets / (design.spaces + 5) / 0.6) ** 2 if design.pallets else 0
    return float(np.exp(-(WEIGHTS / (np.array(design.buffers) + 2)).sum() - 0.2 * crowding))


def score(cost, rate=1.0, error=0.0):
    return Score(cost, cost - error, cost + error, cost, rate, rate - error / 1e4, rate + error / 1e4)


def surveyed(space, centre):
    """Each run has its luck, far larger than any difference between designs."""
    survey, random = Survey(space, 1), np.random.default_rng(2)
    for _ in range(12):
        designs, luck = survey.scatter(centre, 0.3), random.uniform(0.7, 1.3)
        scores = [score(0, luck * rate_of(design) * random.normal(1, 1e-5)) for design in designs]
        survey.record(Question(designs, Run(1, 0, 1, 1)), scores, 1e8)
    return survey


def test_a_survey_scatters_opposite_pairs_within_the_bounds():
    designs = Survey(OPEN, 1).scatter(CENTRE, 0.3)
    assert len(designs) == BATCH
    assert np.mean([design.buffers for design in designs], axis=0).tolist() == list(CENTRE.buffers)
    assert all(len({design.buffers[place] for design in designs}) > 2 for place in range(1, 5))
    for design in Survey(RING, 1).scatter(Design([1, 1, 30, 30, 2], 68), 0.3):
        assert RING.within(design) == design
        assert design.pallets < RING.positions(design)


def test_the_surface_finds_the_fastest_layout_of_each_size_whatever_the_luck_of_its_runs():
    layouts = surveyed(OPEN, CENTRE).surface(CENTRE, 0.6).layouts([1, 2])
    assert sorted(design.spaces for design in layouts) == [22, 23, 24, 25, 26]
    within_reach = [Design([0, *sizes]) for sizes in product(range(1, 12), repeat=4)]
    for layout in layouts:
        fastest = max(rate_of(design) for design in within_reach if design.spaces == layout.spaces)
        assert fastest - rate_of(layout) < 0.05 * (fastest - rate_of(CENTRE)) or rate_of(layout) == fastest


def test_the_surface_finds_the_best_load_and_stays_within_its_reach():
    centre = Design([6] * 5, 19)
    layout = surveyed(RING, centre).surface(centre, 0.25).layouts([])[0]
    assert layout.pallets == 0.6 * 35
    assert (min(layout.buffers), max(layout.buffers)) == (4, 8)


def test_the_best_shift_moves_a_space_from_the_least_need_to_the_most():
    assert surveyed(OPEN, CENTRE).surface(CENTRE, 0.6).shifts(CENTRE, 1) == [Design([0, 5, 6, 7, 6])]


def test_a_design_goes_towards_the_present_one_only_as_far_as_the_loss_allows():
    surface, best = surveyed(OPEN, CENTRE).surface(CENTRE, 0.6), Design([0, 2, 6, 10, 6])
    assert surface.towards(best, CENTRE, 0) == best
    assert surface.towards(best, CENTRE, 1) == CENTRE
    partly = surface.towards(best, CENTRE, 0.002)
    assert partly not in (best, CENTRE)
    assert rate_of(partly) > 0.998 * rate_of(best)


def test_readings_of_other_machines_or_crews_make_no_surface():
    assert surveyed(OPEN, CENTRE).surface(Design(CENTRE.buffers, 0, 2), 0.5) is None


def test_each_sample_has_new_numbers_announces_the_next_and_joins_no_standings():
    trials = Trials(OPEN, Objective(), Budget(SIZING, 1e9), Seeds(1, 1))
    trials.use(Run(1000, 100, 8, 1, trials.new_numbers(), shift=0.1))
    steps = trials.sample([trials.survey.scatter(CENTRE, 0.3) for _ in range(3)])
    first = next(steps)
    second = steps.send([score(0, rate_of(design)) for design in first.designs])
    assert (second.designs, second.run) == first.ahead[0]
    runs = [trials.run, first.run, *(run for _, run in first.ahead)]
    assert len({run.first_replication for run in runs}) == 4
    assert (first.run.shift, trials.standings.scores) == (0, {})


@pytest.mark.parametrize(
    ("behind", "is_undecided", "is_settled"), [(10, True, False), (35, True, True), (50, False, True)]
)
def test_a_race_keeps_what_chance_could_put_first_and_ends_when_little_is_at_stake(
    behind, is_undecided, is_settled
):
    """Chance is worth a fifth of the interval, 40, and a thousandth of the cost is 10."""
    standings, rival = Standings(Objective(), None), Design([2], 1)
    standings.scores = {Design([1], 1): score(10_000, error=100), rival: score(10_000 + behind, error=100)}
    assert (rival in standings.undecided(), standings.is_settled()) == (is_undecided, is_settled)


def test_small_buffers_can_be_resized_by_a_few_spaces_in_all():
    centre = Design([2] * 5, 9)
    assert [moves.resized(RING, centre, factor).spaces for factor in (0.9, 1, 1.1, 2)] == [8, 10, 12, 30]
    assert moves.resized(RING, centre, 2).pallets == 21


@pytest.mark.parametrize(
    ("products", "noise", "fewest", "samples"),
    [(8e7, 1e4, 0, 512), (8e7, 1e6, 0, 16), (8e7, 1e6, 300, 512), (1e4, 100, 0, 8), (1e12, 1, 0, 4096)],
)
def test_noisier_samples_get_fewer_and_longer_runs_in_blocks_of_a_power_of_two(
    products, noise, fewest, samples
):
    sizing = Sizing(1, 1000, 100, 5, 5, sample_noise=noise)
    run = sizing.run_of(products, 1, samples=fewest)
    assert (run.replications, sizing.products(run)) == (samples, pytest.approx(products, rel=0.005))
