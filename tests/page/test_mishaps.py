"""What goes wrong around the page, in a real browser: late answers, restarts, two tabs, a dead service."""

import html
import json
import os
import uuid
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect

from palletloop import load_scenario
from palletloop.inputs.logs.table import LARGEST_LOG
from palletloop.inputs.text import LARGEST_FILE
from tests.page.serving import (
    LINE,
    assert_accessible,
    await_stage,
    on_work,
    open_line,
    scenario_of,
    with_press,
)
from tests.servers import Service, Ui, free_port, metric, scripted, wait_until

pytestmark = pytest.mark.slow
PRESS = "line.stations[1].cycle_time"
ENDLESS = LINE | {"run": {"length": "40000 h", "replications": "800"}}


def set_press(page, text):
    on_work(page, "work.set(...value)", [PRESS, text])


def headline(page):
    return page.locator("#headline-figures").inner_text()


def saved_lines(folder):
    return [json.loads(path.read_text())["scenario"] for path in (folder / "lines").glob("*.json")]


def wait_in(page, condition):
    """Wait without keeping Playwright from its events."""
    wait_until(lambda: page.wait_for_timeout(20) or condition())


def addresses_of(process):
    return [found.laddr for found in process.net_connections() if found.status == psutil.CONN_LISTEN]


def test_an_edit_gets_a_quick_figure_and_then_the_precise_one(page):
    open_line(page)
    before = headline(page)
    page.evaluate("""async () => {
        window.stages = [];
        (await import('/static/figures.js')).onFigures(({ stage }) => stages.push(stage));
    }""")
    set_press(page, "9 s")
    await_stage(page, "precise")
    assert page.evaluate("[...new Set(stages)]") == ["working", "quick", "precise"]
    assert headline(page) != before
    page.keyboard.press("Control+z")
    await_stage(page, "precise")
    assert (scenario_of(page), headline(page)) == (LINE, before)


def test_a_late_answer_never_replaces_a_newer_one(page):
    open_line(page, with_press(cycle_time="20 s"))
    newest, held = headline(page), []
    page.route("**/figures/precise", lambda route: held.append((route, route.fetch())), times=1)
    set_press(page, "9 s")
    wait_in(page, lambda: held)
    set_press(page, "20 s")
    await_stage(page, "precise")
    ((route, late),) = held
    route.fulfill(response=late)
    page.wait_for_timeout(300)
    assert headline(page) == newest


def test_a_wrong_value_is_kept_as_typed_through_a_reload(page):
    open_line(page)
    set_press(page, "soon")
    await_stage(page, "wrong")
    page.reload()
    await_stage(page, "wrong")
    assert scenario_of(page) == with_press(cycle_time="soon")


def test_two_tabs_that_open_one_saved_line_do_not_mix(visit, ui):
    first, second = visit(ui.address), visit(ui.address)
    open_line(first)
    line = on_work(first, "work.id")
    on_work(second, "work.open(...value)", [{"name": "Same", "scenario": LINE}, line])
    set_press(second, "8.2 s")
    set_press(first, "7.1 s")
    typed = [with_press(cycle_time="7.1 s"), with_press(cycle_time="8.2 s")]
    wait_in(first, lambda: all(scenario in saved_lines(ui.folder) for scenario in typed))
    for tab, scenario in zip((first, second), typed, strict=True):
        tab.reload()
        await_stage(tab, "precise")
        assert scenario_of(tab) == scenario
    assert on_work(first, "work.id") == line


def test_work_outlasts_a_restart(visit, url, tmp_path):
    with Ui(tmp_path, "--url", url) as before:
        page = visit(before.address)
        open_line(page)
    expect(page.locator("#status-gone")).to_be_visible()
    assert_accessible(page)
    set_press(page, "9 s")
    on_work(page, "work.keep('notes', value)", [{"severity": "warning", "message": "Left out:\nZorbs"}])
    await_stage(page, "down")
    with page.expect_download() as rescue:
        page.get_by_role("button", name="Download the line").click()
    rescue.value.save_as(rescued := tmp_path / rescue.value.suggested_filename)
    assert rescued.read_text().startswith("# Left out: Zorbs\n")
    assert load_scenario(rescued).to_dict() == load_scenario(with_press(cycle_time="9 s")).to_dict()

    with Ui(tmp_path, "--url", url, port=before.port) as after:
        assert after.secret != before.secret
        visit(after.address)
        await_stage(page, "precise")
        expect(page.locator("#status-gone")).to_be_hidden()
        wait_in(page, lambda: saved_lines(tmp_path) == [with_press(cycle_time="9 s")])
        page.reload()  # with the old secret in its address
        await_stage(page, "precise")
        assert scenario_of(page) == with_press(cycle_time="9 s")

    with Ui(tmp_path, "--url", url) as elsewhere:
        lines = visit(elsewhere.address).evaluate("import('/static/api.js').then((api) => api.call('lines'))")
    assert [line["work"]["scenario"] for line in lines["lines"]] == [with_press(cycle_time="9 s")]


def test_the_report_of_a_search_can_be_downloaded_after_a_restart(visit, url, tmp_path):
    with Ui(tmp_path, "--url", url) as before:
        page = visit(before.address)
        open_line(page, LINE | {"search": {"max_buffer": "2", "max_pallets": "5"}})
        page.get_by_role("button", name="Find the best").click()
        verdict = page.locator("#found h4").first.inner_text()
        expect(page.get_by_role("log")).to_contain_text(verdict)
    with Ui(tmp_path, "--url", url, port=before.port) as after:
        visit(after.address)
        with page.expect_download() as report:
            page.get_by_role("button", name="Download its report").click()
        assert verdict in html.unescape(Path(report.value.path()).read_text("utf-8"))


def test_the_local_service_drops_superseded_work_and_is_replaced_when_it_dies(visit, tmp_path):
    with Ui(tmp_path) as ui:
        (service,) = psutil.Process(ui.process.pid).children()
        url = f"http://127.0.0.1:{addresses_of(service)[0].port}"
        page = visit(ui.address)
        open_line(page, ENDLESS, stage="quick")
        wait_until(lambda: metric(url, "palletloop_requests_admitted") >= os.cpu_count())

        other = visit(ui.address)
        open_line(other)  # it need not wait for that work
        expect(page.locator("body")).to_have_attribute("data-stage", "quick")
        dropped = metric(url, "palletloop_requests_total", status="499")
        open_line(page)
        wait_until(lambda: metric(url, "palletloop_requests_total", status="499") > dropped)
        other.close()

        service.kill()
        set_press(page, "9 s")
        await_stage(page, "precise")
        expect(page.locator("#status-down")).to_be_hidden()
        assert scenario_of(page) == with_press(cycle_time="9 s")


def test_a_service_that_cannot_be_reached_is_said_and_awaited(visit, tmp_path):
    port = free_port()
    with Ui(tmp_path, "--url", f"http://127.0.0.1:{port}") as ui:
        page = visit(ui.address)
        expect(page.locator("#status-down")).to_contain_text(f"127.0.0.1:{port}")
        open_line(page, stage="down")
        with Service(port=port):
            await_stage(page, "precise")
            expect(page.locator("#status-down")).to_be_hidden()


def test_a_fault_of_the_service_is_said_not_to_be_the_users(visit, tmp_path):
    with scripted((500, {}, b"")) as (url, _), Ui(tmp_path, "--url", url) as ui:
        page = visit(ui.address)
        open_line(page, stage="wrong")
        expect(page.locator("#headline-text")).to_have_text("No answer, because palletloop failed.")
        expect(page.locator("#headline-note")).to_contain_text("Not your fault")
        expect(page.locator("#headline-note")).to_contain_text("HTTP 500")


def test_without_the_secret_the_page_says_where_to_go(visit, ui):
    page = visit(ui.home)
    expect(page.get_by_role("heading")).to_contain_text("incomplete or out of date")
    assert ui.secret not in page.content()
    assert_accessible(page)


def test_it_listens_on_loopback_alone(ui):
    assert [address.ip for address in addresses_of(psutil.Process(ui.process.pid))] == ["127.0.0.1"]


def test_a_page_of_another_origin_is_refused_even_with_the_secret(browser, ui):
    line = uuid.uuid4()
    with (
        scripted((200, {"Content-Type": "text/html"}, b"<p>Elsewhere")) as (elsewhere, _),
        browser.new_page() as page,
    ):
        page.goto(elsewhere)
        page.evaluate(
            "(url) => fetch(url, { method: 'POST', body: '{}', mode: 'no-cors' }).catch(() => {})",
            f"{ui.home}/api/lines/{line}?secret={ui.secret}",
        )
    assert not (ui.folder / f"lines/{line}.json").exists()


@pytest.mark.parametrize(("size", "limit"), [(2 * LARGEST_FILE, "10 MB"), (LARGEST_LOG + 1, "200 MB")])
def test_a_huge_upload_is_refused_in_words(page, size, limit):
    upload = """async (size) => {
        const { call } = await import('/static/api.js');
        const file = new File([new ArrayBuffer(size)], 'huge.csv');
        return call('figures/check', {}, { file }).catch((failure) => failure.message);
    }"""
    assert f"larger than {limit}" in page.evaluate(upload, size)
