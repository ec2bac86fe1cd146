"""Plots, drawn without pyplot so that they touch none of the caller's Matplotlib state."""

import io
from collections.abc import Sequence

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from ..domain.design import Design
from ..domain.formats import money
from ..domain.interval import Interval
from ..domain.optimization import Optimization
from ..domain.statistics import Diagnosis
from ..domain.studies import FrontierPoint, Sweep
from .tables import HOUR

BLUE, ORANGE, GREY = "#1f6fb2", "#d9730d", "#6b7480"
_MONEY = FuncFormatter(lambda amount, _: money(amount).replace("$", r"\$"))


def new_axes(x_label: str, y_label: str, figure: Figure | None = None, place: int = 111) -> Axes:
    axes = (figure or Figure((7.5, 3.8), layout="constrained")).add_subplot(place)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6e9ed")
    axes.set_axisbelow(True)
    axes.set_xlabel(x_label, parse_math=False)
    axes.set_ylabel(y_label)
    if "cost" in y_label.lower():
        axes.yaxis.set_major_formatter(_MONEY)
    return axes


def png(axes: Axes) -> bytes:
    file = io.BytesIO()
    axes.figure.figure.savefig(file, format="png", dpi=120)
    return file.getvalue()


def svg(axes: Axes) -> str:
    """To put inside a page."""
    file = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "palletloop"}):
        axes.figure.figure.savefig(
            file, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type"))
        )
    return file.getvalue()[file.getvalue().index("<svg") :]


def convergence(best: Optimization) -> Axes:
    axes, costs = new_axes("Step of the search", "Annual cost"), [step.best_cost for step in best.history]
    stages = {
        "ga": "GA, on one short run",
        "mga": "mGA, on one short run",
        "climb": "Local search",
        "race": "Race",
    }
    for (stage, label), colour in zip(stages.items(), (GREY, GREY, BLUE, ORANGE), strict=True):
        if steps := [step for step in best.history if step.stage == stage]:
            axes.plot(
                [step.generation for step in steps],
                [step.best_cost for step in steps],
                ".-",
                color=colour,
                label=label,
            )
    axes.axhline(best.cost.total, color="black", linestyle="--", linewidth=1, label="Measured afresh")
    if min(costs) > 0 and max(costs) > 4 * min(costs):
        axes.set_yscale("log")
        axes.yaxis.set(
            major_locator=LogLocator(subs=(1, 2, 5)), major_formatter=_MONEY, minor_formatter=NullFormatter()
        )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False)
    return axes


def cumulative_averages(diagnosis: Diagnosis) -> Axes:
    axes = new_axes(f"Batches of {diagnosis.batch_length:,.10g} s", "Average rate so far (/h)")
    for deleted, values in diagnosis.cumulative_averages.items():
        batches = range(deleted + 1, deleted + 1 + len(values))
        axes.plot(batches, [value * HOUR for value in values], linewidth=1.2, label=str(deleted))
    axes.legend(title="First batches deleted", ncols=6, frameon=False, columnspacing=1, handlelength=1.2)
    return axes


def _band(
    axes: Axes, values: Sequence[float], intervals: Sequence[Interval], scale: float, colour: str
) -> None:
    axes.plot(values, [own.mean * scale for own in intervals], ".-", color=colour)
    lows, highs = ([(getattr(own, end) or own.mean) * scale for own in intervals] for end in ("low", "high"))
    axes.fill_between(values, lows, highs, color=colour, alpha=0.2, linewidth=0)


def sweep(result: Sweep) -> Axes:
    points = sorted((point for point in result.points if not point.reason), key=lambda point: point.value)
    totals, values = [point.total for point in points if point.total], [point.value for point in points]
    # The plot's font has no glyphs for many scripts; the table beside it has the name.
    label = result.vary + (
        f" at {result.station}" if result.station and max(result.station) < "\u0500" else ""
    )
    figure = Figure((7.5, 5.6 if totals else 3.8), layout="constrained")
    axes = new_axes("" if totals else label, "Rate (/h), with 95% band", figure, 211 if totals else 111)
    _band(axes, values, [point.production_rate for point in points], HOUR, BLUE)
    if totals:
        _band(new_axes(label, "Annual cost", figure, 212), values, totals, 1, ORANGE)
    for own in figure.axes:
        own.xaxis.set_major_locator(MaxNLocator(integer=all(isinstance(value, int) for value in values)))
    return axes


def frontier(points: Sequence[FrontierPoint]) -> Axes:
    axes = new_axes("Rate (/h)", "Annual cost of the equipment")
    met = list({point.design: point for point in points if point.is_met}.values())
    rates = [point.production_rate.mean * HOUR for point in met]
    axes.plot(rates, [point.equipment for point in met], "o-", color=BLUE)
    for rate, point in zip(rates, met, strict=True):
        label = "/".join(map(str, _counts(point.design).values()))
        axes.annotate(label, (rate, point.equipment), (-4, 6), textcoords="offset points", ha="right", size=8)
    key = f" ({'/'.join(_counts(met[0].design))})" if met else ""
    axes.set_title(f"The cheapest design for each rate{key}", size=10)
    axes.margins(0.08)
    return axes


def _counts(design: Design) -> dict[str, int]:
    counts = ({"pallets": design.pallets} if design.pallets else {}) | {"spaces": design.spaces}
    return counts | ({"machines": sum(design.machines)} if design.machines else {})
