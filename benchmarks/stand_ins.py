"""Stand-ins for any number of replicas: they give real answers, and wait as long as those took to compute.

A request that is new is answered by the real service, in this process, and its processor time is noted.
"""

import socketserver
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing import get_context
from multiprocessing.connection import Connection
from typing import NamedTuple

from palletloop_service.allocation import spare_memory


class Recorded(NamedTuple):
    response: bytes
    seconds: float


class Tally(NamedTuple):
    requests: int
    new_requests: int
    seconds: float  # that real workers took for them


class _Pool(socketserver.ThreadingTCPServer):
    """Like nginx with `least_conn`, it gives each request to an idle replica if there is one."""

    daemon_threads, request_queue_size = True, 256

    def __init__(self) -> None:
        spare_memory()  # as a real service does, before NumPy loads
        from palletloop_service.web.app import create_app

        super().__init__(("127.0.0.1", 0), _Handler)
        self._app, self._computing = create_app(), threading.Lock()
        self._recorded: dict[tuple[str, bytes], Recorded] = {}
        self._served: list[tuple[bool, float]] = []
        self._idle = threading.Semaphore()

    def restart(self, replicas: int) -> Tally:
        served, self._served, self._idle = self._served, [], threading.Semaphore(replicas)
        return Tally(len(served), sum(is_new for is_new, _ in served), sum(seconds for _, seconds in served))

    def forget(self) -> None:
        self._recorded.clear()

    def answer(self, method: str, path: str, body: bytes) -> bytes:
        known = self._recorded.get((path, body))
        if known:
            with self._idle:
                time.sleep(known.seconds)
        else:
            self._recorded[path, body] = self._computed(method, path, body)
        recorded = self._recorded[path, body]
        self._served.append((known is None, recorded.seconds))
        return recorded.response

    def _computed(self, method: str, path: str, body: bytes) -> Recorded:
        with self._computing:
            began = time.thread_time()
            real = self._app.test_client().open(
                path, method=method, data=body, content_type="application/json"
            )
            seconds = time.thread_time() - began
        # Like gunicorn as it is set up here, it closes the connection.
        head = f"HTTP/1.1 {real.status}\r\nContent-Length: {len(real.data)}\r\nConnection: close\r\n\r\n"
        return Recorded(head.encode() + real.data, seconds)


class _Handler(socketserver.StreamRequestHandler):
    server: _Pool

    def handle(self) -> None:
        method, path, _ = self.rfile.readline().decode().split()
        length = 0
        while header := self.rfile.readline().strip().lower():
            if header.startswith(b"content-length:"):
                length = int(header.partition(b":")[2])
        self.wfile.write(self.server.answer(method, path, self.rfile.read(length)))


def _serve(orders: Connection) -> None:
    with _Pool() as pool:
        threading.Thread(target=pool.serve_forever, daemon=True).start()
        orders.send(f"http://127.0.0.1:{pool.server_address[1]}")
        while True:
            method, *arguments = orders.recv()
            orders.send(getattr(pool, method)(*arguments))


class StandIns:
    def __init__(self, orders: Connection) -> None:
        self._orders = orders
        self.url: str = orders.recv()

    def restart(self, replicas: int) -> Tally:
        """Go on as so many replicas, and return what was served since the last restart."""
        self._orders.send(("restart", replicas))
        return Tally(*self._orders.recv())

    def forget(self) -> None:
        """Drop what was recorded, whose times may include loading the kernels."""
        self._orders.send(("forget",))
        self._orders.recv()


@contextmanager
def stand_ins() -> Iterator[StandIns]:
    """Serve from another process, so that the client has its interpreter to itself."""
    context = get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=[theirs], daemon=True)
    process.start()
    try:
        yield StandIns(ours)
    finally:
        process.terminate()
        process.join()
