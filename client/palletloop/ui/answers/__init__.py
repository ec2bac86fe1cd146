"""What the page says of a line: the headline, the picture, what would help, and what can be taken away."""

from flask import Blueprint

from ...domain.documents import Document
from ...domain.formats import rate_text
from ...report.subject import Subject

routes = Blueprint("answers", __name__)


def shown(subject: Subject, *, is_quick: bool) -> Document:
    """Return what the browser shows of a simulation of the present design."""
    assert subject.simulation
    return {"headline": f"Makes {rate_text(subject.simulation.production_rate.mean)}."}
