"""Which of the uncertain inputs cause the doubt about a design's rate."""

import numpy as np

from ..engines.draws.plants import plant_factors
from ..model.line import Line, Run
from .estimates import Document
from .rates import Rates

INPUTS = ("stops", "duration")
_PLANTS_PER_INPUT = 4


def _inputs(line: Line) -> list[tuple[int, int]]:
    return [
        (kind, place)
        for place, station in enumerate(line.stations)
        for kind, spread in enumerate(station.uncertainty)
        if spread and station.can_stop
    ]


def fewest_plants(line: Line) -> int:
    return _PLANTS_PER_INPUT * (len(_inputs(line)) + 1)


def doubt(line: Line, run: Run, rates: Rates) -> Document:
    """Each input's share of the variance that a linear fit of the plants' rates on their factors explains.

    Nothing with exact data, or with too few plants for the fit.
    """
    if not rates.is_of_plants or run.replications < fewest_plants(line):
        return {}
    inputs, factors = _inputs(line), plant_factors(line, run)
    columns = np.array([factors[kind, :, place] for kind, place in inputs]).T
    plants = rates.best.values[0]
    slopes = np.linalg.lstsq(columns - columns.mean(axis=0), plants - plants.mean())[0]
    variances = (slopes * [line.stations[place].uncertainty[kind] for kind, place in inputs]) ** 2
    shares = zip(inputs, (variances / (variances.sum() or 1)).tolist(), strict=True)
    ranked = sorted(shares, key=lambda pair: -pair[1])
    return {
        "doubt_by_input": [
            {"station": line.stations[place].name, "input": INPUTS[kind], "share": share}
            for (kind, place), share in ranked
        ]
    }
