"""Takes a search from its scenario to its stored result, and reports any answer."""

from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from importlib import import_module

from .domain.answers import Cost, Simulation
from .domain.documents import Document
from .domain.optimization import Optimization
from .domain.scenario import Scenario
from .remote import jobs
from .remote.connection import Connection
from .remote.memory import remembering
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
    with monitor.watching(), remembering():
        monitor.enter(WEIGHING)
        weigh = partial(_weighed, connection, scenario, best)
        if folder and folder.takes(best):
            show = partial(at_work, connection, as_answered(scenario, best), best)
            best, (simulation, advice), _ = connection.dispatcher.together(
                weigh, show, partial(_begin_report, best)
            )
            monitor.enter(WRITING)
            result = Result(
                "optimize",
                scenario,
                asdict(settings),
                best,
                simulation,
                advice,
                case=best.case,
                risk=best.risk,
            )
            _store(folder, result)
        else:
            best = weigh()
            if folder:
                folder.keep_search(best)
    with suppress(*INTERRUPTIONS):  # nothing is left to stop
        monitor.enter(DONE)
    return best


def _weighed(connection: Connection, scenario: Scenario, best: Optimization) -> Optimization:
    """Return the answer with its case and its risk. What takes long is left out where it is no advice."""
    held = as_answered(scenario, best)
    if best.interrupted or best.obstacle:
        return with_case(connection, held, best)
    risk, cased, verdict = connection.dispatcher.together(
        partial(risk_of, connection, held, best),
        partial(with_case, connection, held, best),
        partial(if_slow_cycles, connection, scenario, best),
    )
    return with_risk(cased, risk).with_notes(*verdict)


def publish(
    connection: Connection,
    folder: Folder,
    command: str,
    scenario: Scenario,
    settings: Document,
    answer: Cost | Simulation,
) -> Result:
    """Complete an answer with what its report shows, then report and store it.

    The scenario is stored as it was given, so that asking again calibrates it again.
    """
    held = as_answered(scenario, answer)
    with remembering():
        case, risk, shown, _ = connection.dispatcher.together(
            *(partial(study, connection, held, answer) for study in (case_of, risk_of, at_work)),
            load_report,
        )
    result = Result(command, scenario, settings, answer, *shown, case=case, risk=risk)
    _store(folder, result)
    return result


def load_search() -> None:
    import_module(".studies.optimize.run", __package__)


def load_report() -> None:
    """Load what every report needs. That takes about as long as a service takes to start."""
    from .report.page import compile_report

    compile_report()
    import_module("openpyxl")


def _begin_report(best: Optimization) -> None:
    """Load what the search's report needs, while the workers compute."""
    load_report()
    if best.budget_curve:
        import_module(".report.plots", __package__)


def _store(folder: Folder, result: Result) -> None:
    # Drawn on another thread, so that this one can tell progress and be stopped meanwhile.
    ((page, workbook),) = jobs.concurrently(drawn, [result], threads=1)
    folder.store(result, page, workbook)


def drawn(result: Result) -> tuple[str, bytes]:
    """Return the result's page and workbook."""
    from .report.page import report_page  # Jinja and openpyxl load only for a report
    from .report.workbook import result_workbook

    return report_page(result), result_workbook(result)
