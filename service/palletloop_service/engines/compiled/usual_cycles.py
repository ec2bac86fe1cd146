"""Tells how many of a machine's next cycles are usual, and counts them when they are over.

A usual cycle is drawn already, is of the same product as the last, does not go wrong, and begins before the
next mark. The kernel's inner loops only add one to `machine.cycles` for it.
"""

from ..jit import helper, inline
from ..memory import Record, never_inline
from .blocks import cycle_at, work_ahead


@inline
def next_cycle(machine: Record) -> int:
    return cycle_at(machine.sums, machine.cycles & machine.sums_mask)


@inline
def plan_usual_cycles(world: Record, machine: Record, start: int) -> None:
    """Allow the usual cycles after one whose visit began at `start`."""
    cycles = max(0, min(machine.next_event - 1, machine.drawn) - machine.cycles)
    if machine.sums_mask:
        while work_ahead(machine, machine.cycles, cycles) >= machine.work_to_failure:
            cycles -= 1
    elif cycles:
        cycles = min(cycles, (machine.work_to_failure - 1) // next_cycle(machine))
    machine.usual_from, machine.usual_until = machine.cycles, machine.cycles + cycles
    machine.usual_end = world.length if start > world.warmup else world.warmup


@helper
def count_usual_cycles(world: Record, station: Record, machine: Record) -> None:
    """Add the machine's usual cycles so far to the counts, and allow no more."""
    never_inline()
    cycles = machine.cycles - machine.usual_from
    worked = work_ahead(machine, machine.usual_from, cycles)
    machine.usual_from = machine.usual_until = machine.cycles
    machine.work_to_failure -= worked
    if machine.usual_end > world.warmup:
        station.cycles += cycles
        station.worked += worked
        station.lost += worked - cycles * machine.mean_cycle
