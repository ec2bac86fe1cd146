"""Turns a sheet whose columns have their meanings into a scenario's line and present buffers."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Literal

from ...domain.documents import Document
from ...domain.notes import Note, Place
from ..numbers import text_of
from ..source import BufferColumn, Source
from ..words import pattern
from .cells import Cells
from .cycles import STANDARD
from .entries import Entry, Gathering
from .headings import Column
from .labels import Labels
from .layout import Layout
from .links import Links
from .meanings import REPAIR_LOOP, SCENARIO_KEYS, USUAL_HEADINGS, related
from .routing import Routing
from .stations import Stations
from .workers import Workers

# The columns that a station's key may have come from, if it has none of its name.
_SOURCES = {
    "mtbf": ("failure_rate", "availability"),
    "rework_probability": ("first_pass_yield", "rejects"),
}
_MOST_TESTERS = 6  # that a question offers
_SIDES: dict[str | None, Literal["before", "after"]] = {"buffer_before": "before", "buffer_after": "after"}


class Table:
    """Raises a ScenarioError if the rows are not the stations of one line. `told` is by row and key."""

    def __init__(
        self, path: Path, layout: Layout, time_unit: str | None, told: Mapping[tuple[int, str], str]
    ) -> None:
        self.path, self.layout = path, layout
        self.columns, self.notes = layout.columns, layout.notes
        self._answered = {row for row, _ in told}
        self.cells = Cells(layout, time_unit)
        self._require_partners()
        self._require_two(len(layout.rows))
        self.labels = Labels(layout)
        gathering = Gathering(self.cells, self.labels)
        entries = gathering.stations()
        for entry in entries:
            entry.values.update({(key, ""): name for (row, key), name in told.items() if row in entry.rows})
        self.entries = Links(Routing(gathering, entries)).ordered()
        self._require_two(len(self.entries))
        self.main = [
            index
            for index, entry in enumerate(self.entries)
            if not (entry.get("rework_for") or entry.get("feeds"))
        ]
        self.product_columns = [
            column for column in self.columns.read if column.product and column.key in ("cycle_time", "rate")
        ]

    def source(self) -> Source:
        products = self._product_names()
        self._ask_whom_repairs_are_for()
        reader, workers = Stations(self.layout, self.entries, products), Workers(self.cells)
        stations = [reader.station(entry) | workers.keys_of(entry) for entry in self.entries]
        if self.columns.get("manual_time") and not self.columns.get("worker"):
            self.notes.add("each-station-has-a-person", heading=self.columns.heading("manual_time"))
        teams = workers.team_values()
        self._move_onward_times(stations)
        self._check_hints(stations)
        line = {"stations": stations} | self._mix(products) | self._stated_layout()
        self.columns.report_unread()
        station_of_row = {row: index for index, entry in enumerate(self.entries) for row in entry.rows}
        return Source(
            str(self.path),
            {"line": line},
            self._origins(stations),
            self.notes.gathered(station_of_row),
            buffers=self._buffers(),
            teams=teams,
            rate_periods={station_of_row[row]: period for row, period in self.cells.rate_periods.items()},
            needs_products=self._changeover_refusal(stations),
            currencies=tuple(self.cells.currencies.items()),
            resolved=("line.stations",),
        )

    def _require_two(self, count: int) -> None:
        if count < 2:
            raise self.notes.refusal("table-too-short", count=count)

    def _require_partners(self) -> None:
        for column in self.columns.read:
            partners = related(column.key, "needs")
            if not partners or any(map(self.columns.get, partners)) or self.notes.has_fault(partners):
                continue
            if any(self.cells.read(row, column) for row in self.layout.rows):
                self.columns.refuse("column-without-partner", column, partner=USUAL_HEADINGS[partners[0]])

    def _changeover_refusal(self, stations: list[Document]) -> Note | None:
        if not any("changeover_time" in station for station in stations):
            return None
        column = self.columns.get("changeover_time")
        return self.notes.worded("changeover-column-without-products", None, column)

    def _product_names(self) -> list[str]:
        if self.labels.product:
            return self.labels.products
        if self.product_columns:
            headings = [column.heading for column in self.product_columns]
            self.notes.add("products-from-columns", headings=headings)
        return [column.product for column in self.product_columns]

    def _mix(self, products: list[str]) -> Document:
        """Return the line's `products`, from a row under their columns or a column beside their names."""
        row, beside = self.layout.mix_row, self.columns.labelled("batch") or self.columns.labelled("share")
        if row is not None:
            is_batched = re.search("batch|lot", " ".join(map(str, self.layout.grid.rows[row])), re.IGNORECASE)
            key = "batch" if is_batched else "share"
            sizes = {column.product: self._size(row, column, key) for column in self.product_columns}
            usual = self.columns.cycle
            if sizes and usual and not usual.product and (size := self._size(row, usual, key)):
                sizes = {STANDARD: size} | sizes
        elif self.labels.product and beside:
            key, sizes = str(beside[0].key), self._sizes_in(beside[0], products)
        else:
            return {}
        if not sizes or self.notes.has_fault([key], range(len(self.layout.grid.rows))):
            return {}
        return {"products": [{"name": name, key: size} for name, size in sizes.items()]}

    def _sizes_in(self, column: Column, products: list[str]) -> dict[str, float | None]:
        """Return each product's batch or share, or nothing if the column gives no mix."""
        key, rows = str(column.key), list(filter(self.labels.product_of, self.layout.rows))
        self.columns.used.add(column.position)
        given: dict[str, set[float | None]] = {product: set() for product in products}
        for row in rows:
            given[self.labels.product_of(row)] |= {self._size(row, column, key)} - {None}
        if any(len(sizes) != 1 for sizes in given.values()):
            if not self.notes.has_fault([key], rows):
                self.columns.refuse("not-one-size-a-product", column)
            return {}
        if key == "batch" and all(sizes == {1} for sizes in given.values()):
            return {}  # one piece at a time, which is no mix
        self.notes.add("mix-from-column", heading=column.heading)
        return {product: sizes.pop() for product, sizes in given.items()}

    def _size(self, row: int, column: Column, key: str) -> float | None:
        unit = column.unit if column.unit_kind == "share" else ""
        size: float | None = self.cells.read(row, column._replace(key=key, unit=unit, unit_kind=""))
        return size

    def _stated_layout(self) -> Document:
        """Return the line's `layout`, if a column `Layout` or a remark like `Layout: open` states it."""
        stated = [match[1] for match in map(pattern("stated-layout").fullmatch, self.layout.remarks) if match]
        for column in self.columns.labelled("layout"):
            words = {self.layout.text(row, column).lower() for row in self.layout.rows} - {""}
            if words in ({"open"}, {"loop"}):
                stated += words
                self.columns.used.add(column.position)
        return {"layout": stated[0]} if stated else {}

    def _move_onward_times(self, stations: list[Document]) -> None:
        """Give a transit time to the next station to that one, as its time to move in."""
        column = self.columns.get("move_time")
        if not column or column.meaning != "move_time_to_next":
            return
        onward = [stations[index].pop("move_time", None) for index in self.main]
        for index, time in zip(self.main, onward[-1:] + onward[:-1], strict=True):
            if time is not None:
                stations[index]["move_time"] = time
        self.notes.add("transit-to-next", heading=column.heading)

    def _ask_whom_repairs_are_for(self) -> None:
        """Ask about stations of the main line whose names say that they mend, unless that is answered."""
        if self.notes.has_fault(REPAIR_LOOP, self.layout.rows):
            return
        main = [self.entries[index] for index in self.main]
        served = {entry.get("rework_for") for entry in self.entries}
        failing = [entry for entry in reversed(main) if _fails_parts(entry) and entry.name not in served]
        for entry in main:
            mends = any(map(pattern("repair-station").fullmatch, self.labels.aliases(entry.rows[:1])))
            if not mends or self._answered.intersection(entry.rows):
                continue
            testers = [one.name for one in failing if one is not entry]
            answers = [{entry.name: f"rework_for:{name}"} for name in testers[:_MOST_TESTERS]]
            code = "repair-station-in-series"
            if testers and served == {None}:
                code = "repair-station-without-tester"
            about = {"name": entry.name, "answers": [*answers, {entry.name: "rework_for:none"}]}
            self.notes.add(code, entry.rows[0], self.labels.name, key="rework_for", **about)

    def _check_hints(self, stations: list[Document]) -> None:
        """Warn where a name or a remark says what no column does: several machines, or none at all."""
        for index in self.main:
            row = self.entries[index].rows[0]
            texts = list(map(text_of, self.layout.grid.rows[row]))
            hint = next(filter(pattern("several-machines").search, texts), None)
            if hint and not ("machines" in stations[index] or self.notes.has_fault(["machines"], [row])):
                self.notes.add("hint-of-machines", row, hint=hint[:40])
            if hint := next(filter(pattern("not-in-use").fullmatch, texts), None):
                self.notes.add("hint-of-no-station", row, hint=hint[:40])

    def _buffers(self) -> BufferColumn | None:
        column = self.columns.get("buffer")
        if not column or all(entry.get("buffer") is None for entry in self.entries):
            return None
        return BufferColumn(
            replace(self.notes.place(), file=self.path.name, heading=column.heading),
            _SIDES.get(column.meaning),
            tuple(self._spaces(entry, column) for entry in self.entries),
            tuple(self.notes.place(entry.rows[0], column) for entry in self.entries),
            is_length=column.unit_kind == "length",
        )

    def _spaces(self, entry: Entry, column: Column) -> float | None:
        """Return a station's buffer: 0 for a dash, and None for an empty or a faulty cell."""
        spaces: float | None = entry.get("buffer")
        if self.layout.overflowing.intersection(entry.rows):
            return 0  # its cell is not empty, and the row has its error
        if self.notes.has_fault(["buffer"], entry.rows):
            return None
        if spaces is None and any(self.layout.text(row, column) for row in entry.rows):
            return 0
        return spaces

    def _origins(self, stations: list[Document]) -> dict[str, Place]:
        origins = dict.fromkeys(("line.stations", "line.products"), self.notes.place())
        columns = {key: self._column_for(key) for key in {*SCENARIO_KEYS.values()}}
        for index, (entry, station) in enumerate(zip(self.entries, stations, strict=True)):
            row, path = entry.rows[0], f"line.stations[{index}]"
            origins[path] = self.notes.place(row)
            for key in filter(columns.get, (*station, "mtbf", "repair_time")):
                origins[f"{path}.{key}"] = self.notes.place(row, columns[key])
        return origins

    def _column_for(self, key: str) -> Column | None:
        """Return the column that gives this key of a station."""
        if key == "name":
            return self.labels.name
        if key == "feeds":
            return next(iter(self.columns.labelled("next") + self.columns.labelled("previous")), None)
        giving = [source for source, given in SCENARIO_KEYS.items() if given == key]
        return next(filter(None, map(self.columns.get, (key, *_SOURCES.get(key, ()), *giving))), None)


def _fails_parts(entry: Entry) -> bool:
    yields = [entry.get(key) or 1 for key in ("first_pass_yield", "yield")]
    return bool(entry.get("rework_probability") or entry.get("rejects") or min(yields) < 1)
