"""The files that a user takes away: the report, its workbook, and the line."""

import io
import uuid
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import Blueprint, Response, send_file
from werkzeug.exceptions import BadRequest

from ...client import Client
from ...domain.errors import PalletloopError
from ...domain.notes import Note
from ...domain.reading import Upload
from ...domain.scenario import Scenario
from ...domain.wording import note
from ...inputs.scenario import SourceReading, load_scenario
from ...inputs.source import Source
from ...storage.fitted import yaml_text
from ...storage.result import PAGE, WORKBOOK
from ..asked import body, work_file
from ..site import client, site

routes = Blueprint("take_away", __name__)
_FILE_NAMES = {"report": PAGE, "workbook": WORKBOOK}


@routes.post("/line-file")
def line_file() -> Response:
    """Return the line as it was typed, even with its faults, so that no work is ever locked in."""
    sections = body().get("scenario")
    if not isinstance(sections, dict):
        raise BadRequest
    return _attachment(yaml_text(sections, map(str, _remarks())).encode(errors="replace"))


@routes.post("/present/<any(report, workbook):kind>")
def of_present(kind: str) -> Response:
    return _attachment(_reported(client(), work_file(), _remarks())[kind])


@routes.post("/found/<uuid:job>/<any(report, workbook):kind>")
def of_search(job: uuid.UUID, kind: str) -> Response:
    content = site().reports.get(job, Path(_FILE_NAMES[kind]).suffix)
    if content is None:
        raise PalletloopError(note("page-job-forgotten"))
    return _attachment(content)


def keep_report(job: uuid.UUID, folder: Path) -> None:
    """Keep the report and the workbook that a search has written into a folder."""
    for name in _FILE_NAMES.values():
        site().reports.save(job, Path(name).suffix, (folder / name).read_bytes())


@lru_cache(maxsize=1)  # the workbook is often asked for just after the report
def _reported(asking: Client, file: Upload, remarks: tuple[Note, ...]) -> dict[str, bytes]:
    scenario = _with_remarks(load_scenario(file), remarks)
    with TemporaryDirectory(prefix="palletloop-") as folder:
        asking.report(
            scenario, folder, command="cost" if scenario.has_costs else "simulate", engine="compiled"
        )
        return {kind: Path(folder, name).read_bytes() for kind, name in _FILE_NAMES.items()}


def scenario_with_remarks() -> Scenario:
    """Return the request's line, with what was assumed or left out when it was read from a file."""
    return _with_remarks(load_scenario(work_file()), _remarks())


def _with_remarks(scenario: Scenario, remarks: tuple[Note, ...]) -> Scenario:
    if not remarks:
        return scenario
    notes = (*scenario.all_notes, *remarks)
    return Scenario(SourceReading(Source(scenario.name, scenario.to_dict(), notes=notes, resolved=("",))))


def _remarks() -> tuple[Note, ...]:
    """Return the request's `remarks`. None blocks advice, since the line may have been mended since."""
    try:
        return tuple(
            Note("text", "info" if said["severity"] == "info" else "warning", str(said["message"]))
            for said in body().get("remarks", ())
        )
    except (KeyError, TypeError):
        raise BadRequest from None


def _attachment(content: bytes) -> Response:
    """Return a file for the browser to name and save."""
    return send_file(io.BytesIO(content), as_attachment=True, download_name="download")
