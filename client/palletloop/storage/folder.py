"""The rules of an output folder: nothing in it is replaced unasked."""

import os
from pathlib import Path
from tempfile import TemporaryFile

from ..domain.documents import Document
from ..domain.errors import StorageError
from ..domain.optimization import Optimization
from ..domain.record import Answer, is_interrupted
from ..domain.scenario import Scenario
from ..domain.wording import note
from .checkpoint import identity, require_same
from .files import write_whole
from .result import FILE_NAME, Result, load_result

_PAGE, _WORKBOOK = "report.html", "tables.xlsx"


class Folder:
    """The place for one result, its report and the checkpoint of its search."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self.result, self.checkpoint = self.path / FILE_NAME, self.path / "checkpoint.json"

    def claim(self, *, overwrite: bool, resume: bool = False, files: tuple[str, ...] = ()) -> None:
        """Make the folder, and fail before any work if it cannot take a result, or these other `files`."""
        if overwrite and resume:
            raise StorageError(note("resume-and-overwrite"))
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=self.path).close()
        except FileExistsError:
            raise StorageError(note("folder-is-a-file", path=self.path)) from None
        except OSError as error:
            raise StorageError(note("folder-unwritable", path=self.path, reason=error.strerror)) from None
        if overwrite or resume:
            return
        if not files and self.checkpoint.exists():
            raise StorageError(note("folder-holds-search", path=self.path))
        for name in files or (FILE_NAME, _PAGE, _WORKBOOK):
            if (self.path / name).exists():
                raise StorageError(note("folder-holds-file", path=self.path / name))

    def finished_search(self, scenario: Scenario, settings: Document) -> Optimization | None:
        """Return the stored result of this search, if there is nothing left to resume."""
        if self.checkpoint.exists() or not self.result.exists():
            return None
        stored = load_result(self.result)
        if not isinstance(stored.answer, Optimization):
            raise StorageError(note("folder-holds-no-search", path=self.result))
        require_same(self.result, stored.document, identity(scenario, settings))
        return stored.answer

    def takes(self, answer: Answer) -> bool:
        """Return whether the answer may be stored: a finished result gives way only to a finished one."""
        if is_interrupted(answer) and self.result.exists():
            return is_interrupted(load_result(self.result).answer)
        return True

    def store(self, result: Result, page: str, workbook: bytes) -> None:
        """Write the result's files, and remove the checkpoint of a search that has finished."""
        write_whole(self.path / _PAGE, page)
        write_whole(self.path / _WORKBOOK, workbook)
        result.write(self.path)  # last, as it marks the end; until then a checkpoint can rebuild it all
        if not is_interrupted(result.answer):
            self.checkpoint.unlink(missing_ok=True)
