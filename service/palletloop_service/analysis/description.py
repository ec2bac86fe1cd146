"""What can be said of a line without simulating it: the answer of /describe."""

from ..model.capacity import machine_times
from ..model.line import Design, Line
from .estimates import Document
from .run_length import precise_run, suggested_run


def describe(line: Line, design: Design | None) -> Document:
    routing, times = line.routing, machine_times(line)
    stations = [
        {
            "name": station.name,
            "on_main_line": station.rework_for is None,
            "next": routing.next[place],
            "repair": routing.repair[place],
            "seconds_per_product": times[place],
        }
        for place, station in enumerate(line.stations)
    ]
    return {
        "line_yield": line.expected_yield,
        "is_plain": line.is_plain(),
        "is_uncertain": line.is_uncertain,
        "stations": stations,
        "line_run": suggested_run(line),
        "precise_run": precise_run(line, design),
    }
