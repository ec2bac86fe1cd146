"""Finds how long a design must run, by MSER-5 and the batch means of Hsiao (1994), section 3.1.2."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import special
from ..engines import Engine, tallies
from ..engines.jit import Floats
from ..engines.tally import Watch
from ..model.capacity import capacity
from ..model.line import Design, Line, Run
from ..model.times import TICKS_PER_SECOND, ticks
from . import notes
from .estimates import Document, estimate
from .rates import ROUNDING
from .run_length import suggested_run
from .work import LONGEST_RUN, TooMuchWork, WorkLimits

MOST_BATCH_MEANS = 200_000  # batches × replications
MSER_GROUP = 5
_DELETIONS = range(6)
_MOST_DOUBLINGS = 12
_BATCHES_A_RUN = 10
_MOST_REPLICATIONS = 2**53 - 1  # that JavaScript reads exactly


class Plan(NamedTuple):
    batches: int
    batch_length: float | None  # the first to try
    grow: bool
    precision: float  # the wanted half-width, as a fraction of the rate


def diagnose(
    engine: Engine, line: Line, design: Design, run: Run, plan: Plan, limits: WorkLimits
) -> Document:
    low, high = acceptance_interval(plan.batches)
    # How long to run is a question about exact data: the spread between samples never averages out.
    line = replace(line, stations=tuple(replace(station, uncertainty=(0, 0)) for station in line.stations))
    tests = []
    for size in _batch_sizes(engine, line, design, run, plan, limits):
        observations = _observe(engine, line, design, run, plan.batches, size)
        means = observations.reshape(run.replications, plan.batches, -1).mean(axis=2)
        ratios = [von_neumann(row) for row in means]
        rejected = sum(ratio is not None and not low <= ratio <= high for ratio in ratios)
        # Without randomness the batches differ only by where the count is cut, and there is nothing to test.
        independent = line.is_steady or rejected <= rejections_by_chance(run.replications)
        batch_length = size / TICKS_PER_SECOND
        tests.append(
            {"batch_length": batch_length, "ratios": ratios, "rejected": rejected, "independent": independent}
        )
        if independent:
            break

    deleted = mser(observations.mean(axis=0)) // MSER_GROUP
    settled, measured = means[:, deleted:], _BATCHES_A_RUN * batch_length
    rate = estimate(settled.reshape(1, -1)).intervals(floor=0)[0]
    sd = float(settled.std(ddof=1)) / math.sqrt(_BATCHES_A_RUN)
    warnings = []
    if not independent:
        warnings.append(notes.batches_not_independent(batch_length))
    if deleted >= plan.batches // 2:
        warnings.append(notes.NOT_SETTLED)
    if not rate["mean"]:
        warnings.append(notes.NO_PRODUCTS)
    most = capacity(line, design.crew(line), design.teams).rate
    if rate["mean"] > ROUNDING * most:
        warnings.append(notes.above_capacity(rate["mean"], most))
    warmup = max(deleted, 1) * batch_length  # the start is never typical, even where noise hides it
    return {
        "batch_length": batch_length,
        "independent": independent,
        "acceptance_interval": {"low": low, "high": high},
        "tests": tests,
        "batch_means": means.mean(axis=0).tolist(),
        "cumulative_averages": [
            {"deleted": cut, "values": cumulative_averages(means.mean(axis=0), cut).tolist()}
            for cut in _DELETIONS
        ],
        "production_rate": rate,
        "mser_warmup": deleted * batch_length,
        "precision": plan.precision,
        "recommended": {
            "warmup": warmup,
            "length": warmup + measured,
            "replications": replications_needed(sd, plan.precision * rate["mean"]) if sd else 2,
        },
        "notes": warnings,
    }


def _batch_sizes(
    engine: Engine, line: Line, design: Design, run: Run, plan: Plan, limits: WorkLimits
) -> list[int]:
    """Return the batch lengths to try, in ticks. They double while their sum stays within the work limit."""
    if plan.batches * run.replications > MOST_BATCH_MEANS:
        most = MOST_BATCH_MEANS // plan.batches
        raise TooMuchWork(
            "run.replications", f"are too many for {plan.batches} batches: use at most {most}", {}
        )
    usual = suggested_run(line)
    first = plan.batch_length or float(f"{(usual['length'] - usual['warmup']) / _BATCHES_A_RUN:.2g}")
    fitting = limits.longest_run(engine, line, design.most_parts(line), run.replications, sum(design.buffers))
    longest = min(fitting, LONGEST_RUN) / plan.batches
    if first > longest:
        hint = ', or engine "compiled"' if engine == "salabim" else ""
        message = (
            f"{first:,.10g} s is too much work: use at most {longest:,.10g} s, or fewer replications{hint}"
        )
        raise TooMuchWork("batch_length", message, {"batch_length": longest})
    size = max(1, ticks(first) // MSER_GROUP) * MSER_GROUP
    steps = range(1, _MOST_DOUBLINGS + 1 if plan.grow else 1)
    return [size, *(size << step for step in steps if first * ((2 << step) - 1) <= longest)]


def _observe(engine: Engine, line: Line, design: Design, run: Run, batches: int, size: int) -> Floats:
    """Simulate the batches, and return five rates for each, as [replication, observation]."""
    watch = Watch(0, batches * size, batch=size // MSER_GROUP)
    counts = [tally.batches for tally in tallies(engine, line, design, run, watch)]
    return np.array(counts, np.float64) * (TICKS_PER_SECOND / watch.batch)


def von_neumann(series: Floats) -> float | None:
    """Return von Neumann's ratio, or None when all batches are equal.

    It is near 2 for independent batches, and lower when each resembles the last.
    """
    if series.min() == series.max():
        return None
    return float((np.diff(series) ** 2).sum() / ((series - series.mean()) ** 2).sum())


def acceptance_interval(batches: int) -> tuple[float, float]:
    """Return the range that holds 95% of the ratios of independent batches."""
    half = float(special.ndtri(0.975)) * math.sqrt(4 * (batches - 2) / ((batches - 1) * (batches + 1)))
    return 2 - half, 2 + half


def rejections_by_chance(tests: int) -> int:
    """Return the most 5% tests that fail by chance alone, 19 times in 20."""
    return next(count for count in range(tests + 1) if special.bdtr(count, tests, 0.05) >= 0.95 - 1e-12)


def cumulative_averages(series: Floats, deleted: int) -> Floats:
    """Return the mean so far at each batch, without the first `deleted`."""
    kept = series[deleted:]
    return np.asarray(kept.cumsum() / np.arange(1, len(kept) + 1))


def mser(observations: Floats) -> int:
    """Return how many observations to delete, at most half, by MSER-5 (White, Cobb and Spratt, 2000)."""
    groups = observations[: len(observations) // MSER_GROUP * MSER_GROUP].reshape(-1, MSER_GROUP).mean(axis=1)
    groups = groups - groups[-1]  # so that a level series gives exact zeros
    errors = [groups[cut:].var() / (len(groups) - cut) for cut in range(len(groups) // 2 + 1)]
    return int(np.argmin(errors)) * MSER_GROUP


def replications_needed(sd: float, half_width: float) -> int:
    """Return the fewest replications, from 2, whose 95% interval is expected to be this narrow."""
    count = max(2, math.ceil((special.ndtri(0.975) * sd / half_width) ** 2))
    while count < 10**6 and special.stdtrit(count - 1, 0.975) * sd > half_width * math.sqrt(count):
        count += 1
    return min(count, _MOST_REPLICATIONS)
