"""What the page says of a line: the headline, the picture, what would help, and what can be taken away."""

from flask import Blueprint

from . import offers, present, search, take_away
from .present import shown, simulated

__all__ = ["routes", "shown", "simulated"]

routes = Blueprint("answers", __name__)
for _part in (present, offers, search, take_away):
    routes.register_blueprint(_part.routes)
