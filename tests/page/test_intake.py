"""What the page's server makes of files and logs, without a browser."""

import html
import io
import json
import re

import openpyxl
import pytest

from palletloop import load_scenario
from tests.client.plant_books import book
from tests.page.serving import LINE, with_press
from tests.page.test_intake_typed import assert_alike, read_back
from tests.servers import ROOT

SAMPLES = ROOT / "tests" / "client"
LINES = [*(SAMPLES / "plants").glob("*.*"), *(SAMPLES / "published").glob("*.*")]
FIELDS = {"repair_time": "2 min", "products": "20"}


def post(web, route, content, name, **body):
    data = {"body": json.dumps(body), "file": (io.BytesIO(content), name)}
    return web.post(f"/api/intake/{route}", data=data)


def read(web, text, name="line.csv", **options):
    return post(web, "read", text.encode(), name, options=options).json


def buttons_in(fragment):
    found = re.findall(r'data-options="([^"]*)">([^<]*)', fragment)
    return {html.unescape(label): json.loads(html.unescape(options)) for options, label in found}


def first_answer(fragment):
    """Return the options of the first question's first button, or of its fields when they are filled in."""
    question = fragment.partition('id="reading-question-1"')[2].partition("</li>")[0]
    options = next(iter(buttons_in(question).values()), {})
    for setting, key in re.findall(r'name="(\w+)" data-key="([^"]*)"', question):
        if key:
            options.setdefault(setting, {})[key] = FIELDS[setting]
        else:
            options[setting] = FIELDS[setting]
    return options


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", sorted(set(LINES) - {SAMPLES / "plants/month-of-stops.xlsx"}), ids=lambda path: path.name
)
def test_each_sample_gets_through_to_the_line_that_its_answers_give_as_options(web, path):
    answer = post(web, "read", path.read_bytes(), path.name).json
    options = {}
    if not answer["work"]:
        options = first_answer(answer["html"])
        answer = post(web, "read", path.read_bytes(), path.name, options=options).json
    assert_alike(read_back(answer["work"]["scenario"]), load_scenario(path, **options))


def test_a_demand_by_the_day_stays_one(web):
    path = SAMPLES / "plants/projects.xlsx"
    work = post(web, "read", path.read_bytes(), path.name).json["work"]
    assert work["scenario"]["costs"]["required_rate"] == "2400/day"


def test_a_guess_stays_a_warning_beside_the_work_until_it_is_answered(web):
    table = "Station,Cycle time\nSaw,4\nDrill,5\n"
    answer = read(web, table)
    assert [said["code"] for said in answer["work"]["kept"]["notes"]] == ["seconds-guessed"]
    work = read(web, table, **buttons_in(answer["html"])["Times without a unit are in minutes"])["work"]
    assert work["scenario"]["line"]["stations"][0]["cycle_time"] == "240 s"
    assert all(said["severity"] == "info" for said in work["kept"]["notes"])


def test_columns_of_one_heading_are_told_apart(web):
    table = "Station,Time,Time\nSaw,4,7\nDrill,5,8\n"
    _, first, second = dict.fromkeys(re.findall(r'data-name="([^"]*)"', read(web, table)["html"]))
    work = read(web, table, columns={first: "ignore", second: "cycle_time:s"})["work"]
    assert [station["cycle_time"] for station in work["scenario"]["line"]["stations"]] == ["7 s", "8 s"]


def test_a_long_sheet_shows_its_first_rows_and_those_with_a_problem(web):
    rows = [f"S{number},Task {number},5" for number in range(400)]
    rows[390] = "S390,Task 390,soon"
    fragment = read(web, "\n".join(["Station,Remark,Cycle time (s)", *rows]))["html"]
    assert "Task 20<" in fragment
    assert "Task 300<" not in fragment
    assert "Task 390<" in fragment


@pytest.mark.slow
def test_many_unread_columns_make_one_short_question(web):
    headings = [f"Zorb {number}x" for number in range(200)]
    table = ",".join(["Station,Cycle time (s)", *headings]) + f"\nSaw,4{',7' * 200}\nDrill,5{',8' * 200}\n"
    fragment = read(web, table)["html"]
    asked = fragment.partition('id="reading-question-1"')[2].partition('class="actions"')[0]
    assert "and 187 more" in asked
    assert "Zorb 199x" not in asked
    work = read(web, table, **buttons_in(fragment)["Leave out these 200 columns"])["work"]
    assert all(said["severity"] == "info" for said in work["kept"]["notes"])


def test_a_labelled_cell_beside_the_projects_can_be_given_another_meaning(web):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["Station", "Cycle time (s)"], ["Saw", 4], ["Drill", 5]):
        book.active.append(row)
    projects = book.create_sheet("Projects")
    for row in (
        ["Budget", 900],
        [],
        ["Project", "Station", "Price", "Effect"],
        ["Bit", "Drill", 500, "cycle -10%"],
    ):
        projects.append(row)
    book.save(content)

    def costs_if(meaning):
        options = {"columns": {"Budget": meaning}}
        answer = post(web, "read", content.getvalue(), "line.xlsx", options=options).json
        assert re.search(
            rf'aria-label="Meaning of Budget".*?value="{meaning}" selected', answer["html"], re.S
        )
        return answer["work"]["scenario"].get("costs", {})

    assert costs_if("budget").keys() == {"budget"}
    assert costs_if("pallet_cost").keys() == {"pallet"}
    assert costs_if("ignore") == {}


def test_a_demand_above_the_stations_is_read_and_can_be_overruled(web):
    text = "Demand,400/h\n\nStation,Cycle time (s)\nSaw,4\nDrill,5\n"
    answer = read(web, text)
    assert answer["work"]["scenario"]["costs"]["required_rate"] == "400/h"
    assert 'aria-label="Meaning of Demand" data-name="Demand"' in answer["html"]
    assert "costs" not in read(web, text, columns={"Demand": "ignore"})["work"]["scenario"]


def test_a_label_with_several_values_has_a_button_and_a_list_for_them(web):
    plan = book(
        Line="Station|Cycle time (s)\nSaw|4\nDrill|5", Plan="|2026|2027\nDemand (pcs/h)|90|100\nShifts|1|2"
    )
    asked = post(web, "read", plan.content, plan.name).json
    options = buttons_in(asked["html"])["“Demand (pcs/h)” is Demand (pcs/h) for 2027"]
    answer = post(web, "read", plan.content, plan.name, options=options).json
    assert asked["work"] is None
    assert answer["work"]["scenario"]["costs"] == {"required_rate": "100/h", "shifts_per_day": "2"}
    assert '<option value="shifts_per_day for 2026">for 2026</option>' in answer["html"]


def test_a_download_opens_as_it_was_typed_even_with_a_wrong_value(web):
    scenario = with_press(cycle_time="soon", availability="95%", repair_time="0.1 h")
    assert read(web, json.dumps(scenario), "Line 3.yaml") == {
        "work": {"name": "Line 3", "scenario": scenario}
    }


def test_a_doubtful_number_stays_doubtful(web):
    scenario = LINE | {"design": {"buffers": 2, "pallets": 5}, "costs": {"required_rate": 440}}
    work = read(web, json.dumps(scenario), "line.yaml")["work"]
    assert work["scenario"]["design"]["buffers"] == ["2", "2", "2"]
    assert read_back(work["scenario"]).doubts


@pytest.mark.parametrize("route", ["read", "log"])
@pytest.mark.parametrize("option", ["reading", "stations", "out"])
def test_no_option_that_names_a_file_is_taken(web, tmp_path, route, option):
    options = {option: str(tmp_path / "line.yaml")}
    assert post(web, route, b"Station,CT\nA,1", "line.csv", scenario=LINE, options=options).status_code == 400


def test_a_log_that_is_dropped_as_a_line_shows_none_of_its_cells(web):
    path = SAMPLES / "logs/month-of-stops.xlsx"
    fragment = post(web, "read", path.read_bytes(), path.name).json["html"]
    assert "looks like a downtime log" in fragment
    assert "<table" not in fragment
