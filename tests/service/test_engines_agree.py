import random

import numpy as np
import pytest

from palletloop_service.engines import batch, count_departures, tallies
from palletloop_service.engines.draws import laws_of
from palletloop_service.engines.relay import relay_departures
from palletloop_service.engines.tally import Watch
from tests.random_lines import random_design, random_line, random_run


def plain(tally):
    kept = tally._replace(spans=np.array(sorted(tally.spans.tolist())))
    return {name: values.tolist() for name, values in kept._asdict().items()}


@pytest.mark.parametrize("seed", range(4))
def test_both_engines_give_identical_departures_and_statistics(seed):
    rng = random.Random(seed)
    seen = set()
    for _ in range(100):
        line = random_line(rng)
        design, run = random_design(rng, line), random_run(rng, rng.randint(1, 400), 1)
        watch = Watch(*run.marks, batch=7_000_000, spans=6000)
        (defined,), (compiled,) = (
            tallies(name, line, design, run, watch) for name in ("salabim", "compiled")
        )
        assert plain(defined) == plain(compiled), (line, design, run)
        assert defined.span_count[0] <= watch.spans  # so every event was compared
        assert (defined.times.sum(axis=1) == watch.length - watch.warmup).all()
        seen |= {("full", design.pallets == design.positions), ("move", line.move_time), design.crew(line)}
    assert {("full", True), ("move", 0), 2, 3} <= seen


def test_the_relay_counts_what_the_general_form_counts():
    rng = random.Random(1)
    for _ in range(300):
        line = random_line(rng, most_stations=rng.choice([4, 30]))
        design, run = random_design(rng, line), random_run(rng, rng.choice([5, 300, 6000]), 1)
        if design.pallets < design.positions:
            (expected,) = tallies("compiled", line, design, run, Watch(*run.marks))
            counted = relay_departures(
                line, laws_of(line), design, run.seed, run.first_replication, run.marks
            )
            assert np.array_equal(counted, expected.departures), (line, design, run)


@pytest.mark.parametrize("window", [2**9, 2**19])
@pytest.mark.parametrize("replications", [1, 3, 9])
def test_the_sweep_counts_what_the_general_form_counts(replications, window, monkeypatch):
    monkeypatch.setattr(batch, "_TAPE_CELLS", window)
    monkeypatch.setattr(batch, "_SLOT_WORDS", window * 32)
    rng = random.Random(replications + window)
    swept = []
    for _ in range(40):
        line = random_line(rng, most_stations=12)
        designs = [random_design(rng, line) for _ in range(6)]
        run = random_run(rng, rng.choice([5, 300, 6000]), replications)
        expected = [
            [t.departures for t in tallies("compiled", line, d, run, Watch(*run.marks))] for d in designs
        ]
        assert np.array_equal(count_departures("compiled", line, designs, run), expected), (
            line,
            designs,
            run,
        )
        swept.append((batch.sweep_departures(line, laws_of(line), designs, run) >= 0).mean())
    assert np.mean(swept) > 0.5  # most answers really came from the sweep
