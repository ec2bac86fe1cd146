"""Records a stretch of the first replication, event by event, for replaying."""

from dataclasses import replace

from ..engines import Engine, tallies
from ..engines.tally import (
    ATTENDING,
    EMPTY,
    QUEUED,
    STARVED,
    STATE_NAMES,
    STORED,
    WAITING_FOR_PARTS,
    WALKING,
    Span,
    Watch,
)
from ..model.capacity import least_part_time
from ..model.line import Design, Line, Run
from ..model.staffing import has_feeders_or_teams
from ..model.station import OPERATORS
from ..model.times import TICKS_PER_SECOND, ticks
from .estimates import Document
from .work import TooMuchWork, most_cycles, most_parts_started

MOST_SPANS = 50_000
ACTIVITIES = {WALKING: "walking", ATTENDING: "working"}
_USUAL_CYCLES = 150
_STAYS = (QUEUED, STORED)
_WITHOUT_PIECE = (STARVED, WAITING_FOR_PARTS)


def trace(engine: Engine, line: Line, design: Design, run: Run, length: float | None) -> Document:
    """Return the `length` seconds after the warm-up, or by default enough to show the line at work."""
    longest = _longest(line, design, run.length - run.warmup)
    if (length or 0) > longest or not longest:
        message = f"is too long for this line and run: ask for at most {longest:,.10g} s"
        raise TooMuchWork("trace.length", message, {"trace_length": longest})
    start, room = ticks(run.warmup), 2 * MOST_SPANS + design.most_parts(line)  # for stays in buffers too
    watch = Watch(
        start, start + ticks(length or min(longest, _USUAL_CYCLES * least_part_time(line))), spans=room
    )
    (tally,) = tallies(engine, line, design, replace(run, replications=1), watch)
    if tally.span_count > room or sum(span.state not in _STAYS for span in tally.spans) > MOST_SPANS:
        raise TooMuchWork("trace.length", f"gives more than {MOST_SPANS:,} spans: ask for less", {})
    by_station: list[list[Span]] = [[] for _ in line.stations]
    for span in tally.spans:
        by_station[span.station].append(span)
    found = {
        "start": start / TICKS_PER_SECOND,
        "end": watch.length / TICKS_PER_SECOND,
        "stations": [
            _station(spans, start, is_feeder=station.feeds is not None)
            for station, spans in zip(line.stations, by_station, strict=True)
        ],
    }
    if has_feeders_or_teams(line):
        found["teams"] = _teams(line, tally.spans)
    return found


def _station(spans: list[Span], start: int, *, is_feeder: bool) -> Document:
    states = [span for span in spans if span.state in STATE_NAMES]
    stays = [span for span in spans if span.state == QUEUED]
    held = [span.pallet for span in states if span.start == start and span.state not in _WITHOUT_PIECE]
    found = {
        "pallets": held + [stay.pallet for stay in stays if stay.start <= start],
        "spans": [
            {
                "state": STATE_NAMES[span.state],
                "start": span.start / TICKS_PER_SECOND,
                "end": span.end / TICKS_PER_SECOND,
                "pallet": None if span.state in _WITHOUT_PIECE else span.pallet,
                "machine": span.machine,
                "product": None if span.product == EMPTY else span.product,
            }
            for span in states
        ],
        "arrivals": [
            {
                "pallet": stay.pallet,
                "time": stay.start / TICKS_PER_SECOND,
                "origin": None if stay.end < 0 else stay.end,
            }
            for stay in stays
            if stay.start > start
        ],
    }
    if is_feeder:
        found["pallets"] = []
        found["stored"] = [
            {"start": span.start / TICKS_PER_SECOND, "end": span.end / TICKS_PER_SECOND}
            for span in spans
            if span.state == STORED
        ]
    return found


def _teams(line: Line, spans: list[Span]) -> list[Document]:
    """Return who was where, for each team, and for the technicians if they work a station."""
    names = [team.name for team in line.teams]
    if any(station.worker == OPERATORS for station in line.stations):
        names.append(OPERATORS)
    teams: list[Document] = [{"name": name, "spans": []} for name in names]
    of_people = (span for span in spans if span.state in ACTIVITIES)
    for span in sorted(of_people, key=lambda span: (span.pallet, span.start)):
        teams[span.product]["spans"].append(
            {
                "state": ACTIVITIES[span.state],
                "start": span.start / TICKS_PER_SECOND,
                "end": span.end / TICKS_PER_SECOND,
                "worker": span.pallet,
                "station": span.station,
                "machine": span.machine,
            }
        )
    return teams


def _longest(line: Line, design: Design, length: float) -> float:
    def spans(seconds: float) -> float:
        parts, total = most_parts_started(line, seconds, design.most_parts(line)), 0.0
        # Parts that wait in feeders' buffers add no empty pallets.
        laps = min(parts, most_parts_started(line, seconds, design.pallets))
        for place, (station, load) in enumerate(zip(line.stations, line.workloads, strict=True)):
            empties = load.visits - load.parts
            cycles = min(parts * load.cycles, most_cycles(line, place, seconds))
            stopping = min(1, load.stops / (load.cycles or 1))
            each = 4 + 2 * stopping + (len(line.mix.amounts) > 1) + bool(line.routing.fed_by[place])
            if station.worker is not None:
                each += 3  # the wait, the walk and the work
            if station.cleared_by != OPERATORS or line.has_workers:
                each += 2 * stopping
            total += cycles * each + 3 * laps * empties
        return total

    while length and spans(length) > MOST_SPANS:
        length = float(f"{length * 0.8:.2g}") if length > 1e-5 else 0
    return length
