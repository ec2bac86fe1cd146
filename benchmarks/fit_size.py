"""The processor time and memory that `palletloop fit` takes for a million rows, and to refuse more."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import psutil

from palletloop.inputs.logs.table import MOST_ROWS
from tests.servers import Service

STATIONS = 20
LINE = {
    "line": {"stations": [{"name": f"Cell {place}", "cycle_time": 5} for place in range(STATIONS)]},
    "design": {"buffers": 3, "pallets": 40},
}


def write_log(path: Path, rows: int) -> None:
    """Write the hard case, in which nearly every start, end and duration is a different text."""
    chance, part = np.random.default_rng(1), 10_000
    with path.open("w", newline="\r\n") as file:
        file.write("Event,Station,Start,End,Duration (s),Reason,Planned,Operator\n")
        for first in range(0, rows, part):
            starts = np.datetime64("2020-01-01", "ms") + chance.integers(0, 10**11, part)
            lengths = chance.exponential(np.where(chance.random(part) < 0.02, 9e5, 3e4)).astype(int)
            columns = starts.astype(str), (starts + lengths).astype(str), lengths / 1000
            for row, (start, end, length) in enumerate(zip(*columns, strict=True), first):
                file.write(
                    f"{row},Cell {row % STATIONS},{start},{end},{length},Fault {row % 37},no,Somebody\n"
                )


def measure(service: Service, folder: Path, rows: int) -> None:
    write_log(log := folder / "log.csv", rows)
    (folder / "line.json").write_text(json.dumps(LINE))
    workers = psutil.Process(service.process.pid).children(recursive=True)
    before = sum(sum(worker.cpu_times()[:2]) for worker in workers)
    options = ["--line", "line.json", "--made", "1e7", "--out", "fitted.yaml", "--url", service.url]
    command = [sys.executable, "-m", "palletloop", "fit", "log.csv", "--overwrite", *options]
    client = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(client.pid, 0)
    served = sum(sum(worker.cpu_times()[:2]) for worker in workers) - before
    print(
        f"{rows:,} rows, {log.stat().st_size / 2**20:.0f} MB: {'refused' if status else 'fitted'}; client "
        f"{usage.ru_utime + usage.ru_stime:.1f} s and {usage.ru_maxrss / 1024:.0f} MB, service {served:.1f} s"
    )


if __name__ == "__main__":
    with Service(log_level="error") as running, tempfile.TemporaryDirectory() as scratch:
        for count in (10_000, 1_000_000, MOST_ROWS + 10_000):
            measure(running, Path(scratch), count)
