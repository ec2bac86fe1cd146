"""What an output is about. The terminal, the page and the workbook all take their stance from here."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from ..domain import formats
from ..domain.answers import Cost, Simulation
from ..domain.case import Case, Output
from ..domain.documents import Document
from ..domain.line import Line
from ..domain.notes import DOUBTFUL_UNIT, Note, of_severity
from ..domain.optimization import Optimization
from ..domain.plant import against_plant_in
from ..domain.record import Answer, Record
from ..domain.risk import Risk
from ..domain.scenario import CONFIDENCE, Scenario
from ..domain.studies import Improvement

Stance = Literal["measured", "blocked", "build", "keep", "change", "no better"]
_DESIGN_NAMES = {"measured": "This design", "blocked": "This design", "keep": "Present", "no better": "Found"}


@dataclass(frozen=True)
class Subject:
    """An answer, with whatever is known beside it. `simulation` shows its design at work."""

    scenario: Scenario
    answer: Answer
    simulation: Simulation | None = None
    case: Case | None = None
    risk: Risk | None = None
    advice: tuple[Improvement, ...] = ()

    @classmethod
    def of(cls, result: Record) -> "Subject":
        return cls(result.scenario, result.answer, result.simulation, result.case, result.risk, result.advice)

    @classmethod
    def of_search(cls, scenario: Scenario, best: Optimization) -> "Subject":
        return cls(scenario, best, best.simulation, best.case, best.risk)

    @property
    def best(self) -> Optimization | None:
        """Return the answer, if it is a search's."""
        return self.answer if isinstance(self.answer, Optimization) else None

    @cached_property
    def line(self) -> Line:
        return self.answer.typed_line

    @property
    def typed_line(self) -> Line:
        """Return the line under the name that scenarios and answers give it."""
        return self.line

    @cached_property
    def alarms(self) -> tuple[Note, ...]:
        """Return the notes on which nothing should be bought. They are the headline.

        Beside a misread number, a search's obstacle only repeats it or follows from it, and is left out.
        """
        blocking = [note for note in dict.fromkeys(self.answer.all_notes) if note.blocks_advice]
        # All else that a search finds rests on the model, so that it is unlike the plant comes first.
        blocking.sort(key=lambda note: note.code != DOUBTFUL_UNIT and not against_plant_in([note]))
        if self.best and self.is_misread:
            obstacle = self.best.obstacle
            return tuple(note for note in blocking if note.code == DOUBTFUL_UNIT or note.message != obstacle)
        return tuple(blocking)

    @property
    def is_misread(self) -> bool:
        """Return whether a number is absurd in the unit assumed, so that no figure means much."""
        return bool(self.answer.doubts)

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """Return every note but for the alarms."""
        return tuple(note for note in dict.fromkeys(self.answer.all_notes) if not note.blocks_advice)

    @property
    def warnings(self) -> tuple[Note, ...]:
        """Return the notes that stand beside the headline, and make it conditional."""
        return of_severity(self.notes, "warning")

    @property
    def remarks(self) -> tuple[Note, ...]:
        """Return the harmless notes."""
        return of_severity(self.notes, "info")

    @cached_property
    def stance(self) -> Stance:
        """Return what the answer amounts to. Bounds can force a search's to be `no better` than today's."""
        best = self.best
        if not best:
            return "measured"
        if self.alarms:
            return "blocked"
        if not best.present:
            return "build"
        if best.keeps_present:
            return "keep"
        if _loses(best, best.present, self.confidence):
            return "no better"
        return "change"

    @property
    def present(self) -> Cost | None:
        """Return the present design, if the answer is another."""
        if self.best and self.stance in ("change", "no better"):
            return self.best.present
        return None

    @property
    def design_name(self) -> str:
        """Return what to call the answer's design."""
        return _DESIGN_NAMES.get(self.stance, "Proposed")

    @property
    def priced(self) -> Cost | Optimization | None:
        """Return the answer, if it has costs that are worth showing."""
        if isinstance(self.answer, Simulation) or self.stance == "blocked":
            return None
        return self.answer

    @property
    def costs(self) -> Document:
        return {} if isinstance(self.answer, Simulation) else self.answer.costs

    @property
    def required(self) -> float:
        """Return the demand, or 0. A simulation has one only if its risk was weighed against it."""
        costs = self.costs
        if self.risk and not costs:
            costs = self.scenario.costs
        return float(costs.get("required_rate") or 0)

    @property
    def confidence(self) -> float:
        """Return how sure `meet-rate` was asked to be, or in what share of the samples to meet the demand."""
        return float(self.scenario.search.get("confidence", CONFIDENCE))

    @property
    def is_existing(self) -> bool:
        return "owned" in self.costs

    @property
    def period(self) -> tuple[str, Output] | None:
        """Return "week" and the output by week, or the same by shift if no weeks were simulated."""
        if self.case and self.case.output.by_week:
            return "week", self.case.output.by_week
        if self.case and self.case.output.by_shift:
            return "shift", self.case.output.by_shift
        return None

    @property
    def present_period(self) -> Output | None:
        """Return the present design's output over the same `period`."""
        if not (self.period and self.present and self.case and self.case.present_output):
            return None
        outputs = self.case.present_output
        return outputs.by_week if self.period[0] == "week" else outputs.by_shift

    @property
    def currency(self) -> str | None:
        return self.scenario.currency

    def money(self, amount: float) -> str:
        return formats.money(amount, self.currency)

    def more_or_less(self, amount: float) -> str:
        return f"{self.money(abs(amount))} {'more' if amount > 0 else 'less'}"

    def money_change(self, amount: float) -> str:
        return formats.money_change(amount, self.currency)


def _loses(best: Optimization, present: Cost, confidence: float) -> bool:
    """Return whether the present design serves the search's aim better than its answer does."""
    if not present.feasible:
        return False
    if best.objective == "max-rate":
        return best.production_rate.mean < present.production_rate.mean
    is_dearer = best.cost.total > present.cost.total
    if best.objective == "meet-rate":
        return is_dearer and (present.confidence_rate_met or 0) >= min(confidence, best.confidence_rate_met)
    return is_dearer
