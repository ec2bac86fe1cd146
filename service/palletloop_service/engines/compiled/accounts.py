"""The kernel's bookkeeping: where time goes, and the spans of a trace. It changes nothing in the run."""

from ..jit import helper, inline
from ..memory import Record, address_of, never_inline
from ..tally import BLOCKED, EMPTY, QUEUED, STARVED, TIMES
from .state import IDLE, count_at, machine_at, slot_at, span_at, station_at


@helper
def _note_span(plant: Record, fields: tuple[int, int, int, int, int, int, int]) -> None:
    never_inline()
    if plant.span_count < plant.span_limit:
        span = span_at(plant.spans, plant.span_count)
        span.station, span.machine, span.start, span.end, span.state, span.pallet, span.product = fields
    plant.span_count += 1


@inline
def spend(plant: Record, station: Record, machine: Record, state: int, end: int) -> None:
    """Move the machine's clock on to `end`, in this state."""
    if plant.is_detailed:
        start, until = max(machine.clock, plant.warmup), min(end, plant.length)
        count_at(address_of(station), TIMES + state).value += max(0, until - start)
        if plant.span_limit and until > start and station.number >= 0:
            pallet, product = (-1, EMPTY) if state == STARVED else (machine.pallet, machine.product)
            _note_span(plant, (station.number, machine.place, start, until, state, pallet, product))
    machine.clock = end


@inline
def note_stay(plant: Record, station: Record, order: int, end: int) -> None:
    """A pallet's time in a buffer, once it is known."""
    slot = slot_at(station.slots, order & station.slot_mask)
    start = slot.arrival - station.travel
    station.content += max(0, min(end, plant.length) - max(start, plant.warmup))
    if plant.span_limit and end > plant.warmup and station.number >= 0:
        _note_span(plant, (station.number, order, start, slot.origin, QUEUED, slot.pallet, slot.product))


@inline
def note_product(plant: Record, station: Record, time: int) -> None:
    station.products += time > plant.warmup
    if plant.batch and (time - 1) // plant.batch < plant.batch_count:
        count_at(plant.batches, (time - 1) // plant.batch).value += 1


@helper
def close_accounts(plant: Record) -> None:
    for number in range(plant.machine_count):
        machine = machine_at(plant.machines, number)
        state = STARVED if machine.state == IDLE else BLOCKED
        spend(plant, station_at(machine.station, 0), machine, state, plant.length)
    for number in range(plant.station_count):
        station = station_at(plant.stations, number)
        for order in range(station.taken, station.admitted):
            note_stay(plant, station, order, plant.length + 1)
