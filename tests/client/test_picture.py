"""The report's picture stays legible, whatever the line."""

import math
from itertools import combinations

import pytest

from palletloop import Design
from palletloop.domain.line import Line
from palletloop.report.picture.drawing import Drawing
from palletloop.report.picture.replay import journeys
from palletloop.report.picture.track import Plan


def line_of(count, layout):
    """Return a line whose every seventh station is a tester. Its loop rejoins at, before or after it."""
    stations = [{"name": f"Operation {place} with a rather long name"} for place in range(count)]
    for tester in range(3, count - 1, 7):
        stations[tester]["machines"] = 2
        names = {
            "rework_for": stations[tester]["name"],
            "return_to": stations[tester + 1 - tester % 3]["name"],
        }
        stations += [{"name": f"Strip {tester}"} | names, {"name": f"Mend {tester}", "machines": 3} | names]
    return Line({"layout": layout, "stations": stations})


@pytest.mark.parametrize("layout", ["loop", "open"])
@pytest.mark.parametrize(("count", "size"), [(2, 0), (2, 200), (6, 0), (12, 3), (12, 60), (47, 2)])
def test_no_boxes_overlap_and_all_are_in_view(layout, count, size):
    line = line_of(count, layout)
    buffers = [0 if layout == "open" else size] + [size] * (len(line.stations) - 1)
    drawing = Drawing(Plan.of(line, Design(buffers)))
    for drawn, spaces, machines in zip(drawing.stations, buffers, line.machines, strict=True):
        assert len(drawn.machines) == machines
        assert (len(drawn.spaces), bool(drawn.gauge)) == ((spaces, False) if spaces <= 60 else (0, True))
    assert_legible(drawing)


def assert_legible(drawing):
    boxes = [box for station in drawing.stations for box in (*station.spaces, *station.machines)]
    for one, other in combinations(boxes, 2):
        breadths = min(one.length, one.depth) + min(other.length, other.depth)
        assert math.dist(one.at[:2], other.at[:2]) > breadths / 2
    left, top, right, bottom = drawing.shape.frame
    for x, y, _ in (drawn.at for drawn in (*boxes, *drawing.shape.labels)):
        assert left < x < right
        assert top < y < bottom


def test_an_empty_pallet_that_passes_stations_in_one_instant_keeps_its_order():
    def station(pallets, origin, *spans):
        keys = ("start", "end", "product")
        worked = [dict(zip(keys, span, strict=True), pallet=0, machine=0) for span in spans]
        return {"pallets": pallets, "spans": worked, "arrivals": [{"pallet": 0, "time": 5, "origin": origin}]}

    stations = [station([], 2, (5, 9, 1)), station([0], 0, (0, 5, 0)), station([], 1)]
    stations[1]["arrivals"] = []
    (visits,) = journeys({"start": 0, "end": 9, "stations": stations}, first=0).values()
    assert [(visit.station, visit.brings, visit.left) for visit in visits] == [
        (1, 0, 5),
        (2, None, 5),
        (0, None, None),
    ]


@pytest.mark.parametrize("layout", ["loop", "open"])
@pytest.mark.parametrize("size", [0, 3, 900])
def test_feeders_overlap_nothing_and_end_on_the_belt_of_their_station(layout, size):
    stations = line_of(12, layout).section["stations"]
    for consumer in (0, 3, 4, 11):
        stations += [
            {"name": f"Left {consumer}", "feeds": f"Join {consumer}", "machines": 3, "quantity": 2},
            {"name": f"Right {consumer}, which has a long name", "feeds": f"Join {consumer}"},
            {"name": f"Join {consumer}", "feeds": stations[consumer]["name"]},
            {"name": f"Screws {consumer}", "feeds": stations[consumer]["name"]},
        ]
    line = Line({"layout": layout, "stations": stations})
    drawing = Drawing(Plan.of(line, Design([size] * len(stations))))
    assert_legible(drawing)
    for feeder, (consumer, _) in drawing.plan.feeds.items():
        place = drawing.shape.track.places[consumer]
        junction = drawing.shape.track.way_to_consumer(feeder)[-1]
        assert junction.lane == place.lane
        assert drawing.feeds[feeder].endswith(str(drawing.shape.point(junction)))
        assert 0 < place.start - junction.along < 1
