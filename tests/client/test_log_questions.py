"""What a log leaves open is asked, and the answers that the questions offer work."""

import json
import re
import shlex
from pathlib import Path

import pytest

from palletloop import ScenarioError
from palletloop.domain.reading import Reading, Upload
from palletloop.domain.wording import as_flag, settings_spelt
from palletloop.inputs.logs.choices import LogChoices
from palletloop.studies.stops.log import read_log

SAMPLES = Path(__file__).with_name("logs")
FIVE = (600,) * 5
PERSON = "Quillfeather"
_REMEDY = re.compile(
    r"""--(column|stops|station|match|dates|duration-unit) ('[^']*'|"[^"]*"|[^\s]*[^\s.,])"""
)


def read(text, machines=(1, 1), **choices):
    return read_log(Upload(text, "log.csv"), ["Saw", "Drill"], machines, 2, LogChoices(**choices))


def refusal(text, **choices):
    with pytest.raises(ScenarioError) as refused:
        read(text, **choices)
    return refused.value.notes[0]


def sample(number, **other_words):
    (path,) = SAMPLES.glob(f"{number:02}-*")
    text = path.read_text("utf-8")
    for word, other in other_words.items():
        text = text.replace(word, other)
    return text


def answered(text):
    """Return the log and the questions asked, after pasting each question's first remedy as a shell would."""
    choices, asked = {"columns": [], "match": []}, []
    for _ in range(6):
        try:
            with settings_spelt(as_flag):
                return read(text, **choices), asked
        except ScenarioError as error:
            asked += error.notes
            remedies = re.search(rf"(?:{_REMEDY.pattern} ?)+", error.notes[0].message)
            if not remedies:
                return None, asked
            words = shlex.split(remedies[0])
        for flag, value in zip(words[::2], words[1::2], strict=True):
            if flag in ("--column", "--match"):
                choices["columns" if flag == "--column" else "match"].append(value)
            else:
                choices[flag[2:].replace("-", "_")] = value
    pytest.fail(f"the remedies lead nowhere: {asked[-1]}")


def codes(notes):
    return [note.code for note in notes]


def warnings_of(log):
    return [note.code for note in log.all_notes if note.severity == "warning"]


def stops(*spans, heading="Station,Start,End,Reason"):
    """Return a log of March 2025, whose 3rd is a Monday."""
    return "\n".join([heading, *(re.sub(r"(\d\d) (\d\d:)", r"2025-03-\1 \2", span) for span in spans)])


UNSURE, STATES, HIDDEN = "log-times-unsure", "log-states-unsure", "log-column-seems-to-hold-states"
KINDS = {
    "running rows": (sample(1), [STATES]),
    "running rows as reasons": (sample(1, Estado="Motivo"), [STATES]),
    "running rows as codes": (sample(1, MARCHA="1", PARO="0"), [STATES]),
    "running rows as truth": (sample(1, MARCHA="False", PARO="True"), [STATES]),
    "running rows left empty": (sample(1, Estado="Reason", MARCHA=""), [STATES]),
    "running rows in plain words": (sample(1, Estado="Event", MARCHA="Running", PARO="Down"), []),
    "running rows as no fault": (sample(1, MARCHA="No fault", PARO="Fault"), [STATES]),
    "running rows in no known word": (
        sample(1, Máquina="設備", Estado="状態", Inicio="開始", Fin="終了", MARCHA="稼働", PARO="停止"),
        [UNSURE, HIDDEN, STATES],
    ),
    "planned rows": (sample(2), [STATES]),
    "planned rows under an unknown heading": (sample(2, category="druh"), [HIDDEN, STATES]),
    "planned rows in German": (sample(2, **{"Não planejada": "nicht geplant", "Planejada": "geplant"}), []),
    "a duration under an unknown heading": (
        sample(2, duration_min="trvání"),
        [UNSURE, "duration-without-unit", STATES],
    ),
    "state changes": (sample(4), []),
    "state changes, newest first": ("\n".join(["timestamp,asset,state", *sample(4).splitlines()[:0:-1]]), []),
    "state changes from an old state": (
        sample(4, state="old state,new state", Running="Down,Up", **{",Down\n": ",Up,Down\n"}),
        [],
    ),
    "state changes in other words": (sample(4, Running="Drift", Down="Stopp"), [STATES]),
    "state changes as alarms": (sample(4, Running="Alarm cleared", Down="Alarm raised"), [STATES]),
    "state changes under unknown headings": (
        sample(4, timestamp="čas", state="stav", Running="Běží", Down="Porucha"),
        [UNSURE, STATES],
    ),
    "markers": (sample(6), []),
    "markers with no length at all": (sample(6, **{",0\n": ",\n"}), []),
    "an end called complete": (sample(8), []),
    "an end of any name": (sample(8, Complete="Handback"), [UNSURE]),
    "an end that is named like a role": (sample(8, **{"Complete Timestamp": "machine"}), [UNSURE]),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_log_reads_rightly_once_its_questions_are_answered(kind):
    text, questions = KINDS[kind]
    log, asked = answered(text)
    assert list(dict.fromkeys(codes(asked))) == questions
    seconds = 10 if "duration-without-unit" in questions else 600  # the first remedy offers seconds
    assert log.durations == ((seconds,) * 5,) * 2
    assert set(warnings_of(log)) <= {"log-clock-coarse"}


def test_states_are_listed_with_their_hours():
    question = refusal(sample(2))
    assert question.values["hours"] == pytest.approx({"Planejada": 5, "Não planejada": 10 / 6})
    assert '"Planejada", in 5 rows (5.00 h)' in question.message
    assert read(sample(2), planned="Planejada").durations == (FIVE, FIVE)


def test_a_column_that_may_hold_states_is_not_passed_over_in_silence():
    rows = [f"Saw,03 0{hour}:00,03 0{hour}:10,{'甲乙'[hour % 2]}" for hour in range(6)]
    assert refusal(stops(*rows, heading="Station,Start,End,区分")).code == HIDDEN
    text = stops(*(f"{row},Jam" for row in rows), heading="Station,Start,End,区分,Reason")
    assert "log-column-may-hold-states" in warnings_of(read(text))
    assert "log-column-may-hold-states" not in warnings_of(read(text, columns="区分=ignore"))


def test_kinds_of_failure_are_not_asked_about():
    kinds = ["Mechanical", "Electrical", "Quality", "Gremlins"]
    rows = [f"Saw,03 0{hour}:00,03 0{hour}:10,{kinds[hour % 4]}" for hour in range(8)]
    assert read(stops(*rows, heading="Station,Start,End,Category")).count("used") == 8


def test_polled_states_make_one_stop():
    states = ["Running", "Down", "Down", "Down", "Running", "Down"]
    rows = [f"Saw,03 08:0{minute},{state}" for minute, state in enumerate(states)]
    assert read(stops(*rows, heading="Machine,Time,State")).durations == ((180,), ())


def test_the_log_of_one_machine():
    log, asked = answered(sample(5) + "Total,,\n")
    assert (codes(asked), log.durations) == (["log-stations-missing"], (FIVE, ()))
    assert read(sample(5), station="drill").durations == ((), FIVE)
    assert refusal(sample(5), station="Oven").code == "match-to-no-station"
    assert refusal(sample(8), station="Saw").code == "log-names-other-stations"


def test_unmatched_names_come_with_their_hours():
    text = sample(8, Drill="Drll")
    values = refusal(text).values
    assert (values["names"], values["near"]) == ({"Drll": 5}, {"Drll": "Drill"})
    assert values["hours"] == pytest.approx({"Drll": 5 / 6})
    assert answered(text)[0].durations == (FIVE, FIVE)


@pytest.mark.parametrize(
    "columns",
    [
        ["Kdy=start", "Doba=duration:min"],
        {"start": "Kdy", "duration": "Doba"},
        {"B": "start", "c": "duration"},
    ],
)
def test_columns_are_named_in_either_form(columns):
    unit = None if "Doba=duration:min" in columns else "min"
    log = read("Stroj,Kdy,Doba\nSaw,2025-03-03 09:00,10", columns=columns, duration_unit=unit)
    assert [column.answer for column in log.reading.sheets[0].columns] == ["station", "start", "duration:min"]
    assert log.durations == ((600,), ())


def test_a_saved_reading_serves_the_next_export(tmp_path):
    first = "Stroj;Kdy;Doba;Stav\nPila;03.04.2025 09:00;10;Porucha\nPila;03.04.2025 10:00;90;Běží"
    columns = ["Stroj=station", "Kdy=start", "Doba=duration:min", "Stav=state"]
    log = read(first, columns=columns, stops="Porucha", match=["Pila=Saw"], dates="day-first")
    log.reading.save(saved := tmp_path / "reading.json")
    assert Reading.from_dict(json.loads(saved.read_text("utf-8"))) == log.reading
    second = "Stav;Doba;Kdy;Stroj\nBěží;80;02.05.2025 10:00;Drill\nPorucha;7;02.05.2025 09:00;Pila"
    log = read(second, reading=saved)
    assert (log.durations, log.period[0].month) == (((420,), ()), 5)
    assert refusal(second + "\nÚklid;7;02.05.2025 12:00;Pila", reading=saved).values["unsure"] == ["Úklid"]


def test_a_planned_row_is_cut_out_of_a_stop():
    for text in (sample(3), sample(3).replace("Saw,2025-03-03 16:00", "LINE,2025-03-03 16:00")):
        log = read(text)
        assert (log.durations, "log-long-stops" in warnings_of(log)) == (((600,) * 6, FIVE), False)
        assert [loss.seconds for loss in log.by_station] == [3600, 3000]
    of_another = sample(3).replace("Saw,2025-03-03 16:00", "Drill,2025-03-03 16:00")
    assert "log-long-stops" in warnings_of(read(of_another))
    maintained = sample(3, **{"No shift": "Planned maintenance"})
    assert "log-long-stops" in warnings_of(read(maintained))
    assert read(maintained, planned="Planned maintenance").durations[0] == (600,) * 6


@pytest.mark.parametrize(
    ("shifts", "span", "minutes"),
    [
        ("Mon-Fri 06:00-22:00", "07 21:55,10 06:05", 10),
        ("mon–fri 6am to 10pm; Sat 6-14", "07 21:55,08 06:05", 10),
        (["Mon-Fri 06:00-22:00", "Saturday 06:00-07:00"], "07 21:55,10 06:05", 70),
        ("Mon,Wed 06:00-12:00, 12:30-14:00", "03 11:55,05 06:05", 100),
        ("Sun-Thu 22:00-06:00", "07 05:55,09 22:05", 10),
        ("Sun-Thu 22:00-06:00", "03 23:55,04 00:05", 10),
        ("Mon-Fri 06:00-06:00", "08 05:55,10 06:05", 10),
        ("06:00-14:00 and 14:00-24:00", "08 13:55,08 14:05", 10),
    ],
)
def test_shifts_cut_nights_and_weekends(shifts, span, minutes):
    assert read(stops(f"Saw,{span},Jam"), shifts=shifts).durations == ((minutes * 60,), ())


@pytest.mark.parametrize("shifts", ["3", "Mon-Fri", "Mon-Fry 6-22", "6-22 Mon-Fri", "Mon 06:00-25:00", ""])
def test_shifts_that_are_not_understood_are_refused(shifts):
    assert refusal(sample(8), shifts=shifts).code == "shifts-unreadable"


def test_what_shifts_leave_out_is_said():
    assert "log-stops-outside-shifts" in warnings_of(read(sample(8), shifts="Mon-Thu 06:00-22:00"))
    assert refusal("Station,Minutes\nSaw,5", shifts="06:00-22:00").code == "shifts-without-times"


def test_a_duration_that_leaves_the_night_out_is_not_cut_again():
    text = stops("Saw,03 21:55,04 06:05,10", heading="Station,Start,End,Minutes")
    assert read(text, shifts="06:00-22:00").durations == ((600,), ())


def test_a_stop_through_a_short_night_is_a_warning():
    assert "log-long-stops" in warnings_of(read(stops("Saw,03 23:25,04 05:05,Jam")))
    assert "log-long-stops" not in warnings_of(read(stops("Saw,03 09:25,03 15:05,Jam")))


def with_people(text, heading):
    first, *rows = text.splitlines()
    return [f"{first},{heading}", *(f"{row},{PERSON} {'AB'[row.count('Saw')]}" for row in rows)]


DAMAGES = {
    "none": lambda rows: rows,
    "no headings": lambda rows: rows[1:],
    "a title": lambda rows: [f"Downtime,{PERSON}", f"From,2025-03-03,Printed by,{PERSON}", *rows],
    "a title and no headings": lambda rows: [f"Downtime report,{PERSON}", *rows[1:]],
    "an open stop first": lambda rows: [re.sub(r"[\d:-]{5,} ?", "", rows[1]), *rows[1:]],
    "a signature": lambda rows: [*rows, f"Checked by {PERSON}", f"{PERSON},2025-03-10"],
    "other names": lambda rows: [row.replace("Saw,", "Oven,").replace("Drill,", "Kiln,") for row in rows],
    "a quotation mark": lambda rows: [*rows[:2], '"' + rows[2], *rows[3:]],
    "a comma too many": lambda rows: [rows[0], *(f"x,{row}" for row in rows[1:])],
    "ambiguous dates": lambda rows: [re.sub(r"2025-03-(..)", r"\1/03/2025", row) for row in rows],
}


@pytest.mark.parametrize("damage", DAMAGES)
def test_no_cell_of_a_column_that_was_not_read_is_quoted(damage):
    headings = [
        "Operator",
        "Obsluha",
        "Resource",
        "Machine setter",
        "Status checker",
        "Fault finder",
        "Name",
        "",
    ]
    for number, heading in enumerate(headings, 1):
        for text in (sample(number), sample(number % 8 + 1)):
            try:
                log = read("\n".join(DAMAGES[damage](with_people(text, heading))))
                said = [log.to_dict(), *(note.to_dict() for note in log.all_notes)]
            except ScenarioError as error:
                said = [note.to_dict() for note in error.notes]
            assert PERSON not in json.dumps(said)


def test_a_row_of_data_is_not_taken_for_the_headings():
    log, asked = answered(sample(7))
    assert asked[0].values["pairs"] == {"TXNDATE": "start", "TXNTYPENAME": "state"}
    assert "user017" not in json.dumps([log.to_dict(), *(note.to_dict() for note in asked)])


def made_up(headings, *rows):
    """Return a log in which Saw has these rows on each of four days, which "@" stands for."""
    days = [f"2025-03-{day}" for day in range(13, 17)]
    return "\n".join(
        [f"Machine,{headings}", *(f"Saw,{row}".replace("@", day) for day in days for row in rows)]
    )


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("log-times-not-read", made_up("Reported,Repair start,Repair end", "@ 08:00,@ 08:03,@ 08:10")),
        ("log-times-not-read", made_up("Date,Repair time (min),Response (min)", "@,7,3")),
        ("log-counts-not-read", made_up("Date,Minutes,Occurrences", "@,7,3")),
        ("log-durations-differ", made_up("Date,Downtime hours,Downtime minutes", "@,1,20")),
        ("log-of-several-lines", made_up("Line,Start,Minutes", "L1,@ 08:00,7", "L2,@ 09:00,8")),
        (
            "log-column-may-hold-states",
            made_up("Start,Minutes,Cause,Machine stopped?", "@ 08:00,7,Jam,yes", "@ 09:00,8,Jam,no"),
        ),
        (
            "log-column-seems-to-hold-states",
            made_up("Start,Minutes,Severity", "@ 08:00,7,Fault", "@ 09:00,8,Warning"),
        ),
    ],
)
def test_an_unread_column_that_may_change_the_stops_is_named_until_it_is_ignored(code, text):
    try:
        notes = read(text).all_notes
    except ScenarioError as error:
        notes = error.notes
    (said,) = [note for note in notes if note.code == code]
    assert code not in {note.code for note in read(text, columns=said.values["ignored"]).all_notes}


@pytest.mark.parametrize(
    ("text", "questions"),
    [
        (made_up("Date,Downtime hours,Downtime minutes", "@,0.1666667,10"), 0),
        (made_up("Date,Estimated duration (min),Actual duration (min)", "@,30,10"), 0),
        (made_up("Start,Minutes,Loss type", "@ 08:00,10,Breakdown", "@ 09:00,15,Reduced speed"), 0),
        (made_up("Timestamp,Running", "@ 08:00,0", "@ 08:10,1"), 2),
    ],
)
def test_only_the_time_that_a_machine_stood_counts(text, questions):
    log, asked = answered(text)
    assert (log.durations[0], len(asked)) == ((600,) * 4, questions)


def test_spells_of_production_are_not_taken_for_stops():
    assert refusal(made_up("Production start,Production end", "@ 08:00,@ 12:00")).code == "log-times-unsure"


def stops_of_12_minutes(headings, written, count):
    """Return a log whose `written` gives a row's cells from the start and the end, in minutes of the day."""
    starts = range(425, 425 + 37 * count, 37)
    return "\n".join([f"Station,{headings}", *(f"Saw,{written(start, start + 12)}" for start in starts)])


def clocks(form, *minutes):
    return ",".join(form.format(*divmod(minute, 60)) for minute in minutes)


@pytest.mark.parametrize(
    ("headings", "form", "count", "questions"),
    [
        ("Start,End", "{:02}{:02}", 3, []),
        ("Start,End", "{}{:02}", 20, []),
        ("Start,End", "{:02}.{:02}", 20, []),
        ("Start,End", "2025-03-14 {:02}{:02}", 3, []),
        ("Start,End", "{}{:02}", 3, ["log-clock-unsure"]),
        ("Start,End", "{:02}.{:02}", 3, ["log-clock-unsure"]),
        ("Anfang,Schluss", "{:02}{:02}", 3, ["log-times-unsure"]),
        ("Stop time,Start time", "{:02}:{:02}", 3, []),
        ("Stopped,Started", "{:02}{:02}", 3, []),
        ("Stop date,Stop time,Start date,Start time", "2025-03-14,{:02}:{:02}", 3, []),
        ("End,Begin", "{:02}:{:02}", 3, ["log-ends-before-starts"]),
    ],
)
def test_times_with_no_colon_or_in_another_order_are_read_or_asked_about(headings, form, count, questions):
    text = stops_of_12_minutes(headings, lambda *span: clocks(form, *span), count)
    log, asked = answered(text)
    assert [note.code for note in asked] == questions
    for again in (log, read(text, reading=log.reading)):
        assert list(again.durations[0]) == [720] * count


def test_a_stop_time_that_is_a_length_is_not_taken_for_the_stops_start():
    text = "Station,Stop time,Start time\nSaw,0:12:00,07:05\nSaw,0:03:00,09:30"
    asked = refusal(text)
    assert asked.code == "log-ends-before-starts"
    assert list(read(text, columns=asked.values["lengths"]).durations[0]) == [720, 180]


def test_decimal_hours_are_not_taken_for_minutes():
    text = stops_of_12_minutes("Start,End", lambda *span: f"{span[0] / 60:.2f},{span[1] / 60:.2f}", 20)
    log, (asked,) = answered(text)
    assert asked.values["answers"] == [{"Start": "start:hours"}]
    assert list(log.durations[0]) == [720] * 20
