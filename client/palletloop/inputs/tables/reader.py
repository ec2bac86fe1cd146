"""Turns a sheet into a scenario's line and present buffers."""

import re
from collections.abc import Sequence
from pathlib import Path

from ...domain.documents import Document
from ...domain.errors import ScenarioError
from ...domain.notes import Place, from_old_text
from ..grid import Grid
from ..numbers import text_of
from ..source import BufferColumn, Source
from .cells import Cells
from .entries import Entry, Gathering
from .headings import Column
from .labels import Labels
from .layout import Layout
from .meanings import USUAL_HEADINGS
from .routing import Routing
from .stations import Stations

# A column, and those that it says nothing without.
_NEEDS = {
    "clear_time": ("jam_probability", "cycles_between_jams"),
    "repair_time": ("mtbf", "failure_rate", "cycles_between_failures", "availability", "unavailability"),
    "repair_rate": ("failure_rate", "mtbf", "availability"),
    "rework_time": ("rework_probability", "first_pass_yield", "rejects", "yield"),
}
# The columns that a station's key may have come from, besides its own.
_SOURCES = {
    "cycle_time": ("rate",),
    "mtbf": ("failure_rate", "availability"),
    "availability": ("unavailability",),
    "scrap_probability": ("rejects", "yield", "first_pass_yield"),
    "rework_probability": ("first_pass_yield", "rejects"),
}
_LAYOUT = re.compile(r"(?:line )?layout:? +(open|loop)\b.*")
_REPAIR_STATION = re.compile(r"(\S+ )?(rework|repair|touch.?up)( \S+)?", re.IGNORECASE)
_SEVERAL_MACHINES = re.compile(r"\([x×] ?\d\)|\(\d ?[x×]\)|\b[2-9] machines|\bparallel\b", re.IGNORECASE)


def read_stations(path: Path, grid: Grid, ignored: Sequence[str] = ()) -> Source:
    return _Table(path, Layout(path, grid, ignored)).source()


class _Table:
    def __init__(self, path: Path, layout: Layout) -> None:
        self.path, self.layout, self.columns = path, layout, layout.columns
        self._require_two(len(layout.rows))
        self.cells, self.labels = Cells(layout), Labels(layout)
        gathering = Gathering(self.cells, self.labels)
        routing = Routing(gathering)
        self.entries = routing.along_links(routing.with_repair_loops(gathering.stations()))
        self._require_two(len(self.entries))
        self.main = [place for place, entry in enumerate(self.entries) if not entry.get("rework_for")]

    def source(self) -> Source:
        self._require_partners()
        products = self._product_names()
        reader = Stations(self.layout, self.entries, products)
        stations = [reader.station(entry) for entry in self.entries]
        self._move_onward_times(stations)
        self._check_hints(stations)
        if (rate := self.columns.get("rate")) and not self.columns.get("move_time"):
            self.layout.note(
                f'each cycle is one over "{rate.heading}". Moving in comes on top, unless --move-time is 0'
            )
        line = {"stations": stations} | self._mix(products) | self._stated_layout()
        buffers = self._buffers()
        self.columns.close()
        if self.cells.unitless:
            self.layout.note(f"read as seconds, for want of a unit: {', '.join(self.cells.unitless)}")
        notes = tuple(
            from_old_text(f"{self.path.name}: {note}.") for note in (*self.layout.notes, *self.columns.notes)
        )
        return Source(
            str(self.path),
            {"line": line},
            self._origins(stations),
            notes,
            buffers=buffers,
            needs_products=self._changeover_refusal(stations),
            currencies=tuple(self.cells.currencies.items()),
            resolved=("line.stations",),
        )

    def _require_two(self, count: int) -> None:
        if count < 2:
            raise ScenarioError(
                f"{self.layout.name}: a line needs at least 2 stations, one a row, but this has {count}"
            )

    def _require_partners(self) -> None:
        for key, partners in _NEEDS.items():
            column = self.columns.get(key)
            is_given = column and any(self.cells.read(row, column) for row in self.layout.rows)
            if column and is_given and not any(map(self.columns.get, partners)):
                raise self.columns.refusal(column, f'needs a column "{USUAL_HEADINGS[partners[0]]}" too')

    def _changeover_refusal(self, stations: list[Document]) -> str:
        column = self.columns.get("changeover_time")
        if not column or not any("changeover_time" in station for station in stations):
            return ""
        why = "needs the products to change between: give their batches, as in --products A=200,B=100"
        return str(self.columns.refusal(column, why))

    def _product_names(self) -> list[str]:
        if self.labels.product:
            return self.labels.products
        named = [
            column for column in self.columns.read if column.product and column.key in ("cycle_time", "rate")
        ]
        if named:
            self.layout.note("read a product from each of " + ", ".join(f'"{own.heading}"' for own in named))
        return [column.product for column in named]

    def _mix(self, products: list[str]) -> Document:
        """From a column beside the products, or a row under their columns."""
        if (row := self.layout.mix_row) is not None:
            is_batched = re.search("batch|lot", " ".join(map(str, self.layout.grid.rows[row])), re.IGNORECASE)
            key = "batch" if is_batched else "share"
            own = [
                column
                for column in self.columns.read
                if column.product and column.key in ("cycle_time", "rate")
            ]
            sizes = {column.product: {self._size(row, column, key)} for column in own}
        elif self.labels.product and (
            found := self.columns.labelled("batch") or self.columns.labelled("share")
        ):
            key, sizes = str(found[0].key), {product: set() for product in products}
            for row in filter(self.labels.product_of, self.layout.rows):
                sizes[self.labels.product_of(row)].add(self._size(row, found[0], key))
            if any(len(given - {None}) != 1 for given in sizes.values()):
                raise self.columns.refusal(found[0], "must give one number for each product")
            self.columns.used.add(found[0].place)
            if key == "batch" and all(given - {None} == {1} for given in sizes.values()):
                return {}  # one piece at a time, which is no mix
            self.layout.note(f'took the mix of products from "{found[0].heading}"')
        else:
            return {}
        mix = [{"name": name, key: next(iter(given - {None}), None)} for name, given in sizes.items()]
        return {"products": mix} if mix else {}

    def _size(self, row: int, column: Column, key: str) -> float | None:
        unit = column.unit if column.unit_kind == "share" else ""
        size: float | None = self.cells.read(row, column._replace(key=key, unit=unit, unit_kind=""))
        return size

    def _stated_layout(self) -> Document:
        """By a column `Layout`, or a remark like `Layout: open`."""
        stated = [match[1] for remark in self.layout.remarks if (match := _LAYOUT.fullmatch(remark))]
        for column in self.columns.labelled("layout"):
            words = {self.layout.text(row, column).lower() for row in self.layout.rows} - {""}
            if words in ({"open"}, {"loop"}):
                stated += words
                self.columns.used.add(column.place)
        return {"layout": stated[0]} if stated else {}

    def _move_onward_times(self, stations: list[Document]) -> None:
        """A transit time to the next station is that one's time to move in."""
        column = self.columns.get("move_time")
        if not column or not column.has("next after out"):
            return
        onward = [stations[place].pop("move_time", None) for place in self.main]
        for place, time in zip(self.main, onward[-1:] + onward[:-1], strict=True):
            stations[place] |= {} if time is None else {"move_time": time}
        self.layout.note(f'read "{column.heading}" as the time to move into the next station')

    def _check_hints(self, stations: list[Document]) -> None:
        """A name or a remark may say what no column does."""
        fails = any("rework_probability" in station for station in stations) or self.columns.get("rejects")
        for place in self.main:
            station, row = stations[place], self.entries[place].rows[0]
            name, texts = station.get("name", ""), [text_of(cell) for cell in self.layout.grid.rows[row]]
            if any(map(_REPAIR_STATION.fullmatch, self.labels.aliases((row,)))):
                advice = 'name their tester in a column "Rework for"'
                if fails and len(self.main) == len(stations):
                    raise ScenarioError(
                        f"{self.layout.where(row)}: {name} seems to take only failed parts: {advice}. If "
                        "every part passes through it, call it something else"
                    )
                self.layout.note(f"every part passes through {name}. If only failed ones do, {advice}")
            if "machines" not in station and (hint := next(filter(_SEVERAL_MACHINES.search, texts), None)):
                self.layout.note(f'"{hint[:40]}" was read as one machine. If it means more, give "Machines"')

    def _buffers(self) -> BufferColumn | None:
        column = self.columns.get("buffer")
        if not column or all(entry.get("buffer") is None for entry in self.entries):
            return None
        is_after = column.has("after output out next")
        return BufferColumn(
            f'{self.path.name}: "{column.heading}"',
            "after" if is_after else "before" if column.has("before") else None,
            tuple(self._spaces(entry, column) for entry in self.entries),
            tuple(Place(self.layout.where(entry.rows[0], column)) for entry in self.entries),
        )

    def _spaces(self, entry: Entry, column: Column) -> float | None:
        is_dashed = any(self.layout.text(row, column) for row in entry.rows)
        spaces: float | None = entry.get("buffer")
        return 0 if spaces is None and is_dashed else spaces

    def _origins(self, stations: list[Document]) -> dict[str, Place]:
        origins = {"line.stations": self.layout.name, "line.products": self.layout.name}
        for place, (entry, station) in enumerate(zip(self.entries, stations, strict=True)):
            row, path = entry.rows[0], f"line.stations[{place}]"
            origins[path] = self.layout.where(row)
            for key in {*station, "mtbf", "repair_time"}:
                columns = (
                    (self.labels.name,)
                    if key == "name"
                    else map(self.columns.get, (key, *_SOURCES.get(key, ())))
                )
                if column := next(filter(None, columns), None):
                    origins[f"{path}.{key}"] = self.layout.where(row, column)
        return {key: Place(where) for key, where in origins.items()}
