"""Made-up lines that use the rules beyond a plain ring. None has a present design to start from."""

from typing import Any

Document = dict[str, Any]


def exponential(mean: float) -> Document:
    return {"distribution": "exponential", "mean": mean}


def manual(mean: float) -> Document:
    return {"distribution": "lognormal", "mean": mean, "sd": 0.3 * mean}


def jams(probability: float, seconds: float) -> Document:
    return {"jam_probability": probability, "clear_time": exponential(seconds)}


def breaks(mtbf: float, seconds: float) -> Document:
    return {"mtbf": mtbf, "repair_time": exponential(seconds)}


def on_offer(cost: float, most: int) -> Document:
    return {"machine_cost": cost, "max_machines": most}


def station(name: str, cycle: float | Document, **others: Any) -> Document:
    return {"name": name, "cycle_time": cycle, **others}


def scenario(per_hour: float, penalty: float, stations: list[Document], **line: Any) -> Document:
    costs = {"required_rate": per_hour / 3600, "penalty_per_unit": penalty}
    return {"line": {"stations": stations, **line}, "costs": costs}


SMALL = {
    "small-loop": scenario(
        261,
        2,
        [
            station("Load", 9, **jams(0.03, 40)),
            station("Test", 10, rework_probability=0.06, **jams(0.02, 50), **on_offer(150_000, 2)),
            station("Mend", exponential(45), rework_for="Test", scrap_probability=0.2),
            station("Pack", 9, **breaks(1500, 90)),
        ],
    )
    | {"search": {"min_buffer": 1, "max_buffer": [5, 5, 2, 5]}},
    "small-open": scenario(
        293,
        3,
        [
            station("Cut", 9, scrap_probability=0.02, **jams(0.02, 40)),
            station("Drill", manual(19), **breaks(2000, 120), **on_offer(250_000, 3)),
            station("Deburr", manual(10), **on_offer(120_000, 2)),
            station("Wash", 9, **jams(0.03, 40)),
        ],
        layout="open",
    )
    | {"search": {"min_buffer": 1, "max_buffer": 7}},
}
LARGE = {
    "repair-loop": scenario(
        282,
        10,
        [
            station("Load", 8, **jams(0.01, 30)),
            station("Press", 9, scrap_probability=0.01, **jams(0.02, 45)),
            station("Screw", 9.5, **jams(0.03, 30)),
            station("Weld", 9, **breaks(3000, 150)),
            station("Test", 19, machines=2, rework_probability=0.06, **jams(0.01, 60)),
            station("Mend", exponential(60), rework_for="Test", return_to="Weld", scrap_probability=0.1),
            station("Label", 8, **jams(0.02, 25)),
            station("Unload", 8),
        ],
    ),
    "machine-choice": scenario(
        274,
        10,
        [
            station("Load", 8, **jams(0.01, 30)),
            station("Insert", 10, **jams(0.03, 40), **on_offer(300_000, 2)),
            station("Glue", 9, scrap_probability=0.01, **breaks(4000, 180)),
            station("Cure", 33, **on_offer(120_000, 5)),
            station("Screw", 9, **jams(0.02, 35)),
            station("Solder", 10, **breaks(2500, 150), **on_offer(400_000, 2)),
            station("Test", 20, rework_probability=0.05, **jams(0.01, 60), **on_offer(250_000, 3)),
            station("Mend", exponential(70), rework_for="Test", scrap_probability=0.15),
            station("Label", 8, **jams(0.02, 25)),
            station("Unload", 7),
        ],
        operators=2,
    ),
    "open": scenario(
        86.5,
        25,
        [
            station("Saw", 34, **breaks(6000, 400)),
            station("Turn", 72, scrap_probability=0.02, **breaks(9000, 600), **on_offer(350_000, 4)),
            station("Mill", 105, **breaks(12_000, 700), **on_offer(450_000, 4)),
            station("Deburr", manual(36), **on_offer(150_000, 2)),
            station("Wash", 33, **jams(0.02, 120)),
            station("Gauge", 30, rework_probability=0.08, rework_time=manual(50)),
            station("Pack", manual(32)),
        ],
        layout="open",
        operators=2,
    ),
    "products": scenario(
        245,
        5,
        [
            station("Load", 8, **jams(0.01, 30)),
            station("Press", 8, cycle_times={"L": 13}, changeover_time=40, **jams(0.02, 40)),
            station("Fit", manual(10), cycle_times={"S": manual(11), "L": manual(7)}),
            station("Weld", 9, cycle_times={"L": 11}, changeover_time=25, **breaks(3000, 120)),
            station("Test", 19, machines=2, scrap_probability=0.02),
            station("Pack", 8, changeover_time=60, **jams(0.02, 25)),
        ],
        products=[{"name": "S", "batch": 30}, {"name": "L", "batch": 12}],
    ),
}
