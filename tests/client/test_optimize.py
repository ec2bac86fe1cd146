from itertools import product

import pytest

from palletloop import Client, Design, ScenarioError
from palletloop.domain.optimization import Generation
from palletloop.domain.runs import Run
from palletloop.search.hybrid import HybridSearch
from palletloop.search.protocol import Question
from tests.lines import LINE, SCENARIO

SMALL = {
    "population": 12,
    "generations": 3,
    "length": 1500,
    "warmup": 100,
    "max_buffer": 6,
    "max_pallets": 15,
}
QUICK = {"effort": 0.01}


@pytest.mark.parametrize("algorithm", ["ga", "mga", "hybrid"])
@pytest.mark.slow
def test_a_seed_gives_one_result_at_any_batch_size_concurrency_or_engine(url, client, algorithm):
    options = (
        SMALL
        | {"algorithm": algorithm}
        | ({"effort": 1e-6, "max_buffer": 2} if algorithm == "hybrid" else {})
    )
    usual = client.optimize(SCENARIO, **options).document
    with Client(url, batch_size=5, concurrency=3) as other:
        assert other.optimize(SCENARIO, **options).document == usual
    if algorithm != "hybrid":  # the hybrid is too much work for salabim here
        defined = client.optimize(SCENARIO, engine="salabim", **options)
        assert defined.document["history"] == usual["history"]
        assert defined.document["cost"] == usual["cost"]
    assert client.optimize(SCENARIO, search_seed=2, **options).document["history"] != usual["history"]


def test_the_thesis_method_sends_no_design_twice_and_is_fooled_by_its_short_run(client, monkeypatch):
    sent, send = [], client.dispatcher.transport.send

    def spy(path, body=None):
        if path == "/cost/batch" and body["run"]["seed"] == 1:
            assert (body["engine"], body["run"]["length"], body["run"]["replications"]) == (
                "compiled",
                13_000,
                1,
            )
            sent.extend(map(str, body["designs"]))
        return send(path, body)

    monkeypatch.setattr(client.dispatcher.transport, "send", spy)
    best = client.optimize("thesis-2", algorithm="mga")
    assert len(sent) == len(set(sent)) == best.document["evaluations"] > 1000
    assert len(best.history) == 26
    assert best.document["engines_agree"]
    assert best.total.low > 1.5 * best.search_cost


@pytest.fixture(scope="module")
def every_design(client):
    designs = [
        Design(buffers, pallets)
        for buffers in product(range(1, 7), repeat=3)
        for pallets in range(3, sum(buffers) + 4)
    ]
    return client.cost_batch(SCENARIO, designs, length=1e5, replications=16, control_variate=True, seed=99)


def test_the_hybrid_finds_the_enumerated_optimum(client, every_design):
    best = client.optimize(SCENARIO, max_buffer=6, **QUICK)
    assert best.design == min(every_design, key=lambda cost: cost.cost.total).design
    assert best.total.low <= best.cost.total <= best.total.high
    assert best.saving == best.present.cost.total - best.cost.total > 0
    assert best.document["run"]["seed"] != 1


def test_the_cheapest_design_that_meets_a_rate(client, every_design):
    best = client.optimize(SCENARIO, objective="meet-rate", required_rate=0.1363, max_buffer=6, **QUICK)
    surely = [cost.cost.equipment for cost in every_design if cost.production_rate.low > 0.1363]
    perhaps = [cost.cost.equipment for cost in every_design if cost.production_rate.high > 0.1363]
    assert best.confidence_rate_met >= 0.95
    assert min(perhaps) <= best.cost.equipment <= min(surely)


def test_the_highest_rate_for_a_number_of_spaces(client, every_design):
    best = client.optimize({"line": LINE}, objective="max-rate", max_spaces=9, max_buffer=6, **QUICK)
    fastest = max(
        (cost for cost in every_design if cost.design.spaces <= 9), key=lambda cost: cost.production_rate.mean
    )
    assert best.design.spaces == 9
    assert best.production_rate.high >= fastest.production_rate.low


def test_bounds_hold_and_are_named_when_they_bind(client):
    best = client.optimize(
        SCENARIO, penalty=100, fixed_buffers=["Load"], max_buffer=[9, 9, 3], max_spaces=6, **QUICK
    )
    assert best.design.buffers == (2, 1, 3)
    (note,) = (note for note in best.notes if "stops at a limit" in note)
    assert "(`max_buffer`) between Press and Weld" in note
    assert "(`max_spaces`)" in note


def busy_line(probability):
    return {
        "line": {
            "stations": [
                LINE["stations"][1] | {"name": name, "jam_probability": probability} for name in "abcd"
            ]
        }
    }


@pytest.mark.parametrize(("wage", "crews"), [(100, {3, 4}), (10**7, {1})])
def test_the_crew_follows_its_price(client, wage, crews):
    best = client.optimize(
        busy_line(0.08), required_rate=0.11, penalty=3, max_operators=4, operator_cost=wage, **QUICK
    )
    assert best.design.operators in crews
    assert best.cost.operators == wage * best.design.operators


@pytest.mark.parametrize(
    ("scenario", "culprit"), [(SCENARIO, "station Press caps"), (busy_line(0.1), "the crew caps")]
)
def test_a_rate_out_of_reach_names_what_caps_it(client, scenario, culprit):
    obstacle = client.optimize(scenario, required_rate=0.15, objective="meet-rate", effort=0.001).obstacle
    assert "cannot be reached at any size" in obstacle
    assert culprit in obstacle


def test_a_rough_search_says_so_and_keeps_a_cheaper_present_design(client, monkeypatch):
    def lavish(search):
        yield Question([Design([30] * 3, 40)], Run(5000, 0, 1, 1))
        search.history.append(Generation(0, "race", Design([30] * 3, 40), 1, 0.1, 1))

    monkeypatch.setattr(HybridSearch, "steps", lavish)
    best = client.optimize(SCENARIO, effort=0.001)
    assert (best.design, best.saving) == (best.present.design, 0)
    assert any("rough" in note for note in best.notes)


def test_ctrl_c_gives_the_best_so_far(client):
    def interrupt(progress):
        if progress.latest and progress.latest.stage == "climb":
            raise KeyboardInterrupt

    best = client.optimize(SCENARIO, on_progress=interrupt, effort=0.1)
    assert best.interrupted
    assert best.design == best.history[-1].design


def test_a_long_run_in_the_scenario_does_not_swamp_the_hybrid(client):
    assert client.optimize(SCENARIO, length=1e9, effort=0.001).document["simulated_seconds"] < 1e8


def test_a_time_limit_ends_a_search_of_any_effort(client):
    assert client.optimize(SCENARIO, effort=1e6, time_limit=1).production_rate.mean > 0.1


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"algorithm": "hybird"}, 'did you mean "hybrid"'),
        ({"min_buffer": 5, "max_buffer": 2}, "`max_buffer`: 2 is below"),
        ({"max_spaces": 2, "min_buffer": 1}, "already take 3"),
        ({"objective": "max-rate"}, "`max_spaces`"),
        ({"max_operators": 2}, "`operator_cost`"),
        ({"fixed_buffers": "Pres"}, 'did you mean "Press"'),
        ({"algorithm": "ga", "effort": 2}, "is for hybrid"),
        ({"palets": 3}, 'did you mean "pallets"'),
    ],
)
def test_wrong_settings_are_explained(client, options, said):
    with pytest.raises(ScenarioError, match=said):
        client.optimize(SCENARIO, **options)
