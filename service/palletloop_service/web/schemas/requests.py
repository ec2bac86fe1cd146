"""Describes the bodies of the simulation routes."""

from typing import Any

from marshmallow import ValidationError, fields, post_load, validates_schema

from ...analysis.estimates import Document
from ...model.lots import LARGEST_LOT
from .. import limits
from .fields import Choice, Flag, Items, Number, Strict, Whole, options
from .line import fault_when_fitted
from .recent_lines import LineField
from .records import RecordsField
from .scenario import CostsSchema, Designs, DesignSchema, RunSchema
from .teams import unknown_team
from .upgrades import may_clash, misnamed_upgrade

_DEFAULT_RUN = RunSchema().load({})


class LineRequest(Strict):
    line = LineField(**options("The stations and their conveyor."))
    run = fields.Nested(RunSchema, **options("How long and how often to simulate.", _DEFAULT_RUN))
    engine = Choice(("salabim", "compiled"), "Both give identical results; `compiled` is far faster.")

    @validates_schema
    def _check_designs(self, data: Document, **_: Any) -> None:
        if "design" in data and (fault := misfit(data["line"], data["design"])):
            raise ValidationError({"design": fault})
        # In a comparison a design may have another line, of as many stations, with other teams and upgrades.
        lines = dict(enumerate(data.get("lines", ())))
        sound_upgrades: set[tuple[str, ...]] = set()  # on `line`, so that each set is checked once
        for index, design in enumerate(data.get("designs", ())):
            if other := lines.get(index):
                fault = misfit(other, design) if _is_like(other, data["line"]) else None
            elif (upgrades := tuple(design.get("upgrades", ()))) in sound_upgrades:
                fault = _misfit_counts(data["line"], design)
            else:
                fault = misfit(data["line"], design)
                sound_upgrades.add(upgrades)
            if fault:
                raise ValidationError({"designs": {index: fault}})
        owned = data.get("costs", {}).get("owned")
        if owned and (fault := misfit(data["line"], owned)):
            raise ValidationError({"costs": {"owned": fault}})

    @post_load
    def _complete_costs(self, data: Document, **_: Any) -> Document:
        if "costs" in data:
            data["costs"].setdefault("floor", "linear" if data["line"]["layout"] == "open" else "loop")
            if owned := data["costs"].get("owned"):  # or it would take on those of the design it is beside
                owned.setdefault(
                    "machines", [station.get("machines", 1) for station in data["line"]["stations"]]
                )
        return data


def _is_like(other: Document, line: Document) -> bool:
    """Return whether a comparison may hold both lines. If not, it is the line that is refused."""
    return len(other["stations"]) == len(line["stations"]) and other["layout"] == line["layout"]


def misfit(line: Document, design: Document) -> Document | None:
    """Return the fault that keeps a design from being one for this line, by its key, or None."""
    names = design.get("upgrades")
    if names and (fault := misnamed_upgrade(line, names) or _fault_together(line, names)):
        return {"upgrades": [fault]}
    return _misfit_counts(line, design)


def _fault_together(line: Document, names: list[str]) -> str | None:
    """Return what is wrong with upgrades that are each sound, such as scrap and rework that pass 1."""
    fitted = [upgrade for upgrade in line["upgrades"] if upgrade["name"] in names]
    return fault_when_fitted(line, fitted) if sum(map(may_clash, fitted)) > 1 else None


def _misfit_counts(line: Document, design: Document) -> Document | None:
    count, buffers, machines = len(line["stations"]), design["buffers"], design.get("machines")
    if len(buffers) != count:
        return {"buffers": [f"{len(buffers)} buffers for {count} stations: give one for each station"]}
    if sum(buffers) > limits.ALL_SPACES:
        return {"buffers": [f"hold {sum(buffers):,} in all: use at most {limits.ALL_SPACES:,}"]}
    if not design.get("pallets") and line["layout"] == "loop":
        return {"pallets": ['a loop needs at least 1: give their number, or make the layout "open"']}
    if machines and len(machines) != count:
        return {"machines": [f"{len(machines)} numbers for {count} stations: give one for each station"]}
    if machines and sum(machines) > limits.ALL_MACHINES:
        return {"machines": [f"are {sum(machines):,} in all: use at most {limits.ALL_MACHINES:,}"]}
    if "teams" in design and (fault := unknown_team(line, design["teams"])):
        return {"teams": fault}
    return None


class DescribeRequest(LineRequest):
    design = fields.Nested(DesignSchema, **options("To check a design too.", None))
    costs = fields.Nested(CostsSchema, **options("To check the costs too.", None))


class DesignRequest(LineRequest):
    design = fields.Nested(DesignSchema, **options("The buffers and pallets to try."))


class RecordsRequest(DesignRequest):
    rates_only = Flag(**options("Give only what a rate needs, for `rate_records`. That is quicker.", False))


class TraceRequest(Strict):
    length = Number(limits.SHORTEST_TIME, limits.LONGEST_RUN, "Seconds. By default, about 150 cycles.", None)
    lot = Whole(1, LARGEST_LOT, "Trace a coarser line, on which up to this many products move as one.", 1)


class SimulateRequest(DesignRequest):
    trace = fields.Nested(
        TraceRequest, **options("Ask for the first replication's events after the warm-up.", None)
    )
    records = RecordsField()


class ForRates(Strict):
    lot = Whole(
        1,
        LARGEST_LOT,
        "Move up to this many products as one, for a faster estimate of the rate. No more than a design's "
        "`largest_lot` in `/describe` are. Prices are those of the true design.",
        1,
    )
    rate_records = Items(
        RecordsField(),
        fewest=1,
        most=limits.RECORDED_DESIGNS,
        description="For each design, what `/records` gave with `rates_only`. Nothing is then simulated.",
        default=None,
    )


class _Priced(ForRates):
    costs = fields.Nested(CostsSchema, **options("Amounts are in any one currency."))
    production_rate = Number(0, 1e6, "Products a second. When given, nothing is simulated.", None)


class CostRequest(DesignRequest, _Priced):
    records = RecordsField()


class CostBatchRequest(LineRequest, _Priced):
    designs = Designs(
        1, "All are simulated on the same random numbers. `/info` gives the most in one request."
    )


_LINE = {
    "stations": [
        {"name": "Load", "cycle_time": 5},
        {
            "name": "Press",
            "cycle_time": 5,
            "jam_probability": 0.03,
            "clear_time": {"distribution": "exponential", "mean": 36},
        },
        {
            "name": "Weld",
            "cycle_time": 5,
            "mtbf": 3600,
            "repair_time": {"distribution": "exponential", "mean": 240},
        },
    ]
}
_DESIGN = {"buffers": [2, 3, 2], "pallets": 7}
_COSTS = {"required_rate": 0.12, "penalty_per_unit": 10}
DESIGN_EXAMPLE = {"line": _LINE, "design": _DESIGN}
COST_EXAMPLE = DESIGN_EXAMPLE | {"costs": _COSTS}
DESCRIBE_EXAMPLE = {
    "line": {
        "stations": [
            {"name": "Load", "cycle_time": 5, "worker": "Fitters", "manual_time": 3},
            *_LINE["stations"][1:],
            {"name": "Screws", "cycle_time": 2, "feeds": "Press", "quantity": 2, "space_cost": 40},
        ],
        "teams": [{"name": "Fitters", "walk_time": 1, "cost": 45_000}],
        "upgrades": [
            {"name": "Gripper", "station": "Press", "price": 12_000, "scale": {"jam_probability": 0.5}}
        ],
    },
    "design": {"buffers": [2, 3, 2, 20], "pallets": 7, "teams": {"Fitters": 2}, "upgrades": ["Gripper"]},
    "costs": _COSTS,
}
BATCH_EXAMPLE = {
    "line": _LINE,
    "designs": [_DESIGN, {"buffers": [4, 6, 4], "pallets": 10}],
    "costs": _COSTS,
    "engine": "compiled",
}
