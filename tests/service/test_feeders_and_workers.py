"""Checks the rules of feeders and workers on both engines, against exact answers and cases worked by hand."""

from collections import defaultdict

import numpy as np
import pytest

from palletloop_service.engines import tallies
from palletloop_service.engines.tally import (
    ATTENDED,
    ATTENDING,
    CLEAR_WALK,
    CONTENT,
    CYCLES,
    DEPARTURES,
    MOVING,
    PARTS_WAIT,
    PRODUCTS,
    QUEUED,
    STARVED,
    STORED,
    TIMES,
    WAITING,
    WORK_WALK,
    WORKER_WAIT,
    Watch,
)
from palletloop_service.model.line import Design, Line, Run, infeasibility
from palletloop_service.model.routing import BadRouting
from palletloop_service.model.station import Mix, Station, Team
from palletloop_service.model.times import TICKS_PER_SECOND, exponential, fixed

both_engines = pytest.mark.parametrize("engine", ["salabim", "compiled"])


def markovian(name, mean, **keys):
    return Station(name, exponential(mean), **keys)


def steady(name, cycle, **keys):
    return Station(name, fixed(cycle), **keys)


def line_of(*stations, is_open=True, move_time=0, **keys):
    return Line(stations, move_time=move_time, is_open=is_open, **keys)


def watch(engine, line, design, length, warmup=0):
    run = Run(length, warmup, replications=1)
    (tally,) = tallies(engine, line, design, run, Watch(*run.marks, spans=10_000))
    return tally


def seconds(tally, field):
    return (tally.counts[field] / TICKS_PER_SECOND).tolist()


def jobs(tally):
    """Return when each job at a machine began, at which station and by whom, in order of time."""
    spans = [span for span in tally.spans if span.state == ATTENDING]
    return sorted((span.start / TICKS_PER_SECOND, span.station, span.pallet) for span in spans)


ONE_FEEDER = line_of(markovian("A", 1), markovian("M", 1), markovian("F", 1, feeds=1))
FEEDER_CHAIN = line_of(
    *(markovian("A", 1), markovian("M", 1), markovian("U", 0.8)),
    *(markovian("F", 0.4, feeds=4), markovian("G", 0.45, feeds=1, quantity=2)),
    is_open=False,
)
BOTH_ENDS = line_of(markovian("A", 1, worker="W"), markovian("B", 1), markovian("C", 1, worker="W"))
TEAM_OF_TWO = line_of(
    *(markovian(name, mean, worker="W") for name, mean in (("A", 1), ("B", 1.2), ("C", 0.8))),
    teams=(Team("W", size=2),),
)
PARTLY_MANUAL = line_of(
    *(markovian(name, 1, worker="W", manual_time=exponential(0.5)) for name in "ABC"), is_open=False
)


@pytest.mark.parametrize(
    ("engine", "length", "precision"),
    [
        ("compiled", 40_000, 0.001),
        pytest.param("salabim", 1200, 0.008, marks=pytest.mark.slow),
    ],
)
@pytest.mark.parametrize(
    ("line", "design", "exact"),
    [
        (ONE_FEEDER, Design((0, 0, 0), pallets=0), 0.577778),
        (ONE_FEEDER, Design((0, 2, 2), pallets=0), 0.735919),
        (FEEDER_CHAIN, Design((1, 1, 1, 1, 2), pallets=4), 0.640640),
        (BOTH_ENDS, Design((0, 1, 1), pallets=0), 0.480000),
        (TEAM_OF_TWO, Design((0, 1, 1), pallets=0), 0.582383),
        (PARTLY_MANUAL, Design((1, 1, 1), pallets=4), 0.534381),
    ],
)
def test_the_rates_of_markov_chains(engine, length, precision, line, design, exact):
    run = Run(length, warmup=50, replications=40)
    made = [tally.counts[PRODUCTS].sum() for tally in tallies(engine, line, design, run, Watch(*run.marks))]
    rates = np.array(made) / (run.length - run.warmup)
    error = rates.std(ddof=1) / np.sqrt(len(rates))
    assert error < precision * exact
    assert rates.mean() == pytest.approx(exact, abs=4 * error)


@both_engines
def test_a_worker_walks_between_two_machines(engine):
    stations = (steady(name, 20, worker="W", manual_time=fixed(10)) for name in "AB")
    line = line_of(*stations, teams=(Team("W", walk_time=3),))
    tally = watch(engine, line, Design((0, 2), pallets=0), length=2860, warmup=260)
    assert tally.counts[PRODUCTS].sum() == 2600 / 26
    assert seconds(tally, ATTENDED) == [1300, 1300]
    assert seconds(tally, WORK_WALK) == [300, 300]
    assert seconds(tally, WORKER_WAIT) == [600, 600]


@both_engines
def test_pieces_move_before_the_calls_of_their_instant_are_served(engine):
    # At 2 s, A's next part is in only after its first has moved on, but A still comes before B.
    line = line_of(steady("A", 2, worker="W"), steady("B", 2, worker="W"))
    tally = watch(engine, line, Design((0, 1), pallets=0), length=7)
    assert jobs(tally) == [(0, 0, 0), (2, 0, 0), (4, 1, 0), (6, 0, 0)]


@both_engines
def test_a_call_goes_to_the_worker_who_is_there_before_the_one_free_longest(engine):
    line = line_of(steady("A", 2, worker="W"), steady("B", 1), teams=(Team("W", size=2, walk_time=5),))
    assert jobs(watch(engine, line, Design((0, 0), pallets=0), length=6)) == [(0, 0, 0), (2, 0, 0), (4, 0, 0)]


@both_engines
def test_a_worker_stays_for_the_changeover_and_never_past_the_cycle(engine):
    station = steady("A", 4, worker="W", manual_time=fixed(9), changeover_time=fixed(3))
    line = line_of(station, steady("B", 1), move_time=1, mix=Mix((1, 1)))
    tally = watch(engine, line, Design((0, 0), pallets=0), length=85, warmup=5)
    assert tally.counts[PRODUCTS].sum() == 10
    assert seconds(tally, ATTENDED) == [70, 0]


@both_engines
def test_a_team_walks_to_the_stops_that_it_clears(engine):
    jamming = steady("B", 1, jam_probability=1, clear_time=fixed(4), cleared_by="W")
    line = line_of(steady("A", 2, worker="W"), jamming, teams=(Team("W", walk_time=1),))
    tally = watch(engine, line, Design((0, 0), pallets=0), length=880, warmup=80)
    assert tally.counts[PRODUCTS].sum() == 100
    assert seconds(tally, CLEAR_WALK) == [0, 100]
    assert seconds(tally, TIMES + WAITING) == [0, 300]


@both_engines
def test_a_machine_waits_for_a_whole_set_to_arrive(engine):
    line = line_of(steady("F", 5, feeds=2, quantity=3), steady("A", 1), steady("M", 1), move_time=1)
    tally = watch(engine, line, Design((2, 0, 0), pallets=0), length=21)
    stays = [(span.start, span.end) for span in tally.spans if span.state == STORED]
    assert (np.array(stays) / TICKS_PER_SECOND).tolist() == [[6, 20], [12, 20], [18, 20]]
    assert seconds(tally, CONTENT)[0] == 14 + 8 + 2
    assert (seconds(tally, TIMES + STARVED), seconds(tally, PARTS_WAIT)) == ([0, 0, 2], [0, 0, 18])


@both_engines
def test_a_feeders_buffer_counts_the_parts_in_the_machines_that_it_feeds(engine):
    line = line_of(steady("M", 1000, machines=2), steady("F", 1, feeds=0, quantity=3))
    tally = watch(engine, line, Design((0, 4), pallets=0), length=900)
    assert tally.counts[DEPARTURES].tolist() == [0, 4 + 2 * 3]


@both_engines
def test_an_empty_pallet_takes_no_parts_and_does_not_overtake(engine):
    stations = steady("A", 1, scrap_probability=0.5), steady("M", 1, machines=3), steady("F", 9, feeds=1)
    tally = watch(engine, line_of(*stations, is_open=False, move_time=1), Design((2, 2, 1), pallets=4), 1005)
    assert tally.counts[CYCLES, 1] == tally.counts[DEPARTURES, 2] == 100
    spans = [span for span in tally.spans if span.station == 1]
    starts = defaultdict(list)
    for span in sorted(spans, key=lambda span: span.start):
        if span.state == MOVING:
            starts[span.pallet].append(span.start)
    queue = [span.pallet for span in spans if span.state == QUEUED]
    in_order_of_arrival = [starts[pallet].pop(0) for pallet in queue if starts[pallet]]
    assert len(in_order_of_arrival) > 150
    assert in_order_of_arrival == sorted(in_order_of_arrival)


A, B = steady("A", 1), steady("B", 1, rework_probability=0.1)


@pytest.mark.parametrize(
    ("stations", "place", "key", "words"),
    [
        ([A, steady("F", 1, feeds=1)], 1, "feeds", "F feeds itself"),
        ([A, steady("F", 1, feeds=2), steady("G", 1, feeds=1)], 2, "feeds", "F feeds G feeds F"),
        ([steady("F", 1, feeds=1), steady("G", 1, feeds=0)], 1, "feeds", "no main line is left"),
        ([B, steady("R", 1, rework_for=0), steady("F", 1, feeds=1)], 2, "feeds", "cannot be fed"),
        ([B, steady("R", 1, rework_for=0, feeds=0)], 1, "feeds", "cannot be a feeder"),
        ([A, steady("F", 1, feeds=0), steady("R", 1, rework_for=1)], 2, "rework_for", "F is a feeder"),
        ([A, steady("F", 1, feeds=0, cycle_times={1: fixed(2)})], 1, "cycle_times", "one cycle_time"),
        ([A, steady("F", 1, feeds=0, changeover_time=fixed(2))], 1, "changeover_time", "leave this out"),
        ([A, steady("M", 1, quantity=2)], 1, "quantity", "is for a feeder"),
    ],
)
def test_feeders_that_make_no_line_are_refused(stations, place, key, words):
    with pytest.raises(BadRouting, match=words) as caught:
        _ = line_of(*stations).routing
    assert (caught.value.place, caught.value.key) == (place, key)


@pytest.mark.parametrize("line", [FEEDER_CHAIN, PARTLY_MANUAL])
def test_a_loop_with_feeders_or_workers_keeps_a_position_of_its_main_line_free(line):
    buffers = (1,) * len(line.stations)
    assert infeasibility(line, Design(buffers, pallets=5)) is None
    assert "use at most 5 pallets" in infeasibility(line, Design(buffers, pallets=6))[1]
