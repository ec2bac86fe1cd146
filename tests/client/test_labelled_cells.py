"""Labelled cells are read where they are sure. Otherwise they are asked about, and each answer works."""

import shlex

import pytest

from palletloop.domain.reading import Upload
from palletloop.domain.wording import as_flag, settings_spelt
from tests.client.plant_books import book, checked, codes

STATIONS = "Station|Cycle time (s)\nSaw|20\nDrill|30\nPack|25"
YEARS = "Item|2026|2027|Unit\nDemand|800|960|per day\nShifts|1|2"


def planned(plan, **options):
    return checked(book(Stations=STATIONS, Plan=plan), **options)


def as_csv(text):
    return Upload(text.replace("|", ","), "line.csv")


def hourly(check):
    return round(3600 * check.require().required_rate, 6)


def pasted(source):
    """Return the check after each option of the only question or warning, pasted as a shell would."""
    with settings_spelt(as_flag):
        (asked,) = (note for note in checked(source).notes if note.values.get("answers"))
    words = shlex.split(asked.values["choose"].removesuffix(". "))
    return [checked(source, columns=[words[at + 1]]) for at, word in enumerate(words) if word == "--column"]


@pytest.mark.parametrize(
    ("plan", "rates"),
    [
        (YEARS, [100, 60]),
        ("Year|Demand (pcs/h)|Shifts\n2026|90|1\n2027|100|2", [90, 100]),
        ("|Sedan|SUV\nDemand (pcs/h)|40|40\nShifts|2", [40, 40, 80]),
        ("|Min|Max\nDemand|80/h|100/h\nShifts|2", [80, 100]),
        ("Demand|80|pcs/h|100|pcs/h\nShifts|2", [80, 100, 180]),
    ],
)
def test_several_values_are_one_question_whose_answers_settle_every_row(plan, rates):
    assert codes(planned(plan), "error") == ["term-has-several-values"]
    answered = pasted(book(Stations=STATIONS, Plan=plan))
    assert list(map(hourly, answered)) == rates


@pytest.mark.parametrize(
    "rows",
    [
        "|Min|Likely|Max\nDemand (pcs/h)|80|100|130",
        "|Last year|This year\nDemand (pcs/h)|80|100",
        "|Total|A|B\nDemand (pcs/h)|100|60|40",
        "|2026|2027\nDemand (pcs/h)|100|100",
        "|Weekly|Hourly\nDemand per hour|8000|100",
        "Demand (pcs/h)|100||||7",
        "|Need|Unit|Year\nDemand|100|pcs/h|2025",
        "|Figure|Unit|Source\nDemand|100|pcs/h|2024 forecast",
    ],
)
def test_the_value_that_the_headings_leave_is_read(rows):
    check = planned(f"{rows}\nShifts|2")
    assert (hourly(check), codes(check)) == (100, [])


def test_a_choice_can_overrule_the_rules_differ_by_row_and_be_saved():
    likely = "|Min|Likely|Max\nDemand (pcs/h)|80|100|130\nShifts|2"
    assert hourly(planned(likely, columns={"Demand": "required_rate for max"})) == 130
    check = planned(YEARS, columns={"Demand": "required_rate for 2027", "Shifts": "shifts_per_day for 2026"})
    assert hourly(check) == 120
    later = "Item|2025|2026|2027|Unit\nDemand|1|2|400|per day\nShifts|3|1|2"
    assert hourly(planned(later, reading=check.reading.to_dict())) == 50
    assert codes(planned(YEARS, columns={"Demand": "required_rate for 2031"})) == ["term-has-several-values"]


@pytest.mark.parametrize("written", [as_csv, lambda text: book(Line=text)], ids=["text", "workbook"])
@pytest.mark.parametrize(
    "text",
    [
        f"Line 4\nRevision|3\nDemand|1600|per day\nShifts a day|2\nPallet price|450\n\n{STATIONS}",
        f"{STATIONS}\n\nDaily demand|1600\nShifts|2\nPallet price|450",
        f"Pallet price|450\n{STATIONS}\nShifts per day|2\nDemand|1600/day",
        f"Daily demand|Shifts|Pallet price\n1600|2|450\n\n{STATIONS}",
        "Daily demand|1600\n\nStation|Saw|Drill|Pack\nCycle time (s)|20|30|25\n\nShifts|2\nPallet price|450",
    ],
    ids=["above", "below", "no gap", "across", "turned"],
)
def test_a_demand_and_prices_around_the_stations_are_read(written, text):
    check = checked(written(text))
    assert (hourly(check), check.scenario.costs["pallet"], codes(check)) == (100, 450, ["shifts-assumed"])
    assert check.scenario.station_names == ["Saw", "Drill", "Pack"]
    overruled = checked(written(text), columns={"Pallet price": "budget"})
    costs = checked(written(text), reading=overruled.reading).require().costs
    assert (costs["budget"], "pallet" in costs) == (450, False)


@pytest.mark.parametrize("row", ["Demand|400", "Takt time|45", "Shift|2", "Operators|5", "Margin|0.3"])
def test_what_may_mean_something_else_beside_the_stations_waits_for_an_answer(row):
    source = as_csv(f"{row}\n{STATIONS}")
    check = checked(source)
    assert (codes(check), check.scenario.costs) == (["terms-among-stations"], {})
    for answered in pasted(source):
        assert "terms-among-stations" not in codes(answered)
        assert answered.require().to_dict() != check.scenario.to_dict()


@pytest.mark.parametrize("text", [f"Bedarf|800\n{STATIONS}", f"{STATIONS}\nBedarf|800"])
def test_any_label_beside_the_stations_can_be_given_a_meaning(text):
    check = checked(as_csv(text), columns="Bedarf=required_rate:/shift")
    assert (hourly(check), len(check.scenario.stations)) == (100, 3)
    assert hourly(checked(as_csv(text), reading=check.reading)) == 100


@pytest.mark.parametrize(
    "row", ["Shift length|480", "Shifts a day|4", "Shifts a week|12", "Pallet price|4|per h"]
)
def test_no_cell_beside_the_stations_keeps_them_from_being_read(row):
    assert codes(checked(as_csv(f"{row}\n{STATIONS}"))) == ["terms-among-stations"]


def test_a_station_may_be_named_like_a_term():
    check = checked(as_csv(f"{STATIONS}\nPallet length|4\nWeigh|3\nVolume|5\nMix|12"))
    assert (len(check.scenario.stations), codes(check)) == (7, [])


def test_a_plan_or_a_scenario_wins_over_a_cell_beside_the_stations():
    text = f"Demand|90/h\n{STATIONS}"
    check = checked(book(Line=text, Plan="Demand|100/h\nShifts|2"))
    assert (hourly(check), codes(check)) == (100, ["terms-among-stations"])
    check = checked({"line": {"stations": as_csv(text)}})
    assert (check.scenario.costs, codes(check, "info")) == ({}, ["terms-beside-table-not-used"])


@pytest.mark.parametrize(
    ("rows", "shifts", "rate"),
    [
        ("Shifts per week|10", 2, 100),
        ("Shifts|10|per week", 2, 100),
        ("Weekly shifts|20", 3, 50),
        ("Shifts per week|12\nDays a week|4", 3, 8000 / 96),
        ("Shifts per week|12\nShifts per day|2", 2, 8000 / 96),
        ("Shifts per week|12\nWorking days|300", 2, 8000 / 96),
    ],
)
def test_shifts_a_week_give_the_days_and_their_shifts(rows, shifts, rate):
    check = planned(f"Weekly demand|8000\n{rows}")
    assert (check.require().costs["shifts_per_day"], hourly(check)) == (shifts, pytest.approx(rate))


def test_shifts_a_week_that_can_be_worked_in_two_ways_are_asked_about():
    answered = pasted(book(Stations=STATIONS, Plan="Daily demand|960\nShifts per week|12"))
    assert list(map(hourly, answered)) == [60, 40]
