"""Calls routes through the generated package `generated`, and prints what its classes make of the answers.

It is run beside that package, with the service's address, its token, and a file that lists the calls.
"""

import json
import sys
from importlib import import_module
from pathlib import Path
from typing import get_type_hints

import attrs
from generated import AuthenticatedClient
from generated.types import UNSET


def constructed(value):
    """Return the value as a programmer would construct it, so that the generated defaults apply."""
    if isinstance(value, list):
        return [constructed(item) for item in value]
    if not attrs.has(type(value)) or hasattr(value, "additional_properties"):
        return value
    given = attrs.asdict(value, recurse=False, filter=lambda _, inner: inner is not UNSET)
    return type(value)(**{key: constructed(inner) for key, inner in given.items()})


url, token, calls = sys.argv[1:]
answers = []
with AuthenticatedClient(url, token) as client:
    for call in json.loads(Path(calls).read_text("utf-8")):
        route = import_module(f"generated.api.{call['module']}").sync
        arguments = {}
        if call["body"]:
            arguments["body"] = constructed(get_type_hints(route)["body"].from_dict(call["body"]))
        answers.append(route(client=client, **arguments).to_dict())
print(json.dumps(answers))
