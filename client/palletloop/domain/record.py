"""An answer, with its question and all that its report shows."""

from dataclasses import dataclass, field

from .answers import Cost, Simulation
from .case import Case
from .design import Design
from .display import Rate
from .documents import Document
from .frames import Tabular
from .interval import Interval
from .line import Line
from .optimization import Optimization
from .plant import AgainstPlant, against_plant_in
from .risk import Risk
from .scenario import Scenario
from .studies import Improvement

Answer = Simulation | Cost | Optimization


@dataclass(frozen=True)
class Record(Tabular):
    """`answer` is what the call named by `command` returned, given `scenario` and `settings`.

    `simulation` shows the answer's design at work, with a trace, and `advice` says what would help it most.
    """

    command: str
    scenario: Scenario
    settings: Document
    answer: Answer
    simulation: Simulation = field(repr=False)
    advice: tuple[Improvement, ...] = field(repr=False)
    case: Case | None = field(default=None, repr=False, kw_only=True)  # None in a file stored without one
    risk: Risk | None = field(default=None, repr=False, kw_only=True)  # None too if no station stops
    date: str | None = field(default=None, repr=False, kw_only=True)  # of the answer, like 2026-03-31

    @property
    def design(self) -> Design:
        return self.answer.design

    @property
    def production_rate(self) -> Rate[Interval]:
        return self.answer.production_rate

    @property
    def typed_line(self) -> Line:
        return self.answer.typed_line

    @property
    def against_plant(self) -> AgainstPlant | None:
        return against_plant_in(self.answer.all_notes)

    def _lead(self) -> Answer:
        return self.answer


def is_interrupted(answer: Answer) -> bool:
    return isinstance(answer, Optimization) and answer.interrupted
