"""Reads a sheet of priced projects as a line's upgrades, and as machines that it may add."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...domain.documents import Document
from ...domain.errors import ScenarioError, suggestion
from ...domain.line import Line, Station
from ...domain.notes import Note, Place, column_letters
from ...domain.reading import IGNORE, Meaning, ReadAs, SheetReading
from ...domain.wording import note
from .. import words
from ..currency import A_YEAR, currency_in, priced, scale_in, without_currency
from ..findings import station_key
from ..grid import Cell, Grid, cell_at, readable, remarks_in, texts_of
from ..numbers import Measured, is_nothing, text_of
from ..overrules import Overrules
from ..source import Source
from ..tables.context import holds_quantities
from ..tables.headings import column_of
from .effects import Change, changes_in
from .joining import StationNames
from .terms import label_of, name_and_unit

USUAL_HEADINGS = {"project": "Project", "station": "Station", "effect": "Effect", "price": "Price"}
_FURTHER_HEADINGS = {"yearly_cost": "Yearly cost", "amount": "New value", "unit": "Unit"}
_VALUES = tuple(words.table("effect_values"))
_CHANGE_UNITS = ("s", "min", "h", "%", "reduction %", "factor")
_MEANINGS = (
    *(Meaning(key, heading) for key, heading in (USUAL_HEADINGS | _FURTHER_HEADINGS).items()),
    *(Meaning(key, f"New {key.replace('_', ' ')}", _CHANGE_UNITS) for key in _VALUES),
)
_SEARCHED_ROWS = 15


@dataclass
class _Project:
    name: str
    station: Station
    row: int
    prices: dict[str, Measured] = field(default_factory=dict)
    changes: dict[str, tuple[Change, Place]] = field(default_factory=dict)


class ProjectsSheet:
    """A sheet as one of projects, which it need not be: see `lists_projects`."""

    def __init__(self, path: Path, grid: Grid, overrules: Overrules) -> None:
        self.path, self.grid, self._notes = path, grid, list[Note]()
        rows = range(min(len(grid.rows), _SEARCHED_ROWS) or 1)
        proposals = [overrules.applied(self._proposal(row)) for row in rows]
        self._reading = max(proposals, key=lambda sheet: (len(_meanings(sheet)), len(sheet.columns)))
        self._columns = self._reading.columns
        self._rows = range(self._reading.heading_row or 0, len(grid.rows))
        self._positions = {grid.at(at): at for at in range(max(map(len, grid.rows), default=0))}

    def _proposal(self, row: int) -> SheetReading:
        cells = list(map(text_of, self.grid.rows[row])) if self.grid.rows else []
        columns = [_column(position, cell) for position, cell in enumerate(cells) if cell]
        for index, column in enumerate(columns):
            meanings = {other.meaning for other in columns}
            if column.candidates and "project" not in meanings:
                columns[index] = replace(column, meaning="project")
            elif column.meaning == "amount" and meanings.isdisjoint(("effect", *_VALUES)):
                # "Change" says what changes too.
                columns[index] = replace(column, meaning="effect", unit=name_and_unit(column.heading)[1])
            elif column.meaning is None and self._says_how(row, cells.index(column.heading)):
                columns[index] = replace(column, meaning="effect")
        scale = scale_in(remarks_in(self.grid.rows[:row]))
        for index, column in enumerate(columns):
            if column.meaning in ("price", "yearly_cost") and not without_currency(column.unit):
                columns[index] = replace(column, unit=scale + column.unit)
        name = self.grid.sheet or ""
        return SheetReading(name, "projects", row + 1, columns=tuple(columns), meanings=_MEANINGS)

    def _says_how(self, heading_row: int, position: int) -> bool:
        """Return whether a column holds only words like "set", "factor" and "percent"."""
        below = self.grid.rows[heading_row + 1 : heading_row + _SEARCHED_ROWS]
        texts = {text_of(cell_at(cells, position)).lower() for cells in below} - {""}
        return bool(texts) and all(
            words.take(text, "effect_manners")[1] in ("", "%", "percent") for text in texts
        )

    @property
    def reading(self) -> SheetReading:
        return replace(self._reading, rows=texts_of(self.grid))

    @property
    def lists_projects(self) -> bool:
        meanings = _meanings(self._reading)
        is_named = words.key_for((self.grid.sheet or "").lower(), "sheets") == "projects"
        is_headed = any(column.by == "user" or not column.candidates for column in self._of("project"))
        has_changes = not meanings.isdisjoint(("effect", *_VALUES))
        if is_headed:
            return {"station", "price"} <= meanings or (has_changes and bool(meanings & {"station", "price"}))
        return "price" in meanings and ("effect" in meanings or (is_named and has_changes))

    def beside_projects(self) -> Grid:
        """Return the rows that hold a labelled value, such as a budget above or below the list."""
        rows = [cells if self._is_term(row) else [] for row, cells in enumerate(self.grid.rows)]
        return self.grid._replace(rows=rows)

    def _is_term(self, row: int) -> bool:
        filled = [cell for cell in self.grid.rows[row] if cell != ""]
        is_apart = row + 1 < (self._reading.heading_row or 0) or (row in self._rows and len(filled) <= 3)
        return is_apart and len(filled) > 1 and label_of(text_of(filled[0]))[0] == "budget"

    def _of(self, *meanings: str | None) -> list[ReadAs]:
        return [column for column in self._columns if column.meaning in meanings]

    def _cell(self, row: int, column: ReadAs) -> Cell:
        cell = self.grid.cell(row, self._positions[column.at])
        return "" if is_nothing(cell) else cell

    def _text(self, row: int, meaning: str) -> str:
        return next(filter(None, (text_of(self._cell(row, column)) for column in self._of(meaning))), "")

    def _place(self, row: int, column: ReadAs | None = None) -> Place:
        if column is None:
            return self.grid.place(self.path, row)
        return self.grid.place(self.path, row, self._positions[column.at], column.heading)

    def _add(self, code: str, row: int, column: ReadAs | None = None, /, **values: object) -> None:
        self._notes.append(note(code, self._place(row, column), **values))

    def added_to(self, source: Source, names: StationNames) -> Source:
        """Return the source with the projects. One that is not sure is left out, and is an error."""
        rows = [row for row in self._rows if self._is_project(row)]
        projects: list[_Project] = []
        if self._has_columns(rows):
            for row in rows:
                try:
                    self._read_row(row, list(Line(source.document["line"]).stations), names, projects)
                except ScenarioError as question:
                    self._notes += question.notes
            self._report_unread(rows)
        asked = {said.place.row for said in self._notes if said.severity == "error" and said.place}
        for project in projects:
            if project.row + 1 not in asked:
                source = self._with_project(source, project)
        return replace(source, notes=(*source.notes, *self._notes))

    def _is_project(self, row: int) -> bool:
        """Return whether a row is more than a title, a total or a remark."""
        filled = [text_of(cell).lower() for cell in self.grid.rows[row] if not is_nothing(cell)]
        is_total = filled and words.pattern("sum-of-rows").match(filled[0]) and not self._text(row, "station")
        headings = [column.heading.lower() for column in self._columns]
        is_remark = len(filled) < 2 and not self._text(row, "effect")
        return not (is_remark or is_total or filled == headings or self._is_term(row))

    def _has_columns(self, rows: list[int]) -> bool:
        """Return whether each needed meaning has one column, and ask if not."""
        heading_row, before = self._rows.start - 1, len(self._notes)
        for meaning in ("station", "price", "effect") if rows else ():
            columns = self._of(meaning, *_VALUES) if meaning == "effect" else self._of(meaning)
            if not columns:
                unread = [column.heading for column in self._of(None)] or ["HEADING"]
                answer = {"usual": USUAL_HEADINGS[meaning], "answer": {unread[0]: meaning}}
                self._add("projects-lack-column", heading_row, **answer)
            elif meaning == "price" and len(columns) > 1:
                about = {"other": columns[0].heading, "ignore": {columns[1].heading: IGNORE}}
                self._add("projects-priced-twice", heading_row, columns[1], **about)
        return len(self._notes) == before

    def _read_row(
        self, row: int, stations: list[Station], names: StationNames, projects: list[_Project]
    ) -> None:
        """Add the row's project, or add its changes to the project that it goes on with."""
        name, prices = self._text(row, "project"), self._prices(row)
        last = projects[-1] if projects else None
        goes_on = last and (name == last.name or not (name or prices))
        station = last.station if last and goes_on and not self._text(row, "station") else None
        station = station or self._station(row, stations, names)
        if last and goes_on and station == last.station and prices.items() <= last.prices.items():
            project = last
        elif last and goes_on and prices.items() <= last.prices.items():
            raise ScenarioError(note("project-at-two-stations", self._place(row), name=last.name))
        else:
            project = _Project(name, station, row, prices)
            projects.append(project)
        effects = self._effects(row)
        project.name = project.name or f"{station.name}: {', '.join(effects)}"
        if project is not last and any(other.name == project.name for other in projects[:-1]):
            project.name = f"{project.name} ({station.name})"
        for text, place in effects.items():
            for change in changes_in(text, station, place):
                if project.changes.setdefault(change.key, (change, place))[0] != change:
                    raise ScenarioError(note("project-changes-value-twice", place, name=project.name))

    def _station(self, row: int, stations: list[Station], names: StationNames) -> Station:
        for column in self._of("station"):
            found = names.called(text_of(self._cell(row, column)))
            if len(found) == 1:
                return stations[found[0]]
        text = self._text(row, "station")
        hint = suggestion(text, [station.name for station in stations])
        place = self._place(row, self._of("station")[0])
        raise ScenarioError(note("project-at-no-station", place, name=text[:40], hint=hint))

    def _prices(self, row: int) -> dict[str, Measured]:
        prices: dict[str, Measured] = {}
        for column in self._of("price", "yearly_cost"):
            cell, key = self._cell(row, column), str(column.meaning)
            if cell == "":
                continue
            try:
                per = A_YEAR if key == "yearly_cost" else None
                amount, currency = priced(readable(cell), column.unit, column.heading, mark=None, per=per)
            except ValueError as error:
                place = self._place(row, column)
                raise ScenarioError(note("unreadable-value", place, problem=str(error))) from None
            prices[key] = Measured(amount + (prices[key].number if key in prices else 0), currency)
        return prices

    def _effects(self, row: int) -> dict[str, Place]:
        """Return the words for each of a row's changes, put together from its cells and their headings."""
        texts = {column: text for column in self._columns if (text := _words_of(self._cell(row, column)))}
        what, amounts = ([one for one in self._of(key) if one in texts] for key in ("effect", "amount"))
        subject, unit = " ".join(texts[column] for column in what), self._text(row, "unit")
        effects = {
            one: f"{str(one.meaning).replace('_', ' ')} {texts[one]}"
            for one in texts
            if one.meaning in _VALUES
        }
        effects |= {column: f"{subject} {texts[column]} {unit}" for column in amounts}
        if what and not amounts and (not effects or re.search(r"\d", subject)):  # else it only describes them
            effects[what[0]] = subject
        return {f"{text} {column.unit}".strip(): self._place(row, column) for column, text in effects.items()}

    def _with_project(self, source: Source, project: _Project) -> Source:
        place = self._place(project.row)
        if "price" not in project.prices or not project.changes:
            code = "project-without-price" if project.changes else "project-changes-nothing"
            self._add(code, project.row, name=project.name)
            return source
        if "machines" in project.changes:
            return self._with_machines(source, project)
        upgrades = source.written("line", "upgrades") or []
        upgrade: Document = {"name": project.name, "station": project.station.name, **project.prices}
        path = f"line.upgrades[{len(upgrades)}]"
        origins = {"line.upgrades": Place(place.file, place.sheet), path: place}
        origins[f"{path}.price"] = self._place(project.row, self._of("price")[0])
        for change, cell in project.changes.values():
            upgrade.setdefault(change.how, {})[change.key] = change.value
            origins[f"{path}.{change.how}.{change.key}"] = cell
        line = source.document["line"] | {"upgrades": [*upgrades, upgrade]}
        return replace(source, document=source.document | {"line": line}, origins=source.origins | origins)

    def _with_machines(self, source: Source, project: _Project) -> Source:
        """Return the source with more machines on offer at the project's station."""
        stations, place = list(source.document["line"]["stations"]), self._place(project.row)
        station = Station(project.station.place, stations[project.station.place])
        added, (cost, currency) = project.changes["machines"][0].value, project.prices["price"]
        each, most = cost / added, max(station.machines + added, station.max_machines or 0)
        if len(project.changes) > 1 or project.prices.get("yearly_cost", (0,))[0]:
            self._add("project-adds-machine-and-more", project.row, name=project.name)
        elif station.machine_cost not in (None, each):
            prices = {"each": each, "stated": station.machine_cost}
            self._add("machine-priced-twice", project.row, station=station.name, **prices)
        stations[station.place] = station.keys | {"machine_cost": each, "max_machines": most}
        self._notes.append(
            note("project-is-machines", name=project.name, station=station.name, most=most, each=each)
        )
        return replace(
            source,
            document=source.document | {"line": source.document["line"] | {"stations": stations}},
            origins={station_key(station.place, "machine_cost"): place} | source.origins,
            currencies=source.currencies + (((currency, place),) if currency else ()),
        )

    def _report_unread(self, rows: list[int]) -> None:
        for column in self._of(None):
            texts = {row + 1: text_of(self._cell(row, column)) for row in rows}
            closed = [number for number, text in texts.items() if words.key_for(text, "project_states")]
            place = replace(self._place(self._rows.start - 1, column), file=self.path.name)
            ignore = {column.heading: IGNORE}
            if closed:
                self._notes.append(note("projects-seem-closed", place, rows=closed, ignore=ignore))
            elif holds_quantities(column_of(0, column.heading), list(texts.values())):
                self._notes.append(note("project-numbers-not-read", place, ignore=ignore))


def _meanings(sheet: SheetReading) -> set[str | None]:
    return {column.meaning for column in sheet.columns} - {None, IGNORE}


def _column(position: int, heading: str) -> ReadAs:
    """Return what a heading means. The `unit` of a change is the rest of it, like "reduction %"."""
    column = ReadAs(column_letters(position + 1), text_of(heading))
    name, unit = name_and_unit(heading)
    if currency := currency_in(name):
        name, unit = re.sub(r" (in )?k?(\w{3}|\W)$", "", name), unit or name.rpartition(" ")[2] or currency
    meaning = words.key_for(name, "project_columns")
    values, rest = words.take(name, "effect_values")
    if meaning == "present":
        return replace(column, meaning=IGNORE)
    if meaning == "description":
        return replace(column, candidates=("project", "effect"))
    if meaning == "price" and A_YEAR.search(unit):
        meaning = "yearly_cost"
    if meaning == "amount":
        return replace(column, meaning=meaning, unit=f"{name} {unit}".strip())
    if meaning is None and len(values) == 1 and not currency_in(heading):
        return replace(column, meaning=values[0], unit=f"{rest} {unit}".strip())
    return replace(column, meaning=meaning, unit=unit)


def _words_of(cell: Cell) -> str:
    return (
        "; ".join(filter(None, map(text_of, cell.splitlines()))) if isinstance(cell, str) else text_of(cell)
    )
