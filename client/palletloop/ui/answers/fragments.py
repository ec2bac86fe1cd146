"""Pieces of the page, in the report's words."""

from typing import Any

from flask import render_template

from ...domain.formats import rates_in
from ...report.page import WORDS
from ...report.subject import Subject
from ..notes import for_page
from . import headline


def fragment(name: str, subject: Subject, **values: Any) -> str:
    """Return the HTML of a template in templates/answers/fragments, with rates in the line's unit."""
    with rates_in(subject.scenario.typed_line.rate_unit):
        return render_template(
            f"answers/fragments/{name}.html",
            **WORDS,
            headline=headline,
            for_page=for_page,
            subject=subject,
            simulation=subject.simulation,
            line=subject.line,
            **values,
        )
