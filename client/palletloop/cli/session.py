"""Turns the shared options into a scenario and a client."""

import re
from collections.abc import Callable
from typing import Any

from ..client import Client
from ..domain.design import Design
from ..domain.documents import Document
from ..domain.errors import ScenarioError
from ..domain.notes import Note
from ..domain.scenario import Scenario
from ..domain.wording import note
from ..inputs import demand, keys, units
from ..inputs.scenario import load_scenario
from .options import Bounds, Costs, Line, Service, given
from .terminal import remark, tell_notes


def read_scenario(line: Line, *groups: Costs | Bounds, **options: Any) -> Scenario:
    for group in (line, *groups):
        options |= group._asdict()
    return load_scenario(options.pop("scenario"), **options)


def read_option(name: str, read: Callable[[str], float], text: str | None) -> float | None:
    try:
        return None if text is None else read(text)
    except ValueError as error:
        raise ScenarioError(f"{name}: {error}") from None


def read_rate(scenario: Scenario, name: str, text: str) -> float:
    return read_option(name, lambda own: demand.per_second(own, scenario.costs), text) or 0


def split_rates(text: str) -> list[str]:
    """At commas, but for those that group thousands before a unit, as in 900,000/year."""
    return re.split(r"(?<!\d),|,(?!\d{3}(?:,\d{3})* ?/)", text)


def read_design(scenario: Scenario, text: str) -> Design:
    """BUFFERS:PALLETS:OPERATORS@MACHINES. Only the buffers, and a loop's pallets, must be given."""
    read_counts = keys.SECTIONS["design"]["buffers"]
    try:
        rest, at, machines = text.partition("@")
        buffers, *counts = rest.split(":")
        if len(counts) > 2 or not (counts or scenario.is_open):
            raise ValueError(text)
        return Design(
            keys.buffer_for_each(scenario.line, read_counts(buffers)),
            pallets=units.whole(counts[0]) if counts else 0,
            operators=units.whole(counts[1]) if counts[1:] else None,
            machines=keys.for_each(scenario.line, read_counts(machines)) if at else scenario.machines,
        )
    except ValueError:
        form = "BUFFERS, like 0,5,3 or 4" if scenario.is_open else "BUFFERS:PALLETS, like 2,5,3:12 or 4:20"
        raise ScenarioError(
            f'"{text}" is not a design: write {form}. For other machines add @MACHINES, like @1,2,1'
        ) from None


def connect(service: Service) -> Client:
    return Client(**given(**service._asdict() | {"engine": None}), on_status=remark)


def tell_run(scenario: Scenario, run: Document, engine: str | None = None) -> None:
    tell_notes(run_remarks(scenario, run, engine), as_json=False)


def run_remarks(scenario: Scenario, run: Document, engine: str | None = None) -> tuple[Note, ...]:
    """Return a remark on what the scenario left to be chosen, as the options that would ask for it."""
    chosen = [
        f"--{key} {value:.10g}"
        for key in ("length", "warmup", "replications")
        if key not in scenario.run and (value := run.get(key)) is not None
    ]
    if run.get("control_variate") and "control_variate" not in scenario.run:
        chosen.append("--control-variate")
    if engine:
        chosen.append(f"--engine {engine}")
    if not chosen:
        return ()
    return (note("run-by-default", options=" ".join(chosen)),)
