"""How long to run, and which design is better."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean, stdev
from typing import Self

from .answers import Cost
from .description import LineAnswer, RecommendedRun
from .design import Design
from .display import Chance, Rate, Seconds, Share, Yearly
from .documents import Document, Documented, read
from .errors import ScenarioError
from .frames import Tabular
from .interval import Interval
from .wording import note


@dataclass(frozen=True, slots=True)
class IndependenceTest(Documented, Tabular):
    """Von Neumann's ratio for each replication's batch means."""

    batch_length: Seconds[float]
    ratios: list[float | None]
    rejected: int
    independent: bool


@dataclass(frozen=True)
class Diagnosis(LineAnswer):
    recommended: RecommendedRun
    production_rate: Rate[Interval]
    batch_length: Seconds[float]
    independent: bool
    mser_warmup: Seconds[float]
    acceptance_interval: tuple[float, float]
    warnings: tuple[str, ...]
    tests: tuple[IndependenceTest, ...] = field(repr=False)
    cumulative_averages: Mapping[int, list[float]] = field(repr=False)  # by batches deleted
    document: Document = field(repr=False)
    precision: Share[float] = field(default=0.01, repr=False)
    batch_means: tuple[float, ...] = field(default=(), repr=False)

    @classmethod
    def from_dict(cls, document: Document) -> Self:
        accepted = document["acceptance_interval"]
        curves = {curve["deleted"]: curve["values"] for curve in document["cumulative_averages"]}
        return read(
            cls, document, acceptance_interval=(accepted["low"], accepted["high"]), cumulative_averages=curves
        )

    _figures = ("recommended.length", "recommended.warmup", "recommended.replications", "independent")
    _details = ("production_rate", "batch_length", "mser_warmup")


@dataclass(frozen=True, slots=True)
class Compared(Documented, Tabular):
    """A design, and how it differs from the first one compared.

    The costs are None if the scenario has none.
    """

    design: Design
    document: Document = field(repr=False, hash=False)

    @property
    def production_rate(self) -> Rate[Interval]:
        return Interval.from_dict(self.document["production_rate"])

    @property
    def total(self) -> Yearly[Interval | None]:
        return Cost(self.design, self.document).total if "cost" in self.document else None

    @property
    def confidence_rate_met(self) -> Chance[float | None]:
        return self.document.get("confidence_rate_met")

    @property
    def chance_rate_met(self) -> Chance[float | None]:
        return self.document.get("chance_rate_met")

    @property
    def rate_percentiles(self) -> Rate[dict[str, float] | None]:
        return self.document.get("rate_percentiles")

    @property
    def rate_difference(self) -> Rate[Interval]:
        return Interval.from_dict(self.document["rate_difference"])

    @property
    def cost_difference(self) -> Yearly[Interval | None]:
        return Interval.from_dict(self.document["cost_difference"]) if "cost" in self.document else None

    _figures = ("design", "production_rate", "rate_difference", "total", "cost_difference")


@dataclass(frozen=True)
class Comparison(LineAnswer):
    results: tuple[Compared, ...]
    warnings: tuple[str, ...]
    document: Document = field(repr=False)

    _is_study = True


@dataclass(frozen=True, slots=True)
class Sample(Documented):
    """The mean and standard deviation of some replications' rates."""

    mean: Rate[float]
    sd: Rate[float]
    replications: int

    @classmethod
    def of(cls, rates: Sequence[float]) -> "Sample":
        if len(rates) < 2:
            raise ScenarioError(note("too-few-replications-to-compare"))
        return cls(fmean(rates), stdev(map(float, rates)), len(rates))


@dataclass(frozen=True)
class PublishedComparison(Documented, Tabular):
    """`difference` is ours minus theirs, by the `pooled` or the `welch` method as the F test decides."""

    sample: Sample
    published: Sample
    f_statistic: float | None
    f_critical: float
    method: str
    difference: Rate[Interval]
    document: Document = field(repr=False)

    _figures = ("sample.mean", "published.mean", "difference", "method")
