"""How soon the page answers a keystroke, in real Chromium: on ten stations, and in a grid of 200.

Name some of the cases to time only those.
"""

import statistics
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Page, sync_playwright

from tests.end_to_end.test_browser import CHROMIUM, FLAGS
from tests.page.grid_driving import cell
from tests.page.serving import await_stage, open_line
from tests.servers import Ui

BETWEEN_KEYS = 120  # milliseconds, as a quick typist's
# For the last key, the milliseconds until the browser has drawn the key itself and each stage of the answer.
STOPWATCH = """async () => {
    const { onFigures } = await import("/static/figures.js");
    let pressed = 0;
    window.times = {};
    window.keys = [];
    const whenDrawn = (keep) => {
        const since = pressed;
        requestAnimationFrame(() => setTimeout(() => keep(performance.now() - since)));
    };
    addEventListener("keydown", (event) => {
        pressed = event.timeStamp;
        window.times = {};
        whenDrawn((time) => keys.push(time));
    }, true);
    onFigures(({ stage }) => {
        const ofThisKey = window.times;
        whenDrawn((time) => (ofThisKey[stage] = time));
    });
}"""


class Case(NamedTuple):
    """Each edit types `text`, with a number of two digits in it, under a `heading`."""

    title: str
    scenario: dict
    heading: str = "Cycle time"
    text: str = "6.{}"
    edits: int = 12


def line_of(count: int, **line: str) -> dict:
    """Return a loop on which every station jams and every fourth breaks down."""
    stations = [
        {"name": f"Station {place + 1}", "cycle_time": f"{5 + place % 3} s"}
        | {"jam_probability": "2%", "clear_time": "30 s"}
        for place in range(count)
    ]
    for station in stations[::4]:
        station |= {"mtbf": "4 h", "repair_time": "10 min"}
    return {
        "line": {"stations": stations, "operators": str(count // 5), **line},
        "design": {"buffers": ["3"] * count, "pallets": str(2 * count)},
        "costs": {"required_rate": "400/h", "penalty_per_unit": "10"},
    }


def calibrated(scenario: dict) -> dict:
    """Return the scenario of a plant that makes about a tenth less than its stop data say."""
    return scenario | {"design": scenario["design"] | {"measured_rate": "300/h", "calibrate": True}}


EXACT, UNCERTAIN = line_of(10), line_of(10, uncertainty="20%")
CASES = {
    "exact": Case("Ten stations", EXACT),
    "uncertain": Case("Ten stations, with stop data that may be 20% off", UNCERTAIN),
    "calibrated": Case("Ten stations, calibrated", calibrated(EXACT)),
    "both": Case("Ten stations, uncertain and calibrated", calibrated(UNCERTAIN)),
    "buffers": Case("The same, as its buffers are edited", calibrated(UNCERTAIN), "Buffer", "{}"),
    "long": Case("200 stations", line_of(200), edits=4),
}


def show(name: str, times: list[float]) -> None:
    print(f"  {name}: median {statistics.median(times):,.0f} ms, worst {max(times):,.0f} ms", flush=True)


def measure(page: Page, case: Case) -> None:
    """Type a value again and again, each as soon as the last has its precise figure."""
    open_line(page, case.scenario)
    page.evaluate("keys.length = 0")
    answers = []
    for edit in range(case.edits):
        cell(page, row=1 + edit % 10, heading=case.heading).click()
        page.keyboard.type(case.text.format(edit + 11), delay=BETWEEN_KEYS)
        await_stage(page, "precise")
        page.wait_for_timeout(100)
        answers.append(page.evaluate("times"))
        page.keyboard.press("Enter")
    print(case.title)
    show("a key is drawn", page.evaluate("keys"))
    for stage in ("quick", "precise"):
        show(f"the {stage} figure", [times[stage] for times in answers])


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        Ui(Path(folder)) as ui,
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS) as browser,
    ):
        tab = browser.new_page(viewport={"width": 1280, "height": 800})
        tab.goto(ui.address)
        tab.evaluate(STOPWATCH)
        tab.wait_for_timeout(5000)  # by then it says so if it has to compile
        tab.locator("#status-compiling").wait_for(state="hidden", timeout=300_000)
        for name in sys.argv[1:] or CASES:
            measure(tab, CASES[name])
