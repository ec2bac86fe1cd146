"""Gives calls to the crew in order of time, each once it is certain that no earlier one can come."""

from ....draws.sampling import real_at
from ....jit import inline
from ....memory import Record, address_of
from ...state import count_at
from ..crew_schedule import STATION_BITS
from ..lanes import earlier, later
from .draws import await_stop, work_to
from .state import progress_at, progress_of, station_at, stop_at

_PAST_ANY_RUN = 62 - STATION_BITS  # as a power of two


@inline
def _unless(is_out: bool, time: float, over: int) -> int:
    """The time, or one after the run is `over`. A choice between floats would be compiled as a branch."""
    return int(earlier(time, float(over))) | is_out << _PAST_ANY_RUN


@inline
def _call_time(station: Record, visit: int) -> float:
    """Of a station at its halt. It is a lower bound until the pallet's arrival is final."""
    arrival = real_at(station.feed, visit).value + station.travel
    start = later(later(real_at(station.left, visit - 1).value, 0.0), arrival)
    sums = visit & station.mask
    return float(start + (real_at(station.work, sums + 1).value - real_at(station.work, sums).value))


@inline
def _hold(station: Record, until: float) -> None:
    departure = real_at(station.left, progress_of(station).visit)
    departure.value = later(departure.value, until)


@inline
def _enter(calls: int, count: int, call: int) -> None:
    for index in range(count):
        own = count_at(calls, index)
        own.value, call = min(own.value, call), max(own.value, call)
    count_at(calls, count).value = call


@inline
def _occupy(free: int, crew: int, until: float) -> None:
    """The operator who was free first."""
    for place in range(crew):
        own = real_at(free, place)
        own.value = earlier(real_at(free, place + 1).value, later(own.value, until))


@inline
def _find_halted(plan: Record) -> tuple[int, int]:
    """List the stations that are at a stop in `calls`. Returns how many, and how soon another could call."""
    calls, stoppers, stations, over = plan.calls, plan.stoppers, plan.stations, plan.length + 1
    count, soonest = 0, over
    for index in range(plan.stopper_count):
        place = count_at(stoppers, index).value
        station = station_at(stations, place)
        progress = progress_of(station)
        visit, is_halted = progress.visit, progress.visit == progress.halt
        call = real_at(station.left, visit).value + (station.halt_work - work_to(station, visit))
        soonest = min(soonest, _unless(is_halted, call, over))
        count_at(calls, count).value, count = place, count + is_halted
    return count, soonest


@inline
def answer_calls(plan: Record) -> None:
    """It avoids branches, which here are as good as random."""
    free, calls, over = plan.free, plan.calls, plan.length + 1
    count, soonest = _find_halted(plan)
    for index in range(count):
        place = count_at(calls, index).value
        station = station_at(plan.stations, place)
        progress = progress_of(station)
        time = _call_time(station, progress.visit)
        # That it waits at least so long pushes back the calls of the stations that it holds up.
        _hold(station, later(time, real_at(free, 0).value) + stop_at(station.stop, 0).duration)
        is_final = progress.visit < progress_at(plan, place - 1).visit + progress.lead
        soonest = min(soonest, _unless(is_final, time, over))
        _enter(calls, index, _unless(not is_final, time, over) << STATION_BITS | place)
    for index in range(count):
        call = count_at(calls, index).value
        time, station = call >> STATION_BITS, station_at(plan.stations, call & (2**STATION_BITS - 1))
        if time >= (soonest if plan.crew else over):
            return
        stop = stop_at(station.stop, 0)
        finish = later(float(time), real_at(free, 0).value) + stop.duration
        _occupy(free, plan.crew, finish)
        _hold(station, finish)
        await_stop(station, address_of(stop_at(station.stop, 1)))
        soonest = min(soonest, _unless(False, finish + (station.halt_work - stop.work), over))
