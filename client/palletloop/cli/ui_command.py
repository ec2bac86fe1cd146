"""ui."""

from importlib.util import find_spec
from typing import Annotated

import typer

from .options import with_help

_EXTRA = ("flask", "platformdirs", "waitress")


def ui(
    scenario: Annotated[
        str | None, typer.Argument(metavar="[SCENARIO]", help="A workbook, table or scenario to open.")
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, metavar="N", help="Default: 8742, or else a free one.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    url: Annotated[
        str | None, with_help("Of a service. Default: PALLETLOOP_URL, or else start one here.", "ADDRESS")
    ] = None,
) -> None:
    """Open the page, to work on a line in a browser."""
    from ..domain.errors import MissingExtra
    from ..domain.wording import note

    if not all(map(find_spec, _EXTRA)):
        raise MissingExtra(note("page-needs-extra"))
    from ..ui.server import serve

    serve(scenario, port=port, url=url, browse=not no_browser, on_ready=_announce)


def _announce(address: str) -> None:
    from .terminal import remark

    print(address, flush=True)
    remark("The page is at this address. Keep this window open while you work; Ctrl-C ends it.")


COMMANDS = (ui,)
