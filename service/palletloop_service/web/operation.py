"""Does what every simulation route needs: admission, loading, the work limit, and the echo in its answer."""

from collections.abc import Callable
from dataclasses import asdict
from functools import cache, wraps
from itertools import chain
from typing import Any, NamedTuple

from flask import Response, current_app, request
from flask_smorest import Blueprint
from marshmallow import Schema, ValidationError

from .. import MODEL_VERSION
from ..analysis import notes
from ..analysis.estimates import Document
from ..analysis.notes import Note
from ..analysis.rates import Rates, lots_of, measure
from ..analysis.records import Records, record, restore, restore_rates
from ..analysis.run_length import run_notes, suggested_run, warmup_notes
from ..analysis.work import WorkLimits, extra_spaces, work_per_product, work_per_run
from ..engines import Engine
from ..model.capacity import capacity
from ..model.line import Design, Line, infeasibility, line_for, places_by_upgrades
from ..model.lots import design_in_lots, line_in_lots
from .admission import Admission
from .body import json_response, parse_body, read_body
from .callers import CALLER, Caller, cancelled_on_leaving
from .interpreters import Interpreters
from .metrics import Metrics
from .problems import MEDIA_TYPE
from .schemas.scenario import check_control_variate, to_design, to_run
from .settings import Settings

View = Callable[[Document], Document]
_ECHOED = ("engine", "design", "run", "costs", "line")
REFUSALS = {
    400: "The body is not JSON, or is nested too deeply.",
    401: "The service has a token, and the request lacks it.",
    408: "The request did not arrive whole in time.",
    413: "The body is too large.",
    415: "The Content-Type is not JSON.",
    422: "A field is wrong, the design cannot run, or the request asks for too much work.",
    503: "The service is overloaded. `Retry-After` says when to try again.",
}


def settings() -> Settings:
    return current_app.config["SETTINGS"]  # type: ignore[no-any-return]


def _metrics() -> Metrics:
    return current_app.config["METRICS"]  # type: ignore[no-any-return]


def _compute(view: View, data: Document, body: bytes) -> Response:
    interpreters: Interpreters | None = current_app.config.get("INTERPRETERS")
    is_given = "records" in data or "production_rate" in data or request.path == "/describe"
    if not interpreters or is_given or data.get("engine") != "salabim":
        return json_response(view(data))
    with interpreters.one() as side_process:
        if not side_process:
            return json_response(view(data))
        answer = side_process.ask(request.path, body)
    _metrics().count_runs("salabim", answer.runs)
    return Response(answer.body, answer.status, content_type=answer.content_type)


def refusal(blueprint: Blueprint, status: int) -> Any:
    """Return a decorator that documents this refusal."""
    return blueprint.alt_response(
        status, schema="Problem", content_type=MEDIA_TYPE, description=REFUSALS[status]
    )


def operation(
    blueprint: Blueprint, path: str, takes: type[Schema], gives: type[Schema], example: Document
) -> Callable[[View], View]:
    """Register a POST route. The view gets the loaded body and returns plain data."""
    schema = takes()

    def register(view: View) -> View:
        @wraps(view)
        def handle() -> Response:
            admission: Admission = current_app.config["ADMISSION"]
            caller: Caller = request.environ.get(CALLER, Caller())
            with admission.upload(request.content_length):
                body = read_body(request, settings().max_body_bytes)
            caller.stop_clock()
            with (
                admission.place(),
                _metrics().admitted(),
                cancelled_on_leaving(caller) as cancellation,
                admission.turn(cancellation),
            ):
                return _compute(view, schema.load(parse_body(body)), body)

        # Not `blueprint.arguments`: it reads a missing or mistyped body as {}, and outside the admission.
        content = {"application/json": {"schema": takes, "example": example}}
        documented = blueprint.doc(
            operationId=view.__name__, requestBody={"required": True, "content": content}
        )(handle)
        for status in REFUSALS:
            documented = refusal(blueprint, status)(documented)
        # Last, since each decorator copies the schemas of those before it.
        blueprint.post(path)(blueprint.response(200, gives)(documented))
        return view

    return register


def without_nulls(members: Document, *optional: str) -> Document:
    """Return the members, but for those of the optional ones that are None."""
    return {key: value for key, value in members.items() if key not in optional or value is not None}


def _most_of_each(counts: set[tuple[int, ...]]) -> tuple[int, ...]:
    return tuple(map(max, zip(*counts, strict=True)))


class _Load(NamedTuple):
    line: Line
    held: int  # parts
    spaces: int  # beyond the usual


class Job:
    """Holds a loaded request in the model's terms. With one `design`, the line is equipped with it."""

    def __init__(self, data: Document) -> None:
        self.data = data
        self.engine: Engine = data["engine"]
        self.line: Line = data["line"].model
        self.run = to_run(data["run"])
        self.limits: WorkLimits = settings().work_limits
        self.lot: int = data.get("lot", 1)
        designs = data.get("designs", [])
        if "design" in data:
            designs = [data["design"]]
            design = to_design(data["design"], self.line.teams)
            self.line = self.line.equipped(design)
        self.lines = [
            given.model if given else self.line for given in data.get("lines", [None] * len(designs))
        ]
        self.designs = [
            to_design(design, line.teams) for design, line in zip(designs, self.lines, strict=True)
        ]

    @property
    def design(self) -> Design:
        return self.designs[0]

    def require_feasible(self) -> None:
        for index, (line, design) in enumerate(zip(self.lines, self.designs, strict=True)):
            if fault := infeasibility(line, design):
                error = {fault[0]: [fault[1]]}
                raise ValidationError(
                    {"design": error} if "design" in self.data else {"designs": {index: error}}
                )

    def require_room(self, *, for_estimates: bool = True) -> None:
        if for_estimates:
            check_control_variate(self.run)
        if "lines" in self.data:
            for line, design in zip(self.lines, self.designs, strict=True):
                self._check_work(line, [design])
        else:
            self._check_work(self.line, self.designs)
        _metrics().count_runs(self.engine, len(self.designs) * self.run.replications)

    def _check_work(self, line: Line, designs: list[Design]) -> None:
        """Raise TooMuchWork unless the request fits, were all its designs as heavy as the most of these."""
        groups = ([designs[place] for place in places] for places in places_by_upgrades(designs).values())
        loads = [self._load_of(line_for(line, group), group) for group in groups]
        heaviest, held, spaces = max(
            loads,
            key=lambda load: work_per_run(self.engine, load.line, self.run.length, load.held, load.spaces),
        )
        self.limits.check(self.engine, heaviest, self.run, held, designs=len(self.designs), spaces=spaces)

    def _load_of(self, line: Line, designs: list[Design]) -> _Load:
        """Return the most that any of these designs asks of an engine. The line must have their upgrades."""
        lot = min(lots_of(line, designs, self.lot))
        if lot > 1:
            designs = [design_in_lots(design, lot) for design in designs]
        machines = _most_of_each({design.machines_on(line) for design in designs})
        teams = _most_of_each({design.team_sizes(line) for design in designs})
        return _Load(
            line_in_lots(line.with_machines(machines).with_teams(teams), lot),
            held=max(design.most_parts(line) for design in designs),
            spaces=max(map(extra_spaces, designs)),
        )

    def records(self) -> Records:
        """Return the records that were sent, or else simulate new ones."""
        if "records" not in self.data:
            self.require_room()
            return record(self.engine, self.line, self.design, self.run)
        check_control_variate(self.run)
        try:
            return restore(self.data["records"], self.line, self.design, self.run)
        except ValueError as error:
            raise ValidationError(f"{error}: send what /records gave for it, in order", "records") from None

    def rates(self) -> list[Rates]:
        """Return each design's rate, from the rate records that were sent or else from a simulation."""
        pairs = list(zip(self.lines, self.designs, strict=True))
        if "rate_records" not in self.data:
            self.require_room()
            return [measure(self.engine, line, [design], self.run, self.lot) for line, design in pairs]
        check_control_variate(self.run)
        self.limits.check_designs(len(pairs))
        sent = self.data["rate_records"]
        if len(sent) != len(pairs) or self.lot > 1:
            raise ValidationError("give one list for each design, and no `lot`", "rate_records")
        try:
            return [restore_rates(rows, *pair, self.run) for rows, pair in zip(sent, pairs, strict=True)]
        except ValueError as error:
            advice = "send what /records gave with `rates_only`, in order"
            raise ValidationError(f"{error}: {advice}", "rate_records") from None

    def answer(self, members: Document, *, judges_run: bool = True) -> Document:
        """Return the members with what every answer says about the line and the run.

        The members' `notes`, and those on the line and the run, become `warnings` and `all_notes`.
        """
        found = members.pop("notes", [])
        if judges_run and self._is_simulated:
            designs = self.designs
            if "lines" in self.data:  # their teams may be others than this line's
                designs = [to_design(design, self.line.teams) for design in self.data["designs"]]
            found += chain(*warmup_notes(self.line, self.run, designs))
        found += self._line_notes(self.line, judges_run=judges_run)
        return members | self._published(found) | self._echo()

    def batch_answer(self, results: list[Document]) -> Document:
        """Return the answer that holds each design's result.

        A result gets all the notes that `/cost` would give it, unless they are just the whole answer's.
        """
        notes_with = cache(lambda equipment: self._line_notes(self.line.equipped(equipment)))
        shared = notes_with(Design(buffers=(), pallets=0))
        on_warmups: list[list[Note]] = [[]] * len(results)
        if self._is_simulated:
            on_warmups = warmup_notes(self.line, self.run, self.designs)
        for design, result, on_warmup in zip(self.designs, results, on_warmups, strict=True):
            found = result.pop("notes", []) + on_warmup + notes_with(design.equipment)
            if result["feasible"] and found != shared:
                result.update(self._published(found))
        return {"results": results} | self._published(shared) | self._echo()

    def _published(self, found: list[Note]) -> Document:
        return notes.published(found, self.data["line"].get("rate_unit", "h"))

    @property
    def _is_simulated(self) -> bool:
        return "production_rate" not in self.data

    def _line_notes(self, line: Line, *, judges_run: bool = True) -> list[Note]:
        """Return the notes that hold whatever the buffers and pallets."""
        if judges_run and self._is_simulated:
            return notes.about_line(line) + run_notes(line, self.run)
        return notes.about_line(line)

    def _echo(self) -> Document:
        """Return what the line can do at best, and the request as it was used."""
        design, crew = None, self.line.operators
        if "design" in self.data:
            design, crew = self.design, self.design.crew(self.line)
        common = {
            "capacity": without_nulls(asdict(capacity(self.line, crew)), "team"),
            "suggested_run": suggested_run(self.line, design),
            "work_per_product": work_per_product("compiled", self.line),
            "model_version": MODEL_VERSION,
        }
        return common | {key: self.data[key] for key in _ECHOED if key in self.data}
