"""Turns stops that were counted in a shift or a week into chances that hold for any design."""

import copy
import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ...domain.documents import Document
from ...domain.line import Line, Station
from ...domain.shifts import Shifts
from .. import demand, units
from ..completion import mean_of
from ..findings import Findings, station_key
from ..keys import SECTIONS
from ..numbers import split_number
from ..source import Source

_LENGTH_OF = {"jam_probability": "clear_time", "mtbf": "repair_time"}
_NEEDED = ("cycle_time", "machines", "move_time", "quantity", "rework_for", *_LENGTH_OF, *_LENGTH_OF.values())
_PERIODS = (*units.CLOCK_PERIODS, "shift", "day", "week", "month", "year")
_LEAST_LOAD = 0.75  # of the bottleneck's rate; a line with less demand may well make more than that


class Count(NamedTuple):
    """So many stops in a period, in the place of a station's `key`."""

    station: int
    key: str
    number: float
    period: str


def without_counts(source: Source) -> tuple[Source, list[Count]]:
    """Return the source without the jams and breakdowns that it gives like "4/shift", and those."""
    stations, counts = source.written("line", "stations"), []
    for place in range(len(stations) if isinstance(stations, list) else 0):
        for key in _LENGTH_OF:
            with suppress(ValueError):
                written = source.written("line", "stations", place, key)
                number, period = split_number(written)[0], str(units.period_of(written))
                if number > 0 and period in _PERIODS:
                    counts.append(Count(place, key, number, period))
    if not counts:
        return source, []
    document = copy.deepcopy(source.document)
    for count in counts:
        del document["line"]["stations"][count.station][count.key]
    return replace(source, document=document), sorted(counts, key=lambda count: -count.number)


def convert_counts(findings: Findings, sections: dict[str, Document], counts: list[Count]) -> None:
    """Share each count among the cycles that its station makes today, with a note that shows the sum."""
    line, costs = Line(sections["line"]), _costs_today(findings, sections["costs"])
    needed = (station_key(station.place, key) for station in line.stations for key in _NEEDED)
    is_timed = findings.is_sound(*needed) and all(map(_cycle, line.stations))
    has_hours = findings.is_sound(*(f"costs.{key}" for key in Shifts._fields))
    if not (is_timed and has_hours and Shifts.of(costs).hours_in("shift") > 0):
        for count in counts:
            findings.give_up(station_key(count.station, count.key))
        return
    rate = _output_today(findings, sections, costs, _capacity(line, counts, costs))
    if "hours_per_shift" not in costs and not all(count.period in units.CLOCK_PERIODS for count in counts):
        findings.remark("stops-in-assumed-shifts", "costs.hours_per_shift", hours=Shifts().hours_per_shift)
    for count in counts:
        station, key = line.stations[count.station], station_key(count.station, count.key)
        cycles = rate * _seconds_in(count.period, costs) * _cycles_a_product(line, station)
        sum_ = {"station": station.name, "count": count.number, "period": count.period, "cycles": cycles}
        if count.number >= cycles:
            findings.error("more-stops-than-cycles", key, **sum_)
        elif count.key == "jam_probability":
            station.keys[count.key] = share = round(count.number / cycles, 9)
            findings.remark("jams-from-counts", key, percent=100 * share, **sum_)
        else:
            station.keys[count.key] = mtbf = round(cycles * _cycle(station) / count.number, 3)
            findings.remark("mtbf-from-counts", key, cycle=_cycle(station), mtbf=mtbf, **sum_)


def _costs_today(findings: Findings, costs: Document) -> Document:
    """Return the costs with the workbook's shifts, since options that try others change no past count."""
    today = dict(costs)
    for name in Shifts._fields:
        with suppress(KeyError, ValueError):
            today[name] = SECTIONS["costs"][name](findings.source.plan[f"costs.{name}"].value) or today[name]
    return today


def _seconds_in(period: str, costs: Document) -> float:
    if period in units.CLOCK_PERIODS:
        return units.seconds(1, period)
    return 3600 * Shifts.of(costs).hours_in(period)


def _output_today(
    findings: Findings, sections: dict[str, Document], costs: Document, capacity: float
) -> float:
    """Return the products a second of the present design: as measured, or else as demanded and possible."""
    with suppress(KeyError, ValueError, ZeroDivisionError):
        return demand.per_second(sections["design"]["measured_rate"], costs)
    with suppress(KeyError, ValueError, ZeroDivisionError):
        stated = findings.source.plan["costs.required_rate"].value
        rate = demand.per_second(stated, costs)
        if 0 < rate <= capacity:
            code = (
                "output-taken-as-demand" if rate >= _LEAST_LOAD * capacity else "output-taken-as-low-demand"
            )
            findings.remark(code, "design.measured_rate", demand=str(stated).replace(" /", "/"), rate=rate)
            return rate
    findings.remark("output-taken-as-capacity", "design.measured_rate", rate=capacity)
    return capacity


def _capacity(line: Line, counts: list[Count], costs: Document) -> float:
    """Return roughly the most products a second that the slowest station allows, with its stops."""
    stopped = [0.0] * len(line.stations)  # in machines
    for count in counts:
        length = mean_of(line.stations[count.station], _LENGTH_OF[count.key])
        stopped[count.station] += count.number * length / _seconds_in(count.period, costs)
    rates: list[float] = []
    for station in line.stations:
        busy = _cycle(station) * (1 + mean_of(station, "repair_time") / station.keys.get("mtbf", math.inf))
        busy += station.keys.get("move_time", line.section.get("move_time", 0))
        if cycles := _cycles_a_product(line, station):
            rates.append(max(station.machines - stopped[station.place], 0) / (busy * cycles))
    return min(rates)


def _cycles_a_product(line: Line, station: Station) -> float:
    """Return how often a station works for each good product, with its rework and the scrap after it."""
    if station.rework_for in line.names:
        tester = line.stations[line.names.index(station.rework_for)]
        failed = tester.probability("rework")
        return failed / max(1 - failed, 0.01)
    later = [one for one in line.main_line if one.place >= station.place and not station.feeds]
    kept = math.prod(1 - one.probability("scrap") for one in later or [station])
    return line.parts_a_product(station) / max(kept * (1 - station.probability("rework")), 0.01)


def _cycle(station: Station) -> float:
    return mean_of(station, "cycle_time")
