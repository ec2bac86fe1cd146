"""Retries, and the faults that end them."""

import json

import pytest

from palletloop import Client, ModelMismatch, RequestRefused, ScenarioError, ServiceError, ServiceUnavailable
from palletloop.remote import transport
from tests.servers import scripted

GOOD = (200, {}, b'{"model_version": "1"}')
PAGE = b"<html><h1>Bad Gateway</h1></html>"


@pytest.fixture(autouse=True)
def short_pauses(monkeypatch):
    monkeypatch.setattr(transport, "_FIRST_PAUSE", 0.002)


@pytest.mark.parametrize(
    "fault",
    [
        None,
        *((status, {}, PAGE) for status in (429, 502, 503, 504, 200)),
        (200, {"Content-Length": 99}, b'{"model_v'),
    ],
    ids=str,
)
def test_passing_faults_are_retried(fault):
    with scripted(fault, fault, GOOD) as (url, seen), Client(url) as client:
        assert client.info() == {"model_version": "1"}
    assert len(seen) == 3


def test_giving_up_names_the_address_and_the_cause_but_no_secret():
    with (
        scripted((502, {}, PAGE)) as (url, seen),
        Client(url.replace("//", "//me:secret@"), retries=2) as client,
    ):
        with pytest.raises(
            ServiceUnavailable, match=f"^gave up on {url}/info after 3 tries: HTTP 502 Bad Gateway$"
        ):
            client.info()
        assert len(seen) == 3


def test_a_gateways_cookie_goes_with_later_requests_and_each_has_its_id():
    with scripted(GOOD, (200, {"Set-Cookie": "gate=1"}, GOOD[2]), GOOD) as (url, seen), Client(url) as client:
        for _ in range(3):
            client.info()
    assert [headers.get("Cookie") for _, headers in seen] == [None, None, "gate=1"]
    assert len({headers["X-Request-ID"] for _, headers in seen}) == 3


@pytest.mark.parametrize(
    "value", [0.1, 1e22, 2**70, "Prüfung", "\ud800", None, float("inf"), {1: (2,)}], ids=ascii
)
def test_a_body_says_what_plain_json_would(value):
    assert json.loads(transport.encoded([value])) == json.loads(json.dumps([value]))


def test_retry_after_is_honoured_and_uses_up_no_retry():
    busy = (503, {"Retry-After": 0}, b"")
    with (
        scripted((503, {"Retry-After": 1}, b""), busy, busy, GOOD) as (url, seen),
        Client(url, retries=1) as client,
    ):
        client.info()
    assert seen[1][0] - seen[0][0] >= 1


@pytest.mark.parametrize(
    ("status", "error"), [(404, RequestRefused), (500, ServiceError), (301, ServiceError)]
)
def test_lasting_faults_are_not_retried(status, error):
    with (
        scripted((status, {}, PAGE)) as (url, seen),
        Client(url) as client,
        pytest.raises(error, match=f"HTTP {status}"),
    ):
        client.info()
    assert len(seen) == 1


def test_answers_of_two_model_versions_are_not_mixed():
    with (
        scripted(GOOD, (200, {}, json.dumps({"model_version": "2"}).encode())) as (url, _),
        Client(url) as client,
    ):
        client.info()
        with pytest.raises(ModelMismatch, match="version 2, but earlier answers are from version 1"):
            client.info()


def test_an_address_without_a_scheme_is_explained():
    with pytest.raises(ScenarioError, match="write it like http://"):
        Client("localhost").info()


def test_another_request_s_answer_is_not_taken():
    swapped = (200, {"X-Request-ID": "palletloop-0123"}, b'{"model_version": "1", "whose": "another"}')
    renamed = (200, {"X-Request-ID": "given-by-a-gateway"}, GOOD[2])
    with scripted(swapped, renamed) as (url, seen), Client(url) as client:
        assert client.info() == {"model_version": "1"}
    assert len({headers["X-Request-ID"] for _, headers in seen}) == 2
    with (
        scripted(swapped) as (url, _),
        Client(url, retries=1) as client,
        pytest.raises(ServiceUnavailable, match="belongs to another request"),
    ):
        client.info()
