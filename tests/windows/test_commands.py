"""The command line as it meets Windows: its code page, its arguments and its ways with files."""

import json
import subprocess
import sys
import threading
from pathlib import Path

import openpyxl
import pytest

from tests.sockets import listening

PALLETLOOP = [sys.executable, "-m", "palletloop"]
# As a folder does whose access list forbids writing. Windows still reports such a folder as writable.
REFUSE_WRITING = """
import os, sys
def refuse(event, arguments):
    if event == "open" and "refusing" in str(arguments[0]) and arguments[2] & (os.O_WRONLY | os.O_RDWR):
        raise PermissionError(13, "Permission denied")
sys.addaudithook(refuse)
"""


@pytest.fixture(autouse=True)
def in_a_folder_with_a_line(url, monkeypatch, tmp_path):
    monkeypatch.setenv("PALLETLOOP_URL", url.replace("127.0.0.1", "localhost"))
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")  # what a pipe has in western Europe and the Americas
    monkeypatch.chdir(tmp_path)
    write_table("line.csv", "Press")


def write_table(path, station):
    Path(path).write_text(f"Station,Cycle time (s),Buffer size\nLoad,20,2\n{station},30,2\n", "utf-8")


def finish(*command):
    return subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, encoding="cp1252", timeout=300
    )


def simulate(table, *options):
    return finish(*PALLETLOOP, "simulate", table, "--pallets=4", "--length=3600", *options)


def test_from_a_workbook_to_a_report_in_which_a_saving_keeps_its_sign():
    assert finish(*PALLETLOOP, "init", "line.xlsx").returncode == 0
    done = finish(*PALLETLOOP, "optimize", "line.xlsx", "--effort=0.05", "--out=out")
    assert done.returncode == 0, done.stderr
    assert "-$" in done.stdout
    assert "?" not in done.stdout
    assert "−$" in Path("out/report.html").read_text("utf-8")
    assert openpyxl.load_workbook("out/tables.xlsx").sheetnames


@pytest.mark.parametrize(
    ("name", "expanded"),
    [("line[1].csv", "line1.csv"), ("%SHIFT%.csv", "late.csv"), ("$SHIFT.csv", "late.csv")],
)
def test_a_name_is_taken_as_it_is_typed(monkeypatch, name, expanded):
    monkeypatch.setenv("SHIFT", "late")
    write_table(name, "Svařování")
    write_table(expanded, "Another")
    done = simulate(name, "--json")
    assert json.loads(done.stdout)["line"]["stations"][1]["name"] == "Svařování"


def test_a_name_that_starts_with_a_tilde_is_no_home_folder():
    assert finish(*PALLETLOOP, "init", "~new.yaml").returncode == 0
    assert Path("~new.yaml").exists()


def test_a_kernel_cache_that_refuses_files_is_given_up_at_once(monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", "refusing")
    code = "from palletloop_service.engines import cache; print(cache.is_writable())"
    assert finish(sys.executable, "-c", REFUSE_WRITING + code).stdout.strip() == "False"


def test_an_output_folder_that_refuses_files_is_named_at_once():
    code = REFUSE_WRITING + "from palletloop.cli import main; main()"
    done = finish(sys.executable, "-c", code, "simulate", "line.csv", "--pallets=4", "--out=refusing")
    assert done.returncode == 1
    assert "cannot write in the folder refusing" in done.stderr


def test_an_open_workbook_is_named_and_the_earlier_result_stays_whole():
    assert simulate("line.csv", "--out=out").returncode == 0
    earlier = {path.name: path.read_bytes() for path in Path("out").iterdir()}
    write_table("line.csv", "Weld")
    with Path("out/tables.xlsx").open("rb"):
        refused = simulate("line.csv", "--out=out", "--overwrite")
    assert refused.returncode == 1
    assert "tables.xlsx" in refused.stderr
    assert "close it" in refused.stderr
    assert {path.name: path.read_bytes() for path in Path("out").iterdir()} == earlier
    assert simulate("line.csv", "--out=out", "--overwrite").returncode == 0
    assert "Weld" in Path("out/report.html").read_text("utf-8")


def test_a_folder_takes_one_command_at_a_time_and_a_killed_one_frees_it():
    has_asked, is_over = threading.Event(), threading.Event()

    def keep_waiting(_):
        has_asked.set()
        is_over.wait()

    with listening(keep_waiting) as silent:
        command = [*PALLETLOOP, "simulate", "line.csv", "--pallets=4", "--out=out", f"--url={silent}"]
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        with subprocess.Popen(command, **streams) as first:
            try:
                assert has_asked.wait(120)
                second = simulate("line.csv", "--out=out")
            finally:
                first.kill()
                first.communicate()  # in a venv, the process behind the launcher ends a moment later
                is_over.set()
    assert second.returncode == 1
    assert "another palletloop command" in second.stderr
    assert simulate("line.csv", "--out=out").returncode == 0
