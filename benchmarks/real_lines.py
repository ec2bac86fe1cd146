"""The hybrid on open and fast lines, and with machines, scrap, repair loops, products, feeders and teams.

Small lines are set against enumeration, and the others against a longer search with another seed.
"""

import argparse
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from palletloop import Client, Design, Scenario, load_scenario
from palletloop.studies.optimize.problem import Problem

from . import plant_problems, real_problems
from .problems import random_line

SMALL = real_problems.SMALL | plant_problems.SMALL
LARGE = real_problems.LARGE | plant_problems.LARGE
RANDOM = {"random-7": 7, "random-10": 10}  # stations; no search was tuned on these
_JUDGING_SEED = 987_654_321  # no search uses it
# Enumeration: the share of a search's usual budget that each stage takes, and how many designs it keeps.
_SIEVES = ((0.5, 300), (0.7, 40), (1, 6))
_JUDGING_LOT = 5
_JUDGING_SHARE = 0.4  # for each design in the last comparison


def every_design(problem: Problem) -> Iterator[Design]:
    space = problem.space
    for resources in product(*(range(low, high + 1) for low, high in space.resource_ranges)):
        smallest = space.with_resources(resources).smallest()
        for buffers in product(*(range(low, high + 1) for low, high in space.buffers)):
            design = replace(smallest, buffers=buffers)
            loads = [0] if space.line.is_open else range(1, space.positions(design) + 1)
            yield from (replace(design, pallets=pallets) for pallets in loads)


def true_costs(problem: Problem, designs: list[Design], share: float, seed: int) -> dict[Design, float]:
    """Return the costs of those that can run, each on this share of a search's usual budget."""
    # Any search's buffers are whole numbers of such lots, whatever its steps.
    sizing = problem.sizing.in_lots(min(problem.sizing.lot, _JUDGING_LOT))
    run = sizing.run_of(share * sizing.usual_budget(), seed)
    priced = problem.price(list(dict.fromkeys(designs)), run)
    return {cost.design: cost.cost.total for cost in priced if cost.feasible}


def enumerated_best(problem: Problem) -> tuple[list[Design], int]:
    """Return the best designs after ever longer runs of the better ones, and how many there are in all."""
    field = list(every_design(problem))
    size = len(field)
    for stage, (share, kept) in enumerate(_SIEVES, 1):
        costs = true_costs(problem, field, share / len(field), _JUDGING_SEED + stage)
        field = sorted(costs, key=costs.__getitem__)[:kept]
    return field, size


def measure(client: Client, name: str, scenario: Scenario, arguments: argparse.Namespace) -> float:
    """Prints a line's result, and returns its worst gap."""
    problem, found, times = Problem(client, scenario, "compiled"), [], []
    for seed in arguments.seeds:
        started = time.perf_counter()
        found.append(client.optimize(scenario, seed=seed, effort=arguments.effort).design)
        times.append(time.perf_counter() - started)
    if name in SMALL:
        references, size = enumerated_best(problem)
        method = f"the best of {size:,} designs"
    else:
        references = [client.optimize(scenario, seed=1000, effort=arguments.longer).design]
        method = f"at {arguments.longer:g} times the effort"
    costs = true_costs(problem, [*references, *found], _JUDGING_SHARE, _JUDGING_SEED)
    best = min(references, key=costs.__getitem__)
    print(f"{name}, {method}: {costs[best]:,.0f} with {best}")
    gaps = [costs[design] / costs[best] - 1 for design in found]
    for design, gap, took in zip(found, gaps, times, strict=True):
        print(f"  {gap:+.2%} in {took:.0f} s: {'the same' if design == best else design}", flush=True)
    return max(gaps)


def main() -> None:
    lines = [*SMALL, *LARGE, *RANDOM]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", nargs="+", choices=lines, default=lines)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--effort", type=float, default=1, help="of the searches that are measured")
    parser.add_argument("--longer", type=float, default=3, help="the effort of the longer search")
    arguments = parser.parse_args()
    with Client() as client:
        documents = SMALL | LARGE
        for name in RANDOM.keys() & arguments.lines:
            documents[name] = random_line(client, RANDOM[name], RANDOM[name], is_plain=False)
        gaps = [measure(client, name, load_scenario(documents[name]), arguments) for name in arguments.lines]
    print(f"worst gap {max(gaps):+.2%}")


if __name__ == "__main__":
    main()
