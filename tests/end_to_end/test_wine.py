"""Runs the tests in tests/windows under Wine, and holds the main job there to the numbers of Linux."""

import json
import subprocess
import sys

import pytest

from tests.programs import needs
from tests.promises.test_release import assert_within
from tests.servers import ROOT

WINE = ROOT / ".ci" / "wine"
pytestmark = [pytest.mark.slow, needs("wine", "ld", "micromamba")]


def succeed(*command, cwd):
    done = subprocess.run(
        command, cwd=cwd, input="", capture_output=True, encoding="utf-8", errors="replace", timeout=1200
    )
    assert done.returncode == 0, done.stdout[-8000:] + done.stderr[-4000:]
    return done.stdout


def test_the_tests_for_windows_pass():
    summary = succeed(WINE, "-m", "pytest", "-q", "-p", "no:cacheprovider", "tests/windows", cwd=ROOT)
    assert "passed" in summary


def test_the_main_job_gives_the_same_numbers_as_on_linux(tmp_path):
    succeed(sys.executable, "-m", "palletloop", "init", "line[1].xlsx", cwd=tmp_path)
    answers = {}
    for system, python in {"linux": sys.executable, "windows": WINE}.items():
        job = ["optimize", "line[1].xlsx", "--workers=2", "--json", f"--out={system}"]
        answers[system] = json.loads(succeed(python, "-m", "palletloop", *job, cwd=tmp_path))
        assert "Weld" in (tmp_path / system / "report.html").read_text("utf-8")
    for part in ("cost", "present"):
        assert_within(answers["linux"][part], answers["windows"][part], part)
