"""result.json: an answer, with all that is needed to ask for it again."""

import datetime
import json
import os
from dataclasses import dataclass, field
from pathlib import Path

from ..domain.answers import Cost, Simulation
from ..domain.case import Case
from ..domain.documents import Document
from ..domain.errors import ScenarioError, StorageError
from ..domain.notes import notes_in
from ..domain.optimization import Optimization
from ..domain.record import Answer, Record
from ..domain.risk import Risk
from ..domain.scenario import Scenario
from ..domain.studies import Improvement
from ..domain.wording import note
from ..inputs.scenario import SourceReading
from ..inputs.source import Source
from ..inputs.stored import RESULT, header, read_versioned
from ..version import __version__
from .files import Claim, fingerprint, settle
from .swap import require_vacant, starts_as

FILE_NAME, PAGE, WORKBOOK = "result.json", "report.html", "tables.xlsx"
_REQUEST = ("command", "name", "scenario", "scenario_notes", "scenario_all_notes", "settings")
_WRAPPING = ("format", "format_version", "version", *_REQUEST, "report")
_ANSWERS: dict[str, type[Answer]] = {"simulate": Simulation, "cost": Cost, "optimize": Optimization}


@dataclass(frozen=True)
class Result(Record):
    """A `Record` that can be stored. `document` is the content of result.json."""

    document: Document = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        if self.document:
            return
        object.__setattr__(self, "date", self.date or datetime.date.today().isoformat())
        request = {
            "version": __version__,
            "command": self.command,
            "name": self.scenario.name,
            "scenario": self.scenario.to_dict(),
            "scenario_notes": list(self.scenario.notes),
            "scenario_all_notes": [said.to_dict() for said in self.scenario.all_notes],
            "settings": self.settings,
        }
        extras: Document = {
            "date": self.date,
            "simulation": self.simulation.to_dict(),
            "advice": [improvement.to_dict() for improvement in self.advice],
        }
        if not isinstance(self.answer, Optimization):  # a search's answer holds these itself
            studies = {"case": self.case, "risk": self.risk}
            extras |= {key: study.to_dict() for key, study in studies.items() if study}
        object.__setattr__(
            self, "document", header(RESULT) | request | self.answer.to_dict() | {"report": extras}
        )

    @classmethod
    def of(
        cls, command: str, scenario: Scenario, settings: Document, answer: Answer, extras: Document
    ) -> "Result":
        """Return a result with the simulation and advice in `extras`, which is as result.json's `report`."""
        return cls(command, scenario, settings, answer, *_read_extras(extras), date=extras.get("date"))

    @classmethod
    def from_dict(cls, document: Document) -> "Result":
        command, notes = document["command"], notes_in(document, "scenario_all_notes", "scenario_notes")
        scenario = Scenario(
            SourceReading(Source(document["name"], document["scenario"], notes=notes, resolved=("",)))
        )
        answer = _ANSWERS[command].from_dict({key: document[key] for key in document if key not in _WRAPPING})
        case, risk = (document.get(key) or document["report"].get(key) for key in ("case", "risk"))
        return cls(
            command,
            scenario,
            document["settings"],
            answer,
            *_read_extras(document["report"]),
            document,
            case=case and Case.from_dict(case),
            risk=risk and Risk.from_dict(risk),
            date=document["report"].get("date"),
        )

    def to_json(self) -> str:
        return json.dumps(self.document, ensure_ascii=False) + "\n"

    def write(self, folder: Path) -> None:
        """Write result.json alone. It replaces only another result, and none with a report beside it."""
        with Claim(folder) as claim:
            path, text = claim.folder / FILE_NAME, self.to_json()
            if starts_as(path, RESULT):
                claim.allow(path)
                if fingerprint(FILE_NAME, text) not in claim.replaceable:
                    require_vacant(claim.folder / PAGE)
                    require_vacant(claim.folder / WORKBOOK)
            claim.write({FILE_NAME: text})


def _read_extras(extras: Document) -> tuple[Simulation, tuple[Improvement, ...]]:
    return Simulation.from_dict(extras["simulation"]), tuple(map(Improvement.from_dict, extras["advice"]))


def load_result(path: str | os.PathLike[str]) -> Result:
    """Return the result in a result.json, or in the folder that holds one."""
    file = Path(path)
    if file.is_dir():
        file /= FILE_NAME
    settle(file.parent)
    return read_result(file, read_versioned(file, RESULT))


def read_result(file: Path, document: Document) -> Result:
    """Return the result in a document, or raise a StorageError that names the file it came from."""
    try:
        return Result.from_dict(document)
    except (KeyError, TypeError, AttributeError, ScenarioError) as error:
        raise StorageError(note("result-damaged", path=file, problem=repr(error))) from None
