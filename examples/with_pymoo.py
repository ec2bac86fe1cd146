"""Hands `cost_batch` to pymoo as its objective. A row holds each station's buffer, then the pallets."""

from pathlib import Path
from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize

from palletloop import Client, Design, load_scenario

line = load_scenario(Path(__file__).with_name("gearbox.yaml"), length="100 h", replications=8)


class AnnualCost(Problem):
    def _evaluate(self, rows: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
        designs = [Design(row[:-1], row[-1]) for row in rows.astype(int)]
        out["F"] = np.array([cost.cost.total for cost in client.cost_batch(line, designs)])


whole = {"eta": 3, "vtype": float, "repair": RoundingRepair()}
search = GA(30, IntegerRandomSampling(), crossover=SBX(**whole), mutation=PM(**whole))
with Client() as client:
    *buffers, pallets = minimize(
        AnnualCost(9, xl=1, xu=np.array([8] * 8 + [40])), search, ("n_gen", 15), seed=1
    ).X.astype(int)
    # The search's figure flatters its winner, so measure it on other random numbers.
    print(client.cost(line, Design(buffers, pallets), engine="compiled", seed=2, length="2000 h"))
