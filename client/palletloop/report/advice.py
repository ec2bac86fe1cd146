"""What would help most. A change without a price has a worth, and is never shown as a saving."""

from collections.abc import Callable, Sequence
from functools import partial

from ..domain.formats import Table, give_or_take, money, money_change, per_hour_change
from ..domain.record import Record
from ..domain.studies import Improvement
from .subject import Subject

_PURCHASES = ("pallet", "operator", "machine")
_WORTH = (
    "Worth is the cost of the shortfall that a change removes. It is no saving until the change's own "
    "price is taken off."
)


def shown(result: Record) -> Sequence[Improvement]:
    """Under an alarm nothing is to be bought, and no sum of money means anything."""
    subject = Subject.of(result)
    if not subject.alarm:
        return result.advice
    return [
        Improvement(own.change, own.station, own.description, own.rate_gain, None)
        for own in result.advice
        if own.change not in _PURCHASES and not result.answer.doubts
    ]


def table(advice: Sequence[Improvement], currency: str | None) -> Table:
    amount = partial(money, currency=currency)
    columns: dict[str, Callable[[Improvement], str]] = {
        "Change": lambda own: own.description,
        "Rate (95%)": lambda own: give_or_take(own.rate_gain, per_hour_change),
    }
    if any(own.worth and round(own.worth.mean) > 0 for own in advice):
        columns["Worth a year"] = lambda own: give_or_take(own.worth, amount) if own.worth else ""
    if any(_is_worth_more_if_needed(own) for own in advice):
        heading = "If demand rose" if "Worth a year" in columns else "Worth a year, if demand rose"
        columns[heading] = lambda own: amount(own.worth_if_needed.mean) if own.worth_if_needed else ""
    if any(own.cost_change and (own.is_priced or own.worth) for own in advice):
        columns["With its price"] = partial(_with_its_price, currency=currency)
    return Table(list(columns), [[cell(own) for cell in columns.values()] for own in advice])


def _is_worth_more_if_needed(item: Improvement) -> bool:
    return bool(
        item.worth and item.worth_if_needed and item.worth_if_needed.mean > 1.05 * max(item.worth.mean, 1)
    )


def _with_its_price(item: Improvement, currency: str | None) -> str:
    if item.is_priced and item.cost_change:
        return f"{give_or_take(item.cost_change, partial(money_change, currency=currency))} a year"
    price = item.break_even_price
    if price and (price.mean if price.low is None else price.low) >= 1:
        return f"pays if under {money(price.mean, currency)}"
    return "not priced"


def footnote(advice: Sequence[Improvement]) -> str:
    return _WORTH if any(own.worth for own in advice) else ""
