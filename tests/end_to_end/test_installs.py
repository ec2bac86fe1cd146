"""Each way of installing, outside the checkout, and each end of the allowed versions."""

import datetime
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
import requests
from packaging.requirements import Requirement

from tests.page.serving import LINE
from tests.servers import ROOT, Ui

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def _away_from_the_checkout(monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)


def install(folder, *arguments, python=sys.executable):
    subprocess.run([python, "-m", "venv", folder / "venv"], check=True)
    subprocess.run([folder / "venv/bin/pip", "install", "--quiet", "--no-compile", *arguments], check=True)
    return lambda *arguments: subprocess.run(
        [folder / "venv/bin/palletloop", *arguments], cwd=folder, capture_output=True, text=True
    )


def assert_runs_the_main_job(palletloop, *options):
    done = palletloop("optimize", "thesis-2", "--effort", "0.05", "--json", "--out", "out", *options)
    assert done.returncode == 0, done.stderr
    answer = json.loads(done.stdout)
    assert answer["cost"]["total"] < 0.7 * answer["present"]["cost"]["total"]
    assert palletloop("init").returncode == 0
    assert "Missing argument" in palletloop("simulate").stderr


def assert_reports_on_a_workbook(palletloop, folder):
    book = openpyxl.Workbook()
    book.active.append(["Station", "Cycle time (s)", "MTBF", "MTTR (min)", "Buffer size"])
    for name in ("Load", "Press"):
        book.active.append([name, 20, datetime.timedelta(hours=30), 10, 2])
    book.save(folder / "line.xlsx")
    done = palletloop("simulate", "line.xlsx", "--pallets", "4", "--json", "--out", "report")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["line"]["stations"][0]["mtbf"] == 30 * 3600
    assert "Press" in (folder / "report/report.html").read_text("utf-8")
    assert openpyxl.load_workbook(folder / "report/tables.xlsx").sheetnames


def assert_serves_the_page(folder, *options):
    """Assert that the install holds every script and style of the page, and answers an edit."""
    static = ROOT / "client/palletloop/ui/static"
    files = [path.relative_to(static).as_posix() for path in static.rglob("*.*")]
    with Ui(folder / "data", *options, command=[folder / "venv/bin/palletloop"], cwd=folder) as ui:
        page = requests.get(ui.address)
        assert page.status_code == 200
        assert not re.search(r'(src|href)="(https?:)?//', page.text)
        for name in [*files, "report/page.css"]:
            assert requests.get(f"{ui.home}/static/{name}").status_code == 200, name
        asked = {"json": {"scenario": LINE}, "headers": {"X-Secret": ui.secret}}
        assert "Makes" in str(requests.post(f"{ui.home}/api/figures/precise", **asked).json()["shown"])


def assert_passes_where_it_leans_on_libraries(folder):
    """Run the tests of the file readers and the servers, which reach furthest into the libraries."""
    files = ["client/test_station_tables.py", "client/test_real_tables.py", "end_to_end/test_connections.py"]
    files += ["client/test_logs.py", "service/test_fitting.py"]
    # Old libraries warn of what is deprecated in newer ones.
    command = [folder / "venv/bin/pytest", "-q", "-x", "-p", "no:cacheprovider", "-p", "no:warnings", *files]
    done = subprocess.run(command, cwd=ROOT / "tests", capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-5000:]


def lowest_versions():
    files = [*ROOT.glob("client/requirements*.txt"), ROOT / "service/requirements.txt"]
    lines = [line for file in files for line in file.read_text().splitlines() if line[:1].isalpha()]
    for wanted in map(Requirement, lines):
        (floor,) = (bound.version for bound in wanted.specifier if bound.operator == ">=")
        if not wanted.marker or wanted.marker.evaluate():
            yield f"{wanted.name}=={floor}"


def newest_python():
    """Return the newest of those on the path or kept by pyenv."""
    folders = [Path(folder) for folder in os.get_exec_path()]
    if shutil.which("pyenv"):
        root = subprocess.run(["pyenv", "root"], capture_output=True, text=True).stdout.strip()
        folders += Path(root).glob("versions/*/bin")
    found = [path for folder in folders for path in folder.glob("python3.*")]
    versioned = [path for path in found if re.fullmatch(r"python3\.\d+", path.name)]
    newest_first = sorted(versioned, key=lambda path: int(path.suffix[1:]), reverse=True)
    can_make_a_venv = ["-c", "import ensurepip"]  # a pyenv shim may stand for none
    return next(
        path
        for path in [*newest_first, sys.executable]
        if subprocess.run([path, *can_make_a_venv], capture_output=True).returncode == 0
    )


@pytest.mark.parametrize("end", ["lowest versions", "newest Python"])
def test_each_end_of_what_is_allowed(tmp_path, end):
    wanted = [ROOT, "pytest", "hypothesis", "psutil", "xlwt"]
    if end == "lowest versions":
        palletloop = install(tmp_path, *wanted, *lowest_versions())
    else:
        palletloop = install(tmp_path, *wanted, python=newest_python())
    assert_runs_the_main_job(palletloop)
    assert_reports_on_a_workbook(palletloop, tmp_path)
    assert_serves_the_page(tmp_path)
    assert_passes_where_it_leans_on_libraries(tmp_path)


def test_a_wheel(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "build", "--outdir", tmp_path, ROOT], check=True, capture_output=True
    )
    assert_runs_the_main_job(install(tmp_path, *tmp_path.glob("*.whl")))
    assert_serves_the_page(tmp_path)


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
    assert "palletloop-client[ui]" in palletloop("ui", "--url", url).stderr
    subprocess.run([tmp_path / "venv/bin/pip", "install", "--quiet", f"{ROOT}/client[ui]"], check=True)
    assert "only the thin client is installed" in palletloop("ui").stderr
    assert_serves_the_page(tmp_path, "--url", url)
