"""Finds bare numbers that are absurd in the unit assumed. They are used all the same."""

import math
import statistics
from collections.abc import Iterator, Mapping
from typing import Any

from ..domain.documents import Document
from ..domain.notes import DOUBTFUL_UNIT, Note
from ..domain.wording import note
from . import demand
from .numbers import Measured, split_number
from .source import Source

_SUBJECTS = {
    "costs.required_rate": "A required rate",
    "costs.interest_rate": "An interest rate",
    "costs.holding_rate": "A holding rate",
    "costs.hours_per_year": "A count of hours a year",
    "costs.days_per_year": "A count of days a year",
    "line.pallet_length": "A pallet length",
    "line.conveyor_speed": "A conveyor speed",
    "line.move_time": "A move time",
    "line.uncertainty": "An uncertainty",
    "run.length": "A run length",
    "run.warmup": "A warm-up",
}
_ABSURD_SHARES = {"costs.interest_rate": 0.5, "costs.holding_rate": 1, "line.uncertainty": 1}
_STATION_SHARES = {"jam_probability": "jam", "scrap_probability": "scrap", "rework_probability": "rework"}
_ABSURD_LOSS = 0.5  # of all cycles
_ABSURD_DEMAND = 10  # times what the slowest cycle allows
_LONGEST_PALLET, _FASTEST_CONVEYOR = 10, 3  # m, and m/s
_TYPED_DIGITS = 7  # a number with more was worked out, not typed

Found = Iterator[tuple[str, Note]]  # a key's path, and the doubt


def doubt(subject: str, number: float, reading: str, meant: str) -> Note:
    return note("doubtful-unit", subject=subject, number=number, reading=reading, meant=meant)


def with_doubts(source: Source, sections: dict[str, Document], notes: list[Note]) -> tuple[Note, ...]:
    """The notes, led by the doubts. A stored doubt lapses once an option replaces its number."""
    replaced = {path for path, origin in source.origins.items() if origin.setting}
    if "line.move_time" in replaced:
        replaced |= {"line.pallet_length", "line.conveyor_speed"}
    subjects = tuple(subject for path, subject in _SUBJECTS.items() if path in replaced)
    lapsed = [note for note in notes if note.code == DOUBTFUL_UNIT and note.message.startswith(subjects)]
    found = [
        sentence
        for path, sentence in _Numbers(source.document, sections).doubts()
        if path in replaced or not path.startswith(source.resolved)
    ]
    return tuple(dict.fromkeys((*found, *(note for note in notes if note not in lapsed))))


def _bare(value: Any) -> float:
    """The number if it has no unit, and else NaN, which passes no test. A distribution's is its mean."""
    try:
        number, unit = split_number(
            value.get("mean", value.get("value")) if isinstance(value, Mapping) else value
        )
    except ValueError:
        return math.nan
    return number if not unit and float(f"{number:.{_TYPED_DIGITS}g}") == number else math.nan


def _typical(time: Any) -> float:
    """Near enough to a time's mean to judge an order of magnitude."""
    if not isinstance(time, dict):
        return float(time or 0)
    stated = (time[key] for key in ("mean", "value", "mode", "scale", "high") if key in time)
    return float(next(stated, max(time.get("values") or [0])))


class _Numbers:
    def __init__(self, written: Document, sections: dict[str, Document]) -> None:
        self.written, self.costs, self.stations = written, sections["costs"], sections["line"]["stations"]
        self.paces = [
            _typical(own.get("cycle_time")) / max(own.get("machines", 1), own.get("max_machines", 1), 1)
            for own in self.stations
            if "rework_for" not in own
        ]
        self.pace = max(self.paces, default=0)

    def doubts(self) -> Found:
        for path, subject in _SUBJECTS.items():
            if meanings := self._misreading(path, self._bare_at(path)):
                yield path, doubt(subject, self._bare_at(path), *meanings)
        written = self.written["line"]["stations"]
        for place, (own, station) in enumerate(zip(written, self.stations, strict=False), 1):
            name = station.get("name", f"Station {place}")
            for what, number, *texts in self._at_station(own, station):
                yield "line.stations", doubt(f"At {name}, {what}", number, *texts)

    def _written_at(self, path: str) -> Any:
        section, key = path.split(".")
        return (self.written.get(section) or {}).get(key)

    def _bare_at(self, path: str) -> float:
        return _bare(self._written_at(path))

    def _misreading(self, path: str, number: float) -> tuple[str, str] | None:
        """How an absurd number is read, and what may have been meant."""
        shown, pace = f"{number:.10g}", self.pace
        match path:
            case "costs.required_rate" if number * pace > _ABSURD_DEMAND:
                reading = f"{shown} a second, but the slowest station takes {pace:.3g} s"
                return reading, f"{shown}/{self._likeliest_period(number)}"
            case "line.pallet_length" if number > _LONGEST_PALLET:
                return f"{shown} metres", f"{shown} {'mm' if number >= 100 else 'cm'}"
            case "line.conveyor_speed" if number > _FASTEST_CONVEYOR:
                return f"{shown} metres a second", f"{shown} {'mm/s' if number >= 100 else 'm/min'}"
            case "line.move_time" if number >= 100 and number > 20 * pace > 0:
                return "seconds, far longer than any cycle", f"{shown} ms"
            case "run.length" if 0 < number < 5 * pace and number <= 100:
                return "seconds, in which hardly anything is made", f"{shown} h"
            case "run.warmup" if 0 < number < min(pace, 25) and self._has_unit("run.length"):
                return "seconds, which is less than one cycle", f"{shown} h"
            case "costs.hours_per_year" if 1 < number <= 168:
                year = number * (260 if number <= 24 else 52)
                return (
                    "the whole year's",
                    f"{year:.10g}, which is {shown} a {'day' if number <= 24 else 'week'}",
                )
            case "costs.days_per_year" if 1 < number <= 7:
                return "the whole year's", f"{number * 52:.10g}, which is {shown} a week"
        return (f"{number:.0%}", f"{shown}%") if number >= _ABSURD_SHARES.get(path, math.inf) else None

    def _has_unit(self, path: str) -> bool:
        return _has_unit(self._written_at(path))

    def _likeliest_period(self, number: float) -> str:
        """That in which the demand is nearest to what the line can make. The hour wins a close call."""
        distances = {}
        for period in ("h", "min", "day", "shift", "week", "year"):
            try:
                load = demand.per_second(f"1/{period}", self.costs) * number * self.pace
            except ValueError:  # the shifts are not known
                continue
            distances[period] = abs(math.log(load / 0.8)) - (period == "h")
        return min(distances, key=distances.__getitem__)

    def _at_station(self, written: Document, station: Document) -> Iterator[tuple[str, float, str, str]]:
        cycle, mtbf, repair = (_bare(written.get(key)) for key in ("cycle_time", "mtbf", "repair_time"))
        usual = statistics.median_low(self.paces or [0])
        if 1e-4 < cycle < 0.02 and self.pace < 0.02:
            yield "a cycle time", cycle, "seconds", f"{cycle:.10g} h"
        if cycle / max(station.get("machines", 1), 1) > 300 * usual > 1 and "rework_for" not in station:
            yield "a cycle time", cycle, "seconds, hundreds of times the others'", f"{cycle:.10g} ms"
        is_mostly_down = mtbf < _typical(station.get("repair_time")) / 4
        if mtbf > 0 and (mtbf < 2 * _typical(station.get("cycle_time")) or is_mostly_down):
            yield "an MTBF", mtbf, "seconds between breakdowns", f"{mtbf:.10g} h"
        if 0 < repair <= min(60, station.get("mtbf", 0) / 500) and _has_unit(written.get("mtbf")):
            yield "a repair time", repair, "seconds, beside an MTBF of hours", f"{repair:.10g} min"
        for key, kind in _STATION_SHARES.items():
            if (share := _bare(written.get(key))) >= _ABSURD_LOSS:
                yield f"a {kind} probability", share, f"{share:.0%} of all cycles", f"{share:.10g}%"


def _has_unit(value: Any) -> bool:
    return isinstance(value, str | Measured) and str(value).strip()[-1:].isalpha()
