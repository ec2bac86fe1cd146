"""A line, with its present design, run, costs and search bounds."""

import copy
from typing import Protocol, Unpack

from .design import Design
from .display import Shown
from .documents import Document
from .errors import ScenarioError
from .line import Line
from .notes import Note, Place, doubts, messages
from .options import Options
from .wording import located

CONFIDENCE = 0.95  # that the rate is met, unless `search` gives another
SHORTFALL_PRICES = ("penalty_per_unit", "penalty_per_day_late", "overtime_per_hour")


class Reading(Protocol):
    """A scenario as a reader understood it. Only the reader knows units and options, so it makes changes."""

    title: str  # for messages: a file's whole path
    name: str
    sections: dict[str, Document]
    notes: tuple[Note, ...]
    settings: Document

    def place_of(self, key: str) -> Place: ...

    def with_options(self, options: Document) -> "Reading": ...

    def of_sections(self, sections: Document) -> "Reading": ...


class Scenario(Shown):
    """Get one from `load_scenario`. The sections are in seconds and products a second; do not change them
    in place, use `replace`."""

    def __init__(self, source: Reading) -> None:
        self._source, sections = source, source.sections
        self.name, self.stored_settings = source.name, source.settings
        self.all_notes, self.notes = source.notes, messages(source.notes)
        self.line, self.run = sections["line"], sections["run"]
        self.typed_line = Line(self.line)
        self.search, self._design = sections["search"], sections["design"]
        self.costs = {key: value for key, value in sections["costs"].items() if key != "existing"}
        self.is_existing = bool(sections["costs"].get("existing") or "owned" in self.costs)
        if self.is_existing and self.design and "owned" not in self.costs:
            self.costs["owned"] = self.design.to_dict()

    @property
    def currency(self) -> str | None:
        return self.costs.get("currency")

    @property
    def doubts(self) -> tuple[str, ...]:
        """The notes on numbers that are absurd in the unit assumed. Each asks "did you mean"."""
        return doubts(self.all_notes)

    @property
    def design(self) -> Design | None:
        """The present design, if the scenario gives all of it."""
        return Design(**self._design) if self._design_options.keys() <= self._design.keys() else None

    @property
    def is_open(self) -> bool:
        """Whether parts leave at the end of the line, so that it has no pallets."""
        return self.line.get("layout") == "open"

    @property
    def _design_options(self) -> dict[str, str]:
        return {"buffers": "--buffers 3,3,…"} | ({} if self.is_open else {"pallets": "--pallets"})

    @property
    def machines(self) -> list[int] | None:
        """The present design's, if it gives its own."""
        return self._design.get("machines")

    @property
    def buffers(self) -> list[int] | None:
        return self._design.get("buffers")

    @property
    def station_names(self) -> list[str]:
        return [row.get("name", f"Station {place}") for place, row in enumerate(self.line["stations"], 1)]

    def replace(self, **options: Unpack[Options]) -> "Scenario":
        """A copy with these values, such as `pallets=12, required_rate="440/h"`. None changes nothing."""
        given = {name: value for name, value in options.items() if value is not None}
        return Scenario(self._source.with_options(given)) if given else self

    def with_sections(self, **sections: Document) -> "Scenario":
        """A copy with whole sections replaced. It stands alone, without notes or the places of its values."""
        return Scenario(self._source.of_sections(self.to_dict() | sections))

    @property
    def has_costs(self) -> bool:
        """Whether it gives all that is needed to price a design."""
        return "required_rate" in self.costs and self.has_shortfall_price

    @property
    def has_shortfall_price(self) -> bool:
        """Whether it says what falling short costs, even if that is 0."""
        return not self.costs.keys().isdisjoint(SHORTFALL_PRICES)

    def require_design(self) -> Design:
        self._require(self._design, "design", self._design_options)
        return Design(**self._design)

    def require_costs(self) -> Document:
        options = {"required_rate": "--required-rate"}
        if not self.has_shortfall_price:
            options["penalty_per_unit"] = "--penalty (or --penalty-per-day-late, or --overtime-per-hour)"
        self._require(self.costs, "costs", options)
        if self.is_existing and "owned" not in self.costs:
            self.require_design()
        return self.costs

    def _require(self, values: Document, section: str, options: dict[str, str]) -> None:
        if missing := [key for key in options if key not in values]:
            keys = " and ".join(f"{section}.{key}" for key in missing)
            remedy = " and ".join(options[key] for key in missing)
            if "pallets" in missing and "layout" not in self.line:
                remedy += ", or --layout open if the line has no pallets"
            raise ScenarioError(f"{self._source.title}: has no {keys}: give {remedy}")

    def locate(self, field: str) -> str:
        """Where a field, as the service names it, was written: the file and its row or line, or
        the option."""
        return located(self.place_of(field))

    def place_of(self, key: str) -> Place:
        """Return where the value of a key, such as `line.stations[1].mtbf`, was written."""
        return self._source.place_of(key)

    def to_dict(self) -> Document:
        """A scenario that stands alone: units resolved, and a station table's rows included."""
        sections = {"line": self.line, "design": self._design, "run": self.run}
        sections |= {"costs": self._source.sections["costs"], "search": self.search}
        return copy.deepcopy({name: section for name, section in sections.items() if section})

    @property
    def stations(self) -> list[Document]:
        """The line's, each with its name."""
        return [
            {"name": name} | own for name, own in zip(self.station_names, self.line["stations"], strict=True)
        ]

    @property
    def required_rate(self) -> float | None:
        return self.costs.get("required_rate")

    _figures = ("name", "design", "required_rate")
    _tables = ("stations",)
