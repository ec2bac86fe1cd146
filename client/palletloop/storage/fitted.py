"""The files of a fit: a scenario that people can read and edit, and a page beside it."""

import json
import os
import re
import textwrap
from collections.abc import Iterable
from pathlib import Path

import yaml

from ..domain.documents import Document
from ..domain.errors import StorageError
from ..domain.fit import Fit
from ..domain.formats import in_rate_unit, rates_in
from ..domain.notes import Place
from ..domain.wording import note
from .files import Claim

_WIDTH = 110


class FitFiles(Claim):
    def __init__(self, out: str | os.PathLike[str]) -> None:
        path = Path(out)
        if path.suffix.lower() not in (".yaml", ".yml", ".json"):
            raise StorageError(note("fitted-file-kind", Place(setting="out"), path=str(out)))
        super().__init__(path.parent, label=path.stem)
        self.names = (path.name, path.with_suffix(".html").name)

    def store(self, fitted: Fit, remarks: Iterable[str], page: str) -> None:
        """Write both files. The `remarks` head a YAML file as comments; JSON has no place for them."""
        scenario_name, page_name = self.names
        sections = fitted.scenario.to_dict()
        if scenario_name.lower().endswith(".json"):
            text = json.dumps(sections, indent=2) + "\n"
        else:
            text = yaml_text(_with_units(sections), remarks)
        try:
            self.write({scenario_name: text, page_name: page})
        except StorageError as error:
            raise StorageError(*error.notes, answer=fitted) from None


def _comment(remark: str) -> str:
    printable = "".join(char if char.isprintable() else " " for char in remark)
    return textwrap.fill(printable, _WIDTH, initial_indent="# ", subsequent_indent="#   ") + "\n"


class _Dumper(yaml.SafeDumper):
    """Writes a key a line, but a distribution or a list of numbers on one."""

    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, indentless=False)

    def ignore_aliases(self, data: object) -> bool:
        return True


def _mapping(dumper: _Dumper, keys: Document) -> yaml.Node:
    is_one_value = "distribution" in keys or keys.keys() == {"stops", "duration"}
    return dumper.represent_mapping("tag:yaml.org,2002:map", keys, flow_style=is_one_value)


def _list(dumper: _Dumper, items: list[object]) -> yaml.Node:
    has_mappings = any(isinstance(item, dict) for item in items)
    return dumper.represent_sequence("tag:yaml.org,2002:seq", items, flow_style=not has_mappings)


_Dumper.add_representer(dict, _mapping)
_Dumper.add_representer(list, _list)


def yaml_text(sections: Document, remarks: Iterable[str]) -> str:
    """Return a scenario's file, with the remarks as comments at its head."""
    text = yaml.dump(sections, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=_WIDTH)
    return "".join(map(_comment, remarks)) + text


def _with_units(sections: Document) -> Document:
    costs = sections.get("costs", {})
    if costs.get("required_rate"):
        hourly = f"{costs['required_rate'] * 3600:.12g}"
        if re.fullmatch(r"\d+(\.\d)?", hourly):  # a round figure was given by the hour
            costs["required_rate"] = f"{hourly}/h"
    design = sections.get("design", {})
    if "measured_rate" in design:
        unit = sections["line"].get("rate_unit", "h")
        with rates_in(unit):
            design["measured_rate"] = f"{in_rate_unit(design['measured_rate']):.8g}/{unit}"
    if "measured_tolerance" in design:
        design["measured_tolerance"] = f"{100 * design['measured_tolerance']:g}%"
    return sections
