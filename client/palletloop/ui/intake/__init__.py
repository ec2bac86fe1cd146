"""How a line or a downtime log gets onto the page: Start, Reading, and the log's dialog."""

from pathlib import Path

from flask import Blueprint, render_template, request
from werkzeug.exceptions import BadRequest

from ...domain.documents import Document
from ...domain.errors import ScenarioError
from ...domain.reading import Upload
from ...inputs.logs.table import LARGEST_LOG
from ...inputs.scenario import check_scenario
from ...report import fit_words
from ..asked import body, upload, work_file
from ..site import client, site
from .examples import examples
from .log import log_html
from .opening import as_written, is_worth_showing, kept_notes, work_from
from .questions import fields_for_line, questions_in, remarks_in
from .sheets import sheet_views
from .typed import as_typed

routes = Blueprint("intake", __name__)
routes.add_app_template_global(examples, "intake_examples")

# None of these can name a file.
_LINE_OPTIONS = {
    *("columns", "ignore_columns", "sheet", "encoding", "time_unit", "layout", "pallets", "buffers"),
    *("move_time", "repair_time", "products", "pallet_length", "operators", "teams", "measured_rate"),
    *("required_rate", "hours_per_shift", "days_per_year"),
}
_LOG_OPTIONS = {
    *("made", "hours", "shifts", "longest_stop", "planned", "stops", "station", "match", "skip_unmatched"),
    *("columns", "sheet", "encoding", "dates", "duration_unit"),
}
_BESIDE_A_LOG = 2**20  # bytes, for the line


@routes.post("/read")
def read() -> Document:
    """Return how a file reads with the user's answers as `html`, and its `work` once it has no error.

    A file that leaves nothing to look at has no `html`. With no file, it is the one that the command named.
    """
    source, options = _source(), _options(_LINE_OPTIONS)
    name = source.name if isinstance(source, Upload) else Path(source).name
    if options.get("layout") == "open":
        options.pop("pallets", None)
    check = check_scenario(source, options)
    work = as_written(source, check) if not options else None
    work = work or work_from(name, check)
    if not options and work and not is_worth_showing(name, check):
        return {"work": work}
    if not (options or check.reading or check.stations):
        raise ScenarioError(*check.errors)
    # A log holds people's names, so its cells are not shown.
    is_log = any(error.code == "log-as-table" for error in check.errors)
    questions = questions_in(check)
    html = render_template(
        "intake/read.html",
        check=check,
        options=options,
        is_log=is_log,
        questions=questions,
        fields=fields_for_line(check, options),
        remarks=remarks_in(check.notes),
        sheets=[] if is_log else sheet_views(check.reading, questions),
    )
    verdict = render_template("intake/verdict.html", check=check, questions=questions)
    return {"name": name, "html": html, "verdict": verdict, "work": work}


@routes.post("/log")
def fit_log() -> Document:
    """Return a log's questions or its fit as `html`, and with a fit, the `scenario` that has its stops."""
    request.max_content_length = LARGEST_LOG + _BESIDE_A_LOG
    options: Document = {"made": ""} | _options(_LOG_OPTIONS)
    try:
        fit = client().fit(upload(), work_file(), **options)
    except ScenarioError as error:
        # What was made is asked for by its field, until something is typed there.
        notes = [said for said in error.notes if options["made"] or said.setting != "made"]
        return {"html": log_html(notes, options)}
    given = body()["scenario"]
    untouched = {section: given[section] for section in ("costs", "run") if section in given}
    return {
        "html": log_html(fit_words.notes_beside_headline(fit), options, fit),
        "scenario": as_typed(fit.scenario.to_dict()) | untouched,
        "headline": fit_words.headline(fit),
        "notes": kept_notes(said for said in fit.all_notes if not said.blocks_advice),
    }


def _source() -> Upload | str:
    given = site().given
    if given and not request.files:
        return given
    return upload()


def _options(allowed: set[str]) -> Document:
    options = body().get("options", {})
    if not isinstance(options, dict) or options.keys() - allowed:
        raise BadRequest
    return options
