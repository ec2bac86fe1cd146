"""checkpoint.json: the journal of an unfinished search."""

import json
import time
from pathlib import Path
from typing import Any

from ..domain.design import Design
from ..domain.documents import Document
from ..domain.errors import ModelMismatch, StorageError
from ..domain.scenario import Scenario
from ..inputs.stored import CHECKPOINT, header, read_versioned
from ..search.journal import Journal
from ..search.protocol import Run, Score
from .files import write_whole

_SAVING_SHARE = 0.03  # of the time, at most


class Checkpoint(Journal):
    def __init__(self, path: Path, scenario: Scenario, settings: Document) -> None:
        super().__init__()
        self.path, self._identity = path, identity(scenario, settings)
        self.model_version: str | None = None
        self._batches: list[str] = []  # as JSON, so that saving is only joining
        self._due = 0.0

    def resume(self) -> None:
        stored = read_versioned(self.path, CHECKPOINT)
        try:
            require_same(self.path, stored, self._identity)
            self.model_version, self.seconds = stored["model_version"], float(stored["seconds"])
            self.budgets = [float(total) for total in stored["budgets"]]
            for batch in stored["batches"]:
                self.add(Run(**batch["run"]), dict(map(_from_row, batch["scores"])))
        except (KeyError, TypeError, ValueError, AttributeError):
            raise StorageError(f"{self.path} is damaged: give --overwrite to start again") from None

    def begin(self, model_version: str | None) -> None:
        self.model_version = self.model_version or model_version
        if self.model_version != model_version:
            raise ModelMismatch(
                f"{self.path} holds answers of model version {self.model_version}, but the service has "
                f"version {model_version}: use a service of that version, or give --overwrite to start again"
            )
        self.save()  # a folder that cannot be written should fail now

    def add(self, run: Run, scores: dict[Design, Score]) -> None:
        super().add(run, scores)
        rows = [_row(design, score) for design, score in scores.items()]
        self._batches.append(json.dumps({"run": _keys(run), "scores": rows}, separators=(",", ":")))

    def save(self, *, if_due: bool = False) -> None:
        started = time.monotonic()
        if if_due and started < self._due:
            return
        progress = {"model_version": self.model_version, "seconds": self.seconds, "budgets": self.budgets}
        head = json.dumps(header(CHECKPOINT) | self._identity | progress)
        write_whole(self.path, f'{head[:-1]}, "batches": [\n' + ",\n".join(self._batches) + "\n]}\n")
        self._due = started + (time.monotonic() - started) / _SAVING_SHARE


def _keys(run: Run) -> Document:
    """Those of possible plants only where they are used, so that other searches' files stay as they were."""
    return {key: value for key, value in run._asdict().items() if value or key not in ("share", "is_exact")}


def _row(design: Design, score: Score) -> list[Any]:
    """The share of plants comes only where there is one, and last the machines, if the design has its own."""
    figures = score[:-1] if score.share_met is None else score
    machines = [design.machines] if design.machines else []
    return [design.buffers, design.pallets, design.operators, *figures, *machines]


def _from_row(row: list[Any]) -> tuple[Design, Score]:
    end = len(row) - isinstance(row[-1], list)
    return Design(*row[:3], *row[end:]), Score(*row[3:end])


def identity(scenario: Scenario, settings: Document) -> Document:
    """All that decides a search's result."""
    return {"scenario": scenario.to_dict(), "settings": settings}


def require_same(path: Path, stored: Document, identity: Document) -> None:
    """Engines agree, so the engine may change between two sittings."""
    for part, wanted in json.loads(json.dumps(identity)).items():
        for key in sorted((wanted.keys() | stored[part].keys()) - {"engine"}):
            if _deciding(wanted.get(key)) != _deciding(stored[part].get(key)):
                raise StorageError(
                    f"{path} belongs to another {'scenario' if part == 'scenario' else 'search'} (its "
                    f'"{key}" '
                    "differs): resume with the same scenario and options, or choose another folder"
                )


def _deciding(value: object) -> object:
    """Older files have no currency, which is for display, and no mark of a preset's bounds."""
    return value | {"currency": None, "thesis_bounds": None} if isinstance(value, dict) else value
