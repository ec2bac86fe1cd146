"""With no run or engine given, the client chooses them; the presets and the routes keep theirs, and warn."""

import json
import random

import pytest

from palletloop import Design, RequestRefused, load_result
from palletloop.storage.result import Result
from tests.lines import DESIGN, LINE, SCENARIO, exponential


def steady(*cycles):
    return {"stations": [{"cycle_time": cycle} for cycle in cycles]}


NO_STOPS = {"line": steady(20, 30, 25, 28), "design": {"buffers": [2] * 4, "pallets": 6}}
# The second station is only a little faster, so it runs ahead of the first for two hours.
DRAINING = {
    "line": steady(60, 57),
    "design": {"buffers": [15, 15], "pallets": 24},
    "costs": {"required_rate": 59.5 / 3600, "penalty_per_unit": 10},
}
BREAKDOWN = {"cycle_time": 5, "mtbf": 36_000, "repair_time": exponential(900)}
RARE = SCENARIO | {"line": {"stations": [*LINE["stations"][:2], BREAKDOWN]}}
BRIEF, ABOVE = "warm-up is too brief", "above the line's capacity"


def says(warnings, words):
    return any(words in warning for warning in warnings)


def test_a_small_line_gets_its_exact_rate_on_salabim(run, tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(NO_STOPS))
    code, out, err = run("simulate", "line.json", "--json")
    answer = json.loads(out)
    assert (code, answer["engine"], answer["warnings"]) == (0, "salabim", [])
    assert answer["production_rate"]["mean"] == pytest.approx(1 / 31)
    assert "--length {length:.0f} --warmup {warmup:.0f} --replications 10".format(**answer["run"]) in err
    assert "--engine salabim" in err


def test_every_call_outlasts_the_draining_of_the_buffers(client):
    roomy, tight = Design(**DRAINING["design"]), Design([1, 1], 3)
    batch = client.cost_batch(DRAINING, [tight, roomy])
    answers = [
        client.cost(DRAINING, engine="compiled"),
        *batch,
        *client.compare(DRAINING, [tight, roomy]).results,
        *client.sweep(DRAINING, "pallets", [3, 24]).points,
    ]
    assert [answer.production_rate.mean for answer in answers] == pytest.approx([1 / 61] * 7)
    assert answers[0].confidence_rate_met == 0
    assert answers[0].warnings == answers[2].warnings == ()
    # Eight pallets at least must pass from one buffer to the other, three seconds sooner each cycle.
    assert batch.run["warmup"] > 8 / (1 / 58 - 1 / 61)


def test_the_default_run_gives_the_rate_of_a_far_longer_one(client):
    rng = random.Random(1)
    for _ in range(12):
        jams = {"jam_probability": rng.choice([0, 0.002, 0.02]), "clear_time": exponential(30)}
        stations = [{"cycle_time": rng.uniform(9.5, 10)} | jams for _ in range(rng.randint(2, 6))]
        size = rng.choice([2, 20, 100])
        design = Design([size] * len(stations), rng.randint(1, size * len(stations)))
        scenario = SCENARIO | {"line": {"stations": stations}, "design": design.to_dict()}
        usual = client.cost(scenario, engine="compiled")
        rate = usual.production_rate
        long = client.cost(scenario, engine="compiled", length=2e7, warmup=1e7, replications=8, seed=2)
        assert rate.mean == pytest.approx(long.production_rate.mean, abs=rate.high - rate.low)
        assert not says(usual.warnings, "too short")
        assert not says(usual.warnings, BRIEF)


def test_a_run_that_is_given_stands_and_every_call_flags_it(client):
    roomy, tight, short = Design(**DRAINING["design"]), Design([1, 1], 3), {"length": 13_000}
    fine, drained = client.cost_batch(DRAINING, [tight, roomy], **short)
    alone = client.cost(DRAINING, engine="compiled", **short)
    assert (alone.run.length, alone.run.warmup) == (13_000, 3000)
    assert drained.warnings == alone.warnings
    assert fine.warnings == ()
    swept = client.sweep(DRAINING, "pallets", [1, 2, 24], **short)
    assert all(warning.startswith("With pallets at 24: ") for warning in swept.warnings)
    for answer in (
        alone,
        swept,
        client.simulate(DRAINING, engine="compiled", **short),
        client.compare(DRAINING, [tight] * 12 + [roomy], **short),  # in several requests
    ):
        assert says(answer.warnings, BRIEF)
        assert says(answer.warnings, ABOVE)
    assert says(client.diagnose(DRAINING, batch_length=61, grow=False).warnings, ABOVE)


def test_the_routes_keep_their_run_and_suggest_one_for_the_design(api):
    answer = api.post("/cost", json=DRAINING | {"engine": "compiled"}).json
    assert (answer["run"]["length"], answer["run"]["warmup"]) == (13_000, 3000)
    assert says(answer["warnings"], BRIEF)
    suited = DRAINING | {"engine": "compiled", "run": answer["suggested_run"]}
    assert api.post("/cost", json=suited).json["warnings"] == []
    facts = api.post("/describe", json=DRAINING).json
    assert facts["line_run"]["warmup"] < facts["suggested_run"]["warmup"] <= facts["precise_run"]["warmup"]


def test_a_preset_keeps_its_run(client):
    answer = client.simulate("thesis-2", engine="compiled")
    assert (answer.run.length, answer.run.warmup, answer.run.replications) == (13_000, 3000, 10)
    assert answer.warnings == ()
    assert client.cost("thesis-2", length=1e6).engine == "compiled"


def test_what_is_given_of_a_run_stands(client):
    usual = client.cost(RARE)
    assert (usual.engine, usual.warnings) == ("compiled", ())
    assert client.cost(RARE, replications=3, engine="compiled").replications == usual.replications[:3]
    patient = client.cost(RARE, warmup=1e7).run
    assert (patient.warmup, patient.length) == (1e7, 1e7 + usual.run.length - usual.run.warmup)
    with pytest.raises(RequestRefused, match="ring has 10 positions"):
        client.simulate(SCENARIO, pallets=11)


def test_uncertain_data_get_enough_samples(client):
    answer = client.cost(SCENARIO, uncertainty=0.2)
    assert (answer.engine, answer.run.replications, answer.run.control_variate) == ("compiled", 256, True)
    assert answer.rate_percentiles["p5"] < answer.production_rate.mean < answer.rate_percentiles["p95"]
    assert len(answer.doubt_by_input) == 4
    assert client.sweep(SCENARIO, "pallets", [6, 7], uncertainty=0.2).run["replications"] == 256
    assert client.cost(SCENARIO, uncertainty=0.2, replications=2, engine="compiled").run.replications == 2
    many = {"stations": LINE["stations"][1:] * 20, "uncertainty": 0.2}
    many["stations"] = [station | {"name": str(place)} for place, station in enumerate(many["stations"])]
    assert client.describe({"line": many}).precise_run.replications == 512 >= 4 * (2 * 40 + 1)


def test_a_chosen_run_is_marked_as_a_default_and_a_rerun_keeps_the_stored_one(client, tmp_path):
    stored = client.report(RARE, tmp_path / "new", command="cost")
    run = {value.key: value for value in stored.case.assumptions if value.section == "run"}
    assert all(value.is_default for value in run.values())
    assert run["run.length"].value == stored.answer.run.length
    assert stored.settings == {"engine": "compiled"}
    assert client.rerun(tmp_path / "new").document == stored.answer.document
    # An earlier release stored no run in the scenario, and used the service's.
    earlier = client.cost(RARE, Design(**DESIGN), engine="compiled", length=13_000)
    Result("cost", stored.scenario, stored.settings, earlier, stored.simulation, ()).write(tmp_path)
    assert client.rerun(load_result(tmp_path)).total == earlier.total != stored.answer.total
