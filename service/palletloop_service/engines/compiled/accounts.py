"""Records for the kernel where time goes, and the spans of a trace. It changes nothing in the run."""

from ..jit import helper, inline
from ..memory import Record, address_of, never_inline
from ..tally import BLOCKED, EMPTY, QUEUED, STARVED, TIMES
from .state import IDLE, count_at, machine_at, slot_at, span_at, station_at


@helper
def _note_span(world: Record, fields: tuple[int, int, int, int, int, int, int]) -> None:
    never_inline()
    if world.span_count < world.span_limit:
        span = span_at(world.spans, world.span_count)
        span.station, span.machine, span.start, span.end, span.state, span.pallet, span.product = fields
    world.span_count += 1


@inline
def spend(world: Record, station: Record, machine: Record, state: int, end: int) -> None:
    """Move the machine's clock on to `end`, in this state."""
    if world.is_detailed:
        start, until = max(machine.clock, world.warmup), min(end, world.length)
        count_at(address_of(station), TIMES + state).value += max(0, until - start)
        if world.span_limit and until > start and station.number >= 0:
            pallet, product = (-1, EMPTY) if state == STARVED else (machine.pallet, machine.product)
            _note_span(world, (station.number, machine.place, start, until, state, pallet, product))
    machine.clock = end


@inline
def note_stay(world: Record, station: Record, order: int, end: int) -> None:
    """Record a pallet's time in a buffer, once it is known."""
    slot = slot_at(station.slots, order & station.slot_mask)
    start = slot.arrival - station.travel
    station.content += max(0, min(end, world.length) - max(start, world.warmup))
    if world.span_limit and end > world.warmup and station.number >= 0:
        _note_span(world, (station.number, order, start, slot.origin, QUEUED, slot.pallet, slot.product))


@inline
def note_product(world: Record, station: Record, time: int) -> None:
    station.products += time > world.warmup
    if world.batch and (time - 1) // world.batch < world.batch_count:
        count_at(world.batches, (time - 1) // world.batch).value += 1


@helper
def close_accounts(world: Record) -> None:
    for number in range(world.machine_count):
        machine = machine_at(world.machines, number)
        state = STARVED if machine.state == IDLE else BLOCKED
        spend(world, station_at(machine.station, 0), machine, state, world.length)
    for number in range(world.station_count):
        station = station_at(world.stations, number)
        for order in range(station.taken, station.admitted):
            note_stay(world, station, order, world.length + 1)
