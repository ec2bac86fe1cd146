"""Keeps the kernel's lists of machines: those that are ready, idle at a station, or blocked by one."""

from ..jit import inline
from ..memory import NONE, Record, address_of
from .state import machine_at


@inline
def make_ready(world: Record, machine: Record) -> None:
    machine.link, world.ready = world.ready, address_of(machine)


@inline
def wake_blocked(world: Record, station: Record) -> None:
    while station.blocked != NONE:
        machine = machine_at(station.blocked, 0)
        station.blocked = machine.link
        make_ready(world, machine)


@inline
def go_idle(station: Record, machine: Record) -> None:
    machine.link = NONE
    if station.first_idle == NONE:
        station.first_idle = address_of(machine)
    else:
        machine_at(station.last_idle, 0).link = address_of(machine)
    station.last_idle = address_of(machine)


@inline
def request_room(station: Record, machine: Record) -> bool:
    """Return whether the station has room. If not, queue the machine for the station's next departure."""
    if station.admitted - station.left < station.capacity:
        return True
    machine.link, station.blocked = station.blocked, address_of(machine)
    return False
