"""The options that several commands share. A command's parameter of one of these types gets them all."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer


def _in(panel: str | None) -> Callable[..., Any]:
    def option(text: str, metavar: str | None = None, *names: str) -> Any:
        return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=panel, show_default=False)

    return option


_line, _design, _run, _costs, _bounds, _service = map(
    _in, ("Line", "Present design", "Run", "Costs", "Search bounds", "Service")
)
searching, output, with_help = _in("Search"), _in("Output"), _in(None)
# Values stay text here: the scenario's reader knows their units, and names the option in its errors.
Text = str | None
Json = Annotated[bool, output("Print one JSON document and nothing else.", None, "--json")]
Overwrite = Annotated[bool, output("Replace what the folder holds.", None, "--overwrite")]


class Line(NamedTuple):
    scenario: Annotated[
        str,
        typer.Argument(
            metavar="SCENARIO",
            help=(
                "A scenario (YAML, JSON), a station table (CSV, XLSX, ...), a result.json, or thesis-1 to "
                "thesis-5."
            ),
        ),
    ]
    sheet: Annotated[Text, _line("The workbook's sheet that holds the stations.", "NAME")] = None
    encoding: Annotated[Text, _line("The file's encoding, where it cannot be told.", "NAME")] = None
    ignore_columns: Annotated[list[str] | None, _line("Of the table, to pass over.", "HEADING,...")] = None
    layout: Annotated[Text, _line("loop (the default), or open: no pallets, and parts leave.", "KIND")] = None
    products: Annotated[Text, _line("Batches, like S=30,L=12, or shares, like S=70%,L=30%.", "MIX")] = None
    move_time: Annotated[Text, _line("To move one position. Default: 1 s.", "TIME")] = None
    pallet_length: Annotated[Text, _line("With --conveyor-speed, gives the move time.", "LENGTH")] = None
    conveyor_speed: Annotated[Text, _line("Such as 18 m/min.", "SPEED")] = None
    operators: Annotated[Text, _line("People who clear stops. Default: 1.", "N")] = None
    repair_time: Annotated[Text, _line("The mean, where a station gives only its availability.", "TIME")] = (
        None
    )
    release: Annotated[Text, _line("train (the default) or singulated.", "KIND")] = None
    uncertainty: Annotated[Text, _line("How well the stops are known, like 20%. Default: 0.", "SHARE")] = None
    buffers: Annotated[Text, _design("Spaces in front of each station; one number means all.", "N,N,...")] = (
        None
    )
    pallets: Annotated[Text, _design("Pallets on the ring.", "N")] = None
    machines: Annotated[Text, _design("Side by side at each station. Default: 1.", "N,N,...")] = None
    seed: Annotated[Text, _run("Default: 1.", "N")] = None
    length: Annotated[
        Text, _run("Of a replication, the warm-up included. By default it suits the design.", "TIME")
    ] = None
    warmup: Annotated[Text, _run("Not measured. With --length, the default is 3000 s.", "TIME")] = None
    replications: Annotated[Text, _run("Independent runs. Default: 10, or 256 with --uncertainty.", "N")] = (
        None
    )
    control_variate: Annotated[bool | None, _run("Correct the rate for the luck of the draws.")] = None


class Costs(NamedTuple):
    required_rate: Annotated[
        Text, _costs("Like 440/h, 3500/shift (or day, week, year), or a takt: 8 s.", "RATE")
    ] = None
    penalty: Annotated[Text, _costs("For each product short of the required rate.", "MONEY")] = None
    penalty_per_day_late: Annotated[Text, _costs("For each day that the year's order is late.", "MONEY")] = (
        None
    )
    overtime_per_hour: Annotated[Text, _costs("To make up the shortfall in overtime.", "MONEY")] = None
    existing: Annotated[bool | None, _costs("The present design is owned: only additions cost.")] = None
    currency: Annotated[Text, _costs("A code or a sign. A price like €40 sets it too.", "CODE")] = None
    pallet_cost: Annotated[Text, _costs("Price of a pallet. Default: 500.", "MONEY")] = None
    conveyor_cost: Annotated[Text, _costs("Price of one position. Default: 15000.", "MONEY")] = None
    floor_space_cost: Annotated[
        Text, _costs("A year, for a unit of floor: see --floor. Default: 1500.", "MONEY")
    ] = None
    floor: Annotated[
        Text,
        _costs(
            "linear: a unit for each position. loop, a loop's default: the area inside it, which is 0.85 "
            "units a position at 20 positions, and 3.4 at 100.",
            "KIND",
        ),
    ] = None
    operator_cost: Annotated[Text, _costs("A year, for each operator. Default: 0.", "MONEY")] = None
    assembly_value: Annotated[Text, _costs("Of the product on a pallet. Default: 100.", "MONEY")] = None
    holding_rate: Annotated[Text, _costs("A year. Default: 10%.", "SHARE")] = None
    interest_rate: Annotated[Text, _costs("A year. Default: 10%.", "SHARE")] = None
    life_years: Annotated[Text, _costs("To pay off purchases. Default: 10.", "N")] = None
    hours_per_year: Annotated[Text, _costs("Of production. Default: from the shifts, 2080.", "N")] = None
    hours_per_shift: Annotated[Text, _costs("Default: 8.", "N")] = None
    shifts_per_day: Annotated[Text, _costs("Default: 1.", "N")] = None
    days_per_year: Annotated[Text, _costs("Working days. Default: 260.", "N")] = None


class Bounds(NamedTuple):
    min_buffer: Annotated[
        Text,
        _bounds(
            "For all, or each station. Default: 0, or 1 with --max-buffer; with --existing, as now.",
            "N,N,...",
        ),
    ] = None
    max_buffer: Annotated[
        Text,
        _bounds(
            "For all, or each station. Default: as large as pays; the thesis's 31 for ga, mga and presets.",
            "N,N,...",
        ),
    ] = None
    fixed_buffers: Annotated[Text, _bounds("Stations whose buffers keep their present size.", "NAME,...")] = (
        None
    )
    uniform_buffers: Annotated[bool | None, _bounds("Give every buffer the same size.")] = None
    max_spaces: Annotated[Text, _bounds("In all buffers together.", "N")] = None
    min_pallets: Annotated[Text, _bounds("Default: 1.", "N")] = None
    max_pallets: Annotated[
        Text, _bounds("Default: as many as pay; the thesis's 63 for ga, mga and presets.", "N")
    ] = None
    min_operators: Annotated[Text, _bounds("Default: 1.", "N")] = None
    max_operators: Annotated[Text, _bounds("Choose the crew too, up to this size.", "N")] = None
    confidence: Annotated[Text, _bounds("That the rate is met, for meet-rate. Default: 95%.", "SHARE")] = None


class Service(NamedTuple):
    url: Annotated[Text, _service("Default: PALLETLOOP_URL, or else start one here.", "ADDRESS")] = None
    engine: Annotated[
        Text,
        _service(
            "salabim or compiled, with identical results. Default: salabim only where it is quick.", "NAME"
        ),
    ] = None
    workers: Annotated[int | None, _service("Of a service started here. Default: one a core.", "N")] = None
    concurrency: Annotated[int | None, _service("Requests at once. Default with a URL: 8.", "N")] = None
    batch_size: Annotated[int | None, _service("Most designs in a request. Default: 1000.", "N")] = None
    timeout: Annotated[float | None, _service("Seconds to wait for an answer. Default: 600.", "S")] = None
    retries: Annotated[int | None, _service("For a request that fails. Default: 6.", "N")] = None


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    own = inspect.signature(command).parameters.values()
    groups = {item.name: item.annotation for item in own if item.annotation in (Line, Costs, Bounds, Service)}
    shared = [item for group in groups.values() for item in inspect.signature(group).parameters.values()]
    # The scenario is the first argument, and a command's own options come before the shared ones.
    flat = [*shared[:1], *(item for item in own if item.name not in groups), *shared[1:]]

    @wraps(command)
    def gathered(**values: Any) -> None:
        packed = {name: group(*map(values.pop, group._fields)) for name, group in groups.items()}
        command(**values, **packed)

    gathered.__signature__ = inspect.Signature([item.replace(kind=item.KEYWORD_ONLY) for item in flat])  # type: ignore[attr-defined]
    gathered.__annotations__ = {item.name: item.annotation for item in flat}
    return gathered


ReportFolder = Annotated[Path | None, output("Write result.json, tables.xlsx and report.html here.", "DIR")]
PlotFolder = Annotated[Path | None, output("Write the table (CSV) and the plot (PNG) here.", "DIR")]
