"""Runs the experiments in order, and writes their tables, figures and pages."""

import os
from collections.abc import Callable
from functools import partial

from ..client import Client
from ..domain.errors import ScenarioError
from ..report.page import render
from ..report.spreadsheets import csv_bytes
from ..storage.files import write_whole
from ..storage.folder import Folder
from . import hindsight, searches, validation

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
    """Returns the findings. `engine` runs the thesis's own experiments; long runs always use `compiled`."""
    if not 1 <= seeds <= 1000:
        raise ScenarioError(f"seeds must be from 1 to 1,000, not {seeds}")
    folder = Folder(out)
    folder.claim(overwrite=overwrite, own=tuple(_PAGES))

    def within(start: float, end: float, label: str, fraction: float) -> None:
        on_progress(start + (end - start) * fraction, label)

    on_progress(0, "Chapter 3")
    chapters = [validation.run_length(client, engine), validation.rates(client, engine)]
    on_progress(0.1, "The 80 searches")
    ours = searches.run_all(client, engine)
    chapters += [searches.searches(client, ours), searches.against_throughput(client, engine, ours)]
    chapters.append(hindsight.true_costs(client, ours, hybrid, partial(within, 0.3, 0.5, "Long runs")))
    chapters.append(hindsight.many_seeds(client, engine, seeds, partial(within, 0.5, 1, f"{seeds} seeds")))

    for chapter in chapters:
        for table in chapter.tables:
            write_whole(folder.path / "tables" / f"{table.name}.csv", csv_bytes(table.rows))
        for figure in chapter.figures:
            write_whole(folder.path / "figures" / f"{figure.name}.png", figure.png)
    for name, template in _PAGES.items():
        write_whole(folder.path / name, render(template, chapters=chapters))
    return [finding for chapter in chapters for finding in chapter.findings]
