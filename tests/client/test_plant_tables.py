"""Tables of lines with feeders, shared workers and rates. The files in plants/ are made up."""

from pathlib import Path

import openpyxl
import pytest

from palletloop import ScenarioError, load_scenario
from palletloop.domain.notes import of_severity

PLANTS = Path(__file__).with_name("plants")


@pytest.fixture
def read_workbook(tmp_path):
    def read_workbook(**sheets):
        book = openpyxl.Workbook()
        for name, text in sheets.items():
            sheet = book.create_sheet(name)
            for row in text.split(" / "):
                sheet.append(row.split(","))
        book.save(tmp_path / "line.xlsx")
        return load_scenario(tmp_path / "line.xlsx")

    return read_workbook


def by_name(scenario, key):
    return {station["name"]: station[key] for station in scenario.stations if key in station}


def warnings(scenario):
    return [note.code for note in of_severity(scenario.all_notes, "warning")]


@pytest.mark.parametrize(
    ("name", "options", "hours", "hourly", "within"),
    [
        ("one-worker.csv", {"move_time": 0}, 50, 40, 0.002),
        ("shared-operator.csv", {"move_time": 0, "buffers": 5}, 50, 90, 0.002),
        ("rate-as-time.csv", {"buffers": 5}, 5, 720, 0.002),
        ("rate-plus-move.csv", {"buffers": 5}, 2, 6000, 0.002),
        ("feeder.xlsx", {"move_time": 0}, 1000, 48.5, 0.01),
        pytest.param("rated-speeds.csv", {"operators": 3}, 200, 32_300, 0.01, marks=pytest.mark.slow),
        pytest.param("bottling.xlsx", {}, 200, 552 * 60, 0.01, marks=pytest.mark.slow),
    ],
)
def test_plants_make_their_right_rates(client, name, options, hours, hourly, within):
    scenario = load_scenario(PLANTS / name, layout="open", **options)
    assert warnings(scenario) == []
    answer = client.simulate(scenario, engine="compiled", length=f"{hours} h", replications=4)
    assert answer.production_rate.mean * 3600 == pytest.approx(hourly, rel=within)


def test_a_routing_sheet_gives_feeders_with_their_buffers_and_workers():
    scenario = load_scenario(PLANTS / "feeder.xlsx", layout="open")
    assert list(by_name(scenario, "feeds").values()) == ["S20 Solder", "S30 Hipot", "M30 Marry"]
    assert scenario.buffers == [4, 4, 3, 0, 3, 3, 3, 3]
    assert [(team.name, team.size) for team in scenario.typed_line.teams] == [("A", 1), ("B", 1), ("C", 1)]
    assert scenario.replace(buffers=5).buffers == [5, 5, 5, 0, 5, 5, 5, 5]


def test_a_bottling_workbook_is_read_with_its_planning_sheet():
    scenario = load_scenario(PLANTS / "bottling.xlsx")
    assert scenario.buffers == [0, 3000, 1800, 2400, 1500]
    assert (scenario.line["move_time"], scenario.line["rate_unit"], scenario.is_existing) == (0, "min", True)
    assert scenario.required_rate * 60 == pytest.approx(520)
    assert [scenario.costs[key] for key in ("shifts_per_day", "conveyor", "currency")] == [3, 25, "EUR"]


def test_tasks_that_part_and_meet_again_are_refused():
    with pytest.raises(ScenarioError, match=r"Build door and Build frame .* a path may not fork"):
        load_scenario(PLANTS / "join-as-parallel.csv")


@pytest.mark.parametrize(
    "table",
    [
        "Station,CT (s),Feeds / Load,9, / Join,9, / Wind,9,Dip / Dip,9,Join",
        "Station,CT (s),Supplies / Wind,9,Dip / Dip,9,Join / Load,9, / Join,9,",
        "Station,CT (s),Fed by / Load,9, / Join,9,Dip / Wind,9, / Dip,9,Wind",
        "Station,CT (s),Next,Feeds / Load,9,Join, / Join,9,, / Wind,9,Dip, / Dip,9,,Join",
        "Line,Station,CT (s),Goes to / Stator,Wind,9, / ,Dip,9,Join / Main,Load,9, / ,Join,9,",
        "Area,Seq,Station,CT (s),Successor / Main,1,Load,9,Join / Main,2,Join,9,Store"
        " / Sub-assembly,1,Wind,9,Dip / Sub-assembly,2,Dip,9,Join",
        "Task,Branch,CT (s),Predecessors / Wind,Feeder,9, / Dip,Feeder,9,Wind"
        ' / Load,Main,9, / Join,Main,9,"Load, Dip"',
        "Station,CT (s),Next / Load,9,Join / Join,9,Load / Wind,9,Dip / Dip,9,Join",
    ],
)
def test_wordings_of_a_branch_that_joins(read, table):
    scenario = read(table)
    assert by_name(scenario, "feeds") == {"Wind": "Dip", "Dip": "Join"}
    assert [station.name for station in scenario.typed_line.main_line] == ["Load", "Join"]
    assert warnings(scenario) == []


def test_a_link_may_name_a_station_by_its_code(read):
    scenario = read("Station,CT (s),Feeds,Units per product / S1 Wind,9,M2,2 / M1 Load,9,, / M2 Join,9,,")
    assert scenario.stations[0] == {"name": "S1 Wind", "cycle_time": 9, "feeds": "M2 Join", "quantity": 2}


def test_an_unknown_column_that_names_stations_is_a_warning(read):
    assert warnings(read("Station,CT (s),Parent / a,9, / b,9, / c,9,b")) == ["links-not-followed"]


def test_what_a_join_leaves_open_is_a_warning_where_it_matters(read):
    table = "Station,CT (s),Next / Cut,9,Bend / Bend,9,Paint / Cast,9,Paint / Paint,9,"
    assert sorted(warnings(read(table))) == ["join-taken-as-assembly", "main-line-guessed"]
    assert warnings(read(table.replace("Paint", "Assemble"), layout="open")) == []


@pytest.mark.parametrize(
    ("heading", "cells", "buffers", "prices"),
    [
        ("Buffer before", (0, 2, 0, 7), [0, 2, 7, 2], [10, 20, 40, 20]),
        ("Buffer size", (0, 2, "", 7), [0, 2, 7, 2], [10, 20, 40, 20]),
        ("Buffer size", (0, 2, 5, 7), [0, 2, 5, 7], [10, 20, 30, 40]),
        ("Buffer after", (2, "", 5, 7), [0, 2, 5, 7], [20, 10, 30, 40]),
    ],
)
def test_a_feeders_buffer_is_after_it_with_its_price(read, heading, cells, buffers, prices):
    rows = ("Load,9,,10", "Join,9,,20", "Wind,9,Dip,", "Dip,9,Join,40")
    if buffers[2] == 5:
        rows = (*rows[:2], "Wind,9,Dip,30", rows[3])
    body = " / ".join(f"{row},{cell}" for row, cell in zip(rows, cells, strict=True))
    scenario = read(f"Station,CT (s),Feeds,Cost per space (€),{heading} / {body}", layout="open")
    assert (scenario.buffers, list(by_name(scenario, "space_cost").values())) == (buffers, prices)
    assert (scenario.currency, warnings(scenario)) == ("€", [])


@pytest.mark.parametrize(
    ("heading", "quantities"),
    [("Qty per unit", {"Cut": 3, "Leg": 4}), ("Quantity", {"Cut": 12, "Leg": 4})],
)
def test_a_quantity_is_for_a_product_or_for_the_next_piece(read, heading, quantities):
    scenario = read(f"Station,CT (s),Feeds,{heading} / Top,9,, / Join,9,, / Cut,1,Leg,12 / Leg,2,Join,4")
    assert by_name(scenario, "quantity") == quantities


@pytest.mark.parametrize(
    ("heading", "cells", "names"),
    [
        *((heading, "Ann,ann,Bo", "Ann,Ann,Bo") for heading in ("Operator", "Assigned to", "worker_name")),
        *((heading, "Ann,Ann,Bo", "Ann,Ann,Bo") for heading in ("Operated by", "Bediener", "Opreator")),
        *((heading, "X,X,Y", "X,X,Y") for heading in ("Operator(s)", "Required operator", "Performed by")),
        ("Resp.", "Worker 1,Worker 1,Worker 2", "Worker 1,Worker 1,Worker 2"),
        ("Operator no.", "1,1,2", "Operator 1,Operator 1,Operator 2"),
        ("Operator", "Ann,auto,Ann", "Ann,Ann"),
    ],
)
def test_wordings_of_who_works_a_station(read, heading, cells, names):
    rows = " / ".join(f"{name},9,{cell}" for name, cell in zip("abc", cells.split(","), strict=True))
    scenario = read(f"Station,CT (s),{heading} / {rows}")
    assert (",".join(by_name(scenario, "worker").values()), warnings(scenario)) == (names, [])


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        *((f"Cycle time (s),{heading}", "50,20") for heading in ("Operator time (s)", "Load/unload (s)")),
        ("Cycle time (s),Hands-on time (s)", "50,20"),
        ("Cycle time (s),Manual cycle time (s)", "50,20"),
        ("Auto time (s),Manual time (s)", "30,20"),
        ("Rate (pcs/h),Labour (s)", "72,20"),
    ],
)
def test_wordings_of_a_manual_time(read, headings, cells):
    scenario = read(f"Station,Worker,{headings} / a,Ann,{cells} / b,Ann,{cells}")
    assert (by_name(scenario, "cycle_time")["a"], by_name(scenario, "manual_time")["a"]) == (50, 20)
    assert warnings(scenario) == []


def test_stops_are_cleared_by_the_worker_a_team_or_the_technicians(read):
    head = "Station,CT (s),Worker,MTBF (h),MTTR (min),Repaired by"
    scenario = read(f"{head} / a,9,Ann,1,2,Operator / b,9,Ann,1,2,Fitters / c,9,,1,2,Technician")
    assert by_name(scenario, "cleared_by") == {"a": "Ann", "b": "Fitters"}
    assert scenario.line["teams"] == [{"name": "Fitters"}]


@pytest.mark.parametrize(
    ("table", "code"),
    [
        ("Station,CT (s),Operator / a,9,1 / b,9,1 / c,9,2", "column-of-workers-or-counts"),
        ("Station,CT (s),Operators / a,9,0.5 / b,9,0.5", "column-of-shared-operators"),
        ("Station,CT (s),Operator / a,9,Ann/Bo / b,9,Bo", "several-workers"),
        ("Station,CT (s),Operator,Manual time (s) / a,9,Ann,3 / b,9,,3", "manual-work-of-nobody"),
        ("Station,Process time (s),Manual time (s),Worker / a,9,3,Ann / b,9,3,Ann", "column-of-cycle-parts"),
        ("Station,CT (s),MTBF (h),MTTR (h),Technician / a,9,9,1,Ann / b,9,9,1,Bo", "column-of-technicians"),
        ("Station,CT (s),Team,Team size / a,9,Red,2 / b,9,Red,3", "team-with-two-values"),
        ("Station,CT (s),Next / Lid,9,Box / Base,9,Box / Box,9,", "machines-or-feeders"),
        ("Station,CT (s),Successors / Kit,9,Lid;Base / Lid,9,Box / Base,9,Box / Box,9,", "path-forks"),
        ("Station,CT (s),Feeds / a,9, / b,9, / c,9,d", "link-to-no-station"),
        ("Station,CT (s),Feeds / a,9, / b,9, / c,9,c", "station-feeds-itself"),
        ("Station,CT (s),Feeds,Qty per unit / a,9,, / b,9,,2 / c,9,b,", "quantity-off-feeders"),
        ("Station,CT (s),Area / a,9,Main / b,9,Main / c,9,Sub", "column-of-lines"),
        ("Line,Station,CT (s),Next / 1,a,9,b / 1,b,9, / 2,c,9,d / 2,d,9,", "column-of-lines"),
    ],
)
def test_what_could_mean_two_things_is_asked(read, table, code):
    with pytest.raises(ScenarioError) as refusal:
        read(table)
    assert [note.code for note in refusal.value.notes] == [code]


STATIONS = "Station,CT (s),Team / a,9,Red / b,9,Red"


@pytest.mark.parametrize(
    "sheets",
    [
        {"Line": STATIONS, "Teams": "Team,People,Max,Cost a year (k€),Walk time (s) / Red,2,4,45,3"},
        {
            "Line": "Station,CT (s),Team,Team size,Max team size,Worker cost (€/year),Walk (s)"
            " / a,9,Red,2,4,45000,3 / b,9,Red,,,,3"
        },
        {
            "Line": STATIONS,
            "Plan": "Demand,90/h / Team size,2 / Max team size,4"
            " / Cost of a worker a year,€45000 / Walk time,3 s",
        },
    ],
)
def test_a_workbook_gives_a_team_its_size_and_cost(read_workbook, sheets):
    scenario = read_workbook(**sheets)
    assert scenario.line["teams"] == [
        {"name": "Red", "size": 2, "max_size": 4, "cost": 45_000, "walk_time": 3}
    ]
    assert (scenario.currency, warnings(scenario)) == ("€", [])
    assert scenario.replace(teams="Red=3").line["teams"] == [scenario.line["teams"][0] | {"size": 3}]


def test_what_a_workbook_leaves_unclear_about_its_people_is_said(read_workbook):
    planned = read_workbook(Line=STATIONS, Plan="Demand,90/h / Operators,3")
    assert sorted(warnings(planned)) == ["operators-are-technicians", "teams-taken-as-one"]
    roster = read_workbook(Line="Station,CT (s) / a,9 / b,9", Staff="Operator,Stations / Ann,a b")
    assert warnings(roster) == ["teams-sheet-not-used"]
    with pytest.raises(ScenarioError, match="sheet Teams, row 2, Hourly rate: is not for a year"):
        read_workbook(Line=STATIONS, Teams="Team,Size,Hourly rate / Red,2,30")


@pytest.mark.parametrize(
    "heading",
    ["pieces_per_machine_minute", "Bottles a minute", "pcs/min/machine", "units_min", "Speed (cartons/min)"],
)
def test_a_rate_is_not_a_time(read, heading):
    scenario = read(f"Station,{heading} / a,20 / b,12", layout="open")
    assert (by_name(scenario, "cycle_time"), scenario.line["move_time"]) == ({"a": 3, "b": 5}, 0)


def test_a_time_for_each_machine_is_not_a_rate(read):
    assert by_name(read("Station,time_per_station_min / a,2 / b,1"), "cycle_time") == {"a": 120, "b": 60}
