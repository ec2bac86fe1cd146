"""The bounds of a search: those that were set, the defaults around them, and which hold an answer back."""

from collections.abc import Iterator, Sequence

from ...domain.decisions import DECISIONS, MACHINES, PALLETS, SPACES, TEAMS, UPGRADES, Decision, Holder
from ...domain.design import Design
from ...domain.documents import Document
from ...domain.errors import ScenarioError, suggestion
from ...domain.formats import counted, listed
from ...domain.line import Line
from ...domain.notes import Note
from ...domain.options import ScenarioOptions
from ...domain.scenario import Scenario
from ...domain.wording import note, phrase, spell
from ...search.space import Range, Space

_THESIS_BOUNDS = {"min_buffer": 1, "max_buffer": 31, "min_pallets": 1, "max_pallets": 63}
_USUAL_MOST_SPACES = 1000  # in a buffer, for a line on which that covers a few of the longest stops
_STOPS_COVERED = 4
_MOST_NAMED = 3  # stations


def space_of(scenario: Scenario, limits: Document, is_hybrid: bool) -> Space:
    """Return what a search may choose from, or raise a ScenarioError that lists every bad bound.

    Where no bound is set, the hybrid has only wide ones, within the service's `limits`. It starts small and
    grows a design only while that pays, so the room that it leaves unused costs nothing.
    """
    bounds, faults = _Bounds(scenario, limits, is_hybrid), list[Note]()
    ranges: dict[Decision, tuple[Range, ...]] = {}
    for decision in DECISIONS:
        try:
            if found := bounds.ranges(decision):
                ranges[decision] = tuple(found)
        except ScenarioError as error:
            faults += error.notes
    if faults:
        raise ScenarioError(*faults)
    space = Space(bounds.line, ranges, scenario.search.get("max_spaces"), bounds.is_uniform)
    if space.pallets[0] > space.positions(space.largest()):
        raise ScenarioError(note("too-many-pallets-asked", scenario.place_of("search.min_pallets")))
    return space


class _Bounds:
    """Reads a scenario's `search` section. Its methods raise ScenarioError."""

    def __init__(self, scenario: Scenario, limits: Document, is_hybrid: bool) -> None:
        self._scenario, self._limits, self._is_hybrid = scenario, limits, is_hybrid
        self._given, self.line = scenario.search, _with_present_machines(scenario)
        self.is_uniform = bool(self._given.get("uniform_buffers"))
        defaults = dict(_THESIS_BOUNDS)
        if is_hybrid and not self._given.get("thesis_bounds"):
            defaults |= {"max_buffer": self._largest_buffer(), "max_pallets": limits["pallets"]}
            defaults["min_buffer"] = self._smallest_buffer()
        self._search = defaults | self._given

    def ranges(self, decision: Decision) -> list[Range]:
        """Return a range for each of the decision's numbers, or none if it is left to the line."""
        if decision is MACHINES:  # each station says how many it may have
            return self._machines()
        if decision is TEAMS:
            return self._teams()
        if decision is UPGRADES:
            return self._upgrades()
        if decision is PALLETS and self.line.is_open:
            return [(0, 0)]
        ranges = self._buffers() if decision is SPACES else self._stated(decision)
        highest, limit = max((high for _, high in ranges), default=0), self._limits[decision.limit]
        if highest > limit:
            raise self._fault("bound-past-limit", f"max_{decision.bound}", most=limit, given=highest)
        return ranges

    def _stated(self, decision: Decision) -> list[Range]:
        """Return the range that `search` gives. Without one, the present design's numbers stay."""
        low_key, high_key = f"min_{decision.bound}", f"max_{decision.bound}"
        if high_key in self._search:
            return [self._range(decision, self._search.get(low_key, decision.least), self._search[high_key])]
        if low_key in self._search:
            raise self._fault("bound-needs-other-end", low_key, other=high_key)
        present = self._scenario.design
        return [(count, count) for count in decision.given(present)] if present else []

    def _buffers(self) -> list[Range]:
        """Return their ranges. Buffers that are owned keep their spaces, unless a bound says otherwise."""
        lows, highs = self._for_each("min_buffer"), self._for_each("max_buffer")
        present = self._scenario.buffers
        keeps_spaces = self._scenario.is_existing and "min_buffer" not in self._given
        if keeps_spaces and present:
            if "max_buffer" not in self._given:
                highs = [max(high, *present) for high in highs]
            lows = [max(0, min(size, high)) for size, high in zip(present, highs, strict=True)]
        ranges = [self._range(SPACES, low, high) for low, high in zip(lows, highs, strict=True)]
        pinned = {place: low for place, (low, high) in enumerate(ranges) if low == high and not keeps_spaces}
        pinned |= self._fixed_buffers()
        free = [bounds for place, bounds in enumerate(ranges) if place not in pinned]
        if self.is_uniform and free:
            shared = self._range(SPACES, max(low for low, _ in free), min(high for _, high in free))
            ranges = [shared] * len(ranges)
        for place, size in pinned.items():
            ranges[place] = (size, size)
        fewest = sum(low for low, _ in ranges)
        if self._search.get("max_spaces", fewest) < fewest:
            code = "fewer-spaces-than-owned" if keeps_spaces else "fewer-spaces-than-smallest"
            raise self._fault(code, "max_spaces", fewest=fewest)
        return ranges

    def _fixed_buffers(self) -> dict[int, int]:
        """Return the sizes of the buffers that may not change, by their places."""
        sizes, present = dict[int, int](), self._scenario.buffers
        for wanted in self._given.get("fixed_buffers", ()):
            if not present or len(present) != len(self.line.stations):
                raise self._fault("fixed-buffers-need-sizes", "fixed_buffers")
            if not (stations := self.line.stations_called(wanted)):
                hint = suggestion(wanted, self.line.names)
                raise self._fault("fixed-buffer-unknown", "fixed_buffers", name=wanted, hint=hint)
            sizes |= {station.place: present[station.place] for station in stations}
        return sizes | {self.line.main_line[0].place: 0} if self.line.is_open else sizes

    def _machines(self) -> list[Range]:
        on_offer = [station for station in self.line.stations if station.has_machines_on_offer]
        if not (on_offer and self._is_hybrid) and not self._scenario.machines:
            return []
        ranges = [(count, count) for count in self.line.machines]
        for station in on_offer if self._is_hybrid else ():
            most = station.max_machines or 1
            # Giving up a machine that is paid for would save nothing.
            fewest = min(station.machines, most) if self._scenario.is_existing else 1
            ranges[station.place] = (fewest, most)
        return ranges

    def _teams(self) -> list[Range]:
        """Return a range for each team, from one person up. Wages are not sunk, even on an existing line."""
        teams, present = self.line.teams, self._scenario.reading.sections["design"].get("teams")
        if not present and not any(team.is_on_offer for team in teams):
            return []
        return [
            (1, team.max_size or size) if team.is_on_offer else (size, size)
            for team, size in zip(teams, TEAMS.counts_in(self.line, present), strict=True)
        ]

    def _upgrades(self) -> list[Range]:
        """Return a range for each upgrade. One that is owned stays, unless it may give way to another."""
        owned, upgrades = self._scenario.costs.get("owned", {}).get("upgrades", ()), self.line.upgrades
        ranges = []
        for upgrade in upgrades:
            has_alternative = any(upgrade.excludes(other) for other in upgrades if other != upgrade)
            stays = upgrade.name in owned and not (has_alternative or upgrade.yearly_cost)
            ranges.append((int(stays), 1))
        return ranges

    def _smallest_buffer(self) -> int:
        """Return 1 if `max_buffer` is given, unless that would shut out a present buffer or that bound."""
        most = self._given.get("max_buffer", 0)
        highs = self._real_buffers(most) if isinstance(most, list) else [most]
        return 0 if 0 in (*highs, *self._real_buffers(self._scenario.buffers or [])) else 1

    def _real_buffers(self, sizes: list[int]) -> list[int]:
        """Return the sizes without that in front of an open line's first station, which is always 0."""
        if not self.line.is_open or len(sizes) != len(self.line.stations):
            return sizes
        return [size for place, size in enumerate(sizes) if place != self.line.main_line[0].place]

    def _largest_buffer(self) -> int:
        """Return a size that no answer is likely to reach."""
        known = [
            self._given.get("min_buffer", 0),
            self._scenario.buffers or 0,
            self._given.get("max_spaces", 0),
        ]
        sizes = [max(size, default=0) if isinstance(size, list) else size for size in known]
        upgraded = (self.line.with_upgrades([upgrade.name]) for upgrade in self.line.upgrades)
        longest_stop = max(line.longest_stop for line in (self.line, *upgraded))
        if max(*sizes, _STOPS_COVERED * longest_stop) > _USUAL_MOST_SPACES:
            return int(self._limits["buffer"])
        return min(int(self._limits["buffer"]), _USUAL_MOST_SPACES)

    def _for_each(self, key: str) -> list[int]:
        sizes, count = self._search[key], len(self.line.stations)
        if not isinstance(sizes, list):
            return [sizes] * count
        if self.line.is_open and len(sizes) == count - 1:  # the first has no buffer
            first = self.line.main_line[0].place
            return [*sizes[:first], 0, *sizes[first:]]
        if len(sizes) != count:
            raise self._fault("bounds-miscounted", key, given=len(sizes), stations=count)
        return sizes

    def _range(self, decision: Decision, low: int, high: int) -> Range:
        low_key, high_key = f"min_{decision.bound}", f"max_{decision.bound}"
        if low < decision.least:
            raise self._fault("bound-too-low", low_key, least=decision.least, given=low)
        if low > high:
            raise self._fault("bounds-crossed", high_key, high=high, low=low, other=low_key)
        return low, high

    def _fault(self, code: str, key: str, **values: object) -> ScenarioError:
        return ScenarioError(note(code, self._scenario.place_of(f"search.{key}"), **values))


def _with_present_machines(scenario: Scenario) -> Line:
    line = scenario.typed_line
    present = zip(line.stations, scenario.machines or (), strict=False)
    return line.with_stations(station.changed(machines=count) for station, count in present)


def bounds_met(scenario: Scenario, space: Space, design: Design, objective: str) -> Iterator[Note]:
    """Yield a note on the bounds that this design sits on, where a wider one could do better."""
    met = []
    for decision, ranges in space.ranges.items():
        if decision is UPGRADES:  # one is fitted or not, so there is no wider bound
            continue
        counts = decision.given(design)
        # Less than is possible, or than is paid for, would save nothing.
        floors: Sequence[int] = [decision.least] * len(counts)
        if decision.is_by_station and scenario.is_existing and scenario.design:
            floors = decision.counts(space.line, scenario.design)
        free = [place for place, (low, high) in enumerate(ranges) if low < high]
        at_most = [place for place in free if counts[place] == ranges[place][1]]
        at_least = [place for place in free if counts[place] == ranges[place][0] > floors[place]]
        for end, places in (("max", at_most), ("min", at_least)):
            if places:
                met += _at_bound(space.line, decision, end, places)
    if design.spaces == space.max_spaces and objective != "max-rate":
        met.append(phrase("most-spaces-allowed"))
    if met:
        yield note("answer-at-bound", bounds=met)


def _at_bound(line: Line, decision: Decision, end: str, places: list[int]) -> list[str]:
    """Return words like "the most machines allowed (max_machines) at Test"."""
    bound = _bound(decision, end)
    if decision.is_one_number:
        return [bound]
    holders = [decision.holders(line)[place] for place in places]
    if decision is TEAMS or (decision is SPACES and len(holders) <= _MOST_NAMED):
        return [f"{bound} {listed([holder.where for holder in holders])}"]
    return [decision.located(bound, named(holders))]


def bounds_broken(space: Space, design: Design) -> list[str]:
    """Return them in words. A design that breaks none is one that the search may choose."""
    broken = []
    for decision, ranges in space.ranges.items():
        if decision is UPGRADES:
            continue
        for count, (low, high) in zip(decision.counts(space.line, design), ranges, strict=True):
            if not low <= count <= high:
                broken.append(_bound(decision, "min" if count < low else "max"))
    if space.max_spaces is not None and design.spaces > space.max_spaces:
        broken.append(phrase("most-spaces-allowed"))
    if not space.is_affordable(design):
        broken.append(phrase("the-budget"))
    if any(len({design.buffers[place] for place in group}) > 1 for group in space.groups):
        broken.append(phrase("equal-buffers"))
    return list(dict.fromkeys(broken))


def _bound(decision: Decision, end: str) -> str:
    key = f"{end}_{decision.bound}"
    spelt = spell(key) if key in ScenarioOptions.__optional_keys__ else key
    return phrase("most-allowed" if end == "max" else "fewest-allowed", noun=decision.noun, bound=spelt)


def machine_notes(line: Line, algorithm: str, objective: str) -> Iterator[Note]:
    """Yield notes on where machines were not chosen, though the scenario suggests that they might be."""
    on_offer = [station for station in line.stations if station.has_machines_on_offer]
    if on_offer and algorithm != "hybrid":
        yield note("machines-left-by-algorithm", algorithm=algorithm, stations=named(on_offer))
    elif on_offer and objective == "max-rate":
        yield note("machines-at-any-price")
    for given, missing in (("machine_cost", "max_machines"), ("max_machines", "machine_cost")):
        if left := [
            station for station in line.stations if given in station.keys and station not in on_offer
        ]:
            yield note("machines-not-on-offer", stations=named(left), given=given, missing=missing)


def team_notes(line: Line, objective: str) -> Iterator[Note]:
    """Yield notes on the teams whose sizes were not chosen, or were chosen whatever their wages."""
    if left := [team.name for team in line.teams if not team.is_on_offer]:
        yield note("teams-not-on-offer", teams=left)
    if objective == "max-rate" and any(team.is_on_offer for team in line.teams):
        yield note("teams-at-any-price")


def named(stations: Sequence[Holder]) -> str:
    """Return their names, or their number if they are many."""
    if len(stations) > _MOST_NAMED:
        return counted(len(stations), "station")
    return ", ".join(station.name for station in stations)
