"""Makes seeded random lines that favour the awkward cases: ties, no travel time, crews and full rings."""

from dataclasses import replace

from palletloop_service.model import times
from palletloop_service.model.line import Design, Line, Run
from palletloop_service.model.station import OPERATORS, Mix, Station, Team


def random_time(rng, mean, whole):
    """Return a time of about this mean. With `whole` it takes whole seconds, which makes ties common."""
    whole_times = [
        times.fixed(mean),
        times.fixed(mean),
        times.geometric(mean),
        times.empirical([0, 1, mean, 2 * mean]),
    ]
    others = [
        times.exponential(mean),
        times.uniform(0, 2 * mean),
        times.triangular(0, mean, 2 * mean),
        times.normal(mean, mean),
        times.lognormal(mean, mean),
        times.gamma(mean, 1.5 * mean),
        times.weibull(mean, 0.5 * mean),
    ]
    return rng.choice(whole_times if whole else whole_times + others)


def random_line(rng, most_stations=7):
    whole, steady, often = rng.random() < 0.6, rng.random() < 0.5, rng.choice([0.1, 0.3, 1])
    stations = tuple(
        Station(
            name=str(number),
            cycle_time=times.fixed(rng.randint(2, 3))
            if steady
            else random_time(rng, rng.randint(1, 4), whole),
            jam_probability=often * rng.choice([0, 0.05, 0.3, 1]),
            clear_time=random_time(rng, rng.randint(1, 9), whole),
            mtbf=rng.choice([None, None, 2 / often, 40 / often]),
            repair_time=random_time(rng, rng.randint(1, 9), whole),
        )
        for number in range(rng.randint(2, most_stations))
    )
    return Line(
        stations, rng.choice([0, 0, 1, 0.25]), rng.choice([1, 1, 2, 3]), rng.choice(["train", "singulated"])
    )


RULES = ("machines", "scrap", "rework", "loops", "products", "open", "transit", "uncertainty")
RULES += ("feeders", "workers", "clearing")


def random_real_line(rng, rules, most_stations=6):
    """Return a random line that may use each of these rules."""
    line, whole = random_line(rng, most_stations), rng.random() < 0.7
    products = rng.randint(2, 3) if "products" in rules else 1

    def time(most):
        return random_time(rng, rng.randint(1, most), whole)

    def varied(station):
        choices = {
            "machines": {"machines": rng.choice([1, 1, 2, 3])},
            "scrap": {"scrap_probability": rng.choice([0, 0.05, 0.4])},
            "rework": {
                "rework_probability": rng.choice([0, 0.1, 0.5]),
                "rework_time": rng.choice([None, time(3)]),
            },
            "products": {
                "cycle_times": {product: time(5) for product in range(products) if rng.random() < 0.4},
                "changeover_time": rng.choice([times.fixed(0), time(4)]),
            },
            "uncertainty": {"uncertainty": (rng.choice([0, 0.3, 1]), rng.choice([0, 0.5]))},
            "transit": {"move_time": rng.choice([None, 0, 1, 2])},
            "workers": {
                "worker": rng.choice([None, "A", "A", "A", "B", "Unlisted", OPERATORS]),
                "manual_time": rng.choice([None, time(1), time(3), times.fixed(0)]),
            },
            "clearing": {"cleared_by": rng.choice([OPERATORS, "A", "A", "B"])},
        }
        return replace(
            station, **{key: value for rule in rules for key, value in choices.get(rule, {}).items()}
        )

    stations = list(map(varied, line.stations))
    if "feeders" in rules and rng.random() < 0.15:
        del stations[1:]
    main, free = len(stations), 0
    while "loops" in rules and free < main:
        tester = rng.randrange(free, main)
        rejoins = rng.choice([tester, rng.randint(free, tester), min(tester + 1, main - 1)])
        stations[tester] = replace(
            stations[tester], rework_probability=rng.choice([0.1, 0.6]), rework_time=None
        )
        for _ in range(rng.choice([1, 1, 2])):
            stations.append(replace(varied(rng.choice(line.stations)), rework_for=tester, return_to=rejoins))
        free = max(tester, rejoins) + rng.choice([1, 1, 3])
    for _ in range(rng.randint(1, 4) if "feeders" in rules else 0):
        consumer = rng.choice([place for place, station in enumerate(stations) if station.rework_for is None])
        feeder = replace(varied(rng.choice(line.stations)), cycle_times={}, changeover_time=times.fixed(0))
        stations.append(replace(feeder, feeds=consumer, quantity=rng.choice([1, 1, 1, 2, 3])))
    teams = ()
    if "workers" in rules or "clearing" in rules:
        teams = tuple(Team(name, rng.randint(1, 3), walk_time=rng.choice([0, 1, 2])) for name in "AB")
    mix = Mix(tuple(rng.randint(1, 4) for _ in range(products)), products > 1 and rng.random() < 0.5)
    if products == 1:
        mix = Mix()
    stations = _shuffle_in(rng, stations, main)
    return replace(line, stations=stations, is_open="open" in rules, mix=mix, teams=teams)


def _shuffle_in(rng, stations, main):
    """Return the stations with the feeders moved to anywhere in the list, and those for rework but first."""
    order = list(range(main))
    for place in range(main, len(stations)):
        order.insert(rng.randint(int(stations[place].feeds is None), len(order)), place)
    links = [
        {
            key: order.index(getattr(station, key))
            for key in ("rework_for", "return_to", "feeds")
            if getattr(station, key) is not None
        }
        for station in stations
    ]
    return tuple(replace(stations[place], **links[place]) for place in order)


def random_rules(rng):
    often = rng.choice([0.2, 0.5, 0.9])
    return [rule for rule in RULES if rng.random() < (0.4 if rule == "open" else often)]


def random_design(rng, line):
    largest, crew = rng.choice([0, 1, 4, 20]), rng.choice([None, None, 1, 2])
    buffers = tuple(rng.randint(0, largest) for _ in line.stations)
    machines = (
        tuple(rng.randint(1, 2) for _ in buffers) if max(line.machines) > 1 and rng.random() < 0.3 else None
    )
    teams = tuple(rng.randint(1, 4) for _ in line.teams) if line.teams and rng.random() < 0.3 else None
    first = line.routing.main[0]
    if line.is_open:
        return Design((*buffers[:first], 0, *buffers[first + 1 :]), 0, crew, machines, teams)
    if len(line.routing.main) == 1:  # a pallet needs somewhere to go
        buffers = (*buffers[:first], buffers[first] + 1, *buffers[first + 1 :])
    most = sum(buffers[place] + (machines or line.machines)[place] for place in line.routing.main)
    most -= line.release == "singulated" or not line.can_run_full(machines or line.machines)
    pallets = rng.choice([1, most, max(1, most - 1), *(rng.randint(1, most) for _ in range(4))])
    return Design(buffers, pallets, crew, machines, teams)


def random_run(rng, length, replications):
    warmup = rng.choice([0, rng.randint(0, length - 1)])
    return Run(length, warmup, replications, rng.randrange(2**40), first_replication=rng.choice([0, 5]))
