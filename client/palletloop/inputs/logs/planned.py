"""Tells the rows that are no failure of their station: planned stops, and states that the model makes."""

import re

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


def kind_of(label: str, is_among_states: bool = False) -> str | None:
    """What a reason or a category says of its row, if anything."""
    words = " ".join(key_of(label))
    if words == "production":  # elsewhere it is the department that a stop is charged to
        return STATE if is_among_states else None
    if _UNPLANNED.search(words):
        return UNPLANNED
    return PLANNED if _PLANNED.search(words) else STATE if _STATE.search(words) else None


def kind_of_flag(flag: str, heading: str) -> str | None:
    """Under a heading such as "Planned?" or "Unplanned". Raises ValueError if it is neither yes nor no."""
    word = " ".join(key_of(flag.removesuffix(".0"))) or flag
    if word in _YES | _NO:
        asks_unplanned = kind_of(heading) == UNPLANNED
        return PLANNED if (word in _YES) != asks_unplanned else UNPLANNED
    if kind := {"p": PLANNED, "u": UNPLANNED}.get(word) or kind_of(flag):
        return kind
    raise ValueError(flag)
