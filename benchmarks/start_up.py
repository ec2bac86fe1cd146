"""How long a newcomer waits, beside an earlier commit: from an empty cache, and later."""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from .against_release import ROOT, checkout, environment_for
from .real_problems import LARGE
from .speed import seconds

_SEARCH = ["-m", "palletloop", "optimize", "--effort", "0.01"]
COMMANDS = {
    "simulate": ["-m", "palletloop", "simulate", "thesis-2", "--replications", "2", "--length", "4000"],
    "search of a plain line": [*_SEARCH, "thesis-2"],
    "search of a real line": [*_SEARCH, "line.json"],
}
LATER = {
    "--help": ["-m", "palletloop", "--help"],
    "starting the service": ["-c", "import palletloop; palletloop.Client().info()"],
}


def run(tree: Path, cache: Path, arguments: list[str]) -> None:
    """Run Python on a checkout with this cache of kernels."""
    environment = environment_for(tree) | {"NUMBA_CACHE_DIR": str(cache)}
    subprocess.run(
        [sys.executable, "-P", *arguments], check=True, capture_output=True, env=environment, cwd=cache.parent
    )


def run_first(tree: Path, cache: Path, arguments: list[str]) -> None:
    shutil.rmtree(cache, ignore_errors=True)
    run(tree, cache, arguments)


def show(name: str, then: float, now: float) -> None:
    print(f"{name}: {now:.2f} s against {then:.2f} s, {now / then:.2f}×", flush=True)


def measure(trees: dict[str, Path], folder: Path) -> None:
    (folder / "line.json").write_text(json.dumps(LARGE["repair-loop"]))
    for tree in trees.values():  # so that neither is timed writing its bytecode
        run(tree, folder / "bytecode", COMMANDS["simulate"])
    for name, arguments in COMMANDS.items():
        jobs = {side: partial(run_first, trees[side], folder / f"{side} {name}", arguments) for side in trees}
        show(f"first {name}", *seconds(jobs, rounds=3).values())
    for name, arguments in (LATER | COMMANDS).items():
        jobs = {side: partial(run, trees[side], folder / f"{side} {name}", arguments) for side in trees}
        show(f"later, {name}", *seconds(jobs, rounds=3).values())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", nargs="?", type=Path, help="its checkout; by default, one is made")
    with tempfile.TemporaryDirectory() as temporary:
        release = parser.parse_args().release or checkout(Path(temporary))
        measure({"then": release.resolve(), "now": ROOT}, Path(temporary))
