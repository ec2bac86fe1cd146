"""Decides which of a table's columns are read, which are passed over, and which must be asked about."""

from collections.abc import Iterable, Mapping

from ...domain.reading import ReadAs
from . import meanings
from .context import Context, holds_names, holds_quantities
from .cycles import with_best_cycles, with_product
from .headings import Column
from .meanings import (
    CYCLES,
    LABELS,
    LOOSER_WORD,
    UNKNOWN_WORDS,
    USUAL_HEADINGS,
    WORDS,
    kind_of,
    listed,
    related,
)
from .staffing import with_staffing
from .table_notes import Answer, TableNotes

_MOST_ANSWERS = 8
# What a column that was not read is warned of, and the meanings that are offered for it.
_UNREAD = {
    "worker_flag": ("workers-not-named", ""),
    "stations": ("links-not-followed", "feeds next previous"),
    "price": ("prices-not-read", "machine_cost"),
}


class Columns:
    """`texts` holds what stands in each column, and `used` the columns that count, both by position."""

    def __init__(self, notes: TableNotes, found: list[Column], texts: Mapping[int, list[str]]) -> None:
        self._notes, self._texts = notes, texts
        self._refused: set[int] = set()
        self._ignored = [column for column in found if column.is_told and not column.key]
        context = Context([column for column in found if column not in self._ignored], texts)
        self._filled, self.numbers = context.filled, context.numbers
        told = {column.position: column for column in found if column.is_told}
        columns = [
            told.get(column.position, column) for column in with_staffing(context.reread(), self._filled)
        ]
        self._empty = [column for column in columns if not self._filled(column)]
        self._columns = with_best_cycles([column for column in columns if column not in self._empty])
        self.labels = [column for column in self._columns if column.key in LABELS]
        self.unknown = [column for column in self._columns if column.key is None and self.numbers(column)]
        self.read: list[Column] = []
        self._choose()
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
        headings = [other.heading for other in dependent if keys.isdisjoint(related(other.key, "needs"))]
        if code == "column-of-cycle-parts" and self.cycle:
            values["answers"] = [{self.cycle.heading: "cycle_time"}]
            if column.key == "manual_time" or column.has("{BY_HAND}"):
                values["answers"] = [
                    {self.cycle.heading: "cycle_time"},
                    {self.cycle.heading: "machine_time", column.heading: "manual_time"},
                ]
        self._notes.add(code, None, column, ignore=",".join([column.heading, *headings]), **values)

    def answers(self, column: Column, keys: Iterable[str]) -> list[Answer]:
        """Return the ways to give a column one of these meanings, as far as its unit and its cells allow."""
        present = {other.key for other in self._columns if other.position != column.position}
        keys = [
            key for key in keys if not related(key, "needs") or present.intersection(related(key, "needs"))
        ]
        keys = [key for key in keys if key != "jam_probability" or "clear_time" in present]
        return [
            {column.heading: f"{key}:{unit}".rstrip(":")}
            for key in keys
            for unit in _fitting_units(kind_of(key), column, self.numbers(column))
        ]

    def units_for(self, column: Column) -> list[Answer]:
        """Return the ways to give a unit to a column whose meaning is sure."""
        fitting = _fitting_units(kind_of(column.key), column, self.numbers(column))
        told = (ReadAs("", "", column.meaning, unit, column.product) for unit in fitting)
        return [{column.heading: part.answer} for part in told]

    def report_unread(self) -> None:
        """Say of each column that was not read how much that matters. Call it once the rows are read."""
        self._ask_about(self.labels)
        by_code: dict[str, list[Column]] = {}
        for column in self._columns:
            if column.heading and column.position not in self.used | self._refused:
                by_code.setdefault(self._code_for_unread(column), []).append(column)
        harmless = [
            *by_code.pop("", []),
            *self._ignored,
            *(column for column in self._empty if not column.key),
        ]
        if headings := [column.heading for column in sorted(harmless) if column.heading]:
            self._notes.add("ignored-columns", headings=headings)
        for code, columns in by_code.items():
            offered = _UNREAD.get(str(columns[0].key), ("", ""))[1]
            self._notes.add_for_columns(code, columns, answers=self.answers(columns[0], listed(offered)))

    def _code_for_unread(self, column: Column) -> str:
        """Return the code of the warning on a column that was not read, or nothing if it is harmless."""
        if column.key in _UNREAD:
            return _UNREAD[column.key][0]
        if holds_names(column, self._texts[column.position]):
            return "names-not-read"
        if (
            column.key in LABELS
            or not holds_quantities(column, self._filled(column))
            or self._is_harmless(column)
        ):
            return ""
        if column.key == "part_of_cycle" and column.has("manual operators") and not self.get("worker"):
            return "workers-not-named"
        return "numbers-not-read"

    def _is_harmless(self, column: Column) -> bool:
        """Return whether an unclear column holds only numbers that change nothing."""
        harmless = WORDS["questions"].get(column.key, {}).get("harmless")
        return bool(harmless and set(self.numbers(column)) <= set(harmless))

    def _choose(self) -> None:
        """Fill `read` with the best column for each meaning, or one for each product."""
        for key in (key for key in USUAL_HEADINGS if key != "name"):
            rivals = [column for column in self._columns if column.key == key]
            rivals = [column for column in rivals if column.is_told or column.product] or rivals
            is_told = any(column.is_told for column in rivals)
            better = [
                other for other in self.read if other.key in related(key, "yields_to") and self._filled(other)
            ]
            if is_told:
                self.read = [other for other in self.read if other.is_told or other not in better]
            elif better:
                continue
            plain = [column for column in self._columns if column.key == key and not column.product]
            plain = [column for column in plain if column.is_told] or plain
            if key == "reading":
                self.read += rivals
            elif rivals:
                self.read += self._best(plain) + [column for column in rivals if column.product]
            elif key not in CYCLES or not any(column.key in CYCLES for column in self._columns):
                self.read += [column for column in self._empty if column.key == key][:1]

    def _best(self, rivals: list[Column]) -> list[Column]:
        """Return the rival with the most usual heading, or none if that one is not sure."""
        if not rivals:
            return []
        best, *others = sorted(rivals, key=lambda column: column.penalty)
        key = str(best.key)
        usual = USUAL_HEADINGS[key].partition(" (")[0]
        tied = [
            other
            for other in others
            if other.penalty == best.penalty
            or (key in CYCLES and best.has("{PLANNED}") and other.extra_words)
        ]
        if tied:
            answers = [
                {column.heading: str(column.meaning)} for column in (best, *tied) if not column.is_told
            ]
            products = {column.heading: with_product(column).product for column in (best, *tied)}
            if key in CYCLES and all(products.values()) and len(set(products.values())) == len(products):
                answers.append({heading: f"{key} for {product}" for heading, product in products.items()})
            self.refuse("column-twice", tied[0], first=best.heading, meaning=usual, answers=answers)
            self._refused |= {column.position for column in tied}
        elif key not in CYCLES and self._is_unsure(best):
            self._ask_if_meant(best, key)
            return []
        self._note_reading(best, usual, is_asked=bool(tied))
        return [best]

    def _is_unsure(self, column: Column) -> bool:
        """Return whether a heading over numbers has unknown words, and seems misspelt or has no unit."""
        if not (column.extra_words and column.is_numeric and self.numbers(column)):
            return False
        return bool(meanings.resembled_key(column.words, column.unit_kind)) or not column.unit

    def _note_reading(self, column: Column, usual: str, is_asked: bool) -> None:
        """Say what an unusual heading was taken for. "Process time" is as good as "Cycle time"."""
        is_work_time = column.key == "cycle_time" and not column.has("task run assembly job")
        is_guessed = column.penalty == UNKNOWN_WORDS or column.has("variation variability")
        if is_asked or column.is_told or column.adds_manual_time:
            return
        if is_guessed:
            self._notes.add(
                "heading-guessed", None, column, usual=usual, answers=[{column.heading: column.meaning}]
            )
        elif column.penalty > (LOOSER_WORD if is_work_time else 0) or column.has("quality"):
            self._notes.add("heading-read-as", heading=column.heading, usual=usual)

    def _ask_if_meant(self, column: Column, key: str) -> None:
        answers = self.answers(column, [key])
        self.refuse("misspelt-heading", column._replace(key=key), usual=USUAL_HEADINGS[key], answers=answers)

    def _ask_about_the_rest(self) -> None:
        """Ask about columns that seem misspelt or are unclear, and for the cycle if none gives it."""
        for column in self.unknown:
            key = meanings.resembled_key(column.words, column.unit_kind)
            if key and not self.get(key) and not (key in CYCLES and self.cycle):
                self._ask_if_meant(column, key)
        if not self.cycle and not self._notes.has_fault(CYCLES):
            unread = [
                column for column in self._columns if column.heading and column.key in (None, "part_of_cycle")
            ]
            answers = [
                answer
                for column in sorted(unread, key=lambda column: not column.unit_kind)
                if holds_quantities(column, self._filled(column)) and len(self.numbers(column)) > 1
                for answer in self.answers(column, ["rate" if column.unit_kind == "rate" else "cycle_time"])[
                    :2
                ]
            ]
            self._notes.add("no-cycle-column", key="cycle_time", answers=answers[:_MOST_ANSWERS])
        self._ask_about([column for column in self._columns if column.key not in LABELS])

    def _ask_about(self, columns: list[Column]) -> None:
        """Refuse those of these columns that are not used, and would change the answer."""
        for column in columns:
            question = WORDS["questions"].get(column.key)
            if not question or column.position in self.used | self._refused or self._is_harmless(column):
                continue
            if column.key == "part_of_cycle" and (not self.cycle or self.cycle.has("cycle total")):
                continue
            if column.key == "operators" and any(number % 1 for number in self.numbers(column)):
                if self.get("worker") and max(self.numbers(column)) <= 1:
                    self.used.add(column.position)  # the names say who is shared
                    continue
                question = WORDS["questions"]["shared_operators"]
            instead = listed(question.get("instead", ""))
            if not any(
                other.key in instead and self._filled(other) for other in self.read
            ) and not self._notes.has_fault(instead):
                self.refuse(
                    question["code"],
                    column,
                    answers=self.answers(column, listed(question.get("answers", ""))),
                )


def _fitting_units(kind: str, column: Column, numbers: list[float]) -> list[str]:
    """Return the units in which a column could be of this kind. An empty one leaves it as it is."""
    if kind in ("text", "label"):
        return [""]
    if kind in ("count", "spaces"):
        return [""] if numbers and not column.unit_kind and not any(number % 1 for number in numbers) else []
    if column.unit_kind:
        is_of_kind = column.unit_kind in kind or (column.unit_kind, kind) in (
            ("rate", "frequency"),
            ("share", "number"),
        )
        return [""] if is_of_kind and not (kind == "time" and "/" in column.unit) else []
    if "share" in kind:
        largest = max(numbers, default=0)
        return [
            unit
            for unit, fits in (
                ("%", largest <= 100 and (largest > 1 or kind != "good share")),
                ("fraction", largest <= 1),
            )
            if fits
        ]
    return list(WORDS["kinds"].get(kind, [""]))
