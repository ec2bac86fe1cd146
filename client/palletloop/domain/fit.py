"""A downtime log, and the line that was fitted to it."""

import datetime
from dataclasses import asdict, dataclass, field

from .display import Rate, Seconds, Share
from .documents import Document, Documented
from .frames import Tabular
from .line import Line, Time
from .notes import Note
from .reading import Reading
from .scenario import Scenario

_MOST_ROWS_SHOWN = 5


@dataclass(frozen=True, slots=True)
class RowGroup(Documented, Tabular):
    """The rows that met one `fate` (used, merged or dropped) for one reason, by their numbers in the file."""

    fate: str
    why: str
    rows: tuple[int, ...] = field(repr=False)

    @property
    def which(self) -> str:
        """Return words like "rows 3, 4, 5, 8, 9 and 12 more"."""
        if self.count == 1:
            return f"row {self.rows[0]}"
        first = ", ".join(map(str, self.rows[:_MOST_ROWS_SHOWN]))
        if self.count > _MOST_ROWS_SHOWN:
            return f"rows {first} and {self.count - _MOST_ROWS_SHOWN:,} more"
        return f"rows {first}"

    @property
    def count(self) -> int:
        return len(self.rows)

    _figures = ("fate", "why", "count", "which")


@dataclass(frozen=True, slots=True)
class Loss(Documented, Tabular):
    """The downtime of a station or of a reason, with any wait for a technician."""

    name: str
    stops: int
    seconds: Seconds[float]


@dataclass(frozen=True)
class Log(Tabular):
    """`columns` holds the heading that was read for each role, and `resolution` the grid of its durations.

    `crew` is the fewest technicians, from the line's number up, who could have cleared its stops; None
    with no times of day. `waited` is the seconds that stops waited for them, which `durations` leave out.
    """

    name: str
    columns: dict[str, str] = field(hash=False)
    rows: tuple[RowGroup, ...]
    period: tuple[datetime.date, datetime.date] | None
    resolution: Seconds[float]
    crew: int | None
    waited: Seconds[float]
    by_station: tuple[Loss, ...]
    by_reason: tuple[Loss, ...]
    notes: tuple[str, ...]
    durations: tuple[tuple[float, ...], ...] = field(repr=False)
    all_notes: tuple[Note, ...] = field(default=(), repr=False)  # the notes, as data
    reading: Reading = field(default_factory=Reading, repr=False)  # to save, or to change and give back

    def count(self, fate: str | None = None) -> int:
        """Return how many rows met this fate, or how many there are."""
        return sum(group.count for group in self.rows if fate in (None, group.fate))

    def to_dict(self) -> Document:
        """Return it as JSON, where rows that were used are only counted, and the others listed too."""
        rows = [
            {"fate": group.fate, "why": group.why, "count": group.count}
            | ({} if group.fate == "used" else {"rows": list(group.rows)})
            for group in self.rows
        ]
        return {
            "name": self.name,
            "columns": self.columns,
            "reading": self.reading.to_dict(),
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
    mean: Seconds[float]
    sd: Seconds[float]
    fitted: tuple[float, ...] = field(repr=False)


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
    def jam_probability(self) -> Share[float | None]:
        return self.keys.get("jam_probability")

    @property
    def clear_time(self) -> Seconds[float | None]:
        """Return a jam's mean length. `keys` has its distribution."""
        return self._mean("clear_time")

    @property
    def mtbf(self) -> Seconds[float | None]:
        return self.keys.get("mtbf")

    @property
    def repair_time(self) -> Seconds[float | None]:
        """Return a breakdown's mean length. `keys` has its distribution."""
        return self._mean("repair_time")

    def _mean(self, key: str) -> float | None:
        return Time(self.keys[key]).mean if key in self.keys else None

    @property
    def uncertainty(self) -> Share[dict[str, float]]:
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
    """The fitted line's throughput at the present design, and the plant's.

    It lies between `low` and `high` in 9 of 10 cases that the stop data allow, and `model` is the mean.
    `plant` is the products made over the hours logged, if those were given.
    """

    model: Rate[float]
    low: Rate[float]
    high: Rate[float]
    plant: Rate[float | None]
    differs: bool | None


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

    @property
    def typed_line(self) -> Line:
        return self.scenario.typed_line

    def to_dict(self) -> Document:
        return {
            "scenario": self.scenario.to_dict(),
            "made": self.made,
            "stations": [station.to_dict() for station in self.stations],
            "log": self.log.to_dict(),
            "rate": self.rate and asdict(self.rate),
            "warnings": list(self.warnings),
            "all_notes": [note.to_dict() for note in self.all_notes],
        }

    _figures = ("log.name", "made", "rate")
    _tables = ("stations", "log.rows", "log.by_reason")
