"""The studies as tables: text for the terminal and the page, and rows of numbers for spreadsheets.

In the rows, rates are in the line's unit and costs per year. Programs read the headings, so those stay.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import zip_longest

from ..domain.decisions import DECISIONS, TEAMS, choices
from ..domain.design import Design
from ..domain.formats import (
    Table,
    capitalised,
    give_or_take,
    in_rate_unit,
    money,
    money_change,
    rate_change,
    rate_heading,
    rate_text,
    rate_unit,
)
from ..domain.interval import Interval
from ..domain.line import Line, Station, Time
from ..domain.scenario import Scenario
from ..domain.statistics import Diagnosis
from ..domain.studies import FrontierPoint, Improvement, Sweep
from ..inputs.scenario import OPTIONS
from .spreadsheets import Rows, Value

_SWEPT_NAMES = {
    "buffers": "spaces in every buffer",
    "buffer": "buffer spaces",
    "operators": "technicians",
    "team_size": "workers",
    "jam_probability": "cycles that jam",
    "scrap_probability": "scrap",
    "rework_probability": "rework",
    "clear_time": "time to clear a jam",
    "mtbf": "time between breakdowns",
    "required_rate": "demand",
    "penalty": "cost of each product short",
    "penalty_per_day_late": "cost of each day late",
    "overtime_per_hour": "cost of an hour of overtime",
    "life_years": "years to pay off a purchase",
}
_OF_A_TEAM = ("team_size", "walk_time")
_SWEPT_PRICES = ("penalty", "penalty_per_day_late", "overtime_per_hour", "assembly_value")
_WORTH_FOOTNOTE = (
    "Worth is the cost of the shortfall that a change removes. It is no saving until the change's own "
    "price is taken off."
)


def figures(interval: Interval | None, scale: float = 1) -> list[Value]:
    """Return three cells: the estimate and the ends of its interval."""
    if not interval:
        return [None, None, None]
    return [None if end is None else end * scale for end in (interval.mean, interval.low, interval.high)]


def rate_figures(rate: Interval) -> list[Value]:
    """Return the three cells of a rate, in the unit that `rate_heading` names."""
    return figures(rate, rate_unit().seconds)


def headed(name: str) -> list[Value]:
    """Return the headings of the three cells that `figures` gives."""
    return [name, f"{name}, 95% low", f"{name}, 95% high"]


def in_currency(name: str, currency: str | None) -> str:
    """Return a heading with the currency, if the scenario names one."""
    return f"{name} ({currency})" if currency else name


def spaced(design: Design) -> str:
    """Return the design's buffers in one cell."""
    return " ".join(map(str, design.buffers))


def design_rows(line: Line, designs: Sequence[Design]) -> Rows:
    """Return headings and a row for each design.

    First comes a column for each field of `Design`, for programs, and then one for each station and team.
    """
    fields: dict[str, list[Value]] = {}
    for decision in DECISIONS:
        heading, counts = capitalised(decision.field), [decision.counts(line, design) for design in designs]
        if decision.is_one_number:
            if any(map(any, counts)):
                fields[heading] = [count for (count,) in counts]
        elif decision.is_by_station and any(map(decision.given, designs)):
            fields[heading] = [" ".join(map(str, by_station)) for by_station in counts]
    columns: list[Sequence[Value]] = [[heading, *cells] for heading, cells in fields.items()]
    for alike in zip(*(choices(line, design) for design in designs), strict=True):
        decision, holder, _ = alike[0]
        if holder and any(map(decision.given, designs)):
            # Programs know a buffer's column by the station after it, which only feeders make ambiguous.
            heading = decision.label(holder if line.feeders else holder.name)
            columns.append([capitalised(heading), *(choice.number for choice in alike)])
    return list(zip(*columns, strict=True))


def side_by_side(left: Rows, right: Rows) -> Rows:
    return [[*first, *second] for first, second in zip_longest(left, right, fillvalue=())]


def with_notes_column(rows: Rows, notes: Sequence[str]) -> Rows:
    """Return the rows with all notes in one cell of a last column, so that they add no row to the figures."""
    if not notes:
        return rows
    headings, *body = rows
    first, *others = body or [[None] * len(headings)]  # a study without results must still say why
    return [[*headings, "Notes"], [*first, " ".join(notes)], *([*row, None] for row in others)]


def advice_table(advice: Sequence[Improvement], currency: str | None) -> Table:
    """Return what would help most. A change without a price has a worth, and is never shown as a saving."""
    amount = partial(money, currency=currency)
    columns: dict[str, Callable[[Improvement], str]] = {
        "Change": lambda item: item.description,
        "Throughput (95%)": lambda item: give_or_take(item.rate_gain, rate_change),
    }
    if any(item.worth and round(item.worth.mean) > 0 for item in advice):
        columns["Worth a year"] = lambda item: give_or_take(item.worth, amount) if item.worth else ""
    if any(map(_is_worth_more_if_needed, advice)):
        heading = "If demand rose" if "Worth a year" in columns else "Worth a year, if demand rose"
        columns[heading] = lambda item: amount(item.worth_if_needed.mean) if item.worth_if_needed else ""
    if any(item.cost_change and (item.is_priced or item.worth) for item in advice):
        columns["With its price"] = partial(_with_its_price, currency=currency)
    return Table(list(columns), [[cell(item) for cell in columns.values()] for item in advice])


def _is_worth_more_if_needed(item: Improvement) -> bool:
    if not (item.worth and item.worth_if_needed):
        return False
    return item.worth_if_needed.mean > 1.05 * max(item.worth.mean, 1)


def _with_its_price(item: Improvement, currency: str | None) -> str:
    if item.is_priced and item.cost_change:
        return f"annual cost {give_or_take(item.cost_change, partial(money_change, currency=currency))}"
    price = item.break_even_price
    if price and (price.mean if price.low is None else price.low) >= 1:
        return f"pays if under {money(price.mean, currency)}"
    return "not priced"


def advice_footnote(advice: Sequence[Improvement]) -> str:
    return _WORTH_FOOTNOTE if any(item.worth for item in advice) else ""


def sweep_name(sweep: Sweep) -> str:
    """Return what the sweep varies, in plain words."""
    return _SWEPT_NAMES.get(sweep.vary, sweep.vary.replace("_", " "))


def sweep_unit(sweep: Sweep, currency: str | None) -> tuple[str, float]:
    """Return the unit in which the sweep's values are shown, and what to multiply them by."""
    vary = sweep.vary
    if vary == "required_rate":
        return rate_unit().suffix, rate_unit().seconds
    if vary.endswith(("_probability", "_rate")):
        return "%", 100
    if vary.endswith("_cost") or vary in _SWEPT_PRICES:
        return currency or "$", 1
    if vary.endswith("_time") or vary in ("mtbf", "breaks_per_shift"):
        return "s", 1
    return "", 1


def sweep_heading(sweep: Sweep, scenario: Scenario, *, with_station: bool = True) -> str:
    heading = capitalised(sweep_name(sweep))
    unit, _ = sweep_unit(sweep, scenario.currency)
    if sweep.station and with_station:
        heading += f" {_swept_place(sweep, scenario.typed_line)}"
    if unit:
        heading += f" ({unit})"
    return heading


def _swept_place(sweep: Sweep, line: Line) -> str:
    """Return words like "at Press" or "between Load and Press"."""
    if sweep.vary in _OF_A_TEAM:
        return f"in the team {sweep.station}"
    stations = line.stations_called(str(sweep.station))
    if sweep.vary == "buffer" and len(stations) == 1:
        return line.buffers[stations[0].place].where
    return f"at {sweep.station}"


def sweep_value(sweep: Sweep, value: float) -> str:
    """Return one of the sweep's values as it stands under `sweep_heading`."""
    if sweep.vary == "required_rate":
        return rate_text(value)
    _, scale = sweep_unit(sweep, None)
    return f"{value * scale:,.10g}"


def present_value(sweep: Sweep, scenario: Scenario) -> float | None:
    """Return the scenario's value of what the sweep varies, if it has a single one."""
    line = scenario.typed_line
    if sweep.vary in _OF_A_TEAM:
        place = TEAMS.names(line).index(str(sweep.station))
        if sweep.vary == "walk_time":
            return line.teams[place].walk_time
        return TEAMS.counts(line, scenario.design)[place]
    if sweep.station:
        wanted = str(sweep.station).strip().casefold()
        named = [
            station
            for station in line.stations
            if wanted in (station.name.casefold(), str(station.place + 1))
        ]
        values = {_value_at(station, sweep.vary, scenario) for station in named}
    elif sweep.vary == "buffers":
        fed = [buffer.station for buffer in line.buffers if buffer.upstream]
        values = {_value_at(station, "buffer", scenario) for station in fed}
    else:
        values = {_value_of_line(sweep.vary, scenario)}
    return values.pop() if len(values) == 1 else None


def _value_of_line(option: str, scenario: Scenario) -> float | None:
    for decision in DECISIONS:
        if decision.field == option and decision.on_line:
            return decision.counts(scenario.typed_line, scenario.design)[0]
    section, key = OPTIONS[option]
    return scenario.to_dict().get(section, {}).get(key)  # type: ignore[no-any-return]


def _value_at(station: Station, key: str, scenario: Scenario) -> float | None:
    line = scenario.typed_line
    if key == "buffer":
        return scenario.buffers[station.place] if scenario.buffers else None
    for decision in DECISIONS:
        if decision.field == key and decision.is_by_station:
            return decision.counts(line, scenario.design)[station.place]
    written = station.keys.get(key, line.section.get(key))
    if written is None:
        return 0 if key.endswith("_probability") else None
    return Time(written).mean


def sweep_rows(sweep: Sweep, currency: str | None) -> Rows:
    cost = in_currency("Annual cost", currency)
    rows: list[list[Value]] = [
        [sweep.vary, *headed(rate_heading("Rate")), *headed(cost), "Why it cannot run"]
    ]
    for point in sweep.points:
        rows.append(
            [
                point.value,
                *rate_figures(point.production_rate),
                *figures(point.total),
                point.reason,
            ]
        )
    return rows


def frontier_rows(points: Sequence[FrontierPoint], currency: str | None, line: Line) -> Rows:
    equipment = in_currency("Equipment a year", currency)
    rows: list[list[Value]] = [
        [rate_heading("Required rate"), "Met", equipment, *headed(rate_heading("Rate"))]
    ]
    for point in points:
        met = "yes" if point.is_met else "no"
        rows.append(
            [
                in_rate_unit(point.required_rate),
                met,
                point.equipment,
                *rate_figures(point.production_rate),
            ]
        )
    return side_by_side(rows, design_rows(line, [point.design for point in points]))


def diagnosis_rows(diagnosis: Diagnosis) -> Rows:
    curves = diagnosis.cumulative_averages
    headings = [f"Average without the first {deleted}" for deleted in curves]
    rows: list[list[Value]] = [["Batch", "Ends (s)", rate_heading("Rate"), *headings]]
    for batch, mean in enumerate(diagnosis.batch_means):
        averages = [
            in_rate_unit(values[batch - deleted]) if batch >= deleted else None
            for deleted, values in curves.items()
        ]
        rows.append([batch + 1, (batch + 1) * diagnosis.batch_length, in_rate_unit(mean), *averages])
    return rows
