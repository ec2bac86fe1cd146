"""The files that `palletloop init` writes."""

from pathlib import Path

from ..domain.errors import ScenarioError
from ..domain.notes import Place
from ..domain.shifts import SHIFT_KEYS, Shifts
from ..domain.wording import note
from ..inputs.plant.projects import USUAL_HEADINGS as PROJECT_HEADINGS
from ..inputs.plant.terms import SHEET_NAME, USUAL_LABELS
from ..inputs.tables.meanings import USUAL_HEADINGS
from ..report.spreadsheets import Rows, Value, csv_bytes, workbook_bytes
from ..storage.files import Claim

_FIRST_KEYS = ("name", "cycle_time", "jam_probability", "clear_time", "mtbf", "repair_time", "buffer")
_STATIONS: Rows = [
    [USUAL_HEADINGS[key] for key in (*_FIRST_KEYS, "machines", "scrap_probability", "rework_probability")],
    ["Load", 5, None, None, None, None, 2, 1, None, None],
    ["Press", 5, 3, 36, None, None, 2, 1, None, None],
    ["Weld", 5, None, None, 1, 4, 2, 1, None, None],
    ["Unload", 4.5, 0.5, 20, None, None, 2, 1, None, None],
]
_FURTHER_COLUMNS = {
    "deviation": "if cycles vary",
    "availability": "in place of the MTBF",
    "move_time": "for the time to move into a station, if stations differ in it",
    "rework_time": "if rework in place takes other than a cycle",
    "rework_for": "to name, on the row of a repair station, the station whose failed parts it mends",
    "return_to": "to say where mended parts rejoin, if not at their tester",
    "uncertainty": "to say how far off a station's stop data may be",
    "changeover_time": 'if products change. Give each product a column, like "Cycle time Large (s)"',
    "worker": 'to name who works a station, and "Manual time (s)" if they leave before the cycle ends',
    "feeds": "on the rows of a sub-assembly, to name the station that each supplies",
    "max_machines": 'and "Machine cost" to let the search choose the number of machines',
}
# Each key's example, and what to say of it.
_TERMS: dict[str, tuple[Value, str]] = {
    "costs.required_rate": (
        "485/h",
        "Or 3900/shift, 3900/day, 19000/week, 1000000/year, or a takt time: 7.4 s",
    ),
    "costs.penalty_per_unit": (
        10,
        "Give any of these three. With none, the cheapest design that meets the demand",
    ),
    "costs.penalty_per_day_late": (None, "For each working day by which the year's order is late"),
    "costs.overtime_per_hour": (None, "If a shortfall is made up in overtime"),
    "costs.budget": (None, "The most that may be spent. If empty: no limit"),
    "costs.currency": (None, "A code or a sign. If empty: $"),
    **{f"costs.{key}": (None, f"If empty: {getattr(Shifts(), key)}") for key in SHIFT_KEYS},
    "costs.breaks_per_shift": (None, "While the whole line rests, like 45 min. If empty: none"),
    "design.measured_rate": (None, "What the line makes today, like 470/h, to hold the model against"),
    "design.pallets": (6, "Leave it empty for an open line"),
    "costs.existing": ("yes", "yes: only additions cost. no: it is still to be bought"),
    "costs.pallet": (None, "If empty: 500"),
    "costs.conveyor": (None, "A position holds one pallet. If empty: 15,000"),
    "costs.floor_space": (None, "For one unit of floor. If empty: 1,500"),
    "costs.floor": (None, "linear: a unit for each position. If empty, on a loop: the area inside it"),
    "costs.operator": (None, "If empty: 0"),
    "costs.assembly_value": (None, "While it is on the line. If empty: 100"),
    "costs.holding_rate": (None, "A year, of that value. If empty: 10%"),
    "costs.interest_rate": (None, "A year. If empty: 10%"),
    "costs.life_years": (None, "If empty: 10"),
    "line.layout": (None, "open, if no pallets go round. If empty: loop"),
    "line.operators": (None, "Technicians who clear stops. If empty: 1"),
    "line.move_time": (None, "To move one position. If empty: 1 s"),
    "line.uncertainty": (None, "How far off the stop data may be, like 20%. If empty: 0"),
}
_PRICES: Rows = [["Item", "Value", "Notes"], *([USUAL_LABELS[key], *row] for key, row in _TERMS.items())]
_PROJECTS: Rows = [[*PROJECT_HEADINGS.values(), "Yearly cost"]]
_GUIDE: Rows = [
    ["How to fill in the first sheet"],
    ["Give one row to each station, in the order that parts visit them."],
    ["Only the cycle time is needed. Leave empty, or delete, whatever your line does not have."],
    ["The jam rate is the share of cycles that end in a jam."],
    ["The MTBF is working time between breakdowns. The clear time and the MTTR are means."],
    ["The buffer size is the number of spaces in front of the station today."],
    ["Machines work side by side at one station. The cycle time is that of one of them."],
    ["Scrap and rework are shares of the parts that a station works on."],
    ["You may change the unit in a heading, or write one in a cell: 90 s, 1.5 min."],
    [f'Then fill in "{SHEET_NAME}". What you leave empty there is a default, and the report marks it.'],
    [None],
    ['"Projects" may stay empty. To have priced improvements weighed too, give each a row like these'],
    ["New feeder | Press | jams -50% | 12000"],
    ["Faster welder | Weld | cycle 4.5 s; MTBF x2 | 40000"],
    ["Second press | Press | +1 machine | 90000"],
    [None],
    ["Further columns, should you need them"],
    *([f'Add "{USUAL_HEADINGS[key]}" {use}.'] for key, use in _FURTHER_COLUMNS.items()),
]


def write_starter(path: Path, overwrite: bool) -> str:
    """Write the kind of file that the path's ending asks for, and return what to do next."""
    suffix, options = path.suffix.lower(), " --pallets 6 --required-rate 485/h --penalty 10"
    if suffix in (".yaml", ".yml"):
        content, options = Path(__file__).with_name("starter.yaml").read_bytes(), ""
    elif suffix == ".xlsx":
        sheets = {"Stations": _STATIONS, SHEET_NAME: _PRICES, "Projects": _PROJECTS, "Guide": _GUIDE}
        content, options = workbook_bytes(sheets), ""
    elif suffix == ".csv":
        content = csv_bytes(_STATIONS)
    else:
        raise ScenarioError(note("unknown-starter", Place(file=str(path))))
    with Claim(path.parent, label=path.stem) as claim:
        claim.reserve([path.name], overwrite=overwrite)
        claim.write({path.name: content})
    name = f'"{path}"' if " " in str(path) else path
    return f"Wrote {path}. Fill it in, then run:\n  palletloop optimize {name}{options} --out out"
