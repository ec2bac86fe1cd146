"""Answers each call for the crew once no call that is still unknown can change the answer.

That is so when none can come before it. It is also so when an operator is free for it even after one is set
aside for every station that could call before it, since a station needs only one at a time.

Branches here are as good as random, so there are few.
"""

from ....draws.sampling import real_at
from ....jit import inline
from ....memory import Record, address_of
from ...state import count_at
from ..crew_schedule import STATION_BITS
from ..lanes import earlier, later
from .draws import await_stop, work_to
from .state import progress_from, station_at, stop_at, stopper_at

_LAST = 62  # the bit that puts a call after all others


@inline
def _call(time: float, stopper: int, over: float) -> int:
    """Return a number that sorts as the time, then the station. Calls after `over` need no order."""
    return int(earlier(time, over)) << STATION_BITS | stopper


@inline
def _call_time(station: Record, visit: int) -> float:
    """Return when a station at its halt calls. It is a lower bound until the pallet's arrival is final."""
    arrival = real_at(station.feed, visit).value + station.travel
    start = later(later(real_at(station.left, visit - 1).value, 0.0), arrival)
    sums = visit & station.mask
    return float(start + (real_at(station.work, sums + 1).value - real_at(station.work, sums).value))


@inline
def _hold(station: Record, visit: int, until: float) -> None:
    departure = real_at(station.left, visit)
    departure.value = later(departure.value, until)


@inline
def _bound_calls(plan: Record, over: float) -> tuple[int, int]:
    """Note how soon each station could call, and list those at a stop in `calls`.

    Returns how many they are, and the soonest call of the others.
    """
    calls, soonest, stoppers, is_brisk = plan.calls, plan.soonest, plan.stoppers, plan.is_brisk
    halted, unknown = 0, 1 << _LAST
    for stopper in range(plan.stopper_count):
        addresses = stopper_at(stoppers, stopper)
        station, progress = station_at(addresses.station, 0), progress_from(addresses.progress, 0)
        visit, halt = progress.visit, progress.halt
        if is_brisk:
            work = (halt - visit) * station.fixed_step
        else:
            work = station.halt_work - work_to(station, visit)
        time = real_at(station.left, visit).value + work
        count_at(soonest, stopper).value = call = _call(time, stopper, over)
        count_at(calls, halted).value, halted = stopper, halted + (visit == halt)
        unknown = min(unknown, call | (visit == halt) << _LAST)
    return halted, unknown


@inline
def _sort_calls(plan: Record, halted: int, over: float) -> int:
    """Turn the list of stations into their calls, in order. Returns the soonest that is not final."""
    calls, unknown = plan.calls, 1 << _LAST
    for index in range(halted):
        stopper = count_at(calls, index).value
        halt = stopper_at(plan.stoppers, stopper)
        station, progress = station_at(halt.station, 0), progress_from(halt.progress, 0)
        time = _call_time(station, progress.visit)
        # That it waits at least so long pushes back the calls of the stations that it holds up.
        start = later(time, real_at(plan.free, 0).value)
        _hold(station, progress.visit, start + stop_at(station.stop, 0).duration)
        count_at(plan.soonest, stopper).value = call = _call(time, stopper, over)
        is_final = progress.visit < progress_from(halt.before, 0).visit + progress.lead
        unknown, call = min(unknown, call | is_final << _LAST), call | (not is_final) << _LAST
        for other in range(index):
            slot = count_at(calls, other)
            slot.value, call = min(slot.value, call), max(slot.value, call)
        count_at(calls, index).value = call
    return unknown


@inline
def _occupy(free: int, operator: int, crew: int, until: float) -> None:
    for place in range(operator, crew):
        slot = real_at(free, place)
        slot.value = earlier(real_at(free, place + 1).value, later(slot.value, until))


@inline
def _rivals(plan: Record, call: int) -> int:
    """Return how many stations could call before this call."""
    count = 0
    for stopper in range(plan.stopper_count):
        count += count_at(plan.soonest, stopper).value < call
    return count


@inline
def answer_calls(plan: Record) -> None:
    over, free, crew = plan.length + 1.0, plan.free, plan.crew
    halted, unknown = _bound_calls(plan, over)
    unknown, operator = min(unknown, _sort_calls(plan, halted, over)), 0
    for index in range(halted):
        call = count_at(plan.calls, index).value
        time, stopper = float(call >> STATION_BITS), call & ((1 << STATION_BITS) - 1)
        if time >= over:
            return
        if crew and call > unknown:
            operator = max(operator, 1)  # it has at least the rivals of the call before
            if real_at(free, operator).value <= time:
                operator = min(_rivals(plan, call), crew)
            if real_at(free, operator).value > time:
                operator += 1
                if operator >= crew:
                    return
                continue
        addresses = stopper_at(plan.stoppers, stopper)
        station, progress = station_at(addresses.station, 0), progress_from(addresses.progress, 0)
        stop = stop_at(station.stop, 0)
        finish = later(time, real_at(free, operator).value) + stop.duration
        _occupy(free, operator, crew, finish)
        _hold(station, progress.visit, finish)
        await_stop(station, progress, address_of(stop_at(station.stop, 1)))
        call = _call(finish + (station.halt_work - stop.work), stopper, over)
        count_at(plan.soonest, stopper).value, unknown = call, min(unknown, call)
