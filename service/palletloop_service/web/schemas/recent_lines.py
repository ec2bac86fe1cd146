"""Keeps the last few lines that were read, since a search sends the same one hundreds of times.

Checking a line and working out its flows takes longer than simulating a short batch. No answer depends on
what is kept.
"""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any

import orjson
from marshmallow import fields

from ...analysis.estimates import Document
from .line import LineSchema, to_line

_MOST_LINES = 4
_MOST_STATIONS = 4000  # of a kept line and of those made from it, which bounds the memory
_LONGEST = 100_000  # bytes


class LoadedLine(Document):
    """Holds a line as answers echo it, and as the `model` has it. Requests share it, so none changes it."""

    def __init__(self, loaded: Document) -> None:
        super().__init__(loaded)
        self.model = to_line(loaded)


_recent: dict[bytes, LoadedLine] = {}  # the one that was last used comes last
_lock = threading.Lock()


class LineField(fields.Nested):
    def __init__(self, **arguments: Any) -> None:
        super().__init__(LineSchema, **arguments)

    def _deserialize(self, value: Any, *given: Any, **named: Any) -> LoadedLine:
        load = partial(super()._deserialize, value, *given, **named)
        try:
            text = orjson.dumps(value)
        except orjson.JSONEncodeError:  # as for lists nested very deep, which the schema will name
            return LoadedLine(load())
        return _recalled(text, load)


def _recalled(text: bytes, load: Callable[[], Document]) -> LoadedLine:
    with _lock:
        for other, kept in list(_recent.items()):
            if kept.model.variant_count * len(kept.model.stations) > _MOST_STATIONS:
                del _recent[other]
        line = _recent.pop(text, None)
    line = line or LoadedLine(load())
    if len(text) <= _LONGEST:
        with _lock:
            _recent[text] = line
            while len(_recent) > _MOST_LINES:
                del _recent[next(iter(_recent))]
    return line
