"""Searches of long lines from the shell: how far seeds end apart, and how time and memory grow.

The processor time and the memory are those of the client and its service together. Memory is given twice:
as the sum of their resident sizes, and with shared pages counted once (PSS, which only Linux knows).
"""

import argparse
import json
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import psutil

from .long_problems import open_line, ring

LINES = {"ring": ring, "open": open_line}
_POLLING = 0.2  # seconds


class Search(NamedTuple):
    cost: float
    seconds: float
    megabytes: float  # of all its processes together, at their peak
    shared_once: float  # the same, with shared pages counted once
    largest: float  # the megabytes of the largest


def search(scenario: Path, seed: int, effort: float) -> Search:
    command = [sys.executable, "-m", "palletloop", "optimize", str(scenario), "--json"]
    command += [f"--seed={seed}", f"--effort={effort}"]
    seconds: dict[int, float] = {}
    peak, shared_once, largest, output = 0, 0, 0, scenario.with_name("answer.json")
    with output.open("w") as answer:
        client = psutil.Popen(command, stdout=answer, stderr=subprocess.DEVNULL)
        while client.poll() is None:
            with suppress(psutil.Error):
                family = [client, *client.children(recursive=True)]
                seconds |= {process.pid: sum(process.cpu_times()[:2]) for process in family}
                uses = [process.memory_full_info() for process in family]
                sizes = [use.rss for use in uses]
                shared_once = max(shared_once, sum(getattr(use, "pss", use.rss) for use in uses))
                peak, largest = max(peak, sum(sizes)), max(largest, *sizes)
                client.wait(_POLLING)
    cost = json.loads(output.read_text())["cost"]["total"]
    return Search(cost, sum(seconds.values()), peak / 1e6, shared_once / 1e6, largest / 1e6)


def measure(folder: Path, name: str, stations: int, arguments: argparse.Namespace) -> float:
    """Print how the searches of one line ended, and return their mean time."""
    scenario = folder / "line.json"
    scenario.write_text(json.dumps(LINES[name](stations)))
    search(scenario, seed=0, effort=1e-3)  # so that no search is timed compiling
    searches = [search(scenario, seed, arguments.effort) for seed in arguments.seeds]
    costs, seconds = [found.cost for found in searches], fmean(found.seconds for found in searches)
    print(
        f"{name} of {stations}: {', '.join(f'{cost:,.0f}' for cost in costs)}, "
        f"{max(costs) / min(costs) - 1:.1%} apart, in {seconds:.1f} s "
        f"and {max(found.megabytes for found in searches):.0f} MB "
        f"({max(found.shared_once for found in searches):.0f} MB with shared pages once, "
        f"{max(found.largest for found in searches):.0f} MB in one process)",
        flush=True,
    )
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", nargs="+", choices=LINES, default=["ring"])
    parser.add_argument("--stations", type=int, nargs="+", default=[20, 200])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--effort", type=float, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.lines:
            times = [measure(Path(folder), name, stations, arguments) for stations in arguments.stations]
            longer = arguments.stations[-1] / arguments.stations[0]
            print(f"{longer:g} times the stations take {times[-1] / times[0]:.1f} times the processor time")


if __name__ == "__main__":
    main()
