"""A server on loopback that misbehaves below HTTP."""

import re
import socketserver
import threading
from contextlib import contextmanager, suppress
from itertools import chain, repeat


@contextmanager
def listening(*handlers, scheme="http"):
    """Give each connection's socket to the next handler, repeating the last."""
    turns = chain(handlers, repeat(handlers[-1]))

    def handle(connection, *_):
        with suppress(OSError):
            next(turns)(connection)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), handle) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield f"{scheme}://127.0.0.1:{server.server_address[1]}"
        finally:
            server.shutdown()


def read_request(connection):
    """Return the head and the body of one request."""
    with connection.makefile("rb") as stream:
        head = b"".join(iter(lambda: stream.readline() or b"\r\n", b"\r\n"))
        length = re.search(rb"Content-Length: (\d+)", head)
        return head, stream.read(int(length[1]) if length else 0)
