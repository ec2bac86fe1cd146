"""Tests the cache of kernels, and ending a run early."""

import os
import resource
import shutil
import subprocess
import sys
import threading

import pytest
import requests

from palletloop_service.analysis.rates import measure
from palletloop_service.engines import cache
from palletloop_service.engines.cancellation import Cancelled, cancellable
from palletloop_service.model import times
from palletloop_service.model.line import Design, Line, Run
from palletloop_service.model.station import Station
from tests.lines import DESIGN, LINE
from tests.servers import Service

DEAL = """
import numpy as np
from palletloop_service.engines import cache, start
cache.Listener.compiled = lambda _, kernel, is_cached: print("cached" if is_cached else "not cached")
start.deal_from_python(np.array([1, 5]), 4, dealt := np.zeros(2, np.int64))
print(dealt)
"""


@pytest.mark.slow
def test_a_damaged_or_unwritable_cache_is_compiled_again(tmp_path):
    def deal(**options):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.check_output(
            [sys.executable, "-B", "-c", DEAL], env=environment, text=True, **options
        )

    assert (
        deal(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))) == "not cached\n[1 3]\n"
    )
    (folder,) = tmp_path.iterdir()
    assert list(folder.iterdir()) == []
    for path in cache.FOLDER.glob("deal-*"):
        (folder / path.name).write_bytes(b"")
    assert deal() == "cached\n[1 3]\n"
    assert deal() == "[1 3]\n"


@pytest.mark.slow
def test_of_two_processes_that_need_a_kernel_only_one_compiles_it(tmp_path):
    command, environment = [sys.executable, "-c", DEAL], os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    both = [subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) for _ in range(2)]
    assert sorted(process.communicate()[0] for process in both) == ["[1 3]\n", "cached\n[1 3]\n"]


def test_a_cached_kernel_with_one_wrong_byte_is_not_used(tmp_path):
    path = shutil.copy(next(cache.FOLDER.glob("deal-*")), tmp_path / "kernel")
    assert cache._read(path)
    content = bytearray(path.read_bytes())
    content[-50] ^= 1
    path.write_bytes(content)
    assert cache._read(path) is None


def test_a_clients_service_compiles_only_what_it_is_asked_for(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with Service() as service:
        body = {"line": LINE, "design": DESIGN, "run": {"length": 100, "warmup": 0}}
        assert requests.post(f"{service.url}/simulate", json=body).json()["production_rate"]["mean"] > 0
    compiled = {path.name.partition("-")[0] for path in tmp_path.glob("*/*")}
    assert "gap" in compiled
    assert not compiled & {"run_all", "count_rounds"}


@pytest.mark.parametrize(
    ("engine", "machines", "law", "design", "replications"),
    [
        ("salabim", 1, times.exponential, Design((1, 1), 3), 8),
        ("compiled", 1, times.exponential, Design((1, 1), 3), 8),
        ("compiled", 1, times.exponential, Design((1, 1), 4), 8),
        ("compiled", 2, times.exponential, Design((1, 1), 3), 8),
        ("compiled", 1, times.fixed, Design((3, 3), 4), 1),  # on the conservative kernel
    ],
)
def test_a_run_of_hours_ends_when_it_is_cancelled(engine, machines, law, design, replications):
    line = Line((Station("a", law(0.001), machines=machines),) * 2, move_time=0)
    with cancellable() as cancellation:
        threading.Timer(0.05, cancellation.cancel).start()
        with pytest.raises(Cancelled):
            measure(engine, line, [design], Run(4e9, 0, replications))
