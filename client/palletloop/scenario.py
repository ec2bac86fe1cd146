"""A line, with its present design, run, costs and search bounds."""

import copy
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from .design import Design, Document
from .errors import ScenarioError, suggestion
from .inputs.completion import complete
from .inputs.keys import SECTIONS
from .inputs.source import Source
from .presets import PRESETS, preset

# Each option's section and key. An option is named for its key, but for the few that would be unclear.
_RENAMED = {"penalty_per_unit": "penalty", "pallet": "pallet_cost", "conveyor": "conveyor_cost"}
_RENAMED |= {"floor_space": "floor_space_cost", "operator": "operator_cost"}
OPTIONS = {
    _RENAMED.get(key, key): (section, key)
    for section in ("design", "line", "run", "costs", "search")  # so `operators` is the line's
    for key in SECTIONS[section]
}
# What an option makes void in the scenario underneath it.
_SUPERSEDES = {
    "move_time": [("line", "pallet_length"), ("line", "conveyor_speed")],
    "pallet_length": [("line", "move_time")],
    "conveyor_speed": [("line", "move_time")],
    "operators": [("design", "operators")],
    "interest_rate": [("costs", "capital_recovery_factor")],
    "life_years": [("costs", "capital_recovery_factor")],
}


class Scenario:
    """Get one from `load_scenario`. The sections are in seconds and products a second; do not change them
    in place, use `replace`."""

    def __init__(self, source: Source) -> None:
        self._source = source
        sections, self.notes, origins = complete(source)
        self._located = replace(source, origins=origins)
        self.name = Path(source.name).name
        self.stored_settings = source.settings
        self.line, self.run = sections["line"], sections["run"]
        self.costs, self.search = sections["costs"], sections["search"]
        self._design = sections["design"]

    @property
    def design(self) -> Design | None:
        """The present design, if the scenario gives all of it."""
        return Design(**self._design) if self._design_options.keys() <= self._design.keys() else None

    @property
    def is_open(self) -> bool:
        """Whether parts leave at the end of the line, so that it has no pallets."""
        return self.line.get("layout") == "open"

    @property
    def _design_options(self) -> dict[str, str]:
        return {"buffers": "--buffers 3,3,…"} | ({} if self.is_open else {"pallets": "--pallets"})

    @property
    def machines(self) -> list[int] | None:
        """The present design's, if it gives its own."""
        return self._design.get("machines")

    @property
    def buffers(self) -> list[int] | None:
        return self._design.get("buffers")

    @property
    def station_names(self) -> list[str]:
        return [row.get("name", f"Station {place}") for place, row in enumerate(self.line["stations"], 1)]

    def replace(self, **options: Any) -> "Scenario":
        """A copy with these values, such as `pallets=12, required_rate="440/h"`. None changes nothing."""
        options = {name: value for name, value in options.items() if value is not None}
        return Scenario(_with_options(self._source, options)) if options else self

    def require_design(self) -> Design:
        self._require(self._design, "design", self._design_options)
        return Design(**self._design)

    def require_costs(self) -> Document:
        self._require(
            self.costs, "costs", {"required_rate": "--required-rate", "penalty_per_unit": "--penalty"}
        )
        return self.costs

    def _require(self, values: Document, section: str, options: dict[str, str]) -> None:
        if missing := [key for key in options if key not in values]:
            keys = " and ".join(f"{section}.{key}" for key in missing)
            remedy = " and ".join(options[key] for key in missing)
            if "pallets" in missing and "layout" not in self.line:
                remedy += ", or --layout open if the line has no pallets"
            raise ScenarioError(f"{self._source.name}: has no {keys}: give {remedy}")

    def locate(self, field: str) -> str:
        """Where a field, as the service names it, was written: the file and its row or line, or
        the option."""
        return self._located.locate(field)

    def to_dict(self) -> Document:
        """A scenario that stands alone: units resolved, and a station table's rows included."""
        sections = {"line": self.line, "design": self._design, "run": self.run}
        sections |= {"costs": self.costs, "search": self.search}
        return copy.deepcopy({name: section for name, section in sections.items() if section})

    def __repr__(self) -> str:
        return f"<Scenario {self.name}: {len(self.line['stations'])} stations>"


ScenarioLike = Scenario | str | os.PathLike[str] | Mapping[str, Any]


def load_scenario(
    source: ScenarioLike,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    ignore_columns: str | Iterable[str] | None = None,
    **options: Any,
) -> Scenario:
    """From a preset's name, a scenario file, a station table or a mapping. `options` are as for `replace`.

    `ignore_columns` names a table's columns to pass over, even if they would change the answer.
    """
    if isinstance(source, Scenario):
        return source.replace(**options)
    if isinstance(source, Mapping):
        written = Source("scenario", copy.deepcopy(dict(source)))
    elif isinstance(source, str) and source in PRESETS:
        written = Source(source, preset(source))
    elif os.path.exists(source):  # noqa: PTH110  # Path.exists raises for a name that is too long
        from .inputs.files import TableChoices, headings_in, read_source

        written = read_source(Path(source), TableChoices(sheet, encoding, headings_in(ignore_columns)))
    else:
        raise ScenarioError(f"{source}: no such file. The presets are {', '.join(PRESETS)}")
    return Scenario(
        _with_options(written, {name: value for name, value in options.items() if value is not None})
    )


def _with_options(source: Source, options: dict[str, Any]) -> Source:
    document, origins = copy.deepcopy(source.document), dict(source.origins)
    for name in options:
        if name not in OPTIONS:
            raise ScenarioError(f'"{name}" is not an option: {suggestion(name, OPTIONS)}')
        for section, key in _SUPERSEDES.get(name, []):
            if isinstance(document.get(section), dict):
                document[section].pop(key, None)
    notes = source.notes
    if str(options.get("layout")).lower() == "open" and isinstance(design := document.get("design"), dict):
        design.pop("pallets", None)
        buffers = design.get("buffers")
        if "buffers" not in options and isinstance(buffers, list) and buffers[:1] not in ([], [0], ["0"]):
            design["buffers"] = [0, *buffers[1:]]
            notes += ("An open line has no buffer in front of its first station, so that one was left out.",)
    for name, value in options.items():
        section, key = OPTIONS[name]
        if not isinstance(values := document.get(section) or {}, Mapping):
            continue  # `interpret` says what is wrong with it
        document[section] = {**values, key: value}
        path = f"{section}.{key}"
        origins = {
            known: place for known, place in origins.items() if not known.startswith((f"{path}[", f"{path}."))
        }
        origins[path] = "--" + name.replace("_", "-")
    return replace(source, document=document, origins=origins, notes=notes)
