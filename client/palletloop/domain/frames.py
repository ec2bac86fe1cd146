"""A result as a pandas DataFrame. pandas is optional, and is imported only when one is asked for."""

from collections.abc import Mapping
from dataclasses import is_dataclass
from typing import TYPE_CHECKING, Any

from .design import Design
from .display import (
    NOTE_FIELDS,
    Shown,
    field_names,
    figures_of,
    is_table,
    notes_of,
    plain_fields,
    rate_unit_of,
    tables_of,
    unit_of,
    value_at,
)
from .documents import Document
from .errors import MissingExtra, ScenarioError, suggestion
from .formats import HOUR, rate_unit, rates_in
from .interval import Interval
from .wording import note

if TYPE_CHECKING:
    from pandas import DataFrame
else:
    DataFrame = Any


class Tabular(Shown):
    __slots__ = ()

    def to_frame(self, table: str | None = None) -> DataFrame:
        """Return its main table, or the one named, such as "history". A result with no table gives one row.

        Figures keep their names and units. An interval adds the columns `_low` and `_high`, and a rate adds
        `_per_hour`, and `_per_minute` too if the line's rates were given so. The frame's `attrs` hold the
        `warnings` and `notes`, and `all_notes` has them as data.
        """
        try:
            import pandas
        except ImportError:
            raise MissingExtra(note("frame-needs-pandas")) from None
        lead = self._lead()
        rows = _named_rows(self, table) if table else _main_rows(lead)
        with rates_in(rate_unit_of(lead)):
            frame = pandas.DataFrame([_row(row, lead) for row in rows])
        attrs: Document = {"all_notes": [said.to_dict() for said in notes_of(lead)]}
        attrs |= {name: list(map(str, getattr(lead, name))) for name in NOTE_FIELDS if hasattr(lead, name)}
        frame.attrs.update(attrs)
        return frame


def _main_rows(result: Shown) -> Any:
    if result._tables:
        return value_at(result, result._tables[0])
    return next(iter(tables_of(result).values()), [result])


def _named_rows(result: Shown, table: str) -> Any:
    known: Document = {}
    for holder in (result, result._lead()):
        for name in field_names(holder):
            rows = getattr(holder, name)
            if name not in (*NOTE_FIELDS, "all_notes") and (is_table(rows) or rows == ()):
                known[name] = rows
        known |= tables_of(holder)
    if table in known:
        return known[table]
    kind = type(result).__name__
    if not known:
        raise ScenarioError(note("frame-has-no-tables", kind=kind, table=table))
    raise ScenarioError(note("unknown-frame-table", kind=kind, table=table, remedy=suggestion(table, known)))


def _row(item: Any, parent: Shown | None = None, prefix: str = "") -> Document:
    """Return the columns of one row. Those of a nested result start with its name."""
    values = {name: getattr(item, name) for name in plain_fields(item)}
    values |= figures_of(item, in_detail=True)
    row: Document = {}
    for path, value in values.items():
        name = prefix + path.replace(".", "_")
        if isinstance(value, Shown):
            row |= _row(value, prefix=f"{name}_")
        elif isinstance(value, Design):
            row |= {
                prefix + part: getattr(value, part)
                for part in (*value.to_dict(), "spaces")
                if part != "teams"
            }
            row |= {f"{prefix}teams_{team}": size for team, size in (value.teams or {}).items()}
        elif isinstance(value, Mapping):
            row |= {f"{name}_{key}": part for key, part in value.items()}
        elif isinstance(value, Interval) or not (is_dataclass(value) or is_table(value)):
            row |= _columns(name, value, unit_of(path, item, parent))
    return row


def _columns(name: str, value: Any, unit: str | None) -> Document:
    """Return a figure's column, with the ends of an interval and a rate in the units shown."""
    columns = {name: value}
    if isinstance(value, Interval):
        columns[name] = value.mean
        for end, bound in (("low", value.low), ("high", value.high)):
            columns[f"{name}_{end}"] = float("nan") if bound is None else bound
    if unit == "rate" and type(columns[name]) in (int, float):
        columns[f"{name}_per_hour"] = columns[name] * HOUR
        columns[f"{name}_per_{rate_unit().name}"] = columns[name] * rate_unit().seconds
    return columns
