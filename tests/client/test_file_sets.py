"""Claims on a folder, and sets of files that are replaced whole, wherever the writer fails or is killed."""

import errno
import itertools
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from palletloop import StorageError
from palletloop.inputs import held
from palletloop.storage.files import Claim

fcntl = pytest.importorskip("fcntl")
NAMES = ["result.json", "report.html", "tables/one.csv"]
OLD, NEW = ({name: f"{age} {name}" for name in NAMES} for age in ("old", "new"))
USERS = {"notes.txt": "mine", ".report.html.part": "mine too"}
STEPS = ("replace", "unlink", "rmdir", "mkdir", "fsync", "utime")
each_start = pytest.mark.parametrize("old", [OLD, {}, {"report.html": "old"}], ids=["whole", "none", "part"])


def files_in(folder):
    files = filter(Path.is_file, folder.rglob("*"))
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def fill(folder, files):
    (folder / "tables").mkdir(parents=True)
    for name, text in files.items():
        (folder / name).write_text(text)
    return folder


def replace_set(folder):
    with Claim(folder) as claim:
        claim.reserve(NAMES, overwrite=True)
        claim.write(NEW)


def trip(patch, traps, steps=STEPS):
    """Call `traps[n]` in place of the nth step that changes the disk, and return the counter of steps."""
    counter = itertools.count()

    def trapped(function):
        def step(*arguments, **keywords):
            traps.get(next(counter), lambda: None)()
            return function(*arguments, **keywords)

        return step

    for name in steps:
        patch.setattr(os, name, trapped(getattr(os, name)))
    return counter


def fail():
    raise OSError(errno.EIO, "Input/output error")


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def is_killed(action, traps, steps=STEPS):
    """Run the action in a child process, and return whether a trap killed it."""
    child = os.fork()
    if not child:
        try:
            os.fsync = lambda _: None  # a kill, unlike a power cut, loses nothing that was written
            trip(pytest.MonkeyPatch(), traps, steps)
            action()
        finally:
            os._exit(0)
    return os.WIFSIGNALED(os.waitpid(child, 0)[1])


def assert_unmixed(folder, old):
    seen = {name: text for name, text in files_in(folder).items() if name in NAMES}
    assert seen.items() <= old.items() or seen.items() <= NEW.items()
    assert "result.json" in seen or "result.json" not in old


def assert_settles(folder, old):
    assert_unmixed(folder, old)
    Claim(folder).release()
    assert files_in(folder) in (old | USERS, NEW | USERS)
    assert not list(folder.glob(".palletloop*"))


@each_start
@pytest.mark.parametrize("cause", [OSError(errno.EIO, "Input/output error"), KeyboardInterrupt()], ids=repr)
def test_a_failure_at_any_step_leaves_the_old_set(tmp_path, old, cause):
    def trap():
        raise cause

    for step in itertools.count():
        folder = fill(tmp_path / str(step), old | USERS)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(os, "fsync", lambda _: None)
            counter = trip(patch, {step: trap})
            try:
                replace_set(folder)
                assert files_in(folder).items() >= NEW.items()
            except StorageError:
                assert files_in(folder) == old | USERS
            except KeyboardInterrupt:
                assert files_in(folder).items() >= old.items() or files_in(folder).items() >= NEW.items()
        assert_settles(folder, old)
        if next(counter) <= step:
            break
    assert step > 15


@each_start
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_kill_at_any_step_leaves_one_set(tmp_path, old):
    for step in itertools.count():
        folder = fill(tmp_path / str(step), old | USERS)
        was_killed = is_killed(lambda folder=folder: replace_set(folder), {step: die})
        assert_settles(folder, old)
        if not was_killed:
            break
    assert step > 15


@pytest.mark.slow
@pytest.mark.parametrize("old", [OLD, {}], ids=["whole", "none"])
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("first", [fail, die])
def test_a_kill_while_undoing_or_settling_leaves_one_set(tmp_path, old, first):
    moves = ["replace"]
    for step in range(5):
        for later in itertools.count():
            folder = fill(tmp_path / f"{step}-{later}", old | USERS)
            if first is fail:
                traps = {step: fail, step + 1 + later: die}
                was_killed = is_killed(lambda at=folder: replace_set(at), traps, moves)
            else:
                is_killed(lambda at=folder: replace_set(at), {step: die}, moves)
                was_killed = is_killed(lambda at=folder: Claim(at).release(), {later: die}, moves)
            assert_settles(folder, old)
            if not was_killed:
                break


def hold(monkeypatch, name, is_held):
    """Refuse to move or replace the file, as Windows does while another program has it open."""
    replace = os.replace

    def refusing(source, target):
        if name in (source, target) and is_held():
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing)


@pytest.mark.parametrize("name", NAMES)
def test_a_file_that_is_held_for_a_moment_is_waited_for(tmp_path, monkeypatch, name):
    attempts = itertools.count()
    hold(monkeypatch, fill(tmp_path, OLD) / name, lambda: next(attempts) < 2)
    replace_set(tmp_path)
    assert files_in(tmp_path) == NEW


@pytest.mark.parametrize("name", NAMES)
def test_a_file_that_stays_held_is_named(tmp_path, monkeypatch, name):
    monkeypatch.setattr(held, "_PATIENCE", 0)
    hold(monkeypatch, fill(tmp_path, OLD) / name, lambda: True)
    with pytest.raises(StorageError, match=f"{name}: .* close it"):
        replace_set(tmp_path)
    assert files_in(tmp_path) == OLD


def test_what_is_saved_while_its_file_is_waited_for_is_kept(tmp_path, monkeypatch):
    page = fill(tmp_path, OLD) / "report.html"
    hold(monkeypatch, page, lambda: page.read_text() != "edited" and page.write_text("edited"))
    with pytest.raises(StorageError, match="has changed"):
        replace_set(tmp_path)
    assert files_in(tmp_path) == OLD | {"report.html": "edited"}


def test_a_link_is_replaced_only_if_asked_and_never_followed(tmp_path):
    folder, target = fill(tmp_path / "out", {}), tmp_path / "target"
    target.write_text("mine")
    (folder / "result.json").symlink_to(target)
    (folder / "report.html").symlink_to(tmp_path / "nowhere")
    (folder / "tables/one.csv").hardlink_to(target)
    with Claim(folder) as claim, pytest.raises(StorageError) as refused:
        claim.reserve(NAMES, overwrite=False)
    assert [note.code for note in refused.value.notes] == ["output-exists"] * 3
    replace_set(folder)
    assert files_in(tmp_path) == {f"out/{name}": text for name, text in NEW.items()} | {"target": "mine"}


@pytest.mark.parametrize(
    "name", ["report.html/a", ".palletloop.lock", ".palletloop.part", ".palletloop.part/a"]
)
def test_what_has_a_name_that_we_need_is_never_removed(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    with pytest.raises(StorageError, match="in the way"):
        replace_set(tmp_path)
    assert files_in(tmp_path) == {name: "mine"}


def test_a_folder_that_cannot_be_written_is_refused_soon(tmp_path, monkeypatch):
    def denied(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(held, "_PATIENCE", 0.1)
    monkeypatch.setattr(os, "open", denied)
    with pytest.raises(StorageError, match=r"cannot write in the folder .*denied"):
        Claim(tmp_path)


# Holds the folder, with a forked child and a started one that both outlive it.
HOLDER = """
import errno, fcntl, os, subprocess, sys
from palletloop.storage.files import Claim
def no_locks(*_):
    raise OSError(errno.ENOLCK, "No locks available")
if sys.argv[2] == "False":
    fcntl.flock = no_locks
claim = Claim(sys.argv[1])
subprocess.Popen(["cat"], close_fds=False)
if not os.fork():
    print("held", flush=True)
sys.stdin.read()
"""


@pytest.fixture(params=[True, False], ids=["locks", "no locks"])
def has_locks(request, monkeypatch):
    def no_locks(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    if not request.param:
        monkeypatch.setattr(fcntl, "flock", no_locks)
    return request.param


def test_a_claim_refuses_other_processes_and_ends_with_its_process(tmp_path, has_locks):
    command = [sys.executable, "-c", HOLDER, tmp_path, str(has_locks)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline() == b"held\n"
        with pytest.raises(StorageError, match=f"another palletloop command is writing to {tmp_path}"):
            Claim(tmp_path)
        holder.kill()
        holder.wait()
        replace_set(tmp_path)
    assert files_in(tmp_path) == NEW


def test_only_one_thread_gets_a_folder_by_whatever_path(tmp_path, has_locks):
    folder, all_tried = tmp_path / "out", threading.Barrier(4)
    folder.mkdir()
    (tmp_path / "link").symlink_to(folder)

    def is_granted(path):
        try:
            with Claim(path):
                all_tried.wait(10)
                return True
        except StorageError:
            all_tried.wait(10)
            return False

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(is_granted, [folder, tmp_path / "link"] * 2)) == 1
    assert not list(folder.iterdir())


def test_files_of_different_stems_may_be_written_at_once(tmp_path):
    with Claim(tmp_path), Claim(tmp_path, label="a"), Claim(tmp_path, label="b"):
        with pytest.raises(StorageError, match="another palletloop command"):
            Claim(tmp_path, label="a")
        assert len(list(tmp_path.iterdir())) == 3
