"""Work that is shared among many workers gives the answers of one, and keeps to the client's concurrency."""

import threading
import time
from collections import Counter

import pytest

from palletloop import Client, Design, RequestRefused
from palletloop.remote import jobs, workload
from palletloop.remote.memory import remembering
from palletloop.remote.transport import Transport
from tests.lines import LINE, SCENARIO

DESIGNS = [Design([size, 2, 1], 6) for size in (1, 3, 4)]
FIRST, SECOND, THIRD = LINE["stations"]
FAULTY = [FIRST | {"scrap_probability": 0.05}, SECOND | {"rework_probability": 0.1}, THIRD | {"machines": 2}]
REAL = SCENARIO | {"line": {"stations": FAULTY}}
RUN = {"length": 6000, "warmup": 100, "replications": 20, "first_replication": 5, "control_variate": True}


@pytest.fixture
def sent(monkeypatch):
    """Requests count as free, so that even these short runs go in pieces."""
    requests, attempt = [], Transport._attempt

    def spy(self, path, payload, groups):
        requests.append(path)
        return attempt(self, path, payload, groups)

    monkeypatch.setattr(Transport, "_attempt", spy)
    monkeypatch.setattr(workload, "_SENDING", 1e-12)
    monkeypatch.setattr(workload, "_SERVING", 1e-12)
    return requests


@pytest.mark.parametrize(
    ("scenario", "options"),
    [(SCENARIO, {}), (REAL, {}), (REAL, {"uncertainty": 0.2})],
    ids=["plain", "real", "uncertain"],
)
def test_runs_in_pieces_give_the_same_documents(url, sent, scenario, options):
    def documents(client):
        asked = RUN | options | {"engine": "compiled"}
        costs = [client.cost(scenario, **asked), *client.cost_batch(scenario, DESIGNS, **asked)]
        return [answer.document for answer in (*costs, client.compare(scenario, DESIGNS, **asked))]

    with Client(url, concurrency=1) as narrow, Client(url, concurrency=6) as wide:
        whole = documents(narrow)
        assert "/records" not in sent
        sent.clear()
        assert documents(wide) == whole
    counts = Counter(sent)
    assert (counts["/cost"], counts["/cost/batch"], counts["/compare"]) == (1, 1, 1)
    assert counts["/records"] >= 3 + 6 + 6


def test_a_design_that_cannot_run_is_still_marked(url, sent):
    with Client(url, concurrency=6) as client:
        costs = client.cost_batch(SCENARIO, [DESIGNS[0], Design([0, 0, 0], 9)], **RUN)
    assert "/records" in sent
    assert [cost.feasible for cost in costs] == [True, False]


@pytest.mark.parametrize("records", [[[[1, 2]]], [[[0, 0, 0, -1]]], [[[0, 0, 0, 1]]] * 2])
def test_rate_records_of_another_run_are_refused(client, records):
    body = SCENARIO | {"run": {"replications": 1}, "rate_records": records}
    with pytest.raises(RequestRefused, match="rate_records"):
        client.dispatcher.transport.send("/cost", body)


def test_nested_jobs_fill_the_slots_and_no_more(monkeypatch):
    full, under_way, most = threading.Barrier(4, timeout=20), [], []

    def attempt(*_):
        under_way.append(None)
        most.append(len(under_way))
        full.wait()
        under_way.pop()
        return {}

    monkeypatch.setattr(Transport, "_attempt", attempt)
    with Client("http://127.0.0.1:1", concurrency=4) as client:
        dispatcher = client.dispatcher

        def study():
            return dispatcher.each(dispatcher.transport.send, ["/job"] * 4)

        assert dispatcher.together(study, study, study) == [[{}] * 4] * 3
    assert max(most) == 4


def test_a_job_raises_its_first_error_and_waits_for_nothing_after_it():
    failed, never = threading.Event(), threading.Event()

    def work(place):
        if place == 1:
            failed.set()
        (never if place == 2 else failed).wait(20)
        time.sleep(0.05 * (place == 0))
        raise ValueError(place)

    with pytest.raises(ValueError, match="0"):
        jobs.concurrently(work, range(3), threads=3)
    never.set()


def test_studies_of_one_answer_share_their_descriptions(client, sent):
    with remembering():
        client.dispatcher.together(*[lambda: client.describe(SCENARIO)] * 3)
    client.describe(SCENARIO)
    assert sent == ["/describe"] * 2


@pytest.mark.slow
@pytest.mark.parametrize("phase", ["searching", "measuring the result"])
def test_a_search_and_its_report_are_the_same_on_sixteen_slots_and_after_a_resume(url, sent, tmp_path, phase):
    stop = threading.Event()

    def stop_in_phase(step):
        if step.phase == phase and step.fraction > 0.2:
            stop.set()

    with Client(url, concurrency=1) as narrow, Client(url, concurrency=16) as wide:
        narrow.optimize(REAL, effort=0.002, out=tmp_path / "one")
        options = {"effort": 0.002, "out": tmp_path / "many"}
        assert narrow.optimize(REAL, stop=stop, on_progress=stop_in_phase, **options).interrupted
        wide.optimize(REAL, resume=True, **options)
    one, many = ((tmp_path / name / "result.json").read_text() for name in ("one", "many"))
    assert one == many
