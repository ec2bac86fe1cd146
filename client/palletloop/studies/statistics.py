"""How long to run, and which design is better. The service does the arithmetic."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from ..domain.design import Design
from ..domain.documents import Document
from ..domain.errors import RequestRefused, ScenarioError
from ..domain.interval import Interval
from ..domain.scenario import Scenario
from ..domain.statistics import (
    Compared,
    Comparison,
    Diagnosis,
    IndependenceTest,
    PublishedComparison,
    RecommendedRun,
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
    answer = with_notes(scenario, answer)
    return Diagnosis(
        RecommendedRun.from_dict(answer["recommended"]),
        Interval.from_dict(answer["production_rate"]),
        answer["batch_length"],
        answer["independent"],
        answer["mser_warmup"],
        (answer["acceptance_interval"]["low"], answer["acceptance_interval"]["high"]),
        tuple(answer["warnings"]),
        tuple(map(IndependenceTest.from_dict, answer["tests"])),
        {curve["deleted"]: curve["values"] for curve in answer["cumulative_averages"]},
        answer,
    )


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
    if {"required_rate", "penalty_per_unit"} <= scenario.costs.keys():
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
    document = with_notes(scenario, answers[0]) | {"results": results}
    return Comparison(tuple(map(Compared, designs, results)), tuple(document["warnings"]), document)


def compare_published(connection: Connection, sample: Sample, published: Sample) -> PublishedComparison:
    body = {"sample": asdict(sample), "published": asdict(published)}
    answer = connection.dispatcher.transport.send("/compare/published", body)
    test = answer["f_statistic"], answer["f_critical"], answer["method"]
    return PublishedComparison(sample, published, *test, Interval.from_dict(answer["difference"]), answer)
