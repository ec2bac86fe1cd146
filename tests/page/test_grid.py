"""Editing the stations in a real browser."""

import copy

import pytest
from playwright.sync_api import expect

from tests.page.grid_driving import (
    cell,
    choose_columns,
    enter,
    field,
    finish_dialog,
    headings,
    paste,
    press,
    start_editing,
    stations_of,
    tool,
    type_cells,
    unfold,
)
from tests.page.serving import LINE, assert_accessible, await_stage, on_work, scenario_of, with_press

pytestmark = pytest.mark.slow


def line_with(**sections):
    scenario = copy.deepcopy(LINE)
    for name, values in sections.items():
        scenario[name] = scenario.get(name, {}) | values
    return scenario


def test_a_long_figure_is_shown_rounded_and_kept_whole(page):
    start_editing(page, with_press(jam_probability="0.585365853659%"))
    expect(cell(page, 2, "Jam rate")).to_have_text("≈0.5854%")
    cell(page, 2, "Jam rate").click()
    press(page, "F2", "End", "ArrowLeft", "1", "Enter")
    assert stations_of(page, "jam_probability")[1] == "0.5853658536591%"


def test_a_line_is_typed_by_keyboard_with_the_units_of_its_headings(page):
    start_editing(page)
    assert headings(page) == ["Station", "Cycle time", "Buffer", "Jam rate", "Clear time"]

    cell(page, 3, "Station").click()
    press(page, "Enter")
    type_cells(page, "Pack\t0.1 min\t3\t2\t20\n")
    type_cells(page, "Ship\t4\t1\n")

    assert stations_of(page)[3:] == [
        {
            "name": "Pack",
            "cycle_time": "0.1 min",
            "jam_probability": "2%",
            "clear_time": {"distribution": "exponential", "mean": "20 s"},
        },
        {"name": "Ship", "cycle_time": "4 s"},
    ]
    assert scenario_of(page)["design"]["buffers"] == ["2", "2", "2", "3", "1"]
    await_stage(page)


def test_escape_and_undo_take_back_a_cell_and_tab_can_leave(page):
    start_editing(page)
    cell(page, 1, "Cycle time").click()
    page.keyboard.type("77")
    press(page, "Escape")
    assert scenario_of(page) == LINE

    press(page, "F2", "Home", "1", "ArrowRight", "0", "ArrowDown")
    assert stations_of(page, "cycle_time")[0] == "150 s"
    expect(page.get_by_label("Cycle time of Press")).to_be_focused()
    press(page, "Control+z")
    assert scenario_of(page) == LINE

    press(page, "Escape", "Tab")
    expect(page.locator("#grid-stations table :focus")).to_have_count(0)


def test_a_wrong_value_is_kept_and_marked_and_nothing_moves(page):
    start_editing(page)
    await_stage(page)
    wrong = cell(page, 2, "Cycle time")
    wrong.click()
    boxes = wrong.bounding_box(), page.locator("#demand").bounding_box()

    page.keyboard.type("6 parsecs")

    expect(wrong).to_have_attribute("data-severity", "error")
    expect(page.locator("#grid-tip")).to_contain_text('"parsecs" is not a unit of time')
    assert (wrong.bounding_box(), page.locator("#demand").bounding_box()) == boxes
    assert_accessible(page)
    press(page, "Enter")
    expect(wrong).to_have_text("6 parsecs")
    enter(page, 2, "Cycle time", "6")
    expect(wrong).not_to_have_attribute("data-severity", "error")


def test_one_fault_is_marked_at_each_station_and_brings_up_its_column(page):
    stations = [{"name": name, "cycle_time": "5 s", "mtbf": "1 h"} for name in ("Load", "Press", "Unload")]
    start_editing(page, line_with(line={"stations": stations}))

    expect(page.locator("#grid-stations td[data-severity=error]")).to_have_count(3)
    expect(cell(page, 3, "Repair time")).to_have_attribute("data-severity", "error")


def test_a_pasted_block_adds_rows_as_one_step(page):
    start_editing(page)
    cell(page, 3, "Station").click()

    paste(page, '"Weld ""A"""\t7,5\t4\r\nPack\t0.1 min\t0\r\n')

    assert stations_of(page)[2:] == [
        {"name": 'Weld "A"', "cycle_time": "7,5 s"},
        {"name": "Pack", "cycle_time": "0.1 min"},
    ]
    assert scenario_of(page)["design"]["buffers"] == ["2", "2", "4", "0"]
    await_stage(page)
    press(page, "Control+z")
    assert scenario_of(page) == LINE

    paste(page, "\t".join("123456"))
    expect(page.locator("#grid-stations-says")).to_contain_text("Nothing was pasted: that is 6 columns")
    assert scenario_of(page) == LINE


def test_a_table_with_headings_goes_to_the_reader(page):
    start_editing(page)
    cell(page, 1, "Station").click()

    paste(page, "Station\tCycle time (min)\tBuffer\nWeld\t2\t1\nPack\t1\t1\n")

    assert scenario_of(page) == LINE
    page.get_by_role("button", name="read the table as a new line").click()
    expect(page.locator("#reading")).to_be_visible()


def test_a_selection_is_filled_copied_and_emptied(page):
    start_editing(page)
    enter(page, 1, "Clear time", "9")
    press(page, "ArrowUp", "Control+c", "ArrowDown", "Shift+ArrowDown", "Control+v")
    assert stations_of(page, "clear_time") == [{"distribution": "exponential", "mean": "9 s"}] * 3

    cell(page, 2, "Jam rate").click()
    press(page, "Shift+ArrowDown", "Control+d")
    assert stations_of(page, "jam_probability") == [None, "3%", "3%"]

    press(page, "Shift+ArrowRight", "Delete")
    assert [list(station) for station in stations_of(page)[1:]] == [["name", "cycle_time"]] * 2


def test_what_belongs_to_a_row_follows_it(page):
    design = {"buffers": ["1", "2", "3"], "machines": ["1", "2", "1"]}
    start_editing(page, line_with(design=design, search={"max_buffer": [7, 8, 9], "fixed_buffers": ["Load"]}))

    cell(page, 2, "Station").click()
    press(page, "Alt+ArrowUp", "ArrowDown")
    tool(page, "Delete row")
    tool(page, "Add station")

    scenario = scenario_of(page)
    assert stations_of(page, "name") == ["Press", "Unload", "Station 3"]
    assert scenario["design"] == {"buffers": ["2", "3", ""], "machines": ["2", "1", "1"], "pallets": "5"}
    assert scenario["search"] == {"max_buffer": [8, 9, "1000"]}
    expect(cell(page, 3, "Cycle time")).to_have_attribute("data-severity", "error")
    expect(cell(page, 3, "Buffer")).to_have_attribute("title", "is empty: give a number")


def test_a_renamed_station_is_still_named_even_through_another_s_name(page):
    upgrades = [
        {"name": f"New {station}", "station": station, "price": "1k", "scale": {"cycle_time": "0.9"}}
        for station in ("Load", "Press")
    ]
    start_editing(page, line_with(line={"upgrades": upgrades}, search={"fixed_buffers": ["Press"]}))

    enter(page, 2, "Station", "Loader")

    assert [upgrade["station"] for upgrade in scenario_of(page)["line"]["upgrades"]] == ["Load", "Loader"]
    assert scenario_of(page)["search"] == {"fixed_buffers": ["Loader"]}
    await_stage(page)


def test_names_like_markup_and_formulas_stay_text(page):
    names = ["<img src=x onerror=alert(1)>", "=SUM(A1:A3)", "a.b[0] $&"]
    start_editing(page)
    for row, name in enumerate(names, start=1):
        enter(page, row, "Station", name)
    await_stage(page)

    expect(page.locator("#grid-stations tbody td:nth-child(2)")).to_have_text([*names, ""])
    expect(page.locator("#grid-stations img")).to_have_count(0)
    cell(page, 2, "Station").click()
    page.evaluate(
        "addEventListener('copy', (event) => { copied = event.clipboardData.getData('text/plain'); })"
    )
    press(page, "Control+c")
    assert page.evaluate("copied") == " =SUM(A1:A3)"


def test_columns_are_added_and_removed(page):
    start_editing(page)
    tool(page, "+ Breakdowns")
    page.get_by_label("Unit of the numbers typed under MTBF").select_option("h")
    enter(page, 2, "MTBF", "2")
    assert stations_of(page, "mtbf") == [None, "2 h", None]

    choose_columns(page, "Jam rate", "Clear time", shown=False)
    page.reload()
    await_stage(page, "wrong")

    assert headings(page) == ["Station", "Cycle time", "Buffer", "MTBF", "Repair time"]
    assert stations_of(page)[1] == {"name": "Press", "cycle_time": "6 s", "mtbf": "2 h"}


def test_a_number_among_rates_is_a_rate(page):
    stations = [{"name": name, "cycle_time": "30/min"} for name in ("Load", "Press", "Unload")]
    start_editing(page, line_with(line={"stations": stations}))

    enter(page, 1, "Cycle time or rate", "35")

    assert stations_of(page, "cycle_time")[0] == "35/min"


def test_a_time_is_given_a_spread_which_typing_keeps(page):
    start_editing(page)
    cell(page, 1, "Cycle time").click()
    press(page, "Alt+Enter")
    page.get_by_label("How it varies").select_option("Lognormal")
    page.get_by_label("Standard deviation").fill("1.5")
    assert_accessible(page)
    finish_dialog(page)

    page.keyboard.type("4\n")

    assert stations_of(page, "cycle_time")[0] == {"distribution": "lognormal", "mean": "4 s", "sd": "1.5 s"}
    await_stage(page)


def test_products_teams_and_upgrades_are_entered(page):
    start_editing(page)
    for title in ("Upgrades", "Teams of workers", "Products"):
        unfold(page.locator("#stations"), title)
    cell(page, 1, "Product", "products").click()
    type_cells(page, "S\t30\nL\t12\n")
    choose_columns(page, "Cycle time, L", "Worker")
    enter(page, 2, "Cycle time, L", "8")
    enter(page, 1, "Worker", "Ann")
    cell(page, 1, "Team", "teams").click()
    type_cells(page, "Ann\t2\n")
    cell(page, 1, "Upgrade", "upgrades").click()
    type_cells(page, "Gripper\tPress\t12k\t\t-50%\n")

    enter(page, 2, "Product", "1.5 l", "products")
    enter(page, 1, "Team", "Fitters", "teams")

    line = scenario_of(page)["line"]
    assert line["products"] == [{"name": "S", "batch": "30"}, {"name": "1.5 l", "batch": "12"}]
    assert line["stations"][1]["cycle_times"] == {"1.5 l": "8 s"}
    assert (line["stations"][0]["worker"], line["teams"]) == ("Fitters", [{"name": "Fitters", "size": "2"}])
    assert line["upgrades"] == [
        {"name": "Gripper", "station": "Press", "price": "12k", "scale": {"jam_probability": "-50%"}}
    ]
    await_stage(page)


def test_an_open_line_has_no_pallets_and_no_first_buffer(page):
    start_editing(page)

    field(page, "line.layout").select_option("Open line")

    assert scenario_of(page)["design"] == {"buffers": ["0", "2", "2"]}
    expect(field(page, "design.pallets")).to_be_disabled()
    enter(page, 2, "Buffer", "7")
    cell(page, 1, "Station").click()
    tool(page, "Move down")
    assert scenario_of(page)["design"] == {"buffers": ["0", "7", "2"]}
    await_stage(page)


def test_the_form_marks_defaults_gives_units_and_says_what_is_wrong(page):
    start_editing(page)
    breaks, pallet = field(page, "costs.breaks_per_shift"), field(page, "costs.pallet")
    expect(pallet).to_have_attribute("placeholder", "500")
    expect(pallet.locator("+ .form-tag")).to_have_text("default")

    breaks.fill("30")
    pallet.fill("cheap")

    expect(breaks).to_have_value("30 min")
    expect(pallet).to_have_attribute("aria-invalid", "true")
    expect(pallet).to_have_accessible_description('"cheap" is not a number')
    assert scenario_of(page)["costs"] == LINE["costs"] | {"breaks_per_shift": "30 min", "pallet": "cheap"}


def test_a_measured_throughput_stays_with_its_design(page):
    start_editing(page, line_with(design={"measured_rate": "430/h"}))

    enter(page, 1, "Station", "Feed")
    assert "measured_with" not in scenario_of(page)["design"]
    enter(page, 2, "Buffer", "10")
    tool(page, "+ Machines")
    page.keyboard.type("2")

    design = scenario_of(page)["design"]
    assert (design["buffers"], design["measured_with"]["buffers"]) == (["2", "10", "2"], ["2", "2", "2"])
    assert (stations_of(page, "machines")[2], design["measured_with"]["machines"]) == ("2", ["1", "1", "1"])
    await_stage(page)
    page.get_by_role("button", name="No, it was measured with this design").click()
    assert "measured_with" not in scenario_of(page)["design"]


def test_a_key_leads_to_its_cell_or_field(page):
    start_editing(page)
    reveal = "(await import('/static/view.js')).reveal(value)"

    on_work(page, reveal, "line.stations[1].scrap_probability")
    expect(page.get_by_label("Scrap of Press")).to_be_focused()
    on_work(page, reveal, "run.seed")
    expect(field(page, "run.seed")).to_be_focused()


def test_a_keystroke_among_200_stations_touches_one_cell(page):
    stations = [{"name": f"S{place}", "cycle_time": "5 s"} for place in range(200)]
    start_editing(page, {"line": {"stations": stations}, "design": {"buffers": ["2"] * 200}})
    cell(page, 150, "Cycle time").click()
    page.evaluate(
        """() => {
        window.touched = new Set();
        const note = (found) => found.forEach(({ target }) => touched.add(target.closest("td") ?? target));
        const all = { subtree: true, childList: true, attributes: true };
        new MutationObserver(note).observe(document.querySelector("#grid-stations table"), all);
    }"""
    )

    page.keyboard.type("12")

    assert stations_of(page, "cycle_time")[149] == "12 s"
    assert page.evaluate("touched.size") == 1


def test_all_of_it_is_accessible_and_fits_a_phone(page):
    page.set_viewport_size({"width": 390, "height": 800})
    start_editing(page)
    page.locator(".form-fold").evaluate_all("(folds) => folds.forEach((fold) => { fold.open = true; })")

    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert_accessible(page)
    tool(page, "Columns…")
    assert_accessible(page)
