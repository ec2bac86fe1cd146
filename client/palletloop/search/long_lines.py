"""What the hybrid does differently on a long line, which takes thousands of products to fill.

There are too many buffers to try each, and a run short enough for that would choose the leader by luck. So
a survey's many short runs only feed the regression, and few designs compete, on a far longer run.
"""

from math import ceil

from ..domain.design import Design
from . import moves, spending
from .climb import REACH, Climb
from .levels import LADDER, RUNGS
from .protocol import Steps
from .trials import BATCH

_SURVEY = 3 * LADDER  # a step's survey simulates as much as this many designs that compete
_FEWEST_BATCHES, _USUAL_BATCHES = 2, 16
_BUFFERS_A_BATCH = 12  # on a line so long that the usual batches would be too few
_OPENING = 24  # designs; a little less than a round's opening takes, so that it can end with its one step
_FEWEST_STEPS, _STEPS_AS_ONE = 2, 3  # if it needs several; they are fewer and larger than a plan's
_WIDTH = 0.5  # of a step's ladder, in spreads of its survey


class LongClimb(Climb):
    """Each step surveys, and then scores a ladder of sizes of the layout that the regression proposes."""

    @property
    def _needs_several_steps(self) -> bool:
        """Return whether one step is too few: another set-up needs one to catch up, and samples blur each."""
        return self._space.chooses_setup or bool(self._trials.budget.sizing.sample_noise)

    @property
    def designs(self) -> int:
        """Return how many designs this round could afford, were all to compete."""
        if not self._needs_several_steps:
            return _OPENING + _SURVEY + LADDER
        steps = max(_FEWEST_STEPS, self._plan.steps // _STEPS_AS_ONE)
        return steps * (_SURVEY + LADDER) + 2 * LADDER

    def _step(self, centre: Design) -> Steps[None]:
        trials, spread = self._trials, self._plan.spread
        sizing = trials.budget.sizing
        products = _SURVEY * sizing.products(trials.run)
        affordable = int(products / (BATCH * sizing.settled_length * sizing.rate))
        wanted = max(_USUAL_BATCHES, len(self._space.groups) // _BUFFERS_A_BATCH)
        batches = max(_FEWEST_BATCHES, min(affordable, wanted))
        run = sizing.climbing_run(products / (batches * BATCH), trials.run.seed, first_replication=0)
        scattered = [trials.survey.scatter(centre, spread) for _ in range(batches)]
        yield from trials.sample(scattered, run._replace(share=trials.run.share))

        designs = moves.other_setups(self._space, centre)
        if surface := trials.survey.surface(centre, REACH * spread):
            width = _WIDTH * spread * (centre.spaces + len(centre.buffers))
            if trials.objective.name == "max-rate" and not trials.objective.has_budget:
                designs.append(surface.fastest_layout())
            else:
                designs += surface.thrifty_layouts(sorted({ceil(rung * width) for rung in RUNGS}))
        yield from trials.score(designs)

    def _tune_loads(self) -> Steps[None]:
        """Try other loads once. In a middle round of one step, the regression's choice will do."""
        is_due = self._plan.is_first or self._plan.is_last or self._needs_several_steps
        if is_due and (leaders := self._trials.standings.feasible()[:1]):
            yield from self._trials.score(spending.other_loads(self._space, leaders[0]))
