"""Prices, and the one currency that they are in."""

import re
from collections.abc import Iterable
from fractions import Fraction

from ..domain.notes import Note, Place
from ..domain.wording import located, note
from . import units
from .numbers import Mark, Measured, shown, split_number, tidy
from .words import key_for

_CODES_OF_SIGN = {
    "$": "USD CAD AUD NZD MXN SGD HKD",
    "€": "EUR",
    "£": "GBP",
    "¥": "JPY CNY RMB",
    "₹": "INR",
    "₩": "KRW",
    "₺": "TRY",
    "R$": "BRL",
    "zł": "PLN",
    "Kč": "CZK",
    "kr": "SEK NOK DKK",
    "CHF": "CHF",
}
_WORDS = {"dollar": "$", "dollars": "$", "euro": "€", "euros": "€"}
_SIGN_OF_CODE = {code: sign for sign, codes in _CODES_OF_SIGN.items() for code in codes.split()}
_SPELLINGS = {name.lower(): name for name in (*_CODES_OF_SIGN, *_SIGN_OF_CODE)} | _WORDS
_LETTERED = "|".join(re.escape(name) for name in _SPELLINGS if name[0].isalpha())
_CURRENCY = re.compile(rf"(?:(?<![a-z])|(?<=k))(?:{_LETTERED})(?![a-z])|[$€£¥₹₩₺]", re.IGNORECASE)
A_YEAR = re.compile(r" ?(/|\bper |\ba ) ?(year|yr|annum|a)\b|\bp\.? ?a\b\.?", re.IGNORECASE)
_MULTIPLES = {"": 1, "x1": 1, "k": 1000, "000": 1000, "000s": 1000, "thousands": 1000, "m": 10**6}
_USUAL = "$"  # what amounts are shown in, unless a scenario says otherwise


def currency_in(written: object) -> str | None:
    text = written.unit if isinstance(written, Measured) else written
    found = _CURRENCY.search(text) if isinstance(text, str) else None
    return _SPELLINGS.get(found[0].lower()) if found else None


def scale_in(remarks: Iterable[str]) -> str:
    """Return the "k" or "m" of a title or a heading like "All amounts in thousands of euros", if any."""
    return next(filter(None, (key_for(remark, "scales") for remark in remarks)), "")


def without_currency(text: str) -> str:
    return _CURRENCY.sub("", tidy(text)).strip()


def price(value: object, unit: str = "", mark: Mark = "plain") -> float:
    """Return a price in any currency, perhaps in thousands or millions: 80k, or a column in k€."""
    if isinstance(value, str):
        value = without_currency(value) or value
    number, written_unit = split_number(value, mark)
    scale = without_currency(written_unit) or without_currency(unit)
    if (multiple := _MULTIPLES.get(re.sub("[' ]", "", scale.lower()))) is None:
        raise ValueError(f'"{scale}" is not a unit of a price: write it like 80000 or 80k')
    return units.scaled(number, Fraction(multiple))


def priced(cell: object, unit: str, heading: str, mark: Mark | None, per: re.Pattern[str] | None) -> Measured:
    """Return a cell's price with its currency as its unit. `per` finds what it may be said to be for.

    Without a `mark` it has no thousandths, so that "12,000" and "12.000" are both twelve thousand.
    """
    if per and isinstance(cell, str):
        cell = per.sub("", cell)
    elif per and isinstance(cell, Measured):
        cell = cell._replace(unit=per.sub("", cell.unit))
    unit = per.sub("", unit) if per else unit
    low, high = sorted((price(cell, unit, mark or "."), price(cell, unit, mark or ",")))
    amount = high if mark or low < 1000 else price(cell, unit, "unknown")
    return Measured(amount, currency_in(cell) or currency_in(f"{unit} {heading}") or "")


def currency(value: object) -> str:
    if not isinstance(value, str) or not tidy(value).isprintable() or re.search(r"\d|^$", tidy(value)):
        raise ValueError(f"must be a code or a sign, like EUR or €, not {shown(value)}")
    return _SPELLINGS.get(tidy(value).lower(), tidy(value))


def one_currency(signs: Iterable[tuple[str, Place]]) -> tuple[str | None, list[Note]]:
    """Return the first currency that is not the usual, and an error for each that clashes with an earlier."""
    seen: dict[str, Place] = {}
    clashes: dict[str, Note] = {}
    for sign, place in signs:
        other = next((earlier for earlier in seen if not _are_alike(sign, earlier)), None)
        if other is None:
            seen.setdefault(sign, place)
        elif sign not in clashes:
            clashes[sign] = note("two-currencies", place, sign=sign, other=other, where=located(seen[other]))
    return next((sign for sign in seen if sign != _USUAL), None), list(clashes.values())


def _are_alike(one: str, other: str) -> bool:
    return one in (other, _SIGN_OF_CODE.get(other)) or other == _SIGN_OF_CODE.get(one)
