"""Prices, and the one currency that they are in."""

import re
from collections.abc import Iterable

from ..domain.errors import ScenarioError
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


def currency(value: object) -> str:
    if not isinstance(value, str) or not tidy(value).isprintable() or re.search(r"\d|^$", tidy(value)):
        raise ValueError(f"must be a code or a sign, like EUR or €, not {shown(value)}")
    return _SPELLINGS.get(tidy(value).lower(), tidy(value))


def the_currency(stated: str | None, written: Iterable[tuple[str, str]]) -> str | None:
    """`written` holds the currency and the place of each price that shows one. None stands for the usual."""
    seen = {stated: "costs.currency"} if stated else {}
    for own, place in written:
        for other, other_place in seen.items():
            if own != other and own != _SIGN_OF_CODE.get(other) and other != _SIGN_OF_CODE.get(own):
                raise ScenarioError(
                    f"{place}: is in {own}, but {other_place} is in {other}: give every price in one currency"
                )
        seen.setdefault(own, place)
    return stated or next((own for own in seen if own != _USUAL), None)
