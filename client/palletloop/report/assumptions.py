"""What an answer rests on: its prices and shifts, the stations as they were read, and the method."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ..domain import formats
from ..domain.case import Assumption, Change, charges_twice
from ..domain.decisions import BY_NAME, SPACES, UPGRADES
from ..domain.documents import Document
from ..domain.formats import Table, capitalised, counted, listed, money, number, rate_text, share, with_span
from ..domain.line import Line, Station
from ..domain.optimization import Optimization
from . import changes, demand
from .subject import Subject

_DEFAULT_PRICES = {  # those that `share_on_defaults` counts
    "costs.conveyor": "conveyor {} a position",
    "costs.floor_space": "floor space {} a unit a year",
    "costs.pallet": "a pallet {}",
    "costs.assembly_value": "a product in process {}",
}
_DEFAULT_TERMS = {
    "costs.hours_per_year": "{} hours a year",
    "costs.interest_rate": "{} interest",
    "costs.life_years": "a life of {} years",
}
_AIMS = {
    "cost": "The lowest annual cost, with the cost of any shortfall",
    "meet-rate": "The cheapest design that meets the demand",
    "max-rate": "The highest throughput within the bounds",
}
_SEARCHES = {
    "hybrid": "The hybrid search",
    "ga": "The genetic algorithm of Hsiao (1994)",
    "mga": "The modified genetic algorithm of Hsiao (1994)",
}
_duration = partial(formats.duration, digits=4)  # enough for users to recognise what they wrote


def in_sections(subject: Subject, *sections: str) -> list[Assumption]:
    """Return the assumptions from these sections of the scenario."""
    if not subject.case:
        return []
    return [assumption for assumption in subject.case.assumptions if assumption.section in sections]


def value(subject: Subject, assumption: Assumption) -> str:
    """Return the assumed value with its unit."""
    amount = assumption.value
    if isinstance(amount, str):
        return amount
    shows: dict[str, Callable[[float], str]] = {
        "money": partial(_price, currency=subject.currency),
        "rate": partial(demand.in_plant_terms, costs=subject.costs),
        "time": _duration,
        "share": _per_cent,
    }
    return shows.get(assumption.unit, number)(amount)


def _price(amount: float, currency: str | None) -> str:
    if amount == round(amount):
        return money(amount, currency)
    is_in_cents = amount >= 0.1 or amount == round(amount, 2)
    return money(amount, currency, decimals=2 if is_in_cents else 4)


def _per_cent(fraction: float) -> str:
    return f"{100 * fraction:.3g}%"


def source(assumption: Assumption) -> str:
    return "default" if assumption.is_default else "given"


def defaults_taken(subject: Subject) -> str | None:
    """Return how much of the cost rests on default prices, and which other defaults it takes."""
    case = subject.case
    if not case or case.share_on_defaults is None:
        return None
    defaults = {
        assumption.key: value(subject, assumption)
        for assumption in in_sections(subject, "costs")
        if assumption.is_default
    }
    prices = [words.format(defaults[key]) for key, words in _DEFAULT_PRICES.items() if key in defaults]
    terms = [words.format(defaults[key]) for key, words in _DEFAULT_TERMS.items() if key in defaults]
    sentences = ["No price is a default."]
    if prices:
        origin = "from 1994" if subject.currency in (None, "$", "USD") else "from 1994, and not converted"
        resting = capitalised(share(case.share_on_defaults))
        sentences = [f"{resting} of the annual cost rests on default prices, {origin}: {listed(prices)}."]
    if any(change.price and defaults.keys() & _price_keys(subject, change) for change in case.changes):
        sentences.append("The price up front rests on them too.")
    if terms:
        sentences.append(f"{'Also by' if prices else 'By'} default: {listed(terms)}.")
    if charges_twice(subject.costs) and not subject.best:  # a search warns of it
        sentences.append("Each product short is charged both its margin and the time to make it up.")
    return " ".join(sentences)


def _price_keys(subject: Subject, change: Change) -> set[str]:
    """Return the keys of the prices that a change pays. All that stands at a station takes conveyor too."""
    decision = BY_NAME[change.item]
    if decision is UPGRADES:
        return set()
    if decision is SPACES and SPACES.price({}, changes.holder_of(subject, change)) is not None:
        return set()
    keys = {f"costs.{decision.price_key}"}
    if change.station:
        keys.add("costs.conveyor")
    return keys


def _time(time: float | Document) -> str:
    """Return a time or a distribution as it was written."""
    if not isinstance(time, dict):
        return _duration(time)
    kind = time["distribution"]
    if kind == "fixed":
        return _duration(time["value"])
    if kind == "empirical":
        return f"one of {len(time['values']):,} observed"
    if "low" in time:
        return f"{_duration(time['low'])} to {_duration(time['high'])}, {kind}"
    if "mean" not in time:
        return f"{kind}, shape {time['shape']:.3g}, scale {_duration(time['scale'])}"
    if "sd" in time:
        return f"{_duration(time['mean'])} ± {_duration(time['sd'])}, {kind}"
    return f"{_duration(time['mean'])}, {kind}"


def _times_by_product(times: Document) -> str:
    return "; ".join(f"{product}: {_time(time)}" for product, time in times.items())


def _uncertainty(given: float | Document) -> str:
    if not isinstance(given, dict):
        return _per_cent(given)
    measures = {"stops": "how often", "duration": "how long"}
    return ", ".join(f"{measures[key]} {_per_cent(fraction)}" for key, fraction in given.items())


_COLUMNS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "cycle_time": ("Cycle", _time),
    "cycle_times": ("Cycle by product", _times_by_product),
    "move_time": ("Moving in", _time),
    "feeds": ("Feeds", str),
    "quantity": ("Parts a piece", str),
    "worker": ("Worked by", str),
    "manual_time": ("Manual time", _time),
    "jam_probability": ("Cycles that jam", _per_cent),
    "clear_time": ("To clear a jam", _time),
    "mtbf": ("Between breakdowns", _time),
    "repair_time": ("To repair", _time),
    "cleared_by": ("Cleared by", str),
    "changeover_time": ("Changeover", _time),
    "scrap_probability": ("Scrap", _per_cent),
    "rework_probability": ("Rework", _per_cent),
    "rework_time": ("To rework", _time),
    "rework_for": ("Mends for", str),
    "return_to": ("Returns to", str),
    "uncertainty": ("Uncertainty", _uncertainty),
}


def station_table(line: Line) -> Table:
    """Return the stations as they were read, with only the columns that some station has."""
    columns = {"Station": line.names}
    if line.rate_unit != "h":
        columns["Speed of a machine"] = [_speed(line, station) for station in line.stations]
    for key, (heading, show) in _COLUMNS.items():
        values = [station.keys.get(key) for station in line.stations]
        if key == "quantity":
            values = [station.feeds and station.quantity for station in line.stations]
        if any(values):
            columns[heading] = [show(written) if written else "" for written in values]
    return Table(list(columns), list(zip(*columns.values(), strict=True)))


def upgrade_table(subject: Subject) -> Table:
    """Return the upgrades as they were read, each with its station's values before and after."""
    line, rows = subject.line, []
    for upgrade in line.upgrades:
        before = line.stations_called(upgrade.station)[0]
        after = line.with_upgrades([upgrade.name]).stations[before.place]
        effects = [
            f"{heading}: {show(before.keys[key]) if key in before.keys else 'none'} → {show(after.keys[key])}"
            for key, (heading, show) in _COLUMNS.items()
            if after.keys.get(key) != before.keys.get(key) and key in after.keys
        ]
        price = subject.money(upgrade.price)
        if upgrade.yearly_cost:
            price += f", and {subject.money(upgrade.yearly_cost)} a year"
        rows.append([upgrade.name, upgrade.station, "; ".join(effects) or "nothing", price])
    return Table(["Upgrade", "Station", "What it changes", "Price"], rows)


def _speed(line: Line, station: Station) -> str:
    """Return what a machine makes while nothing holds it up, which is how fast machines are rated."""
    cycle = station.time("cycle_time")
    if not cycle:
        return ""
    seconds = cycle.mean + station.keys.get("move_time", line.move_time)
    return rate_text(1 / seconds) if seconds else ""


def method(subject: Subject, search_seed: int | None) -> list[tuple[str, str]]:
    """Return how the answer was reached: the search, if there was one, and the simulated runs."""
    rows = []
    if subject.best and not subject.alarms:
        rows += _search(subject, subject.best, search_seed)
    if stated := in_sections(subject, "run"):
        for assumption in stated:
            mark = " (default)" if assumption.is_default else ""
            rows.append((assumption.label, value(subject, assumption) + mark))
        return rows

    # A result that was stored without its case lists no assumptions.
    if run := subject.answer.run:
        runs = f"{run.replications} of {_duration(run.length)}, with {_duration(run.warmup)} of warm-up"
        rows.append(("Simulated runs", f"{runs} and seed {run.seed}"))
    crew, move_time = counted(subject.line.crew.size, "technician"), _duration(subject.line.move_time)
    return [*rows, ("The line", f"{crew}, and {move_time} to move one position")]


def _search(subject: Subject, best: Optimization, seed: int | None) -> list[tuple[str, str]]:
    search = _SEARCHES.get(best.algorithm, best.algorithm)
    if best.evaluations:
        search += f", which priced a design {best.evaluations:,} times"
    if seed is None:
        seed = subject.scenario.run.get("seed", 1)
    return [
        ("Aim", _AIMS[best.objective]),
        ("Search", f"{search}, with seed {seed}"),
        ("Search believed", search_belief(subject, best)),
    ]


def search_belief(subject: Subject, best: Optimization) -> str:
    believed = f"{subject.money(best.search_cost)} at {rate_text(best.search_rate)}"
    return f"{believed}; the figures above are from fresh random numbers"


def runners_up(subject: Subject) -> Table:
    """Return the designs that cannot be told from the answer, each by what it has instead."""
    best, rows = subject.best, []
    if best and not subject.alarms:
        for other in best.runners_up:
            if other.cost_difference:
                instead = changes.in_contrast(subject.line, other.design, best.design)
                difference = with_span(other.cost_difference, subject.money_change)
                rows.append(
                    (f"The same, but with {instead}", rate_text(other.production_rate.mean), difference)
                )
    return Table(("Design", "Throughput", "Cost difference"), rows)
