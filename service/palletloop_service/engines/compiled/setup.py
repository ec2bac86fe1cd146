"""Puts a run of the kernel in its state at time 0."""

from ..draws import laws
from ..draws.laws import NEVER, gap, laws_at, machine_key
from ..draws.sampling import subkey
from ..jit import helper
from ..memory import NONE, Record, address_of
from ..start import deal
from ..tally import EMPTY
from .layout import GATES, NO_GATE, WAY_OUT, Designs
from .state import BLOCK, MACHINE, STATION, count_at, machine_at, person_at, slot_at, station_at, team_at

_RUN_FIELDS = tuple(STATION.names or ()).index("number")
_MACHINE_FIELDS = len(MACHINE.names or ())


@helper
def _add_buffer(world: Record, station: Record, spaces: int, slots: int) -> int:
    """Lay out a station's buffer with its slots at that address, and return the address after them."""
    station.travel, station.gap_travel = spaces * world.move, spaces * world.gap_move
    station.slots, station.slot_mask = slots, 1
    while station.slot_mask <= station.capacity:
        station.slot_mask = 2 * station.slot_mask + 1
    for order in range(station.slot_mask + 1):
        slot = slot_at(slots, order)
        slot.gap, slot.arrival, slot.origin = 0, 0, -1
        slot.product = EMPTY if station.is_first or station.number < 0 else 0
    return int(address_of(slot_at(slots, station.slot_mask + 1)))


@helper
def _add_machine(world: Record, station: Record, place: int) -> None:
    machine, station_laws = machine_at(world.machines, world.machine_count), laws_at(station.laws, 0)
    for field in range(_MACHINE_FIELDS):
        count_at(address_of(machine), field).value = 0
    machine.station, machine.place, machine.number = address_of(station), place, world.machine_count
    machine.block = address_of(count_at(world.blocks, BLOCK * machine.number))
    machine.last_product, machine.key = (
        EMPTY,
        machine_key(world.seed, world.replication, station.number, place),
    )
    machine.cycle_key = subkey(machine.key, laws.CYCLE)
    machine.next_jam = gap(station_laws.jam_scale, subkey(machine.key, laws.JAM_GAP), machine.jams)
    machine.next_fault = gap(station_laws.fault_scale, subkey(machine.key, laws.FAULT_GAP), machine.faults)
    machine.work_to_failure = gap(
        station_laws.failure_scale, subkey(machine.key, laws.FAILURE_GAP), machine.failures
    )
    machine.next_event = min(machine.next_jam, machine.next_fault)
    world.machine_count += 1


@helper
def set_up(world: Record, designs: Designs, run: int) -> None:
    design, world.replication = designs.runs[run, 0], designs.runs[run, 1]
    count, slots, people, pallets, positions = world.station_count, world.slots, world.people, 0, 0
    world.now = world.parts = world.machine_count = world.span_count = 0
    first_law = (world.replication - world.first_replication) % world.law_rows * count
    for number in range(world.team_count):
        team = team_at(world.teams, number)
        team.size, team.people = designs.teams[design, number], people
        for _ in range(team.size):
            person = person_at(people, 0)
            person.free_from, person.station, people = 0, NONE, address_of(person_at(people, 1))
    for number in range(world.row_count):
        station, machines = station_at(world.stations, number), designs.machines[design, number]
        for field in range(_RUN_FIELDS):
            count_at(address_of(station), field).value = 0
        station.laws = address_of(laws_at(world.laws, first_law + number % count))
        station.capacity = designs.capacities[design, number]
        station.is_contested = station.has_rivals | (machines > 1)
        station.admitted = NEVER * station.has_supply
        slots = _add_buffer(world, station, designs.spaces[design, number], slots)
        for place in range(machines):
            _add_machine(world, station, place)
    deal(designs.room[design], designs.pallets[design], designs.dealt)
    for number in range(count):
        station, dealt = station_at(world.stations, number), designs.dealt[number]
        station.admitted += dealt
        pallets, positions = pallets + dealt, positions + station.capacity
        for order in range(dealt):
            slot_at(station.slots, order).pallet = pallets - 1 - order
        station_at(station.gate, 0).capacity += station.capacity - dealt
    for number in range(world.gate_count):
        station_at(world.stations, count + GATES + number).capacity -= 1  # one position stays free
    station_at(world.stations, count + WAY_OUT).capacity = NEVER
    station_at(world.stations, count + NO_GATE).capacity = NEVER
    world.is_full = pallets == positions
    for number in range(count):
        station = station_at(world.stations, number)
        is_watched = (world.span_limit > 0) | ((world.batch > 0) & station.is_last)
        has_mix = world.has_mix > station.has_supply  # a feeder makes one part for all products
        waits = station.is_contested | station.first_store | station.workers
        station.is_usual = not (waits | is_watched | has_mix | world.is_full)
    world.product_key = subkey(machine_at(world.machines, 0).key, laws.PRODUCT)
