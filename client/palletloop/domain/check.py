"""What `check` returns."""

from dataclasses import dataclass, field

from .documents import Document
from .errors import ScenarioError
from .frames import Tabular
from .notes import Note, of_severity
from .scenario import Scenario


@dataclass(frozen=True)
class Check(Tabular):
    """How a file was read, and everything that is wrong with it.

    `sections` holds as much of the scenario as could be read. There is a `scenario` only if all of it could.
    """

    scenario: Scenario | None
    sections: Document = field(repr=False, hash=False)
    notes: tuple[Note, ...]

    @property
    def errors(self) -> tuple[Note, ...]:
        return of_severity(self.notes, "error")

    def require(self) -> Scenario:
        """Return the scenario, or raise a ScenarioError that lists every error."""
        if self.errors or self.scenario is None:
            raise ScenarioError(*self.errors)
        return self.scenario

    def to_dict(self) -> Document:
        return {"scenario": self.sections or None, "notes": [note.to_dict() for note in self.notes]}
