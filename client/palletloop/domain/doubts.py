"""A doubt is a note that a number is absurd in the unit assumed. It travels with a scenario's other notes."""

from collections.abc import Iterable

_READ_AS, _ASKS = " is read as ", ": did you mean "


def doubt(subject: str, number: float, reading: str, meant: str) -> str:
    return f"{subject} of {number:,.10g}{_READ_AS}{reading}{_ASKS}{meant}?"


def doubts(notes: Iterable[str]) -> tuple[str, ...]:
    """Those among a scenario's notes, or an answer's warnings."""
    return tuple(note for note in notes if _READ_AS in note and _ASKS in note and note.endswith("?"))
