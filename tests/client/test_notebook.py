"""Results as a notebook shows them: reprs, HTML and DataFrames."""

import copy
import dataclasses
import html
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import palletloop
from palletloop import (
    Design,
    Findings,
    Improvement,
    Interval,
    MissingExtra,
    Note,
    Sample,
    ScenarioError,
    load_result,
    load_scenario,
)
from palletloop.domain.display import Money, Rate, Share, Shown
from tests.lines import AWKWARD, AWKWARD_NAMES, SCENARIO

STORED = load_result(Path(__file__).parent / "stored" / "result-1.json")
# Two stations of 5 s and 20 spaces: with no stops a lap takes 52 s, so 13 pallets would make 900 an hour,
# and the 6 s from one pallet to the next allow 600.
RING = {
    "line": {"stations": [{"cycle_time": 5}] * 2},
    "design": {"buffers": 20, "pallets": 13},
    "run": {"length": 7000, "warmup": 1000, "replications": 2},
    "costs": {"required_rate": "500/h", "penalty_per_unit": 1},
}


@pytest.fixture(scope="module")
def results(client):
    line = load_scenario(AWKWARD, length=3000, warmup=300, replications=4)
    simulation, designs = client.simulate(line, engine="compiled"), [Design(1, 4), Design(2, 50)]
    cost = client.cost(line, engine="compiled")
    return [
        *(line, simulation, cost, client.describe(line), client.case(line, cost, with_output=False)),
        *(client.cost_batch(line, designs), client.compare(line, [designs[0], Design(2, 6)])),
        *(client.advise(line), client.sweep(line, "pallets", "1..12"), client.diagnose(line, grow=False)),
        *(client.compare_published(simulation.replications, Sample(0.1, 0.01, 10)), STORED, STORED.answer),
    ]


def test_every_result_is_shown_but_for_plain_values():
    exported = [getattr(palletloop, name) for name in palletloop.__all__]
    parts = [f"palletloop.domain.{module}" for module in ("line", "times", "upgrade", "notes", "reading")]
    kinds = {kind for kind in exported if dataclasses.is_dataclass(kind) and kind.__module__ not in parts}
    values = {"Design", "Interval", "Sample", "RunPlan", "SuggestedRun", "RecommendedRun", "PaybackRange"}
    assert {kind.__name__ for kind in kinds if kind.__repr__ is not Shown.__repr__} == values | {"Histogram"}


def test_reprs_are_short(results):
    for result in results:
        lines = repr(result).splitlines()
        assert len(lines) <= 5, result
        assert max(map(len, lines)) < 250, result


def test_rates_are_shown_an_hour(client):
    for result in (
        client.simulate(RING, engine="compiled"),
        client.cost(RING, engine="compiled"),
        client.cost_batch(RING, [Design(20, 13)]),
        client.compare(RING, [Design(20, 13), Design(20, 14)]),
        client.describe(RING),
    ):
        assert "600.00/h" in repr(result)
        assert "600.00/h" in result._repr_html_()
    assert "value: 450.00/h" in repr(client.sweep(RING, "required_rate", ["450/h"]))
    assert "required_rate: 500.00/h" in repr(load_scenario(RING))


def test_money_is_in_the_scenarios_currency_or_has_no_sign(client):
    cost = client.cost(RING, production_rate=1, currency="€")
    assert f"total: €{cost.total.mean:,.0f} a year" in repr(cost)
    assert "$" not in repr(client.cost_batch(RING, [Design(20, 13)], currency="€"))


def test_a_doubt_or_an_obstacle_leads(client):
    doubted = client.cost(RING, required_rate=500, production_rate=0.1)
    blocked = dataclasses.replace(STORED.answer, obstacle="No design reaches it.")
    for result, alert in ((doubted, doubted.doubts[0]), (blocked, blocked.obstacle)):
        assert repr(result).startswith(f"<{type(result).__name__} Warning: {alert}\n")
        assert 0 < result._repr_html_().index(alert) < result._repr_html_().index("<table>")


def test_a_view_has_every_remark_and_users_text_stays_text(results):
    for result in results:
        view = result._repr_html_()
        assert "<b>" not in view
        assert "</script>" not in view
        for remark in (*getattr(result, "warnings", ()), *getattr(result, "notes", ())):
            assert html.escape(remark) in view
    views = [result._repr_html_() for result in results[:2]]
    assert all(html.escape(name) in view for name in AWKWARD_NAMES for view in views)
    assert "&lt;i&gt;" in Findings([], ["<i>"])._repr_html_()


def test_a_warning_leads_and_qualifies_a_chance_and_remarks_share_a_line(client):
    cost = client.cost(RING, engine="compiled")
    assert "over 99%</td>" in cost._repr_html_()
    notes = [Note("a", "info", "One."), Note("b", "warning", "A guess."), Note("c", "info", "Two.")]
    as_data = [note.to_dict() for note in notes]
    warned = dataclasses.replace(cost, document=cost.document | {"all_notes": as_data})
    view = warned._repr_html_()
    assert view.index("Warning: A guess.") < view.index("<table>") < view.index(">One. Two.</p>")
    assert "over 99%, but see the warning" in view
    assert repr(warned).startswith("<Cost Warning: A guess.\n")
    assert repr(warned).endswith(" | 1 warning | 2 remarks>")
    assert warned.to_frame().attrs["all_notes"] == as_data


def test_a_design_is_shown_by_its_stations_names(client):
    comparison = client.compare(SCENARIO, [Design([0, 4, 1], 5), Design([11, 12, 13], 9, 2)])
    for text in (repr(comparison), comparison._repr_html_()):
        assert "5 pallets; buffer spaces in front of Press: 4" in text
    assert "design: 9 pallets, 2 technicians, 36 buffer spaces |" in repr(comparison)


def test_a_new_result_need_only_inherit_and_declare_its_units():
    @dataclasses.dataclass(frozen=True, slots=True)
    class Later(Shown):
        best: Rate[Interval]
        spent: Money[float]
        lost: Share[float | None]

    later = Later(Interval(0.1, 0.09, 0.11), spent=1200, lost=0.00036)
    assert repr(later) == "<Later best: 360.00/h ± 36.00 | spent: 1,200 | lost: 0.036%>"


def test_a_frame_has_the_figures_of_each_row(client):
    costs = client.cost_batch(SCENARIO, [Design(2, 5), Design([1, 2, 3], 6, 2), Design(0, 9)])
    frame = costs.to_frame()
    assert frame[["pallets", "spaces"]].to_numpy().tolist() == [[5, 6], [6, 6], [9, 0]]
    assert list(frame.buffers) == [cost.design.buffers for cost in costs]
    assert list(frame.total) == [cost.cost.total for cost in costs]
    assert list(frame.cost_conveyor) == [cost.cost.conveyor for cost in costs]
    assert list(frame.production_rate_per_hour) == [3600 * cost.production_rate.mean for cost in costs]
    assert frame.production_rate_low[0] == costs[0].production_rate.low
    assert list(frame.feasible) == [True, True, False]
    assert frame.attrs["warnings"] == list(costs[0].warnings)
    assert costs == list(costs) == pickle.loads(pickle.dumps(costs)) == copy.copy(costs)


def test_every_result_has_a_frame_and_a_table_can_be_named(results):
    assert all(len(result.to_frame()) for result in results[1:])
    assert list(results[1].to_frame().name) == AWKWARD_NAMES
    assert list(results[1].to_frame("buffers").spaces) == AWKWARD["design"]["buffers"]
    assert list(STORED.to_frame("history").best_cost) == [step.best_cost for step in STORED.answer.history]
    assert list(STORED.to_frame("advice").change) == [item.change for item in STORED.advice]
    with pytest.raises(ScenarioError, match='has no table "histroy": did you mean "history"'):
        STORED.to_frame("histroy")


def test_pandas_is_optional(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(MissingExtra, match="pip install pandas"):
        STORED.to_frame()
    script = (
        "import sys; from palletloop import *; load_scenario('thesis-1')._repr_html_(); print(*sys.modules)"
    )
    assert "pandas" not in subprocess.check_output([sys.executable, "-c", script], text=True).split()


def test_a_repr_can_be_printed_to_a_file_on_windows():
    step = Improvement("pallet", None, "One pallet fewer", Interval(-0.01, -0.011, -0.009), cost_change=None)
    assert b"-36.00/h" in repr(step).encode("cp1252")
