"""Gives calls to the crew in order of time, each once it is certain that no earlier one can come."""

import math

from ....draws.sampling import real_at
from ....jit import inline
from ....memory import Record, address_of
from ...state import count_at
from ..lanes import earlier, later
from .draws import await_stop, work_to
from .state import call_at, progress_at, progress_of, station_at, stop_at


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
def _enter(calls: int, count: int, station: Record, time: float) -> None:
    """In order of time, and then of entry."""
    while count and call_at(calls, count - 1).time > time:
        before, call = call_at(calls, count - 1), call_at(calls, count)
        call.station, call.time = before.station, before.time
        count -= 1
    call = call_at(calls, count)
    call.station, call.time = address_of(station), time


@inline
def _occupy(free: int, crew: int, until: float) -> None:
    """The operator who was free first."""
    for place in range(crew):
        own = real_at(free, place)
        own.value = earlier(real_at(free, place + 1).value, later(own.value, until))


@inline
def answer_calls(plan: Record) -> None:
    free, calls, waiting = plan.free, plan.calls, 0
    unknown = math.inf  # no call that is not yet final can come before this
    for index in range(plan.stopper_count):
        place = count_at(plan.stoppers, index).value
        station = station_at(plan.stations, place)
        progress = progress_of(station)
        visit = progress.visit
        if visit < progress.halt:
            work_left = station.halt_work - work_to(station, visit)
            unknown = earlier(unknown, real_at(station.left, visit).value + work_left)
            continue
        time = _call_time(station, visit)
        # That it waits at least so long pushes back the calls of the stations that it holds up.
        _hold(station, later(time, real_at(free, 0).value) + stop_at(station.stop, 0).duration)
        if visit < progress_at(plan, place - 1).visit + progress.lead:
            _enter(calls, waiting, station, time)
            waiting += 1
        else:
            unknown = earlier(unknown, time)
    for index in range(waiting):
        call = call_at(calls, index)
        if plan.crew and call.time >= unknown:
            return
        station = station_at(call.station, 0)
        stop = stop_at(station.stop, 0)
        finish = later(call.time, real_at(free, 0).value) + stop.duration
        _occupy(free, plan.crew, finish)
        _hold(station, finish)
        await_stop(station, address_of(stop_at(station.stop, 1)))
        unknown = earlier(unknown, finish + (station.halt_work - stop.work))
