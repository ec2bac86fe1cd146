"""Records for the kernel where time goes, and the spans of a trace. It changes nothing in the run."""

from ..jit import helper, inline
from ..memory import NONE, Record, address_of, never_inline
from ..tally import ATTENDING, BLOCKED, EMPTY, QUEUED, STARVED, STORED, TIMES, WAITING_FOR_PARTS, WALKING
from .state import IDLE, STOPPED, count_at, machine_at, slot_at, span_at, station_at


@helper
def _note_span(world: Record, fields: tuple[int, int, int, int, int, int, int]) -> None:
    never_inline()
    if world.span_count < world.span_limit:
        span = span_at(world.spans, world.span_count)
        span.station, span.machine, span.start, span.end, span.state, span.pallet, span.product = fields
    world.span_count += 1


@inline
def _measured(world: Record, start: int, end: int) -> int:
    return int(max(0, min(end, world.length) - max(start, world.warmup)))


@inline
def spend(world: Record, station: Record, machine: Record, state: int, end: int) -> None:
    """Move the machine's clock on to `end`, in this state."""
    if world.is_detailed:
        start, until = max(machine.clock, world.warmup), min(end, world.length)
        count_at(address_of(station), TIMES + state).value += max(0, until - start)
        if world.span_limit and until > start and station.number >= 0:
            is_free = (state == STARVED) | (state == WAITING_FOR_PARTS)
            pallet, product = (-1, EMPTY) if is_free else (machine.pallet, machine.product)
            _note_span(world, (station.number, machine.place, start, until, state, pallet, product))
    machine.clock = end


@inline
def note_stay(world: Record, station: Record, order: int, end: int) -> None:
    """Record a pallet's time in a buffer, once it is known."""
    slot = slot_at(station.slots, order & station.slot_mask)
    start = slot.arrival - station.travel
    station.content += _measured(world, start, end)
    if world.span_limit and end > world.warmup:
        _note_span(world, (station.number, order, start, slot.origin, QUEUED, slot.pallet, slot.product))


@helper
def note_stored(world: Record, station: Record, end: int, is_closing: bool) -> None:
    """Record the time in the station's stores of the set just taken, or at the close, of all that is left."""
    never_inline()
    address = station.first_store
    while address != NONE:
        store = station_at(address, 0)
        feeder, address = station_at(store.feeder, 0), store.next_store
        order, last = (
            (store.taken, store.admitted) if is_closing else (store.taken - store.quantity, store.taken)
        )
        while order < last:
            slot = slot_at(store.slots, order & store.slot_mask)
            start = slot.arrival - store.travel
            feeder.content += _measured(world, start, end)
            if world.span_limit and end > world.warmup:
                until = min(end, world.length)
                _note_span(world, (feeder.number, order, start, until, STORED, slot.pallet, slot.product))
            order += 1


@helper
def note_job(world: Record, machine: Record, team: Record, job: tuple[int, int, int, int]) -> None:
    """Record a person's walk to a machine that has called, and the time at it."""
    never_inline()
    station = station_at(machine.station, 0)
    person, sets_off, arrives, ends = job
    walked, stayed = _measured(world, sets_off, arrives), _measured(world, arrives, ends)
    if machine.state == STOPPED:
        station.clear_walk += walked
    else:
        station.work_walk += walked
        station.attended += walked + stayed
    if world.span_limit and team.is_traced:
        start = max(sets_off, world.warmup)
        middle, end = start + walked, start + walked + stayed
        if walked:
            _note_span(world, (station.number, machine.place, start, middle, WALKING, person, team.place))
        if stayed:
            _note_span(world, (station.number, machine.place, middle, end, ATTENDING, person, team.place))


@inline
def note_product(world: Record, station: Record, time: int) -> None:
    station.products += time > world.warmup
    if world.batch and (time - 1) // world.batch < world.batch_count:
        count_at(world.batches, (time - 1) // world.batch).value += 1


@helper
def close_accounts(world: Record) -> None:
    for number in range(world.station_count):
        station = station_at(world.stations, number)
        order, address = station.taken, station.first_idle
        while address != NONE and order < station.admitted:  # a free machine with a pallet lacks parts
            machine = machine_at(address, 0)
            arrival = slot_at(station.slots, order & station.slot_mask).arrival
            spend(world, station, machine, STARVED, max(machine.clock, arrival))
            spend(world, station, machine, WAITING_FOR_PARTS, max(machine.clock, world.length))
            order, address = order + 1, machine.link
        if not station.has_supply:
            for order in range(station.taken, station.admitted):
                note_stay(world, station, order, world.length + 1)
        note_stored(world, station, world.length + 1, True)
    for number in range(world.machine_count):
        machine = machine_at(world.machines, number)
        state = STARVED if machine.state == IDLE else BLOCKED
        spend(world, station_at(machine.station, 0), machine, state, world.length)
