"""How much sooner one search of 50 stations ends on more workers: measured on two, and projected on more.

For the projection, each search runs twice against stand-in replicas: once to record the real service's
answers and processor times, and once against the clock. The clock starts with the service running and the
libraries loaded.
"""

import argparse
import gc
import os
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from palletloop import Client, Optimization, Progress

from .stand_ins import stand_ins

LINE = Path(__file__).with_name("ring50.json")
_WARM_UP = 0.002  # of the usual effort


class Question(NamedTuple):
    line: Path
    effort: float
    with_report: bool


class Timed(NamedTuple):
    best: Optimization
    by_phase: dict[str, float]
    client_seconds: float  # of processor time

    @property
    def seconds(self) -> float:
        return sum(self.by_phase.values())

    def __str__(self) -> str:
        phases = ", ".join(f"{name.split()[0]} {seconds:.1f}" for name, seconds in self.by_phase.items())
        return f"{self.seconds:.1f} s ({phases}); the client computed for {self.client_seconds:.1f} s"


def timed_search(client: Client, question: Question) -> Timed:
    by_phase: dict[str, float] = defaultdict(float)
    phase, since, computed = "searching", time.perf_counter(), time.process_time()

    def clock(progress: Progress) -> None:
        nonlocal phase, since
        now = time.perf_counter()
        by_phase[phase] += now - since
        phase, since = progress.phase, now

    with tempfile.TemporaryDirectory() as folder:
        out = folder if question.with_report else None
        best = client.optimize(question.line, effort=question.effort, out=out, on_progress=clock)
    return Timed(best, by_phase, time.process_time() - computed)


def compare(kind: str, timings: dict[int, Timed]) -> None:
    first, *others = timings
    for workers in others:
        if timings[workers].best.document != timings[first].best.document:
            raise SystemExit(f"The result on {workers} workers differs from that on {first}.")
        ratio = timings[first].seconds / timings[workers].seconds
        print(f"{kind}: {workers} workers are {ratio:.2f} times as fast as {first}, with the same result.")


def measure(question: Question) -> None:
    timings = {}
    for workers in (1, 2):
        with Client(workers=workers) as client:
            timed_search(client, question._replace(effort=_WARM_UP))
            timings[workers] = timed_search(client, question)
        print(f"{workers} real: {timings[workers]}", flush=True)
    compare("Measured", timings)


def project(question: Question, counts: list[int]) -> None:
    timings = {}
    with stand_ins() as pool:
        with Client(pool.url) as client:
            timed_search(client, question._replace(effort=_WARM_UP))
        pool.forget()
        for replicas in counts:
            for _ in ("recording", "replaying"):
                pool.restart(replicas)
                with Client(pool.url, concurrency=replicas) as client:
                    timings[replicas] = timed_search(client, question)
            served = pool.restart(replicas)
            if served.new_requests:
                raise SystemExit(f"{served.new_requests} requests of the replay had not been recorded.")
            work = f"{served.requests} requests took {served.seconds:.1f} s"
            print(f"{replicas} standing in: {timings[replicas]}; {work}", flush=True)
    compare("Projected", timings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("line", nargs="?", type=Path, default=LINE)
    parser.add_argument("--effort", type=float, default=1)
    parser.add_argument("--report", action="store_true", help="write the report too")
    parser.add_argument("--replicas", type=int, nargs="+", default=[1, 16], help="the first is the yardstick")
    parser.add_argument("--only", choices=["measured", "projected"])
    arguments = parser.parse_args()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command line does, before NumPy loads
    gc.set_threshold(20_000)  # likewise
    question = Question(arguments.line, arguments.effort, arguments.report)
    if arguments.only != "projected":
        measure(question)
    if arguments.only != "measured":
        project(question, arguments.replicas)


if __name__ == "__main__":
    main()
