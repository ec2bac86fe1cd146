"""Applies words.toml, which holds the words of every table, workbook and log, and says how they are read."""

import re
import tomllib
from collections.abc import Iterable, Mapping, Set
from functools import cache
from pathlib import Path
from typing import Any

from . import units

Group = tuple[str, set[str]]  # a rule's words or marks, after their sign: "", "!" or "="


@cache
def _tables() -> dict[str, dict[str, Any]]:
    tables = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    tables["groups"] |= {f"log.{name}": words for name, words in tables["log"].items()} | {
        "TIME": "|".join(sorted(units.TIME_UNITS, key=len, reverse=True)),
        "PIECES": units.PIECES,
        "SHORT_RATES": "|".join(units.SHORT_RATES),
    }
    return tables


def table(name: str) -> dict[str, Any]:
    """Return one of the file's tables, in the order of its entries."""
    return _tables()[name]


def expanded(text: str) -> str:
    """Return the text with each group that it names, like {WORK}, written out."""
    return re.sub(r"\{([A-Za-z_.]+)\}", lambda name: expanded(table("groups")[name[1]]), text)


@cache
def listed(text: str) -> tuple[str, ...]:
    """Return the words and the groups' words that spaces or bars part."""
    return tuple(expanded(text).replace("|", " ").split())


@cache
def pattern(key: str, name: str = "patterns") -> re.Pattern[str]:
    """Return an entry of the named table as a regular expression."""
    return re.compile(expanded(table(name)[key]), re.IGNORECASE)


def key_for(text: str, name: str) -> str | None:
    """Return the key of the table's first entry that fits the whole text."""
    return next((key for key in table(name) if pattern(key, name).fullmatch(text)), None)


def take(text: str, name: str) -> tuple[list[str], str]:
    """Return the keys of the table's entries that stand in the text, and the text without them."""
    found = []
    for key, words in table(name).items():
        text, count = re.subn(rf"(?<!\w)(?:{words})(?!\w)", " ", text)
        if count:
            found.append(key)
    return found, " ".join(text.split())


@cache
def rules(name: str) -> list[tuple[str, list[Group]]]:
    """Return each rule of the named list, as its answer and its groups."""
    lines = (line.partition(": ") for line in table("rules")[name].splitlines())
    return [
        (answer, [(sign, set(listed(words))) for sign, words in re.findall(r"([!=]?)(\S+)", rule)])
        for answer, _, rule in lines
    ]


def ruling(name: str, words: Set[str], marks: Iterable[str] = (), default: str | None = None) -> str | None:
    """Return the answer of the list's first rule that a heading with these words and marks fits."""
    known = {*words, *marks}

    def fits(sign: str, group: set[str]) -> bool:
        if sign == "=":
            return words <= group
        return group.isdisjoint(known) == (sign == "!")

    for answer, groups in rules(name):
        if all(fits(*group) for group in groups):
            if not answer.startswith("<"):
                return {"-": None, "same": default}.get(answer, answer)
            known.add(answer)
    return default


def marked(facts: Mapping[str, object]) -> set[str]:
    """Return the names of the facts that hold, as rules ask for them."""
    return {f"<{name}>" for name, holds in facts.items() if holds}
