"""Windows takes 2 s to find a port closed, so localhost must not be tried where nothing listens."""

import shutil
import socket
import ssl
import subprocess

import pytest
from urllib3.util import connection

from palletloop import Client, ServiceUnavailable
from palletloop.remote import address
from tests.servers import free_port, scripted
from tests.sockets import listening, read_request

BODY = b'{"model_version": "1"}'
ANSWER = b"HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 22\r\n\r\n" + BODY


@pytest.fixture
def tried(monkeypatch):
    """The hosts that are connected to, in order."""
    hosts, connect = [], connection.create_connection

    def record(host_and_port, *arguments, **options):
        hosts.append(host_and_port[0])
        return connect(host_and_port, *arguments, **options)

    monkeypatch.setattr(connection, "create_connection", record)
    return hosts


def by_name(url, name="localhost"):
    return url.replace("127.0.0.1", name)


@pytest.mark.parametrize("name", ["localhost", "LocalHost", "localhost."])
def test_ipv4_comes_first_and_the_request_keeps_the_name(tried, monkeypatch, name):
    monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{free_port()}")
    with scripted((200, {}, BODY)) as (url, seen), Client(by_name(url, name)) as client:
        client.info()
    assert tried == ["127.0.0.1"]
    assert seen[0][1]["Host"].startswith("localhost:")


def test_a_service_on_ipv6_alone_is_found_and_remembered(tried):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("there is no IPv6 here")

    def answer(channel):
        read_request(channel)
        channel.sendall(ANSWER)

    with listening(answer, host="::1") as url, Client(url.replace("[::1]", "localhost")) as client:
        assert client.info() == client.info() == {"model_version": "1"}
    assert tried == ["127.0.0.1", "::1", "::1"]


def test_a_proxy_on_localhost_is_reached_as_quickly(tried, monkeypatch):
    monkeypatch.setattr(address, "_is_loopback", lambda _: False)
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    with scripted((200, {}, BODY)) as (proxy, proxied):
        monkeypatch.setenv("http_proxy", by_name(proxy))
        with Client(f"http://127.0.0.1:{free_port()}") as client:
            client.info()
    assert (tried, len(proxied)) == (["127.0.0.1"], 1)


def test_a_closed_port_is_reported_under_the_name_that_was_given():
    with (
        Client(f"http://localhost:{free_port()}", retries=0) as client,
        pytest.raises(ServiceUnavailable, match=r"localhost:.*refused"),
    ):
        client.info()


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is not installed")
def test_a_certificate_is_checked_against_the_name(tried, monkeypatch, tmp_path):
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert "
    command += "-subj /CN=test -addext subjectAltName=DNS:localhost"
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "cert", tmp_path / "key")
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "cert"))

    def answer(channel):
        with context.wrap_socket(channel, server_side=True) as secure:
            read_request(secure)
            secure.sendall(ANSWER)

    with listening(answer, scheme="https") as url, Client(by_name(url)) as client:
        assert client.info() == {"model_version": "1"}
    assert tried == ["127.0.0.1"]
