"""Checks each value by the service's own schema, of which `make openapi` keeps a part in ranges.json."""

import json
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Any

from ..domain.documents import Document
from ..domain.errors import suggestion

Faults = Iterator[tuple[str, str]]  # a key's path, and what is wrong there


def range_faults(sections: dict[str, Document]) -> Faults:
    """A section need not be whole: a call may give the rest."""
    for name in ("line", "design", "run", "costs"):
        yield from _faults(_schemas()[name.title()] | {"required": ()}, sections[name], name)


@cache
def _schemas() -> dict[str, Document]:
    schemas: dict[str, Document] = json.loads(files(__package__).joinpath("ranges.json").read_bytes())
    return schemas


def _faults(schema: Document, value: Any, path: str) -> Faults:
    """The value has been read, so it has the right type and only known keys."""
    schema = _schemas()[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema
    if "oneOf" in schema:
        yield from _faults_of_forms(schema["oneOf"], value, path)
    elif isinstance(value, dict):
        for key in schema.get("required", ()):
            if key not in value:
                yield f"{path}.{key}", "is missing: it is required"
        for key, own in value.items():
            inner = schema.get("properties", {}).get(key) or schema.get("additionalProperties") or {}
            yield from _faults(inner, own, f"{path}.{key}")
    elif isinstance(value, list):
        if not schema["minItems"] <= len(value) <= schema["maxItems"]:
            yield (
                path,
                f"must hold from {schema['minItems']:,} to {schema['maxItems']:,} items, not {len(value):,}",
            )
        for place, own in enumerate(value):
            yield from _faults(schema["items"], own, f"{path}[{place}]")
    elif "enum" in schema and value not in schema["enum"]:
        yield path, f"{value!r:.40} is not known: {suggestion(value, schema['enum'])}"
    elif "maxLength" in schema and not 1 <= len(value) <= schema["maxLength"]:
        yield path, f"must have from 1 to {schema['maxLength']} characters"
    elif "minimum" in schema and not schema["minimum"] <= value <= schema["maximum"]:
        low, high = (
            f"{end:,}" if end > 1e12 else f"{end:,.12g}" for end in (schema["minimum"], schema["maximum"])
        )
        yield path, f"must be from {low} to {high}, not {value}"


def _faults_of_forms(forms: list[Document], value: Any, path: str) -> Faults:
    """The first form is a number. The others are sets of keys, which a time's `distribution` tells apart."""
    number, *others = forms
    if not isinstance(value, dict) or "distribution" not in others[0]["properties"]:
        yield from _faults(others[0] if isinstance(value, dict) else number, value, path)
        return
    by_name: dict[str, list[Document]] = {}
    for form in others:
        by_name.setdefault(form["properties"]["distribution"]["const"], []).append(form)
    if (name := value.get("distribution")) not in by_name:
        cause = "is missing" if name is None else f"{name!r:.40} is not known"
        yield f"{path}.distribution", f"{cause}: {suggestion(name or '', by_name)}"
    elif fitting := [form for form in by_name[name] if set(form["required"]) == set(value)]:
        yield from _faults(fitting[0], value, path)
    else:
        wanted = ", or ".join(" and ".join(form["required"][1:]) for form in by_name[name])
        given = ", ".join(key for key in value if key != "distribution")
        yield path, f"{name} takes {wanted}, but got {given or 'nothing'}"
