"""What a user says about a log: what was made while it ran, and the answers to what it leaves open."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from ...domain.errors import ScenarioError
from .. import units
from ..numbers import Mark, text_of


@dataclass(frozen=True)
class LogChoices:
    sheet: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # role → heading, or "" for none
    dates: str | None = None  # day-first, month-first or year-first
    duration_unit: str | None = None
    match: Mapping[str, str] = field(default_factory=dict)  # name in the log → station
    skip_unmatched: bool = False
    planned: tuple[str, ...] = ()  # reasons
    longest_stop: float | None = None

    @classmethod
    def of(
        cls,
        sheet: str | None,
        encoding: str | None,
        columns: Mapping[str, str] | None,
        dates: str | None,
        duration_unit: str | None,
        match: Mapping[str, str] | None,
        skip_unmatched: bool,
        planned: str | Iterable[str] | None,
        longest_stop: float | str | None,
    ) -> Self:
        reasons = [planned] if isinstance(planned, str) else planned or ()
        longest = None if longest_stop is None else _positive("--longest-stop", units.seconds, longest_stop)
        return cls(
            sheet,
            encoding,
            _texts("columns", columns, '{"station": "Furnace"}'),
            dates,
            duration_unit,
            _texts("match", match, '{"PRS-1": "Press"}'),
            skip_unmatched,
            tuple(map(text_of, reasons)),
            longest,
        )


def path_of(log: object) -> Path:
    if not isinstance(log, str | os.PathLike):
        raise ScenarioError("log: must name a file. Save a DataFrame with to_csv(path, index=False) first")
    return Path(log)


def production_of(made: float | str, hours: float | str | None) -> tuple[float, float | None]:
    """The products, and the seconds that they took."""
    mark: Mark = "unknown" if "." in str(made) else "."  # 41,200 is a count, but 41.200 is asked about
    products = _positive("--made", lambda own: units.whole(own, mark), made)
    seconds = None if hours is None else _positive("--hours", lambda own: units.seconds(own, "h"), hours)
    return products, seconds


def _texts(argument: str, pairs: Mapping[str, str] | None, example: str) -> dict[str, str]:
    """A machine's name or a reason's code may come as a number."""
    if not isinstance(pairs, Mapping | None):
        raise ScenarioError(f"{argument}: must be a mapping, like {example}")
    return {text_of(key): "" if own is None else text_of(own) for key, own in (pairs or {}).items()}


def _positive(option: str, read: Callable[[object], float], value: object) -> float:
    try:
        number = read(value)
    except ValueError as error:
        raise ScenarioError(f"{option}: {error}") from None
    if number <= 0:
        raise ScenarioError(f"{option}: must be above 0")
    return number
