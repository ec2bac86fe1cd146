"""The search on long lines, and its last stage. Most tests use a rate whose formula is known."""

from random import Random
from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks.long_problems import open_line, ring
from palletloop import Design, Line, load_scenario
from palletloop.domain.decisions import PALLETS, SPACES
from palletloop.domain.interval import Interval
from palletloop.domain.optimization import Generation
from palletloop.domain.runs import Run, Sizing
from palletloop.search.genetic import GeneticSearch
from palletloop.search.hybrid import HybridSearch, ThriftySearch
from palletloop.search.levels import resize, settle
from palletloop.search.moves import near_end
from palletloop.search.objectives import Objective
from palletloop.search.protocol import Budget, Score, Seeds
from palletloop.search.space import Space
from palletloop.search.trials import REPLICATIONS_APART, Trials
from palletloop.studies.optimize.findings import unsettled

DEMAND, PENALTY = 0.9, 50_000  # a space costs 1, so a thousandth of the rate is worth many


class Formula:
    """An open line whose buffers each lose their weight over their room. Short runs are lucky or unlucky."""

    def __init__(self, stations):
        self.weights = np.resize([0.1, 0.1, 2.5, 0.4], stations) * 1.2 / stations
        line = Line({"stations": [{"cycle_time": 1}] * stations, "layout": "open"})
        self.space = Space(line, {SPACES: ((0, 200),) * stations, PALLETS: ((0, 0),)})
        warmup = 20 * stations
        self.sizing = Sizing(1, 3 * warmup, warmup, stations, work_per_product=stations, is_plain_ring=False)
        self.questions = []

    def score(self, design, luck=0.0, error=0.0):
        rate = 1 - (self.weights / (np.array(design.buffers) + 2)).sum() + luck
        costs = [design.spaces + PENALTY * max(0, DEMAND - rate - off) for off in (0, error, -error)]
        return Score(*costs, design.spaces, rate, rate - error, rate + error)

    def least_cost(self):
        """Return the cost of rooms in proportion to the roots of the weights, were spaces divisible."""
        return np.sqrt(self.weights).sum() ** 2 / (1 - DEMAND) - 2 * len(self.weights)

    def scores(self, designs, run):
        noise = 1 / np.sqrt(self.sizing.products(run))
        numbers = (run.seed, run.first_replication)
        shared = run.shift + 0.7 * noise * Random(hash(numbers)).gauss(0, 1)
        lucks = (Random(hash((*numbers, *design.buffers))).gauss(0, 1) for design in designs)
        error = 1.5 * noise if run.replications > 1 else 0
        return [
            self.score(design, shared + 0.1 * noise * luck, error)
            for design, luck in zip(designs, lucks, strict=True)
        ]

    def drive(self, steps, budget):
        scores = None
        while True:
            try:
                question = steps.send(scores)
            except StopIteration:
                return
            self.questions.append(question)
            budget.charge(question)
            scores = self.scores(question.designs, question.run)

    def search(self, seed, kind=HybridSearch):
        self.budget = Budget(self.sizing, 2e8)
        short = Run(1500, 300, 1, seed)
        start = GeneticSearch(near_end(self.space), short, seed, modified=True, population=10, generations=0)
        search = kind(self.space, Objective("cost", DEMAND), self.budget, start, Seeds(seed, seed), [])
        self.drive(search.steps(), self.budget)
        return search


@pytest.fixture(scope="module")
def long_line():
    formula = Formula(40)
    return formula, [formula.search(seed) for seed in (1, 2)]


def test_every_seed_meets_the_demand_near_the_least_cost(long_line):
    formula, searches = long_line
    true = [formula.score(search.finalists[0]) for search in searches]
    costs = [score.cost for score in true]
    assert min(score.rate for score in true) >= DEMAND
    assert max(costs) < 1.03 * min(costs)
    assert max(costs) < 1.05 * formula.least_cost()  # which has no margin for luck


def test_a_long_line_runs_only_with_its_whole_warm_up(long_line):
    formula, _ = long_line
    runs = {question.run for question in formula.questions if question.run.first_replication}
    assert min(run.warmup for run in runs) >= formula.sizing.warmup


def test_a_long_line_is_searched_in_few_waves_of_requests():
    formula, known, waves = Formula(40), set(), 0
    formula.search(seed=1)
    for question in formula.questions:
        asked = [{(design, run) for design in designs} for designs, run in [question[:2], *question.ahead]]
        waves += not asked[0] <= known
        known = known.union(*asked)
    assert waves <= 32 < len(formula.questions) / 2


def test_the_best_even_buffers_go_to_the_final_measurement(long_line):
    formula, searches = long_line
    for search in searches:
        (even,) = (design for design in search.finalists if len(set(design.buffers)) == 1)
        assert formula.score(search.finalists[0]).cost < formula.score(even).cost


def test_a_short_line_needs_less_simulation_with_fewer_steps():
    raced, thrifty = Formula(8), Formula(8)
    usual = raced.search(1).finalists[0]
    found = thrifty.search(1, ThriftySearch).finalists[0]
    assert thrifty.budget.spent < 0.75 * raced.budget.spent
    assert thrifty.score(found).cost <= raced.score(usual).cost


@pytest.mark.parametrize("size", [6, 14])
def test_resizing_goes_on_for_as_long_as_an_end_is_best(size):
    formula = Formula(40)
    trials = Trials(formula.space, Objective("cost", DEMAND), Budget(formula.sizing, 1), Seeds(1, 1))
    trials.use(Run(1e9, 1e3, 8, 1))
    formula.drive(resize(trials, Design([size] * 40), width=0.05), trials.budget)
    assert formula.score(trials.standings.best()).rate == pytest.approx(DEMAND, abs=0.003)


def test_a_size_that_a_lucky_measurement_chose_is_found_out():
    formula = Formula(40)
    fair_scores = formula.scores

    def lucky_at_first(designs, run):
        is_first = run.first_replication <= parts * REPLICATIONS_APART
        return fair_scores(designs, run._replace(shift=0.002) if is_first else run)

    formula.scores, parts = lucky_at_first, 16
    trials = Trials(formula.space, Objective("cost", DEMAND), Budget(formula.sizing, 1e9), Seeds(1, 1))
    rates = []
    steps = settle(
        trials, [Design([7] * 40)], [], lambda: rates.append(formula.score(trials.standings.best()).rate)
    )
    formula.drive(steps, trials.budget)
    assert rates[0] < DEMAND <= rates[-1]


def test_resources_may_each_have_their_own_shift():
    formula, one, two = Formula(2), Design([1, 1], machines=[1, 1]), Design([1, 1], machines=[1, 2])
    trials = Trials(formula.space, Objective(), Budget(formula.sizing, 1), Seeds(1, 1))
    trials.use(Run(1e9, 1e3, 8, 1, shift=0.01), {((1, 2), None, ()): 0.03})
    formula.drive(trials.score([one, two]), trials.budget)
    assert trials.standings.scores[two].rate - trials.standings.scores[one].rate == pytest.approx(0.02)


@pytest.mark.parametrize(
    ("objective", "cost", "rate", "codes"),
    [
        ("cost", (780, 740, 820), (1, 1, 1), ["cost-not-settled"]),
        ("cost", (560, 500, 620), (1, 1, 1), []),
        ("meet-rate", (600, 600, 600), (1, 1, 1), ["cost-not-settled"]),
        ("max-rate", (780, 740, 820), (0.97, 0.96, 0.98), []),
        ("max-rate", (500, 500, 500), (0.97, 0.965, 0.975), ["rate-not-settled"]),
    ],
)
def test_an_answer_that_measures_clearly_worse_is_called_unsettled(objective, cost, rate, codes):
    problem = SimpleNamespace(objective=Objective(objective), scenario=load_scenario("thesis-1"))
    winner = SimpleNamespace(total=Interval(*cost), production_rate=Interval(*rate))
    believed = Generation(9, "race", Design([1]), 500, 1, 600)
    notes = list(unsettled(problem, winner, believed))
    assert [(note.code, note.severity) for note in notes] == [(code, "warning") for code in codes]


def with_machine_on_offer(document):
    document["line"]["stations"][3] |= {"cycle_time": 40, "machine_cost": 20_000, "max_machines": 2}
    return document


@pytest.mark.slow
@pytest.mark.parametrize(
    ("document", "options"),
    [
        (ring(32), {}),
        (ring(32), {"objective": "meet-rate"}),
        (ring(32), {"objective": "max-rate", "max_spaces": 64}),
        (with_machine_on_offer(open_line(32)), {}),
    ],
)
def test_the_answer_on_a_long_line_beats_even_buffers(client, document, options):
    best = client.optimize(document, effort=0.04, **options)
    is_open = not best.design.pallets
    evens = [
        Design([0 if is_open else size] + [size] * 31, load, machines=best.design.machines)
        for size in ([2] if "max_spaces" in options else [1, 2, 3, 4])
        for load in ([0] if is_open else [20 * (size + 1)])
    ]
    found, *flat = client.cost_batch(document, [best.design, *evens], **best.run.to_dict())
    if "max_spaces" in options:
        assert found.production_rate.mean > flat[0].production_rate.mean
    else:
        assert found.cost.total <= min(priced.cost.total for priced in flat)


@pytest.mark.slow
def test_a_long_line_gets_a_second_technician_where_one_would_need_three_times_the_conveyor(client):
    document = ring(36) | {"search": {"max_operators": 6}}
    document["costs"]["operator"] = 9000
    for place, station in list(enumerate(document["line"]["stations"]))[5::9]:
        station |= {"cycle_time": 30 + place % 5 * 1.2, "machine_cost": 40_000, "max_machines": 2}
    best = client.optimize(document, seed=2)
    assert best.design.operators == 2
    assert best.cost.total < 1.03 * 122_400  # the least that six seeds found
