"""What a reader is told first: the headline, and the few figures that a decision rests on."""

import re
from typing import NamedTuple

from ..domain.answers import Cost, Simulation
from ..domain.case import Case
from ..domain.formats import labelled_span, per_hour, per_hour_change
from ..domain.optimization import Optimization
from . import changes, stations
from .subject import Subject
from .words import between, capitalised, payback, share

ASK_AGAIN = "Write the number with its unit and ask again. Until then, decide nothing on these figures."
_FIRST_SENTENCE_END = re.compile(r"(?<=/h\.|[a-z]{2}\.) (?=[A-Z])")  # not at any full stop, as in "St. 3"


class Tile(NamedTuple):
    label: str
    value: str
    remark: str = ""


def headline(subject: Subject) -> str:
    return _statement(subject)[0]


def lead(subject: Subject) -> str:
    """What follows a headline that is not the whole answer."""
    return " ".join(_statement(subject)[1:])


def _statement(subject: Subject) -> list[str]:
    if subject.answer.doubts:
        as_read = _finding(subject) if subject.stance == "measured" else []
        return [" ".join(subject.answer.doubts), ASK_AGAIN, *as_read]
    obstacle = subject.alarm or _out_of_reach(subject)
    return [*(_FIRST_SENTENCE_END.split(obstacle, maxsplit=1) if obstacle else ()), *_finding(subject)]


def _out_of_reach(subject: Subject) -> str | None:
    """A search says this itself, as its obstacle: it may add machines or operators."""
    if not isinstance(subject.answer, Cost) or (cap := subject.answer.capacity).rate >= subject.required:
        return None
    return (
        f"The demand of {per_hour(subject.required)} is out of reach, whatever the buffers: "
        f"{cap.station if cap.limited_by == 'station' else 'the crew'} caps the line at {per_hour(cap.rate)}."
    )


def _finding(subject: Subject) -> list[str]:
    best, equipment, outcome = subject.best, changes.equipment(subject), _outcome(subject)
    if not best:
        return [f"With {equipment}, {outcome}."]
    if subject.stance == "blocked":
        own = "the present" if best.keeps_present else "a trial design of"
        return [f"Nothing is proposed. With {own} {equipment}, {outcome}."]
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
            aim = f"meets the demand in {share(subject.confidence)} of the possible plants"
        return [f"No design was found that {aim}.", f"With the nearest, {equipment}, {outcome}."]
    return [_proposal(subject, best)]


def _outcome(subject: Subject) -> str:
    made = f"the line makes {per_hour(subject.answer.production_rate.mean)}"
    if not subject.priced:
        return made
    verb = "is expected to cost" if subject.answer.rate_percentiles else "costs"
    return f"{made} and {verb} {subject.money(subject.priced.cost.total)} a year"


def _against_present(subject: Subject, best: Optimization) -> str:
    if best.saving is None:
        return ""
    return f", {subject.more_or_less(-best.saving)} than the present design"


def _proposal(subject: Subject, best: Optimization) -> str:
    """An aim other than cost comes first, since it is why the answer may be the dearer one."""
    aims = {
        "meet-rate": f"to meet the demand of {per_hour(subject.required)}, ",
        "max-rate": "for the highest rate, ",
    }
    aim, case, present = aims.get(best.objective, ""), subject.case, subject.present
    if not (subject.is_existing and case and present):
        verb = "use" if (best.saving or 0) >= 0 else "the line needs"
        outcome = _outcome(subject) if verb == "use" else _outcome(subject).replace("the line", "it", 1)
        words = f"{verb} {changes.equipment(subject)}: {outcome}{_against_present(subject, best)}"
        return capitalised(f"{aim}{words}.")
    price = f"for {subject.money(case.investment)}" if case.investment else "with nothing to buy"
    if case.payback_years is None or not case.yearly_saving:
        rates = (per_hour(own.production_rate.mean) for own in (present, best))
        result = "the rate goes from {} to {}".format(*rates)
    else:
        result = f"that saves {subject.money(case.yearly_saving.mean)} a year"
        result += f" and pays back in {payback(case.payback_years)}" if case.investment else ""
    return capitalised(f"{aim}{changes.action(subject)}, {price}: {result}.")


def tiles(subject: Subject) -> list[Tile]:
    if subject.alarm or subject.stance == "no better":
        return []
    answer, case = subject.answer, subject.case
    if isinstance(answer, Simulation):
        limit = (subject.simulation or answer).bottleneck
        return [
            _rate(subject),
            Tile("Bottleneck", capitalised(limit.name), stations.ties(limit)),
            Tile("Crew busy", f"{answer.crew_utilisation:.0%}", "of the time"),
        ]
    found = [
        up_front(subject, case) if case else None,
        (case and running(subject, case)) or _annual_cost(subject, answer),
        (case and pays_back(subject, case)) or _rate(subject),
        _short(subject),
    ]
    return [tile for tile in found if tile]


def _rate(subject: Subject) -> Tile:
    rate, present = subject.answer.production_rate, subject.present
    if not present:
        return Tile("Rate", per_hour(rate.mean), labelled_span(rate, per_hour))
    gain = per_hour_change(rate.mean - present.production_rate.mean)
    return Tile("Rate", per_hour(rate.mean), f"{gain} on the present design")


def up_front(subject: Subject, case: Case) -> Tile | None:
    if subject.stance == "keep":
        return Tile("Up front", subject.money(0), "nothing to change")
    if subject.is_existing:
        return (
            Tile("Up front", subject.money(case.investment or 0), "for what is added")
            if subject.present
            else None
        )
    label = "Up front" if subject.stance == "build" else "To buy new"
    return Tile(label, subject.money(case.purchase_price or 0), "the whole design")


def running(subject: Subject, case: Case) -> Tile | None:
    if not (subject.is_existing and subject.present and (saving := case.yearly_saving)):
        return None
    if saving.mean <= 0:
        return Tile("More to run, a year", subject.money(-saving.mean), "so it does not pay back")
    return Tile("Saves a year", subject.money(saving.mean), labelled_span(saving, subject.money))


def _annual_cost(subject: Subject, answer: Cost | Optimization) -> Tile:
    label = "Expected annual cost" if answer.rate_percentiles else "Annual cost"
    if not subject.present:
        return Tile(label, subject.money(answer.cost.total), labelled_span(answer.total, subject.money))
    return Tile(
        label,
        subject.money(answer.cost.total),
        f"present design: {subject.money(subject.present.cost.total)}",
    )


def pays_back(subject: Subject, case: Case) -> Tile | None:
    if subject.stance != "change" or not case.investment or case.payback_years is None:
        return None
    remarks = [] if subject.is_existing else [f"on the {subject.money(case.investment)} that is added"]
    if (ends := case.payback_range) and payback(ends.low) != payback(ends.high):
        remarks.append(f"95%: {between(payback(ends.low), payback(ends.high))}")
    return Tile("Pays back in", payback(case.payback_years), "; ".join(remarks) or "without interest")


def _short(subject: Subject) -> Tile | None:
    if not (subject.period and subject.required):
        return None
    (name, output), before = subject.period, subject.present_period
    remark = (
        f"present design: {share(before.share_short.mean)}" if before else f"of {output.periods:,} simulated"
    )
    return Tile(f"{name.capitalize()}s that fall short", share(output.share_short.mean), remark)


def saving_sources(subject: Subject) -> str | None:
    """A saving that is only a penalty avoided is no surer than that penalty."""
    case, present, best = subject.case, subject.present, subject.best
    if not (subject.stance == "change" and case and case.yearly_saving and present and best):
        return None
    saving, avoided = case.yearly_saving.mean, present.cost.penalty - best.cost.penalty
    if saving <= 0 or avoided <= 0:
        return None
    words = f"The change avoids {subject.money(avoided)} a year of shortfall, at the price given for that"
    if other := round(avoided - saving):
        words += f", and running the line costs {subject.more_or_less(other)}"
    if case.investment and best.saving is not None:
        net = subject.more_or_less(-best.saving)
        words += f". With the purchases paid off over their life, a year costs {net}"
    return f"{words}."
