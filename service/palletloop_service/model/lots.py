"""Makes a fast line coarser, so that a lot of many products moves as one piece.

While a lot is small beside what the line makes during a stop, the rate hardly changes, and the simulation
is as many times faster as the lot is large.
"""

from dataclasses import replace

from .capacity import capacity
from .line import Design, Line
from .station import Station
from .times import Time, fixed

LARGEST_LOT = 1000
_LOTS_IN_A_STOP = 20
_MATTERS = 0.002  # of the time; a stop that takes less cannot move the rate much
_MOST_JAMS = 0.1  # in a lot, which can have only one


def largest_lot(line: Line) -> int:
    """Return how many products may move as one. That is 1 unless the line flows evenly between its stops."""
    if not _flows_evenly(line):
        return 1
    rate = capacity(line, line.operators).rate
    lengths = [
        time.mean
        for station, load in zip(line.stations, line.workloads, strict=True)
        for count, time in ((load.jams, station.clear_time), (load.breakdowns, station.repair_time))
        if count * time.mean * rate >= _MATTERS
    ]
    # Each machine holds a whole lot, which is room that the true line lacks.
    lot = min(lengths, default=0) * rate / _LOTS_IN_A_STOP / max(line.machines)
    if jams := max(station.jam_probability for station in line.stations):
        lot = min(lot, _MOST_JAMS / jams)
    return max(1, min(int(lot), LARGEST_LOT))


def _flows_evenly(line: Line) -> bool:
    """Return whether only stops and scrap disturb the line. Lots would smooth or magnify anything else."""
    if not line.is_open or line.has_workers or line.gap_ticks or len(line.mix.amounts) > 1:
        return False
    return not any(station.has_random_cycle or station.rework_probability for station in line.stations)


def line_in_lots(line: Line, lot: int) -> Line:
    """Return the line whose every piece is a lot. Its rates are in lots a second.

    Upgrades must be fitted first, since their values are those of single products.
    """
    if lot == 1:
        return line
    stations = tuple(_station_in_lots(station, lot) for station in line.stations)
    return replace(line, stations=stations, move_time=lot * line.move_time, upgrades=())


def _station_in_lots(station: Station, lot: int) -> Station:
    """Return the station with as many stops an hour as before. It scraps whole lots, and as large a share."""

    def longer(time: Time) -> Time:
        return fixed(lot * time.mean)

    return replace(
        station,
        cycle_time=longer(station.cycle_time),
        cycle_times={product: longer(time) for product, time in station.cycle_times.items()},
        move_time=station.move_time and lot * station.move_time,
        jam_probability=lot * station.jam_probability,
    )


def design_in_lots(design: Design, lot: int) -> Design:
    """Return the design with each buffer as the nearest whole number of lots."""
    return design._replace(buffers=tuple((size + lot // 2) // lot for size in design.buffers))
