"""What a reader should know of a search's answer, and why a question may have no useful one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...domain.answers import Cost
from ...domain.decisions import MACHINES, OPERATORS, TEAMS, choices
from ...domain.description import Capacity
from ...domain.design import Design
from ...domain.interval import Interval
from ...domain.notes import DOUBTFUL_UNIT, Note, messages
from ...domain.optimization import Generation
from ...domain.runs import LONGEST_RUN, Run
from ...domain.scenario import Scenario
from ...domain.wording import note, phrase
from ...search.moves import resized
from ...search.spending import is_held_back
from .bounds import bounds_broken, bounds_met
from .problem import Problem

_ROUNDING = 1 + 1e-9
_SMALLEST_VAST = 40  # spaces; a run too short to cross larger buffers says nothing of their limit
_USUAL_VAST, _STOPS_IN_VAST = 1000, 10  # spaces, unless they would cover fewer of the longest stops
_LOADS = (0.5, 0.95)  # of the spaces; a slow conveyor must be nearly full
_ABSURD_DEMAND = 10  # times the capacity; a shift taken for an hour, or a day for a week, gives less
_UNSETTLED_COST, _UNSETTLED_RATE = 0.05, 0.01  # by which a measurement may be worse than the search believed
_BOTH_LUCKS = 3  # times a measurement's; the search's shorter run flatters every layout alike
_NEARLY = 0.01  # of the samples, by which a design may miss the confidence and still be worth showing


def absurd_numbers(scenario: Scenario, *, is_run_used: bool) -> list[Note]:
    """Return the notes on numbers that are absurd in the unit assumed. The hybrid chooses its runs itself."""
    if not is_run_used:
        scenario = scenario.replace(length=LONGEST_RUN, warmup=0)
    return [found for found in scenario.all_notes if found.code == DOUBTFUL_UNIT]


def absurd_demand(problem: Problem) -> list[Note]:
    """Return a note if the demand is so far above the capacity that some unit must be wrong."""
    required, capacity = problem.objective.required_rate, problem.facts.capacity.rate
    if problem.objective.name == "max-rate" or required < _ABSURD_DEMAND * capacity:
        return []
    return [_capped(problem), note("demand-far-above-capacity", times=round(required / capacity))]


def as_obstacle(notes: Sequence[Note]) -> str | None:
    """Return the `obstacle` that these notes make, if there are any."""
    texts = list(messages(notes))
    if absurd := sum(found.code == DOUBTFUL_UNIT for found in notes):
        texts.append(phrase("correct-these-numbers" if absurd > 1 else "correct-that-number"))
    return " ".join(texts) or None


def notes_on(
    problem: Problem, winner: Cost, cap: Capacity, present: Cost | None, products: float
) -> Iterator[Note]:
    """Yield the notes on a winner of this capacity. Each design that is tried makes these `products`."""
    if problem.lacks_price:
        yield note("searched-without-shortfall-price")
    if "confidence" in problem.scenario.search and problem.objective.name != "meet-rate":
        yield note("confidence-unused")
    yield from _shortfall(problem, winner, cap, products)
    if (
        present
        and present.feasible
        and present.design != winner.design
        and present.cost.total < winner.cost.total
    ):
        yield _why_not_the_present(problem, winner, present)
    if products and (unweighed := _worker_for_spaces(problem, winner.design, products)):
        yield unweighed
    yield from bounds_met(problem.scenario, problem.space, winner.design, problem.objective.name)


def unsettled(problem: Problem, winner: Cost, believed: Generation) -> Iterator[Note]:
    """Yield a warning if the answer measures clearly worse than the best design that the search saw."""
    rate, cost = winner.production_rate, winner.total
    if problem.objective.name == "max-rate":
        luck = _BOTH_LUCKS * ((rate.high or rate.mean) - rate.mean)
        if rate.mean + luck < (1 - _UNSETTLED_RATE) * believed.best_rate:
            yield note("rate-not-settled", believed=believed.best_rate, measured=rate.mean)
        return
    expected, least = believed.best_cost, cost.low or cost.mean
    if least > (1 + _UNSETTLED_COST) * expected:
        yield note(
            "cost-not-settled", believed=expected, measured=cost.mean, currency=problem.scenario.currency
        )


def _worker_for_spaces(problem: Problem, winner: Design, products: float) -> Note | None:
    """Return a warning if one worker, whom the search could not add, does the work of spaces that it buys."""
    line, scenario = problem.space.line, problem.scenario
    teams = zip(line.teams, TEAMS.counts(line, winner), strict=True)
    sizes = {
        team.name: size for team, size in teams if not team.is_on_offer and size < problem.limits[TEAMS.limit]
    }
    smaller = resized(problem.space, winner, 0.5)
    if problem.present and scenario.is_existing:
        smaller = replace(winner, buffers=problem.present.buffers, pallets=problem.present.pallets)
    if not sizes or smaller.spaces >= winner.spaces:
        return None
    staffed = [
        replace(smaller, teams={**(winner.teams or {}), name: size + 1}) for name, size in sizes.items()
    ]
    run = problem.run_for([winner], products / len(staffed))
    proposed, *rates = (priced.production_rate for priced in problem.price([winner, *staffed], run))
    rate, team = max(zip((rate.mean for rate in rates), sizes, strict=True))
    if rate < proposed.mean:
        return None
    spaces, size = winner.spaces - smaller.spaces, sizes[team]
    return note("worker-may-beat-spaces", team=team, spaces=spaces, rate=rate, size=size, more=size + 1)


def _shortfall(problem: Problem, winner: Cost, cap: Capacity, products: float) -> Iterator[Note]:
    """Yield notes on how far the winner stays short of the demand, and on what limits it."""
    required, objective = problem.objective.required_rate, problem.objective.name
    if problem.meets_rate(winner):
        return
    if objective == "meet-rate":
        code = "met-in-too-few-samples" if problem.is_uncertain else "not-sure-enough"
        yield note(code, measured=winner.confidence_rate_met or 0, asked=problem.confidence)
        return
    if (winner.production_rate.high or 0) >= required:
        return
    beyond = beyond_reach(problem, products)
    if beyond:  # the answer is as good for that, so it is no warning
        yield replace(beyond, blocks_advice=False, severity="info", message=beyond.summary)
    elif bounded := _beyond_bounds(problem, winner, products):
        yield replace(bounded, blocks_advice=False)
    if objective != "cost":
        return
    rate, is_limit_said = winner.production_rate.mean, beyond and cap == problem.facts.capacity
    remarks = [] if is_limit_said else [_limit(cap)]
    if is_held_back(problem.space, winner.design):
        remarks.append(phrase("budget-is-spent"))
    elif not beyond:
        remarks.append(phrase("try-meet-rate"))
    yield note(
        "falls-short" if winner.cost.penalty else "falls-short-unpriced",
        required=required,
        rate=rate,
        gap=required - rate,
        penalty=winner.cost.penalty,
        currency=problem.scenario.currency,
        limit=" ".join(remarks),
        capacity=cap.rate,
        station=cap.station,
        team=cap.team,
    )


def _limit(cap: Capacity) -> str:
    """Return a sentence on what caps the line as proposed."""
    codes = {"station": "limited-by-station", "crew": "limited-by-crew", "team": "limited-by-team"}
    return phrase(codes[cap.limited_by], station=cap.station, team=cap.team, capacity=cap.rate)


def _why_not_the_present(problem: Problem, winner: Cost, present: Cost) -> Note:
    figures = {
        "less": winner.cost.total - present.cost.total,
        "rate": present.production_rate.mean,
        "currency": problem.scenario.currency,
    }
    if broken := bounds_broken(problem.space, present.design):
        return note("present-out-of-bounds", bounds=broken, **figures)
    codes = {"meet-rate": "present-not-sure", "max-rate": "present-slower", "cost": "present-cheaper"}
    return note(codes[problem.objective.name], **figures)


def obstacle_found(problem: Problem, winner: Cost, products: float) -> Note | None:
    """Return an obstacle that took a search, or longer runs, to show."""
    objective = problem.objective
    if objective.name != "meet-rate" or problem.meets_rate(winner):
        return None
    is_short = (winner.production_rate.high or 0) < objective.required_rate
    if is_short and (cause := beyond_reach(problem, products)):
        return cause
    return _not_found(problem, winner, products)


def highest_rate(problem: Problem, products: float) -> float:
    """Return about the most that any design makes. Each design that is tried makes these `products`."""
    run = _patient_run(problem, products)
    vast = _fastest(problem, _with_buffers(problem, _vast_size(problem, run)), run)
    return min(vast.mean, problem.facts.capacity.rate)


def beyond_reach(problem: Problem, products: float) -> Note | None:
    """Return why no design of any size makes the demand. Each design that is tried makes these `products`."""
    required, cap = problem.objective.required_rate, problem.facts.capacity
    if cap.rate * _ROUNDING < required:
        return _capped(problem)
    run = _patient_run(problem, products)
    if not (required and products) or (size := _vast_size(problem, run)) < _SMALLEST_VAST:
        return None
    if size < problem.space.line.longest_stop:  # losses do not yet fall as they do in the end
        return None
    vast, *fuller = _with_buffers(problem, size)
    rate = _fastest(problem, [vast], run)
    if (rate.high or 0) >= required:
        return None
    rate = max(rate, _fastest(problem, fuller or [vast], run), key=lambda measured: measured.mean)
    # Losses fall as 1 / size, so all that is still to gain is less than the last fourfold step gave.
    to_gain = max(0, rate.mean - _fastest(problem, _with_buffers(problem, size // 4), run).mean)
    if (rate.high or 0) + to_gain >= required:
        return None
    line = problem.space.line
    if line.teams:
        people = [choice.amount for choice in choices(line, vast) if choice.decision in (OPERATORS, TEAMS)]
        return note("capped-by-waiting", required=required, people=people, spaces=size, rate=rate.mean)
    (crew,) = OPERATORS.counts(line, vast)
    return note("capped-by-stops", required=required, crew=crew, spaces=size, rate=rate.mean)


def _capped(problem: Problem) -> Note:
    """Return the note on what holds the capacity below the demand, with the most that may be bought."""
    required, cap = problem.objective.required_rate, problem.facts.capacity
    if cap.limited_by == "team":
        (size,) = (team.size for team in problem.facts.teams if team.name == cap.team)
        return note("capped-by-team", required=required, team=cap.team, size=size, capacity=cap.rate)
    code = "capped-by-station" if cap.limited_by == "station" else "capped-by-crew"
    even = phrase("even-with-most-machines") if problem.space.variables(MACHINES) else ""
    if problem.space.strongest:
        even = phrase("even-with-all-on-offer")
    return note(code, required=required, station=cap.station, capacity=cap.rate, even=even)


def _beyond_bounds(problem: Problem, nearest: Cost, products: float) -> Note | None:
    """Return a note if even the most that the search may choose falls short, a budget apart."""
    if not products or problem.objective.has_budget:
        return None
    space, run, required = problem.space, _patient_run(problem, products), problem.objective.required_rate
    vast = _with_buffers(problem, _vast_size(problem, run))[0]
    if (most := space.within(vast)) == vast:
        return None
    machines, spaces = map(space.line.sum_on_main_line, (space.machines_of(most), most.buffers))
    loaded = [space.within(most, pallets=machines + round(load * spaces)) for load in (0.25, 0.5)]
    if (_fastest(problem, loaded, run).high or 0) >= required:
        return None
    lacking = "spaces" if space.line.is_open else "pallets or spaces"
    return note("beyond-bounds", required=required, lacking=lacking, rate=nearest.production_rate.mean)


def _not_found(problem: Problem, nearest: Cost, products: float) -> Note | None:
    """Return a note if the best design of a search that had to meet the rate is no near miss."""
    confidence, required = nearest.confidence_rate_met or 0, problem.objective.required_rate
    if problem.is_uncertain and confidence < problem.confidence - _NEARLY:
        return note(
            "none-meets-enough-samples",
            required=required,
            asked=problem.confidence,
            spaces=nearest.design.spaces,
            measured=confidence,
            limits=" ".join(
                messages(bounds_met(problem.scenario, problem.space, nearest.design, "meet-rate"))
            ),
        )
    if problem.is_uncertain or confidence >= 0.5:
        return None
    if (budget := problem.scenario.budget) is not None:
        figures = {"required": required, "rate": nearest.production_rate.mean, "budget": budget}
        return note("none-within-budget", currency=problem.scenario.currency, **figures)
    none_found = note("none-meets-rate", required=required, rate=nearest.production_rate.mean)
    return _beyond_bounds(problem, nearest, products) or none_found


def _patient_run(problem: Problem, products: float) -> Run:
    run = problem.sizing_with(problem.space.most(MACHINES)).patient_run(products, problem.unseen_seed)
    return run._replace(is_exact=problem.is_uncertain)


def _vast_size(problem: Problem, run: Run) -> int:
    """Return a vast size that the service allows, and that a part can cross well within the warm-up."""
    line, limits = problem.facts.typed_line, problem.limits
    crossing = sum(max(line.move_time, station.keys.get("move_time") or 0) for station in line.stations)
    crossed = run.warmup / 2 / crossing if crossing else limits["buffer"]
    vast = max(_USUAL_VAST, float(f"{_STOPS_IN_VAST * line.longest_stop:.1g}"))
    if not line.is_open:
        vast = min(vast, limits["pallets"] // len(line.stations))
    return int(min(vast, limits["buffer"], crossed))


def _with_buffers(problem: Problem, size: int) -> list[Design]:
    """Return designs with the most of the set-up, and with buffers of this size whatever the bounds."""
    most, line = problem.space.with_budget(math.inf).largest(), problem.space.line
    largest = problem.limits["buffer"]
    buffers = tuple(min(size * line.parts_a_product(station), largest) for station in line.stations)
    if line.is_open:
        first = line.main_line[0].place
        return [replace(most, buffers=(*buffers[:first], 0, *buffers[first + 1 :]))]
    spaces = line.sum_on_main_line(buffers)
    return [replace(most, buffers=buffers, pallets=max(1, int(load * spaces))) for load in _LOADS]


def _fastest(problem: Problem, designs: list[Design], run: Run) -> Interval:
    return max((priced.production_rate for priced in problem.price(designs, run)), key=lambda rate: rate.mean)
