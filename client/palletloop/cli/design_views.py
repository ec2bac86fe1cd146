"""What simulate, cost and optimize print."""

import math
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path

from ..domain.answers import Simulation
from ..domain.formats import Table, with_rates_as_given
from ..domain.notes import Note
from ..domain.record import is_interrupted
from ..report import assumptions, changes, demand, returns, stations, summary, teams, upgrades, verdict
from ..report.subject import Subject
from .terminal import ALARM, print_json, print_pairs, print_table, remark, say, tell_notes

_WIDTH = 80  # characters
_FEWEST_FOLDED_ROWS = 6
_MOST_WORTH = 3  # rows; the report has them all


@with_rates_as_given
def show(subject: Subject, out: Path | None, as_json: bool, remarks: Sequence[Note] = ()) -> None:
    """Print the answer, with each of its notes and of the command's `remarks` once."""
    if as_json:
        print_json(subject.answer.to_dict())
        tell_notes([*subject.alarms, *subject.notes, *remarks], as_json)
    else:
        say(verdict.headline(subject), ALARM if subject.alarms else "bold")
        if lead := verdict.lead(subject):
            say(lead)
        tell_notes([*_not_said_below(subject), *remarks], as_json)
        _show_figures(subject)
    if out and is_interrupted(subject.answer):
        remark(f"Progress is saved in {out}: add --resume to continue.")
    elif out:
        remark(f"Wrote {out / 'report.html'}, with tables.xlsx and result.json.")


def _not_said_below(subject: Subject) -> list[Note]:
    """Return the notes without those that the figures tell of. One on a shortfall may add what to do."""
    notes = [note for note in subject.notes if note.code != summary.ADVICE_HOLDS]
    if not demand.still_short(subject):
        return notes
    return [note for note in notes if note.code != "falls-short" or note.values.get("hint")]


def _show_figures(subject: Subject) -> None:
    answer = subject.answer
    if shortfall := demand.still_short(subject):
        say(shortfall)
    if subject.present:
        print_table(*changes.change_table(subject))
    if not subject.is_misread:
        print_pairs([*summary.key_figures(subject), *_money(subject), *summary.how_sure(subject)])
        _show_upgrades(subject)
    if isinstance(answer, Simulation):
        print_table(*stations.time_table(answer))
        if stations.has_buffer_table(answer):
            print_table(*stations.buffer_table(answer))
        losses = stations.loss_table(answer)
        if losses.rows:
            print_table(*losses)
    elif subject.priced:
        if changes.needs_station_table(subject):
            _print_folded(changes.station_table(subject))
        print_table(*summary.cost_table(subject))
        if sources := returns.saving_sources(subject):
            say(f"\n{sources}")
    if subject.simulation and not subject.is_misread:
        if subject.simulation.teams:
            print_table(*teams.load_table(subject.simulation), text_columns=2)
        if other_ways := teams.person_or_conveyor(subject):
            say("\n".join(["", teams.QUESTION, *other_ways]))
        say(f"\nBottleneck: {stations.bottleneck_words(subject.simulation.bottleneck)}")


def _show_upgrades(subject: Subject) -> None:
    """Print what each upgrade or better station is worth, and what more money would buy."""
    if upgrades.values(subject):
        print_table(*upgrades.value_table(subject), text_columns=2)
    for table in upgrades.worth_tables(subject):
        print_table(table.headings, table.rows[:_MOST_WORTH])
    sentences = [*upgrades.left_out(subject), *upgrades.machines_left_out(subject)]
    if next_step := upgrades.next_step(subject):
        sentences.append(next_step)
    if sentences:
        say("\n".join(["", *sentences]))


def _print_folded(table: Table) -> None:
    """Print a long and narrow table in as many blocks, side by side, as the terminal has room for."""
    widths = [max(map(len, column)) for column in zip(table.headings, *table.rows, strict=True)]
    with_gaps = sum(widths) + 2 * len(widths)
    blocks = max(1, min(_WIDTH // with_gaps, len(table.rows) // _FEWEST_FOLDED_ROWS))
    height = math.ceil(len(table.rows) / blocks)
    parts = [table.rows[start : start + height] for start in range(0, len(table.rows), height)]
    rows = [[cell for row in abreast for cell in row] for abreast in zip_longest(*parts, fillvalue=())]
    headings = list(table.headings) * len(parts)
    print_table(headings, rows, text_columns=len(headings))


def _money(subject: Subject) -> list[tuple[str, str]]:
    """Return what a search's answer costs up front, and what that returns."""
    best, case, rows = subject.best, subject.case, []
    if not best or subject.alarms:
        return []
    if case and subject.stance in ("build", "change"):
        tiles = [returns.up_front(subject, case), returns.yearly_saving(subject, case)]
        tiles += returns.of_the_purchase(subject, case)
        rows = [(tile.label, tile.in_a_line) for tile in tiles if tile]
    was_flattered = best.total.low is not None and round(best.search_cost) < round(best.total.low)
    if was_flattered:
        rows.append(("Search believed", assumptions.search_belief(subject, best)))
    return rows
