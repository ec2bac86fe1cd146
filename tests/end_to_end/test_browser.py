import math
import shutil
from itertools import combinations

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.client.plant_lines import BOTTLING, CREW, FED_LOOP
from tests.end_to_end.real_lines import BUFFERS, REPAIR_LINE
from tests.lines import AWKWARD, AWKWARD_NAMES, LINE, SCENARIO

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
    """Yield a function that opens a page, which must have no error and ask for nothing outside `home`."""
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
    best = client.optimize(AWKWARD, effort=0.001, min_buffer=1, out=tmp_path)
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
    closest = min(math.dist(*pair) for places, _ in frames for pair in combinations(places, 2))
    assert closest > 5  # none overlap
    assert {clearing for _, clearing in frames} == {0, 1}  # there are jams, and one operator


FRAMES = """[...Array(400).keys()].map(step => {
    time.value = +time.min + (time.max - time.min) * step / 399; time.oninput();
    const dots = [...document.querySelectorAll('#pallets circle')];
    return {
        circles: dots.map(dot => [dot.cx, dot.cy, dot.r].map(length => length.baseVal.value)),
        looks: dots.map(dot => getComputedStyle(dot).fill),
        scrap: document.querySelectorAll('#leaving .scrap').length,
        changeovers: document.querySelectorAll('#ring .changeover').length,
    }; })"""
BOXES = """[...document.querySelectorAll('#ring .station')].map(box => {
    const { e, f } = box.transform.baseVal.consolidate().matrix; return [e, f]; })"""


@pytest.mark.parametrize("layout", ["loop", "open"])
@pytest.mark.slow
def test_the_replay_follows_parallel_machines_scrap_and_repair_loops(client, visit, tmp_path, layout):
    is_loop = layout == "loop"
    design = {"buffers": BUFFERS, "pallets": 12} if is_loop else {"buffers": [0, *BUFFERS[1:]]}
    scenario = {"line": REPAIR_LINE | {"layout": layout}, "design": design, "run": {"replications": 2}}
    stored = client.report(scenario, tmp_path, engine="compiled")
    page = visit(*[(tmp_path / "report.html").as_uri()] * 2)
    frames, machines = page.evaluate(FRAMES), page.evaluate(BOXES)
    assert len(machines) == sum(station.machines for station in stored.simulation.stations) == 11
    assert page.locator("#ring .space").count() == stored.design.spaces

    counts = {len(frame["circles"]) for frame in frames}
    assert counts == {12} if is_loop else 1 < min(counts) < max(counts) <= stored.design.spaces + 11
    for frame in frames:
        for (*one, radius), (*other, other_radius) in combinations(frame["circles"], 2):
            assert math.dist(one, other) > radius + other_radius - 0.05  # they are written to 0.01
    centres = {tuple(centre) for frame in frames for *centre, _ in frame["circles"]}
    assert all(any(math.dist(machine, centre) < 0.5 for centre in centres) for machine in machines)

    looks = {look for frame in frames for look in frame["looks"]}
    assert len(looks) == 2 + is_loop  # two products, and empty pallets
    assert any(frame["scrap"] for frame in frames) != is_loop
    assert any(frame["changeovers"] for frame in frames)
    trace = stored.simulation.trace
    run = {"length": trace["end"], "warmup": trace["start"], "replications": 1}
    counted = client.simulate(scenario, engine="compiled", **run)
    made = round(counted.replications[0] * (trace["end"] - trace["start"]))
    assert page.locator("#clock").text_content().endswith(f" s, {made} made")


SCRUB = """selectors => [...Array(200).keys()].map(step => {
    time.value = +time.min + (time.max - time.min) * step / 199; time.oninput();
    return selectors.map(selector => [...document.querySelectorAll(selector)].map(
        shown => shown.getAttribute('transform') + '|' + shown.textContent)); })"""


@pytest.mark.slow
def test_the_replay_shows_feeders_parts_and_where_each_worker_is(client, visit, tmp_path):
    client.report(FED_LOOP, tmp_path, engine="compiled")
    page = visit(*[(tmp_path / "report.html").as_uri()] * 2)
    assert page.locator(".people bdi").all_text_contents() == [CREW, "Ann"]
    frames = page.evaluate(SCRUB, ["#pallets circle", "#parts circle", ".person:not(.free)"])
    assert {len(pallets) for pallets, _, _ in frames} == {8}
    assert len({len(parts) for _, parts, _ in frames}) > 3
    posts, busy = set(page.evaluate(SCRUB, [".post"])[0][0]), {at for *_, people in frames for at in people}
    assert len(posts) == 4
    assert len(busy) > len(posts)  # some are seen walking


@pytest.mark.slow
def test_the_replay_of_a_fast_line_fills_and_drains_its_gauges(client, visit, tmp_path):
    client.report(BOTTLING, tmp_path, engine="compiled")
    page = visit(*[(tmp_path / "report.html").as_uri()] * 2)
    frames = page.evaluate(SCRUB, [".gauge text", "#ring circle"])
    assert len({tuple(gauges) for gauges, _ in frames}) > 10
    assert all(gauges[1].endswith(" of 1,800") and not dots for gauges, dots in frames)


@pytest.mark.slow
def test_the_report_fits_a_phone_and_its_decision_fits_a_sheet_of_paper(client, visit, tmp_path):
    stations = [
        station | {"name": f"{'Getriebegehäuse' * 4} {place}"}
        for place, station in enumerate(LINE["stations"])
    ]
    client.optimize(SCENARIO, stations=stations, existing=True, pallets=2, effort=0.001, out=tmp_path)
    page = visit(*[(tmp_path / "report.html").as_uri()] * 2)
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 673, "height": 800})  # A4 inside its margins, which is 1,001 high
    assert page.evaluate("document.documentElement.scrollWidth") == 673
    assert page.locator("#decision").bounding_box()["height"] < 1001


@pytest.mark.slow
def test_swagger_ui_works_offline(url, visit):
    page = visit(f"{url}/docs", url)
    page.click("#operations-simulation-cost_batch .opblock-summary")
    page.click("text=Try it out")
    page.click("text=Execute")
    expect(page.locator(".live-responses-table")).to_contain_text('"feasible": true', timeout=20_000)
