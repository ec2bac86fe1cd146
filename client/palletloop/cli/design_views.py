"""What simulate, cost and optimize print."""

from pathlib import Path

from ..domain.answers import Cost, Simulation
from ..domain.optimization import Optimization
from ..domain.record import Answer, is_interrupted
from ..domain.scenario import Scenario
from ..report import stations, summary
from .terminal import print_json, print_table, remark, say, warn


def show(
    answer: Answer, scenario: Scenario, out: Path | None, as_json: bool, simulation: Simulation | None = None
) -> None:
    if as_json:
        print_json(answer.to_dict())
    else:
        _show_figures(answer, simulation)
    warn(answer.warnings, scenario.notes)
    if out and is_interrupted(answer):
        remark(f"Progress is saved in {out}: add --resume to continue.")
    elif out:
        remark(f"Wrote {out / 'report.html'}, with tables.xlsx and result.json.")


def _show_figures(answer: Answer, simulation: Simulation | None) -> None:
    if not isinstance(answer, Cost):
        simulation = answer.simulation if isinstance(answer, Optimization) else answer
    say(summary.headline(answer), "bold")
    print_table(("", ""), summary.key_figures(answer, simulation), text_columns=2)
    if isinstance(answer, Optimization):
        for table in summary.design_tables(answer):
            print_table(*table)
    if isinstance(answer, Simulation):
        print_table(*stations.time_table(answer))
        if (losses := stations.loss_table(answer)).rows:
            print_table(*losses)
    else:
        print_table(*summary.cost_table(answer))
    if simulation:
        say(f"\n{summary.bottleneck(simulation)}")
    for note in answer.notes if isinstance(answer, Optimization) else ():
        say(f"\n{note}", "yellow")
