"""What a proposal costs up front and what it returns.

Only `Case.yearly_saving` is ever called a saving. The annual cost also bears the purchase, and "falls".
"""

from typing import NamedTuple

from ..domain.answers import CostTerms
from ..domain.case import Case
from ..domain.formats import labelled_span, listed, number, payback, share
from .subject import Subject

SAME_EVERY_YEAR = (
    "The NPV and the IRR assume that demand and prices last, and that installing loses no output."
)
_ROUNDER_FROM = 0.2  # a rate of return needs no decimal above this


class Tile(NamedTuple):
    label: str
    value: str
    remark: str = ""

    @property
    def in_a_line(self) -> str:
        return f"{self.value} ({self.remark})" if self.remark else self.value


def up_front(subject: Subject, case: Case) -> Tile | None:
    if subject.stance == "keep":
        return Tile("Up front", subject.money(0), "nothing to change")
    if not subject.is_existing:
        label = "Up front" if subject.stance == "build" else "To buy new"
        return _priced(subject, label, case.purchase_price or 0, "the whole design")
    if subject.present:
        return _priced(subject, "Up front", case.investment or 0, "for what is added")
    return None


def not_yet_bought(subject: Subject) -> str | None:
    """Return what the present design still costs, where it has more than is owned."""
    present = subject.best.present if subject.best else None
    if not (subject.is_existing and present and present.investment):
        return None
    price = subject.money(present.investment)
    return f"The present design is not all owned: {price} of it is still to be bought, beside any changes."


def _priced(subject: Subject, label: str, price: float, remark: str) -> Tile:
    """Return a price, set against the budget if there is one."""
    budget = subject.costs.get("budget")
    if budget is not None:
        side = "over" if round(price) > round(budget) else "within"
        remark += f", {side} the budget of {subject.money(budget)}"
    return Tile(label, subject.money(price), remark)


def yearly_saving(subject: Subject, case: Case) -> Tile | None:
    saving = case.yearly_saving
    if not (subject.is_existing and subject.present and saving):
        return None
    if saving.mean <= 0:
        return Tile("More to run, a year", subject.money(-saving.mean), "so it does not pay back")
    return Tile("Saving a year", subject.money(saving.mean), labelled_span(saving, subject.money))


def pays_back(subject: Subject, case: Case) -> Tile | None:
    if subject.stance != "change" or not case.investment or case.payback_years is None:
        return None
    remarks = []
    if not subject.is_existing:
        saving = subject.money(case.yearly_saving.mean if case.yearly_saving else 0)
        remarks.append(f"the {subject.money(case.investment)} that is added saves {saving} a year")
    odds = subject.risk.payback if subject.risk else None
    if ends := odds or case.payback_range:
        soonest, latest = payback(ends.low), payback(ends.high)
        if soonest != latest:
            remarks.append(f"{'9 of 10 cases' if odds else '95%'}: {_between(soonest, latest)}")
    if odds and odds.chance_never:
        remarks.append(f"never in {share(odds.chance_never)}")
    return Tile("Pays back in", payback(case.payback_years), "; ".join(remarks) or "without interest")


def _between(low: str, high: str) -> str:
    """Return words like "8 to 10 months", which say a shared unit once."""
    amount, _, unit = low.partition(" ")
    if unit == high.partition(" ")[2]:
        return f"{amount} to {high}"
    return f"{low} to {high}"


def present_value(subject: Subject, case: Case) -> Tile | None:
    """Return the NPV with its terms."""
    if subject.stance != "change" or not case.investment or case.npv is None:
        return None
    years = life_years(subject, case)
    remark = f"at {100 * (case.discount_rate or 0):.3g}% over {number(years)} year"
    if years != 1:
        remark += "s"
    return Tile("NPV", subject.money(case.npv), f"{remark}, before tax")


def rate_of_return(subject: Subject, case: Case) -> Tile | None:
    if subject.stance != "change" or case.irr is None:
        return None
    decimals = 0 if abs(case.irr) >= _ROUNDER_FROM else 1
    return Tile("IRR", f"{case.irr:,.{decimals}%}".replace("-", "−"), "the interest at which the NPV is 0")


def of_the_purchase(subject: Subject, case: Case) -> list[Tile]:
    """Return the payback, the NPV and the IRR, as far as there are any."""
    tiles = pays_back(subject, case), present_value(subject, case), rate_of_return(subject, case)
    return [tile for tile in tiles if tile]


def life_years(subject: Subject, case: Case) -> float:
    """Return the years that the cash flow covers. The last may be a part of one."""
    whole_years = len(case.cash_flow or ()) - 1
    return min(whole_years, float(subject.costs.get("life_years") or whole_years))


def saving_sources(subject: Subject) -> str | None:
    """Return where the saving comes from, and why the annual cost falls by another amount."""
    case, present, best = subject.case, subject.present, subject.best
    if not (subject.stance == "change" and case and case.yearly_saving and present and best):
        return None
    if case.yearly_saving.mean <= 0:
        return None
    sentences = [_losses_avoided(subject, present.cost, best.cost, case.yearly_saving.mean)]
    if case.investment and best.saving is not None:
        moves = f"{'falls' if best.saving >= 0 else 'rises'} by {subject.money(abs(best.saving))}"
        sentences.append(f"The annual cost, which also pays off the purchase with interest, {moves}.")
    return " ".join(filter(None, sentences)) or None


def _losses_avoided(subject: Subject, before: CostTerms, after: CostTerms, saving: float) -> str | None:
    """Return how much of the saving is shortfall and scrap, which are no surer than their prices."""
    losses = {"shortfall": before.penalty - after.penalty, "scrap": before.scrap - after.scrap}
    avoided = {name: amount for name, amount in losses.items() if round(amount) > 0}
    if not avoided:
        return None
    amounts = listed([f"{subject.money(amount)} a year of {name}" for name, amount in avoided.items()])
    prices = "the price given for that" if len(avoided) == 1 else "the prices given for them"
    words = f"The change avoids {amounts}, at {prices}"
    if running_cost := round(sum(avoided.values()) - saving):
        words += f", and running the line costs {subject.more_or_less(running_cost)}"
    return f"{words}."


def taken_for_granted(subject: Subject) -> str | None:
    """Return what the NPV and the IRR assume, where they are shown."""
    return SAME_EVERY_YEAR if subject.case and present_value(subject, subject.case) else None
