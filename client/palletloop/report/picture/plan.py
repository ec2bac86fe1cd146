"""Which stations a line has, and which leads to which."""

from dataclasses import dataclass
from typing import NamedTuple

from ...domain.design import Design
from ...domain.documents import Document
from ..stations import machines


class RepairLoop(NamedTuple):
    """`beside` lists the main stations that it leads back past: none if it rejoins at the next one."""

    tester: int
    stations: list[int]
    return_to: int
    beside: list[int]


@dataclass(frozen=True)
class Plan:
    """Stations go by their place in the line's list."""

    names: list[str]
    buffers: tuple[int, ...]
    machines: tuple[int, ...]
    main: list[int]
    loops: list[RepairLoop]
    is_open: bool

    @classmethod
    def of(cls, line: Document, design: Design) -> "Plan":
        stations, is_open = line["stations"], line.get("layout") == "open"
        names = [station["name"] for station in stations]
        main = [place for place, station in enumerate(stations) if not station.get("rework_for")]
        loops = []
        for step, tester in enumerate(main):
            own = [
                place for place, station in enumerate(stations) if station.get("rework_for") == names[tester]
            ]
            if own:
                named = [stations[place]["return_to"] for place in own if stations[place].get("return_to")]
                return_to = names.index(named[0]) if named else tester
                beside = main[main.index(return_to) : step + 1]
                loops.append(RepairLoop(tester, own, return_to, beside))
        return cls(names, design.buffers, machines(line, design), main, loops, is_open)
