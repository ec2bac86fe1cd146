"""Keeps a measured rate with the design that it was measured with."""

import copy
from collections.abc import Callable
from dataclasses import replace

from ..domain.documents import Document
from ..domain.line import Line
from .source import Source

_DESIGN_KEYS = ("buffers", "pallets", "machines", "operators", "teams", "upgrades")
_OF_ANOTHER_LINE = ("stations", "layout")


def with_measured_design(
    source: Source, options: Document, read: Callable[[], dict[str, Document]]
) -> Source:
    """Return the source with its design kept as `measured_with`, if the options are about to change that.

    `read` returns the source's sections, without the options. Options that only complete a design, or that
    make another line, leave the measured rate to the design that results.
    """
    written = source.written("design")
    if not isinstance(written, dict) or written.get("measured_rate") is None or "measured_with" in written:
        return source
    if options.keys().isdisjoint(_DESIGN_KEYS) or options.keys() & {"measured_rate", *_OF_ANOTHER_LINE}:
        return source
    sections = read()
    design, line = sections["design"], Line(sections["line"])
    if "stations" not in line.section or "buffers" not in design or not (line.is_open or "pallets" in design):
        return source
    measured = {key: design[key] for key in _DESIGN_KEYS if key in design}
    # The options for people and machines change the line, so the design must spell them out.
    measured.setdefault("operators", line.crew.size)
    measured.setdefault("machines", list(line.machines))
    if line.teams:
        measured["teams"] = {team.name: team.size for team in line.teams} | measured.get("teams", {})
    document = copy.deepcopy(source.document)
    document["design"]["measured_with"] = measured
    return replace(source, document=document)
