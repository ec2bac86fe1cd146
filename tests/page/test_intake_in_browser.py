"""Start, Reading and a downtime log, as a user goes through them."""

import io
import zipfile

import openpyxl
import pytest
from playwright.sync_api import expect

from palletloop import load_scenario
from tests.page.serving import LINE, assert_accessible, await_stage, on_work, open_line, scenario_of
from tests.page.test_intake import SAMPLES
from tests.page.test_intake_typed import assert_alike, read_back
from tests.servers import Ui

pytestmark = pytest.mark.slow
MARKUP = '<img src=x onerror="alert(1)">'
BENCH = """Station,Cycle time (s),FTT (%),Buffer size
Load,20,,2
EOL test,25,96,2
Unload,20,,2
Repair bench,240,,2
"""


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def drop(page, text, name, on="body"):
    script = """([text, name]) => {
        const files = new DataTransfer();
        files.items.add(new File([text], name));
        return files;
    }"""
    page.dispatch_event(on, "drop", {"dataTransfer": page.evaluate_handle(script, [text, name])})


def paste(page, text):
    script = """(text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", text);
        document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }"""
    page.evaluate(script, text)


def use_line(page):
    press(page, "Use this line")
    expect(page.locator("#work")).to_be_visible()
    return scenario_of(page)


def assert_fits_a_phone(page):
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.set_viewport_size({"width": 1280, "height": 800})


def test_an_example_runs_and_is_then_among_the_last_lines(page, visit, ui):
    assert_accessible(page)
    assert_fits_a_phone(page)
    with page.expect_response("**/api/lines/*"):
        page.locator("#start-examples").get_by_role("button", name="Machining cell").click()
    await_stage(page)
    other = visit(ui.address)
    other.locator("#start-lines").get_by_role("button", name="Machining cell").first.click()
    assert scenario_of(other) == scenario_of(page)


def test_a_question_stands_at_its_cell_and_is_answered_by_keyboard(page):
    drop(page, BENCH, "bench.csv")
    expect(page.locator("#reading-question-1")).to_be_focused()
    expect(page.locator("td.error").first).to_contain_text("Repair bench")
    assert_accessible(page)
    assert_fits_a_phone(page)
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#reading-use")).to_be_focused()
    page.get_by_role("textbox", name="Pallets").fill("5")
    scenario = use_line(page)
    assert scenario["line"]["stations"][3]["rework_for"] == "EOL test"
    assert scenario["design"]["pallets"] == "5"
    page.reload()
    page.locator("#origin summary").click()
    expect(page.locator("#origin-notes")).to_contain_text('"FTT (%)" are reworked')


def test_a_reload_during_reading_keeps_the_file_the_answers_and_the_present_line(page):
    open_line(page)
    drop(page, BENCH.replace("Load", "Prüfen 压"), "bench.csv")
    page.locator("#reading").get_by_role("textbox", name="Pallets").fill("5")
    page.keyboard.press("Tab")
    for _ in range(2):
        page.reload()
        expect(page.locator("#reading-answers")).to_contain_text("Pallets: 5")
        expect(page.locator("#reading-body")).to_contain_text("Prüfen 压")
        expect(page.get_by_role("textbox", name="Pallets")).to_have_value("5")
    assert scenario_of(page) == LINE
    press(page, "Cancel")
    page.reload()
    expect(page.locator("#work")).to_be_visible()


def test_a_file_too_large_to_keep_is_not_lost_without_asking(page):
    with io.BytesIO() as content:
        workbook = openpyxl.Workbook()
        for row in BENCH.splitlines():
            workbook.active.append(row.split(","))
        workbook.save(content)
        with zipfile.ZipFile(content, "a") as parts:
            parts.writestr("xl/media/photo.jpeg", bytes(3 * 2**20))
        file = {"name": "bench.xlsx", "mimeType": "application/zip", "buffer": content.getvalue()}
    page.set_input_files("#start-file", file)
    page.get_by_role("textbox", name="Pallets").click()
    with page.expect_event("dialog") as asked:
        page.evaluate("setTimeout(() => location.reload())")
    asked.value.dismiss()
    expect(page.locator("#reading-body")).to_contain_text("Repair bench")


def test_meanings_and_units_are_changed_above_pasted_cells_and_taken_back(page):
    expect(page.locator("#start")).to_be_visible()
    paste(page, f"Platz\tDauer\tScrap (%)\n{MARKUP}\t5\t1\n=SUM(A1)\t6\t2\n")
    page.get_by_label("Meaning of Dauer").select_option(label="Cycle time")
    unit = page.get_by_label("Unit of Dauer")
    unit.focus()
    unit.select_option(label="min")
    expect(page.locator("#reading-body")).to_have_attribute("aria-busy", "false")
    expect(unit).to_be_focused()
    page.get_by_label("Meaning of Scrap (%)").select_option(label="Leave out")
    expect(page.get_by_role("cell", name=MARKUP)).to_be_visible()
    assert use_line(page)["line"]["stations"] == [
        {"name": MARKUP, "cycle_time": "5 min"},
        {"name": "=SUM(A1)", "cycle_time": "6 min"},
    ]
    page.locator("#origin summary").click()
    press(page, "Correct how it was read")
    press(page, "Take back: Scrap (%): Leave out")
    assert use_line(page)["line"]["stations"][0]["scrap_probability"] == "1%"


def test_a_workbooks_labelled_cells_and_sheets_are_corrected(page):
    path = SAMPLES / "plants/projects.xlsx"
    page.set_input_files("#start-file", path)
    press(page, "Planning")
    page.get_by_label("Meaning of Capital budget").select_option(label="Leave out")
    press(page, "Projects")
    page.locator("#reading-role-3").select_option(label="Nothing to read")
    expected = load_scenario(path, columns={"Capital budget": "ignore", "sheet Projects": "ignore"})
    assert expected.budget is None
    assert_alike(read_back(use_line(page)), expected)


def test_a_corrected_file_keeps_the_answers(page):
    table = "Station,Cycle time (s),Availability (%)\nSaw,{},95\nDrill,5,97\n"
    drop(page, table.format("soon"), "quote.csv")
    page.get_by_label("Open: parts leave").check()
    expect(page.locator("#reading-pallets")).to_have_count(0)
    drop(page, table.format("4"), "quote.csv")
    expect(page.locator("#reading-verdict")).to_contain_text("1 question")
    page.get_by_role("textbox", name="Repair time").fill("2 min")
    press(page, "Apply")
    line = use_line(page)["line"]
    assert (line["layout"], line["stations"][0]["mtbf"]) == ("open", "38 min")


def test_a_file_that_cannot_be_read_leaves_the_work_as_it_was(page):
    open_line(page, stage="precise")
    drop(page, "line: [", "broken.yaml")
    expect(page.locator("#start-trouble")).to_contain_text("broken.yaml")
    drop(page, "Dear all,\nsee you on Monday\n", "letter.txt")
    press(page, "Use this line")
    expect(page.locator("#reading-question-1")).to_be_focused()
    press(page, "Cancel")
    press(page, "Back to your line")
    assert scenario_of(page) == LINE


def test_the_commands_scenario_opens_with_the_table_that_it_names(visit, url, tmp_path):
    path = SAMPLES.parent.parent / "examples/pumps.yaml"
    with Ui(tmp_path, path, "--url", url) as ui:
        page = visit(ui.address)
        expect(page.locator("#work")).to_be_visible()
        assert_alike(read_back(scenario_of(page)), load_scenario(path))


def log_with_strangers():
    rows = ["Machine,Start,End,State,Reported by"]
    for hour in range(6, 16):
        for name, state, minute in (("PRS-1", "Down", 10), ("Load", "Zustand 7", 20), (MARKUP, "Down", 30)):
            times = [f"2025-03-14 {hour:02}:{minute + step}:00" for step in (0, 1 + hour % 3)]
            rows.append(",".join([name.replace('"', "'"), *times, state, f"Ada Lovelace {hour}{minute}"]))
    return "\n".join(rows)


def test_a_logs_names_and_states_are_sorted_and_its_stops_taken_and_undone(page):
    open_line(page)
    drop(page, log_with_strangers(), "stops.csv", on="#log-drop")
    page.get_by_label("PRS-1 is").select_option(label="Press")
    page.get_by_label("<img").select_option(label="Not on this line")
    page.get_by_label("Zustand 7 is").select_option(label="No stop")
    assert_accessible(page)
    assert_fits_a_phone(page)
    page.locator("#log-body form", has_text="Zustand 7").get_by_role("button").click()
    expect(page.get_by_label("Zustand 7 is")).to_have_count(0)
    page.locator("#log-body").get_by_role("button", name="Apply").click()
    page.get_by_label("Made while it ran").fill("4800")
    page.get_by_label("Hours of production").fill("10")
    page.keyboard.press("Enter")
    expect(page.locator("#log-body .tiles")).to_contain_text("480.00/h")
    assert scenario_of(page) == LINE
    assert "Lovelace" not in page.content()
    press(page, "Take these stops into the line")
    expect(page.locator("#log-taken")).to_contain_text("stops.csv")
    taken = scenario_of(page)
    assert read_back(taken).stations[1]["jam_probability"] == pytest.approx(10 / 4800, rel=0.01)
    assert (taken["design"]["measured_rate"], taken["costs"]) == ("480/h", LINE["costs"])
    assert "stops-assumed" in on_work(page, "work.kept('notes').map((note) => note.code)")
    assert "Lovelace" not in on_work(page, "JSON.stringify(work.whole)")
    page.locator("#log-undo").click()
    expect(page.locator("#log-taken")).to_be_hidden()
    assert (scenario_of(page), on_work(page, "work.kept('notes')")) == (LINE, [])
