"""What simulate, cost and optimize print."""

from pathlib import Path

from ..domain.answers import Simulation
from ..domain.record import is_interrupted
from ..report import changes, method, stations, summary, verdict
from ..report.subject import Subject
from .terminal import ALARM, print_json, print_pairs, print_table, remark, say, warn


def show(subject: Subject, out: Path | None, as_json: bool) -> None:
    answer, scenario = subject.answer, subject.scenario
    if not as_json:
        _show_figures(subject)
    else:
        print_json(answer.to_dict())
    alarms = [*scenario.doubts, *([subject.alarm] if subject.alarm and not answer.doubts else [])]
    warn(alarms, () if as_json else [*answer.doubts, subject.alarm or ""])
    warn(answer.warnings, scenario.notes)
    if out and is_interrupted(answer):
        remark(f"Progress is saved in {out}: add --resume to continue.")
    elif out:
        remark(f"Wrote {out / 'report.html'}, with tables.xlsx and result.json.")


def _show_figures(subject: Subject) -> None:
    answer, best = subject.answer, subject.best
    say(verdict.headline(subject), ALARM if subject.alarm else "bold")
    if lead := verdict.lead(subject):
        say(lead)
    if subject.present:
        print_table(*changes.change_table(subject))
    if not answer.doubts:
        print_pairs([*summary.key_figures(subject), *_money(subject), *summary.how_sure(subject)])
    if isinstance(answer, Simulation):
        print_table(*stations.time_table(answer))
        if (losses := stations.loss_table(answer)).rows:
            print_table(*losses)
    elif subject.priced:
        print_table(*summary.cost_table(subject))
    if subject.simulation and not answer.doubts:
        say(f"\nBottleneck: {stations.bottleneck(subject.simulation.bottleneck)}")
    for note in best.notes if best else ():
        say(f"\n{note}", "yellow")


def _money(subject: Subject) -> list[tuple[str, str]]:
    """What the headline and the cost table leave unsaid."""
    best, rows = subject.best, []
    if not best or subject.alarm:
        return []
    if (case := subject.case) and subject.stance in ("build", "change"):
        first = verdict.running if subject.is_existing else verdict.up_front
        tiles = first(subject, case), verdict.pays_back(subject, case)
        rows = [(tile.label, f"{tile.value} ({tile.remark})") for tile in tiles if tile and tile.remark]
    is_flattered = best.total.low is not None and round(best.search_cost) < round(best.total.low)
    return [*rows, ("Search believed", method.belief(subject, best))] if is_flattered else rows
