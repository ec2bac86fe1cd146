"""checkpoint.json: the journal of an unfinished search."""

import json
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..domain.decisions import DECISIONS, OPERATORS, PALLETS, SPACES
from ..domain.design import Design
from ..domain.documents import Document
from ..domain.errors import ModelMismatch, StorageError
from ..domain.runs import Run
from ..domain.scenario import Scenario
from ..domain.wording import note
from ..inputs.stored import CHECKPOINT, header, read_versioned
from ..search.protocol import Journal, Score
from .swap import Swap, require_vacant, starts_as

_SAVING_SHARE = 0.03  # of the time, at most
_LEADING = (SPACES, PALLETS, OPERATORS)  # in a row, as format 1 has them
_LATER = [decision for decision in DECISIONS if decision not in _LEADING]


class Checkpoint(Journal):
    """`replaceable` is shared with the folder's claim, so that resuming may replace the same files."""

    def __init__(
        self, path: Path, scenario: Scenario, settings: Document, replaceable: set[str] | None = None
    ) -> None:
        super().__init__()
        self._replaceable = set() if replaceable is None else replaceable
        self.lists_files = True  # an earlier release's does not
        self.finished: Document | None = None  # the result, until its files are written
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
            self.lists_files, self.finished = "replaceable" in stored, stored.get("finished")
            self._replaceable.update(map(str, stored.get("replaceable", ())))
            for batch in stored["batches"]:
                self.add(Run(**batch["run"]), dict(map(_from_row, batch["scores"])))
        except (KeyError, TypeError, ValueError, AttributeError):
            raise StorageError(note("checkpoint-damaged", path=self.path)) from None

    def begin(self, model_version: str | None) -> None:
        self.model_version = self.model_version or model_version
        if self.model_version != model_version:
            versions = {"stored": self.model_version, "served": model_version}
            raise ModelMismatch(note("checkpoint-of-other-model", path=self.path, **versions))
        self.write()  # a folder that cannot be written should fail now

    def add(self, run: Run, scores: dict[Design, Score]) -> None:
        super().add(run, scores)
        rows = [_row(design, score) for design, score in scores.items()]
        self._batches.append(json.dumps({"run": _keys(run), "scores": rows}, separators=(",", ":")))

    def save(self, *, if_due: bool = False) -> None:
        """Write the file if that can be done. The search goes on if not: storing its result will tell."""
        started = time.monotonic()
        if if_due and started < self._due:
            return
        with suppress(StorageError):
            self.write()
        self._due = started + (time.monotonic() - started) / _SAVING_SHARE

    def write(self) -> None:
        progress = {"model_version": self.model_version, "seconds": self.seconds, "budgets": self.budgets}
        files = {"replaceable": sorted(self._replaceable), "finished": self.finished}
        head = json.dumps(header(CHECKPOINT) | self._identity | progress | files)
        text = f'{head[:-1]}, "batches": [\n' + ",\n".join(self._batches) + "\n]}\n"
        Swap(self.path.parent).write({self.path.name: text}, _require_checkpoint)


def _require_checkpoint(path: Path) -> None:
    if not starts_as(path, CHECKPOINT):
        require_vacant(path)


def _keys(run: Run) -> Document:
    """Return the run's keys. Those for uncertain data and for lots are written only where they are used."""
    unused = {key: Run._field_defaults[key] for key in ("share", "is_exact", "lot")}.items()
    return {key: value for key, value in run._asdict().items() if (key, value) not in unused}


def _row(design: Design, score: Score) -> list[Any]:
    """Return the leading numbers of the design, its score, and the numbers of each later decision."""
    figures = score[:-1] if score.share_met is None else score
    later = [design.to_dict().get(decision.field, []) for decision in _LATER]
    while later and not later[-1]:
        later.pop()
    return [*(getattr(design, decision.field) for decision in _LEADING), *figures, *later]


def _from_row(row: list[Any]) -> tuple[Design, Score]:
    leading, rest = row[: len(_LEADING)], row[len(_LEADING) :]
    later = [counts for counts in rest if isinstance(counts, list | dict)]
    fields = {decision.field: value for decision, value in zip(_LEADING, leading, strict=True)}
    fields |= {decision.field: counts for decision, counts in zip(_LATER, later, strict=False) if counts}
    return Design(**fields), Score(*rest[: len(rest) - len(later)])


def identity(scenario: Scenario, settings: Document) -> Document:
    """Return all that decides a search's result."""
    return {"scenario": scenario.to_dict(), "settings": settings}


def require_same(path: Path, stored: Document, identity: Document) -> None:
    """Raise StorageError unless the file is of this search. Engines agree, so the engine may differ."""
    for part, wanted in json.loads(json.dumps(identity)).items():
        for key in sorted((wanted.keys() | stored[part].keys()) - {"engine"}):
            if _deciding(wanted.get(key)) != _deciding(stored[part].get(key)):
                kind = "scenario" if part == "scenario" else "search"
                raise StorageError(note("other-search-stored", path=path, kind=kind, key=key))


def _deciding(value: object) -> object:
    """Return a section without what older files lack: units to show, and the mark of a preset's bounds."""
    if not isinstance(value, dict):
        return value
    return value | dict.fromkeys(("currency", "rate_unit", "thesis_bounds"))
