"""Runs the experiments in order, and writes their tables, figures and pages."""

import os
from collections.abc import Callable

from ..client import Client
from ..domain.errors import ScenarioError
from ..domain.notes import Place
from ..domain.wording import note
from ..report.page import render
from ..report.spreadsheets import csv_bytes
from ..storage.files import write_whole
from ..storage.folder import Folder
from . import hindsight, searches, validation

_MOST_SEEDS = 1000
_PAGES = {"validation.md": "validation.md", "index.html": "reproduction.html"}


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
    folder = Folder(out)
    folder.claim(overwrite=overwrite, files=tuple(_PAGES))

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

    for chapter in chapters:
        for table in chapter.tables:
            write_whole(folder.path / "tables" / f"{table.name}.csv", csv_bytes(table.rows))
        for figure in chapter.figures:
            write_whole(folder.path / "figures" / f"{figure.name}.png", figure.png)
    for name, template in _PAGES.items():
        write_whole(folder.path / name, render(template, chapters=chapters))
    return [finding for chapter in chapters for finding in chapter.findings]
