"""Real services and scripted stand-ins, all on loopback."""

import json
import os
import re
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import psutil
import requests
from prometheus_client.parser import text_string_to_metric_families

ROOT = Path(__file__).parent.parent


class Service:
    """A running `python -m palletloop_service`. Its settings are given as keywords."""

    def __init__(self, *, is_child=True, port=0, **settings):
        environment = {f"PALLETLOOP_{key.upper()}": str(value) for key, value in settings.items()}
        self._is_child = is_child
        options = ["--host", "127.0.0.1", "--port", str(port)]
        if is_child:
            options += ["--child", f"--parent={os.getpid()}"]
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self.process = subprocess.Popen(
            [sys.executable, "-m", "palletloop_service", *options],
            env=os.environ | {"PALLETLOOP_WORKERS": "1"} | environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            start_new_session=True,
        )
        events = map(json.loads, self.process.stdout)
        self.url = next((event["url"] for event in events if event["event"] == "ready"), None)
        assert self.url, self.log()

    def log(self):
        if sys.platform == "win32":  # it has no pread
            self._log.seek(0)
            return self._log.read().decode()
        return os.pread(self._log.fileno(), 10**8, 0).decode()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with self._log, self.process:  # closing its input ends a child, but not on Windows
            if not self._is_child or sys.platform == "win32":
                self.process.terminate()


class Ui:
    """`palletloop ui` with these arguments, which keeps its lines in `folder`."""

    def __init__(self, folder, *arguments, port=0, command=(sys.executable, "-m", "palletloop"), **keywords):
        self.folder = folder
        self.process = subprocess.Popen(
            [*command, "ui", "--no-browser", f"--port={port}", *map(str, arguments)],
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"PALLETLOOP_DATA": str(folder)},
            **keywords,
        )
        self.address = next(line.strip() for line in self.process.stdout if line.startswith("http://"))
        parts = urlsplit(self.address)
        self.home, self.port = f"http://{parts.netloc}", parts.port
        (self.secret,) = parse_qs(parts.query)["secret"]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()


def metric(url, name, headers=None, **labels):
    """Return the sum of a metric's samples that have these labels."""
    families = text_string_to_metric_families(requests.get(f"{url}/metrics", headers=headers).text)
    samples = [sample for family in families for sample in family.samples if sample.name == name]
    return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def scripted(*answers):
    """Serve each (status, headers, body) in turn, repeating the last. None drops the connection."""
    seen = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            seen.append((time.monotonic(), dict(self.headers)))
            answer = answers[min(len(seen), len(answers)) - 1]
            if answer is None:
                return
            status, headers, body = answer
            self.send_response(status)
            for name, value in ({"Content-Length": len(body)} | headers).items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", seen
        finally:
            server.shutdown()


@contextmanager
def nginx(folder, urls, *, sooner=1):
    """Run deploy/nginx.conf in front of these replicas. Its time-outs of minutes can come `sooner`."""
    port = free_port()
    settings = (ROOT / "deploy" / "nginx.conf").read_text()
    settings = re.sub(r"(?<=timeout )(\d{3})s", lambda found: f"{1000 * int(found[1]) // sooner}ms", settings)
    (folder / "nginx.conf").write_text(settings)
    (folder / "listen.conf").write_text(f"listen 127.0.0.1:{port};")
    replica = (ROOT / "deploy" / "replicas.conf").read_text()
    replicas = [replica.replace("service:8000", url.removeprefix("http://")) for url in urls]
    (folder / "replicas.conf").write_text("".join(replicas))
    user = "user root;" if os.geteuid() == 0 else ""  # its usual user may not enter the folder
    command = ["nginx", "-p", f"{folder}/", "-c", "nginx.conf", "-e", "stderr", "-g", f"daemon off; {user}"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            wait_until(lambda: (folder / "nginx.pid").exists() or process.poll() is not None)
            assert process.poll() is None, "nginx did not start"
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.005)


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
