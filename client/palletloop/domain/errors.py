"""Everything that palletloop raises on purpose is a PalletloopError."""

import difflib
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from .notes import Note, messages


class PalletloopError(Exception):
    """Its message names each cause and, where there is one, the remedy. `notes` holds them as data."""

    def __init__(self, *causes: object) -> None:
        self.notes = tuple(dict.fromkeys(map(_as_note, causes)))
        super().__init__(*(["\n".join(messages(self.notes))] if causes else []))


def _as_note(cause: object) -> Note:
    return cause if isinstance(cause, Note) else Note("text", "error", str(cause))


class ScenarioError(PalletloopError):
    """A scenario, a station table or an option is wrong."""


class StorageError(PalletloopError):
    """A result or a checkpoint cannot be read or written. `answer` holds what was computed, if anything."""

    def __init__(self, *causes: object, answer: Any = None) -> None:
        super().__init__(*causes)
        self.answer = answer


class SearchStopped(PalletloopError):
    """A search was stopped before it had a design to give."""


class MissingExtra(PalletloopError, ImportError):
    """An optional package is not installed."""


class ServiceError(PalletloopError):
    """The service did not give an answer."""


class ServiceUnavailable(ServiceError):
    """The service could not be started or reached, or kept failing."""


class ModelMismatch(ServiceError):
    """Answers came from different versions of the model, and cannot be compared."""


class RequestRefused(ServiceError):
    """The service refused a request.

    `errors` holds (field, message) pairs. Past a limit, `fits` holds the most that would be accepted.
    """

    def __init__(
        self,
        message: str | Note | Sequence[Note],
        status: int = 422,
        errors: Sequence[tuple[str, str]] = (),
        fits: Mapping[str, float] | None = None,
    ) -> None:
        super().__init__(*([message] if isinstance(message, str | Note) else message))
        self.status, self.errors, self.fits = status, tuple(errors), dict(fits or {})


class InvalidScenario(ScenarioError, RequestRefused):
    """The service would refuse it, so it was never sent. A handler of either kind catches it."""


def suggestion(word: str, known: Collection[str]) -> str:
    spellings = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word[:60].lower(), spellings, n=1)
    return f'did you mean "{spellings[close[0]]}"?' if close else f"use one of {', '.join(known)}"
