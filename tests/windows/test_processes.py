"""Windows has no fork and no process groups to kill, so the service runs and ends in other ways there."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import psutil
import pytest
import requests

from palletloop_service.web.settings import usable_cores
from tests.lines import SCENARIO
from tests.servers import Service, metric, wait_until


def descendants(process):
    return psutil.Process(process.pid).children(recursive=True)


@contextmanager
def killed_afterwards(*arguments):
    """Yield a running command. Then kill it, and check that nothing it started lives on."""
    command = [sys.executable, "-m", "palletloop", *arguments]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, **pipes) as process:
        try:
            yield process
            started = descendants(process)
        finally:
            process.kill()
        _, alive = psutil.wait_procs(started, timeout=120)
        for survivor in alive:
            with suppress(psutil.NoSuchProcess):
                survivor.kill()
    assert started
    assert alive == []


@pytest.mark.skipif(usable_cores() < 2, reason="with one core the service compiles by itself")
def test_a_killed_client_leaves_no_service_and_no_compiler(monkeypatch, tmp_path):
    def is_compiling():
        assert client.poll() is None, client.stderr.read()
        # By then every process is under way. Wine strands one whose parent is killed while starting it.
        return any(tmp_path.glob("*/lock-run_all-*"))

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with killed_afterwards("optimize", "thesis-2", "--workers=2") as client:
        wait_until(is_compiling, 300)
    assert list(tmp_path.glob("*/run_all-*")) == []  # the compiler did not go on to its end


def test_a_killed_serve_command_leaves_no_service():
    with killed_afterwards("serve", "--port=0", "--workers=1") as command:
        url = next(event["url"] for event in map(json.loads, command.stdout) if event["event"] == "ready")
        assert requests.get(f"{url}/health", timeout=60).ok


def test_a_second_worker_answers_while_the_first_is_busy_and_ends_with_the_service():
    with ThreadPoolExecutor() as pool, Service(workers=2, log_level="error") as service:

        def simulate(length):
            run = {"length": length, "warmup": 0, "replications": 1}
            body = SCENARIO | {"run": run, "engine": "salabim"}
            return requests.post(f"{service.url}/cost", json=body, timeout=300).json()["production_rate"]

        from_the_first = simulate(length=1000)
        occupation = pool.submit(simulate, length=1e7)
        wait_until(lambda: metric(service.url, "palletloop_runs_total") == 2)
        assert simulate(length=1000) == from_the_first
        assert not occupation.done()
        started = descendants(service.process)
    assert started
    assert psutil.wait_procs(started, timeout=60)[1] == []
