"""A line with feeders and a team, and a fast one, which several of the service's tests use."""

from tests.lines import exponential

FED_AND_STAFFED = {
    "line": {
        "teams": [{"name": "Fitters", "size": 2, "walk_time": 3, "cost": 45_000, "max_size": 4}],
        "stations": [
            {"name": "Load", "cycle_time": 22, "worker": "Fitters", "manual_time": 12},
            {"name": "Marry", "cycle_time": 26, "cleared_by": "Fitters"}
            | {"jam_probability": 0.02, "clear_time": exponential(70)},
            {"name": "Unload", "cycle_time": 18, "worker": "Fitters"},
            {"name": "Wind", "cycle_time": 20, "feeds": "Solder", "scrap_probability": 0.2},
            {"name": "Solder", "cycle_time": 23, "feeds": "Marry"},
            {"name": "Screws", "cycle_time": 10, "feeds": "Marry", "quantity": 2, "space_cost": 40},
        ],
    },
    "design": {"buffers": [2, 3, 1, 4, 6, 20], "pallets": 6},
    "costs": {"required_rate": 0.03, "penalty_per_unit": 2},
}
BOTTLING = {
    "layout": "open",
    "move_time": 0,
    "operators": 3,
    "rate_unit": "min",
    "stations": [
        {"name": name, "cycle_time": 60 / rate, "mtbf": 1800, "repair_time": exponential(120)}
        for name, rate in (("Fill", 600), ("Label", 690), ("Pack", 720))
    ],
}
