"""`palletloop optimize` beside an earlier commit's: how soon it ends, and what its design really costs.

Both run from the shell, in turn, so start-up and the final measurement count. The lines are random ones that
no search was tuned on.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from palletloop import Client, Design, load_scenario
from palletloop.domain.runs import Sizing

from .problems import random_line, true_costs

ROOT = Path(__file__).parents[1]
RELEASE = "352c293"
# Stations and the penalty.
LINES = ((10, 10), (8, 10), (6, 100), (10, 1), (14, 10), (10, 100), (12, 3), (5, 10))
_FIRST_SEED = 101
_JUDGING_SHARE = 0.6  # of a search's budget, for each design


class Search(NamedTuple):
    design: Design
    seconds: float


def environment_for(tree: Path) -> dict[str, str]:
    """Return the environment in which Python runs that checkout."""
    environment = {key: value for key, value in os.environ.items() if not key.startswith("PALLETLOOP_")}
    # An installed package has its bytecode, and a fresh checkout has none.
    environment["PYTHONDONTWRITEBYTECODE"] = ""
    environment["PYTHONPATH"] = os.pathsep.join(str(tree / part) for part in ("client", "service"))
    return environment


def search(tree: Path, scenario: Path, effort: float) -> Search:
    environment = environment_for(tree) | {"PYTHONPYCACHEPREFIX": str(scenario.parent / "bytecode")}
    command = [sys.executable, "-P", "-m", "palletloop", "optimize", scenario, f"--effort={effort}", "--json"]
    started = time.perf_counter()
    answer = subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout
    return Search(Design.of(json.loads(answer)["design"]), time.perf_counter() - started)


def checkout(folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    subprocess.run(["tar", "-x"], cwd=folder, input=archive, check=True)
    return folder


def measure(client: Client, release: Path, folder: Path, lines: int, effort: float) -> None:
    gaps, pairs, path = [], [], folder / "line.json"
    for seed, (stations, penalty) in enumerate(LINES[:lines], _FIRST_SEED):
        document = random_line(client, stations, seed)
        document["costs"]["penalty_per_unit"] = penalty
        document["search"] = {"min_buffer": 1, "max_buffer": 31, "max_pallets": 8 * stations + 20}
        path.write_text(json.dumps(document))
        for tree in () if pairs else (release, ROOT):  # so that neither is timed compiling
            search(tree, path, 0.002)
        old, new = (search(tree, path, effort) for tree in (release, ROOT))
        scenario = load_scenario(document)
        sizing = Sizing.of(client.describe(scenario))
        seconds = _JUDGING_SHARE * effort * sizing.usual_budget() / sizing.rate
        costs = true_costs(client, scenario, [old.design, new.design], seconds)
        gaps.append(costs[new.design] / costs[old.design] - 1)
        pairs.append((old, new))
        print(f"{stations} stations, ${penalty}: {gaps[-1]:+.2%}")
        for name, found in (("then", old), ("now", new)):
            print(
                f"  {name:4} {found.seconds:5.1f} s, {costs[found.design]:,.0f} with {found.design}",
                flush=True,
            )
    then, now = (fmean(found.seconds for found in side) for side in zip(*pairs, strict=True))
    print(
        f"{now:.1f} s against {then:.1f} s: {then / now:.2f} times sooner. The cost is {fmean(gaps):+.2%} on "
        f"average, and {max(gaps):+.2%} at worst."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", nargs="?", type=Path, help=f"its checkout; by default, of {RELEASE}")
    parser.add_argument("--lines", type=int, default=len(LINES), help="how many")
    parser.add_argument("--effort", type=float, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary, Client() as client:
        folder = Path(temporary)
        release = (arguments.release or checkout(folder)).resolve()
        measure(client, release, folder, arguments.lines, arguments.effort)


if __name__ == "__main__":
    main()
