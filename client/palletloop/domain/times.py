"""A time as a scenario holds it: fixed, or a distribution."""

import math
from dataclasses import dataclass
from statistics import NormalDist, fmean

from .documents import Document


class NoSuchTime(ValueError):
    """A geometric time cannot have a mean below 1."""


@dataclass(frozen=True)
class Time:
    """Seconds, as a scenario holds them: a number, or a distribution."""

    written: float | Document

    @property
    def mean(self) -> float:
        """Return the mean of what the service draws. A test holds the two together."""
        time = self.written
        if not isinstance(time, dict):
            return time
        if time.get("distribution") == "normal" and time.get("sd"):  # a negative draw is drawn again
            deviations = time["mean"] / time["sd"]
            return float(
                time["mean"] + time["sd"] * NormalDist().pdf(deviations) / NormalDist().cdf(deviations)
            )
        if "scale" in time and time["distribution"] == "weibull":
            return float(time["scale"] * math.gamma(1 + 1 / time["shape"]))
        if "scale" in time:
            return float(time["scale"] * time["shape"])
        stated = [time[key] for key in ("mean", "value", "low", "mode", "high") if key in time]
        return fmean(stated or time["values"])

    @property
    def is_random(self) -> bool:
        return isinstance(self.written, dict) and self.written.get("distribution") != "fixed"

    def scaled(self, factor: float) -> float | Document:
        """Return the time, so many times as long and with the same shape. Raises NoSuchTime."""
        time = self.written
        if not isinstance(time, dict):
            return factor * time
        if time["distribution"] == "geometric" and factor * time["mean"] < 1:
            raise NoSuchTime
        longer = dict(time)
        for key in time.keys() - {"distribution", "shape"}:
            longer[key] = [factor * value for value in time[key]] if key == "values" else factor * time[key]
        return longer
