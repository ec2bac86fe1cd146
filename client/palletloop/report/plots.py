"""Plots, drawn without pyplot so that they touch none of the caller's Matplotlib state."""

import io
import textwrap
from collections.abc import Sequence

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..domain.answers import Cost
from ..domain.decisions import DECISIONS
from ..domain.formats import in_rate_unit, money, rate_heading, rate_unit
from ..domain.interval import Interval
from ..domain.scenario import Scenario
from ..domain.statistics import Diagnosis
from ..domain.studies import FrontierPoint, Sweep
from ..domain.upgrades import BudgetPoint
from . import tables

BLUE, ORANGE = "#1f6fb2", "#d9730d"
_RED = "#b3202c"
_WARNING_LETTERS = 80  # in a line
_WARNING_LINE_INCHES = 0.17
_LAST_GLYPH = "\u04ff"  # the font has none for most later scripts


def _money(currency: str | None) -> FuncFormatter:
    return FuncFormatter(lambda amount, _: money(amount, currency).replace("$", r"\$"))


def _set_title(axes: Axes, words: str) -> None:
    axes.set_title(words, loc="left", size=11, weight="bold", parse_math=False)


def new_axes(
    x_label: str, y_label: str, figure: Figure | None = None, place: int = 111, currency: str | None = None
) -> Axes:
    """Return axes in the reports' style, on a new figure unless one is given."""
    axes = (figure or Figure((7.5, 3.8), layout="constrained")).add_subplot(place)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6e9ed")
    axes.set_axisbelow(True)
    axes.set_xlabel(x_label, parse_math=False)
    axes.set_ylabel(y_label)
    if "cost" in y_label.lower():
        axes.yaxis.set_major_formatter(_money(currency))
    return axes


def png(axes: Axes, warnings: str = "") -> bytes:
    """Return the plot's file. It grows to hold any warnings, which stand above it."""
    figure, file = axes.figure.figure, io.BytesIO()
    if warnings:
        lines = [line for text in warnings.splitlines() for line in textwrap.wrap(text, _WARNING_LETTERS)]
        figure.set_figheight(figure.get_figheight() + _WARNING_LINE_INCHES * len(lines))
        figure.suptitle(
            "\n".join(lines), x=0.01, ha="left", color=_RED, size=10, weight="bold", parse_math=False
        )
    figure.savefig(file, format="png", dpi=120)
    return file.getvalue()


def svg(axes: Axes) -> str:
    """Return the plot as an element to put inside a page."""
    file, no_metadata = io.StringIO(), dict.fromkeys(("Creator", "Date", "Format", "Type"))
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "palletloop"}):
        axes.figure.figure.savefig(file, format="svg", metadata=no_metadata)
    document = file.getvalue()
    return document[document.index("<svg") :]


def budget(steps: Sequence[BudgetPoint], most: float, given: float | None, currency: str | None) -> Axes:
    """Draw the best saving for each budget up to the `most`, or with no present design the annual cost."""
    amounts = [step.saving.mean for step in steps if step.saving]
    y_label, title = "Saving a year", "The best saving found for each budget"
    if len(amounts) < len(steps):
        amounts = [step.total.mean for step in steps]
        y_label, title = "Annual cost", "The lowest annual cost found for each budget"
    axes = new_axes("Budget", y_label, Figure((6, 3.4), layout="constrained"))
    _set_title(axes, title)
    axes.xaxis.set(major_formatter=_money(currency), major_locator=MaxNLocator(4))
    axes.yaxis.set_major_formatter(_money(currency))
    prices = [step.investment for step in steps]
    # Between two steps, more money buys nothing that was found.
    axes.step([*prices, max(most, prices[-1])], [*amounts, amounts[-1]], where="post", color=BLUE)
    axes.plot(prices, amounts, "o", color=BLUE, markersize=4)
    for step, amount in zip(steps, amounts, strict=True):
        if step.is_answer:
            axes.plot(step.investment, amount, "D", color=ORANGE, markersize=8, label="Proposed")
    if given is not None:
        axes.axvline(given, color=_RED, linestyle=":", label="The budget")
    axes.legend(frameon=False)
    return axes


def cumulative_averages(diagnosis: Diagnosis) -> Axes:
    """Draw the average so far, once for each number of first batches that is deleted."""
    axes = new_axes(f"Batches of {diagnosis.batch_length:,.10g} s", rate_heading("Average throughput so far"))
    _set_title(axes, "How the average throughput settles as the run goes on")
    for deleted, values in diagnosis.cumulative_averages.items():
        batches = range(deleted + 1, deleted + 1 + len(values))
        axes.plot(batches, [in_rate_unit(value) for value in values], linewidth=1.2, label=str(deleted))
    axes.legend(title="First batches deleted", ncols=6, frameon=False, columnspacing=1, handlelength=1.2)
    return axes


def _draw_band(
    axes: Axes, values: Sequence[float], intervals: Sequence[Interval], *, scale: float, colour: str
) -> None:
    axes.plot(values, [interval.mean * scale for interval in intervals], ".-", color=colour)
    lows = [(interval.low or interval.mean) * scale for interval in intervals]
    highs = [(interval.high or interval.mean) * scale for interval in intervals]
    axes.fill_between(values, lows, highs, color=colour, alpha=0.2, linewidth=0)


def sweep(result: Sweep, scenario: Scenario) -> Axes:
    """Draw throughput against the swept value, and the cost below it if the scenario has costs."""
    points = sorted((point for point in result.points if not point.reason), key=lambda point: point.value)
    _, scale = tables.sweep_unit(result, scenario.currency)
    values = [scale * point.value for point in points]
    totals = [point.total for point in points if point.total]
    x_label = tables.sweep_heading(result, scenario)
    if max(x_label.replace(scenario.currency or "$", "")) > _LAST_GLYPH:  # the table has the names
        x_label = tables.sweep_heading(result, scenario, with_station=False)
    y_label = f"Throughput ({rate_unit().suffix}), with 95% band"
    if totals:
        figure = Figure((7.5, 5.6), layout="constrained")
        axes = new_axes("", y_label, figure, place=211)
        cost_axes = new_axes(x_label, "Annual cost", figure, place=212, currency=scenario.currency)
        _set_title(axes, f"Throughput and cost against {tables.sweep_name(result)}")
        _draw_band(cost_axes, values, totals, scale=1, colour=ORANGE)
    else:
        axes = new_axes(x_label, y_label)
        _set_title(axes, f"Throughput against {tables.sweep_name(result)}")
    _draw_band(
        axes, values, [point.production_rate for point in points], scale=rate_unit().seconds, colour=BLUE
    )

    present = tables.present_value(result, scenario)
    for panel in axes.figure.axes:
        panel.xaxis.set_major_locator(MaxNLocator(integer=all(isinstance(value, int) for value in values)))
        if present is not None:
            label = f"Present: {tables.sweep_value(result, present)}"
            panel.axvline(scale * present, color=_RED, linestyle=":", label=label)
    if scenario.required_rate and result.vary != "required_rate":
        axes.axhline(
            in_rate_unit(scenario.required_rate),
            color="black",
            linestyle="--",
            linewidth=1,
            label="Demand",
        )
    handles, _ = axes.get_legend_handles_labels()
    if handles:
        axes.legend(frameon=False)
    return axes


def frontier(points: Sequence[FrontierPoint], present: Cost | None, currency: str | None) -> Axes:
    """Draw the cost of each design that meets its demand, labelled with its totals."""
    axes = new_axes(rate_heading("Throughput"), "Annual cost of the equipment", currency=currency)
    met = list({point.design: point for point in points if point.is_met}.values())
    rates = [in_rate_unit(point.production_rate.mean) for point in met]
    axes.plot(rates, [point.equipment for point in met], "o-", color=BLUE)
    decisions = [
        decision for decision in DECISIONS if any(any(decision.given(point.design)) for point in met)
    ]
    for rate, point in zip(rates, met, strict=True):
        label = "/".join(str(sum(decision.given(point.design))) for decision in decisions)
        axes.annotate(label, (rate, point.equipment), (-4, 6), textcoords="offset points", ha="right", size=8)
    if present and present.feasible:
        place = in_rate_unit(present.production_rate.mean), present.cost.equipment
        axes.plot(*place, "D", color=_RED, label="The present design")
        axes.annotate("Present", place, (7, 4), textcoords="offset points", color=_RED, size=9)
    _set_title(axes, "The cheapest design for each demand")
    if decisions:
        key = "/".join(decision.label(None) for decision in decisions)
        axes.set_xlabel(f"Throughput ({rate_unit().suffix}). Each design is labelled with its {key}")
    axes.margins(0.08)
    return axes
