"""result.json: an answer, with all that is needed to ask for it again."""

import json
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from .. import __version__
from ..domain.answers import Cost, Simulation
from ..domain.design import Design
from ..domain.documents import Document
from ..domain.errors import ScenarioError, StorageError
from ..domain.interval import Interval
from ..domain.optimization import Optimization
from ..domain.scenario import Scenario
from ..domain.studies import Improvement
from ..inputs.scenario import SourceReading
from ..inputs.source import Source
from ..inputs.stored import RESULT, header, read_versioned
from .files import write_whole

FILE_NAME = "result.json"
_REQUEST = ("command", "name", "scenario", "scenario_notes", "settings")
_WRAPPING = ("format", "format_version", "version", *_REQUEST, "report")
Answer = Simulation | Cost | Optimization


@dataclass(frozen=True)
class Result:
    """`answer` is what the call named by `command` returned, given `scenario` and `settings`.

    `simulation` shows the answer's design at work, with a trace, and `advice` says what would help it most.
    """

    command: str
    scenario: Scenario
    settings: Document
    answer: Answer
    simulation: Simulation = field(repr=False)
    advice: tuple[Improvement, ...] = field(repr=False)
    document: Document = field(repr=False)

    @property
    def design(self) -> Design:
        return self.answer.design

    @property
    def production_rate(self) -> Interval:
        return self.answer.production_rate

    @classmethod
    def of(
        cls, command: str, scenario: Scenario, settings: Document, answer: Answer, extras: Document
    ) -> "Result":
        request = {
            "command": command,
            "name": scenario.name,
            "scenario": scenario.to_dict(),
            "scenario_notes": list(scenario.notes),
            "settings": settings,
        }
        return cls.from_dict(
            header(RESULT) | {"version": __version__} | request | answer.document | {"report": extras}
        )

    @classmethod
    def from_dict(cls, document: Document) -> "Result":
        answers: dict[str, Callable[[Document], Answer]] = {
            "simulate": Simulation.from_dict,
            "cost": lambda own: Cost(Design.of(own["design"]), own),
            "optimize": Optimization.from_dict,
        }
        notes = tuple(document.get("scenario_notes", ()))
        return cls(
            document["command"],
            Scenario(SourceReading(Source(document["name"], document["scenario"], notes=notes))),
            document["settings"],
            answers[document["command"]](
                {key: value for key, value in document.items() if key not in _WRAPPING}
            ),
            Simulation.from_dict(document["report"]["simulation"]),
            tuple(map(Improvement.from_dict, document["report"]["advice"])),
            document,
        )

    def write(self, folder: Path) -> None:
        write_whole(folder / FILE_NAME, json.dumps(self.document, ensure_ascii=False) + "\n")


def load_result(path: str | os.PathLike[str]) -> Result:
    """From a result.json, or the folder that holds one."""
    file = Path(path) / FILE_NAME if Path(path).is_dir() else Path(path)
    document = read_versioned(file, RESULT)
    try:
        return Result.from_dict(document)
    except (KeyError, TypeError, AttributeError, ScenarioError) as error:
        raise StorageError(f"{file} is damaged: {error!r}") from None
