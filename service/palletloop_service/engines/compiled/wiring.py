"""Links a line's stations for the kernel, and notes the rules that each follows."""

import math

import numpy as np

from ...model.line import Line
from ...model.times import ticks
from ..jit import Ints
from ..memory import NONE
from ..tally import EMPTY
from .state import SECTION, STATION, VACANT

# Rows after the line's stations; the gates are followed by the stores.
SOURCE, WAY_OUT, GATES = range(3)
_BITS = 63  # in a set of stations


def row_count(line: Line) -> int:
    return len(line.stations) + GATES + len(line.routing.loops) + len(line.routing.feeders)


def store_rows(line: Line) -> dict[int, int]:
    """Return the row of each feeder's store, by the feeder's place."""
    feeders = line.routing.feeders
    return {feeder: row for row, feeder in enumerate(feeders, row_count(line) - len(feeders))}


def addresses_of(records: np.ndarray) -> Ints:
    return np.asarray(records.ctypes.data + records.itemsize * np.arange(len(records)), np.int64)


def needs_source(line: Line, is_detailed: bool) -> bool:
    """Return whether new parts come from a source. If not, an open line's first station helps itself."""
    first, *others = line.routing.main
    is_rejoined = any(loop.rejoins == first for loop in line.routing.loops)
    return line.is_open and (is_detailed or is_rejoined or not others)


def has_simple_loops(line: Line) -> bool:
    """Return whether the stations can settle the order of their departures with their rivals alone.

    Each loop must have one rework station. On an open line, no loop may lose scrap or take in new parts.
    """
    loops, first = line.routing.loops, line.routing.main[0]
    if any(len(loop.menders) > 1 for loop in loops):
        return False
    inside = [place for loop in loops for place in (*loop.gated, *loop.menders)]
    has_scrap = any(line.stations[place].scrap_probability for place in inside)
    return not (line.is_open and (has_scrap or any(loop.rejoins == first for loop in loops)))


def station_rows(line: Line, teams: np.ndarray, has_source: bool) -> np.ndarray:
    """Return the stations' records, with the fields that are the same in every run filled in."""
    rows = np.zeros(row_count(line), STATION)
    rows["number"] = -1
    _describe(line, rows[: len(line.stations)], teams)
    _route(line, rows, has_source)
    return rows


def _describe(line: Line, real: np.ndarray, teams: np.ndarray) -> None:
    """Fill in what each station does by itself."""
    stations = line.stations
    real["number"], real["move"] = range(len(stations)), [ticks(move) for move in line.move_times]
    real["has_changeover"] = [
        station.changeover_time.mean > 0 or station.changeover_time.is_random for station in stations
    ]
    real["has_product_times"] = [
        bool(station.cycle_times) and len(line.mix.amounts) > 1 for station in stations
    ]
    real["is_mender"] = [station.rework_for is not None for station in stations]
    real["least_visit"] = real["move"] + [
        min(ticks(time.mean) * (not time.is_random) for time in station.working_times) for station in stations
    ]
    if not line.is_open and any(station.scrap_probability for station in stations):
        real["passes_at_once"] = real["move"] == 0
    team_addresses = dict(zip(line.team_places, addresses_of(teams).tolist(), strict=True))
    real["workers"] = [
        NONE if station.worker is None else team_addresses[station.worker] for station in stations
    ]
    real["clearers"] = [team_addresses[station.cleared_by] for station in stations]


def _route(line: Line, rows: np.ndarray, has_source: bool) -> None:
    """Fill in where each station's pieces come from and go to."""
    count, routing, addresses = len(line.stations), line.routing, addresses_of(rows)
    real, source, way_out, first = rows[:count], rows[count + SOURCE], count + WAY_OUT, routing.main[0]
    source["next"], source["has_supply"] = addresses[first], True
    real["has_supply"][first] = line.is_open and not has_source
    real["is_first"][first] = real["is_last"][routing.main[-1]] = True
    real["next"] = addresses[[way_out if after is None else after for after in routing.next]]
    real["scrap_to"] = addresses[way_out] if line.is_open else real["next"]
    real["repair"] = [NONE if to is None else addresses[to] for to in routing.repair]
    real["has_rivals"][list(routing.always_contested(line.stations, line.is_open))] = True
    for number, loop in enumerate(routing.loops):
        real["gate"][loop.gated] = addresses[count + GATES + number]
        mender = loop.menders[-1]
        real["tester"][mender] = addresses[loop.tester]
        for place in routing.main:
            if routing.next[place] == loop.rejoins:
                real["rival"][[place, mender]] = addresses[[mender, place]]
        source["has_rivals"] |= has_source and loop.rejoins == first
    for feeder, row in store_rows(line).items():
        station, store = line.stations[feeder], rows[row]
        consumer = rows[station.feeds]
        real["next"][feeder], real["has_supply"][feeder] = addresses[row], True
        store["feeder"], store["quantity"] = addresses[feeder], station.quantity
        store["next_store"], consumer["first_store"] = consumer["first_store"], addresses[row]
    rows["vacant"] = VACANT
    rows["vacant"][routing.feeders] = 0
    source["vacant"] = rows["vacant"][way_out] = EMPTY
    if real["has_supply"][first]:
        real["vacant"][first] = EMPTY
    has_scrap = np.array([station.scrap_probability > 0 for station in line.stations])
    real["can_turn_off"] = (real["repair"] != NONE) | (has_scrap & (real["scrap_to"] != real["next"]))


def cut_into_sections(line: Line, rows: np.ndarray, has_source: bool) -> np.ndarray:
    """Give each station that has machines its section and its bit, and return the sections' records."""
    count, routing = len(line.stations), line.routing
    places = np.arange(count + has_source)
    sections = np.zeros(math.ceil(len(places) / _BITS), SECTION)
    rows["section"][places], rows["bit"][places] = (
        addresses_of(sections)[places // _BITS],
        1 << places % _BITS,
    )
    sections["bit"], sections["stations"] = 1 << np.arange(len(sections)), addresses_of(rows)[places[::_BITS]]
    sections["all"] = np.add.reduceat(rows["bit"][places], places[::_BITS])
    sections["menders"] = np.add.reduceat((rows["bit"] * rows["is_mender"])[places], places[::_BITS])
    # The stations in each of these lists may wait for each other.
    linked = [[count + SOURCE, routing.main[0]]] if has_source else []
    for place, station in enumerate(line.stations):
        destinations = routing.next[place], routing.repair[place], station.feeds
        linked += [[place, to] for to in destinations if to is not None]
    linked += [loop.gated + [sender for sender, to in linked if to == loop.rejoins] for loop in routing.loops]
    for members in linked:
        if len({place // _BITS for place in members}) > 1:
            rows["is_at_border"][members] = True
    return sections
