"""What there is to decide about a line."""

import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from .errors import ScenarioError

Document = dict[str, Any]


@dataclass(frozen=True, slots=True, init=False)
class Design:
    """`buffers[i]` spaces lie in front of station i. `operators`, when given, replaces the line's."""

    buffers: tuple[int, ...]
    pallets: int
    operators: int | None

    def __init__(self, buffers: Iterable[int], pallets: int, operators: int | None = None) -> None:
        try:  # NumPy's integers are welcome; 2.7 is not
            object.__setattr__(self, "buffers", tuple(map(operator.index, buffers)))
            object.__setattr__(self, "pallets", operator.index(pallets))
            object.__setattr__(self, "operators", operators and operator.index(operators))
        except TypeError as error:
            raise ScenarioError(
                f"a design takes a list of whole numbers and a whole number: {error}"
            ) from None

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
            raise ScenarioError(
                f"a design has buffers, pallets and perhaps operators, not {design!r:.80}"
            ) from None

    def to_dict(self) -> Document:
        document = {"buffers": list(self.buffers), "pallets": self.pallets}
        return document if self.operators is None else document | {"operators": self.operators}

    def __str__(self) -> str:
        crew = f", {counted(self.operators, 'operator')}" if self.operators else ""
        return f"{counted(self.pallets, 'pallet')}, buffers {' '.join(map(str, self.buffers))}{crew}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
