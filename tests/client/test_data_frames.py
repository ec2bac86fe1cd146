"""A DataFrame is a station table."""

import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from palletloop import ScenarioError, load_scenario
from tests.lines import COSTS, SCENARIO

TABLES = Path(__file__).with_name("tables")
FRAME = pd.DataFrame(
    {
        "Station": ["Load", "Press", "Weld"],
        "Cycle time (s)": [5, 6.3, 90],
        "Jam rate (%)": [None, 3, 1.1],
        "Clear time (s)": [None, 36, 20],
        "Buffer": [2, 3, 1],
    }
)
JAMS = [(0.03, 36), (0.011, 20)]
PRESS, WELD = (
    {"jam_probability": p, "clear_time": {"distribution": "exponential", "mean": t}} for p, t in JAMS
)
MEANT = {
    "line": {
        "stations": [
            {"name": "Load", "cycle_time": 5},
            {"name": "Press", "cycle_time": 6.3} | PRESS,
            {"name": "Weld", "cycle_time": 90} | WELD,
        ]
    },
    "design": {"buffers": [2, 3, 1]},
}


def outcome(table):
    """Return the scenario, if the table makes one, and what is said of which heading."""
    try:
        scenario = load_scenario(table)
        document, notes = scenario.to_dict(), scenario.all_notes
    except ScenarioError as refusal:
        document, notes = None, refusal.notes
    notes = [note for note in notes if note.code != "percentages-below-one"]
    return document, [(note.code, note.values, note.place and note.place.heading) for note in notes]


@pytest.mark.parametrize(
    "path", sorted(set(TABLES.glob("*.csv")) - {TABLES / "15-nul.csv"}), ids=lambda path: path.stem
)
def test_it_is_read_or_refused_as_its_file_is(path):
    frame = pd.read_csv(path, sep=None, engine="python")
    frame.index += 2  # as the file numbers its rows
    assert outcome(frame) == outcome(path)


def with_cycles(cycles):
    return FRAME.assign(**{"Cycle time (s)": cycles}).rename(columns={"Cycle time (s)": "Cycle time"})


FORMS = {
    "NaN": FRAME,
    "nullable": FRAME.convert_dtypes(),
    "objects": FRAME.astype(object).where(FRAME.notna(), None),
    "float32": FRAME.astype({"Cycle time (s)": np.float32, "Jam rate (%)": "Float32"}),
    "categories": FRAME.astype("category"),
    "a named index": FRAME.set_index("Station"),
    "an index without a name": FRAME.set_index("Station").rename_axis(None),
    "an index that is a column too": FRAME.set_index("Station", drop=False),
    "rows that were filtered": FRAME.set_axis([10, 4, 7]),
    "turned": FRAME.set_index("Station").T.rename_axis("Station"),
    "two rows of headings": FRAME.set_axis(
        pd.MultiIndex.from_tuples([(*name.split(" ("), "")[:2] for name in FRAME]), axis=1
    ).rename(columns=lambda unit: unit and f"({unit}", level=1),
    "headings among the rows": pd.DataFrame(
        [["Line 4", *[None] * 4], list(FRAME), *FRAME.to_numpy().tolist()]
    ),
    "durations": with_cycles(pd.to_timedelta([5, 6.3, 90], "s")),
    "text with units": with_cycles(["5 s", "6.3 s", "1.5 min"]),
}


@pytest.mark.parametrize("frame", FORMS.values(), ids=FORMS)
def test_every_form_of_a_frame_gives_the_same_line(frame):
    assert load_scenario(frame).to_dict() == MEANT


@pytest.mark.parametrize(
    ("cell", "said"),
    [
        (pd.NA, "has no value"),
        (-1, "is negative"),
        (np.inf, "out of range"),
        (True, '"True" is not a number'),
        (pd.Timestamp("2026-03-01"), "holds a date"),
        (datetime.time(1, 30), "could be minutes or hours"),
        ({"mean": 5}, "holds a dict"),
    ],
)
def test_a_fault_is_named_by_its_rows_label(cell, said):
    frame = with_cycles(pd.Series([5, cell, 7], dtype=object)).set_axis([10, 20, 30])
    with pytest.raises(ScenarioError, match=f"^DataFrame, row 20, Cycle time: .*{said}"):
        load_scenario(frame)


@pytest.mark.parametrize("frame", [pd.DataFrame(), FRAME[:0], FRAME[["Station"]], pd.concat([FRAME] * 1700)])
def test_a_frame_that_is_no_line_is_refused(frame):
    with pytest.raises(ScenarioError, match=r"^DataFrame"):
        load_scenario(frame)


@pytest.mark.parametrize("given", [FRAME["Buffer"], 0, None, [{"cycle_time": 5}]])
def test_what_is_no_scenario_is_refused(given):
    with pytest.raises(ScenarioError, match=r"^a scenario is a preset's name"):
        load_scenario(given)


def test_percentages_that_may_have_lost_their_format_are_noted():
    (note,) = load_scenario(FRAME.assign(**{"Jam rate (%)": [0, 0.03, 0.01]})).notes
    assert note.startswith("DataFrame, Jam rate (%): is all below 1%")
    assert load_scenario(FRAME).notes == ()


def test_a_frame_or_a_path_may_be_the_stations(client, tmp_path):
    path, wider = tmp_path / "line.csv", FRAME.assign(OEE=[80, 70, 60])
    FRAME.to_csv(path, index=False)
    rest, meant = {"design": {"pallets": 5}, "costs": COSTS}, MEANT["line"]["stations"]
    for stations in (FRAME, path, str(path), {"file": path}, {"file": wider, "ignore_columns": ["OEE"]}):
        for scenario in (
            load_scenario(rest | {"line": {"stations": stations}}),
            load_scenario(rest, stations=stations),
        ):
            assert scenario.to_dict() == load_scenario(MEANT | {"costs": COSTS}, pallets=5).to_dict()
    assert load_scenario(load_scenario(SCENARIO), stations=wider, ignore_columns="OEE").stations == meant
    asked = {"pallets": 5, "engine": "compiled"}
    assert client.simulate(FRAME, **asked) == client.simulate(path, **asked)


def test_new_stations_leave_nothing_of_an_earlier_table():
    earlier = load_scenario(FRAME.assign(Layout="open", Colour="red", Buffer=[0, 9, 9]))
    assert earlier.is_open
    assert earlier.notes
    later = earlier.replace(stations=FRAME)
    assert (later.to_dict(), later.notes) == (MEANT, ())


def test_buffers_that_the_scenario_overrules_are_noted():
    scenario = load_scenario(SCENARIO, stations=FRAME, required_rate="30/h")
    assert scenario.buffers == SCENARIO["design"]["buffers"]
    (note,) = scenario.all_notes
    assert note.place.heading == "Buffer"
    assert "not used, as the scenario gives the buffers" in note.message
