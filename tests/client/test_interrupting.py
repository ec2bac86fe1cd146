"""After a stop or a first Ctrl-C, wherever it falls, a search gives its best design for little more work."""

import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby

import psutil
import pytest

from palletloop import Client, SearchStopped, ServiceUnavailable, load_result
from palletloop.search.protocol import Budget
from palletloop.studies.optimize import progress
from tests.lines import SCENARIO
from tests.servers import wait_until

SECOND = 5e8  # of work, on one core


class Spy:
    """Presses Ctrl-C in the first request that `when` picks, and adds up the work asked for after it."""

    def __init__(self, client, monkeypatch, when):
        self.when, self.work, self.paths = when, None, []
        facts, self.send = client.describe(SCENARIO), client.dispatcher.transport.send
        self.work_a_second = facts.capacity.rate * facts.work_per_product
        monkeypatch.setattr(client.dispatcher, "concurrency", 1)  # so that the request is the main thread's
        monkeypatch.setattr(client.dispatcher.transport, "send", self)

    def __call__(self, path, body=None):
        if self.work is None and body and self.when(path, body):
            self.work = 0
            raise KeyboardInterrupt
        if self.work is not None and path not in ("/info", "/describe"):
            self.paths.append(path)
            assert not body.get("weeks")
            if path != "/case":
                seconds = body["run"]["length"] * body["run"]["replications"] * len(body.get("designs", [1]))
                self.work += seconds * self.work_a_second * (4000 if body["engine"] == "salabim" else 1)
        return self.send(path, body)


@pytest.mark.parametrize("uncertainty", [None, "20%"])
def test_a_vast_search_ends_with_a_brief_measurement(client, monkeypatch, tmp_path, uncertainty):
    """Its progress so far, 40 times a whole usual search, would call for a long one."""
    steps = []
    monkeypatch.setattr(Budget, "charge", lambda budget, _: setattr(budget, "spent", budget.total / 25))
    spy = Spy(client, monkeypatch, lambda *_: any(step.latest for step in steps))
    best = client.optimize(
        SCENARIO, effort=1000, uncertainty=uncertainty, out=tmp_path, on_progress=steps.append
    )
    assert best.interrupted
    assert best.saving >= 0
    assert 0 < spy.work < SECOND
    assert "/compare" not in spy.paths
    assert load_result(tmp_path).answer == best


@pytest.mark.parametrize(
    "when",
    [
        lambda path, _: path == "/compare",
        pytest.param(lambda path, _: path == "/case", marks=pytest.mark.slow),
        pytest.param(lambda _, body: "trace" in body, marks=pytest.mark.slow),
    ],
    ids=["measurement", "case", "report"],
)
def test_ctrl_c_after_the_search_loses_nothing(client, monkeypatch, tmp_path, when):
    options = {"effort": 0.001, "out": tmp_path}
    with monkeypatch.context() as patch:
        spy = Spy(client, patch, when)
        best = client.optimize(SCENARIO, **options)
    assert (best.interrupted, "interrupted" in best.notes[0]) == (True, True)
    assert spy.work < SECOND
    assert "/compare" not in spy.paths
    assert (tmp_path / "checkpoint.json").exists()
    assert load_result(tmp_path).answer == best


def test_a_second_ctrl_c_ends_it(client, monkeypatch):
    def always(*_):
        raise KeyboardInterrupt

    def interrupt(_):
        monkeypatch.setattr(client.dispatcher.transport, "send", always)
        always()

    with pytest.raises(KeyboardInterrupt):
        client.optimize(SCENARIO, effort=0.001, on_progress=interrupt)


PHASES = ["searching", "measuring the result", "weighing cost and risk", "writing the report", "done"]


def test_progress_goes_through_every_phase_on_the_callers_thread(client, monkeypatch, tmp_path):
    monkeypatch.setattr(progress, "_LONGEST_SILENCE", 0)
    steps, threads = [], set()

    def hear(step):
        steps.append(step)
        threads.add(threading.current_thread())

    best = client.optimize(SCENARIO, effort=0.001, out=tmp_path, on_progress=hear)
    told = {phase: len(list(group)) for phase, group in groupby(step.phase for step in steps)}
    assert list(told) == PHASES
    assert min(told[phase] for phase in PHASES[:-1]) > 1  # also while it waits
    fractions = [step.fraction for step in steps]
    assert (fractions, fractions[-1]) == (sorted(fractions), 1)
    assert all(step.latest for step in steps)
    assert threads == {threading.current_thread()}
    assert not best.interrupted


@pytest.mark.parametrize("phase", PHASES[1:-1])
def test_a_stop_after_the_search_loses_nothing(client, tmp_path, phase):
    stop = threading.Event()
    options = {"effort": 0.001, "out": tmp_path, "stop": stop}
    best = client.optimize(SCENARIO, on_progress=lambda step: step.phase == phase and stop.set(), **options)
    assert [note.code for note in best.all_notes].count("interrupted") == 1
    assert (tmp_path / "checkpoint.json").exists()
    assert load_result(tmp_path).answer == best


def test_another_thread_stops_a_vast_search_and_the_client_goes_on(client):
    stop, steps = threading.Event(), []
    with ThreadPoolExecutor() as threads:
        search = threads.submit(client.optimize, SCENARIO, effort=1e6, stop=stop, on_progress=steps.append)
        wait_until(lambda: steps or search.done())
        stop.set()
        assert search.result(60).interrupted
    assert client.describe(SCENARIO).capacity.rate > 0


def test_a_stop_before_any_design_is_an_error(client):
    stop = threading.Event()
    stop.set()
    with pytest.raises(SearchStopped):
        client.optimize(SCENARIO, stop=stop)
    with pytest.raises(SearchStopped):
        client.frontier(SCENARIO, ["400/h"], stop=stop)


def test_closing_the_client_from_a_callback_ends_the_search_and_starts_no_service(tmp_path):
    before, steps = set(psutil.Process().children()), []
    with Client(workers=1) as client:

        def close(step):
            steps.append(step)
            client.close()

        with pytest.raises(ServiceUnavailable, match="the client was closed"):
            client.optimize(SCENARIO, out=tmp_path, on_progress=close)
        assert len(steps) == 1
        assert set(psutil.Process().children()) <= before
    assert (tmp_path / "checkpoint.json").exists()
