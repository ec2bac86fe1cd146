"""A search loses nothing when a replica or the client is killed."""

import json
import os
import shutil
import signal
import subprocess
import sys

import pytest

from palletloop import Client, load_result
from tests.lines import SCENARIO
from tests.servers import Service, nginx, wait_until

SEARCHES = {
    "ga": {"population": 20, "generations": 40},
    "mga": {"population": 20, "generations": 40},
    "hybrid": {"effort": 0.02},
}
each_algorithm = pytest.mark.parametrize("algorithm", SEARCHES)


@pytest.fixture(scope="module")
def undisturbed(client):
    return {name: client.optimize(SCENARIO, algorithm=name, **options) for name, options in SEARCHES.items()}


@each_algorithm
@pytest.mark.skipif(not shutil.which("nginx"), reason="nginx is not installed")
@pytest.mark.slow
def test_killing_a_replica_behind_nginx(url, undisturbed, algorithm, tmp_path):
    with Service() as doomed, nginx(tmp_path, [url, doomed.url]) as front, Client(front) as client:

        def kill(progress):
            if progress.latest.generation == 3:
                assert "/cost/batch" in doomed.log()
                os.killpg(doomed.process.pid, signal.SIGKILL)

        best = client.optimize(SCENARIO, algorithm=algorithm, on_progress=kill, **SEARCHES[algorithm])
        assert doomed.process.wait(5) == -signal.SIGKILL
    assert best == undisturbed[algorithm]


# Saves after every batch, however slow the disk, and is killed at a set step, however fast the machine.
DOOMED = """
import json, math, os, signal, sys
import palletloop, palletloop.storage.checkpoint
palletloop.storage.checkpoint._SAVING_SHARE = math.inf
url, scenario, options, step = json.loads(sys.argv[1])
def die(progress):
    if progress.latest and progress.latest.generation >= step:
        os.kill(os.getpid(), signal.SIGKILL)
palletloop.Client(url).optimize(scenario, on_progress=die, **options)
"""


@each_algorithm
@pytest.mark.slow
def test_killing_the_client_twice_and_resuming(url, client, undisturbed, algorithm, tmp_path):
    options, saved = SEARCHES[algorithm] | {"algorithm": algorithm, "out": str(tmp_path), "resume": True}, [0]
    for step in (1, len(undisturbed[algorithm].history) // 2):
        killed = subprocess.run([sys.executable, "-c", DOOMED, json.dumps([url, SCENARIO, options, step])])
        assert killed.returncode == -signal.SIGKILL
        saved.append(len(json.loads((tmp_path / "checkpoint.json").read_bytes())["batches"]))
    assert saved[0] < saved[1] < saved[2]
    client.optimize(SCENARIO, **options)
    assert load_result(tmp_path).answer == undisturbed[algorithm]


def test_ctrl_c_prints_the_best_so_far(url, tmp_path):
    command = [
        sys.executable,
        "-m",
        "palletloop",
        "optimize",
        "thesis-4",
        "--out=.",
        f"--url={url}",
        "--effort=50",
        "--json",
    ]
    checkpoint = tmp_path / "checkpoint.json"

    def with_default_signals():  # a shell ignores SIGINT in its background jobs
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(
        command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=with_default_signals
    ) as search:
        wait_until(lambda: checkpoint.exists() and len(json.loads(checkpoint.read_bytes())["batches"]) > 2)
        search.send_signal(signal.SIGINT)
        out, err = search.communicate(timeout=60)
    assert (search.returncode, json.loads(out)["interrupted"]) == (0, True)
    assert b"--resume" in err
