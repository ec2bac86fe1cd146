"""Runs the experiments in order, and writes their tables, figures and pages."""

import os
from collections.abc import Callable

from ..client import Client
from ..domain.errors import ScenarioError
from ..domain.notes import Place
from ..domain.wording import note
from ..report.page import render
from ..report.spreadsheets import csv_bytes
from ..storage.files import Claim
from . import hindsight, searches, validation
from .exhibits import Chapter

_MOST_SEEDS = 1000
_PAGES = {"index.html": "reproduction.html", "validation.md": "validation.md"}
_EXHIBITS = (  # the files that the chapters will give
    "tables/table-[35].*.csv",
    "tables/appendix-a.*.csv",
    "tables/long-run-*.csv",
    "tables/mga-against-ga*.csv",
    "figures/figure-[35].*.png",
)


def reproduce(
    client: Client,
    out: str | os.PathLike[str],
    *,
    hybrid: bool = False,
    seeds: int = 30,
    engine: str = "compiled",
    overwrite: bool = False,
    on_progress: Callable[[float, str], None] = lambda *_: None,
) -> list[str]:
    """Write the reproduction, and return its findings. Long runs use `compiled`, whatever the `engine`."""
    if not 1 <= seeds <= _MOST_SEEDS:
        raise ScenarioError(note("seeds-out-of-range", Place(setting="seeds"), most=_MOST_SEEDS, seeds=seeds))
    with Claim(out) as claim:
        present = [path for pattern in _EXHIBITS for path in sorted(claim.folder.glob(pattern))]
        names = [path.relative_to(claim.folder).as_posix() for path in present]
        claim.reserve(_PAGES, overwrite=overwrite)
        claim.reserve(names, overwrite=overwrite)
        chapters = _chapters(client, hybrid, seeds, engine, on_progress)
        claim.write(_files(chapters))
    return [finding for chapter in chapters for finding in chapter.findings]


def _chapters(
    client: Client, hybrid: bool, seeds: int, engine: str, on_progress: Callable[[float, str], None]
) -> list[Chapter]:
    def progress_of(label: str, start: float, end: float) -> Callable[[float], None]:
        return lambda fraction: on_progress(start + (end - start) * fraction, label)

    on_progress(0, "Chapter 3")
    chapters = [validation.run_length(client, engine), validation.rates(client, engine)]
    on_progress(0.1, "The 80 searches")
    ours = searches.run_all(client, engine)
    chapters += [searches.searches(client, ours), searches.against_throughput(client, engine, ours)]
    chapters.append(hindsight.true_costs(client, ours, hybrid, progress_of("Long runs", start=0.3, end=0.5)))
    chapters.append(
        hindsight.many_seeds(client, engine, seeds, progress_of(f"{seeds} seeds", start=0.5, end=1))
    )
    return chapters


def _files(chapters: list[Chapter]) -> dict[str, str | bytes]:
    files: dict[str, str | bytes] = {}
    for name, template in _PAGES.items():
        files[name] = render(template, chapters=chapters)
    for chapter in chapters:
        files |= {f"tables/{table.name}.csv": csv_bytes(table.rows) for table in chapter.tables}
        files |= {f"figures/{figure.name}.png": figure.png for figure in chapter.figures}
    return files
