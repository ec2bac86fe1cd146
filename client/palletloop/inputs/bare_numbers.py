"""Finds bare numbers that are absurd in the unit assumed. They are used all the same."""

import math
import statistics
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ..domain.documents import Document
from ..domain.line import Line, Station
from ..domain.notes import DOUBTFUL_UNIT, Note
from ..domain.shifts import Shifts
from ..domain.wording import note, phrase
from . import demand
from .completion import mean_of
from .findings import placed, station_key
from .numbers import Measured, split_number
from .source import Source

# Older releases stored no key with such a warning, so `key_of` knows theirs by these openings.
_SUBJECTS = {
    "costs.required_rate": "A required rate",
    "costs.interest_rate": "An interest rate",
    "costs.holding_rate": "A holding rate",
    "costs.hours_per_year": "A count of hours a year",
    "costs.days_per_year": "A count of days a year",
    "costs.breaks_per_shift": "A break",
    "design.measured_rate": "A measured rate",
    "line.pallet_length": "A pallet length",
    "line.conveyor_speed": "A conveyor speed",
    "line.move_time": "A move time",
    "line.uncertainty": "An uncertainty",
    "run.length": "A run length",
    "run.warmup": "A warm-up",
}
_STATION_SUBJECTS = {
    "cycle_time": "a cycle time",
    "mtbf": "an MTBF",
    "repair_time": "a repair time",
    **{f"{outcome}_probability": f"a {outcome} probability" for outcome in ("jam", "scrap", "rework")},
}
_ABSURD_SHARES = {"costs.interest_rate": 0.5, "costs.holding_rate": 1, "line.uncertainty": 1}
_ABSURD_LOSS = 0.5  # of all cycles
_ABSURD_DEMAND = 10  # times what the slowest cycle allows
_USUAL_LOAD = 0.8  # demand, as a share of that
_LONGEST_PALLET, _FASTEST_CONVEYOR = 10, 3  # m, and m/s
_SHORTEST_BREAKS = 180  # s
_TYPED_DIGITS = 7  # a number with more was worked out, not typed


class _Misreading(NamedTuple):
    reading: str
    meant: str


def absurd_numbers(source: Source, sections: dict[str, Document]) -> Iterator[Note]:
    """Yield a warning for each. The sections must hold only sound values."""
    numbers = _Numbers(source, sections)
    for key, subject in _SUBJECTS.items():
        number = _bare(source.written(*key.split(".")))
        if misreading := numbers.misreading(key, number):
            yield from _warning(source, key, subject, number, misreading)
    for station in numbers.line.stations:
        for name, subject in _STATION_SUBJECTS.items():
            number = _bare(source.written("line", "stations", station.place, name))
            if name in station.keys and (misreading := numbers.misreading_at(station, name, number)):
                key = station_key(station.place, name)
                yield from _warning(source, key, f"At {station.name}, {subject}", number, misreading)
    for index in range(len(numbers.line.upgrades)):
        yield from _in_upgrade(source, numbers, index)


def _in_upgrade(source: Source, numbers: "_Numbers", index: int) -> Iterator[Note]:
    """Yield a warning for each absurd number that an upgrade sets, judged as if its station had it."""
    upgrade = numbers.line.upgrades[index]
    for station in numbers.line.stations_called(upgrade.station):
        for name in sorted(upgrade.set.keys() & _STATION_SUBJECTS):
            number = _bare(source.written("line", "upgrades", index, "set", name))
            if misreading := numbers.misreading_at(station.changed(**upgrade.set), name, number):
                subject = f"With {upgrade.name}, {_STATION_SUBJECTS[name]}"
                yield from _warning(source, f"line.upgrades[{index}].set.{name}", subject, number, misreading)


def key_of(remark: Note) -> str | None:
    """Return the key that a note is about."""
    if remark.place:
        return remark.place.key
    if remark.code != DOUBTFUL_UNIT:
        return None
    openings = _SUBJECTS | {"line.stations": "At "}
    return next((key for key, opening in openings.items() if remark.message.startswith(opening)), None)


def _warning(source: Source, key: str, subject: str, number: float, misreading: _Misreading) -> list[Note]:
    """Return the warning, unless a table's reader or a stored file took the number's unit off."""
    place = source.place_of(key)
    if key.startswith(source.resolved) and not place.setting:
        return []
    return [placed(note("doubtful-unit", subject=subject, number=number, **misreading._asdict()), place)]


def _bare(value: Any) -> float:
    """Return the number if it has no unit, and else NaN, which passes no test."""
    if isinstance(value, Mapping):
        value = value.get("mean", value.get("value"))
    try:
        number, unit = split_number(value)
    except ValueError:
        return math.nan
    if unit or float(f"{number:.{_TYPED_DIGITS}g}") != number:
        return math.nan
    return number


def _has_unit(value: Any) -> bool:
    return isinstance(value, str | Measured) and str(value).strip()[-1:].isalpha()


class _Numbers:
    """Judges numbers against the line's cycles, with as many machines as each station may have."""

    def __init__(self, source: Source, sections: dict[str, Document]) -> None:
        self.source, self.costs, self.line = source, sections["costs"], Line(sections["line"])
        cycles = [
            mean_of(station, "cycle_time") / max(station.machines, station.max_machines or 1)
            for station in self.line.main_line
            if "cycle_time" in station.keys
        ] or [0]
        self.slowest, self.median = max(cycles), statistics.median_low(cycles)

    def misreading(self, key: str, number: float) -> _Misreading | None:
        """Return how an absurd number is read, and what may have been meant."""
        shown, slowest = f"{number:.10g}", self.slowest
        match key:
            case "costs.required_rate" | "design.measured_rate" if number * slowest > _ABSURD_DEMAND:
                reading = phrase("read-per-second", number=number, slowest=slowest)
                return _Misreading(reading, f"{shown}/{self._likeliest_period(number)}")
            case "line.pallet_length" if number > _LONGEST_PALLET:
                unit = "mm" if number >= 100 else "cm"
                return _Misreading(phrase("read-as-metres", number=number), f"{shown} {unit}")
            case "line.conveyor_speed" if number > _FASTEST_CONVEYOR:
                unit = "mm/s" if number >= 100 else "m/min"
                return _Misreading(phrase("read-as-speed", number=number), f"{shown} {unit}")
            case "line.move_time" if number >= 100 and number > 20 * slowest > 0:
                return _Misreading(phrase("read-as-long-move"), f"{shown} ms")
            case "run.length" if 0 < number < 5 * slowest and number <= 100:
                return _Misreading(phrase("read-as-short-run"), f"{shown} h")
            case "run.warmup" if 0 < number < min(slowest, 25):
                if _has_unit(self.source.written("run", "length")):
                    return _Misreading(phrase("read-as-short-warmup"), f"{shown} h")
            case "costs.breaks_per_shift" if 0 < number <= _SHORTEST_BREAKS:
                unit = "min" if number > 2 else "h"
                return _Misreading(phrase("read-as-seconds"), f"{shown} {unit}")
            case "costs.hours_per_year" if 1 < number <= 24:
                return _for_a_year(number, "day", times=Shifts().days_per_year)
            case "costs.hours_per_year" if 24 < number <= 168:
                return _for_a_year(number, "week", times=52)
            case "costs.days_per_year" if 1 < number <= 7:
                return _for_a_year(number, "week", times=52)
        if _ABSURD_SHARES.get(key, math.inf) <= number <= 1:
            return _Misreading(f"{number:.0%}", f"{shown}%")
        return None

    def misreading_at(self, station: Station, key: str, number: float) -> _Misreading | None:
        """Return the same for one of a station's numbers."""
        shown = f"{number:.10g}"
        match key:
            case "cycle_time" if 1e-4 < number < 0.02 and self.slowest < 0.02:
                return _Misreading(phrase("read-as-seconds"), f"{shown} h")
            case "cycle_time" if (
                station.is_on_main_line and number / station.machines > 300 * self.median > 1
            ):
                return _Misreading(phrase("read-as-long-cycle"), f"{shown} ms")
            case "mtbf" if number < max(
                2 * mean_of(station, "cycle_time"), mean_of(station, "repair_time") / 4
            ):
                return _Misreading(phrase("read-as-short-mtbf"), f"{shown} h")
            case "repair_time" if 0 < number <= min(60, station.keys.get("mtbf", 0) / 500):
                if _has_unit(self.source.written("line", "stations", station.place, "mtbf")):
                    return _Misreading(phrase("read-as-short-repair"), f"{shown} min")
        if key.endswith("_probability") and number >= _ABSURD_LOSS:
            return _Misreading(phrase("read-as-share-of-cycles", share=number), f"{shown}%")
        return None

    def _likeliest_period(self, number: float) -> str:
        """Return the period in which the demand best suits the line. The hour wins a close call."""
        distances = {}
        for period in ("h", "min", "day", "shift", "week", "year"):
            try:
                load = demand.per_second(f"1/{period}", self.costs) * number * self.slowest
            except ValueError:  # the shifts are not known
                continue
            distances[period] = abs(math.log(load / _USUAL_LOAD))
        distances["h"] -= 1
        return min(distances, key=distances.__getitem__)


def _for_a_year(number: float, period: str, times: float) -> _Misreading:
    meant = phrase("meant-for-a-period", year=number * times, number=number, period=period)
    return _Misreading(phrase("read-for-the-year"), meant)
