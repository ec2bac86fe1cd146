"""Lines with feeders and a shared team through HTTP beside SimPy, and the real line without them."""

import random
from functools import partial
from statistics import fmean
from typing import Any

from palletloop import Client, Design, load_scenario

from . import simpy_plant
from .speed import RUN, SCENARIO, real_lines, seconds

JAMS = {
    "jam_probability": 0.01,
    "clear_time": {"distribution": "exponential", "mean": 18},
    "cleared_by": "Team",
}


def _by_hand(mode: float) -> dict[str, Any]:
    time = {"distribution": "triangular", "low": 0.7 * mode, "mode": mode, "high": 1.5 * mode}
    return {"cycle_time": time, "worker": "Team"}


def _loaded(cycle: float, manual: float) -> dict[str, Any]:
    return {"cycle_time": cycle, "worker": "Team", "manual_time": manual}


def _line(stations: list[dict[str, Any]], team: dict[str, Any], **keys: Any) -> dict[str, Any]:
    named = [{"name": f"S{number}", **station} for number, station in enumerate(stations, 1)]
    return {"stations": named, "teams": [{"name": "Team", **team}], "move_time": 1, **keys}


LINES = {
    "a loop, two people at three stations": _line(
        [
            *(_loaded(5, manual=3), {"cycle_time": 5, **JAMS}, {"cycle_time": 4}, _loaded(5, manual=2)),
            *({"cycle_time": 5, **JAMS}, {"cycle_time": 5}, _loaded(4, manual=2)),
            *({"cycle_time": 5, "feeds": "S9", **JAMS}, {"cycle_time": 4, "feeds": "S3"}),
            {"cycle_time": 1.5, "feeds": "S6", "quantity": 2},
        ],
        team={"size": 2, "walk_time": 0.5},
    ),
    "an open line, six people at all ten": _line(
        [
            *(_by_hand(mode) for mode in (4, 5, 4.5, 5, 3.5, 4, 5, 4)),
            *(_by_hand(4.5) | {"feeds": "S3"}, _by_hand(4) | {"feeds": "S6"}),
        ],
        team={"size": 6, "walk_time": 1},
        layout="open",
    ),
    "a loop with parallel machines, one person": _line(
        [
            *(_loaded(5, manual=1.5), {"cycle_time": 16, "machines": 3, **JAMS}, {"cycle_time": 5}),
            *({"cycle_time": 4, **JAMS}, {"cycle_time": 10, "machines": 2}, {"cycle_time": 5}),
            *({"cycle_time": 4}, _loaded(4, manual=1.5)),
            {"cycle_time": {"distribution": "exponential", "mean": 3}, "feeds": "S2"},
            {"cycle_time": 0.4, "feeds": "S5", "quantity": 4, **JAMS, "jam_probability": 0.002},
        ],
        team={"size": 1, "walk_time": 0.5},
    ),
}


def designs(line: dict[str, Any], count: int) -> list[Design]:
    rng, chosen = random.Random(1), []
    for _ in range(count):
        buffers = [rng.randint(3, 8) * station.get("quantity", 1) for station in line["stations"]]
        if line.get("layout") == "open":
            chosen.append(Design([0, *buffers[1:]]))
        else:
            chosen.append(Design(buffers, rng.randint(16, 21)))
    return chosen


def plant(one: Client, name: str, line: dict[str, Any]) -> None:
    scenario, many = load_scenario({"line": line, "run": RUN, "costs": SCENARIO.costs}), designs(line, 200)
    batch = partial(one.cost_batch, scenario)

    def in_simpy() -> list[tuple[float, int]]:
        return [simpy_plant.simulate(line, design, seed=1) for design in many[:3]]

    rates, visits = zip(*in_simpy(), strict=True)
    ours = [cost.production_rate.mean for cost in batch(many)]
    took = seconds(
        {"SimPy": in_simpy} | {str(count): partial(batch, many, replications=count) for count in (1, 8)}
    )
    theirs = took["SimPy"] / sum(visits)
    our_visits = sum(ours) * sum(visits) / sum(rates)  # a product takes as many in both
    print(f"{name}: SimPy takes {theirs * 1e9:,.0f} ns a visit")
    for count in (1, 8):
        each = took[str(count)] / count / our_visits
        print(f"  {count} a design: {each * 1e9:.1f} ns a visit, {theirs / each:,.0f}× SimPy")
    print(f"  the same designs: SimPy's rate {fmean(rates):.4f}, ours {fmean(ours[:3]):.4f}")


if __name__ == "__main__":
    with Client(workers=1) as single:
        for title, described in LINES.items():
            plant(single, title, described)
        real_lines(single)
