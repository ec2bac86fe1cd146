"""A line with every rule that the report must draw."""

REPAIR_LINE = {
    "products": [{"name": "Small", "batch": 20}, {"name": "Large", "batch": 10}],
    "stations": [
        {"name": "Load", "cycle_time": 8, "move_time": 2},
        {"name": "Press", "cycle_time": 7, "changeover_time": 25, "scrap_probability": 0.1},
        {"name": "Test", "cycle_time": 25, "machines": 3, "rework_probability": 0.2},
        {"name": "Strip", "cycle_time": 20, "rework_for": "Test"},
        {"name": "Mend", "cycle_time": 70, "machines": 2, "rework_for": "Test", "return_to": "Press"},
        {"name": "Inspect", "cycle_time": 6, "rework_probability": 0.1},
        {"name": "Polish", "cycle_time": 15, "rework_for": "Inspect", "return_to": "Pack"},
        {"name": "Pack", "cycle_time": 6},
    ],
}
BUFFERS = [2, 3, 2, 1, 0, 0, 1, 2]
