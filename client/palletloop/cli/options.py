"""The options that several commands share. A command's parameter of one of these types gets them all."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

from ..domain.shifts import Shifts


def _option_maker(panel: str | None) -> Callable[..., Any]:
    """Return a function that declares an option, which help then shows under this title."""

    def option(text: str, metavar: str | None = None, *names: str) -> Any:
        return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=panel, show_default=False)

    return option


_line, _run, _costs = _option_maker("Line"), _option_maker("Run"), _option_maker("Costs")
_bounds, _service = _option_maker("Search bounds"), _option_maker("Service")
searching, output, with_help = _option_maker("Search"), _option_maker("Output"), _option_maker(None)

# Values stay text here: the scenario's reader knows their units, and names the option in its errors.
Text = str | None
Json = Annotated[bool, output("Print one JSON document and nothing else.", None, "--json")]
Overwrite = Annotated[bool, output("Replace what the folder holds.", None, "--overwrite")]
ReportFolder = Annotated[Path | None, output("Write report.html, tables.xlsx and result.json here.", "DIR")]
PlotFolder = Annotated[Path | None, output("Write the table (CSV) and the plot (PNG) here.", "DIR")]
_SHIFTS = Shifts()
_SCENARIO = "A workbook or CSV of stations, a YAML or JSON file, a result.json, or thesis-1 to thesis-5."


class Line(NamedTuple):
    scenario: Annotated[str, typer.Argument(metavar="SCENARIO", help=_SCENARIO)]
    sheet: Annotated[Text, _line("The workbook's sheet that holds the stations.", "NAME")] = None
    encoding: Annotated[Text, _line("The file's encoding, where it cannot be told.", "NAME")] = None
    ignore_columns: Annotated[list[str] | None, _line("Headings of columns to pass over.", "NAME,...")] = None
    columns: Annotated[
        list[str] | None,
        _line("Say what a column or a labelled cell means.", "HEADING=MEANING:UNIT", "--column"),
    ] = None
    time_unit: Annotated[Text, _line("Of a table's times that have none. Default: s.", "UNIT")] = None
    reading: Annotated[Text, _line("Read the table as this saved reading says.", "FILE")] = None
    layout: Annotated[Text, _line("loop (the default), or open: a line without pallets.", "KIND")] = None
    products: Annotated[Text, _line("Batches, like S=30,L=12, or shares, like S=70%,L=30%.", "MIX")] = None
    move_time: Annotated[Text, _line("To move one position. Default: 1 s; 0 with rates.", "TIME")] = None
    pallet_length: Annotated[Text, _line("With --conveyor-speed, gives the move time.", "LENGTH")] = None
    conveyor_speed: Annotated[Text, _line("Such as 18 m/min.", "SPEED")] = None
    operators: Annotated[Text, _line("Technicians who clear stops. Default: 1.", "N")] = None
    teams: Annotated[
        Text,
        _line(
            "Workers, like Fitters=2,cost=45k,max=4,walk=3s: size, yearly cost of one, most to choose, walk.",
            "TEAM=N,...",
        ),
    ] = None
    repair_time: Annotated[Text, _line("The mean, for stations that give only an availability.", "TIME")] = (
        None
    )
    release: Annotated[Text, _line("train (the default) or singulated.", "KIND")] = None
    uncertainty: Annotated[Text, _line("How far off the stop data may be, like 20% (else 0).", "SHARE")] = (
        None
    )
    buffers: Annotated[Text, _line("Today's spaces before each station; after a feeder.", "N,N,...")] = None
    pallets: Annotated[Text, _line("Today's pallets on the loop.", "N")] = None
    machines: Annotated[Text, _line("Today's, side by side at each station. Default: 1.", "N,N,...")] = None
    upgrades: Annotated[Text, _line("Those of the line's upgrades that are fitted, or none.", "NAME,...")] = (
        None
    )
    measured_rate: Annotated[Text, _line("What the plant makes with today's design, like 140/h.", "RATE")] = (
        None
    )
    calibrate: Annotated[bool | None, _line("Scale the stops to match the measured rate.")] = None
    seed: Annotated[Text, _run("Default: 1.", "N")] = None
    length: Annotated[Text, _run("Of a replication with its warm-up. Default: to suit.", "TIME")] = None
    warmup: Annotated[Text, _run("Not measured. With --length, the default is 3000 s.", "TIME")] = None
    replications: Annotated[Text, _run("Default: 10, or 256 with --uncertainty.", "N")] = None
    control_variate: Annotated[bool | None, _run("Correct the throughput for the luck of the draws.")] = None


class Costs(NamedTuple):
    required_rate: Annotated[Text, _costs("Demand: 440/h, 3500/shift, 1e6/year, or a takt: 8 s.", "RATE")] = (
        None
    )
    penalty: Annotated[Text, _costs("The cost of each product short of the demand.", "MONEY")] = None
    penalty_per_day_late: Annotated[Text, _costs("For each day that the year's order is late.", "MONEY")] = (
        None
    )
    overtime_per_hour: Annotated[Text, _costs("To make up the shortfall in overtime.", "MONEY")] = None
    existing: Annotated[bool | None, _costs("Today's design is owned: only additions cost.")] = None
    budget: Annotated[Text, _costs("The most to invest. Without --existing: in all.", "MONEY")] = None
    currency: Annotated[Text, _costs("A code or a sign. A price like €40 sets it too.", "CODE")] = None
    pallet_cost: Annotated[Text, _costs("The price of a pallet. Default: 500.", "MONEY")] = None
    conveyor_cost: Annotated[Text, _costs("The price of one position. Default: 15000.", "MONEY")] = None
    floor_space_cost: Annotated[Text, _costs("A year, for a unit of floor. Default: 1500.", "MONEY")] = None
    floor: Annotated[
        Text,
        _costs(
            "linear (a unit a position), or loop (the area inside).",
            "KIND",
        ),
    ] = None
    operator_cost: Annotated[Text, _costs("A year, for each technician. Default: 0.", "MONEY")] = None
    assembly_value: Annotated[Text, _costs("Of the product on a pallet. Default: 100.", "MONEY")] = None
    holding_rate: Annotated[Text, _costs("Default: 10%.", "SHARE")] = None
    interest_rate: Annotated[Text, _costs("Default: 10%.", "SHARE")] = None
    life_years: Annotated[Text, _costs("Default: 10.", "N")] = None
    hours_per_year: Annotated[Text, _costs("Of production. Default: from the shifts.", "N")] = None
    hours_per_shift: Annotated[Text, _costs(f"Default: {_SHIFTS.hours_per_shift}.", "N")] = None
    breaks_per_shift: Annotated[
        Text, _costs("When the whole line rests, like 30 min. Default: 0.", "TIME")
    ] = None
    shifts_per_day: Annotated[Text, _costs(f"Default: {_SHIFTS.shifts_per_day}.", "N")] = None
    days_per_year: Annotated[Text, _costs(f"Default: {_SHIFTS.days_per_year}.", "N")] = None


class Bounds(NamedTuple):
    min_buffer: Annotated[
        Text,
        _bounds(
            "The fewest spaces. Default: 0, or 1 with --max-buffer; with --existing, today's.",
            "N,N,...",
        ),
    ] = None
    max_buffer: Annotated[
        Text,
        _bounds(
            "The most spaces for each buffer, or all. Default: as many as pay; 31 for ga, mga and presets.",
            "N,N,...",
        ),
    ] = None
    fixed_buffers: Annotated[Text, _bounds("Stations whose buffers keep today's size.", "NAME,...")] = None
    uniform_buffers: Annotated[bool | None, _bounds("Give every buffer the same size.")] = None
    max_spaces: Annotated[Text, _bounds("In all buffers together.", "N")] = None
    min_pallets: Annotated[Text, _bounds("Default: 1.", "N")] = None
    max_pallets: Annotated[Text, _bounds("Default: as many as pay; 63 for ga, mga and presets.", "N")] = None
    min_operators: Annotated[Text, _bounds("Default: 1.", "N")] = None
    max_operators: Annotated[Text, _bounds("Choose the technicians too, up to this many.", "N")] = None
    confidence: Annotated[Text, _bounds("That demand is met, for meet-rate. Default: 95%.", "SHARE")] = None


class Service(NamedTuple):
    url: Annotated[Text, _service("Default: PALLETLOOP_URL, or else start one here.", "ADDRESS")] = None
    engine: Annotated[Text, _service("salabim (where it is quick) or compiled: same results.", "NAME")] = None
    workers: Annotated[int | None, _service("Of a service started here. Default: one a core.", "N")] = None
    concurrency: Annotated[int | None, _service("Requests at once. Default with a URL: 8.", "N")] = None
    batch_size: Annotated[int | None, _service("Most designs in a request. Default: 1000.", "N")] = None
    timeout: Annotated[float | None, _service("Seconds to wait for an answer. Default: 600.", "S")] = None
    retries: Annotated[int | None, _service("Default: 6.", "N")] = None


def given(**values: Any) -> dict[str, Any]:
    """Return the values that are not None."""
    return {name: value for name, value in values.items() if value is not None}


def values_of(*groups: Line | Costs | Bounds) -> dict[str, Any]:
    """Return the options that were given, as the SDK's keywords."""
    values = {name: value for group in groups for name, value in group._asdict().items()}
    return given(**values | {"scenario": None})


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Return the command with a parameter for each field of its groups, as Typer needs it."""
    declared = inspect.signature(command).parameters.values()
    kinds = (Line, Costs, Bounds, Service)
    groups = {item.name: item.annotation for item in declared if item.annotation in kinds}
    shared = [item for group in groups.values() for item in inspect.signature(group).parameters.values()]
    # The scenario is the first argument, and the shared options come last.
    flat = [*shared[:1], *(item for item in declared if item.name not in groups), *shared[1:]]

    @wraps(command)
    def gathered(**values: Any) -> None:
        packed = {name: group(*map(values.pop, group._fields)) for name, group in groups.items()}
        command(**values, **packed)

    gathered.__signature__ = inspect.Signature([item.replace(kind=item.KEYWORD_ONLY) for item in flat])  # type: ignore[attr-defined]
    gathered.__annotations__ = {item.name: item.annotation for item in flat}
    return gathered
