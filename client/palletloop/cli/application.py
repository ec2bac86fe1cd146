"""The commands, put together. Each imports the SDK inside itself, so that `--help` is quick."""

from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from ..version import __version__
from . import design_commands, fit_command, setup_commands, study_commands
from .options import with_groups


class _Panelled(TyperCommand):
    """A command has too many options for one plain list."""

    def format_help(self, *arguments: Any, **options: Any) -> None:
        self.rich_markup_mode = "rich"
        super().format_help(*arguments, **options)


app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # Rich would double the time of `palletloop --help`
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    *design_commands.COMMANDS,
    *study_commands.COMMANDS,
    *fit_command.COMMANDS,
    *setup_commands.COMMANDS,
):
    app.command(cls=_Panelled)(with_groups(_command))


def _show_version(asked: bool) -> None:
    if asked:
        print(f"palletloop {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """How many pallets and buffer spaces make a closed-loop assembly line cheapest to own?"""
