"""Decides which of a table's columns are read, which are passed over, and which stop the reading."""

import re
from collections.abc import Mapping, Sequence

from ...domain.errors import ScenarioError, suggestion
from . import meanings
from .context import Context, is_unique
from .headings import Column, column_of
from .meanings import PACES, TEXTS, USUAL_HEADINGS
from .unusable import UNUSABLE

# These say which station, product or line a row belongs to.
_LABELS = ("name", "product", "line", "layout", "date", "sequence", "next", "previous", "batch", "share")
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
    """`texts` holds what stands in each column, by its place."""

    def __init__(
        self, where: str, found: list[Column], texts: Mapping[int, list[str]], ignored: Sequence[str]
    ) -> None:
        self._where, self._found = where, found
        self.notes: list[str] = []
        unwanted = self._named(ignored)
        self._context = Context([column for column in found if column.place not in unwanted], texts)
        self._filled, self._numbers = self._context.filled, self._context.numbers
        self._columns = self._context.reread()
        self.labels = [column for column in self._columns if column.key in _LABELS and self._filled(column)]
        self.read = self._choose()
        self.used = {column.place for column in self.read}
        self._refuse_misspelt()
        if not any(map(self.get, PACES)):
            raise ScenarioError(f'{where}: has no column of cycle times: head one "Cycle time (s)"')

    def get(self, key: str) -> Column | None:
        return next((column for column in self.read if column.key == key), None)

    def labelled(self, key: str) -> list[Column]:
        return [column for column in self.labels if column.key == key]

    def refusal(self, column: Column, why: str) -> ScenarioError:
        return ScenarioError(f'{self._where}: "{column.heading}" {why}. {overruling(column)}')

    def close(self) -> None:
        """Once the rows are read: refuses what is left if it would change the answer, and else names it."""
        for column in self._columns:
            if column.place not in self.used and (why := self._objection(column)):
                raise self.refusal(column, why)
        left = [
            column.heading
            for column in self._found
            if column.place not in self.used and column.heading and (self._filled(column) or not column.key)
        ]
        if left:
            self.notes.append(f"ignored columns: {', '.join(left)}")

    def _objection(self, column: Column) -> str | None:
        """Why a column that is not read would change the answer."""
        key, cycle = column.key, self.get("cycle_time")
        if key in (None, "name") and cycle and self._context.counts_machines(column, cycle):
            key = "count"
        if key not in UNUSABLE or (key == "part_of_cycle" and cycle and cycle.has("cycle total")):
            return None
        harmless, substitutes, why = UNUSABLE[key]
        is_harmless = harmless and set(self._numbers(column)) <= set(harmless)
        is_made_up_for = any(self._filled(own) for own in self.read if own.key in substitutes)
        return None if is_harmless or is_made_up_for else why

    def _named(self, ignored: Sequence[str]) -> set[int]:
        """A column may be named with or without its unit. Commas part the names, unless they are in one."""
        places = set()
        for text in ignored:
            for name in [text] if self._called(text) else filter(str.strip, re.split(r",(?![^(]*\))", text)):
                if not self._called(name):
                    advice = suggestion(name, [column.heading for column in self._found])
                    raise ScenarioError(f'{self._where}: has no column "{name.strip()}" to ignore: {advice}')
                places |= self._called(name)
        return places

    def _called(self, name: str) -> set[int]:
        asked = column_of(0, name)
        exact = {own.place for own in self._found if own.heading.lower() == asked.heading.lower()}
        bare = " ".join(asked.written).lower()
        return exact or {own.place for own in self._found if bare and " ".join(own.written).lower() == bare}

    def _choose(self) -> list[Column]:
        chosen: list[Column] = []
        for key in (*USUAL_HEADINGS, "unit"):
            rivals = [column for column in self._columns if column.key == key and key != "name"]
            rivals = [column for column in rivals if self._filled(column)] or rivals[:1]
            better = [own for own in chosen if own.key in _OUTRANKED_BY.get(key, ()) and self._filled(own)]
            if key == "rate":  # a time that was only guessed to be the cycle gives way
                better = [own for own in better if own.doubt < 4 or own.product]
            if not rivals or better:
                continue
            if key in ("rate", "reading"):
                chosen = [column for column in chosen if column.key != "cycle_time"]
            named = self._by_product(rivals, chosen) if key in _BY_PRODUCT else []
            chosen += rivals if key == "reading" else named or [self._best(rivals)]
        return chosen

    def _by_product(self, rivals: list[Column], chosen: list[Column]) -> list[Column]:
        """One column a product, and perhaps one for all the others."""
        if len(rivals) < 2 and not any(column.product for column in chosen):
            return []
        if any(column.has("cycle") and column.key == "cycle_time" for column in rivals):
            rivals = [column for column in rivals if column.has("cycle product model")]
        elif any(
            column.doubt < 4 and column.key in PACES and not column.has("product model") for column in rivals
        ):
            return []
        named = [own for own in map(_with_product, rivals) if own.product]
        plain = [column for column in rivals if not _with_product(column).product]
        if len(named) == 1 and plain and all(column.has("standard") for column in plain):  # and Deluxe, say
            named, plain = [plain[0]._replace(product="Standard"), *named], []
        for column in named:
            if column.has("line shift week day plant") or re.fullmatch(r"(19|20)\d\d", column.product):
                if plain:
                    return []
                raise self.refusal(column, "and its neighbours time several lines or periods: keep one")
        if not is_unique([column.product for column in named]):
            return []
        return ([self._best(plain)] if plain else []) + named

    def _best(self, rivals: list[Column]) -> Column:
        best, *others = sorted(rivals, key=lambda column: column.doubt)
        if others and others[0].doubt == best.doubt:
            raise self.refusal(others[0], f'and "{best.heading}" both give the {best.key}: rename one')
        if best.key == "jam_probability" and best.unit_kind == "rate" and "(" not in best.heading:
            raise self.refusal(best, 'is not a known heading: give the share of cycles as "Jam rate (%)"')
        usual = USUAL_HEADINGS.get(str(best.key), "")
        if best.extra_words and self._numbers(best) and best.key not in (*PACES, *TEXTS):
            fits = str(best.key).endswith(_UNIT_KINDS.get(best.unit_kind, ()))
            if meanings.resembled_key(best.words, best.unit_kind) or not (fits or best.unit):
                raise self._misspelling(best, str(best.key))
        is_reworded = best.doubt > (best.key == "cycle_time" and not best.has("task run assembly job"))
        if is_reworded and usual and self._filled(best):
            self.notes.append(f'read "{best.heading}" as "{usual.partition(" (")[0]}"')
        return best

    def _refuse_misspelt(self) -> None:
        has_pace = any(map(self.get, PACES))
        for column in self._columns:
            if column.key not in (None, "cycle_time") or not self._numbers(column):
                continue
            key = meanings.resembled_key(column.words, column.unit_kind)
            if key and not self.get(key) and not (key in PACES and has_pace):
                raise self._misspelling(column, key)

    def _misspelling(self, column: Column, key: str) -> ScenarioError:
        return self.refusal(
            column, f'is not a known heading: did you mean "{USUAL_HEADINGS[key]}"? If so, rename it'
        )


def overruling(column: Column) -> str:
    return f'To go on without that column, give --ignore-columns "{column.heading}"'


def _with_product(column: Column) -> Column:
    """A capital that could be a unit is a product here: the S of CT_S and CT_L."""
    product, size = meanings.product_named(column.written), re.search(r"[ _(]([SHD])\)?$", column.heading)
    if not product and size and size[1].lower() == column.unit:
        return column._replace(product=size[1], unit="", unit_kind="")
    return column._replace(product=product, unit=column.unit if column.unit_kind else "")
