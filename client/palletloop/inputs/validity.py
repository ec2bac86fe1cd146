"""Refuses a scenario that the service would, unless it takes the model to tell.

A schema cannot say how keys depend on each other, so those rules are here. tests/client/test_validity.py
holds them to the service's.
"""

from itertools import chain

from ..domain.documents import Document
from ..domain.errors import InvalidScenario, suggestion
from ..domain.scenario import Reading
from ..domain.wording import located
from .demand import calendar_faults
from .ranges import Faults, range_faults

# A key, the one that it needs, and why.
_NEEDS = (
    ("jam_probability", "clear_time", "a station that jams needs the time to clear a jam"),
    ("repair_time", "mtbf", "give both mtbf and repair_time, or neither"),
    ("rework_time", "rework_probability", "give the share of cycles that take the rework time"),
)


def check(reading: Reading, *, is_whole: bool) -> None:
    """Options may change a design or a run in several steps, so only one that `is_whole` must add up."""
    sections = reading.sections
    faults = chain(range_faults(sections), _line(sections["line"]), _sums(sections) if is_whole else ())
    if fault := next(faults, None):
        raise InvalidScenario(f"{located(reading.place_of(fault[0]))}: {fault[1]}", errors=[fault])


def _line(line: Document) -> Faults:
    products = line.get("products", [])
    product_names = [product["name"] for product in products]
    for place, product in enumerate(products):
        if ("batch" in product) == ("share" in product) or product.keys() != products[0].keys():
            yield f"line.products[{place}]", "give every product a batch, or every product a share"
        if product["name"] in product_names[:place]:
            yield (
                f"line.products[{place}].name",
                f"{product['name']!r} is listed twice: list each product once",
            )
    names = [own.get("name", f"Station {place}") for place, own in enumerate(line["stations"], 1)]
    for place, station in enumerate(line["stations"]):
        for key, fault in chain(_stops(station), _times(station), _names(station, names, product_names)):
            yield f"line.stations[{place}].{key}", fault


def _stops(station: Document) -> Faults:
    for key, needed, why in _NEEDS:
        if needed not in station and (station.get(key) if key == "jam_probability" else key in station):
            yield needed, f"is missing: {why}"
    if station.get("scrap_probability", 0) + station.get("rework_probability", 0) > 1 + 1e-9:
        yield "rework_probability", "and scrap_probability add up to more than 1: lower one"


def _times(station: Document) -> Faults:
    own = [(key, time) for key, time in station.items() if key.endswith("_time")]
    for key, time in (*own, *(("cycle_times", time) for time in station.get("cycle_times", {}).values())):
        parts = time if isinstance(time, dict) else {"value": time}
        ends = [parts[end] for end in ("low", "mode", "high") if end in parts]
        if ends != sorted(ends):
            yield key, f"low, any mode, and high must be in rising order, not {', '.join(map(str, ends))}"
        if parts.get("distribution") == "geometric" and parts["mean"] < 1:
            yield key, "a geometric time counts whole seconds from 1, so its mean must be at least 1"
        longest = parts.get("value", parts.get("high", max(parts.get("values", [1]))))
        if key in ("cycle_time", "cycle_times", "rework_time") and not longest:
            yield key, "must have a mean of at least a microsecond"


def _names(station: Document, stations: list[str], products: list[str]) -> Faults:
    for key in ("cycle_times", "changeover_time"):
        if station.get(key) and not products:
            yield key, "is for a line of several products: list them in line.products"
    keys: list[str] = ["rework_for", "return_to"]
    named = [(key, station[key], stations, "station") for key in keys if key in station]
    named += [("cycle_times", name, products, "product") for name in station.get("cycle_times", ())]
    for key, name, known, kind in named:
        if name not in known:
            yield key, f"{name!r:.40} is not a {kind}: {suggestion(name, known)}"
        if known.count(name) > 1:
            yield key, f"several stations are named {name!r:.40}: rename one"


def _sums(sections: dict[str, Document]) -> Faults:
    line, run, count = sections["line"], sections["run"], len(sections["line"]["stations"])
    for path, design in (("design", sections["design"]), ("costs.owned", sections["costs"].get("owned", {}))):
        for key, noun in (("buffers", "buffers"), ("machines", "numbers")):
            if key in design and len(design[key]) != count:
                yield (
                    f"{path}.{key}",
                    f"{len(design[key])} {noun} for {count} stations: give one for each station",
                )
        # A call may give the present design's pallets.
        pallets = design.get("pallets", 0 if design and path != "design" else None)
        if pallets == 0 and line.get("layout") != "open":
            yield f"{path}.pallets", 'a loop needs at least 1: give their number, or make the layout "open"'
    yield from calendar_faults(sections["costs"])
    if run.keys() >= {"warmup", "length"} and run["warmup"] >= run["length"]:
        times = f"{run['warmup']:,g} s leaves nothing of a {run['length']:,g} s run to measure"
        yield "run.warmup", f"{times}: shorten the warm-up or lengthen the run"
