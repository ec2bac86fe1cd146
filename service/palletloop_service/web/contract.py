"""Words the schemas for generated clients: requests are strict and take null, and answers are open.

An answer that echoes a part of the request gets a schema for it, such as `LineEcho` for `Line`. The rules
apply to every schema that a route reaches, so a new key needs nothing here.
"""

from collections.abc import Callable, Iterator
from copy import deepcopy
from typing import Any

from ..analysis.estimates import Document
from . import limits
from .schemas.fields import IMPLIED, TAKES_NUMBERS

_FOLDER = "#/components/schemas/"
_BOUNDS = ("minimum", "maximum", "minItems", "maxItems", "minLength", "maxLength")
_LARGEST_INT32 = 2**31 - 1


def contract(outline: Document) -> Document:
    """Return the document to publish, given the routes and schemas as they are declared."""
    document = deepcopy(outline)
    schemas = document["components"]["schemas"]
    routes = [route for methods in document["paths"].values() for route in methods.values()]
    taken = _reached([route.get("requestBody") for route in routes], schemas)
    given = _reached([route["responses"] for route in routes], schemas)
    for schema in schemas.values():
        _apply(_size_integer, schema)
    for name in sorted(given):
        answer = schemas[name]
        if name in taken:
            answer = schemas[f"{name}Echo"] = deepcopy(answer)
            _apply(_word_as_echo, answer)
        else:
            _apply(_open_words, answer)
        _apply(_open_keys, answer)
        for reference in _references(answer):
            if _target(reference) in taken:
                reference["$ref"] += "Echo"
    for name in taken:
        _apply(_word_as_request, schemas[name])
    return document


def _references(part: Any) -> Iterator[Document]:
    if isinstance(part, dict):
        if "$ref" in part:
            yield part
        part = list(part.values())
    if isinstance(part, list):
        for inner in part:
            yield from _references(inner)


def _target(reference: Document) -> str:
    return str(reference["$ref"]).removeprefix(_FOLDER)


def _reached(part: Any, schemas: Document) -> set[str]:
    """Return the names of the schemas that this part of the document refers to, directly or not."""
    names = set(map(_target, _references(part)))
    return names.union(*(_reached(schemas[name], schemas) for name in names))


def _apply(rule: Callable[[Document], None], schema: Document) -> None:
    """Let the rule change a schema, and then each schema that is written inside it."""
    rule(schema)
    inside = [*schema.get("properties", {}).values(), *schema.get("oneOf", ()), *schema.get("anyOf", ())]
    for inner in [*inside, schema.get("items"), schema.get("additionalProperties")]:
        if isinstance(inner, dict):
            _apply(rule, inner)


def _types(schema: Document) -> list[str]:
    types = schema.get("type", [])
    return [types] if isinstance(types, str) else list(types)


def _size_integer(schema: Document) -> None:
    """Mark an integer that may not fit the 32 bits that C# and Java would give it."""
    if "integer" not in _types(schema):
        return
    if "maximum" not in schema or schema["maximum"] > _LARGEST_INT32:
        schema["format"] = "int64"
    if schema.get("maximum", 0) > limits.LARGEST_EXACT:
        del schema["maximum"]  # a generator in JavaScript would round it


def _open_keys(schema: Document) -> None:
    if schema.get("additionalProperties") is False:
        del schema["additionalProperties"]


def _open_words(schema: Document) -> None:
    """Move an answer's words to its description, since a generated client refuses one that is new to it."""
    if words := schema.pop("enum", None):
        listed = ", ".join(f"`{word}`" for word in words if word is not None)
        schema["description"] = f"{schema.get('description', '')} One of {listed}; more may come.".lstrip()


def _word_as_echo(schema: Document) -> None:
    """Require the keys whose defaults an echo fills in, and drop what only binds a request."""
    if filled := [key for key, inner in schema.get("properties", {}).items() if "default" in inner]:
        schema["required"] = sorted({*schema.get("required", ()), *filled})
    for keyword in ("default", IMPLIED, TAKES_NUMBERS, *_BOUNDS):
        schema.pop(keyword, None)
    if "title" in schema:  # generators name classes after it
        schema["title"] += " echo"


def _word_as_request(schema: Document) -> None:
    # An object's default only repeats its keys', and openapi-python-client drops a route that has one.
    if schema.pop(IMPLIED, False) or isinstance(schema.get("default"), dict):
        del schema["default"]
    if schema.pop(TAKES_NUMBERS, False):
        schema["type"] = [*_types(schema), "number"]
    for key, inner in schema.get("properties", {}).items():
        if key not in schema.get("required", ()):
            _allow_null(inner)
    if isinstance(schema.get("additionalProperties"), dict):
        _allow_null(schema["additionalProperties"])


def _allow_null(schema: Document) -> None:
    if "$ref" in schema:
        schema["anyOf"] = [{"$ref": schema.pop("$ref")}, {"type": "null"}]
    elif "enum" in schema:  # with null among the words, openapi-python-client makes three classes of them
        schema["anyOf"] = [{"type": schema.pop("type"), "enum": schema.pop("enum")}, {"type": "null"}]
    elif "oneOf" in schema:
        schema["oneOf"].append({"type": "null"})
    elif "type" in schema and "null" not in _types(schema):
        schema["type"] = [*_types(schema), "null"]
