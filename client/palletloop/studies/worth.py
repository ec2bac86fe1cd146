"""What a tenth less cycle time, or half the stops, is worth at the stations that matter."""

from contextlib import suppress
from itertools import chain

from ..domain.answers import Simulation
from ..domain.line import NoSuchTime
from ..domain.optimization import Optimization
from ..domain.scenario import Scenario
from ..domain.worth import Worth
from ..remote.connection import Connection
from .advice import Trial, Variant, busiest, with_shorter_cycle

_ENGINE = "compiled"
_MOST_STATIONS = 4
_A_TENTH_LESS = 0.9


def worth_of(connection: Connection, scenario: Scenario, best: Optimization) -> tuple[Worth, ...]:
    """Return what each change would be worth to a line that exists, and then on top of a search's answer.

    An answer that meets the demand leaves them worthless, though one might have made its purchases needless.
    The run is that of the report's advice, so that a change which both try has one figure.
    """
    seeded = scenario.with_sections(run={"seed": best.simulation.run.seed})
    present = best.present

    def on_the_answer() -> list[Worth]:
        trial = Trial.of(connection, seeded, best.design, _ENGINE)
        return _measured(trial, best.simulation, on_present=best.keeps_present)

    def on_the_present() -> list[Worth]:
        if not (scenario.is_existing and present and present.feasible) or best.keeps_present:
            return []
        today = connection.simulate(scenario, present.design, engine=_ENGINE, **best.simulation.run.to_dict())
        return _measured(Trial.of(connection, seeded, present.design, _ENGINE), today, on_present=True)

    return tuple(chain(*connection.dispatcher.together(on_the_present, on_the_answer)))


def _measured(trial: Trial, at_work: Simulation, *, on_present: bool) -> list[Worth]:
    """Return the worth of each change to the trial's design, the most valuable first."""
    line = trial.line
    places = {station.place for station in busiest(line, at_work, _MOST_STATIONS)}
    variants = []
    for place in sorted(places | {at_work.bottleneck.index}):
        station, better = line.stations[place], {}
        with suppress(NoSuchTime):
            better["cycle"] = with_shorter_cycle(station, _A_TENTH_LESS)
        if station.can_stop:
            better["stops"] = station.stopping_more(0.5)
        for change, changed in better.items():
            section = line.with_stations([changed]).section
            variants.append(Variant(change, station.name, change, trial.design, section))
    found = [
        Worth(
            str(step.station),
            "cycle" if step.change == "cycle" else "stops",
            step.rate_gain,
            step.worth,
            most_to_pay=step.break_even_price,
            if_demand_rose=step.worth_if_needed,
            on_present=on_present,
        )
        for step in trial.measure(variants)
        if step.worth
    ]
    return sorted(found, key=lambda worth: (-round(worth.yearly_worth.mean), -worth.gain.mean))
