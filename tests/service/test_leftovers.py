"""Workers take turns to compile, by a lock that does not outlive them."""

import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import psutil
import pytest

from palletloop_service.engines import cache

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


def test_the_turn_to_compile_passes_on_when_its_holder_is_killed(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "FOLDER", tmp_path)
    code = "import fcntl, os; fcntl.flock(os.open('.', os.O_RDONLY), fcntl.LOCK_EX); input('held\\n')"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    has_turn = threading.Event()

    def compile_in_turn():
        with cache.turn_to_compile():
            has_turn.set()

    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path, **pipes) as holder:
        holder.stdout.readline()
        threading.Thread(target=compile_in_turn, daemon=True).start()
        assert not has_turn.wait(0.2)
        holder.kill()
        assert has_turn.wait(30)


def test_a_turn_that_never_ends_is_not_awaited_for_ever(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "FOLDER", tmp_path)
    monkeypatch.setattr(cache, "_LONGEST_WAIT", 0.05)
    with cache.turn_to_compile(), cache.turn_to_compile():
        assert cache.is_writable()
    assert list(tmp_path.iterdir()) == []
