"""Scenarios with feeders, shared workers and fast machines, for the tests of what users see."""

JAMS = {"jam_probability": 0.02, "clear_time": 60}
CREW = "<b>Crew & co</b>"


def station(name, cycle_time, **keys):
    return {"name": name, "cycle_time": cycle_time, **keys}


# A tree of feeders, a repair loop, a team of two and a lone worker.
FED_LOOP = {
    "line": {
        "teams": [{"name": CREW, "size": 2, "walk_time": 3}],
        "stations": [
            station("Load", 22, worker=CREW, manual_time=12),
            station("Marry", 26, cleared_by=CREW, **JAMS),
            station("Test", 40, machines=2, rework_probability=0.1),
            station("Unload", 18, worker=CREW, manual_time=8),
            station("Mend", 60, rework_for="Test", worker="Ann"),
            station("Wind", 25, feeds="Solder"),
            station("Cut", 10, feeds="Solder", quantity=2),
            station("Solder", 23, feeds="Marry", **JAMS),
            station("Screws", 6, feeds="Marry", quantity=4, space_cost=40),
        ],
    },
    "design": {"buffers": [2, 3, 2, 1, 2, 3, 4, 4, 12], "pallets": 8},
    "run": {"length": 40_000, "warmup": 2000, "replications": 2},
}

# Alone, the worker takes 2 × (10 + 3) s for a product. Two need not walk, and make one in 20 s.
ONE_WORKER = {
    "line": {
        "layout": "open",
        "move_time": 0,
        "teams": [{"name": "Fitters", "size": 1, "walk_time": 3, "cost": 45_000, "max_size": 3}],
        "stations": [station(name, 20, worker="Fitters", manual_time=10) for name in ("Press", "Pack")],
    },
    "design": {"buffers": [0, 2]},
    "costs": {"required_rate": "170/h", "penalty_per_unit": 5},
}

BOTTLING = {
    "line": {
        "layout": "open",
        "move_time": 0,
        "rate_unit": "min",
        "operators": 3,
        "stations": [
            station("Filler", 60 / 600, mtbf=1800, repair_time=100),
            station("Labeller", 60 / 690, mtbf=900, repair_time=60),
            station("Packer", 60 / 720, mtbf=1200, repair_time=90),
        ],
    },
    "design": {"buffers": [0, 900, 1800]},
    "costs": {"required_rate": "500/min", "penalty_per_unit": 0.05, "conveyor": 10},
    "run": {"length": 8000, "warmup": 2000, "replications": 2},
}
