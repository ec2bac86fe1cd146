"""What a local service says of itself reaches the user, before and after it is ready."""

import json
import sys

import pytest

from palletloop import ServiceUnavailable, cli
from palletloop.remote import local
from tests.servers import wait_until

READY = {"event": "ready", "url": "http://127.0.0.1:1", "workers": 2}
COMPILING = {"event": "compiling"}


def compiled(is_cached):
    return {"event": "compiled", "seconds": 7.1, "is_cached": is_cached}


def stand_in(monkeypatch, code):
    monkeypatch.setattr(local, "service_command", lambda *_: [sys.executable, "-c", code])


@pytest.mark.parametrize(
    ("events", "ending"),
    [
        ([COMPILING, compiled(True)], "s, and cached."),
        ([COMPILING, compiled(False)], "can be written."),
        ([COMPILING, COMPILING, compiled(False), compiled(True)], "can be written."),
    ],
)
def test_compiling_is_told_once_and_truly(monkeypatch, events, ending):
    lines = "\n".join(["{noise", *map(json.dumps, [READY, *events])])
    stand_in(monkeypatch, f"import sys; print({lines!r}, flush=True); sys.stdin.read()")
    said = []
    service = local.start(2)
    service.await_ready(said.append)
    wait_until(lambda: len(said) == 2)
    service.close()
    assert said[0].startswith("Compiling")
    assert said[1].startswith("Compiled in 7.1 s")
    assert said[1].endswith(ending)


def test_a_service_started_early_goes_to_the_first_client_that_it_suits(monkeypatch):
    stand_in(monkeypatch, "import sys; sys.stdin.read()")
    local.start_early()
    (early,) = local._early
    services = [local.start(workers) for workers in (3, None, None)]
    for service in services:
        service.close()
    assert [service is early for service in services] == [False, True, False]


@pytest.mark.parametrize(
    ("arguments", "url", "expected"),
    [
        ("simulate thesis-2 --json", "", True),
        ("simulate thesis-2", "http://127.0.0.1:1", False),
        ("optimize line.csv --url=http://127.0.0.1:1", "", False),
        ("cost thesis-2 --workers 1", "", False),
        ("cost --help", "", False),
        *((command, "", False) for command in ("", "--version", "init line.csv", "serve")),
    ],
)
def test_a_command_starts_its_service_early_only_if_it_will_use_it(monkeypatch, arguments, url, expected):
    monkeypatch.setenv("PALLETLOOP_URL", url)
    assert cli._will_start_a_service(arguments.split()) == expected


def test_a_service_that_fails_gives_its_last_words(monkeypatch):
    stand_in(monkeypatch, "raise SystemExit('first\\nno room')")
    with pytest.raises(ServiceUnavailable, match=r"did not start: no room$"):
        local.start(1).await_ready(print)


def test_its_last_words_do_not_depend_on_the_code_page(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    stand_in(monkeypatch, r"raise SystemExit('no room in M\xfcller')")
    with pytest.raises(ServiceUnavailable, match="no room in Müller"):
        local.start(1).await_ready(print)
