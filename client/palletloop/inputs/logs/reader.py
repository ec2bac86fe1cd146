"""From a log's file to its rows: whose each is, when it began, how long it lasted, and if it is a stop."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...domain.errors import ScenarioError
from ...domain.notes import Place
from ...domain.reading import ReadAs, Reading, Upload
from ...domain.wording import note
from .choices import TIME_ROLES, LogChoices
from .columns import Heading
from .labels import Labels, drop_remarks, has_few_names, match_stations, only_station
from .ledger import Ledger
from .names import Match, Names, plain
from .proposal import choose_columns, reading_of
from .spans import Spans, read_spans
from .states import States
from .table import open_table
from .unread import may_hold_states, notes_on_unread


class Rows(NamedTuple):
    """What a log's cells say. The headings and the labels are by role."""

    headings: dict[str, Heading]
    labels: dict[str, Labels]
    matches: list[Match | None]  # for each text in the column of stations
    spans: Spans
    is_planned: np.ndarray  # as time off, which is cut out of stops
    has_changes: bool  # each row is a change of state
    reading: Reading


def read_rows(file: object, names: Names, choices: LogChoices) -> tuple[Rows | None, Ledger]:
    """Return the rows, unless an error leaves them open, and the ledger, which holds every error."""
    errors = (*choices.errors, *names.errors)
    if isinstance(file, str | os.PathLike):
        file = Path(file)
    if not isinstance(file, Path | Upload):
        return None, Ledger(Place(), [note("log-not-a-file", Place(setting="log")), *errors])
    ledger = Ledger(Place(file=file.name), errors)
    try:
        return _read(file, names, choices, ledger), ledger
    except ScenarioError as error:
        ledger.notes += error.notes
        return None, ledger


def _read(file: Path | Upload, names: Names, choices: LogChoices, ledger: Ledger) -> Rows | None:
    table = open_table(file, choices, ledger)
    headings, has_changes = choose_columns(table, names, choices, ledger)
    reading, mark = reading_of(table, headings, choices), table.mark
    ledger.notes += notes_on_unread(table, headings, names, ledger.place)
    unread = [
        (heading, column)
        for heading in table.headings
        if not heading.is_among(headings) and not (has_changes and heading.has("earlier"))
        if may_hold_states(heading, column := Labels.of(table.sample(heading)))
    ]
    cells, numbers, is_too_wide = table.take(headings)
    del table  # it holds the file's text
    labels = {role: Labels.of(cells.pop(role)) for role in headings if role not in TIME_ROLES}
    ledger.enter(numbers)
    ledger.drop(is_too_wide, "more cells than headings, as from a comma without quotes", is_fault=True)
    place = headings["station"].place_in(ledger.place) if "station" in labels else ledger.place
    if "station" in labels and not has_few_names(labels["station"], place, ledger):
        del labels["station"]
    drop_remarks(labels, cells, names, ledger)
    if choices.station and names.stations:
        labels["station"] = only_station(choices.station, labels.get("station"), place, names, ledger)
    stations = labels.get("station", Labels([""], np.zeros_like(numbers)))
    is_stranger = stations.by_row(names.find(text) is None for text in stations.texts)
    machines = _machines_in_turn(labels, ledger) if has_changes else None
    states = States(labels, headings, choices, ledger)
    is_planned = states.drop_others()
    spans = read_spans(headings, cells, mark, choices, ledger, is_stranger=is_stranger, machines=machines)
    matches = []
    if "station" in labels and names.stations:
        lengths = spans.lengths if spans else None
        matches = match_stations(stations, lengths, place, names, choices.skip_unmatched, ledger)
    if spans is None:
        return None
    states.ask_which_are_stops(spans.lengths, has_changes)
    states.check_unread(unread, spans.lengths)
    told = states.as_read()
    told += [ReadAs("", name, "station", station, by="user") for name, station in choices.match.items()]
    reading = Reading((replace(reading.sheets[0], cells=tuple(told)),))
    return Rows(headings, labels, matches, spans, is_planned, has_changes, reading)


def _machines_in_turn(labels: Mapping[str, Labels], ledger: Ledger) -> np.ndarray:
    """Return a number for each row, alike for those of one machine; or -1 for one that is no state."""
    machines = np.zeros_like(ledger.rows)
    for column in filter(None, map(labels.get, ("station", "machine"))):
        machines = machines * len(column.texts) + column.alike(map(plain, column.texts))
    return np.where(ledger.is_used, machines, -1)
