"""Turns conveyor in metres, and its price a metre, into spaces for pallets."""

import math
from contextlib import suppress
from dataclasses import replace

from ...domain.documents import Document
from ...domain.wording import note
from .. import units
from ..findings import Findings, placed
from ..source import BufferColumn


def convert_conveyor(findings: Findings, sections: dict[str, Document]) -> None:
    """Make the conversions, with a note that shows each sum, or ask for the pallet's pitch."""
    source, line = findings.source, sections["line"]
    lengths = source.buffers if source.buffers and source.buffers.is_length else None
    price = None if "conveyor" in sections["costs"] else source.plan.get("plan.conveyor_by_length")
    pitch = line.get("pallet_length", 0)
    if not pitch and "line.pallet_length" in source.plan:  # a move time has taken its place
        with suppress(ValueError):
            pitch = units.metres(source.plan["line.pallet_length"].value)
    is_for_spaces = lengths or source.plan.keys() & {"plan.pallet_pitch", "plan.conveyor_by_length"}
    if is_for_spaces and "conveyor_speed" not in line:
        line.pop("pallet_length", None)  # it gives no move time then
    if pitch > 0 and line.get("conveyor_speed", 0) > 0 and "line.conveyor_speed" in source.plan:
        speed = line["conveyor_speed"]
        findings.remark(
            "move-from-speed", "line.move_time", pitch=pitch, speed=60 * speed, move=pitch / speed
        )
    needing = [price.place] if price else []
    if lengths and source.written("design", "buffers") is None:
        needing.insert(0, lengths.place)
    if pitch <= 0:
        if needing and findings.is_sound("line.pallet_length"):
            findings.add(note("length-without-pitch", needing[0]))
        if lengths and lengths.place in needing:
            findings.give_up("design.buffers")
        return
    if lengths:
        _count_spaces(findings, lengths, pitch, is_used=lengths.place in needing)
    if price:
        each = round(price.value.number * pitch / units.metres(f"1 {price.value.unit.partition('/')[2]}"), 6)
        sections["costs"]["conveyor"] = each
        sum_ = {"price": str(price.value), "pitch": pitch, "each": each}
        findings.remark("conveyor-priced-by-length", "costs.conveyor", **sum_)


def _count_spaces(findings: Findings, column: BufferColumn, pitch: float, is_used: bool) -> None:
    """Give the source's column of buffers the whole pallets that each length holds."""
    spaces = {
        length: math.floor(round(length / pitch, 6))
        for length in column.sizes
        if length and length < math.inf
    }
    sizes = tuple(spaces.get(length or 0, length) for length in column.sizes)
    findings.source = replace(findings.source, buffers=column._replace(sizes=sizes, is_length=False))
    if spaces and is_used:
        sums = [f"{length:g} m = {count}" for length, count in sorted(spaces.items())]
        said = note("spaces-from-lengths", heading=column.place.heading, pitch=pitch, sums=sums[:8])
        findings.add(placed(said, column.place))
