"""Lets a station settle the order of its departures with its rivals alone, where that is safe.

A piece can be overtaken only by one that takes another way out of its station, or by a mended one that
comes back. Each station's `horizon` is a time before which there is neither. From then on it looks at them.

Their times and ranks decide, unless room opens in the very instant in which both could leave. Then it matters
when in that instant it opened, which is lost once other stations have run ahead. Such a *tie* is rare, so the
run begins again, and this time all stations keep to the line's one horizon (see `horizon`).
"""

from ..draws.laws import NEVER
from ..jit import helper, inline
from ..memory import NONE, Record, is_pair_less, never_inline
from .buffers import request_slot
from .horizon import earliest_return
from .moves import request_room, room_opens, send
from .sections import hold
from .state import DONE, machine_at, station_at

GO = -1  # in place of a set of stations


@inline
def _may_be_overtaken(station: Record, machine: Record, time: int) -> bool:
    """Return whether another of the station's pieces may take another way by that time.

    Set the horizon for those that are left. A piece that turns off later brings it forward (see `cycles`).
    """
    horizon, is_rivalled = NEVER, False
    for place in range(station.machine_count):
        other = machine_at(station.machines, place)
        if other.number != machine.number:
            horizon = min(horizon, other.clock if other.to != station.next else NEVER)
            is_rivalled |= (other.clock <= time) & (other.to != machine.to)
    station.horizon = 0 if is_rivalled else horizon
    return is_rivalled


@inline
def _is_tie_at_gate(station: Record, time: int) -> bool:
    """Return whether a mended piece may or may not get in while its rival waits for the gate."""
    to = station_at(station.next, 0)
    mender = station if station.is_mender else station_at(station.rival, 0)
    if to.gate == NONE or machine_at(mender.machines, 0).clock > time:
        return False
    opens = request_slot(station_at(to.gate, 0), station)
    if request_slot(to, station) != time:
        return opens == time
    # If gaps take no time, a tester whose pieces all go one way opens the gate together with its room.
    is_together = station.next == mender.tester and not to.gap_travel and to.last_parting < time
    return not is_together and (opens == time) | (opens == NEVER)


@helper
def is_tie(station: Record, machine: Record, time: int) -> bool:
    """Return whether the order of this departure may depend on when in the instant some room opened."""
    never_inline()
    if station.rival != NONE and machine.to == station.next and _is_tie_at_gate(station, time):
        return True
    opens = room_opens(station, machine)
    for place in range(station.machine_count):
        other = machine_at(station.machines, place)
        if other.state == DONE and other.to != machine.to and other.clock <= time:
            others, station.last_parting = room_opens(station, other), time
            if others == time or (opens == time and (others < time or others == NEVER)):
                return True
    return False


@inline
def _merge(world: Record, station: Record, machine: Record, time: int) -> int:
    """Return as `pass_horizon` does, where a loop rejoins next. A mended piece may leave instead."""
    mender, turns_off = station_at(station.rival, 0), station.horizon
    comes_back, mended = earliest_return(world, mender), machine_at(mender.machines, 0)
    station.horizon = min(turns_off, comes_back)
    if time < comes_back or machine.to != station.next:
        return GO
    if mended.state != DONE:
        station_at(station.next, 0).blocked |= station.bit  # to look again when the line has moved on
        return 0
    leaves = request_room(mender, mended)
    if is_tie(station, machine, min(time, leaves)):
        world.has_tie = True
        return 0
    is_senior = is_pair_less(machine.clock, machine.number, mended.clock, mended.number)
    if leaves == time and is_senior:
        return GO
    woken = send(world, mender, mended, leaves)
    station.horizon = min(turns_off, earliest_return(world, mender))
    return int(woken | mender.bit | station.bit)


@helper
def pass_horizon(world: Record, station: Record, machine: Record, time: int) -> int:
    """Return GO if the machine's piece may leave at that time, or else the stations to wake."""
    never_inline()
    if world.has_one_horizon:
        hold(world, station)
        return 0
    if station.is_mender or _may_be_overtaken(station, machine, time):  # its rival or the agenda sends it
        return 0
    if station.rival == NONE:
        return GO
    return _merge(world, station, machine, time)
