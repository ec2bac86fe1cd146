"""How often the bottleneck that /simulate names is the one that gains most when each is improved in turn."""

import random
import sys
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from palletloop_service.analysis.performance import performance
from palletloop_service.analysis.rates import measure
from palletloop_service.analysis.records import record
from palletloop_service.model import times
from palletloop_service.model.capacity import capacity, team_times
from palletloop_service.model.line import Design, Line, Run, infeasibility
from palletloop_service.model.station import Mix, Station, Team

KINDS = ("plain", "real", "open", "fed", "staffed")
LINES = 100  # of each kind
PRODUCTS = 8000  # in each of eight replications
CLOSE = 0.8  # of the best gain
NOISE = 0.002  # of the rate


def _time(mean: float, spread: float) -> times.Time:
    return times.lognormal(mean, spread * mean) if spread else times.fixed(mean)


def random_case(kind: str, seed: int) -> tuple[Line, Design]:
    """Return a line, from balanced to uneven and from steady to stop-ridden, and a design of any fullness."""
    if kind not in ("fed", "staffed"):
        return _simple_case(kind, seed)
    rng = random.Random(f"{kind} {seed}")
    line, design = _simple_case(rng.choice(["real", "open"]), seed)
    if kind == "fed":
        return _with_feeders(rng, line, design)
    return _with_teams(rng, line), design


def _with_feeders(rng: random.Random, line: Line, design: Design) -> tuple[Line, Design]:
    """Return the case with feeders that are like its stations, but as much faster as their quantity asks."""
    stations, buffers = list(line.stations), list(design.buffers)
    per_product = dict.fromkeys(line.routing.main, 1)
    for number in range(rng.randint(1, 4)):
        model = line.stations[rng.choice(line.routing.main)]
        consumer, quantity = rng.choice(list(per_product)), rng.choice([1, 1, 2])
        parts = per_product[len(stations)] = per_product[consumer] * quantity
        cycle = model.cycle_time
        feeder = replace(
            model,
            name=f"F{number + 1}",
            cycle_time=_time(cycle.mean * rng.uniform(0.85, 1.1) / parts, cycle.sd / cycle.mean),
            jam_probability=model.jam_probability / parts,
            move_time=line.move_time / parts,
            changeover_time=times.fixed(0),
            feeds=consumer,
            quantity=quantity,
        )
        stations.append(feeder)
        buffers.append(parts * rng.randint(1, 6))
    return replace(line, stations=tuple(stations)), design._replace(buffers=tuple(buffers))


def _with_teams(rng: random.Random, line: Line) -> Line:
    """Return the line with one or two teams, from half idle to overloaded."""
    names, manual_share = ["T1", "T2"][: rng.randint(1, 2)], rng.choice([None, 0.2, 0.5])
    stations = []
    for station in line.stations:
        if rng.random() < 0.6:
            manual_time = times.fixed(manual_share * station.cycle_time.mean) if manual_share else None
            station = replace(station, worker=rng.choice(names), manual_time=manual_time)
        if rng.random() < 0.2:
            station = replace(station, cleared_by=rng.choice(names))
        stations.append(station)
    line = replace(line, stations=tuple(stations))
    rate = capacity(line, line.operators, [1000] * len(line.teams)).rate
    teams = (
        Team(team.name, max(1, round(seconds * rate * rng.uniform(0.8, 1.6))), rng.choice([0, 1, 3]))
        for team, seconds in zip(line.teams, team_times(line), strict=False)
    )
    return replace(line, teams=tuple(teams))


def _simple_case(kind: str, seed: int) -> tuple[Line, Design]:
    rng = random.Random(f"{kind} {seed}")
    uneven, spread = rng.choice([0.03, 0.1, 0.2, 0.4]), rng.choice([0, 0, 0.1, 0.4])
    lost, is_real = rng.choice([0.01, 0.04, 0.1, 0.25]), kind != "plain"
    has_products = is_real and rng.random() < 0.25

    def random_station(place: int) -> Station:
        machines = rng.choice([1, 1, 1, 2, 3]) if is_real else 1
        cycle = 20 * machines * (1 - uneven * rng.random())
        station = Station(f"S{place + 1}", _time(cycle, spread), machines=machines)
        if rng.random() < 0.6:
            clear = rng.uniform(20, 120)
            jams = min(0.5, lost * rng.random() * cycle / clear)
            station = replace(station, jam_probability=jams, clear_time=times.exponential(clear))
        if rng.random() < 0.3:
            repair = rng.uniform(200, 900)
            station = replace(
                station, mtbf=repair / lost / rng.uniform(0.2, 1), repair_time=times.exponential(repair)
            )
        if is_real and rng.random() < 0.3:
            station = replace(
                station, **{rng.choice(["scrap_probability", "rework_probability"]): rng.uniform(0, 0.1)}
            )
        if has_products and rng.random() < 0.4:
            station = replace(station, changeover_time=times.fixed(rng.uniform(10, 90)))
        return station

    stations = [random_station(place) for place in range(rng.randint(3, 12))]
    main = len(stations)
    if is_real and rng.random() < 0.2:
        tester = rng.randrange(main)
        stations[tester] = replace(stations[tester], rework_probability=0.1)
        stations.append(Station("Mend", _time(rng.uniform(60, 200), spread), rework_for=tester))
    line = Line(
        tuple(stations),
        move_time=rng.choice([0.5, 1, 3]),
        operators=rng.choice([1, 1, 2, 3]),
        release=rng.choice(["train", "train", "singulated"]),
        is_open=kind == "open",
        mix=Mix((20, 20)) if has_products else Mix(),
    )
    largest = rng.choice([2, 4, 10])
    buffers = tuple(rng.randint(largest // 4, largest) for _ in stations)
    if line.is_open:
        return line, Design((0, *buffers[1:]), 0)
    positions = sum(buffers[:main]) + sum(line.machines[:main])
    return line, Design(buffers, max(1, min(positions - 1, round(positions * rng.uniform(0.2, 1)))))


def _improved(line: Line, design: Design) -> Iterator[tuple[str, str, Line, Design]]:
    """Yield each step of `advise` that saves time: what it improves, how, and the new line and design."""
    yield "the crew", "operator", line, design._replace(operators=design.crew(line) + 1)
    for team in line.teams:
        sizes = tuple(other.size + (other is team) for other in line.teams)
        yield team.name, "person", line, design._replace(teams=sizes)
    for step in (1, -1):
        other = design._replace(pallets=design.pallets + step)
        if not line.is_open and other.pallets and not infeasibility(line, other):
            yield "the pallets", f"{step:+}", line, other
    for place, station in enumerate(line.stations):
        cycle = station.cycle_time
        steps = {
            "cycle": replace(station, cycle_time=_time(0.95 * cycle.mean, cycle.sd / cycle.mean)),
            "stops": replace(
                station, jam_probability=station.jam_probability / 2, mtbf=station.mtbf and 2 * station.mtbf
            ),
        }
        if line.routing.repair[place] is None:
            steps["rework"] = replace(station, rework_probability=station.rework_probability / 2)
        if station.changeover_time.mean:
            steps["changeovers"] = replace(
                station, changeover_time=times.fixed(station.changeover_time.mean / 2)
            )
        for change, better in steps.items():
            if better != station:
                stations = (*line.stations[:place], better, *line.stations[place + 1 :])
                yield station.name, change, replace(line, stations=stations), design


def run_for(line: Line, design: Design, products: int, seed: int) -> Run:
    length = products / capacity(line, design.crew(line)).rate
    return Run(length, warmup=length / 10, replications=8, seed=seed, control_variate=True)


def true_gains(line: Line, design: Design, products: int = PRODUCTS) -> dict[tuple[str, str], float]:
    """Return each step's gain as a share of the rate, on other random numbers than the bottleneck's."""
    run = run_for(line, design, products, seed=2)

    def rate(tried_line: Line, tried_design: Design) -> float:
        return float(measure("compiled", tried_line, [tried_design], run).best.mean[0])

    base = rate(line, design)
    return {(name, change): rate(*case) / base - 1 for name, change, *case in _improved(line, design)}


class Verdict(NamedTuple):
    is_best: bool
    is_close: bool  # it gains nearly as much as the best
    is_among_ties: bool  # that, or the best is said to tie with it
    ties: int


def verdict(line: Line, design: Design, products: int = PRODUCTS) -> Verdict:
    """Return how well the bottleneck that is named agrees with the measured gains."""
    run = run_for(line, design, products // 4, seed=1)
    found = performance(line, design, run, record("compiled", line, design, run))["bottleneck"]
    named = found.get(found["kind"], f"the {found['kind']}")
    gains = true_gains(line, design, products)
    best, most = max(((name, gain) for (name, _), gain in gains.items()), key=lambda pair: pair[1])
    is_close = any(gain >= CLOSE * most - NOISE for (name, _), gain in gains.items() if name == named)
    return Verdict(named == best, is_close, is_close or best in found["ties"], len(found["ties"]))


if __name__ == "__main__":
    for kind in sys.argv[1:] or KINDS:
        best, close, tied, ties = np.mean(
            [verdict(*random_case(kind, seed)) for seed in range(LINES)], axis=0
        )
        print(
            f"{kind}: the best in {best:.0%}; within a fifth of its gain in {close:.0%}; that, or the best "
            f"is among the ties in {tied:.0%}; {ties:.2f} ties a line",
            flush=True,
        )
