"""The rules of an output folder: nothing in it is replaced unasked."""

import os
from pathlib import Path
from tempfile import TemporaryFile

from ..domain.errors import StorageError
from .result import FILE_NAME


class Folder:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self.result, self.checkpoint = self.path / FILE_NAME, self.path / "checkpoint.json"

    def claim(self, *, overwrite: bool, resume: bool = False, own: tuple[str, ...] = ()) -> None:
        """Fail now, before any work, if the folder cannot take a result. `own` names another kind's files."""
        if overwrite and resume:
            raise StorageError("give --resume to continue or --overwrite to start again, not both")
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=self.path).close()
        except OSError as error:
            cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
            raise StorageError(f"cannot write in the folder {self.path}: {cause}") from None
        if overwrite or resume:
            return
        if not own and self.checkpoint.exists():
            raise StorageError(
                f"{self.path} holds an unfinished search: give optimize --resume to continue it, "
                "or --overwrite to start again"
            )
        for name in own or (FILE_NAME, "report.html", "tables.xlsx"):
            if (self.path / name).exists():
                raise StorageError(f"{self.path / name} exists: choose another folder, or give --overwrite")
