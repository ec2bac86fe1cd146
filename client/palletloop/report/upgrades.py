"""Which upgrades to buy and why, what more money would buy, and what a better station would be worth."""

from collections.abc import Sequence

from ..domain.decisions import MACHINES
from ..domain.formats import Table, capitalised, give_or_take, payback, rate_change, rate_text
from ..domain.studies import Improvement
from ..domain.upgrades import BudgetPoint, Effect, UpgradeValue
from ..domain.worth import Worth
from . import changes
from .subject import Subject

WORTH_TITLE = "What a better station would be worth"
WORTH_FOOTNOTE = (
    'Each change is made alone. At the price under "Pay at most" it only just repays itself over its life, '
    "with interest, and another purchase may gain as much for less. Given a list of priced upgrades, the "
    "search chooses among them all."
)
WORTH_WORDS = {"cycle": "A tenth less cycle time", "stops": "Half the stops"}


def values(subject: Subject) -> Sequence[UpgradeValue]:
    """Return what each upgrade is worth, those to buy first. Under an alarm nothing is to be bought."""
    if not subject.best or subject.alarms:
        return ()
    return sorted(subject.best.upgrade_values, key=lambda value: (not value.chosen, value.is_fitted))


def decision(value: UpgradeValue) -> str:
    """Return whether to buy an upgrade, and if not, why."""
    if value.is_fitted:
        return "Already fitted"
    if value.chosen:
        return "Buy"
    return f"Left out: {value.why}" if value.why else "Left out"


def effect_cells(subject: Subject, effect: Effect | None) -> list[str]:
    """Return the gain, the saving a year and the payback."""
    if not effect:
        return ["", "", ""]
    return [rate_change(effect.gain.mean), subject.money(effect.saving.mean), payback(effect.payback_years)]


def value_table(subject: Subject) -> Table:
    """Return two rows for each upgrade: what it does alone, and given the rest."""
    rows = []
    for value in values(subject):
        price = subject.money(value.price)
        rows.append([value.name, "alone", price, *effect_cells(subject, value.alone)])
        if value.given_rest:
            beside = f"in place of {value.alternative}" if value.alternative else "given the rest"
            rows.append(["", beside, "", *effect_cells(subject, value.given_rest)])
    return Table(["Upgrade", "", "Price", "Gain", "Saving a year", "Payback"], rows)


def left_out(subject: Subject) -> list[str]:
    """Return a sentence for each upgrade that is not proposed."""
    return [f"{value.name} is left out: {value.why}." for value in values(subject) if value.why]


def machines_left_out(subject: Subject) -> list[str]:
    """Return a sentence for each machine on offer that is not bought: a list of projects has those too."""
    best, case = subject.best, subject.case
    if not (best and case and subject.is_existing and values(subject)):
        return []
    line, budget = subject.line, subject.costs.get("budget")
    bought = {change.station for change in case.changes if change.item == "machines"}
    tried = {step.station: step for step in subject.advice if step.change == "machine"}
    sentences = []
    for station, machines in zip(line.stations, MACHINES.counts(line, best.design), strict=True):
        price = station.machine_cost
        if not price or station.name in bought or machines >= (station.max_machines or 0):
            continue
        reason = "the search found no better design with it"
        if budget is not None and (case.investment or 0) + price > budget:
            reason = "over the budget"
        words = f"Another machine at {station.name}, for {subject.money(price)}, is left out: {reason}."
        step = tried.get(station.name)
        if step and step.worth:
            gain, yearly = rate_change(step.rate_gain.mean), subject.money(step.worth.mean)
            words += f" Given the rest it would gain {gain}, worth {yearly} a year."
        sentences.append(words)
    return sentences


def value_footnote(subject: Subject) -> str:
    base = "the present design" if subject.best and subject.best.present else "this design without upgrades"
    rest = "all else that is proposed"
    if any(value.alternative for value in values(subject)):
        rest += ", at its whole price and in place of any alternative"
    words = (
        f"Alone, an upgrade is the only change to {base}. Given the rest, it is added to {rest}. The two "
        "differ where one change moves the bottleneck for another, so neither column adds up to the "
        "proposal's saving."
    )
    if any(upgrade.yearly_cost for upgrade in subject.line.upgrades):
        words += " Each saving is after the upgrade's yearly cost."
    return f"{words} Most of these figures come from shorter runs: the workbook has their intervals."


def budget_curve(subject: Subject) -> Sequence[BudgetPoint]:
    """Return the best design for each budget, if there are several to compare."""
    if not subject.best or subject.alarms or len(subject.best.budget_curve) < 2:
        return ()
    return subject.best.budget_curve


def budget_steps(subject: Subject) -> list[BudgetPoint]:
    """Return each design of the curve once, from the cheapest up."""
    steps = {point.design: point for point in budget_curve(subject)}
    steps |= {point.design: point for point in budget_curve(subject) if point.is_answer}
    return sorted(steps.values(), key=lambda point: point.investment)


def next_step(subject: Subject) -> str | None:
    """Return what the next larger budget that changes the answer would buy."""
    curve = budget_curve(subject)
    answer = next((point for point in curve if point.is_answer), None)
    if not answer:
        return None
    better = [
        point
        for point in budget_steps(subject)
        if point.investment > answer.investment and point.total.mean < answer.total.mean
    ]
    if not better:
        most = curve[-1].budget
        if most <= answer.budget:
            return "No larger investment was found that would lower the annual cost."
        return f"Nothing better was found for a budget of up to {subject.money(most)}."
    step = better[0]
    extra = step.investment - answer.investment
    words = f"For {subject.money(extra)} more, {subject.money(step.investment)} in all, "
    words += changes.step_between(subject.line, answer.design, step.design, removing="do without")
    words += f": the line then makes {rate_text(step.rate.mean)}"
    if step.saving and answer.saving:
        return f"{words} and saves {subject.more_or_less(step.saving.mean - answer.saving.mean)} a year."
    return f"{words}, and the annual cost falls by {subject.money(answer.total.mean - step.total.mean)}."


def budget_table(subject: Subject) -> Table:
    """Return what each step of the curve costs, buys and returns."""
    steps, line = budget_steps(subject), subject.line
    has_savings = all(step.saving for step in steps)
    present = subject.best.present if subject.best and subject.is_existing else None
    rows = []
    for step in steps:
        words = changes.in_brief(line, step.design)
        if present:
            words = changes.step_between(line, present.design, step.design) or "change nothing"
        if step.is_answer:
            words += " (proposed)"
        yearly = step.saving if has_savings and step.saving else step.total
        figures = subject.money(step.investment), rate_text(step.rate.mean), subject.money(yearly.mean)
        rows.append([capitalised(words), *figures])
    yearly_heading = "Saving a year" if has_savings else "Annual cost"
    return Table(["The best for the money", "Up front", "Throughput", yearly_heading], rows)


def worth(subject: Subject) -> Sequence[Worth]:
    if not subject.case or subject.alarms:
        return ()
    return subject.case.worth


def worth_tables(subject: Subject) -> list[Table]:
    """Return a table for the present line, and one for changes on top of the proposal."""
    by_design: dict[str, list[Worth]] = {}
    for step in worth(subject):
        by_design.setdefault(made_to(step), []).append(step)
    return [_worth_table(subject, heading, steps) for heading, steps in by_design.items()]


def made_to(step: Worth) -> str:
    return "On the present line" if step.on_present else "On top of the proposal"


def _worth_table(subject: Subject, heading: str, found: Sequence[Worth]) -> Table:
    """Return what each better station gains, and the most that one should pay for it.

    Once the demand is met a gain is worth nothing, so its yearly worth if demand rose stands beside it.
    """
    columns = {
        heading: [f"{WORTH_WORDS[step.change]} at {step.station}" for step in found],
        "Gain (95%)": [give_or_take(step.gain, rate_change) for step in found],
        "Worth a year": [give_or_take(step.yearly_worth, subject.money) for step in found],
    }
    if all(step.most_to_pay for step in found):
        columns["Pay at most"] = [_most_to_pay(subject, step) for step in found]
    if_needed = [(step.if_demand_rose or step.yearly_worth).mean for step in found]
    if any(more > 1.05 * max(step.yearly_worth.mean, 1) for more, step in zip(if_needed, found, strict=True)):
        columns["If demand rose"] = [subject.money(amount) for amount in if_needed]
    return Table(list(columns), list(zip(*columns.values(), strict=True)))


def _most_to_pay(subject: Subject, step: Worth) -> str:
    """Return the price that just pays, unless the gain behind it may be luck."""
    if not step.most_to_pay or (step.gain.low or 0) <= 0:
        return "no clear gain"
    return subject.money(step.most_to_pay.mean)


def other_advice(subject: Subject, advice: Sequence[Improvement]) -> list[Improvement]:
    """Return the advice that the table of worth does not cover."""
    on_the_answer = [step for step in worth(subject) if subject.stance == "keep" or not step.on_present]
    covered = {(step.change, step.station) for step in on_the_answer}
    return [step for step in advice if (step.change, step.station) not in covered]
