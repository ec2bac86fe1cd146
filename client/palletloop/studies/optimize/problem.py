"""A scenario, checked and made ready for a search, and the scores that the service gives its designs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from ...domain.answers import Cost
from ...domain.decisions import MACHINES, Counts
from ...domain.description import Description
from ...domain.design import Design
from ...domain.documents import Document
from ...domain.errors import ScenarioError, suggestion
from ...domain.notes import Note
from ...domain.runs import EFFORT_ON_TRUE_LINE, Run, Sizing
from ...domain.scenario import CONFIDENCE, Scenario
from ...domain.wording import note
from ...remote.connection import Connection, explained, request_body
from ...search.grid import Grid
from ...search.moves import changes_between
from ...search.objectives import OBJECTIVES, Name, Objective
from ...search.protocol import Score
from ...search.resources import ResourceChoice
from ...search.space import SETUP, STEPPED
from .bounds import bounds_broken, space_of
from .offer import Offer, seconds_per_product, small_design
from .samples import sample_noise
from .scale import space_prices, step_for

_MOST_CONFIDENCE, _MOST_SAMPLES_MET = 0.999, 0.99
_UNSEEN = 1_000_003  # added to the seed, for random numbers that no search has met
_FASTEST = 1e6  # products a second; the service's limit


class Problem:
    """`facts` describes the line with the most people, machines and upgrades, whatever the budget.

    `sizing` suits the machines that are likely to win. `present` names its set-up wherever the search's
    designs do. The thesis's methods choose no machines, and keep the thesis's bounds.

    On a fast line the hybrid keeps to a `grid` of round sizes, and `sizing` moves products in lots.
    """

    def __init__(
        self, connection: Connection, scenario: Scenario, engine: str, is_hybrid: bool = True
    ) -> None:
        self.connection, self.engine = connection, engine
        name = _objective_of(scenario, is_hybrid)
        self.lacks_price = name != scenario.search.get("objective", "cost")
        self.scenario = scenario = _with_costs_for(scenario, name)
        info, faults = connection.info(), list[Note]()
        self.limits = info["limits"]
        if engine not in info["engines"]:
            faults.append(note("unknown-engine", name=engine, hint=suggestion(engine, info["engines"])))
        # The present design is priced only after the search, which is too late to find a fault in it.
        self.is_uncertain = connection.describe(scenario, scenario.design).is_uncertain
        faults += _missing_costs(scenario) + search_faults(
            scenario, self.limits, self.is_uncertain, is_hybrid
        )
        if faults:
            raise ScenarioError(*faults)
        self.confidence = scenario.search.get("confidence", CONFIDENCE) if name == "meet-rate" else CONFIDENCE
        has_budget = scenario.budget is not None
        self.objective = Objective(name, scenario.costs["required_rate"], self.confidence, has_budget)
        self.space = space_of(scenario, self.limits, is_hybrid)
        self._offer = Offer(connection, scenario, self.space)
        self.space = space = self._offer.space
        self.present = scenario.design and self._as_searched(scenario.design)

        self._describe = cache(self._described)
        self.facts = self._describe(space.most(MACHINES))
        self.seed = self.facts.run.seed
        self.unseen_seed = (self.seed + _UNSEEN) % 2**63
        if is_hybrid and name != "max-rate":
            owned = scenario.costs.get("owned", {}).get("pallets", 0)
            self.space = replace(space, prices=space_prices(self._equipment, space, max(owned, 1)))
        self.choice = self._resource_choice() if is_hybrid else None
        likely = space.with_resources(self.choice.promising[0]) if self.choice else space
        machines = likely.most(MACHINES)
        self._sample_noise: float | None = None
        self._lot, step = 1, 1
        if is_hybrid:
            largest_lot = min(facts.largest_lot for facts in (self.facts, *self._offer.descriptions))
            rough = self.sizing_with(machines).in_lots(largest_lot)
            step = step_for(self._exact_scores, likely, self.objective, rough, self.seed)
            self._lot = max(lot for lot in range(1, largest_lot + 1) if step % lot == 0)
        self.grid = Grid(self.space, step)
        if self.is_uncertain:
            self._sample_noise = sample_noise(
                self._pilot_score, likely, self.sizing_with(machines), self.seed
            )
        self.sizing = self.sizing_with(machines)

    def _resource_choice(self) -> ResourceChoice | None:
        if all(low == high for low, high in self.space.resource_ranges):
            return None
        seconds, reliefs = (
            self._offer.seconds_per_product or seconds_per_product(self.facts),
            self._offer.reliefs,
        )
        return ResourceChoice(
            self.space, self.objective, seconds, cache(self._at_best), self.sizing_with, reliefs
        )

    def sizing_with(self, machines: Counts | None) -> Sizing:
        """Return it for some machines. A product is the same work with any, so a budget keeps its meaning."""
        with_these = Sizing.of(self._describe(machines or self.space.most(MACHINES))).in_lots(self._lot)
        return replace(
            Sizing.of(self.facts),
            rate=with_these.rate,
            length=with_these.length,
            warmup=with_these.warmup,
            sample_noise=self._sample_noise,
            lot=self._lot,
        )

    def settling(self, designs: Sequence[Design]) -> Sizing:
        """Return the sizing that gives these designs' buffers time to settle."""
        described = [self.connection.describe(self.scenario, design) for design in designs]
        needs = [facts.suggested_run for facts in described if not facts.reason]
        return self.sizing_with(designs[0].machines).settling(needs)

    def run_for(self, designs: Sequence[Design], products: float, samples: float = 0) -> Run:
        """Return a run for these designs, on random numbers that no search has met."""
        return self.settling(designs).run_of(products, self.unseen_seed, samples=samples)

    def true_run_for(self, designs: Sequence[Design], products: float, samples: float = 0) -> Run:
        """Return a run like `run_for`'s that moves every product. After lots it gets more work."""
        if self._lot > 1:
            products *= EFFORT_ON_TRUE_LINE
        return self.settling(designs).in_lots(1).run_of(products, self.unseen_seed, samples=samples)

    def scenario_run(self) -> Run:
        """Return the scenario's run, but with the thesis's single replication unless it asks for more."""
        return Run(**self.facts.run.to_dict() | {"replications": self.scenario.run.get("replications", 1)})

    @property
    def share(self) -> float | None:
        """Return the share of the samples that must meet the rate, where that is the aim."""
        return self.confidence if self.is_uncertain and self.objective.name == "meet-rate" else None

    def allows(self, priced: Cost) -> bool:
        """Return whether the design can run, and keeps to the bounds and the budget."""
        return priced.feasible and not bounds_broken(self.space, priced.design)

    def meets_rate(self, priced: Cost) -> bool:
        return (priced.confidence_rate_met or 0) >= self.confidence

    def changes(self, design: Design) -> tuple[int, ...]:
        """Return how far the design is from the present one, as a key to sort by."""
        return changes_between(design, self.present) if self.present else ()

    def price(self, designs: Sequence[Design], run: Run, engine: str | None = None) -> list[Cost]:
        """Price designs as `cost_batch` would, without reading the scenario again for each of many runs."""
        scenario = self.scenario
        # Asking that much less of each design prices it as if its rate were that much higher.
        costs = scenario.costs | {"required_rate": max(0, scenario.costs["required_rate"] - run.shift)}
        body = request_body(scenario, engine or self.engine, lot=run.lot) | {
            "run": run.options(),
            "costs": costs,
        }
        if run.is_exact:
            body["line"] = scenario.typed_line.with_uncertainty(0).section
        with explained(scenario):
            results = self.connection.dispatcher.batch(body, [design.to_dict() for design in designs])
        return list(map(Cost, designs, results))

    def scores(self, designs: Sequence[Design], run: Run) -> list[Score]:
        return [score_of(priced, run.shift, run.share) for priced in self.price(designs, run)]

    def _as_searched(self, design: Design) -> Design:
        """Return the design with numbers for just those things that the search's designs have them for."""
        for decision in SETUP:
            counts = decision.counts(self.space.line, design) if decision in self.space.ranges else ()
            design = decision.with_counts(design, counts, self.space.line)
        return design

    def _described(self, machines: Counts) -> Description:
        return self.connection.describe(self.scenario, small_design(self.space, machines))

    def _equipment(self, designs: Sequence[Design]) -> list[float]:
        """Return each design's annual cost without the penalty. Nothing is simulated."""
        body = request_body(self.scenario, self.engine) | {"costs": self.scenario.costs, "production_rate": 0}
        body["designs"] = [design.to_dict() for design in designs]
        with explained(self.scenario):
            results = self.connection.dispatcher.transport.send("/cost/batch", body)["results"]
        return [priced.cost.equipment for priced in map(Cost, designs, results)]

    def _at_best(self, resources: Counts, rate: float) -> Score:
        smallest = self.space.with_resources(resources).smallest()
        smallest = replace(smallest, pallets=min(smallest.pallets, 1))  # min_pallets may not fit it
        return score_of(self.connection.cost(self.scenario, smallest, production_rate=min(rate, _FASTEST)))

    def _pilot_score(self, design: Design, run: Run) -> Score:
        """Score a design on the fast engine, whichever the search uses, since the two agree."""
        return score_of(self.price([design], run, "compiled")[0])

    def _exact_scores(self, designs: Sequence[Design], run: Run) -> list[Score]:
        """Score designs on the fast engine, as if the stop data were exact."""
        return list(map(score_of, self.price(designs, run._replace(is_exact=self.is_uncertain), "compiled")))


def search_faults(scenario: Scenario, limits: Document, is_uncertain: bool, is_hybrid: bool) -> list[Note]:
    """Return all that is wrong with the scenario's `search` section."""
    faults = list(_faults_of_aim(scenario, is_uncertain))
    try:
        space_of(scenario, limits, is_hybrid)
    except ScenarioError as error:
        faults += error.notes
    return faults


def _faults_of_aim(scenario: Scenario, is_uncertain: bool) -> Iterator[Note]:
    search = scenario.search
    name, place = search.get("objective", "cost"), scenario.place_of("search.objective")
    if name not in OBJECTIVES:
        yield note("unknown-objective", place, name=name, hint=suggestion(name, OBJECTIVES))
    if name == "max-rate" and "max_spaces" not in search:
        yield note("max-rate-needs-spaces")
    most = _MOST_SAMPLES_MET if is_uncertain else _MOST_CONFIDENCE
    if not 0.5 <= (confidence := search.get("confidence", CONFIDENCE)) <= most:
        code = "confidence-beyond-samples" if is_uncertain else "confidence-out-of-range"
        yield note(code, scenario.place_of("search.confidence"), most=most, given=confidence)
    for decision in STEPPED:
        if f"max_{decision.bound}" in search and not decision.price(scenario.costs) and name != "max-rate":
            yield note("choice-needs-price", noun=decision.noun, price=f"{decision.price_key}_cost")


def _missing_costs(scenario: Scenario) -> list[Note]:
    try:
        scenario.require_costs()
    except ScenarioError as error:
        return list(error.notes)
    return []


def _objective_of(scenario: Scenario, is_hybrid: bool) -> Name:
    """Return the aim. With no price for a shortfall, the hybrid looks for the cheapest design without one."""
    name: Name = scenario.search.get("objective", "cost")
    return "meet-rate" if is_hybrid and name == "cost" and not scenario.has_shortfall_price else name


def _with_costs_for(scenario: Scenario, objective: Name) -> Scenario:
    """Return the scenario with 0 for the demand and the penalty, where this aim can do without them."""
    if objective == "max-rate" and "required_rate" not in scenario.costs:
        scenario = scenario.replace(required_rate=0)
    if objective != "cost" and not scenario.has_shortfall_price:
        scenario = scenario.replace(penalty=0)
    return scenario


def score_of(priced: Cost, shift: float = 0.0, share: float | None = None) -> Score:
    cost, rate, total = priced.cost, priced.production_rate, priced.total
    equipment, mean = cost.total - cost.penalty, rate.mean + shift
    if rate.low is None or rate.high is None or total.low is None or total.high is None:
        return Score(cost.total, cost.total, cost.total, equipment, mean, mean, mean, priced.feasible)
    rates = (rate.mean, rate.low, rate.high) if share is None else rate_reached(priced, share)
    mean, low, high = (figure + shift for figure in rates)
    return Score(cost.total, total.low, total.high, equipment, mean, low, high, True, priced.chance_rate_met)


def rate_reached(priced: Cost, share: float) -> tuple[float, float, float]:
    """Return the rate that this share of the samples reach, and the range that other samples might give.

    The samples near that place in their order all count (Harrell and Davis, 1982): a search needs a figure
    that moves smoothly from one design to the next. It only steers, and is never reported as measured.
    """
    rates = np.sort(priced.document.get("adjusted_replications", priced.replications))
    places = (np.arange(count := len(rates)) + 0.5) / count
    logs = ((count + 1) * (1 - share) - 1) * np.log(places) + ((count + 1) * share - 1) * np.log1p(-places)
    weights = np.exp(logs - logs.max())
    rate = float(np.average(rates, weights=weights))
    reach = 2 * float(np.average((rates - rate) ** 2, weights=weights)) ** 0.5
    return rate, rate - reach, rate + reach
