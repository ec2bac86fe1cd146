"""How a file was read, as a value that its user can change, save and give back."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from .documents import Document, Documented, written_fields
from .errors import StorageError
from .notes import Place
from .wording import note

Role = Literal["stations", "terms", "projects", "teams", "log", "left out"]
Author = Literal["rule", "user"]
IGNORE = "ignore"  # the meaning of what is left out on purpose
_NEVER_SAVED = ("rows", "meanings", "cell_meanings")
_OPENING = 100  # the bytes in which a saved reading shows that it is one


class Upload(NamedTuple):
    """A file that is in memory, or the text of cells that were copied from a spreadsheet."""

    content: bytes | str
    name: str = "pasted cells"


@dataclass(frozen=True)
class Meaning(Documented):
    """Something that a column or a cell can mean, with its usual heading and the usual units."""

    key: str
    heading: str
    units: tuple[str, ...] = ()


@dataclass(frozen=True)
class ReadAs(Documented):
    """What a column or a labelled cell is taken for. It is `at` a letter like C, or a cell like B4.

    One that was not read has no `meaning`, and has `candidates` if the rules could not choose.
    A column of times may be those of one `product`. For a label with several values, that is the title of the
    one that is read, and the `candidates` are all the titles.
    """

    at: str
    heading: str
    meaning: str | None = None
    unit: str = ""
    product: str = ""
    by: Author = "rule"
    candidates: tuple[str, ...] = ()

    @property
    def answer(self) -> str:
        """Return it as the option `columns` takes it, like `cycle_time:min for Large`."""
        text = self.meaning or IGNORE
        if self.unit:
            text += f":{self.unit}"
        if self.product:
            text += f" for {self.product}"
        return text


@dataclass(frozen=True)
class SheetReading(Documented):
    """How one sheet was read. A text table is one sheet with no name.

    `heading_row` counts from 1. If the sheet `is_turned`, that is a column, and its `columns` are rows.
    `rows` holds the text of its cells and `meanings` what its parts can mean. Labelled cells beside a table
    have `cell_meanings` instead. These three are never saved.
    """

    name: str = ""
    role: Role = "left out"
    heading_row: int | None = None
    is_turned: bool = False
    by: Author = "rule"
    columns: tuple[ReadAs, ...] = ()
    cells: tuple[ReadAs, ...] = ()
    rows: tuple[tuple[str, ...], ...] = field(default=(), repr=False, compare=False)
    meanings: tuple[Meaning, ...] = field(default=(), repr=False, compare=False)
    cell_meanings: tuple[Meaning, ...] = field(default=(), repr=False, compare=False)

    @property
    def parts(self) -> tuple[ReadAs, ...]:
        return self.columns + self.cells

    def to_dict(self) -> Document:
        return {key: value for key, value in written_fields(self).items() if key not in _NEVER_SAVED}


@dataclass(frozen=True)
class Reading(Documented):
    """What each sheet, column and labelled cell of a file means. `time_unit` is that of bare times."""

    sheets: tuple[SheetReading, ...] = ()
    time_unit: str | None = None

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it as JSON, for the option `reading` to use on another file of the same kind."""
        text = json.dumps(self.to_dict(), indent=2, ensure_ascii=False)
        file, place = Path(path), Place(os.fspath(path))
        try:
            if file.exists() and b'"sheets"' not in file.read_bytes()[:_OPENING]:
                raise StorageError(note("reading-would-replace-a-file", place))
            file.write_text(f"{text}\n", "utf-8")
        except OSError as error:
            raise StorageError(note("reading-not-saved", place, problem=error.strerror)) from None
