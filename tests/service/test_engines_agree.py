import random
from collections import namedtuple
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

import numpy as np
import pytest

from palletloop_service.engines import compiled, counts_in_parts, tallies
from palletloop_service.engines.compiled import layout
from palletloop_service.engines.compiled.accelerators import plain_departures, vector_batch
from palletloop_service.engines.compiled.accelerators.conservative import batch as conservative
from palletloop_service.engines.compiled.accelerators.designs import tabulate
from palletloop_service.engines.draws.laws import laws_of
from palletloop_service.engines.plain import is_plain
from palletloop_service.engines.tally import (
    BASIC_FIELDS,
    CONTENT,
    DEPARTURES,
    EARLY,
    PRODUCTS,
    STATE_NAMES,
    TIMES,
    Watch,
)
from palletloop_service.model import times
from palletloop_service.model.line import Design, Line, Run, infeasibility
from palletloop_service.model.station import Mix, Station
from tests.random_lines import RULES, random_design, random_line, random_real_line, random_rules, random_run

EVERY_MIX = [rules for size in range(len(RULES) + 1) for rules in combinations(RULES, size)]
PLAIN_MIXES = [(), ("transit", "uncertainty"), ("open", "uncertainty"), ("open", "transit")]


def assert_engines_agree(line, design, run):
    assert infeasibility(line, design) is None
    watch = Watch(*run.marks, batch=7_000_000, spans=40_000)
    (defined,), (fast,) = (tallies(name, line, design, run, watch) for name in ("salabim", "compiled"))
    assert defined.span_count == fast.span_count <= watch.spans, (line, design, run)  # so all are compared
    assert defined.spans == fast.spans, (line, design, run)
    assert defined.counts.tolist() == fast.counts.tolist(), (line, design, run)
    assert defined.batches.tolist() == fast.batches.tolist()
    spent = defined.counts[[TIMES + state for state in STATE_NAMES]].sum(axis=0)
    assert spent.tolist() == [count * (watch.length - watch.warmup) for count in design.machines_on(line)]


@pytest.mark.parametrize("seed", range(2))
def test_both_engines_agree_on_plain_rings(seed):
    rng, seen = random.Random(seed), set()
    for _ in range(100):
        line = random_line(rng)
        design = random_design(rng, line)
        assert_engines_agree(line, design, random_run(rng, rng.randint(1, 400), 1))
        seen |= {
            ("full", design.pallets == design.positions(line)),
            ("move", line.move_time),
            design.crew(line),
        }
    assert {("full", True), ("move", 0), 2, 3} <= seen


@pytest.mark.parametrize("share", [0, *(pytest.param(share, marks=pytest.mark.slow) for share in (1, 2, 3))])
def test_both_engines_agree_on_every_mix_of_the_rules(share):
    rng = random.Random(share)
    for rules in EVERY_MIX[share::4]:
        line = random_real_line(rng, rules)
        assert_engines_agree(line, random_design(rng, line), random_run(rng, rng.randint(1, 250), 1))


def with_rare_faults(rng, line):
    """Return the line with whole, fixed cycles, whose ties matter once rivals can run ahead of the agenda."""

    def steadied(station):
        return replace(
            station,
            cycle_time=times.fixed(rng.randint(1, 3) * station.machines),
            jam_probability=station.jam_probability / 20,
            mtbf=None,
            scrap_probability=station.scrap_probability / 4,
            rework_probability=station.rework_probability / 4,
        )

    return replace(line, stations=tuple(map(steadied, line.stations)))


@pytest.mark.parametrize("lines", [10, pytest.param(200, marks=pytest.mark.slow)])
def test_both_engines_agree_where_rivals_run_far_ahead(lines):
    rng = random.Random(lines)
    for _ in range(lines):
        rules = ["machines", "scrap", *rng.sample(["loops", "open", "rework", "transit"], 2)]
        line = with_rare_faults(rng, random_real_line(rng, rules))
        assert_engines_agree(line, random_design(rng, line), random_run(rng, 500, 1))


@pytest.mark.parametrize("lines", [60, pytest.param(2000, marks=pytest.mark.slow)])
def test_rivals_that_settle_their_order_alone_count_the_same_as_under_one_horizon(lines, monkeypatch):
    rng = random.Random(lines)
    for _ in range(lines):
        rules = ["machines", "loops", *rng.sample(["scrap", "open", "rework", "feeders", "workers"], 1)]
        line = with_rare_faults(rng, random_real_line(rng, rules, most_stations=4))
        designs, run = [random_design(rng, line) for _ in range(6)], random_run(rng, 400, 4)
        count = partial(compiled.count, line, laws_of(line, run), designs, run, accelerate=False)
        alone = count()
        with monkeypatch.context() as patch:
            patch.setattr(layout, "has_simple_loops", lambda _: False)
            assert np.array_equal(alone, count()), (line, designs, run)


@pytest.mark.parametrize("rules", [("machines", "scrap", "loops"), ("open", "feeders", "workers")])
def test_both_engines_agree_on_a_line_of_several_sections(rules):
    rng = random.Random(1)
    line = random_real_line(rng, rules, most_stations=150)
    while len(line.stations) < 70:
        line = random_real_line(rng, rules, most_stations=150)
    assert_engines_agree(line, random_design(rng, line), random_run(rng, 60, 1))


def test_designs_that_share_draws_count_the_same_when_the_tapes_run_out(monkeypatch):
    monkeypatch.setattr(layout, "_TAPE_BLOCKS", 40)
    rng = random.Random(3)
    for _ in range(20):
        line = random_real_line(rng, ["machines", "products", "rework"])
        designs, run = [random_design(rng, line) for _ in range(4)], random_run(rng, 4000, 2)
        count = partial(compiled.count, line, laws_of(line, run), run=run, accelerate=False)
        assert np.array_equal(count(designs), np.concatenate([count([design]) for design in designs]))


@pytest.mark.parametrize("law", [times.normal, times.lognormal])
def test_both_engines_agree_on_cycles_that_are_drawn_a_batch_ahead(law):
    varied = Station("b", law(2, 2), cycle_times={1: law(1, 1)}, machines=2, scrap_probability=0.1)
    line = Line((Station("a", law(1, 1)), varied), mix=Mix((70, 9)))
    assert_engines_agree(line, Design((2, 2), pallets=4), Run(500, warmup=0, replications=1))


def test_both_engines_agree_when_a_stop_outlasts_the_run():
    line = Line((Station("a", times.fixed(1), jam_probability=0.1, clear_time=times.fixed(1e7)),) * 2)
    assert_engines_agree(line, Design((1, 1), pallets=2), Run(5000, warmup=0, replications=1))


@pytest.mark.parametrize("feeds", [None, 1])
def test_both_engines_agree_on_the_largest_buffers(feeds):
    stations = (
        Station("a", times.fixed(1)),
        Station("b", times.fixed(3)),
        Station("c", times.fixed(2), feeds=feeds),
    )
    line = Line(stations, move_time=0.0001, release="singulated", is_open=True)
    assert_engines_agree(line, Design((0, 100_000, 100_000), pallets=0), Run(500, warmup=100, replications=1))


@pytest.mark.parametrize("replications", [1, 8])
@pytest.mark.parametrize(("count", "pallets"), [(3, 0), (3, 20_000), (12, 0)])
def test_the_accelerators_count_the_same_with_the_largest_buffers(count, pallets, replications):
    failing = {"mtbf": 900, "repair_time": times.exponential(60)}
    stations = tuple(Station("a", times.fixed(0.1 + place / 2), **failing) for place in range(count))
    line, run = Line(stations, move_time=0, is_open=not pallets), Run(15_000, 100, replications)
    designs = [Design((0, size, *(5,) * (count - 2)), pallets) for size in (100_000, 25_000)]
    fast, general = (
        compiled.count(line, laws_of(line, run), designs, run, accelerate=choice)[:, :, [EARLY, DEPARTURES]]
        for choice in (True, False)
    )
    assert np.array_equal(fast, general)


def test_counting_alone_counts_what_the_full_statistics_do():
    rng = random.Random(2)
    for _ in range(100):
        line = random_real_line(rng, random_rules(rng))
        designs, run = [random_design(rng, line) for _ in range(3)], random_run(rng, 2000, 2)
        counted = compiled.count(line, laws_of(line, run), designs, run, accelerate=False)
        full = np.array(
            [
                [tally.counts for tally in tallies("compiled", line, d, run, Watch(*run.marks))]
                for d in designs
            ]
        )
        full[:, :, CONTENT] = full[:, :, TIMES:PRODUCTS] = full[:, :, BASIC_FIELDS:] = 0
        assert np.array_equal(counted, full), (line, designs, run)


@pytest.mark.parametrize("window", [2**9, 2**19])
@pytest.mark.parametrize("replications", [1, 3, 9])
def test_the_accelerators_count_what_the_kernel_counts(replications, window, monkeypatch):
    monkeypatch.setattr(vector_batch, "_WINDOW_CELLS", window)
    monkeypatch.setattr(vector_batch, "_SLOT_WORDS", window * 32)
    rng = random.Random(replications + window)
    accelerated = []
    for _ in range(50):
        line = random_real_line(rng, rng.choice(PLAIN_MIXES), 12)
        designs = [random_design(rng, line) for _ in range(6)]
        run = random_run(rng, rng.choice([5, 300, 6000]), replications)
        assert all(is_plain(line, design) for design in designs)
        laws = laws_of(line, run)
        fast, general = (
            compiled.count(line, laws, designs, run, accelerate=choice)[:, :, [EARLY, DEPARTURES, PRODUCTS]]
            for choice in (True, False)
        )
        assert np.array_equal(fast, general), (line, designs, run)
        accelerated.append((plain_departures(line, laws, designs, run) >= 0).mean())
    assert np.mean(accelerated) > 0.5  # most answers really came from them


@dataclass(frozen=True)
class FedStation(Station):
    feeders: int = 0


@dataclass(frozen=True)
class StaffedLine(Line):
    workers: int = 0


class RobotDesign(
    namedtuple("Fields", [*Design._fields, "robots"], defaults=[*Design._field_defaults.values(), 0])
):
    crew, machines_on, team_sizes = Design.crew, Design.machines_on, Design.team_sizes


@pytest.mark.parametrize("used", [None, "feeders", "workers", "robots"])
def test_a_new_field_keeps_a_line_off_the_accelerators_unless_it_is_at_its_default(used, monkeypatch):
    accelerated = []

    def watched(*arguments):
        accelerated.append(arguments)
        return plain_departures(*arguments)

    monkeypatch.setattr(compiled, "plain_departures", watched)
    stations = (Station("a", times.fixed(2)), FedStation("b", times.fixed(3), feeders=int(used == "feeders")))
    line = StaffedLine(stations, workers=int(used == "workers"))
    design = RobotDesign(buffers=(1, 1), pallets=3, robots=int(used == "robots"))
    ((_, counts),) = counts_in_parts("compiled", line, [design], Run(length=500, warmup=100, replications=1))
    assert counts[0, 0, PRODUCTS, -1] == 100
    assert bool(accelerated) == (used is None)


def conservative_share(line, designs, run):
    """Check the runs that the conservative kernel finished, and return their share."""
    laws = laws_of(line, run)
    fast = np.full((len(designs), run.replications, 2, len(line.stations)), -1, np.int64)
    conservative.conservative_departures(line, laws, tabulate(line, designs), run, fast)
    general = compiled.count(line, laws, designs, run, accelerate=False)[:, :, [EARLY, DEPARTURES]]
    is_finished = (fast >= 0).any(axis=(2, 3))
    assert np.array_equal(fast[is_finished], general[is_finished]), (line, designs, run)
    return is_finished.mean()


@pytest.mark.parametrize("tape", [0, 2**20])
def test_the_conservative_kernel_counts_what_the_kernel_counts(tape, monkeypatch):
    monkeypatch.setattr(conservative, "_TAPE_VISITS", tape)
    rng, finished = random.Random(tape), []
    for _ in range(120):
        line = random_real_line(rng, rng.choice(PLAIN_MIXES), rng.choice([3, 12, 40]))
        designs = [random_design(rng, line) for _ in range(4)]
        finished.append(conservative_share(line, designs, random_run(rng, rng.choice([5, 300, 6000]), 2)))
    assert np.mean(finished) > 0.7  # it leaves full rings, and nearly empty ones


@pytest.mark.parametrize("operators", [1, 2, 5, 9, 20])
@pytest.mark.parametrize("clear_time", [times.fixed(12), times.exponential(30), times.fixed(1e7)])
def test_it_finishes_a_long_line_whose_calls_tie_and_wait(operators, clear_time):
    line = Line((Station("a", times.fixed(5), 0.02, clear_time),) * 75, operators=operators)
    rng = random.Random(operators)
    designs = [Design(tuple(rng.choices(range(2, 9), k=75)), pallets) for pallets in (120, 200, 300)]
    assert conservative_share(line, designs, Run(20_000, 1000, 3)) == 1
