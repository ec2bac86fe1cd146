"""Stations that are given by their rates, and the unit in which the user thinks of rates."""

from collections import Counter
from collections.abc import Mapping

from ..domain.documents import Document
from ..domain.line import Line, Station
from . import units
from .findings import Findings, station_key
from .source import Source

_FAST_CYCLE = 0.5  # s; where all are shorter, the usual move time is hardly meant


def apply_rates(findings: Findings, sections: dict[str, Document]) -> None:
    """Make moving in a part of each rate, and have rates shown in the unit that they were given in."""
    line, source = Line(sections["line"]), findings.source
    periods = {station.place: _period_of(source, station) for station in line.stations}
    rated = [station for station in line.stations if periods[station.place]]
    if rated and len(rated) == len(line.stations) and line.is_open:
        line.section.setdefault("move_time", 0)
    if findings.is_sound("line.move_time", "line.stations", "line.layout"):
        _warn_of_slow_conveyor(findings, line, rated)
    if line.move_time:
        for station in rated:
            station.keys.setdefault("move_time", 0)
    usual = [period for period, _ in Counter(filter(None, periods.values())).most_common(1)]
    unit = units.period_of_rate(source.written("costs", "required_rate")) or next(iter(usual), "h")
    if unit != "h":
        line.section.setdefault("rate_unit", unit)


def _period_of(source: Source, station: Station) -> str | None:
    """Return the "s", "min" or "h" of a station's rate, or None if it is given by its cycle time."""
    written = source.written("line", "stations", station.place)
    if station.place in source.rate_periods or not isinstance(written, Mapping):
        return source.rate_periods.get(station.place)
    return units.period_of_rate(written.get("rate") or written.get("cycle_time"))


def _warn_of_slow_conveyor(findings: Findings, line: Line, rated: list[Station]) -> None:
    """Warn where the conveyor, and not the stations, would set the throughput unawares."""
    cycles = {station.place: time.mean for station in line.stations if (time := station.time("cycle_time"))}
    outrunning = [station for station in rated if cycles.get(station.place, line.move_time) < line.move_time]
    if outrunning:
        key = station_key(outrunning[0].place, "cycle_time")
        findings.remark("conveyor-slower-than-rate", key, station=outrunning[0].name, move=line.move_time)
    elif "move_time" not in line.section and cycles and max(cycles.values()) < _FAST_CYCLE:
        findings.remark("move-assumed-on-fast-line", "line.move_time")
