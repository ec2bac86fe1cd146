"""Cases in which a search once gave confident, bad advice."""

from pathlib import Path

import pytest

from palletloop import Cost, Design, ScenarioError, load_scenario
from palletloop.domain.optimization import Generation
from palletloop.domain.runs import Run
from palletloop.search.hybrid import HybridSearch
from palletloop.search.protocol import Question
from palletloop.studies.optimize.problem import Problem
from palletloop.studies.optimize.selection import least_change
from tests.lines import LINE, SCENARIO
from tests.servers import ROOT

SAMPLES, GEARBOX = Path(__file__).parent / "decisions", ROOT / "examples" / "gearbox.csv"
UNPRICED = SCENARIO | {"costs": {"required_rate": "490/h"}}
QUICK = {"effort": 0.002, "generations": 0}


@pytest.mark.slow
def test_a_line_of_90_pallets_is_not_cut_to_63(client):
    best = client.optimize(SAMPLES / "elec.yaml")
    assert best.production_rate.high >= 1350 / 3600
    assert best.saving == pytest.approx(760_000, rel=0.02)


@pytest.mark.slow
def test_a_line_without_buffers_is_not_made_to_buy_them(client):
    options = {"pallets": 4, "required_rate": "110/h", "penalty": 10} | QUICK
    new = client.optimize(SAMPLES / "zero.csv", **options)
    assert (new.design, new.confidence_rate_met) == (Design([0] * 4, 4), pytest.approx(1))
    owned = client.optimize(SAMPLES / "zero.csv", existing=True, **options)
    assert (owned.keeps_present, owned.investment, owned.saving) == (True, 0, 0)
    assert owned.to_dict()["keeps_present"]


@pytest.mark.slow
def test_scrapping_conveyor_is_a_saving_only_on_a_new_line_which_is_said(client):
    options = {"pallets": 24, "required_rate": "50/h", "penalty": 40} | QUICK
    new = client.optimize(SAMPLES / "auto.csv", **options)
    assert any("for a new line" in note for note in new.notes)
    for allowed in ({}, {"min_buffer": 0}):
        owned = client.optimize(SAMPLES / "auto.csv", existing=True, **options, **allowed)
        assert owned.cost.equipment >= owned.present.cost.equipment
        assert owned.production_rate.mean >= owned.present.production_rate.mean
        assert not any("new line" in note for note in owned.notes)
        assert allowed or all(map(int.__ge__, owned.design.buffers, owned.present.design.buffers))


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"required_rate": "100/min", "penalty": 10}, "54 times that, so a unit is probably wrong"),
        ({"required_rate": 100, "penalty": 10}, "did you mean 100/h?"),
        ({"required_rate": "90/h", "pallet_length": 500, "conveyor_speed": "15 m/min"}, "you mean 500 mm?"),
    ],
)
def test_an_obstacle_gets_no_search_and_no_advice_to_buy(client, options, said):
    best = client.optimize(GEARBOX, pallets=12, **options)
    assert said in best.obstacle
    assert (best.keeps_present, best.investment, best.case.changes) == (True, 0, ())
    assert (best.evaluations, best.runners_up, best.notes) == (1, (), ())


def test_a_demand_above_capacity_gets_a_proposal_and_its_shortfall(client):
    best = client.optimize(GEARBOX, pallets=12, required_rate="120/h", penalty=100, **QUICK)
    assert (best.obstacle, best.keeps_present, best.saving > 0) == (None, False, True)
    assert "station Mesh gears caps the line at 110.43/h" in best.notes[0]
    assert f"120.00/h by {120 - 3600 * best.production_rate.mean:.2f}/h" in best.notes[1]


def test_a_rate_that_cannot_be_met_gets_the_nearest_design_and_no_advice_to_buy(client):
    best = client.optimize(GEARBOX, pallets=12, required_rate="120/h", objective="meet-rate", **QUICK)
    assert "station Mesh gears caps the line at 110.43/h" in best.obstacle
    assert best.production_rate.mean > max(best.present.production_rate.mean, 0.94 * best.capacity.rate)
    assert (best.investment, best.case.changes) == (None, ())


@pytest.mark.slow
def test_an_obstacle_is_the_headline(run):
    code, out, _ = run(
        "optimize", GEARBOX, "--pallets=12", "--required-rate=120/h", "--effort=0.01", "--out=out"
    )
    assert (code, out.split(":")[0]) == (0, "The required rate of 120.00/h cannot be reached at any size")
    assert "Use " not in out
    assert "cannot be reached" in Path("out/report.html").read_text("utf-8")


@pytest.mark.slow
def test_a_unit_settles_a_doubt_and_the_hybrid_ignores_one_about_the_run(client):
    meant = client.optimize(GEARBOX, pallets=12, required_rate="100/s", penalty=10)
    assert ("cannot be reached" in meant.obstacle, meant.doubts) == (True, ())
    assert load_scenario(SCENARIO, length=8, warmup=0).doubts
    assert not client.optimize(SCENARIO, length=8, warmup=0, effort=0.0005).obstacle


def test_a_rate_below_capacity_that_a_shared_operator_puts_out_of_reach(client):
    """Each station alone could make 300/h, and the operator 300/h, but they wait for each other."""
    line = {"stations": [{"cycle_time": 5, "jam_probability": 0.2, "clear_time": 30}] * 2}
    best = client.optimize({"line": line}, required_rate="280/h", effort=0.02)
    assert best.capacity.rate > 280 / 3600
    assert "cannot be reached at any size: with 1 technician, even buffers of" in best.obstacle


def test_a_rate_of_exactly_the_capacity_of_a_steady_line_is_no_obstacle(client):
    line = {"stations": [{"cycle_time": 20}, {"cycle_time": 59}]}
    best = client.optimize({"line": line}, required_rate="60/h", effort=0.0005)
    assert (best.obstacle, best.confidence_rate_met) == (None, 1)


@pytest.mark.slow
def test_a_rate_that_the_bounds_put_out_of_reach(client):
    best = client.optimize(UNPRICED, max_buffer=3, max_pallets=7, required_rate="505/h", **QUICK)
    assert "needs more pallets or spaces than the search's limits allow" in best.obstacle
    assert best.production_rate.mean >= best.present.production_rate.mean


@pytest.mark.slow
def test_the_frontier_leads_with_an_obstacle(client, run):
    found = client.frontier(GEARBOX, ["90/h", "120/h", "130/h"], effort=0.005)
    assert [point.is_met for point in found] == [True, False, False]
    assert found.obstacle.startswith("The required rate of 120.00/h cannot be reached")
    absurd = client.frontier(GEARBOX, [90, 100])
    assert (absurd, "did you mean 100/h?" in absurd.obstacle) == ([], True)
    code, out, _ = run("frontier", GEARBOX, "--rates=100", "--out=out")
    assert (code, out.startswith("A required rate of 100 is read as")) == (0, True)


def test_with_no_price_for_a_shortfall_the_rate_must_be_met(client):
    best = client.optimize(UNPRICED, **QUICK)
    assert best.present.production_rate.high < 490 / 3600
    assert any(f"costs ${-best.saving:,.0f} a year less, but at" in note for note in best.notes)
    assert (best.objective, best.confidence_rate_met >= 0.95) == ("meet-rate", True)
    assert best.notes[0].startswith("No price was given for falling short")
    with pytest.raises(ScenarioError, match="`penalty`"):
        client.optimize(UNPRICED, algorithm="ga")


@pytest.mark.slow
@pytest.mark.parametrize(("key", "periods"), [("penalty_per_day_late", 260), ("overtime_per_hour", 2080)])
def test_lateness_or_overtime_alone_drives_the_search(client, key, periods):
    required, bounds = 505 / 3600, {"max_buffer": 5, "uniform_buffers": True, "required_rate": "505/h"}
    designs = [Design([size] * 3, pallets) for size in range(1, 6) for pallets in range(3, 3 * size + 3)]
    rated = client.cost_batch(UNPRICED, designs, penalty=0, length=1e5, replications=8, control_variate=True)
    sizes = []
    for price_of_a_year in (52_000, 5_200_000):
        totals = {
            priced.design: priced.cost.total
            + price_of_a_year * max(0, required / priced.production_rate.mean - 1)
            for priced in rated
        }
        price = {key: f"£{price_of_a_year / periods}"}
        best = client.optimize({"line": LINE}, **price, **bounds, **QUICK)
        assert best.objective == "cost"
        assert totals[best.design] == pytest.approx(min(totals.values()), rel=0.01)
        sizes.append(best.design.spaces)
        if best.production_rate.high < required:
            assert any(f"£{best.cost.penalty:,.0f} a year" in note or "limits" in note for note in best.notes)
    assert sizes[0] < sizes[1]


def test_a_runner_up_that_is_clearly_cheaper_becomes_the_answer(client, monkeypatch):
    lavish, lean = Design([9] * 3, 14), Design([3] * 3, 7)

    def misled(search):
        yield Question([lavish, lean], Run(5000, 0, 1, 1))
        search.history.append(Generation(0, "race", lavish, 1, 0.1, 1))
        search.finalists = [lavish, lean]

    monkeypatch.setattr(HybridSearch, "steps", misled)
    best = client.optimize({"line": LINE}, required_rate="400/h", penalty=1, **QUICK)
    assert (best.design, best.runners_up) == (lean, ())


def measured(buffers, total, rate=0.14, confidence=1.0):
    """Its cost is known to within 1,000, and its rate to within 0.001."""
    figures = {
        "feasible": True,
        "cost": {"total": total},
        "cost_interval": {"low": total - 1000, "high": total + 1000},
        "production_rate": {"mean": rate, "low": rate - 0.001, "high": rate + 0.001},
        "confidence_rate_met": confidence,
    }
    return Cost(Design(buffers, 7), figures)


@pytest.mark.parametrize(
    ("objective", "figures", "chosen"),
    [
        ("cost", [(100_000,), (100_100,), (105_000,)], "near"),
        ("cost", [(100_000,), (101_000,), (105_000,)], "far"),
        ("cost", [(100_000,), (100_000,), (100_100,)], "present"),
        ("meet-rate", [(100_000,), (101_000,), (90_000,)], "present"),
        ("meet-rate", [(100_000,), (101_000,), (90_000, 0.139, 0.6)], "far"),
        ("meet-rate", [(100_000, 0.139, 0.6), (101_000, 0.139, 0.6), (120_000,)], "present"),
        ("max-rate", [(1, 0.1401), (1, 0.14), (1, 0.13)], "near"),
        ("max-rate", [(1, 0.15), (1, 0.14), (1, 0.13)], "far"),
    ],
)
def test_among_equals_the_fewest_changes_win(client, objective, figures, chosen):
    designs = {"far": [5, 1, 5], "near": [2, 4, 2], "present": [2, 3, 2]}
    problem = Problem(client, load_scenario(SCENARIO, objective=objective, max_spaces=11), "compiled")
    priced = [measured(buffers, *row) for buffers, row in zip(designs.values(), figures, strict=True)]
    assert list(least_change(problem, priced).design.buffers) == designs[chosen]
