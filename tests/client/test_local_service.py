"""What a local service says of itself reaches the user, before and after it is ready."""

import json
import sys

import pytest

from palletloop import ServiceUnavailable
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


def test_a_service_that_fails_gives_its_last_words(monkeypatch):
    stand_in(monkeypatch, "raise SystemExit('first\\nno room')")
    with pytest.raises(ServiceUnavailable, match=r"did not start: no room$"):
        local.start(1).await_ready(print)
