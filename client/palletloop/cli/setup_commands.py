"""init, check and serve."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import typer

from .options import Bounds, Costs, Json, Line, Service, given, values_of, with_help


def init(
    path: Annotated[
        Path, typer.Argument(metavar="FILE", help="Ending in .xlsx, .yaml or .csv. Default: line.yaml.")
    ] = Path("line.yaml"),
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a scenario or a station table, to fill in.

    A scenario is a workbook or commented YAML, and a station table is a CSV file.
    """
    from .starters import write_starter
    from .terminal import say

    say(write_starter(path, overwrite))


def check(
    line: Line,
    costs: Costs,
    bounds: Bounds,
    service: Service,
    save_reading: Annotated[
        Path | None, with_help("Save how a table was read, for --reading.", "FILE")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show how a file is read, and all that is wrong with it.

    Nothing is simulated. The exit code is 2 if there is an error.
    """
    from . import check_view, session
    from .terminal import print_json

    with session.connect(service) as client:
        checked = client.check(line.scenario, **values_of(line, costs, bounds))
    if as_json:
        print_json(checked.to_dict())
    else:
        check_view.show(checked)
    if save_reading:
        checked.require_reading().save(save_reading)
    if checked.errors:
        raise typer.Exit(code=2)


def serve(
    host: Annotated[str | None, with_help("The address to listen on. Default: 127.0.0.1.", "ADDRESS")] = None,
    port: Annotated[int | None, with_help("0 picks a free one. Default: 8000.", "N")] = None,
    workers: Annotated[int | None, with_help("Processes that simulate. Default: one a core.", "N")] = None,
) -> None:
    """Run the service, with its API page at /docs.

    PALLETLOOP_* variables set the rest.
    """
    from ..remote.local import service_command

    command = service_command(
        *(f"--{name}={value}" for name, value in given(host=host, port=port, workers=workers).items())
    )
    if os.name == "nt":  # there, exec returns to the shell at once
        sys.exit(subprocess.call([*command, f"--parent={os.getpid()}"]))
    os.execv(command[0], command)


COMMANDS = (init, check, serve)
