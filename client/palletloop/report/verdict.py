"""What a reader is told first: the headline, and what follows it."""

from collections.abc import Iterable

from ..domain.answers import Cost
from ..domain.formats import capitalised, payback, rate_text, share
from ..domain.notes import Note, messages, of_severity
from ..domain.optimization import Optimization
from . import changes, demand
from .subject import Subject

ASK_AGAIN = "Write the number with its unit and ask again. Until then, decide nothing on these figures."
_NOTABLE_CHANCE = 0.05


def headline(subject: Subject) -> str:
    """Return the alarm, or else the finding, which is conditional if there are warnings."""
    if subject.alarms:
        return " ".join(note.summary for note in subject.alarms)
    return conditional(_findings(subject)[0], subject.warnings)


def lead(subject: Subject) -> str:
    """Return what follows a headline that is not the whole answer."""
    if not subject.alarms:
        return " ".join(_findings(subject)[1:])
    sentences = [note.detail for note in subject.alarms if note.detail]
    if subject.is_misread:
        sentences.append(ASK_AGAIN)
    if not (subject.is_misread and subject.best):
        sentences += _about_the_design(subject)
    if subject.warnings and not subject.is_misread:
        sentences.append(f"All this holds only {_if_harmless(subject.warnings)}.")
    return " ".join(sentences)


def conditional(sentence: str, notes: Iterable[Note]) -> str:
    """Return the sentence, made to depend on any warnings among the notes. It must not start with a name."""
    warnings = of_severity(notes, "warning")
    if not warnings:
        return sentence
    return f"{capitalised(_if_harmless(warnings))}, {sentence[:1].lower()}{sentence[1:]}"


def _if_harmless(warnings: Iterable[Note]) -> str:
    count = len(messages(warnings))
    if count == 1:
        return "if the warning below does not matter"
    return f"if the {count} warnings below do not matter"


def _findings(subject: Subject) -> list[str]:
    """Return the sentences of an answer that has no alarm, the weightiest first."""
    answer = subject.answer
    # A search may add machines or upgrades, and says beside its proposal how far short it stays.
    if isinstance(answer, Cost) and answer.capacity.rate < subject.required:
        required, cap = rate_text(subject.required), demand.cap(answer.capacity)
        out_of_reach = f"The demand of {required} is out of reach, whatever the buffers: {cap}."
        return [out_of_reach, *_about_the_design(subject)]
    return _about_the_design(subject)


def _about_the_design(subject: Subject) -> list[str]:
    best, equipment = subject.best, changes.equipment(subject)
    outcome = f"the line {_makes(subject)}"
    if not best:
        return [f"With {equipment}, {outcome}."]
    if subject.stance == "blocked":
        which = "a trial design of"
        if best.keeps_present:
            which = "the present"
        elif best.objective == "meet-rate" and not best.against_plant:
            which = "the nearest design,"
        return [f"Nothing is proposed. With {which} {equipment}, {outcome}."]
    if subject.stance == "keep":
        return [f"Keep the present {equipment}: {outcome}."]
    if subject.stance == "no better":
        return [
            "The search found nothing better than the present design.",
            f"With its best, {equipment}, {outcome}{_against_present(subject, best)}.",
        ]
    if best.objective == "meet-rate" and best.confidence_rate_met < subject.confidence:
        aim = "is sure to meet the demand"
        if best.chance_rate_met is not None:
            aim = f"meets the demand in {share(subject.confidence)} of the cases that the stop data allow"
        return [f"No design was found that {aim}.", f"With the nearest, {equipment}, {outcome}."]
    return [capitalised(f"{_aim(subject, best)}{_proposal(subject, best)}.")]


def _makes(subject: Subject) -> str:
    """Return words like "makes 100.00/h and costs $5,000 a year"."""
    makes = f"makes {rate_text(subject.answer.production_rate.mean)}"
    if not subject.priced:
        return makes
    costs = "is expected to cost" if subject.answer.rate_percentiles else "costs"
    return f"{makes} and {costs} {subject.money(subject.priced.cost.total)} a year"


def _against_present(subject: Subject, best: Optimization) -> str:
    if best.saving is None:
        return ""
    return f", {subject.more_or_less(-best.saving)} than the present design"


def _aim(subject: Subject, best: Optimization) -> str:
    """Return the opening words for an aim other than cost, which is why the answer may be the dearer one."""
    if best.objective == "meet-rate":
        return f"to meet the demand of {rate_text(subject.required)}, "
    if best.objective == "max-rate":
        return "for the highest throughput, "
    return ""


def _proposal(subject: Subject, best: Optimization) -> str:
    """Return what to change on a line that exists, or else what to use, and what comes of it."""
    case, present = subject.case, subject.present
    if not (subject.is_existing and case and present):
        equipment, outcome = changes.equipment(subject), _makes(subject) + _against_present(subject, best)
        if (best.saving or 0) < 0:
            return f"the line needs {equipment}: it {outcome}"
        return f"use {equipment}: the line {outcome}"

    price = f"for {subject.money(case.investment)}" if case.investment else "with nothing to buy"
    wages = round(best.cost.teams - present.cost.teams)
    if wages > 0:
        up_front = f"{subject.money(case.investment)} up front and " if case.investment else ""
        price = f"for {up_front}{subject.money(wages)} a year in wages"
    if case.payback_years is None or not case.yearly_saving:
        before, after = rate_text(present.production_rate.mean), rate_text(best.production_rate.mean)
        outcome = f"throughput goes from {before} to {after}"
    else:
        outcome = f"that saves {subject.money(case.yearly_saving.mean)} a year"
        if wages > 0:
            outcome += " after those wages"
        if case.investment:
            outcome += f" and pays back in {payback(case.payback_years)}{_or_never(subject)}"
    return f"{changes.action(subject)}, {price}: {outcome}"


def _or_never(subject: Subject) -> str:
    """Return the chance that a purchase is lost, where the headline would mislead without it."""
    odds = subject.risk.payback if subject.risk else None
    if not odds or odds.chance_never < _NOTABLE_CHANCE:
        return ""
    return f", but never in {share(odds.chance_never)} of cases, as the stop data are uncertain"
