"""Looks up the words of a log's headings and labels, which stand in words.toml."""

import re
import tomllib
from pathlib import Path

from .names import key_of

_TABLES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
_GROUPS = {group: frozenset(text.split()) for group, text in _TABLES["headings"].items()}
_PATTERNS = {kind: re.compile(text, re.VERBOSE) for kind, text in _TABLES["labels"].items()}


def words_for(*groups: str) -> frozenset[str]:
    """Return the headings' words that are in any of these groups."""
    return frozenset[str]().union(*(_GROUPS[group] for group in groups))


def plain(label: str) -> str:
    """Return a label as it is compared: its words, or else its signs."""
    return " ".join(key_of(label)) or label


def first_kind(label: str, *kinds: str) -> str:
    """Return the first of these kinds of label that it is, or ""."""
    words = plain(label)
    return next((kind for kind in kinds if _PATTERNS[kind].search(words)), "")
