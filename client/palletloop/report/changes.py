"""Designs by their stations' names: what to build, and what to change where."""

from collections.abc import Sequence
from dataclasses import replace

from ..domain.case import Change
from ..domain.decisions import (
    BY_NAME,
    DECISIONS,
    SPACES,
    TEAMS,
    UPGRADES,
    Choice,
    Decision,
    Holder,
    choices,
    in_words,
)
from ..domain.design import Design
from ..domain.formats import Table, capitalised, counted, listed
from ..domain.line import Buffer, Line, Upgrade
from .subject import Subject

_MOST_NAMED = 2  # stations in a headline, for each kind of thing
_MOST_UPGRADES = 4  # named in a headline
_IS_FITTED = {0: "no", 1: "yes"}
_MOST_ROWS = 10  # on the first page
_MOST_IN_ONE_COLUMN = 12  # stations, on the page
_LONGEST_IN_WORDS = 180  # characters; a longer design reads better as a table


def decisions_shown(line: Line, designs: Sequence[Design]) -> list[Decision]:
    """Return the decisions worth a word: not a single machine at every station, or an open line's pallets."""
    return [
        decision
        for decision in DECISIONS
        if any(_is_worth_showing(decision, line, design) for design in designs)
    ]


def _is_worth_showing(decision: Decision, line: Line, design: Design) -> bool:
    if decision.is_one_number:
        return any(decision.given(design))
    if decision is UPGRADES:
        return bool(design.upgrades)
    if decision.is_by_name:
        return bool(decision.holders(line))
    return bool(decision.given(design)) or max(decision.counts(line, design)) > decision.least


def fits_in_words(line: Line, design: Design) -> bool:
    return len(in_words(line, design)) <= _LONGEST_IN_WORDS


def in_brief(line: Line, design: Design) -> str:
    """Return a short design by its stations' names, and of a long one only the totals."""
    if fits_in_words(line, design):
        return in_words(line, design)
    return listed([_total(decision, line, design) for decision in decisions_shown(line, [design])])


def _total(decision: Decision, line: Line, design: Design) -> str:
    count = sum(decision.counts(line, design))
    return decision.amount(count) if count else f"no {decision.noun}"


def in_contrast(line: Line, design: Design, other: Design) -> str:
    """Return what a design has where the other differs, like "8 pallets and 2 machines at Test"."""
    return listed([after.amount for _, after in _differing(line, other, design)])


def _differing(line: Line, present: Design, proposed: Design) -> list[tuple[Choice, Choice]]:
    """Return each number in which two designs differ, as the one has it and as the other does."""
    pairs = zip(choices(line, present), choices(line, proposed), strict=True)
    return [(before, after) for before, after in pairs if before.number != after.number]


def _as_change(before: Choice, after: Choice) -> Change:
    """Return the change from one number to another, without its price."""
    name = after.holder.name if after.holder else None
    if isinstance(after.holder, Upgrade):
        return Change("upgrades", after.holder.station, before.number, after.number, price=0, upgrade=name)
    if after.decision.is_by_name:
        return Change(after.decision.name, None, before.number, after.number, price=0, team=name)
    return Change(after.decision.name, name, before.number, after.number, price=0)


def equipment(subject: Subject) -> str:
    """Return words like "12 pallets, 16 buffer spaces and 3 machines at Test", for a headline.

    What the line lists for each station, as it does machines, is named only where the design changes it.
    """
    line, design = subject.line, subject.answer.design
    present = subject.best.present.design if subject.best and subject.best.present else None
    parts = []
    for decision in decisions_shown(line, [design]):
        if decision is UPGRADES:
            parts += _upgrade_names(design.upgrades)
            continue
        if decision.is_by_station and decision.on_line:
            counts = zip(
                line.names, decision.counts(line, present), decision.counts(line, design), strict=True
            )
            named = [decision.amount(after, station) for station, before, after in counts if after != before]
            if len(named) <= _MOST_NAMED:
                parts += named
                continue
        if decision.is_by_name and decision.given(design) and len(decision.holders(line)) <= _MOST_NAMED:
            parts += map(decision.amount, decision.counts(line, design), decision.holders(line))
        else:
            parts.append(_total(decision, line, design))
    return listed(parts)


def changes(subject: Subject) -> Sequence[Change]:
    """Return the changes from the present design. A result that was stored without its case has no prices."""
    if not subject.present:
        return ()
    if subject.case:
        return subject.case.changes
    return [
        _as_change(*pair) for pair in _differing(subject.line, subject.present.design, subject.answer.design)
    ]


def holder_of(subject: Subject, change: Change) -> Holder | None:
    """Return the buffer, station or team that changes. Its numbers tell apart stations of one name."""
    decision, name = BY_NAME[change.item], change.upgrade or change.station or change.team
    for before, after in _differing(subject.line, _designs(subject)[0], subject.answer.design):
        if _as_change(before, after) == replace(change, price=0):
            return after.holder
    return decision.holder_named(subject.line, name)


def label(subject: Subject, change: Change) -> str:
    return capitalised(BY_NAME[change.item].label(holder_of(subject, change)))


def action(subject: Subject) -> str:
    """Return what to do to the present design to have the answer's."""
    return step_between(subject.line, _designs(subject)[0], subject.answer.design)


def step_between(line: Line, start: Design, end: Design, *, removing: str = "take away") -> str:
    """Return words like "fit Faster robot, add 2 pallets, and take away 1 technician".

    Beside upgrades, which are the weightier news, spaces go without their stations.
    """
    moved = _differing(line, start, end)
    added = [(after.number - before.number, after) for before, after in moved if after.number > before.number]
    removed = [
        (before.number - after.number, after) for before, after in moved if after.number < before.number
    ]
    fitted = [name for name in end.upgrades if name not in start.upgrades]
    unfitted = [name for name in start.upgrades if name not in end.upgrades]
    locate_spaces = not fitted
    objects = {
        "fit": _upgrade_names(fitted),
        "add": _amounts(added, locate_spaces),
        removing: [*_upgrade_names(unfitted), *_amounts(removed, locate_spaces)],
    }
    *clauses, last = [f"{verb} {listed(parts)}" for verb, parts in objects.items() if parts] or [""]
    if not clauses:
        return last
    return f"{', '.join(clauses)}, and {last}"


def _upgrade_names(names: Sequence[str]) -> list[str]:
    """Return the names in quotes, since they are the user's words within ours, or of many their number."""
    if len(names) > _MOST_UPGRADES:
        return [counted(len(names), "upgrade")]
    return [f'"{name}"' for name in names]


def _amounts(steps: Sequence[tuple[int, Choice]], locate_spaces: bool) -> list[str]:
    """Return how many of each thing but upgrades these steps move, with their stations if those are few."""
    parts = []
    for decision in DECISIONS:
        moved = [(count, choice.holder) for count, choice in steps if choice.decision is decision]
        if decision is UPGRADES or not moved:
            continue
        if len(moved) <= _MOST_NAMED and (locate_spaces or decision is not SPACES):
            parts += [decision.amount(count, holder) for count, holder in moved]
        else:
            parts.append(decision.amount(sum(count for count, _ in moved)))
    return parts


def change_table(subject: Subject) -> Table:
    """Return the changes, or of a long list the dearest. `station_table` has them all."""
    found, left_out = sorted(changes(subject), key=lambda change: not change.upgrade), []
    if len(found) > _MOST_ROWS:
        by_weight = sorted(found, key=lambda change: (change.station is not None, -change.price))
        left_out = by_weight[_MOST_ROWS - 1 :]
    rows = []
    for change in found:
        if not any(change is other for other in left_out):  # stations may share a name
            price = subject.money(change.price) if change.price else ""
            counts = [f"{count:,}" for count in (change.present, change.proposed)]
            if change.upgrade:
                counts = [_IS_FITTED[count] for count in (change.present, change.proposed)]
            rows.append([label(subject, change), *counts, price])
    if left_out:
        price = subject.money(sum(change.price for change in left_out))
        rows.append([f"{len(left_out)} more changes", "", "", price])

    title = "What to change" if subject.stance == "change" else "What differs"
    headings = [title, "Present", subject.design_name]
    if not (subject.case and subject.case.investment):
        return Table(headings, [row[:3] for row in rows])
    total = ["Total", "", "", subject.money(subject.case.investment)]
    return Table([*headings, "Up front"], [*rows, total])


def needs_station_table(subject: Subject) -> bool:
    """Return whether a design is too long for `in_brief` to name its stations."""
    return not all(fits_in_words(subject.line, design) for design in _designs(subject))


def _designs(subject: Subject) -> list[Design]:
    """Return the present design, if it is shown, and the answer's."""
    if subject.present:
        return [subject.present.design, subject.answer.design]
    return [subject.answer.design]


def _by_station(subject: Subject) -> dict[Decision, list[tuple[int, int]]]:
    """Return each station's present and new number of each thing. With one design they are the same."""
    line, designs = subject.line, _designs(subject)
    return {
        decision: list(
            zip(decision.counts(line, designs[0]), decision.counts(line, designs[-1]), strict=True)
        )
        for decision in decisions_shown(line, designs)
        if decision.is_by_station
    }


def station_table(subject: Subject) -> Table:
    """Return a row for each station, with cells like "5 → 7" where the present design differs."""
    numbers = _by_station(subject)
    columns = [[f"{_was(before, after)}{after:,}" for before, after in pairs] for pairs in numbers.values()]
    headings = [capitalised(decision.name) for decision in numbers]
    if subject.line.feeders:
        headings.insert(1, "Buffer")
        columns.insert(1, [buffer.ends if buffer.upstream else "" for buffer in subject.line.buffers])
    return Table(["Station", *headings], list(zip(subject.line.names, *columns, strict=True)))


def station_list(subject: Subject) -> list[tuple[str, list[str]]]:
    """Return each station's name, and for each thing that it has words like "5 → 7 buffer spaces".

    The teams follow the stations.
    """
    line, numbers, found = subject.line, _by_station(subject), []
    fitted = [upgrade for upgrade in line.upgrades if upgrade.name in subject.answer.design.upgrades]
    for station, buffer in zip(line.stations, line.buffers, strict=True):
        parts = []
        for decision, pairs in numbers.items():
            before, after = pairs[station.place]
            words = _was(before, after) + counted(after, decision.noun)
            if decision is SPACES and buffer.upstream:
                parts.append(f"{words} {_other_end(buffer)}" if names_both_ends(line) else words)
            elif max(before, after) > decision.least:
                parts.append(words)
        parts += [upgrade.name for upgrade in fitted if upgrade.station == station.name]
        found.append((station.name, parts))
    sizes = [TEAMS.counts(line, design) for design in _designs(subject)]
    for team, before, after in zip(line.teams, sizes[0], sizes[-1], strict=True):
        found.append((f"The team {team.name}", [_was(before, after) + counted(after, TEAMS.noun)]))
    return found


def names_both_ends(line: Line) -> bool:
    """Return whether `station_list` does. In a long line without feeders, the order tells the other end."""
    return bool(line.feeders) or len(line.stations) <= _MOST_IN_ONE_COLUMN


def _other_end(buffer: Buffer) -> str:
    if buffer.upstream and buffer.station is buffer.downstream:
        return f"from {buffer.upstream.name}"
    return f"to {buffer.downstream.name}"


def _was(before: int, after: int) -> str:
    return "" if before == after else f"{before:,} → "
