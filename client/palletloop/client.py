"""The SDK's front door."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, Literal, Unpack

from .domain.case import Case
from .domain.check import Check
from .domain.design import Design
from .domain.documents import Document
from .domain.errors import StorageError
from .domain.fit import Fit
from .domain.optimization import Optimization, Progress
from .domain.options import Options, ScenarioOptions
from .domain.record import Answer
from .domain.risk import Risk
from .domain.scenario import Scenario
from .domain.statistics import Comparison, Diagnosis, PublishedComparison, Sample
from .domain.studies import Findings, FrontierPoint, Improvement, Sweep
from .inputs.arguments import with_plain_arguments
from .inputs.logs.choices import LogChoices, Pairs, Production
from .inputs.scenario import DesignLike, ScenarioLike, check_scenario, design_for, load_scenario
from .remote.connection import Connection, notes_and
from .storage.checkpoint import Checkpoint
from .storage.folder import Folder
from .storage.result import Result, load_result
from .studies import statistics
from .studies.advice import advise
from .studies.at_work import at_work
from .studies.case import case_of, with_case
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
        return check_scenario(scenario, dict(options))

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
        **options: Unpack[Options],
    ) -> Optimization:
        """The best design that the search finds. After Ctrl-C it is the best so far.

        `effort` scales the hybrid search's simulation, 1 being usual; `time_limit` is in seconds. With `out`,
        progress is saved in that folder for `resume`, and then the result and its report.
        """
        from .studies.optimize.methods import method_for  # NumPy loads only for a search
        from .studies.optimize.run import optimize

        scenario = load_scenario(scenario, **options)
        settings = SearchSettings(algorithm, engine, population, generations, search_seed, effort, time_limit)
        method_for(settings)  # refuses wrong settings before a folder is made
        if out is None:
            if resume:
                raise StorageError("--resume needs the search's folder: give --out too")
            return self._concluded(scenario, settings, optimize(self, scenario, settings, on_progress), None)
        folder, stored_settings = Folder(out), asdict(settings)
        folder.claim(overwrite=overwrite, resume=resume)
        if resume and (finished := folder.finished_search(scenario, stored_settings)):
            return finished
        checkpoint = Checkpoint(folder.checkpoint, scenario, stored_settings)
        if resume and folder.checkpoint.exists():
            checkpoint.resume()
        best = optimize(self, scenario, settings, on_progress, checkpoint)
        return self._concluded(scenario, settings, best, folder)

    def _concluded(
        self, scenario: Scenario, settings: SearchSettings, best: Optimization, folder: Folder | None
    ) -> Optimization:
        """With its case and risk, and stored. A first Ctrl-C leaves out what takes long, as in the search."""
        from .studies.optimize.run import cut_short

        try:
            if best.interrupted or best.obstacle:
                weighed = with_case(self, scenario, best)
            else:
                studies: list[Callable[..., Any]] = [with_case, risk_of]
                cased, risk = self.dispatcher.each(lambda study: study(self, scenario, best), studies)
                weighed = replace(cased, risk=risk)
            if folder and folder.takes(weighed):
                self._publish(folder, "optimize", scenario, asdict(settings), weighed)
        except KeyboardInterrupt:
            if best.interrupted:
                raise
            return self._concluded(scenario, settings, cut_short(best), folder)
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
        scenario, folder = load_scenario(scenario, **options), Folder(out)
        folder.claim(overwrite=overwrite)
        answer = (
            self.cost(scenario, engine=engine)
            if command == "cost"
            else self.simulate(scenario, engine=engine)
        )
        return self._publish(folder, command, scenario, {"engine": answer.engine}, answer)

    def _publish(
        self, folder: Folder, command: str, scenario: Scenario, settings: Document, answer: Answer
    ) -> Result:
        """Complete an answer with what its report shows, then report and store it."""
        from .report.page import report_page  # Jinja, Matplotlib and openpyxl load only here
        from .report.workbook import result_workbook

        if isinstance(answer, Optimization):
            case, risk = answer.case, answer.risk
        else:
            case, risk = case_of(self, scenario, answer), risk_of(self, scenario, answer)
        shown = at_work(self, scenario, answer)
        result = Result(command, scenario, settings, answer, *shown, case=case, risk=risk)
        folder.store(result, report_page(result), result_workbook(result))
        return result

    def case(
        self, scenario: ScenarioLike, answer: Answer, *, with_output: bool = True, **options: Unpack[Options]
    ) -> Case:
        """What an answer to this scenario assumed and, if it is priced, its output by shift and by week."""
        return case_of(self, load_scenario(scenario, **options), answer, with_output=with_output)

    def risk(self, scenario: ScenarioLike, answer: Answer, **options: Unpack[Options]) -> Risk | None:
        """What it would mean for an answer to this scenario if the data on stops were off."""
        return risk_of(self, load_scenario(scenario, **options), answer)

    def rerun(self, result: Result | str | os.PathLike[str]) -> Answer:
        """Ask a stored result's question again. Without a time limit, the answer is the same."""
        stored = result if isinstance(result, Result) else load_result(Path(result))
        # The run may have been a default, which another release chooses otherwise. A search has its own.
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
        """How long to run.

        `precision` is the wanted half-width as a fraction of the rate, 0.01 by default.
        """
        plan = {"precision": precision, "batches": batches, "batch_length": batch_length, "grow": grow}
        scenario = load_scenario(scenario, **options)
        own = design_for(scenario, design) if design else None
        return statistics.diagnose(self, scenario, own, engine, **plan)

    def compare(
        self,
        scenario: ScenarioLike,
        designs: Iterable[DesignLike],
        *,
        engine: str = "compiled",
        **options: Unpack[Options],
    ) -> Comparison:
        """Each design's difference from the first, paired on common random numbers."""
        scenario = load_scenario(scenario, **options)
        typed = [design_for(scenario, Design.of(design)) for design in designs]
        return statistics.compare(self, scenario, typed, engine)

    def compare_published(self, sample: Sample | Sequence[float], published: Sample) -> PublishedComparison:
        """Our replications' rates, or their summary, against a published mean and deviation."""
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
        """A pallet more or fewer, one more operator or machine, 5% off a cycle, or half a station's stops,
        changeover time, scrap or rework: the largest gain in rate first."""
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

        files = FitFiles(out, (log, line), overwrite) if out else None
        choices = LogChoices.of(
            sheet, encoding, columns, dates, duration_unit, match, skip_unmatched, planned, longest_stop
        )
        reading = {"sheet": line_sheet, "encoding": line_encoding, "ignore_columns": ignore_columns}
        fitted = fit(self, log, check_line(line, {**reading, **options}), Production.of(made, hours), choices)
        if files:
            files.write(fitted.scenario, fit_words.remarks(fitted), fit_page.fit_page(fitted))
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
        """Rate and cost as an option such as `pallets`, or one `station`'s value, goes through `values`."""
        scenario = load_scenario(scenario, **options)
        swept = sweep(self, scenario, vary, values, None if station is None else str(station), engine)
        return replace(swept, warnings=notes_and(scenario, swept.warnings))

    def frontier(
        self,
        scenario: ScenarioLike,
        rates: Iterable[float | str] | None = None,
        *,
        points: int = 8,
        effort: float | None = None,
        engine: str = "compiled",
        on_progress: Callable[[float], None] = lambda _: None,
        **options: Unpack[Options],
    ) -> Findings[FrontierPoint]:
        """The cheapest equipment for each of `rates`, or for `points` rates that span the search's bounds."""
        from .studies.frontier import frontier

        scenario, settings = load_scenario(scenario, **options), SearchSettings(engine=engine, effort=effort)
        return frontier(self, scenario, rates, points, settings, on_progress)
