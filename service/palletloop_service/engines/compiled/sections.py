"""Keeps the kernel's sets of stations: those that may be able to advance, and those that wait.

A set is a whole number with a bit for each station, so a long line is cut into sections that have their own.
"""

from ..jit import helper, inline
from ..memory import Record, never_inline
from .state import section_at


@inline
def wake(world: Record, section: Record, stations: int) -> None:
    section.awake |= stations & section.all
    world.awake |= section.bit


@helper
def wake_everywhere(world: Record, stations: int) -> None:
    """Wake the stations with these bits in every section. It does no harm to wake one that cannot advance."""
    never_inline()
    for number in range(world.section_count):
        wake(world, section_at(world.sections, number), stations)


@inline
def hold(world: Record, station: Record) -> None:
    """Note that the station waits for the horizon to move."""
    section_at(station.section, 0).held |= station.bit
    world.has_held = True


@inline
def wake_held(world: Record) -> None:
    world.has_held = False
    for number in range(world.section_count):
        section = section_at(world.sections, number)
        wake(world, section, section.held)
        section.held = 0


@inline
def note_change(world: Record, section: Record, station: Record) -> None:
    """Note that the station's entry on the agenda is out of date."""
    section.changed |= station.bit
    world.changed |= section.bit
