"""Puts the Flask application together."""

from functools import cache, partial

from flask import Flask, redirect

from . import (
    case_routes,
    fitting_routes,
    payback_routes,
    service_routes,
    simulation_routes,
    statistics_routes,
)
from .access import mount, require_token
from .admission import Admission
from .cors import allow_origins
from .logs import log_requests
from .metrics import Metrics
from .openapi import describe
from .problems import answer_with_problems
from .settings import Settings

BLUEPRINTS = [
    routes.blueprint
    for routes in (
        simulation_routes,
        statistics_routes,
        case_routes,
        payback_routes,
        fitting_routes,
        service_routes,
    )
]


def create_app(settings: Settings | None = None) -> Flask:
    """Return the application. With no settings, they are read from the environment."""
    settings = settings or Settings.from_environment()
    app = Flask("palletloop_service", static_folder=None)
    # gunicorn gives each worker a process; waitress runs them all as threads of one.
    running = settings.workers if settings.server == "waitress" else 1
    admission = Admission(running, running * settings.queue, settings.queue_timeout)
    app.config.update(SETTINGS=settings, ADMISSION=admission)
    for blueprint in BLUEPRINTS:
        app.register_blueprint(blueprint)
    app.config["DESCRIBE"] = cache(partial(describe, BLUEPRINTS))  # when asked: it would slow every start
    app.add_url_rule("/", "home", lambda: redirect("docs"))
    app.add_url_rule("/openapi.json", view_func=service_routes.spec)
    app.add_url_rule("/docs", view_func=service_routes.swagger_page)
    app.add_url_rule("/docs/", "docs_folder", lambda: redirect("../docs"))
    app.add_url_rule("/docs/<name>", view_func=service_routes.swagger_asset)
    answer_with_problems(app)
    log_requests(app)
    app.config["METRICS"] = Metrics(app, settings.workers)
    if settings.token:
        require_token(app, settings.token, settings.metrics_port)
    if settings.prefix:
        mount(app, settings.prefix)
    if settings.cors_origins:
        allow_origins(app, settings.cors_origins)
    return app
