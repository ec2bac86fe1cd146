"""The folder where gunicorn keeps its workers' heartbeats, and waitress its large bodies."""

import tempfile
from contextlib import suppress
from pathlib import Path


def restore_temporary_folder() -> None:
    """Python chooses it once, and a cleaner of old files may have removed it since."""
    with suppress(OSError):
        Path(tempfile.gettempdir()).mkdir(0o700, parents=True)
