"""The yardstick for lines with feeders and one shared team: a lean SimPy model that only counts."""

import random
from collections.abc import Iterator
from typing import Any

import simpy

from palletloop import Design

from .simpy_line import sampler


def simulate(
    line: dict[str, Any], design: Design, seed: int, length: float = 13_000, warmup: float = 3000
) -> tuple[float, int]:
    """Return the rate of one run, and how many visits it made.

    The feeders must be listed after the main line, and the team must clear every stop. It needs train
    release and roomy buffers, which do not count the parts that a free machine has gathered.
    """
    env, rng, stations = simpy.Environment(), random.Random(seed), line["stations"]
    (team,) = line["teams"]
    people, free = simpy.Resource(env, team["size"]), [-1] * team["size"]  # where each free person stands
    walk, move, is_open = team.get("walk_time", 0), line["move_time"], line.get("layout") == "open"
    main = sum("feeds" not in station for station in stations)
    buffers = [simpy.Store(env, size or 1) for size in design.buffers]  # of times of reaching the head
    made = visits = 0

    def attend(place: int, time: float) -> Iterator[Any]:
        with people.request() as request:
            yield request
            last = free.pop(free.index(place) if place in free else 0)
            yield env.timeout(time if last in (place, -1) else time + walk)
            free.append(place)

    def machine(place: int, station: dict[str, Any]) -> Iterator[Any]:
        nonlocal made, visits
        cycle, clear = sampler(rng, station["cycle_time"]), sampler(rng, station.get("clear_time"))
        jam, manual = station.get("jam_probability"), station.get("manual_time")
        sources = [buffers[place]] if place < main and (place or not is_open) else []
        for feeder in range(main, len(stations)):
            if stations[feeder]["feeds"] == station["name"]:
                sources += [buffers[feeder]] * stations[feeder].get("quantity", 1)
        to, is_last = (place + 1) % main if place < main else place, place == main - 1
        while True:
            arrival = 0.0
            for source in sources:
                arrival = max(arrival, (yield source.get())[0])
            wait, time = max(0, arrival - env.now) + move, cycle()
            if "worker" not in station:
                yield env.timeout(wait + time)
            else:
                yield env.timeout(wait)
                yield from attend(place, manual or time)
                if manual:
                    yield env.timeout(time - manual)
            if jam and rng.random() < jam:
                yield from attend(place, clear())
            if not (is_last and is_open):
                yield buffers[to].put(piece := [0.0])
                piece[0] = env.now + design.buffers[to] * move
            visits += 1
            made += is_last and env.now > warmup

    for pallet in range(design.pallets or 0):
        buffers[pallet % main].items.append([0.0])
    for place, station in enumerate(stations):
        for _ in range(station.get("machines", 1)):
            env.process(machine(place, station))
    env.run(length)
    return made / (length - warmup), visits
