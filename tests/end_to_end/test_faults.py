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
    "ga": {"population": 20, "generations": 40, "length": 300_000},
    "mga": {"population": 20, "generations": 40, "length": 300_000},
    "hybrid": {"effort": 0.02},
}
each_algorithm = pytest.mark.parametrize("algorithm", SEARCHES)


@pytest.fixture(scope="module")
def undisturbed(client):
    return {name: client.optimize(SCENARIO, algorithm=name, **options) for name, options in SEARCHES.items()}


@each_algorithm
@pytest.mark.skipif(not shutil.which("nginx"), reason="nginx is not installed")
def test_killing_a_replica_behind_nginx(url, undisturbed, algorithm, tmp_path):
    with Service() as doomed, nginx(tmp_path, [url, doomed.url]) as front, Client(front) as client:

        def kill(progress):
            if progress.latest.generation == 3:
                assert "/cost/batch" in doomed.log()
                os.killpg(doomed.process.pid, signal.SIGKILL)

        best = client.optimize(SCENARIO, algorithm=algorithm, on_progress=kill, **SEARCHES[algorithm])
        assert doomed.process.wait(5) == -signal.SIGKILL
    assert best == undisturbed[algorithm]


@each_algorithm
def test_killing_the_client_twice_and_resuming(url, client, undisturbed, algorithm, tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(SCENARIO))
    options = [f"--{name}={value}" for name, value in SEARCHES[algorithm].items()]
    command = [
        sys.executable,
        "-m",
        "palletloop",
        "optimize",
        "line.json",
        "--out=.",
        "--resume",
        f"--url={url}",
        f"--algorithm={algorithm}",
        *options,
    ]

    def saved():
        return (
            len(json.loads(path.read_bytes())["batches"])
            if (path := tmp_path / "checkpoint.json").exists()
            else 0
        )

    for _ in range(2):
        before = saved()
        with subprocess.Popen(command, cwd=tmp_path) as search:
            wait_until(lambda: saved() > before)  # noqa: B023
            search.kill()
        assert not (tmp_path / "result.json").exists()
    client.optimize(
        tmp_path / "line.json", algorithm=algorithm, out=tmp_path, resume=True, **SEARCHES[algorithm]
    )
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
