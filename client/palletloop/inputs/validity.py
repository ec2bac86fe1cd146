"""Finds what the service would refuse, unless it takes the model to tell.

Each value is held to the service's schema, of which `make openapi` keeps a part in ranges.json. A schema
cannot say how keys depend on each other, so those rules are here. tests/client/test_validity.py holds them
to the service's.
"""

import json
from functools import cache
from importlib.resources import files
from typing import Any

from ..domain.documents import Document
from ..domain.errors import suggestion
from ..domain.line import Line, Station, Time
from ..domain.shifts import SHIFT_KEYS, Shifts
from .findings import Findings, station_key
from .source import Source

_HOURS_IN_A_DAY = 24


def check_values(findings: Findings, sections: dict[str, Document]) -> None:
    """Report each value that is wrong in itself. A section need not be whole: a call may give the rest."""
    for name in ("line", "design", "run", "costs"):
        schemas = _schemas()[name.title()]["properties"]
        if name == "line":  # the service never sees the repair time for all stations
            schemas = schemas | {"repair_time": _schemas()["Time"]}
        for key, value in sections[name].items():
            if key != "upgrades":  # these have short forms, so they are checked once they are complete
                _check(findings, schemas.get(key, {}), value, f"{name}.{key}")


def check_upgrade_values(findings: Findings, upgrades: list[Document]) -> None:
    """Report each value of the line's upgrades that is wrong in itself."""
    _check(findings, _schemas()["Line"]["properties"]["upgrades"], upgrades, "line.upgrades")


def faults_of_station(station: Station, products: list[str]) -> list[tuple[str, str]]:
    """Return each key of a station that the service would refuse, and why."""
    findings, path = Findings(Source("", {})), station_key(station.place)
    _check(findings, _schemas()["Station"], station.keys, path)
    _check_stops(findings, station)
    _check_cycles(findings, station)
    _check_product_names(findings, station, products)
    return [(key.removeprefix(f"{path}."), message) for key, message in findings.refusals]


@cache
def _schemas() -> dict[str, Document]:
    schemas: dict[str, Document] = json.loads(files(__package__).joinpath("ranges.json").read_bytes())
    return schemas


def _check(findings: Findings, schema: Document, value: Any, key: str) -> None:
    """Hold a value to its schema. It has been read, so it has the right type and only known keys."""
    if "$ref" in schema:
        schema = _schemas()[schema["$ref"].rpartition("/")[2]]
    if not schema or value is None:
        return
    if "oneOf" in schema:
        _check_forms(findings, schema["oneOf"], value, key)
    elif isinstance(value, dict):
        for name in schema.get("required", ()):
            if name not in value:
                findings.refuse("missing-key", f"{key}.{name}")
        for name, part in value.items():
            inner = schema.get("properties", {}).get(name) or schema.get("additionalProperties") or {}
            _check(findings, inner, part, f"{key}.{name}")
    elif isinstance(value, list):
        _check_list(findings, schema, value, key)
    elif "enum" in schema and value not in schema["enum"]:
        findings.refuse("unknown-word", key, word=value[:40], hint=suggestion(value, schema["enum"]))
    elif "maxLength" in schema and not 1 <= len(value) <= schema["maxLength"]:
        findings.refuse("text-length", key, most=schema["maxLength"])
    elif "minimum" in schema and isinstance(value, int | float):
        low, high = schema["minimum"], schema["maximum"]
        if not low <= value <= high:
            findings.refuse("out-of-range", key, low=_whole_if_so(low), high=_whole_if_so(high), value=value)


def _whole_if_so(number: float) -> float:
    return int(number) if number == int(number) else number


def _check_list(findings: Findings, schema: Document, items: list[Any], key: str) -> None:
    for index, item in enumerate(items):
        _check(findings, schema["items"], item, f"{key}[{index}]")
    if key.endswith((".buffers", ".machines")) and findings.is_faulty("line.stations"):
        return  # their number follows the stations'
    fewest, most = schema.get("minItems", 0), schema["maxItems"]
    if not fewest <= len(items) <= most:
        findings.refuse("list-length", key, fewest=fewest, most=most, count=len(items))


def _check_forms(findings: Findings, forms: list[Document], value: Any, key: str) -> None:
    """Hold a value to the first form if it is a number, and else to one of the others."""
    number, *others = forms
    if not isinstance(value, dict):
        _check(findings, number, value, key)
    elif "distribution" in others[0]["properties"]:
        _check_distribution(findings, others, value, key)
    else:
        _check(findings, others[0], value, key)


def _check_distribution(findings: Findings, forms: list[Document], time: Document, key: str) -> None:
    by_name: dict[str, list[Document]] = {}
    for form in forms:
        by_name.setdefault(form["properties"]["distribution"]["const"], []).append(form)
    name = time.get("distribution")
    if name is None:
        findings.refuse("no-distribution", f"{key}.distribution", known=list(by_name))
        return
    if name not in by_name:
        findings.refuse("unknown-word", f"{key}.distribution", word=name[:40], hint=suggestion(name, by_name))
        return
    fitting = [form for form in by_name[name] if set(form["required"]) == set(time)]
    if not fitting and findings.is_sound(key):
        wanted = ", or ".join(" and ".join(form["required"][1:]) for form in by_name[name])
        given = [parameter for parameter in time if parameter != "distribution"] or ["nothing"]
        findings.refuse("wrong-parameters", key, distribution=name, wanted=wanted, given=given)
    if fitting:
        _check(findings, fitting[0], time, key)
    if not findings.is_sound(key):
        return
    ends = [time[end] for end in ("low", "mode", "high") if end in time]
    if ends != sorted(ends):
        findings.refuse("ends-out-of-order", key, ends=ends)
    if name == "geometric" and time["mean"] < 1:
        findings.refuse("geometric-below-one", key)


def check_line(findings: Findings, line: Line) -> None:
    """Report the keys of a line that lack or contradict each other."""
    _check_products(findings, line.section.get("products", []))
    are_named = all(findings.is_sound(station_key(station.place, "name")) for station in line.stations)
    for station in line.stations:
        _check_stops(findings, station)
        _check_cycles(findings, station)
        if findings.is_sound("line.products"):
            _check_product_names(findings, station, line.products)
        for key in ("rework_for", "return_to", "feeds"):
            if key in station.keys and are_named:
                check_station_name(findings, station_key(station.place, key), station.keys[key], line.names)
    _check_feeders(findings, line)


def _check_products(findings: Findings, products: list[Document]) -> None:
    sound = {f"line.products[{index}]": product for index, product in enumerate(products)}
    sound = {key: product for key, product in sound.items() if findings.is_sound(key)}
    earlier: list[Document] = []
    for key, product in sound.items():
        if any(other["name"] == product["name"] for other in earlier):
            findings.refuse("product-listed-twice", f"{key}.name", name=product["name"])
        earlier.append(product)
        if ("batch" in product) == ("share" in product) or product.keys() != earlier[0].keys():
            findings.refuse("batch-or-share", key)


def _check_stops(findings: Findings, station: Station) -> None:
    keys, place = station.keys, station.place
    if station.probability("jam") and "clear_time" not in keys:
        findings.refuse("no-clear-time", station_key(place, "clear_time"))
    if "repair_time" in keys and "mtbf" not in keys:
        findings.refuse("repair-time-without-mtbf", station_key(place, "mtbf"))
    if "rework_time" in keys and "rework_probability" not in keys:
        findings.refuse("rework-time-without-share", station_key(place, "rework_probability"))
    if station.probability("scrap") + station.probability("rework") > 1 + 1e-9:
        findings.refuse("losses-above-one", station_key(place, "rework_probability"))


def _check_cycles(findings: Findings, station: Station) -> None:
    times: dict[str, Time | None] = {key: station.time(key) for key in ("cycle_time", "rework_time")}
    times |= {f"cycle_times.{product}": time for product, time in station.cycles_by_product.items()}
    for name, time in times.items():
        key = station_key(station.place, name)
        if time and findings.is_sound(key) and not time.mean:
            findings.refuse("time-of-zero", key)


def _check_product_names(findings: Findings, station: Station, products: list[str]) -> None:
    if station.keys.get("changeover_time") and not products:
        findings.refuse("changeover-without-products", station_key(station.place, "changeover_time"))
    for name in station.cycles_by_product:
        if name not in products:
            key = station_key(station.place, f"cycle_times.{name}")
            findings.refuse("no-such-product", key, name=name[:40], hint=suggestion(name, products))


def check_station_name(findings: Findings, key: str, name: str, names: list[str]) -> None:
    """Report a name that is not that of one station."""
    if name not in names:
        findings.refuse("no-station-of-that-name", key, name=name[:40], hint=suggestion(name, names))
    elif names.count(name) > 1:
        findings.refuse("stations-of-one-name", key, name=name[:40])


def check_sums(findings: Findings, sections: dict[str, Document]) -> None:
    """Report a design or a run that does not add up. Options may change these in several steps."""
    line, run, owned = Line(sections["line"]), sections["run"], sections["costs"].get("owned")
    _check_design(findings, line, "design", sections["design"])
    if owned:  # unlike the present design's, its pallets cannot come with a call
        _check_design(findings, line, "costs.owned", {"pallets": 0} | owned)
    is_timed = "warmup" in run and "length" in run and findings.is_sound("run.warmup", "run.length")
    if is_timed and run["warmup"] >= run["length"]:
        findings.refuse("warmup-fills-run", "run.warmup", warmup=run["warmup"], length=run["length"])


def _check_design(findings: Findings, line: Line, path: str, design: Document) -> None:
    check_count(findings, line, f"{path}.machines", design.get("machines"))
    if not findings.is_sound("line.layout"):
        return
    check_count(findings, line, f"{path}.buffers", design.get("buffers"))
    if design.get("pallets") == 0 and not line.is_open:
        findings.refuse("loop-without-pallets", f"{path}.pallets")


def check_count(findings: Findings, line: Line, key: str, numbers: list[int] | None) -> None:
    """Report a design's buffers or machines if they are not one for each station."""
    if numbers is None or findings.is_faulty("line.stations") or len(numbers) == len(line.stations):
        return
    noun = "buffers" if key.endswith("buffers") else "numbers"
    findings.refuse("not-one-a-station", key, count=len(numbers), noun=noun, stations=len(line.stations))


def check_shifts(findings: Findings, costs: Document) -> None:
    """Report shifts that do not fit in a day, or do not make the year's hours."""
    shifts = Shifts.of(costs)
    if not findings.is_sound(*(f"costs.{key}" for key in (*SHIFT_KEYS, "breaks_per_shift"))):
        return
    day = {"shifts": int(shifts.shifts_per_day), "hours": shifts.hours_per_shift}
    if shifts.hours_per_shift * shifts.shifts_per_day > _HOURS_IN_A_DAY:
        findings.refuse("shifts-overfill-day", "costs.shifts_per_day", **day)
    elif not shifts.add_up and not costs.keys().isdisjoint(SHIFT_KEYS):
        year = {"stated": shifts.hours_per_year, "days": shifts.days_per_year}
        findings.refuse(
            "shifts-miss-year", "costs.hours_per_year", worked=shifts.hours_in_all_shifts, **day, **year
        )


def _check_feeders(findings: Findings, line: Line) -> None:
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
