"""Looks words up in words.toml, whose entries are regular expressions for text in small letters."""

import re
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from ..numbers import tidy

_BRACKETS = re.compile(r"[(\[](?:in )?([^)\]]*)[)\]]")
_LONGEST = 120


@cache
def table(name: str) -> dict[str, Any]:
    """Return one of the file's tables, in the order of its entries."""
    entries: dict[str, Any] = _tables()[name]
    return entries


@cache
def _tables() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))


def key_for(text: str, name: str) -> str | None:
    """Return the key of the table's first entry that fits the whole text."""
    return next((key for key, words in table(name).items() if re.fullmatch(words, text)), None)


def take(text: str, name: str) -> tuple[list[str], str]:
    """Return the keys of the table's entries that stand in the text, and the text without them."""
    found = []
    for key, words in table(name).items():
        text, count = re.subn(rf"(?<!\w)(?:{words})(?!\w)", " ", text)
        if count:
            found.append(key)
    return found, " ".join(text.split())


def name_and_unit(text: str) -> tuple[str, str]:
    """Return a label in small letters without its brackets, and what stands in them."""
    text = tidy(text[:_LONGEST].replace("_", " "))
    name, unit = " ".join(_BRACKETS.sub("", text).lower().split()), " ".join(_BRACKETS.findall(text)).strip()
    name = name.rstrip(":*? ")
    if name.endswith("%"):
        return name.rstrip("% "), "%"
    return name, unit
