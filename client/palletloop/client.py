"""The SDK's front door, and its calls that read or write files."""

import os
import threading
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import asdict, replace
from pathlib import Path
from typing import Literal, Unpack

from .domain.answers import Cost, Simulation
from .domain.case import Case
from .domain.check import Check
from .domain.errors import ScenarioError, StorageError
from .domain.fit import Fit
from .domain.optimization import Optimization, Progress
from .domain.options import Options, ScenarioOptions
from .domain.reading import Reading, Upload
from .domain.record import Answer
from .domain.risk import Risk
from .domain.wording import note, phrase
from .inputs.arguments import with_plain_arguments
from .inputs.logs.choices import LogChoices, Pairs, Production
from .inputs.scenario import ScenarioLike, check_scenario, load_scenario
from .publishing import drawn, load_report, load_search, publish, search
from .storage.folder import Folder
from .storage.result import Result, load_result
from .studies.case import case_of
from .studies.check import completed
from .studies.optimize.progress import Monitor
from .studies.optimize.settings import SearchSettings
from .studies.plant import as_answered, calibration_errors
from .studies.risk import risk_of
from .study_calls import StudyCalls

_USUAL = SearchSettings()


@with_plain_arguments
class Client(StudyCalls):
    """Simulates, prices and optimises lines through a service. Use it in a `with` block.

    A scenario is a preset's name, a file, a mapping or a `Scenario`. See `Connection` for the arguments.
    """

    def check(self, scenario: ScenarioLike, **options: Unpack[Options]) -> Check:
        """Return how a scenario is read, and everything that is wrong with it. Nothing is simulated."""
        checked = completed(self, check_scenario(scenario, dict(options)))
        if not checked.scenario:
            return checked
        return replace(checked, notes=(*checked.notes, *calibration_errors(checked.scenario)))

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
            return search(self._until_closed(load_search), scenario, settings, None, monitor)
        if resume and overwrite:
            raise StorageError(note("resume-and-overwrite"))
        with Folder(out) as folder:
            if not resume:
                folder.start_search(scenario, asdict(settings), overwrite=overwrite)
            elif finished := folder.resume(scenario, asdict(settings), drawn):
                self._on_status(phrase("search-had-finished", path=folder.folder))
                return finished
            return search(self._until_closed(load_search, load_report), scenario, settings, folder, monitor)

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
            return publish(self, folder, command, scenario, {"engine": answer.engine}, answer)

    def case(
        self, scenario: ScenarioLike, answer: Answer, *, with_output: bool = True, **options: Unpack[Options]
    ) -> Case:
        """Return what an answer to this scenario assumed and, if priced, its output by shift and week."""
        held = as_answered(load_scenario(scenario, **options), answer)
        return case_of(self, held, answer, with_output=with_output)

    def risk(self, scenario: ScenarioLike, answer: Answer, **options: Unpack[Options]) -> Risk | None:
        """Return what it would mean for an answer to this scenario if the stop data were off."""
        return risk_of(self, as_answered(load_scenario(scenario, **options), answer), answer)

    def rerun(self, result: Result | str | os.PathLike[str]) -> Answer:
        """Ask a stored result's question again. Without a time limit, the answer is the same."""
        stored = result if isinstance(result, Result) else load_result(Path(result))
        # The run may have been a default, which another release chooses otherwise. A search chooses its runs.
        run = {} if isinstance(stored.answer, Optimization) else stored.answer.run.to_dict()
        answer: Answer = getattr(self, stored.command)(stored.scenario, **stored.settings, **run)
        return answer

    def fit(
        self,
        log: str | os.PathLike[str] | Upload,
        line: ScenarioLike,
        *,
        made: float | str,
        hours: float | str | None = None,
        out: str | os.PathLike[str] | None = None,
        overwrite: bool = False,
        sheet: str | None = None,
        encoding: str | None = None,
        columns: Pairs | None = None,
        reading: Reading | str | os.PathLike[str] | None = None,
        shifts: str | Iterable[str] | None = None,
        station: str | None = None,
        stops: str | Iterable[str] = (),
        dates: str | None = None,
        duration_unit: str | None = None,
        match: Pairs | None = None,
        skip_unmatched: bool = False,
        planned: str | Iterable[str] = (),
        longest_stop: float | str | None = None,
        line_sheet: str | None = None,
        line_encoding: str | None = None,
        line_columns: Pairs | None = None,
        line_reading: Reading | str | os.PathLike[str] | None = None,
        time_unit: str | None = None,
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

        choices = LogChoices(
            sheet,
            encoding,
            columns,
            dates,
            duration_unit,
            match,
            skip_unmatched,
            planned,
            longest_stop,
            station=station,
            stops=stops,
            shifts=shifts,
            reading=reading,
        )
        of_table = {"sheet": line_sheet, "encoding": line_encoding, "ignore_columns": ignore_columns}
        of_reading = {"columns": line_columns, "reading": line_reading, "time_unit": time_unit}
        with FitFiles(out) if out else nullcontext() as files:
            if files:
                files.reserve(files.names, overwrite=overwrite, inputs=(log, line))
            checked = check_line(line, {**of_table, **of_reading, **options})
            fitted = fit(self, log, checked, Production.of(made, hours), choices)
            if files:
                files.store(fitted, fit_words.remarks(fitted), fit_page.fit_page(fitted))
        return fitted
