"""What `check` returns."""

from dataclasses import dataclass, field

from .documents import Document
from .errors import ScenarioError
from .frames import Tabular
from .line import Line
from .notes import Note, of_severity
from .reading import Reading
from .scenario import Scenario
from .wording import note


@dataclass(frozen=True)
class Check(Tabular):
    """How a file was read, and everything that is wrong with it.

    `sections` holds every value that has no error. There is a `scenario` only if the file reads without one.
    `sound_part` is what the service can still be asked about: all but faulty values, if the line has none.
    `reading` says what a table's sheets, columns and labelled cells were taken for, even if it has errors.
    """

    scenario: Scenario | None
    sections: Document = field(repr=False, hash=False)
    notes: tuple[Note, ...]
    sound_part: Scenario | None = field(default=None, repr=False, compare=False)
    reading: Reading | None = field(default=None, repr=False)

    @property
    def all_notes(self) -> tuple[Note, ...]:
        return self.notes

    @property
    def typed_line(self) -> Line:
        """Return as much of the line as could be read."""
        return Line({"stations": []} | self.sections.get("line", {}))

    @property
    def stations(self) -> list[Document]:
        """Return the stations that could be read, each with its name."""
        return [{"name": station.name} | station.keys for station in self.typed_line.stations]

    @property
    def errors(self) -> tuple[Note, ...]:
        return of_severity(self.notes, "error")

    def require(self) -> Scenario:
        """Return the scenario, or raise a ScenarioError that lists every error."""
        if self.errors or self.scenario is None:
            raise ScenarioError(*self.errors)
        return self.scenario

    def require_reading(self) -> Reading:
        """Return the reading, or raise a ScenarioError if the stations came from no table."""
        if self.reading is None:
            raise ScenarioError(note("no-table-was-read"))
        return self.reading

    def to_dict(self) -> Document:
        document = {"scenario": self.sections or None, "notes": [note.to_dict() for note in self.notes]}
        if self.reading:
            return document | {"reading": self.reading.to_dict()}
        return document

    _figures = ("scenario.name", "scenario.design", "scenario.required_rate")
    _tables = ("stations",)
