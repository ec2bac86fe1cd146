"""Lets a search count a fast line's buffers in steps of many spaces, as if each step were one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..domain.decisions import SPACES
from ..domain.design import Design
from ..domain.optimization import Generation
from .protocol import Question, Search, Steps
from .space import Space


@dataclass(frozen=True)
class Grid:
    """The designs of `space` whose buffers are multiples of `step`, or lie on a bound."""

    space: Space
    step: int

    @cached_property
    def coarse(self) -> Space:
        """Return the space with its buffers counted in steps."""
        space, step = self.space, self.step
        ranges = [
            (low // step, low // step if low == high else -(-high // step)) for low, high in space.buffers
        ]
        most = space.max_spaces
        if most is not None:  # a buffer on its lower bound has these spaces beyond its steps
            most = (most - sum(low % step for low in space.fewest(SPACES))) // step
        funds = space.funds and replace(space.funds, step=step, spaces_of=self._spaces)
        return replace(space.with_ranges(SPACES, ranges), max_spaces=most, funds=funds)

    def in_steps(self, design: Design) -> Design:
        """Return the nearest design of the coarse space that is no larger."""
        return self.coarse.within(design, buffers=[size // self.step for size in design.buffers])

    def in_spaces(self, designs: Sequence[Design]) -> list[Design]:
        """Return the true designs that these coarse ones stand for. A survey's may pass the cap on spaces."""
        if self.step == 1:
            return list(designs)
        return [replace(design, buffers=self._spaces(design)) for design in designs]

    def _spaces(self, design: Design) -> tuple[int, ...]:
        sized = zip(design.buffers, self.space.buffers, strict=True)
        return tuple(min(max(steps * self.step, low), high) for steps, (low, high) in sized)


class OnGrid:
    """Drives a search of the coarse space, and shows only true designs."""

    def __init__(self, search: Search, grid: Grid) -> None:
        self._search, self._grid = search, grid

    @property
    def history(self) -> list[Generation]:
        coarse = self._search.history
        designs = self._grid.in_spaces([generation.design for generation in coarse])
        return [
            replace(generation, design=design) for generation, design in zip(coarse, designs, strict=True)
        ]

    @property
    def progress(self) -> float:
        return self._search.progress

    def steps(self) -> Steps[None]:
        steps, in_spaces = self._search.steps(), self._grid.in_spaces
        question = next(steps)
        while True:
            ahead = [(in_spaces(designs), run) for designs, run in question.ahead]
            scores = yield Question(in_spaces(question.designs), question.run, ahead)
            try:
                question = steps.send(scores)
            except StopIteration:
                return
