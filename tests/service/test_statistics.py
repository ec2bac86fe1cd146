import numpy as np
import pytest
from scipy import stats

from palletloop import Design, Sample
from palletloop.thesis import printed, validation
from palletloop.thesis.hindsight import sign_test
from palletloop_service.analysis import diagnosis
from palletloop_service.analysis.estimates import estimate
from tests.lines import DESIGN, LINE, SCENARIO, exponential


def test_the_acceptance_interval_of_the_thesis():
    assert diagnosis.acceptance_interval(100) == pytest.approx((1.612, 2.388), abs=0.0005)


@pytest.mark.parametrize("system", printed.SYSTEMS)
def test_tables_3_3_and_3_4_from_their_printed_inputs(client, system):
    found = validation.recomputed(client, system)
    expected = (-0.0053, 0.0003) if system == 4 else printed.DIFFERENCES[system - 1]  # an erratum
    assert found.f_statistic == pytest.approx(printed.F_STATISTICS[system - 1], abs=1e-6)
    assert found.f_critical == pytest.approx(4.03, abs=0.005)
    assert found.method == ("pooled" if system <= 2 else "welch")
    assert (found.difference.low, found.difference.high) == pytest.approx(expected, abs=0.00005)


def test_a_published_comparison_without_variance(client):
    found = client.compare_published([0.1, 0.1], Sample(0.1, 0, 10))
    assert (found.f_statistic, found.difference.low, found.difference.high) == (None, 0, 0)


def test_von_neumann_tells_independent_batches_from_correlated_ones():
    noise = np.random.default_rng(1).normal(size=(400, 100))
    low, high = diagnosis.acceptance_interval(100)
    assert np.mean([low < diagnosis.von_neumann(row) < high for row in noise]) == pytest.approx(
        0.95, abs=0.03
    )
    assert all(diagnosis.von_neumann(row.cumsum()) < low for row in noise)


def test_mser_deletes_a_transient():
    observations = np.random.default_rng(2).normal(size=500) + np.where(np.arange(500) < 60, 8, 0)
    assert 60 <= diagnosis.mser(observations) <= 80


def test_the_control_variate_is_a_least_squares_intercept():
    rng = np.random.default_rng(3)
    control = rng.normal(size=12)
    values = 5 + 2 * control + rng.normal(size=12)
    fit, found = stats.linregress(control, values), estimate(values[None], control[None, None])
    assert (found.mean[0], found.error[0], found.freedom[0]) == pytest.approx(
        (fit.intercept, fit.intercept_stderr, 10)
    )


def test_the_sign_test():
    assert sign_test(21, 9) == pytest.approx(stats.binomtest(21, 30).pvalue)


def test_diagnose_grows_the_batch_and_its_advice_gives_the_precision(client):
    rare = {"cycle_time": 5, "mtbf": 20_000, "repair_time": exponential(2000)}
    scenario = {"line": {"stations": [*LINE["stations"][:2], rare]}, "design": DESIGN}
    diagnosis = client.diagnose(scenario, batch_length=200, precision=0.005)
    assert [test.independent for test in diagnosis.tests] == [False] * (len(diagnosis.tests) - 1) + [True]
    assert diagnosis.batch_length >= 2000
    run = diagnosis.recommended
    (cost,) = client.cost_batch(
        scenario,
        [DESIGN],
        required_rate=0,
        penalty=0,
        length=run.length,
        warmup=run.warmup,
        replications=run.replications,
    )
    rate = cost.production_rate
    assert (rate.high - rate.mean) / rate.mean == pytest.approx(0.005, rel=0.25)


def test_diagnose_is_the_same_on_both_engines(client):
    plan = {"batch_length": 50, "grow": False, "replications": 2}
    defined, compiled = (
        client.diagnose(SCENARIO, engine=engine, **plan).document for engine in ("salabim", "compiled")
    )
    assert defined | {"engine": "compiled"} == compiled


def test_compare_is_the_paired_t_interval(client):
    designs = [Design.of(DESIGN), Design([2, 3, 6], 9), Design.of(DESIGN)]
    first, second, same = client.compare(SCENARIO, designs, required_rate=0.16).results
    paired = stats.ttest_rel(
        second.document["replications"], first.document["replications"]
    ).confidence_interval()
    assert (second.rate_difference.low, second.rate_difference.high) == pytest.approx(tuple(paired))
    width = (paired.high - paired.low) * 2080 * 3600
    assert second.cost_difference.high - second.cost_difference.low == pytest.approx(width)
    assert second.cost_difference.mean == pytest.approx(second.total.mean - first.total.mean)
    assert (same.rate_difference.low, same.rate_difference.high) == (0, 0)
