"""Gives each sheet of a workbook its role, and makes one scenario of them."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import get_args

from ...domain.errors import ScenarioError
from ...domain.notes import Note, Place
from ...domain.reading import IGNORE, Reading, Role, SheetReading
from ...domain.wording import note, phrase
from .. import words
from ..findings import placed, station_key
from ..grid import MOST_ROWS, Cell, Grid, texts_of
from ..numbers import is_nothing, starts_as_number, text_of
from ..overrules import Overrules
from ..source import Source, Stated
from ..tables.headings import NO_CYCLE, Header, upright
from ..tables.meanings import CYCLES, UNIT_ALONE
from ..tables.reader import read_stations
from ..tables.workers import read_teams, teams_in
from ..workbook import read_sheets, sheet_called
from .joining import JoinedTable, StationNames
from .plan import with_terms
from .projects import ProjectsSheet
from .terms import label_of
from .terms_sheet import TermsSheet, terms_around

_ROLES: dict[str, Role] = {role.replace(" ", "_"): role for role in get_args(Role) if role != "log"}
_ROLES[IGNORE] = "left out"


class Book:
    def __init__(self, path: Path, content: bytes, overrules: Overrules) -> None:
        self.path, self.notes = path, list[Note]()
        self.grids = read_sheets(path, content, MOST_ROWS, phrase("copy-the-stations"))
        self._hidden = [name for name, grid in self.grids.items() if grid.is_hidden]
        self._told: dict[str, Role] = {}
        self.overrules = replace(overrules, columns=())
        for said in overrules.columns:
            if said.heading.lower().startswith("sheet ") and said.meaning in _ROLES:
                self._told[sheet_called(path, self.grids, said.heading[6:])] = _ROLES[said.meaning]
            else:
                self.overrules = replace(overrules, columns=(*self.overrules.columns, said))
        self._chosen = overrules.sheet_name and sheet_called(path, self.grids, overrules.sheet_name)
        if self._chosen:
            self._told[self._chosen] = "stations"
        saved = {name: role for name in self.grids if (role := overrules.role_of(name))}
        self.roles = dict.fromkeys(self._hidden, _ROLES[IGNORE]) | saved | self._told
        # What the rules left out of a saved reading is still worth its note.
        self._told |= {sheet.name: sheet.role for sheet in overrules.saved.sheets if sheet.by == "user"}
        self._headers = {name: upright(grid, self.overrules)[1] for name, grid in self.grids.items()}
        self._terms = cache(lambda name: TermsSheet(path, self.grids[name], self.overrules))
        self._readings: dict[str, SheetReading] = {}

    def source(self, *, with_plan: bool) -> Source:
        """Return the scenario of all the sheets, or without demand and prices unless `with_plan`."""
        self._find_plain_roles()
        table = self._joined_table()
        for name in self._open():
            has_terms = self._terms(name).holds_terms and not self._holds_stations(name)
            self.roles[name] = "terms" if has_terms else "left out"
        _require_whole([grid for name, grid in self.grids.items() if self.roles[name] != "left out"])
        source = read_stations(self.path, table.grid, self._overrules_for(table).with_mix(self._mix()))
        for sheet in source.reading.sheets if source.reading else ():
            self._readings |= {part.name: part for part in table.readings(sheet)}
        source = self._with_projects(self._with_teams(source), table)
        line_alone = source
        values = self._stated_terms() if with_plan else []
        if source.around:
            name, earlier = table.grid.sheet or "", values if with_plan else None
            self._readings[name], beside, said = terms_around(
                self.path, source.around, self._readings[name], self.overrules, earlier
            )
            values += beside
            self.notes += said
        source = with_terms(source, values)
        for name in () if with_plan else self._with_role("terms"):
            unread = note("terms-sheet-not-used", file=self.path.name, sheet=name)
            self.notes.append(placed(unread, Place(str(self.path), name)))
        self._report_left_out(table)
        sheets = tuple(map(self._reading_of, self.grids))
        notes = (*source.notes, *self.notes, *self.overrules.misfits(str(self.path), sheets))
        source = replace(source, notes=notes, reading=Reading(sheets, self.overrules.time_unit))
        return replace(source, table=line_alone if with_plan else source)

    def _open(self) -> list[str]:
        return [name for name in self.grids if name not in self.roles]

    def _with_role(self, role: Role) -> list[str]:
        return [name for name in self.grids if self.roles.get(name) == role]

    def _holds_stations(self, name: str) -> bool:
        """Return whether a sheet has cycles or rates under a heading that is no label like "Shifts a day"."""
        header = self._headers[name]
        if not (header and header.has_times and header.score > 1):
            return False
        cycles = [column for column in header.columns if column.key in CYCLES]
        return any(column.penalty < UNIT_ALONE and not label_of(column.heading)[0] for column in cycles)

    def _find_plain_roles(self) -> None:
        """Give a role to the sheets of terms, projects and teams, but not to the only one with a line."""
        for name in sorted(self._open(), key=self._holds_stations):
            rest = [other for other in (*self._open(), *self._with_role("stations")) if other != name]
            role = self._plain_role(name) if rest else None
            is_only_table = self._holds_stations(name) and not any(map(self._holds_stations, rest))
            if role and not (is_only_table and self._with_lines([name], "cycle_time")):
                self.roles[name] = role

    def _plain_role(self, name: str) -> Role | None:
        grid = self.grids[name]
        if ProjectsSheet(self.path, grid, self.overrules).lists_projects:
            return "projects"
        terms = self._terms(name)
        if terms.names_demand and not self._holds_stations(name):
            return "terms"
        if terms.is_mostly_terms and (terms.names_demand or terms.holds_terms):
            return "terms"
        return "teams" if teams_in(grid, self.overrules) else None

    def _joined_table(self) -> JoinedTable:
        """Return the stations, with the columns of each sheet that says more of them."""
        told = self._with_role("stations")
        timed = self._chosen or self._likeliest(told or self._open())
        others = [name for name in (*told, *self._open()) if name != timed]
        table = JoinedTable(self.path, self.grids.get(timed, Grid([])), self.overrules)
        # The sheet that lays the line out gives the order, though another may hold the times.
        for name in () if self._chosen or self._lays_out(timed) else filter(self._lays_out, others):
            laid_out = JoinedTable(self.path, self.grids[name], self.overrules)
            if laid_out.join(self.grids[timed]):
                table, others = laid_out, [other for other in others if other != name]
                self.roles[name] = "stations"
                break
        self.roles[timed] = "stations"
        for name in others:
            if table.join(self.grids[name]):
                self.roles[name] = "stations"
            elif name in told:
                self.roles[name] = "left out"
                place = Place(self.path.name, name)
                self.notes.append(note("sheet-not-joined", place, other=table.grid.sheet))
        for name in self._with_role("teams"):
            table.join(self.grids[name], only_workers=True)
        rivals = [name for name in self._open() if len(self._timed([timed, name])) == 2]
        rivals = list(self._with_lines(rivals))
        if rivals and not told:
            names = [name for name in self.grids if name in (timed, *rivals)]
            self.notes.append(
                note("several-sheets-of-stations", Place(str(self.path)), sheets=names, likeliest=timed)
            )
            self._hidden += rivals  # the error names them
        return table

    def _lays_out(self, name: str) -> bool:
        header = self._headers.get(name)
        keys = {column.key for column in header.columns} if header else set()
        return bool(keys & {"buffer", "next", "sequence"}) or words.key_for(name, "sheets") == "stations"

    def _timed(self, names: list[str]) -> dict[str, Header]:
        """Return the sheets with times. One that speaks of cycles or tasks wins over one with just a time."""
        headed = self._headed(names).items()
        timed = {name: header for name, header in headed if header.score > 1 and header.penalty < NO_CYCLE}
        return {name: header for name, header in timed.items() if header.penalty < UNIT_ALONE} or timed

    def _likeliest(self, names: list[str]) -> str:
        timed = self._timed(names)
        if len(names) > 1:
            timed = self._with_lines(timed) or self._with_lines(names, "cycle_time") or timed
        filled = [name for name in names if any(map(any, self.grids[name].rows))]
        # Where no sheet shows stations, or a sheet shows nothing, they may stand in the unread part.
        _require_whole(
            [self.grids[name] for name in names if not timed or name in timed or name not in filled]
        )
        if timed:
            return max(timed, key=lambda name: timed[name].merit)
        headed = self._headed(filled)
        if len(filled) > 1 and not any(header.score > 1 for header in headed.values()):
            self.notes.append(note("no-sheet-of-stations", Place(str(self.path)), sheets=filled))
        return max(headed, key=lambda name: headed[name].merit, default=next(iter(filled or names), ""))

    def _with_lines(self, names: Iterable[str], key: str = "") -> dict[str, Header]:
        """Return the sheets whose rows make a line with this key. Headings like "Model A" do not tell."""
        found = {}
        for name, header in self._headed(names).items():
            source = read_stations(self.path, self.grids[name], self.overrules)
            first = source.written("line", "stations", 0)
            if first is not None and (not key or key in first):
                found[name] = header
        return found

    def _headed(self, names: Iterable[str]) -> dict[str, Header]:
        return {name: header for name in names if (header := self._headers[name])}

    def _overrules_for(self, table: JoinedTable) -> Overrules:
        """Return the user's word on every sheet of stations, as if it were on the one table."""
        saved = [sheet for sheet in self.overrules.saved.sheets if sheet.role == "stations"]
        first = self.overrules.sheet(table.grid.sheet) or next(iter(saved), None)
        if first is None or len(saved) < 2:
            return table.overrules
        whole = replace(first, columns=tuple(part for sheet in saved for part in sheet.columns))
        return replace(table.overrules, saved=Reading((whole,)))

    def _mix(self) -> Cell | None:
        """Return the mix of products that a sheet of terms states, if any."""
        cells = (cell for name in self._with_role("terms") for cell in self._terms(name).cells)
        return next((cell.values[0].cell for cell in cells if cell.read_as.meaning == "products"), None)

    def _with_teams(self, source: Source) -> Source:
        stations = source.written("line", "stations") or ()
        for name in self._with_role("teams"):
            sheet = teams_in(self.grids[name], self.overrules, is_sure=True)
            if sheet and any("worker" in keys or "cleared_by" in keys for keys in stations):
                values, notes = read_teams(self.path, self.grids[name], sheet)
                source = replace(source, teams=source.teams + values, notes=source.notes + notes)
            else:
                self.notes.append(note("teams-sheet-not-used", Place(self.path.name, name)))
            if sheet:
                self._readings[name] = sheet
        return source

    def _with_projects(self, source: Source, table: JoinedTable) -> Source:
        aliases = {}
        for index, station in enumerate(source.written("line", "stations") or ()):
            place = source.place_of(station_key(index))
            row = (place.column if place.is_turned else place.row) or 0
            aliases[index] = [station.get("name", ""), *table.aliases.get(row - 1, ())]
        for name in self._with_role("projects"):
            sheet = ProjectsSheet(self.path, self.grids[name], self.overrules)
            self._readings[name] = sheet.reading
            if aliases:
                source = sheet.added_to(source, StationNames(aliases))
        return source

    def _stated_terms(self) -> list[Stated]:
        grids = {name: self.grids[name] for name in self._with_role("terms")}
        for name in self._with_role("projects"):
            grids[name] = ProjectsSheet(self.path, self.grids[name], self.overrules).beside_projects()
        values = []
        for name, grid in grids.items():
            sheet = TermsSheet(self.path, grid, self.overrules)
            stated, notes = sheet.read()
            values += stated
            self.notes += notes
            reading = self._readings.get(name, sheet.reading)
            self._readings[name] = replace(
                reading, cells=sheet.reading.cells, cell_meanings=sheet.reading.meanings
            )
        return values

    def _report_left_out(self, table: JoinedTable) -> None:
        """Name each sheet that holds data and was not read, unless the user left it out."""
        by_code: dict[str, list[str]] = {}
        for name in self._with_role("left out"):
            beside_first = [
                cell for row in self.grids[name].rows for cell in [c for c in row if not is_nothing(c)][1:]
            ]
            if name in self._told or not beside_first:
                continue
            has_numbers = any(starts_as_number(text_of(cell)) for cell in beside_first)
            is_passed_over = name in self._hidden or (self._chosen and self._holds_stations(name))
            matters = not is_passed_over and (has_numbers or table.is_named_in(self.grids[name]))
            by_code.setdefault("sheets-left-out" if matters else "sheets-passed-over", []).append(name)
        for code, names in by_code.items():
            said = note(code, file=self.path.name, sheets=names, ignore={f"sheet {names[0]}": IGNORE})
            self.notes.append(placed(said, Place(self.path.name, names[0])))

    def _reading_of(self, name: str) -> SheetReading:
        proposed = SheetReading(name, self.roles[name], rows=texts_of(self.grids[name]))
        return replace(self._readings.get(name, proposed), by="user" if name in self._told else "rule")


def _require_whole(grids: list[Grid]) -> None:
    """Raise if any of these sheets, as `read_sheets` gave them, has values that were not read."""
    if errors := [error for grid in grids for error in grid.notes]:
        raise ScenarioError(*errors)
