"""advise, sweep, frontier, compare, diagnose and reproduce."""

from pathlib import Path
from typing import Annotated

import typer

from .options import Bounds, Costs, Json, Line, Overwrite, PlotFolder, Service, Text, given, output, with_help


def advise(line: Line, costs: Costs, service: Service, as_json: Json = False) -> None:
    """Rank what would help most.

    The changes are a pallet more or fewer, one more operator or machine, 5% off a cycle, and half a
    station's stops, changeover time, scrap or rework. One that has no price is shown with its worth, and not
    as a saving.
    """
    from . import session, study_views

    scenario = session.read_scenario(line, costs)
    with session.connect(service) as client:
        found = client.advise(scenario, **given(engine=service.engine))
    session.tell_run(scenario, found.run)
    study_views.show_advice(found, scenario, as_json)


def sweep(
    line: Line,
    costs: Costs,
    service: Service,
    vary: Annotated[
        str, with_help("pallets, operators, buffers, penalty, jam_probability, cycle_time, ...", "NAME")
    ],
    values: Annotated[
        Text, with_help("A list (1%,2%,4%) or a range (10..40, or 10..40..5).", "VALUES")
    ] = None,
    station: Annotated[Text, with_help("Whose value it is: a name, or a number from 1.", "NAME")] = None,
    as_json: Json = False,
    out: PlotFolder = None,
    overwrite: Overwrite = False,
) -> None:
    """Show rate and cost as one value changes."""
    from . import session, study_views

    scenario = session.read_scenario(line, costs)
    files = study_views.Files(out, "sweep", overwrite, scenario)
    with session.connect(service) as client:
        result = client.sweep(scenario, vary, values, station=station, **given(engine=service.engine))
    session.tell_run(scenario, result.run)
    study_views.show_sweep(result, files, as_json)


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
    """Find the cheapest equipment for each rate."""
    from . import session, study_views
    from .terminal import progress_bar

    scenario = session.read_scenario(line, costs, bounds)
    files = study_views.Files(out, "frontier", overwrite, scenario)
    options = given(
        rates=rates and session.split_rates(rates), points=points, effort=effort, engine=service.engine
    )
    with session.connect(service) as client, progress_bar("Searching") as advance:
        found = client.frontier(scenario, on_progress=lambda fraction: advance(fraction, ""), **options)
        present = None
        if out and found and (design := scenario.design):  # its equipment alone, as the points have
            (present,) = client.cost_batch(scenario, [design], required_rate=0, penalty=0)
    study_views.show_frontier(found, present, files, as_json)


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
                "alone. Add @1,2,1 for other machines. The scenario's own design comes first."
            ),
        ),
    ] = None,
    published_mean: Annotated[Text, with_help("Compare with a published rate instead.", "RATE")] = None,
    published_sd: Annotated[Text, with_help("The deviation of its replications.", "RATE")] = None,
    published_replications: Annotated[int, with_help("How many it had. Default: 10.", "N")] = 10,
    as_json: Json = False,
) -> None:
    """Tell whether one design is better than another.

    Designs are paired on common random numbers. One can also be compared with a published rate.
    """
    from ..domain.errors import ScenarioError
    from ..domain.statistics import Sample
    from . import session, study_views

    scenario, engine = session.read_scenario(line, costs), service.engine or "compiled"
    rivals = [session.read_design(scenario, text) for text in designs or ()]
    if (published_mean is None) != (published_sd is None) or (published_mean is None) != bool(rivals):
        example = "4" if scenario.is_open else "3:20"
        raise ScenarioError(
            f"give either designs such as {example}, or both --published-mean and --published-sd"
        )
    with session.connect(service) as client:
        if published_mean is None or published_sd is None:
            own = [scenario.design] if scenario.design and rivals[0] != scenario.design else []
            comparison = client.compare(scenario, own + rivals, engine=engine)
            session.tell_run(scenario, comparison.document["run"])
            study_views.show_comparison(comparison, scenario, as_json)
            return
        mean, sd = (
            session.read_rate(scenario, *pair)
            for pair in (("--published-mean", published_mean), ("--published-sd", published_sd))
        )
        ours = client.simulate(scenario, engine=engine)
        result = client.compare_published(ours.replications, Sample(mean, sd, published_replications))
        session.tell_run(scenario, ours.document["run"])
        study_views.show_published(result, ours.warnings, scenario, as_json)


def diagnose(
    line: Line,
    service: Service,
    precision: Annotated[
        Text, with_help("The wanted half-width, as a share of the rate. Default: 1%.", "SHARE")
    ] = None,
    batches: Annotated[int | None, with_help("In a replication. Default: 100.", "N")] = None,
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

    scenario = session.read_scenario(line)
    files = study_views.Files(out, "diagnosis", overwrite, scenario)
    plan = given(
        precision=session.read_option("--precision", units.fraction, precision),
        batch_length=session.read_option("--batch-length", units.seconds, batch_length),
        batches=batches,
        engine=service.engine,
    )
    with session.connect(service) as client:
        study_views.show_diagnosis(client.diagnose(scenario, **plan), files, as_json)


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
