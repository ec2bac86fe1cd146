"""What a user says about a log: what was made while it ran, and the answers to what it leaves open."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Self

from ...domain.errors import ScenarioError
from .. import units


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
        planned: str | Iterable[str],
        longest_stop: float | str | None,
    ) -> Self:
        reasons = (planned,) if isinstance(planned, str) else tuple(planned)
        longest = None if longest_stop is None else _positive("--longest-stop", units.seconds, longest_stop)
        return cls(
            sheet,
            encoding,
            columns or {},
            dates,
            duration_unit,
            match or {},
            skip_unmatched,
            reasons,
            longest,
        )


def production_of(made: float | str, hours: float | str | None) -> tuple[float, float | None]:
    """The products, and the seconds that they took."""
    seconds = None if hours is None else _positive("--hours", lambda own: units.seconds(own, "h"), hours)
    return _positive(
        "--made", lambda own: units.whole(own, "unknown" if "." in str(own) else "."), made
    ), seconds


def _positive(option: str, read: Callable[[object], float], value: object) -> float:
    try:
        number = read(value)
    except ValueError as error:
        raise ScenarioError(f"{option}: {error}") from None
    if number <= 0:
        raise ScenarioError(f"{option}: must be above 0")
    return number
