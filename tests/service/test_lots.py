"""A fast line in lots is the same line, only coarser."""

from dataclasses import replace

import pytest

from palletloop_service.analysis.rates import measure
from palletloop_service.model.capacity import capacity
from palletloop_service.model.line import Design, Line, Run
from palletloop_service.model.lots import design_in_lots, largest_lot, line_in_lots
from palletloop_service.model.station import Mix, Station
from palletloop_service.model.times import exponential, fixed

FILLER = Station("Filler", fixed(0.1), mtbf=1800, repair_time=exponential(120), scrap_probability=0.01)
LABELLER = Station("Labeller", fixed(0.07), jam_probability=1e-4, clear_time=exponential(90), move_time=0.02)
LINE = Line((FILLER, LABELLER), move_time=0.001, operators=2, is_open=True)


def with_filler(**values):
    return replace(LINE, stations=(replace(FILLER, **values), LABELLER))


def test_a_lot_is_a_twentieth_of_what_the_shortest_stop_costs():
    assert largest_lot(LINE) == int(90 * capacity(LINE, 2).rate / 20) == 41


@pytest.mark.parametrize(
    "line",
    [
        replace(LINE, is_open=False),
        replace(LINE, release="singulated"),
        replace(LINE, mix=Mix((100, 100))),
        with_filler(cycle_time=exponential(0.1)),
        with_filler(worker="Ann"),
        with_filler(rework_probability=0.1),
        with_filler(jam_probability=0.01, clear_time=fixed(1)),
    ],
)
def test_no_lots_where_they_would_change_the_line(line):
    assert largest_lot(line) == 1


def test_lots_keep_the_capacity_and_round_the_buffers():
    assert 40 * capacity(line_in_lots(LINE, 40), 2).rate == pytest.approx(capacity(LINE, 2).rate)
    assert design_in_lots(Design((0, 419, 421), 0), 40).buffers == (0, 10, 11)


@pytest.mark.slow
@pytest.mark.parametrize("spaces", [0, 800])
def test_lots_give_the_true_lines_rate(spaces):
    design, run = Design((0, spaces), 0), Run(2e5, 5e3, replications=24, control_variate=True)
    true = measure("compiled", LINE, [design], run).best.mean[0]
    coarse = measure("compiled", line_in_lots(LINE, 40), [design_in_lots(design, 40)], run).best.mean[0]
    assert 40 * coarse == pytest.approx(true, rel=0.003)
