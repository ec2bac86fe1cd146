"""A reading is proposed, shown, overruled and saved. The files in published/ are made up."""

import json
import shlex
from dataclasses import replace
from pathlib import Path

import pytest

from palletloop import ScenarioError, StorageError, load_scenario
from palletloop.domain.notes import of_severity
from palletloop.domain.reading import Reading, Upload
from palletloop.domain.wording import as_flag, settings_spelt
from palletloop.inputs.scenario import check_scenario
from tests.lines import exponential

HERE = Path(__file__).parent
GERMAN = "Linie 3 / Arbeitsplatz;Bearbeitung;Störabstand;Dauer / Sägen;1,5;8;10 / Bohren;2;6;12"
IN_ENGLISH = {"Bearbeitung": "cycle_time:min", "Störabstand": "mtbf:h", "Dauer": "repair_time:min"}


def table(text):
    """Return an upload of a table whose rows are parted by ` / `."""
    return Upload(text.replace(" / ", "\n"), "line.csv")


def check(text, **options):
    return check_scenario(table(text), options)


def values(checked, key="cycle_time"):
    return [station.get(key) for station in checked.require().stations]


def warnings(checked):
    return [note.code for note in of_severity(checked.notes, "warning")]


def published(number):
    return min((HERE / "published").glob(f"{number}-*"))


@pytest.mark.parametrize(
    ("number", "options", "hours", "hourly", "within"),
    [
        ("03", {"time_unit": "min"}, 300, 4, 0.01),
        ("04", {}, 300, 2, 0.01),
        ("05", {}, 20, 90, 0.01),
        ("07", {}, 50, 307.8, 0.01),
        ("09", {}, 20, 87.8, 0.01),
        ("10", {"layout": "loop", "pallets": 2, "buffers": 0, "move_time": None}, 5, 600, 0.01),
        ("11", {"products": "K1=20,K2=20"}, 100, 10, 0.01),
        ("12", {}, 200, 152, 0.02),
        ("13", {}, 500, 12, 0.01),
        ("14", {"time_unit": "h"}, 5000, 1 / 7, 0.01),
        ("15", {}, 1000, 647, 0.02),
        ("16", {}, 20, 80, 0.01),
    ],
)
def test_published_kinds_make_their_right_rates(client, number, options, hours, hourly, within):
    scenario = load_scenario(published(number), **{"layout": "open", "buffers": 5, "move_time": 0} | options)
    assert ("products" in scenario.line) == (number == "11")
    assert not scenario.doubts
    answer = client.simulate(scenario, engine="compiled", length=f"{hours} h", replications=2)
    assert answer.production_rate.mean * 3600 == pytest.approx(hourly, rel=within)


@pytest.mark.parametrize(
    ("headings", "cells", "cycle"),
    [
        ("Cycle time (s),Kg per cycle", "30,400", 30),
        ("Cycle time (s),Litres-per-cycle", "30,400", 30),
        ("Cycle time (s),Supplier cycle time (s)", "30,25", 30),
        ("vendor_cycle_time_s,warranty_months", "30,24", 30),
        ("Process time (s),Oven dwell (min),Glue cure (min)", "30,4,5", 30),
        ("Standard time (s),Measured time (s)", "25,30", 30),
        ("Standard time (s),Sample size", "30,5", 30),
        ("SMV,Actual output (pcs/day)", "0.5,700", 30),
        ("SAM,Time (s)", "0.4,30", 30),
        ("Target cycle time (s),Actual rate (pcs/h)", "25,120", 30),
        ("Rated speed (bpm),Actual speed (bpm)", "3,2", 30),
        (
            "Standard time (s),Obs 1 (s),Obs 2 (s)",
            "25,29,31",
            {"distribution": "empirical", "values": [29, 31]},
        ),
        ("Cycle time 03/2025 (s),Remark", "30,new", 30),
        ("Machine time (s),Operator time (s)", "20,10", 30),
        ("Auto (s),Manual (s)", "20,10", 30),
        ("Press time (s),Remark", "30,new", 30),
        ("Ideal cycle (s),Run hours", "30,400", 30),
        ("Rated speed (pcs/h),Run time (min)", "120,24000", 30),
        ("Cycle time for 2 parts (s),Remark", "60,new", 30),
        ("Robot cycle time,Remark", "30,new", 30),
        ("Prozesszeit (1/100 min),Bemerkung", "50,neu", 30),
        ("Temps de cycle (secondes),Remarque", "30,neuf", 30),
    ],
)
def test_the_measured_cycle_is_read_and_no_product_is_made_up(headings, cells, cycle):
    checked = check(f"Station,{headings} / a,{cells} / b,{cells}", move_time=0)
    assert checked.require().stations[0] == {"name": "a", "cycle_time": cycle}


@pytest.mark.parametrize("headings", ["Type X,Type Y", "Model X (s),Model Y (s)", "CT X (s),CT Y (s)"])
def test_columns_of_products(headings):
    checked = check(f"Machine,{headings} / a,40,44 / b,50,52", products="X=1,Y=1")
    assert values(checked, "cycle_times")[0] == {"X": 40, "Y": 44}


@pytest.mark.parametrize(
    "rows",
    [
        ",0,0 / ,0,0",
        "Spare,0, / Spare 2,,",
        " / ,Signed,Manager",
        "Prepared by: Ann,Date: 2025-01-02,",
        "Approved:,,",
    ],
)
def test_what_stands_under_a_table_is_no_station(rows):
    checked = check(f"Station,CT (s),Machines / a,5,1 / b,6,1 / {rows}")
    assert (values(checked), warnings(checked)) == ([5, 6], [])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Station,CT (s) / a,2 / b,3 / Subtotal front,5 / c,4 / d,7 / Total back,11", []),
        ("Op,Element,Time (s) / 1,pick,1 / 1,place,1 / 2,fit,3 / 3,test,4 / 4,pack,7", []),
        ("Station,Cycle, / ,Mean,SD / ,s,s / a,2,0 / b,3,0 / c,4,0 / d,7,0", []),
        ("Station,CT (s) / a,2 / b,3 / c,4 / d,7 /  / Pallets,10", ["terms-among-stations"]),
        ("Shifts a day,2 / Station,CT (s) / a,2 / b,3 / c,4 / d,7", []),
        ("Station,CT (s) / a,2 / b,3 / c,4 /  / Conveyor,7", []),
        ("Station,CT (s),Status / a,2,ok / b,3,Removed / c,4,ok / d,7,ok", ["hint-of-no-station"]),
    ],
)
def test_rows_that_are_no_stations_are_told_apart_or_warned_of(text, said):
    checked = check(text)
    assert (values(checked), warnings(checked)) == ([2, 3, 4, 7], said)


def test_the_losses_of_a_stations_tasks_combine():
    checked = check("Station,Task,Time (s),Scrap (%) / A,fit,9,10 / A,check,9,20 / B,pack,9,")
    assert values(checked, "scrap_probability") == [0.28, None]


@pytest.mark.parametrize(
    "text",
    [
        '[{"Station": "a", "Cycle time (min)": 1}, {"Station": "b", "Cycle time (min)": 2}]',
        "line:\n  stations:\n  - {name: a, ct_min: 1}\n  - {name: b, ct_min: 2}",
        "stations:\n- {name: a, cycle_time: 1 min}\n- {name: b, cycle_time: 2 min}",
    ],
)
def test_a_scenario_may_list_stations_under_a_tables_headings(text):
    assert values(check_scenario(Upload(text, "line.yaml"), {})) == [60, 120]


QUESTIONS = [
    "Platz;Dauer / a;1,5 / b;2",
    "Station,Durchlauf (min) / a,3 / b,4",
    "Station,CT (s),Cycle (s) / a,5,6 / b,6,7",
    "Station,Standard time (s),Night cycle time (s) / a,5,6 / b,6,7",
    "Station,supplier cycle (s),customer cycle (s) / a,5,6 / b,6,7",
    "Station,Cycle time Standard (s),Cycle time Deluxe (s) / a,5,6 / b,6,7",
    "Station,Cycle time (s),Cycle time Deluxe (s) / a,5,6 / b,6,7",
    "Station,Sedan cycle time (s),SUV cycle time (s) / a,5,6 / b,6,7",
    "Station,Time per 100 kg (min) / a,5 / b,6",
    "Station,Bracket (s),Hinge (s) / a,5,6 / b,6,7",
    "Station,Rate / a,50 / b,60",
    "Station,time_min,time_max,hold_min / a,2,3,4 / b,14,16,1",
    "Station,CT (s),MTBF,MTTR (min) / a,30,40,15 / b,30,,",
    "Station,CT (s),MTBF (h),MTTR / a,30,40,15 / b,30,,",
    "Station,CT (s),Jam rate,Clear time (s) / a,5,0.5,9 / b,5,0.2,9",
    "Station,CT (s),Jam count,Clear time (s) / a,5,4,9 / b,5,2,9",
    "Station,CT (s),Scrap / a,5,3 / b,5,2",
    "Station,CT (s),Scrap / a,5,0.03 / b,5,0.02",
    "Station,CT (s),Machnes / a,5,2 / b,5,2",
    "Station,CT (s),Capacity / a,5,2 / b,5,3",
    "Station,CT (s),Operators / a,5,2 / b,5,3",
    "Station,CT (s),Operator / a,9,1 / b,9,1 / c,9,2",
    "Station,CT (s),OEE (%),MTTR (min) / a,5,80,2 / b,5,70,2",
    "Station,CT (s),Failure rate (%) / a,5,2 / b,5,1",
    "Station,CT (s),Spread / a,9,2 / b,9,1.5",
    "Station,CT (s),Unit cost / a,9,20 / b,9,15",
    "Station,CT (s),MTBF (h),MTTR (h),Technician / a,9,9,1,Ann / b,9,9,1,Bo",
    "Station,Process time (s),Manual time (s),Worker / a,9,3,Ann / b,9,3,Ann",
    "Station,CT (s),Parent / a,9,b / b,9,c / c,9,",
    "Station,Cycle / a,9 / b,8",
    "Station,Dwell (s) / a,9 / b,8",
    "Station,Cycle time 2-up (s) / a,9 / b,8",
    ",Now,Target / Station,CT (s),CT (s) / a,9,7 / b,8,7",
    "Times in minutes except cycles (s) / Station,Cycle,MTBF (h),MTTR (h) / a,30,8,1 / b,32,8,1",
    "Repair times in minutes / Station,Cycle,MTBF (h),MTTR / a,30,8,5 / b,32,8,5",
    "Station,Delivery time (d) / a,9 / b,8",
    "Station,Cure time (min),Oven (min) / a,9,3 / b,8,2",
    "Station,CT (s),MTBF (h),Warranty repair time (h) / a,5,8,24 / b,5,8,24",
    "Station,CT (s),Material waste (%) / a,5,2 / b,5,1",
]


@pytest.mark.parametrize("text", QUESTIONS)
def test_every_answer_that_is_offered_works_as_it_is_pasted(text):
    with settings_spelt(as_flag):
        (question,) = [note for note in check(text, buffers=1).notes if note.values.get("answers")]
        for answer in question.values["answers"]:
            option = as_flag("columns", answer)
            assert option in question.message
            after = check(text, buffers=1, columns=shlex.split(option)[1::2])
            assert {note.code for note in after.errors} <= {"no-mix"}, option
            assert question.code not in warnings(after)


def test_a_table_in_any_language_is_read_as_its_user_says():
    asked = check(GERMAN)
    assert [note.code for note in asked.errors] == ["no-cycle-column"]
    (sheet,) = asked.reading.sheets
    assert (sheet.heading_row, sheet.rows[2][1]) == (2, "1,5")
    assert "cycle_time:min" in sheet.columns[1].candidates
    told = check(GERMAN, columns=IN_ENGLISH)
    first = {"name": "Sägen", "cycle_time": 90, "mtbf": 28_800, "repair_time": exponential(600)}
    assert (told.require().stations[0], warnings(told)) == (first, [])
    parts = [(part.at, part.answer, part.by) for part in told.reading.sheets[0].columns]
    assert parts[:2] == [("A", "name", "rule"), ("B", "cycle_time:min", "user")]


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"columns": "Takt=cycle_time"}, "no-column-to-overrule"),
        ({"columns": "CT=cycle_tme"}, "unknown-meaning"),
        ({"columns": "CT"}, "columns-badly-given"),
        ({"columns": "CT=cycle_time:kg"}, "bad-needed-cell"),
        ({"time_unit": "kg"}, "not-a-time-unit"),
        ({"reading": {"sheets": [{"columns": [{"at": 1}]}]}}, "not-a-reading"),
    ],
)
def test_what_the_user_says_wrongly_is_named(options, code):
    assert [note.code for note in check("Station,CT (s) / a,5 / b,6", **options).errors] == [code]


def test_a_unit_that_contradicts_the_heading_is_obeyed_with_a_warning():
    checked = check("Station,CT (s) / a,5 / b,6", columns="B=cycle_time:min")
    assert (values(checked), warnings(checked)) == ([300, 360], ["unit-overruled"])


def test_the_min_of_a_shortest_cycle_is_no_unit():
    checked = check("Station,ct_min,ct_max / a,4,6 / b,4,5", columns={"ct_min": "shortest"}, time_unit="s")
    assert values(checked)[0] == {"distribution": "uniform", "low": 4, "high": 6}


def test_a_saved_reading_fits_next_months_export_and_says_what_does_not(tmp_path):
    saved = tmp_path / "reading.json"
    check(GERMAN, columns=IN_ENGLISH).reading.save(saved)
    moved = "Mai /  / Dauer;Arbeitsplatz;Störabstand;Bearbeitung / 9;Sägen;8;1 / 9;Neu;8;3 / 9;Bad;6;2"
    later = check(moved, reading=saved)
    assert (values(later), values(later, "name")[1], warnings(later)) == ([60, 180, 120], "Neu", [])
    notes = {note.code: note for note in check(moved.replace("Dauer", "Länge"), reading=saved).notes}
    assert notes["reading-does-not-fit"].values["headings"] == ["Dauer"]
    assert notes["numbers-not-read"].values["headings"] == ["Länge"]


def test_a_reading_is_never_saved_over_another_file(tmp_path):
    (tmp_path / "line.csv").write_text("Station,CT")
    with pytest.raises(StorageError, match="other than a reading"):
        Reading().save(tmp_path / "line.csv")


@pytest.mark.parametrize("path", sorted((HERE / "tables").glob("*.csv")), ids=lambda path: path.stem[:3])
def test_a_reading_says_all_that_the_rules_decided(path):
    proposed = check_scenario(path, {})
    assert Reading.from_dict(json.loads(json.dumps(proposed.reading.to_dict()))) == proposed.reading
    (sheet,) = proposed.reading.sheets
    confirmed = replace(sheet, columns=tuple(replace(part, by="user") for part in sheet.columns))
    assert check_scenario(path, {"reading": Reading((confirmed,))}).sections == proposed.sections


@pytest.mark.slow
def test_a_search_stores_what_was_said_and_resumes_only_with_it(client, tmp_path):
    options = {"required_rate": "20/h", "penalty": 1, "effort": 0.05, "max_buffer": 1, "out": tmp_path}
    best = client.optimize(table(GERMAN), columns=IN_ENGLISH, **options)
    stored = load_scenario(tmp_path)
    assert 'line.csv: read "Bearbeitung" as cycle_time:min, as given.' in stored.notes
    assert stored.stations[0]["cycle_time"] == 90
    assert client.optimize(table(GERMAN), columns=IN_ENGLISH, resume=True, **options).design == best.design
    with pytest.raises((ScenarioError, StorageError)):
        client.optimize(
            table(GERMAN), columns=IN_ENGLISH | {"Dauer": "repair_time:s"}, resume=True, **options
        )


@pytest.mark.parametrize(
    ("headings", "cells", "mix_row", "products", "times"),
    [
        ("Cycle time (s),Cycle time Deluxe (s)", "5,6", "", "Basic=3,Deluxe=1", {"Deluxe": 6}),
        ("Cycle time (s),Cycle time Deluxe (s)", "5,6", " / Mix,70,30", None, {"Deluxe": 6}),
        ("CT Standard (s),CT Deluxe (s)", "5,6", "", "Standard=3,Deluxe=1", {"Standard": 5, "Deluxe": 6}),
        ("Sedan cycle time (s),SUV cycle time (s)", "5,6", "", "Sedan=3,SUV=1", {"Sedan": 5, "SUV": 6}),
        ("Sedan cycle time (s),SUV cycle time (s)", "5,6", " / Mix,70,30", None, {"Sedan": 5, "SUV": 6}),
    ],
)
def test_a_mix_tells_whose_times_a_column_holds(headings, cells, mix_row, products, times):
    checked = check(f"Station,{headings} / a,{cells} / b,{cells}{mix_row}", products=products)
    assert (values(checked, "cycle_times")[0], warnings(checked)) == (times, [])
    assert (values(checked), len(checked.require().line["products"])) == ([5, 5], 2)


def test_other_columns_tell_that_headings_name_products():
    text = "Station,Sedan CT (s),SUV CT (s),Sedan SD (s),SUV SD (s) / a,9,8,1,2 / b,9,8,1,2"
    assert [(note.code, note.values["products"]) for note in check(text).errors] == [
        ("no-mix", ["Sedan", "SUV"])
    ]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Time per 100 pcs (min)", 50), ("Std hours per 1,000", 30 / 3.6), ("Cycle time (s/10 parts)", 300)],
)
def test_a_time_for_several_pieces_is_divided(heading, cell):
    checked = check(f"Station;{heading} / a;{cell} / b;{cell}")
    assert (values(checked), warnings(checked)) == (pytest.approx([30, 30]), [])
    assert "time-for-several-pieces" in [note.code for note in checked.notes]


def test_a_column_of_stations_names_is_followed_or_warned_of():
    rows = "C;5;A, B / A;6; / B;9;"
    assert values(check(f"Station;CT (s);Depends on / {rows}"), "feeds").count("C") == 1
    assert warnings(check(f"Station;CT (s);Braucht / {rows}")) == ["links-not-followed"]
