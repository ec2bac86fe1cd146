"""Decides which of a table's columns are read, which are passed over, and which stop the reading."""

import re
from collections.abc import Mapping, Sequence

from ...errors import ScenarioError, suggestion
from ..numbers import is_nothing, split_number, starts_as_number
from . import meanings
from .headings import Column, column_of
from .meanings import PACES, TEXTS, USUAL_HEADINGS
from .unusable import BREAKDOWNS, UNUSABLE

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
        self._where, self._texts, self._found = where, texts, found
        self.notes: list[str] = []
        self._unwanted = self._named(ignored)
        wanted = [column for column in found if column.place not in self._unwanted]
        self._columns = [self._in_context(column, wanted) for column in wanted]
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
        pace = self.get("cycle_time")
        for column in self._columns:
            if column.key not in UNUSABLE or column.place in self.used:
                continue
            harmless, substitutes, why = UNUSABLE[column.key]
            is_whole = column.key == "part_of_cycle" and pace and pace.has("cycle total")
            is_made_up_for = any(self._filled(own) for own in self.read if own.key in substitutes)
            if set(self._numbers(column)) - set(harmless) and not is_whole and not is_made_up_for:
                raise self.refusal(column, why)
        left = [
            column.heading
            for column in self._found
            if column.place not in self.used and column.heading and (self._filled(column) or not column.key)
        ]
        if left:
            self.notes.append(f"ignored columns: {', '.join(left)}")

    def _filled(self, column: Column) -> list[str]:
        return [text for text in self._texts[column.place] if not is_nothing(text)]

    def _numbers(self, column: Column) -> list[float]:
        numbers = []
        for text in filter(starts_as_number, self._filled(column)):
            try:
                numbers.append(split_number(text.lstrip("'$€£¥ "), ",")[0])
            except ValueError:
                continue
        return numbers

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

    def _in_context(self, column: Column, others: list[Column]) -> Column:
        """Some headings mean one thing or another by their neighbours and by what stands under them."""
        numbers, filled, keys = self._numbers(column), self._filled(column), {own.key for own in others}
        others = [own for own in others if own is not column]
        twin = re.sub("min", "max", column.heading.lower())
        if column.unit == "min" and any(own.heading.lower() == twin for own in others):
            return column._replace(key="shortest" if column.key == "cycle_time" else None, unit="")
        if column.key == "cycle_time" and column.has("std") and self._is_deviation(column, others):
            return column._replace(key="deviation", words=("sd",))
        if column.key in ("deviation", "variation") and len(column.words) == 1:
            before = [own.key for own in others if own.place == column.place - 1]
            if before in (["repair_time"], ["mtbf"], ["clear_time"], ["changeover_time"], ["move_time"]):
                is_usable = (before, column.key) == (["repair_time"], "deviation")
                return column._replace(key="repair_deviation" if is_usable else "spread")
        if column.key == "price":
            return column._replace(key="machine_cost" if "max_machines" in keys else None)
        if (
            column.key == "repair_time"
            and column.has("downtime stop stoppage")
            and keys.isdisjoint((*BREAKDOWNS, "availability"))
        ):
            return column._replace(key="downtime")
        if column.key == "jam_probability" and column.unit_kind == "rate" and "(" not in column.heading:
            raise self.refusal(column, 'is not a known heading: give the share of cycles as "Jam rate (%)"')
        is_counted = len(numbers) == len(filled) and numbers.count(1) > 1 and max(numbers) > 1
        is_named_elsewhere = any(own.key == "name" and _is_unique(self._filled(own)) for own in others)
        if column.words == ("stations",) and is_named_elsewhere and numbers and not _is_unique(filled):
            return column._replace(key="machines")
        if column.words == ("machine",) and is_named_elsewhere and is_counted:
            return column._replace(key="count")
        if column.words == ("machines",) and filled and not numbers:
            is_list = any(re.search(r"[,;/+&]|\band\b|^(yes|two|three)$", text, re.I) for text in filled)
            return column if is_list else column._replace(key="name")
        if column.words == ("time",) and any(re.match(r"\d{4}-\d\d-|holds a date", text) for text in filled):
            return column._replace(key="date")
        if column.is_numeric and filled and not numbers and (column.doubt or column.has("type id name")):
            return column._replace(key=None)
        if column.key in ("rework_at", "rework_probability") and filled and not numbers:
            if {text.lower() for text in filled} <= {"yes", "no", "y", "n", "x", "true", "false"}:
                raise self.refusal(
                    column, 'does not say how often: give "Rework (%)", and perhaps "Rework for"'
                )
            return column if column.key == "rework_at" else column._replace(key="rework_for")
        if (
            column.place == 0
            and not column.key
            and "name" not in keys
            and not numbers
            and "" not in self._texts[0]
        ):
            return column._replace(key="name")
        if column.heading.lower() == "cycles":  # a count
            return column._replace(key=None)
        return column

    def _is_deviation(self, column: Column, others: list[Column]) -> bool:
        """Whether `std` is a deviation, not a standard time."""
        means = [own for own in others if own.key == "cycle_time" and not own.has("std")]
        if column.words[0] != "std" or not means:
            return bool(means)
        return len(column.words) == 1 or sum(self._numbers(column)) < 0.6 * sum(self._numbers(means[0]))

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
        if not _is_unique([column.product for column in named]):
            return []
        return ([self._best(plain)] if plain else []) + named

    def _best(self, rivals: list[Column]) -> Column:
        best, *others = sorted(rivals, key=lambda column: column.doubt)
        if others and others[0].doubt == best.doubt:
            raise self.refusal(others[0], f'and "{best.heading}" both give the {best.key}: rename one')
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


def _is_unique(texts: Sequence[str]) -> bool:
    return 0 < len(texts) == len(set(texts))


def _with_product(column: Column) -> Column:
    """A capital that could be a unit is a product here: the S of CT_S and CT_L."""
    product, size = meanings.product_named(column.written), re.search(r"[ _(]([SHD])\)?$", column.heading)
    if not product and size and size[1].lower() == column.unit:
        return column._replace(product=size[1], unit="", unit_kind="")
    return column._replace(product=product, unit=column.unit if column.unit_kind else "")
