"""Random lines are written as workbooks, in varied words, units and layouts. None may be misread."""

import io
import random

import openpyxl
import pytest

from palletloop.domain.line import Time
from palletloop.domain.reading import Upload
from palletloop.inputs.scenario import check_scenario

TIMES = {"s": 1, "sec": 1, "seconds": 1, "min": 60, "minutes": 60, "h": 3600}
RATES = {"pcs/h": 3600, "parts per hour": 3600, "units/min": 60}
SHARES = {"%": 0.01, "percent": 0.01}
# The ways to head each value. The last of each is in no language that the rules know.
WORDS = {
    "name": ["Station", "Workstation", "Operation", "Process step", "Machine", "Stanowisko"],
    "cycle_time": ["Cycle time", "CT", "Process time", "Measured cycle", "Task time", "Avg cycle", "Czas"],
    "rate": ["Rate", "Speed", "Actual output", "Throughput", "Wydajnosc"],
    "mtbf": ["MTBF", "Mean time between failures", "MTTF", "Time to failure", "Okres"],
    "repair_time": ["MTTR", "Repair time", "Mean time to repair", "Avg repair", "Naprawa"],
    "jam_probability": ["Jam rate", "Jams", "Micro-stop probability", "Zaciecia"],
    "clear_time": ["Clear time", "Time to clear", "Jam duration", "Usuwanie"],
    "scrap_probability": ["Scrap", "Scrap rate", "Waste", "Braki"],
    "machines": ["Machines", "No. of machines", "Parallel machines", "Machine qty", "Maszyny"],
}
DECOYS = [
    ("Standard time", "min"),
    ("Ideal cycle time", "s"),
    ("Machine age", "years"),
    ("Weight per cycle", "kg"),
]
DECOYS += [("Takt time", "s"), ("Lead time", "h"), ("Supplier cycle time", "s"), ("Warm-up", "min")]
NAMES = ["Load", "Press", "Weld", "OP40", "Leak test", "Prüfen", "Glue 2", "Pack"]


def random_line(chance):
    stations = [
        {"name": name, "cycle_time": 3 * chance.randint(4, 60)}
        for name in chance.sample(NAMES, chance.randint(3, 6))
    ]
    extras = [
        lambda: {"mtbf": 1800 * chance.randint(4, 40), "repair_time": 180 * chance.randint(1, 9)},
        lambda: {"jam_probability": chance.randint(1, 40) / 1000, "clear_time": 9 * chance.randint(1, 9)},
        lambda: {"scrap_probability": chance.randint(1, 60) / 1000},
        lambda: {"machines": chance.randint(2, 4)},
    ]
    for extra in chance.sample(extras, chance.randint(0, 4)):
        for station in chance.sample(stations, chance.randint(1, len(stations))):
            station |= extra()
    return stations


def random_column(chance, key, stations):
    """Return a column's words, its unit, what its user would say of it, and its cells."""
    cells, unit = [station.get(key) for station in stations], ""
    if key == "cycle_time" and chance.random() < 0.25:
        key, unit = "rate", chance.choice(list(RATES))
        cells = [RATES[unit] / cell for cell in cells]
    elif key not in ("name", "machines"):
        sizes = SHARES if key.endswith("probability") else TIMES
        unit = chance.choice(list(sizes))
        cells = [cell and round(cell / sizes[unit], 12) for cell in cells]
    return chance.choice(WORDS[key]), unit, f"{key}:{unit}", cells


def random_workbook(chance, stations):
    """Return the workbook, and what each heading truly means."""
    keys = dict.fromkeys(key for station in stations for key in station)
    columns = [random_column(chance, key, stations) for key in keys]
    for words, unit in chance.sample(DECOYS, chance.randint(0, 2)):
        columns.append((words, unit, "ignore", [chance.randint(2, 90) for _ in stations]))
    columns[1:] = chance.sample(columns[1:], len(columns) - 1)
    form = chance.choice(["{} ({})", "{} [{}]", "{}, {}", "{} in {}", "{}_{}", "row of units", "in cells"])
    spell, empty = chance.choice([str, str.upper, str.lower]), chance.choice([None, "-", "n/a"])
    written, truth = [], {}
    for words, unit, meaning, cells in columns:
        heading = spell(form.format(words, unit) if unit and "{" in form else words)
        truth[heading] = meaning
        shown = [
            f"{cell} {unit}" if cell and unit and form == "in cells" else cell or empty for cell in cells
        ]
        written.append([heading, *([unit] if form == "row of units" else []), *shown])
    is_turned = form != "row of units" and chance.random() < 0.2
    rows = written if is_turned else list(zip(*written, strict=True))
    if not is_turned:
        rows = chance.choice([[], [["Line 4 capacity"], []], [["Rev B", "IE dept"]]]) + rows
        rows += chance.choice([[], [[None, 0, 0]], [[], ["Approved by", "J. Doe"]], [["Source: time study"]]])
    book, margin = openpyxl.Workbook(), [None] * chance.randint(0, 1)
    for row in rows:
        book.active.append([*margin, *row])
    book.save(file := io.BytesIO())
    return Upload(file.getvalue(), "line.xlsx"), truth


def assert_reads_as(checked, stations):
    read = [
        {key: Time(value).mean if isinstance(value, dict) else value for key, value in station.items()}
        for station in checked.require().stations
    ]
    assert read == [pytest.approx(station) for station in stations]


@pytest.mark.parametrize(
    "seed", [*range(40), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(40, 300))]
)
def test_a_line_reads_back_or_asks_and_reads_back_once_answered(seed):
    chance = random.Random(seed)
    stations = random_line(chance)
    upload, truth = random_workbook(chance, stations)
    options = {"layout": "open", "move_time": 0}
    checked = check_scenario(upload, options)
    # A column in an unknown language may be left out, but never in silence.
    warned = {
        heading
        for note in checked.notes
        if note.severity == "warning"
        for heading in note.values.get("headings", ())
    }
    unread = [part.heading for part in checked.reading.sheets[0].columns if not part.meaning and part.heading]
    missed = {heading for heading in unread if truth[heading] != "ignore"}
    if not checked.errors and not missed & warned:
        assert_reads_as(checked, stations)
    assert_reads_as(check_scenario(upload, options | {"columns": truth}), stations)
