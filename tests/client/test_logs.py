"""Reading a downtime log: its traps, and the account of its rows."""

import datetime
import re

import numpy as np
import openpyxl
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from odfdo import Document, Table

from palletloop import ScenarioError
from palletloop.inputs.logs import table
from palletloop.inputs.logs.choices import LogChoices
from palletloop.studies.stops import overlaps
from palletloop.studies.stops.log import read_log

STATIONS = ["Load", "Furnace 02", "Leak test"]
MARCH_14 = datetime.date(2025, 3, 14)


@pytest.fixture
def read(tmp_path):
    def read(*rows, machines=(1, 1, 1), crew=3, encoding="utf-8", **choices):
        path = tmp_path / "log.csv"
        path.write_text("\n".join(rows) + "\n", encoding)
        return read_log(path, STATIONS, machines, crew, LogChoices(**choices))

    return read


def lengths(log):
    return [sorted(durations) for durations in log.durations]


def noted(log):
    return {note.code: note for note in log.all_notes}


def codes_refused(read, *rows, **choices):
    with pytest.raises(ScenarioError) as refusal:
        read(*rows, **choices)
    return [note.code for note in refusal.value.notes]


def fates(log):
    return {group.why.partition(":")[0]: group.rows for group in log.rows}


@pytest.mark.parametrize(
    "start",
    [
        "2025-03-14 13:05:00",
        "2025-03-14T13:05:00.000",
        "2025-03-14T13:05:00Z",
        "2025-03-14 13:05:00 +01:00",
        "2025-03-14 13:05:00 CET",
        "2025/3/14 13:05",
        "14/03/2025 13:05",
        "3/14/2025 1:05 PM",
        "3/14/25 1:05:00 p.m.",
        "14.03.2025 13.05.00",
        "14.03.2025, 13:05 Uhr",
        "14-Mar-25 13:05",
        "Friday, March 14th, 2025 at 1:05pm",
        "Fri Mar 14 13:05:00 2025",
        "Fri 14/03/2025 13h05",
        "20250314T130500",
        "2025年3月14日 13:05",
        "45730.5451389",
        "1741957500",
        "1741957500000",
    ],
)
def test_spellings_of_a_date(read, start):
    log = read("Station;Start;End", f"Load;{start};2025-03-14 13:06:30")
    assert (lengths(log)[0], log.period) == ([90], (MARCH_14, MARCH_14))


def test_day_and_month_are_never_guessed(read):
    rows = "Station,Start,End", "Load,03/04/2025 23:59,04/04/2025 00:01"
    with pytest.raises(ScenarioError, match=r'3 April 2025 or 4 March 2025.*dates="day-first" or'):
        read(*rows)
    assert lengths(read(*rows, dates="day-first"))[0] == [120]
    assert lengths(read(*rows, "Load,13/04/2025 08:00,13/04/2025 08:01"))[0] == [60, 120]
    with pytest.raises(ScenarioError, match="different orders"):
        read(*rows, "Load,13/04/2025 08:00,04/13/2025 08:01")


def test_an_order_that_the_dates_refute_is_refused(read):
    with pytest.raises(ScenarioError, match='"03/14/2025" is not day-first: give dates="month-first"'):
        read("Station,Start,Minutes", "Load,03/12/2025 08:00,1", "Load,03/14/2025 08:00,1", dates="day-first")


def test_dates_that_a_spreadsheet_swapped_are_refused(read):
    rows = "Station,Start,Minutes", "Load,13/03/2025 08:00,1"
    with pytest.raises(ScenarioError, match="swapped day and month in dates such as 2025-12-03"):
        read(*rows, "Load,2025-12-03 08:00,1")
    assert lengths(read(*rows, "Load,2025-03-12 08:00,1"))[0] == [60, 60]


def test_short_years_are_not_days(read):
    log = read("Station,Start,Minutes", "Load,01/03/25 08:00,1", "Load,14/03/25 08:00,1")
    assert log.period == (datetime.date(2025, 3, 1), MARCH_14)


def test_offsets_count_across_a_change_of_the_clocks(read):
    log = read("Station,From,To", "Load,2025-03-30T01:59:00+01:00,2025-03-30T03:01:00+02:00")
    assert lengths(log)[0] == [120]


def test_times_of_day_beside_a_date(read):
    log = read(
        "Date,Station,Start time,Stop time",
        "2025-03-14,Load,08:00,08:02",
        "2025-03-14,Furnace 02,23:50,1900-01-01 01:05",
        "2025-03-14,Leak test,23:59,00:01",
        "2025-03-14,Load,09:10,09:05",
    )
    assert lengths(log) == [[120], [4500], [120]]
    assert fates(log)["ends before it starts"] == (5,)


def test_a_timestamp_wins_over_a_date_column(read):
    log = read("date,timestamp,furnace,duration_min", "2025-03-13,2025-03-14 01:00:00,furn-02,1.5")
    assert (log.period[0], lengths(log)[1]) == (MARCH_14, [90])
    assert 'date: differs from the date in "timestamp"' in " ".join(log.notes)


@pytest.mark.parametrize(
    ("heading", "cell", "unit"),
    [
        ("Duration (s)", "379", None),
        ("downtime_ms", "379000", None),
        ("Dauer [min]", "6,31667", None),
        ("Duration", "0:06:19", None),
        ("Duration (mm:ss)", "006:19", None),
        ("Duration", "006:19", "mm:ss"),
        ("Duration", "379", "s"),
        ("Duration", "6m 19s", None),
        ("Duration", "PT6M19S", None),
        ("Duration", "0 days 00:06:19", None),
    ],
)
def test_spellings_of_a_duration(read, heading, cell, unit):
    log = read(f"Station|Start|{heading}", f"Load|2025-03-14 08:00|{cell}", duration_unit=unit)
    assert lengths(log)[0] == [379]


@pytest.mark.parametrize("cell", ["006:19", "379", "6.32"])
def test_a_duration_with_no_unit_is_asked_about_unless_its_end_shows_it(read, cell):
    with pytest.raises(ScenarioError, match="duration_unit="):
        read("Station,Start,Duration", f"Load,2025-03-14 08:00,{cell}")
    log = read("Station,Start,End,Duration", f"Load,2025-03-14 08:00:00,2025-03-14 08:06:19,{cell}")
    assert lengths(log)[0] == [pytest.approx(379, abs=0.3)]


def test_three_columns_in_disagreement(read):
    agreeing = [f"Load,2025-03-14 {hour}:00,2025-03-14 {hour}:02,2" for hour in range(10, 20)]
    log = read("Station,Start,End,Duration (min)", *agreeing, "Leak test,2025-03-14 08:00,2025-04-14 08:05,5")
    assert lengths(log)[2] == [300]
    disagreement = noted(log)["some-durations-disagree"]
    assert (disagreement.severity, disagreement.place.cell) == ("warning", "D12")
    with pytest.raises(ScenarioError, match=re.escape('columns={"Duration (h)": "ignore"}')):
        read("Station,Start,End,Duration (h)", *agreeing)
    assert (
        lengths(read("Station,Start,End,Duration (h)", *agreeing, columns={"duration": ""}))[0] == [120] * 10
    )


def test_every_row_is_accounted_for(read):
    sound = [f"Leak test,2025-03-15 {hour}:00:07,2025-03-15 {hour}:01:00,Seal,no" for hour in range(10, 22)]
    log = read(
        "Station,Start,End,Reason,Planned",
        "LOAD,2025-03-14 08:01:00,2025-03-14 08:03:01,Reset,no",
        "Load,2025-03-14 08:00:00,2025-03-14 08:02:00,Jam,no",
        "load,2025-03-14 08:00:00,2025-03-14 08:02:00,Jam,no",
        "Load,2025-03-14 08:03:01,2025-03-14 08:04:00,Reset,no",
        "Load,2025-03-14 12:00:00,2025-03-14 12:30:00,Cleaning,yes",
        "Load,2025-03-14 13:00:00,null,Jam,no",
        "Load,2025-03-14 14:00:00,9999-12-31 23:59:59,Jam,no",
        "Load,2025-03-14 15:00:00,2025-03-14 15:00:00,Jam,no",
        "Load,2025-03-14 16:00:00,2025-03-14 16:10:00,Starved,no",
        "Load,2025-03-14 17:00:00,later,Jam,no",
        "#N/A,2025-03-14 18:00:00,2025-03-14 18:01:00,Jam,no",
        "",
        "Station,Start,End,Reason,Planned",
        *sound,
        "Total,,,,",
        "Exported by Quillfeather",
    )
    assert fates(log) == {
        "an unplanned stop": (3, *range(15, 27)),
        "repeats or overlaps another stop of its machine": (2, 4, 5),
        "planned": (6,),
        "never closed": (7, 8),
        "lasted no time": (9,),
        "running, idle, starved or blocked, which the model works out itself": (10,),
        "a time or duration that cannot be read": (11,),
        "no station": (12,),
        "a total": (27,),
        "a remark, not a stop": (28,),
    }
    assert lengths(log)[0] == [240]
    assert [(loss.name, loss.seconds) for loss in log.by_reason] == [
        ("Seal", 636),
        ("Reset", 120),
        ("Jam", 120),
    ]
    assert "could not be used" in " ".join(log.notes)


def test_a_log_that_is_mostly_unusable_is_refused(read):
    with pytest.raises(ScenarioError, match=r"only 1 of its 4 rows(?s:.*)never closed.*rows 3, 4, 5"):
        read("Station,Start,End", "Load,2025-03-14 08:00,2025-03-14 08:01", *["Load,2025-03-14 09:00,"] * 3)


def test_planned_stops_by_their_words(read):
    reasons = ["Wire break", "Nozzle blocked", "Unplanned repair", "Tea break", "Planned PM", "Audit"]
    rows = [f"Load,2025-03-14 0{hour}:00,{hour} min,{reason}" for hour, reason in enumerate(reasons, 1)]
    assert lengths(read("Station,Start,Duration,Cause", *rows))[0] == [60, 120, 180, 360]
    assert lengths(read("Station,Start,Duration,Cause", *rows, planned=("audit",)))[0] == [60, 120, 180]
    with pytest.raises(ScenarioError, match='no state, reason or category "Adit"'):
        read("Station,Start,Duration,Cause", *rows, planned=("Adit",))


def test_states_are_no_failures_but_a_department_is_no_state(read):
    labels = ["Production", "Starved - no parts", "Blocked downstream", "PM - filters", "Fault"]
    rows = [f"Load,2025-03-14 0{hour}:00,{hour},{label}" for hour, label in enumerate(labels, 1)]
    assert lengths(read("Station,Start,Minutes,State", *rows))[0] == [300]
    log = read("Station,Start,Minutes,Category", *rows)
    assert lengths(log)[0] == [60, 300]
    assert '"Starved - no parts", "Blocked downstream"' in " ".join(log.notes)


@pytest.mark.parametrize(
    "heading", ["Operator", "Fault reporter", "Alarm acknowledged by", "Name", "Cause owner"]
)
def test_a_column_of_people_is_never_read(read, heading):
    log = read(f"Station,Start,Minutes,{heading}", "Load,2025-03-14 08:00,1,Quillfeather")
    assert (list(log.columns), log.by_reason) == (["station", "start", "duration"], ())


def test_a_column_of_yes_and_no_decides(read):
    rows = "Load,2025-03-14 08:00,1,Lunch,TRUE", "Load,2025-03-14 09:00,2,Jam,FALSE"
    assert lengths(read("Station,Start,Minutes,Reason,is_planned", *rows))[0] == [120]
    assert lengths(read("Station,Start,Minutes,Reason,Unplanned", *rows))[0] == [60]
    with pytest.raises(ScenarioError, match=r"row 4.*neither yes nor no"):
        read("Station,Start,Minutes,Reason,Planned", *rows, "Load,2025-03-14 10:00,2,Jam,perhaps")


def test_names(read):
    names = ["FURN-02", "furn-02", "Furnace 2", "LeakTest", "Leek test", "Oven"]
    rows = "Asset,Start,Minutes", *(f"{name},2025-03-14 0{hour}:00,1" for hour, name in enumerate(names))
    with pytest.raises(ScenarioError) as refusal:
        read(*rows)
    for words in (
        '"Leek test", in 1 row (0.02 h): did you mean "Leak test"?',
        '"Oven"',
        'match={"Leek test": "Leak test"}',
    ):
        assert words in str(refusal.value)
    log = read(*rows, match={"leek test": "Leak test"}, skip_unmatched=True)
    assert list(map(len, log.durations)) == [0, 3, 2]
    assert fates(log)["not on this line"] == (7,)
    assert '"FURN-02" as Furnace 02' in " ".join(log.notes)


def test_a_name_with_another_number_is_another_station(read):
    with pytest.raises(ScenarioError, match='"Furnace 03"'):
        read("Station,Start,Minutes", "Furnace 03,2025-03-14 08:00,1")


@pytest.mark.parametrize(
    ("heading", "names"),
    [
        ("Station", ["Leak test A", "Leak test B", "leak-test-a"]),
        ("Station,Machine", ["Leak test,T7", "Leak test,T8", "Leak test,t-07"]),
    ],
)
def test_machines_side_by_side_stop_apart(read, heading, names):
    rows = [f"{name},2025-03-14 08:0{minute},5" for minute, name in enumerate(names)]
    assert lengths(read(f"{heading},Start,Minutes", *rows, machines=(1, 1, 2)))[2] == [300, 420]


def test_machines_that_the_log_does_not_tell_apart(read):
    rows = [f"Leak test,2025-03-14 08:0{minute},5" for minute in (0, 1, 1)]
    log = read("Station,Start,Minutes", *rows, machines=(1, 1, 2))
    assert lengths(log)[2] == [300, 300]
    assert "does not tell the 2 machines" in " ".join(log.notes)


def test_stops_within_one_minute_of_a_rounded_clock_stay_apart(read):
    rows = [f"Load,2025-03-14 08:07,{seconds}" for seconds in (11, 23)]
    log = read("Station,Start,Seconds", *rows)
    assert lengths(log)[0] == [11, 23]
    assert "rounded to 60 s, which is coarse for stops of 17 s" in " ".join(log.notes)


def test_the_wait_for_a_technician_is_taken_out(read):
    rows = [
        "Load,2025-03-14 08:00:00,2025-03-14 08:01:41",
        "Furnace 02,2025-03-14 08:00:30,2025-03-14 08:02:00",
        "Leak test,2025-03-14 08:01:00,2025-03-14 08:02:07",
    ]
    alone, pair = (read("Station,Start,End", *rows, crew=crew) for crew in (1, 2))
    assert (lengths(alone), alone.waited, alone.crew) == ([[101], [19], [7]], 131, 1)
    assert lengths(pair) == [[101], [90], [26]]


def test_stops_that_are_cleared_at_once_show_a_larger_crew():
    starts = np.arange(20.0) // 2 * 1000 + np.arange(20) % 2 * 10
    waits = overlaps.waits(starts, np.tile([100.0, 20], 10), crew=1, tick=1)
    assert (waits.crew, waits.seconds.sum()) == (2, 0)


@given(st.lists(st.tuples(st.integers(0, 60), st.integers(1, 15)), min_size=1, max_size=20))
def test_merging_keeps_each_second_once(rows):
    merged = overlaps.merge(*np.array(rows, float).T, slack=0)
    seconds = {second for start, length in rows for second in range(start, start + length)}
    assert merged.added.sum() == merged.lengths[merged.is_first].sum() == len(seconds)


def test_a_polling_grid_gaps_and_long_stops_are_noticed(read):
    rows = [
        f"Load,2025-03-{day:02} {hour}:00:15,{15 * hour}" for day in (3, 4, 20) for hour in range(10, 20)
    ] + ["Leak test,2025-03-21 15:00:00,216000"]
    log = read("Station,Start,Duration (s)", *rows)
    assert log.resolution == 15
    assert "no row for 15 days after 2025-03-04" in " ".join(log.notes)
    assert re.search("row 32: .* took 60 h", noted(log)["log-long-stops"].message)
    assert lengths(read("Station,Start,Duration (s)", *rows, longest_stop=3600))[2] == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_title_and_another_encoding(read, encoding):
    rows = "sep=;", "Störungen", "Maschine;Beginn;Dauer (min);Grund", "Load;14.03.2025 08:00;1,5;Düse"
    log = read(*rows, encoding=encoding)
    assert (lengths(log)[0], log.by_reason[0].name, log.rows[0].rows) == ([90], "Düse", (4,))


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (["Station,Start,Reason", "Load,2025-03-14 08:00,Jam"], "needs a start with an end or a duration"),
        (["Station,Start,Minutes"], "no stops"),
        (["Station,Start,End", "Load,2025-03-14,2025-03-15"], "dates with no times of day"),
        (["Station,Occurrences,Downtime (min)", "Load,12,40"], "a summary"),
        (["Station,Cycle time (s),MTTR (min)", "Load,5,40"], "a summary"),
        (["Load,2025-03-14 08:00,5,Quillfeather"], "no row of headings"),
        (["Operator,Start,Minutes", "Quillfeather,2025-03-14 08:00,1"], 'station="Load"'),
        (["Station,Repair start,Wait start,End", "Load,08:00,08:01,08:02"], "could each be a stop's start"),
        (["Station;Start;Seconds", "Load;2025-03-14 08:00;1.250"], "could be two numbers"),
        (["Station,Minutes,Reason", 'Load,1,"Jam', "Load,2,Jam", 'Load,3,Jam"'], "row 2: a quotation mark"),
        (["Station,Start,Minutes", *["Load,2025-03-14 08:00,1,5"] * 3], "more cells than headings"),
    ],
)
def test_refusals(read, rows, said):
    with pytest.raises(ScenarioError, match=said) as refusal:
        read(*rows)
    assert "Quillfeather" not in str(refusal.value)


def test_all_that_is_wrong_with_a_log_is_said_at_once(read):
    rows = "Station,Start,Duration,Planned", "Load,03/04/2025 08:00,5,no", "Oven,04/04/2025 08:00,7,perhaps"
    choices = {"columns": {"reason": "Cause", "colour": "Red"}, "match": {"X": "Y"}, "longest_stop": "long"}
    assert codes_refused(read, *rows, **choices) == [
        "log-setting-unreadable",
        "match-to-no-station",
        "no-column-to-overrule",
        "no-column-to-overrule",
        "log-flag-unreadable",
        "dates-ambiguous",
        "duration-without-unit",
        "log-names-unmatched",
    ]


def test_a_missing_column_of_times_hides_no_other_error(read):
    assert codes_refused(read, "Station,Start,Reason", "Oven,03/04/2025 08:00,Jam") == [
        "log-times-missing",
        "dates-ambiguous",
        "log-names-unmatched",
    ]


@pytest.mark.parametrize(
    ("choices", "code"),
    [
        ({"columns": {"duration": "Length"}}, "no-column-to-overrule"),
        ({"columns": {"station": "Cell"}}, "no-column-to-overrule"),
        ({"columns": {"reason": "Cause"}, "planned": "Audit"}, "no-column-to-overrule"),
        ({"match": {"Load": "Lod"}}, "match-to-no-station"),
        ({"dates": "month-first"}, "dates-in-another-order"),
        ({"duration_unit": "furlongs"}, "log-setting-unknown"),
    ],
)
def test_one_mistake_makes_one_error(read, choices, code):
    rows = [f"Load,14/03/2025 0{hour}:00,1,Audit" for hour in range(5)]
    assert codes_refused(read, "Station,Start,Minutes,Reason", *rows, **choices) == [code]


def test_too_many_rows_are_refused_before_any_is_read(read):
    with pytest.raises(ScenarioError, match="more than 1,100,000 rows"):
        read("x\n" * table.MOST_ROWS)


def test_too_long_a_sheet_is_refused_before_it_is_read(tmp_path):
    book = openpyxl.Workbook()
    book.active.cell(table.MOST_SHEET_ROWS + 1, 1, "Load")
    book.save(path := tmp_path / "log.xlsx")
    with pytest.raises(ScenarioError, match="has a sheet of more than 100,000 rows"):
        read_log(path, STATIONS, (1, 1, 1), 1, LogChoices())


WORKBOOK = [
    ["Day", "Station", "From", "To", "Downtime"],
    [MARCH_14, "Load", datetime.time(8), datetime.time(8, 1, 30), None],
    [MARCH_14, "Furnace 02", datetime.time(23, 50), datetime.datetime(1900, 1, 1, 1, 5), None],
    [None, "Leak test", datetime.datetime(2025, 3, 14, 9), None, datetime.time(0, 6, 19)],
]


def save_xlsx(path):
    book = openpyxl.Workbook()
    book.active.append(["Notes", "on the export"])
    sheet = book.create_sheet("Stops")
    for row in WORKBOOK:
        sheet.append(row)
    book.save(path)


def save_xls(path):
    formats = {datetime.date: "dd/mm/yy", datetime.time: "hh:mm:ss", datetime.datetime: "dd/mm/yy hh:mm"}
    book = xlwt.Workbook()
    sheet = book.add_sheet("Stops")
    for row, cells in enumerate(WORKBOOK):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell, xlwt.easyxf(num_format_str=formats.get(type(cell), "General")))
    book.save(path)


def save_ods(path):
    def value(cell):
        is_time = isinstance(cell, datetime.time)
        return (
            datetime.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second) if is_time else cell
        )

    document, sheet = Document("spreadsheet"), Table("Stops")
    sheet.set_values([list(map(value, row)) for row in WORKBOOK])
    document.body.clear()
    document.body.append(sheet)
    document.save(path)


@pytest.mark.parametrize("save", [save_xlsx, save_xls, save_ods])
def test_workbooks(save, tmp_path):
    save(path := tmp_path / f"log.{save.__name__[5:]}")
    log = read_log(path, STATIONS, (1, 1, 1), 1, LogChoices())
    assert (lengths(log), log.period) == ([[90], [4500], [379]], (MARCH_14, MARCH_14))


def test_a_negative_duration_that_agrees_with_its_times_is_only_dropped(read):
    rows = "Load,2025-03-14 08:00,2025-03-14 08:01,1", "Load,2025-03-14 21:59,2025-03-14 06:00,-959"
    log = read("Station,Start,End,Minutes", *rows)
    assert (fates(log)["ends before it starts"], "some-durations-disagree" in noted(log)) == ((3,), False)
