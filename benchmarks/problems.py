"""The problems that the searches are measured on, and their designs' true costs."""

import random
from collections.abc import Iterable

from palletloop import Client, Design, Scenario, load_scenario
from palletloop.domain.runs import Sizing

from .real_problems import Document, exponential, jams

# The best long-run costs known beforehand, by penalty and then by system.
BEST_KNOWN = {
    10: (118_600, 234_500, 333_300, 100_500, 385_500),
    1: (101_600, 132_400, 150_500, 87_400, 152_500),
}
_JUDGING_SEED = 987_654_321  # no search uses it


def thesis_problems() -> dict[str, tuple[Scenario, int]]:
    """Without the reference design, which the hybrid would take as a starting point."""
    return {
        f"{system} at ${penalty}": (
            load_scenario(
                load_scenario(f"thesis-{system}").to_dict() | {"design": {}},
                penalty=penalty,
                uniform_buffers=False,
            ),
            best,
        )
        for penalty, costs in BEST_KNOWN.items()
        for system, best in enumerate(costs, 1)
    }


def random_line(client: Client, stations: int, seed: int, *, is_plain: bool = True) -> Document:
    """Uneven cycles with jams and breakdowns, required to run as fast as even buffers of 4 let it.

    Unless it `is_plain`, it has scrap, and a doubled tester with a repair loop.
    """
    rng = random.Random(seed)

    def station() -> Document:
        jamming = jams(rng.choice([0.005, 0.01, 0.02, 0.04]), rng.randint(20, 70))
        breaking = {
            "mtbf": rng.randint(3000, 20_000),
            "repair_time": {"distribution": "lognormal", "mean": rng.randint(100, 300), "sd": 100},
        }
        return {"cycle_time": round(rng.uniform(9, 12), 1), **rng.choice([{}, jamming, jamming, breaking])}

    drawn = [station() for _ in range(stations)]
    if not is_plain:
        drawn[1] |= {"scrap_probability": 0.02}
        drawn[-3] |= {"name": "Test", "cycle_time": 21, "machines": 2, "rework_probability": 0.05}
        drawn[-2] = {"cycle_time": exponential(60), "rework_for": "Test"}
    line = {"stations": drawn, "move_time": 1.5, "operators": 1 + stations // 12}
    even = client.cost_batch(
        {"line": line}, [Design([4] * stations, 3 * stations)], required_rate=0, penalty=0, length=2e6
    )
    costs = {"required_rate": round(even[0].production_rate.mean, 4), "penalty_per_unit": 10}
    return {"line": line, "costs": costs}


def true_costs(
    client: Client, scenario: Scenario, designs: Iterable[Design], seconds: float
) -> dict[Design, float]:
    """On common random numbers, with the control variate."""
    distinct = list(dict.fromkeys(designs))
    sizing = Sizing.of(client.describe(scenario, distinct[0]))
    run = sizing.run_of(seconds * sizing.rate, _JUDGING_SEED).options()
    return {cost.design: cost.cost.total for cost in client.cost_batch(scenario, distinct, **run)}
