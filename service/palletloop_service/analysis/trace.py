"""A stretch of the first replication, event by event, for replaying."""

from dataclasses import replace
from itertools import accumulate

from ..engines import Engine, tallies
from ..engines.tally import STARVED, STATES, Watch, starting_pallets
from ..model.line import Design, Line, Run
from ..model.times import TICKS_PER_SECOND, ticks
from .estimates import Document
from .work import TooMuchWork, visits_per_station

MOST_SPANS = 50_000
_USUAL_CYCLES = 150


def trace(engine: Engine, line: Line, design: Design, run: Run, length: float | None) -> Document:
    """The `length` seconds after the warm-up. By default, as many as show the line at work and fit."""
    longest = _longest(line, design, run.length - run.warmup)
    if (length or 0) > longest or not longest:
        message = f"is too long for this line and run: ask for at most {longest:,.10g} s"
        raise TooMuchWork("trace.length", message, {"trace_length": longest})
    start = ticks(run.warmup)
    watch = Watch(start, start + ticks(length or min(longest, _USUAL_CYCLES * line.pace)), spans=MOST_SPANS)
    (tally,) = tallies(engine, line, design, replace(run, replications=1), watch)
    if tally.span_count[0] > MOST_SPANS:
        raise TooMuchWork("trace.length", f"gives more than {MOST_SPANS:,} spans: ask for less", {})

    # Pallets never overtake, so a visit's number tells its pallet.
    dealt, gone = starting_pallets(design.buffers, design.pallets).tolist(), tally.departures[0].tolist()
    leaders = [total - 1 for total in accumulate(dealt)]
    stations: list[Document] = [
        {
            "pallets": [
                (leaders[place] - visit) % design.pallets
                for visit in range(gone[place], dealt[place] + gone[place - 1])
            ],
            "spans": [],
        }
        for place in range(len(dealt))
    ]
    for place, begins, ends, state, visit in sorted(tally.spans[: tally.span_count[0]].tolist()):
        stations[place]["spans"].append(
            {
                "state": STATES[state],
                "start": begins / TICKS_PER_SECOND,
                "end": ends / TICKS_PER_SECOND,
                "pallet": None if state == STARVED else (leaders[place] - visit) % design.pallets,
            }
        )
    return {"start": start / TICKS_PER_SECOND, "end": watch.length / TICKS_PER_SECOND, "stations": stations}


def _longest(line: Line, design: Design, length: float) -> float:
    def spans(seconds: float) -> float:
        most = visits_per_station(line, seconds) + design.pallets
        return sum(
            min(most, visits_per_station(replace(line, stations=(station,)), seconds))
            * (4 + 2 * min(1, station.stops_per_cycle))
            for station in line.stations
        )

    while length and spans(length) > MOST_SPANS:
        length = float(f"{length * 0.8:.2g}") if length > 1e-5 else 0
    return length
