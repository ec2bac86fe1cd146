"""simulate, cost and optimize."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from .options import Bounds, Costs, Json, Line, Overwrite, ReportFolder, Service, Text, given, searching

if TYPE_CHECKING:  # `--help` must not wait for them
    from ..domain.optimization import Progress
    from ..report.subject import Subject


def simulate(
    line: Line,
    service: Service,
    as_json: Json = False,
    out: ReportFolder = None,
    overwrite: Overwrite = False,
) -> None:
    """Measure a design's throughput, and show what limits it."""
    from ..report.subject import Subject
    from .session import Question

    scenario, client = Question(line, needs=["design"]).require(service)
    with client:
        if out:
            subject = Subject.of(client.report(scenario, out, engine=service.engine, overwrite=overwrite))
        else:
            answer = client.simulate(scenario, engine=service.engine)
            subject = Subject(scenario, answer, answer)
    _show_with_run(subject, service, out, as_json)


def cost(
    line: Line,
    costs: Costs,
    service: Service,
    as_json: Json = False,
    out: ReportFolder = None,
    overwrite: Overwrite = False,
) -> None:
    """Price a design: its annual cost, term by term."""
    from ..report.subject import Subject
    from .session import Question

    scenario, client = Question(line, costs, needs=["design", "costs"]).require(service)
    with client:
        if out:
            result = client.report(scenario, out, command="cost", engine=service.engine, overwrite=overwrite)
            subject = Subject.of(result)
        elif as_json:
            subject = Subject(scenario, client.cost(scenario, engine=service.engine))
        else:
            answer = client.cost(scenario, engine=service.engine)
            at_work = client.simulate(scenario, engine="compiled")
            case, risk = client.case(scenario, answer), client.risk(scenario, answer)
            subject = Subject(scenario, answer, at_work, case, risk)
    _show_with_run(subject, service, out, as_json)


def optimize(
    line: Line,
    costs: Costs,
    bounds: Bounds,
    service: Service,
    algorithm: Annotated[Text, searching("hybrid (the default), or the thesis's mga or ga.", "NAME")] = None,
    objective: Annotated[Text, searching("cost (the default), meet-rate or max-rate.", "NAME")] = None,
    effort: Annotated[float | None, searching("Scales hybrid's simulation. Default: 1.", "X")] = None,
    time_limit: Annotated[Text, searching("How long hybrid may search, such as 60 or 5 min.", "TIME")] = None,
    population: Annotated[int | None, searching("Default: 100.", "N")] = None,
    generations: Annotated[int | None, searching("Default: 25.", "N")] = None,
    search_seed: Annotated[int | None, searching("Of the search's choices. Default: --seed.", "N")] = None,
    as_json: Json = False,
    out: ReportFolder = None,
    resume: Annotated[bool, searching("Continue the search saved in --out.", None, "--resume")] = False,
    overwrite: Overwrite = False,
) -> None:
    """Find what to buy: pallets, buffers and upgrades.

    It also chooses machines (up to max_machines) and teams (up to max_size). Ctrl-C gives the best so far.
    """
    from dataclasses import replace

    from ..inputs import units
    from ..report.subject import Subject
    from ..storage.result import load_result
    from ..studies.optimize.settings import SearchSettings
    from . import design_views
    from .session import Question
    from .terminal import progress_bar

    question = Question(line, costs, bounds, objective=objective)
    if question.section("search").get("objective") != "max-rate":
        question.need("demand")
    settings = given(
        algorithm=algorithm,
        engine=service.engine,
        effort=effort,
        time_limit=question.read("time_limit", units.seconds, time_limit),
        population=population,
        generations=generations,
        search_seed=search_seed,
    )
    with question.gathering():
        SearchSettings(**settings)
    scenario, client = question.require(service)
    with client, progress_bar("Checking the line") as advance:
        best = client.optimize(
            scenario,
            out=out,
            resume=resume,
            overwrite=overwrite,
            on_progress=lambda progress: advance(progress.fraction, _label(progress, scenario.currency)),
            **scenario.stored_settings | settings,
        )
    subject = Subject.of_search(scenario, best)
    if out and not best.interrupted:  # the report has measured what would help, and the two must agree
        stored = load_result(out)
        subject = replace(subject, simulation=stored.simulation, advice=stored.advice)
    design_views.show(subject, out, as_json)


def _label(progress: "Progress", currency: str | None) -> str:
    """Return the words beside the bar. Once the search is over, its estimate of the cost is out of date."""
    from ..domain.formats import capitalised, money

    if progress.phase == "searching" and progress.latest:
        return f"Searching: best so far {money(progress.latest.best_cost, currency)} a year"
    return capitalised(progress.phase)


def _show_with_run(subject: "Subject", service: Service, out: Path | None, as_json: bool) -> None:
    """Print an answer, with a remark on the run and the engine where these were defaults."""
    from . import design_views, session

    used = subject.answer.document
    default_engine = None if service.engine else used["engine"]
    remarks = session.run_remarks(subject.scenario, used["run"], default_engine)
    design_views.show(subject, out, as_json, remarks)


COMMANDS = (simulate, cost, optimize)
