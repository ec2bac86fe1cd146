"""Advice on pallets and machines, what it is worth, and its agreement with the bottleneck."""

from dataclasses import replace
from pathlib import Path

import pytest

from palletloop import Bottleneck, Improvement, Interval, Simulation
from palletloop.studies.at_work import with_measured_bottleneck
from tests.lines import SCENARIO

GEARBOX = Path(__file__).parents[2] / "examples" / "gearbox.yaml"
HOUR, HOURS, FACTOR = 3600, 2000, 0.2
# With one pallet a lap takes 5 + 10 s of work and 6 s of moves. With three or more, Slow takes 11 s each.
STEADY = {
    "line": {"stations": [{"name": "Fast", "cycle_time": 5}, {"name": "Slow", "cycle_time": 10}]},
    "design": {"buffers": [2, 2], "pallets": 4},
    "run": {"length": 1e6},
    "costs": {
        "required_rate": 1 / 10.8,
        "penalty_per_unit": 2,
        "hours_per_year": HOURS,
        "capital_recovery_factor": FACTOR,
        "pallet": 1000,
        "assembly_value": 0,
    },
}


def by_description(advice):
    return {item.description: item for item in advice}


def yearly(gain):
    return pytest.approx(gain * HOUR * HOURS * 2, rel=1e-3, abs=30)


def test_a_starved_gearbox_line_needs_a_pallet_and_an_unpriced_technician_saves_nothing(client, run):
    advice = client.advise(GEARBOX, pallets=7)
    assert (advice[0].description, advice[0].is_priced) == ("One more pallet", True)
    assert advice[0].rate_gain.mean * HOUR == pytest.approx(7.4, abs=0.1)
    assert {item.change for item in advice if item.is_priced} == {"pallet"}
    assert client.simulate(GEARBOX, pallets=7).bottleneck.name == "the pallets"
    rows = run("advise", GEARBOX, "--pallets", 7)[1].splitlines()
    (technician,) = (row for row in rows if "One more technician" in row)
    assert technician.rstrip().endswith("not priced")


def test_an_unpriced_change_has_a_worth_and_a_price_at_which_it_breaks_even(client):
    shorter = by_description(client.advise(STEADY))["Take 5% off the cycle of Slow"]
    assert not shorter.is_priced
    assert shorter.worth.mean == yearly(1 / 10.8 - 1 / 11)
    assert shorter.worth_if_needed.mean == yearly(1 / 10.5 - 1 / 11)
    assert shorter.break_even_price.mean == pytest.approx(shorter.worth.mean / FACTOR)


def test_a_gain_has_a_worth_to_show_when_the_demand_is_met(client):
    shorter = by_description(client.advise(STEADY, required_rate=1 / 12))["Take 5% off the cycle of Slow"]
    assert shorter.worth == shorter.break_even_price == Interval(0, 0, 0)
    assert shorter.worth_if_needed.mean == yearly(1 / 10.5 - 1 / 11)
    late = {"required_rate": 1 / 12, "penalty_per_day_late": 500, "capital_recovery_factor": 0}
    shorter = by_description(client.advise(STEADY | {"costs": late}))["Take 5% off the cycle of Slow"]
    assert shorter.worth_if_needed.mean == pytest.approx(260 * (11 / 10.5 - 1) * 500, rel=1e-3)
    assert shorter.break_even_price is None


def test_an_interval_at_the_edge_of_the_demand_stays_lopsided(client):
    run = {"length": 2e5, "replications": 8}
    rate = client.cost(SCENARIO, engine="compiled", **run).production_rate.mean
    worth = by_description(client.advise(SCENARIO, required_rate=rate, **run))[
        "Halve the downtime at Press"
    ].worth
    assert worth.low == worth.mean == 0 < worth.high


def test_pallets_are_priced_and_an_owned_one_saves_nothing(client):
    met = {"required_rate": 1 / 12}
    new, owned = (
        by_description(client.advise(STEADY, existing=is_owned, **met)) for is_owned in (False, True)
    )
    assert new["One pallet fewer"].cost_change.mean == pytest.approx(-1000 * FACTOR)
    assert owned["One pallet fewer"].cost_change.mean == 0
    assert owned["One more pallet"].cost_change.mean == pytest.approx(1000 * FACTOR)
    assert owned["One more pallet"].break_even_price is None
    assert (new["One pallet fewer"].added, new["One more pallet"].added) == (-1, 1)


@pytest.mark.parametrize(
    ("options", "offered"),
    [({"pallets": 1}, ["One more pallet"]), ({"pallets": 6}, ["One pallet fewer"]), ({"layout": "open"}, [])],
)
def test_only_pallets_that_can_run_are_offered(client, options, offered):
    assert [
        item.description for item in client.advise(STEADY, **options) if item.change == "pallet"
    ] == offered


def test_a_machine_and_a_technician_are_priced_only_by_the_scenario(client):
    fast, slow = STEADY["line"]["stations"]
    on_offer = STEADY | {"line": {"stations": [fast, slow | {"machine_cost": 50_000}]}}
    unpriced, priced = (
        by_description(client.advise(scenario))["One more machine at Slow"] for scenario in (STEADY, on_offer)
    )
    assert (unpriced.is_priced, priced.is_priced) == (False, True)
    assert priced.cost_change.mean == pytest.approx(unpriced.cost_change.mean + 50_000 * FACTOR)
    free, paid = (
        by_description(client.advise(SCENARIO, operator_cost=wage))["One more technician"]
        for wage in (None, 900)
    )
    assert (free.is_priced, paid.is_priced, free.break_even_price) == (False, True, None)
    assert paid.cost_change.mean == pytest.approx(900 - paid.worth.mean)


def test_advice_allows_for_uncertain_stop_data(client):
    advice = client.advise(SCENARIO, uncertainty=0.3)
    stops = by_description(advice)["Halve the downtime at Press"]
    assert advice.run["replications"] == 256
    assert 0 < stops.worth.low < stops.worth.high < stops.worth_if_needed.low


def step(change, station, gain, added=None):
    return Improvement(change, station, "A change", Interval(gain, gain - 1, gain + 1), None, added=added)


@pytest.mark.parametrize(
    ("advice", "name", "cause", "ties"),
    [
        ([step("scrap", "Load", 9), step("stops", "Press", 5)], "Press", "stops", ("Load",)),
        ([step("operator", None, 0.5)], "Press", "stops", ("Load",)),
        ([step("cycle", "Weld", 6), step("stops", "Press", 5)], "Press", "stops", ("Weld",)),
        (
            [step("operator", None, 9), step("cycle", "Weld", 8), step("stops", "Press", 5)],
            "the crew",
            "crew",
            ("Weld",),
        ),
        ([step("pallet", None, 9, added=1)], "the pallets", "too_few_pallets", ()),
        ([step("pallet", None, 9, added=-1)], "the pallets", "too_many_pallets", ()),
        ([step("changeover", "Weld", 9), step("stops", "Press", 5)], "Weld", "changeovers", ()),
    ],
)
def test_a_reports_bottleneck_gives_way_to_its_advice(client, advice, name, cause, ties):
    estimate = Bottleneck("Press", 1, "stops", "It stops.", ties=("Load",))
    simulated = client.simulate(SCENARIO, engine="compiled", length=4000)
    simulated = replace(
        simulated, bottleneck=estimate, document=simulated.document | {"bottleneck": estimate.to_dict()}
    )
    found = with_measured_bottleneck(simulated, advice)
    assert (found.bottleneck.name, found.bottleneck.cause, found.bottleneck.ties) == (name, cause, ties)
    assert found.stations[found.bottleneck.index].name == found.bottleneck.station
    assert Simulation.from_dict(found.to_dict()).bottleneck == found.bottleneck


def test_a_report_names_the_subject_of_its_leading_advice(client, tmp_path):
    result = client.report(SCENARIO, tmp_path, engine="compiled", pallets=2)
    assert (result.simulation.bottleneck.name, result.advice[0].change) == ("the pallets", "pallet")
