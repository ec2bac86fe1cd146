"""Takes a search from its scenario to its stored result, and reports any answer."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from .domain.documents import Document
from .domain.optimization import Optimization
from .domain.record import Answer
from .domain.scenario import Scenario
from .remote import jobs
from .remote.connection import Connection
from .storage.folder import Folder
from .storage.result import Result
from .studies.at_work import at_work
from .studies.case import case_of, with_case
from .studies.optimize.progress import DONE, INTERRUPTIONS, WEIGHING, WRITING, Monitor
from .studies.optimize.settings import SearchSettings
from .studies.plant import as_answered, held_against_plant, plant_alarm
from .studies.risk import risk_of, with_risk
from .studies.slow_cycles import if_slow_cycles


def search(
    connection: Connection,
    scenario: Scenario,
    settings: SearchSettings,
    folder: Folder | None,
    monitor: Monitor,
) -> Optimization:
    """Run the search, or what is left of it, and return its answer."""
    from .studies.optimize.run import optimize  # NumPy loads only for a search

    with monitor.watching():
        held = held_against_plant(connection, scenario)
    best = optimize(connection, held, settings, monitor, folder.checkpoint if folder else None)
    if alarm := plant_alarm(held.all_notes):
        best = replace(best, obstacle=best.obstacle or alarm.message)
    if not best.interrupted:
        try:
            return _conclude(connection, scenario, settings, best, folder, monitor)
        except INTERRUPTIONS:
            best = best.cut_short()
    return _conclude(connection, scenario, settings, best, folder, Monitor())


def _conclude(
    connection: Connection,
    scenario: Scenario,
    settings: SearchSettings,
    best: Optimization,
    folder: Folder | None,
    monitor: Monitor,
) -> Optimization:
    """Weigh the answer, store it if there is a folder, and return it."""
    with monitor.watching():
        monitor.enter(WEIGHING)
        weighed = _weighed(connection, scenario, best)
        if folder and folder.takes(weighed):
            monitor.enter(WRITING)
            publish(connection, folder, "optimize", scenario, asdict(settings), weighed)
        elif folder:
            folder.keep_search(weighed)
    with suppress(*INTERRUPTIONS):  # nothing is left to stop
        monitor.enter(DONE)
    return weighed


def _weighed(connection: Connection, scenario: Scenario, best: Optimization) -> Optimization:
    """Return the answer with its case and its risk. What takes long is left out where it is no advice."""
    held = as_answered(scenario, best)
    if best.interrupted or best.obstacle:
        return with_case(connection, held, best)
    studies: list[Callable[[], Any]] = [
        partial(with_case, connection, held, best),
        partial(risk_of, connection, held, best),
        partial(if_slow_cycles, connection, scenario, best),
    ]
    cased, risk, verdict = connection.dispatcher.each(lambda study: study(), studies)
    return with_risk(cased, risk).with_notes(*verdict)


def publish(
    connection: Connection,
    folder: Folder,
    command: str,
    scenario: Scenario,
    settings: Document,
    answer: Answer,
) -> Result:
    """Complete an answer with what its report shows, then report and store it.

    The scenario is stored as it was given, so that asking again calibrates it again.
    """
    held = as_answered(scenario, answer)
    if isinstance(answer, Optimization):
        case, risk = answer.case, answer.risk
    else:
        case, risk = case_of(connection, held, answer), risk_of(connection, held, answer)
    shown = at_work(connection, held, answer)
    result = Result(command, scenario, settings, answer, *shown, case=case, risk=risk)
    # On another thread, so that this one can tell progress and be stopped meanwhile.
    ((page, workbook),) = jobs.concurrently(drawn, [result], threads=1)
    folder.store(result, page, workbook)
    return result


def drawn(result: Result) -> tuple[str, bytes]:
    """Return the result's page and workbook."""
    from .report.page import report_page  # Jinja, Matplotlib and openpyxl load only here
    from .report.workbook import result_workbook

    return report_page(result), result_workbook(result)
