"""Starts the real `palletloop ui`, and drives its page."""

import os
import shutil
import subprocess
from functools import cache

import pytest
from playwright.sync_api import expect

from tests.servers import ROOT

PATIENCE = 30_000  # milliseconds
LINE = {
    "line": {
        "stations": [
            {"name": "Load", "cycle_time": "5 s"},
            {"name": "Press", "cycle_time": "6 s", "jam_probability": "3%", "clear_time": "36 s"},
            {"name": "Unload", "cycle_time": "4 s"},
        ]
    },
    "design": {"buffers": ["2", "2", "2"], "pallets": "5"},
    "costs": {"required_rate": "440/h", "penalty_per_unit": "10"},
}


def with_press(**values):
    """Return LINE with other values at its second station."""
    load, press, unload = LINE["line"]["stations"]
    return LINE | {"line": {"stations": [load, press | values, unload]}}


def on_work(page, script, value=None):
    """Return what a script gives that knows `work` and `value`."""
    return page.evaluate(
        f"async (value) => {{ const {{ work }} = await import('/static/work.js'); return {script}; }}", value
    )


def open_line(page, scenario=LINE, name="Test line", stage="precise"):
    on_work(page, "work.open(value)", {"name": name, "scenario": scenario})
    await_stage(page, stage)


def scenario_of(page):
    return on_work(page, "work.scenario")


def await_stage(page, stage="precise"):
    expect(page.locator("body")).to_have_attribute("data-stage", stage, timeout=PATIENCE)


@cache
def axe_script():
    """Return axe-core's script, from the package that `make test-slow` installs."""
    if shutil.which("node"):
        script = "require('fs').readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8')"
        found = subprocess.run(["node", "-p", script], cwd=ROOT, capture_output=True, encoding="utf-8")
        if found.returncode == 0:
            return found.stdout
    assert not os.environ.get("CI"), "axe-core is not installed"
    pytest.skip("axe-core is not installed: run `npm ci`")


def assert_accessible(page):
    """Assert that axe-core finds no serious fault in what the page shows now."""
    page.evaluate(axe_script())
    faults = [
        (fault["id"], node["html"], node["failureSummary"])
        for fault in page.evaluate("axe.run({ resultTypes: ['violations'] })")["violations"]
        for node in fault["nodes"]
        if node["impact"] in ("serious", "critical")
    ]
    assert faults == []
