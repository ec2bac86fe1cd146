"""A worker's memory follows what it uses."""

import subprocess
import sys

import numpy as np
import pytest

from palletloop_service import engines
from palletloop_service.model import times
from palletloop_service.model.line import Design, Line, Run
from palletloop_service.model.station import Station

THREADS = """
from palletloop_service.allocation import spare_memory
spare_memory()
import threading, numpy as np, psutil

def use_arrays():
    for _ in range(3):
        np.ones(2**21)
    sparse.append(np.empty(2**22))
    sparse[-1][:: 2**18] = 1
    has_used.release()
    threading.Event().wait()

sparse, has_used, before = [], threading.Semaphore(0), psutil.Process().memory_info().rss
for _ in range(8):
    threading.Thread(target=use_arrays, daemon=True).start()
    has_used.acquire()
print((psutil.Process().memory_info().rss - before) >> 20)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it is about glibc")
def test_threads_keep_neither_freed_arrays_nor_pages_that_they_never_wrote():
    assert int(subprocess.check_output([sys.executable, "-c", THREADS])) < 32  # MB: two of the arrays


@pytest.mark.parametrize("machines", [1, 2])
def test_replications_count_the_same_a_few_at_a_time(monkeypatch, machines):
    stops = {"jam_probability": 0.1, "clear_time": times.exponential(5), "uncertainty": (0.3, 0.3)}
    line = Line((Station("a", times.exponential(2), machines=machines, **stops),) * 3)
    run = Run(length=300, warmup=50, replications=19, first_replication=5, control_variate=True)
    arguments = "compiled", line, [Design((1, 2, 1), 4), Design((2, 2, 2), 5)], run
    ((_, at_once),) = engines.counts_in_parts(*arguments)
    monkeypatch.setattr(engines, "_STATION_VECTORS", 1)
    ((_, in_steps),) = engines.counts_in_parts(*arguments)
    assert np.array_equal(in_steps, at_once)
