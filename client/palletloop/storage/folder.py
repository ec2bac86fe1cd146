"""The folder of one result: its report, and the checkpoint of its search."""

import io
import os
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import cast

from ..domain.documents import Document
from ..domain.errors import StorageError
from ..domain.optimization import Optimization
from ..domain.record import Answer, is_interrupted
from ..domain.scenario import Scenario
from ..domain.wording import note
from ..inputs.held import patiently
from ..inputs.stored import CHECKPOINT, RESULT
from .checkpoint import Checkpoint, identity, require_same
from .files import Claim, fingerprint
from .result import FILE_NAME, PAGE, WORKBOOK, Result, load_result, read_result
from .swap import require_vacant, starts_as, writing

_NAMES = (FILE_NAME, PAGE, WORKBOOK)
_CLOCK_STEP = 2  # seconds, on the coarsest file system


class Folder(Claim):
    """Call `start` or `resume` before the work, and `store` after it."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        super().__init__(path)
        self._result, self._checkpoint_path = self.folder / FILE_NAME, self.folder / "checkpoint.json"
        self.checkpoint: Checkpoint | None = None

    def start(self, scenario: Scenario, *, overwrite: bool) -> None:
        """Raise unless the folder can take a new result."""
        if not overwrite and starts_as(self._checkpoint_path, CHECKPOINT):
            raise StorageError(note("folder-holds-search", path=self.folder))
        if overwrite and starts_as(self._result, RESULT):  # even as the input: the new one holds its scenario
            self.allow(self._result)
            self.reserve((PAGE, WORKBOOK), overwrite=True, inputs=[scenario])
        else:
            self.reserve(_NAMES, overwrite=overwrite, inputs=[scenario])

    def start_search(self, scenario: Scenario, settings: Document, *, overwrite: bool) -> None:
        if not starts_as(self._checkpoint_path, CHECKPOINT):
            require_vacant(self._checkpoint_path)
        self.start(scenario, overwrite=overwrite)
        self.checkpoint = Checkpoint(self._checkpoint_path, scenario, settings, self.replaceable)

    def resume(
        self, scenario: Scenario, settings: Document, draw: Callable[[Result], tuple[str, bytes]]
    ) -> Optimization | None:
        """Load the `checkpoint`, and return the answer if the search has finished.

        If its files could not be written then, they are now: `draw` gives a result's page and workbook.
        """
        self.checkpoint = Checkpoint(self._checkpoint_path, scenario, settings, self.replaceable)
        if os.path.lexists(self._checkpoint_path):
            self.checkpoint.resume()
            if not self.checkpoint.lists_files:
                self._allow_unlisted_files()
            if self.checkpoint.finished:
                result = read_result(self._checkpoint_path, self.checkpoint.finished)
                self.store(result, *draw(result))
                return cast(Optimization, result.answer)
        elif self._result.exists():
            stored = load_result(self._result)
            if not isinstance(stored.answer, Optimization):
                raise StorageError(note("folder-holds-no-search", path=self._result))
            require_same(self._result, stored.document, identity(scenario, settings))
            if not stored.answer.interrupted:
                return stored.answer
            self._allow_unlisted_files()
        for name in _NAMES:
            self.require_replaceable(self.folder / name)
        return None

    def _allow_unlisted_files(self) -> None:
        """Let a result be replaced that no checkpoint lists, and its report unless that was changed later."""
        if not starts_as(self._result, RESULT):
            return
        self.allow(self._result)
        for path in filter(Path.is_file, (self.folder / PAGE, self.folder / WORKBOOK)):
            with writing(path):
                is_later = path.stat().st_mtime > self._result.stat().st_mtime + _CLOCK_STEP
                if not is_later and _looks_like_a_report(patiently(path.read_bytes)):
                    self.allow(path)

    def takes(self, answer: Answer) -> bool:
        """Return whether the answer may be stored: a finished result gives way only to a finished one."""
        if is_interrupted(answer) and starts_as(self._result, RESULT):
            with suppress(StorageError):  # a damaged one is not worth keeping
                return is_interrupted(load_result(self._result).answer)
        return True

    def keep_search(self, answer: Answer) -> None:
        """Save the search whose answer is not stored, or raise a StorageError that carries the answer."""
        try:
            if self.checkpoint:
                self.checkpoint.write()
        except StorageError as error:
            raise StorageError(*error.notes, answer=answer) from None

    def store(self, result: Result, page: str, workbook: bytes) -> None:
        """Write the result's files, and remove the checkpoint of a search that has finished.

        A StorageError carries the answer, and says whether the search can be resumed.
        """
        contents: dict[str, str | bytes] = {FILE_NAME: result.to_json(), PAGE: page, WORKBOOK: workbook}
        is_finished, remedies = not is_interrupted(result.answer), []
        self.replaceable.update(fingerprint(name, content) for name, content in contents.items())
        if not is_finished:
            self.keep_search(result.answer)
            remedies.append(note("search-kept", path=self.folder))
        elif self.checkpoint:
            self.checkpoint.finished = result.document
            with suppress(StorageError):  # the result itself may still be written
                self.checkpoint.write()
                remedies.append(note("finished-search-kept", path=self.folder))
        try:
            self.write(contents)
        except StorageError as error:
            raise StorageError(*error.notes, *remedies, answer=result.answer) from None
        with suppress(OSError, StorageError):  # if it stays, resuming gives this result again
            if is_finished and starts_as(self._checkpoint_path, CHECKPOINT):
                patiently(self._checkpoint_path.unlink)


def _looks_like_a_report(content: bytes) -> bool:
    """Return whether it is our page, or a workbook that no spreadsheet program has saved."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as workbook:
            properties = workbook.read("docProps/core.xml")
    except (zipfile.BadZipFile, KeyError):
        return b"palletloop report</title>" in content
    return b">openpyxl<" in properties and b"lastModifiedBy" not in properties
