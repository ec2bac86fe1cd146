"""What there is to decide about a line."""

import operator
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, SupportsIndex

from .documents import Document
from .errors import ScenarioError
from .formats import counted
from .wording import note


class TeamSizes(Mapping[str, int]):
    """How many people each team has, by its name. Unlike a dict it cannot change, so it can be hashed."""

    def __init__(self, sizes: Mapping[str, SupportsIndex]) -> None:
        self._sizes = {name: operator.index(size) for name, size in dict(sizes).items()}

    def __getitem__(self, name: str) -> int:
        return self._sizes[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._sizes)

    def __len__(self) -> int:
        return len(self._sizes)

    def __hash__(self) -> int:
        return hash(frozenset(self._sizes.items()))

    def __repr__(self) -> str:
        return repr(self._sizes)


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Design:
    """`buffers[i]` spaces lie in front of station i, or after it if it is a feeder.

    An open line has no pallets. `operators`, `machines` (one number a station) and `teams` (sizes by name),
    when given, replace the line's. One number alone, as in `Design(3, 12)`, is for every station: the design
    in an answer has them all. `upgrades` names those of the line's that are fitted, and is kept sorted.
    """

    buffers: tuple[int, ...]
    pallets: int
    operators: int | None
    machines: tuple[int, ...] | None
    teams: Mapping[str, int] | None
    upgrades: tuple[str, ...]

    def __init__(
        self,
        buffers: SupportsIndex | Iterable[SupportsIndex],
        pallets: SupportsIndex = 0,
        operators: SupportsIndex | None = None,
        machines: SupportsIndex | Iterable[SupportsIndex] | None = None,
        teams: Mapping[str, SupportsIndex] | None = None,
        upgrades: str | Iterable[str] | None = (),
    ) -> None:
        object.__setattr__(self, "upgrades", _names(upgrades))
        try:  # NumPy's integers are welcome; 2.7 is not
            object.__setattr__(self, "buffers", _counts(buffers))
            object.__setattr__(self, "pallets", operator.index(pallets))
            object.__setattr__(self, "operators", None if operators is None else operator.index(operators))
            object.__setattr__(self, "machines", None if machines is None else _counts(machines))
            object.__setattr__(self, "teams", TeamSizes(teams) if teams else None)
        except (TypeError, ValueError) as error:
            raise ScenarioError(note("design-not-whole", problem=str(error))) from None

    @property
    def spaces(self) -> int:
        return sum(self.buffers)

    @classmethod
    def of(cls, design: "Design | Mapping[str, Any]") -> "Design":
        if isinstance(design, Design):
            return design
        try:
            return cls(**design)
        except TypeError:
            raise ScenarioError(note("bad-design", given=f"{design!r:.80}")) from None

    @classmethod
    def from_dict(cls, document: Document) -> "Design":
        return cls.of(document)

    def to_dict(self) -> Document:
        document: Document = {"buffers": list(self.buffers), "pallets": self.pallets}
        if self.operators is not None:
            document["operators"] = self.operators
        if self.machines is not None:
            document["machines"] = list(self.machines)
        if self.teams:
            document["teams"] = dict(self.teams)
        if self.upgrades:
            document["upgrades"] = list(self.upgrades)
        return document

    def __repr__(self) -> str:
        shown = f"buffers={self.buffers}, pallets={self.pallets}"
        shown += f", operators={self.operators}, machines={self.machines}"
        if self.teams:
            shown += f", teams={self.teams}"
        if self.upgrades:
            shown += f", upgrades={self.upgrades}"
        return f"Design({shown})"

    def __str__(self) -> str:
        parts = [counted(self.pallets, "pallet")] if self.pallets else []
        parts.append(f"buffers {' '.join(map(str, self.buffers))}")
        if self.machines:
            parts.append(f"machines {' '.join(map(str, self.machines))}")
        if self.operators:
            parts.append(counted(self.operators, "operator"))
        parts += [f"{size} in {team}" for team, size in (self.teams or {}).items()]
        parts += [f"with {name}" for name in self.upgrades]
        return ", ".join(parts)


def _names(given: Any) -> tuple[str, ...]:
    """Return the names once each and sorted, so that designs with the same upgrades are equal."""
    if not given:
        return ()
    if isinstance(given, str):
        return (given,)
    if not isinstance(given, Iterable):
        raise ScenarioError(note("upgrades-are-no-names", given=f"{given!r:.80}"))
    return tuple(sorted({str(name) for name in given}))


def _counts(given: Any) -> tuple[int, ...]:
    try:
        each = iter(given)
    except TypeError:
        return (operator.index(given),)
    return tuple(map(operator.index, each))
