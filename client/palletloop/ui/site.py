"""What one running page has, whichever tab asks."""

import secrets
from dataclasses import dataclass, field
from typing import cast

from flask import current_app

from ..client import Client
from .jobs import Jobs
from .saved import SavedLines, SavedReports
from .service import Service


@dataclass(frozen=True)
class Site:
    """`given` is the scenario that the command named, if it named one."""

    service: Service
    saved: SavedLines
    reports: SavedReports
    given: str | None = None
    secret: str = field(default_factory=secrets.token_urlsafe)
    jobs: Jobs = field(default_factory=Jobs)


def site() -> Site:
    """Return the site that this request or job belongs to."""
    return cast(Site, current_app.extensions["palletloop"])


def client() -> Client:
    """Return the client that all requests and jobs share."""
    return site().service.client
