"""The commands, put together, and their help. Each imports the SDK inside itself, so `--help` is quick."""

import re
import shutil
import textwrap
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from ..version import __version__
from . import design_commands, fit_command, setup_commands, study_commands, ui_command
from .options import with_groups

# Help shows these first, after a command's options that belong to no panel.
_LINE = "--buffers --pallets --layout --operators"
_PRICES = "--required-rate --penalty --pallet-cost --conveyor-cost --existing"
_MOST_NEEDED = {
    "simulate": f"{_LINE} --machines --move-time --repair-time --uncertainty --length --sheet --out --json",
    "cost": f"{_PRICES} {_LINE} --uncertainty --out --json",
    "optimize": f"{_PRICES} --budget --buffers --pallets --layout --max-buffer --uncertainty --out",
    "advise": f"{_LINE} {_PRICES} --uncertainty --json",
    "sweep": f"{_LINE} --required-rate --penalty --out --json",
    "frontier": "--layout --pallet-cost --conveyor-cost --max-buffer --max-spaces --out --json",
    "compare": f"{_LINE} --required-rate --penalty --uncertainty --json",
    "diagnose": f"{_LINE} --out --json",
    "reproduce": "--out --overwrite",
    "fit": "--out --buffers --pallets --layout --column --match --planned --json",
    "check": f"--sheet --ignore-columns --encoding --repair-time {_LINE} --required-rate --penalty --json",
}
_FLAG_WIDTH, _WIDEST = 24, 110  # characters


class _Command(TyperCommand):
    """Its help starts with the options that most people need, and gives the others by panel."""

    def format_help(self, context: Any, formatter: Any) -> None:
        width = min(max(shutil.get_terminal_size().columns, 60), _WIDEST)
        arguments = [parameter for parameter in self.params if parameter.param_type_name == "argument"]
        options = [parameter for parameter in self.params if parameter not in arguments]
        lines = [f"Usage: {' '.join([context.command_path, *map(_spelt, arguments)])} [OPTIONS]", ""]
        lines += _wrapped(" ".join((self.help or "").split()), width)
        if arguments:
            lines += ["", *_rows(arguments, width)]
        first, panels = self._arranged(options)
        lines += ["", "Most needed:" if panels else "Options:", *_rows(first, width)]
        for title in sorted(panels, key=lambda title: title == "Service"):  # few need it, so it comes last
            lines += ["", f"{title}:", *_rows(panels[title], width)]
        if negated := [flag for option in options for flag in option.secondary_opts]:
            lines += ["", *_wrapped(f"To overrule the scenario: {', '.join(negated)}.", width)]
        formatter.write("\n".join(lines))

    def _arranged(self, options: list[Any]) -> tuple[list[Any], dict[str, list[Any]]]:
        """Return the options to show first, and the others by their panels' titles."""
        by_flag = {option.opts[0]: option for option in options}
        first = [option for option in options if not option.rich_help_panel]
        wanted = [by_flag[flag] for flag in _MOST_NEEDED.get(self.name or "", "").split()]
        first += [option for option in wanted if option not in first]
        panels: dict[str, list[Any]] = {}
        for option in options:
            if option not in first:
                panels.setdefault(option.rich_help_panel, []).append(option)
        return first, panels


def _spelt(parameter: Any) -> str:
    """Return an argument or an option as it is typed, like "--out DIR"."""
    if parameter.param_type_name == "argument":
        return str(parameter.metavar)
    return f"{parameter.opts[0]} {parameter.metavar or ''}".strip()


def _rows(parameters: list[Any], width: int) -> list[str]:
    """Return a row for each parameter. Those whose help is only a default share the last."""
    lines, defaults = [], []
    for parameter in parameters:
        default = re.fullmatch(r"Default: (\S+)\.", parameter.help)
        if default:
            defaults.append(f"{parameter.opts[0]}={default[1]}")
            continue
        text = parameter.help
        if parameter.required and parameter.param_type_name == "option":
            text = f"Required. {text}"
        lines += _wrapped(text, width, start=f"  {_spelt(parameter)} ".ljust(_FLAG_WIDTH + 1) + " ")
    return lines + _wrapped(" ".join(defaults), width, start="  By default: ")


def _wrapped(text: str, width: int, start: str = "") -> list[str]:
    indent = " " * min(len(start), _FLAG_WIDTH + 2)
    return textwrap.wrap(text, width, initial_indent=start, subsequent_indent=indent, break_on_hyphens=False)


app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # Rich would double the time of `palletloop --help`
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    *ui_command.COMMANDS,
    *design_commands.COMMANDS,
    *study_commands.COMMANDS,
    *fit_command.COMMANDS,
    *setup_commands.COMMANDS,
):
    app.command(cls=_Command)(with_groups(_command))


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
