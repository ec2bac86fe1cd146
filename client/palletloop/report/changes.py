"""Designs by their stations' names: what to build, and what to change where."""

from collections.abc import Sequence

from ..domain.case import Change
from ..domain.decisions import BY_NAME, DECISIONS, Decision, choices, in_words
from ..domain.design import Design
from ..domain.formats import Table, capitalised, counted, listed
from ..domain.line import Line
from .subject import Subject

_MOST_NAMED = 2  # stations in a headline, for each kind of thing
_MOST_ROWS = 10  # on the first page
_LONGEST_IN_WORDS = 180  # characters; a longer design reads better as a table


def decisions_shown(line: Line, designs: Sequence[Design]) -> list[Decision]:
    """Return the decisions worth a word: not a single machine at every station, or an open line's pallets."""
    return [
        decision
        for decision in DECISIONS
        if any(_is_worth_showing(decision, line, design) for design in designs)
    ]


def _is_worth_showing(decision: Decision, line: Line, design: Design) -> bool:
    if not decision.is_by_station:
        return any(decision.given(design))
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
    amounts = [
        BY_NAME[change.item].amount(change.proposed, change.station)
        for change in _differences(line, other, design)
    ]
    return listed(amounts)


def _differences(line: Line, present: Design, proposed: Design) -> list[Change]:
    """Return the changes from one design to another, without prices."""
    found = []
    for before, after in zip(choices(line, present), choices(line, proposed), strict=True):
        if before.number != after.number:
            station = after.station.name if after.station else None
            found.append(Change(after.decision.name, station, before.number, after.number, price=0))
    return found


def equipment(subject: Subject) -> str:
    """Return words like "12 pallets, 16 buffer spaces and 3 machines at Test", for a headline.

    What the line lists for each station, as it does machines, is named only where the design changes it.
    """
    line, design = subject.line, subject.answer.design
    present = subject.best.present.design if subject.best and subject.best.present else None
    parts = []
    for decision in decisions_shown(line, [design]):
        if decision.is_by_station and decision.on_line:
            counts = zip(
                line.names, decision.counts(line, present), decision.counts(line, design), strict=True
            )
            named = [decision.amount(after, station) for station, before, after in counts if after != before]
            if len(named) <= _MOST_NAMED:
                parts += named
                continue
        parts.append(_total(decision, line, design))
    return listed(parts)


def changes(subject: Subject) -> Sequence[Change]:
    """Return the changes from the present design. A result that was stored without its case has no prices."""
    if not subject.present:
        return ()
    if subject.case:
        return subject.case.changes
    return _differences(subject.line, subject.present.design, subject.answer.design)


def label(change: Change) -> str:
    return capitalised(BY_NAME[change.item].label(change.station))


def action(subject: Subject) -> str:
    """Return words like "add 2 pallets and 1 machine at Test, and take away 1 technician"."""
    added = [change for change in changes(subject) if change.proposed > change.present]
    removed = [change for change in changes(subject) if change.proposed < change.present]
    clauses = [
        f"{verb} {_amounts(moved)}" for verb, moved in (("add", added), ("take away", removed)) if moved
    ]
    return ", and ".join(clauses)


def _amounts(moved: Sequence[Change]) -> str:
    """Return how many of each thing these changes move, with their stations if those are few."""
    parts = []
    for decision in DECISIONS:
        steps = [
            (abs(change.proposed - change.present), change.station)
            for change in moved
            if change.item == decision.name
        ]
        if len(steps) <= _MOST_NAMED:
            parts += [decision.amount(step, station) for step, station in steps]
        else:
            parts.append(decision.amount(sum(step for step, _ in steps)))
    return listed(parts)


def change_table(subject: Subject) -> Table:
    """Return the changes, or of a long list the dearest. `station_table` has them all."""
    found, left_out = changes(subject), []
    if len(found) > _MOST_ROWS:
        by_weight = sorted(found, key=lambda change: (change.station is not None, -change.price))
        left_out = by_weight[_MOST_ROWS - 1 :]
    rows = []
    for change in found:
        if not any(change is other for other in left_out):  # stations may share a name
            price = subject.money(change.price) if change.price else ""
            rows.append([label(change), f"{change.present:,}", f"{change.proposed:,}", price])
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
    return Table(["Station", *headings], list(zip(subject.line.names, *columns, strict=True)))


def station_list(subject: Subject) -> list[tuple[str, list[str]]]:
    """Return each station's name, and for each thing that it has words like "5 → 7 buffer spaces"."""
    numbers, found = _by_station(subject), []
    for station in subject.line.stations:
        parts = []
        for decision, pairs in numbers.items():
            before, after = pairs[station.place]
            if not decision.on_line or max(before, after) > decision.least:
                parts.append(_was(before, after) + counted(after, decision.noun))
        found.append((station.name, parts))
    return found


def _was(before: int, after: int) -> str:
    return "" if before == after else f"{before:,} → "
