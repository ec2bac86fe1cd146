"""How long to run, and which design is better. The service does the arithmetic."""

from collections.abc import Sequence
from typing import Any

from ..domain.answers import Cost
from ..domain.design import Design
from ..domain.documents import Document
from ..domain.errors import ScenarioError
from ..domain.line import Line
from ..domain.scenario import Scenario
from ..domain.statistics import Comparison, Diagnosis, PublishedComparison, Sample
from ..domain.wording import note
from ..remote.connection import Connection, explained, request_body, with_default_run, with_notes

UNPRICED = {"required_rate": 0, "penalty_per_unit": 0}


def diagnose(
    connection: Connection, scenario: Scenario, design: Design | None, engine: str, **plan: Any
) -> Diagnosis:
    """Return how long the design should be run. `plan` holds the options of /diagnose, or None for each."""
    body = request_body(scenario, engine, design or scenario.require_design())
    body |= {option: value for option, value in plan.items() if value is not None}
    with explained(scenario, design):
        answer = connection.dispatcher.transport.send("/diagnose", body)
    return Diagnosis.from_dict(with_notes(scenario, answer))


def compare(
    connection: Connection,
    scenario: Scenario,
    designs: Sequence[Design],
    engine: str,
    lines: Sequence[Document | None] = (),
    lot: int = 1,
) -> Comparison:
    """Return each design's difference from the first. `lines` may give each a changed `line` section."""
    if len(designs) < 2:
        raise ScenarioError(note("too-few-to-compare"))
    scenario = with_default_run(connection.dispatcher, scenario, designs)
    body = request_body(scenario, engine, lot=lot)
    if scenario.has_costs:
        body["costs"] = scenario.costs
    documents = [design.to_dict() for design in designs]
    with explained(scenario):
        answer = connection.dispatcher.compare(body, documents, lines)
    results = [
        {"design": design} | result for design, result in zip(documents, answer["results"], strict=True)
    ]
    return Comparison.from_dict(with_notes(scenario, answer) | {"results": results})


def measured(
    connection: Connection, scenario: Scenario, design: Design, lot: int, line: Line | None = None
) -> Cost:
    """Return the design's rate, as a cost even where nothing has a price: that takes the fastest kernels.

    A changed `line` may stand in for the scenario's.
    """
    priced = with_whole_costs(scenario)
    body = request_body(priced, "compiled", design, lot) | {"costs": priced.costs}
    if line:
        body["line"] = line.section
    with explained(priced, design):
        return Cost(design, with_notes(priced, connection.dispatcher.design("/cost", body)))


def with_whole_costs(scenario: Scenario) -> Scenario:
    """Return the scenario with 0 for a missing demand or penalty."""
    if scenario.has_costs:
        return scenario
    return scenario.with_sections(costs=UNPRICED | scenario.to_dict().get("costs", {}))


def compare_published(connection: Connection, sample: Sample, published: Sample) -> PublishedComparison:
    body = {"sample": sample.to_dict(), "published": published.to_dict()}
    return PublishedComparison.from_dict(connection.dispatcher.transport.send("/compare/published", body))
