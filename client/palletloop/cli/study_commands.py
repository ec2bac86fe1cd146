"""advise, sweep, frontier, compare, diagnose and reproduce."""

from pathlib import Path
from typing import Annotated

import typer

from .options import Bounds, Costs, Json, Line, Overwrite, PlotFolder, Service, Text, given, output, with_help


def advise(line: Line, costs: Costs, service: Service, as_json: Json = False) -> None:
    """Rank what would help most.

    The changes are a pallet more or fewer, one more technician, worker or machine, 5% off a cycle, 10% off a
    manual time, and half a station's stops, changeover time, scrap or rework. One that has no price is shown
    with its worth, and not as a saving.
    """
    from . import session, study_views

    scenario, client = session.Question(line, costs, needs=["design"]).require(service)
    with client:
        found = client.advise(scenario, **given(engine=service.engine))
    study_views.show_advice(found, study_views.Outlet(scenario, as_json))


def sweep(
    line: Line,
    costs: Costs,
    service: Service,
    vary: Annotated[
        str, with_help("pallets, buffers, team_size, penalty, jam_probability, cycle_time, ...", "NAME")
    ],
    values: Annotated[
        Text, with_help("A list (1%,2%,4%) or a range (10..40, or 10..40..5).", "VALUES")
    ] = None,
    station: Annotated[
        Text, with_help("Whose value it is: a station, its number, or a team.", "NAME")
    ] = None,
    as_json: Json = False,
    out: PlotFolder = None,
    overwrite: Overwrite = False,
) -> None:
    """Show throughput and cost as one value changes."""
    from . import session, study_views

    scenario, client = session.Question(line, costs).require(service)
    outlet = study_views.Outlet(scenario, as_json)
    with outlet.claim(out, "sweep", overwrite), client:
        result = client.sweep(scenario, vary, values, station=station, **given(engine=service.engine))
        study_views.show_sweep(result, outlet)


def frontier(
    line: Line,
    costs: Costs,
    bounds: Bounds,
    service: Service,
    rates: Annotated[
        Text, with_help("Such as 400/h,420/h. Default: across the search bounds.", "RATE,...")
    ] = None,
    points: Annotated[int | None, with_help("How many rates, without --rates. Default: 8.", "N")] = None,
    effort: Annotated[float | None, with_help("Scales each search's simulation. Default: 1.", "X")] = None,
    as_json: Json = False,
    out: PlotFolder = None,
    overwrite: Overwrite = False,
) -> None:
    """Find the cheapest equipment for each throughput."""
    from ..studies.optimize.settings import SearchSettings
    from . import session, study_views
    from .terminal import progress_bar

    question = session.Question(line, costs, bounds)
    wanted = session.split_rates(rates) if rates else None
    for rate in wanted or ():
        question.read_rate("rates", rate)
    with question.gathering():
        SearchSettings(effort=effort)
    scenario, client = question.require(service)
    outlet = study_views.Outlet(scenario, as_json)
    options = given(rates=wanted, points=points, effort=effort, engine=service.engine)
    with outlet.claim(out, "frontier", overwrite), client:
        with progress_bar("Searching") as advance:
            found = client.frontier(scenario, on_progress=lambda fraction: advance(fraction, ""), **options)
        present = None
        if out and found and scenario.design:  # its equipment alone, as the points have
            (present,) = client.cost_batch(scenario, [scenario.design], required_rate=0, penalty=0)
        study_views.show_frontier(found, present, outlet)


def compare(
    line: Line,
    costs: Costs,
    service: Service,
    designs: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[DESIGN]...",
            help=(
                "BUFFERS:PALLETS or BUFFERS:PALLETS:OPERATORS, such as 2,5,3:12; on an open line, BUFFERS "
                "alone. Add @1,2,1 for other machines, and +Fitters=3 for a team's size. The scenario's "
                "design comes first."
            ),
        ),
    ] = None,
    published_mean: Annotated[Text, with_help("Compare with a published throughput instead.", "RATE")] = None,
    published_sd: Annotated[Text, with_help("The deviation of its replications.", "RATE")] = None,
    published_replications: Annotated[int, with_help("How many replications it had. Default: 10.", "N")] = 10,
    as_json: Json = False,
) -> None:
    """Tell whether one design is better than another.

    Designs are paired on common random numbers. One can also be compared with a published throughput.
    """
    from ..domain.statistics import Sample
    from ..domain.wording import note
    from . import session, study_views

    is_published = bool(published_mean and published_sd)
    question = session.Question(line, costs, needs=["design"] if is_published else [])
    rivals = question.read_designs(designs or ())
    mean = question.read_rate("published_mean", published_mean)
    deviation = question.read_rate("published_sd", published_sd)
    if bool(published_mean) != bool(published_sd) or is_published == bool(designs):
        question.refuse(note("nothing-to-compare", example="4" if question.is_open else "3:20"))
    scenario, client = question.require(service)
    engine, outlet = service.engine or "compiled", study_views.Outlet(scenario, as_json)
    with client:
        if mean is None or deviation is None:
            if scenario.design and rivals[0] != scenario.design:
                rivals.insert(0, scenario.design)
            study_views.show_comparison(client.compare(scenario, rivals, engine=engine), outlet)
        else:
            ours = client.simulate(scenario, engine=engine)
            result = client.compare_published(
                ours.replications, Sample(mean, deviation, published_replications)
            )
            study_views.show_published(result, ours, outlet)


def diagnose(
    line: Line,
    service: Service,
    precision: Annotated[
        Text, with_help("The margin wanted on the throughput. Default: 1%.", "SHARE")
    ] = None,
    batches: Annotated[int | None, with_help("Batches in a replication. Default: 100.", "N")] = None,
    batch_length: Annotated[
        Text, with_help("The first to try. By default it suits the line.", "TIME")
    ] = None,
    as_json: Json = False,
    out: PlotFolder = None,
    overwrite: Overwrite = False,
) -> None:
    """Find how long a design must be simulated."""
    from ..inputs import units
    from . import session, study_views

    question = session.Question(line, needs=["design"])
    plan = given(
        precision=question.read("precision", units.fraction, precision),
        batch_length=question.read("batch_length", units.seconds, batch_length),
        batches=batches,
        engine=service.engine,
    )
    scenario, client = question.require(service)
    outlet = study_views.Outlet(scenario, as_json)
    with outlet.claim(out, "diagnosis", overwrite), client:
        study_views.show_diagnosis(client.diagnose(scenario, **plan), outlet)


def reproduce(
    service: Service,
    out: Annotated[Path, output("Write index.html, the tables and the figures here.", "DIR")],
    hybrid: Annotated[
        bool, with_help("Run the hybrid search on each problem too: minutes more.", None, "--hybrid")
    ] = False,
    seeds: Annotated[int, with_help("For comparing the mGA with the GA. Default: 30.", "N")] = 30,
    overwrite: Overwrite = False,
) -> None:
    """Run every experiment of Hsiao's 1994 thesis again."""
    from ..thesis.reproduction import reproduce as run
    from . import session
    from .terminal import progress_bar, remark, say

    with session.connect(service) as client, progress_bar("Reproducing") as advance:
        findings = run(
            client,
            out,
            hybrid=hybrid,
            seeds=seeds,
            overwrite=overwrite,
            on_progress=advance,
            **given(engine=service.engine),
        )
    for finding in findings:
        say(finding)
    remark(f"Wrote {out / 'index.html'}, with its tables and figures.")


COMMANDS = (advise, sweep, frontier, compare, diagnose, reproduce)
