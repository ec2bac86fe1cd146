"""Tests the settings, limits, overload and shutdown of real servers."""

import json
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest
import requests

from palletloop import Client, Design, RequestRefused
from palletloop_service.web.settings import Settings, usable_cores
from tests import servers
from tests.lines import SCENARIO
from tests.servers import Service, is_alive, wait_until

TOKEN = "s3cret-token"
AUTHORISED = {"Authorization": f"Bearer {TOKEN}"}
LIMITS = {
    "max_designs": 3,
    "max_work_compiled": 100_000,
    "max_work_salabim": 20_000,
    "max_body_bytes": 20_000,
}
SLOW = SCENARIO | {"run": {"length": 40_000, "replications": 4}}


@pytest.fixture(scope="module")
def guarded():
    with Service(workers=2, token=TOKEN, prefix="/lines/a", **LIMITS) as service:
        yield service


metric = partial(servers.metric, headers=AUTHORISED)


def test_the_token_guards_all_but_health_and_the_docs(guarded):
    statuses = {
        path: requests.get(guarded.url + path).status_code
        for path in ("", "/health", "/docs", "/openapi.json", "/info", "/metrics")
    }
    assert list(statuses.values()) == [200, 200, 200, 200, 401, 401]
    with (
        Client(guarded.url, token="wrong") as client,
        pytest.raises(RequestRefused, match="PALLETLOOP_TOKEN"),
    ):
        client.cost(SCENARIO)
    root = guarded.url.removesuffix("/lines/a")
    assert [requests.get(root + path, headers=AUTHORISED).status_code for path in ("/health", "/info")] == [
        200,
        404,
    ]


def test_logs_are_json_with_the_request_id_and_no_token(guarded):
    assert (
        requests.get(f"{guarded.url}/info", headers=AUTHORISED | {"X-Request-ID": "abc-1"}).headers[
            "X-Request-ID"
        ]
        == "abc-1"
    )
    entries = [json.loads(line) for line in guarded.log().splitlines()]
    assert [(entry["path"], entry["status"]) for entry in entries if entry.get("request_id") == "abc-1"] == [
        ("/info", 200)
    ]
    assert TOKEN not in guarded.log()


def test_metrics_add_up_across_workers(guarded):
    def counts():
        return metric(guarded.url, "palletloop_requests_total", route="/cost", status="200"), metric(
            guarded.url, "palletloop_runs_total"
        )

    before, logged = counts(), len(guarded.log())
    body = SCENARIO | {"run": {"length": 3500, "replications": 2}}
    with ThreadPoolExecutor(4) as pool:
        list(
            pool.map(lambda _: requests.post(f"{guarded.url}/cost", json=body, headers=AUTHORISED), range(20))
        )
    assert len({json.loads(line)["pid"] for line in guarded.log()[logged:].splitlines()}) == 2
    assert {counts() for _ in range(4)} == {(before[0] + 20, before[1] + 40)}


def test_an_oversized_chunked_body_is_refused(guarded):
    chunks = iter([json.dumps(SCENARIO).encode(), *[b" " * 10_000] * 50])
    answer = requests.post(
        f"{guarded.url}/cost", chunks, headers=AUTHORISED | {"Content-Type": "application/json"}
    )
    assert answer.status_code == 413
    assert "at most 20,000 bytes" in answer.json()["detail"]


@pytest.mark.parametrize("run", [{"replications": 1}, {"replications": 13, "control_variate": True}])
def test_the_client_splits_a_job_to_fit_without_changing_it(guarded, client, run):
    designs = [Design([size, 2, 1], 7) for size in range(8)]
    with Client(guarded.url, token=TOKEN, concurrency=2) as limited:
        assert limited.cost_batch(SCENARIO, designs, **run) == client.cost_batch(SCENARIO, designs, **run)
        for engine in ("salabim", "compiled"):
            options = run | {"engine": engine, "length": 5000}
            assert limited.simulate(SCENARIO, **options) == client.simulate(SCENARIO, **options)


def test_the_token_is_not_written_to_results(tmp_path):
    with Service(token=TOKEN) as service, Client(service.url, token=TOKEN) as client:
        client.report(SCENARIO, tmp_path, engine="compiled")
    assert TOKEN not in (tmp_path / "result.json").read_text("utf-8") + (tmp_path / "report.html").read_text(
        "utf-8"
    )


@pytest.mark.parametrize("server", ["gunicorn", "waitress"])
@pytest.mark.slow
def test_a_busy_service_answers_health_sheds_load_and_finishes_its_work(server):
    with (
        Service(queue=0, server=server) as service,
        ThreadPoolExecutor() as pool,
        Client(service.url) as client,
    ):

        def keep_busy():
            running = pool.submit(requests.post, f"{service.url}/cost", json=SLOW)
            wait_until(lambda: metric(service.url, "palletloop_requests_admitted") == 1)
            return running

        running = keep_busy()
        refused = requests.post(f"{service.url}/cost", json=SCENARIO)
        assert (refused.status_code, refused.headers["Retry-After"]) == (503, "1")
        assert requests.get(f"{service.url}/health").ok
        assert not running.done()
        assert client.cost(SLOW, engine="compiled").cost.total == running.result().json()["cost"]["total"]
        running = keep_busy()
        service.process.send_signal(signal.SIGTERM)
        assert running.result().ok
        assert service.process.wait(30) == 0


def test_a_local_service_ends_with_its_client_even_when_that_is_killed():
    code = (
        "import palletloop; client = palletloop.Client(); print(client.info()['workers'], flush=True); "
        "input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as owner:
        assert int(owner.stdout.readline()) == usable_cores()
        wait_until(lambda: len(psutil.Process(owner.pid).children(recursive=True)) == 1 + usable_cores())
        family = psutil.Process(owner.pid).children(recursive=True)
        owner.kill()
    wait_until(lambda: not any(is_alive(member.pid) for member in family), 10)


def test_serve_listens_on_loopback_and_ends_on_sigterm():
    command = [sys.executable, "-m", "palletloop", "serve", "--port", "0", "--workers", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            url = next(event["url"] for event in map(json.loads, server.stdout) if "url" in event)
            assert url.startswith("http://127.0.0.1:")
            assert requests.get(f"{url}/info").json()["workers"] == 1
        finally:
            server.terminate()
    assert server.returncode == 0


def test_workers_follow_the_cpu_limit_of_a_container(tmp_path):
    unlimited = usable_cores(tmp_path)
    for text, cores in (("50000 100000", 1), ("max 100000", unlimited)):
        (tmp_path / "cpu.max").write_text(text)
        assert usable_cores(tmp_path) == cores


def test_a_wrong_setting_names_its_variable():
    with pytest.raises(ValueError, match="PALLETLOOP_WORKERS must be a whole number"):
        Settings.from_environment({"PALLETLOOP_WORKERS": "two"})
