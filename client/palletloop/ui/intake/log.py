"""Shows a downtime log's questions and its fit. Neither quotes a cell of a column that was not read."""

from collections.abc import Iterator, Sequence

from flask import render_template

from ...domain.documents import Document
from ...domain.fit import Fit
from ...domain.formats import rates_in
from ...domain.notes import Note, of_severity
from ...inputs.logs.choices import CLOCK_UNITS, DATE_ORDERS, MEANINGS
from ...report import fit_words
from .questions import Choice, Field, Question, column_choice, question, remarks_in, sheet_choices

_READY_COLUMNS = ("states", "pairs", "lengths", "ignored", "no_duration", "no_end")  # among a note's values
_DURATION_UNITS = {"s": "seconds", "min": "minutes", "h": "hours", "mm:ss": "mm:ss", "hh:mm": "hh:mm"}


def log_html(notes: Sequence[Note], options: Document, fit: Fit | None = None) -> str:
    """Return the questions among the notes, under the fit if there is one."""
    columns = fit.log.reading.sheets[0].columns if fit else ()
    with rates_in(fit.typed_line.rate_unit if fit else "h"):
        return render_template(
            "intake/fitted.html",
            fit=fit,
            words=fit_words,
            options=options,
            questions=_questions_in(notes),
            remarks=remarks_in(notes),
            meanings=MEANINGS,
            columns={column.heading: column.meaning for column in columns if column.heading},
        )


def _questions_in(notes: Sequence[Note]) -> list[Question]:
    """Return the errors, and then the warnings, each with the answers that a click can give."""
    asked = (*of_severity(notes, "error"), *of_severity(notes, "warning"))
    return [
        question(number, said, _choices(said), _fields(said)) for number, said in enumerate(asked, start=1)
    ]


def _choices(said: Note) -> Iterator[Choice]:
    yield from sheet_choices(said)
    if said.setting == "dates":
        yield from (Choice(f"Dates are {order}", {"dates": order}) for order in DATE_ORDERS)
    if said.setting == "duration_unit":
        is_clock = said.code == "duration-clock-ambiguous"
        for unit, name in _DURATION_UNITS.items():
            if (unit in CLOCK_UNITS) == is_clock:
                yield Choice(f"Durations are in {name}", {"duration_unit": unit})
    yield from (column_choice(columns, MEANINGS) for columns in said.values.get("answers", ()))
    if said.setting != "match":
        yield from (column_choice(said.values[key], MEANINGS) for key in _READY_COLUMNS if key in said.values)


def _fields(said: Note) -> list[Field]:
    if said.setting == "encoding":
        return [Field("encoding", "Encoding", "cp1252")]
    return []
