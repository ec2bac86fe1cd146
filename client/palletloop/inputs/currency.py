"""Prices, and the one currency that they are in."""

import re
from collections.abc import Iterable

from ..domain.notes import Note, Place
from ..domain.wording import located, note
from . import units
from .numbers import Mark, Measured, shown, tidy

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
_USUAL = "$"  # what amounts are shown in, unless a scenario says otherwise


def currency_in(written: object) -> str | None:
    text = written.unit if isinstance(written, Measured) else written
    found = _CURRENCY.search(text) if isinstance(text, str) else None
    return _SPELLINGS.get(found[0].lower()) if found else None


def without_currency(text: str) -> str:
    return _CURRENCY.sub("", tidy(text), count=1).strip()


def price(value: object, unit: str = "", mark: Mark = "plain") -> float:
    if isinstance(value, Measured):
        value = value._replace(unit=without_currency(value.unit))
    elif isinstance(value, str) and (bare := without_currency(value)):
        value = bare
    return units.money(value, without_currency(unit), mark)


def large_price(value: object, unit: str = "") -> float:
    """Return a price that has no thousandths, so that "12,000" and "12.000" are both twelve thousand."""
    low, high = sorted((price(value, unit, "."), price(value, unit, ",")))
    return high if low < 1000 else price(value, unit, "unknown")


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
