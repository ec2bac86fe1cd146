"""How long to run, and which design is better. The service does the arithmetic."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from statistics import fmean, stdev
from typing import Any

from .answers import Cost, FromDocument, Interval
from .design import Design, Document
from .errors import RequestRefused, ScenarioError
from .remote.connection import Connection, explained, request_body, with_notes
from .remote.dispatch import renumbered
from .scenario import Scenario

_MOST_RIVALS = 8  # in one request; each may carry a line of its own


@dataclass(frozen=True, slots=True)
class RecommendedRun(FromDocument):
    length: float
    warmup: float
    replications: int


@dataclass(frozen=True, slots=True)
class IndependenceTest(FromDocument):
    """Von Neumann's ratio for each replication's batch means."""

    batch_length: float
    ratios: list[float | None]
    rejected: int
    independent: bool


@dataclass(frozen=True)
class Diagnosis:
    recommended: RecommendedRun
    production_rate: Interval
    batch_length: float
    independent: bool
    mser_warmup: float
    acceptance_interval: tuple[float, float]
    warnings: tuple[str, ...]
    tests: tuple[IndependenceTest, ...] = field(repr=False)
    cumulative_averages: Mapping[int, list[float]] = field(repr=False)  # by batches deleted
    document: Document = field(repr=False)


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


@dataclass(frozen=True, slots=True)
class Compared:
    """A design, and how it differs from the first one compared.

    The costs are None if the scenario has none.
    """

    design: Design
    document: Document = field(repr=False, hash=False)

    @property
    def production_rate(self) -> Interval:
        return Interval.from_dict(self.document["production_rate"])

    @property
    def total(self) -> Interval | None:
        return Cost(self.design, self.document).total if "cost" in self.document else None

    @property
    def rate_difference(self) -> Interval:
        return Interval.from_dict(self.document["rate_difference"])

    @property
    def cost_difference(self) -> Interval | None:
        return Interval.from_dict(self.document["cost_difference"]) if "cost" in self.document else None


@dataclass(frozen=True)
class Comparison:
    results: tuple[Compared, ...]
    warnings: tuple[str, ...]
    document: Document = field(repr=False)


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


@dataclass(frozen=True, slots=True)
class Sample(FromDocument):
    """The mean and standard deviation of some replications' rates."""

    mean: float
    sd: float
    replications: int

    @classmethod
    def of(cls, rates: Sequence[float]) -> "Sample":
        if len(rates) < 2:
            raise ScenarioError("a comparison needs at least 2 replications")
        return cls(fmean(rates), stdev(rates), len(rates))


@dataclass(frozen=True)
class PublishedComparison:
    """`difference` is ours minus theirs, by the `pooled` or the `welch` method as the F test decides."""

    sample: Sample
    published: Sample
    f_statistic: float | None
    f_critical: float
    method: str
    difference: Interval
    document: Document = field(repr=False)


def compare_published(connection: Connection, sample: Sample, published: Sample) -> PublishedComparison:
    body = {"sample": asdict(sample), "published": asdict(published)}
    answer = connection.dispatcher.transport.send("/compare/published", body)
    test = answer["f_statistic"], answer["f_critical"], answer["method"]
    return PublishedComparison(sample, published, *test, Interval.from_dict(answer["difference"]), answer)
