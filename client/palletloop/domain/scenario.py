"""A line, with its present design, run, costs and search bounds."""

import copy
from collections.abc import Collection, Iterator
from typing import Protocol, Unpack

from .design import Design
from .display import Rate, Shown
from .documents import Document
from .errors import ScenarioError
from .line import Line
from .notes import Note, Place, doubts, messages
from .options import Options
from .wording import located, note

CONFIDENCE = 0.95  # that the rate is met, unless `search` gives another
SHORTFALL_PRICES = ("penalty_per_unit", "penalty_per_day_late", "overtime_per_hour")
# These stand in a scenario's `design`, but are no part of a Design.
MEASUREMENT_KEYS = ("measured_rate", "measured_tolerance", "measured_with", "calibrate")


class Reading(Protocol):
    """A scenario as a reader understood it. Only the reader knows units and options, so it makes changes."""

    title: str  # for messages: a file's whole path
    name: str
    sections: dict[str, Document]
    notes: tuple[Note, ...]
    settings: Document

    def raise_errors(self) -> None: ...

    def without_errors(self) -> "Reading": ...

    def place_of(self, key: str) -> Place: ...

    def with_options(self, options: Document, needs: Collection[str] = ()) -> "Reading": ...

    def of_sections(self, sections: Document) -> "Reading": ...


class Scenario(Shown):
    """Get one from `load_scenario`, and change it with `replace`, never in place.

    Its sections are in seconds and products a second.
    """

    def __init__(self, source: Reading) -> None:
        source.raise_errors()
        self.reading, sections = source, source.sections
        self.name, self.stored_settings = source.name, source.settings
        self.all_notes, self.notes = source.notes, messages(source.notes)
        self.line, self.run = sections["line"], sections["run"]
        self.typed_line = Line(self.line)
        self.search, present = sections["search"], sections["design"]
        self._design = {key: value for key, value in present.items() if key not in MEASUREMENT_KEYS}
        # What the plant made with the present design, and whether to scale the stops until the model does.
        self.measured_rate: Rate[float | None] = present.get("measured_rate")
        self.calibrate: bool = present.get("calibrate", False)
        self.costs = {key: value for key, value in sections["costs"].items() if key != "existing"}
        self.is_existing = bool(sections["costs"].get("existing") or "owned" in self.costs)
        if self.is_existing and self.design and "owned" not in self.costs:
            self.costs["owned"] = self.design.to_dict()

    @property
    def currency(self) -> str | None:
        return self.costs.get("currency")

    @property
    def required_rate(self) -> Rate[float | None]:
        return self.costs.get("required_rate")

    @property
    def budget(self) -> float | None:
        """Return the most that may be invested, if there is a limit."""
        return self.costs.get("budget")

    @property
    def doubts(self) -> tuple[str, ...]:
        """Return the notes on numbers that are absurd in the unit assumed. Each asks "did you mean"."""
        return doubts(self.all_notes)

    @property
    def design(self) -> Design | None:
        """Return the present design, if the scenario gives all of it."""
        if any(_missing(self.reading.sections, ["design"])):
            return None
        return Design(**self._design)

    @property
    def is_open(self) -> bool:
        """Return whether parts leave at the end of the line, so that it has no pallets."""
        return self.typed_line.is_open

    @property
    def machines(self) -> list[int] | None:
        """Return the present design's machines, if it gives them."""
        return self._design.get("machines")

    @property
    def buffers(self) -> list[int] | None:
        return self._design.get("buffers")

    @property
    def station_names(self) -> list[str]:
        return self.typed_line.names

    @property
    def stations(self) -> list[Document]:
        """Return the line's stations, each with its name."""
        return [{"name": station.name} | station.keys for station in self.typed_line.stations]

    @property
    def has_costs(self) -> bool:
        """Return whether it gives all that is needed to price a design."""
        return "required_rate" in self.costs and self.has_shortfall_price

    @property
    def has_shortfall_price(self) -> bool:
        """Return whether it says what falling short costs, even if that is 0."""
        return not self.costs.keys().isdisjoint(SHORTFALL_PRICES)

    def replace(self, **options: Unpack[Options]) -> "Scenario":
        """Return a copy with these values, such as `required_rate="440/h"`. None changes nothing."""
        given = {name: value for name, value in options.items() if value is not None}
        if not given:
            return self
        return Scenario(self.reading.with_options(given))

    def with_sections(self, **sections: Document) -> "Scenario":
        """Return a copy with whole sections replaced, without notes or the places of its values."""
        return Scenario(self.reading.of_sections(self.to_dict() | sections))

    def require_design(self) -> Design:
        """Return the present design, or raise a ScenarioError that lists what it lacks."""
        self._require("design")
        return Design(**self._design)

    def require_costs(self) -> Document:
        """Return the costs, or raise a ScenarioError that lists what pricing a design still takes."""
        self._require("costs")
        return self.costs

    def _require(self, need: str) -> None:
        if errors := unmet_needs(self.reading.title, self.reading.sections, [need]):
            raise ScenarioError(*errors.values())

    def locate(self, field: str) -> str:
        """Return `place_of` in words: the file and its row or line, or the option."""
        return located(self.place_of(field))

    def place_of(self, key: str) -> Place:
        """Return where the value of a key, such as `line.stations[1].mtbf`, was written."""
        return self.reading.place_of(key)

    def to_dict(self) -> Document:
        """Return a scenario that stands alone: units resolved, and a station table's rows included."""
        return copy.deepcopy({name: section for name, section in self.reading.sections.items() if section})

    _figures = ("name", "design", "required_rate")
    _tables = ("stations",)


def unmet_needs(file: str, sections: dict[str, Document], needs: Collection[str]) -> dict[str, Note]:
    """Return an error for each key that is missing for a `design`, a `demand` or whole `costs`."""
    return {key: note(code, Place(file, key=key)) for key, code in _missing(sections, needs)}


def _missing(sections: dict[str, Document], needs: Collection[str]) -> Iterator[tuple[str, str]]:
    """Yield each missing key, with the code of its error."""
    line, design, costs = sections["line"], sections["design"], sections["costs"]
    is_priced = "costs" in needs or "demand" in needs
    owns_design = costs.get("existing") and "owned" not in costs
    if "design" in needs or (is_priced and owns_design):
        if "buffers" not in design:
            yield "design.buffers", "no-buffers"
        if "pallets" not in design and not Line(line).is_open:
            yield "design.pallets", "no-pallets" if "layout" in line else "no-pallets-or-layout"
    if is_priced and "required_rate" not in costs:
        yield "costs.required_rate", "no-required-rate"
    if "costs" in needs and costs.keys().isdisjoint(SHORTFALL_PRICES):
        yield "costs.penalty_per_unit", "no-price-of-shortfall"
