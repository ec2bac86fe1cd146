"""How long to run, and which design is better. The service does the arithmetic."""

from collections.abc import Sequence
from typing import Any

from ..domain.design import Design
from ..domain.documents import Document
from ..domain.errors import RequestRefused, ScenarioError
from ..domain.scenario import Scenario
from ..domain.statistics import (
    Comparison,
    Diagnosis,
    PublishedComparison,
    Sample,
)
from ..remote.connection import Connection, explained, request_body, with_notes
from ..remote.dispatch import renumbered

_MOST_RIVALS = 8  # in one request; each may carry a line of its own


def diagnose(
    connection: Connection, scenario: Scenario, design: Design | None, engine: str, **plan: Any
) -> Diagnosis:
    body = request_body(scenario, engine, design or scenario.require_design())
    with explained(scenario, design):
        answer = connection.dispatcher.transport.send(
            "/diagnose", body | {k: v for k, v in plan.items() if v is not None}
        )
    return Diagnosis.from_dict(with_notes(scenario, answer))


def compare(
    connection: Connection,
    scenario: Scenario,
    designs: Sequence[Design],
    engine: str,
    lines: Sequence[Document | None] | None = None,
) -> Comparison:
    """`lines` gives a design a changed line of its own. Each request repeats the first design, so the
    results do not depend on how the job is split."""
    if len(designs) < 2:
        raise ScenarioError("a comparison needs at least two designs")
    body = request_body(scenario, engine)
    if scenario.has_costs:
        body["costs"] = scenario.costs

    def send(rivals: Sequence[int]) -> list[Document]:
        part = {"designs": [designs[place].to_dict() for place in (0, *rivals)]}
        own_lines = {"lines": [lines[place] for place in (0, *rivals)]} if lines else {}
        try:
            return [connection.dispatcher.transport.send("/compare", body | part | own_lines)]
        except RequestRefused as refusal:
            if len(rivals) == 1 or not (refusal.fits or refusal.status == 413):
                raise renumbered(refusal, (0, *rivals)) from None
        return [answer for rival in rivals for answer in send([rival])]

    with explained(scenario):
        parts = connection.dispatcher.each(
            send, connection.dispatcher.split(range(1, len(designs)), _MOST_RIVALS)
        )
    answers = [answer for part in parts for answer in part]
    results = answers[0]["results"][:1] + [result for answer in answers for result in answer["results"][1:]]
    results = [{"design": design.to_dict()} | result for design, result in zip(designs, results, strict=True)]
    return Comparison.from_dict(with_notes(scenario, answers[0]) | {"results": results})


def compare_published(connection: Connection, sample: Sample, published: Sample) -> PublishedComparison:
    body = {"sample": sample.to_dict(), "published": published.to_dict()}
    return PublishedComparison.from_dict(connection.dispatcher.transport.send("/compare/published", body))
