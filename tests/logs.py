"""Downtime logs of known lines: the engine's own stops, written down as a plant might."""

import datetime
import random
from typing import NamedTuple

import numpy as np

from palletloop_service.engines import compiled
from palletloop_service.engines.draws.laws import laws_of
from palletloop_service.engines.tally import CLEARING, PRODUCTS, WAITING, Watch
from palletloop_service.model.line import Design, Run
from palletloop_service.model.times import TICKS_PER_SECOND, ticks
from palletloop_service.web.schemas.line import LineSchema, to_line

STOP_KEYS = ("jam_probability", "clear_time", "mtbf", "repair_time")
FIRST_DAY = datetime.datetime(2025, 3, 10, 6)
WORKER = "Quillfeather"
_WARMUP = 5000


class Stop(NamedTuple):
    start: float  # when the station called, so with any wait for a technician
    end: float
    station: str
    machine: int | None


def without_stops(scenario):
    document = scenario.to_dict()
    for station in document["line"]["stations"]:
        for key in STOP_KEYS:
            station.pop(key, None)
    return document


def simulated_stops(scenario, hours, seed):
    """Return the stops of one run, and the good products that it made."""
    line, design = to_line(LineSchema().load(scenario.line)), scenario.design
    room = int(hours * 3600 / line.bottleneck_time * len(line.stations) * 8)
    watch = Watch(ticks(_WARMUP), ticks(_WARMUP + hours * 3600), spans=room)
    designs, runs = [Design(design.buffers, design.pallets)], np.array([[0, 0]])
    laws = laws_of(line, Run(length=_WARMUP + hours * 3600, warmup=_WARMUP, replications=1, seed=seed))
    # The kernel's array: a tally would make an object of each of a million spans.
    counts, memory = compiled._run(line, laws, designs, runs, seed, watch, is_detailed=True)
    count = memory.worlds[0]["span_count"]
    assert count <= room
    spans = memory.spans[:count]
    waits, clearings = (
        spans[spans["state"] == state][["station", "machine", "start", "end"]].tolist()
        for state in (WAITING, CLEARING)
    )
    called = {(station, machine, end): start for station, machine, start, end in waits}
    stops = [
        Stop(
            called.get((place, machine, start), start) / TICKS_PER_SECOND - _WARMUP,
            end / TICKS_PER_SECOND - _WARMUP,
            line.stations[place].name,
            machine + 1 if line.machines[place] > 1 else None,
        )
        for place, machine, start, end in clearings
    ]
    return sorted(stops), int(counts[0, PRODUCTS, line.routing.main[-1]])


def messy_log(stops, seed, tick=1):
    """Return a log that is unsorted and polled, with misspelt, repeated and split rows, and lunches."""
    chance, rows = random.Random(seed), []

    def write(name, start, end, reason, planned="no"):
        spelling = chance.choice([name, name.upper(), name.lower().replace(" ", "-"), f" {name} "])
        first, last = (FIRST_DAY + datetime.timedelta(seconds=time // tick * tick) for time in (start, end))
        rows.append(f"{spelling}|{first:%d.%m.%Y %H:%M:%S}|{last.isoformat()}|{reason}|{planned}|{WORKER}")

    for start, end, station, machine in stops:
        name, luck = f"{station} {machine:02}" if machine else station, chance.random()
        if luck < 0.05:
            write(name, start, start + 0.7 * (end - start), "Alarm")
            write(name, start + 0.3 * (end - start), end, "Reset")
        else:
            for _ in range(1 + (luck > 0.95)):
                write(name, start, end, chance.choice(["Jam", "Sensor", "null"]))
    for lunch in range(6 * 3600, int(stops[-1].end), 8 * 3600):
        write(stops[0].station, lunch, lunch + 1800, "Lunch", "yes")
    rows.append(f"{stops[0].station}|13.03.2025 09:00:00|#N/A|Jam|no|{WORKER}")
    chance.shuffle(rows)
    return "\n".join(["Downtime export", "", "Machine|Start|End|Reason|Planned?|Operator", *rows, ""])
