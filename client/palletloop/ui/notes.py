"""Notes as the page shows them: settings by their names on the page, and places as keys."""

from collections.abc import Iterable

from ..domain.documents import Document
from ..domain.errors import PalletloopError, ServiceUnavailable
from ..domain.notes import Note
from ..domain.wording import Given, located


def as_on_page(setting: str, value: Given) -> str:
    """Spell a setting as the page does, like “Repair time” as 10 min."""
    label = f"“{setting.replace('_', ' ').capitalize()}”"
    if value is None or value == "True":
        return label
    if not isinstance(value, str):
        value = ", ".join(f"{key} = {item}" for key, item in value.items())
    return f"{label} as {value}"


def for_page(notes: Iterable[Note]) -> list[Document]:
    """Return each note's document, with its `key` and its `text`, which leaves out the place."""
    return [_for_page(said) for said in dict.fromkeys(notes)]


def _for_page(said: Note) -> Document:
    if not said.place:
        return said.to_dict() | {"key": None, "text": said.message}
    text = said.message.removeprefix(f"{located(said.place)}: ")
    return said.to_dict() | {"key": said.place.key, "text": text}


def failure(error: PalletloopError) -> Document:
    """Return an error for the browser, which asks again later if the service `is_down`."""
    return {"notes": for_page(error.notes), "is_down": isinstance(error, ServiceUnavailable)}
