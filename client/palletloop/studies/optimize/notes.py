"""What a reader should know of a recommended design, in plain words."""

from collections.abc import Iterator

from ...domain.answers import Cost
from ...domain.formats import chance, money, per_hour
from .bounds import bounds_broken, bounds_met
from .obstacle import beyond_bounds, beyond_reach
from .problem import Problem


def notes_on(problem: Problem, winner: Cost, present: Cost | None, products: float) -> Iterator[str]:
    """To say why a design falls short, it may simulate this many `products` a design: none after Ctrl-C."""
    if problem.lacks_price:
        yield (
            "No price was given for falling short of the demand, so the search looked for the cheapest "
            "design that meets it. To weigh a shortfall against equipment, give --penalty, "
            "--penalty-per-day-late or --overtime-per-hour."
        )
    if "confidence" in problem.scenario.search and problem.objective.name != "meet-rate":
        yield "The confidence that was given played no part: it is for --objective meet-rate."
    yield from _shortfall(problem, winner, products)
    if present and present.feasible and present.design != winner.design:
        yield from _why_not_the_present(problem, winner, present)
    yield from bounds_met(problem.scenario, problem.space, winner.design, problem.objective.name)


def _shortfall(problem: Problem, winner: Cost, products: float) -> Iterator[str]:
    required, objective = problem.objective.required_rate, problem.objective.name
    if objective == "meet-rate" and not problem.meets_rate(winner):
        measured = chance(winner.confidence_rate_met or 0)
        miss = (
            f"This design meets the demand in only {measured} of the possible plants"
            if problem.is_uncertain
            else f"It is only {measured} sure that this design meets the demand"
        )
        yield (
            f"{miss}, where {100 * problem.confidence:g}% was asked for. A longer search (--effort) may "
            "settle it."
        )
    elif (winner.production_rate.high or 0) >= required or problem.meets_rate(winner):
        return
    elif cause := beyond_reach(problem, 0) or (products and beyond_bounds(problem, products)):
        yield cause
    elif objective == "cost":
        penalty = money(winner.cost.penalty, problem.scenario.currency)
        priced = (
            f"its cost includes {penalty} a year for that" if winner.cost.penalty else "that is priced at 0"
        )
        short = f"This design falls short of the required {per_hour(required)}, and {priced}."
        remedy = "For the cheapest design that meets the demand, give --objective meet-rate."
        yield f"{short} {remedy}" if products else short


def _why_not_the_present(problem: Problem, winner: Cost, present: Cost) -> Iterator[str]:
    if (extra := winner.cost.total - present.cost.total) <= 0:
        return
    cheaper = f"The present design costs {money(extra, problem.scenario.currency)} a year less"
    rate, objective = per_hour(present.production_rate.mean), problem.objective.name
    if broken := bounds_broken(problem.space, present.design):
        yield f"{cheaper}, but it is outside the limits of the search: {'; '.join(broken)}."
    elif objective == "meet-rate":
        yield f"{cheaper}, but at {rate} it cannot be relied on to meet the demand."
    elif objective == "max-rate":
        yield f"{cheaper}, but it makes only {rate}, and the search was for the highest rate."
    else:
        yield f"{cheaper}, so do not change to this one. The thesis's methods do not compare the two."
