"""What to change at which station, or what to build."""

from collections.abc import Iterator, Sequence

from ..domain.case import Change
from ..domain.design import Design
from ..domain.documents import Document
from ..domain.formats import Table, counted, listed
from . import stations
from .subject import Subject

_MOST_NAMED = 2  # stations in a headline
_MOST_ROWS = 10  # on the first page
_NOUNS = {"pallets": "pallet", "spaces": "buffer space", "machines": "machine", "operators": "operator"}
_PLACES = {"spaces": "in front of", "machines": "at"}


def changes(subject: Subject) -> Sequence[Change]:
    """Those of a result that was stored without its case have no prices."""
    if not subject.present:
        return ()
    if subject.case:
        return subject.case.changes
    before, after = (_counts(subject.answer.line, own.design) for own in (subject.present, subject.answer))
    return [
        Change(item, station, old, new, 0)  # type: ignore[arg-type]
        for (item, station, old), (*_, new) in zip(before, after, strict=True)
        if old != new
    ]


def _counts(line: Document, design: Design) -> Iterator[tuple[str, str | None, int]]:
    yield "pallets", None, design.pallets
    yield "operators", None, design.operators or line["operators"]
    machines = stations.machines(line, design)
    for station, spaces, count in zip(line["stations"], design.buffers, machines, strict=True):
        yield "spaces", station["name"], spaces
        yield "machines", station["name"], count


def label(change: Change) -> str:
    place = f" {_PLACES[change.item]} {change.station}" if change.station else ""
    return change.item.capitalize() + place


def action(subject: Subject) -> str:
    """Like "add 2 pallets and 1 machine at Test, and take away 1 operator"."""
    clauses = []
    for verb, sign in (("add", 1), ("take away", -1)):
        moved = [own for own in changes(subject) if sign * (own.proposed - own.present) > 0]
        if parts := [words for item in _NOUNS for words in _amounts(item, moved)]:
            clauses.append(f"{verb} {listed(parts)}")
    return ", and ".join(clauses)


def _amounts(item: str, moved: Sequence[Change]) -> list[str]:
    steps = [(own.station, abs(own.proposed - own.present)) for own in moved if own.item == item]
    if item in _PLACES and len(steps) <= (_MOST_NAMED if item == "machines" else 1):
        return [f"{counted(step, _NOUNS[item])} {_PLACES[item]} {station}" for station, step in steps]
    return [counted(sum(step for _, step in steps), _NOUNS[item])] if steps else []


def equipment(subject: Subject) -> str:
    """Like "12 pallets, 16 buffer spaces and 3 machines at Test". Machines are named where they change."""
    line, design = subject.answer.line, subject.answer.design
    present = subject.best and subject.best.present
    before, after = (
        stations.machines(line, present.design if present else None),
        stations.machines(line, design),
    )
    machines = [
        f"{counted(new, 'machine')} at {station['name']}"
        for station, old, new in zip(line["stations"], before, after, strict=True)
        if new != old
    ]
    parts = [counted(design.pallets, "pallet")] if design.pallets else []
    parts.append(counted(design.spaces, "buffer space") if design.spaces else "no buffer space")
    parts += machines if len(machines) <= _MOST_NAMED else [counted(sum(after), "machine")]
    return listed(parts + ([counted(design.operators, "operator")] if design.operators else []))


def change_table(subject: Subject) -> Table:
    """Of a long list, the dearest. The table by station has them all."""
    found = changes(subject)
    by_weight = sorted(found, key=lambda own: (own.station is not None, -own.price))
    left_out = by_weight[_MOST_ROWS - 1 :] if len(found) > _MOST_ROWS else []
    rows = [
        [label(own), f"{own.present:,}", f"{own.proposed:,}", subject.money(own.price) if own.price else ""]
        for own in found
        if not any(own is other for other in left_out)
    ]
    if left_out:
        rest = subject.money(sum(own.price for own in left_out))
        rows.append([f"{len(left_out)} more changes", "", "", rest])
    headings = ["What to change" if subject.stance == "change" else "What differs", "Present"]
    if not (subject.case and subject.case.investment):
        return Table([*headings, subject.proposal], [row[:3] for row in rows])
    total = ["Total", "", "", subject.money(subject.case.investment)]
    return Table([*headings, subject.proposal, "Up front"], [*rows, total])


def has_more(subject: Subject) -> bool:
    """Whether `change_table` leaves some out."""
    return len(changes(subject)) > _MOST_ROWS


def designs(subject: Subject) -> dict[str, Design]:
    present = {"Present": subject.present.design} if subject.present else {}
    return present | {subject.proposal: subject.answer.design}


def by_station(subject: Subject) -> list[tuple[str, str]]:
    """Each station's spaces, and its machines where it has or had several, with what it had before."""
    line, found = subject.answer.line, []
    columns = [(own.buffers, stations.machines(line, own)) for own in designs(subject).values()]
    (old_spaces, old_machines), (spaces, machines) = columns[0], columns[-1]
    for place, station in enumerate(line["stations"]):
        parts = [_now(old_spaces[place], spaces[place], "space")]
        if max(old_machines[place], machines[place]) > 1:
            parts.append(_now(old_machines[place], machines[place], "machine"))
        found.append((station["name"], ", ".join(parts)))
    return found


def _now(old: int, new: int, noun: str) -> str:
    return (f"{old:,} → " if old != new else "") + counted(new, noun)
