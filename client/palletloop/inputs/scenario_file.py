"""Reads a scenario file, YAML or JSON, into plain data."""

import json
from pathlib import Path
from typing import Any

import yaml

from ..domain.errors import ScenarioError
from ..domain.notes import Place
from .source import Source

_DEEPEST = 16
_MOST_VALUES = 500_000  # counted after aliases are expanded
_LARGEST_YAML = 2**20  # its parser is slow


def read_scenario_file(path: Path, text: str) -> Source:
    reader = _Reader(path)
    try:
        document = reader.read(text)
    except RecursionError:
        raise reader.too_deep() from None
    if not isinstance(document, dict):
        raise ScenarioError(
            f"{path}: is not a scenario: it needs a `line:` section. `palletloop init` writes one"
        )
    return Source(str(path), document, reader.origins)


class _Reader:
    """YAML's scalars are kept as text, for each key to read in its own way: YAML alone would take a station
    named `no` for false, 010 for 8 and 1:30 for 90."""

    def __init__(self, path: Path) -> None:
        self.path, self.values = path, 0
        self.origins: dict[str, Place] = {}

    def too_deep(self) -> ScenarioError:
        return ScenarioError(f"{self.path}: is nested too deeply: a scenario has at most {_DEEPEST} levels")

    def read(self, text: str) -> Any:
        if text.lstrip().startswith(("{", "[")):
            try:
                return json.loads(text, object_pairs_hook=self._without_repeats)
            except ValueError as error:
                if self.path.suffix.lower() == ".json":
                    raise ScenarioError(f"{self.path}: is not valid JSON: {error}") from None
        if len(text) > _LARGEST_YAML:
            raise ScenarioError(f"{self.path}: is over 1 MB, too large for YAML: save it as JSON")
        try:
            root = yaml.compose(text.replace("\xa0", " ").expandtabs(4), yaml.SafeLoader)
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            cause = "indent with spaces, not tabs" if "\n\t" in text else error.problem
            raise ScenarioError(f"{self.path}, line {line}: is not valid YAML: {cause}") from None
        except yaml.YAMLError as error:
            raise ScenarioError(f"{self.path}: is not valid YAML: {str(error).splitlines()[0]}") from None
        return root and self._plain(root, "", 0)

    def _without_repeats(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        seen: dict[str, Any] = {}
        for key, value in pairs:
            if key in seen:
                raise ScenarioError(f'{self.path}: "{key}" is given twice: keep one')
            seen[key] = value
        return seen

    def _plain(self, node: yaml.Node, path: str, depth: int) -> Any:
        self.values += 1
        if depth > _DEEPEST:
            raise self.too_deep()
        if self.values > _MOST_VALUES:
            raise ScenarioError(
                f"{self.path}: holds more than {_MOST_VALUES:,} values: a scenario needs far fewer"
            )
        place = f"{self.path}, line {node.start_mark.line + 1}"
        self.origins[path] = Place(str(self.path), line=node.start_mark.line + 1)
        if isinstance(node, yaml.SequenceNode):
            return [self._plain(item, f"{path}[{index}]", depth + 1) for index, item in enumerate(node.value)]
        if not isinstance(node, yaml.MappingNode):
            return None if node.tag.endswith(":null") else node.value
        inherited: dict[str, Any] = {}
        pairs = []
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise ScenarioError(f"{place}: a key must be a word")
            if key.value != "<<":
                pairs.append((key.value, self._plain(value, f"{path}.{key.value}".lstrip("."), depth + 1)))
                continue
            for parent in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                if not isinstance(parent, yaml.MappingNode):
                    raise ScenarioError(f"{place}: << must point to a set of keys")
                inherited = self._plain(parent, path, depth + 1) | inherited
        return inherited | self._without_repeats(pairs)
