"""Starts the real `palletloop ui`, and drives its page."""

import os
import subprocess
import sys
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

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


class Ui:
    """`palletloop ui` with these arguments, which keeps its lines in `folder`."""

    def __init__(self, folder, *arguments, port=0, command=(sys.executable, "-m", "palletloop"), **keywords):
        self.process = subprocess.Popen(
            [*command, "ui", "--no-browser", f"--port={port}", *map(str, arguments)],
            stdout=subprocess.PIPE,
            text=True,
            env=keywords.pop("env", os.environ) | {"PALLETLOOP_DATA": str(folder)},
            **keywords,
        )
        self.address = next(line.strip() for line in self.process.stdout if line.startswith("http://"))
        parts = urlsplit(self.address)
        self.home, self.port = f"http://{parts.netloc}", parts.port
        (self.secret,) = parse_qs(parts.query)["secret"]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()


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
