import math
import shutil
from itertools import combinations

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.lines import AWKWARD, AWKWARD_NAMES

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PLACES = (
    "[...document.querySelectorAll('#pallets circle')].map(dot => [dot.cx.baseVal.value, "
    "dot.cy.baseVal.value])"
)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed, so no page was opened")


@pytest.fixture
def visit():
    """Opens a page. Afterwards it must have had no error, and asked for nothing outside `home`."""
    faults = []
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS) as browser,
    ):

        def visit(address, home):
            page = browser.new_page()
            page.on("console", lambda message: message.type == "error" and faults.append(message.text))
            page.on("pageerror", lambda error: faults.append(error))
            page.route(
                lambda url: not url.startswith(home),
                lambda route: (faults.append(route.request.url), route.abort()),
            )
            page.goto(address)
            return page

        yield visit
    assert faults == []


def test_the_report_opens_offline_and_its_replay_moves(client, visit, tmp_path):
    best = client.optimize(AWKWARD, effort=0.001, out=tmp_path)
    page = visit(*[(tmp_path / "report.html").as_uri()] * 2)
    assert page.locator("#ring > text").all_text_contents()[:4] == AWKWARD_NAMES
    assert page.locator("#ring .space").count() == best.design.spaces
    start = page.evaluate(PLACES)
    assert len(start) == best.design.pallets

    page.select_option("#speed", "50")
    page.click("#play")
    expect(page.locator("#clock")).not_to_contain_text(" 0 made")
    page.click("#play")
    paused = page.evaluate(PLACES)
    page.wait_for_timeout(100)
    assert page.evaluate(PLACES) == paused != start

    scrub = f"""[...Array(500).keys()].map(step => {{
        time.value = +time.min + (time.max - time.min) * step / 500.3; time.oninput();
        return [{PLACES}, document.querySelectorAll('#ring .clearing').length]; }})"""
    frames = page.evaluate(scrub)
    assert (
        min(math.dist(*pair) for places, _ in frames for pair in combinations(places, 2)) > 5
    )  # none overlap
    assert {clearing for _, clearing in frames} == {0, 1}  # there are jams, and one operator


def test_swagger_ui_works_offline(url, visit):
    page = visit(f"{url}/docs", url)
    page.click("#operations-simulation-cost_batch .opblock-summary")
    page.click("text=Try it out")
    page.click("text=Execute")
    expect(page.locator(".live-responses-table")).to_contain_text('"feasible": true', timeout=20_000)
