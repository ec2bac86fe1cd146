"""Lays a line and its designs out in memory for the kernel."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.line import Design, Line
from ...model.times import ticks
from .. import cancellation
from ..draws.laws import Laws
from ..jit import Ints
from ..memory import NONE
from ..tally import Watch, no_batches
from .state import BLOCK, COUNT, ENTRY, MACHINE, PERSON, SLOT, SPAN, STATION, TEAM, WORLD

# Rows after the line's stations; the gates are followed by the stores. Stations outside every repair loop
# share a gate that is never shut.
SOURCE, WAY_OUT, NO_GATE, GATES = range(4)


class Designs(NamedTuple):
    runs: Ints  # [run, design | replication]
    spaces: Ints  # [design, row]
    capacities: Ints
    machines: Ints
    room: Ints  # [design, station], for pallets at the start
    pallets: Ints  # [design]
    teams: Ints  # [design, team]
    dealt: Ints  # scratch


def _row_count(line: Line) -> int:
    return len(line.stations) + GATES + len(line.routing.loops) + len(line.routing.feeders)


def _store_rows(line: Line) -> dict[int, int]:
    """Return the row of each feeder's store, by the feeder's place."""
    feeders = line.routing.feeders
    return {feeder: row for row, feeder in enumerate(feeders, _row_count(line) - len(feeders))}


def design_table(line: Line, designs: Sequence[Design], runs: Ints) -> Designs:
    count = len(line.stations)
    spaces, machines = np.zeros((2, len(designs), _row_count(line)), np.int64)
    spaces[:, :count] = [design.buffers for design in designs]
    machines[:, :count] = [design.machines_on(line) for design in designs]
    machines[:, count + SOURCE] = line.is_open
    held = machines.copy()
    for feeder, store in _store_rows(line).items():
        spaces[:, store], spaces[:, feeder] = spaces[:, feeder], 0
        held[:, store] = machines[:, line.stations[feeder].feeds] * line.stations[feeder].quantity
    capacities = spaces + held
    return Designs(
        runs=runs,
        spaces=spaces,
        capacities=capacities,
        machines=machines,
        room=capacities[:, :count] * [station.is_on_main_line for station in line.stations],
        pallets=np.array([design.pallets for design in designs], np.int64),
        teams=np.array([(*design.team_sizes(line), design.crew(line)) for design in designs], np.int64),
        dealt=np.empty(count, np.int64),
    )


class Memory:
    """Keeps alive all that the world's addresses point to, with room for the largest of the designs."""

    def __init__(
        self, line: Line, table: Laws, designs: Designs, seed: int, watch: Watch, is_detailed: bool
    ) -> None:
        machines, teams = int(designs.machines.sum(axis=1).max()), _teams(line)
        slots = 2 * int((designs.capacities + 1).sum(axis=1).max())
        self.batches, self.spans = no_batches(watch), np.empty(watch.spans, SPAN)
        self._arrays = {
            "stations": _stations(line, teams),
            "laws": table.stations,
            "cancelled": cancellation.current().flag,
            "mix": table.mix,
            "machines": np.empty(machines, MACHINE),
            "blocks": np.empty(machines * BLOCK, COUNT),
            "slots": np.empty(slots, SLOT),
            "agenda": np.empty(machines + 2, ENTRY),
            "teams": teams,
            "people": np.empty(designs.teams.sum(axis=1).max(), PERSON),
            "batches": self.batches,
            "spans": self.spans,
        }
        values = {name: array.ctypes.data for name, array in self._arrays.items()} | {
            **{"warmup": watch.warmup, "length": watch.length, "seed": seed, "is_detailed": is_detailed},
            **{"batch": watch.batch, "batch_count": len(self.batches), "span_limit": watch.spans},
            **{"station_count": len(line.stations), "gate_count": len(line.routing.loops)},
            **{"row_count": _row_count(line), "team_count": len(teams)},
            **{"law_rows": len(table.stations), "first_replication": table.first_replication},
            **{"move": ticks(line.move_time), "gap_move": line.gap_ticks},
            **{"is_open": line.is_open, "has_mix": len(line.mix.amounts) > 1},
        }
        self.worlds = np.array([tuple(values.get(name, 0) for name in WORLD.names or ())], WORLD)


def _stations(line: Line, teams: np.ndarray) -> np.ndarray:
    """Return the stations' records, with the fields that are the same in every run filled in."""
    count, routing = len(line.stations), line.routing
    rows = np.zeros(_row_count(line), STATION)
    addresses = _addresses(rows)
    real, way_out, first = rows[:count], count + WAY_OUT, routing.main[0]
    rows["number"], rows["gate"], rows["next"] = -1, addresses[count + NO_GATE], addresses[first]
    rows["taker"], rows["has_supply"][count + SOURCE] = addresses, True
    real["number"], real["move"] = range(count), [ticks(move) for move in line.move_times]
    real["next"] = addresses[[way_out if after is None else after for after in routing.next]]
    real["scrap_to"] = addresses[way_out] if line.is_open else real["next"]
    real["repair"] = [NONE if to is None else addresses[to] for to in routing.repair]
    real["is_first"][first] = real["is_last"][routing.main[-1]] = 1
    real["has_changeover"] = [
        station.changeover_time.mean > 0 or station.changeover_time.is_random for station in line.stations
    ]
    real["mean_cycle"] = [ticks(station.cycle_of(0).mean) for station in line.stations]
    real["block_mask"] = [(BLOCK - 1) * station.cycle_of(0).is_random for station in line.stations]
    real["has_product_times"] = [bool(station.cycle_times) for station in line.stations]
    real["has_rivals"][list(routing.always_contested(line.stations, line.is_open))] = 1
    for number, loop in enumerate(routing.loops):
        real["gate"][loop.gated] = addresses[count + GATES + number]
        rows["has_rivals"][count + SOURCE] |= loop.rejoins == first
    for feeder, row in _store_rows(line).items():
        station, store = line.stations[feeder], rows[row]
        consumer = rows[station.feeds]
        real["next"][feeder], real["has_supply"][feeder] = addresses[row], True
        store["feeder"], store["quantity"] = addresses[feeder], station.quantity
        store["taker"], store["next_store"] = addresses[station.feeds], consumer["first_store"]
        consumer["first_store"] = addresses[row]
    team_addresses = dict(zip(line.team_places, _addresses(teams).tolist(), strict=True))
    real["workers"] = [
        NONE if station.worker is None else team_addresses[station.worker] for station in line.stations
    ]
    real["clearers"] = [team_addresses[station.cleared_by] for station in line.stations]
    return rows


def _teams(line: Line) -> np.ndarray:
    """Return the teams' records, but for their people."""
    teams = np.zeros(len(line.team_places), TEAM)
    teams["place"] = range(len(teams))
    teams["walk"][:-1] = [ticks(team.walk_time) for team in line.teams]
    teams["is_traced"][:-1], teams["is_traced"][-1] = True, line.operators_work
    return teams


def _addresses(records: np.ndarray) -> Ints:
    return np.asarray(records.ctypes.data + records.itemsize * np.arange(len(records)), np.int64)
