"""At a release, `python -m tests.promises.store NAME` keeps samples of the files that it writes."""

import gzip
import shutil
import sys
import tempfile
from pathlib import Path

import palletloop
from tests.lines import SCENARIO

STORED = Path(__file__).parents[1] / "client" / "stored"
EXAMPLES = Path(palletloop.__file__).parents[2] / "examples"
TABLE = """Station,Cycle time (s),Availability (%),Machines,Max machines,Machine cost,Buffer size,Remarks
Saw,280,96,1,,,1,new blade
Drill,640,92,2,3,20000,1,
Wash,260,98,1,,,1,leaks
"""
EFFORT = 0.01


def interrupt(progress):
    if progress.latest and progress.fraction > 0.15:
        raise KeyboardInterrupt


def searches(scratch):
    """Return the scenarios to search, by the name of their files."""
    table = scratch / "cell.csv"
    table.write_text(TABLE)
    terms = {"required_rate": "11/h", "penalty": 40, "currency": "EUR", "existing": True}
    modest = {"required_rate": "450/h", "objective": "meet-rate", "confidence": "80%", "max_buffer": 6}
    return {
        "machines": palletloop.load_scenario(table, repair_time="20 min", pallets=5, **terms),
        "uncertain": palletloop.load_scenario(SCENARIO, uncertainty="20%", **modest),
        "doubt": palletloop.load_scenario(SCENARIO, required_rate=500),
    }


def keep(path, release, name):
    """Copy a file, compressed: a result is mostly its trace."""
    (release / f"{path.stem}-{name}.json.gz").write_bytes(gzip.compress(path.read_bytes(), mtime=0))


def write(client, release, scratch):
    release.mkdir(exist_ok=True)
    for name, scenario in searches(scratch).items():
        folder = scratch / name
        if not scenario.doubts:
            client.optimize(scenario, effort=EFFORT, out=folder, on_progress=interrupt)
            keep(folder / "checkpoint.json", release, name)
        client.optimize(scenario, effort=EFFORT, out=folder, overwrite=True)
        keep(folder / "result.json", release, name)

    fitted = scratch / "fitted.yaml"
    log, line = EXAMPLES / "gearbox-stops.csv", EXAMPLES / "gearbox.yaml"
    client.fit(log, line, made=3923, hours=40, match={"Bolting": "Bolt cover"}, out=fitted)
    shutil.copy(fitted, release)
    client.report(fitted, scratch / "cost", command="cost", engine="compiled", length="40 h")
    keep(scratch / "cost" / "result.json", release, "fitted")


if __name__ == "__main__":
    with palletloop.Client() as connected, tempfile.TemporaryDirectory() as temporary:
        write(connected, STORED / sys.argv[1], Path(temporary))
