"""ui."""

from typing import Annotated

import typer

from .options import with_help


def ui(
    scenario: Annotated[
        str | None, typer.Argument(metavar="[SCENARIO]", help="A workbook, table or scenario to open.")
    ] = None,
    port: Annotated[int | None, with_help("0 picks a free one.", "N")] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    url: Annotated[
        str | None, with_help("Of a service. Default: PALLETLOOP_URL, or else start one here.", "ADDRESS")
    ] = None,
) -> None:
    """Open the page, to work on a line in a browser."""
    from ..ui.server import serve

    serve(scenario, port=port, url=url, browse=not no_browser, on_ready=_announce)


def _announce(address: str) -> None:
    print(address, flush=True)


COMMANDS = (ui,)
