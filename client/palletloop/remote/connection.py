"""A connection to a service, and the simulation calls that everything else is built on."""

import copy
import os
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from numbers import Real
from typing import TYPE_CHECKING, Any, Self, Unpack

from ..domain.answers import Cost, Simulation
from ..domain.description import Description
from ..domain.design import Design
from ..domain.documents import Document
from ..domain.errors import RequestRefused, ScenarioError, ServiceUnavailable
from ..domain.notes import Place, messages, notes_in
from ..domain.options import Options
from ..domain.runs import roomiest, samples_for, times_for_a_call, with_run
from ..domain.scenario import Scenario
from ..domain.studies import Findings
from ..domain.wording import note
from ..inputs import demand
from ..inputs.arguments import with_plain_arguments
from ..inputs.presets import PRESETS
from ..inputs.scenario import DesignLike, ScenarioLike, design_for, load_scenario
from . import forks, jobs, local
from .local import Listening, LocalService

if TYPE_CHECKING:  # it needs requests, which loads while the service starts
    from .dispatch import Dispatcher

_REMOTE_CONCURRENCY = 8  # behind a load balancer, one replica's workers say little of the pool
_MOST_ON_SALABIM = 3.0  # seconds, for a call that names no engine


@with_plain_arguments
class Connection:
    """With no `url` and no PALLETLOOP_URL, the first call starts the service on loopback, with `workers`
    workers (by default one a core). It ends with the connection, or with this process.

    `concurrency` is how many requests may be under way at once: for a pool, give the number of its workers.
    `timeout` is in seconds, for one answer. `on_status` is told of one-off delays, such as compiling.

    Threads and forked children may share one. A pickle or a copy has its settings, but not `on_status`.
    A child or a copy uses the original's local service if that is running, and never ends it.
    """

    def __init__(
        self,
        url: str | None = None,
        *,
        token: str | None = None,
        timeout: float = 600,
        retries: int = 6,
        concurrency: int | None = None,
        batch_size: int = 1000,
        workers: int | None = None,
        on_status: Callable[[str], None] = lambda _: None,
    ) -> None:
        self._url = url or os.environ.get("PALLETLOOP_URL")
        self._token = token or os.environ.get("PALLETLOOP_TOKEN", "").strip()
        self._timeout, self._batch_size = _positive("timeout", timeout), _positive("batch_size", batch_size)
        self._concurrency = None if concurrency is None else _count("concurrency", concurrency)
        self._workers = _count("workers", workers) if workers else None
        self._retries, self._on_status = _number("retries", retries), on_status
        self._listening: Listening | None = None  # the local service in use, which may be another client's
        self._service: LocalService | None = None
        self._dispatcher: Dispatcher | None = None
        self._lock = threading.RLock()
        forks.watch(self)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        from .address import without_password

        return f"{type(self).__name__}({repr(without_password(self._url)) if self._url else ''})"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | dict.fromkeys(("_service", "_dispatcher", "_lock", "_on_status"))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.RLock(), _on_status=lambda _: None)
        forks.watch(self)

    def _after_fork(self) -> None:
        self._lock = threading.RLock()
        if self._service:  # from here on it is like a copy
            self._service = self._dispatcher = None

    def close(self) -> None:
        """Hang up on requests and searches that are under way, and end a service that this client started."""
        with self._lock:
            if self._dispatcher:
                self._dispatcher.transport.close()
            if self._service:
                self._service.close()
            self._service = self._dispatcher = self._listening = None

    def hang_up_when(self, is_unwanted: Callable[[], bool]) -> AbstractContextManager[None]:
        """Have this thread's calls in the block fail, and the service drop them, once they are unwanted."""

        def give_up_if_unwanted() -> None:
            if is_unwanted():
                raise ServiceUnavailable(note("hung-up-unwanted"))

        return jobs.while_waiting(give_up_if_unwanted)

    @property
    def dispatcher(self) -> "Dispatcher":
        return self._connected()

    def _connected(self, *meanwhile: Callable[[], None]) -> "Dispatcher":
        """Connect unless that is done. If a local service must start first, make these calls `meanwhile`."""
        with self._lock:
            if self._dispatcher is None:
                if (job := jobs.current.get()) and job.is_over:  # a straggler must not start a new service
                    raise ServiceUnavailable(note("client-closed"))
                self._dispatcher = self._connect(meanwhile)
            return self._dispatcher

    def _until_closed(self, *meanwhile: Callable[[], None]) -> Self:
        """Return a twin for one long call. After `close` it fails, where this would connect again."""
        twin = copy.copy(self)
        twin._dispatcher = self._connected(*meanwhile)
        return twin

    def _connect(self, meanwhile: Sequence[Callable[[], None]]) -> "Dispatcher":
        is_there = self._url or (self._listening and self._listening.is_there())
        starting = None if is_there else local.start(self._workers)
        with forks.held_off:  # a child forked now would wait for ever for these imports
            from .dispatch import Dispatcher
            from .transport import Transport

            for call in meanwhile if starting else ():
                call()
        if starting:
            self._service, self._listening = starting, starting.await_ready(self._on_status)
        url, usual = self._listening or (self._url or "", _REMOTE_CONCURRENCY)
        concurrency = self._concurrency or usual
        transport = Transport(url, self._token, self._timeout, self._retries, concurrency)
        return Dispatcher(transport, concurrency, self._batch_size)

    @property
    def url(self) -> str:
        return self.dispatcher.transport.shown_url

    def info(self) -> Document:
        """Return the service's versions and limits."""
        return self.dispatcher.transport.send("/info")

    def describe(
        self, scenario: ScenarioLike, design: DesignLike | None = None, **options: Unpack[Options]
    ) -> Description:
        """Return the line's capacity and routes, and simulate nothing.

        This checks the line, the run, any complete costs and any `design`.
        """
        scenario = load_scenario(scenario, **options)
        whole = design_for(scenario, design) if design else None
        body = {"line": scenario.line, "run": scenario.run}
        if whole:
            body["design"] = whole.to_dict()
        if scenario.has_costs:
            body["costs"] = scenario.costs
        with explained(scenario, whole if whole != scenario.design else None):
            return Description.from_dict(self.dispatcher.transport.send("/describe", body))

    def simulate(
        self,
        scenario: ScenarioLike,
        design: DesignLike | None = None,
        *,
        engine: str | None = None,
        trace: bool | float | Document = False,
        **options: Unpack[Options],
    ) -> Simulation:
        """Return the design's rate, and where its time goes. By default the design is the scenario's.

        `trace` asks for the events after the warm-up: True, a number of seconds, or the service's keys.
        Without a `length` the run suits the design, and without an `engine` it is salabim if that is quick.
        Here and in every call, `options` override the scenario: see `Scenario.replace`.
        """
        scenario = load_scenario(scenario, **options)
        body = self._to_simulate(scenario, design_for(scenario, design), engine)
        if isinstance(trace, dict):
            body["trace"] = trace
        elif trace:
            body["trace"] = {} if trace is True else {"length": trace}
        with explained(scenario, design):
            return Simulation.from_dict(with_notes(scenario, self.dispatcher.design("/simulate", body)))

    def cost(
        self,
        scenario: ScenarioLike,
        design: DesignLike | None = None,
        *,
        production_rate: float | str | None = None,
        engine: str | None = None,
        **options: Unpack[Options],
    ) -> Cost:
        """Return the design's annual cost. Given a `production_rate`, nothing is simulated."""
        scenario = load_scenario(scenario, **options)
        whole, costs = design_for(scenario, design), scenario.require_costs()
        if production_rate is None:
            body = self._to_simulate(scenario, whole, engine)
        else:
            body = request_body(scenario, engine or "salabim", whole)
            try:
                body["production_rate"] = float(demand.per_second(production_rate, costs))
            except ValueError as error:
                raise ScenarioError(note("bad-production-rate", problem=str(error))) from None
        body["costs"] = costs
        with explained(scenario, design):
            return Cost(
                Design.of(body["design"]), with_notes(scenario, self.dispatcher.design("/cost", body))
            )

    def cost_batch(
        self,
        scenario: ScenarioLike,
        designs: Iterable[DesignLike],
        *,
        engine: str = "compiled",
        **options: Unpack[Options],
    ) -> Findings[Cost]:
        """Return the costs of any number of designs, in order, all on the same random numbers."""
        scenario = load_scenario(scenario, **options)
        typed = [design_for(scenario, Design.of(design)) for design in designs]
        prices = scenario.require_costs()
        suited = with_default_run(self.dispatcher, scenario, typed)
        body = request_body(suited, engine) | {"costs": prices}
        with explained(scenario):
            results = self.dispatcher.batch(body, [design.to_dict() for design in typed])
        costs, told = [], dict[tuple[str, ...], Document]()  # by their warnings, which most results share
        for design, result in zip(typed, results, strict=True):
            if (warnings := tuple(result.get("warnings", ()))) not in told:
                told[warnings] = _notes_of(scenario, result)
            costs.append(Cost(design, result | told[warnings]))
        notes = dict.fromkeys(found for document in told.values() for found in notes_in(document))
        return Findings(costs, run=suited.run, all_notes=notes, typed_line=scenario.typed_line)

    def _to_simulate(self, scenario: Scenario, design: Design, engine: str | None) -> Document:
        """Return the request. By default it takes salabim while that is quick, as it compiles nothing."""
        suited = with_default_run(self.dispatcher, scenario, [design])
        if engine is None:
            workload = self.dispatcher.workloads.of(request_body(suited, "salabim"), [design.to_dict()])
            engine = "salabim" if workload.seconds <= _MOST_ON_SALABIM else "compiled"
        return request_body(suited, engine, design)


def with_default_run(dispatcher: "Dispatcher", scenario: Scenario, designs: Sequence[Design]) -> Scenario:
    """Return the scenario with a run that gives these designs' long-run rates. What it says itself stands."""
    if {"length", "replications"} <= scenario.run.keys() or not designs:
        return scenario
    question = {"line": scenario.line, "design": roomiest(designs).to_dict()}
    try:
        facts = Description.from_dict(dispatcher.transport.send("/describe", question))
    except RequestRefused:  # the call itself is about to be refused, and says where the fault was written
        return scenario

    def seconds(engine: str, length: float) -> float:
        body = {"line": scenario.line, "run": {"length": length, "replications": 1}, "engine": engine}
        return dispatcher.workloads.of(body, [question["design"]]).seconds

    run = samples_for(facts)
    if "length" not in scenario.run and scenario.name not in PRESETS:
        run |= times_for_a_call(facts, seconds)
    return with_run(scenario, run)


def _number(name: str, value: object) -> float:
    if not isinstance(value, Real):
        raise ScenarioError(note("setting-not-a-number", name=name, given=repr(value)))
    return float(value)


def _positive(name: str, value: object) -> float:
    if not (number := _number(name, value)) > 0:
        raise ScenarioError(note("setting-not-above-zero", name=name, given=str(value)))
    return number


def _count(name: str, value: object) -> int:
    if not (number := _positive(name, value)).is_integer():
        raise ScenarioError(note("setting-not-whole", name=name, given=str(value)))
    return int(number)


def request_body(scenario: Scenario, engine: str, design: Design | None = None, lot: int = 1) -> Document:
    body: Document = {"line": scenario.line, "run": scenario.run, "engine": engine}
    if lot > 1:
        body["lot"] = lot
    return body | {"design": design.to_dict()} if design else body


def with_notes(scenario: Scenario, answer: Document) -> Document:
    """Return the answer, with how the scenario was read at the head of its warnings."""
    return answer | _notes_of(scenario, answer)


def _notes_of(scenario: Scenario, answer: Document) -> Document:
    if not scenario.all_notes:
        return {key: answer[key] for key in ("warnings", "all_notes") if key in answer}
    notes = dict.fromkeys((*scenario.all_notes, *notes_in(answer)))
    return {"warnings": list(messages(notes)), "all_notes": [found.to_dict() for found in notes]}


@contextmanager
def explained(scenario: Scenario, other_design: object = None) -> Iterator[None]:
    """Reword a refusal so that it points to where the user wrote each value."""
    try:
        yield
    except RequestRefused as refusal:
        if not refusal.errors:
            raise
        written = {"line", "run", "costs"} | (set() if other_design else {"design"})
        notes = []
        for field, message in refusal.errors:
            place = scenario.place_of(field) if field.partition(".")[0] in written else Place(key=field)
            notes.append(note("refused-by-service", place, problem=message))
        raise RequestRefused(notes, refusal.status, refusal.errors, refusal.fits) from None
