"""Reads a scenario file, YAML or JSON, into plain data."""

import json
from pathlib import Path
from typing import Any

import yaml

from ..domain.errors import ScenarioError
from ..domain.notes import Note, Place
from ..domain.wording import note
from .source import Source

_DEEPEST = 16
_MOST_VALUES = 500_000  # counted after aliases are expanded
_LARGEST_YAML = 2**20  # its parser is slow


def read_scenario_file(path: Path, text: str) -> Source:
    """Return the file's content, or raise a ScenarioError if none can be made out."""
    reader = _Reader(path)
    try:
        document = reader.read(text)
    except RecursionError:
        raise reader.failure("nested-too-deeply", levels=_DEEPEST) from None
    if isinstance(document, list) and document and all(isinstance(item, dict) for item in document):
        document = {"stations": document}  # as a table's records are exported
    if not isinstance(document, dict):
        raise reader.failure("not-a-scenario")
    return Source(str(path), document, reader.origins, tuple(reader.errors))


class _Reader:
    """YAML's scalars are kept as text, for each key to read in its own way: YAML alone would take a station
    named `no` for false, 010 for 8 and 1:30 for 90."""

    def __init__(self, path: Path) -> None:
        self.path, self.values = path, 0
        self.origins: dict[str, Place] = {}
        self.errors: list[Note] = []

    def failure(self, code: str, line: int | None = None, **values: Any) -> ScenarioError:
        return ScenarioError(note(code, Place(str(self.path), line=line), **values))

    def read(self, text: str) -> Any:
        if text.lstrip().startswith(("{", "[")):
            try:
                return json.loads(text, object_pairs_hook=self._json_object)
            except ValueError as error:
                if self.path.suffix.lower() == ".json":
                    line = getattr(error, "lineno", None)
                    raise self.failure("not-json", line, problem=getattr(error, "msg", str(error))) from None
                self.errors.clear()  # YAML finds them again
        if len(text) > _LARGEST_YAML:
            raise self.failure("yaml-too-large")
        try:
            root = yaml.compose(text.replace("\xa0", " ").expandtabs(4), yaml.SafeLoader)
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            code = "yaml-with-tabs" if "\n\t" in text else "not-yaml"
            raise self.failure(code, line, problem=error.problem) from None
        except yaml.YAMLError as error:
            raise self.failure("not-yaml", problem=str(error).splitlines()[0]) from None
        return root and self._plain(root, path="", depth=0)

    def _json_object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for key, value in pairs:
            if key in values:
                self.errors.append(note("key-given-twice", Place(str(self.path)), key=key))
            values[key] = value
        return values

    def _place(self, node: yaml.Node) -> Place:
        return Place(str(self.path), line=node.start_mark.line + 1)

    def _plain(self, node: yaml.Node, path: str, depth: int) -> Any:
        self.values += 1
        if depth > _DEEPEST:
            raise self.failure("nested-too-deeply", levels=_DEEPEST)
        if self.values > _MOST_VALUES:
            raise self.failure("too-many-values", most=_MOST_VALUES)
        self.origins[path] = self._place(node)
        if isinstance(node, yaml.SequenceNode):
            return [self._plain(item, f"{path}[{index}]", depth + 1) for index, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, path, depth)
        return None if node.tag.endswith(":null") else node.value

    def _mapping(self, node: yaml.MappingNode, path: str, depth: int) -> dict[str, Any]:
        inherited: dict[str, Any] = {}
        values: dict[str, Any] = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                self.errors.append(note("key-is-no-word", self._place(key)))
            elif key.value == "<<":
                inherited = self._inherited(value, path, depth) | inherited
            else:
                if key.value in values:
                    self.errors.append(note("key-given-twice", self._place(key), key=key.value))
                inner = f"{path}.{key.value}".lstrip(".")
                values[key.value] = self._plain(value, inner, depth + 1)
                self.origins[inner] = self._place(key)  # a block starts a line below its key
        return inherited | values

    def _inherited(self, node: yaml.Node, path: str, depth: int) -> dict[str, Any]:
        """Return the keys that `<<` points to. The first of several sets wins."""
        inherited: dict[str, Any] = {}
        place = self.origins[path]
        for parent in node.value if isinstance(node, yaml.SequenceNode) else [node]:
            if not isinstance(parent, yaml.MappingNode):
                raise self.failure("merge-of-no-keys", place.line)
            inherited = self._plain(parent, path, depth + 1) | inherited
        self.origins[path] = place
        return inherited
