"""Reads the design, the run and the costs, as plain data with their defaults, which answers echo."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from marshmallow import ValidationError, fields, post_load, validates_schema

from ...analysis.estimates import Document
from ...analysis.rates import FEWEST_CONTROLLED_REPLICATIONS
from ...model.costs import Calendar, Costs, capital_recovery_factor
from ...model.line import Design, Run
from ...model.station import Team
from ...model.times import ticks
from .. import limits
from .fields import Choice, Flag, Implied, Items, LargeWhole, Name, Number, Strict, Whole, options, shown
from .teams import TeamSizes

_DESIGN_KEYS = set(Design._fields)
_SHIFT_KEYS = tuple(asdict(Calendar()))
_SHORTFALL_PRICES = ("penalty_per_unit", "penalty_per_day_late", "overtime_per_hour")
_LONGEST_CURRENCY = 8
_FEWEST_HOURS, _HOURS_ROUNDING = 0.001, 0.5


class DesignSchema(Strict):
    buffers = Items(
        Whole(0, limits.BUFFER, "Spaces."),
        2,
        limits.STATIONS,
        "The spaces in front of each station, or after it if it is a feeder.",
    )
    pallets = Whole(0, limits.PALLETS, "Pallets on the ring. An open line has none, and only it may.", 0)
    operators = Whole(1, limits.STATIONS, "Replaces the line's number of technicians.", None)
    machines = Items(
        Whole(1, limits.MACHINES, "Machines."), 2, limits.STATIONS, "Replaces each station's.", None
    )
    teams = TeamSizes("Replaces the sizes of the teams named.")
    upgrades = Items(
        Name("An upgrade's name.", ...), 0, limits.UPGRADES, "Those of the line's that are fitted.", None
    )

    @post_load
    def _drop_empty_upgrades(self, data: Document, **_: Any) -> Document:
        return {key: value for key, value in data.items() if key != "upgrades" or value}


class Designs(Items):
    """Loads many designs. Marshmallow takes longer over a design than the engine does to simulate it, so it
    sees only those that are not plainly valid."""

    def __init__(self, fewest: int, description: str) -> None:
        super().__init__(fields.Nested(DesignSchema), fewest, 1_000_000, description)

    def _item(self, item: Any) -> Any:
        if type(item) is dict:
            pallets, operators = item.get("pallets", 0), item.get("operators", 1)
            if (
                item.keys() <= _DESIGN_KEYS
                and _are_counts(item.get("buffers"), 0, limits.BUFFER)
                and ("machines" not in item or _are_counts(item["machines"], 1, limits.MACHINES))
                and ("teams" not in item or _are_team_sizes(item["teams"]))
                and ("upgrades" not in item or _are_names(item["upgrades"]))
                and type(pallets) is type(operators) is int
                and 0 <= pallets <= limits.PALLETS
                and 1 <= operators <= limits.STATIONS
            ):
                return item
        return super()._item(item)


def _are_names(names: Any) -> bool:
    return type(names) is list and len(names) <= limits.UPGRADES and set(map(type, names)) == {str}


def _are_team_sizes(sizes: Any) -> bool:
    return (
        type(sizes) is dict
        and len(sizes) <= limits.TEAMS
        and all(type(size) is int and 1 <= size <= limits.TEAM_SIZE for size in sizes.values())
    )


def _are_counts(values: Any, low: int, high: int) -> bool:
    return (
        type(values) is list
        and 2 <= len(values) <= limits.STATIONS
        and set(map(type, values)) == {int}
        and low <= min(values) <= max(values) <= high
    )


class RunSchema(Strict):
    length = Number(limits.SHORTEST_TIME, limits.LONGEST_RUN, "Seconds, the warm-up included.", 13_000)
    warmup = Number(0, limits.LONGEST_RUN, "Seconds at the start that are not measured.", 3_000)
    replications = Whole(1, limits.REPLICATIONS, "Independent runs. An interval needs at least 2.", 10)
    seed = LargeWhole(
        limits.LARGEST_SEED,
        "The same seed gives every design the same stops. It is below 2^63, and is echoed as it was sent. "
        "JavaScript rounds numbers above 2^53, so send such a seed as a string of digits.",
        1,
    )
    first_replication = Whole(0, 10**9, "The number of the first replication, to continue a series.", 0)
    control_variate = Flag(
        **options("Correct the rate for the luck of the draws, for a narrower interval.", False)
    )

    @validates_schema
    def _check(self, data: Document, **_: Any) -> None:
        if ticks(data["warmup"]) >= ticks(data["length"]):
            times = f"{data['warmup']:,g} s leaves nothing of a {data['length']:,g} s run to measure"
            raise ValidationError(f"{times}: shorten the warm-up or lengthen the run", "warmup")


def to_run(data: Document) -> Run:
    values: Document = data | {"seed": int(data["seed"])}
    return Run(**values)


def check_control_variate(run: Run) -> None:
    if run.control_variate and run.replications < FEWEST_CONTROLLED_REPLICATIONS:
        message = f"the control variate needs at least {FEWEST_CONTROLLED_REPLICATIONS} replications"
        raise ValidationError({"run": {"replications": [message]}})


def _amount(description: str, default: Any = ...) -> Number:
    return Number(0, limits.LARGEST_AMOUNT, description, default)


class Currency(fields.String):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        is_text = isinstance(value, str) and value.strip() and value.isprintable()
        if not is_text or len(value) > _LONGEST_CURRENCY or any(map(str.isdecimal, value)):
            raise ValidationError(f"must be a code or a sign, like EUR or €, not {shown(value)}")
        return str(value)


class CostsSchema(Strict):
    required_rate = Number(0, 1e6, "Products a second.")
    penalty_per_unit = _amount(
        "The cost of each product short of the required rate. This or one of the next two must be given.",
        Implied(0),
    )
    penalty_per_day_late = _amount(
        "For each working day by which the year's order is finished late.", Implied(0)
    )
    overtime_per_hour = _amount("For each hour that it takes to make up the shortfall.", Implied(0))
    pallet = _amount("The price of a pallet.", Implied(500))
    floor_space = _amount("The yearly cost of one position's floor space.", Implied(1500))
    conveyor = _amount("The price of one position of conveyor.", Implied(15_000))
    operator = _amount("The yearly cost of a technician.", 0)
    assembly_value = _amount("The value of the product on one pallet.", Implied(100))
    holding_rate = Number(0, 1, "The yearly cost of holding stock, as a fraction of its value.", 0.1)
    interest_rate = Number(0, 1, "A yearly fraction: 0.1 is 10%.", 0.1)
    life_years = Number(0.01, 1000, "Years over which purchases are paid off.", 10)
    capital_recovery_factor = Number(0, 200, "Replaces `interest_rate` and `life_years`.", None)
    hours_per_year = Number(
        0.001,
        8784,
        "Production hours: the product of the next three, if any is given. Breaks come off them, unless "
        "they already are what the shifts leave after breaks, as in an echo.",
        Implied(2080),
    )
    hours_per_shift = Number(
        0.001, 24, "Its length, with `breaks_per_shift`.", Implied(Calendar.hours_per_shift)
    )
    shifts_per_day = Whole(
        1, 24, "With only `hours_per_year`, it follows from that.", Implied(Calendar.shifts_per_day)
    )
    days_per_year = Number(1e-4, 366, "Working days. Likewise.", Implied(Calendar.days_per_year))
    breaks_per_shift = Number(
        0, 86_400, "Seconds for which the whole line rests. They come off every sum of hours.", None
    )
    budget = _amount(
        "The most that a design's `investment` may be. None is refused for it: see `within_budget`.", None
    )
    floor = Choice(
        ("loop", "linear"),
        "The floor covered: the thesis's regression for a loop, or `floor_space` for each position, which is "
        "an open line's default. Feeders' floor is always `linear`.",
        has_default=False,
    )
    currency = Currency(**options("A code or a sign, for display.", None, maxLength=_LONGEST_CURRENCY))
    owned = fields.Nested(
        DesignSchema,
        **options(
            "A design that is already paid for. Pallets, upgrades, each buffer and each station's machines "
            "are priced at the larger of this and the design, so taking away earns nothing.",
            None,
        ),
    )

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _require_a_price(self, _: Document, given: Any, **__: Any) -> None:
        if isinstance(given, dict) and given.keys().isdisjoint(_SHORTFALL_PRICES):
            message = "is missing: it is required, unless penalty_per_day_late or overtime_per_hour is given"
            raise ValidationError(message, "penalty_per_unit")

    @post_load(pass_original=True)
    def _settle_hours(self, data: Document, given: Document, **_: Any) -> Document:
        stated, has_shifts = data["hours_per_year"], not given.keys().isdisjoint(_SHIFT_KEYS)
        hours, shifts, days = (data[key] for key in _SHIFT_KEYS)
        day = f"1 shift of {hours:g} h" if shifts == 1 else f"{shifts} shifts of {hours:g} h"
        if hours * shifts > 24:
            raise ValidationError(f"{day} do not fit in a day: give fewer or shorter ones", "shifts_per_day")
        worked, with_breaks = _calendar(data), Calendar(hours, shifts, days)
        if worked.hours_per_shift < _FEWEST_HOURS:
            message = f"leave nothing of a shift of {hours:g} h: give the breaks of one shift, in seconds"
            raise ValidationError(message, "breaks_per_shift")
        if "hours_per_year" not in given and has_shifts:
            return data | {"hours_per_year": max(worked.hours_per_year, _FEWEST_HOURS)}
        is_after_breaks = math.isclose(stated, worked.hours_per_year, abs_tol=_HOURS_ROUNDING)
        if not has_shifts and not (is_after_breaks and worked != with_breaks):
            data = data | asdict(Calendar.of_hours(stated))
        elif not is_after_breaks and not math.isclose(
            stated, with_breaks.hours_per_year, abs_tol=_HOURS_ROUNDING
        ):
            raise ValidationError(
                f"is {stated:,g}, but {days:g} days with {day} make {with_breaks.hours_per_year:,g}: leave "
                "it out, or make hours_per_shift, shifts_per_day and days_per_year agree with it",
                "hours_per_year",
            )
        if is_after_breaks or worked == with_breaks:
            return data
        return data | {"hours_per_year": max(stated * worked.hours_per_shift / hours, _FEWEST_HOURS)}


def _calendar(data: Document) -> Calendar:
    hours, shifts, days = (data[key] for key in _SHIFT_KEYS)
    if breaks := data.get("breaks_per_shift"):
        hours -= breaks / 3600
    return Calendar(hours, shifts, days)


def to_design(data: Document, teams: Sequence[Team] = ()) -> Design:
    """Return the model's design. Its sizes of teams are for these `teams`, and are dropped without any."""
    sizes = None
    if teams and data.get("teams"):
        sizes = tuple(data["teams"].get(team.name, team.size) for team in teams)
    machines = tuple(data["machines"]) if "machines" in data else None
    upgrades = tuple(sorted(set(data["upgrades"]))) if "upgrades" in data else ()
    buffers = tuple(data["buffers"])
    return Design(buffers, data.get("pallets", 0), data.get("operators"), machines, sizes, upgrades)


def to_costs(data: Document) -> Costs:
    others = {"floor", "currency", "owned", "breaks_per_shift", *_SHIFT_KEYS}
    amounts: Document = {key: float(value) for key, value in data.items() if key not in others}
    factor = capital_recovery_factor(amounts.pop("interest_rate"), amounts.pop("life_years"))
    amounts.setdefault("capital_recovery_factor", factor)
    return Costs(
        **amounts,
        floor=data.get("floor", "loop"),
        calendar=_calendar(data),
        life_years=None if "capital_recovery_factor" in data else data["life_years"],
        owned=to_design(data["owned"]) if "owned" in data else None,
    )
