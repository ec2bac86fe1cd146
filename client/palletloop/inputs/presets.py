"""The five systems of Hsiao (1994), each with its reference design from section 3.1.2."""

from typing import NamedTuple

from ..domain.documents import Document


class _System(NamedTuple):
    jam_percentages: tuple[float, ...]
    mean_clear_time: float
    buffers: tuple[int, ...]
    pallets: int
    required_rate: float


_SYSTEMS = {
    "thesis-1": _System((1,) * 10, 18, (3,) * 10, 20, 0.1395),
    "thesis-2": _System((0, 3, 3, 0, 0, 0, 3, 0, 0, 0), 36, (5, 5, 17, 4, 4, 4, 4, 5, 5, 5), 40, 0.1205),
    "thesis-3": _System((0, 3, 0, 3, 0, 3, 0, 0, 0, 0), 36, (4, 4, 10, 10, 12, 12, 4, 4, 4, 4), 40, 0.1225),
    "thesis-4": _System((0, 3, 0, 0, 2, 0, 0, 2, 0, 0), 36, (2, 3, 4, 4, 4, 2, 2, 2, 3, 3), 20, 0.1236),
    "thesis-5": _System(
        (0.5, 3, 0.5, 0.5, 0.5, 0.5, 3, 0.5, 0.5, 0.5), 18, (4, 11, 15, 6, 6, 6, 12, 11, 6, 7), 50, 0.1458
    ),
}
PRESETS = tuple(_SYSTEMS)


def preset(name: str) -> Document:
    system = _SYSTEMS[name]
    clear_time = {"distribution": "exponential", "mean": system.mean_clear_time}
    stations = [
        {"name": f"Station {place}", "cycle_time": 5}
        | ({"jam_probability": percentage / 100, "clear_time": clear_time} if percentage else {})
        for place, percentage in enumerate(system.jam_percentages, 1)
    ]
    return {
        "line": {"stations": stations},
        "design": {"buffers": list(system.buffers), "pallets": system.pallets},
        # The thesis rounds the factor, and its printed costs depend on that.
        "costs": {
            "required_rate": system.required_rate,
            "penalty_per_unit": 10,
            "capital_recovery_factor": 0.16275,
        },
        "search": {"uniform_buffers": name == "thesis-1", "thesis_bounds": True},
    }
