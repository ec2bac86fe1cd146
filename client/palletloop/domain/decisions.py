"""The things that can be bought for a line. Searches, bounds, checkpoints and reports all walk this list."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any, Literal, NamedTuple

from .design import Design
from .documents import Document
from .formats import counted
from .line import Buffer, Line, Station, Team, Upgrade

Item = Literal["pallets", "operators", "spaces", "machines", "teams", "upgrades"]
Counts = tuple[int, ...]
Holder = Buffer | Station | Team | Upgrade


@dataclass(frozen=True, eq=False)
class Decision:
    """How many to have of one kind of thing: one number for the line, or one for each of its `holders`."""

    name: Item  # as in `Change.item`
    noun: str  # for one of them, as users read it
    field: str  # of `Design`
    bound: str  # its range is from `min_<bound>` to `max_<bound>`
    least: int
    limit: str  # the key of the most that the service takes, in /info
    price_key: str  # in `costs`
    holder_price_key: str = ""  # of its station or team, which comes before that
    holders: Callable[[Line], Sequence[Holder]] = lambda line: ()
    preposition: str = ""  # to a holder's name
    is_by_name: bool = False  # a design gives a mapping, which may leave some to the line, and not a list
    on_line: Callable[[Line], Counts] | None = None  # the numbers that hold where a design gives none

    @property
    def is_one_number(self) -> bool:
        return not self.preposition

    @property
    def is_by_station(self) -> bool:
        return not (self.is_one_number or self.is_by_name)

    def given(self, design: Design) -> Counts:
        """Return the design's numbers, or none if it leaves them to the line."""
        counts = getattr(design, self.field)
        if isinstance(counts, int):
            return (counts,)
        if counts and self.is_by_name:
            return tuple(counts.values())
        return counts or ()

    def counts(self, line: Line, design: Design | None) -> Counts:
        """Return the numbers that the line has with this design."""
        return self.counts_in(line, getattr(design, self.field, None))

    def counts_in(self, line: Line, value: Any) -> Counts:
        """Return the numbers that the line has where the field of `Design` has this value."""
        if value is not None and not self.is_by_name:
            return (value,) if self.is_one_number else tuple(value)
        usual = self.on_line(line) if self.on_line else ()
        if not value:
            return usual
        return tuple(map(value.get, self.names(line), usual))

    def names(self, line: Line) -> list[str]:
        """Return the name of the station or team that each number belongs to, as in a `Change`."""
        return [holder.name for holder in self.holders(line)]

    def value_of(self, counts: Iterable[int], line: Line | None = None) -> Any:
        """Return the numbers in the form that the field of `Design` has. A mapping needs the `line`."""
        counts = tuple(counts)
        if not counts:
            return None
        if self.is_by_name:
            return dict(zip(self.names(line) if line else (), counts, strict=True))
        return counts[0] if self.is_one_number else counts

    def with_counts(self, design: Design, counts: Iterable[int], line: Line | None = None) -> Design:
        return replace(design, **{self.field: self.value_of(counts, line)})

    def price(self, costs: Document, holder: Holder | None = None) -> float | None:
        """Return what one costs, if that is stated. The service does every sum."""
        if isinstance(holder, Team):
            return holder.cost
        if isinstance(holder, Upgrade):
            return holder.price
        station = holder.station if isinstance(holder, Buffer) else holder
        if station and self.holder_price_key in station.keys:
            return float(station.keys[self.holder_price_key])
        return costs.get(self.price_key)

    def holder_named(self, line: Line, name: str | None) -> Holder | None:
        """Return the buffer, station or team whose number goes by this station's or team's name."""
        names = self.names(line)
        return self.holders(line)[names.index(name)] if name in names else None

    def label(self, holder: Holder | str | None) -> str:
        """Return words like "buffer spaces between Load and Press"."""
        return self.located(f"{self.noun}s", holder)

    def amount(self, count: int, holder: Holder | str | None = None) -> str:
        """Return words like "2 machines at Test"."""
        return self.located(counted(count, self.noun), holder)

    def located(self, words: str, holder: Holder | str | None) -> str:
        """Return the words with their place. Text stands for several holders, like "every station"."""
        if not holder:
            return words
        if isinstance(holder, str):
            return f"{words} {self.preposition} {holder}"
        return f"{words} {holder.where}"


class _Fitting(Decision):
    """A decision whose numbers are 0 or 1. A design lists the names of those that it has."""

    def given(self, design: Design) -> Counts:
        return (1,) * len(getattr(design, self.field))

    def counts_in(self, line: Line, value: Any) -> Counts:
        return tuple(int(name in (value or ())) for name in self.names(line))

    def value_of(self, counts: Iterable[int], line: Line | None = None) -> Any:
        names = self.names(line) if line else ()
        return tuple(compress(names, counts))

    def label(self, holder: Holder | str | None) -> str:
        """Return words like "New gripper at Marry"."""
        if isinstance(holder, Upgrade):
            return self.located(holder.name, holder)
        return super().label(holder)

    def amount(self, count: int, holder: Holder | str | None = None) -> str:
        if not isinstance(holder, Upgrade):
            return super().amount(count, holder)
        return self.label(holder) if count else f"no {self.label(holder)}"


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
    holder_price_key="space_cost",
    holders=lambda line: line.buffers,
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
    holder_price_key="machine_cost",
    holders=lambda line: line.stations,
    preposition="at",
    on_line=lambda line: line.machines,
)
TEAMS = Decision(
    "teams",
    noun="worker",
    field="teams",
    bound="size",
    least=1,
    limit="stations",
    price_key="cost",
    holder_price_key="cost",
    holders=lambda line: line.teams,
    preposition="in the team",
    is_by_name=True,
    on_line=lambda line: tuple(team.size for team in line.teams),
)
UPGRADES = _Fitting(
    "upgrades",
    noun="upgrade",
    field="upgrades",
    bound="upgrades",
    least=0,
    limit="upgrades",
    price_key="price",
    holders=lambda line: line.upgrades,
    preposition="at",
    is_by_name=True,
)
DECISIONS = (PALLETS, OPERATORS, SPACES, MACHINES, TEAMS, UPGRADES)
BY_NAME = {decision.name: decision for decision in DECISIONS}


class Choice(NamedTuple):
    """One number of a design. `holder` is None where the number is the whole line's."""

    decision: Decision
    holder: Holder | None
    number: int

    @property
    def station(self) -> Station | None:
        """Return the station whose number it is, if it is a station's."""
        if isinstance(self.holder, Buffer):
            return self.holder.station
        return self.holder if isinstance(self.holder, Station) else None

    @property
    def label(self) -> str:
        """Return words like "workers in the team Fitters"."""
        return self.decision.label(self.holder)

    @property
    def amount(self) -> str:
        """Return words like "4 buffer spaces between Wind and Solder"."""
        return self.decision.amount(self.number, self.holder)


def choices(line: Line, design: Design) -> Iterator[Choice]:
    """Yield every number of the design, with those that it leaves to the line."""
    for decision in DECISIONS:
        holders = (None,) if decision.is_one_number else decision.holders(line)
        for holder, count in zip(holders, decision.counts(line, design), strict=True):
            yield Choice(decision, holder, count)


def positions(line: Line, design: Design) -> int:
    """Return how many pallets the main line has room for."""
    return line.sum_on_main_line(design.buffers) + line.sum_on_main_line(MACHINES.counts(line, design))


def in_words(line: Line, design: Design) -> str:
    """Return a design by its stations' names: "7 pallets; buffer spaces in front of Load: 2, Press: 3".

    Where feeders join, several buffers lie in front of one station, so each is named by its two ends.
    """
    parts = []
    for decision in DECISIONS:
        counts = decision.given(design)
        if decision.is_one_number:
            parts += [decision.amount(count) for count in counts if count]
        elif decision is UPGRADES:
            parts += [decision.label(upgrade) for upgrade in line.upgrades if upgrade.name in design.upgrades]
        elif counts and decision.is_by_name:
            parts += map(decision.amount, decision.counts(line, design), decision.holders(line))
        elif counts:
            parts += _by_station_in_words(decision, line, counts)
    return "; ".join(parts)


def _by_station_in_words(decision: Decision, line: Line, counts: Counts) -> list[str]:
    """Return one phrase for all the stations' numbers, or none if they go without saying."""
    places = [place for place, count in enumerate(counts[: len(line.stations)]) if count > decision.least]
    if not places:
        return [] if decision.least else [f"no {decision.noun}s"]
    is_even = len(places) == len(line.stations) and len(set(counts)) == 1
    if decision is SPACES and line.feeders:
        if is_even:
            return [f"{counted(counts[0], 'space')} in every buffer"]
        ends = [f"{line.buffers[place].ends}: {counts[place]:,}" for place in places]
        return [f"{decision.noun}s from {', '.join(ends)}"]
    if is_even:
        return [decision.amount(counts[0], "every station")]
    return [decision.label(", ".join(f"{line.names[place]}: {counts[place]:,}" for place in places))]
