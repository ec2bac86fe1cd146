"""Each way of installing, outside the checkout."""

import json
import shutil
import subprocess
import sys
import venv

import pytest

from tests.servers import ROOT

pytestmark = pytest.mark.slow


def install(folder, requirement):
    venv.create(folder / "venv", with_pip=True)
    subprocess.run([folder / "venv/bin/pip", "install", "--quiet", "--no-compile", requirement], check=True)
    return lambda *arguments: subprocess.run(
        [folder / "venv/bin/palletloop", *arguments], cwd=folder, capture_output=True, text=True
    )


def assert_runs_the_main_job(palletloop, *options):
    done = palletloop("optimize", "thesis-2", "--effort", "0.05", "--json", "--out", "out", *options)
    assert done.returncode == 0, done.stderr
    answer = json.loads(done.stdout)
    assert answer["cost"]["total"] < 0.7 * answer["present"]["cost"]["total"]
    assert palletloop("init").returncode == 0


def test_a_wheel(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "build", "--outdir", tmp_path, ROOT], check=True, capture_output=True
    )
    assert_runs_the_main_job(install(tmp_path, *tmp_path.glob("*.whl")))


@pytest.mark.skipif(not (shutil.which("git") and (ROOT / ".git").exists()), reason="needs a git checkout")
def test_a_git_url(tmp_path):
    assert_runs_the_main_job(install(tmp_path, f"git+{ROOT.as_uri()}"))


def test_the_thin_client(tmp_path, url):
    palletloop = install(tmp_path, ROOT / "client")
    packages = {path.name for path in tmp_path.glob("venv/lib/*/site-packages/*")}
    assert "requests" in packages
    assert not {"flask", "salabim", "numba", "palletloop_service"} & packages
    assert "only the thin client is installed" in palletloop("simulate", "thesis-1").stderr
    assert_runs_the_main_job(palletloop, "--url", url)
