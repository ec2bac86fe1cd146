"""Holds the model against the plant's measured rate, before any study that is given one."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..domain.decisions import DECISIONS
from ..domain.design import Design
from ..domain.documents import Document
from ..domain.errors import ScenarioError
from ..domain.fit import RateCheck
from ..domain.formats import with_rates_as_given
from ..domain.line import Line
from ..domain.notes import Note
from ..domain.plant import AgainstPlant, Calibration, against_plant_in
from ..domain.record import Answer
from ..domain.scenario import MEASUREMENT_KEYS, Scenario
from ..domain.wording import note, phrase
from ..inputs.scenario import SourceReading
from ..inputs.source import Source
from ..remote.connection import Connection
from .calibration import STOPS, Model, rough_stops_factor, stops_factor


@with_rates_as_given
def held_against_plant(connection: Connection, scenario: Scenario) -> Scenario:
    """Return the scenario as a study takes it: calibrated if it asks for that, and with a note on the plant.

    It no longer has a measured rate, so the calls that a study makes do not hold it against the plant again.
    """
    measured, design = scenario.measured_rate, measured_design(scenario)
    if errors := calibration_errors(scenario):
        raise ScenarioError(*errors)
    if not measured:
        return scenario
    if not design or connection.describe(scenario, design).reason:
        if scenario.calibrate:
            raise ScenarioError(note("calibration-needs-design"))
        return _restated(scenario, scenario.typed_line, [note("plant-not-compared", measured=measured)])
    model, line = Model(connection, scenario, design), scenario.typed_line
    tolerance = _design_section(scenario).get("measured_tolerance") or model.tolerance()
    against = AgainstPlant(measured, model.rate, tolerance, design, _is_present(scenario, design))
    if scenario.calibrate:
        factor, rate = stops_factor(model, measured)
        against = replace(against, model=rate, calibration=Calibration(factor, rate_before=model.rate))
        line = STOPS.applied(line, factor)
    return _restated(scenario, line, [_said_of(against)])


def roughly_held(connection: Connection, scenario: Scenario) -> Scenario:
    """Return the scenario for a first figure: calibrated on its run if it asks for that, and not compared.

    Where that finds no factor, it is left to the full calibration to find one or to say why there is none.
    """
    measured, design, line = scenario.measured_rate, measured_design(scenario), scenario.typed_line
    if not scenario.calibrate:
        return _restated(scenario, line, []) if measured else scenario
    if measured and design and not connection.describe(scenario, design).reason:
        factor = rough_stops_factor(connection, scenario, design, measured)
        if factor:
            return _restated(scenario, STOPS.applied(line, factor), [])
    return held_against_plant(connection, scenario)


def calibration_errors(scenario: Scenario) -> list[Note]:
    """Return an error for each thing that the scenario lacks, if it asks to be calibrated."""
    if not scenario.calibrate:
        return []
    needs = {
        "calibration-needs-rate": scenario.measured_rate,
        "calibration-needs-design": measured_design(scenario),
        "calibration-needs-stops": any(station.can_stop for station in scenario.typed_line.stations),
    }
    return [note(code) for code, given in needs.items() if not given]


def as_answered(scenario: Scenario, answer: Answer) -> Scenario:
    """Return the scenario as the study that gave this answer took it. Nothing is simulated."""
    if not scenario.measured_rate:
        return scenario
    against, line = against_plant_in(answer.all_notes), scenario.typed_line
    if against and against.calibration:
        line = STOPS.applied(line, against.calibration.factor)
    return _restated(scenario, line, [])


def with_logged_rate(
    connection: Connection, fitted: Scenario, plant: float | None
) -> tuple[Scenario, RateCheck, list[Note]]:
    """Return a fitted scenario with the rate of its log, the model beside that, and any alarm.

    The scenario keeps the tolerance too, so that later results judge the gap just as the fit did.
    """
    design = fitted.require_design()
    model = Model(connection, fitted, design)
    if not plant:
        check = RateCheck(model.rate, *model.range, plant=None, differs=None)
        return fitted, check, _on_earlier_rate(connection, fitted)
    against = AgainstPlant(plant, model.rate, model.tolerance_in_log(), design)
    check = RateCheck(model.rate, *model.range, plant, differs=not against.is_explained)
    section = _without_plant(fitted) | {"measured_rate": plant, "measured_tolerance": against.tolerance}
    fitted = Scenario(
        SourceReading(Source(fitted.name, fitted.to_dict() | {"design": section}, resolved=("",)))
    )
    if against.is_explained:
        return fitted, check, []
    if against.gap > 0:
        return fitted, check, [note("model-faster-than-plant", gap=against.gap)]
    return fitted, check, [note("model-slower-than-plant", gap=-against.gap)]


def _on_earlier_rate(connection: Connection, fitted: Scenario) -> list[Note]:
    """Return the notes on a measured rate that the line came with, where the log gives none."""
    if not fitted.measured_rate:
        return []
    held = held_against_plant(connection, fitted.replace(calibrate=False))
    return [said for said in held.all_notes if against_plant_in([said])]


def measured_design(scenario: Scenario) -> Design | None:
    """Return the design with which the plant made its measured rate."""
    if written := _design_section(scenario).get("measured_with"):
        return Design.of(written)
    return scenario.design


def plant_alarm(notes: Iterable[Note]) -> Note | None:
    """Return the note that says that the model misses the plant, if it is among these."""
    return next((said for said in notes if said.blocks_advice and against_plant_in([said])), None)


def _is_present(scenario: Scenario, design: Design) -> bool:
    """Return whether this is the scenario's design, though one may spell out what the other leaves out."""
    line, present = scenario.typed_line, scenario.design
    if not present:
        return False
    return all(decision.counts(line, design) == decision.counts(line, present) for decision in DECISIONS)


def _said_of(against: AgainstPlant) -> Note:
    values = {"against_plant": against.to_dict(), "measured": against.measured, "model": against.model}
    values["design"] = phrase("present-design") if against.is_present else phrase("design-that-was-measured")
    if calibration := against.calibration:
        return note("model-calibrated", factor=calibration.factor, before=calibration.rate_before, **values)
    if against.is_explained:
        return note("model-matches-plant", **values)
    values |= {"gap": abs(against.gap), "tolerance": against.tolerance}
    if against.gap > 0:
        return note("plant-makes-less", **values)
    return note("plant-makes-more", **values)


def _design_section(scenario: Scenario) -> Document:
    return scenario.reading.sections["design"]


def _without_plant(scenario: Scenario) -> Document:
    return {key: value for key, value in _design_section(scenario).items() if key not in MEASUREMENT_KEYS}


def _restated(scenario: Scenario, line: Line, notes: Iterable[Note]) -> Scenario:
    """Return the scenario with this line and these notes too. Its values keep their places."""
    sections = scenario.to_dict() | {"line": line.section, "design": _without_plant(scenario)}
    source = Source(
        scenario.reading.title,
        sections,
        origins={key: scenario.place_of(key) for key in _keys_in(sections)},
        notes=(*notes, *scenario.all_notes),
        settings=scenario.stored_settings,
        resolved=("",),
    )
    return Scenario(SourceReading(source))


def _keys_in(sections: Document) -> Iterator[str]:
    for name, section in sections.items():
        yield from (f"{name}.{key}" for key in section)
    for place, station in enumerate(sections["line"]["stations"]):
        yield f"line.stations[{place}]"
        yield from (f"line.stations[{place}].{key}" for key in station)
