"""Finds feeders whose parts reach no product, and keys that a feeder cannot have."""

from ..domain.line import Line, Station
from .findings import Findings, station_key


def check_feeders(findings: Findings, line: Line) -> None:
    """Report each such fault. A name that is no station's has been reported already."""
    named = {station.name: station for station in line.stations}
    for station in line.stations:
        if station.feeds in named:
            _check_feeder(findings, station, named)
        elif "quantity" in station.keys and findings.is_sound(station_key(station.place, "feeds")):
            findings.refuse("quantity-without-feeds", station_key(station.place, "quantity"))
        tester = named.get(station.rework_for or "")
        if tester and tester.feeds:
            key = station_key(station.place, "rework_for")
            findings.refuse("repair-loop-at-feeder", key, name=tester.name)


def _check_feeder(findings: Findings, feeder: Station, named: dict[str, Station]) -> None:
    key, path = station_key(feeder.place, "feeds"), [feeder.name]
    consumer = named[str(feeder.feeds)]
    if feeder.rework_for:
        findings.refuse("rework-station-feeds", key)
    elif consumer.rework_for:
        findings.refuse("rework-station-is-fed", key, name=consumer.name)
    while consumer.feeds in named and consumer.name not in path:
        path.append(consumer.name)
        consumer = named[consumer.feeds]
    if consumer.name == feeder.name and len(path) == 1:
        findings.refuse("feeds-itself", key, name=feeder.name)
    elif consumer.name == feeder.name and feeder.place == max(named[name].place for name in path):
        findings.refuse("feeders-in-a-circle", key, names=path)
    for name in ("cycle_times", "changeover_time"):
        if feeder.keys.get(name):
            findings.refuse("products-at-feeder", station_key(feeder.place, name))
