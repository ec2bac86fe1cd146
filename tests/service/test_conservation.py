"""Checks on random lines that nothing deadlocks, and that no pallet, part or person is lost or doubled."""

import random
from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np
import pytest

from palletloop_service.engines import tallies
from palletloop_service.engines.tally import (
    ATTENDING,
    BLOCKED,
    CONTENT,
    DEPARTURES,
    EARLY,
    EMPTY,
    MOVING,
    PARTS_WAIT,
    SCRAPPED,
    STARVED,
    STORED,
    TIMES,
    WALKING,
    Watch,
)
from palletloop_service.model.line import Run
from palletloop_service.model.times import ticks
from tests.random_lines import random_design, random_real_line, random_rules

WATCHED = 300  # seconds


@pytest.mark.parametrize("count", [700, pytest.param(3000, marks=pytest.mark.slow)])
def test_no_feasible_design_deadlocks_and_pallets_are_conserved(count):
    rng = random.Random(count)
    for number in range(count):
        line = random_real_line(rng, random_rules(rng))
        design, first = random_design(rng, line), line.routing.main[0]
        for length in (20_000, 1_000_000):  # a deep tree of feeders that scrap is slow to make a set
            run = Run(length, warmup=0.75 * length, replications=1, seed=number)
            (tally,) = tallies("compiled", line, design, run, Watch(*run.marks))
            if tally.counts[DEPARTURES, first] > tally.counts[EARLY, first]:
                break
        else:
            pytest.fail(f"Nothing moves: {line}, {design}, {run}")
        measured = run.marks[1] - run.marks[0]
        free = tally.counts[TIMES + STARVED] + tally.counts[PARTS_WAIT]
        by_station = np.array(design.machines_on(line)) * measured - free + tally.counts[CONTENT]
        held = np.delete(by_station, line.routing.feeders).sum()
        if line.is_open:
            assert held <= design.positions(line) * measured
        else:
            assert held == design.pallets * measured


def watched_lines(rule):
    """Yield random lines with this rule, each with a design and a tally that has all its spans."""
    rng = random.Random(rule)
    for number in range(80):
        line = random_real_line(rng, sorted({rule, *random_rules(rng)}))
        design, run = random_design(rng, line), Run(WATCHED, warmup=0, replications=1, seed=number)
        (tally,) = tallies("compiled", line, design, run, Watch(*run.marks, spans=100_000))
        yield line, design, tally


def test_parts_are_conserved_and_each_piece_takes_a_set():
    for line, design, tally in watched_lines("feeders"):
        for feeder in line.routing.feeders:
            consumer, quantity = line.stations[feeder].feeds, line.stations[feeder].quantity
            stored = [span for span in tally.spans if (span.station, span.state) == (feeder, STORED)]
            assert len({span.pallet for span in stored}) == len(stored)
            # Scrap is counted when its cycle begins, and so not for a machine's first or last part.
            missing = tally.counts[DEPARTURES, feeder] - len(stored)
            assert abs(tally.counts[SCRAPPED, feeder] - missing) <= design.machines_on(line)[feeder]
            taken = Counter(span.end for span in stored if span.end < ticks(WATCHED))
            assert len(stored) - taken.total() <= design.feeder_capacity(line, feeder)
            if line.move_times[consumer]:
                moves = [span for span in tally.spans if (span.station, span.state) == (consumer, MOVING)]
                assert taken == Counter([span.start for span in moves if span.product != EMPTY] * quantity)


def test_nobody_is_in_two_places_at_once_or_at_a_machine_that_needs_nobody():
    for line, design, tally in watched_lines("workers"):
        sizes = (*design.team_sizes(line), design.crew(line))
        by_person, by_machine = defaultdict(list), defaultdict(list)
        for span in tally.spans:
            if span.state in (WALKING, ATTENDING):
                assert span.pallet < sizes[span.product]
                by_person[span.product, span.pallet].append((span.start, span.end))
            if span.state in (WALKING, ATTENDING, BLOCKED, STARVED, MOVING):
                by_machine[span.station, span.machine].append((span.start, span.end))
        for stretches in (*by_person.values(), *by_machine.values()):
            assert all(end <= start for (_, end), (start, _) in pairwise(sorted(stretches)))
