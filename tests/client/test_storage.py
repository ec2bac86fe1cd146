"""Output folders, results and checkpoints. Those of the last release are in tests/promises."""

import errno
import json
import os
from pathlib import Path

import pytest

from palletloop import ModelMismatch, StorageError, load_result, load_scenario
from palletloop.storage.checkpoint import Checkpoint
from tests.lines import SCENARIO

SEARCH = {"algorithm": "mga", "population": 10, "generations": 6, "max_buffer": 7, "max_pallets": 15}
STORED = Path(__file__).parent / "stored"


def interrupt(progress):
    if progress.latest and progress.latest.generation == 2:
        raise KeyboardInterrupt


def test_a_result_loads_and_runs_again(client, tmp_path):
    best = client.optimize(SCENARIO, out=tmp_path, **SEARCH)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["report.html", "result.json", "tables.xlsx"]
    stored = load_result(tmp_path)
    assert stored.answer == best == client.rerun(stored)
    assert load_scenario(tmp_path / "result.json").to_dict() == stored.scenario.to_dict()


def test_a_line_too_erratic_to_trace_still_gets_its_report(client, tmp_path):
    erratic = {"cycle_time": {"distribution": "lognormal", "mean": 5, "sd": 90}}
    stored = client.report(
        {"line": {"stations": [erratic] * 3}}, tmp_path, buffers=1, pallets=3, engine="compiled"
    )
    assert stored.simulation.trace is None
    assert "too erratic for a replay" in (tmp_path / "report.html").read_text("utf-8")


def test_a_finished_result_is_never_replaced_unasked(client, tmp_path):
    best = client.optimize(SCENARIO, out=tmp_path, **SEARCH)
    before = (tmp_path / "result.json").read_bytes()
    with pytest.raises(StorageError, match="overwrite=True"):
        client.optimize(SCENARIO, out=tmp_path, **SEARCH)
    with pytest.raises(StorageError, match="overwrite=True"):
        client.report(SCENARIO, tmp_path)
    with pytest.raises(StorageError, match="another scenario"):
        client.optimize(SCENARIO, out=tmp_path, resume=True, penalty=5, **SEARCH)
    assert client.optimize(SCENARIO, out=tmp_path, resume=True, on_progress=None, **SEARCH) == best
    assert client.optimize(
        SCENARIO, out=tmp_path, overwrite=True, on_progress=interrupt, **SEARCH
    ).interrupted
    assert (tmp_path / "result.json").read_bytes() == before


def test_an_interrupted_search_resumes_only_as_itself(client, tmp_path):
    assert client.optimize(SCENARIO, out=tmp_path, on_progress=interrupt, **SEARCH).interrupted
    for options, said in [
        ({}, "resume=True"),
        ({"resume": True, "penalty": 5}, 'another scenario .its "costs"'),
        ({"resume": True, "search_seed": 5}, "another search"),
    ]:
        with pytest.raises(StorageError, match=said):
            client.optimize(SCENARIO, out=tmp_path, **SEARCH | options)
    checkpoint = tmp_path / "checkpoint.json"
    whole = checkpoint.read_text()
    for text, error in [
        (whole[:300], StorageError),
        (whole.replace('"model_version": "', '"model_version": "0.'), ModelMismatch),
    ]:
        checkpoint.write_text(text)
        with pytest.raises(error):
            client.optimize(SCENARIO, out=tmp_path, resume=True, **SEARCH)
        assert checkpoint.read_text() == text
    checkpoint.write_text(whole)
    assert client.optimize(SCENARIO, out=tmp_path, resume=True, **SEARCH) == client.optimize(
        SCENARIO, **SEARCH
    )


def test_a_full_disk_leaves_the_earlier_checkpoint_whole(client, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    client.optimize(SCENARIO, out=tmp_path, on_progress=interrupt, **SEARCH)
    before = (tmp_path / "checkpoint.json").read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(StorageError, match="No space left"):
        client.optimize(SCENARIO, out=tmp_path, resume=True, **SEARCH)
    assert (tmp_path / "checkpoint.json").read_bytes() == before
    monkeypatch.undo()
    assert client.optimize(SCENARIO, out=tmp_path, resume=True, **SEARCH) == client.optimize(
        SCENARIO, **SEARCH
    )


def test_files_of_format_1_open_whole(tmp_path):
    stored = load_result(STORED / "result-1.json")
    assert stored.answer.cost.total == stored.document["cost"]["total"]
    assert stored.simulation.trace
    checkpoint = Checkpoint(STORED / "checkpoint-1.json", stored.scenario, stored.settings)
    checkpoint.resume()
    assert stored.answer.history[0].design in next(iter(checkpoint.scores.values()))

    (tmp_path / "result.json").write_text(json.dumps(stored.document | {"format_version": 99}))
    with pytest.raises(StorageError, match="later palletloop"):
        load_result(tmp_path)
