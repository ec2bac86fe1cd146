"""The search with uncertain stop data: its time, and its answer on many more samples than it saw."""

import argparse
import time

from palletloop import Client, Scenario, load_scenario
from palletloop.domain.formats import give_or_take, money

from .problems import thesis_problems
from .real_problems import LARGE

_JUDGING = {"seed": 987_654_321, "control_variate": True, "warmup": 5000}


def cases() -> dict[str, Scenario]:
    thesis = {name: scenario for name, (scenario, _) in thesis_problems().items()}
    return {
        "system-4": thesis["4 at $10"],
        "system-2": thesis["2 at $10"],
        "system-4-share": thesis["4 at $10"].replace(objective="meet-rate"),
        "machine-choice": load_scenario(LARGE["machine-choice"]),
    }


def measure(client: Client, name: str, scenario: Scenario, arguments: argparse.Namespace) -> None:
    started = time.perf_counter()
    best = client.optimize(scenario, effort=arguments.effort)
    print(f"{name}: {time.perf_counter() - started:.0f} s")
    assert best.exact
    designs = {"robust": best.design, "for exact data": best.exact.design}
    if arguments.longer:
        longer = client.optimize(scenario, effort=arguments.longer * arguments.effort, seed=1000)
        designs[f"at {arguments.longer:g} times the effort"] = longer.design
    judged = client.cost_batch(
        scenario, designs.values(), replications=arguments.plants, length=arguments.length, **_JUDGING
    )
    for title, priced in zip(designs, judged, strict=True):
        print(
            f"  {title}: {give_or_take(priced.total, money)}, equipment "
            f"{priced.cost.equipment:,.0f}, met in {priced.chance_rate_met:.1%}, {priced.design}",
            flush=True,
        )


def main() -> None:
    scenarios = cases()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", nargs="+", choices=scenarios, default=list(scenarios))
    parser.add_argument("--effort", type=float, default=1)
    parser.add_argument("--longer", type=float, default=0, help="also search at this many times the effort")
    parser.add_argument("--plants", type=int, default=8192, help="to judge each design on")
    parser.add_argument("--length", type=float, default=5e4, help="of each such plant's run")
    arguments = parser.parse_args()
    with Client() as client:
        client.info()
        for name in arguments.cases:
            measure(client, name, scenarios[name].replace(uncertainty=0.2), arguments)


if __name__ == "__main__":
    main()
