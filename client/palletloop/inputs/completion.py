"""Works out what a scenario leaves to be derived: the move time, breakdowns, buffers, demand and currency."""

import itertools
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from ..domain.documents import Document
from ..domain.formats import rates_in
from ..domain.line import Line, Station, Time
from ..domain.notes import Place
from ..domain.shifts import SHIFT_KEYS, Shifts
from ..domain.wording import note, spell
from . import demand, units
from .buffer_column import take_buffers
from .currency import currency_in, one_currency
from .findings import Findings, placed, station_key
from .keys import PRICES
from .source import Source
from .teams import spread_over_teams
from .upgrades import complete_upgrades
from .validity import check_count

# The keys that say how long each period is.
_PERIOD_KEYS = {"shift": SHIFT_KEYS[:1], "day": SHIFT_KEYS[:2], "week": SHIFT_KEYS}
_SHORTEST_SHIFT = 0.001  # hours
_FAST_CYCLE = 0.5  # s; where all are shorter, the usual move time is hardly meant


def complete(findings: Findings, sections: dict[str, Document]) -> None:
    """Turn the sections into those that the service takes, as far as their sound values allow."""
    line = Line(sections["line"])
    _derive_move_time(findings, line.section)
    _apply_rates(findings, sections)
    if line.is_open:
        findings.withdraw("main-line-guessed")  # it only decides where the pallets go
    _require_mix(findings, line)
    _derive_breakdowns(findings, line)
    if findings.source.buffers:
        take_buffers(findings, findings.source.buffers, sections)
    _install_machines(findings, line, sections["design"].get("machines"))
    _settle_currency(findings, line, sections["costs"])
    spread_over_teams(findings, line)
    complete_upgrades(findings, sections)
    _check_breaks(findings, sections["costs"])
    with rates_in(line.rate_unit if findings.is_sound("line.rate_unit") else "h"):
        _convert_rate(findings, sections, "costs", "required_rate")
        _convert_rate(findings, sections, "design", "measured_rate")
    for key in ("measured_rate", "measured_tolerance"):
        if findings.is_sound(f"design.{key}") and sections["design"].get(key, 1) <= 0:
            findings.error("not-above-zero", f"design.{key}")


def _derive_move_time(findings: Findings, line: Document) -> None:
    length, speed = line.pop("pallet_length", None), line.pop("conveyor_speed", None)
    if speed is not None and speed <= 0:
        findings.error("not-above-zero", "line.conveyor_speed")
    if length is not None and length < 0:
        findings.error("not-above-zero", "line.pallet_length")
    if (length is None and speed is None) or not findings.is_sound(
        "line.pallet_length", "line.conveyor_speed"
    ):
        return
    if length is None:
        findings.error("move-time-or-conveyor", "line.conveyor_speed")
    elif speed is None or "move_time" in line:
        findings.error("move-time-or-conveyor", "line.pallet_length")
    else:
        line["move_time"] = round(length / speed, 9)


def _require_mix(findings: Findings, line: Line) -> None:
    if "products" in line.section or not findings.is_sound("line.products"):
        return
    products = list(dict.fromkeys(name for station in line.stations for name in station.cycles_by_product))
    if products:
        batches = ",".join(f"{name}=20" for name in products)
        findings.error(
            "no-mix", "line.products", count=len(line.stations), products=products, batches=batches
        )
    elif findings.source.needs_products:
        findings.add(findings.source.needs_products)
        findings.give_up("line.products")


def _derive_breakdowns(findings: Findings, line: Line) -> None:
    """Give each station that breaks down both an MTBF and a repair time."""
    usual = line.section.pop("repair_time", None)
    is_usual_used = has_availability = False
    for station in line.stations:
        availability = station.keys.pop("availability", 1)
        if availability == 0:
            findings.error("not-above-zero", station_key(station.place, "availability"))
        if not findings.is_sound(station_key(station.place, "availability")):
            findings.give_up(station_key(station.place, "mtbf"))
            continue
        # Either an MTBF or an availability needs a repair time. Both together give it.
        needs_repair_time = ("mtbf" in station.keys) != (availability < 1)
        if needs_repair_time and "repair_time" not in station.keys:
            is_usual_used = True
            _give_repair_time(findings, station, usual)
        if availability < 1:
            has_availability = True
            _apply_availability(findings, station, availability)
    if has_availability and "operators" not in line.section and findings.is_sound("line.operators"):
        findings.remark("one-technician-assumed", "line.operators")
    if usual is not None and not is_usual_used and findings.is_sound("line.stations"):
        findings.remark("repair-time-not-used", "line.repair_time")


def _give_repair_time(findings: Findings, station: Station, usual: Document | float | None) -> None:
    key = station_key(station.place, "repair_time")
    has_mtbf = "mtbf" in station.keys
    if not findings.is_sound("line.repair_time", key):
        findings.give_up(key)
    elif not has_mtbf and not findings.is_sound(station_key(station.place, "mtbf")):
        findings.give_up(key)  # once it can be read, the MTBF gives it
    elif isinstance(usual, dict):
        station.keys["repair_time"] = usual
    elif usual is not None:
        station.keys["repair_time"] = _exponential(usual)
    elif has_mtbf:
        findings.error("no-repair-time", key)
    else:
        findings.error("availability-without-repair-time", station_key(station.place, "availability"))
        findings.give_up(key)


def _apply_availability(findings: Findings, station: Station, availability: float) -> None:
    """Work out the MTBF or the repair time, since availability is MTBF / (MTBF + MTTR)."""
    keys, uptime_ratio = station.keys, availability / (1 - availability)
    key, mtbf_key = station_key(station.place, "availability"), station_key(station.place, "mtbf")
    if "mtbf" in keys and "repair_time" in keys:
        findings.error("breakdowns-given-thrice", key)
    elif not findings.is_sound(mtbf_key, station_key(station.place, "repair_time")):
        findings.give_up(mtbf_key)
    elif "mtbf" in keys:
        keys["repair_time"] = _exponential(round(keys["mtbf"] / uptime_ratio, 6))
        findings.remark("repair-time-from-availability", key)
    elif mean := Time(keys["repair_time"]).mean:
        keys["mtbf"] = round(mean * uptime_ratio, 6)
        findings.remark("mtbf-from-availability", key)
        if "jam_probability" in keys:
            findings.remark("jams-on-top-of-availability", key)
    else:
        findings.error("availability-with-instant-repair", key)
        findings.give_up(mtbf_key)


def _exponential(mean: float) -> Document | float:
    return {"distribution": "exponential", "mean": mean} if mean else 0


def _install_machines(findings: Findings, line: Line, counts: list[int] | None) -> None:
    """Put the present machines in the line where a search may not choose, so all designs have them."""
    check_count(findings, line, "design.machines", counts)
    if counts is None or findings.is_faulty("line.stations") or not findings.is_sound("design.machines"):
        return
    for station, count in zip(line.stations, counts, strict=True):
        if count != station.machines and not station.has_machines_on_offer:
            station.keys["machines"] = count


def _settle_currency(findings: Findings, line: Line, costs: Document) -> None:
    source = findings.source
    prices = {f"costs.{key}": source.written("costs", key) for key in (*PRICES, "budget")}
    for station, key in itertools.product(line.stations, ("machine_cost", "space_cost", "scrap_cost")):
        prices[station_key(station.place, key)] = source.written("line", "stations", station.place, key)
    for index in range(len(line.section.get("teams", ()))):
        prices[f"line.teams[{index}].cost"] = source.written("line", "teams", index, "cost")
    for index, key in itertools.product(range(len(line.upgrades)), ("price", "yearly_cost")):
        prices[f"line.upgrades[{index}].{key}"] = source.written("line", "upgrades", index, key)
    signs: list[tuple[str, Place]] = []
    if "currency" in costs and findings.is_sound("costs.currency"):
        signs.append((costs["currency"], source.place_of("costs.currency")))
    signs += source.currencies
    for key, price in prices.items():
        if sign := currency_in(price):
            signs.append((sign, source.place_of(key)))
    currency, clashes = one_currency(signs)
    for clash in clashes:
        findings.add(clash)
    if currency:
        costs.setdefault("currency", currency)


def _check_breaks(findings: Findings, costs: Document) -> None:
    shifts = Shifts.of(costs)
    if findings.is_sound("costs.hours_per_shift") and shifts.hours_in("shift") < _SHORTEST_SHIFT:
        findings.refuse("breaks-fill-shift", "costs.breaks_per_shift", hours=shifts.hours_per_shift)


def _convert_rate(findings: Findings, sections: dict[str, Document], section: str, name: str) -> None:
    """Turn a rate that may be for a shift, a day or a year into products a working second."""
    if name not in sections[section]:
        return
    key, written, costs = f"{section}.{name}", sections[section][name], sections["costs"]
    if not findings.is_sound(*(f"costs.{field}" for field in Shifts._fields)):
        findings.give_up(key)
        return
    try:
        sections[section][name] = rate = demand.per_second(written, costs)
    except ValueError as error:
        findings.error("unreadable-value", key, problem=str(error))
        return
    period = demand.period_of(written) or ""
    assumed = [shift_key for shift_key in _PERIOD_KEYS.get(period, ()) if shift_key not in costs]
    if assumed:
        hours = Shifts.of(costs).hours_in(period)
        settings = list(map(spell, assumed))
        code = "shifts-assumed" if name == "required_rate" else "shifts-assumed-for-measured-rate"
        warning = note(code, period=period, hours=hours, rate=rate, settings=settings)
        findings.add(placed(replace(warning, setting=assumed[0]), findings.source.place_of(key)))


def _apply_rates(findings: Findings, sections: dict[str, Document]) -> None:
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


def mean_of(station: Station, key: str) -> float:
    """Return the mean of one of a station's times, or 0 if it has none."""
    time = station.time(key)
    return time.mean if time else 0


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
