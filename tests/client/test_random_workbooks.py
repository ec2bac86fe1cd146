"""A random plan and list of projects, written in a plant's varied words, units and layouts, reads back."""

import random

import pytest

from palletloop.domain.shifts import Shifts
from tests.client.plant_books import book, checked, codes


def labelled(draw, labels, *amounts):
    """Return a row of label, value and unit. The unit stands in any of the three."""
    label, (number, unit) = draw.choice(labels.split(", ")), draw.choice(amounts)
    label = draw.choice([str, str.upper, "{}:".format])(label)
    if not unit:
        return [label, number, ""]
    return draw.choice(
        [[label, number, unit], [f"{label} ({unit})", number, ""], [label, f"{number} {unit}", ""]]
    )


def laid_out(draw, rows):
    draw.shuffle(rows)
    rows = [["Item", "Value", "Unit"], *rows]
    order = draw.choice([(0, 1, 2), (0, 2, 1), (2, 1, 0)])
    rows = [[row[position] for position in order] for row in rows]
    rows = draw.choice([rows, list(zip(*rows, strict=True)), [["Plan for next year"], [], *rows]])
    return "\n".join("|".join(map(str, row)) for row in rows)


@pytest.mark.parametrize(
    "seed", [*range(8), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(8, 150))]
)
def test_a_random_workbook_reads_back(seed):
    draw = random.Random(seed)
    shifts, breaks, pitch = draw.randint(1, 3), draw.choice([15, 30, 45]), draw.choice([250, 400, 500])
    made, growth, margin = draw.randint(780, 880), draw.randint(1, 20), draw.randint(2, 40)
    spaces, cycle, jams = [draw.randint(1, 9) for _ in "ab"], draw.randint(20, 27), draw.randint(1, 9)
    plan = [
        draw.choice(
            [
                labelled(draw, "Daily demand, Volume per day", (made * shifts, "pcs"), (made * shifts, "")),
                labelled(
                    draw, "Demand, Required output", (made, "pcs/shift"), (made * shifts * 240, "units/year")
                ),
            ]
        ),
        labelled(draw, "Growth, Demand growth, Volume increase", (growth, "%")),
        labelled(draw, "Shifts, Shifts per day, Number of shifts", (shifts, "")),
        labelled(draw, "Shift length, Hours per shift", (8, "h"), (480, "min")),
        labelled(draw, "Breaks, Break time per shift, Planned breaks", (breaks, "min"), (breaks / 60, "h")),
        labelled(draw, "Working days, Days per year", (240, ""), (240, "days")),
        labelled(draw, "Pallet pitch, Pallet length", (pitch, "mm"), (pitch / 10, "cm"), (pitch / 1000, "m")),
        labelled(draw, "Belt speed, Conveyor speed", (15, "m/min"), (0.25, "m/s")),
        labelled(
            draw, "Conveyor price, Cost of conveyor", (2000, "EUR/m"), (2, "k€/m"), (2000, "€ per metre")
        ),
        labelled(draw, "Contribution margin, Margin per part", (margin, "EUR"), (margin, "€/pc")),
        labelled(draw, "WACC, Discount rate, Cost of capital", (8, "%"), (0.08, "")),
        labelled(draw, "Depreciation, Useful life, Years of depreciation", (7, "years"), (7, "")),
        labelled(draw, "Technicians, Maintenance technicians, Technicians per shift", (2, "")),
        labelled(draw, "Budget, Capex limit", (60000, "EUR"), (60, "k€")),
    ]
    metres = [(count + draw.choice([0, 0.5])) * pitch / 1000 for count in spaces]
    per, count = draw.choice([("per shift", jams), ("a day", jams * shifts)])
    effect = draw.choice([f"cycle {cycle} s", f"C/T -{28 - cycle} s", f"cycle time from 28 to {cycle} sec"])
    sheets = [
        (
            "Line",
            f"Station|Cycle time (s)|Conveyor before (m)\n10 Saw|28|{metres[0]}\n20 Drill|25|{metres[1]}",
        ),
        ("Losses", f"Machine|Jams {per}|Clear time (s)\n{draw.choice(['Saw', '10 saw', '10'])}|{count}|20"),
        (draw.choice(["Planning", "Inputs", "Sheet2"]), laid_out(draw, plan)),
        (draw.choice(["Capex", "Sheet3"]), f"Project|Station|Effect|Price (EUR)\nBlade|Saw|{effect}|9000"),
    ]
    draw.shuffle(sheets)
    check = checked(book(**dict(sheets)))
    assert codes(check) == []
    scenario, hours = check.scenario, 8 - breaks / 60
    assert (scenario.buffers, scenario.line["operators"]) == (spaces, 2)
    assert scenario.line["upgrades"][0]["set"] == {"cycle_time": cycle}
    assert Shifts.of(scenario.costs).hours_in("year") == pytest.approx(hours * shifts * 240)
    assert scenario.required_rate == pytest.approx(made * (1 + growth / 100) / hours / 3600)
    assert scenario.stations[0]["jam_probability"] == pytest.approx(jams / made, rel=1e-5)
    assert scenario.line["move_time"] == pytest.approx(pitch / 250)
    prices = {
        "conveyor": 2 * pitch,
        "penalty_per_unit": margin,
        "interest_rate": 0.08,
        "life_years": 7,
        "budget": 60000,
    }
    assert {key: scenario.costs[key] for key in prices} == pytest.approx(prices)
