"""What makes one design better than another."""

from dataclasses import dataclass
from enum import Enum
from statistics import NormalDist
from typing import Literal, get_args

from ..domain.design import Design
from ..domain.scenario import CONFIDENCE
from .protocol import Score

Name = Literal["cost", "meet-rate", "max-rate"]
OBJECTIVES: tuple[Name, ...] = get_args(Name)
_RATE_FOR_COST = 0.1  # moving spaces about gains far less in rate than it saves in cost


class Outlook(Enum):
    """Where in its interval the rate is taken to lie.

    Designs on common random numbers err together, so it is the same place for all of them.
    """

    LIKELY = 0
    GLOOMY = 1
    ROSY = 2


@dataclass(frozen=True)
class Objective:
    """`confidence` is for meet-rate. With uncertain data it is a share of the samples.

    max-rate places all the spaces that it may, unless it `has_budget`, which may be better spent.
    """

    name: Name = "cost"
    required_rate: float = 0.0
    confidence: float = CONFIDENCE
    has_budget: bool = False

    @property
    def caution(self) -> float:
        """Return the margin on the rate that this confidence calls for, against that of the usual one."""
        return NormalDist().inv_cdf(self.confidence) / NormalDist().inv_cdf(CONFIDENCE)

    def rank(self, design: Design, score: Score, outlook: Outlook = Outlook.LIKELY) -> tuple[float, ...]:
        """Return a key to sort designs by, the best first."""
        if self.name == "max-rate":
            return (
                not score.feasible,
                0 if self.has_budget else -design.spaces,
                -score.rate,
                design.pallets,
                score.equipment if design.machines or design.teams or design.upgrades else 0,
            )
        if self.name == "cost":
            return (
                not score.feasible,
                (score.cost, score.cost_high, score.cost_low)[outlook.value],
                -score.rate,
            )
        rate = (score.rate, score.rate_low, score.rate_high)[outlook.value]
        return not score.feasible, max(0, self.required_rate - rate), score.equipment, -rate

    def is_close(self, score: Score, best: Score, margin: float) -> bool:
        """Return whether better buffers might yet put `score` ahead, by saving this share of its cost."""
        if self.name == "max-rate":  # fewer resources catch up only by leaving money for spaces
            return self.has_budget and score.rate_high >= (1 - _RATE_FOR_COST * margin) * best.rate
        if self.name == "cost":
            return score.cost_low <= (1 + margin) * best.cost_high
        is_fast_enough = score.rate_high >= (1 - _RATE_FOR_COST * margin) * min(best.rate, self.required_rate)
        return is_fast_enough and score.equipment <= (1 + margin) * best.equipment
