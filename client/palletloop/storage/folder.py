"""The rules of an output folder: nothing in it is replaced unasked."""

import os
from pathlib import Path
from tempfile import TemporaryFile

from ..domain.documents import Document
from ..domain.errors import StorageError
from ..domain.optimization import Optimization
from ..domain.record import Answer, is_interrupted
from ..domain.scenario import Scenario
from .checkpoint import identity, require_same
from .files import write_whole
from .result import FILE_NAME, Result, load_result

_PAGE, _WORKBOOK = "report.html", "tables.xlsx"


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
        for name in own or (FILE_NAME, _PAGE, _WORKBOOK):
            if (self.path / name).exists():
                raise StorageError(f"{self.path / name} exists: choose another folder, or give --overwrite")

    def finished_search(self, scenario: Scenario, settings: Document) -> Optimization | None:
        """The stored result of this search, if there is nothing left to resume."""
        if self.checkpoint.exists() or not self.result.exists():
            return None
        stored = load_result(self.result)
        if not isinstance(stored.answer, Optimization):
            raise StorageError(f"{self.result} is not a search's result: choose another folder")
        require_same(self.result, stored.document, identity(scenario, settings))
        return stored.answer

    def takes(self, answer: Answer) -> bool:
        """A finished result gives way only to a finished one."""
        if is_interrupted(answer) and self.result.exists():
            return is_interrupted(load_result(self.result).answer)
        return True

    def store(self, result: Result, page: str, workbook: bytes) -> None:
        write_whole(self.path / _PAGE, page)
        write_whole(self.path / _WORKBOOK, workbook)
        result.write(self.path)  # last, as it marks the end; until then a checkpoint can rebuild it all
        if not is_interrupted(result.answer):
            self.checkpoint.unlink(missing_ok=True)
