"""Pages of the listed origins can call the service and read its refusals, and other pages cannot."""

import shutil
import socket
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest
import requests
from playwright.sync_api import sync_playwright

from palletloop_service.web import simulation_routes
from palletloop_service.web.app import create_app
from palletloop_service.web.settings import Settings
from tests.end_to_end.test_browser import CHROMIUM, FLAGS
from tests.lines import SCENARIO
from tests.servers import Service, nginx, scripted

ORIGIN, TOKEN = "https://tools.example.com", "s3cret-token"
ALLOWED = "Access-Control-Allow-Origin"
ASKING = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization"}
QUICK = SCENARIO | {"engine": "compiled"}
FETCH = """async ([url, token, body, padding]) => {
  const headers = { "Content-Type": "application/json", Authorization: `Bearer ${token}` };
  const padded = JSON.stringify(body) + " ".repeat(padding);
  try {
    const response = await fetch(url, { method: "POST", headers, body: padded });
    const answer = await response.json();
    return [response.status, answer.status ?? answer.engine];
  } catch (error) {
    return error.name;
  }
}"""


@pytest.fixture(scope="module")
def guarded():
    settings = Settings(
        cors_origins=(ORIGIN,), token=TOKEN, prefix="/a", max_body_bytes=5000, queue=0, workers=1
    )
    return create_app(settings).test_client()


def test_by_default_no_page_may_call(api):
    for answer in (
        api.options("/cost", headers={"Origin": ORIGIN} | ASKING),
        api.get("/info", headers={"Origin": ORIGIN}),
    ):
        assert not [name for name, _ in answer.headers if name.startswith("Access-Control")]


def test_a_preflight_needs_no_token_and_allows_its_header(guarded):
    answer = guarded.options("/a/cost", headers={"Origin": ORIGIN} | ASKING)
    assert (answer.status_code, answer.headers[ALLOWED]) == (204, ORIGIN)
    assert "Authorization" in answer.headers["Access-Control-Allow-Headers"]
    assert guarded.post("/a/cost", json=QUICK, headers={"Origin": ORIGIN} | ASKING).status_code == 401


@pytest.mark.parametrize(
    "origin", [f"{ORIGIN}.example.org", f"{ORIGIN}:8443", "http://tools.example.com", "null"]
)
def test_another_origin_is_not_allowed(guarded, origin):
    preflight = guarded.options("/a/cost", headers={"Origin": origin} | ASKING)
    assert "PALLETLOOP_CORS_ORIGINS" in preflight.json["detail"]
    for answer in (preflight, guarded.get("/a/health", headers={"Origin": origin})):
        assert ALLOWED not in answer.headers
        assert answer.headers["Vary"] == "Origin"


def test_a_listed_origin_can_read_every_refusal(guarded, monkeypatch):
    def post(path, body, token=TOKEN):
        return guarded.post(path, json=body, headers={"Origin": ORIGIN, "Authorization": f"Bearer {token}"})

    answers = [
        post("/a/cost", QUICK),
        post("/a/cost", QUICK, token="wrong"),
        post("/a/nothing", QUICK),
        post("/cost", QUICK),
        post("/a/info", QUICK),
        post("/a/cost", " " * 5000),
        post("/a/cost", {}),
    ]
    with guarded.application.config["ADMISSION"].place():
        answers.append(post("/a/cost", QUICK))
    monkeypatch.setattr(simulation_routes, "Job", None)
    answers.append(post("/a/cost", QUICK))
    assert [answer.status_code for answer in answers] == [200, 401, 404, 404, 405, 413, 422, 503, 500]
    for answer in answers:
        assert answer.headers.getlist(ALLOWED) == [ORIGIN]
        assert "Retry-After" in answer.headers["Access-Control-Expose-Headers"]


def test_origins_are_read_as_browsers_write_them():
    text = "HTTPS://Tools.example.com:443/, http://localhost:5173 http://[::1]:80,"
    settings = Settings.from_environment({"PALLETLOOP_CORS_ORIGINS": text})
    assert settings.cors_origins == (ORIGIN, "http://localhost:5173", "http://[::1]")


@pytest.mark.parametrize(
    "text", ["*", "null", "tools.example.com", "https://*.example.com", f"{ORIGIN}/page", f"{ORIGIN}:99999"]
)
def test_a_wrong_origin_is_refused_by_name(text):
    with pytest.raises(ValueError, match="PALLETLOOP_CORS_ORIGINS must list origins") as refusal:
        Settings.from_environment({"PALLETLOOP_CORS_ORIGINS": f"{ORIGIN},{text}"})
    assert repr(text) in str(refusal.value)


@pytest.mark.slow
@pytest.mark.parametrize("server", ["gunicorn", "waitress"])
def test_so_can_it_those_that_bypass_the_application(server):
    with Service(server=server, cors_origins=ORIGIN, transfer_timeout=1, max_body_bytes=100) as service:
        for length, status in ((50, 408), (10**6, 413)):
            with socket.create_connection(("127.0.0.1", urlsplit(service.url).port), timeout=30) as channel:
                head = f"Origin: {ORIGIN}\r\nContent-Type: application/json\r\nContent-Length: {length}"
                channel.sendall(f"POST /cost HTTP/1.1\r\nHost: localhost\r\n{head}\r\n\r\n{{".encode())
                answer = channel.recv(4096).decode()
            assert answer.startswith(f"HTTP/1.1 {status}")
            assert f"{ALLOWED}: {ORIGIN}" in answer


@pytest.mark.slow
@pytest.mark.skipif(not (CHROMIUM and shutil.which("nginx")), reason="Chromium or nginx is not installed")
def test_real_pages_in_chromium_directly_and_behind_nginx(tmp_path):
    blank = (200, {"Content-Type": "text/html"}, b"<title>A page</title>")
    with (
        scripted(blank) as (listed, _),
        scripted(blank) as (unlisted, _),
        ExitStack() as replica,
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS) as browser,
    ):
        service = replica.enter_context(Service(token=TOKEN, cors_origins=listed))
        page, other_page = browser.new_page(), browser.new_page()
        page.goto(listed)
        other_page.goto(unlisted)
        with nginx(tmp_path, [service.url]) as proxy:
            for url in (service.url, proxy):
                assert page.evaluate(FETCH, [f"{url}/cost", TOKEN, QUICK, 0]) == [200, "compiled"]
                assert page.evaluate(FETCH, [f"{url}/cost", "wrong", QUICK, 0]) == [401, 401]
                assert page.evaluate(FETCH, [f"{url}/nothing", TOKEN, QUICK, 0]) == [404, 404]
                assert page.evaluate(FETCH, [f"{url}/cost", TOKEN, {}, 0]) == [422, 422]
                assert page.evaluate(FETCH, [f"{url}/cost", TOKEN, QUICK, 9 * 2**20]) == [413, 413]
                for padding in (0, 9 * 2**20):
                    assert other_page.evaluate(FETCH, [f"{url}/cost", TOKEN, QUICK, padding]) == "TypeError"
            assert unlisted in service.log()
            replica.close()
            assert page.evaluate(FETCH, [f"{proxy}/cost", TOKEN, QUICK, 0]) == [502, 502]
            without_preflight = requests.get(f"{proxy}/info", headers={"Origin": unlisted})
            assert (without_preflight.status_code, without_preflight.headers.get(ALLOWED)) == (502, None)
