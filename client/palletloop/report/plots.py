"""Plots, drawn without pyplot so that they touch none of the caller's Matplotlib state."""

import io
import textwrap
from collections.abc import Sequence

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from ..domain.answers import Cost
from ..domain.design import Design
from ..domain.formats import money
from ..domain.interval import Interval
from ..domain.optimization import Optimization
from ..domain.scenario import Scenario
from ..domain.statistics import Diagnosis
from ..domain.studies import FrontierPoint, Sweep
from . import varied
from .demand import HOUR

BLUE, ORANGE, GREY = "#1f6fb2", "#d9730d", "#6b7480"
_RED = "#b3202c"
_STAGES = {
    "ga": ("Genetic, on a short run", GREY),
    "mga": ("Genetic, on a short run", GREY),
    "climb": ("Trying nearby designs", BLUE),
    "race": ("Finalists, on longer runs", ORANGE),
}


def _money(currency: str | None) -> FuncFormatter:
    return FuncFormatter(lambda amount, _: money(amount, currency).replace("$", r"\$"))


def _title(axes: Axes, words: str) -> None:
    axes.set_title(words, loc="left", size=11, weight="bold", parse_math=False)


def new_axes(
    x_label: str, y_label: str, figure: Figure | None = None, place: int = 111, currency: str | None = None
) -> Axes:
    axes = (figure or Figure((7.5, 3.8), layout="constrained")).add_subplot(place)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6e9ed")
    axes.set_axisbelow(True)
    axes.set_xlabel(x_label, parse_math=False)
    axes.set_ylabel(y_label)
    if "cost" in y_label.lower():
        axes.yaxis.set_major_formatter(_money(currency))
    return axes


def png(axes: Axes, alarm: str = "") -> bytes:
    if alarm:
        axes.figure.suptitle(textwrap.fill(alarm, 90), color=_RED, size=10, weight="bold", parse_math=False)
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
    currency, costs = best.costs.get("currency"), [step.best_cost for step in best.history]
    figure = Figure((6, 3.9), layout="constrained")  # small, so that its text can be read on a phone
    axes = new_axes("Step of the search", "Annual cost", figure, currency=currency)
    _title(axes, "The best design's cost, step by step")
    for stage in dict.fromkeys(step.stage for step in best.history):
        label, colour = _STAGES.get(stage, (stage.capitalize(), GREY))
        steps = [(step.generation, step.best_cost) for step in best.history if step.stage == stage]
        axes.plot(*zip(*steps, strict=True), ".-", color=colour, label=label)
    axes.axhline(
        best.cost.total, color="black", linestyle="--", linewidth=1, label="The answer, measured afresh"
    )
    if best.present and best.present.feasible and not best.keeps_present:
        costs.append(best.present.cost.total)
        axes.axhline(costs[-1], color=_RED, linestyle=":", label="The present design")
    if min(costs) > 0 and max(costs) > 4 * min(costs):
        axes.set_yscale("log")
        axes.yaxis.set(
            major_locator=LogLocator(subs=(1, 2, 5)),
            major_formatter=_money(currency),
            minor_formatter=NullFormatter(),
        )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(frameon=False, loc="outside lower center", ncols=2)
    return axes


def cumulative_averages(diagnosis: Diagnosis) -> Axes:
    axes = new_axes(f"Batches of {diagnosis.batch_length:,.10g} s", "Average rate so far (/h)")
    _title(axes, "How the average rate settles as the run goes on")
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


def sweep(result: Sweep, scenario: Scenario) -> Axes:
    points = sorted((point for point in result.points if not point.reason), key=lambda point: point.value)
    _, scale = varied.unit(result, scenario.currency)
    totals, values = (
        [point.total for point in points if point.total],
        [scale * point.value for point in points],
    )
    # The plot's font has no glyphs for many scripts; the table beside it has the name.
    label = varied.heading(result, scenario.currency, with_station=max(result.station or " ") < "\u0500")
    figure = Figure((7.5, 5.6 if totals else 3.8), layout="constrained")
    axes = new_axes("" if totals else label, "Rate (/h), with 95% band", figure, 211 if totals else 111)
    _title(axes, f"{'Rate and cost' if totals else 'Rate'} against {varied.name(result)}")
    _band(axes, values, [point.production_rate for point in points], HOUR, BLUE)
    if totals:
        _band(new_axes(label, "Annual cost", figure, 212, scenario.currency), values, totals, 1, ORANGE)
    present = varied.present(result, scenario)
    for own in figure.axes:
        own.xaxis.set_major_locator(MaxNLocator(integer=all(isinstance(value, int) for value in values)))
        if present is not None:
            own.axvline(
                scale * present, color=_RED, linestyle=":", label=f"Present: {varied.shown(result, present)}"
            )
    if (required := scenario.costs.get("required_rate")) and result.vary != "required_rate":
        axes.axhline(required * HOUR, color="black", linestyle="--", linewidth=1, label="Demand")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(frameon=False)
    return axes


def frontier(points: Sequence[FrontierPoint], present: Cost | None, currency: str | None) -> Axes:
    axes = new_axes("Rate (/h)", "Annual cost of the equipment", currency=currency)
    met = list({point.design: point for point in points if point.is_met}.values())
    rates = [point.production_rate.mean * HOUR for point in met]
    axes.plot(rates, [point.equipment for point in met], "o-", color=BLUE)
    for rate, point in zip(rates, met, strict=True):
        label = "/".join(map(str, _counts(point.design).values()))
        axes.annotate(label, (rate, point.equipment), (-4, 6), textcoords="offset points", ha="right", size=8)
    if present and present.feasible:
        place = present.production_rate.mean * HOUR, present.cost.equipment
        axes.plot(*place, "D", color=_RED, label="The present design")
        axes.annotate("Present", place, (7, 4), textcoords="offset points", color=_RED, size=9)
    key = f" ({'/'.join(_counts(met[0].design))})" if met else ""
    _title(axes, f"The cheapest design for each rate{key}")
    axes.margins(0.08)
    return axes


def _counts(design: Design) -> dict[str, int]:
    counts = ({"pallets": design.pallets} if design.pallets else {}) | {"spaces": design.spaces}
    return counts | ({"machines": sum(design.machines)} if design.machines else {})
