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
AWKWARD_NAMES = ["<b>x</b></script>", "=A1", "[red]:smile:", "溶接 $a_{$ שלום"]
AWKWARD = {
    "line": {"stations": [LINE["stations"][1] | {"name": name} for name in AWKWARD_NAMES]},
    "design": {"buffers": [2, 0, 3, 1], "pallets": 6},
    "costs": COSTS | {"required_rate": 0.09},
}
