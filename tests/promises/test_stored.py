"""The files that a release stored still open whole, give a report, and resume."""

import gzip
import json
import shutil

import pytest

from palletloop import Cost, load_result, load_scenario
from palletloop.remote.dispatch import Dispatcher
from palletloop.report.page import report_page
from palletloop.report.workbook import result_workbook
from tests.promises.store import STORED
from tests.promises.test_release import assert_within

RELEASE = STORED / "352c293"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Return a folder of the stored files, unpacked."""
    folder = tmp_path_factory.mktemp("stored")
    shutil.copy(STORED / "result-1.json", folder)
    for packed in RELEASE.glob("*.gz"):
        (folder / packed.stem).write_bytes(gzip.decompress(packed.read_bytes()))
    return folder


def opened(path):
    """Return a result as plain JSON, and as palletloop reads it."""
    return json.loads(path.read_text("utf-8")), load_result(path)


@pytest.mark.parametrize("name", ["1", "machines", "uncertain", "doubt", "fitted"])
def test_a_result_opens_whole_and_gives_a_report(files, name):
    path = files / f"result-{name}.json"
    written, stored = opened(path)
    assert_within(written, stored.document)
    assert stored.scenario.to_dict() == load_scenario(path).to_dict() == written["scenario"]
    assert stored.design.to_dict() == written["design"]
    assert stored.answer.cost.total == written["cost"]["total"]
    assert list(stored.answer.warnings) == written["warnings"]
    assert set(written["warnings"]) <= {note.message for note in stored.answer.all_notes}
    assert stored.simulation.trace == written["report"]["simulation"]["trace"]
    gains = [step["rate_gain"]["mean"] for step in written["report"]["advice"]]
    assert [step.rate_gain.mean for step in stored.advice] == gains
    page = report_page(stored)
    assert all(name in page for name in stored.scenario.station_names)
    assert result_workbook(stored).startswith(b"PK")


def test_a_search_on_a_real_line_keeps_its_case_and_its_notes(files):
    written, stored = opened(files / "result-machines.json")
    best = stored.answer
    assert (best.present.design.pallets, best.design.machines) == (5, (1, 3, 1))
    assert (stored.case.currency, stored.case.is_existing) == ("EUR", True)
    assert best.investment == written["investment"] >= 20_000
    assert_within(written["case"], stored.case.to_dict())
    assert_within(written["risk"], stored.risk.to_dict())
    assert list(stored.scenario.notes) == written["scenario_notes"]
    assert "Remarks" in report_page(stored)


def test_a_search_on_uncertain_data_keeps_its_chances(files):
    written, stored = opened(files / "result-uncertain.json")
    best = stored.answer
    assert best.chance_rate_met == written["chance_rate_met"]
    assert best.rate_percentiles == written["rate_percentiles"]
    assert_within(written["exact"], best.exact.to_dict())


def test_a_doubt_still_blocks_advice(files):
    written, stored = opened(files / "result-doubt.json")
    assert stored.answer.obstacle == written["obstacle"]
    assert stored.answer.doubts == stored.scenario.doubts == tuple(written["scenario_notes"])
    assert any(note.blocks_advice for note in stored.answer.all_notes)
    assert "did you mean" in report_page(stored)


def test_a_fitted_scenario_gives_the_cost_that_it_gave(client, files):
    stored, fitted = load_result(files / "result-fitted.json"), load_scenario(RELEASE / "fitted.yaml")
    assert (fitted.line, fitted.costs, fitted.notes) == (stored.scenario.line, stored.scenario.costs, ())
    again = client.rerun(stored)
    assert isinstance(again, Cost)
    assert again.replications == stored.answer.replications
    assert again.total.mean == pytest.approx(stored.answer.total.mean, rel=1e-9)


@pytest.mark.parametrize("name", ["machines", "uncertain"])
def test_a_checkpoint_resumes_to_the_same_answer_with_its_scores(client, files, monkeypatch, tmp_path, name):
    finished, priced, batch = load_result(files / f"result-{name}.json"), [], Dispatcher.batch

    def counting(self, body, designs):
        priced.extend(designs)
        return batch(self, body, designs)

    def designs_priced(**options):
        priced.clear()
        best = client.optimize(finished.scenario, **finished.settings, **options)
        assert (best.design, best.evaluations) == (finished.design, finished.answer.evaluations)
        assert_within(finished.answer.total.to_dict(), best.total.to_dict())
        return len(priced)

    monkeypatch.setattr(Dispatcher, "batch", counting)
    checkpoint = shutil.copy(files / f"checkpoint-{name}.json", tmp_path / "checkpoint.json")
    scores = sum(len(batch["scores"]) for batch in json.loads(checkpoint.read_text("utf-8"))["batches"])
    assert designs_priced() - designs_priced(out=tmp_path, resume=True) == scores > 0
    assert (tmp_path / "report.html").exists()
