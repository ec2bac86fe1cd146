"""The conservative kernel counts a plain line's departures.

Each station goes as far as its neighbours' final departures allow, and past that keeps lower bounds. They
tell the crew how soon any other call could come, so no call is answered until its answer is certain.
"""

import math

import numpy as np

from ....draws.laws import NEVER
from ....draws.sampling import real_at
from ....jit import Ints, inline, kernel
from ....memory import Record
from ....start import deal
from ...state import count_at
from ..designs import Designs
from ..lanes import load_at, store_at
from .draws import CHUNK, draw_ahead, open_tape, rewind, work_to
from .state import ENDLESS, STRIDE, SWEEPS, VISITS, WIDTH, WORD, progress_at, station_at, tape_at
from .sweep import sweep

PATIENCE = 5  # tries a visit, past which the kernel is faster


@inline
def _row_start(plan: Record, place: int) -> int:
    """Return the address past the departures that a row keeps from before."""
    return int(plan.rows + WORD * (place * plan.row_length + plan.kept))


@inline
def _prepare(plan: Record, buffers: Ints, dealt: Ints, is_open: bool) -> None:
    count = plan.count
    for cell in range(count * plan.row_length):
        real_at(plan.rows, cell).value = -NEVER
    for place in range(count):
        station, progress, after = (
            station_at(plan.stations, place),
            progress_at(plan, place),
            (place + 1) % count,
        )
        progress.visit, progress.lead, progress.slack = 0, dealt[place], buffers[after] + 1 - dealt[after]
        station.travel, station.gap_travel = buffers[place] * plan.move, buffers[after] * plan.gap_move
        station.left = _row_start(plan, place)
    if is_open:
        progress_at(plan, 0).lead = progress_at(plan, count - 1).slack = ENDLESS
    progress_at(plan, -1).visit = progress_at(plan, count).visit = 0
    for operator in range(plan.crew + 1):
        real_at(plan.free, operator).value = math.inf if 0 < operator == plan.crew else 0


@inline
def _make_room(plan: Record, station: Record, start: int, visit: int) -> None:
    """Slide its departures back. What stays behind in the row is earlier, and so still a lower bound."""
    if (station.left - start) // WORD + plan.kept + visit + STRIDE >= plan.row_length:
        for offset in range(-plan.kept, WIDTH, WIDTH):
            store_at(start, offset, load_at(station.left, visit + offset, VISITS))
        station.left = start - WORD * visit


@inline
def _link(plan: Record) -> None:
    """Point each station at its neighbours' departures.

    An open line's ends look to their own last departures, which never hold them back.
    """
    last = plan.count - 1
    for place in range(plan.count):
        station, progress = station_at(plan.stations, place), progress_at(plan, place)
        before = station_at(plan.stations, place - 1 if place else last)
        after = station_at(plan.stations, place + 1 if place < last else 0)
        station.travel_and_step = station.travel + station.fixed_step
        station.feed = station.left - WORD if progress.lead == ENDLESS else before.left - WORD * progress.lead
        station.drain = (
            station.left - WORD if progress.slack == ENDLESS else after.left - WORD * progress.slack
        )


@inline
def _departures(station: Record, visit: int, mark: int) -> int:
    """Return the station's departures by the `mark`, which it passed in the last sweeps."""
    while real_at(station.left, visit - 1).value > mark:
        visit -= 1
    return int(visit)


@inline
def _run(plan: Record, laws: np.ndarray, streams: Ints, scratch: Ints, counts: Ints) -> bool:
    """Fill `counts` by mark and station. Return False if it gave up."""
    tries = -2 * SWEEPS * 2 * plan.count  # a start is slow
    while True:
        visits = running = 0
        for place in range(plan.count):
            station, visit = station_at(plan.stations, place), progress_at(plan, place).visit
            if visit > ENDLESS - 2 * CHUNK:
                return False
            draw_ahead(plan, place, laws[place], streams[place], scratch)
            departure = real_at(station.left, visit)
            departure.value = max(departure.value, work_to(station, visit))
            for mark, time in enumerate((plan.warmup, plan.length)):
                if departure.value > time and counts[mark, place] < 0:
                    counts[mark, place] = _departures(station, visit, time)
            visits, running = visits + visit, running + (counts[1, place] < 0)
            _make_room(plan, station, _row_start(plan, place), visit)
        if not running or tries > PATIENCE * visits or count_at(plan.cancelled, 0).value:
            return not running
        _link(plan)
        sweep(plan)
        tries += SWEEPS * 2 * plan.count


@kernel
def count_sweeps(
    plans: np.ndarray, laws: np.ndarray, designs: Designs, streams: Ints, scratch: Ints, departures: Ints
) -> None:
    """Fill the runs that are -1 in [design, replication, mark, station], while its patience lasts."""
    plan, dealt = plans[0], scratch[3]
    for replication in range(len(laws)):
        is_drawn = False
        for design in range(len(departures)):
            counts = departures[design, replication]
            if counts[1, 0] >= 0 or count_at(plan.cancelled, 0).value:
                continue
            for place in range(plan.count):
                tape, station_laws = tape_at(plan.tapes, place), laws[replication, place]
                if tape.first or not is_drawn:
                    open_tape(
                        plan, tape, station_laws, plan.first_replication + replication, place, streams[place]
                    )
                rewind(station_at(plan.stations, place), tape, station_laws)
            is_drawn, plan.crew = True, designs.crews[design]
            deal(designs.room[design], designs.pallets[design], dealt)
            _prepare(plan, designs.buffers[design], dealt, designs.pallets[design] == 0)
            if not _run(plan, laws[replication], streams, scratch, counts):
                for place in range(plan.count):
                    counts[0, place] = counts[1, place] = -1
