"""What users do with the headline, the picture, the improvements and the downloads."""

import openpyxl
import pytest
from playwright.sync_api import expect

from palletloop import load_scenario
from tests.page.grid_driving import cell, press
from tests.page.serving import (
    LINE,
    assert_accessible,
    await_stage,
    on_work,
    open_line,
    scenario_of,
    with_press,
)
from tests.page.test_answers import OWNED

pytestmark = pytest.mark.slow
BRIEF = {"run": {"length": "20 h", "replications": "4"}}
LONG_SEARCH = OWNED | {"search": {}, "line": OWNED["line"] | {"uncertainty": "30%"}}


def hear_reveals(page):
    page.evaluate("async () => (await import('/static/view.js')).onReveal((key) => (window.revealed = key))")


def press_button(page, name):
    page.get_by_role("button", name=name, exact=True).press("Enter")


def downloaded(page, name, folder):
    with page.expect_download() as download:
        press_button(page, name)
    download.value.save_as(folder / download.value.suggested_filename)
    return folder / download.value.suggested_filename


def is_whole(page, selector):
    """Return whether no box cuts off any of the element's text."""
    return page.locator(selector).evaluate(
        """(element) => {
            const range = document.createRange();
            range.selectNodeContents(element);
            const text = range.getBoundingClientRect();
            for (let box = element; box !== document.body; box = box.parentElement) {
                const { right, bottom } = box.getBoundingClientRect();
                const clips = getComputedStyle(box).overflow !== "visible" || box.matches(".line-frame");
                if (clips && (text.right > right + 2 || text.bottom > bottom + 2)) return false;
            }
            return true;
        }"""
    )


def test_on_a_phone_the_bottleneck_is_told_in_full_and_nothing_moves(page):
    open_line(page, LINE | BRIEF)
    expect(page.locator("#headline-text")).to_have_css("font-size", "22.4px")  # what fits is not made smaller
    page.set_viewport_size({"width": 390, "height": 800})
    expect(page.locator("#headline-text")).to_have_css("font-size", "16px")
    top = page.locator("#stations").bounding_box()["y"]
    slow = [
        {"name": f"ST{number}0 Feed, fit and check the circlip", "cycle_time": "9 s"} for number in (1, 2, 3)
    ]
    quick = [{"name": f"Hand {number}", "cycle_time": "4 s"} for number in range(9)]
    design = {"buffers": ["2"] * 12, "pallets": "24"}
    open_line(page, LINE | BRIEF | {"line": {"stations": slow + quick}, "design": design})
    expect(page.locator("#headline-text")).to_contain_text("ST30")
    assert is_whole(page, "#headline-text")
    assert is_whole(page, "#line-limit")
    assert page.locator("#stations").bounding_box()["y"] == top
    assert_accessible(page)


def test_a_wrong_value_leaves_the_last_answer_in_its_place_and_marked(page):
    open_line(page, LINE | BRIEF)
    expect(page.locator("#headline-text")).to_contain_text(
        "you need 440. Press limits it.", use_inner_text=True
    )
    answer, grid = page.locator("#headline-answer").inner_text(), page.locator("#stations").bounding_box()
    on_work(page, "work.set(...value)", ["line.stations[1].cycle_time", "soon"])
    await_stage(page, "wrong")
    assert page.locator("#headline-answer").inner_text() == answer
    assert page.locator("#stations").bounding_box()["y"] == grid["y"]
    expect(page.locator("#headline-stage")).to_have_text("Out of date")
    expect(page.locator("#advice-state")).to_have_text("Out of date")
    assert_accessible(page)
    hear_reveals(page)
    page.locator("#headline-note button").press("Enter")
    assert page.evaluate("revealed") == "line.stations[1].cycle_time"


def test_a_warning_from_reading_makes_the_headline_conditional_until_it_is_checked(page):
    notes = [{"code": "text", "severity": "warning", "message": "Column <b>F</b> was not read.", "key": None}]
    on_work(page, "work.open(value)", {"name": "Read", "scenario": LINE | BRIEF, "kept": {"notes": notes}})
    await_stage(page, "precise")
    assert page.locator("#headline-text").inner_text().startswith("Warnings aside, it makes")
    expect(page.locator("#headline-figures .badge")).to_be_hidden()
    expect(page.locator("#headline-note")).to_contain_text("Column <b>F</b> was not read.")
    page.locator("#headline-count").press("Enter")
    assert_accessible(page)
    press_button(page, "I have checked these")
    assert page.locator("#headline-text").inner_text().startswith("Makes")


def test_the_key_to_the_bars_is_in_view_on_a_long_line(page):
    stations = [{"name": f"Station {number}", "cycle_time": "5 s"} for number in range(15)]
    open_line(page, {"line": {"stations": stations}, "design": {"buffers": "2", "pallets": "20"}} | BRIEF)
    expect(page.locator("#line-times .legend")).to_be_in_viewport(ratio=1)


def test_the_replay_plays_and_a_station_leads_to_its_row(page):
    name = "<img src=x onerror=alert(1)>"
    open_line(page, with_press(name=name) | BRIEF)
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#clock")).not_to_contain_text("0 s, 0 made")
    press_button(page, "Pause")
    hear_reveals(page)
    page.locator("#ring .station").nth(2).click(position={"x": 8, "y": 14}, force=True)
    assert page.evaluate("revealed") == "line.stations[2]"
    page.locator("#line-station-0").press("ArrowDown")
    page.keyboard.press("Enter")
    assert page.evaluate("revealed") == "line.stations[1]"
    expect(page.locator("#advice")).to_contain_text(name)
    assert page.locator("#work img").count() == 0


def test_without_a_demand_it_says_what_is_needed_and_still_gives_gains(page):
    open_line(page, OWNED | BRIEF | {"costs": {}})
    expect(page.locator("#offers")).to_contain_text("give the demand and the price of a shortfall.")
    expect(page.locator("#offers th")).to_have_text(["Upgrade", "At", "Price", "Gain (95%)"])
    hear_reveals(page)
    press_button(page, "Find the best")
    assert page.evaluate("revealed") == "costs.required_rate"


def test_a_tick_shows_before_and_after_and_changes_nothing_until_it_is_put_in(page):
    open_line(page, OWNED | BRIEF)
    page.locator("#offers").get_by_label("Best die").press("Space")
    page.locator("#offers").get_by_label("New die").press("Space")
    expect(page.locator("#trial")).to_contain_text("for $12,000 up front")
    expect(page.locator("#offers").get_by_label("Best die")).not_to_be_checked()
    assert scenario_of(page) == OWNED | BRIEF
    press_button(page, "Put the ticked upgrades into the line")
    expect(page.locator("#offers tr", has_text="New die")).to_contain_text("In the line")
    press_button(page, "It is built: forget the earlier design")
    assert load_scenario(scenario_of(page)).costs["owned"]["upgrades"] == ["New die"]


def test_a_search_outlasts_a_reload_and_is_stopped_adopted_and_taken_away(page, tmp_path):
    open_line(page, LONG_SEARCH, name="=Line")
    page.locator("#search-budget").fill("55k")
    searched = scenario_of(page)
    press_button(page, "Find the best")
    expect(page.locator("#search-words")).to_contain_text("the best so far makes")
    page.reload()
    press_button(page, "Stop")
    expect(page.locator("#found")).to_contain_text("This is the best design so far.")
    expect(page.locator("#found")).to_contain_text("within the budget of $55,000")
    assert_accessible(page)
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert_accessible(page)

    press_button(page, "Adopt this design")
    assert scenario_of(page)["design"] != searched["design"]
    assert downloaded(page, "Line file", tmp_path).name == "=Line.yaml"
    assert load_scenario(tmp_path / "=Line.yaml").to_dict() == load_scenario(scenario_of(page)).to_dict()
    press_button(page, "Go back to the earlier design")
    assert scenario_of(page) == searched

    page.locator("#search-budget").fill("1k")
    expect(page.locator("#found-edited")).to_be_visible()
    expect(page.locator("#found-adopt")).to_be_hidden()
    assert "$55,000" in downloaded(page, "Report of the best design", tmp_path).read_text("utf-8")


def test_the_report_and_the_workbook_are_of_the_line_as_it_stands(page, tmp_path):
    open_line(page, with_press(name="=1+1") | BRIEF)
    throughput = page.locator("#headline-figures span").first.inner_text().removeprefix("Model: ")
    assert throughput in downloaded(page, "Report", tmp_path).read_text("utf-8")
    workbook = openpyxl.load_workbook(downloaded(page, "Workbook", tmp_path))
    cells = [cell for sheet in workbook for row in sheet.rows for cell in row if cell.value == "=1+1"]
    assert {cell.data_type for cell in cells} == {"s"}


def test_a_screen_reader_is_told_of_what_no_focus_shows(page):
    open_line(page)
    cell(page, row=2, heading="Cycle time").click()
    press(page, "Alt+ArrowUp", "Control+Delete", "Control+z")
    expect(page.get_by_role("log").locator("p")).to_have_text(["Moved to row 1.", "Row deleted.", "Undone."])
