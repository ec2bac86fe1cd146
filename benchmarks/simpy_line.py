"""The yardstick for lines without feeders or workers: a lean SimPy model that only counts.

It has jams, breakdowns, one crew, parallel machines, scrap, rework, products in batches and open ends.
"""

import itertools
import math
import random
from collections.abc import Callable, Iterator
from typing import Any

import simpy

from palletloop import Design


def sampler(rng: random.Random, time: Any) -> Callable[[], float]:
    """Return what draws a time, which may be fixed, exponential, lognormal or triangular."""
    if not isinstance(time, dict):
        return lambda: time
    if time["distribution"] == "exponential":
        return lambda: rng.expovariate(1 / time["mean"])
    if time["distribution"] == "lognormal":
        variance = math.log1p((time["sd"] / time["mean"]) ** 2)
        mu, sigma = math.log(time["mean"]) - variance / 2, math.sqrt(variance)
        return lambda: rng.lognormvariate(mu, sigma)
    return lambda: rng.triangular(time["low"], time["high"], time["mode"])


def _dealt(design: Design, stations: int) -> list[int]:
    """Return how many pallets start in front of each station of the main line."""
    dealt, left = [0] * stations, design.pallets or 0
    while left:
        for place in range(stations):
            if left and dealt[place] <= design.buffers[place]:
                dealt[place], left = dealt[place] + 1, left - 1
    return dealt


def simulate(
    line: dict[str, Any], design: Design, seed: int, length: float = 13_000, warmup: float = 3000
) -> tuple[float, int]:
    """Return the rate of one run, and how many visits it made.

    Rework stations must be listed after the main line, one a tester. It needs train release, buffers of 1 or
    more and a ring not full. It leaves out a repair loop's gate, so the loop must never fill up.
    """
    env, rng, stations = simpy.Environment(), random.Random(seed), line["stations"]
    crew, move = simpy.Resource(env, line.get("operators", 1)), line.get("move_time", 1)
    places = {station["name"]: place for place, station in enumerate(stations)}
    repairs = {
        places[station["rework_for"]]: places[station["name"]]
        for station in stations
        if "rework_for" in station
    }
    main, is_open = len(stations) - len(repairs), line.get("layout") == "open"
    batches = line.get("products") or [{"name": "part", "batch": 1}]
    products = itertools.cycle(batch["name"] for batch in batches for _ in range(batch["batch"]))
    # A pallet is [when it reaches the head, its product or None].
    buffers = [simpy.Store(env, size or 1) for size in design.buffers]
    made = visits = 0

    def stop(time: float) -> Iterator[Any]:
        with crew.request() as technician:
            yield technician
            yield env.timeout(time)

    def machine(place: int, station: dict[str, Any]) -> Iterator[Any]:
        nonlocal made, visits
        times = {batch["name"]: station["cycle_time"] for batch in batches} | station.get("cycle_times", {})
        cycles = {product: sampler(rng, time) for product, time in times.items()}
        clear, repair, rework = (
            sampler(rng, station.get(f"{key}_time")) for key in ("clear", "repair", "rework")
        )
        jam, mtbf, changeover = (station.get(key) for key in ("jam_probability", "mtbf", "changeover_time"))
        scrap = station.get("scrap_probability", 0)
        fault = scrap + station.get("rework_probability", 0)
        after = (place + 1) % main
        if place >= main:
            after = places[station.get("return_to") or station["rework_for"]]
        work_left, last_product = rng.expovariate(1 / mtbf) if mtbf else math.inf, batches[0]["name"]
        while True:
            pallet = [0, None] if is_open and not place else (yield buffers[place].get())
            product = pallet[1] = pallet[1] if place else next(products)
            to, time = after, cycles[product]() if product else 0
            work_left -= time
            if changeover and product and product != last_product:
                time, last_product = time + changeover, product
            yield env.timeout(max(0, pallet[0] - env.now) + move + time)
            if jam and product and rng.random() < jam:
                yield from stop(clear())
            if work_left <= 0:
                work_left += rng.expovariate(1 / mtbf)
                yield from stop(repair())
            while fault and product and (luck := rng.random()) < fault:
                if luck < scrap:
                    product = pallet[1] = None
                elif place in repairs:
                    to = repairs[place]
                    break
                else:
                    yield env.timeout(rework())
            if not is_open or (to and product):
                yield buffers[to].put(pallet)
                pallet[0] = env.now + design.buffers[to] * move
            visits += 1
            made += not to and product is not None and env.now > warmup

    for place, pallets in enumerate(_dealt(design, main)):
        buffers[place].items += [[0, batches[0]["name"]] for _ in range(pallets)]
    for place, station in enumerate(stations):
        for _ in range(station.get("machines", 1)):
            env.process(machine(place, station))
    env.run(length)
    return made / (length - warmup), visits
