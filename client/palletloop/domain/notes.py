"""What there is to say about a scenario or an answer, as data. `wording` makes notes, and words them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from .documents import Document, Documented, written_fields

Severity = Literal["error", "warning", "info"]
DOUBTFUL_UNIT = "doubtful-unit"  # the code of the notes that `doubts` lists


@dataclass(frozen=True)
class Place(Documented):
    """Where a value was written: in a file, or as the `setting` of a call or a command.

    `row` and `column` count from 1, as the sheet shows them, and `heading` is what the sheet calls the value.
    A sheet `is_turned` if its records run across. `line` is for text, and `key` is the path in the scenario.
    """

    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: int | None = None
    heading: str | None = None
    line: int | None = None
    key: str | None = None
    setting: str | None = None
    is_turned: bool | None = None

    @property
    def cell(self) -> str | None:
        """Return a name like C4, if both the row and the column are known."""
        if not (self.row and self.column):
            return None
        return f"{column_letters(self.column)}{self.row}"

    def to_dict(self) -> Document:
        document = written_fields(self)
        if self.cell:
            document["cell"] = self.cell
        return document


@dataclass(frozen=True)
class Note(Documented):
    """One thing to say. Programs tell notes apart by their `code`, since the words may improve.

    After an `error` no answer can be given. After a `warning` the answer may be wrong, and if the note
    `blocks_advice` nothing should be bought on it. An `info` is harmless.

    `message` is the whole text, with its place. It starts with `summary`, which can stand as a headline.
    `values` holds the figures and names in it, and `setting` the option that mends it.
    """

    code: str
    severity: Severity
    message: str
    summary: str = field(default="", repr=False)
    place: Place | None = None
    values: Document = field(default_factory=dict, repr=False, hash=False)
    setting: str | None = None
    blocks_advice: bool = field(default=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "summary", self.summary or self.message)

    def __str__(self) -> str:
        return self.message

    @property
    def detail(self) -> str:
        """Return what the message says after its summary."""
        return self.message.removeprefix(self.summary).strip()

    def to_dict(self) -> Document:
        return {"place": None} | written_fields(self)


def column_letters(number: int) -> str:
    """Return a column's name in a spreadsheet: A for 1, and AB for 28."""
    letters = ""
    while number:
        number, letter = divmod(number - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def messages(notes: Iterable[Note]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(note.message for note in notes))


def of_severity(notes: Iterable[Note], severity: Severity) -> tuple[Note, ...]:
    return tuple(dict.fromkeys(note for note in notes if note.severity == severity))


def doubts(notes: Iterable[Note]) -> tuple[str, ...]:
    """Return the messages on numbers that are absurd in the unit assumed."""
    return messages(note for note in notes if note.code == DOUBTFUL_UNIT)


def notes_in(document: Document, data: str = "all_notes", texts: str = "warnings") -> tuple[Note, ...]:
    """Return the notes under the key `data`, or those that an older file or service gives as `texts`."""
    if data in document:
        return tuple(map(Note.from_dict, document[data]))
    return tuple(map(from_old_text, document.get(texts, ())))


def from_old_text(text: str) -> Note:
    """Return a note for a sentence that came without its data. Such a doubt shows only in its words."""
    if " is read as " in text and ": did you mean " in text and text.endswith("?"):
        return Note(DOUBTFUL_UNIT, "warning", text, blocks_advice=True)
    return Note("text", "warning", text)
