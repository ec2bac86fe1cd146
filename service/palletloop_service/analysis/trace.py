"""Records a stretch of the first replication, event by event, for replaying."""

from dataclasses import replace

from ..engines import Engine, tallies
from ..engines.tally import EMPTY, QUEUED, STARVED, STATES, Span, Watch
from ..model.line import Design, Line, Run
from ..model.times import TICKS_PER_SECOND, ticks
from .estimates import Document
from .work import TooMuchWork, most_cycles, most_parts_started

MOST_SPANS = 50_000
_USUAL_CYCLES = 150


def trace(engine: Engine, line: Line, design: Design, run: Run, length: float | None) -> Document:
    """Return the `length` seconds after the warm-up, or by default enough to show the line at work."""
    longest = _longest(line, design, run.length - run.warmup)
    if (length or 0) > longest or not longest:
        message = f"is too long for this line and run: ask for at most {longest:,.10g} s"
        raise TooMuchWork("trace.length", message, {"trace_length": longest})
    start, room = ticks(run.warmup), 2 * MOST_SPANS + design.most_parts(line)  # for stays in buffers too
    watch = Watch(
        start, start + ticks(length or min(longest, _USUAL_CYCLES * line.bottleneck_time)), spans=room
    )
    (tally,) = tallies(engine, line, design, replace(run, replications=1), watch)
    if tally.span_count > room or sum(span.state != QUEUED for span in tally.spans) > MOST_SPANS:
        raise TooMuchWork("trace.length", f"gives more than {MOST_SPANS:,} spans: ask for less", {})
    by_station: list[list[Span]] = [[] for _ in line.stations]
    for span in tally.spans:
        by_station[span.station].append(span)
    stations = [_station(spans, start) for spans in by_station]
    return {"start": start / TICKS_PER_SECOND, "end": watch.length / TICKS_PER_SECOND, "stations": stations}


def _station(spans: list[Span], start: int) -> Document:
    states, stays = ([span for span in spans if (span.state == QUEUED) == kind] for kind in (False, True))
    held = [span.pallet for span in states if span.start == start and span.state != STARVED]
    return {
        "pallets": held + [stay.pallet for stay in stays if stay.start <= start],
        "spans": [
            {
                "state": STATES[span.state],
                "start": span.start / TICKS_PER_SECOND,
                "end": span.end / TICKS_PER_SECOND,
                "pallet": None if span.state == STARVED else span.pallet,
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


def _longest(line: Line, design: Design, length: float) -> float:
    def spans(seconds: float) -> float:
        parts, total = most_parts_started(line, seconds, design.most_parts(line)), 0.0
        for place, load in enumerate(line.workloads):
            empties = load.visits - load.parts
            cycles = min(parts * load.cycles, most_cycles(line, place, seconds))
            each = 4 + 2 * min(1, load.stops / (load.cycles or 1)) + (len(line.mix.amounts) > 1)
            total += cycles * each + 3 * parts * empties
        return total

    while length and spans(length) > MOST_SPANS:
        length = float(f"{length * 0.8:.2g}") if length > 1e-5 else 0
    return length
