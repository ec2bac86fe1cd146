"""Puts another design into the user's line, and leaves all else as it was typed."""

import copy

from ...domain.decisions import MACHINES, OPERATORS, TEAMS
from ...domain.design import Design
from ...domain.documents import Document
from ...domain.line import Line
from ...domain.scenario import Scenario


def adopted(typed: Document, scenario: Scenario, design: Design) -> Document:
    """Return the typed scenario with this design.

    What the plant owns and what it was measured with remain the earlier design, until the new one is built.
    """
    changed = copy.deepcopy(typed)
    section = changed["design"] = changed.get("design") or {}
    before: Document = {}
    if scenario.design:
        before = _spelt_out(scenario.typed_line, scenario.design)
        if scenario.measured_rate:
            section.setdefault("measured_with", before)
        if scenario.is_existing:
            changed["costs"].pop("existing", None)
            changed["costs"].setdefault("owned", before)
    after = _spelt_out(scenario.typed_line, design)
    differing = {key: value for key, value in after.items() if value != before.get(key)}
    if "operators" in differing:
        section.pop("operators", None)
        changed["line"]["operators"] = differing.pop("operators")
    if "teams" in differing:
        _set_team_sizes(changed, differing.pop("teams"))
    section |= differing
    if not design.upgrades:
        section.pop("upgrades", None)
    return changed


def _spelt_out(line: Line, design: Design) -> Document:
    """Return the design with the numbers that it leaves to the line, since those may change."""
    for decision in (OPERATORS, MACHINES, TEAMS):
        design = decision.with_counts(design, decision.counts(line, design), line)
    numbers = design.to_dict()
    if line.is_open:
        del numbers["pallets"]
    return numbers


def _set_team_sizes(typed: Document, sizes: dict[str, int]) -> None:
    """Write each size where its team is listed, and those of the other teams into the design."""
    unlisted = dict(sizes)
    for team in typed["line"].get("teams") or ():
        if team.get("name") in unlisted:
            team["size"] = unlisted.pop(team["name"])
    typed["design"].pop("teams", None)
    if unlisted:
        typed["design"]["teams"] = unlisted
