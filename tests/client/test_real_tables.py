"""Tables as plants and papers write them. The files in tables/ are made up, and each stands for a kind."""

from pathlib import Path

import pytest

from palletloop import Design, ScenarioError, load_scenario
from palletloop.cli.starters import write_starter
from tests.lines import exponential
from tests.servers import ROOT

SAMPLES = Path(__file__).with_name("tables")


def sample(number, **options):
    return load_scenario(min(SAMPLES.glob(f"{number}-*")), **options)


def column(scenario, key, default=None):
    return [station.get(key, default) for station in scenario.line["stations"]]


@pytest.mark.parametrize(
    ("number", "key", "values"),
    [
        ("01", "machines", [None, 3, None, None]),
        ("02", "machines", [None, 3, None]),
        ("07", "cycle_time", [14, 22, 16]),
        ("07b", "cycle_time", [90, 150, 120]),
        ("09", "name", ["Hem cuff", "Join side", "Turn and trim", "Press seam"]),
        ("09b", "name", ["Hem cuff", "Join side", "Press seam"]),
        ("10", "move_time", [0.4, 3, 0.5]),
        ("10b", "move_time", [0.4, 3, 0.5]),
        ("11", "machines", [None, 2, None]),
        ("12", "repair_time", [exponential(1200), exponential(2100)]),
        ("13", "cycle_time", [2, 1.8]),
        ("14", "cycle_time", [1440, 4320, 1080]),
        ("15", "name", ["Press", "Weld"]),
        ("16", "cycle_time", [5.5, 6.25, 7]),
        ("17", "cycle_time", [5, 6]),
        ("18", "mtbf", [28_800, 43_200]),
        ("19", "mtbf", [22_800, 16_200, 10_350]),
        ("20", "machines", [None, None, 2, None]),
        ("20", "scrap_probability", [None, None, 0.03, None]),
    ],
)
def test_samples(number, key, values):
    assert column(sample(number), key) == values


@pytest.mark.parametrize(
    ("number", "said"),
    [
        ("03", r"Availability \(%\): an availability needs a repair time.*repair_time="),
        ("05", '3 stations and the products Valve S, Valve L, but not their mix.*products="Valve S=20'),
        ("06", "is a log of 2 stations, not a line"),
        ("08", "Cycle-Time: has no unit.*cycle_time:h"),
    ],
)
def test_samples_that_need_an_answer(number, said):
    with pytest.raises(ScenarioError, match=said):
        sample(number)


def test_samples_with_their_answers():
    assert sample("04").line == load_scenario(SAMPLES / "04-cycle-sd.right.yaml").line
    assert sample("05", products="Valve S=30,Valve L=12").line["stations"][1] == {
        "name": "Weld",
        "cycle_time": 22,
        "cycle_times": {"Valve S": 22, "Valve L": 31},
    }
    assert sample("03", repair_time="3 min").line["stations"][2] == {
        "name": "Crimp lead",
        "cycle_time": 19,
        "mtbf": 420,
        "repair_time": exponential(180),
        "scrap_probability": 0.08,
    }
    assert "Reject rate (%): the failed parts were read as scrap" in " ".join(sample("20").notes)


@pytest.mark.parametrize(
    ("number", "options", "hourly"),
    [("01", {"buffers": 2, "pallets": 10}, 3600 * 3 / 58), ("10b", {"buffers": 0, "pallets": 3}, 900)],
)
def test_samples_run_at_their_exact_rates(client, number, options, hourly):
    simulation = client.simulate(sample(number, **options), engine="compiled")
    assert simulation.production_rate.mean * 3600 == pytest.approx(hourly, abs=0.5)


@pytest.mark.parametrize(
    ("heading", "cell", "seconds"),
    [
        ("C/T [sec]", "30", 30),
        ("cycleTimeMin", "2", 120),
        ("meanprocessingtime_ms", "500", 0.5),
        ("Seconds per piece", "30", 30),
        ("(h) Std. time", "0.5", 1800),
        ("Cycle time (mm:ss)", "1:30", 90),
        ("SMV", "0.5", 30),
        ("Cycle time incl. transfer (s)", "30", 30),
        ("UPH", "120", 30),
        ("Speed (bottles/min)", "600", 0.1),
        ("Hourly output", "90", 40),
        ("Cycle time", "1800/h", 2),
    ],
)
def test_headings_for_a_cycle(read, heading, cell, seconds):
    assert column(read(f"Station,{heading} / a,{cell} / b,{cell}"), "cycle_time") == [seconds] * 2


BREAKDOWNS = {"mtbf": 7200, "repair_time": exponential(300)}


@pytest.mark.parametrize(
    ("headings", "cells", "keys"),
    [
        *(
            (heading, "3", {"machines": 3})
            for heading in ("No. of machines", "n_servers", "# M/C", "Machine qty")
        ),
        ("Machines (max),Cost per machine (k€)", "3,80", {"max_machines": 3, "machine_cost": 80_000}),
        ("Max machines,Price", '2,"$80,000"', {"max_machines": 2, "machine_cost": 80_000}),
        *(
            (heading, "2", {"scrap_probability": 0.02})
            for heading in ("% Scrap", "scrap_pct", "Defect rate (%)")
        ),
        ("scrap_rate", "0.02", {"scrap_probability": 0.02}),
        ("Yield loss (%)", "2", {"scrap_probability": 0.02}),
        ("FPY,Final yield", "90,98", {"scrap_probability": 0.02, "rework_probability": 0.08}),
        ("Machine(s)", "3", {"machines": 3}),
        ("Workstations", "3", {"machines": 3}),
        ("Yield (%)", "99.98", {"scrap_probability": 0.0002}),
        ("Yield", "98", {"scrap_probability": 0.02}),
        ("Yield (%),Scrap (%)", "98,2", {"scrap_probability": 0.02}),
        ("FPY,Scrap (%)", "0.9,2", {"scrap_probability": 0.02, "rework_probability": 0.08}),
        ("First-time yield (%),Rework %", "90,8", {"scrap_probability": 0.02, "rework_probability": 0.08}),
        ("Reject (%),Time to rework (min)", "5,1", {"rework_probability": 0.05, "rework_time": 60}),
        ("Uptime (%),Avg repair (min)", "96,5", BREAKDOWNS),
        ("Availability,MTBF (h)", "0.96,2", BREAKDOWNS),
        ("Downtime %,MTTR (min)", "4,5", BREAKDOWNS),
        ("Failure rate λ (1/h),Repair rate μ (1/min)", "0.5,0.2", BREAKDOWNS),
        ("Mean uptime (h),Mean downtime (min)", "2,5", BREAKDOWNS),
        ("MTBF (cycles),mttr_minutes", "720,5", BREAKDOWNS),
        ("MTBF (h),MTTR (min),Availability (%),OEE (%)", "2,5,96,80", BREAKDOWNS),
        (
            "Cycles between jams,Jam duration (s)",
            "50,9",
            {"jam_probability": 0.02, "clear_time": exponential(9)},
        ),
        ("Transfer (s)", "2", {"move_time": 2}),
        ("Std dev", "2", {"cycle_time": {"distribution": "normal", "mean": 10, "sd": 2}}),
        ("std_cycle_time_s", "2", {"cycle_time": {"distribution": "normal", "mean": 10, "sd": 2}}),
        ("CV (%)", "50", {"cycle_time": {"distribution": "gamma", "mean": 10, "sd": 5}}),
        (
            "Variance (s²),Dist.",
            "4,LogNormal",
            {"cycle_time": {"distribution": "lognormal", "mean": 10, "sd": 2}},
        ),
        ("Distribution", "Exp", {"cycle_time": exponential(10)}),
        ("Ideal cycle time (s),Takt time (s),Index,Machine cost ($/h),Operators", "9,12,1,40,1", {}),
    ],
)
def test_headings_for_the_rest(read, headings, cells, keys):
    scenario = read(f"Station,Cycle time (s),{headings} / a,10,{cells} / b,10,{cells}")
    assert scenario.line["stations"][0] == {"name": "a", "cycle_time": 10} | keys


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("OEE (%)", "85"),
        ("Efficiency", "0.9"),
        ("Downtime (min/shift)", "30"),
        ("Stops per shift", "4"),
        ("No. of operators", "2"),
        ("Batch size", "20"),
        ("Parts per cycle", "4"),
        ("Capacity", "2"),
        ("Failure rate (%)", "2"),
        ("Rolled yield (%)", "93"),
        ("Sampling (%)", "10"),
        ("Changeover (min)", "15"),
        ("Scrap", "3"),
        ("Availabilty (%)", "95"),
        ("Routing", "R7"),
    ],
)
def test_a_column_that_cannot_be_used_is_refused_by_name_unless_ignored(read, heading, cell):
    table = f"Station,Cycle time (s),{heading} / a,10,{cell} / b,12,"
    with pytest.raises(ScenarioError) as refusal:
        read(table)
    assert f'ignore_columns="{heading}"' in str(refusal.value)
    scenario = read(table, ignore_columns=[heading])
    assert scenario.line["stations"][0] == {"name": "a", "cycle_time": 10}
    assert scenario.notes == (f"line.csv: ignored columns: {heading}.",)


def test_columns_to_ignore_are_named_in_a_scenario_or_without_their_units(read, tmp_path):
    table = "Station,CT (s),OEE (%),Operators / a,5,80,2 / b,6,70,1"
    assert column(read(table, ignore_columns="oee, Operators"), "cycle_time") == [5, 6]
    (tmp_path / "line.yaml").write_text(
        "line: {stations: {file: line.csv, ignore_columns: [OEE, Operators]}}"
    )
    assert column(load_scenario(tmp_path / "line.yaml"), "cycle_time") == [5, 6]
    with pytest.raises(ScenarioError, match='no column "Crew" for `ignore_columns`'):
        read(table, ignore_columns="Crew")


@pytest.mark.parametrize(
    ("table", "cycles", "machines"),
    [
        ("Op,Machine,CT (s) / 10,L1,20 / 20,T1,56 / 20,T2,63 / 30,W1,25", [20, 59.294117647, 25], [1, 2, 1]),
        ("Seq,Station,CT (s) / 2,Lathe A,58 / 2,Lathe B,58 / 3,Wash,25", [58, 25], [2, 1]),
        ("Station,Description,CT (s) / Cure,Oven 1,58 / Cure,Oven 2,58 / Pack,Box,25", [58, 25], [2, 1]),
        ("Workstation,Task,Time (s) / 1,Pick,10 / ,Place,12 / 2,Screw,20", [22, 20], [1, 1]),
        ("Station,Process,CT (s) / S1,Weld,20 / S2,Weld,20 / S3,Pack,9", [20, 20, 9], [1, 1, 1]),
        ("Station,Sequence,CT (s) / b,20,6 / a,10,5 / c,30,7", [5, 6, 7], [1, 1, 1]),
        ("Station,CT (s),Next / c,7,END / a,5,b / b,6,c", [5, 6, 7], [1, 1, 1]),
        (",M1,M2,M3 / Cycle time (min),1,2,3 / Machines,1,2,1", [60, 120, 180], [1, 2, 1]),
        ("All times in minutes / Station,Cycle time / a,1 / b,2 / Takt time,3", [60, 120], [1, 1]),
        ("Machine,Process,CT (s) / C1,Cure,57 / C2,CURE,57 / P1,Pack,9", [57, 9], [2, 1]),
        ("Station,Time,Unit / a,2,min / b,45,s", [120, 45], [1, 1]),
    ],
)
def test_rows_are_gathered_into_stations(read, table, cycles, machines):
    scenario = read(table)
    assert (column(scenario, "cycle_time"), column(scenario, "machines", 1)) == (cycles, machines)


@pytest.mark.parametrize(
    ("table", "cycle"),
    [
        (
            "Station,CT,,Area / ,Mean (s),SD (s), / a,6,1,x / b,5,1,x",
            {"distribution": "normal", "mean": 6, "sd": 1},
        ),
        ("Station,ct_min,ct_max / a,4,6 / b,4,5", {"distribution": "uniform", "low": 4, "high": 6}),
        ("Station,Obs 1 (s),Obs 2 (s) / a,4,6 / b,4,5", {"distribution": "empirical", "values": [4, 6]}),
    ],
)
def test_cycles_from_a_time_study(read, table, cycle):
    assert column(read(table), "cycle_time")[0] == cycle


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("station,CT_S,CT_L / Saw,10,12 / Drill,8,8", {"products": "S=30,L=10"}),
        ("Station,Model S (s),Model L (s) / Saw,10,12 / Drill,8,8 / Batch size,30,10", {}),
        ("Part,Operation,CT (s),Lot size / S,Saw,10,30 / ,Drill,8, / L,Saw,12,10 / ,Drill,8,", {}),
        ("Station,Variant,CT (s) / Saw,S,10 / Saw,L,12 / Drill,All,8", {"products": "S=30,L=10"}),
    ],
)
def test_products_in_rows_or_columns(read, table, options):
    line = read(table, **options).line
    saw, drill = line["stations"]
    assert line["products"] == [{"name": "S", "batch": 30}, {"name": "L", "batch": 10}]
    assert (saw["cycle_times"], drill["cycle_time"]) == ({"S": 10, "L": 12}, 8)


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("Line,Station,CT / 1,a,5 / 1,b,6 / 2,c,5 / 2,d,6", "Line: names several lines, such as 1 and 2"),
        ("Station,CT / a,5 / b,6 / Line 2 / c,5 / d,6", '"Line 2" starts another line'),
        ("Station,CT / a,5 / b,6 /  / Station,CT / c,5 / d,6", "starts a second table"),
        ("Seq,Station,CT / 1,a,5 / 2,b,6 / 1,c,5 / 2,d,6", "Seq: starts again"),
        ("Station,CT Line 1,CT Line 2 / a,5,6 / b,6,7", "both give the Cycle time"),
        ("Station,CT / a,5 / b,6 / a,5.1 / b,6.2", "a log or several lines"),
        ("Shift,Machine,CT / 1,a,5 / 2,a,6 / 1,b,5 / 2,b,6", "is a log of 2 stations"),
        ("part_id,station,duration_s / 1,A,9 / 1,B,8 / 2,A,9 / 2,B,7 / 3,A,9 / 3,B,8", "is a log of 2"),
        ("Date,Cycle time (s) / 2025-01-01,5 / 2025-01-02,6", "is a log"),
        ("Product,Station,CT / P,a,5 / P,b,6 / Q,c,7 / Q,d,8", "Product: sends Q and P through different"),
        ("Product,Station,CT,Scrap % / P,a,5,1 / P,b,6,1 / Q,a,7,2 / Q,b,8,1", "a station has only one"),
        ("Machine,Operation,CT / M1,Weld,20 / M2,Weld,45 / M3,Pack,9", "machines must be alike"),
        ("Station,CT,Next / a,5,b;c / b,6,d / c,6,e / d,5,e / e,5,", "Next: is not one path"),
        ("Station,Process time (s),Manual time (s) / a,5,6 / b,6,7", "may be part of the cycle"),
        ("Station,CT,Rework %,Rework for / Test,5,4, / Mend,9,,Tset", 'did you mean "Test"'),
        ("Station,CT,Availability (%),MTTR (s) / a,5,0.95,9 / b,5,0.9,9", "very low for a percentage"),
        ("Cell,Station,CT / A,a,5 / A,b,6 / A,c,6 / B,a,4 / B,b,5 / B,d,7", "a log or several lines"),
        ("Product,Press (s),Weld (s) / S,5,6 / L,6,7", "no column names the stations"),
        ("Station,CT,Ovens / a,5,1 / b,16,3 / c,6,1", "Ovens: could count machines"),
        (
            'Operation,CT,Machine IDs / a,5,L1 / b,16,"C1, C2"',
            "Machine IDs: speaks of machines side by side",
        ),
        ("Station,CT,Parallel with / a,5, / b,9,c / c,9,b", "Parallel with: speaks of machines"),
        ("Machine,CT,p,r / 1,5,0.01,0.1 / 2,5,0.02,0.1", "p: could count stops"),
        ("Station,CT,Rework % / Test,5,4 / Repair,30, / Pack,5,", "Repair seems to take only failed parts"),
        ("Station,CT (dam) / a,5 / b,6", "cycle_time:min"),
        ("Station,CT / a,1\x004 / b,6", "row 2: has a stray NUL"),
    ],
)
def test_what_is_not_one_clear_line_is_refused(read, table, said):
    with pytest.raises(ScenarioError, match=said):
        read(table)


@pytest.mark.parametrize(
    "table",
    [
        "Station,CT (s),Rework %,Rework for,Return to / Fit,5,,, / Test,6,8,, / Mend,40,,test,Fit",
        "Station,CT (s),FPY %,Rework station,Returns to / Fit,5,,, / Test,6,92,Mend,Fit / Mend,40,,,",
    ],
)
def test_a_repair_loop_is_written_on_either_row(read, table):
    assert read(table).line["stations"][1:] == [
        {"name": "Test", "cycle_time": 6, "rework_probability": 0.08},
        {"name": "Mend", "cycle_time": 40, "rework_for": "Test", "return_to": "Fit"},
    ]


def test_buffers_after_their_stations_follow_the_main_line_and_the_layout(read):
    loop = read("Station,CT (s),Rework %,Rework for,Buffer after / a,5,4,,1 / m,9,,a,2 / b,5,,,3 / c,5,,,4")
    assert loop.buffers == [4, 2, 1, 3]
    opened = loop.replace(layout="open")
    assert opened.design == Design([0, 2, 1, 3])
    assert "no buffer after its last station" in opened.notes[-1]
    assert opened.locate("design.buffers[3]").endswith("row 4, Buffer after")


def test_buffers_that_end_with_none_belong_to_an_open_line(read):
    table = "Station,CT (s),Buffer / a,5,3 / b,5,4 / c,5,"
    assert read(f"Layout: open / {table}").design == read(table, layout="open").design == Design([0, 3, 4])
    with pytest.raises(ScenarioError, match=r"row 4, Buffer: is empty.*layout=.open"):
        read(table)


@pytest.mark.parametrize(
    "name", ["gearbox.yaml", "pumps.yaml", "bottling.yaml", "cell.yaml", "cans.yaml", "motors.yaml"]
)
def test_the_examples_need_no_note(name):
    assert load_scenario(ROOT / "examples" / name).notes == ()


@pytest.mark.parametrize("name", ["line.csv", "line.xlsx", "line.yaml"])
def test_the_starters_need_no_note(tmp_path, name):
    write_starter(tmp_path / name, overwrite=False)
    assert load_scenario(tmp_path / name).notes == ()
