"""Serves /health, /info, the spec and Swagger UI."""

from importlib.util import find_spec
from pathlib import Path

from flask import Response, current_app, send_from_directory
from flask_smorest import Blueprint

from .. import MODEL_VERSION, __version__
from . import limits
from .body import json_response
from .operation import refusal, settings
from .schemas import answers

blueprint = Blueprint("service", __name__, description="The service itself")

# Addresses are relative, so the page works under any path prefix. The package's own page uses absolute ones.
_SWAGGER_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"><title>palletloop API</title>
<link rel="stylesheet" href="docs/swagger-ui.css"><link rel="icon" href="docs/favicon-32x32.png">
</head>
<body>
<div id="swagger-ui"></div>
<script src="docs/swagger-ui-bundle.js"></script>
<script>SwaggerUIBundle({url: "openapi.json", dom_id: "#swagger-ui", validatorUrl: null});</script>
</body>
</html>
"""


@blueprint.get("/health")  # type: ignore[untyped-decorator]
@blueprint.doc(operationId="health", security=[])  # type: ignore[untyped-decorator]
@blueprint.response(200, answers.Health)  # type: ignore[untyped-decorator]
def health() -> Response:
    """Check that the service is up

    It answers even while every worker is busy, and not before the engines are compiled.
    """
    return json_response({"status": "ok"})


@blueprint.get("/info")  # type: ignore[untyped-decorator]
@blueprint.doc(operationId="info")  # type: ignore[untyped-decorator]
@refusal(blueprint, 401)  # type: ignore[untyped-decorator]
@blueprint.response(200, answers.Info)  # type: ignore[untyped-decorator]
def info() -> Response:
    """Get the version and the limits"""
    work = settings().work_limits
    bounds = {
        "body_bytes": settings().max_body_bytes,
        "nesting": limits.NESTING,
        "stations": limits.STATIONS,
        "machines": limits.MACHINES,
        "all_machines": limits.ALL_MACHINES,
        "products": limits.PRODUCTS,
        "teams": limits.TEAMS,
        "team_size": limits.TEAM_SIZE,
        "quantity": limits.QUANTITY,
        "buffer": limits.BUFFER,
        "all_spaces": limits.ALL_SPACES,
        "pallets": limits.PALLETS,
        "observed_values": limits.OBSERVED_VALUES,
        "length": limits.LONGEST_RUN,
        "replications": limits.REPLICATIONS,
        "designs": work.designs,
        "station_runs": work.station_runs,
        "trace_spans": limits.TRACE_SPANS,
        "work_salabim": work.salabim,
        "work_compiled": work.compiled,
    }
    bounds = {name: min(bound, limits.LARGEST_EXACT) for name, bound in bounds.items()}
    versions = {"version": __version__, "model_version": MODEL_VERSION}
    return json_response(
        versions | {"engines": ["salabim", "compiled"], "workers": settings().workers, "limits": bounds}
    )


def spec() -> Response:
    return json_response(current_app.config["DESCRIBE"]())


def swagger_page() -> Response:
    return Response(_SWAGGER_PAGE, mimetype="text/html")


def swagger_asset(name: str) -> Response:
    package = find_spec("flask_swagger_ui")
    assert package
    assert package.origin
    return send_from_directory(Path(package.origin).parent / "dist", name)
