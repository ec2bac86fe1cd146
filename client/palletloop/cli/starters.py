"""The files that `palletloop init` writes."""

from pathlib import Path

from ..domain.errors import ScenarioError, StorageError
from ..inputs.tables.meanings import USUAL_HEADINGS
from ..report.spreadsheets import Rows, csv_bytes, workbook_bytes
from ..storage.files import write_whole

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
    "changeover_time": 'if products change. Give each product its own column, like "Cycle time Large (s)"',
    "max_machines": 'and "Machine cost" to let the search choose the number of machines',
}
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
    ["If your line has no pallets that go round, give --layout open in place of --pallets."],
    [None],
    ["Further columns, should you need them"],
    *([f'Add "{USUAL_HEADINGS[key]}" {use}.'] for key, use in _FURTHER_COLUMNS.items()),
]


def write_starter(path: Path, overwrite: bool) -> str:
    """Returns what to do next."""
    suffix, options = path.suffix.lower(), " --pallets 6 --required-rate 485/h --penalty 10"
    if suffix in (".yaml", ".yml"):
        content, options = Path(__file__).with_name("starter.yaml").read_bytes(), ""
    elif suffix in (".xlsx", ".csv"):
        content = (
            csv_bytes(_STATIONS)
            if suffix == ".csv"
            else workbook_bytes({"Stations": _STATIONS, "Guide": _GUIDE})
        )
    else:
        raise ScenarioError(
            f"{path}: end the name in .yaml for a scenario, or in .xlsx or .csv for a station table"
        )
    if path.exists() and not overwrite:
        raise StorageError(f"{path} exists: choose another name, or give --overwrite")
    write_whole(path, content)
    name = f'"{path}"' if " " in str(path) else path
    return f"Wrote {path}. Fill it in, then run:\n  palletloop optimize {name}{options} --out out"
