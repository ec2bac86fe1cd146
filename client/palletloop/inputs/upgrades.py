"""Completes and checks a line's upgrades, and the names by which designs fit them."""

import itertools

from ..domain.documents import Document
from ..domain.errors import suggestion
from ..domain.line import Line, NoSuchTime, Station, Time, Upgrade
from ..domain.notes import Note
from ..domain.wording import note
from . import units
from .arguments import names_in
from .findings import Findings, placed
from .validity import check_station_name, check_upgrade_values, faults_of_station

# The first key of each pair does nothing at a station that lacks the second.
_NEEDS = {"mtbf": "repair_time", "manual_time": "worker"}
_OTHER_NAMES = {"rate": "cycle_time", "availability": "mtbf"}
_ABSURD_FACTOR = 10


def complete_upgrades(findings: Findings, sections: dict[str, Document]) -> None:
    """Turn the upgrades into those that the service takes, and report all that is wrong with them."""
    line = Line(sections["line"])
    if "upgrades" in line.section:
        stations = [_station_of(findings, line, index) for index in range(len(line.upgrades))]
        for index, station in enumerate(stations):
            if station:
                _resolve_short_forms(findings, line, index, station)
            else:
                _drop_changes(findings, line, index)
        check_upgrade_values(findings, line.section["upgrades"])
        _check_listed_once(findings, line)
        for index, station in enumerate(stations):
            if station and findings.is_sound(_key(index)):
                _check_changes(findings, line, index, station)
    designs = {
        "design": sections["design"],
        "design.measured_with": sections["design"].get("measured_with", {}),
        "costs.owned": sections["costs"].get("owned", {}),
    }
    for path, design in designs.items():
        if "upgrades" in design:
            _complete_fitted(findings, line, f"{path}.upgrades", design)


def _key(index: int, *steps: str) -> str:
    return ".".join([f"line.upgrades[{index}]", *steps])


def _station_of(findings: Findings, line: Line, index: int) -> Station | None:
    """Return the station that an upgrade names, or None if there is none that could be read."""
    name = line.upgrades[index].keys.get("station")
    if name is None or findings.is_faulty("line.stations"):
        return None
    check_station_name(findings, _key(index, "station"), name, line.names)
    if line.names.count(name) == 1 and findings.is_sound(f"line.stations[{line.names.index(name)}]"):
        return line.stations[line.names.index(name)]
    return None


def _drop_changes(findings: Findings, line: Line, index: int) -> None:
    """Leave out changes that cannot be judged, because of an error that has been reported."""
    for kind in ("set", "scale"):
        line.upgrades[index].keys.pop(kind, None)
        findings.give_up(_key(index, kind))


def _resolve_short_forms(findings: Findings, line: Line, index: int, station: Station) -> None:
    """Put a rate, an availability or a mean alone as the service takes it."""
    keys = line.upgrades[index].keys
    values, factors = keys.get("set", {}), keys.get("scale", {})
    for key in [key for key in values if not findings.is_sound(_key(index, "set", key))]:
        del values[key]
    named = [_OTHER_NAMES.get(key, key) for key in (*values, *factors)]
    if twice := [key for key in named if named.count(key) > 1]:
        findings.refuse("upgrade-changes-twice", _key(index), value=twice[0])
        return
    if factors.get("rate") == 0:
        findings.error("not-above-zero", _key(index, "scale", "rate"))
    elif "rate" in factors:
        factors["cycle_time"] = 1 / factors.pop("rate")
    written_cycle = findings.source.written("line", "upgrades", index, "set", "cycle_time")
    if "rate" in values or units.period_of(written_cycle):
        values["cycle_time"] = values.pop("rate", values.get("cycle_time"))
        if line.move_time and "move_time" not in (*station.keys, *named):
            values["move_time"] = 0  # moving in is part of a rate
    for key, value in values.items():
        if isinstance(value, dict) and value.keys() == {"mean"} and key != "cycle_times":
            values[key] = _with_mean(findings, _key(index, "set", key), station.time(key), value["mean"])
    if "availability" in values:
        _resolve_availability(findings, line.upgrades[index], _key(index, "set", "availability"), station)


def _with_mean(findings: Findings, key: str, present: Time | None, mean: float) -> float | Document:
    """Return a time of this mean, in the shape of the station's present one."""
    if not (present and present.is_random and present.mean and mean > 0):
        return mean
    try:
        return present.scaled(mean / present.mean)
    except NoSuchTime:
        findings.refuse("geometric-below-one", key)
        return mean


def _resolve_availability(findings: Findings, upgrade: Upgrade, key: str, station: Station) -> None:
    """Set the MTBF that gives this availability, with repairs as long as the upgrade leaves them."""
    values = upgrade.keys["set"]
    availability = values.pop("availability")
    if not findings.is_sound(key.removesuffix(".availability")):
        return
    repair = Time(values.get("repair_time", station.keys.get("repair_time", 0)))
    try:
        mean = repair.mean * upgrade.scale.get("repair_time", 1)
    except (KeyError, ValueError):  # the time lacks a parameter, which is reported next
        return
    if not 0 < availability < 1:
        findings.error("upgrade-availability-out-of-range", key)
    elif not mean:
        findings.error("availability-with-instant-repair", key)
    else:
        values["mtbf"] = round(mean * availability / (1 - availability), 6)
        findings.remark("upgrade-mtbf-from-availability", key)


def _check_listed_once(findings: Findings, line: Line) -> None:
    names = [upgrade.keys.get("name") for upgrade in line.upgrades]
    for index, name in enumerate(names):
        if name is not None and name in names[:index]:
            findings.refuse("upgrade-listed-twice", _key(index, "name"), name=name)


def _check_changes(findings: Findings, line: Line, index: int, station: Station) -> None:
    """Report an upgrade that changes nothing, or would leave a station that cannot be."""
    upgrade = line.upgrades[index]
    about = {"name": upgrade.name, "station": station.name}
    if not upgrade.changed_keys:
        findings.refuse("upgrade-changes-nothing", _key(index), name=upgrade.name)
    for key in upgrade.scale:
        given = "clear_time" if key == "jam_probability" else key
        if key != "move_time" and given not in station.keys:
            findings.refuse("nothing-to-scale", _key(index, "scale", key), value=key, **about)
    if station.cycles_by_product and "cycle_time" in upgrade.set and "cycle_times" not in upgrade.set:
        findings.refuse("one-cycle-for-products", _key(index, "set", "cycle_time"), **about)
    if not findings.is_sound(_key(index)):
        return
    try:
        upgraded = station.changed(**upgrade.new_values(station.keys, line.move_time))
    except NoSuchTime:
        findings.refuse("geometric-below-one", _key(index, "scale"))
        return
    for key, needed in _NEEDS.items():
        if key in upgrade.set and needed not in upgraded.keys:
            findings.refuse("upgrade-needs-value", _key(index, "set", key), value=key, needed=needed, **about)
    for key, problem in faults_of_station(upgraded, line.products)[:1]:
        findings.refuse("upgraded-station-faulty", _key(index), value=key, problem=problem, **about)
    if findings.is_sound(_key(index)):
        for remark in _remarks(upgrade, station, upgraded, line):
            findings.add(placed(remark, findings.source.place_of(_key(index))))
        if max(station.machines, station.max_machines or 1) > 1:
            findings.remark("upgrade-for-all-machines", _key(index))


def _remarks(upgrade: Upgrade, station: Station, upgraded: Station, line: Line) -> list[Note]:
    """Return the notes on what an upgrade may not have been meant to do."""
    about, remarks = {"name": upgrade.name, "station": station.name}, []
    present = {"move_time": line.move_time} | station.keys
    if all(present.get(key, 0) == value for key, value in upgraded.keys.items()):
        remarks.append(note("upgrade-without-effect", **about))
    for key, value in upgrade.set.items():
        if key != "cycle_times" and Time(present.get(key, 0)).is_random and not isinstance(value, dict):
            remarks.append(note("upgrade-removes-scatter", value=key, seconds=value, **about))
    for key, factor in upgrade.scale.items():
        if factor >= _ABSURD_FACTOR and key != "mtbf":
            remarks.append(note("upgrade-factor-absurd", value=key, factor=factor, **about))
    return remarks


def _complete_fitted(findings: Findings, line: Line, key: str, design: Document) -> None:
    """Make a design's upgrades a list of names, and report those that it cannot have."""
    if not findings.is_sound("line.upgrades", key):
        findings.give_up(key)
        return
    offers = {upgrade.name: upgrade for upgrade in line.upgrades}
    names = design.pop("upgrades")
    if isinstance(names, str):
        names = names_in(names.split(","), offers.__contains__)
        if len(names) == 1 and names[0].lower() == "none" and names[0] not in offers:
            names = []
    for name in names:
        if not offers:
            findings.refuse("line-without-upgrades", key, name=name[:40])
        elif name not in offers:
            findings.refuse("no-such-upgrade", key, name=name[:40], hint=suggestion(name, offers))
    for one, other in itertools.combinations([offers[name] for name in names if name in offers], 2):
        if one.excludes(other):
            value = min(one.changed_keys & other.changed_keys)
            pair = [one.name, other.name]
            findings.refuse("alternatives-fitted", key, names=pair, value=value, station=one.station)
    if names:
        design["upgrades"] = list(dict.fromkeys(names))
