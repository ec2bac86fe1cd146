"""Long jobs go in parts, with the results of one request. The parts here are far shorter than usual."""

from collections import Counter

import pytest

from palletloop import Client, Design, RequestRefused
from palletloop.remote import workload
from palletloop.remote.transport import Transport
from tests.lines import LINE, SCENARIO
from tests.servers import Service

DESIGNS = [Design([size, 2, 1], 6) for size in range(5)]
STUCK = Design([0, 0, 0], 9)
PARALLEL = SCENARIO | {"line": {"stations": [*LINE["stations"][:2], LINE["stations"][2] | {"machines": 2}]}}
RUN = {"length": 600, "warmup": 100, "replications": 6, "control_variate": True}
each_engine = pytest.mark.parametrize("engine", ["compiled", "salabim"])


@pytest.fixture
def sent(monkeypatch):
    requests, send = [], Transport.send

    def spy(self, path, body=None):
        requests.append((path, body))
        return send(self, path, body)

    monkeypatch.setattr(Transport, "send", spy)
    return requests


@pytest.fixture
def shorten(monkeypatch, sent):
    def shorten(seconds=1e-9):
        monkeypatch.setattr(workload, "_PART", seconds)
        sent.clear()

    return shorten


def bodies(sent, path):
    return [body for sent_to, body in sent if sent_to == path]


@each_engine
@pytest.mark.parametrize("scenario", [SCENARIO, PARALLEL], ids=["plain", "parallel"])
def test_replications_in_parts_give_the_same_documents(url, client, sent, shorten, engine, scenario):
    def documents(client):
        options = RUN | {"engine": engine}
        costs = client.cost_batch(scenario, [DESIGNS[1], STUCK], **options)
        answers = [client.simulate(scenario, trace=20, **options), client.cost(scenario, **options), *costs]
        return [answer.document for answer in answers]

    with Client(url, concurrency=1) as one_at_a_time:
        whole = documents(one_at_a_time)
    assert not bodies(sent, "/records")
    shorten()
    assert documents(client) == whole
    assert [body["run"]["replications"] for body in bodies(sent, "/records")] == [1] * 18


def test_a_simulation_that_takes_a_while_is_shared_among_the_workers(url, sent, monkeypatch):
    with Client(url, concurrency=2) as client:
        whole = client.simulate(SCENARIO, engine="compiled", **RUN)
        assert not bodies(sent, "/records")
        monkeypatch.setattr(workload, "_WORTH_SHARING", 0)
        assert client.simulate(SCENARIO, engine="compiled", **RUN).document == whole.document
    assert [body["run"]["replications"] for body in bodies(sent, "/records")] == [3, 3]


@each_engine
def test_designs_in_parts_give_the_same_documents(url, sent, shorten, engine):
    body, designs = SCENARIO | {"run": RUN, "engine": engine}, [design.to_dict() for design in DESIGNS]
    del body["design"]
    with Client(url, concurrency=1) as client:
        dispatcher = client.dispatcher
        batch = dispatcher.batch(body, designs)
        comparison = dispatcher.transport.send("/compare", body | {"designs": designs})
        shorten(3.5 * dispatcher.workloads.of(body, designs).seconds)
        assert (dispatcher.batch(body, designs), dispatcher.compare(body, designs)) == (batch, comparison)
    sizes = [(path, len(body["designs"])) for path, body in sent]
    assert sizes == [("/cost/batch", 2), ("/cost/batch", 3), ("/compare", 3), ("/compare", 3)]


@pytest.mark.parametrize("is_older", [False, True], ids=["with codes", "from an older service"])
def test_notes_come_through_a_job_in_parts(url, monkeypatch, shorten, is_older):
    send = Transport.send

    def as_an_older_service(self, path, body=None):
        answer = send(self, path, body)
        for part in (answer, *answer.get("results", ())):
            part.pop("all_notes", None)
            part.pop("is_plain", None)
        return answer

    if is_older:
        monkeypatch.setattr(Transport, "send", as_an_older_service)
    with Client(url, concurrency=2) as client:
        answers = [*client.cost_batch(SCENARIO, DESIGNS[1:3], **RUN)]
        shorten()
        answers += [
            *client.cost_batch(SCENARIO, DESIGNS[1:3], **RUN),
            client.compare(SCENARIO, DESIGNS[1:], **RUN),
        ]
    for answer in answers:
        assert tuple(note.message for note in answer.all_notes) == answer.warnings
        assert ("text" if is_older else "run-too-short") in {note.code for note in answer.all_notes}


@pytest.mark.parametrize(("scenario", "is_plain"), [(SCENARIO, True), (PARALLEL, False)])
def test_records_are_slower_than_rates_only_on_a_plain_line(client, scenario, is_plain):
    body = {"line": scenario["line"], "run": RUN, "engine": "compiled"}
    assert (client.dispatcher.workloads.of(body, [scenario["design"]]).slowdown > 1) == is_plain


@pytest.mark.parametrize(("engine", "length"), [("salabim", 4e5), ("compiled", 3e8)])
def test_a_part_is_a_small_share_of_the_largest_request(client, engine, length):
    """The work is counted by the service, and none is done."""
    body = {"line": LINE, "run": {"length": length, "replications": 10_000}, "engine": engine}
    with pytest.raises(RequestRefused) as refusal:
        client.dispatcher.transport.send("/records", body | {"design": SCENARIO["design"]})
    part = client.dispatcher.workloads.of(body, [SCENARIO["design"]]).replications_a_part(
        is_rate_enough=False
    )
    assert 1 / 40 < part / refusal.value.fits["replications"] < 1 / 10


def test_a_search_pays_no_round_trip_for_each_batch(url, sent):
    def requests_of(generations):
        sent.clear()
        with Client(url, concurrency=1) as client:
            client.optimize(SCENARIO, algorithm="ga", population=20, generations=generations)
        return Counter(path for path, _ in sent)

    short, long = requests_of(2), requests_of(30)
    assert long["/describe"] == short["/describe"]
    assert long["/cost/batch"] > short["/cost/batch"] + 15


def test_a_fault_in_a_long_job_shows_before_any_work(client, sent, shorten):
    shorten()
    with pytest.raises(RequestRefused, match="replications"):
        client.simulate(SCENARIO, replications=10_001)
    with pytest.raises(RequestRefused, match=r"designs\[1\].buffers"):
        client.cost_batch(SCENARIO, [STUCK, Design([1, 1], 2)])
    assert not bodies(sent, "/records")


def test_a_service_that_cannot_describe_a_line_gets_whole_jobs(url, client, monkeypatch, shorten):
    whole, send = client.cost(SCENARIO, **RUN), Transport.send
    shorten()
    monkeypatch.setattr(
        Transport, "send", lambda self, path, body: send(self, path.replace("des", "x"), body)
    )
    with Client(url) as other:
        assert other.cost(SCENARIO, **RUN) == whole


@pytest.fixture(scope="module")
def cramped():
    """Its body holds the records of about ten replications."""
    with Service(max_body_bytes=3000, max_work_compiled=600_000) as service, Client(service.url) as client:
        yield client


def test_a_job_whose_records_outgrow_the_body_goes_whole(client, cramped, sent, shorten):
    options = {"engine": "compiled", "replications": 30}
    whole = client.simulate(SCENARIO, **options).document
    shorten()
    assert cramped.simulate(SCENARIO, **options).document == whole
    assert 0 < len(bodies(sent, "/records")) < 30


@pytest.mark.parametrize("part", [1e-9, 4])
def test_a_job_that_fits_neither_way_is_told_what_would(cramped, shorten, part):
    shorten(part)
    with pytest.raises(RequestRefused, match=r"^`replications`: .* records .* ask for at most") as refusal:
        cramped.simulate(SCENARIO, engine="compiled", replications=500)
    most = refusal.value.fits["replications"]
    assert len(cramped.simulate(SCENARIO, engine="compiled", replications=most).replications) == most


def test_parts_that_are_past_the_work_limit_are_split_again(url, client, cramped, sent, shorten):
    options = {"engine": "compiled", "replications": 6, "length": 400_000}
    whole = client.simulate(SCENARIO, **options).document
    shorten(0.01)
    with Client(cramped.url, concurrency=1) as narrow:
        assert narrow.simulate(SCENARIO, **options).document == whole
    sizes = [body["run"]["replications"] for body in bodies(sent, "/records")]
    assert sizes[0] > sizes[1]
