"""Turns the shared options into a scenario and a client, or else into one list of errors."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import Any

from ..client import Client
from ..domain.design import Design
from ..domain.documents import Document
from ..domain.errors import ScenarioError
from ..domain.line import Line as TypedLine
from ..domain.notes import Note, Place
from ..domain.scenario import Scenario
from ..domain.wording import note
from ..inputs import demand, keys, units
from ..inputs.scenario import check_scenario
from ..studies.check import completed
from .options import Bounds, Costs, Line, Service, given, values_of
from .terminal import remark


class Question:
    """What a command was asked. It gathers the errors of the file and of every option, until `require`.

    `needs` names what the command cannot do without: a `design`, a `demand`, or whole `costs`.
    """

    def __init__(
        self, line: Line, *groups: Costs | Bounds, needs: Collection[str] = (), **options: Any
    ) -> None:
        self._source, self._options = line.scenario, values_of(line, *groups) | given(**options)
        self._check = check_scenario(self._source, self._options, needs)
        self._errors: list[Note] = []

    def section(self, name: str) -> Document:
        """Return as much of a scenario's section as could be read."""
        return Document(self._check.sections.get(name, {}))

    @property
    def is_open(self) -> bool:
        return TypedLine(self.section("line")).is_open

    def need(self, need: str) -> None:
        """Add a need that depends on what the file says."""
        if self._check.scenario is None:
            self._check = check_scenario(self._source, self._options, [need])
        else:
            self._check = check_scenario(self._check.scenario, {}, [need])

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Keep the errors that this block raises, and go on after it."""
        try:
            yield
        except ScenarioError as error:
            self._errors += error.notes

    def refuse(self, error: Note) -> None:
        self._errors.append(error)

    def read(self, setting: str, parse: Callable[[str], float], text: str | None) -> float | None:
        """Return an option's value, or None if it is absent or wrong."""
        if text is None:
            return None
        try:
            return parse(text)
        except ValueError as error:
            self.refuse(note("unreadable-option", Place(setting=setting), problem=str(error)))
            return None

    def read_rate(self, setting: str, text: str | None) -> float | None:
        """Return a rate in products a second. A shift or a year is as long as the scenario says."""
        return self.read(setting, lambda rate: demand.per_second(rate, self.section("costs")), text)

    def read_designs(self, texts: Collection[str]) -> list[Design]:
        """Return those that can be read. That takes a line with stations."""
        line, designs = self.section("line"), []
        if not line.get("stations"):
            return []
        for text in texts:
            try:
                designs.append(_design(text, line, self.section("design")))
            except ValueError:
                self.refuse(note("not-an-open-design" if self.is_open else "not-a-loop-design", text=text))
        return designs

    def require(self, service: Service) -> tuple[Scenario, Client]:
        """Return the scenario and a client, or raise a ScenarioError that lists every error."""
        try:
            client = connect(service)
        except ScenarioError as error:
            raise ScenarioError(*self._check.errors, *self._errors, *error.notes) from None
        if self._check.errors or self._errors:
            with client:  # it may see more
                raise ScenarioError(*completed(client, self._check).errors, *self._errors)
        return self._check.require(), client


def _design(text: str, line: Document, present: Document) -> Design:
    """Read BUFFERS:PALLETS:OPERATORS@MACHINES+TEAMS, of which the buffers and a loop's pallets are needed.

    Machines and teams that are left out, and the upgrades, are those of the `present` design.
    """
    read_counts, read_teams = (keys.SECTIONS["design"][key] for key in ("buffers", "teams"))
    text, has_teams, teams = text.partition("+")
    sizes, has_machines, machines = text.partition("@")
    buffers, *counts = sizes.split(":")
    if len(counts) > 2 or not (counts or TypedLine(line).is_open):
        raise ValueError(text)
    pallets, *operators = list(map(units.whole, counts)) or [0]
    return Design(
        keys.buffer_for_each(line, read_counts(buffers)),
        pallets=pallets,
        operators=next(iter(operators), None),
        machines=keys.for_each(line, read_counts(machines)) if has_machines else present.get("machines"),
        teams=present.get("teams", {}) | (read_teams(teams) if has_teams else {}),
        upgrades=present.get("upgrades", ()),
    )


def split_rates(text: str) -> list[str]:
    """Split at commas, but not at those that group thousands before a unit, as in 900,000/year."""
    return re.split(r"(?<!\d),|,(?!\d{3}(?:,\d{3})* ?/)", text)


def connect(service: Service) -> Client:
    return Client(**given(**service._asdict() | {"engine": None}), on_status=remark)


def run_remarks(scenario: Scenario, run: Document, engine: str | None = None) -> tuple[Note, ...]:
    """Return a remark on what the scenario left to be chosen, as the options that would ask for it."""
    defaults = {key: value for key, value in run.items() if key not in scenario.run and value is not None}
    sizes = [key for key in ("length", "warmup", "replications") if key in defaults]
    chosen = [f"--{key} {defaults[key]:.10g}" for key in sizes]
    if defaults.get("control_variate"):
        chosen.append("--control-variate")
    if engine:
        chosen.append(f"--engine {engine}")
    if not chosen:
        return ()
    return (note("run-by-default", options=" ".join(chosen)),)
