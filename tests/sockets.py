"""A server on loopback that misbehaves below HTTP."""

import re
import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from itertools import chain, repeat


@contextmanager
def listening(*handlers, scheme="http", host="127.0.0.1"):
    """Give each connection's socket to the next handler, repeating the last."""
    turns = chain(handlers, repeat(handlers[-1]))

    def handle(connection, *_):
        with suppress(OSError):
            next(turns)(connection)

    class Server(socketserver.ThreadingTCPServer):
        address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        daemon_threads = True

    url_host = f"[{host}]" if ":" in host else host
    with Server((host, 0), handle) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield f"{scheme}://{url_host}:{server.server_address[1]}"
        finally:
            server.shutdown()


def read_request(connection):
    """Return the head and the body of one request."""
    with connection.makefile("rb") as stream:
        head = b"".join(iter(lambda: stream.readline() or b"\r\n", b"\r\n"))
        length = re.search(rb"Content-Length: (\d+)", head)
        return head, stream.read(int(length[1]) if length else 0)
