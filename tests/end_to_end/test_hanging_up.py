"""Work that nobody waits for is hung up on. The service here never answers, so waiting would fail a test."""

import multiprocessing
import signal
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from types import SimpleNamespace

import pytest

from palletloop import Client, ServiceUnavailable
from palletloop.remote import transport
from tests.servers import wait_until
from tests.sockets import listening, read_request

pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork.*:DeprecationWarning")
REFUSAL = b"HTTP/1.1 404 Not Found\r\nConnection: close\r\nContent-Length: 0\r\n\r\n"


@pytest.fixture
def silent():
    service = SimpleNamespace(waiting=[], hung_up=[])

    def handle(connection):
        path = read_request(connection)[0].split()[1].decode()
        if path == "/describe":
            return connection.sendall(REFUSAL)
        service.waiting.append(path)
        connection.recv(1)
        service.hung_up.append(path)

    with listening(handle) as service.url:
        yield service


@pytest.mark.parametrize(
    ("arguments", "requests"),
    [(["simulate", "thesis-1"], 1), (["compare", "thesis-1", "1:10", "2:12", "3:14"], 3)],
)
def test_ctrl_c_ends_a_command(silent, arguments, requests):
    command = [sys.executable, "-m", "palletloop", *arguments, f"--url={silent.url}"]
    usual_signals = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=usual_signals) as process:
        try:
            wait_until(lambda: len(silent.waiting) == requests or process.poll() is not None)
            process.send_signal(signal.SIGINT)
            assert b"Traceback" not in process.communicate(timeout=10)[1]
        finally:
            process.kill()
    assert process.returncode == 130
    wait_until(lambda: len(silent.hung_up) == requests, 10)


@pytest.mark.parametrize(("requests", "as_on_windows"), [(5, False), (1, False), (1, True)])
def test_ctrl_c_hangs_up_on_its_own_job_alone(silent, monkeypatch, requests, as_on_windows):
    monkeypatch.setattr(transport, "_SOCKETS_IGNORE_CTRL_C", as_on_windows)
    under_way = min(requests, 2)

    def interrupt():
        wait_until(lambda: len(silent.waiting) == 1 + under_way)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with ThreadPoolExecutor() as threads, Client(silent.url, concurrency=2) as client:
        bystander = threads.submit(client.info)
        threads.submit(interrupt)
        with pytest.raises(KeyboardInterrupt):
            client.dispatcher.each(client.dispatcher.transport.send, ["/job"] * requests)
        signal.signal(signal.SIGINT, handler)
        wait_until(lambda: silent.hung_up == ["/job"] * under_way, 10)
        wait_until(
            lambda: sum(thread.name == "palletloop" for thread in threading.enumerate()) == as_on_windows
        )
        assert len(silent.waiting) == 1 + under_way
        client.close()
        with pytest.raises(ServiceUnavailable, match="the client was closed"):
            bystander.result(10)


def test_an_error_hangs_up_on_the_rest_of_its_job(silent):
    with Client(silent.url) as client:

        def work(number):
            if number:
                return client.info()
            wait_until(lambda: len(silent.waiting) == 2)
            raise LookupError

        with pytest.raises(LookupError):
            client.dispatcher.each(work, range(3))
        wait_until(lambda: len(silent.hung_up) == 2, 10)


def test_what_is_left_of_a_job_does_not_reopen_a_closed_client(silent):
    started, closed, outcome = threading.Event(), threading.Event(), Future()

    def work(number):
        if not number:
            started.wait()
            raise LookupError
        started.set()
        closed.wait()
        try:
            outcome.set_result(client.url)
        except ServiceUnavailable as error:
            outcome.set_exception(error)

    with pytest.raises(LookupError), Client(silent.url) as client:
        client.dispatcher.each(work, range(2))
    closed.set()
    assert "the client was closed" in str(outcome.exception(10))


def test_a_forked_child_neither_holds_nor_ends_its_parent_s_request(silent):
    with ThreadPoolExecutor() as threads, Client(silent.url, timeout=0.5) as client:
        request = threads.submit(client.info)
        wait_until(lambda: silent.waiting)
        fork = multiprocessing.get_context("fork")
        closing = fork.Process(target=client.close)
        closing.start()
        with fork.Pool(1):
            with pytest.raises(ServiceUnavailable, match="gave no answer"):
                request.result()
            wait_until(lambda: silent.hung_up == silent.waiting == ["/info"], 10)
        closing.join()
