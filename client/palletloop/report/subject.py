"""What an output is about. The terminal, the page and the workbook all take their stance from here."""

from dataclasses import dataclass
from typing import Literal

from ..domain import formats
from ..domain.answers import Cost, Simulation
from ..domain.case import Case, Output
from ..domain.documents import Document
from ..domain.optimization import Optimization
from ..domain.record import Answer, Record
from ..domain.risk import Risk
from ..domain.scenario import CONFIDENCE, Scenario

Stance = Literal["measured", "blocked", "build", "keep", "change", "no better"]


@dataclass(frozen=True)
class Subject:
    """An answer, with whatever is known beside it. `simulation` shows its design at work."""

    scenario: Scenario
    answer: Answer
    simulation: Simulation | None = None
    case: Case | None = None
    risk: Risk | None = None

    @classmethod
    def of(cls, result: Record) -> "Subject":
        return cls(result.scenario, result.answer, result.simulation, result.case, result.risk)

    @classmethod
    def of_search(cls, scenario: Scenario, best: Optimization) -> "Subject":
        return cls(scenario, best, best.simulation, best.case, best.risk)

    @property
    def best(self) -> Optimization | None:
        return self.answer if isinstance(self.answer, Optimization) else None

    @property
    def alarm(self) -> str | None:
        """Why nothing should be bought on this answer."""
        return " ".join(self.answer.doubts) or (self.best.obstacle if self.best else None)

    @property
    def stance(self) -> Stance:
        """`no better` is a search's answer that loses to the present design, as bounds can force it to."""
        if not (best := self.best):
            return "measured"
        if self.alarm:
            return "blocked"
        if not best.present:
            return "build"
        if best.keeps_present:
            return "keep"
        return "no better" if _loses(best, best.present, self.confidence) else "change"

    @property
    def present(self) -> Cost | None:
        """The present design, where the answer is another."""
        return self.best.present if self.best and self.stance in ("change", "no better") else None

    @property
    def proposal(self) -> str:
        """What to call the answer's design."""
        names = {"measured": "This design", "blocked": "This design", "keep": "Present", "no better": "Found"}
        return names.get(self.stance, "Proposed")

    @property
    def priced(self) -> Cost | Optimization | None:
        """The answer, if it has costs that are worth showing."""
        return None if isinstance(self.answer, Simulation) or self.stance == "blocked" else self.answer

    @property
    def costs(self) -> Document:
        return {} if isinstance(self.answer, Simulation) else self.answer.costs

    @property
    def required(self) -> float:
        """A simulation has the demand only where its risk was weighed against it."""
        weighed = self.scenario.costs if self.risk else {}
        return float((self.costs or weighed).get("required_rate") or 0)

    @property
    def confidence(self) -> float:
        """How sure, or in what share of the possible plants, `meet-rate` was to meet the demand."""
        return float(self.scenario.search.get("confidence", CONFIDENCE))

    @property
    def is_existing(self) -> bool:
        return "owned" in self.costs

    @property
    def period(self) -> tuple[str, Output] | None:
        """The output by week, or by shift where no weeks were simulated."""
        if not self.case:
            return None
        week, shift = self.case.output.by_week, self.case.output.by_shift
        return ("week", week) if week else ("shift", shift) if shift else None

    @property
    def present_period(self) -> Output | None:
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
    if not present.feasible:
        return False
    if best.objective == "max-rate":
        return best.production_rate.mean < present.production_rate.mean
    is_dearer = best.cost.total > present.cost.total
    if best.objective == "meet-rate":
        return is_dearer and (present.confidence_rate_met or 0) >= min(confidence, best.confidence_rate_met)
    return is_dearer
