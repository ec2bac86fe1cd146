"""Estimates what each step of improvement would gain, from where a simulated design's time went.

Nothing more is simulated. Every time and gain here is a share of the measured time. The constants are fitted
to brute force on random lines, and benchmarks/bottlenecks.py tests them on others.
"""

import math
from typing import NamedTuple

import numpy as np

from ..engines.jit import Floats
from ..model.capacity import capacity
from ..model.line import Design, Line, infeasibility
from ..model.staffing import by_team, head_counts
from ..model.station import OPERATORS

_SHORTER = 0.05  # of a cycle; stops, changeovers and rework are halved
_ERRATIC = 0.7  # the loss to random cycles against that to delays, for a squared spread of 1
_HELD = 0.25  # of any delay, counts towards being the busiest
_BLUR_LEAST = 0.003
_BLUR_ERRATIC = 0.9
_BLUR_ABSORBED = 1.2
_WAIT_SPARED, _WAIT_RELIEVED = 0.7, 0.35  # of the wait for people: by one more, by half the stops
_PARTS_SPARED = 0.35  # of the wait for a feeder's parts, at most, by one step there
_AS_PART_OF_CYCLE = 0.4  # how far a wait for a worker acts as a longer cycle, and not as a delay
_SPARES_FOR_DELAYS, _SPARES_FOR_CYCLES = (8.0, 7.0), (10.0, 3.5)  # a weight and an offset: see `pallet_gain`


class Usage(NamedTuple):
    """Says where a simulated design's time went. Teams are in the line's order, and the crew comes last."""

    shares: dict[str, Floats]  # by state, then by station
    utilisation: Floats  # by team, walking included
    walking: Floats
    started: float  # parts a second


class Gains(NamedTuple):
    stations: dict[str, Floats]  # by cause, then by station
    people: list[float]  # of one more person in each team, and then in the crew
    more_pallets: float
    fewer_pallets: float


def gains(line: Line, design: Design, usage: Usage) -> Gains:
    """Return the gain of each step. The line must have the design's machines."""
    flow = _Flow(line, design, usage)
    share = flow.share
    felt_stops, felt_changeovers, felt_calls = flow.felt
    waiting = by_team(
        line, at_cycles=felt_calls * share["waiting_for_worker"], at_stops=felt_stops * share["waiting"]
    )
    stops = _fewer_stops(flow, waiting)
    in_place = [
        station.rework_probability * (to is None)
        for station, to in zip(line.stations, line.routing.repair, strict=True)
    ]
    halved = share["changeover"] / 2
    for_the_station = {
        "cycle": flow.speeding(_SHORTER * share["working"]),
        "changeovers": felt_changeovers * halved + flow.speeding((1 - felt_changeovers) * halved),
        "rework": flow.speeding(share["working"] * in_place / 2) + stops * in_place,
    }
    # The same steps free a station's workers, though a shorter cycle leaves a manual time as it is.
    workers = [line.team_places[station.worker or OPERATORS] for station in line.stations]
    people_freed = {
        "cycle": _SHORTER * flow.attended * [station.manual_time is None for station in line.stations],
        "changeovers": halved * line.machines * (flow.attended > 0),
        "rework": flow.attended * in_place / 2,
    }
    cycle, changeovers, rework = (
        gain + flow.freeing(workers, people_freed[cause]) for cause, gain in for_the_station.items()
    )
    by_cause = {"cycle": cycle, "stops": stops, "changeovers": changeovers, "rework": rework}
    return Gains(
        stations={cause: np.minimum(gain, flow.most_gains) for cause, gain in by_cause.items()},
        people=[flow.person_gain(team, wait) for team, wait in enumerate(waiting.tolist())],
        more_pallets=flow.pallet_gain(1),
        fewer_pallets=flow.pallet_gain(-1),
    )


def _fewer_stops(flow: "_Flow", waiting: Floats) -> Floats:
    """Return the gain of halving each station's stops, given the wait for each team that the line feels."""
    line, share = flow.line, flow.share
    clearers = [line.team_places[station.cleared_by] for station in line.stations]
    # Long jobs hold a team's other calls up most.
    holding = share["clearing"] * line.machines * np.sqrt(flow.lengths[0])
    of_teams = by_team(line, at_cycles=flow.attended * np.sqrt(flow.lengths[2]), at_stops=holding)
    of_teams[of_teams == 0] = 1
    at_station = flow.felt[0] * (share["waiting"] + share["clearing"]) / 2
    at_others = _WAIT_RELIEVED * waiting[clearers] * holding / of_teams[clearers]
    return np.asarray(at_station + at_others + flow.freeing(clearers, share["clearing"] * line.machines / 2))


class _Flow:
    """Works out which station, loop or team limits the line, and which delays the whole line feels."""

    def __init__(self, line: Line, design: Design, usage: Usage) -> None:
        self.line, self.design, self.started = line, design, usage.started
        self.share = share = usage.shares
        work = share["moving"] + share["working"]
        self.idle = idle = share["blocked"] + share["starved"] + share["waiting_for_parts"]
        delays = np.array(
            [share["waiting"] + share["clearing"], share["changeover"], share["waiting_for_worker"]]
        )
        self.with_pallets = np.array([station.feeds is None for station in line.stations]) * line.machines

        self.most_gains = _most_gains(line, share["waiting_for_parts"])

        # A team that works cycles limits the line as a station does. One that only clears stops is a delay.
        self.people = np.array(head_counts(line, design))
        self.attended = usage.started * np.array([load.attended for load in line.workloads])  # in people
        self.works_cycles = by_team(line, at_cycles=self.attended, at_stops=0 * work) > 0
        self.team_loads = usage.utilisation * self.works_cycles

        # A loop needs pallets to carry the work, and if singulated, gaps to travel back. The rest are spare.
        spaces = sum(design.buffers[place] for place in line.routing.main)
        gaps = spaces + sum(line.machines[place] for place in line.routing.main) - design.pallets
        needed = np.array(
            [line.free_lap(design.buffers), spaces * line.move_time * (line.release == "singulated")]
        )
        self.counts = np.array([design.pallets, gaps])
        self.needed = needed * usage.started * (not line.is_open)
        in_use = self.needed / self.counts.clip(1)

        # What the line loses against its slowest steady cycle is due to delays, or to erratic cycles.
        lost = max(1 - max(work.max(), in_use.max(), self.team_loads.max()), 1e-6)
        erratic = _ERRATIC * np.mean(
            [(station.cycle_time.sd / station.cycle_time.mean) ** 2 for station in line.stations]
        )
        self.lost_to_cycles = float(lost * erratic / (erratic + delays.sum() or 1))
        self.lost_to_delays = lost - self.lost_to_cycles

        # Buffers absorb a delay the better, the shorter it is and the more time its station has to spare.
        self.lengths = _delay_lengths(line)
        shelter = (1 + (idle - idle.min()) / (lost + 0.01)) * np.sqrt(line.machines / self.lengths)
        self.felt = _felt_shares(delays, shelter, self.lost_to_delays)

        # The busiest limits the line, but chance blurs which that is. An absorbed delay must be made up.
        absorbed = (delays * (1 - self.felt)).sum(axis=0)
        held = _HELD * delays.sum(axis=0)
        in_use[0] += held @ self.with_pallets / (design.pallets or math.inf)
        busy = np.concatenate([work + absorbed + held, in_use, self.team_loads])
        self.blur = (
            _BLUR_LEAST + _BLUR_ERRATIC * self.lost_to_cycles + _BLUR_ABSORBED * float(absorbed.mean())
        )
        is_used = np.concatenate([work, self.needed, self.team_loads]) > 0
        weights = np.exp((busy - busy.max()) / self.blur) * is_used + 1e-300
        self.limiting, self.limiting_of_loop, self.limiting_of_teams = np.split(
            weights / weights.sum(), [len(work), len(work) + len(in_use)]
        )

    def _relief(self, limiting: Floats, saved: Floats) -> Floats:
        """Return the busiest's time saved as one gets less busy: all of it, until another is busier."""
        return np.asarray(
            -self.blur * np.log(np.maximum(1 - limiting + limiting * np.exp(-saved / self.blur), 1e-300))
        )

    def speeding(self, saved: Floats) -> Floats:
        """Return the gain of each station saving this much time, which also frees its pallets sooner."""
        freed = saved * self.with_pallets / (self.design.pallets or math.inf)
        return np.asarray(self._relief(self.limiting, saved) + self.limiting_of_loop[0] * freed)

    def freeing(self, teams: list[int], people: Floats) -> Floats:
        """Return the gain of each station needing this many people fewer of its team, on average."""
        return np.asarray(self._relief(self.limiting_of_teams[teams], people / self.people[teams]))

    def person_gain(self, team: int, felt_wait: float) -> float:
        """Return the gain of one more person in a team, for which the line is felt to wait this long."""
        *team_sizes, crew = (self.people + (np.arange(len(self.people)) == team)).tolist()
        rate = self.started * self.line.expected_yield
        room = capacity(self.line, crew, team_sizes).rate / (rate or math.inf) - 1
        spared = _WAIT_SPARED * min(felt_wait, 1)
        lighter = self._relief(self.limiting_of_teams[team], self.team_loads[team] / (self.people[team] + 1))
        gain = spared / (1 - spared) + float(lighter)
        if self.works_cycles[team]:
            gain += _AS_PART_OF_CYCLE * (self._gain_without_wait(team) - gain)
        return min(gain, max(room, 0))

    def _gain_without_wait(self, team: int) -> float:
        """Return the gain if the line kept up with its least idle station, once no cycle waited for a team.

        A wait that comes with every cycle is no delay that a buffer could absorb.
        """
        name = list(self.line.team_places)[team]
        is_its = [station.worker == name for station in self.line.stations]
        occupied = 1 - self.idle
        relieved = occupied - self.share["waiting_for_worker"] * is_its
        return float(occupied.max() / max(relieved.max(), 1e-6) - 1)

    def pallet_gain(self, step: int) -> float:
        """Return the gain of adding `step` pallets.

        A buffer absorbs a delay only with both spare pallets and spare gaps, so the loss is taken to go as
        weight / (spares + offset) for each.
        """
        other = self.design._replace(pallets=self.design.pallets + step)
        if self.line.is_open or not other.pallets or infeasibility(self.line, other):
            return 0.0
        before, after = self.counts, self.counts + np.array([step, -step])
        spares = (np.array([before, after]) - self.needed).clip(0)
        buffering = 0.0
        for lost, (weight, offset) in (
            (self.lost_to_delays, _SPARES_FOR_DELAYS),
            (self.lost_to_cycles, _SPARES_FOR_CYCLES),
        ):
            old, new = (weight / (spares + offset)).sum(axis=1)
            buffering += lost * (old - new)
        saved = self.needed / before.clip(1) - self.needed / after.clip(1)
        carrying = self._relief(self.limiting_of_loop, saved.clip(0)) + self.limiting_of_loop * saved.clip(
            None, 0
        )
        return float(buffering + carrying.sum())


def _most_gains(line: Line, waiting_for_parts: Floats) -> Floats:
    """Return the most that each station can gain. A feeder's is a part of the wait for its parts.

    There is no such bound on the main line, or for a feeder whose workers may be needed elsewhere.
    """
    felt = np.full(len(line.stations), np.inf)
    for place in line.routing.feeders:
        consumer = line.stations[place].feeds
        assert consumer is not None
        felt[place] = min(felt[consumer], _PARTS_SPARED * waiting_for_parts[consumer])
    return np.where([station.worker is None for station in line.stations], felt, np.inf)


def _delay_lengths(line: Line) -> Floats:
    """Return the seconds left of a delay, from a random moment in it, as [kind, station].

    The kinds are a stop, a changeover and a wait for a worker, taken to be as long as a worker's stay.
    """
    lengths = []
    for station, load in zip(line.stations, line.workloads, strict=True):
        kinds = ((load.jams, station.clear_time), (load.breakdowns, station.repair_time))
        squares = sum(count * (time.mean**2 + time.sd**2) for count, time in kinds)
        stay = load.attended / (load.cycles or 1)
        lengths.append((squares / (2 * load.stop_time or 1), station.changeover_time.mean / 2, stay / 2))
    return np.array(lengths).T.clip(1e-6)


def _felt_shares(delays: Floats, shelter: Floats, lost: float) -> Floats:
    """Return exp(−strength · shelter), at the strength where the delays that are felt add up to the loss."""
    strength, felt = 0.0, np.ones_like(delays)
    for _ in range(12):  # Newton's method on the logarithm, which never overshoots
        if (total := float((delays * felt).sum())) <= 1.001 * lost or lost <= 0:
            break
        strength += math.log(total / lost) * total / float((delays * felt * shelter).sum())
        felt = np.exp(-strength * shelter)
    return felt
