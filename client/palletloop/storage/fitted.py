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
from ..domain.scenario import Scenario
from .files import write_whole

_WIDTH = 110


class FitFiles:
    def __init__(self, out: str | os.PathLike[str], inputs: Iterable[object], overwrite: bool) -> None:
        """Fails now, before any work, if a file would be lost."""
        self.scenario = Path(out)
        if self.scenario.suffix.lower() not in (".yaml", ".yml", ".json"):
            raise StorageError(f"--out names the fitted scenario: give a file like fitted.yaml, not {out}")
        self.page = self.scenario.with_suffix(".html")
        read = [Path(own) for own in inputs if isinstance(own, str | os.PathLike) and os.path.exists(own)]  # noqa: PTH110
        for path in filter(os.path.exists, (self.scenario, self.page)):
            if any(map(path.samefile, read)):
                raise StorageError(f"{path} is one of the inputs: give --out another name")
            if not overwrite:
                raise StorageError(f"{path} exists: choose another name, or give --overwrite")

    def write(self, scenario: Scenario, remarks: Iterable[str], page: str) -> None:
        """JSON has no place for `remarks`."""
        sections = scenario.to_dict()
        is_json = self.scenario.suffix.lower() == ".json"
        text = json.dumps(sections, indent=2) + "\n" if is_json else _comments(remarks) + _yaml(sections)
        write_whole(self.scenario, text)
        write_whole(self.page, page)


def _comments(remarks: Iterable[str]) -> str:
    plain = ("".join(char if char.isprintable() else " " for char in remark) for remark in remarks)
    return "".join(
        textwrap.fill(own, _WIDTH, initial_indent="# ", subsequent_indent="#   ") + "\n" for own in plain
    )


class _Dumper(yaml.SafeDumper):
    """A key a line, but a distribution or a list of numbers on one."""

    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)

    def ignore_aliases(self, data: object) -> bool:
        return True


def _mapping(dumper: _Dumper, keys: Document) -> yaml.Node:
    is_one_value = "distribution" in keys or keys.keys() == {"stops", "duration"}
    return dumper.represent_mapping("tag:yaml.org,2002:map", keys, is_one_value)


def _list(dumper: _Dumper, items: list[object]) -> yaml.Node:
    return dumper.represent_sequence(
        "tag:yaml.org,2002:seq", items, not any(isinstance(own, dict) for own in items)
    )


_Dumper.add_representer(dict, _mapping)
_Dumper.add_representer(list, _list)


def _yaml(sections: Document) -> str:
    costs = sections.get("costs", {})
    if (rate := costs.get("required_rate")) and re.fullmatch(r"\d+(\.\d)?", hourly := f"{rate * 3600:.12g}"):
        costs["required_rate"] = f"{hourly}/h"
    return yaml.dump(sections, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=_WIDTH)
