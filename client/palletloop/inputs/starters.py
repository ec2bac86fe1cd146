"""The files that `palletloop init` writes."""

from pathlib import Path

from ..errors import ScenarioError, StorageError
from ..report.spreadsheets import Rows, csv_bytes, workbook_bytes
from ..storage.files import write_whole
from .tables.meanings import USUAL_HEADINGS

_FIRST_KEYS = ("name", "cycle_time", "jam_probability", "clear_time", "mtbf", "repair_time", "buffer")
_STATIONS: Rows = [
    [USUAL_HEADINGS[key] for key in _FIRST_KEYS],
    ["Load", 5, None, None, None, None, 2],
    ["Press", 5, 3, 36, None, None, 2],
    ["Weld", 5, None, None, 1, 4, 2],
    ["Unload", 4.5, 0.5, 20, None, None, 2],
]
_GUIDE: Rows = [
    ["How to fill in the first sheet"],
    ["Give one row to each station, in the order that pallets visit them."],
    ["The jam rate is the share of cycles that end in a jam. Leave it empty for a station that never jams."],
    ["The MTBF is working time between breakdowns. The clear time and the MTTR are means."],
    ["The buffer size is the number of spaces in front of the station today."],
    ["You may change the unit in a heading, or write one in a cell: 90 s, 1.5 min."],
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
