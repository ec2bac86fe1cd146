"""Makes the page's work of a file that was read."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ...domain.check import Check
from ...domain.documents import Document
from ...domain.notes import DOUBTFUL_UNIT, Note, of_severity
from ...domain.reading import Upload
from ...inputs import demand
from ...inputs.scenario import check_scenario
from ...inputs.scenario_file import read_scenario_file
from ...inputs.text import decode
from ..notes import for_page
from .sheets import position_of
from .typed import as_typed

_SCENARIO_SUFFIXES = (".yaml", ".yml", ".json")


def is_worth_showing(name: str, check: Check) -> bool:
    """Return whether the user should see how a sound file was read, before its line opens."""
    if Path(name).suffix.lower() in _SCENARIO_SUFFIXES:
        return bool(check.reading and of_severity(check.notes, "warning"))
    return check.reading is not None


def work_from(name: str, check: Check) -> Document | None:
    """Return the work, with the notes that only the file could give, or None if the file has errors."""
    if not check.scenario:
        return None
    scenario = as_typed(check.scenario.to_dict(), _demand_period(check))
    for said in check.notes:
        if said.code == DOUBTFUL_UNIT and said.place and said.place.key and "number" in said.values:
            _make_bare(scenario, said.place.key, said.values["number"])
    said_again = set(map(_topic, check_scenario(Upload(json.dumps(scenario), "line.yaml"), {}).notes))
    notes = kept_notes(said for said in check.notes if _topic(said) not in said_again)
    kept = {"notes": notes, "origin": {"file": name, "notes": notes}}
    return {"name": _title(name), "scenario": scenario, "kept": kept}


def _topic(said: Note) -> tuple[str, str | None]:
    return said.code, said.place.key if said.place else None


def _title(name: str) -> str:
    return Path(name).stem.replace("_", " ")


def _make_bare(scenario: Document, key: str, number: float) -> None:
    """Take the unit off a number that was written without one, so that its warning lasts until it has one."""
    *steps, last = re.findall(r"\w+", key)
    holder: Any = scenario
    for step in steps:
        holder = holder[int(step)] if step.isdigit() else holder[step]
    if isinstance(holder.get(last), str):
        holder[last] = str(number)


def _demand_period(check: Check) -> str | None:
    """Return the shift, day, week or month for which a workbook gives its demand, if it is for one."""
    for sheet in check.reading.sheets if check.reading else ():
        for cell in sheet.cells:
            row, column = position_of(cell.at)
            if cell.meaning == "required_rate" and row and column:
                written = "".join(sheet.rows[row - 1][column - 1 : column])
                return demand.period_of(written) or demand.period_of(f"1 {cell.unit}")
    return None


def kept_notes(notes: Iterable[Note]) -> list[Document]:
    """Return notes to keep beside the work, without the remedies that only Reading can carry out."""
    kept: list[Document] = []
    for said in for_page(notes):
        if said.get("setting") in ("columns", "ignore_columns", "time_unit") and said["severity"] != "info":
            remedy = said["message"].removeprefix(said["summary"])
            said |= {"message": said["summary"], "text": said["text"].removesuffix(remedy)}
        kept.append(said | {"values": {}})
    return kept


def as_written(source: Upload | str, check: Check) -> Document | None:
    """Return the work of a scenario file that is in the page's shape, as a download is.

    It keeps its text, and its wrong values too, which are then marked at their cells.
    """
    if not isinstance(source, Upload) or check.reading or not check.stations:
        return None
    if not all(error.place and error.place.key and error.code != "unknown-key" for error in check.errors):
        return None
    path, content = Path(source.name), source.content
    text = content if isinstance(content, str) else decode(content, path, None)[0]
    scenario = read_scenario_file(path, text).document
    if not _has_plain_shape(scenario):
        return None
    cycles = [str(station.get("cycle_time")) for station in scenario["line"]["stations"]]
    if check.scenario and not any(re.search("[a-z]", cycle) for cycle in cycles):
        return None  # a program wrote it, and its bare numbers read better with units
    return {"name": _title(source.name), "scenario": scenario}


def _has_plain_shape(scenario: Document) -> bool:
    if "line" not in scenario or not all(isinstance(section, dict) for section in scenario.values()):
        return False
    line, design = scenario["line"], scenario.get("design", {})
    lists = [line.get(key, []) for key in ("stations", "teams", "upgrades", "products")]
    if not all(isinstance(items, list) and all(map(_is_named, items)) for items in lists):
        return False
    counts = [design[key] for key in ("buffers", "machines") if key in design]
    is_one_each = all(isinstance(each, list) and len(each) == len(line["stations"]) for each in counts)
    return is_one_each and isinstance(design.get("upgrades", []), list)


def _is_named(item: object) -> bool:
    return isinstance(item, dict) and isinstance(item.get("name"), str)
