"""The default search on lines with a dozen upgrades, against the best found by trying every affordable set.

    python -m benchmarks.upgrades [--reference] [--seeds N] [PROBLEM ...]

`--reference` finds those designs again, which takes a minute or two a line. Every set is scored with even
buffers of several sizes, and the best sets get a search each, as a line that has them and no others on offer.
"""

import argparse
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice

from palletloop import Client, Design, Scenario, load_scenario
from palletloop.domain.decisions import in_words
from palletloop.search.moves import even_rungs
from palletloop.studies.optimize.problem import Problem
from palletloop.studies.optimize.progress import Monitor
from palletloop.studies.optimize.run import optimize
from palletloop.studies.optimize.settings import SearchSettings

from .upgrade_problems import PROBLEMS

# The best designs known. That of nearly-enough is the search's, 2% below what `--reference` finds.
REFERENCES = {
    "sold-out": Design(
        (3, 3, 3, 4, 4, 3, 3, 3, 3, 3),
        pallets=25,
        upgrades=(
            "Bowl feeder",
            "Robot paths",
            "Screw feeder",
            "Test software",
            "Test spares",
            "Weld source",
        ),
    ),
    "nearly-enough": Design((0, 1, 2, 2, 1, 1, 1, 1, 1, 1), upgrades=("Air gauge", "Quench control")),
    "new-line": Design(
        (1, 3, 3, 3, 1, 1, 3, 3, 1, 3),
        pallets=22,
        upgrades=(
            *(f"Drive {number}" for number in (2, 4, 6, 8)),
            *(f"Guide {number}" for number in (1, 3, 5, 7, 9)),
            *("Sensor 3", "Sensor 7"),
        ),
    ),
}
_RUNGS = 8  # sizes of even buffers
_SCREENING, _SECOND_LOOK, _JUDGING = 2e4, 3e5, 2e7  # products a design
_SECOND_LOOKS = 60  # sets
_SEARCHES = ((12, 0.05), (3, 0.4))  # so many of the best sets, at this effort
_JUDGE_SEED = 77


def affordable_sets(problem: Problem) -> Iterator[list[Design]]:
    """Yield for each affordable set its designs with even buffers, cut to the budget."""
    space, names = problem.space, [upgrade.name for upgrade in problem.space.line.upgrades]
    for count in range(len(names) + 1):
        for chosen in combinations(names, count):
            resources = space.resources_of(replace(space.smallest(), upgrades=chosen))
            if space.affords(resources):
                rungs = islice(even_rungs(space.with_resources(resources)), _RUNGS)
                yield list(dict.fromkeys(rung[1] for rung in rungs))


def annual_costs(problem: Problem, designs: list[Design], products: float) -> dict[Design, float]:
    run = problem.sizing.run_of(products, _JUDGE_SEED)
    return {priced.design: priced.cost.total for priced in problem.price(designs, run)}


def best_of_each_set(problem: Problem, designs: list[Design], products: float) -> list[Design]:
    """Return the best design of each set of upgrades, the best first."""
    costs, best = annual_costs(problem, designs, products), dict[tuple[str, ...], Design]()
    for design in sorted(costs, key=costs.__getitem__):
        best.setdefault(design.upgrades, design)
    return list(best.values())


def searched_with(client: Client, scenario: Scenario, names: tuple[str, ...], effort: float) -> Design:
    """Return the best design with just these upgrades, by a search that has none to choose."""
    line = scenario.typed_line
    price = sum(upgrade.price for upgrade in line.upgrades if upgrade.name in names)
    fitted = scenario.with_sections(line=line.with_upgrades(names).section | {"upgrades": []})
    fitted = fitted.replace(budget=(scenario.budget or 0) - price)
    best = optimize(client, fitted, SearchSettings(effort=effort), Monitor(), with_values=False)
    return replace(best.design, upgrades=names)


def reference(client: Client, problem: Problem) -> Design:
    sets = list(affordable_sets(problem))
    print(f"  {len(sets)} affordable sets", flush=True)
    ranked = best_of_each_set(problem, [design for designs in sets for design in designs], _SCREENING)
    ranked = best_of_each_set(problem, ranked[:_SECOND_LOOKS], _SECOND_LOOK)
    for count, effort in _SEARCHES:
        found = [
            searched_with(client, problem.scenario, design.upgrades, effort) for design in ranked[:count]
        ]
        ranked = best_of_each_set(problem, [*found, *ranked[:count]], _JUDGING / count)
    return ranked[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=list(PROBLEMS))
    parser.add_argument("--reference", action="store_true")
    parser.add_argument("--seeds", type=int, default=1)
    arguments = parser.parse_args()
    with Client() as client:
        for name in arguments.problems:
            print(name, flush=True)
            scenario = load_scenario(PROBLEMS[name])
            problem = Problem(client, scenario, "compiled")
            known = reference(client, problem) if arguments.reference else REFERENCES[name]
            print(f"  reference: {known!r}", flush=True)
            for seed in range(1, arguments.seeds + 1):
                started = time.perf_counter()
                best = client.optimize(scenario, seed=seed)
                seconds = time.perf_counter() - started
                costs = annual_costs(problem, [known, best.design], _JUDGING)
                print(f"  seed {seed}: {costs[best.design] / costs[known] - 1:+.2%} in {seconds:.0f} s")
                print(f"    {in_words(scenario.typed_line, best.design)}", flush=True)


if __name__ == "__main__":
    main()
