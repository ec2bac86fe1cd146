"""Describes the routes from their schemas."""

from collections.abc import Iterable
from typing import Any

import orjson
from flask import Flask
from flask_smorest import Api, Blueprint

from .. import __version__
from ..analysis.estimates import Document
from .contract import contract
from .schemas.answers import Problem
from .schemas.times import TIME_SPEC, TimeField

_DESCRIPTION = (
    "Simulates a closed-loop assembly line and prices its designs. Times are in seconds, rates in products a "
    "second, and costs per year. The service keeps nothing between requests, and the same request always "
    "gets the same answer. Refusals are RFC 9457 problem documents. In a request, an unknown key is refused, "
    "and null for an optional key means that it is not given. Answers may gain keys and words."
)


class _Api(Api):  # type: ignore[misc]
    DEFAULT_ERROR_RESPONSE_NAME = None


def _time_reference(_: Any, field: Any, **__: Any) -> Document:
    return {"$ref": "#/components/schemas/Time"} if isinstance(field, TimeField) else {}


def describe(blueprints: Iterable[Blueprint]) -> Document:
    """Return the OpenAPI document that the service publishes."""
    return contract(outline(blueprints))


def outline(blueprints: Iterable[Blueprint]) -> Document:
    """Return the routes and their schemas as they are declared, with requests and answers treated alike."""
    app = Flask(__name__)  # one that is serving can take no more routes
    app.config.update(API_TITLE="palletloop", API_VERSION=__version__, OPENAPI_VERSION="3.1.0")
    extras = {
        "info": {"description": _DESCRIPTION, "license": {"name": "MIT", "identifier": "MIT"}},
        "servers": [{"url": "."}],
        "security": [{}, {"token": []}],
    }
    api = _Api(app, spec_kwargs=extras)
    api.ma_plugin.converter.add_attribute_function(_time_reference)
    api.spec.components.schema("Time", TIME_SPEC)
    api.spec.components.schema("Problem", schema=Problem)
    api.spec.components.security_scheme("token", {"type": "http", "scheme": "bearer"})
    for blueprint in blueprints:
        api.register_blueprint(blueprint)
    document: Document = orjson.loads(orjson.dumps(api.spec.to_dict(), option=orjson.OPT_NON_STR_KEYS))
    for path in document["paths"].values():
        for route in path.values():
            route["responses"] = dict(sorted(route["responses"].items()))
    for unused in ("Error", "PaginationMetadata"):
        document["components"]["schemas"].pop(unused, None)
    return document
