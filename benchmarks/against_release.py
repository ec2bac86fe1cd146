"""`palletloop optimize` beside an earlier commit's: how soon it ends, and what its design really costs.

Both run from the shell, in turn, and write their report, so start-up and all that follows the search count.
The lines have parallel machines, scrap or repair loops. No search was tuned on the random ones.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from palletloop import Client, Design, load_scenario
from palletloop.domain.runs import Sizing

from .problems import random_line, true_costs
from .real_problems import LARGE

ROOT = Path(__file__).parents[1]
RELEASE = "352c293"
_WORKBOOK = ROOT / "tests" / "client" / "plants" / "loop-converted.xlsx"
_MADE_UP = ("open", "products")
_RANDOM = ((7, 10), (10, 3), (14, 30))  # stations and the penalty
_FIRST_SEED = 101
_JUDGING_SHARE = 0.4  # of a search's budget, for each design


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


def search(tree: Path, scenario: Path, folder: Path, effort: float) -> Search:
    environment = environment_for(tree) | {"PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    options = [f"--effort={effort}", f"--out={tempfile.mkdtemp(dir=folder)}", "--json"]
    command = [sys.executable, "-P", "-m", "palletloop", "optimize", str(scenario), *options]
    started = time.perf_counter()
    answer = subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout
    return Search(Design.of(json.loads(answer)["design"]), time.perf_counter() - started)


def real_lines(client: Client, folder: Path, first_seed: int) -> Iterator[Path]:
    """Yield the scenarios' files, which are written in the folder."""
    documents = {}
    for seed, (stations, penalty) in enumerate(_RANDOM, first_seed):
        document = random_line(client, stations, seed, is_plain=False)
        document["costs"]["penalty_per_unit"] = penalty
        documents[f"random-{stations}"] = document
    for name, document in (documents | {name: LARGE[name] for name in _MADE_UP}).items():
        path = folder / f"{name}.json"
        path.write_text(json.dumps(document))
        yield path
    yield _WORKBOOK


def checkout(folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    subprocess.run(["tar", "-x"], cwd=folder, input=archive, check=True)
    return folder


def measure(client: Client, release: Path, folder: Path, lines: list[Path], effort: float) -> None:
    gaps, pairs = [], []
    for tree in (release, ROOT):  # so that neither is timed compiling
        search(tree, lines[0], folder, effort=0.002)
    for path in lines:
        old, new = (search(tree, path, folder, effort) for tree in (release, ROOT))
        scenario = load_scenario(path)
        sizing = Sizing.of(client.describe(scenario))
        seconds = _JUDGING_SHARE * effort * sizing.usual_budget() / sizing.rate
        costs = true_costs(client, scenario, [old.design, new.design], seconds)
        gaps.append(costs[new.design] / costs[old.design] - 1)
        pairs.append((old, new))
        print(f"{path.stem}: {old.seconds / new.seconds:.2f} times sooner, {gaps[-1]:+.2%}")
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
    parser.add_argument("--lines", type=int, help="how many; by default, all")
    parser.add_argument("--seed", type=int, default=_FIRST_SEED, help="of the first random line")
    parser.add_argument("--effort", type=float, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary, Client() as client:
        folder = Path(temporary)
        release = (arguments.release or checkout(folder)).resolve()
        lines = list(islice(real_lines(client, folder, arguments.seed), arguments.lines))
        measure(client, release, folder, lines, arguments.effort)


if __name__ == "__main__":
    main()
