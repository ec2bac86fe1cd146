"""The GA and mGA against the thesis's description, with a made-up cost in place of the service."""

import numpy as np
import pytest

from palletloop import Design, load_scenario
from palletloop.domain.runs import Run
from palletloop.search import genetic
from palletloop.search.genetic import Encoding
from palletloop.search.protocol import Score
from palletloop.studies.optimize.bounds import space_of


def space_with(stations=10, **bounds):
    scenario = load_scenario({"line": {"stations": [{"cycle_time": 5}] * stations}, "search": bounds})
    return space_of(scenario, {"buffer": 1000, "pallets": 1000, "stations": 200}, is_hybrid=False)


def bits(text):
    return np.array([[digit == "1" for digit in text.replace(" ", "")]])


def search(modified, seed=1):
    algorithm = genetic.GeneticSearch(space_with(), Run(1, 0, 1, 1), seed, modified=modified)
    steps, asked, scores = algorithm.steps(), [], None
    try:
        while True:
            asked.append(steps.send(scores).designs)
            scores = [Score(*[1000 + design.spaces + abs(design.pallets - 20)] * 7) for design in asked[-1]]
    except StopIteration:
        return asked, [step.best_cost for step in algorithm.history]


def test_the_chromosome_of_the_thesis():
    assert Encoding(space_with()).length == 56
    uniform = Encoding(space_with(uniform_buffers=True))
    assert uniform.decode(bits("10010 000011")) == [Design([18] * 10, 3)]
    population = bits("00000 100000")
    uniform.repair(population)
    assert (population == bits("00001 100000")).all()


def test_other_bounds_are_covered_exactly():
    space = space_with(stations=2, min_buffer=[0, 4], max_buffer=[5, 4], min_pallets=3, max_pallets=12)
    encoding = Encoding(space)
    population = np.random.default_rng(1).random((3000, encoding.length)) < 0.5
    encoding.repair(population)
    assert set(encoding.decode(population)) == {
        Design([size, 4], pallets) for size in range(6) for pallets in range(3, 13)
    }


def test_roulette_crossover_and_mutation_rates(monkeypatch):
    random, size = np.random.default_rng(1), 40_000
    parents, costs = np.repeat([[True] * 8, [False] * 8], size // 2, axis=0), np.repeat([1.0, 3.0], size // 2)
    assert genetic.breed(np.zeros((size, 8), bool), costs, random).mean() == pytest.approx(0.005, rel=0.1)
    monkeypatch.setattr(genetic, "MUTATION", 0)
    children = genetic.breed(parents, costs, random)
    cuts = children[:, 1:] != children[:, :-1]
    assert children.mean() == pytest.approx(0.75, abs=0.01)
    assert cuts.sum(axis=1).max() == 1
    assert cuts.mean(axis=0) == pytest.approx([0.6 * 2 * 0.75 * 0.25 / 7] * 7, rel=0.15)


def test_the_mga_puts_the_last_best_two_in_place_of_dear_ones():
    random, parents = np.random.default_rng(1), np.array([7.0, 1, 9, 2, 8])
    assert genetic.replacements(np.array([1.0, 5, 5, 5, 5]), parents, random) == []
    swaps = [genetic.replacements(np.array([2.0, 9, 3, 9, 8]), parents, random) for _ in range(50)]
    assert {tuple(elite for _, elite in pair) for pair in swaps} == {(1, 3)}
    assert {victim for pair in swaps for victim, _ in pair} == {1, 3, 4}
    assert len(genetic.replacements(np.full(5, 4.0), parents, random)) == 2  # none is above the mean


def test_a_ga_and_its_mga_start_alike_but_only_the_mga_never_worsens():
    (ga_asked, ga), (mga_asked, mga) = search(False), search(True)
    assert [len(designs) for designs in ga_asked] == [100] * 26
    assert ga_asked[0] == mga_asked[0] != search(True, seed=2)[0][0]
    assert mga == sorted(mga, reverse=True)
    assert ga != sorted(ga, reverse=True)
