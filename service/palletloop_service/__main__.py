"""Runs the service, as `python -m palletloop_service`."""

import argparse
import gc
import json
import os
import signal
import sys
import tempfile
from contextlib import suppress
from typing import Any

from .allocation import spare_memory
from .parent import end_with_parent


def _announce(event: str, **members: Any) -> None:
    with suppress(OSError):  # whoever started it may have stopped listening
        os.write(1, json.dumps({"event": event, **members}).encode() + b"\n")


def main() -> None:
    parser = argparse.ArgumentParser(
        description="Run the palletloop service. PALLETLOOP_* variables set the rest."
    )
    parser.add_argument("--host")
    parser.add_argument("--port", type=int, help="0 picks a free one")
    parser.add_argument("--workers", type=int)
    parser.add_argument(
        "--child", action="store_true", help="end with the parent, or when it closes standard input"
    )
    parser.add_argument(
        "--parent", type=int, metavar="PID", help="the parent of a --child, if a launcher stands between them"
    )
    arguments = vars(parser.parse_args())
    is_child, parent = arguments.pop("child"), arguments.pop("parent")
    can_watch_parent = is_child or sys.platform == "win32"  # elsewhere that takes a child's standard input
    if parent is not None and not (can_watch_parent and 0 < parent < 2**31):
        parser.error("--parent takes a process id, and needs --child")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # nothing here uses its threads
    spare_memory()
    if is_child or parent:
        end_with_parent(parent or os.getppid())
    # Until the server takes them over. A container's first process would otherwise ignore SIGTERM while
    # compiling.
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: os._exit(0))
    try:
        tempfile.gettempdir()
    except OSError:
        sys.exit("palletloop: there is no writable temporary folder: mount one at /tmp, or set TMPDIR")
    _serve(arguments, is_child)


def _serve(arguments: dict[str, Any], is_child: bool) -> None:
    gc.disable()  # until `serve` has its application: collecting takes a fifth of the imports' time
    from .web.server import serve
    from .web.settings import Settings

    try:
        settings = Settings.from_environment(**arguments)
    except ValueError as error:
        sys.exit(f"palletloop: {error}")
    try:
        serve(settings, _announce, is_child=is_child)
    except OSError as error:
        sys.exit(
            f"palletloop: cannot serve on {settings.host} port {settings.port}: {error.strerror or error}"
        )


if __name__ == "__main__":
    main()
