"""The yardstick: a lean SimPy model of a line with fixed cycles, jams, one crew and train release."""

import random
from collections.abc import Iterator
from typing import Any

import simpy

from palletloop import Design


def simulate(
    line: dict[str, Any], design: Design, seed: int, length: float = 13_000, warmup: float = 3000
) -> float:
    """The rate of one run.

    It keeps no other statistic, and needs buffers of 1 or more and a ring not full.
    """
    env, rng, count = simpy.Environment(), random.Random(seed), len(design.buffers)
    crew, move, made = simpy.Resource(env, line.get("operators", 1)), line.get("move_time", 1), [0]
    dealt, left = [0] * count, design.pallets
    while left:
        for place in range(count):
            if left and dealt[place] <= design.buffers[place]:
                dealt[place], left = dealt[place] + 1, left - 1
    buffers = [simpy.Store(env, size) for size in design.buffers]  # a pallet is [when it reaches the head]

    def station(place: int, cycle: float, jam: float, clear: float) -> Iterator[Any]:
        after = (place + 1) % count
        while True:
            pallet = yield buffers[place].get()
            yield env.timeout(max(0, pallet[0] - env.now) + move + cycle)
            if jam and rng.random() < jam:
                with crew.request() as operator:
                    yield operator
                    yield env.timeout(rng.expovariate(1 / clear))
            yield buffers[after].put(pallet)
            pallet[0] = env.now + design.buffers[after] * move
            made[0] += not after and env.now > warmup

    for place, own in enumerate(line["stations"]):
        buffers[place].items += [[0] for _ in range(dealt[place])]
        env.process(
            station(
                place,
                own["cycle_time"],
                own.get("jam_probability", 0),
                own.get("clear_time", {}).get("mean", 0),
            )
        )
    env.run(length)
    return made[0] / (length - warmup)
