"""A client in a program that has threads, forks and process pools."""

import copy
import multiprocessing
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

import numpy as np
import psutil
import pytest
import requests

from palletloop import Client, ScenarioError
from palletloop.remote import local
from tests.lines import SCENARIO
from tests.servers import Service, nginx, wait_until

pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork.*:DeprecationWarning")
FORK = multiprocessing.get_context("fork")
RING = {"line": {"stations": [{"cycle_time": 5}] * 2}, "design": {"buffers": 20}}  # a lap takes 52 s
RING["run"] = {"length": 13_000, "warmup": 3000}  # the tests shorten a suited run, but not in a spawned child
PALLETS = [1, 2, 3, 4, 5, 6] * 3
RATES = pytest.approx([pallets / 52 for pallets in PALLETS], rel=0.01)
inherited = {}


def rate(client, pallets):
    client = client or inherited["client"]
    return client.simulate(RING, pallets=pallets, engine="compiled").production_rate.mean


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.fixture(scope="module")
def waitress():
    with Service(server="waitress", workers=2) as service:
        yield service.url


@pytest.fixture(scope="module")
def spawned():
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        yield pool


@pytest.fixture(params=["gunicorn", "waitress", "nginx"])
def address(request, url, tmp_path):
    if request.param != "nginx":
        yield url if request.param == "gunicorn" else request.getfixturevalue("waitress")
    elif not shutil.which("nginx"):
        pytest.skip("nginx is not installed")
    else:
        with nginx(tmp_path, [url]) as front:
            yield front


@pytest.mark.slow
def test_pools_get_the_right_answers(address, spawned, monkeypatch):
    with Client(address, retries=0, timeout=60) as client:  # no retry may hide a swap
        client.info()  # leaves a socket open
        monkeypatch.setitem(inherited, "client", client)
        with FORK.Pool(3) as forked, ThreadPoolExecutor(3) as threads:
            by_fork = forked.map_async(partial(rate, None), PALLETS, chunksize=1)
            by_spawn = spawned.map_async(partial(rate, client), PALLETS, chunksize=1)
            assert list(threads.map(partial(rate, client), PALLETS)) == RATES
            assert by_fork.get(60) == by_spawn.get(60) == RATES
    echo = requests.get(f"{address}/info", headers={"X-Request-ID": "palletloop-0123"})
    assert echo.headers["X-Request-ID"] == "palletloop-0123"


def test_a_fork_while_another_thread_holds_every_lock(waitress):
    holding, forked = threading.Event(), threading.Event()
    with Client(waitress) as client:
        client.info()
        transport = client.dispatcher.transport
        (pool,) = transport._adapter._pools

        def hold():
            with client._lock, transport._lock, pool.pool.mutex:
                holding.set()
                forked.wait()

        threading.Thread(target=hold).start()
        holding.wait()
        child = FORK.Process(target=lambda: (client.info(), client.close(), pool.close()), daemon=True)
        child.start()
        forked.set()
        child.join(30)
        assert child.exitcode == 0


def test_forks_while_other_threads_are_in_requests(waitress):
    def check():
        assert rate(client, 4) == pytest.approx(4 / 52, rel=0.01)

    with Client(waitress, retries=0, timeout=60) as client, ThreadPoolExecutor(3) as threads:
        check()
        rates = threads.map(partial(rate, client), PALLETS)
        children = [FORK.Process(target=check, daemon=True) for _ in range(6)]
        for child in children:
            child.start()
        assert list(rates) == RATES
        assert [child.join(30) or child.exitcode for child in children] == [0] * 6


def test_a_copy_has_the_settings_and_a_repr_has_no_secret(url):
    with Client(
        url.replace("//", "//me:hush@"), token="hush", concurrency=3, on_status=lambda _: None
    ) as client:
        client.info()
        for twin in (pickle.loads(pickle.dumps(client)), copy.deepcopy(client), copy.copy(client)):
            with twin:
                assert (twin.info(), twin.dispatcher.concurrency) == (client.info(), 3)
                assert repr(twin) == f"Client('{url}')"


@pytest.mark.parametrize(
    "address", ["me:hush@host", "http://me:a/hush@host", "http://me:1#hush@host", "//:hush@["]
)
def test_a_malformed_address_does_not_show_its_password(address):
    client = Client(address)
    with pytest.raises(ScenarioError, match="is not an address") as refusal:
        client.info()
    assert "hush" not in repr(client) + str(refusal.value)


def test_a_local_service_is_shared_and_ended_only_by_its_owner(spawned):
    with Client(workers=np.int64(1)) as client:
        address, service = client.url, psutil.Process(client._service.process.pid)

        def use_and_close():
            assert client.url == address
            client.info()
            client.close()

        child = FORK.Process(target=use_and_close)
        child.start()
        child.join(30)
        assert child.exitcode == 0
        assert spawned.apply(getattr, [client, "url"]) == address
        stored = pickle.dumps(client)
        assert client.info()["workers"] == 1
        with FORK.Pool(1) as idle:
            client.close()
            assert not is_alive(service)
            assert idle.apply(abs, [-1]) == 1
    assert not pickle.loads(stored)._listening.is_there()  # so it would start its own


def test_a_stuck_local_service_is_killed(monkeypatch):
    stuck = """import time; print('{"event": "ready", "url": "http://127.0.0.1:1", "workers": 1}', flush=True)
time.sleep(600)"""
    monkeypatch.setattr(local, "service_command", lambda *_: [sys.executable, "-c", stuck])
    monkeypatch.setattr(local, "_GRACE", 0.05)
    service = local.start(1)
    service.await_ready(print)
    service.close()
    assert service.process.returncode == -signal.SIGKILL


FAMILY = """
import os, sys, palletloop
client = palletloop.Client(workers=1)
client.info()
if not os.fork():
    sys.exit()  # runs every finaliser
os.wait()
client.info()
if not os.fork():
    sys.stdin.read()
    sys.exit()
print(client._service.process.pid, flush=True)
os.wait()
"""


def test_a_killed_parent_ends_its_service_though_a_forked_child_lives():
    command = [sys.executable, "-W", "error::ResourceWarning", "-c", FAMILY]
    with subprocess.Popen(command, **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)) as parent:
        service = psutil.Process(int(parent.stdout.readline()))
        (child,) = set(psutil.Process(parent.pid).children()) - {service}
        assert f"--parent={parent.pid}" in service.cmdline()
        family = [service, *service.children()]
        os.kill(parent.pid, signal.SIGKILL)
        wait_until(lambda: not any(map(is_alive, family)), 10)
        assert is_alive(child)
        assert parent.communicate()[1] == b""


def test_numpy_numbers_work_as_settings_and_in_bodies(url, client):
    settings = {"timeout": np.float32(60), "retries": np.int8(1), "concurrency": np.int64(2)}
    with Client(url, batch_size=np.uint16(1), **settings) as other:
        for given, plain in ((np.int64(100), 100), (np.float32(0.5), 0.5), (np.True_, True)):
            traced = partial(Client.simulate, scenario=SCENARIO, engine="compiled")
            assert traced(other, trace=given) == traced(client, trace=plain)
        designs = [{"buffers": np.array([2, 3, 2]), "pallets": np.int32(pallets)} for pallets in (5, 6, 7)]
        assert other.cost_batch(SCENARIO, designs) == client.cost_batch(SCENARIO, designs)
        with pytest.raises(ScenarioError, match="cannot be sent to the service"):
            other.simulate(SCENARIO, trace=object())


@pytest.mark.parametrize(
    "setting", [{"workers": 1.5}, {"concurrency": 0}, {"timeout": "5"}, {"retries": None}]
)
def test_a_wrong_setting_is_named(setting):
    with pytest.raises(ScenarioError, match=f"^`{next(iter(setting))}` must be"):
        Client(**setting)
