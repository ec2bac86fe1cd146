"""Finds the best design, as a job that a tab follows and can stop."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import Blueprint

from ...domain.documents import Document
from ...domain.errors import ServiceUnavailable
from ...domain.formats import capitalised, money, rate_text, rates_in
from ...domain.optimization import Progress
from ...domain.scenario import Scenario
from ...domain.wording import phrase
from ...report.page import budget_plot
from ...report.subject import Subject
from ...storage.result import load_result
from ..asked import body
from ..jobs import Job
from ..site import client, site
from .adopting import adopted
from .fragments import fragment
from .take_away import keep_report, scenario_with_remarks

routes = Blueprint("search", __name__)
_BETWEEN_TRIES = 1.0  # seconds


@routes.post("/search")
def start_search() -> Document:
    return site().jobs.start(partial(_search, scenario_with_remarks(), body()["scenario"]))


def _search(scenario: Scenario, typed: Document, job: Job) -> Document:
    """Return the result's first screen, and the line with its design if that is advice. Keep its files."""
    with TemporaryDirectory(prefix="palletloop-") as folder:
        _search_patiently(scenario, Path(folder), job)
        subject = Subject.of(load_result(folder))
        keep_report(job.id, Path(folder))
    is_advice = subject.stance in ("build", "change")
    with rates_in(scenario.typed_line.rate_unit):
        plot = budget_plot(subject)
    return {
        "result": fragment("result", subject, budget_plot=plot),
        "adopted": adopted(typed, scenario, subject.answer.design) if is_advice else None,
    }


def _search_patiently(scenario: Scenario, folder: Path, job: Job) -> None:
    """Search into the folder. If the service goes away, wait for it and go on from the checkpoint."""
    resume = False
    while True:
        try:
            client().optimize(
                scenario,
                out=folder,
                resume=resume,
                stop=job.stop,
                on_progress=lambda progress: job.tell(_in_words(scenario, progress)),
            )
            return
        except ServiceUnavailable:
            job.tell({"phase": phrase("page-search-waits")})
            if job.stop.wait(_BETWEEN_TRIES):
                raise
            resume = True


def _in_words(scenario: Scenario, progress: Progress) -> Document:
    """Return the progress. Once the searching is over, its estimates are out of date and are left out."""
    words, best = "", progress.latest
    if progress.phase == "searching" and best:
        with rates_in(scenario.typed_line.rate_unit):
            words = f"the best so far makes about {rate_text(best.best_rate)}"
        words += f" and costs {money(best.best_cost, scenario.currency)} a year"
    return {"fraction": progress.fraction, "phase": capitalised(progress.phase), "best": words}
