"""Replicas behind nginx: runs a second at one and two, and 64 clients for a minute, a third of them
hanging up, with every answer to the others checked."""

import argparse
import json
import random
import socket
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

from palletloop import Client, PalletloopError
from tests import lines
from tests.servers import Service, metric, nginx, wait_until

from .speed import ROUNDS, SCENARIO, designs, seconds

CLIENTS, SECONDS = 64, 60
LONGEST_PATIENCE = 0.5  # seconds that a quitter waits
# Half a minute of work or more each, so that one left running would hold up everybody else.
ABANDONED = [
    {"engine": "salabim", "run": {"length": 1e7, "replications": 1}},
    {"engine": "compiled", "run": {"length": 2e9, "replications": 4}},
]


def print_runs_a_second(one: str, two: str) -> None:
    """Time batches at the addresses of one replica and of two."""
    many = designs(6000)
    with Client(one) as single, Client(two) as double:
        for count in (1, 10):
            jobs = {
                name: partial(client.cost_batch, SCENARIO, many, replications=count)
                for name, client in (("one", single), ("two", double))
            }
            started = time.process_time()
            took = seconds(jobs)
            client_time = (time.process_time() - started) / (2 * ROUNDS * len(many))
            rates = ", ".join(f"{name} {count * len(many) / each:,.0f}" for name, each in took.items())
            print(
                f"{count} a design: runs a second at {rates} ({took['one'] / took['two']:.2f}×); the client "
                f"spends {client_time * 1e6:.0f} µs a design"
            )


def hang_up(url: str, rng: random.Random) -> None:
    """Ask for a long run, and leave in the middle of sending it, or while it is queued or computing."""
    body = json.dumps(lines.SCENARIO | rng.choice(ABANDONED))
    headers = f"Host: localhost\r\nContent-Type: application/json\r\nContent-Length: {len(body)}"
    request = f"POST /cost HTTP/1.1\r\n{headers}\r\n\r\n{body}".encode()
    with socket.create_connection(("127.0.0.1", urlsplit(url).port)) as channel:
        channel.sendall(request[: rng.randrange(len(request))] if rng.random() < 0.25 else request)
        time.sleep(rng.uniform(0, LONGEST_PATIENCE))


def soak(url: str, duration: float) -> bool:
    """Return whether every client that stayed got all its answers, and the right ones."""
    few = designs(20)

    def ask(client: Client, seed: int) -> object:
        if seed % 4:
            return client.cost_batch(SCENARIO, few, seed=seed)
        return client.simulate(SCENARIO, seed=seed, length=3200, replications=1)

    with Client(url) as client:
        right = [ask(client, seed) for seed in range(100)]
    deadline = time.monotonic() + duration

    def keep_leaving(seed: int) -> Counter[str]:
        outcomes, rng = Counter[str](), random.Random(seed)
        while time.monotonic() < deadline:
            hang_up(url, rng)
            outcomes["abandoned"] += 1
            time.sleep(1)  # as long as the others are told to when the queue is full
        return outcomes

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

    quitters = CLIENTS // 3
    habits = [keep_leaving] * quitters + [keep_asking] * (CLIENTS - quitters)
    with ThreadPoolExecutor(CLIENTS) as pool:
        running = [pool.submit(habit, seed) for seed, habit in enumerate(habits)]
    total = sum((outcome.result() for outcome in running), Counter[str]())
    print(
        f"{CLIENTS} clients for {duration:g} s, {quitters} of them hanging up:",
        ", ".join(f"{total[kind]:,} {kind}" for kind in ("right", "wrong", "lost", "abandoned")),
    )
    return total["right"] > 0 and not (total["wrong"] or total["lost"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=SECONDS)
    parser.add_argument("--soak-only", action="store_true", help="leave out the runs a second")
    options = parser.parse_args()
    with (
        Service(is_child=False) as first,
        Service(is_child=False) as second,
        tempfile.TemporaryDirectory() as one_folder,
        tempfile.TemporaryDirectory() as other_folder,
    ):

        def total(name: str, **labels: str) -> float:
            return metric(first.url, name, **labels) + metric(second.url, name, **labels)

        with (
            nginx(Path(one_folder), [first.url]) as alone,
            nginx(Path(other_folder), [first.url, second.url]) as both,
        ):
            if not options.soak_only:
                print_runs_a_second(alone, both)
            is_sound = soak(both, options.seconds)
        wait_until(lambda: total("palletloop_requests_admitted") == 0, 2)
        busy, dropped = (total("palletloop_requests_total", status=status) for status in ("503", "499"))
        print(f"{busy:,.0f} turned away with 503, {dropped:,.0f} dropped, and none left running")
    raise SystemExit(not is_sound)


if __name__ == "__main__":
    main()
