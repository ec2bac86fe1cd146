"""Makes a Scenario from whatever the user gave, and applies options to it."""

import copy
import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from ..domain.check import Check
from ..domain.design import Design
from ..domain.documents import Document
from ..domain.errors import ScenarioError
from ..domain.notes import Place, from_old_text, of_severity
from ..domain.options import DataFrameLike, ScenarioOptions
from ..domain.scenario import Scenario
from .arguments import is_frame, plain, refuse_unknown
from .completion import complete
from .files import TableChoices, names_table, read_source, read_table, with_table
from .keys import SECTIONS, buffer_for_each, for_each
from .presets import PRESETS, preset
from .source import Source
from .validity import check

# Each option's section and key. An option is named for its key, but for the few that would be unclear.
_RENAMED = {"penalty_per_unit": "penalty", "pallet": "pallet_cost", "conveyor": "conveyor_cost"}
_RENAMED |= {"floor_space": "floor_space_cost", "operator": "operator_cost"}
OPTIONS = {
    _RENAMED.get(key, key): (section, key)
    for section in ("design", "line", "run", "costs", "search")  # so `operators` is the line's
    for key in SECTIONS[section]
    if key != "owned"  # `existing` is the option for it
}
# What an option makes void in the scenario underneath it.
_SUPERSEDES = {
    "move_time": [("line", "pallet_length"), ("line", "conveyor_speed")],
    "pallet_length": [("line", "move_time")],
    "conveyor_speed": [("line", "move_time")],
    "existing": [("costs", "owned")],
    "operators": [("design", "operators")],
    "interest_rate": [("costs", "capital_recovery_factor")],
    "life_years": [("costs", "capital_recovery_factor")],
}


class SourceReading:
    """The `Reading` of a source."""

    def __init__(self, source: Source) -> None:
        if errors := of_severity(source.notes, "error"):
            raise ScenarioError(*errors)
        self._source, self.settings = source, source.settings
        self.title, self.name = source.name, Path(source.name).name
        self.sections, self.notes, origins = complete(source)
        self._located = replace(source, origins=origins)

    def place_of(self, key: str) -> Place:
        return self._located.place_of(key)

    def with_options(self, options: Document) -> "SourceReading":
        changed = SourceReading(_with_options(self._source, options))
        check(changed, is_whole=False)
        return changed

    def of_sections(self, sections: Document) -> "SourceReading":
        return SourceReading(Source(self.name, plain(sections)))


ScenarioLike = Scenario | str | os.PathLike[str] | Mapping[str, Any] | DataFrameLike
DesignLike = Design | Mapping[str, Any]


def load_scenario(
    source: ScenarioLike,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    ignore_columns: str | Iterable[str] | None = None,
    **options: Unpack[ScenarioOptions],
) -> Scenario:
    """From a preset's name, a scenario file, a station table, a DataFrame or a mapping.

    `options` are as for `replace`. `ignore_columns` names a table's columns to pass over, even if they would
    change the answer.
    """
    choices: Document = {"sheet": sheet, "encoding": encoding, "ignore_columns": ignore_columns}
    given: Document = {name: value for name, value in (choices | options).items() if value is not None}
    if isinstance(source, Scenario):
        return source.replace(**given)
    # The choices are for the table that is read last.
    written = _source_of(source, TableChoices.of({} if names_table(given.get("stations")) else given))
    reading = SourceReading(_with_options(written, given))
    check(reading, is_whole="stations" not in given)  # other stations may come with a design of their own
    return Scenario(reading)


def check_scenario(source: ScenarioLike, options: Document, needs: Collection[str] = ()) -> Check:
    """Return how the source reads with these options, and all that is wrong with it.

    `needs` names the sections, `design` or `costs`, that the caller cannot do without.
    """
    try:
        scenario = load_scenario(source, **options)
        for section in needs:
            getattr(scenario, f"require_{section}")()
    except ScenarioError as error:
        return Check(None, {}, error.notes)
    return Check(scenario, scenario.to_dict(), scenario.all_notes)


def _source_of(given: Any, choices: TableChoices) -> Source:
    if isinstance(given, Mapping):
        return with_table(Source("scenario", plain(given)), Path(), choices)
    if is_frame(given):
        return read_table(given, choices)
    if not isinstance(given, str | os.PathLike):
        raise ScenarioError(
            f"a scenario is a preset's name, a path, a mapping or a pandas DataFrame, not {given!r:.80}"
        )
    if given in PRESETS:
        return Source(str(given), preset(str(given)))
    if not os.path.exists(given):  # noqa: PTH110  # Path.exists raises for a name that is too long
        raise ScenarioError(f"{given}: no such file. The presets are {', '.join(PRESETS)}")
    return read_source(Path(given), choices)


def design_for(scenario: Scenario, given: DesignLike | None) -> Design:
    """By default the scenario's own. A design is completed as the command line's `3:12` is."""
    design, line = Design.of(given or scenario.require_design()), scenario.line
    buffers, machines = list(design.buffers), design.machines and list(design.machines)
    if len(buffers) == len(machines or buffers) == len(line["stations"]):
        return design
    if len(buffers) == 1:
        buffers, machines = buffer_for_each(line, buffers[0]), machines or scenario.machines
    return replace(
        design,
        buffers=tuple(buffer_for_each(line, buffers)),
        machines=tuple(for_each(line, machines[0] if len(machines) == 1 else machines)) if machines else None,
    )


def _with_options(source: Source, options: dict[str, Any]) -> Source:
    document, origins = copy.deepcopy(source.document), dict(source.origins)
    refuse_unknown(options)
    choices = TableChoices.of(options)
    options = {name: plain(value) for name, value in options.items() if name in OPTIONS}
    for name in options:
        for section, key in _SUPERSEDES.get(name, []):
            if isinstance(document.get(section), dict):
                document[section].pop(key, None)
    notes = source.notes
    if str(options.get("layout")).lower() == "open" and isinstance(design := document.get("design"), dict):
        design.pop("pallets", None)
        buffers = design.get("buffers")
        if "buffers" not in options and isinstance(buffers, list) and buffers[:1] not in ([], [0], ["0"]):
            design["buffers"] = [0, *buffers[1:]]
            notes += (
                from_old_text(
                    "An open line has no buffer in front of its first station, so that one was left out."
                ),
            )
    for name, value in options.items():
        section, key = OPTIONS[name]
        if not isinstance(values := document.get(section) or {}, Mapping):
            continue  # `interpret` says what is wrong with it
        document[section] = {**values, key: value}
        path = f"{section}.{key}"
        origins = {
            known: place for known, place in origins.items() if not known.startswith((f"{path}[", f"{path}."))
        }
        origins[path] = Place(setting=name)
    source = replace(source, document=document, origins=origins, notes=notes)
    return with_table(source, Path(), choices) if "stations" in options else source
