"""Small scenarios that several tests use."""


def exponential(mean):
    return {"distribution": "exponential", "mean": mean}


LINE = {
    "stations": [
        {"name": "Load", "cycle_time": 5},
        {"name": "Press", "cycle_time": 5, "jam_probability": 0.03, "clear_time": exponential(36)},
        {"name": "Weld", "cycle_time": 5, "mtbf": 900, "repair_time": exponential(60)},
    ]
}
DESIGN = {"buffers": [2, 3, 2], "pallets": 7}
COSTS = {"required_rate": 0.139, "penalty_per_unit": 1}
SCENARIO = {"line": LINE, "design": DESIGN, "costs": COSTS}
WITH_MACHINES = {
    "line": {
        "stations": [
            {"name": "Load", "cycle_time": 26, "jam_probability": 0.02, "clear_time": exponential(60)},
            {"name": "Press", "cycle_time": 30, "mtbf": 3600, "repair_time": 240, "scrap_probability": 0.02},
            {"name": "Test", "cycle_time": 68, "rework_probability": 0.07}
            | {"machines": 2, "max_machines": 4, "machine_cost": 30_000},
            {"name": "Mend", "cycle_time": 120, "rework_for": "Test"},
        ]
    },
    "design": {"buffers": [2, 2, 2, 1], "pallets": 7},
    "costs": {"required_rate": 0.027, "penalty_per_unit": 12},
}
AWKWARD_NAMES = ["<b>x</b></script>", "=A1", "[red]:smile:", "溶接 $a_{$ שלום"]
AWKWARD = {
    "line": {"stations": [LINE["stations"][1] | {"name": name} for name in AWKWARD_NAMES]},
    "design": {"buffers": [2, 0, 3, 1], "pallets": 6},
    "costs": COSTS | {"required_rate": 0.09},
}
