"""Workers take turns to compile, by a lock that does not outlive them."""

import os
import signal
import subprocess
import sys
import threading
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest
from numba.core.registry import cpu_target

from palletloop_service.engines import cache
from palletloop_service.engines.start import deal

AS_ON_MACOS = """
import multiprocessing
from palletloop_service import __main__
multiprocessing.set_start_method("spawn")
__main__.main()
"""


@pytest.mark.slow
@pytest.mark.skipif(not Path("/dev/shm").is_dir(), reason="named semaphores cannot be listed here")
def test_a_service_holds_no_named_semaphore_where_python_does_not_fork():
    command = [sys.executable, "-c", AS_ON_MACOS, "--child", "--port=0", "--workers=2"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, start_new_session=True, **pipes) as service:
        assert b"ready" in service.stdout.readline()
        mapped = [region.path for region in psutil.Process(service.pid).memory_maps()]
        os.killpg(service.pid, signal.SIGKILL)
    assert [path for path in mapped if path.startswith("/dev/shm/sem.")] == []


def turn_to_compile():
    return cache.KernelCache(deal).turn_to_compile((), cpu_target.target_context.codegen())


def test_the_turn_to_compile_passes_on_when_its_holder_is_killed(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "FOLDER", tmp_path)
    with turn_to_compile():
        (lock,) = tmp_path.iterdir()
    code = "import fcntl, sys; fcntl.flock(file := open(sys.argv[1], 'w'), fcntl.LOCK_EX); input('held\\n')"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    has_turn = threading.Event()

    def compile_in_turn():
        with turn_to_compile():
            has_turn.set()

    with subprocess.Popen([sys.executable, "-c", code, lock], **pipes) as holder:
        holder.stdout.readline()
        waiter = threading.Thread(target=compile_in_turn, daemon=True)
        waiter.start()
        assert not has_turn.wait(0.2)
        holder.kill()
        assert has_turn.wait(30)
        waiter.join()


def test_a_turn_that_never_ends_is_not_awaited_for_ever(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "FOLDER", tmp_path)
    monkeypatch.setattr(cache, "_LONGEST_WAIT", 0.05)
    with turn_to_compile(), turn_to_compile():
        assert cache.is_writable()
    assert list(tmp_path.iterdir()) == []


def test_different_work_is_claimed_side_by_side(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "FOLDER", tmp_path)
    with ExitStack() as held:
        assert [cache.claim(work, held) for work in ("one", "other", "one")] == [True, True, False]
