"""An estimate, and how far it may be out."""

from dataclasses import dataclass

from .documents import FromDocument


@dataclass(frozen=True, slots=True)
class Interval(FromDocument):
    """An estimate and its 95% interval. With a single replication there is no interval."""

    mean: float
    low: float | None = None
    high: float | None = None
