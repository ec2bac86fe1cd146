"""Works out which answers a question on a column may offer. Each must work when it is given back."""

from collections.abc import Collection, Iterable

from ...domain.reading import ReadAs
from ..words import table
from .cycles import names_a_product, with_product
from .headings import Column
from .meanings import CYCLES, kind_of, related
from .table_notes import Answer

_UNIT_KINDS = {"frequency": "rate", "number": "share", "good share": "share", "bad share": "share"}


def with_meanings(
    column: Column, keys: Iterable[str], numbers: list[float], beside: Collection[str | None]
) -> list[Answer]:
    """Return the ways to give a column these meanings, as far as its cells and those `beside` it allow."""
    answers = []
    for key in keys:
        needed = ("clear_time",) if key == "jam_probability" else related(key, "needs")
        if not needed or set(needed).intersection(beside):
            answers += with_units(column, key, numbers)
    return answers


def with_units(column: Column, key: str | None, numbers: list[float]) -> list[Answer]:
    """Return a way to give the column this meaning for each unit that it could be in."""
    parts = (ReadAs("", "", key, unit, column.product) for unit in _units(kind_of(key), column, numbers))
    return [{column.heading: part.answer} for part in parts]


def among_rivals(rivals: list[Column]) -> list[Answer]:
    """Return the ways to choose among columns of one meaning, or to take cycles for those of products."""
    answers: list[Answer] = [{column.heading: column.meaning} for column in rivals if not column.is_told]
    if names_a_product(rivals[-1]) and not rivals[0].penalty:
        rivals = rivals[1:]  # the plain one holds for the other products
    products = {with_product(one).product or one.written[-1]: one for one in rivals if one.written}
    if rivals[0].key in CYCLES and len(products) == len(rivals):
        answers.append({column.heading: f"{column.key} for {name}" for name, column in products.items()})
    return answers


def on_part_of_cycle(part: Column, cycle: Column) -> list[Answer]:
    """Return the ways to say that a time is in the cycle, or that work by hand comes on top of it."""
    answers: list[Answer] = [{cycle.heading: "cycle_time"}]
    if part.key == "manual_time" or part.has("{BY_HAND}"):
        answers.append({cycle.heading: "machine_time", part.heading: "manual_time"})
    return answers


def _units(kind: str, column: Column, numbers: list[float]) -> list[str]:
    """Return the units in which a column could be of this kind. An empty one leaves it as it is."""
    if kind in ("text", "label"):
        return [""]
    if column.unit_kind:
        is_for_a_period = kind == "time" and "/" in column.unit
        return [""] if column.unit_kind == _UNIT_KINDS.get(kind, kind) and not is_for_a_period else []
    if kind in ("count", "spaces"):
        return [""] if numbers and not any(number % 1 for number in numbers) else []
    if "share" not in kind:
        return list(table("kinds").get(kind, [""]))
    if max(numbers, default=0) > 1:
        return ["%"] if max(numbers) <= 100 else []
    return ["fraction"] if kind == "good share" else ["%", "fraction"]
