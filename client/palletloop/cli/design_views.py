"""What simulate, cost and optimize print."""

from pathlib import Path

from ..answers import Simulation
from ..optimize.outcome import Optimization
from ..report import summary
from ..scenario import Scenario
from ..storage.result import Answer
from .terminal import print_json, print_table, remark, say, warn


def show(
    answer: Answer, scenario: Scenario, out: Path | None, as_json: bool, simulation: Simulation | None = None
) -> None:
    if as_json:
        print_json(answer.document)
    else:
        say(summary.headline(answer), "bold")
        print_table(("", ""), summary.key_figures(answer), text_columns=2)
        if isinstance(answer, Optimization):
            _show_search(answer, scenario)
            simulation = answer.simulation
        if isinstance(answer, Simulation):
            print_table(*summary.station_table(answer))
            simulation = answer
        else:
            print_table(*summary.cost_table(answer))
        if simulation:
            say(f"\n{summary.bottleneck(simulation)}")
        for note in answer.document.get("notes", ()):
            say(f"\n{note}", "yellow")
    warn(answer.document["warnings"])
    if out and answer.document.get("interrupted"):
        remark(f"Progress is saved in {out}: add --resume to continue.")
    elif out:
        remark(f"Wrote {out / 'report.html'}, with tables.xlsx and result.json.")


def _show_search(best: Optimization, scenario: Scenario) -> None:
    print_table(*summary.buffer_table(best, scenario.station_names))
    if best.runners_up:
        print_table(*summary.runners_up_table(best))
