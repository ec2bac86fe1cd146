"""Which station leads to which. Stations are numbers here, in the order of their rows."""

from collections.abc import Callable

Link = tuple[int, int]  # a station and its next


class Flow:
    """`merged` holds the rows that have become machines of another station."""

    def __init__(self, stations: list[int], links: set[Link]) -> None:
        self.stations, self.links = list(stations), set(links)
        self.merged: list[int] = []

    def before(self, station: int) -> list[int]:
        return sorted(first for first, second in self.links if second == station)

    def after(self, station: int) -> list[int]:
        return sorted(second for first, second in self.links if first == station)

    def side_by_side(self) -> list[list[int]]:
        """Return each set of several stations that have the same neighbours on both sides."""
        groups: dict[tuple[tuple[int, ...], ...], list[int]] = {}
        for station in self.stations:
            groups.setdefault((tuple(self.before(station)), tuple(self.after(station))), []).append(station)
        return [group for neighbours, group in groups.items() if len(group) > 1 and any(neighbours)]

    def merge(self, group: list[int]) -> None:
        """Let the first of these stations stand for them all."""
        others = set(group[1:])
        self.merged += others
        self.stations = [station for station in self.stations if station not in others]
        self.links = set(filter(others.isdisjoint, self.links))

    def forks(self) -> bool:
        return len({first for first, _ in self.links}) < len(self.links)

    def is_one_tree(self) -> bool:
        """Return whether every station leads, by one way, to the same end or the same ring."""
        if self.forks() or not self.stations:
            return False
        end = self._end()
        return all(self._path(station)[-1] in end for station in self.stations)

    def main_line(self, likeliest: Callable[[list[int], int], list[int]]) -> list[int]:
        """Return the main line of one tree, in order.

        Of the stations that lead to one on it, the `likeliest` is on it too, or else that of the longest way.
        """
        main = self._end()
        if len(main) > 1:
            start = main.index(min(main))
            return main[start:] + main[:start]
        while suppliers := likeliest(self.before(main[0]), main[0]):
            main.insert(0, max(suppliers, key=self._longest_way_to))
        return main

    def _path(self, station: int) -> list[int]:
        """Return the stations from this one on, until the way ends or comes round."""
        following, path = dict(self.links), {station: None}
        while station in following and following[station] not in path:
            station = following[station]
            path[station] = None
        return list(path)

    def _end(self) -> list[int]:
        """Return the station at which the first one's way ends, or the ring that it runs into."""
        return self._path(self._path(self.stations[0])[-1])

    def _longest_way_to(self, station: int) -> int:
        length, stations = 0, [station]
        while stations := [supplier for one in stations for supplier in self.before(one)]:
            length += 1
        return length
