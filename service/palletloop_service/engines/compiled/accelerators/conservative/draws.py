"""Draws each station's cycles and stops as the conservative kernel comes to need them."""

from ....draws.sampling import real_at
from ....draws.streams import draw_visits, has_random_cycle, open_stream
from ....jit import Ints, inline
from ....memory import Record, address_of
from ...state import count_at
from .state import STOP, STRIDE, WIDTH, WORD, progress_at, station_at, stop_at, tape_at

CHUNK = 256  # visits drawn at a time
SHORTEST_TAPE = CHUNK + STRIDE + 1
_STOP_SIZE = STOP.itemsize


@inline
def work_to(station: Record, visit: int) -> float:
    """Return the time of the station's moves and cycles to the end of that visit."""
    return float(real_at(station.work, (visit & station.mask) + 1).value + visit * station.fixed_step)


@inline
def await_stop(station: Record, progress: Record, address: int) -> None:
    stop = stop_at(address, 0)
    station.stop, station.halt_work, progress.halt = address, stop.work, stop.visit


@inline
def open_tape(plan: Record, tape: Record, laws: Record, replication: int, place: int, stream: Ints) -> None:
    open_stream(laws, plan.seed, replication, place, stream)
    tape.first = tape.end = 0
    tape.last_stop = tape.stops
    real_at(tape.sums, 0).value = 0


@inline
def rewind(station: Record, tape: Record, laws: Record) -> None:
    station.work, station.mask = tape.sums, -1 if has_random_cycle(laws) else 0
    station.stop = tape.stops


@inline
def _slide(station: Record, tape: Record, first: int) -> None:
    """Forget the visits before that one."""
    if station.mask:
        for visit in range(first, tape.end + 1):
            real_at(tape.sums, visit - first).value = real_at(station.work, visit).value
        station.work = tape.sums - WORD * first
    for word in range((tape.last_stop - station.stop) // WORD):
        count_at(tape.stops, word).value = count_at(station.stop, word).value
    tape.last_stop -= station.stop - tape.stops
    tape.first, station.stop = first, tape.stops


@inline
def draw_ahead(plan: Record, place: int, laws: Record, stream: Ints, scratch: Ints) -> None:
    """Keep the tape a stride ahead of the station."""
    station, tape = station_at(plan.stations, place), tape_at(plan.tapes, place)
    progress = progress_at(plan, place)
    if progress.visit + STRIDE >= tape.end:
        used = tape.end - tape.first if station.mask else (tape.last_stop - tape.stops) // _STOP_SIZE
        if used + CHUNK >= plan.tape_length:
            _slide(station, tape, progress.visit)
        cycles, visits, durations = scratch[0], scratch[1], scratch[2]
        count, start = draw_visits(laws, stream, CHUNK, cycles, visits, durations), tape.end & station.mask
        for visit in range(CHUNK if station.mask else WIDTH):
            step = tape.move + cycles[visit & station.mask]
            real_at(station.work, start + visit + 1).value = real_at(station.work, start + visit).value + step
        station.fixed_step = 0 if station.mask else tape.move + cycles[0]
        for index in range(count + 1):
            stop = stop_at(tape.last_stop, index)
            stop.visit = tape.end + (visits[index] if index < count else CHUNK - 1)
            stop.duration, stop.work = durations[index], work_to(station, stop.visit)
        stop.visit += 1
        tape.end, tape.last_stop = tape.end + CHUNK, address_of(stop)
    await_stop(station, progress, station.stop)
