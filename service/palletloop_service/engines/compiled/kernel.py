"""This compiled kernel knows every rule.

Each machine keeps its own clock, and each station runs ahead for as long as it has pallets, parts and room,
and knows which of its pieces leaves next. Calls for a person wait on the agenda, and so do departures whose
order is not known yet. When no station can advance, the agenda's first entry is the earliest that can ever
come, so it is safe. Cycles and stops take at least a tick, so serving a call adds nothing to its instant.
"""

import numpy as np

from ..jit import Ints, helper, inline, kernel
from ..memory import Record, address_of, lowest_bit, never_inline
from ..tally import FIELDS
from .accounts import close_accounts
from .agenda import first_entry, machine_in_turn, post, post_call
from .cycles import rework
from .feeders import request_set
from .hints import seldom
from .horizon import push_back_horizon
from .layout import Designs
from .moves import first_done, free_machine, next_to_load, pass_on, request_room, send, take
from .rivals import GO, is_tie, pass_horizon
from .sections import note_change, wake_everywhere, wake_held
from .setup import set_up
from .state import DONE, REWORKING, count_at, machine_at, section_at, station_at
from .teams import serve_call
from .usual_cycles import count_usual_cycles
from .usual_visits import make_usual_visits

_ALL = -1  # as a set of stations
_WASTE_OF_A_TIE = 2  # times what a run saves when it needs no second try


@inline
def _advance(world: Record, station: Record) -> int:
    """Take the station as far as it can safely go, and return the stations that waited for that.

    One that suits usual visits stops after a departure, and is among those returned.
    """
    woken, machine = 0, next_to_load(station)
    while True:
        if station.loaded < station.machine_count:
            if not request_set(station):
                return woken  # a piece that is still to come may overtake those that are here
            take(world, station, machine)
            if seldom(station.loaded < station.machine_count):
                machine = next_to_load(station)
                continue
        machine = first_done(station)
        if machine.state != DONE:
            return woken
        time = request_room(station, machine)
        if time > world.length:
            return woken
        if seldom(time >= station.horizon) and time >= world.horizon:
            instead = pass_horizon(world, station, machine, time)
            if instead != GO:
                return woken | instead
        woken |= free_machine(world, station, machine, time) | pass_on(world, station, machine, time)
        if seldom(station.is_usual):
            return int(woken | station.bit)


@inline
def _advance_section(world: Record, station: Record) -> None:
    """Advance the station, those of its section that are awake, and those that they wake."""
    section = section_at(station.section, 0)
    awake, section.awake = section.awake & ~station.bit, 0
    while True:
        woken, is_waiting = 0, False
        if station.loaded < station.is_usual:
            woken, is_waiting = make_usual_visits(world, station)
        if not is_waiting:
            if seldom(count_at(world.cancelled, 0).value):
                return
            woken |= _advance(world, station)
            if station.is_contested:
                note_change(world, section, station)
            else:
                post_call(world, station)
        if seldom(station.is_at_border) and woken:
            wake_everywhere(world, woken)
            woken = 0
        awake |= woken
        if not awake:
            return
        # Rework stations go first, since their rivals would soon wait to hear when they are done.
        if seldom(awake & section.menders):
            place = lowest_bit(awake & section.menders)
            station, awake = station_at(section.stations, place), awake ^ 1 << place
        else:
            station, awake = station_at(section.stations, lowest_bit(awake)), awake & (awake - 1)


@inline
def _update_agenda(world: Record) -> None:
    while seldom(world.changed):
        section = section_at(world.sections, lowest_bit(world.changed))
        world.changed ^= section.bit
        changed, section.changed = section.changed, 0
        while changed:
            post(world, station_at(section.stations, lowest_bit(changed)))
            changed &= changed - 1


@helper
def _send_in_turn(world: Record, station: Record, machine: Record, time: int) -> None:
    """Let the machine's piece leave at the time of its turn, unless a rival has taken the room."""
    never_inline()
    if request_room(station, machine) == time:
        world.now = time
        world.has_tie = not world.has_one_horizon and is_tie(station, machine, time)
        woken = send(world, station, machine, time)
        if station.is_at_border:
            wake_everywhere(world, woken)
        else:
            section_at(station.section, 0).awake |= woken


@inline
def _take_turn(world: Record) -> Record:
    """Carry out the agenda's first entry, and return its station."""
    time, machine = first_entry(world).time, machine_in_turn(world)
    station = station_at(machine.station, 0)
    if machine.state == DONE:
        _send_in_turn(world, station, machine, time)
        return station
    world.now = time
    serve_call(world, station, machine)
    if seldom(machine.state == REWORKING):
        rework(world, station, machine)
    return station


@helper
def _index_together(world: Record) -> bool:
    """Move a full ring's whole train when the last station is done. Return False if that is past the end."""
    never_inline()
    time = 0
    for number in range(world.machine_count):
        time = max(time, machine_at(world.machines, number).clock)
    if time > world.length:
        return False
    for number in range(world.machine_count):
        free_machine(world, station_at(world.stations, number), machine_at(world.machines, number), time)
    for number in range(world.machine_count):
        pass_on(world, station_at(world.stations, number), machine_at(world.machines, number), time)
    return True


@helper
def _run(world: Record) -> None:
    never_inline()
    wake_everywhere(world, _ALL)
    while not (count_at(world.cancelled, 0).value | world.has_tie):
        if world.awake:
            section = section_at(world.sections, lowest_bit(world.awake))
            world.awake ^= section.bit
            if not section.awake:
                continue
            station = station_at(section.stations, lowest_bit(section.awake))
        elif world.has_held and push_back_horizon(world):
            wake_held(world)
            continue
        else:
            _update_agenda(world)
            if seldom(first_entry(world).time > world.length):
                if not (world.is_full and _index_together(world)):
                    return
                wake_everywhere(world, _ALL)
                continue
            station = _take_turn(world)
        _advance_section(world, station)


@helper
def _simulate(world: Record, designs: Designs, run: int) -> None:
    """Simulate the run, and again if its stations met a tie that they could not settle.

    Once ties have cost a design more time than its other runs saved, it keeps to one horizon.
    """
    design = designs.runs[run, 0]
    has_one_horizon = world.needs_one_horizon | (designs.waste[design] > 0)
    while True:
        set_up(world, designs, run, has_one_horizon)
        _run(world)
        # Usual visits that are still waiting for room must be begun, to be counted.
        for place in range(world.station_count):
            station_at(world.stations, place).is_usual = False
        _run(world)
        if not has_one_horizon:
            designs.waste[design] += _WASTE_OF_A_TIE if world.has_tie else -1
        if not world.has_tie:
            return
        has_one_horizon = 1


@kernel
def run_all(worlds: np.ndarray, designs: Designs, counts: Ints) -> None:
    """Simulate every run, and fill `counts[run, field, station]`."""
    world = worlds[0]
    for run in range(len(designs.runs)):
        if count_at(world.cancelled, 0).value:
            return
        _simulate(world, designs, run)
        for number in range(world.machine_count):
            machine = machine_at(world.machines, number)
            count_usual_cycles(world, station_at(machine.station, 0), machine)
        if world.is_detailed:
            close_accounts(world)
        for place in range(world.station_count):
            tally = address_of(station_at(world.stations, place))
            for field in range(FIELDS):
                counts[run, field, place] = count_at(tally, field).value
