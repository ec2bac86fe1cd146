"""The SDK's front door."""

import os
import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext, suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, Literal, Unpack

from .domain.answers import Cost, Simulation
from .domain.case import Case
from .domain.check import Check
from .domain.design import Design
from .domain.documents import Document
from .domain.errors import ScenarioError, StorageError
from .domain.fit import Fit
from .domain.optimization import Optimization, Progress
from .domain.options import Options, ScenarioOptions
from .domain.record import Answer
from .domain.risk import Risk
from .domain.scenario import Scenario
from .domain.statistics import Comparison, Diagnosis, PublishedComparison, Sample
from .domain.studies import Findings, FrontierPoint, Improvement, Sweep
from .domain.wording import note, phrase
from .inputs.arguments import with_plain_arguments
from .inputs.logs.choices import LogChoices, Pairs, Production
from .inputs.scenario import DesignLike, ScenarioLike, check_scenario, design_for, load_scenario
from .remote import jobs
from .remote.connection import Connection
from .storage.folder import Folder
from .storage.result import Result, load_result
from .studies import statistics
from .studies.advice import advise
from .studies.at_work import at_work
from .studies.case import case_of, with_case
from .studies.check import completed
from .studies.optimize.progress import DONE, INTERRUPTIONS, WEIGHING, WRITING, Monitor
from .studies.optimize.settings import SearchSettings
from .studies.risk import risk_of
from .studies.sweep import sweep

_USUAL = SearchSettings()


@with_plain_arguments
class Client(Connection):
    """Simulates, prices and optimises lines through a service. Use it in a `with` block.

    A scenario is a preset's name, a file, a mapping or a `Scenario`. See `Connection` for the arguments.
    """

    def check(self, scenario: ScenarioLike, **options: Unpack[Options]) -> Check:
        """Return how a scenario is read, and everything that is wrong with it. Nothing is simulated."""
        return completed(self, check_scenario(scenario, dict(options)))

    def optimize(
        self,
        scenario: ScenarioLike,
        *,
        algorithm: str = _USUAL.algorithm,
        engine: str = _USUAL.engine,
        population: int = _USUAL.population,
        generations: int = _USUAL.generations,
        search_seed: int | None = None,
        effort: float | None = None,
        time_limit: float | None = None,
        out: str | os.PathLike[str] | None = None,
        resume: bool = False,
        overwrite: bool = False,
        on_progress: Callable[[Progress], None] = lambda _: None,
        stop: threading.Event | None = None,
        **options: Unpack[Options],
    ) -> Optimization:
        """Return the best design that the search finds.

        `effort` scales the hybrid search's simulation, 1 being usual; `time_limit` is in seconds. With `out`,
        progress is saved in that folder for `resume`, and then the result and its report.

        After Ctrl-C, or once any thread sets `stop`, the answer is the best design so far. `close` ends the
        search without one. `on_progress` is called on this thread, from the first design to the very end.
        """
        reading = check_scenario(scenario, dict(options))
        try:
            settings = SearchSettings(
                algorithm, engine, population, generations, search_seed, effort, time_limit
            )
        except ScenarioError as error:
            raise ScenarioError(*reading.errors, *error.notes) from None
        scenario, monitor = reading.require(), Monitor(on_progress, stop)
        if out is None:
            if resume:
                raise StorageError(note("resume-needs-folder"))
            return self._searched(scenario, settings, None, monitor)
        if resume and overwrite:
            raise StorageError(note("resume-and-overwrite"))
        with Folder(out) as folder:
            if not resume:
                folder.start_search(scenario, asdict(settings), overwrite=overwrite)
            elif finished := folder.resume(scenario, asdict(settings), _drawn):
                self._on_status(phrase("search-had-finished", path=folder.folder))
                return finished
            return self._searched(scenario, settings, folder, monitor)

    def _searched(
        self, scenario: Scenario, settings: SearchSettings, folder: Folder | None, monitor: Monitor
    ) -> Optimization:
        """Run the search, or what is left of it, and return its answer."""
        from .studies.optimize.run import optimize  # NumPy loads only for a search

        client = self._until_closed()
        best = optimize(client, scenario, settings, monitor, folder.checkpoint if folder else None)
        if not best.interrupted:
            try:
                return client._concluded(scenario, settings, best, folder, monitor)
            except INTERRUPTIONS:
                best = best.cut_short()
        return client._concluded(scenario, settings, best, folder, Monitor())

    def _concluded(
        self,
        scenario: Scenario,
        settings: SearchSettings,
        best: Optimization,
        folder: Folder | None,
        monitor: Monitor,
    ) -> Optimization:
        """Add the case and the risk, and store the result. What takes long is left out after a stop."""
        with monitor.watching():
            monitor.enter(WEIGHING)
            if best.interrupted or best.obstacle:
                weighed = with_case(self, scenario, best)
            else:
                studies: list[Callable[..., Any]] = [with_case, risk_of]
                cased, risk = self.dispatcher.each(lambda study: study(self, scenario, best), studies)
                weighed = replace(cased, risk=risk)
            if folder and folder.takes(weighed):
                monitor.enter(WRITING)
                self._publish(folder, "optimize", scenario, asdict(settings), weighed)
            elif folder:
                folder.keep_search(weighed)
        with suppress(*INTERRUPTIONS):  # nothing is left to stop
            monitor.enter(DONE)
        return weighed

    def report(
        self,
        scenario: ScenarioLike,
        out: str | os.PathLike[str],
        *,
        command: Literal["simulate", "cost"] = "simulate",
        engine: str | None = None,
        overwrite: bool = False,
        **options: Unpack[Options],
    ) -> Result:
        """Simulate or price the scenario's design, and write result.json, tables.xlsx and report.html."""
        scenario = load_scenario(scenario, **options)
        with Folder(out) as folder:
            folder.start(scenario, overwrite=overwrite)
            if command == "cost":
                answer: Cost | Simulation = self.cost(scenario, engine=engine)
            else:
                answer = self.simulate(scenario, engine=engine)
            return self._publish(folder, command, scenario, {"engine": answer.engine}, answer)

    def _publish(
        self, folder: Folder, command: str, scenario: Scenario, settings: Document, answer: Answer
    ) -> Result:
        """Complete an answer with what its report shows, then report and store it."""
        if isinstance(answer, Optimization):
            case, risk = answer.case, answer.risk
        else:
            case, risk = case_of(self, scenario, answer), risk_of(self, scenario, answer)
        shown = at_work(self, scenario, answer)
        result = Result(command, scenario, settings, answer, *shown, case=case, risk=risk)
        # On another thread, so that this one can tell progress and be stopped meanwhile.
        ((page, workbook),) = jobs.concurrently(_drawn, [result], threads=1)
        folder.store(result, page, workbook)
        return result

    def case(
        self, scenario: ScenarioLike, answer: Answer, *, with_output: bool = True, **options: Unpack[Options]
    ) -> Case:
        """Return what an answer to this scenario assumed and, if priced, its output by shift and week."""
        return case_of(self, load_scenario(scenario, **options), answer, with_output=with_output)

    def risk(self, scenario: ScenarioLike, answer: Answer, **options: Unpack[Options]) -> Risk | None:
        """Return what it would mean for an answer to this scenario if the stop data were off."""
        return risk_of(self, load_scenario(scenario, **options), answer)

    def rerun(self, result: Result | str | os.PathLike[str]) -> Answer:
        """Ask a stored result's question again. Without a time limit, the answer is the same."""
        stored = result if isinstance(result, Result) else load_result(Path(result))
        # The run may have been a default, which another release chooses otherwise. A search chooses its runs.
        run = {} if isinstance(stored.answer, Optimization) else stored.answer.run.to_dict()
        answer: Answer = getattr(self, stored.command)(stored.scenario, **stored.settings, **run)
        return answer

    def diagnose(
        self,
        scenario: ScenarioLike,
        design: DesignLike | None = None,
        *,
        precision: float | None = None,
        batches: int | None = None,
        batch_length: float | None = None,
        grow: bool = True,
        engine: str = "compiled",
        **options: Unpack[Options],
    ) -> Diagnosis:
        """Return how long the design must be simulated.

        `precision` is the wanted half-width as a fraction of the rate, 0.01 by default.
        """
        plan = {"precision": precision, "batches": batches, "batch_length": batch_length, "grow": grow}
        scenario = load_scenario(scenario, **options)
        whole = design_for(scenario, design) if design else None
        return statistics.diagnose(self, scenario, whole, engine, **plan)

    def compare(
        self,
        scenario: ScenarioLike,
        designs: Iterable[DesignLike],
        *,
        engine: str = "compiled",
        **options: Unpack[Options],
    ) -> Comparison:
        """Return each design's difference from the first, paired on common random numbers."""
        scenario = load_scenario(scenario, **options)
        typed = [design_for(scenario, Design.of(design)) for design in designs]
        return statistics.compare(self, scenario, typed, engine)

    def compare_published(self, sample: Sample | Sequence[float], published: Sample) -> PublishedComparison:
        """Compare our replications' rates, or their summary, with a published mean and deviation."""
        return statistics.compare_published(
            self, sample if isinstance(sample, Sample) else Sample.of(sample), published
        )

    def advise(
        self,
        scenario: ScenarioLike,
        design: DesignLike | None = None,
        *,
        engine: str = "compiled",
        **options: Unpack[Options],
    ) -> Findings[Improvement]:
        """Return small changes to the line, the largest gain in rate first.

        They are a pallet more or fewer, one more technician or machine, 5% off a cycle, and half a station's
        stops, changeover time, scrap or rework.
        """
        scenario = load_scenario(scenario, **options)
        return advise(self, scenario, design_for(scenario, design), engine)

    def fit(
        self,
        log: str | os.PathLike[str],
        line: ScenarioLike,
        *,
        made: float | str,
        hours: float | str | None = None,
        out: str | os.PathLike[str] | None = None,
        overwrite: bool = False,
        sheet: str | None = None,
        encoding: str | None = None,
        columns: Pairs | None = None,
        dates: str | None = None,
        duration_unit: str | None = None,
        match: Pairs | None = None,
        skip_unmatched: bool = False,
        planned: str | Iterable[str] = (),
        longest_stop: float | str | None = None,
        line_sheet: str | None = None,
        line_encoding: str | None = None,
        ignore_columns: str | Iterable[str] | None = None,
        **options: Unpack[ScenarioOptions],
    ) -> Fit:
        """Return the `line` with the stops that a downtime `log` shows while it `made` so many good products.

        The `hours` of production that it covers give the plant's throughput. `out` names a file for the
        fitted scenario, and a page is written beside it. The arguments from `sheet` to `longest_stop` say
        how to read the log, and the others how to read the line.
        """
        from .report import fit_page, fit_words
        from .storage.fitted import FitFiles
        from .studies.fit import check_line, fit

        choices = LogChoices.of(
            sheet, encoding, columns, dates, duration_unit, match, skip_unmatched, planned, longest_stop
        )
        reading = {"sheet": line_sheet, "encoding": line_encoding, "ignore_columns": ignore_columns}
        with FitFiles(out) if out else nullcontext() as files:
            if files:
                files.reserve(files.names, overwrite=overwrite, inputs=(log, line))
            checked = check_line(line, {**reading, **options})
            fitted = fit(self, log, checked, Production.of(made, hours), choices)
            if files:
                files.store(fitted, fit_words.remarks(fitted), fit_page.fit_page(fitted))
        return fitted

    def sweep(
        self,
        scenario: ScenarioLike,
        vary: str,
        values: str | Iterable[Any] | None = None,
        *,
        station: str | int | None = None,
        engine: str = "compiled",
        **options: Unpack[Options],
    ) -> Sweep:
        """Return rate and cost as an option like `pallets`, or a `station`'s value, goes through `values`."""
        scenario = load_scenario(scenario, **options)
        return sweep(self, scenario, vary, values, None if station is None else str(station), engine)

    def frontier(
        self,
        scenario: ScenarioLike,
        rates: Iterable[float | str] | None = None,
        *,
        points: int = 8,
        effort: float | None = None,
        engine: str = "compiled",
        on_progress: Callable[[float], None] = lambda _: None,
        stop: threading.Event | None = None,
        **options: Unpack[Options],
    ) -> Findings[FrontierPoint]:
        """Return the cheapest equipment for each of `rates`, or for `points` rates that span the bounds.

        Once any thread sets `stop`, it raises SearchStopped.
        """
        from .studies.frontier import frontier

        scenario, settings = load_scenario(scenario, **options), SearchSettings(engine=engine, effort=effort)
        return frontier(self._until_closed(), scenario, rates, points, settings, on_progress, stop)


def _drawn(result: Result) -> tuple[str, bytes]:
    """Return the result's page and workbook."""
    from .report.page import report_page  # Jinja, Matplotlib and openpyxl load only here
    from .report.workbook import result_workbook

    return report_page(result), result_workbook(result)
