"""A plant's whole workbook: its units and habits, and stations that are spread over sheets."""

from dataclasses import replace

import pytest

from palletloop import load_scenario
from tests.client.plant_books import PLANTS, book, checked, codes

LOOP = PLANTS.with_name("tables") / "loop.xlsx"
MENDS = {"Repair bench": "rework_for:EOL test"}
STATIONS = "Station|Cycle time (s)|Buffer size\nSaw|20|2\nDrill|30|3\nPack|25|4"
COUNTED = """Station|Cycle time (s)|Jams per shift|Clear time (s)|Conveyor before (ft)
Saw|20|9|30|10
Drill|30|||4"""


def planned(plan, stations=STATIONS, **options):
    return checked(book(Stations=stations, Plan=plan), **options)


def test_a_loop_asks_one_question_whose_answer_can_be_pasted():
    (question,) = (note for note in checked(LOOP).notes if note.severity != "info")
    assert (question.code, question.place.cell) == ("repair-station-without-tester", "B17")
    mends, is_in_line = question.values["answers"]
    assert mends == MENDS
    assert len(load_scenario(LOOP, columns=is_in_line).typed_line.main_line) == 13
    check = checked(LOOP, columns={"RW1": "rework_for:OP100"})
    assert codes(check) == []
    assert load_scenario(LOOP, reading=check.reading).line == load_scenario(LOOP, columns=MENDS).line


def test_the_loop_then_reads_as_it_does_converted_by_hand():
    loop, by_hand = load_scenario(LOOP, columns=MENDS), load_scenario(PLANTS / "loop-converted.xlsx")
    for station, expected in zip(loop.stations, by_hand.stations, strict=True):
        jams = expected.pop("jam_probability", 0)  # rounded, and without the tester's second visits
        assert station.pop("jam_probability", 0) == pytest.approx(jams, abs=1e-4)
        assert station == {
            key: expected[key] for key in expected.keys() - {"machine_cost", "max_machines", "return_to"}
        }
    assert (loop.design, loop.is_existing) == (by_hand.design, True)
    assert loop.line | {"stations": []} == by_hand.line | {"stations": []}
    assert loop.required_rate == pytest.approx(by_hand.required_rate)
    shared = loop.costs.keys() - {"hours_per_shift", "breaks_per_shift", "required_rate"}
    assert {key: loop.costs[key] for key in shared} == {key: by_hand.costs[key] for key in shared}
    sums = " ".join(loop.notes)
    for shown in (
        "× (1 + 12%) = 2296",
        "1.5 m = 3",
        "× 0.4 m = 1,000",
        "14 ÷ 683",
        "= 7.25 h",
        "12 m/min = 2 s",
    ):
        assert shown in sums


@pytest.mark.parametrize(
    ("file", "options", "hourly"),
    [
        (LOOP, {"columns": MENDS, "length": "100 h"}, 96),
        (PLANTS / "breaks.xlsx", {}, 2610 / 21.75),
        (PLANTS / "shifts-per-day.xlsx", {}, 581),
        (PLANTS / "shifts-per-day.xlsx", {"sheet": "Stations"}, 581),
        (PLANTS / "task-rework.csv", {"layout": "open", "buffers": 5, "move_time": 0, "length": "50 h"}, 152),
    ],
    ids=["loop", "breaks", "shifts", "chosen sheet", "tasks"],
)
def test_the_throughput_of_a_plants_file(client, file, options, hourly):
    result = client.simulate(
        load_scenario(file, **{"length": "5 h", "replications": 4} | options), engine="compiled"
    )
    assert 3600 * result.production_rate.mean == pytest.approx(hourly, rel=0.015)


def test_breaks_leave_fewer_hours_for_a_days_demand():
    assert load_scenario(PLANTS / "breaks.xlsx").required_rate == pytest.approx(2750 / (21.75 * 3600))


def test_a_quotation_prices_its_machines():
    scenario = load_scenario(LOOP.with_name("quote.xlsx"), repair_time="2 min")
    assert sum(one.machine_cost * one.machines for one in scenario.typed_line.stations) == 745_000
    assert (scenario.currency, scenario.is_existing) == ("EUR", False)


@pytest.mark.parametrize(
    ("rows", "costs"),
    [
        ("Volume growth (%)|-10", {"required_rate": 90 / 3600}),
        ("Lunch break|30|min\nCoffee breaks (min)|15", {"breaks_per_shift": 2700}),
        ("Shifts|3\nBreak time per day|1.5|h", {"breaks_per_shift": 1800}),
        ("Breaks|2 x 15 min\nCost of capital|10|% p.a.", {"breaks_per_shift": 1800, "interest_rate": 0.1}),
        ("Shift duration|7:30\nBreaks|0:20", {"hours_per_shift": 7.5, "breaks_per_shift": 1200}),
        ("Working hours per day|15\nNo. of shifts|2", {"hours_per_shift": 7.5}),
        ("Hours per day|16\nShift length|8", {"shifts_per_day": 2}),
        ("Days per week|5\nWeeks per year|48", {"days_per_year": 240}),
        ("Hurdle rate|12%\nDepreciation period|5 years", {"interest_rate": 0.12, "life_years": 5}),
        ("Margin per unit|€3.50\nCapex budget (k€)|80", {"penalty_per_unit": 3.5, "budget": 80_000}),
        ("Pitch|20|in\nConveyor cost|300|$/ft", {"conveyor": 500}),
        ("Pallet pitch (mm)|500\nConveyor (EUR/m)|2000", {"conveyor": 1000, "currency": "EUR"}),
        ("Shifts|2||WACC|8|%", {"shifts_per_day": 2, "interest_rate": 0.08}),
    ],
)
def test_a_plan_in_a_plants_words(rows, costs):
    check = planned(f"Demand|100|pcs/h\n{rows}")
    assert codes(check) == []
    assert {key: check.scenario.costs[key] for key in costs} == pytest.approx(costs)


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("Breaks per shift|2", "term-without-unit"),
        ("Actual output|95", "term-without-unit"),
        ("Margin|0.3", "term-without-unit"),
        ("Margin|30|%", "unreadable-value"),
        ("Growth|12", "unreadable-value"),
        ("Shift|8|h", "unreadable-value"),
        ("Depreciation|84|months", "unreadable-value"),
        ("Conveyor price per metre|2500", "length-without-pitch"),
        ("Annual growth|5|%", "demand-grown-one-year"),
        ("Days a week|5", "weeks-assumed"),
        ("Shifts|2|3", "term-has-several-values"),
        ("Shift length|8|480 min", "term-with-several-values"),
        ("Shifts a week|10\nShifts a day|1", "week-misses-shifts"),
        ("Max buffer|pallets|10", "terms-not-read"),
    ],
)
def test_a_plan_that_is_not_sure_is_asked_about_or_warned_of(row, code):
    assert codes(planned(f"Demand|100|pcs/h\nLayout|open\n{row}")) == [code]


@pytest.mark.parametrize(
    "row", ["Annual volume (k units)|208", "Demand|0.208|million/year", "Yearly demand|208k"]
)
def test_a_demand_may_be_in_thousands(row):
    assert planned(row).scenario.required_rate == pytest.approx(100 / 3600)


def test_a_label_can_be_given_its_meaning_and_unit():
    plan = "Bedarf|800\nSchichtlänge|8\nPausen|30"
    assert codes(planned(plan)) == ["sheets-left-out"]
    said = ["Bedarf=required_rate:/shift", "Schichtlänge=hours_per_shift", "Pausen=breaks_per_shift:min"]
    check = planned(plan, columns=said)
    assert check.scenario.required_rate == pytest.approx(800 / 7.5 / 3600)
    cells = check.reading.sheets[1].cells
    assert [(cell.at, cell.by) for cell in cells] == [("B1", "user"), ("B2", "user"), ("B3", "user")]
    assert planned(plan, reading=check.reading).scenario.costs == check.scenario.costs


def test_measured_output_and_the_price_of_scrap_reach_the_line():
    stations = "Station|Cycle time (s)|Scrap (%)\nSaw|20|2\nDrill|30"
    scenario = planned("Actual output per hour|95\nScrap cost|4|€/pc", stations).scenario
    assert [station.get("scrap_cost") for station in scenario.stations] == [4, None]
    assert (scenario.measured_rate, scenario.currency) == (pytest.approx(95 / 3600), "€")


def test_counted_stops_are_those_of_today_whatever_is_tried():
    plan = "Daily demand|1800\nGrowth|10|%\nShifts|2\nShift length|8\nPallet length|2|ft\nMove time|1"
    for options in ({}, {"required_rate": "50/h"}, {"shifts_per_day": 3}, {"buffers": 9}, {"move_time": 2}):
        check = planned(plan, COUNTED, **options)
        assert (codes(check), check.scenario.stations[0]["jam_probability"]) == ([], 0.01)
    assert planned(plan, COUNTED).scenario.buffers == [5, 2]
    measured = planned(f"{plan}\nMeasured output|750/shift", COUNTED)
    assert measured.scenario.stations[0]["jam_probability"] == 0.012


def test_counted_stops_without_an_output_are_warned_of():
    stations = [{"cycle_time": 30, "mtbf": "2/week", "repair_time": 0}, {"cycle_time": 20}]
    check = checked({"line": {"stations": stations}}, hours_per_shift=8)
    assert (codes(check), check.scenario.stations[0]["mtbf"]) == (["output-taken-as-capacity"], 20 * 3600)


@pytest.mark.parametrize(
    ("heading", "count"), [("Jams per hour", 2), ("Micro-stops/wk", 80), ("Jams/min", 1 / 30)]
)
def test_stops_may_be_counted_in_any_period(heading, count):
    stations = f"Station|Cycle time (s)|{heading}|Clear time (s)\nSaw|20|{count}|30\nDrill|30"
    scenario = planned("Demand|100/h\nShift length|8", stations).scenario
    assert scenario.stations[0]["jam_probability"] == pytest.approx(0.02)


def test_lengths_ask_for_the_pitch():
    source = book(Line="Station|Cycle time (s)|Conveyor before (m)\nSaw|20|1.2\nDrill|30|2")
    assert codes(checked(source)) == ["length-without-pitch"]
    assert load_scenario(source, pallet_length="400 mm").buffers == [3, 5]


def test_times_on_another_sheet_are_joined_and_a_sheet_left_out_is_named():
    check = checked(PLANTS / "times-on-other-sheet.xlsx", products="X=1,Y=1", time_unit="s")
    assert check.scenario.stations[1]["cycle_times"] == {"X": 50, "Y": 52}
    assert (check.scenario.stations[1]["mtbf"], check.scenario.buffers) == (8 * 3600, [2, 2, 2])
    assert [sheet.role for sheet in check.reading.sheets] == ["stations", "stations", "left out"]
    assert codes(check) == ["sheets-left-out"]


WHOLE = """Station|Cycle time (s)|Buffer size|MTBF (h)|MTTR (min)|Operator
OP10 Saw|20|2|8|10|Ann
OP20 Drill|30|3|||Ann
OP30 Pack|25|4|6|5|Bo"""
LAYOUT = "Station|Buffer size\nOP10 Saw|2\nOP20 Drill|3\nOP30 Pack|4"
TIMES = "Time study\nOp|Cycle time\n|s\nOP30|25\nOP10|20\nOP20|30\nTotal|75"
STOPS = "No.|Machine|MTBF (h)|MTTR (min)\n1|pack|6|5\n2|saw|8|10"
WORKERS = "Station|Operator\nOP10|Ann\nOP20|Ann\nOP30|Bo"


@pytest.mark.parametrize(
    "sheets",
    [
        {"Line": LAYOUT, "Times": TIMES, "Stops": STOPS, "Who": WORKERS},
        {
            "Times": TIMES,
            "Staff": "Operator|Stations\nAnn|OP10, OP20\nBo|OP30",
            "Stops": STOPS,
            "Line": LAYOUT,
        },
        {"Line": LAYOUT, "Data": "Op|OP10|OP20|OP30\nC/T (s)|20|30|25", "Stops": STOPS, "Who": WORKERS},
    ],
    ids=["by station", "by worker", "across"],
)
def test_sheets_are_joined_by_the_stations_names(sheets):
    check, whole = checked(book(**sheets)), load_scenario(book(Line=WHOLE))
    assert codes(check) == []
    assert (check.scenario.stations, check.scenario.buffers) == (whole.stations, whole.buffers)
    assert checked(book(**sheets), reading=check.reading).scenario.line == check.scenario.line


def test_a_joined_sheet_keeps_its_places_and_can_be_overruled():
    check = checked(book(Line=LAYOUT, Times=TIMES, Stops=STOPS.replace("|6|", "|six|") + "\n3|Oven|1|1"))
    (error,) = check.errors
    assert (error.place.sheet, error.place.cell) == ("Stops", "C2")
    assert codes(check, "warning") == ["joined-names-unknown"]
    source = book(Line=LAYOUT, Zeiten="Op|Zeit\nOP10|1\nOP20|2\nOP30|1")
    for name in ("Zeit", "Zeiten!B"):
        assert load_scenario(source, columns={name: "cycle_time:min"}).stations[1]["cycle_time"] == 120


def test_no_sheet_with_data_is_dropped_unsaid():
    source = book(
        Stations=STATIONS,
        Plan="Demand|100/h\nCycle time target (s)|30\nShifts per day|2",
        Finance="WACC|8%",
        Log="Machine|Duration (min)|Cause\nSaw|5|belt\nSaw|7|belt\nDrill|2|bit",
        Notes="Ask Ann",
    )
    check = checked(source, columns={"Cycle time target": "ignore"})
    assert [sheet.role for sheet in check.reading.sheets] == [
        "stations",
        "terms",
        "terms",
        "left out",
        "left out",
    ]
    (warning,) = (note for note in check.notes if note.severity != "info")
    assert warning.values["sheets"] == ["Log"]
    assert codes(checked(source, reading=check.reading)) == ["sheets-left-out"]
    assert codes(checked(source, reading=check.reading, columns=warning.values["ignore"])) == []
    sheets = [
        replace(sheet, role="left out") if sheet.name == "Finance" else sheet
        for sheet in check.reading.sheets
    ]
    assert "interest_rate" not in load_scenario(source, reading=replace(check.reading, sheets=sheets)).costs


def test_a_plan_with_a_cycle_time_and_two_years_does_not_pass_for_stations():
    plan = "Item|Now|Later\nDemand (pcs/h)|90|100\nShifts per day|2|3\nCycle time (s)|30|28"
    check = planned(plan, columns="Demand=required_rate for Now")
    assert check.scenario.station_names == ["Saw", "Drill", "Pack"]
    assert codes(check) == ["terms-not-read"]


def test_the_plans_mix_tells_whose_cycles_the_columns_hold():
    stations = "Station|Sedan cycle time (s)|SUV cycle time (s)\nSaw|5|6\nDrill|6|7"
    plan = "Demand|500/h\nLunch and breaks (min)|45\nProduct mix|Sedan=2,SUV=1"
    scenario = checked(book(Stations=stations, Plan=plan)).require()
    assert scenario.stations[0]["cycle_times"] == {"Sedan": 5, "SUV": 6}
    assert scenario.costs["breaks_per_shift"] == 2700


@pytest.mark.parametrize(
    ("plan", "key", "meant"),
    [
        ("All amounts in thousands of euros\nDemand per hour|90\nBudget|150", "budget", (150_000, 150)),
        ("Item|Value (000s)\nHourly demand|0.09\nPallets|4", "required_rate", (90 / 3600, 0.09 / 3600)),
    ],
)
def test_a_bare_value_under_a_remark_on_thousands_is_asked_about(plan, key, meant):
    (question,) = planned(plan).errors
    answered = [planned(plan, columns=answer).require().costs[key] for answer in question.values["answers"]]
    assert answered == pytest.approx(meant)


def test_a_remark_on_thousands_holds_for_a_column_of_prices():
    stations = "Station|CT (s)|Machine price\nSaw|20|120\nDrill|30|85\nPrices in k€"
    projects = "Projects, EUR '000\nProject|Station|Effect|Price\nBit|Drill|cycle 28 s|45"
    line = checked(book(Stations=stations, Projects=projects)).require().line
    assert (line["stations"][0]["machine_cost"], line["upgrades"][0]["price"]) == (120_000, 45_000)


def test_the_scale_of_one_label_or_heading_is_not_that_of_another():
    stations = "Sales (k€)|900\n\nStation|CT (s)|Price (k€)|Price of a space\nSaw|20|120|400\nDrill|30|85|400"
    scenario = planned("Demand per hour|90\nBudget (k€)|\nPallet price|900", stations).require()
    assert (scenario.stations[0]["space_cost"], scenario.costs["pallet"]) == (400, 900)


def test_a_monthly_interest_is_not_taken_for_a_yearly_one():
    (error,) = planned("Demand per hour|90\nInterest (monthly)|1%").errors
    assert error.place.key == "costs.interest_rate"


def test_a_repeated_heading_is_answered_by_its_sheet_and_letter():
    source = book(Line="Station|CT (s)|CT (s)\nSaw|20|18\nDrill|30|27")
    assert checked(source).errors[0].values["answers"][1] == {"Line!C": "cycle_time"}
    assert load_scenario(source, columns={"Line!C": "cycle_time"}).stations[0]["cycle_time"] == 18
