"""`python -m palletloop_service`: run the service."""

import argparse
import json
import os
import signal
import sys
import threading
from typing import Any


def _end_with_parent() -> None:
    """The parent holds standard input open. However it ends, even by SIGKILL, the pipe closes."""
    if sys.platform == "win32":
        # A read that blocks on standard input would stall the loading of DLLs in the main thread.
        import _winapi

        _winapi.WaitForSingleObject(
            _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, os.getppid()), _winapi.INFINITE
        )
    else:
        while os.read(0, 512):
            pass
        if os.getpgrp() == os.getpid():
            os.killpg(0, signal.SIGKILL)  # the workers too; they hold nothing worth finishing
    os._exit(0)


def _announce(event: str, **members: Any) -> None:
    print(json.dumps({"event": event, **members}), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description="Run the palletloop service. PALLETLOOP_* variables set the rest."
    )
    parser.add_argument("--host")
    parser.add_argument("--port", type=int, help="0 picks a free one")
    parser.add_argument("--workers", type=int)
    parser.add_argument("--child", action="store_true", help="end when the parent closes standard input")
    arguments = vars(parser.parse_args())
    if arguments.pop("child"):
        threading.Thread(target=_end_with_parent, daemon=True).start()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # nothing here uses its threads

    from .web.server import serve
    from .web.settings import Settings

    try:
        settings = Settings.from_environment(**arguments)
    except ValueError as error:
        sys.exit(f"palletloop: {error}")
    try:
        serve(settings, _announce)
    except OSError as error:
        sys.exit(
            f"palletloop: cannot serve on {settings.host} port {settings.port}: {error.strerror or error}"
        )


if __name__ == "__main__":
    main()
