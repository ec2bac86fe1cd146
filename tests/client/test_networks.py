"""What stands between a client and its service: logins, proxies, certificates, gateways and slow links."""

import json
import shutil
import socket
import ssl
import subprocess
import threading
import time
from base64 import b64encode

import pytest

from palletloop import Client, RequestRefused, ServiceError, ServiceUnavailable
from palletloop.remote import address, transport
from tests.servers import scripted
from tests.sockets import listening, read_request

GOOD = (200, {}, b'{"model_version": "1"}')
ANSWER = b"HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 22\r\n\r\n" + GOOD[2]
UPLOAD = {"padding": "x" * 16_000_000}  # more than the sockets hold


@pytest.fixture(autouse=True)
def plain_machine(monkeypatch, tmp_path):
    monkeypatch.setattr(transport, "_FIRST_PAUSE", 0.002)
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    for name in (
        "http_proxy",
        "https_proxy",
        "all_proxy",
        "no_proxy",
        "requests_ca_bundle",
        "curl_ca_bundle",
    ):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)


@pytest.fixture
def far_away(monkeypatch):
    """Loopback stands in for another host."""
    monkeypatch.setattr(address, "_is_loopback", lambda _: False)


def basic(login):
    return f"Basic {b64encode(login.encode()).decode()}"


@pytest.mark.parametrize(
    ("login", "token", "expected"),
    [("", "t", "Bearer t"), ("me:a%2F%E5%AF%86@", None, basic("me:a/密")), ("", None, basic("net:rc"))],
)
def test_netrc_is_the_last_resort(far_away, tmp_path, login, token, expected):
    (tmp_path / "netrc").write_text("default login net password rc")
    with scripted(GOOD) as (url, seen), Client(url.replace("//", f"//{login}"), token=token) as client:
        client.info()
    assert seen[0][1]["Authorization"] == expected


def test_a_password_that_displaces_the_token_is_explained():
    with (
        scripted((401, {}, b"")) as (url, _),
        Client(url.replace("//", "//me:hush@"), token="t") as client,
        pytest.raises(RequestRefused, match="in place of the token"),
    ):
        client.info()


def test_a_proxy_is_used_but_not_for_loopback(monkeypatch, request):
    with scripted(GOOD) as (url, direct), scripted(GOOD) as (proxy, proxied):
        monkeypatch.setenv("HTTP_PROXY", proxy)
        with Client(url) as near:
            near.info()
        assert (len(direct), len(proxied)) == (1, 0)
        request.getfixturevalue("far_away")
        with Client(url) as far:
            far.info()
        assert (len(direct), len(proxied)) == (1, 1)


@pytest.fixture(scope="module")
def tls(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("openssl is not installed")
    folder = tmp_path_factory.mktemp("tls")
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert "
    command += "-subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "cert", folder / "key")

    def answer(connection):
        with context.wrap_socket(connection, server_side=True) as secure:
            read_request(secure)
            secure.sendall(ANSWER)

    return str(folder / "cert"), answer


def test_https_on_loopback_trusts_the_named_authority(tls, monkeypatch, tmp_path):
    certificate, answer = tls
    with listening(answer, scheme="https") as url:
        for bundle, fault in (
            ("", "cannot trust .* set REQUESTS_CA_BUNDLE"),
            (tmp_path / "gone.pem", "gone.pem"),
        ):
            monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(bundle))
            with Client(url) as client, pytest.raises(ServiceUnavailable, match=fault):
                client.info()
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", certificate)
        with Client(url) as client:
            assert client.info() == {"model_version": "1"}


def test_a_dropped_or_stalled_handshake_is_tried_again(tls, monkeypatch):
    certificate, answer = tls
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", certificate)
    monkeypatch.setattr(transport, "_CONNECT_TIMEOUT", 0.2)
    drop, stall = (lambda peer: peer.recv(2**16)), (lambda peer: peer.recv(2**16) and peer.recv(1))
    with listening(drop, stall, answer, scheme="https") as url, Client(url) as client:
        assert client.info() == {"model_version": "1"}


def test_https_to_a_plain_server_is_explained():
    with (
        listening(lambda peer: peer.recv(2**16) and peer.sendall(ANSWER), scheme="https") as url,
        Client(url) as client,
        pytest.raises(ServiceUnavailable, match="check that it speaks https"),
    ):
        client.info()


@pytest.mark.parametrize("timeout", [60, float("inf")])
def test_an_upload_gets_the_whole_time_out(monkeypatch, timeout):
    monkeypatch.setattr(transport, "_CONNECT_TIMEOUT", 0.05)

    def slow(connection):
        time.sleep(0.2)
        read_request(connection)
        connection.sendall(ANSWER)

    with listening(slow) as url, Client(url, retries=0, timeout=timeout) as client:
        assert client.dispatcher.transport.send("/cost", UPLOAD) == {"model_version": "1"}


@pytest.mark.parametrize(
    ("body", "reply"), [(UPLOAD, b""), (None, b""), (None, ANSWER[:-5])], ids=list("abc")
)
def test_a_time_out_is_not_tried_again_wherever_it_strikes(body, reply):
    calls, over = [], threading.Event()

    def stall(connection):
        calls.append(connection.recv(2**16))
        connection.sendall(reply)
        over.wait()

    with listening(stall) as url, Client(url, timeout=0.15) as client:
        with pytest.raises(ServiceUnavailable, match=r"gave no answer in 0\.15 s: raise the time-out"):
            client.dispatcher.transport.send("/cost", body)
        over.set()
    assert len(calls) == 1


def test_the_cause_is_not_an_error_that_the_caller_is_handling():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        try:
            raise KeyError("the caller's")
        except KeyError:
            with pytest.raises(ServiceUnavailable, match="refused"):
                Client(f"http://127.0.0.1:{unheard.getsockname()[1]}", retries=0).info()


@pytest.mark.parametrize("status", [403, 500, 503])
@pytest.mark.parametrize(
    "problem",
    [
        {"errors": ["over quota"]},
        {"errors": [{"code": 7, "title": "over quota"}], "fits": [1]},
        {"errors": {"key": ["over quota"]}, "fits": {"designs": "few"}},
        {"errors": None, "message": "over quota", "fits": 3},
        {"errors": [{"field": 1, "message": "over quota"}]},
        {"errors": 5, "error": {"message": "over quota"}},
        {"detail": [{"loc": ["body"], "msg": "over quota"}]},
        {"title": "over quota"},
    ],
    ids=json.dumps,
)
def test_a_gateway_s_problem_is_passed_on(status, problem):
    with (
        scripted((status, {}, json.dumps(problem).encode())) as (url, _),
        Client(url, retries=0) as client,
        pytest.raises(ServiceError, match=f"HTTP {status} .*over quota") as fault,
    ):
        client.info()
    assert not getattr(fault.value, "errors", ())
    assert not getattr(fault.value, "fits", ())


def test_a_gateway_s_page_about_a_large_body_is_explained():
    with (
        scripted((413, {}, b"<html>413</html>")) as (url, _),
        Client(url) as client,
        pytest.raises(RequestRefused, match="too large for a gateway"),
    ):
        client.info()
