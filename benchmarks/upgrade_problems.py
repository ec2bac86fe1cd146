"""Three unlike lines of ten stations, each with a dozen upgrades on offer and a budget."""

from typing import Any

Keys = dict[str, Any]


def _station(name: str, cycle: float, jams: float = 0, mtbf_minutes: float = 0, **more: Any) -> Keys:
    station = {"name": name, "cycle_time": cycle, **more}
    if jams:
        station |= {"jam_probability": jams, "clear_time": 50}
    if mtbf_minutes:
        station |= {"mtbf": 60 * mtbf_minutes, "repair_time": 600}
    return station


def _upgrade(name: str, station: str, price: float, yearly_cost: float = 0, **factors: float) -> Keys:
    return {"name": name, "station": station, "price": price, "yearly_cost": yearly_cost, "scale": factors}


# Sold out, with three stations that are nearly as slow as each other.
SOLD_OUT = {
    "line": {
        "move_time": 2,
        "operators": 2,
        "stations": [
            _station("Load", 16),
            _station("Feed", 18, jams=0.03, mtbf_minutes=500),
            _station("Press", 17, jams=0.005, mtbf_minutes=300),
            _station("Robot", 20, jams=0.004, mtbf_minutes=600),
            _station("Screw", 18.5, jams=0.02, mtbf_minutes=450),
            _station("Weld", 20, jams=0.005),
            _station("Glue", 16, jams=0.015),
            _station("Test", 19.5, jams=0.003, mtbf_minutes=400),
            _station("Mark", 12, jams=0.002),
            _station("Unload", 15),
        ],
        "upgrades": [
            _upgrade("Bowl feeder", "Feed", 12_000, jam_probability=0.5),
            _upgrade("Step feeder", "Feed", 26_000, jam_probability=0.15),
            _upgrade("Press overhaul", "Press", 15_000, mtbf=2.5),
            _upgrade("Faster robot", "Robot", 34_000, cycle_time=0.85),
            _upgrade("Robot paths", "Robot", 11_000, cycle_time=0.95),
            _upgrade("Screw feeder", "Screw", 14_000, jam_probability=0.4),
            _upgrade("Second spindle", "Screw", 21_000, cycle_time=0.88),
            _upgrade("Weld source", "Weld", 24_000, yearly_cost=1500, cycle_time=0.88),
            _upgrade("Glue nozzle", "Glue", 7_000, jam_probability=0.4),
            _upgrade("Test software", "Test", 16_000, cycle_time=0.9),
            _upgrade("Test spares", "Test", 9_000, repair_time=0.5),
            _upgrade("Laser marker", "Mark", 18_000, cycle_time=0.7),
        ],
    },
    "design": {"buffers": [3] * 10, "pallets": 24},
    "costs": {
        "required_rate": "175/h",
        "hours_per_year": 3600,
        "penalty_per_unit": 4,
        "pallet": 900,
        "conveyor": 1500,
        "floor_space": 100,
        "floor": "linear",
        "assembly_value": 30,
        "existing": True,
        "budget": 90_000,
    },
}
# An open line that can meet its demand, with upgrades or with dear conveyor. It scraps at two stations.
NEARLY_ENOUGH = {
    "line": {
        "layout": "open",
        "move_time": 1,
        "operators": 3,
        "stations": [
            _station("Saw", 26, jams=0.02),
            _station("Turn", 29, jams=0.04),
            _station("Drill", 27, jams=0.06),
            _station("Mill", 30, jams=0.01, mtbf_minutes=400),
            _station("Wash", 24, jams=0.02),
            _station("Harden", 28, jams=0.01, scrap_probability=0.02, scrap_cost=4),
            _station("Grind", 29, jams=0.03, mtbf_minutes=300),
            _station("Hone", 27, jams=0.05),
            _station("Gauge", 25, scrap_probability=0.015, scrap_cost=6),
            _station("Pack", 26, jams=0.04),
        ],
        "upgrades": [
            _upgrade("Chip breaker", "Turn", 9_000, jam_probability=0.4),
            _upgrade("Turret", "Turn", 22_000, cycle_time=0.9),
            _upgrade("Coolant", "Drill", 11_000, yearly_cost=600, jam_probability=0.3),
            _upgrade("Carbide cutters", "Mill", 8_000, yearly_cost=2000, cycle_time=0.93),
            _upgrade("New spindle", "Mill", 30_000, cycle_time=0.82),
            _upgrade("Mill spares", "Mill", 6_000, repair_time=0.5),
            _upgrade("Quench control", "Harden", 19_000, scrap_probability=0.3),
            _upgrade("Dresser", "Grind", 13_000, jam_probability=0.4),
            _upgrade("Grinder overhaul", "Grind", 17_000, mtbf=3),
            _upgrade("Hone loader", "Hone", 10_000, jam_probability=0.4),
            _upgrade("Air gauge", "Gauge", 15_000, scrap_probability=0.4),
            _upgrade("Carton erector", "Pack", 12_000, jam_probability=0.3),
        ],
    },
    "design": {"buffers": [0] + [1] * 9},
    "costs": {
        "required_rate": "100/h",
        "hours_per_year": 4000,
        "penalty_per_unit": 8,
        "conveyor": 3000,
        "floor_space": 200,
        "floor": "linear",
        "assembly_value": 20,
        "existing": True,
        "budget": 70_000,
    },
}
# A loop that is yet to be built. Four stations must all be faster before any of them gains.
NEW_LINE = {
    "line": {
        "move_time": 1,
        "operators": 1,
        "stations": [
            _station(f"S{number}", cycle, jams)
            for number, (cycle, jams) in enumerate(
                zip((9, 12, 9, 12, 10, 12, 9, 12, 10, 8), (0.01, 0.002, 0.02, 0.002) * 3, strict=False), 1
            )
        ],
        "upgrades": [
            *(_upgrade(f"Drive {number}", f"S{number}", 14_000, cycle_time=0.84) for number in (2, 4, 6, 8)),
            *(
                _upgrade(f"Guide {number}", f"S{number}", 6_000, jam_probability=0.4)
                for number in (1, 3, 5, 7, 9)
            ),
            _upgrade("Sensor 3", "S3", 3_000, clear_time=0.6),
            _upgrade("Sensor 7", "S7", 3_000, clear_time=0.6),
            _upgrade("Drive 5", "S5", 9_000, cycle_time=0.9),
        ],
    },
    "costs": {
        "required_rate": "310/h",
        "hours_per_year": 2000,
        "penalty_per_unit": 2,
        "pallet": 500,
        "conveyor": 1000,
        "floor_space": 100,
        "floor": "linear",
        "assembly_value": 20,
        "budget": 135_000,
    },
}
PROBLEMS: dict[str, Keys] = {"sold-out": SOLD_OUT, "nearly-enough": NEARLY_ENOUGH, "new-line": NEW_LINE}
