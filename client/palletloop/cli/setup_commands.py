"""init and serve."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import typer

from .options import given


def init(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="Ending in .yaml, .xlsx or .csv.")] = Path(
        "line.yaml"
    ),
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a scenario (a workbook, or commented YAML) or a station table, to fill in."""
    from .starters import write_starter
    from .terminal import say

    say(write_starter(path, overwrite))


def serve(
    host: Annotated[str | None, typer.Option(help="Default: 127.0.0.1.")] = None,
    port: Annotated[int | None, typer.Option(help="Default: 8000. 0 picks a free one.")] = None,
    workers: Annotated[int | None, typer.Option(help="Default: one a core.")] = None,
) -> None:
    """Run the service, with its API page at /docs.

    PALLETLOOP_* variables set the rest.
    """
    from ..remote.local import service_command

    command = service_command(
        *(f"--{name}={value}" for name, value in given(host=host, port=port, workers=workers).items())
    )
    if os.name == "nt":  # there, exec returns to the shell at once
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


COMMANDS = (init, serve)
