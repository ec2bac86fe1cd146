"""A change to one station that can be bought, as a line lists it."""

from dataclasses import dataclass

from .documents import Document
from .times import Time


@dataclass(frozen=True)
class Upgrade:
    """`set` replaces values of the station of that name, and `scale` multiplies them."""

    keys: Document

    @property
    def name(self) -> str:
        return str(self.keys["name"])

    @property
    def station(self) -> str:
        return str(self.keys["station"])

    @property
    def where(self) -> str:
        return f"at {self.station}"

    @property
    def price(self) -> float:
        return float(self.keys["price"])

    @property
    def yearly_cost(self) -> float:
        return float(self.keys.get("yearly_cost", 0))

    @property
    def set(self) -> Document:
        return dict(self.keys.get("set", {}))

    @property
    def scale(self) -> dict[str, float]:
        return dict(self.keys.get("scale", {}))

    @property
    def changed_keys(self) -> frozenset[str]:
        """Return the values that it changes. The products' cycle times count as `cycle_time`."""
        return frozenset(key.replace("cycle_times", "cycle_time") for key in (*self.set, *self.scale))

    def excludes(self, other: "Upgrade") -> bool:
        """Return whether the two are alternatives, as they change the same value of one station."""
        if self.name == other.name or self.station != other.station:
            return False
        return not self.changed_keys.isdisjoint(other.changed_keys)

    def new_values(self, station: Document, move_time: float) -> Document:
        """Return the values that it gives its station, on a line of this move time. Raises NoSuchTime."""
        present, values = {"move_time": move_time} | station, self.set
        for key, factor in self.scale.items():
            values[key] = Time(present.get(key, 0)).scaled(factor) if factor else 0
        if "cycle_time" in self.scale and "cycle_times" in station:
            factor, times = self.scale["cycle_time"], station["cycle_times"]
            values["cycle_times"] = {product: Time(time).scaled(factor) for product, time in times.items()}
        return values
