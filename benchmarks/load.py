"""Replicas behind nginx: runs a second at one and two, and 64 clients for a minute with every
answer checked."""

import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from palletloop import Client, PalletloopError
from tests.servers import Service, nginx

from .speed import ROUNDS, SCENARIO, designs, seconds

CLIENTS, SECONDS = 64, 60


def throughput(one: str, two: str) -> None:
    many = designs(6000)
    with Client(one) as single, Client(two) as double:
        for count in (1, 10):
            jobs = {
                name: lambda own=own, count=count: own.cost_batch(SCENARIO, many, replications=count)
                for name, own in (("one", single), ("two", double))
            }
            started = time.process_time()
            took = seconds(jobs)
            client_time = (time.process_time() - started) / (2 * ROUNDS * len(many))
            rates = ", ".join(f"{name} {count * len(many) / own:,.0f}" for name, own in took.items())
            print(
                f"{count} a design: runs a second at {rates} ({took['one'] / took['two']:.2f}×); the client "
                f"spends {client_time * 1e6:.0f} µs a design"
            )


def soak(url: str) -> None:
    few = designs(20)

    def ask(client: Client, seed: int) -> object:
        if seed % 4:
            return client.cost_batch(SCENARIO, few, seed=seed)
        return client.simulate(SCENARIO, seed=seed, length=3200, replications=1)

    with Client(url) as client:
        right = [ask(client, seed) for seed in range(100)]
    deadline = time.monotonic() + SECONDS

    def keep_asking(seed: int) -> Counter[str]:
        outcomes = Counter[str]()
        with Client(url, concurrency=1) as client:
            while time.monotonic() < deadline:
                seed = (seed + 1) % len(right)
                try:
                    outcomes["right" if ask(client, seed) == right[seed] else "wrong"] += 1
                except PalletloopError:
                    outcomes["lost"] += 1
        return outcomes

    with ThreadPoolExecutor(CLIENTS) as pool:
        total = sum(pool.map(keep_asking, range(CLIENTS)), Counter[str]())
    print(
        f"{CLIENTS} clients for {SECONDS} s:",
        ", ".join(f"{total[kind]:,} {kind}" for kind in ("right", "wrong", "lost")),
    )


if __name__ == "__main__":
    with (
        Service() as first,
        Service() as second,
        tempfile.TemporaryDirectory() as a,
        tempfile.TemporaryDirectory() as b,
    ):
        with nginx(Path(a), [first.url]) as alone, nginx(Path(b), [first.url, second.url]) as both:
            throughput(alone, both)
            soak(both)
        print(f"turned away with 503 and retried: {(first.log() + second.log()).count(': 503,'):,}")
