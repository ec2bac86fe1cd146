"""What the labels on a sheet of demand and prices mean."""

import difflib
import re
from typing import NamedTuple

from .currency import without_currency
from .numbers import tidy

SHEET_NAME = "Demand and prices"
_EACH = "(?:product|unit|piece|part|pc|item)"
# Each key's usual label, and a pattern for the others, in the words that `_words` leaves.
_TERMS = {
    "costs.required_rate": (
        "Demand",
        "(customer )?demand( rate)?|(required|target) (rate|output|throughput)|(customer )?takt( time)?",
    ),
    "costs.penalty_per_unit": (
        "Cost of each product short",
        f"(shortfall )?penalty( {_EACH}( short)?)?"
        f"|(cost|penalty) ({_EACH} short|(lost|missed) (sale|{_EACH}))",
    ),
    "costs.penalty_per_day_late": (
        "Cost of each day late",
        "(cost|penalty) (day late|late day)|late penalty day",
    ),
    "costs.overtime_per_hour": (
        "Cost of an hour of overtime",
        "(cost )?(overtime( cost| rate)?( hour)?|hour overtime)",
    ),
    "costs.currency": ("Currency", "currency"),
    "costs.hours_per_shift": ("Hours a shift", "(working )?hour shift|shift (length|hour)"),
    "costs.shifts_per_day": ("Shifts a day", "(number )?shift( day)?"),
    "costs.days_per_year": ("Working days a year", "(working |work |production )?day year|working day"),
    "costs.hours_per_year": ("Production hours a year", "(working |production |operating )?hour year"),
    "design.pallets": ("Pallets today", "(number |present |current )pallet|pallet (today|now|count)|pallets"),
    "costs.existing": ("The line is already owned", "existing( line)?|(line )?(already )?owned"),
    "costs.pallet": ("Price of a pallet", "cost pallet|pallet( cost)?"),
    "costs.conveyor": (
        "Price of one position of conveyor",
        "cost (position conveyor|conveyor( position)?)|conveyor( cost)?( position)?",
    ),
    "costs.floor_space": ("Floor space a year", "(cost )?floor space( cost)?( position)?( year)?|floor cost"),
    "costs.floor": ("Floor is priced as", "floor( priced as)?"),
    "costs.operator": (
        "Cost of a technician a year",
        "(cost (operator|technician)|(operator|technician|labou?r) cost)( year)?|operator",
    ),
    "costs.assembly_value": ("Value of a product", f"value {_EACH}( in process)?|({_EACH}|assembly) value"),
    "costs.holding_rate": ("Holding rate", "(holding|carrying)( cost)? rate"),
    "costs.interest_rate": ("Interest rate", "interest( rate)?( year)?|discount rate|cost capital"),
    "costs.life_years": ("Years to pay off a purchase", "(equipment |useful |service )?life( year)?"),
    "line.layout": ("Layout", "(line )?layout"),
    "line.operators": ("Technicians", "number (operator|technician)|operators|crew( size)?"),
    "teams.size": ("Team size", "(size|worker|people) (in )?team|team size"),
    "teams.max_size": (
        "Max team size",
        "(max|maximum|most|largest) (team( size)?|(worker|people) (in )?team)",
    ),
    "teams.cost": (
        "Cost of a worker a year",
        "(annual |yearly )?(cost (worker|person)|(worker|person) (cost|wage|salary))( year)?",
    ),
    "teams.walk_time": ("Walk time", "walk(ing)?( time)?( between station)?"),
    "line.move_time": ("Move time", "(move|index) time"),
    "line.pallet_length": ("Pallet length", "pallet length"),
    "line.conveyor_speed": ("Conveyor speed", "(conveyor|belt) speed"),
    "line.products": ("Product mix", "(product )?mix|products"),
    "line.repair_time": ("Repair time", "repair time"),
    "line.uncertainty": ("Uncertainty of the stops", "uncertainty"),
}
USUAL_LABELS = {path: label for path, (label, _) in _TERMS.items()}
_FILLER = {"a", "an", "the", "of", "per", "each", "one", "for", "is"}
_BRACKETS = re.compile(r"[(\[](?:in )?([^)\]]*)[)\]]")
_PERIOD = re.compile(r"(?: per | an? | ?/ ?)(h|hr|hour|min|minute|shift|day|week|month|year)$")
_PERIOD_WORDS = {"hourly": "h", "daily": "day", "weekly": "week", "monthly": "month"}
_PERIOD_WORDS |= {"annual": "year", "yearly": "year"}


class Label(NamedTuple):
    path: str
    unit: str


def label_of(text: str) -> Label | None:
    """Return the key that a label stands for, and the unit that it gives."""
    text = tidy(text[:120]).rstrip(":* ")
    unit = " ".join(_BRACKETS.findall(text)).strip()
    name = _BRACKETS.sub("", text).lower().strip()
    if name.endswith("%"):
        name, unit = name.rstrip("% "), "%"
    if path := _path_of(name):
        return Label(path, unit or ("s" if "takt" in name else ""))
    first, _, rest = name.partition(" ")
    per = _PERIOD.search(name)
    period, name = (per[1], name[: per.start()]) if per else (_PERIOD_WORDS.get(first), rest)
    path = _path_of(name) if period else None
    if path == "costs.required_rate":
        return Label(path, f"/{period}")
    return Label(path, f"{unit}/{period}") if path else None


def resembled_label(text: str) -> str | None:
    """Return the usual label of which this may be a misspelling."""
    usual = {label.lower(): label for label in USUAL_LABELS.values()}
    close = difflib.get_close_matches(_BRACKETS.sub("", text[:120]).lower().strip(), usual, 1, 0.82)
    return usual[close[0]] if close else None


def _path_of(name: str) -> str | None:
    words = _words(name)
    for path, (label, others) in _TERMS.items():
        if words == _words(label) or re.fullmatch(others, words):
            return path
    return None


def _words(name: str) -> str:
    """Return the words that count. A plural does only alone: `Pallets` is a number, `Pallet` a price."""
    words = [word for word in re.findall(r"[a-z]+", without_currency(name).lower()) if word not in _FILLER]
    if words not in (["pallets"], ["operators"], ["products"]):
        words = [re.sub(r"(?<=[^s])s$", "", word) if len(word) > 2 else word for word in words]
    return " ".join("cost" if word == "price" else word for word in words)
