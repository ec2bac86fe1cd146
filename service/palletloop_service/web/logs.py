"""Logs one JSON object a line on standard error, and gives each request an id.

Bodies and headers are never logged.
"""

import json
import logging
import re
import time
import uuid
from datetime import UTC, datetime
from typing import Any

from flask import Flask, Response, g, has_request_context, request

_ID_HEADER = "X-Request-ID"
_requests = logging.getLogger("palletloop.requests")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "pid": record.process,
            "message": record.getMessage(),
            **({"request_id": g.get("request_id")} if has_request_context() else {}),
            **getattr(record, "members", {}),
        }
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry)


def logging_config(level: str) -> dict[str, Any]:
    """Return the argument for `logging.config.dictConfig`."""
    logger = {"level": level.upper(), "handlers": [], "propagate": True}
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": JsonFormatter}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
        "root": {"level": "WARNING", "handlers": ["stderr"]},
        "loggers": {
            "palletloop": logger,
            "gunicorn.error": logger,
            "gunicorn.access": logger | {"level": "ERROR"},
        },
    }


def log_requests(app: Flask) -> None:
    @app.before_request
    def begin() -> None:
        sent = request.headers.get(_ID_HEADER, "")
        g.request_id = sent if re.fullmatch(r"[\w.:=+/-]{1,128}", sent, re.ASCII) else uuid.uuid4().hex
        g.started = time.perf_counter()

    @app.after_request
    def end(response: Response) -> Response:
        response.headers[_ID_HEADER] = g.request_id
        is_routine = request.path in ("/health", "/metrics") and response.status_code == 200
        members = {"method": request.method, "path": request.path[:200], "status": response.status_code}
        members["seconds"] = round(time.perf_counter() - g.started, 4)
        _requests.log(logging.DEBUG if is_routine else logging.INFO, "request", extra={"members": members})
        return response
