"""Follows the columns in which one row names another: links, and repair loops."""

import re
from dataclasses import replace

from ...domain.errors import ScenarioError, suggestion
from .entries import Entry, Gathering
from .headings import Column

_ENDS = {
    "end",
    "exit",
    "sink",
    "out",
    "start",
    "source",
    "finish",
    "done",
    "none",
    "null",
    "-",
    "0",
    "n/a",
    "nan",
}
_IN_PLACE = {"in place", "here", "same", "self", "same station"}
_SHAPES = (
    "is not one path through the stations. The model has stations in series, like machines side by side "
    '(one row and a column "Machines") and repair loops (a column "Rework for")'
)
_NO_STATION_BETWEEN = (
    'sends parts back with no rework station: add its row, with "Rework for" and "Return to"'
)


class Routing:
    def __init__(self, gathering: Gathering) -> None:
        self.gathering, self.labels, self.layout = gathering, gathering.labels, gathering.layout
        self._indexed: list[Entry] = []
        self._by_name: dict[str, list[int]] = {}

    def with_repair_loops(self, entries: list[Entry]) -> list[Entry]:
        """Puts `rework_for` and `return_to` on the rework stations, as the names of stations."""
        testers, returns = dict[int, int](), dict[int, int]()
        for place, entry in enumerate(entries):
            if (tester := self._named(entries, entry, "rework_for")) is not None:
                testers[place] = tester
            mender = self._named(entries, entry, "rework_at")
            if mender is not None and mender != place:
                if mender < place:
                    raise self._wrong(entry, "rework_at", _NO_STATION_BETWEEN)
                if testers.setdefault(mender, place) != place:
                    raise self._wrong(entry, "rework_at", "is another station's too: give each its own row")
                self.layout.note(
                    f"{entries[mender].name} is off the main line, and only reworks for {entry.name}"
                )
        for place, entry in enumerate(entries):
            if (target := self._named(entries, entry, "return_to")) is not None:
                menders = [place] if place in testers else [own for own in testers if testers[own] == place]
                if not menders and target != place:
                    raise self._wrong(
                        entry, "return_to", 'needs a rework station: add its row, with "Rework for"'
                    )
                returns |= dict.fromkeys(menders, target)
        looped = []
        for place, entry in enumerate(entries):
            values = {
                key: value
                for key, value in entry.values.items()
                if key[0] not in ("rework_for", "rework_at", "return_to")
            }
            values |= {
                (key, ""): entries[found[place]].name
                for key, found in (("rework_for", testers), ("return_to", returns))
                if place in found
            }
            looped.append(replace(entry, values=values))
        return looped

    def _wrong(self, entry: Entry, key: str, why: str) -> ScenarioError:
        where = self.layout.where(entry.rows[0], self.layout.columns.get(key))
        return ScenarioError(f'{where}: "{entry.get(key)}" {why}')

    def _named(self, entries: list[Entry], entry: Entry, key: str) -> int | None:
        name = entry.get(key)
        if name is None or name.lower() in _IN_PLACE:
            return None
        places = self._places(entries, name)
        if len(places) != 1:
            advice = (
                suggestion(name, [own.name for own in entries]) if entry.name else 'add a column "Station"'
            )
            raise self._wrong(entry, key, f"is not the name of one station: {advice}")
        return places[0]

    def _places(self, entries: list[Entry], name: str) -> list[int]:
        """Of the stations that have this name, or else that go by it in another column."""
        if entries is not self._indexed:
            self._indexed, self._by_name = entries, {}
            by_alias: dict[str, list[int]] = {}
            for place, entry in enumerate(entries):
                self._by_name.setdefault(entry.name.casefold(), []).append(place)
                for alias in self.labels.aliases(entry.rows):
                    by_alias.setdefault(alias, []).append(place)
            self._by_name = by_alias | self._by_name
        return self._by_name.get(name.casefold(), [])

    def along_links(self, entries: list[Entry]) -> list[Entry]:
        """Orders the main line by a column of next or previous stations. Branches that part and meet again
        at once are machines side by side."""
        columns = self.layout.columns
        for column in (*columns.labelled("next"), *columns.labelled("previous")):
            links = self._links(entries, column)
            texts = {self.labels.text(row, column) for entry in entries for row in entry.rows}
            if not links and (len(texts) == 1 or not column.has("route routing next successor predecessor")):
                continue  # one code for all, or links to documents
            main = [place for place, entry in enumerate(entries) if not entry.get("rework_for")]
            links = set(filter(set(main).issuperset, links))
            ordered = []
            for stage in self._stages(main, links, column):
                own = [entries[place] for place in stage]
                name = " / ".join(entry.name for entry in own)
                ordered.append(self.gathering.side_by_side(own, name, column) if own[1:] else own[0])
            if [entry.rows[0] for entry in ordered] != sorted(entry.rows[0] for entry in ordered):
                self.layout.note(f'put the stations in the order of "{column.heading}"')
            columns.used.add(column.place)
            if len(ordered) < len(main) or ordered != [entries[place] for place in main]:
                entries = ordered + [entry for entry in entries if entry.get("rework_for")]
        return entries

    def _links(self, entries: list[Entry], column: Column) -> set[tuple[int, int]]:
        links, strangers = set(), []
        for place, entry in enumerate(entries):
            for text in {self.labels.text(row, column) for row in entry.rows}:
                names = [text] if self._places(entries, text) else re.split(r"[,;|/&+]| or | and ", text)
                for name in filter(None, (name.strip("[]()'\" ") for name in names)):
                    others = self._places(entries, name)
                    strangers += [] if others or name.lower() in _ENDS else [(place, name)]
                    links |= {(place, other) for other in others if other != place}
        inner = [name for place, name in strangers if place not in (0, len(entries) - 1)]
        if links and inner:
            raise self.layout.columns.refusal(
                column, f'names "{inner[0]}", which is no station of this table'
            )
        return links if column.key == "next" else {(second, first) for first, second in links}

    def _stages(self, main: list[int], links: set[tuple[int, int]], column: Column) -> list[list[int]]:
        following = {place: sorted(second for first, second in links if first == place) for place in main}
        entered = {second for _, second in links}
        stages = [[place for place in main if place not in entered] or main[:1]]
        while links and len(stages) <= len(main):
            ahead = following[stages[-1][0]]
            if any(following[place] != ahead for place in stages[-1]):
                break
            if not ahead or ahead == stages[0]:
                if sorted(place for stage in stages for place in stage) != main:
                    break
                if len(stages[0]) > 1 and column.key == "previous":
                    break  # tasks that must all be done, not alternatives
                return stages
            stages.append(ahead)
        raise self.layout.columns.refusal(column, _SHAPES)
