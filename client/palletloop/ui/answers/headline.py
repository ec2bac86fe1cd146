"""The words of the headline, which has two lines for what the report says on a page."""

from collections.abc import Collection
from typing import NamedTuple

from ...domain.answers import Bottleneck
from ...domain.formats import capitalised, in_rate_unit, listed, number, rate_text, rate_unit, with_span
from ...domain.plant import against_plant_in
from ...report import risk, stations
from ...report.subject import Subject

_FEWEST_DIGITS, _MOST_DIGITS = 3, 6
_MOST_NAMED = 3


class Standing(NamedTuple):
    """How the throughput stands to the demand. `tone` is the class of its badge."""

    words: str
    tone: str = ""


def makes(subject: Subject) -> str:
    """Return words like "makes 412 an hour; you need 440"."""
    made = in_rate_unit(subject.answer.production_rate.mean)
    needed = in_rate_unit(subject.scenario.required_rate or 0)
    digits = _digits_to_tell_apart(made, needed)
    period = rate_unit().name
    article = "an" if period == "hour" else "a"
    words = f"makes {number(made, digits)} {article} {period}"
    if needed:
        return f"{words}; you need {number(needed, max(digits, _FEWEST_DIGITS + 1))}"
    return words


def _digits_to_tell_apart(made: float, needed: float) -> int:
    """Return how many digits to show, so that rounding never hides a shortfall."""
    for digits in range(_FEWEST_DIGITS, _MOST_DIGITS):
        if number(made, digits) != number(needed, digits):
            return digits
    return _MOST_DIGITS


def limit(bottleneck: Bottleneck, teams: Collection[str] = (), *, is_measured: bool) -> str:
    """Return a sentence like "Press limits it.", which only measured advice can make so sure."""
    ties = [f"the team {name}" if name in teams else name for name in bottleneck.ties]
    names = [stations.bottleneck_name(bottleneck), *ties]
    if bottleneck.kind != "station":  # a station's name stays as it was typed
        names[0] = capitalised(names[0])
    if len(names) > _MOST_NAMED:
        return f"No one thing limits it: {len(names)} are about level."
    is_plural = len(names) > 1 or bottleneck.kind == "pallets"
    if is_measured:
        verb = "limit" if is_plural else "limits"
    else:
        verb = "seem to limit" if is_plural else "seems to limit"
    return f"{listed(names)} {verb} it."


def standing(subject: Subject) -> Standing | None:
    """Return whether the demand is met on average, if there is one."""
    required, rate = subject.scenario.required_rate, subject.answer.production_rate
    if not required:
        return None
    if rate.low is not None and rate.low >= required:
        return Standing("Meets demand on average", "good")
    if rate.high is not None and rate.high < required:
        return Standing(f"{rate_text(required - rate.mean)} short", "error")
    return Standing("Too close to call")


def figures(subject: Subject) -> list[str]:
    """Return the throughput with its interval, and what the plant made or the stop data allow."""
    found = [f"Model: {with_span(subject.answer.production_rate, rate_text)}"]
    if subject.scenario.measured_rate:
        found.append(_plant(subject, subject.scenario.measured_rate))
    if percentiles := subject.answer.rate_percentiles:
        found.append(f"{risk.percentile_range(percentiles)} in 9 of 10 cases that the stop data allow")
    return found


def _plant(subject: Subject, measured: float) -> str:
    words = f"Plant: {rate_text(measured)}"
    against = against_plant_in(subject.answer.all_notes)
    if not against:
        return words
    if not against.is_present:
        words += " with its earlier design"
    if against.calibration:
        return f"{words} (the model is calibrated to it)"
    return f"{words} (model {against.gap:+.1%})".replace("-", "−")
