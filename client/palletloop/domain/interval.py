"""An estimate, and how far it may be out."""

from dataclasses import dataclass

from .documents import Document, Documented


@dataclass(frozen=True, slots=True)
class Interval(Documented):
    """An estimate and its 95% interval. With a single replication there is no interval."""

    mean: float
    low: float | None = None
    high: float | None = None

    def to_dict(self) -> Document:
        """Return all three keys. A missing end is null."""
        return {"mean": self.mean, "low": self.low, "high": self.high}
