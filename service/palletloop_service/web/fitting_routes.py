"""Serves /fit."""

import numpy as np
from flask_smorest import Blueprint
from marshmallow import ValidationError

from .. import MODEL_VERSION
from ..analysis.estimates import Document
from ..analysis.fitting.durations import Durations
from ..analysis.fitting.stations import TooManyStops, fit_line
from .operation import operation
from .schemas import fitting as schemas

blueprint = Blueprint("fitting", __name__, description="A line's stops, from a downtime log")


@operation(blueprint, "/fit", schemas.FitRequest, schemas.Fit, schemas.FIT_EXAMPLE)
def fit(data: Document) -> Document:
    """Fit each station's stops

    Tells jams from breakdowns, chooses their distributions, and says how uncertain the log leaves them.
    """
    logged = [_to_durations(stops, data["resolution"]) for stops in data["stops"]]
    try:
        return fit_line(data["line"].model, logged, data["made"]) | {"model_version": MODEL_VERSION}
    except TooManyStops as error:
        raise ValidationError(str(error), "made") from None


def _to_durations(stops: Document, resolution: float) -> Durations:
    values, places = np.unique(np.array(stops["durations"], float), return_inverse=True)
    return Durations(values, np.bincount(places, stops.get("counts")).astype(float), resolution)
