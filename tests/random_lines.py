"""Seeded random lines that favour the awkward cases: ties, no travel time, crews and full rings."""

from palletloop_service.model import times
from palletloop_service.model.line import Design, Line, Run, Station


def random_time(rng, mean, whole):
    """Whole seconds make ties common."""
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


def random_design(rng, line):
    largest = rng.choice([0, 1, 4, 20])
    buffers = tuple(rng.randint(0, largest) for _ in line.stations)
    most = sum(buffers) + len(buffers) - (line.release == "singulated")
    pallets = rng.choice([1, most, max(1, most - 1), *(rng.randint(1, most) for _ in range(4))])
    return Design(buffers, pallets, rng.choice([None, None, 1, 2]))


def random_run(rng, length, replications):
    warmup = rng.choice([0, rng.randint(0, length - 1)])
    return Run(length, warmup, replications, rng.randrange(2**40), first_replication=rng.choice([0, 5]))
