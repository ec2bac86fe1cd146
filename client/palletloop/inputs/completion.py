"""Works out what a scenario leaves to be derived: breakdowns, buffers, machines and the currency."""

from typing import NamedTuple

from ..domain.documents import Document
from ..domain.errors import ScenarioError
from ..domain.notes import Note, Place, from_old_text
from ..domain.wording import located
from .bare_numbers import with_doubts
from .buffer_column import place_buffers
from .currency import currency_in, the_currency
from .demand import assumed_shifts
from .keys import PRICES, interpret
from .source import Source


class Completed(NamedTuple):
    sections: dict[str, Document]  # as the service takes them
    notes: tuple[Note, ...]
    origins: dict[str, Place]


def complete(source: Source) -> Completed:
    sections, origins = interpret(source), source.origins
    line, design = sections["line"], sections["design"]
    _require_mix(source, line)
    notes = _derive_breakdowns(source, line)
    if "buffers" not in design and source.buffers:
        placed = place_buffers(source.buffers, line)
        sections["design"] = design = {"buffers": placed.sizes} | design
        notes, origins = notes + placed.notes, origins | placed.origins
    elif source.buffers and not origins.get("design.buffers", Place()).setting:
        notes.append(f"{source.buffers.title} was not used, as the scenario gives the buffers.")
    if "machines" in design:
        _install_machines(source, line, design["machines"])
    _settle_currency(source, sections["costs"])
    notes += assumed_shifts((source.document.get("costs") or {}).get("required_rate"), sections["costs"])
    return Completed(
        sections, with_doubts(source, sections, [*source.notes, *map(from_old_text, notes)]), origins
    )


def _settle_currency(source: Source, costs: Document) -> None:
    prices = {f"costs.{key}": (source.document.get("costs") or {}).get(key) for key in PRICES}
    for place, station in enumerate(source.document["line"]["stations"]):
        prices[f"line.stations[{place}].machine_cost"] = station.get("machine_cost")
    shown = [(own, source.locate(path)) for path, price in prices.items() if (own := currency_in(price))]
    if currency := the_currency(
        costs.get("currency"),
        [(sign, located(at) if isinstance(at, Place) else at) for sign, at in source.currencies] + shown,
    ):
        costs["currency"] = currency


def _install_machines(source: Source, line: Document, counts: list[int]) -> None:
    """Where a search may not choose a station's machines, every design that it tries has the present ones."""
    stations = line["stations"]
    if len(counts) != len(stations):
        raise ScenarioError(
            f"{source.locate('design.machines')}: has {len(counts)} numbers: give one for each of the "
            f"{len(stations)} stations"
        )
    for station, count in zip(stations, counts, strict=True):
        is_chosen = {"machine_cost", "max_machines"} <= station.keys()
        if count != station.get("machines", 1) and not is_chosen:
            station["machines"] = count


def _require_mix(source: Source, line: Document) -> None:
    if line.get("products"):
        return
    named = dict.fromkeys(name for station in line["stations"] for name in station.get("cycle_times", ()))
    if named:
        batches = ",".join(f"{name}=20" for name in named)
        raise ScenarioError(
            f"{source.locate('line.stations')}: has {len(line['stations'])} stations and the products "
            f'{", ".join(named)}, but not their mix: give the batch sizes, as in --products "{batches}", or '
            "shares in a random order, with % after each number"
        )
    if source.needs_products:
        raise ScenarioError(source.needs_products)


def _derive_breakdowns(source: Source, line: Document) -> list[str]:
    """Availability is MTBF / (MTBF + MTTR), so any two give the third."""
    usual, notes = line.pop("repair_time", None), dict[str, None]()
    is_usual_used = False
    for place, station in enumerate(line["stations"]):
        availability, where = station.pop("availability", 1), f"line.stations[{place}]"
        if availability == 0:
            raise ScenarioError(f"{source.locate(f'{where}.availability')}: must be above 0")
        uptime_ratio = availability / (1 - availability) if availability < 1 else None
        if uptime_ratio and "mtbf" in station:
            if "repair_time" in station:
                raise ScenarioError(f"{source.locate(where)}: give two of mtbf, repair_time and availability")
            station["repair_time"] = _exponential(round(station["mtbf"] / uptime_ratio, 6))
            notes["Repair times follow from availability A, as MTBF · (1 − A) / A."] = None
            continue
        if (uptime_ratio or "mtbf" in station) and "repair_time" not in station:
            if usual is None:
                raise ScenarioError(_no_repair_time(source, where, bool(uptime_ratio)))
            station["repair_time"], is_usual_used = (
                usual if isinstance(usual, dict) else _exponential(usual),
                True,
            )
        if uptime_ratio:
            station["mtbf"] = round(_mean(station["repair_time"], source.locate(where)) * uptime_ratio, 6)
            notes["Each MTBF follows from availability A, as MTTR · A / (1 − A)."] = None
            if "jam_probability" in station:
                notes["Jams come on top of the breakdowns that availability stands for."] = None
    if notes and "operators" not in line:
        notes[
            "One operator makes all repairs, and waiting for them lowers availability: see --operators."
        ] = None
    if usual is not None and not is_usual_used:
        notes["The repair time for all stations was not used: none lacks one."] = None
    return list(notes)


def _no_repair_time(source: Source, where: str, has_availability: bool) -> str:
    remedy = 'give one for all, as in --repair-time "10 min", or each its own ("MTTR (min)", or repair_time)'
    if has_availability:
        cause = (
            "an availability needs a repair time, as many short stops need less buffer than a few long ones"
        )
        return f"{source.locate(f'{where}.availability')}: {cause}: {remedy}"
    return f"{source.locate(f'{where}.repair_time')}: this station stops, so it needs a repair time: {remedy}"


def _exponential(mean: float) -> Document | float:
    return {"distribution": "exponential", "mean": mean} if mean else 0


def _mean(time: Document | float, where: str) -> float:
    mean: float | None = time.get("mean", time.get("value")) if isinstance(time, dict) else time
    if not mean:
        raise ScenarioError(f"{where}: an availability needs a repair time with a mean above 0")
    return mean
