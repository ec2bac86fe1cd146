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
from ..domain.notes import Place
from ..domain.scenario import Scenario
from ..domain.wording import note
from .files import write_whole

_WIDTH = 110


class FitFiles:
    def __init__(self, out: str | os.PathLike[str], inputs: Iterable[object], overwrite: bool) -> None:
        """Raise a StorageError now, before any work, if a file would be lost."""
        self.scenario = Path(out)
        if self.scenario.suffix.lower() not in (".yaml", ".yml", ".json"):
            raise StorageError(note("fitted-file-kind", Place(setting="out"), path=str(out)))
        self.page = self.scenario.with_suffix(".html")
        named = [given for given in inputs if isinstance(given, str | os.PathLike)]
        errors = []
        for path in filter(os.path.exists, (self.scenario, self.page)):
            if any(map(path.samefile, filter(os.path.exists, named))):
                errors.append(note("fitted-file-is-input", Place(file=str(path))))
            elif not overwrite:
                errors.append(note("fitted-file-exists", Place(file=str(path))))
        if errors:
            raise StorageError(*errors)

    def write(self, scenario: Scenario, remarks: Iterable[str], page: str) -> None:
        """Write both files. The `remarks` head a YAML file as comments; JSON has no place for them."""
        sections = scenario.to_dict()
        if self.scenario.suffix.lower() == ".json":
            text = json.dumps(sections, indent=2) + "\n"
        else:
            text = "".join(map(_comment, remarks)) + _yaml(sections)
        write_whole(self.scenario, text)
        write_whole(self.page, page)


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


def _yaml(sections: Document) -> str:
    costs = sections.get("costs", {})
    if costs.get("required_rate"):
        hourly = f"{costs['required_rate'] * 3600:.12g}"
        if re.fullmatch(r"\d+(\.\d)?", hourly):  # a round figure was given by the hour
            costs["required_rate"] = f"{hourly}/h"
    return yaml.dump(sections, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=_WIDTH)
