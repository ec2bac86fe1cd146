"""The words for how the model stands to the plant, and for how sure a payback is."""

from ..domain.formats import payback, rate_text, share
from ..domain.plant import AgainstPlant, against_plant_in
from .subject import Subject


def plant_rows(subject: Subject) -> list[tuple[str, str]]:
    """Return labelled lines that set the model beside the plant, or say that nothing has."""
    against = against_plant_in(subject.answer.all_notes)
    if not against:
        return _unchecked(subject)
    rows = [("Model against plant", _comparison(against))]
    if against.calibration:
        factor, before = against.calibration.factor, rate_text(against.calibration.rate_before)
        rows.append(("Calibration", f"stops {factor:g} times as often as given; as given, {before}"))
    return rows


def _unchecked(subject: Subject) -> list[tuple[str, str]]:
    """Return a line for a purchase whose saving counts from a throughput that nobody has confirmed."""
    present = subject.present
    if not (subject.stance == "change" and subject.is_existing and present and present.feasible):
        return []
    words = (
        "Not checked, as no measured rate was given. Before you buy, see that the plant makes about "
        f"{rate_text(present.production_rate.mean)} today."
    )
    return [("Model against plant", words)]


def _comparison(against: AgainstPlant) -> str:
    which = "present" if against.is_present else "measured"
    rates = (
        f"{rate_text(against.model)} with the {which} design; the plant made {rate_text(against.measured)}"
    )
    if against.calibration:
        return rates
    return f"{rates} ({against.gap:+.1%}; the data explain ±{against.tolerance:.1%})"


def payback_odds(subject: Subject) -> str | None:
    """Return words like "6 months to 4.0 years in 9 of 10 cases that the stop data allow; never in 2%"."""
    risk = subject.risk
    if not (risk and risk.payback):
        return None
    odds, cases = risk.payback, "that the stop data allow"
    if risk.supposed:
        cases = f"if the stop data are {risk.supposed:.0%} off"
    soonest, latest = payback(odds.low), payback(odds.high)
    span = soonest if soonest == latest else f"{soonest} to {latest}"
    parts = [f"{span} in 9 of 10 cases {cases}"]
    if odds.chance_never:
        parts.append(f"it never pays back in {share(odds.chance_never)} of all cases")
    if odds.chance_too_late:
        parts.append(f"in {share(odds.chance_too_late)} it takes longer than the equipment lasts")
    return "; ".join(parts)
