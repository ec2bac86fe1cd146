"""Writes the OpenAPI document from the schemas: `python -m palletloop_service.web.spec FILE`.

A second file gets the schemas of a scenario's sections, by which the client checks one as it reads it.
"""

import json
import sys
from pathlib import Path
from typing import Any

import yaml

from .app import BLUEPRINTS
from .openapi import describe, outline
from .schemas.fields import IMPLIED, TAKES_NUMBERS

_OF_A_SCENARIO = (
    "Line",
    "Station",
    "Product",
    "Team",
    "Upgrade",
    "NewValues",
    "Factors",
    "Time",
    "Design",
    "Run",
    "Costs",
)
_IDLE = ("description", "examples", "title", "default", "type", "pattern", IMPLIED, TAKES_NUMBERS)


def spec_yaml() -> str:
    text = yaml.safe_dump(describe(BLUEPRINTS), sort_keys=False, allow_unicode=True, width=110)
    return f"# Generated from the service's schemas by `make openapi`.\n{text}"


def ranges_json() -> str:
    schemas = outline(BLUEPRINTS)["components"]["schemas"]
    lines = (f'"{name}": {json.dumps(_bare(schemas[name]))}' for name in _OF_A_SCENARIO)
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _bare(schema: Any) -> Any:
    if isinstance(schema, dict):
        return {key: _bare(value) for key, value in schema.items() if key not in _IDLE}
    return list(map(_bare, schema)) if isinstance(schema, list) else schema


if __name__ == "__main__":
    for file, text in zip(sys.argv[1:], (spec_yaml, ranges_json), strict=False):
        Path(file).write_text(text(), encoding="utf-8")
