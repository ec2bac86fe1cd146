"""The hybrid on lines that it was not developed on: against enumeration, and against a longer search."""

import argparse
import time
from itertools import product

from palletloop import Client, Design, Scenario, load_scenario

from .problems import random_line, true_costs


def enumerated_optimum(client: Client, scenario: Scenario, largest: int, effort: float) -> tuple[Design, int]:
    """Every design gets a short run, and the better part of them ever longer ones."""
    count = len(scenario.station_names)
    field = [
        Design(buffers, pallets)
        for buffers in product(range(1, largest + 1), repeat=count)
        for pallets in range(1, sum(buffers) + count + 1)
    ]
    size = len(field)
    for seconds, kept in ((5e5, size // 8), (4e6, size // 50), (5e7, 20), (1e9, 1)):
        costs = true_costs(client, scenario, field, effort * seconds)
        field = sorted(costs, key=costs.__getitem__)[:kept]
    return field[0], size


def against_enumeration(client: Client, arguments: argparse.Namespace) -> None:
    for stations, largest, seed in ((3, 8, 1), (3, 8, 2), (4, 5, 3), (4, 5, 4)):
        scenario = load_scenario(random_line(client, stations, seed), min_buffer=1, max_buffer=largest)
        optimum, size = enumerated_optimum(client, scenario, largest, arguments.effort)
        started = time.perf_counter()
        found = client.optimize(scenario, effort=arguments.effort).design
        took = time.perf_counter() - started
        costs = true_costs(client, scenario, [optimum, found], arguments.effort * 1e9)
        print(
            f"{stations} stations, {size:,} designs: hybrid {found} in {took:.0f} s; enumerated {optimum}; "
            f"gap {costs[found] / costs[optimum] - 1:+.2%}",
            flush=True,
        )


def against_more_effort(client: Client, arguments: argparse.Namespace) -> None:
    for stations in arguments.stations:
        scenario, found, times = load_scenario(random_line(client, stations, stations), penalty=100), [], []
        for options in ({"effort": arguments.effort}, {"effort": 3 * arguments.effort, "seed": 2}):
            started = time.perf_counter()
            found.append(client.optimize(scenario, **options).design)
            times.append(time.perf_counter() - started)
        even = Design([4] * stations, 3 * stations)
        costs = true_costs(client, scenario, [*found, even], arguments.effort * 5e8)
        usual, longer = (costs[design] for design in found)
        print(
            f"{stations} stations: {usual:,.0f} in {times[0]:.0f} s; at three times the effort "
            f"{longer:,.0f} in {times[1]:.0f} s; gap {usual / longer - 1:+.2%}; even buffers "
            f"{costs[even]:,.0f}",
            flush=True,
        )


def main() -> None:
    parts = {"enumeration": against_enumeration, "longer": against_more_effort}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--stations", type=int, nargs="+", default=[7, 20, 50], help="for the longer search")
    parser.add_argument("--effort", type=float, default=1)
    arguments = parser.parse_args()
    with Client() as client:
        for part in arguments.against:
            parts[part](client, arguments)


if __name__ == "__main__":
    main()
