"""The hybrid against ga, mga, pymoo's integer GA and Optuna's TPE, at equal simulation effort.

Each rival gets the hybrid's simulated time, common random numbers and the control variate. pymoo and TPE
run twice, with many short runs and with fewer long ones, and are credited with whichever turns out better.
"""

import argparse
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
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
from palletloop.studies.optimize.driver import Driver
from palletloop.studies.optimize.methods import method_for
from palletloop.studies.optimize.problem import Problem as OurProblem
from palletloop.studies.optimize.settings import SearchSettings

from .problems import thesis_problems, true_costs

EFFORT = 0.5
_JUDGING_SECONDS = 4e8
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
    scenario = scenario.replace(**run_of(seconds))

    def price(rows: Sequence[Sequence[int]]) -> list[float]:
        costs = client.cost_batch(scenario, [Design(row[:-1], row[-1]) for row in rows])
        return [cost.cost.total for cost in costs]

    return price


def searched(client: Client, scenario: Scenario, settings: SearchSettings) -> tuple[Design, float]:
    """Return our search's answer and its simulated seconds, without the measurement that rivals lack."""
    problem = OurProblem(client, scenario, settings.engine, settings.is_hybrid)
    method = method_for(problem, settings)
    driver = Driver(problem, budget=method.budget)
    driver.drive(method.search)
    return method.finalists()[0], driver.simulated_seconds


def thesis_search(algorithm: str, client: Client, scenario: Scenario, budget: float, size: int) -> Design:
    """Return its answer. It never repeats a design, so its runs are longer by the usual share of repeats."""
    run = run_of(budget / (0.6 * size))
    settings = SearchSettings(algorithm, generations=size // 100 - 1)
    return searched(client, scenario.replace(**run), settings)[0]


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
        Line(len(UPPER), xl=1, xu=np.array(UPPER), vtype=int),
        algorithm,
        ("n_eval", size),
        seed=scenario.run["seed"],
    ).X.astype(int)
    return Design(buffers, pallets)


def with_optuna(client: Client, scenario: Scenario, budget: float, size: int) -> Design:
    """Return its answer, with buffers on a log scale, since small ones are the likelier answers."""
    price, study = (
        pricer(client, scenario, budget / size),
        optuna.create_study(sampler=optuna.samplers.TPESampler(seed=scenario.run["seed"], multivariate=True)),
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
    "ga": (partial(thesis_search, "ga"), (2600,)),
    "mga": (partial(thesis_search, "mga"), (2600,)),
    "pymoo": (with_pymoo, (1500, 6000)),
    "optuna": (with_optuna, (300, 1000)),
}


def gaps_of(client: Client, shrink: float, case: tuple[int, str]) -> dict[str, float]:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    scenario, known = thesis_problems()[case[1]]
    scenario = scenario.replace(seed=case[0])
    hybrid, budget = searched(client, scenario, SearchSettings(effort=EFFORT * shrink))
    found = {"hybrid": [hybrid]} | {
        name: [search(client, scenario, budget, max(100, int(size * shrink))) for size in sizes]
        for name, (search, sizes) in RIVALS.items()
    }
    designs = (design for answers in found.values() for design in answers)
    costs = true_costs(client, scenario, designs, _JUDGING_SECONDS * shrink)
    return {name: min(map(costs.__getitem__, answers)) / known - 1 for name, answers in found.items()}


def main() -> None:
    problems = thesis_problems()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5])
    parser.add_argument("--penalties", nargs="+", choices=["10", "1"], default=["10"])
    parser.add_argument("--shrink", type=float, default=1, help="a factor on all the work, for a trial")
    parser.add_argument("--jobs", type=int, default=2, help="side by side, since TPE itself is slow")
    arguments = parser.parse_args()
    chosen = [name for name in problems if name.partition("$")[2] in arguments.penalties]
    cases, rows = list(product(arguments.seeds, chosen)), []
    with Client(concurrency=1) as client, ProcessPoolExecutor(arguments.jobs) as pool:
        client.info()  # the jobs share its service
        answers = pool.map(partial(gaps_of, client, arguments.shrink), cases)
        for (seed, problem), row in zip(cases, answers, strict=True):
            rows.append(row)
            gaps = (f"{name} {gap:+.2%}" for name, gap in rows[-1].items())
            print(f"{problem:9} seed {seed}", *gaps, sep="  ", flush=True)
    for title, summary in (("mean", fmean), ("worst", max)):
        print(
            f"{title:16}",
            *(f"{name} {summary([row[name] for row in rows]):+.2%}" for name in rows[0]),
            sep="  ",
        )


if __name__ == "__main__":
    main()
