"""Made-up lines with feeders, shared workers or thousands of bottles. None has a present design."""

from .real_problems import Document, breaks, jams, manual, scenario, station

_PRICES = {"conveyor": 6000, "floor_space": 600, "pallet": 1500, "hours_per_year": 4000}
_BOTTLE_PRICES = {"conveyor": 60, "floor_space": 4, "assembly_value": 0.2, "hours_per_year": 6000}


def team(name: str, cost: float, most: int, walk_time: float = 0) -> Document:
    return {"name": name, "cost": cost, "max_size": most, "walk_time": walk_time}


def worked(by: str, seconds: float) -> Document:
    return {"worker": by, "manual_time": seconds}


def priced(document: Document, prices: Document) -> Document:
    return document | {"costs": document["costs"] | prices}


def rated(name: str, per_minute: float, mtbf_minutes: float, mttr_minutes: float) -> Document:
    return station(name, 60 / per_minute, **breaks(60 * mtbf_minutes, 60 * mttr_minutes))


_SMALL_FED = scenario(
    132,
    4,
    [
        station("Wind", manual(22), feeds="Marry", space_cost=1500, **worked("Fitters", 11)),
        station("Load", 22, **worked("Fitters", 12), **jams(0.03, 80)),
        station("Marry", 23, **jams(0.03, 70)),
        station("Pack", manual(21)),
    ],
    layout="open",
    teams=[team("Fitters", cost=12_000, most=3, walk_time=2)],
)
_SMALL_FED_LOOP = scenario(
    131,
    4,
    [
        station("Load", 22, **worked("Fitters", 10), **jams(0.03, 80)),
        station("Marry", manual(23)),
        station("Unload", 20, **worked("Fitters", 9)),
        station("Screws", 10, feeds="Marry", quantity=2, space_cost=500, **jams(0.02, 60)),
    ],
    teams=[team("Fitters", cost=25_000, most=2, walk_time=2)],
)
_MOTORS = scenario(
    112,
    10,
    [
        station("Load", 22, **worked("Fitters", 12)),
        station("Press", 24, **jams(0.02, 70)),
        station("Marry", manual(25), **worked("Fitters", 14)),
        station("Screw", 24, **jams(0.03, 60), cleared_by="Fitters"),
        station("Test", 25, scrap_probability=0.01, **breaks(6000, 300)),
        station("Unload", 20, **worked("Fitters", 9)),
        station("Wind", 25, feeds="Solder", **breaks(4000, 240)),
        station("Solder", manual(23), feeds="Marry", **worked("Fitters", 10)),
        station("Head", 5, feeds="Thread", space_cost=100, **jams(0.01, 60)),
        station("Thread", 5.5, feeds="Screw", quantity=4, space_cost=100, **jams(0.008, 70)),
    ],
    teams=[team("Fitters", cost=45_000, most=5, walk_time=3)],
)
_CABINETS = scenario(
    57,
    30,
    [
        station("Cut door", 48, feeds="Edge door", **breaks(7200, 420)),
        station("Edge door", manual(46), feeds="Hang door", **worked("Joiners", 20)),
        station("Cut shelf", 23, feeds="Fit shelves", quantity=2, space_cost=2000, **jams(0.02, 120)),
        station("Saw", 47, **breaks(9000, 480)),
        station("Drill", 50, **jams(0.03, 150)),
        station("Glue", manual(48), **worked("Joiners", 25)),
        station("Fit shelves", manual(47), **worked("Joiners", 28)),
        station("Hang door", manual(50), **worked("Joiners", 24)),
        station("Inspect", manual(42), rework_probability=0.06, **worked("Packers", 20)),
        station("Pack", 45, **worked("Packers", 26)),
    ],
    layout="open",
    teams=[
        team("Joiners", cost=40_000, most=4, walk_time=4),
        team("Packers", cost=30_000, most=2, walk_time=3),
    ],
)
_BOTTLES = scenario(
    60 * 545,
    0.02,
    [
        rated("Depalletiser", 720, mtbf_minutes=45, mttr_minutes=2),
        rated("Filler", 600, mtbf_minutes=60, mttr_minutes=3) | {"scrap_probability": 0.003},
        rated("Labeller", 690, mtbf_minutes=20, mttr_minutes=1.5),
        rated("Packer", 720, mtbf_minutes=25, mttr_minutes=2.5),
        rated("Palletiser", 780, mtbf_minutes=40, mttr_minutes=2),
    ],
    layout="open",
    move_time=0,
    operators=3,
)

SMALL = {
    "small-fed": priced(_SMALL_FED, _PRICES) | {"search": {"min_buffer": 0, "max_buffer": 9}},
    "small-fed-loop": priced(_SMALL_FED_LOOP, _PRICES)
    | {"search": {"min_buffer": 0, "max_buffer": [3, 3, 3, 9]}},
}
LARGE = {
    "motors": priced(_MOTORS, _PRICES),
    "cabinets": priced(_CABINETS, _PRICES),
    "bottles": priced(_BOTTLES, _BOTTLE_PRICES),
}
