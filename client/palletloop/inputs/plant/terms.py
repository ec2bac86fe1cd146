"""What the labels on a sheet of demand and prices mean, and their values in their units."""

import re
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, NamedTuple

from ...domain.errors import ScenarioError
from ...domain.notes import Place
from ...domain.reading import ReadAs
from ...domain.wording import note
from .. import units, words
from ..arguments import closest
from ..currency import A_YEAR, currency_in, priced, without_currency
from ..grid import Cell
from ..numbers import Mark, Measured, split_number, starts_as_number, text_of, tidy

SHEET_NAME = "Demand and prices"
THOUSANDS = re.compile(r"(?:k|'?000s?|thousands?|(?P<millions>m|mio|millions?))\b\.? ?", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[](?:in )?([^)\]]*)[)\]]")
_LONGEST = 120
_PERIOD_WORDS = words.table("label_periods")
_EACH = words.expanded("{EACH}")
_NEEDING_A_UNIT = ("breaks_per_shift", "breaks_per_day", "measured_rate", "pallet_pitch")
# No one means a shift's 7:30 or a break's 0:45 as minutes and seconds.
_HOURS_AND_MINUTES = {"hours": r"[012]?\d:\d\d", "breaks": r"0?[0-3]:\d\d"}


class Term(NamedTuple):
    """`key` is its place in a scenario, and `others` a pattern for the labels beside its usual one."""

    key: str
    label: str
    kind: str
    others: str


TERMS = {meaning: Term(*entry) for meaning, entry in words.table("terms").items()}
USUAL_LABELS = {term.key: term.label for term in TERMS.values()}


def name_and_unit(text: str) -> tuple[str, str]:
    """Return a label in small letters without its brackets, and what stands in them."""
    text = tidy(text[:_LONGEST].replace("_", " "))
    name, unit = " ".join(_BRACKETS.sub("", text).lower().split()), " ".join(_BRACKETS.findall(text)).strip()
    name = name.rstrip(":*? ")
    if name.endswith("%"):
        return name.rstrip("% "), "%"
    return name, unit


@lru_cache(4096)
def label_of(text: str) -> tuple[str | None, str]:
    """Return the meaning of a label, if it has one, and the unit that it gives."""
    name, unit = name_and_unit(text)
    if period := _PERIOD_WORDS.get(unit.lower()) or units.period_of(1, unit) if "/" not in unit else None:
        unit = f"/{period}"
    if meaning := _meaning_of(name):
        return meaning, unit or ("s" if "takt" in name else "")
    if per := words.pattern("label-basis").search(name):
        basis, name = per[1], name[: per.start()]
    else:
        period = next((word for word in name.split() if word in _PERIOD_WORDS), "")
        basis, name = _PERIOD_WORDS.get(period, ""), name.replace(period, "")
    meaning = _meaning_of(name) if basis else None
    if not meaning:
        return None, unit
    if "/" in unit:
        return meaning, unit
    if TERMS[meaning].kind == "rate" and not THOUSANDS.match(unit):
        return meaning, f"/{basis}"  # whatever its pieces are called
    return meaning, f"{unit}/{basis}"


def in_period(meaning: str | None, unit: str) -> str | None:
    """Return the meaning for the period that a unit names, as for Shifts with "per week" beside them."""
    other = f"{str(meaning).partition('_')[0]}_per_{units.period_of(1, unit)}"
    return other if other in TERMS and TERMS[other].kind == "count" else meaning


def is_surely_a_term(label: str) -> bool:
    """Return whether a label is known, and is no bare word like "Conveyor", which may name a station."""
    meaning = label_of(label)[0]
    return bool(meaning) and (len(label.split()) > 1 or "cost" not in str(meaning))


def resembled_term(text: str) -> Term | None:
    """Return the term of whose usual label this may be a misspelling."""
    usual = {term.label.lower(): term for term in TERMS.values()}
    return usual.get(closest(name_and_unit(text)[0], usual, likeness=0.86) or "")


def _meaning_of(name: str) -> str | None:
    text = _words(name)
    return next((meaning for meaning, labels in _patterns().items() if labels.fullmatch(text)), None)


@cache
def _patterns() -> dict[str, re.Pattern[str]]:
    return {
        meaning: re.compile(rf"{words.expanded(term.others)}|{re.escape(_words(term.label))}")
        for meaning, term in TERMS.items()
    }


def _words(name: str) -> str:
    """Return the words that count. A plural does only alone: `Pallets` is a number, `Pallet` a price."""
    found = re.findall(r"[a-z]+", without_currency(name).lower())
    found = [word for word in found if word not in words.listed("{LABEL_FILLERS}")]
    if " ".join(found) not in words.listed("{COUNTED}"):
        found = [re.sub(r"(?<=\w[^s])s$", "", word) for word in found]
    return " ".join(words.table("label_synonyms").get(word, word) for word in found)


def value_of(read_as: ReadAs, cell: Cell, mark: Mark, place: Place) -> Any:
    """Return the value as a scenario would hold it. Raise ValueError, or a ScenarioError that asks."""
    meaning = str(read_as.meaning)
    kind = TERMS[meaning].kind
    if kind == "word":
        return text_of(cell)
    if re.fullmatch(r"[\d.,]*[1-9][\d.,]*", text_of(cell)) and _lacks_unit(read_as):
        usual = words.table("term_units").get(kind, ["each"])[0]
        raise ScenarioError(
            note("term-without-unit", place, answers=[{read_as.heading: replace(read_as, unit=usual).answer}])
        )
    if kind == "price":
        return _price(meaning, cell, read_as, mark)
    if isinstance(cell, str):
        cell, clock = cell.lstrip("'"), _HOURS_AND_MINUTES.get(meaning.partition("_")[0])
        if clock and re.fullmatch(clock, cell):
            return Measured(units.seconds(cell, "hh:mm"), "s")
        if ":" in cell or not starts_as_number(cell.lstrip("+")):
            return cell
    number, written = split_number(cell, mark)
    if kind == "time" and (times := re.fullmatch(r"[x×] ?(\d+) ?(\D+)", written)):  # as in 2 x 15 min
        number, written = number * int(times[1]), times[2]
    unit = both_units(written, read_as.unit) if written else read_as.unit
    if kind == "count" and (currency_in(unit) or _is_for_other_period(meaning, unit)):
        raise _in_other_unit(meaning, unit)
    if meaning == "shifts_per_week":
        return Measured(number, read_as.unit)  # the user may say in it how many make a day
    if kind == "count":
        return int(number) if number == int(number) else number
    return _measured(meaning, number, unit)


def _lacks_unit(read_as: ReadAs) -> bool:
    """Return whether a bare number could be several things, as a margin may be a share or an amount."""
    label = read_as.heading.lower()
    is_bare_margin = "margin" in label and not (re.search(_EACH, label) or currency_in(label))
    return not read_as.unit and (read_as.meaning in _NEEDING_A_UNIT or is_bare_margin)


def _measured(meaning: str, number: float, unit: str) -> Measured:
    """Return the number without the parts of its unit that the meaning implies, or that only scale it."""
    if meaning in ("interest_rate", "holding_rate"):
        unit = A_YEAR.sub("", unit).strip()
    if per := re.search(r"_per_(\w+)$", meaning):
        unit = re.sub(rf" ?(/|\bper |\ba ) ?{per[1]}$", "", unit)
    scale = THOUSANDS.match(unit)
    if scale and TERMS[meaning].kind == "rate":
        return Measured(round(number * (10**6 if scale["millions"] else 1000), 6), unit[scale.end() :])
    return Measured(number, unit)


def both_units(beside: str, of_label: str) -> str:
    """Return the unit beside a value, with what its label says that it is for, as in "Daily demand"."""
    if "/" in of_label and not re.search(r"/|\bper\b|\ban? ", beside):
        return f"{beside}/{of_label.partition('/')[2]}"
    return beside


def _in_other_unit(meaning: str, unit: str) -> ValueError:
    return ValueError(f'is in {unit}: give it as "{TERMS[meaning].label}"')


def _is_for_other_period(meaning: str, unit: str) -> bool:
    periods = re.findall(r"month|week|hour|%|\bh(?:rs?)?$|\bmin", unit.lower())
    return any(period not in meaning.split("_") for period in periods)


def _price(meaning: str, cell: Cell, read_as: ReadAs, mark: Mark) -> Measured:
    """Return a price with its currency as its unit. That of conveyor may be for a length, like "EUR/m"."""
    priced_per = words.table("priced_per").get(meaning, _EACH)
    basis = re.compile(rf"(?:/|\bper |\ba )? ?\b(?:{priced_per})\b", re.IGNORECASE)
    written = cell.unit if isinstance(cell, Measured) else text_of(cell)
    per_length = words.pattern("per-length")
    length = meaning == "conveyor_cost" and (per_length.search(written) or per_length.search(read_as.unit))
    if length:
        basis = per_length
    if re.search(r"/|\bper\b", unit := basis.sub("", read_as.unit).strip()):
        raise _in_other_unit(meaning, unit)
    price = priced(cell, unit, read_as.heading, None if meaning == "budget" else mark, basis)
    return price._replace(unit=f"{price.unit}/{length[1]}") if length else price
