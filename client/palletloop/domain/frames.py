"""A result as a pandas DataFrame. pandas is optional, and is imported only when one is asked for."""

from collections.abc import Mapping
from dataclasses import is_dataclass
from typing import TYPE_CHECKING, Any

from .design import Design
from .display import REMARKS, Shown, figures_of, is_table, own_fields, tables_of, unit_of, value_at
from .documents import Document
from .errors import MissingExtra, ScenarioError, suggestion
from .interval import Interval

if TYPE_CHECKING:
    from pandas import DataFrame
else:
    DataFrame = Any


class Tabular(Shown):
    __slots__ = ()

    def to_frame(self, table: str | None = None) -> DataFrame:
        """Its main table, or the one named, such as "history". A result with no table gives one row.

        Figures keep their names and units. An interval adds the columns `_low` and `_high`, and a rate adds
        `_per_hour`. The frame's `attrs` hold the warnings and notes.
        """
        try:
            import pandas
        except ImportError:
            raise MissingExtra("to_frame() needs pandas: pip install pandas") from None
        lead = self._lead()
        rows = _named_rows(self, table) if table else _main_rows(lead)
        frame = pandas.DataFrame([_row(row, lead) for row in rows])
        frame.attrs = {kind: list(getattr(lead, kind)) for kind in REMARKS if hasattr(lead, kind)}
        return frame


def _main_rows(item: Shown) -> Any:
    return value_at(item, item._tables[0]) if item._tables else next(iter(tables_of(item).values()), [item])


def _named_rows(item: Shown, table: str) -> Any:
    known: Document = {}
    for owner in (item, item._lead()):
        for name in getattr(owner, "__dataclass_fields__", ()):
            if name not in REMARKS and (is_table(rows := getattr(owner, name)) or rows == ()):
                known[name] = rows
        known |= tables_of(owner)
    if table not in known:
        remedy = suggestion(table, known) if known else "leave out the name"
        raise ScenarioError(f'this {type(item).__name__} has no table "{table}": {remedy}')
    return known[table]


def _row(item: Any, owner: Shown | None = None, prefix: str = "") -> Document:
    values = {name: getattr(item, name) for name in own_fields(item)} | dict(figures_of(item, in_detail=True))
    row: Document = {}
    for path, value in values.items():
        name = prefix + path.replace(".", "_")
        if isinstance(value, Shown):
            row |= _row(value, prefix=f"{name}_")
        elif isinstance(value, Design):
            parts = value.to_dict() | {"spaces": value.spaces}
            row |= {prefix + part: getattr(value, part) for part in parts}
        elif isinstance(value, Mapping):
            row |= {f"{name}_{key}": own for key, own in value.items()}
        elif isinstance(value, Interval) or not (is_dataclass(value) or is_table(value)):
            ends = (
                {f"{name}_low": value.low, f"{name}_high": value.high} if isinstance(value, Interval) else {}
            )
            row[name] = value.mean if ends else value
            row |= {end: float("nan") if bound is None else bound for end, bound in ends.items()}
            if unit_of(path, item, owner) == "rate" and type(row[name]) in (int, float):
                row[f"{name}_per_hour"] = row[name] * 3600
    return row
