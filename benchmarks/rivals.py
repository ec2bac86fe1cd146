"""The hybrid against ga, mga, pymoo's integer GA and Optuna's TPE, at equal simulation effort.

Each rival gets the hybrid's simulated time, common random numbers and the control variate. It runs twice,
with many short runs and with fewer long ones, and is credited with whichever turns out better.
"""

from collections.abc import Callable, Sequence
from functools import partial
from statistics import fmean
from typing import Any

import numpy as np
import optuna
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize

from palletloop import Client, Design, Scenario

from .problems import thesis_problems, true_costs

EFFORT = 0.1
UPPER = [31] * 10 + [63]
Price = Callable[[Sequence[Sequence[int]]], list[float]]


def run_of(seconds: float) -> dict[str, Any]:
    return {
        "length": seconds / 8,
        "warmup": min(2000, seconds / 32),
        "replications": 8,
        "control_variate": True,
    }


def pricer(client: Client, scenario: Scenario, seconds: float) -> Price:
    def price(rows: Sequence[Sequence[int]]) -> list[float]:
        costs = client.cost_batch(scenario, [Design(row[:-1], row[-1]) for row in rows], **run_of(seconds))
        return [cost.cost.total for cost in costs]

    return price


def thesis_search(algorithm: str, client: Client, scenario: Scenario, budget: float, size: int) -> Design:
    """It never repeats a design, so its runs are longer by the usual share of repeats."""
    run = run_of(budget / (0.6 * size))
    return client.optimize(scenario, algorithm=algorithm, generations=size // 100 - 1, **run).design


def with_pymoo(client: Client, scenario: Scenario, budget: float, size: int) -> Design:
    price = pricer(client, scenario, budget / size)

    class Line(Problem):
        def _evaluate(self, rows: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
            out["F"] = np.array(price(rows.astype(int).tolist()))

    rounded = {"eta": 3.0, "vtype": float, "repair": RoundingRepair()}  # as pymoo's guide to integers has it
    algorithm = GA(
        40, IntegerRandomSampling(), crossover=SBX(prob=1.0, **rounded), mutation=PM(prob=1.0, **rounded)
    )
    *buffers, pallets = minimize(
        Line(len(UPPER), xl=1, xu=np.array(UPPER), vtype=int), algorithm, ("n_eval", size), seed=1
    ).X.astype(int)
    return Design(buffers, pallets)


def with_optuna(client: Client, scenario: Scenario, budget: float, size: int) -> Design:
    """Buffers on a log scale, since small ones are the likelier answers."""
    price, study = (
        pricer(client, scenario, budget / size),
        optuna.create_study(sampler=optuna.samplers.TPESampler(seed=1, multivariate=True)),
    )
    for _ in range(size // 2):
        trials = [study.ask(), study.ask()]
        rows = [
            [trial.suggest_int(str(place), 1, high, log=place < 10) for place, high in enumerate(UPPER)]
            for trial in trials
        ]
        for trial, cost in zip(trials, price(rows), strict=True):
            study.tell(trial, cost)
    *buffers, pallets = study.best_params.values()
    return Design(buffers, pallets)


RIVALS = {
    "ga": (partial(thesis_search, "ga"), (2600, 10_000)),
    "mga": (partial(thesis_search, "mga"), (2600, 10_000)),
    "pymoo": (with_pymoo, (1500, 6000)),
    "optuna": (with_optuna, (300, 1000)),
}


def main() -> None:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    gaps: dict[str, list[float]] = {name: [] for name in ("hybrid", *RIVALS)}
    with Client() as client:
        for problem, (scenario, known) in thesis_problems().items():
            hybrid = client.optimize(scenario, effort=EFFORT)
            budget, found = hybrid.document["simulated_seconds"], {"hybrid": [hybrid.design]}
            found |= {
                name: [search(client, scenario, budget, size) for size in sizes]
                for name, (search, sizes) in RIVALS.items()
            }
            costs = true_costs(client, scenario, (design for own in found.values() for design in own), 4e8)
            for name, own in found.items():
                gaps[name].append(min(map(costs.__getitem__, own)) / known - 1)
            print(
                f"{problem:9}",
                *(f"{name} {own[-1]:+.1%}" for name, own in gaps.items()),
                sep="  ",
                flush=True,
            )
    print("mean     ", *(f"{name} {fmean(own):+.1%}" for name, own in gaps.items()), sep="  ")


if __name__ == "__main__":
    main()
