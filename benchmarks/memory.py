"""A worker's memory: its peak on the largest requests accepted, and its drift over 2,000. Linux only."""

import re
import time
from pathlib import Path
from typing import Any

import psutil
import requests

from tests.lines import COSTS, SCENARIO, exponential
from tests.servers import Service

ERRATIC = {"cycle_time": exponential(5), "jam_probability": 1, "clear_time": exponential(1)}
WIDE = {"stations": [ERRATIC] * 200, "operators": 150}
CALM = {"stations": [ERRATIC | {"jam_probability": 0.01}] * 200}
NARROW = {"stations": [ERRATIC] * 2}
TESTER = {"cycle_time": 25, "machines": 5, "scrap_probability": 0.001, "rework_probability": 0.1}
PARALLEL = {"stations": [TESTER] * 200, "products": [{"name": str(name), "share": 1} for name in range(50)]}
LONG_BELTS = {"stations": [ERRATIC | {"jam_probability": 0.01}] * 15}
FED = {
    "stations": [
        {"name": "Marry", "worker": "Team", **ERRATIC},
        *({"cycle_time": 0.05, "feeds": "Marry", "worker": "Team"} for _ in range(14)),
    ],
    "teams": [{"name": "Team", "size": 200}],
    "move_time": 0,
}
BRIEF = {"length": 60, "warmup": 0, "control_variate": True}


def request(line: dict[str, Any], *, size: int, pallets: int, designs: int = 0, **run: Any) -> dict[str, Any]:
    """Return a body with buffers of one `size`: for one design, or for a batch of so many `designs`."""
    design = {"buffers": [size] * len(line["stations"]), "pallets": pallets}
    asked = {"designs": [design] * designs, "costs": COSTS} if designs else {"design": design}
    return {"line": line, "run": run, "engine": "compiled"} | asked


LARGEST = {
    "5,000 designs": (
        "/cost/batch",
        request(NARROW, size=9, pallets=9, designs=5000, replications=50, **BRIEF),
    ),
    "200 stations, 2,496 runs": (
        "/cost/batch",
        request(CALM, size=3, pallets=300, designs=312, replications=8, **BRIEF),
    ),
    "the longest history": (
        "/cost/batch",
        request(WIDE, size=160, pallets=16_000, designs=2, replications=8, length=20_000),
    ),
    "buffers of 1,000": (
        "/cost/batch",
        request(WIDE, size=1000, pallets=20_000, designs=1, replications=8, length=20_000),
    ),
    # Just past a power of two, a buffer takes the most memory for its size.
    "a million spaces": (
        "/cost/batch",
        request(LONG_BELTS, size=66_000, pallets=20_000, designs=2, replications=8, length=100_000),
    ),
    "a million spaces after feeders": (
        "/cost/batch",
        request(FED, size=66_000, pallets=100, designs=2, replications=2, length=4000),
    ),
    "one buffer of 100,000 in 200": (
        "/cost/batch",
        request(WIDE, size=3, pallets=20_000, designs=1, replications=1)
        | {"designs": [{"buffers": [100_000, *[3] * 199], "pallets": 20_000}]},
    ),
    "salabim, a million spaces": (
        "/simulate",
        request(LONG_BELTS, size=66_000, pallets=20_000, replications=1) | {"engine": "salabim"},
    ),
    "2,500 records": ("/records", request(CALM, size=3, pallets=300, replications=2500, **BRIEF)),
    "1,000 machines, 2,240 runs": (
        "/cost/batch",
        request(PARALLEL, size=1000, pallets=100, designs=280, replications=8, **BRIEF),
    ),
    "1,000 machines, 2,300 records": (
        "/records",
        request(PARALLEL, size=3, pallets=100, replications=2300, **BRIEF),
    ),
    "the longest trace": (
        "/simulate",
        request(NARROW, size=9, pallets=9, length=1e5) | {"trace": {"length": 20_000}},
    ),
    "the largest diagnosis": (
        "/diagnose",
        request(NARROW, size=9, pallets=9, replications=100) | {"batches": 2000, "batch_length": 50},
    ),
    "salabim, 200 stations": (
        "/simulate",
        request(CALM, size=1000, pallets=20_000, replications=1) | {"engine": "salabim"},
    ),
    "4 MB of empty lists": ("/simulate", {"line": [[]] * 1_040_000}),
}


def megabytes(service: Service, field: str) -> float:
    """Return a field of the only worker's /proc status, such as VmRSS."""
    (worker,) = psutil.Process(service.process.pid).children()
    found = re.search(rf"{field}:\s*(\d+)", Path(f"/proc/{worker.pid}/status").read_text())
    return int(found[1]) / 1024 if found else float("nan")


def print_peaks() -> None:
    with Service(log_level="error") as service:
        for name, (path, body) in LARGEST.items():
            started = time.perf_counter()
            answer = requests.post(service.url + path, json=body)
            took = time.perf_counter() - started
            print(
                f"{name:30} HTTP {answer.status_code} in {took:4.1f} s, peak so far "
                f"{megabytes(service, 'VmHWM'):.0f} MB",
                flush=True,
            )


def print_drift(engine: str) -> None:
    with Service(log_level="error") as service:
        sizes = []
        for seed in range(2200):
            run = {"length": 600, "warmup": 0, "replications": 2, "seed": seed}
            path, body = "/cost", SCENARIO | {"engine": engine, "run": run}
            if seed % 2 == 0:
                path = "/simulate"
                del body["costs"]
            requests.post(service.url + path, json=body).raise_for_status()
            if seed >= 200 and seed % 100 == 99:
                sizes.append(megabytes(service, "VmRSS"))
    print(
        f"{engine}: {min(sizes):.1f} to {max(sizes):.1f} MB over 2,000 requests, "
        f"{max(sizes) / min(sizes) - 1:+.1%}",
        flush=True,
    )


if __name__ == "__main__":
    print_peaks()
    print_drift("compiled")
    print_drift("salabim")
