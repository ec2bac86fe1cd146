"""Decides which of a table's columns are read, which are passed over, and which must be asked about.

Each answer that a question offers must work when it is given back.
"""

from collections.abc import Collection, Iterable, Mapping

from ...domain.documents import Document
from ...domain.reading import ReadAs
from ..words import listed, marked, table
from . import meanings
from .context import Context, holds_names, holds_quantities
from .cycles import names_a_product, with_best_cycles, with_product
from .headings import Column
from .meanings import CYCLES, LABELS, LOOSER_WORD, USUAL_HEADINGS, kind_of, related
from .table_notes import Answer, TableNotes

_MOST_ANSWERS, _UNITS_OFFERED = 8, 2
_UNREAD = table("warnings")
_UNIT_KINDS = {"frequency": "rate", "number": "share", "good share": "share", "bad share": "share"}


class Columns:
    """`texts` holds what stands in each column, and `used` the columns that count, both by position.

    `mix` names the products that the line is known to make.
    """

    def __init__(
        self, notes: TableNotes, found: list[Column], texts: Mapping[int, list[str]], mix: Collection[str]
    ) -> None:
        self._notes, self._texts = notes, texts
        self._refused: set[int] = set()
        self._ignored = [column for column in found if column.is_told and not column.key]
        context = Context([column for column in found if column not in self._ignored], texts)
        self._filled, self.numbers = context.filled, context.numbers
        columns = context.reread()
        self._empty = [column for column in columns if not self._filled(column)]
        self._columns = with_best_cycles([column for column in columns if column not in self._empty], mix)
        self.labels = [column for column in self._columns if column.key in LABELS]
        self.unknown = [column for column in self._columns if column.key is None and self.numbers(column)]
        self.read: list[Column] = []
        for key in (key for key in USUAL_HEADINGS if key != "name"):
            self._choose(key)
        self.used = {column.position for column in self.read}
        self.cycle = next((column for column in self.read if column.key in CYCLES), None)
        self._ask_about_the_rest()

    def get(self, key: str) -> Column | None:
        return next((column for column in self.read if column.key == key), None)

    def heading(self, key: str) -> str:
        """Return what the table calls this value, or else its usual heading."""
        column = self.get(key)
        return column.heading if column else USUAL_HEADINGS[key]

    def labelled(self, key: str) -> list[Column]:
        return [column for column in self.labels if column.key == key]

    def refuse(self, code: str, column: Column, /, **values: object) -> None:
        """Add an error on a whole column. Its remedy names the columns that say nothing without it too."""
        self._refused.add(column.position)
        keys = {other.key for other in self._columns if other.position not in self._refused}
        dependent = [other for other in self._columns if column.key in related(other.key, "needs")]
        headings = [other.name for other in dependent if keys.isdisjoint(related(other.key, "needs"))]
        if code == "column-of-cycle-parts" and self.cycle:
            values["answers"] = _on_part_of_cycle(column, self.cycle)
        self._notes.add(code, None, column, ignore=",".join([column.name, *headings]), **values)

    def _answers(self, column: Column, keys: Iterable[str]) -> list[Answer]:
        beside = {other.key for other in self._columns if other.position != column.position}
        return _with_meanings(column, keys, self.numbers(column), beside)

    def units_for(self, column: Column) -> list[Answer]:
        """Return the ways to give a unit to a column whose meaning is sure."""
        return _with_units(column, column.meaning, self.numbers(column))

    def report_unread(self) -> None:
        """Say of each column that was not read how much that matters. Call it once the rows are read."""
        self._ask_about(self.labels)
        by_code: dict[str, list[Column]] = {}
        for column in self._columns:
            if column.heading and column.position not in self.used | self._refused:
                by_code.setdefault(self._code_for_unread(column), []).append(column)
        harmless = by_code.pop("", []) + self._ignored + [column for column in self._empty if not column.key]
        if headings := [column.heading for column in sorted(harmless) if column.heading]:
            self._notes.add("ignored-columns", headings=headings)
        for code, columns in by_code.items():
            offered = _UNREAD.get(str(columns[0].key), {}).get("answers", "")
            values: Document = {"answers": self._answers(columns[0], listed(offered))}
            if code == "numbers-not-read":
                suited = listed(table("suited").get(columns[0].unit_kind, table("suited")[""]))
                values["suited"] = [key for key in suited if not self.get(key)] or suited
                values["example"] = {columns[0].name: "MEANING"}
            self._notes.add_for_columns(code, columns, **values)

    def _code_for_unread(self, column: Column) -> str:
        """Return the code of the warning on a column that was not read, or nothing if it is harmless."""
        if column.key in _UNREAD:
            return str(_UNREAD[column.key]["code"])
        if holds_names(column, self._texts[column.position]):
            return "names-not-read"
        is_label = column.key in LABELS and column.key != "product"  # "Good parts" names no product
        if is_label or not holds_quantities(column, self._filled(column)) or self._is_harmless(column):
            return ""
        if column.key == "part_of_cycle" and column.has("manual operators") and not self.get("worker"):
            return "workers-not-named"
        return "numbers-not-read"

    def _is_harmless(self, column: Column) -> bool:
        """Return whether an unclear column holds only numbers that change nothing."""
        harmless = table("questions").get(str(column.key), {}).get("harmless")
        return bool(harmless and set(self.numbers(column)) <= set(harmless))

    def _choose(self, key: str) -> None:
        """Add the best column of this meaning to `read`, and one for each product."""
        rivals = [column for column in self._columns if column.key == key]
        better = [one for one in self.read if one.key in related(key, "yields_to") and self._filled(one)]
        if any(column.is_told for column in rivals):
            self.read = [other for other in self.read if other.is_told or other not in better]
        elif better:
            return
        plain = [column for column in rivals if not column.product]
        if key == "reading":
            self.read += rivals
        elif rivals:
            self.read += self._best([column for column in plain if column.is_told] or plain)
            self.read += [column for column in rivals if column.product]
        elif key not in CYCLES or not any(column.key in CYCLES for column in self._columns):
            self.read += [column for column in self._empty if column.key == key][:1]

    def _best(self, rivals: list[Column]) -> list[Column]:
        """Return the rival with the most usual heading, or none if that one is not sure."""
        if not rivals:
            return []
        best, *others = sorted(rivals, key=lambda column: column.penalty)
        key = str(best.key)
        usual = USUAL_HEADINGS[key].partition(" (")[0]
        is_standard = key in CYCLES and best.has("{PLANNED}")  # so an unknown rival may be the measurement
        unsure = [other for other in others if other.extra_words and (is_standard or names_a_product(other))]
        tied = [other for other in others if other.penalty == best.penalty or other in unsure]
        if tied:
            offered = _among_rivals([best, *tied])
            self.refuse("column-twice", tied[0], first=best.heading, meaning=usual, answers=offered)
            self._refused |= {column.position for column in tied}
        elif best.extra_words and best.is_numeric and self.numbers(best) and not self._is_sure(best):
            self._ask_if_meant(best, key)
            return []
        elif _is_unusual(best):
            self._notes.add("heading-read-as", heading=best.heading, usual=usual)
        return [best]

    def _is_sure(self, column: Column) -> bool:
        """Return whether a heading's unknown words leave no doubt, given its unit and the table's cells."""
        times = [one for one in self.unknown if one.extra_words and one.unit_kind in ("", "time", "rate")]
        mended = meanings.resembled_key(column.words, column.unit_kind)
        facts = {
            "misspelt": mended,
            "like-another": mended not in (None, column.key),
            "unknown-unit": column.unit and not column.unit_kind,
            "only-dated": all(map(str.isdigit, column.extra_words)),
            "in-every-row": len(self.numbers(column)) == len(self._texts[column.position]),
            "beside-unread-times": any(holds_quantities(one, self._filled(one)) for one in times),
        }
        return bool(column.ruling("sureness", marked(facts)))

    def _ask_if_meant(self, column: Column, key: str) -> None:
        offered = self._answers(column, [key])
        self.refuse("heading-not-sure", column._replace(key=key), usual=USUAL_HEADINGS[key], answers=offered)

    def _ask_about_the_rest(self) -> None:
        """Ask about columns that seem misspelt or are unclear, and for the cycle if none gives it."""
        for column in self.unknown:
            key = meanings.resembled_key(column.words, column.unit_kind)
            if key and not self.get(key) and not (key in CYCLES and self.cycle):
                self._ask_if_meant(column, key)
        if not self.cycle and not self._notes.has_fault(CYCLES):
            self._ask_for_cycle()
        self._ask_about([column for column in self._columns if column.key not in LABELS])

    def _ask_for_cycle(self) -> None:
        """Offer each column of numbers that has no meaning, first those with a unit."""
        offered = []
        for column in sorted(self._columns, key=lambda column: not column.unit_kind):
            is_free = column.heading and column.key in (None, "part_of_cycle")
            if is_free and holds_quantities(column, self._filled(column)):
                ways = self._answers(column, ["rate" if column.unit_kind == "rate" else "cycle_time"])
                offered += ways[:_UNITS_OFFERED]
                self._refused.add(column.position)
        self._notes.add("no-cycle-column", key="cycle_time", answers=offered[:_MOST_ANSWERS])

    def _ask_about(self, columns: list[Column]) -> None:
        """Refuse those of these columns that are not used, and would change the answer."""
        for column in columns:
            question = table("questions").get(str(column.key))
            if not question or column.position in self.used | self._refused or self._is_harmless(column):
                continue
            if column.key == "part_of_cycle" and (not self.cycle or self.cycle.has("cycle total")):
                continue
            if column.key == "operators" and any(number % 1 for number in self.numbers(column)):
                if self.get("worker") and max(self.numbers(column)) <= 1:
                    self.used.add(column.position)  # the names say who is shared
                    continue
                question = table("questions")["shared_operators"]
            instead = listed(question.get("instead", ""))
            is_made_up_for = any(other.key in instead and self._filled(other) for other in self.read)
            if not (is_made_up_for or self._notes.has_fault(instead)):
                offered = self._answers(column, listed(question.get("answers", "")))
                self.refuse(question["code"], column, answers=offered)


def _is_unusual(column: Column) -> bool:
    """Return whether to say what a heading was taken for. "Process time" is as good as "Cycle time"."""
    if column.is_told or column.adds_manual_time:
        return False
    is_work_time = column.key == "cycle_time" and not column.has("task run assembly job")
    return column.penalty > (LOOSER_WORD if is_work_time else 0) or column.has(
        "quality variation variability"
    )


def _with_meanings(
    column: Column, keys: Iterable[str], numbers: list[float], beside: Collection[str | None]
) -> list[Answer]:
    """Return the ways to give a column these meanings, as far as its cells and those `beside` it allow."""
    answers = []
    for key in keys:
        needed = ("clear_time",) if key == "jam_probability" else related(key, "needs")
        if not needed or set(needed).intersection(beside):
            answers += _with_units(column, key, numbers)
    return answers


def _with_units(column: Column, key: str | None, numbers: list[float]) -> list[Answer]:
    """Return a way to give the column this meaning for each unit that it could be in."""
    parts = (ReadAs("", "", key, unit, column.product) for unit in _units(kind_of(key), column, numbers))
    return [{column.name: part.answer} for part in parts]


def _among_rivals(rivals: list[Column]) -> list[Answer]:
    """Return the ways to choose among columns of one meaning, or to take cycles for those of products."""
    answers: list[Answer] = [{column.name: column.meaning} for column in rivals if not column.is_told]
    if names_a_product(rivals[-1]) and not rivals[0].penalty:
        rivals = rivals[1:]  # the plain one holds for the other products
    products = {with_product(one).product or one.written[-1]: one for one in rivals if one.written}
    if rivals[0].key in CYCLES and len(products) == len(rivals):
        answers.append({column.name: f"{column.key} for {name}" for name, column in products.items()})
    return answers


def _on_part_of_cycle(part: Column, cycle: Column) -> list[Answer]:
    """Return the ways to say that a time is in the cycle, or that work by hand comes on top of it."""
    answers: list[Answer] = [{cycle.name: "cycle_time"}]
    if part.key == "manual_time" or part.has("{BY_HAND}"):
        answers.append({cycle.name: "machine_time", part.name: "manual_time"})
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
