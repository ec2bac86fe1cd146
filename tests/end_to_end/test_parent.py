"""A child service ends with its parent, even while somebody else holds its standard input open."""

import subprocess
import sys

import pytest

from tests.servers import is_alive, wait_until

SERVICE = [sys.executable, "-m", "palletloop_service", "--child", "--host", "127.0.0.1", "--port", "0"]


def test_the_parent_may_be_another_process_than_the_launcher():
    with (
        subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as client,
        subprocess.Popen([*SERVICE, "--parent", str(client.pid)], stdin=subprocess.PIPE) as service,
    ):
        with pytest.raises(subprocess.TimeoutExpired):
            service.wait(0.5)
        client.kill()
        client.wait()
        assert service.wait(10) == 0


def test_a_killed_parent_ends_it_though_the_pipe_stays_open():
    code = (
        f"import os, subprocess, time; command = {SERVICE} + ['--parent', str(os.getpid())]; "
        "print(subprocess.Popen(command).pid, flush=True); time.sleep(60)"
    )
    with subprocess.Popen(
        [sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as client:
        service = int(client.stdout.readline())
        assert is_alive(service)
        client.kill()
        client.wait()
        wait_until(lambda: not is_alive(service), 10)
