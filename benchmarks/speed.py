"""Both engines through HTTP beside SimPy, on a plain line and on unlike real ones, and how they scale."""

import argparse
import random
import time
from collections.abc import Callable, Mapping
from functools import partial
from statistics import fmean, median
from typing import Any

from palletloop import Client, Design, load_scenario

from . import simpy_line, simpy_plant
from .speed_lines import LINES, designs_for

SCENARIO = load_scenario("thesis-2")
RUN = {"length": 13_000, "warmup": 3000, "replications": 10}  # the preset's, which SimPy runs too
ROUNDS = 7
_PRODUCTS = 2500  # in a run of a real line
_COMPARED = 6  # designs whose throughput is set beside SimPy's


def designs(count: int, stations: int = 10) -> list[Design]:
    """Return designs around the reference one, so that each makes about as many products."""
    rng, usual = random.Random(1), SCENARIO.require_design().buffers * (stations // 10)
    return [
        Design([size + rng.randint(-2, 2) for size in usual], rng.randint(3 * stations, 4 * stations))
        for _ in range(count)
    ]


def seconds(jobs: Mapping[str, Callable[[], object]], rounds: int = ROUNDS) -> dict[str, float]:
    """Return each job's median time. They take turns, so a change in the machine's speed touches them all."""
    times: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, job in jobs.items():
            started = time.perf_counter()
            job()
            times[name].append(time.perf_counter() - started)
    return {name: median(taken) for name, taken in times.items()}


def plain(one: Client) -> None:
    few, many = designs(6), designs(2000)
    batch = partial(one.cost_batch, SCENARIO)
    jobs = {
        "SimPy": (6, lambda: [simpy_line.simulate(SCENARIO.line, design, 1) for design in few]),
        "salabim": (6, lambda: batch(few, engine="salabim", replications=1)),
        **{
            f"compiled, {count} a design": (count * len(many), partial(batch, many, replications=count))
            for count in (1, 10, 16)
        },
    }
    took = {
        name: total / jobs[name][0]
        for name, total in seconds({name: job for name, (_, job) in jobs.items()}).items()
    }
    visits = fmean(cost.production_rate.mean for cost in batch(many)) * 13_000 * 10
    for name, each in took.items():
        print(
            f"{name:24} {each * 1e6:10,.1f} µs a run {each / visits * 1e9:9,.2f} ns a visit "
            f"{took['SimPy'] / each:9,.2f}× SimPy"
        )
    theirs = fmean(simpy_line.simulate(SCENARIO.line, few[0], seed, 100_000)[0] for seed in range(10))
    print(
        f"the same line: SimPy's rate {theirs:.4f}, ours "
        f"{batch(few[:1], length=1e7)[0].production_rate.mean:.4f}"
    )


def _beside_simpy(one: Client, name: str, line: dict[str, Any]) -> list[float]:
    """Print a visit's time on the line, and return our speed over SimPy's, with 1 and 8 replications."""
    scenario, many = load_scenario({"line": line, "costs": SCENARIO.costs}), designs_for(line, 200)
    length = round(_PRODUCTS / one.cost_batch(scenario, many[:1])[0].production_rate.mean)
    run: dict[str, Any] = {"length": length, "warmup": length // 5}
    batch = partial(one.cost_batch, scenario, many, **run)
    model = simpy_plant if "teams" in line else simpy_line

    def in_simpy(count: int) -> list[tuple[float, int]]:
        return [model.simulate(line, design, seed, **run) for seed, design in enumerate(many[:count])]

    rates, visits = zip(*in_simpy(_COMPARED), strict=True)
    our_rates = [cost.production_rate.mean for cost in batch(replications=8)]
    our_visits = sum(our_rates) * sum(visits) / sum(rates)  # a product takes as many in both
    jobs = {str(count): partial(batch, replications=count) for count in (1, 8)}
    took = seconds(jobs | {"SimPy": partial(in_simpy, 2)}, rounds=5)
    theirs = took["SimPy"] / sum(visits[:2])
    ours = [took[count] / int(count) / our_visits for count in jobs]
    print(f"{name}: SimPy takes {theirs * 1e9:,.0f} ns a visit")
    for count, each in zip(jobs, ours, strict=True):
        print(f"  {count} a design: {each * 1e9:.1f} ns a visit, {theirs / each:,.0f}× SimPy")
    print(
        f"  our throughput is {fmean(our_rates[:_COMPARED]) / fmean(rates) - 1:+.1%} on SimPy's", flush=True
    )
    return [theirs / each for each in ours]


def lines(one: Client) -> None:
    speeds = [_beside_simpy(one, name, line) for name, line in LINES.items()]
    for count, column in zip((1, 8), zip(*speeds, strict=True), strict=True):
        print(f"all lines, {count} a design: {min(column):,.0f}× to {max(column):,.0f}× SimPy")


def open_line(one: Client) -> None:
    rings = designs(1000)
    opened = [Design([0, *design.buffers[1:]]) for design in rings]
    took = seconds(
        {
            layout: partial(one.cost_batch, SCENARIO, batch_designs, layout=layout, replications=16)
            for layout, batch_designs in (("loop", rings), ("open", opened))
        }
    )
    print(f"an open line takes {took['open'] / took['loop']:.2f}× a ring's time")


def workers(one: Client, two: Client) -> None:
    for count, many in ((1, designs(12_000)), (10, designs(4000))):
        took = seconds(
            {
                name: partial(client.cost_batch, SCENARIO, many, replications=count)
                for name, client in (("one", one), ("two", two))
            }
        )
        print(f"two workers, {count} a design: {took['one'] / took['two']:.2f}× one")


def growth(one: Client) -> None:
    def batch(
        *, copies: int = 1, crew: int = 1, count: int = 100, is_tight: bool = False, **run: Any
    ) -> Callable[[], object]:
        line = {"stations": SCENARIO.line["stations"] * copies, "operators": crew}
        chosen = designs(count, 10 * copies)
        if is_tight:  # some buffers are then 0
            chosen = [
                Design([size - 2 for size in usual.buffers], usual.pallets * 2 // 3) for usual in chosen
            ]
        return partial(one.cost_batch, {"line": line, "run": RUN, "costs": SCENARIO.costs}, chosen, **run)

    pairs = {
        "length": (batch(count=200), batch(count=200, length=130_000)),
        "designs": (batch(count=200), batch(count=2000)),
        "stations, an operator for each that jams": (batch(crew=3), batch(copies=10, crew=30)),
        "stations and crew": (batch(), batch(copies=10, crew=10)),
        "stations, four operators": (batch(), batch(copies=10, crew=4)),
        "stations, one operator": (batch(), batch(copies=10)),
        **{
            f"stations, tight designs, a crew of {crew}": (
                batch(is_tight=True),
                batch(copies=10, crew=crew, is_tight=True),
            )
            for crew in (10, 4, 1)
        },
        "stations, on salabim": tuple(
            batch(copies=size, crew=size, count=1, engine="salabim", replications=1) for size in (1, 10)
        ),
    }
    for name, (usual, larger) in pairs.items():
        took = seconds({"usual": usual, "larger": larger}, rounds=15)
        print(f"ten times the {name}: {took['larger'] / took['usual']:.1f}×")


def thesis_search(two: Client) -> None:
    took = seconds({"mga": partial(two.optimize, SCENARIO, algorithm="mga")})
    print(f"an mGA of 100 × 26 with its final measurement: {took['mga']:.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=["lines", "plain", "growth"], default="lines")
    part = parser.parse_args().part
    with Client(workers=1) as one:
        if part == "lines":
            lines(one)
        elif part == "growth":
            growth(one)
        else:
            plain(one)
            open_line(one)
            with Client(workers=2) as two:
                workers(one, two)
                thesis_search(two)


if __name__ == "__main__":
    main()
