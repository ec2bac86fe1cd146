"""Measures what a design makes in a shift and in a week, which varies far more than its long-run rate."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import special
from ..engines.jit import Floats, Ints
from ..model.costs import Costs
from ..model.line import Design, Line, Run
from ..model.lots import design_in_lots, largest_lot, line_in_lots
from .estimates import Document, estimate
from .rates import FEWEST_CONTROLLED_REPLICATIONS, measure
from .run_length import suggested_run
from .work import WorkLimits, work_per_run

MOST_WEEKS = 1024
_PRECISION = 0.06  # of the share that falls short, to either side
_FEWEST = 16  # periods that are worth showing
_BLOCK = 64  # periods at a time: a share of 0 or 1 is precise after one block
_SMOOTH, _SPARE_WORK = 256, 3e7  # so many periods make a smooth histogram, and are run if they cost no more
_MOST_WORK = 1.5e9
_MOST_GAIN = 3  # in trials, from knowing each period's luck: in theory at most 2.75
_PERCENTILES = (5, 25, 50, 75, 95)
_BARS = 24
_LONG_BUFFER = 1000  # spaces; a design with none longer is always run product by product
_LOTS_IN_A_BUFFER = 20  # of the mean size, so that rounding it to whole lots hardly matters


class _Periods(NamedTuple):
    made: Ints
    luck: Floats  # the part of each period's rate that its draws account for; the true mean is 0


def output(line: Line, design: Design, run: Run, costs: Costs, weeks: int, limits: WorkLimits) -> Document:
    """Return how the output of a shift and of a week are spread, from at most so many weeks.

    Each period is a replication after its warm-up, and so with uncertain data another sample. They are run
    until the share that falls short is known to six points. A fast line with long buffers moves in lots, if
    that suits it. One that is too fast all the same gets no figures by week, or none at all.
    """
    hours, shifts = costs.calendar.hours_per_shift, costs.calendar.shifts_per_week
    # A long run's warm-up can be many shifts, which every period would repeat.
    settled = min(run.warmup, suggested_run(line, design)["warmup"])

    def spread(period_hours: float, most: int) -> Document | None:
        period = period_hours * 3600
        warmup = max(settled, min(hours * 3600, period / 4))
        one_period = replace(run, length=warmup + period, warmup=warmup)
        required = costs.required_rate * period
        periods = _simulate(line, design, one_period, required, most, limits)
        return periods and _summary(periods, period_hours, required)

    if not weeks:
        return {"by_shift": None, "by_week": None}
    return {"by_shift": spread(hours, weeks * shifts), "by_week": spread(hours * shifts, weeks)}


def _simulate(
    line: Line, design: Design, run: Run, required: float, wanted: int, limits: WorkLimits
) -> _Periods | None:
    """Run up to `wanted` periods, or return None if too few can be afforded."""
    lot = _lot(line, design, run.length)
    each = _work(line, design, run.length, lot)
    most = min(wanted, int(min(_MOST_WORK, limits.compiled) // each))
    if most < min(wanted, _FEWEST):
        return None
    # Samples of the stop data are stratified in aligned blocks of a power of two.
    size = most if most == wanted < _BLOCK else 1 << (min(most, _BLOCK).bit_length() - 1)
    start = run.first_replication // size * size
    block = replace(run, replications=size, control_variate=size >= FEWEST_CONTROLLED_REPLICATIONS)
    periods = _Periods(np.empty(0, np.int64), np.empty(0))
    for done in range(size, most + 1, size):
        rates = measure(
            "compiled", line, [design], replace(block, first_replication=start + done - size), lot
        )
        counted = rates.plain.values[0]
        made = np.rint(counted / rates.grain).astype(np.int64)
        periods = _Periods(
            np.append(periods.made, made), np.append(periods.luck, counted - rates.best.values[0])
        )
        share = _share_short(periods, required)
        is_precise = max(share["high"] - share["mean"], share["mean"] - share["low"]) <= _PRECISION
        if is_precise and (done >= _SMOOTH or done * each >= _SPARE_WORK):
            break
    return periods


def _work(line: Line, design: Design, length: float, lot: int) -> float:
    coarse = line_in_lots(line, lot)
    return work_per_run("compiled", coarse, length, design_in_lots(design, lot).most_parts(coarse))


def _lot(line: Line, design: Design, length: float) -> int:
    """Return how many products to move as one, which is 1 if the true line is cheap enough."""
    if max(design.buffers) <= _LONG_BUFFER or _SMOOTH * _work(line, design, length, lot=1) <= _SPARE_WORK:
        return 1
    mean_buffer = sum(design.buffers) // len(design.buffers)
    return max(1, min(largest_lot(line), mean_buffer // _LOTS_IN_A_BUFFER))


def _summary(periods: _Periods, hours: float, required: float) -> Document:
    made = periods.made
    least, most = int(made.min()), int(made.max())
    width = math.ceil((most - least + 1) / _BARS)
    percentiles = np.percentile(made, _PERCENTILES).tolist()
    return {
        "hours": hours,
        "periods": made.size,
        "required": required,
        "mean": float(made.mean()),
        "percentiles": {f"p{level}": value for level, value in zip(_PERCENTILES, percentiles, strict=True)},
        "share_short": _share_short(periods, required),
        "histogram": {
            "first": least,
            "width": width,
            "counts": np.bincount((made - least) // width).tolist(),
        },
    }


def _share_short(periods: _Periods, required: float) -> Document:
    """Return the share that misses a whole product or more, with its interval.

    The periods' luck is a control variate: it takes out how lucky these happened to be, which makes them
    worth up to twice as many trials.
    """
    is_short = (periods.made < math.floor(required + 1e-6)).astype(float)
    share, trials = float(is_short.mean()), float(is_short.size)
    if 0 < share < 1 and trials >= _BLOCK and periods.luck.std():
        controlled = estimate(is_short[None], periods.luck[None, None] / periods.luck.std())
        assert controlled.error is not None
        gain = share * (1 - share) / trials / max(float(controlled.error[0]) ** 2, 1e-12)
        if gain > 1 and 0 < controlled.mean[0] < 1:
            share, trials = float(controlled.mean[0]), trials * min(gain, _MOST_GAIN)
    low, high = _wilson(share, trials)
    return {"mean": share, "low": low, "high": high}


def _wilson(share: float, trials: float) -> tuple[float, float]:
    """Return a share's 95% score interval."""
    weight = float(special.ndtri(0.975)) ** 2 / trials
    half = math.sqrt(weight * share * (1 - share) + weight**2 / 4)
    low, high = ((share + weight / 2 + side) / (1 + weight) for side in (-half, half))
    return min(max(low, 0.0), share), max(min(high, 1.0), share)
