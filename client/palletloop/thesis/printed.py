"""The figures printed in Hsiao (1994). Each tuple runs over systems 1 to 5."""

import csv
from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

from ..domain.design import Design

SYSTEMS, PENALTIES, SIMULATION_SEEDS = range(1, 6), (10, 1), (1, 2)
RUNS = ("GA1", "mGA1", "GA2", "mGA2")  # the algorithm, then the search's seed

ACCEPTANCE_INTERVAL = (1.61192, 2.38808)
VON_NEUMANN = (  # table 3.1
    (2.138303, 2.368414, 2.172705, 1.96486, 2.14064, 1.837485, 1.957847, 2.216105, 1.756472, 2.072204),
    (2.037759, 2.181268, 1.92972, 2.094937, 1.843073, 1.97146, 1.932803, 1.775853, 2.518383, 2.285505),
    (2.351688, 1.842971, 1.940507, 1.838898, 2.153594, 2.313608, 2.313048, 2.012118, 1.869536, 1.994886),
    (1.761249, 1.917113, 1.767926, 2.119209, 1.91101, 1.927583, 1.654419, 2.022636, 2.242487, 2.264007),
    (2.006332, 1.931841, 2.071625, 2.121761, 1.941406, 2.117418, 2.144834, 1.746736, 2.104225, 2.051299),
)
RUN_LENGTHS = (150_000, 160_000, 160_000, 160_000, 150_000)
# Tables 3.2 and 3.3. The comparison is with Liu and Sanders (1988), as the thesis quotes them.
INTERVALS = ((0.1395, 0.1411), (0.1205, 0.1225), (0.1225, 0.1245), (0.1236, 0.1254), (0.1458, 0.1468))
DEVIATIONS = (0.001154, 0.001334, 0.001320, 0.001279, 0.000754)
LIU_INTERVALS = ((0.1426, 0.1454), (0.1270, 0.1302), (0.1277, 0.1325), (0.1243, 0.1297), (0.1478, 0.1512))
LIU_DEVIATIONS = (0.001957, 0.002237, 0.003355, 0.003775, 0.002377)
F_STATISTICS = (2.875875, 2.812032, 6.460069, 8.711498, 9.938382)
DIFFERENCES = (
    (-0.0052, -0.0022),
    (-0.0088, -0.0054),
    (-0.0091, -0.0041),
    (-0.0043, -0.0007),
    (-0.0049, -0.0015),
)
# Tables 5.11 and 5.12, by penalty: GA, mGA, and Liu and Sanders's design, for each simulation seed in turn.
AGAINST_THROUGHPUT = {
    10: (
        (188208.8, 188208.8, 188391.5, 188482.9, 188482.9, 285735.5),
        (348134.7, 261141.0, 410492.2, 307594.5, 283383.0, 410492.2),
        (375416.8, 366198.1, 623937.7, 339489.6, 339489.6, 975873.7),
        (150524.4, 101224.4, 256770.5, 176214.7, 127346.4, 181890.5),
        (567094.2, 497161.3, 727001.8, 560154.4, 457781.0, 682073.8),
    ),
    1: (
        (178690.2, 163854.9, 188391.5, 176535.2, 167598.8, 198125.9),
        (225903.2, 159655.9, 410492.2, 190748.6, 210484.1, 410492.2),
        (268497.9, 190294.1, 516110.5, 255572.2, 201324.3, 551304.1),
        (116231.2, 112488.3, 189378.5, 138747.0, 104894.8, 181890.5),
        (253484.5, 249292.6, 686566.6, 298204.7, 236670.5, 682073.8),
    ),
}


class Key(NamedTuple):
    """One of the 80 searches."""

    system: int
    penalty: int
    simulation_seed: int
    run: str


class Winner(NamedTuple):
    table: str
    design: Design
    rate: float
    cost: float
    erratum: str


def _rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((Path(__file__).parent / "data" / name).read_text("utf-8").splitlines()))


@cache
def winners() -> dict[Key, Winner]:
    """Return the best design of each search, from tables 5.1 to 5.10."""
    found = {}
    for row in _rows("designs.csv"):
        key = Key(int(row["system"]), int(row["penalty_per_unit"]), int(row["simulation_seed"]), row["run"])
        design = Design(map(int, row["buffers"].split()), int(row["pallets"]))
        found[key] = Winner(row["table"], design, float(row["rate"]), float(row["cost"]), row["erratum"])
    return found


@cache
def histories() -> dict[Key, list[float | None]]:
    """Return each generation's lowest cost, from appendix A. One figure that has lost a digit is None."""
    found: dict[Key, list[float | None]] = {key: [] for key in winners()}
    for row in _rows("appendix_a.csv"):
        for seed, run in product(SIMULATION_SEEDS, RUNS):
            key, cost = Key(int(row["system"]), int(row["penalty_per_unit"]), seed, run), row[f"{seed}:{run}"]
            found[key].append(float(cost) if cost else None)
    return found
