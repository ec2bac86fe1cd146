"""A downtime log, and the line that was fitted to it."""

import datetime
from dataclasses import asdict, dataclass, field
from statistics import fmean

from .documents import Document, Documented
from .frames import Tabular
from .notes import Note
from .scenario import Scenario

_MOST_ROWS_SHOWN = 5


def lasting(seconds: float) -> str:
    """In the unit that suits it."""
    size, unit = (3600, "h") if seconds >= 7200 else (60, "min") if seconds >= 120 else (1, "s")
    return f"{seconds / size:,.0f} {unit}" if seconds >= 99.5 * size else f"{seconds / size:.3g} {unit}"


@dataclass(frozen=True, slots=True)
class RowGroup(Documented, Tabular):
    """The rows that met one `fate` (used, merged or dropped) for one reason, by their numbers in the file."""

    fate: str
    why: str
    rows: tuple[int, ...] = field(repr=False)

    @property
    def which(self) -> str:
        first, rest = self.rows[:_MOST_ROWS_SHOWN], len(self.rows) - _MOST_ROWS_SHOWN
        more = f" and {rest:,} more" if rest > 0 else ""
        return f"row{'s' * (len(first) > 1)} {', '.join(map(str, first))}{more}"

    @property
    def count(self) -> int:
        return len(self.rows)

    _figures = ("fate", "why", "count", "which")


@dataclass(frozen=True, slots=True)
class Loss(Documented, Tabular):
    """The time that a station stood, or that a reason cost, with any wait for an operator."""

    name: str
    stops: int
    seconds: float


@dataclass(frozen=True)
class Log(Tabular):
    """`columns` holds the heading that was read for each role, and `resolution` the grid of its durations.

    `crew` is the fewest operators, from the line's own number up, who could have cleared its stops; None
    with no times of day. `waited` is the seconds that stops waited for them, which `durations` leave out.
    """

    name: str
    columns: dict[str, str] = field(hash=False)
    rows: tuple[RowGroup, ...]
    period: tuple[datetime.date, datetime.date] | None
    resolution: float
    crew: int | None
    waited: float
    by_station: tuple[Loss, ...]
    by_reason: tuple[Loss, ...]
    notes: tuple[str, ...]
    durations: tuple[tuple[float, ...], ...] = field(repr=False)

    def count(self, fate: str | None = None) -> int:
        return sum(group.count for group in self.rows if fate in (None, group.fate))

    def to_dict(self) -> Document:
        """Rows that were used are counted; the others are listed too."""
        rows = [
            {"fate": group.fate, "why": group.why, "count": group.count}
            | ({} if group.fate == "used" else {"rows": list(group.rows)})
            for group in self.rows
        ]
        return {
            "name": self.name,
            "columns": self.columns,
            "rows": rows,
            "period": self.period and [day.isoformat() for day in self.period],
            "resolution": self.resolution,
            "crew": self.crew,
            "waited": self.waited,
            "by_station": [loss.to_dict() for loss in self.by_station],
            "by_reason": [loss.to_dict() for loss in self.by_reason],
        }

    _figures = ("name", "period", "crew")
    _details = ("columns", "resolution", "waited")
    _tables = ("by_station", "by_reason", "rows")


@dataclass(frozen=True, slots=True)
class StopKind(Documented, Tabular):
    """A station's jams or its breakdowns. `fitted` is the stops that their distribution puts in each bar."""

    kind: str
    stops: float
    mean: float
    sd: float
    fitted: tuple[float, ...] = field(repr=False)

    def _unit(self, name: str) -> str | None:
        return "time" if name in ("mean", "sd") else None


def _mean(time: Document | float | None) -> float | None:
    if not isinstance(time, dict):
        return time
    return float(time["mean"]) if "mean" in time else fmean(time["values"])


@dataclass(frozen=True, slots=True)
class StationFit(Documented, Tabular):
    """`keys` are those that the station gained. `basis` is log; or with no stop logged, given or assumed.

    `observed` counts the stops between each two of `edges`.
    """

    name: str
    stops: int
    cycles: float
    basis: str
    keys: Document = field(hash=False, repr=False)
    kinds: tuple[StopKind, ...]
    edges: tuple[float, ...] = field(repr=False)
    observed: tuple[int, ...] = field(repr=False)

    @property
    def jam_probability(self) -> float | None:
        return self.keys.get("jam_probability")

    @property
    def clear_time(self) -> float | None:
        """A jam's mean. `keys` has its distribution."""
        return _mean(self.keys.get("clear_time"))

    @property
    def mtbf(self) -> float | None:
        return self.keys.get("mtbf")

    @property
    def repair_time(self) -> float | None:
        """A breakdown's mean. `keys` has its distribution."""
        return _mean(self.keys.get("repair_time"))

    @property
    def uncertainty(self) -> dict[str, float]:
        return dict(self.keys["uncertainty"])

    _figures = (
        "name",
        "stops",
        "basis",
        "jam_probability",
        "clear_time",
        "mtbf",
        "repair_time",
        "uncertainty",
    )


@dataclass(frozen=True, slots=True)
class RateCheck(Tabular):
    """The fitted line's rate at the present design: the mean of the possible plants, and the range that holds
    90% of them. `plant` is the products made over the hours logged, if those were given."""

    model: float
    low: float
    high: float
    plant: float | None
    differs: bool | None

    def _unit(self, name: str) -> str | None:
        return "rate"


@dataclass(frozen=True)
class Fit(Tabular):
    """`scenario` stands alone. There is no `rate` without a present design."""

    scenario: Scenario
    made: float
    stations: tuple[StationFit, ...] = field(repr=False)
    log: Log = field(repr=False)
    rate: RateCheck | None
    warnings: tuple[str, ...]
    all_notes: tuple[Note, ...] = field(default=(), repr=False)  # the warnings, as data

    def to_dict(self) -> Document:
        return {
            "scenario": self.scenario.to_dict(),
            "made": self.made,
            "stations": [station.to_dict() for station in self.stations],
            "log": self.log.to_dict(),
            "rate": self.rate and asdict(self.rate),
            "warnings": list(self.warnings),
        }

    _figures = ("log.name", "made", "rate")
    _tables = ("stations", "log.rows", "log.by_reason")
