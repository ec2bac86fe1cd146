"""Finds which of the uncertain stop data move a design's rate most."""

import numpy as np

from ..engines.draws.uncertainty import sample_factors
from ..model.line import Line, Run
from .estimates import Document
from .rates import Rates

INPUTS = ("stops", "duration")
_SAMPLES_PER_INPUT = 4


def _inputs(line: Line) -> list[tuple[int, int]]:
    """Return the kind and the station of each uncertain input."""
    return [
        (kind, place)
        for place, station in enumerate(line.stations)
        for kind, spread in enumerate(station.uncertainty)
        if spread and station.can_stop
    ]


def fewest_samples(line: Line) -> int:
    return _SAMPLES_PER_INPUT * (len(_inputs(line)) + 1)


def variance_shares(line: Line, run: Run, rates: Rates) -> Document:
    """Return each input's share of the variance in a linear fit of the samples' rates on their factors.

    There are none with exact data, or with too few samples for the fit.
    """
    if not rates.is_sampled or run.replications < fewest_samples(line):
        return {}
    inputs, factors = _inputs(line), sample_factors(line, run)
    columns = np.array([factors[kind, :, place] for kind, place in inputs]).T
    sampled = rates.best.values[0]
    slopes = np.linalg.lstsq(columns - columns.mean(axis=0), sampled - sampled.mean())[0]
    variances = (slopes * [line.stations[place].uncertainty[kind] for kind, place in inputs]) ** 2
    shares = zip(inputs, (variances / (variances.sum() or 1)).tolist(), strict=True)
    ranked = sorted(shares, key=lambda pair: -pair[1])
    return {
        "doubt_by_input": [
            {"station": line.stations[place].name, "input": INPUTS[kind], "share": share}
            for (kind, place), share in ranked
        ]
    }
