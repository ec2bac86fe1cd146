"""A search's allowance of simulation, counted in products so that it means the same on any line
and machine."""

from dataclasses import dataclass, replace
from math import ceil, log2

from ..domain.description import Description
from ..domain.documents import Document
from .protocol import Question, Run

_USUAL_PRODUCTS = 2e8  # on a plain ring with fixed cycles and rare stops
# Other lines get fewer products for the same work, so they are given more: with exact data, and over plants.
_ON_OTHER_LINES, _ON_THEIR_PLANTS = 3, 10
LONGEST_RUN = 4e9  # seconds; the service's limit
_FEWEST_PRODUCTS = 100  # in a replication
_LANES = 8  # the compiled engine runs replications eight at a time
EFFORT_OF_PLANTS = 5  # times that of a search with exact data, which comes first
_MOST_PLANTS = 4096


@dataclass(frozen=True)
class Pace:
    """What the service says of a line before a search.

    With uncertain data, `plant_noise` is the number of products at which a run's luck moves the rate as much
    as the plants differ.
    """

    rate: float  # products a second, at best
    length: float  # of a replication that sees every kind of stop
    warmup: float
    stations: int
    work_per_product: float
    is_plain_ring: bool = True
    plant_noise: float | None = None

    @classmethod
    def of(cls, facts: Description) -> "Pace":
        usual, line = facts.line_run or facts.suggested_run, facts.line
        is_plain_ring = (
            line["layout"] == "loop"
            and not line.get("products")
            and all(map(_is_plain, line["stations"]))
            and max((facts.design and facts.design.machines) or [1]) == 1
        )
        stations = len(facts.stations)
        return cls(
            facts.capacity.rate, usual.length, usual.warmup, stations, facts.work_per_product, is_plain_ring
        )

    def if_exact(self) -> "Pace":
        return replace(self, plant_noise=None)

    def products(self, run: Run) -> float:
        return run.length * run.replications * self.rate

    def usual_budget(self) -> float:
        """Less where a visit takes more work. A search's time then grows with the stations alone."""
        plain, other = (EFFORT_OF_PLANTS, _ON_THEIR_PLANTS) if self.plant_noise else (1, _ON_OTHER_LINES)
        effort = plain if self.is_plain_ring else other
        return effort * _USUAL_PRODUCTS * self.stations / self.work_per_product

    def run_of(self, products: float, seed: int, first_replication: int = 0, plants: float = 0) -> Run:
        """A run that makes about this many products, with the control variate.

        Long replications waste less on warming up; many allow more controls and a surer interval.
        With uncertain data it has at least this many `plants`.
        """
        seconds = products / self.rate
        replications = _LANES * max(1, min(6, int(seconds / (_LANES * 8 * self.length))))
        if self.plant_noise:
            # Too few plants miss the slow ones, and short runs make the plants seem to differ more than they
            # do. This many keep the second error near half of the first.
            balanced = min((products / self.plant_noise) ** (2 / 3), seconds / self.length)
            powers = max(round(log2(max(balanced, _LANES))), ceil(log2(max(plants, 1))))
            replications = min(2**powers, _MOST_PLANTS)  # the service spreads such blocks evenly
        length = min(max(seconds / replications, _FEWEST_PRODUCTS / self.rate), LONGEST_RUN)
        warmup = min(max(self.warmup, length / 50), length / 4)
        return Run(
            float(f"{length:.3g}"), float(f"{warmup:.2g}"), replications, seed, first_replication, True
        )

    def climbing_run(self, products: float, seed: int, first_replication: int) -> Run:
        """Where eight replications would be mostly warm-up it has one, which is enough to compare designs on
        common random numbers. A plain ring keeps its eight for longer, since they share a vector.
        """
        run = self.run_of(products, seed, first_replication)
        if self.plant_noise or run.length >= self.length / (3 if self.is_plain_ring else 1):
            return run
        length = float(f"{min(run.length * run.replications, LONGEST_RUN):.3g}")
        return Run(length, float(f"{min(2 * self.warmup, length / 5):.2g}"), 1, seed, first_replication)


def _is_plain(station: Document) -> bool:
    has_rejects = station.get("scrap_probability") or station.get("rework_probability")
    return not has_rejects and station.get("machines", 1) == 1


@dataclass
class Budget:
    """Under a time limit, the driver moves `total` as it learns the service's speed."""

    pace: Pace
    total: float
    spent: float = 0.0

    def charge(self, question: Question) -> None:
        self.spent += len(question.designs) * self.pace.products(question.run)
