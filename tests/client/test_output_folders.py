"""No command replaces what it did not write, shares its folder, or loses a search to a held file."""

import errno
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from openpyxl import load_workbook

from palletloop import Client, StorageError, load_result
from palletloop.domain import runs
from palletloop.inputs import held
from palletloop.remote.dispatch import Dispatcher
from palletloop.storage.files import Claim
from palletloop.studies import case
from tests.client.test_storage import SEARCH, interrupt
from tests.lines import SCENARIO

NAMES = ["report.html", "result.json", "tables.xlsx"]
EXAMPLES = Path(__file__).parents[2] / "examples"
FIT = ["fit", EXAMPLES / "gearbox-stops.csv", "--line", EXAMPLES / "gearbox.yaml", "--made=3923"]
FIT += ["--match", "Bolting=Bolt cover", "--out=fitted.yaml"]
SWEEP = ["sweep", "thesis-1", "--buffers=2", "--vary=pallets", "--values=12,13", "--pallets=12", "--out=."]


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def interrupted(client, tmp_path_factory):
    folder = tmp_path_factory.mktemp("interrupted")
    client.optimize(SCENARIO, out=folder, on_progress=interrupt, **SEARCH)
    return folder


@pytest.fixture
def unfinished(interrupted, tmp_path):
    """A copy of an interrupted search's folder."""
    return shutil.copytree(interrupted, tmp_path / "out")


def hold(patch, name):
    """Refuse to move or replace the file, as Windows does while another program has it open."""
    replace = os.replace

    def refusing(source, target):
        if name in (source.name, target.name):
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    patch.setattr(os, "replace", refusing)
    patch.setattr(held, "_PATIENCE", 0)


@pytest.mark.parametrize("resume", [False, True])
@pytest.mark.parametrize("name", [*NAMES, "checkpoint.json"])
def test_a_search_does_not_start_where_it_would_replace_a_foreign_file(client, tmp_path, name, resume):
    (tmp_path / name).write_text("{}")
    with pytest.raises(StorageError, match=name):
        client.optimize(SCENARIO, out=tmp_path, resume=resume, on_progress=pytest.fail, **SEARCH)
    assert files_in(tmp_path) == {name: b"{}"}


@pytest.mark.slow
def test_a_foreign_checkpoint_outlasts_overwriting(client, tmp_path):
    (tmp_path / "checkpoint.json").write_text("{}")
    with pytest.raises(StorageError, match="in the way"):
        client.optimize(SCENARIO, out=tmp_path, overwrite=True, **SEARCH)
    client.report(SCENARIO, tmp_path, engine="compiled", overwrite=True)
    assert (tmp_path / "checkpoint.json").read_text() == "{}"


@pytest.mark.parametrize("name", NAMES)
def test_resuming_keeps_a_file_that_was_edited_meanwhile(client, unfinished, name):
    with (unfinished / name).open("ab") as file:
        file.write(b" ")
    before = files_in(unfinished)
    with pytest.raises(StorageError, match=f"{name} .* has changed"):
        client.optimize(SCENARIO, out=unfinished, resume=True, on_progress=pytest.fail, **SEARCH)
    assert files_in(unfinished) == before


@pytest.mark.slow
def test_a_file_that_appears_during_the_search_is_kept_and_so_is_the_search(client, tmp_path):
    page = tmp_path / "report.html"
    with pytest.raises(StorageError, match=r"(?s)report\.html .* move or rename.*resume=True") as refused:
        client.optimize(SCENARIO, out=tmp_path, on_progress=lambda _: page.write_text("mine"), **SEARCH)
    assert page.rename(tmp_path / "mine.html").read_text() == "mine"
    assert client.optimize(SCENARIO, out=tmp_path, resume=True, **SEARCH) == refused.value.answer
    assert sorted(files_in(tmp_path)) == ["mine.html", *NAMES]


def test_a_held_workbook_loses_no_finished_search(url, client, tmp_path, monkeypatch):
    old = dict.fromkeys(NAMES, b"old")
    for name, content in old.items():
        (tmp_path / name).write_bytes(content)
    with monkeypatch.context() as patch, pytest.raises(StorageError) as refused:  # noqa: PT012
        hold(patch, "tables.xlsx")
        client.optimize(SCENARIO, out=tmp_path, overwrite=True, **SEARCH)
    assert [note.code for note in refused.value.notes] == ["file-locked", "finished-search-kept"]
    assert files_in(tmp_path).items() > old.items()

    said = []
    monkeypatch.setattr(Dispatcher, "batch", pytest.fail)
    with Client(url, on_status=said.append) as again:
        best = again.optimize(SCENARIO, out=tmp_path, resume=True, **SEARCH)
    assert best == refused.value.answer == load_result(tmp_path).answer
    assert said == [f"The search in {tmp_path} had finished, so it is not run again."]
    assert sorted(files_in(tmp_path)) == NAMES


@pytest.mark.slow
def test_a_held_checkpoint_does_not_end_the_search(client, tmp_path, monkeypatch):
    def hold_it(progress):
        if progress.latest.generation == 1:
            hold(monkeypatch, "checkpoint.json")

    best = client.optimize(SCENARIO, out=tmp_path, on_progress=hold_it, **SEARCH)
    assert load_result(tmp_path).answer == best


def test_a_checkpoint_that_lists_no_files_replaces_only_an_untouched_report(client, unfinished, tmp_path):
    checkpoint, workbook = unfinished / "checkpoint.json", unfinished / "tables.xlsx"
    stored = json.loads(checkpoint.read_text())
    del stored["replaceable"], stored["finished"]
    checkpoint.write_text(json.dumps(stored))
    untouched = shutil.copytree(unfinished, tmp_path / "untouched")
    assert not client.optimize(SCENARIO, out=untouched, resume=True, **SEARCH).interrupted

    load_workbook(workbook).save(workbook)
    os.utime(workbook, (time.time() + 60,) * 2)
    with pytest.raises(StorageError, match=r"tables\.xlsx .* has changed"):
        client.optimize(SCENARIO, out=unfinished, resume=True, **SEARCH)
    (unfinished / "report.html").write_text("mine")
    os.utime(unfinished / "report.html", (0, 0))
    with pytest.raises(StorageError, match=r"report\.html was not written"):
        client.optimize(SCENARIO, out=unfinished, resume=True, **SEARCH)


def test_a_result_written_alone_replaces_no_foreign_file_and_joins_no_other_report(unfinished, tmp_path):
    stored, other = load_result(unfinished), load_result(Path(__file__).parent / "stored" / "result-1.json")
    with pytest.raises(StorageError, match=r"report\.html is in the way"):
        other.write(unfinished)
    other.write(tmp_path)
    stored.write(tmp_path)
    assert load_result(tmp_path).answer == stored.answer
    (tmp_path / "result.json").write_text("{}")
    with pytest.raises(StorageError, match="not written by palletloop"):
        stored.write(tmp_path)


def test_an_input_is_not_replaced_even_if_asked(run, tmp_path):
    run("init", "tables.xlsx")
    run("init", "sweep.csv")
    (tmp_path / "line.yaml").write_text("line: {stations: sweep.csv}\ndesign: {pallets: 6}")
    before = files_in(tmp_path)
    for command in (["optimize", "tables.xlsx"], ["sweep", "line.yaml", "--vary=pallets"]):
        code, _, errors = run(*command, "--out", tmp_path, "--overwrite")
        assert (code, "is one of the inputs" in " ".join(errors.split())) == (1, True)
    assert files_in(tmp_path) == before


@pytest.mark.parametrize(
    ("command", "label"),
    [
        (["optimize", "thesis-1", "--out=."], ""),
        (["simulate", "thesis-1", "--buffers=2", "--pallets=12", "--out=."], ""),
        (SWEEP, ""),
        (["reproduce", "--out=."], ""),
        (FIT, "fitted"),
        (["init"], "line"),
    ],
)
def test_every_command_is_refused_while_another_writes_there(run, tmp_path, command, label):
    with Claim(tmp_path, label):
        code, _, errors = run(*command, "--overwrite")
    assert (code, "another palletloop command is writing" in errors) == (1, True)
    assert files_in(tmp_path) == {}


@pytest.mark.parametrize(
    ("command", "names"),
    [
        (SWEEP, ["sweep.csv", "sweep.png"]),
        pytest.param(FIT, ["fitted.yaml", "fitted.html"], marks=pytest.mark.slow),
    ],
)
def test_a_pair_of_files_is_replaced_together(run, tmp_path, monkeypatch, command, names):
    for name in names:
        (tmp_path / name).write_text("old")
    hold(monkeypatch, names[1])
    code, _, errors = run(*command, "--overwrite")
    assert (code, f"cannot write {names[1]}" in errors) == (1, True)
    assert files_in(tmp_path) == dict.fromkeys(names, b"old")


def test_the_reproduction_looks_for_its_tables_before_it_starts(run, tmp_path):
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables" / "table-3.1.csv").write_text("mine")
    assert "table-3.1.csv exists" in run("reproduce", "--out=.")[2]


# Is killed just before the nth move of a file of the result.
DOOMED = """
import json, os, signal, sys
import palletloop
from palletloop.domain import runs
from palletloop.studies import case
url, scenario, options, moves, case._WEEKS, work = json.loads(sys.argv[1])
vars(runs).update(work)  # the short studies of these tests
replace = os.replace
def counted(source, target):
    global moves
    moves -= source.name != "checkpoint.json"
    if not moves:
        os.kill(os.getpid(), signal.SIGKILL)
    replace(source, target)
os.replace = counted
palletloop.Client(url).optimize(scenario, **options)
"""


@pytest.mark.slow
@pytest.mark.parametrize("move", [3, 4], ids=["before result.json", "after it"])
def test_a_search_that_is_killed_while_writing_leaves_one_result(url, client, unfinished, move):
    before, options = files_in(unfinished), SEARCH | {"out": str(unfinished), "resume": True}
    work = {name: value for name, value in vars(runs).items() if name.endswith("_WORK")}
    arguments = json.dumps([url, SCENARIO, options, move, case._WEEKS, work])
    killed = subprocess.run([sys.executable, "-c", DOOMED, arguments])
    assert killed.returncode == -signal.SIGKILL
    is_old = load_result(unfinished).answer.interrupted
    assert is_old == (move <= 3)
    assert [files_in(unfinished)[name] == before[name] for name in NAMES] == [is_old] * 3
    assert client.optimize(SCENARIO, **options) == client.optimize(SCENARIO, **SEARCH)
    assert sorted(files_in(unfinished)) == NAMES
