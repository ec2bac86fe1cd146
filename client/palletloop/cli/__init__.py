"""The command line."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from typing import Any

from ..domain.errors import PalletloopError, ScenarioError
from .encoding import STAND_INS

_WITHOUT_THE_USUAL_SERVICE = ("init", "serve", "ui")  # the page starts a service of another size
_NOT_THE_USUAL_SERVICE = ("--url", "--workers", "--help", "-h")


def __getattr__(name: str) -> Any:
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .application import app

    return app


def _will_start_a_service(arguments: Sequence[str]) -> bool:
    """Guess from the unparsed arguments whether the command needs one. A wrong guess costs only time."""
    if not arguments or arguments[0].startswith(("-", *_WITHOUT_THE_USUAL_SERVICE)):
        return False
    is_usual = not any(argument.startswith(_NOT_THE_USUAL_SERVICE) for argument in arguments)
    return is_usual and not os.environ.get("PALLETLOOP_URL")


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would spin on the service's cores
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors=STAND_INS)  # type: ignore[union-attr]
    gc.set_threshold(20_000)  # the imports make many objects and no garbage
    atexit.register(gc.freeze)  # or Python would sort through every library's objects as it leaves
    try:
        if _will_start_a_service(sys.argv[1:]):
            from ..remote.local import start_early

            start_early()  # it then loads its libraries while this process loads its own
        from ..domain.wording import as_flag, settings_spelt
        from .application import app

        with settings_spelt(as_flag):
            app(prog_name="palletloop", windows_expand_args=False)  # "line[1].xlsx" is no pattern
    except KeyboardInterrupt:  # before Typer is there to hear it
        sys.exit(130)
    except PalletloopError as error:
        from .terminal import tell_errors

        tell_errors(error.notes)
        is_bad_input = isinstance(error, ScenarioError) or getattr(error, "status", None) == 422
        sys.exit(2 if is_bad_input else 1)
