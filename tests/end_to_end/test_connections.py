"""Real servers, and clients that hang up, half-close, dawdle or garble."""

import json
import os
import shutil
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from http.client import HTTPResponse
from urllib.parse import urlsplit

import psutil
import pytest
import requests

from tests.lines import SCENARIO
from tests.servers import Service, free_port, is_alive, metric, nginx, wait_until

QUICK = SCENARIO | {"run": {"length": 3500, "replications": 2}}
# Each takes tens of seconds, so a test that waits a few for its end has seen it dropped.
LONG = {
    "salabim": SCENARIO | {"run": {"length": 1e7, "replications": 1}},
    "compiled": SCENARIO | {"engine": "compiled", "run": {"length": 2e9, "replications": 4}},
}
FEW_SECONDS = 5
SERVERS = ["gunicorn", "waitress"]
needs_nginx = pytest.mark.skipif(not shutil.which("nginx"), reason="nginx is not installed")


@pytest.fixture(scope="module")
def temporary(tmp_path_factory):
    return tmp_path_factory.mktemp("temporary")


@pytest.fixture(scope="module")
def services(temporary):
    with ExitStack() as running, pytest.MonkeyPatch.context() as patch:
        patch.setenv("TMPDIR", str(temporary))
        started = {name: running.enter_context(Service(server=name)) for name in SERVERS}
        patch.undo()
        for running_service in started.values():
            for engine in LONG:  # compiles
                assert requests.post(f"{running_service.url}/cost", json=QUICK | {"engine": engine}).ok
        yield started


@pytest.fixture(params=SERVERS)
def service(request, services):
    return services[request.param]


def connect(url, sent=b""):
    channel = socket.create_connection(("127.0.0.1", urlsplit(url).port), timeout=30)
    channel.sendall(sent)
    return channel


def post(body, version="1.1"):
    text = json.dumps(body)
    headers = f"Host: here\r\nContent-Type: application/json\r\nContent-Length: {len(text)}"
    return f"POST /cost HTTP/{version}\r\n{headers}\r\n\r\n{text}".encode()


def answer_on(channel):
    with HTTPResponse(channel) as answer:
        answer.begin()
        return answer.status, answer.getheader("Content-Type"), json.loads(answer.read())


def assert_problem(channel, *statuses):
    status, kind, document = answer_on(channel)
    assert status in statuses
    assert (kind, document["status"]) == ("application/problem+json", status)
    assert document["title"]
    assert document["detail"]


def wait_for_admitted(service, count, seconds=60):
    wait_until(lambda: metric(service.url, "palletloop_requests_admitted") == count, seconds)


def dropped(service):
    return metric(service.url, "palletloop_requests_total", status="499")


def assert_drops_what_is_abandoned(service, url, computing, queued):
    counted, logged = dropped(service), service.log().count('"status": 499')
    with connect(url, computing):
        wait_for_admitted(service, 1)
        with connect(url, queued):
            wait_for_admitted(service, 2)
        wait_for_admitted(service, 1, FEW_SECONDS)
    wait_for_admitted(service, 0, FEW_SECONDS)
    wait_until(lambda: dropped(service) == counted + 2, FEW_SECONDS)
    wait_until(lambda: service.log().count('"status": 499') == logged + 2, FEW_SECONDS)


def test_abandoned_work_is_dropped(service):
    assert_drops_what_is_abandoned(service, service.url, post(LONG["salabim"]), post(QUICK, "1.0"))


@needs_nginx
def test_abandoned_work_is_dropped_behind_nginx(service, tmp_path):
    with nginx(tmp_path, [service.url]) as front:
        assert_drops_what_is_abandoned(service, front, post(LONG["compiled"]), post(QUICK))


def test_a_client_that_only_half_closes_gets_its_answer(service):
    with connect(service.url, post(LONG["compiled"])) as ahead:
        wait_for_admitted(service, 1)
        with connect(service.url, post(QUICK)) as patient:
            patient.shutdown(socket.SHUT_WR)
            assert patient.recv(12, socket.MSG_PEEK) == b"HTTP/1.1 100"
            ahead.close()
            assert answer_on(patient)[2] == requests.post(f"{service.url}/cost", json=QUICK).json()


def test_hundreds_of_half_sent_requests_keep_nobody_out(service):
    halves = [b"", post(QUICK)[:30], post(QUICK)[:-30]]
    with ExitStack() as held:
        channels = [held.enter_context(connect(service.url, halves[place % 3])) for place in range(450)]
        assert requests.get(f"{service.url}/health", timeout=FEW_SECONDS).ok
        assert requests.post(f"{service.url}/cost", json=QUICK, timeout=FEW_SECONDS).ok
        assert_problem(channels[0], 503)
        channels[-1].sendall(post(QUICK)[-30:])
        assert answer_on(channels[-1])[0] == 200


GARBLED = [b"hello\r\n\r\n", b"POST /cost HTTP/1.1\r\nHost: here\r\nContent-Length: many\r\n\r\n"]


def test_the_servers_own_refusals_are_problems_and_hold_nobody_up(service):
    with ExitStack() as held:
        for channel in [held.enter_context(connect(service.url, sent)) for sent in GARBLED * 15]:
            channel.settimeout(1.5)  # gunicorn would stop accepting for two seconds over each
            assert_problem(channel, 400)


@needs_nginx
def test_the_errors_of_nginx_are_problems(tmp_path):
    refusals = [
        (post(QUICK), 502),
        (b"POST /cost HTTP/1.1\r\nHost: here\r\nContent-Length: 9000000\r\n\r\n", 413),
        (b"GET /" + b"a" * 9000 + b" HTTP/1.1\r\n\r\n", 414),
        (b"GET / HTTP/1.1\r\nCookie: " + b"a" * 9000 + b"\r\n\r\n", 400),
        (b"TRACE / HTTP/1.1\r\nHost: here\r\n\r\n", 405),
        (b"GET /.problem HTTP/1.1\r\nHost: here\r\n\r\n", 404),
        *((sent, 400) for sent in GARBLED),
    ]
    with socket.socket() as closed_port:
        closed_port.bind(("127.0.0.1", 0))
        with nginx(tmp_path, [f"127.0.0.1:{closed_port.getsockname()[1]}"]) as front:
            for sent, status in refusals:
                with connect(front, sent) as channel:
                    assert_problem(channel, status)


@needs_nginx
def test_a_time_out_in_nginx_is_not_run_again_and_leaves_the_replicas_in_use(services, tmp_path):
    replicas = list(services.values())

    def total(name, **labels):
        return sum(metric(replica.url, name, **labels) for replica in replicas)

    runs = total("palletloop_runs_total")
    with nginx(tmp_path, [replica.url for replica in replicas], sooner=600) as front:
        with connect(front, post(LONG["compiled"])) as one, connect(front, post(LONG["compiled"])) as other:
            assert_problem(one, 504)
            assert_problem(other, 504)
        assert requests.get(f"{front}/health").ok
        wait_until(lambda: total("palletloop_requests_admitted") == 0, FEW_SECONDS)
    assert total("palletloop_runs_total") == runs + 2 * LONG["compiled"]["run"]["replications"]


def test_a_removed_temporary_folder_fails_no_request_and_loses_no_count(service, temporary):
    names = ("palletloop_requests_total", "palletloop_request_seconds_count")
    before = [metric(service.url, name, route="/cost") for name in names]
    shutil.rmtree(temporary, ignore_errors=True)
    padded = json.dumps(QUICK) + " " * 2**20
    assert requests.post(f"{service.url}/cost", padded, headers={"Content-Type": "application/json"}).ok
    assert [metric(service.url, name, route="/cost") - 1 for name in names] == before


def test_a_killed_worker_is_replaced_and_its_counts_are_kept(services, temporary):
    service = services["gunicorn"]
    shutil.rmtree(temporary, ignore_errors=True)
    with connect(service.url, post(LONG["compiled"])):
        wait_for_admitted(service, 1)
        answered = metric(service.url, "palletloop_requests_total", route="/cost")
        (worker,) = psutil.Process(service.process.pid).children()
        worker.kill()
        wait_until(lambda: not is_alive(worker.pid))
    assert metric(service.url, "palletloop_requests_admitted") == 0
    assert metric(service.url, "palletloop_requests_total", route="/cost") == answered > 0


@pytest.mark.slow
@pytest.mark.parametrize("server", SERVERS)
def test_dawdlers_and_long_waits_run_out_of_time(server):
    with (
        Service(server=server, transfer_timeout=1, queue_timeout=1) as service,
        connect(service.url, post(LONG["salabim"])),
    ):
        wait_for_admitted(service, 1)
        for start in (post(QUICK)[:30], post(QUICK)[:-100]):
            with connect(service.url, start) as dripping:
                dripping.settimeout(0.2)
                for _ in range(50):  # never silent for long
                    try:
                        dripping.recv(1, socket.MSG_PEEK)
                        break
                    except TimeoutError:
                        dripping.send(b"a")
                assert_problem(dripping, 408)
        refused = requests.post(f"{service.url}/cost", json=QUICK)
        assert (refused.status_code, refused.headers["Retry-After"]) == (503, "1")
        assert metric(service.url, "palletloop_requests_admitted") == 1  # computing is on no clock


@pytest.mark.slow
@pytest.mark.parametrize("server", SERVERS)
def test_a_stop_closes_the_port_serves_the_queue_and_waits_for_no_dawdler(server):
    def is_refused():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", urlsplit(service.url).port)) != 0

    with Service(server=server) as service, connect(service.url, post(LONG["salabim"])) as ahead:
        wait_for_admitted(service, 1)
        with connect(service.url, post(QUICK)[:30]) as dawdler, connect(service.url, post(QUICK)) as queued:
            wait_for_admitted(service, 2)
            service.process.terminate()
            wait_until(is_refused, FEW_SECONDS)
            ahead.close()
            assert answer_on(queued)[0] == 200
            assert_problem(dawdler, 503)
        assert service.process.wait(FEW_SECONDS) == 0


@pytest.mark.slow
@pytest.mark.parametrize("server", SERVERS)
def test_ctrl_c_ends_a_busy_service(server):
    with Service(server=server) as service, connect(service.url, post(LONG["salabim"])):
        wait_for_admitted(service, 1)
        os.killpg(service.process.pid, signal.SIGINT)
        assert service.process.wait(FEW_SECONDS) == 0


@pytest.mark.slow
@pytest.mark.parametrize("server", SERVERS)
def test_the_metrics_port_opens_the_metrics_alone(server):
    port = free_port()
    with Service(is_child=False, server=server, token="secret", metrics_port=port) as service:
        assert requests.get(f"{service.url}/metrics", headers={"Host": f"here:{port}"}).status_code == 401
        assert requests.get(f"http://127.0.0.1:{port}/info").status_code == 401
        assert metric(f"http://127.0.0.1:{port}", "palletloop_requests_total", status="401") == 2


@pytest.mark.slow
def test_waitress_runs_salabim_in_side_processes(url):
    def ask(address, body):
        answer = requests.post(f"{address}/cost", json=body, timeout=60)
        return answer.status_code, answer.headers["Content-Type"], answer.content

    def busiest_child():
        children = psutil.Process(service.process.pid).children()
        return max(children, key=lambda child: child.cpu_times().user)

    too_long = SCENARIO | {"run": {"length": 1e9}}
    with Service(server="waitress", workers=2) as service, ThreadPoolExecutor() as pool:
        with connect(service.url, post(LONG["salabim"])):  # takes the service's own interpreter
            wait_until(lambda: metric(service.url, "palletloop_runs_total") == 1)
            for body in (QUICK, too_long):
                assert ask(service.url, body) == ask(url, body)
            assert metric(service.url, "palletloop_runs_total") == 1 + 2

            side = busiest_child()
            spent = side.cpu_times().user
            with connect(service.url, post(LONG["salabim"])):
                wait_until(lambda: side.cpu_times().user > spent + 0.2)
            wait_for_admitted(service, 1, FEW_SECONDS)

            spent = side.cpu_times().user
            doomed = pool.submit(ask, service.url, LONG["salabim"])
            wait_until(lambda: side.cpu_times().user > spent + 0.2)
            side.kill()
            assert doomed.result()[0] == 503
            assert ask(service.url, QUICK) == ask(url, QUICK)
            side = busiest_child()
        service.process.kill()
        wait_until(lambda: not is_alive(side.pid), FEW_SECONDS)
