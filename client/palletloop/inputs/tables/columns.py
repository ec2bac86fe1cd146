"""Decides which of a table's columns are read, which are passed over, and which cannot be used."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...domain.errors import suggestion
from . import meanings
from .context import Context, holds_quantities, is_unique
from .headings import Column, column_of
from .meanings import BREAKDOWNS, CYCLES, JAMS, QUALITY, TEXTS, UNKNOWN_WORDS, USUAL_HEADINGS
from .table_notes import TableNotes


class _Unusable(NamedTuple):
    """A kind of column that would change the answer, but that the model has no place for."""

    code: str
    harmless: tuple[int, ...] = ()  # the numbers at which it changes nothing
    substitutes: tuple[str, ...] = ()  # any of these columns makes up for it


_STOPS = (*JAMS, *BREAKDOWNS, "availability", "unavailability")
_UNUSABLE = {
    "oee": _Unusable("column-of-oee", harmless=(0, 1, 100), substitutes=_STOPS),
    "downtime": _Unusable("column-of-downtime", harmless=(0,), substitutes=_STOPS),
    "failures": _Unusable("column-of-failures", harmless=(0,), substitutes=BREAKDOWNS),
    "jam_frequency": _Unusable("column-of-jam-counts", harmless=(0,), substitutes=JAMS),
    "total_yield": _Unusable("column-of-total-yield", harmless=(1, 100), substitutes=QUALITY),
    "spread": _Unusable("column-of-spread", harmless=(0,)),
    "operators": _Unusable("column-of-operators", harmless=(0, 1), substitutes=("machines",)),
    "worker_or_count": _Unusable("column-of-workers-or-counts"),
    "technicians": _Unusable("column-of-technicians"),
    "count": _Unusable("column-of-counts", harmless=(1,), substitutes=("machines",)),
    "machine_list": _Unusable("column-of-machine-lists", substitutes=("machines",)),
    "rework_flag": _Unusable("column-of-rework-flags", substitutes=("rework_for",)),
    "batch": _Unusable("column-of-batches", harmless=(1,)),
    "share": _Unusable("column-of-shares", harmless=(1, 100)),
    "part_of_cycle": _Unusable("column-of-cycle-parts", harmless=(0,)),
}
# A column, and those of which it needs one to say anything.
PARTNERS = {
    "clear_time": JAMS,
    "repair_time": (*BREAKDOWNS, "availability", "unavailability"),
    "repair_rate": ("failure_rate", "mtbf", "availability"),
    "rework_time": ("rework_probability", "first_pass_yield", "rejects", "yield"),
}
# These say which station, product or line a row belongs to.
_LABELS: tuple[str, ...] = (
    "name",
    "product",
    "line",
    "layout",
    "date",
    "sequence",
    "next",
    "previous",
    "batch",
    "share",
)
_LABELS += ("team",)
_BY_PRODUCT = ("cycle_time", "rate", "deviation", "variation", "variance")
# A column is not needed beside one that says the same more directly.
_OUTRANKED_BY = {
    **dict.fromkeys(("shortest", "likeliest", "longest", "reading"), ("cycle_time", "rate")),
    **dict.fromkeys(("variation", "variance"), ("deviation",)),
    **dict.fromkeys(("cycles_between_failures", "failure_rate"), ("mtbf",)),
    "rate": ("cycle_time",),
    "cycles_between_jams": ("jam_probability",),
    "repair_rate": ("repair_time",),
    "unavailability": ("availability",),
}
_UNIT_KINDS = {
    "time": ("_time", "mtbf", "deviation"),
    "share": ("probability", "ability", "yield", "rejects"),
}


class Columns:
    """`texts` holds what stands in each column, and `used` the columns that count, both by position."""

    def __init__(
        self, notes: TableNotes, found: list[Column], texts: Mapping[int, list[str]], ignored: Sequence[str]
    ) -> None:
        self._notes, self._found = notes, found
        self._refused: set[int] = set()
        self._unwanted = self._positions_of(ignored)
        self._context = Context([column for column in found if column.position not in self._unwanted], texts)
        self._filled, self._numbers = self._context.filled, self._context.numbers
        self._columns = self._context.reread()
        self.labels = [column for column in self._columns if column.key in _LABELS and self._filled(column)]
        self.read = self._choose()
        self.used = {column.position for column in self.read}
        self.cycle = next((column for column in self.read if column.key in CYCLES), None)
        self._refuse_misspelt()
        if not self.cycle and not notes.has_fault(CYCLES):
            notes.add("no-cycle-column", key="cycle_time")
        self._refuse_unusable([column for column in self._columns if column.key not in _LABELS])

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
        headings = [column.heading]
        for other in self._columns:
            partners = PARTNERS.get(str(other.key), ())
            if column.key in partners and keys.isdisjoint(partners) and self._filled(other):
                headings.append(other.heading)
        self._notes.add(code, None, column, ignore=",".join(headings), **values)

    def report_unread(self) -> None:
        """Say of each column that was not read how much that matters. Call it once the rows are read."""
        self._refuse_unusable(self.labels)
        reread = {column.position: column for column in self._columns}
        by_code: dict[str, list[Column]] = {}
        for found in self._found:
            column = reread.get(found.position, found)
            is_settled = column.position in self.used or column.position in self._refused
            if not is_settled and column.heading and (self._filled(column) or not found.key):
                by_code.setdefault(self._code_for_unread(column), []).append(column)
        for code, columns in by_code.items():
            if code == "ignored-columns":
                self._notes.add(code, headings=[column.heading for column in columns])
            else:
                self._notes.add_for_columns(code, columns)

    def _code_for_unread(self, column: Column) -> str:
        if column.position in self._unwanted:
            return "ignored-columns"
        if column.key == "worker_flag":
            return "workers-not-named"
        if column.key == "stations":
            return "links-not-followed"
        is_data = column.key not in _LABELS and holds_quantities(column, self._filled(column))
        if not is_data or self._is_harmless(column):
            return "ignored-columns"
        if column.key == "part_of_cycle" and column.has("manual operators") and not self.get("worker"):
            return "workers-not-named"
        return "prices-not-read" if column.key == "price" else "numbers-not-read"

    def _is_harmless(self, column: Column) -> bool:
        """Return whether an unusable column holds only numbers that change nothing."""
        unusable = _UNUSABLE.get(str(column.key))
        return bool(unusable and unusable.harmless and set(self._numbers(column)) <= set(unusable.harmless))

    def _refuse_unusable(self, columns: list[Column]) -> None:
        """Refuse those of these columns that are not used, and would change the answer."""
        cycle = self.get("cycle_time")
        for column in columns:
            if column.position in self.used or column.position in self._refused:
                continue
            if column.key in (None, "name") and cycle and self._context.counts_machines(column, cycle):
                column = column._replace(key="count")
            unusable = _UNUSABLE.get(str(column.key))
            if not unusable or self._is_harmless(column):
                continue
            is_in_cycle = column.key == "part_of_cycle" and cycle and cycle.has("cycle total")
            if column.key == "operators":
                shares = [number for number in self._numbers(column) if number % 1]
                if shares and self.get("worker") and max(self._numbers(column)) <= 1:
                    self.used.add(column.position)  # the names say who is shared
                    continue
                if shares:
                    unusable = _Unusable("column-of-shared-operators")
            is_made_up_for = any(map(self._filled, filter(None, map(self.get, unusable.substitutes))))
            if not (is_in_cycle or is_made_up_for or self._notes.has_fault(unusable.substitutes)):
                self.refuse(unusable.code, column)

    def _positions_of(self, ignored: Sequence[str]) -> set[int]:
        """Return where the named columns are. Commas part the names, unless they are in one."""
        positions = set()
        for text in ignored:
            parts = re.split(r",(?![^(]*\))", text)
            while parts:
                candidates = [",".join(parts[:count]) for count in range(len(parts), 0, -1)]
                name = next(filter(self._called, candidates), parts[0])
                parts = parts[len(parts) - candidates.index(name) :]
                positions |= self._called(name)
                if name.strip() and not self._called(name):
                    advice = suggestion(name, [column.heading for column in self._found])
                    self._notes.add("no-column-to-ignore", name=name.strip(), advice=advice)
        return positions

    def _called(self, name: str) -> set[int]:
        """Return the positions of the columns of this name, which may leave out the unit."""
        asked = column_of(0, name)
        exact = [column for column in self._found if column.heading.lower() == asked.heading.lower()]
        bare = " ".join(asked.written).lower()
        alike = [column for column in self._found if bare and " ".join(column.written).lower() == bare]
        return {column.position for column in exact or alike if asked.heading}

    def _choose(self) -> list[Column]:
        """Return the columns to read: for each key the best, or one for each product."""
        chosen: list[Column] = []
        for key in (*USUAL_HEADINGS, "unit"):
            rivals = [column for column in self._columns if column.key == key and key != "name"]
            rivals = [column for column in rivals if self._filled(column)] or rivals[:1]
            outranking = _OUTRANKED_BY.get(key, ())
            better = [column for column in chosen if column.key in outranking and self._filled(column)]
            if key == "rate":  # a time that was only guessed to be the cycle gives way
                better = [column for column in better if column.penalty < UNKNOWN_WORDS or column.product]
            if not rivals or better:
                continue
            if key in ("rate", "reading"):
                chosen = [column for column in chosen if column.key != "cycle_time"]
            if key == "reading":
                chosen += rivals
            elif key in _BY_PRODUCT:
                chosen += self._by_product(rivals, chosen) or self._best(rivals)
            else:
                chosen += self._best(rivals)
        return chosen

    def _by_product(self, rivals: list[Column], chosen: list[Column]) -> list[Column]:
        """Return one column a product, and perhaps one for all the others. Empty if they name no products."""
        if len(rivals) < 2 and not any(column.product for column in chosen):
            return []
        if any(column.has("cycle") and column.key == "cycle_time" for column in rivals):
            rivals = [column for column in rivals if column.has("cycle product model")]
        elif any(
            column.penalty < UNKNOWN_WORDS and column.key in CYCLES and not column.has("product model")
            for column in rivals
        ):
            return []
        named = [column for column in map(_with_product, rivals) if column.product]
        plain = [column for column in rivals if not _with_product(column).product]
        if len(named) == 1 and plain and all(column.has("standard") for column in plain):  # and Deluxe, say
            named, plain = [plain[0]._replace(product="Standard"), *named], []
        for column in named:
            if column.has("line shift week day plant") or re.fullmatch(r"(19|20)\d\d", column.product):
                if plain:
                    return []
                self.refuse("columns-of-several-lines", column)
                self._refused |= {rival.position for rival in rivals}
                return [column._replace(product="")]
        if not is_unique([column.product for column in named]):
            return []
        return self._best(plain) + named if plain else named

    def _best(self, rivals: list[Column]) -> list[Column]:
        """Return the rival with the most usual heading, or none if that one cannot be used."""
        best, *others = sorted(rivals, key=lambda column: column.penalty)
        key = str(best.key)
        usual = USUAL_HEADINGS.get(key, "").partition(" (")[0]
        for other in others:
            if other.penalty == best.penalty:
                self.refuse("column-twice", other, first=best.heading, meaning=usual or key)
        if key == "jam_probability" and best.unit_kind == "rate" and "(" not in best.heading:
            self.refuse("column-of-jam-counts", best)
            return []
        if best.extra_words and self._numbers(best) and key not in (*CYCLES, *TEXTS):
            fits = key.endswith(_UNIT_KINDS.get(best.unit_kind, ()))
            if meanings.resembled_key(best.words, best.unit_kind) or not (fits or best.unit):
                self.refuse("misspelt-heading", best, usual=USUAL_HEADINGS[key])
                return []
        if usual and self._filled(best):
            self._note_reading(best, usual)
        return [best]

    def _note_reading(self, column: Column, usual: str) -> None:
        """Say what an unusual heading was taken for. "Process time" is as good as "Cycle time"."""
        is_work_time = column.key == "cycle_time" and not column.has("task run assembly job")
        if column.penalty == UNKNOWN_WORDS:
            self._notes.add("heading-guessed", None, column, usual=usual)
        elif column.penalty > (meanings.LOOSER_WORD if is_work_time else 0):
            self._notes.add("heading-read-as", heading=column.heading, usual=usual)

    def _refuse_misspelt(self) -> None:
        for column in self._columns:
            if column.key not in (None, "cycle_time") or not self._numbers(column):
                continue
            key = meanings.resembled_key(column.words, column.unit_kind)
            if key and not self.get(key) and not (key in CYCLES and self.cycle):
                self.refuse("misspelt-heading", column._replace(key=key), usual=USUAL_HEADINGS[key])


def _with_product(column: Column) -> Column:
    """Return the column with the product that it names. The S of CT_S and CT_L is no unit here."""
    product, size = meanings.product_named(column.written), re.search(r"[ _(]([SHD])\)?$", column.heading)
    if not product and size and size[1].lower() == column.unit:
        return column._replace(product=size[1], unit="", unit_kind="")
    return column._replace(product=product, unit=column.unit if column.unit_kind else "")
