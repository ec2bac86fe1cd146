"""Made-up lines of any length. Their prices grow with it, so that the same kind of design is best."""

import random

from .real_problems import Document, breaks, jams

_PRICES = {"conveyor": 3000, "floor": "linear", "floor_space": 200}


def ring(stations: int) -> Document:
    """Return a loop on which every third station jams and every tenth breaks down."""
    draw, listed = random.Random(stations), []
    for place in range(stations):
        station: Document = {"cycle_time": round(draw.uniform(24, 30), 1)}
        if place % 3 == 1:
            station |= jams(0.02, 60)
        if place % 10 == 4:
            station |= breaks(36_000, 600)
        listed.append(station)
    return {
        "line": {"stations": listed, "operators": max(1, stations // 10), "move_time": 2},
        "costs": {"required_rate": "100/h", "penalty_per_unit": 2 * stations, **_PRICES},
    }


def open_line(stations: int) -> Document:
    """Return an open line with unlike breakdowns at a quarter of its stations. Half are far faster."""
    draw, listed = random.Random(stations), []
    for _ in range(stations):
        station: Document = {"cycle_time": round(draw.uniform(*draw.choice([(12, 20), (24, 30)])), 1)}
        if draw.random() < 0.25:
            station |= breaks(draw.randint(3000, 20_000), draw.randint(60, 400))
        listed.append(station)
    return {
        "line": {"stations": listed, "layout": "open", "operators": max(1, stations // 10), "move_time": 1},
        "costs": {"required_rate": "110/h", "penalty_per_unit": stations / 2, **_PRICES},
    }
