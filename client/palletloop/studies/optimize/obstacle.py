"""Why a question has no useful answer: a number that is absurd, or a demand that no design reaches."""

from collections.abc import Sequence
from dataclasses import replace

from ...domain.answers import Cost
from ...domain.design import Design
from ...domain.formats import chance, counted, per_hour
from ...domain.interval import Interval
from ...domain.scenario import Scenario
from ...search.budget import LONGEST_RUN
from ...search.protocol import Run
from .bounds import bounds_met
from .problem import Problem

_ROUNDING = 1 + 1e-9
_SMALLEST_VAST = 40  # spaces; a run too short to cross larger buffers says nothing of their limit
_LOADS = (0.5, 0.95)  # of the spaces; a slow conveyor must be nearly full
_NEARLY = 0.01  # of the plants, by which a design may miss the confidence and still be worth showing


def search_doubts(scenario: Scenario) -> tuple[str, ...]:
    """The hybrid chooses its own runs, so a doubt about the scenario's does not touch it."""
    return scenario.replace(length=LONGEST_RUN, warmup=0).doubts


def misreading(doubts: Sequence[str]) -> str | None:
    if not doubts:
        return None
    which = "these numbers are" if doubts[1:] else "that number is"
    return f"{' '.join(doubts)} Nothing is recommended until {which} corrected, or written with a unit."


def beyond_reach(problem: Problem, products: float) -> str | None:
    """Why no design of any size makes the required rate. It may simulate this many products a design."""
    required, cap = problem.objective.required_rate, problem.facts.capacity
    never = f"The required rate of {per_hour(required)} cannot be reached at any size"
    if cap.rate * _ROUNDING < required:
        culprit = f"station {cap.station}" if cap.limited_by == "station" else "the crew"
        even = ", even with the most machines allowed" if problem.choice else ""
        remedy = (
            "a shorter cycle, fewer stops or another machine there"
            if cap.limited_by == "station"
            else "more operators, or fewer or shorter stops"
        )
        return f"{never}: {culprit} caps the line at {per_hour(cap.rate)}{even}. {_what_it_takes(remedy)}"
    run = _patient(problem, products)
    if not (required and products) or (size := _vast_size(problem, run)) < _SMALLEST_VAST:
        return None
    vast, *fuller = _with_buffers(problem, size)
    if ((rate := _fastest(problem, [vast], run)).high or 0) >= required:
        return None
    rate = max(rate, _fastest(problem, fuller or [vast], run), key=lambda own: own.mean)
    # Losses fall as 1 / size, so all that is still to gain is less than the last fourfold step gave.
    to_gain = max(0, rate.mean - _fastest(problem, _with_buffers(problem, size // 4), run).mean)
    if (rate.high or 0) + to_gain >= required:
        return None
    crew = counted(vast.operators or problem.facts.line["operators"], "operator")
    remedy = "more operators, or less time lost to stops and changeovers"
    return (
        f"{never}: with {crew}, even buffers of {size:,} spaces give only {per_hour(rate.mean)}. "
        f"{_what_it_takes(remedy)}"
    )


def _what_it_takes(remedy: str) -> str:
    return (
        f"No number of pallets or spaces closes the gap: that takes {remedy}, or more working hours. For the "
        "best design of the line as it is, ask for a lower rate."
    )


def beyond_bounds(problem: Problem, products: float) -> str | None:
    """Says so if even the most that the search may choose falls short."""
    space, run = problem.space, _patient(problem, products)
    vast = _with_buffers(problem, _vast_size(problem, run))[0]
    if (most := space.within(vast)) == vast:
        return None
    machines, spaces = map(space.layout.on_main_line, (space.layout.machines_of(most), most.buffers))
    loaded = [space.within(replace(most, pallets=machines + round(load * spaces))) for load in (0.25, 0.5)]
    if (_fastest(problem, loaded, run).high or 0) >= (required := problem.objective.required_rate):
        return None
    lacking = "spaces" if space.layout.is_open else "pallets or spaces"
    return f"The required rate of {per_hour(required)} needs more {lacking} than the search's limits allow."


def not_found(problem: Problem, nearest: Cost, products: float) -> str | None:
    """For a search that had to meet the rate, if its best design is no near miss."""
    confidence, required = nearest.confidence_rate_met or 0, per_hour(problem.objective.required_rate)
    if problem.is_uncertain and confidence < problem.confidence - _NEARLY:
        limits = bounds_met(problem.scenario, problem.space, nearest.design, "meet-rate")
        missed = (
            f"No design was found that makes {required} in {100 * problem.confidence:g}% of the plants "
            f"that the data on stops allow. The nearest, with {nearest.design.spaces:,} spaces, does so in "
            f"{chance(confidence)} of them. Measure the stops better, make them fewer or shorter, or ask "
            "for a smaller share with --confidence."
        )
        return " ".join([missed, *limits])
    if problem.is_uncertain or confidence >= 0.5 or problem.meets_rate(nearest):
        return None
    made = f"The nearest makes {per_hour(nearest.production_rate.mean)}."
    if cause := beyond_bounds(problem, products):
        return f"{cause} {made}"
    return f"No design was found that makes {required}. {made} A longer search (--effort) may find one."


def _patient(problem: Problem, products: float) -> Run:
    """Vast buffers take long to fill, and until then the end of the line runs faster than it can keep up."""
    run = problem.pace_with(problem.space.most_machines).if_exact().run_of(products, problem.unseen_seed)
    length = min(run.length * run.replications / 8, LONGEST_RUN)
    return run._replace(length=length, warmup=length / 2, replications=8, is_exact=problem.is_uncertain)


def _vast_size(problem: Problem, run: Run) -> int:
    """As large as the service allows, if a part can cross all the buffers well within the warm-up."""
    line, limits = problem.facts.line, problem.limits
    crossing = sum(max(line["move_time"], own.get("move_time") or 0) for own in line["stations"])
    crossed = run.warmup / 2 / crossing if crossing else limits["buffer"]
    return int(min(limits["buffer"], limits["pallets"] // len(line["stations"]), crossed))


def _with_buffers(problem: Problem, size: int) -> list[Design]:
    """With the most machines and operators, and buffers of this size whatever the bounds."""
    most, layout = problem.space.largest(), problem.space.layout
    buffers = (size,) * len(most.buffers)
    if layout.is_open:
        return [replace(most, buffers=(0, *buffers[1:]))]
    spaces = layout.on_main_line(buffers)
    return [replace(most, buffers=buffers, pallets=max(1, int(load * spaces))) for load in _LOADS]


def _fastest(problem: Problem, designs: list[Design], run: Run) -> Interval:
    return max((own.production_rate for own in problem.price(designs, run)), key=lambda rate: rate.mean)
