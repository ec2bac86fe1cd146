"""Makes a Scenario from whatever the user gave, and applies options to it."""

import copy
import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack, cast

from ..domain.check import Check
from ..domain.design import Design
from ..domain.documents import Document
from ..domain.errors import InvalidScenario, ScenarioError, StorageError
from ..domain.line import Line
from ..domain.notes import Note, Place, of_severity
from ..domain.options import DataFrameLike, ScenarioOptions
from ..domain.reading import Reading, Upload
from ..domain.scenario import SHORTFALL_PRICES, Scenario, unmet_needs
from ..domain.wording import note
from .arguments import closest, is_frame, plain, unknown_options
from .bare_numbers import absurd_numbers, key_of
from .completion import complete
from .files import names_table, read_source, read_table, with_table
from .findings import Findings, placed
from .keys import SECTIONS, buffer_for_each, for_each, interpret
from .measured import with_measured_design
from .overrules import Overrules
from .plant.conveyor import convert_conveyor
from .plant.counted_stops import convert_counts, without_counts
from .plant.plan import apply_plan
from .presets import PRESETS, preset
from .source import Source, enclosing
from .teams import check_teams, with_given_teams, with_table_teams
from .validity import check_line, check_shifts, check_sums, check_values

# Each option's section and key. An option is named for its key, but for the few that would be unclear.
_RENAMED = {"penalty_per_unit": "penalty", "pallet": "pallet_cost", "conveyor": "conveyor_cost"}
_RENAMED |= {"floor_space": "floor_space_cost", "operator": "operator_cost"}
OPTIONS = {
    _RENAMED.get(key, key): (section, key)
    for section in ("design", "line", "run", "costs", "search")  # so `operators` and `teams` are the line's
    for key in SECTIONS[section]
    if key not in ("owned", "measured_with")  # `existing` is the option for the first
}
OPTIONS["upgrades"] = ("design", "upgrades")  # the line's are those on offer
# What an option makes void in the scenario underneath it.
_SUPERSEDES = {
    "move_time": [("line", "pallet_length"), ("line", "conveyor_speed")],
    "pallet_length": [("line", "move_time")],
    "conveyor_speed": [("line", "move_time")],
    "existing": [("costs", "owned")],
    "measured_rate": [("design", "measured_with"), ("design", "measured_tolerance")],
    "operators": [("design", "operators")],
    "interest_rate": [("costs", "capital_recovery_factor")],
    "life_years": [("costs", "capital_recovery_factor")],
}


class SourceReading:
    """The `Reading` of a source. Its notes hold every error that could be found.

    Options may change a design or a run in several steps, so only one that `is_whole` must add up.
    """

    def __init__(self, source: Source, *, is_whole: bool = False, needs: Collection[str] = ()) -> None:
        self._source, self.settings, self.of_file = source, source.settings, source.reading
        self.title, self.name = source.name, Path(source.name).name
        uncounted, counts = without_counts(source)
        findings = Findings(with_table_teams(uncounted))
        self.sections = sections = interpret(findings)
        line = Line(sections["line"])
        check_values(findings, sections)
        if is_whole:
            check_shifts(findings, sections["costs"])
        convert_conveyor(findings, sections)
        if counts:
            convert_counts(findings, sections, counts)
        apply_plan(findings, sections, has_counted_stops=bool(counts))
        complete(findings, sections)
        check_values(findings, sections)  # now with those that were derived
        check_line(findings, line)
        check_teams(findings, sections)
        if is_whole:
            check_sums(findings, sections)
        _check_needs(findings, sections, needs)
        findings.drop_faulty(sections)
        self.notes = tuple(dict.fromkeys([*absurd_numbers(source, sections), *findings.notes(line)]))
        self._located, self._refusals = findings.source, findings.refusals
        if not line.stations:
            del sections["line"]["stations"]

    def raise_errors(self) -> None:
        errors = of_severity(self.notes, "error")
        if self._refusals:
            raise InvalidScenario(errors, errors=self._refusals)
        if errors:
            raise ScenarioError(*errors)

    def without_errors(self) -> "SourceReading":
        """Return the reading as if the values that have errors had not been given."""
        sound = copy.copy(self)
        sound.notes, sound._refusals = tuple(said for said in self.notes if said.severity != "error"), []
        return sound

    def place_of(self, key: str) -> Place:
        return self._located.place_of(key)

    def with_options(self, options: Document, needs: Collection[str] = ()) -> "SourceReading":
        return SourceReading(_with_options(self._source, options), needs=needs)

    def of_sections(self, sections: Document) -> "SourceReading":
        sections = plain(sections)
        # The numbers of a section that stays look bare only because their units were taken off.
        kept = tuple(name for name, section in self.sections.items() if sections.get(name) == section)
        return SourceReading(Source(self.name, sections, resolved=kept))


def _check_needs(findings: Findings, sections: dict[str, Document], needs: Collection[str]) -> None:
    """Report what the caller needs and the scenario lacks, unless it may lie in what could not be read."""
    may_hide_it = {
        "design.buffers": ["line.stations"],  # their table may have a column of buffers
        "design.pallets": ["line.layout"],
        "costs.penalty_per_unit": [f"costs.{key}" for key in SHORTFALL_PRICES],
    }
    for key, error in unmet_needs(findings.source.name, sections, needs).items():
        if not any(map(findings.is_faulty, [key, *may_hide_it.get(key, ())])):
            findings.add(error)


ScenarioLike = Scenario | str | os.PathLike[str] | Mapping[str, Any] | DataFrameLike | Upload
DesignLike = Design | Mapping[str, Any]


def load_scenario(
    source: ScenarioLike,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    ignore_columns: str | Iterable[str] | None = None,
    columns: Mapping[str, str] | Iterable[str] | None = None,
    time_unit: str | None = None,
    reading: Reading | str | os.PathLike[str] | None = None,
    **options: Unpack[ScenarioOptions],
) -> Scenario:
    """Read a preset, a scenario file, a station table, a DataFrame or a mapping.

    `options` are as for `replace`. `ignore_columns` names a table's columns to pass over, even if they would
    change the answer. `columns` says what headings and labels mean, `time_unit` is that of bare times, and
    `reading` is a check's, or the file that it was saved in. A ScenarioError lists everything that is wrong.
    """
    given: Document = {"sheet": sheet, "encoding": encoding, "ignore_columns": ignore_columns, **options}
    given |= {"columns": columns, "time_unit": time_unit, "reading": reading}
    if isinstance(source, Scenario):
        return source.replace(**given)
    return Scenario(_read(source, given))


def check_scenario(source: ScenarioLike, options: Document, needs: Collection[str] = ()) -> Check:
    """Return how the source reads with these options, and all that is wrong with it.

    `needs` names what the caller cannot do without: a `design`, a `demand`, or whole `costs`.
    """
    try:
        reading = _read(source, options, needs)
    except StorageError as error:
        return Check(None, {}, error.notes)
    sections = copy.deepcopy({name: section for name, section in reading.sections.items() if section})
    errors = of_severity(reading.notes, "error")
    check = Check(None, sections, reading.notes, reading=reading.of_file)
    if not errors:
        scenario = Scenario(reading)
        return replace(check, scenario=scenario, sound_part=scenario)
    keys = [error.place.key if error.place else None for error in errors]
    if all(key and not key.startswith("line") for key in keys):
        return replace(check, sound_part=Scenario(reading.without_errors()))
    return check


def _read(source: ScenarioLike, options: Document, needs: Collection[str] = ()) -> SourceReading:
    options = {name: value for name, value in options.items() if value is not None}
    if isinstance(source, Scenario):
        return cast(SourceReading, source.reading.with_options(options, needs))
    try:
        # The options are for the table that is read last.
        written = _source_of(source, Overrules.of({} if names_table(options.get("stations")) else options))
    except ScenarioError as error:
        written = Source("scenario", {}, notes=error.notes, is_readable=False)
        options.pop("stations", None)
    # Other stations may come with another design.
    return SourceReading(_with_options(written, options), is_whole="stations" not in options, needs=needs)


def _source_of(given: Any, overrules: Overrules) -> Source:
    if isinstance(given, Mapping):
        return with_table(Source("scenario", plain(given)), Path(), overrules)
    if isinstance(given, Upload):
        return read_source(given, overrules)
    if is_frame(given):
        return read_table(given, overrules)
    if not isinstance(given, str | os.PathLike):
        raise ScenarioError(note("no-kind-of-scenario", given=f"{given!r:.80}"))
    if given in PRESETS:
        return Source(str(given), preset(str(given)))
    if not os.path.exists(given):  # noqa: PTH110  # Path.exists raises for a name that is too long
        raise ScenarioError(note("no-such-scenario", Place(str(given)), presets=PRESETS))
    return read_source(Path(given), overrules)


def design_for(scenario: Scenario, given: DesignLike | None) -> Design:
    """Return the design, by default the present one, completed as the command line's `3:12` is."""
    design, line = Design.of(given or scenario.require_design()), scenario.line
    buffers, machines = list(design.buffers), list(design.machines or ())
    if len(buffers) == len(machines or buffers) == len(scenario.typed_line.stations):
        return design
    if len(buffers) == 1:
        buffers, machines = buffer_for_each(line, buffers[0]), machines or scenario.machines or []
    if len(machines) == 1:
        machines = for_each(line, machines[0])
    return replace(design, buffers=tuple(buffer_for_each(line, buffers)), machines=tuple(machines) or None)


def _with_options(source: Source, options: Document) -> Source:
    """Return the source with the options' values in the place of those that it gave."""
    given = source
    source = with_measured_design(given, options, lambda: SourceReading(given).sections)
    document, origins = copy.deepcopy(source.document), dict(source.origins)
    values = {name: plain(value) for name, value in options.items() if name in OPTIONS}
    teams = values.pop("teams", None)  # they add to the source's, and do not replace them
    void = [pair for name in values for pair in _SUPERSEDES.get(name, [])]
    for section, key in void:
        if isinstance(document.get(section), dict):
            document[section].pop(key, None)
    # What was said of a value lapses with it.
    replaced = {".".join(pair) for pair in (*void, *(OPTIONS[name] for name in values))}
    notes = [kept for kept in source.notes if replaced.isdisjoint(enclosing(key_of(kept) or ""))]
    notes += map(_with_meant_key, unknown_options(options))
    if str(values.get("layout")).lower() == "open" and isinstance(document.get("design"), dict):
        notes += _open_design(document, keeps_buffers="buffers" not in values)
    for name, value in values.items():
        section, key = OPTIONS[name]
        if not isinstance(document.get(section) or {}, Mapping):
            continue  # `interpret` says what is wrong with it
        document[section] = {**(document.get(section) or {}), key: value}
        path = f"{section}.{key}"
        origins = {
            known: place for known, place in origins.items() if not known.startswith((f"{path}[", f"{path}."))
        }
        origins[path] = Place(setting=name)
    source = replace(source, document=document, origins=origins, notes=tuple(notes))
    if teams is not None:
        source = with_given_teams(source, teams)
    if "stations" not in values:
        return source
    try:
        return with_table(replace(source, teams=(), rate_periods={}), Path(), Overrules.of(options))
    except ScenarioError as error:
        return Source(source.name, {}, notes=(*source.notes, *error.notes), is_readable=False)


def _with_meant_key(error: Note) -> Note:
    """Return an unknown option's error with the key that was meant, which is then not called missing."""
    meant = error.place and closest(error.place.setting or "", OPTIONS)
    if not meant:
        return error
    return replace(error, values=error.values | {"meant_key": ".".join(OPTIONS[meant])})


def _open_design(document: Document, keeps_buffers: bool) -> list[Note]:
    """Take the pallets and the first buffer out of a loop's design, and return a note if spaces were lost."""
    design = document["design"]
    design.pop("pallets", None)
    buffers = design.get("buffers")
    if not keeps_buffers or not isinstance(buffers, list):
        return []
    line = Line(interpret(Findings(Source("", document)))["line"])
    first = next((station.place for station in line.main_line), 0)
    if buffers[first : first + 1] in ([], [0], ["0"]):
        return []
    buffers[first] = 0
    return [placed(note("opened-line-loses-buffer"), Place(setting="layout", key="design.buffers"))]
