"""Gives each station its number from a table's column of buffers, once it is known whether it is a loop."""

import math
from pathlib import Path

from ..domain.documents import Document
from ..domain.line import Line
from ..domain.wording import note
from .findings import Findings, placed, station_key
from .source import BufferColumn


def take_buffers(findings: Findings, column: BufferColumn, sections: dict[str, Document]) -> None:
    """Make the column the present design's buffers, unless the scenario or an option gives others."""
    line, source = Line(sections["line"]), findings.source
    is_overruled = source.written("design", "buffers") is not None
    if is_overruled and not source.place_of("design.buffers").setting:
        findings.add(placed(note("buffer-column-not-used", **_title(column)), column.place))
    if len(column.sizes) != len(line.stations) or not line.main_line or not findings.is_sound("line.layout"):
        if not is_overruled:
            findings.give_up("design.buffers")
        return
    rows, remarks = _rows_of_buffers(findings, column, line)
    _move_prices(line, rows)
    if is_overruled:
        return
    findings.add_origins({"design.buffers": column.place})
    for code in remarks:
        findings.remark(code, "design.buffers", **_title(column))
    sections["design"] = {"buffers": _spaces(findings, column, line, rows)} | sections["design"]


def _spaces(findings: Findings, column: BufferColumn, line: Line, rows: list[int]) -> list[int]:
    """Return the size that each station's row gives, and report those that give none."""
    unreadable = [_is_unreadable(findings, row) for row in range(len(column.sizes))]
    first, sizes = line.main_line[0].place, [column.sizes[row] for row in rows]
    if line.is_open:
        is_a_feeders = rows.count(rows[first]) > 1
        if _is_some(sizes[first]) and not is_a_feeders:
            code = "first-buffer-left-out" if rows[first] == first else "last-buffer-left-out"
            findings.remark(code, "design.buffers", **_title(column))
        sizes[first] = 0
    findings.add_origins({f"design.buffers[{place}]": column.places[row] for place, row in enumerate(rows)})
    for place, size in enumerate(sizes):
        if unreadable[rows[place]]:
            findings.give_up(f"design.buffers[{place}]")
        elif size in (None, math.inf):
            code = "buffer-of-no-size-closes-loop" if place == first else "buffer-of-no-size"
            findings.error(code, f"design.buffers[{place}]", state="empty" if size is None else "endless")
    return [int(size) if size and math.isfinite(size) else 0 for size in sizes]


def _rows_of_buffers(findings: Findings, column: BufferColumn, line: Line) -> tuple[list[int], list[str]]:
    """Return the row that gives each station's buffer, and the codes of what there is to say about that."""
    rows, remarks = list(range(len(line.stations))), []
    main = [station.place for station in line.main_line]
    first, last = column.sizes[main[0]], column.sizes[main[-1]]
    ends_with_none = last in (None, math.inf) or (line.is_open and last == 0)
    if column.side is None and _is_some(first) and ends_with_none and not _is_unreadable(findings, main[-1]):
        remarks.append("buffers-taken-as-after")
    elif column.side != "after":
        return _rows_of_feeders(column, line)
    for place, before in zip(main, main[-1:] + main[:-1], strict=True):
        rows[place] = before
    if any(station.rework_for for station in line.stations):
        remarks.append("rework-buffers-in-front")
    return rows, remarks


def _rows_of_feeders(column: BufferColumn, line: Line) -> tuple[list[int], list[str]]:
    """Return the same for a column that gives the main line's buffers in front of their stations.

    Nothing lies in front of a feeder that nothing feeds, so a number in its row can only be for after it.
    """
    as_listed = list(range(len(line.stations)))
    if not line.feeders:
        return as_listed, []
    in_front = [buffer.downstream.place for buffer in line.buffers]
    fed = {feeder.feeds for feeder in line.feeders}
    are_sized = [_is_some(column.sizes[feeder.place]) for feeder in line.feeders if feeder.name not in fed]
    if not any(are_sized):
        return in_front, ["feeder-buffers-from-consumers"]
    if column.side == "before":
        return in_front, ["feeder-buffers-from-consumers", "buffer-before-feeder-left-out"]
    is_each_row_filled = line.is_open and _is_some(column.sizes[line.main_line[0].place])
    matters = [column.sizes[row] for row in in_front] != list(column.sizes)
    if matters and (is_each_row_filled or not all(are_sized)):
        return as_listed, ["feeder-buffers-guessed"]
    return as_listed, ["feeder-buffers-after"]


def _move_prices(line: Line, rows: list[int]) -> None:
    """Give the price of a space to the buffer whose size stands in the same row."""
    prices = [station.keys.pop("space_cost", None) for station in line.stations]
    for station, row in zip(line.stations, rows, strict=True):
        price = prices[row]
        if station.feeds and station.place not in rows and prices[station.place] is not None:
            price = prices[station.place]  # its row gives no other buffer
        if price is not None:
            station.keys["space_cost"] = price


def _is_unreadable(findings: Findings, row: int) -> bool:
    return findings.is_faulty(f"design.buffers[{row}]") or findings.is_faulty(station_key(row))


def _title(column: BufferColumn) -> Document:
    return {"file": Path(column.place.file or "").name, "heading": column.place.heading}


def _is_some(size: float | None) -> bool:
    return size is not None and 0 < size < math.inf
