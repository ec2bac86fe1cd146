"""Adds to the reading of a scenario the faults that it takes the model to see. Nothing is simulated."""

from collections.abc import Iterator
from dataclasses import replace

from ..domain.check import Check
from ..domain.errors import RequestRefused, ServiceUnavailable
from ..domain.formats import with_rates_as_given
from ..domain.notes import Note
from ..domain.scenario import Scenario
from ..domain.wording import note
from ..remote.connection import Connection
from .statistics import with_whole_costs

_OF_THE_RUN = ("run-too-short", "warmup-too-short")


@with_rates_as_given
def completed(connection: Connection, reading: Check) -> Check:
    """Return the check with what the service says of the scenario, and what is wrong with its bounds."""
    scenario, notes = reading.sound_part, list(reading.notes)
    if scenario is None:
        return reading
    notes += _model_notes(connection, scenario)
    if reading.scenario and not scenario.design:
        notes.append(note("no-present-design"))
    if reading.scenario and scenario.required_rate is None:
        notes.append(note("no-demand"))
    return replace(reading, notes=tuple(dict.fromkeys(notes)))


def _model_notes(connection: Connection, scenario: Scenario) -> Iterator[Note]:
    from .optimize.bounds import space_of  # these load NumPy
    from .optimize.offer import budget_faults
    from .optimize.problem import search_faults

    try:
        limits = connection.info()["limits"]
    except ServiceUnavailable as error:
        yield note("checked-without-service", cause=str(error))
        return
    facts = None
    try:
        facts = connection.describe(scenario, scenario.design)
    except RequestRefused as refusal:
        if refusal.status != 422:
            raise
        yield from refusal.notes
    else:
        if facts.reason:
            yield note("design-cannot-run", scenario.place_of("design.pallets"), reason=facts.reason)
        # A run that is not given is chosen later, to suit.
        yield from (
            said for said in facts.all_notes if "length" in scenario.run or said.code not in _OF_THE_RUN
        )
    faults = search_faults(scenario, limits, bool(facts and facts.is_uncertain), is_hybrid=True)
    yield from faults
    if facts and scenario.budget is not None and not faults:
        if not scenario.has_costs:  # the service gives prices only with whole costs
            facts = connection.describe(with_whole_costs(scenario), scenario.design)
        yield from budget_faults(scenario, space_of(scenario, limits, is_hybrid=True), facts)
