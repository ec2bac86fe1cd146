"""What the labels on a sheet of demand and prices mean."""

import difflib
import re
from functools import cache, lru_cache
from typing import NamedTuple

from . import words
from .currency import without_currency
from .numbers import tidy

SHEET_NAME = "Demand and prices"
THOUSANDS = re.compile(r"(?:k|'?000s?|thousands?|(?P<millions>m|mio|millions?))\b\.? ?", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[](?:in )?([^)\]]*)[)\]]")
_LONGEST = 120
_FILLER = {"a", "an", "the", "of", "per", "each", "one", "for", "is", "s"}
_COUNTED_PLURALS = (["pallets"], ["carriers"], ["operators"], ["products"])
_BASIS = re.compile(
    r"(?: per | an? | ?/ ?)(h|hr|hour|min|minute|shift|day|week|month|year|m|met(?:re|er)|ft|foot)$"
)
_PERIOD_WORDS = {"hourly": "h", "daily": "day", "weekly": "week", "monthly": "month"}
_PERIOD_WORDS |= {"annual": "year", "yearly": "year"}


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
    if meaning := _meaning_of(name):
        return meaning, unit or ("s" if "takt" in name else "")
    if per := _BASIS.search(name):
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


def resembled_term(text: str) -> Term | None:
    """Return the term of whose usual label this may be a misspelling."""
    usual = {term.label.lower(): term for term in TERMS.values()}
    close = difflib.get_close_matches(name_and_unit(text)[0], usual, n=1, cutoff=0.86)
    return usual[close[0]] if close else None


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
    found = [word for word in re.findall(r"[a-z]+", without_currency(name).lower()) if word not in _FILLER]
    if found not in _COUNTED_PLURALS:
        found = [re.sub(r"(?<=\w[^s])s$", "", word) for word in found]
    return " ".join("cost" if word == "price" else word for word in found)
