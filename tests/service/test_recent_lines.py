"""A worker keeps the last lines that it read, and no answer shows it."""

import copy
import socket

import pytest

from palletloop_service.web.loads import Loads
from palletloop_service.web.schemas import recent_lines
from tests.lines import COSTS, DESIGN, LINE

BODY = {"design": DESIGN, "engine": "compiled", "run": {"length": 2000, "warmup": 100, "replications": 4}}


def with_cycle(seconds):
    line = copy.deepcopy(LINE)
    line["stations"][0]["cycle_time"] = seconds
    return line


@pytest.fixture
def kept(monkeypatch):
    monkeypatch.setattr(recent_lines, "_recent", {})
    return recent_lines._recent


def test_a_line_that_is_kept_gives_the_answers_of_one_that_is_new(api, kept):
    machines = {"design": DESIGN | {"machines": [2] * len(LINE["stations"])}}
    asked = [
        (path, BODY | {"line": with_cycle(seconds)} | more)
        for seconds in (7, 9)
        for path, more in [("/simulate", {}), ("/describe", machines), ("/cost", {"costs": COSTS} | machines)]
    ]
    fresh = []
    for path, body in asked:
        kept.clear()
        fresh.append(api.post(path, json=body))
    assert {answer.status_code for answer in fresh} == {200}
    assert [api.post(path, json=body).json for path, body in asked * 2] == [one.json for one in fresh] * 2
    assert len(kept) == 2


def test_only_a_few_lines_are_kept_and_none_that_is_wrong(api, kept):
    statuses = [
        api.post("/describe", json={"line": with_cycle(time)}).status_code for time in range(9, -3, -1)
    ]
    assert (statuses[0], statuses[-1], len(kept)) == (200, 422, 4)
    assert api.post("/describe", json={"line": with_cycle(-2)}).status_code == 422


def test_a_line_goes_once_its_variants_take_too_much_memory(api, kept, monkeypatch):
    count = len(LINE["stations"])
    monkeypatch.setattr(recent_lines, "_MOST_STATIONS", 3 * count)
    for machines in range(2, 12):
        api.post("/describe", json={"line": LINE, "design": DESIGN | {"machines": [machines] * count}})
        assert 1 < next(iter(kept.values())).model.variant_count <= 4


def test_a_line_that_is_nested_very_deep_is_refused(api):
    text = '{"line": {"stations": ' + "[" * 400 + "]" * 400 + "}}"
    assert api.post("/describe", data=text, content_type="application/json").status_code in (400, 422)


@pytest.mark.skipif(not hasattr(socket, "AF_UNIX"), reason="only gunicorn's workers share their loads")
def test_a_busy_worker_leaves_a_caller_to_an_idle_one():
    loads = Loads(rows=3)
    loads.write_to(1)  # an idle worker
    loads.write_to(0)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        assert loads.is_my_turn(listener)
        loads.add("a request")
        assert not loads.is_my_turn(listener)  # the other has taken it
        with socket.create_connection(listener.getsockname()):
            assert loads.is_my_turn(listener)  # the other never came
        loads.vacate(1)
        assert loads.is_my_turn(listener)
