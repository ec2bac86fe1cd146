"""Unlike lines on which the engine is timed beside SimPy, and designs for them."""

import random
from typing import Any

from palletloop import Design

from .real_problems import LARGE, breaks, exponential, jams, station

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
    named = [{"name": f"S{number}", **given} for number, given in enumerate(stations, 1)]
    return {"stations": named, "teams": [{"name": "Team", **team}], "move_time": 1, **keys}


def _problem(name: str, **machines: int) -> dict[str, Any]:
    """Return the line of that search problem with these machines, and its rework stations listed last."""
    line = LARGE[name]["line"]
    stations = [{"machines": machines.get(given["name"], 1)} | given for given in line["stations"]]
    return {**line, "stations": sorted(stations, key=lambda given: "rework_for" in given)}


_ASSEMBLY = [
    station("Load", 24),
    station("Press", 26, **jams(0.006, 60), **breaks(28_800, 900)),
    station("Insert", 25, **jams(0.009, 45), **breaks(36_000, 720)),
    station("Circlip", 27, **jams(0.02, 50), **breaks(24_000, 600)),
    station("Grease", 20, **jams(0.003, 90), **breaks(54_000, 600)),
    station("Fit", 26, **jams(0.004, 60)),
    station("Screw", 28, **jams(0.015, 40), **breaks(21_000, 600)),
    station("Weld", 25, **jams(0.002, 120), **breaks(42_000, 1500)),
    station("Leak test", 26, **jams(0.003, 60), **breaks(48_000, 900)),
    station("End test", 60, machines=2, rework_probability=0.04, **jams(0.003, 90), **breaks(30_000, 900)),
    station("Mark", 15, **jams(0.002, 60), **breaks(120_000, 600)),
    station("Unload", 22),
    station("Repair", exponential(240), rework_for="End test"),
]

LINES = {
    "breakdowns and scrap": {
        "stations": [
            station(f"S{number}", 10, scrap_probability=0.005, **breaks(2000, 90)) for number in range(10)
        ],
        "operators": 2,
    },
    "thirteen stations, a doubled tester with a repair loop": {
        "stations": _ASSEMBLY,
        "operators": 2,
        "move_time": 2,
    },
    "scrap, and a repair loop that goes back two stations": _problem("repair-loop"),
    "parallel machines at four stations, and a repair loop": _problem(
        "machine-choice", Insert=2, Cure=4, Solder=2, Test=2
    ),
    "an open line, parallel machines and rework in place": _problem("open", Turn=3, Mill=3),
    "two products with changeovers": _problem("products"),
    "two feeders, two people at three stations": _line(
        [
            *(_loaded(5, manual=3), {"cycle_time": 5, **JAMS}, {"cycle_time": 4}, _loaded(5, manual=2)),
            *({"cycle_time": 5, **JAMS}, {"cycle_time": 5}, _loaded(4, manual=2)),
            *({"cycle_time": 5, "feeds": "S9", **JAMS}, {"cycle_time": 4, "feeds": "S3"}),
            {"cycle_time": 1.5, "feeds": "S6", "quantity": 2},
        ],
        team={"size": 2, "walk_time": 0.5},
    ),
    "two feeders, six people at all ten stations": _line(
        [
            *(_by_hand(mode) for mode in (4, 5, 4.5, 5, 3.5, 4, 5, 4)),
            *(_by_hand(4.5) | {"feeds": "S3"}, _by_hand(4) | {"feeds": "S6"}),
        ],
        team={"size": 6, "walk_time": 1},
        layout="open",
    ),
    "two feeders, parallel machines, one person": _line(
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


def designs_for(line: dict[str, Any], count: int) -> list[Design]:
    """Return designs with buffers of 2 to 6 and about two pallets a station, as searches find them.

    A rework station gets room for every pallet, as the SimPy model has no gate.
    """
    rng, chosen, stations = random.Random(1), [], line["stations"]
    main = sum("feeds" not in given and "rework_for" not in given for given in stations)
    for _ in range(count):
        pallets = rng.randint(2 * main, 5 * main // 2)
        buffers = [
            pallets if "rework_for" in given else rng.randint(2, 6) * given.get("quantity", 1)
            for given in stations
        ]
        if line.get("layout") == "open":
            chosen.append(Design([0, *buffers[1:]]))
        else:
            chosen.append(Design(buffers, pallets))
    return chosen
