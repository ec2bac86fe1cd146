"""Lays a line and its designs out in memory for the kernel."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.line import Design, Line
from ...model.times import ticks
from .. import cancellation
from ..draws.laws import Laws
from ..draws.normals import DRAFT
from ..jit import Ints
from ..tally import Watch, no_batches
from .state import BLOCK, BLOCK_WORDS, COUNT, ENTRY, MACHINE, PERSON, SLOT, SPAN, TEAM, WORLD
from .wiring import (
    GATES,
    SOURCE,
    cut_into_sections,
    has_simple_loops,
    needs_source,
    row_count,
    station_rows,
    store_rows,
)

_TAPE_BLOCKS = 2**15  # on all tapes, which is 17 MB


class Designs(NamedTuple):
    runs: Ints  # [run, design | replication]
    spaces: Ints  # [design, row]
    capacities: Ints
    machines: Ints
    room: Ints  # [design, station], for pallets at the start
    pallets: Ints  # [design]
    teams: Ints  # [design, team]
    waste: Ints  # [design], by ties in its runs so far
    dealt: Ints  # scratch


def design_table(line: Line, designs: Sequence[Design], runs: Ints, is_detailed: bool) -> Designs:
    count = len(line.stations)
    spaces, machines = np.zeros((2, len(designs), row_count(line)), np.int64)
    spaces[:, :count] = [design.buffers for design in designs]
    machines[:, :count] = [design.machines_on(line) for design in designs]
    machines[:, count + SOURCE] = needs_source(line, is_detailed)
    held = machines.copy()
    for feeder, store in store_rows(line).items():
        spaces[:, store], spaces[:, feeder] = spaces[:, feeder], 0
        held[:, store] = machines[:, line.stations[feeder].feeds] * line.stations[feeder].quantity
    capacities = spaces + held
    for gate, loop in enumerate(line.routing.loops, count + GATES):
        if loop.gated:
            capacities[:, gate] = capacities[:, loop.gated].sum(axis=1) - 1  # one position stays free
    return Designs(
        runs=runs,
        spaces=spaces,
        capacities=capacities,
        machines=machines,
        room=capacities[:, :count] * [station.is_on_main_line for station in line.stations],
        pallets=np.array([design.pallets for design in designs], np.int64),
        teams=np.array([(*design.team_sizes(line), design.crew(line)) for design in designs], np.int64),
        waste=np.zeros(len(designs), np.int64),
        dealt=np.empty(count, np.int64),
    )


class Memory:
    """Keeps alive all that the world's addresses point to, with room for the largest of the designs."""

    def __init__(
        self, line: Line, table: Laws, designs: Designs, seed: int, watch: Watch, is_detailed: bool
    ) -> None:
        machines, teams = int(designs.machines.sum(axis=1).max()), _teams(line)
        slots = int((designs.capacities + 1).sum(axis=1).max())
        has_source = needs_source(line, is_detailed)
        stations = station_rows(line, teams, has_source)
        sections = cut_into_sections(line, stations, has_source)
        agenda_size = 1 << len(line.stations).bit_length()  # with an entry for the source
        stations["entry"] = agenda_size + np.arange(len(stations))
        self.batches, self.spans = no_batches(watch), np.empty(watch.spans, SPAN)
        self._tapes = _lay_tapes(line, designs, watch.length, stations[: len(line.stations)])
        self._arrays = {
            "stations": stations,
            "sections": sections,
            "laws": table.stations,
            "cancelled": cancellation.current().flag,
            "mix": table.mix,
            "machines": np.empty(machines, MACHINE),
            "blocks": np.zeros(machines * BLOCK_WORDS, COUNT),
            "drafts": np.empty(BLOCK, DRAFT),
            "slots": np.empty(slots, SLOT),
            "agenda": np.empty(2 * agenda_size, ENTRY),
            "teams": teams,
            "people": np.empty(designs.teams.sum(axis=1).max(), PERSON),
            "batches": self.batches,
            "spans": self.spans,
        }
        values = {name: array.ctypes.data for name, array in self._arrays.items()} | {
            **{"warmup": watch.warmup, "length": watch.length, "seed": seed, "is_detailed": is_detailed},
            **{"batch": watch.batch, "batch_count": len(self.batches), "span_limit": watch.spans},
            **{"station_count": len(line.stations), "row_count": len(stations), "team_count": len(teams)},
            **{"section_count": len(sections), "needs_one_horizon": not has_simple_loops(line)},
            **{"law_rows": len(table.stations), "first_replication": table.first_replication},
            **{"move": ticks(line.move_time), "gap_move": line.gap_ticks},
            **{"agenda_size": agenda_size, "has_mix": len(line.mix.amounts) > 1},
        }
        self.worlds = np.array([tuple(values.get(name, 0) for name in WORLD.names or ())], WORLD)


def _lay_tapes(line: Line, designs: Designs, length: int, stations: np.ndarray) -> Ints | None:
    """Give the stations whose cycles are random their tapes, if designs can share them. Return the memory."""
    if len(designs.pallets) == 1:
        return None
    products = len(line.mix.amounts)
    stations["tape_count"] = np.where(stations["has_product_times"], products, 1)
    for station, row in zip(line.stations, stations, strict=True):
        cycles = [station.cycle_of(product) for product in range(row["tape_count"])]
        if any(cycle.is_random for cycle in cycles) and len(cycles) < len(designs.pallets):
            shortest = max(1, min(ticks(cycle.mean) for cycle in cycles))
            row["tape_length"] = min(length // shortest // BLOCK + 2, _TAPE_BLOCKS)
    tapes = stations["tape_count"] * designs.machines[:, : len(stations)].max(axis=0)
    wanted = int(tapes @ stations["tape_length"])
    if wanted > _TAPE_BLOCKS:
        stations["tape_length"] = stations["tape_length"] * _TAPE_BLOCKS // wanted
    sizes = tapes * stations["tape_length"] * BLOCK_WORDS
    memory = np.zeros(sizes.sum(), np.int64)
    stations["tapes"] = memory.ctypes.data + memory.itemsize * (sizes.cumsum() - sizes)
    return memory


def _teams(line: Line) -> np.ndarray:
    """Return the teams' records, but for their people."""
    teams = np.zeros(len(line.team_places), TEAM)
    teams["place"] = range(len(teams))
    teams["walk"][:-1] = [ticks(team.walk_time) for team in line.teams]
    teams["is_traced"][:-1], teams["is_traced"][-1] = True, line.operators_work
    return teams
