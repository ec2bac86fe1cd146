"""A sheet of projects, in the ways that plants write one."""

import pytest

from palletloop import load_scenario
from palletloop.domain.line import Station
from palletloop.domain.notes import Place
from palletloop.inputs.numbers import Measured
from palletloop.inputs.plant.effects import changes_in
from tests.client.plant_books import PLANTS, book, checked, codes

STATIONS = """Op|Name|Cycle time (s)|Jam rate (%)|Clear time (s)|MTBF (h)|MTTR (min)
OP10|Feeder|18|3|45|8|10
OP20|Robot|20"""
UPGRADES = [
    {"name": "Bowl", "station": "Feeder", "price": 12000, "scale": {"jam_probability": 0.5}},
    {"name": "Arm", "station": "Robot", "price": 40000, "set": {"cycle_time": 17}},
]
REPAIR = {"distribution": "exponential", "mean": 600}
PRESS = Station(
    0,
    {"name": "Press", "cycle_time": 20, "jam_probability": 0.03, "scrap_probability": 0.04}
    | {"mtbf": 3600, "repair_time": REPAIR},
)


def test_a_plants_list_gives_upgrades_machines_and_a_budget():
    scenario = load_scenario(PLANTS / "projects.xlsx")
    assert scenario.line["upgrades"] == [
        UPGRADES[0] | {"name": "New bowl feeder", "station": "ST20 Feeder"},
        UPGRADES[1] | {"name": "Faster robot", "station": "ST40 Robot"},
    ]
    assert (scenario.costs["budget"], scenario.currency) == (60000, "EUR")
    assert [note.code for note in scenario.all_notes] == ["project-is-machines"]


@pytest.mark.parametrize(
    "projects",
    [
        "Project|Station|Effect|Price (EUR)\nBowl|feeder|halves jams|12000\n"
        "Arm|OP20 Robot|C/T 20 s -> 17 s|40000",
        "Capex 2027\n\nNo.|Upgrade|Op|Cost (k€)|Jam reduction (%)|Current cycle time (s)|New cycle time (s)\n"
        "1|Bowl|OP10|12|50\n2|Arm|OP20|40||20|17\n|Total||52",
        "Measure|Machine|Parameter|From|To|Unit|Factor|Investment\n"
        "Bowl|Feeder|Jam rate||||0.5|€12k\nArm|Robot|Cycle time|20|17|s||40.000 €",
        "Name|Station|What changes|Change (%)|New value|Price in EUR|Owner\n"
        "Bowl|Feeder|micro-stops|-50||12000|Ann\nArm|Robot|cycle time (s)||17|40000|Bo",
        "Project|Station|Cycle time (s)|Jam factor|Price €\nBowl|Feeder|18|0.5|12000\nArm|Robot|17|1|40000",
        "Title|Station|Improvement|Capex (kEUR)\n"
        "Bowl|Feeder|Cut jams by 50%|12\nArm|Robot|cycle down to 17s|40",
        "Project|Station|What|Type|Value|Cost €\n"
        "Bowl|Feeder|jams|scale|0.5|12000\nArm|Robot|CT|minus|3 s|40000",
    ],
    ids=["words", "a column a value", "what and to what", "per cent", "all values", "verbs", "how"],
)
def test_projects_are_read_however_they_are_laid_out(projects):
    check = checked(book(Stations=STATIONS, Ideas=projects))
    assert codes(check) == []
    assert (check.scenario.line["upgrades"], check.scenario.currency in ("€", "EUR")) == (UPGRADES, True)


@pytest.mark.parametrize(
    ("effect", "changes"),
    [
        ("cycle -2 s", [("cycle_time", "set", 18)]),
        ("reduce cycle time by 10%", [("cycle_time", "scale", 0.9)]),
        ("cycle 3 s faster", [("cycle_time", "set", 17)]),
        ("cycle from 20 to 17,5 s", [("cycle_time", "set", 17.5)]),
        ("rate 200/h", [("cycle_time", "set", 18)]),
        ("speed +25%", [("cycle_time", "scale", 0.8)]),
        ("50% fewer breakdowns", [("mtbf", "scale", 2)]),
        ("MTBF x2; MTTR 5 min", [("mtbf", "scale", 2), ("repair_time", "set", {"mean": 300})]),
        ("stops -50%", [("jam_probability", "scale", 0.5), ("mtbf", "scale", 2)]),
        ("jam rate 1%", [("jam_probability", "set", 0.01)]),
        ("jams 2 times fewer", [("jam_probability", "scale", 0.5)]),
        ("scrap -1 pp", [("scrap_probability", "set", 0.03)]),
        ("yield 99%", [("scrap_probability", "set", 0.01)]),
        ("no jams", [("jam_probability", "scale", 0)]),
        ("second machine", [("machines", "add", 1)]),
        ("3 machines", [("machines", "add", 2)]),
    ],
)
def test_an_effect_in_words(effect, changes):
    assert changes_in(effect, PRESS, Place()) == changes


def test_counted_stops_change_by_their_ratio():
    station = PRESS.changed(jam_probability=Measured(8, "/shift"))
    assert changes_in("jams to 2 per shift", station, Place()) == [("jam_probability", "scale", 0.25)]


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("A|Feeder|cycle 17|1", "effect-without-unit"),
        ("A|Feeder|jams 50%|1", "effect-is-worse"),
        ("A|Feeder|jams -1%|1", "effect-in-points-or-per-cent"),
        ("A|Feeder|reduced cycle 15 s|1", "effect-to-or-by"),
        ("A|Feeder|cycle 3 s|1", "effect-to-or-by"),
        ("A|Feeder|cycle by 10%|1", "effect-without-direction"),
        ("A|Feeder|cycle 15 s on nights|1", "effect-not-understood"),
        ("A|Feeder|OEE +5%|1", "effect-not-understood"),
        ("A|Feeder|cycle 18 s|1", "project-changes-nothing"),
        ("A|Feeder|cycle 17 s", "project-without-price"),
        ("A|Welder|cycle 17 s|1", "project-at-no-station"),
        ("A|OP10 Robot|cycle 17 s|1", "project-at-no-station"),
        ("A|Feeder|cycle 17 s|1\n|Robot|cycle 17 s", "project-at-two-stations"),
    ],
)
def test_what_is_not_sure_is_asked_at_its_row(row, code):
    check = checked(book(Stations=STATIONS, Projects=f"Project|Station|Effect|Price\n{row}"))
    (error,) = check.errors
    assert (error.code, error.place.sheet, error.place.row) == (code, "Projects", 2 + row.count("\n"))


def test_a_project_may_take_several_rows_and_the_budget_stand_below():
    projects = """Project|Station|Effect|Price|Cost per year
Rebuild|Feeder|jams -50%|9000|500
||MTTR 5 min
Twin|Robot|+1 machine|70000

Budget|$50,000"""
    scenario = checked(book(Stations=STATIONS, Projects=projects)).scenario
    (rebuild,) = scenario.line["upgrades"]
    assert (rebuild["set"], rebuild["scale"]) == (
        {"repair_time": REPAIR | {"mean": 300}},
        {"jam_probability": 0.5},
    )
    assert (rebuild["yearly_cost"], scenario.costs["budget"]) == (500, 50000)
    assert scenario.stations[1] == {
        "name": "Robot",
        "cycle_time": 20,
        "machine_cost": 70000,
        "max_machines": 2,
    }


def test_projects_in_another_language_are_named_by_the_user_and_that_is_kept():
    source = book(Stations=STATIONS, Vorhaben="Titel|Anlage|Takt neu|Preis\nArm|Robot|17|40000")
    assert codes(checked(source)) == ["sheets-left-out"]
    check = checked(
        source, columns=["Titel=project", "Anlage=station", "Takt neu=cycle_time:s", "Preis=price"]
    )
    assert (codes(check), check.scenario.line["upgrades"]) == ([], UPGRADES[1:])
    assert load_scenario(source, reading=check.reading).line == check.scenario.line


def test_unread_numbers_and_finished_projects_are_warned_of():
    projects = "Project|Station|Effect|Price|Weeks|Status\nArm|Robot|cycle 17 s|40000|6|done"
    check = checked(book(Stations=STATIONS, Projects=projects))
    assert codes(check) == ["project-numbers-not-read", "projects-seem-closed"]


@pytest.mark.parametrize("effect", ["saves 3 s", "3 s faster"])
def test_seconds_that_are_saved_come_off_the_cycle(effect):
    projects = f"Project|Station|Effect|Price|Annual maintenance\nArm|Saw|{effect}|9000|500"
    check = checked(book(Stations="Station|Cycle time (s)\nSaw|20\nDrill|18", Projects=projects))
    (upgrade,) = check.scenario.line["upgrades"]
    assert (upgrade["set"], upgrade["yearly_cost"]) == ({"cycle_time": 17}, 500)
