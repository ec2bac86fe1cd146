"""Measures what a design makes in a shift and in a week, which varies far more than its long-run rate."""

import math
from dataclasses import replace

import numpy as np

from .. import special
from ..engines import tallies
from ..engines.jit import Ints
from ..engines.plain import is_plain
from ..engines.tally import Watch
from ..model.costs import Costs
from ..model.line import Design, Line, Run
from ..model.lots import design_in_lots, largest_lot, line_in_lots
from ..model.times import ticks
from .estimates import Document
from .work import WorkLimits, work_per_run

MOST_WEEKS = 1024
_FEWEST = 16  # periods that are worth showing
_USUAL_WORK, _MOST_WORK = 1.5e8, 1.2e9  # the second only to reach the fewest
_PLAIN_VISIT = 8  # work is counted for the accelerators, which keep no batches
_PERCENTILES = (5, 25, 50, 75, 95)
_BARS = 24
_LONG_BUFFER = 1000  # spaces; a design with none longer is always run product by product
_LOTS_IN_A_BUFFER = 20  # of the mean size, so that rounding it to whole lots hardly matters


def output(line: Line, design: Design, run: Run, costs: Costs, weeks: int, limits: WorkLimits) -> Document:
    """Simulate whole weeks, and return how the output of a shift and of a week are spread.

    Each replication is one week after its warm-up, and so with uncertain data another sample. A fast line
    with long buffers moves in lots, if that suits it. One that is too fast all the same gets a shift a
    replication, and no figures by week; a still faster one gets none.
    """
    hours, shifts_per_week = costs.calendar.hours_per_shift, costs.calendar.shifts_per_week
    shift = ticks(hours * 3600)
    settling = max(1, math.ceil(ticks(run.warmup) / shift))
    found: Document = {"by_shift": None, "by_week": None}
    if not weeks:
        return found
    lot = _lot(line, design, (settling + shifts_per_week) * hours * 3600, weeks, limits)
    line, design = line_in_lots(line, lot), design_in_lots(design, lot)
    for shifts in (shifts_per_week, 1):
        count = _affordable(line, design, (settling + shifts) * hours * 3600, weeks, limits)
        if not count:
            continue
        # Samples of the stop data are stratified in aligned blocks of a power of two.
        block = replace(run, replications=count, first_replication=run.first_replication // count * count)
        watch = Watch(settling * shift, (settling + shifts) * shift, batch=shift)
        made = lot * np.array(
            [tally.batches[settling:] for tally in tallies("compiled", line, design, block, watch)]
        )
        found["by_shift"] = _summary(made, hours, costs.required_rate)
        if shifts == shifts_per_week:
            found["by_week"] = _summary(made.sum(axis=1, keepdims=True), hours * shifts, costs.required_rate)
        break
    return found


def _lot(line: Line, design: Design, length: float, wanted: int, limits: WorkLimits) -> int:
    """Return how many products to move as one, which is 1 if the wanted weeks of the true line can be run."""
    affords_all = 2 * _affordable(line, design, length, wanted, limits) > wanted  # it gives powers of two
    if affords_all or max(design.buffers) <= _LONG_BUFFER:
        return 1
    mean_buffer = sum(design.buffers) // len(design.buffers)
    return max(1, min(largest_lot(line), mean_buffer // _LOTS_IN_A_BUFFER))


def _affordable(line: Line, design: Design, length: float, wanted: int, limits: WorkLimits) -> int:
    """Return how many replications to run: a power of two, or 0."""
    each = work_per_run("compiled", line, length, design.most_parts(line))
    if is_plain(line, design):
        each *= _PLAIN_VISIT
    most, fewest = min(_MOST_WORK, limits.compiled) // each, min(wanted, _FEWEST)
    if most < fewest:
        return 0
    count = min(wanted, most, max(fewest, _USUAL_WORK // each))
    return 1 << (int(count).bit_length() - 1)


def _summary(made: Ints, hours: float, required_rate: float) -> Document:
    """Return the spread of `made`, which is [replication, period].

    Products are whole, so missing a part of one is no shortfall.
    """
    required = required_rate * hours * 3600
    share = float((made < math.floor(required + 1e-6)).mean())
    low, high = _wilson(share, len(made))
    least, most = int(made.min()), int(made.max())
    width = math.ceil((most - least + 1) / _BARS)
    percentiles = np.percentile(made, _PERCENTILES).tolist()
    return {
        "hours": hours,
        "periods": made.size,
        "required": required,
        "mean": float(made.mean()),
        "percentiles": {f"p{level}": value for level, value in zip(_PERCENTILES, percentiles, strict=True)},
        "share_short": {"mean": share, "low": low, "high": high},
        "histogram": {
            "first": least,
            "width": width,
            "counts": np.bincount((made.ravel() - least) // width).tolist(),
        },
    }


def _wilson(share: float, trials: int) -> tuple[float, float]:
    """Return a share's 95% score interval. Only replications are trials, as their shifts may be alike."""
    weight = float(special.ndtri(0.975)) ** 2 / trials
    half = math.sqrt(weight * share * (1 - share) + weight**2 / 4)
    low, high = ((share + weight / 2 + side) / (1 + weight) for side in (-half, half))
    return min(max(low, 0.0), share), max(min(high, 1.0), share)
