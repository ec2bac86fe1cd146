"""Records for the kernel where time goes, and the spans of a trace. It changes nothing in the run."""

from ..jit import helper, inline
from ..memory import NONE, Record, never_inline
from ..tally import (
    ATTENDING,
    BLOCKED,
    CHANGEOVER,
    CLEARING,
    EMPTY,
    MOVING,
    QUEUED,
    STARVED,
    STORED,
    TIMES,
    WAITING,
    WAITING_FOR_PARTS,
    WAITING_FOR_WORKER,
    WALKING,
    WORKING,
)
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


@helper
def _note_state_span(world: Record, machine: Record, state: int, start: int, end: int) -> None:
    never_inline()
    number, start, end = (
        station_at(machine.station, 0).number,
        max(start, world.warmup),
        min(end, world.length),
    )
    if end > start and number >= 0:
        is_free = (state == STARVED) | (state == WAITING_FOR_PARTS)
        pallet, product = (-1, EMPTY) if is_free else (machine.pallet, machine.product)
        _note_span(world, (number, machine.place, start, end, state, pallet, product))


@inline
def _note_state(world: Record, machine: Record, state: int, start: int, end: int) -> None:
    """Record that the machine is in this state from `start` to `end`."""
    count_at(machine.station, TIMES + state).value += _measured(world, start, end)
    if world.span_limit:
        _note_state_span(world, machine, state, start, end)


@helper
def note_cycle(world: Record, machine: Record, start: int, changeover: int, cycle: int) -> None:
    """Record a changeover from `start` on, and the cycle after it."""
    never_inline()
    if changeover:
        _note_state(world, machine, CHANGEOVER, start, start + changeover)
    _note_state(world, machine, WORKING, start + changeover, start + changeover + cycle)


@inline
def note_usual_visit(world: Record, station: Record, slot: Record, times: tuple[int, int, int, int]) -> None:
    """Record a visit with a usual cycle that lies wholly in the measured time."""
    free, start, done, leaves = times
    station.time_starved += start - free
    station.time_moving += station.move
    station.time_working += done - start - station.move
    station.time_blocked += leaves - done
    if not station.has_supply:
        station.content += start - max(slot.time - station.travel, world.warmup)


@inline
def _note_stay(world: Record, station: Record, slot: Record, order: int, end: int) -> None:
    """Record a pallet's time in a buffer, once it is known."""
    start = slot.time - station.travel
    station.content += _measured(world, start, end)
    if world.span_limit and end > world.warmup:
        _note_span(world, (station.number, order, start, slot.origin, QUEUED, slot.pallet, slot.product))


@helper
def note_taken(world: Record, station: Record, machine: Record, product: int, start: int) -> None:
    """Record that the machine waits for the foremost pallet and its parts, and moves them in from `start`."""
    never_inline()
    slot, order = slot_at(station.to_take, 0), station.left + station.loaded
    has_pallet = max(machine.clock, slot.time)
    _note_state(world, machine, STARVED, machine.clock, has_pallet)
    if station.first_store != NONE:
        _note_state(world, machine, WAITING_FOR_PARTS, has_pallet, start)
        if product != EMPTY:
            _note_stored(world, station, start, False)
    machine.pallet, machine.product = order, product
    if not station.has_supply:
        machine.pallet = slot.pallet
        _note_stay(world, station, slot, order, start)
    _note_state(world, machine, MOVING, start, start + station.move)


@helper
def _note_stored(world: Record, station: Record, end: int, is_closing: bool) -> None:
    """Record the time in the station's stores of the set just taken, or at the close, of all that is left."""
    never_inline()
    address = station.first_store
    while address != NONE:
        store = station_at(address, 0)
        feeder, taken, address = station_at(store.feeder, 0), store.left + store.loaded, store.next_store
        slot, first, last = slot_at(store.last_set, 0), taken - store.quantity, taken
        if is_closing:
            slot, first, last = slot_at(store.to_take, 0), taken, store.admitted
        for order in range(first, last):
            start = slot.time - store.travel
            feeder.content += _measured(world, start, end)
            if world.span_limit and end > world.warmup:
                until = min(end, world.length)
                _note_span(world, (feeder.number, order, start, until, STORED, slot.pallet, slot.product))
            slot = slot_at(slot.next, 0)


@helper
def note_job(world: Record, machine: Record, team: Record, job: tuple[int, int, int, int]) -> None:
    """Record a person's walk to a machine that has called, the time at it, and the machine's states."""
    never_inline()
    station = station_at(machine.station, 0)
    person, sets_off, arrives, ends = job
    walked, stayed = _measured(world, sets_off, arrives), _measured(world, arrives, ends)
    if machine.state == STOPPED:
        station.clear_walk += walked
        _note_state(world, machine, WAITING, machine.clock, arrives)
        _note_state(world, machine, CLEARING, arrives, ends)
    else:
        station.work_walk += walked
        station.attended += walked + stayed
        _note_state(world, machine, WAITING_FOR_WORKER, machine.clock, arrives)
        note_cycle(world, machine, arrives, machine.changeover, machine.cycle)
    if world.span_limit and team.is_traced:
        start = max(sets_off, world.warmup)
        middle, end = start + walked, start + walked + stayed
        if walked:
            _note_span(world, (station.number, machine.place, start, middle, WALKING, person, team.place))
        if stayed:
            _note_span(world, (station.number, machine.place, middle, end, ATTENDING, person, team.place))


@helper
def note_leaving(world: Record, station: Record, machine: Record, time: int) -> None:
    """Record that the machine's piece is about to leave, at this time."""
    never_inline()
    _note_state(world, machine, BLOCKED, machine.clock, time)
    slot = slot_at(station_at(machine.to, 0).to_fill, 0)
    slot.pallet, slot.origin = machine.pallet, station.number


@inline
def note_product(world: Record, station: Record, time: int) -> None:
    station.products += time > world.warmup
    if world.batch and (time - 1) // world.batch < world.batch_count:
        count_at(world.batches, (time - 1) // world.batch).value += 1


@helper
def close_accounts(world: Record) -> None:
    for number in range(world.station_count):
        station = station_at(world.stations, number)
        slot, assigned = slot_at(station.to_take, 0), station.left + station.machine_count
        for order in range(
            station.left + station.loaded, assigned if station.has_supply else station.admitted
        ):
            if order < assigned:  # a machine that is free though it has a pallet lacks parts
                machine = machine_at(slot.machine, 0)
                _note_state(world, machine, STARVED, machine.clock, slot.time)
                _note_state(world, machine, WAITING_FOR_PARTS, max(machine.clock, slot.time), world.length)
                machine.clock = world.length
            if not station.has_supply:
                _note_stay(world, station, slot, order, world.length + 1)
            slot = slot_at(slot.next, 0)
        _note_stored(world, station, world.length + 1, True)
    for number in range(world.machine_count):
        machine = machine_at(world.machines, number)
        state = STARVED if machine.state == IDLE else BLOCKED
        _note_state(world, machine, state, machine.clock, world.length)
