"""How the model stands to the plant, and to what the plant's data leave open.

The figures travel as the values of a result's notes, so every output and stored file has them.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from .design import Design
from .display import Chance, Rate, Share, Yearly
from .documents import Document, Documented
from .frames import Tabular
from .notes import Note

_KEY_IN_NOTE, _SLOW_CYCLES_IN_NOTE = "against_plant", "if_slow_cycles"


@dataclass(frozen=True)
class IfSlowCycles(Documented, Tabular):
    """A search's answer on the line whose cycles, and not its stops, are `factor` times what was given.

    `saving` is in annual cost, against the present design. `better` is a design that clearly beats it there.
    """

    factor: float
    holds: bool
    rate: Rate[float]
    saving: Yearly[float | None] = None
    better: Design | None = None


@dataclass(frozen=True)
class Calibration(Documented, Tabular):
    """Every station stops `factor` times as often as was given. The model made `rate_before` without that."""

    factor: float
    rate_before: Rate[float]
    if_slow_cycles: IfSlowCycles | None = None


@dataclass(frozen=True)
class AgainstPlant(Documented, Tabular):
    """What the plant made with a `design`, and what the model makes with it, after any `calibration`.

    `tolerance` is the largest `gap` that the data explain. The design `is_present` unless the scenario now
    has another.
    """

    measured: Rate[float]
    model: Rate[float]
    tolerance: Share[float]
    design: Design
    is_present: bool = True
    calibration: Calibration | None = None

    @property
    def gap(self) -> Share[float]:
        """Return how much faster the model is than the plant: -0.03 is 3% slower."""
        return self.model / self.measured - 1

    @property
    def is_explained(self) -> bool:
        return abs(self.gap) <= self.tolerance

    _figures = ("measured", "model", "gap", "is_explained", "calibration.factor")
    _details = ("tolerance", "design", "calibration.rate_before")


@dataclass(frozen=True)
class PaybackOdds(Documented, Tabular):
    """The years in which a purchase pays back, over the samples of the stop data. None stands for never.

    9 of 10 samples lie between `low` and `high`. In `chance_never` of them nothing is saved, and in
    `chance_too_late` more the purchase is repaid only after its life is over.
    """

    low: float | None
    median: float | None
    high: float | None
    chance_never: Chance[float]
    chance_too_late: Chance[float] = 0.0


def against_plant_in(notes: Iterable[Note]) -> AgainstPlant | None:
    """Return the comparison with the plant that these notes carry, if any does."""
    values: Document = {key: value for said in notes for key, value in said.values.items()}
    if _KEY_IN_NOTE not in values:
        return None
    document = values[_KEY_IN_NOTE]
    if _SLOW_CYCLES_IN_NOTE in values:
        calibration = document["calibration"] | {"if_slow_cycles": values[_SLOW_CYCLES_IN_NOTE]}
        document = document | {"calibration": calibration}
    return AgainstPlant.from_dict(document)
