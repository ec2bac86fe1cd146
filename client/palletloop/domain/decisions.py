"""The things that can be bought for a line. Searches, bounds, checkpoints and reports all walk this list."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from .design import Design
from .documents import Document
from .formats import counted
from .line import Line, Station

Item = Literal["pallets", "operators", "spaces", "machines"]
Counts = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Decision:
    """How many to have of one kind of thing: one number for the line, or one for each station."""

    name: Item  # as in `Change.item`
    noun: str  # for one of them, as users read it
    field: str  # of `Design`
    bound: str  # its range is from `min_<bound>` to `max_<bound>`
    least: int
    limit: str  # the key of the most that the service takes, in /info
    price_key: str  # in `costs`, or of its station
    preposition: str = ""  # to its station, if each station has a number
    on_line: Callable[[Line], Counts] | None = None  # the numbers that hold where a design gives none

    @property
    def is_by_station(self) -> bool:
        return bool(self.preposition)

    def given(self, design: Design) -> Counts:
        """Return the design's numbers, or none if it leaves them to the line."""
        counts: int | Counts | None = getattr(design, self.field)
        if isinstance(counts, int):
            return (counts,)
        return counts or ()

    def counts(self, line: Line, design: Design | None) -> Counts:
        """Return the numbers that the line has with this design."""
        if design and (given := self.given(design)):
            return given
        return self.on_line(line) if self.on_line else ()

    def value_of(self, counts: Iterable[int]) -> Any:
        """Return the numbers in the form that the field of `Design` has."""
        counts = tuple(counts)
        if not counts:
            return None
        return counts if self.is_by_station else counts[0]

    def with_counts(self, design: Design, counts: Iterable[int]) -> Design:
        return replace(design, **{self.field: self.value_of(counts)})

    def price(self, costs: Document, station: Station | None = None) -> float | None:
        """Return what one costs, if that is stated. The service does every sum."""
        stated = costs | station.keys if station else costs
        return stated.get(self.price_key)

    def label(self, station: str | None) -> str:
        """Return words like "buffer spaces in front of Press"."""
        return self.located(f"{self.noun}s", station)

    def amount(self, count: int, station: str | None = None) -> str:
        """Return words like "2 machines at Test"."""
        return self.located(counted(count, self.noun), station)

    def located(self, words: str, station: str | None) -> str:
        return f"{words} {self.preposition} {station}" if station else words


PALLETS = Decision(
    "pallets", noun="pallet", field="pallets", bound="pallets", least=1, limit="pallets", price_key="pallet"
)
OPERATORS = Decision(
    "operators",
    noun="technician",
    field="operators",
    bound="operators",
    least=1,
    limit="stations",
    price_key="operator",
    on_line=lambda line: (line.crew.size,),
)
SPACES = Decision(
    "spaces",
    noun="buffer space",
    field="buffers",
    bound="buffer",
    least=0,
    limit="buffer",
    price_key="conveyor",
    preposition="in front of",
)
MACHINES = Decision(
    "machines",
    noun="machine",
    field="machines",
    bound="machines",
    least=1,
    limit="machines",
    price_key="machine_cost",
    preposition="at",
    on_line=lambda line: line.machines,
)
DECISIONS = (PALLETS, OPERATORS, SPACES, MACHINES)
BY_NAME = {decision.name: decision for decision in DECISIONS}


class Choice(NamedTuple):
    """One number of a design. `station` is None where the number is the whole line's."""

    decision: Decision
    station: Station | None
    number: int


def choices(line: Line, design: Design) -> Iterator[Choice]:
    """Yield every number of the design, with those that it leaves to the line."""
    for decision in DECISIONS:
        stations = line.stations if decision.is_by_station else (None,)
        for station, count in zip(stations, decision.counts(line, design), strict=True):
            yield Choice(decision, station, count)


def positions(line: Line, design: Design) -> int:
    """Return how many pallets the main line has room for."""
    return line.sum_on_main_line(design.buffers) + line.sum_on_main_line(MACHINES.counts(line, design))


def in_words(line: Line, design: Design) -> str:
    """Return a design by its stations' names: "7 pallets; buffer spaces in front of Load: 2, Press: 3"."""
    parts = []
    for decision in DECISIONS:
        counts = decision.given(design)
        if not decision.is_by_station:
            parts += [decision.amount(count) for count in counts if count]
            continue
        numbered = zip(line.names, counts, strict=False)
        named = [f"{name}: {count:,}" for name, count in numbered if count > decision.least]
        if len(named) == len(line.stations) and len(set(counts)) == 1:
            parts.append(decision.amount(counts[0], "every station"))
        elif named:
            parts.append(decision.label(", ".join(named)))
        elif counts and not decision.least:
            parts.append(f"no {decision.noun}s")
    return "; ".join(parts)
