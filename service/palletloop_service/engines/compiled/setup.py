"""Puts a run of the kernel in its state at time 0."""

from ..draws import laws
from ..draws.laws import NEVER, gap, laws_at, machine_key
from ..draws.sampling import subkey
from ..jit import Ints, helper
from ..memory import NONE, Record, address_of
from ..start import deal
from ..tally import EMPTY
from .buffers import fill_slot
from .layout import Designs
from .state import (
    BLOCK_WORDS,
    MACHINE,
    STATION,
    count_at,
    entry_at,
    machine_at,
    person_at,
    section_at,
    slot_at,
    station_at,
    team_at,
)
from .wiring import WAY_OUT

_RUN_FIELDS = tuple(STATION.names or ()).index("number")
_MACHINE_FIELDS = len(MACHINE.names or ())


@helper
def _add_buffer(world: Record, station: Record, spaces: int, slots: int) -> int:
    """Lay out a station's vacant buffer with its slots at that address, and return the address after them."""
    station.travel, station.gap_travel = spaces * world.move, spaces * world.gap_move
    station.to_fill = station.to_take = station.to_free = slots
    count = max(1, station.capacity)
    for order in range(count):
        slot = slot_at(slots, order)
        slot.time, slot.product, slot.origin = 0, station.vacant, -1
        slot.next = address_of(slot_at(slots, order + 1))
        slot.machine = address_of(machine_at(station.machines, min(order, station.machine_count - 1)))
    slot_at(slots, count - 1).next = slots
    station.to_assign = address_of(slot_at(slots, station.machine_count % count))
    return int(address_of(slot_at(slots, count)))


@helper
def _add_machine(world: Record, station: Record, place: int) -> None:
    machine, station_laws = machine_at(world.machines, world.machine_count), laws_at(station.laws, 0)
    for field in range(_MACHINE_FIELDS):
        count_at(address_of(machine), field).value = 0
    machine.station, machine.place, machine.number = address_of(station), place, world.machine_count
    machine.block = machine.sums = address_of(count_at(world.blocks, BLOCK_WORDS * machine.number))
    machine.last_product = EMPTY
    machine.key = machine_key(world.seed, world.replication, station.number, place)
    machine.cycle_key = subkey(machine.key, laws.CYCLE)
    machine.next_jam = gap(station_laws.jam_scale, subkey(machine.key, laws.JAM_GAP), machine.jams)
    machine.next_fault = gap(station_laws.fault_scale, subkey(machine.key, laws.FAULT_GAP), machine.faults)
    machine.work_to_failure = gap(
        station_laws.failure_scale, subkey(machine.key, laws.FAILURE_GAP), machine.failures
    )
    machine.next_event = min(machine.next_jam, machine.next_fault)
    world.machine_count += 1


@helper
def _add_people(world: Record, sizes: Ints) -> None:
    people = world.people
    for number in range(world.team_count):
        team = team_at(world.teams, number)
        team.size, team.people, team.first_free = sizes[number], people, people
        for place in range(team.size):
            person = person_at(people, 0)
            person.free_from, person.rank, person.station = 0, place, NONE
            people = address_of(person_at(people, 1))


@helper
def _place_pallets(world: Record, dealt: Ints) -> None:
    pallets = positions = 0
    for number in range(world.station_count):
        station = station_at(world.stations, number)
        pallets, positions = pallets + dealt[number], positions + station.capacity
        for order in range(dealt[number]):
            slot = slot_at(station.to_fill, 0)
            fill_slot(station, -station.travel, EMPTY if station.is_first else 0)  # it is at the head
            slot.pallet = pallets - 1 - order
            if station.gate != NONE:
                fill_slot(station_at(station.gate, 0), 0, EMPTY)
    world.is_full = pallets == positions


@helper
def _choose_ways(world: Record, station: Record) -> None:
    """Decide whether the station's departures have rivals, set a horizon, or can be usual."""
    station.is_contested = station.has_rivals | (station.machine_count > 1)
    station.horizon = 0 if station.is_contested else NEVER
    if (station.is_mender and station.machine_count > 1) or (station.is_contested and station.passes_at_once):
        world.has_one_horizon = True
    if station.is_mender or (station.is_contested and (station.can_turn_off or station.passes_at_once)):
        station.next_watched, world.first_watched = world.first_watched, address_of(station)
        world.watched_count += 1
    is_traced = (world.span_limit > 0) | ((world.batch > 0) & station.is_last)
    waits = station.is_contested | station.first_store | station.workers | world.is_full
    is_special = (station.number < 0) | station.is_mender | (station.is_first & world.has_mix)
    station.is_usual = not (is_traced | waits | is_special)


@helper
def set_up(world: Record, designs: Designs, run: int, has_one_horizon: int) -> None:
    design, world.replication = designs.runs[run, 0], designs.runs[run, 1]
    count, slots = world.station_count, world.slots
    world.now = world.parts = world.batch_end = world.machine_count = world.span_count = 0
    world.horizon = world.has_held = 0
    world.has_one_horizon, world.has_tie = has_one_horizon, False
    world.first_watched, world.watched_count = NONE, 0
    for place in range(2 * world.agenda_size):
        entry_at(world.agenda, place).time, entry_at(world.agenda, place).turn = NEVER, 0
    for batch in range(world.batch_count):
        count_at(world.batches, batch).value = 0
    for number in range(world.section_count):
        section = section_at(world.sections, number)
        section.held = 0
    _add_people(world, designs.teams[design])
    first_law = (world.replication - world.first_replication) % world.law_rows * count
    for number in range(world.row_count):
        station = station_at(world.stations, number)
        for field in range(_RUN_FIELDS):
            count_at(address_of(station), field).value = 0
        station.laws = address_of(laws_at(world.laws, first_law + number % count))
        if station.workers != NONE:
            station.last_worker = team_at(station.workers, 0).people
        station.capacity = designs.capacities[design, number]
        station.machines = address_of(machine_at(world.machines, world.machine_count))
        station.machine_count = designs.machines[design, number]
        slots = _add_buffer(world, station, designs.spaces[design, number], slots)
        for place in range(station.machine_count):
            _add_machine(world, station, place)
    station_at(world.stations, count + WAY_OUT).travel = -NEVER  # so that its one slot always has room
    deal(designs.room[design], designs.pallets[design], designs.dealt)
    _place_pallets(world, designs.dealt)
    for number in range(world.row_count):
        _choose_ways(world, station_at(world.stations, number))
    world.product_key = subkey(machine_at(world.machines, 0).key, laws.PRODUCT)
