"""Tells the rows that are no failure of their station: planned stops, and states that the model makes."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from ...domain.wording import note
from .columns import Heading
from .labels import Labels, most_common
from .ledger import Ledger
from .names import key_of

PLANNED, UNPLANNED, STATE = "planned", "unplanned", "state"
_UNPLANNED = re.compile(r"\b(un|non|not|un ?)\s?(planned|scheduled|geplant)|\bungeplant")
# Whole phrases where a word alone would mislead: a wire break and a blocked nozzle are failures.
_PLANNED = re.compile(
    r"\b(planned|scheduled|preventive|preventative|geplant\w*|lunch|change ?over|holiday)\b"
    r"|^pm\b|^(set ?up|meeting|training|pause|no (orders?|demand|shift|production)|off shift|shift change"
    r"|((tea|coffee|meal|rest|shift|morning|afternoon) )?breaks?)$"
)
_STATE = re.compile(
    r"\b(starved|starving|starvation)\b|^(blocked|blocking|running|run|producing|idle)$"
    r"|\b(blocked( by)?|waiting (for|on)) (down|up)stream\b"
    r"|\b(down|up)stream (blocked|full|empty|stop(ped)?)\b"
)
_YES = {"true", "yes", "y", "t", "1", "x", "ja", "j", "wahr", "oui", "vrai", "si", "✓", "✔"}
_NO = {"false", "no", "n", "f", "0", "nein", "falsch", "non", "faux"}


def drop_planned(
    labels: Mapping[str, Labels], headings: Mapping[str, Heading], reasons: Iterable[str], ledger: Ledger
) -> None:
    """Drop the rows that are no failure.

    The `reasons` that the user named decide first, then a column of yes and no, the category, the reason.
    """
    worded = {role: labels[role] for role in ("category", "reason") if role in labels}
    is_planned, is_decided = _named_as_planned(worded.values(), reasons, ledger), ~ledger.is_used
    if "planned" in labels:
        kinds = _kinds_by_flag(labels["planned"], headings["planned"], ledger)
        is_planned |= kinds == PLANNED
        is_decided |= kinds != ""
    is_state = np.zeros_like(is_planned)
    planned: Counter[str] = Counter()
    states: Counter[str] = Counter()
    for role, column in worded.items():
        kinds = column.by_row(kind_of(text, headings[role].is_about_states) for text in column.texts)
        by_its_words = (kinds == PLANNED) & ~is_decided & ~is_planned
        planned += column.among(by_its_words)
        is_planned |= by_its_words
        states += column.among((kinds == STATE) & ledger.is_used & ~is_planned & ~is_state)
        is_state |= kinds == STATE
        is_decided |= kinds != ""
    ledger.drop(is_planned, "planned")
    ledger.drop(is_state, "running, idle, starved or blocked, which the model works out itself")
    if planned:
        ledger.add(note("log-planned-by-words", ledger.place, reasons=most_common(planned)))
    elif "planned" not in labels and not is_planned.any():
        ledger.add(note("log-nothing-planned", ledger.place))
    if states:
        ledger.add(note("log-states-left-out", ledger.place, states=most_common(states)))


def _named_as_planned(worded: Iterable[Labels], reasons: Iterable[str], ledger: Ledger) -> np.ndarray:
    """Return which rows have one of these reasons. One that no row has is an error."""
    named, is_named = {key_of(reason): reason for reason in reasons}, np.zeros_like(ledger.is_used)
    if not named:
        return is_named
    seen = set()
    for column in worded:
        keys = list(map(key_of, column.texts))
        is_named |= column.by_row(key in named for key in keys)
        seen.update(keys)
    for key, reason in named.items():
        if key not in seen:
            ledger.add(note("log-reason-missing", ledger.place, reason=reason))
    return is_named


def _kinds_by_flag(flags: Labels, heading: Heading, ledger: Ledger) -> np.ndarray:
    """Return each row's kind, by a column of yes and no. The first row with neither is an error."""
    kinds = flags.by_row(_kind_of_flag(text, heading.text) for text in flags.texts)
    unreadable = ledger.rows[(kinds == "") & flags.by_row(map(bool, flags.texts)) & ledger.is_used]
    if len(unreadable):
        place = heading.place_in(ledger.place, row=int(unreadable[0]))
        ledger.add(note("log-flag-unreadable", place, pairs={"planned": ""}))
    return kinds


def kind_of(label: str, is_among_states: bool = False) -> str:
    """Return what a reason or a category says of its row, or "" if it says nothing."""
    words = " ".join(key_of(label))
    if words == "production":  # elsewhere it is the department that a stop is charged to
        return STATE if is_among_states else ""
    for pattern, kind in ((_UNPLANNED, UNPLANNED), (_PLANNED, PLANNED), (_STATE, STATE)):
        if pattern.search(words):
            return kind
    return ""


def _kind_of_flag(flag: str, heading: str) -> str:
    """Return what a yes or a no means under a heading such as "Planned?" or "Unplanned"."""
    word = " ".join(key_of(flag.removesuffix(".0"))) or flag
    if word in _YES | _NO:
        asks_unplanned = kind_of(heading) == UNPLANNED
        return PLANNED if (word in _YES) != asks_unplanned else UNPLANNED
    return {"p": PLANNED, "u": UNPLANNED}.get(word) or kind_of(flag)
