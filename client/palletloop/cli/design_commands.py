"""simulate, cost and optimize."""

from typing import TYPE_CHECKING, Annotated

from .options import Bounds, Costs, Json, Line, Overwrite, ReportFolder, Service, Text, given, searching

if TYPE_CHECKING:  # `--help` must not wait for it
    from ..report.subject import Subject


def simulate(
    line: Line,
    service: Service,
    as_json: Json = False,
    out: ReportFolder = None,
    overwrite: Overwrite = False,
) -> None:
    """Measure a design's rate, and show what limits it."""
    from ..report.subject import Subject
    from . import design_views, session

    scenario, engine = session.read_scenario(line), given(engine=service.engine)
    with session.connect(service) as client:
        if out:
            subject = Subject.of(client.report(scenario, out, overwrite=overwrite, **engine))
        else:
            answer = client.simulate(scenario, **engine)
            subject = Subject(scenario, answer, answer)
    _tell_run(subject, service)
    design_views.show(subject, out, as_json)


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
    from . import design_views, session

    scenario, engine = session.read_scenario(line, costs), given(engine=service.engine)
    with session.connect(service) as client:
        if out:
            subject = Subject.of(client.report(scenario, out, command="cost", overwrite=overwrite, **engine))
        elif as_json:
            subject = Subject(scenario, client.cost(scenario, **engine))
        else:
            answer, at_work = client.cost(scenario, **engine), client.simulate(scenario, engine="compiled")
            subject = Subject(
                scenario, answer, at_work, client.case(scenario, answer), client.risk(scenario, answer)
            )
    _tell_run(subject, service)
    design_views.show(subject, out, as_json)


def optimize(
    line: Line,
    costs: Costs,
    bounds: Bounds,
    service: Service,
    algorithm: Annotated[Text, searching("hybrid (the default), or the thesis's mga or ga.", "NAME")] = None,
    objective: Annotated[Text, searching("cost (the default), meet-rate or max-rate.", "NAME")] = None,
    effort: Annotated[float | None, searching("Scales hybrid's simulation. Default: 1.", "X")] = None,
    time_limit: Annotated[Text, searching("For hybrid, such as 60 or 5 min.", "TIME")] = None,
    population: Annotated[int | None, searching("Default: 100.", "N")] = None,
    generations: Annotated[int | None, searching("After generation 0. Default: 25.", "N")] = None,
    search_seed: Annotated[int | None, searching("Default: --seed.", "N")] = None,
    as_json: Json = False,
    out: ReportFolder = None,
    resume: Annotated[bool, searching("Continue the search saved in --out.", None, "--resume")] = False,
    overwrite: Overwrite = False,
) -> None:
    """Find the cheapest pallets and buffers.

    It also chooses the machines of a station that has machine_cost and max_machines.
    Ctrl-C gives the best so far.
    """
    from ..domain.formats import money
    from ..domain.optimization import Progress
    from ..inputs import units
    from ..report.subject import Subject
    from . import design_views, session
    from .terminal import progress_bar

    scenario = session.read_scenario(line, costs, bounds, objective=objective)
    settings = scenario.stored_settings | given(
        algorithm=algorithm,
        engine=service.engine,
        effort=effort,
        time_limit=session.read_option("--time-limit", units.seconds, time_limit),
        population=population,
        generations=generations,
        search_seed=search_seed,
    )
    with session.connect(service) as client, progress_bar("Searching") as advance:

        def on_progress(progress: Progress) -> None:
            advance(
                progress.fraction,
                f"best so far {money(progress.latest.best_cost, scenario.currency)}"
                if progress.latest
                else "",
            )

        best = client.optimize(
            scenario, out=out, resume=resume, overwrite=overwrite, on_progress=on_progress, **settings
        )
    design_views.show(Subject.of_search(scenario, best), out, as_json)


def _tell_run(subject: "Subject", service: Service) -> None:
    from . import session

    used = subject.answer.document
    session.tell_run(subject.scenario, used["run"], None if service.engine else used["engine"])


COMMANDS = (simulate, cost, optimize)
