"""The one place that chooses how long to simulate: for a call, a study, a search and its measurement.

Amounts are counted in products, or in the service's units of work, so they mean the same on any machine.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import ceil, log2, sqrt
from typing import NamedTuple

from .description import Description, SuggestedRun
from .design import Design
from .documents import Document
from .scenario import Scenario

LONGEST_RUN = 4e9  # seconds; the service's limit
LONG_LINE = 30  # stations, from which a search must spare designs to give each the time to fill
EFFORT_OF_SAMPLES = 5  # times that of a search with exact data, which comes first
EFFORT_ON_TRUE_LINE = 8  # times the usual, for measuring the answer of a search that moved lots
_LOTS_A_BUFFER, _SMALLEST_LOT = 20, 5
_USUAL_PRODUCTS = 2e8  # in a search of a plain ring with fixed cycles and rare stops
_MOST_AT_FULL_EFFORT = 50  # stations
# Other lines get fewer products for the same work, so they are given more.
_EFFORT_ON_OTHER_LINES, _EFFORT_OF_THEIR_SAMPLES = 3, 10
_FEWEST_PRODUCTS = 100  # in a replication
_LANES = 8  # the compiled engine runs replications eight at a time
# The least length of a replication, in the line's runs, and the most of them. A long line's are dear, so
# a few would leave most workers idle.
_ON_A_SHORT_LINE, _ON_A_LONG_LINE = (8, 48), (3, 128)
_FEWEST_CONTROLLED = 4  # replications that the control variate needs
_FEWEST_SAMPLES, _MOST_SAMPLES = 256, 4096
_SAMPLES_PER_STATION = 8  # the service's ranking needs four for each input
_STUDY_WORK = 4e8  # for a whole study: a second or two
_MOST_STUDY_WORK = 1e10  # where less would be too short to trust; past this, the service's warning must do
_RISK_WORK = 6e7  # for the samples, and again for the margin: a tenth of a second or two
_PLANT_WORK, _MOST_PLANT_WORK = 6e7, 1e9  # to set a model beside its plant; the second only for rare stops
_PLANT_SAMPLES, _PLANT_REPLICATIONS = 128, 32
_QUICK_WORK, _QUICK_REPLICATIONS, _QUICK_SAMPLES = 3e6, 4, 16  # a few hundredths of a second
# Seconds of computing for one replication of a call, so that its length is the same however many are asked
# for, and on whichever engine: to be long enough to trust, and to be precise.
_TRUST_ON_SALABIM, _PRECISION_ON_SALABIM = 0.3, 0.2
_TRUST_COMPILED, _PRECISION_COMPILED = 1.0, 0.005


class Run(NamedTuple):
    """Designs scored on the same run meet the same random numbers.

    `shift` is how far the run is known to understate every rate. Scores are corrected for it.

    With uncertain data each replication is a sample of the stop data, unless the run `is_exact`. Given a
    `share`, a score's rate is the one that this share of the samples reach, and not their mean.

    The service may move a `lot` of products as one, which gives a fast line's rate sooner.
    """

    length: float
    warmup: float
    replications: int
    seed: int
    first_replication: int = 0
    control_variate: bool = False
    shift: float = 0.0
    share: float | None = None
    is_exact: bool = False
    lot: int = 1

    def options(self) -> Document:
        """Return the part that is a scenario's `run`."""
        return {key: value for key, value in self._asdict().items() if key in SENT}

    def warmed_up(self, wanted: float) -> "Run":
        """Return the run with at least this warm-up, as far as a quarter of its length allows."""
        return self._replace(warmup=max(self.warmup, min(wanted, self.length / 4)))


SENT = ("length", "warmup", "replications", "seed", "first_replication", "control_variate")


@dataclass(frozen=True)
class Sizing:
    """What the service says of a line, from which runs are sized.

    With uncertain data, `sample_noise` is the number of products at which a run's luck moves the rate as much
    as the samples differ. Where runs move a `lot` as one, it counts as one product in every amount.
    """

    rate: float  # products a second, at best, or lots
    length: float  # of a replication that sees every kind of stop
    warmup: float
    stations: int
    work_per_product: float
    is_plain_ring: bool = True
    sample_noise: float | None = None
    lot: int = 1

    @classmethod
    def of(cls, facts: Description) -> "Sizing":
        """Return the sizing for the line, whatever its buffers and pallets."""
        usual = facts.line_run or facts.suggested_run
        return cls(
            facts.capacity.rate,
            usual.length,
            usual.warmup,
            len(facts.stations),
            facts.work_per_product,
            is_plain_ring=facts.is_plain and not facts.typed_line.is_open,
        )

    def if_exact(self) -> "Sizing":
        return replace(self, sample_noise=None)

    def in_lots(self, lot: int) -> "Sizing":
        """Return the sizing for runs that move this many products as one. With 1, that is the true line."""
        noise = self.sample_noise and self.sample_noise * self.lot / lot
        return replace(self, rate=self.rate * self.lot / lot, sample_noise=noise, lot=lot)

    @property
    def measuring_worth(self) -> float:
        """Return what the final measurement tells, against a search's run of its usual size."""
        return min(1, EFFORT_ON_TRUE_LINE / self.lot)

    @property
    def settled_length(self) -> float:
        """Return the shortest replication that has its whole warm-up, and is not mostly that."""
        return max(self.length, 5 * self.warmup)

    def settling(self, needs: Sequence[SuggestedRun]) -> "Sizing":
        """Return the sizing with time for the buffers of some designs to settle."""
        length = max([self.length, *(need.length for need in needs)])
        return replace(self, length=length, warmup=max([self.warmup, *(need.warmup for need in needs)]))

    def products(self, run: Run) -> float:
        """Return how many products one design makes in the run, at best."""
        return run.length * run.replications * self.rate * (self.lot / run.lot)

    def usual_budget(self) -> float:
        """Return the products for a whole search. Its time then grows with the stations alone.

        A very long line gets fewer, as each of its visits takes longer and no one buffer matters much.
        """
        if self.is_plain_ring:
            effort = EFFORT_OF_SAMPLES if self.sample_noise else 1
        else:
            effort = _EFFORT_OF_THEIR_SAMPLES if self.sample_noise else _EFFORT_ON_OTHER_LINES
        share = min(1, sqrt(_MOST_AT_FULL_EFFORT / self.stations))
        return share * effort * _USUAL_PRODUCTS * self.stations / self.work_per_product

    def run_of(self, products: float, seed: int, first_replication: int = 0, samples: float = 0) -> Run:
        """Return a run that makes about this many products, with the control variate.

        Long replications waste less on warming up; many allow more controls and a surer interval.
        With uncertain data it has at least this many `samples`.
        """
        seconds = products / self.rate
        lengths, most = _ON_A_LONG_LINE if self.stations >= LONG_LINE else _ON_A_SHORT_LINE
        replications = _LANES * max(1, min(most // _LANES, int(seconds / (_LANES * lengths * self.length))))
        if self.sample_noise:
            # Too few samples miss the slow ones, and short runs make the samples seem to differ more than
            # they do. This many keep the second error near half of the first.
            balanced = min((products / self.sample_noise) ** (2 / 3), seconds / self.length)
            powers = max(round(log2(max(balanced, _LANES))), ceil(log2(max(samples, 1))))
            replications = min(2**powers, _MOST_SAMPLES)  # the service spreads such blocks evenly
        length = min(max(seconds / replications, _FEWEST_PRODUCTS / self.rate), LONGEST_RUN)
        warmup = _warmup(length, self.warmup, least_part=50, most_part=4)
        return Run(
            _rounded(length, 3),
            warmup,
            replications,
            seed,
            first_replication,
            control_variate=True,
            lot=self.lot,
        )

    def climbing_run(self, products: float, seed: int, first_replication: int) -> Run:
        """Return a run on which designs are only compared, for which common random numbers are enough.

        Where eight replications would be mostly warm-up it has one. A plain ring keeps its eight for longer,
        since they share a vector, unless it is long: there the start would be most of what they see.
        """
        run = self.run_of(products, seed, first_replication)
        shortest = self.length / 3 if self.is_plain_ring else self.length
        if self.stations >= LONG_LINE:
            shortest = self.settled_length
        if self.sample_noise or run.length >= shortest:
            return run
        length = _rounded(min(run.length * run.replications, LONGEST_RUN), 3)
        return Run(
            length, _warmup(length, 2 * self.warmup, most_part=5), 1, seed, first_replication, lot=self.lot
        )

    def patient_run(self, products: float, seed: int) -> Run:
        """Return a run for vast buffers. Until they fill, the end of the line is faster than it can stay."""
        run = self.if_exact().run_of(products, seed)
        length = min(run.length * run.replications / _LANES, LONGEST_RUN)
        return run._replace(length=length, warmup=length / 2, replications=_LANES)

    def single_run(self, products: float, seed: int) -> Run:
        """Return one replication without a warm-up, on which the engines can be compared."""
        return Run(min(_rounded(products / self.rate, 2), LONGEST_RUN), warmup=0, replications=1, seed=seed)

    def run_of_samples(self, seed: int, stopping_stations: int) -> Run:
        """Return a run for the risk. No sample is so short that its luck would pass for uncertain data."""
        samples = _FEWEST_SAMPLES
        while samples < _SAMPLES_PER_STATION * (stopping_stations + 1):
            samples *= 2
        run = self.run_of(_LANES * _RISK_WORK / samples / self.work_per_product, seed)
        length = max(run.length * run.replications / _LANES, self.length)
        return run._replace(length=length, warmup=max(run.warmup, self.warmup), replications=samples)

    def run_for_margin(self, seed: int, variants: int) -> Run:
        """Return a run for each of the lines, with more or fewer stops, that a risk's margin is read from."""
        affordable = _RISK_WORK / variants / self.work_per_product
        return self.run_of(max(affordable, _LANES * self.length * self.rate), seed)


def lot_for(facts: Description, design: Design) -> int:
    """Return how many products a study of this design may move as one: 1, unless its buffers are large."""
    sizes = [size for size in design.buffers if size] or [0]
    lot = min(facts.largest_lot, sum(sizes) // len(sizes) // _LOTS_A_BUFFER)
    return lot if lot >= _SMALLEST_LOT else 1


def with_suited_run(scenario: Scenario, facts: Description, variants: int, lot: int = 1) -> Scenario:
    """Return the scenario with a run that shares a study's work among this many variants."""
    if "length" in scenario.run:
        return scenario if "replications" in scenario.run else with_run(scenario, samples_for(facts))
    least = facts.suggested_run
    sizing = replace(Sizing.of(facts).in_lots(lot), length=least.length, warmup=least.warmup)
    shared = sizing.run_of(_STUDY_WORK / variants / sizing.work_per_product, facts.run.seed)
    run = shared.options() | samples_for(facts)
    seconds = shared.length * shared.replications / run["replications"]
    longest = _MOST_STUDY_WORK / variants / sizing.work_per_product / sizing.rate / run["replications"]
    length = max(seconds, min(least.length, longest))
    warmup = _warmup(length, _shortened(least, length), least_part=50)
    return with_run(scenario, run | {"length": _rounded(length, 3), "warmup": warmup})


def times_for_a_call(facts: Description, computing: Callable[[str, float], float]) -> Document:
    """Return a length and a warm-up that are as precise as can be had at once.

    They are too short to trust only where that would take very long. `computing` gives the seconds that an
    engine takes for one replication of a length.
    """
    least, precise = facts.suggested_run, facts.precise_run or facts.suggested_run

    def length_for(engine: str, allowed: float) -> float:
        return least.length * allowed / (computing(engine, least.length) or allowed)

    if not samples_for(facts) and least.length <= length_for("salabim", _TRUST_ON_SALABIM):
        affordable = length_for("salabim", _PRECISION_ON_SALABIM)
    else:
        affordable = length_for("compiled", _PRECISION_COMPILED)
    if affordable >= precise.length:
        return {"length": precise.length, "warmup": precise.warmup}
    length = min(max(affordable, least.length), length_for("compiled", _TRUST_COMPILED))
    warmup = _warmup(length, _shortened(least, length), least_part=11)
    return {"length": _rounded(length, 2), "warmup": warmup}


def quick_run(facts: Description) -> Document:
    """Return a run for a first figure while the user types, however rough that has to be."""
    least, samples = facts.suggested_run, _QUICK_SAMPLES if facts.is_uncertain else _QUICK_REPLICATIONS
    affordable = _QUICK_WORK / (samples * facts.work_per_product * facts.capacity.rate)
    length = min(affordable, least.length)
    warmup = _warmup(length, least.warmup, most_part=4)
    return {"length": _rounded(length, 3), "warmup": warmup, "replications": samples}


def run_against_plant(facts: Description, lot: int) -> Run:
    """Return a run that gives the model's rate to a few in a thousand, and its range, whatever the seed."""
    least, samples = facts.suggested_run, _PLANT_SAMPLES if facts.is_uncertain else _PLANT_REPLICATIONS
    sizing = Sizing.of(facts).in_lots(lot)
    seconds_per_work = 1 / (samples * sizing.work_per_product * sizing.rate)
    usual, longest = _PLANT_WORK * seconds_per_work, _MOST_PLANT_WORK * seconds_per_work
    length = min(max(usual, min(least.length, longest)), LONGEST_RUN)
    warmup = _warmup(length, least.warmup, most_part=4)
    return Run(_rounded(length, 3), warmup, samples, seed=1, control_variate=True, lot=lot)


def samples_for(facts: Description) -> Document:
    """Return, for uncertain data, enough samples, each cleared of luck that would pass for uncertainty."""
    if not (facts.precise_run and facts.is_uncertain):
        return {}
    return {"replications": facts.precise_run.replications, "control_variate": True}


def with_run(scenario: Scenario, chosen: Document) -> Scenario:
    """Return the scenario with the chosen run. What it says itself wins, and the rest makes room for that."""
    given, run = scenario.run, dict(chosen)
    if "warmup" in given and "length" in run:
        run["length"] += max(0, given["warmup"] - run["warmup"])
    if given.get("replications", _FEWEST_CONTROLLED) < _FEWEST_CONTROLLED:
        run.pop("control_variate", None)
    return scenario.replace(**{key: value for key, value in run.items() if key not in given})


def roomiest(designs: Sequence[Design]) -> Design:
    """Return a design that is as slow to settle as any of these: the largest buffers, half full."""
    largest = max(designs, key=lambda design: design.spaces)
    if not largest.pallets or all(design == largest for design in designs):
        return largest
    half = (largest.spaces + len(largest.buffers) + 1) // 2
    counts = [design.pallets for design in designs]
    return replace(largest, pallets=min(max(half, min(counts)), max(counts)))


def _warmup(length: float, wanted: float, least_part: float = float("inf"), most_part: float = 1) -> float:
    """Return the wanted warm-up, kept between two parts of the run: 50 and 4 are a fiftieth and a quarter."""
    return _rounded(min(max(wanted, length / least_part), length / most_part), 2)


def _shortened(suggested: SuggestedRun, length: float) -> float:
    """Return the suggested warm-up, cut in proportion where the run is shorter than suggested."""
    return suggested.warmup * min(1, length / suggested.length)


def _rounded(seconds: float, digits: int) -> float:
    return float(f"{seconds:.{digits}g}")
