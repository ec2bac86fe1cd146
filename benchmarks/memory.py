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
NARROW = {"stations": [ERRATIC] * 2}
BRIEF = {"length": 60, "warmup": 0, "control_variate": True}
LARGEST: dict[str, tuple[str, dict[str, Any]]] = {
    "5,000 designs": (
        "/cost/batch",
        {
            "line": NARROW,
            "designs": [{"buffers": [9, 9], "pallets": 9}] * 5000,
            "run": BRIEF | {"replications": 50},
        },
    ),
    "200 stations, 2,500 runs": (
        "/cost/batch",
        {
            "line": WIDE,
            "designs": [{"buffers": [3] * 200, "pallets": 300}] * 312,
            "run": BRIEF | {"replications": 8},
        },
    ),
    "buffers of 1,000": (
        "/cost/batch",
        {
            "line": WIDE,
            "designs": [{"buffers": [1000] * 200, "pallets": pallets} for pallets in (500, 20_000)],
            "run": {"length": 1e5, "replications": 8},
        },
    ),
    "2,500 records": (
        "/records",
        {
            "line": WIDE,
            "design": {"buffers": [3] * 200, "pallets": 300},
            "run": BRIEF | {"replications": 2500},
        },
    ),
    "longest trace": (
        "/simulate",
        {
            "line": NARROW,
            "design": {"buffers": [9, 9], "pallets": 9},
            "run": {"length": 1e5},
            "trace": {"length": 20_000},
        },
    ),
    "largest diagnosis": (
        "/diagnose",
        {
            "line": NARROW,
            "design": {"buffers": [9, 9], "pallets": 9},
            "run": {"replications": 100},
            "batches": 2000,
            "batch_length": 50,
            "grow": False,
        },
    ),
    "4 MB of empty lists": ("/simulate", {"line": [[]] * 1_040_000}),
    "salabim, 200 stations": (
        "/simulate",
        {
            "line": WIDE,
            "design": {"buffers": [1000] * 200, "pallets": 2000},
            "run": {"length": 20_000, "replications": 1},
            "engine": "salabim",
        },
    ),
}


def megabytes(service: Service, field: str) -> float:
    (worker,) = psutil.Process(service.process.pid).children()
    found = re.search(rf"{field}:\s*(\d+)", Path(f"/proc/{worker.pid}/status").read_text())
    return int(found[1]) / 1024 if found else float("nan")


def peaks() -> None:
    with Service(log_level="error") as service:
        for name, (path, body) in LARGEST.items():
            started = time.perf_counter()
            answer = requests.post(
                service.url + path,
                json={"engine": "compiled"} | body | ({"costs": COSTS} if "cost" in path else {}),
            )
            took = time.perf_counter() - started
            print(
                f"{name:26} HTTP {answer.status_code} in {took:4.1f} s, peak so far "
                f"{megabytes(service, 'VmHWM'):.0f} MB",
                flush=True,
            )


def drift(engine: str) -> None:
    with Service(log_level="error") as service:
        sizes = []
        for seed in range(2200):
            body = SCENARIO | {
                "engine": engine,
                "run": {"length": 600, "warmup": 0, "replications": 2, "seed": seed},
            }
            path, body = (
                ("/cost", body)
                if seed % 2
                else ("/simulate", {key: body[key] for key in body.keys() - {"costs"}})
            )
            requests.post(service.url + path, json=body).raise_for_status()
            if seed >= 200 and seed % 100 == 99:
                sizes.append(megabytes(service, "VmRSS"))
    print(
        f"{engine}: {min(sizes):.1f} to {max(sizes):.1f} MB over 2,000 requests, "
        f"{max(sizes) / min(sizes) - 1:+.1%}",
        flush=True,
    )


if __name__ == "__main__":
    peaks()
    drift("compiled")
    drift("salabim")
