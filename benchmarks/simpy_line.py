"""The yardstick: a lean SimPy model of a ring with fixed cycles, jams, one crew and train release.

It also takes parallel machines, scrap, and rework stations listed after the main line, one a tester.
"""

import random
from collections.abc import Iterator
from typing import Any

import simpy

from palletloop import Design


def simulate(
    line: dict[str, Any], design: Design, seed: int, length: float = 13_000, warmup: float = 3000
) -> float:
    """Return the rate of one run.

    It keeps no other statistic. It needs buffers of 1 or more and a ring not full, and leaves out the gate
    of a repair loop, so the loop must have more positions than there are pallets.
    """
    env, rng, stations = simpy.Environment(), random.Random(seed), line["stations"]
    crew, move, made = simpy.Resource(env, line.get("operators", 1)), line.get("move_time", 1), [0]
    places = {station["name"]: place for place, station in enumerate(stations)}
    repairs = {
        places[station["rework_for"]]: place
        for place, station in enumerate(stations)
        if "rework_for" in station
    }
    count = len(stations) - len(repairs)
    dealt, left = [0] * len(stations), design.pallets
    while left:
        for place in range(count):
            if left and dealt[place] <= design.buffers[place]:
                dealt[place], left = dealt[place] + 1, left - 1
    # A pallet is [when it reaches the head, whether it has an assembly].
    buffers = [simpy.Store(env, size) for size in design.buffers]

    def machine(place: int, station: dict[str, Any]) -> Iterator[Any]:
        cycle, jam = station["cycle_time"], station.get("jam_probability")
        clear = station.get("clear_time", {}).get("mean")
        scrap = station.get("scrap_probability", 0)
        fault = scrap + station.get("rework_probability", 0)
        after = places[station["return_to"]] if place >= count else (place + 1) % count
        while True:
            pallet, to = (yield buffers[place].get()), after
            is_loaded = pallet[1] = pallet[1] or not place
            yield env.timeout(max(0, pallet[0] - env.now) + move + cycle * is_loaded)
            if jam and is_loaded and rng.random() < jam:
                with crew.request() as operator:
                    yield operator
                    yield env.timeout(rng.expovariate(1 / clear))
            if fault and is_loaded and (luck := rng.random()) < fault:
                pallet[1], to = luck >= scrap, after if luck < scrap else repairs[place]
            yield buffers[to].put(pallet)
            pallet[0] = env.now + design.buffers[to] * move
            made[0] += not to and pallet[1] and env.now > warmup

    for place, station in enumerate(stations):
        buffers[place].items += [[0, True] for _ in range(dealt[place])]
        for _ in range(station.get("machines", 1)):
            env.process(machine(place, station))
    env.run(length)
    return made[0] / (length - warmup)
