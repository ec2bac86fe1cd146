"""The hybrid's true cost against the best known, on the ten thesis problems."""

import argparse
import time
from statistics import fmean

from palletloop import Client

from .problems import thesis_problems, true_costs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5])
    parser.add_argument("--seconds", type=float, default=1e9, help="simulated, to judge each design")
    parser.add_argument("--effort", type=float, default=1)
    arguments = parser.parse_args()
    gaps, times = [], []
    with Client() as client:
        client.info()
        for name, (scenario, known) in thesis_problems().items():
            found = []
            for seed in arguments.seeds:
                started = time.perf_counter()
                found.append(client.optimize(scenario, seed=seed, effort=arguments.effort).design)
                times.append(time.perf_counter() - started)
            costs = true_costs(client, scenario, found, arguments.seconds)
            latest = [costs[design] / known - 1 for design in found]
            gaps += latest
            best = min(costs, key=costs.__getitem__)
            print(
                f"{name:9} {' '.join(f'{gap:+.2%}' for gap in latest)}  {fmean(times[-len(latest) :]):.0f} s"
                f"  best {costs[best]:,.0f}: {best}",
                flush=True,
            )
    print(
        f"mean {fmean(gaps):+.2%}, worst {max(gaps):+.2%}, {fmean(times):.1f} s a search (longest "
        f"{max(times):.1f})"
    )


if __name__ == "__main__":
    main()
