"""The keywords that override a scenario, typed for editors and type checkers. None changes nothing."""

import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any, Protocol, SupportsFloat, SupportsIndex, TypedDict

# Text may carry a unit, and these protocols let NumPy's numbers in.
_Whole = SupportsIndex | str | None
_Wholes = _Whole | Iterable[SupportsIndex | str]
_Amount = SupportsFloat | str | None
_Time = _Amount | timedelta


class DataFrameLike(Protocol):
    """A pandas DataFrame, told by its shape because pandas may be absent."""

    @property
    def columns(self) -> Any: ...

    def reset_index(self, *arguments: Any, **keywords: Any) -> Any: ...


class ScenarioOptions(TypedDict, total=False):
    """Each stands for a key of a scenario."""

    # line
    stations: Iterable[Mapping[str, Any]] | DataFrameLike | Mapping[str, Any] | str | os.PathLike[str] | None
    layout: str | None
    products: str | Mapping[str, _Amount] | Iterable[Mapping[str, Any]] | None
    repair_time: _Time | Mapping[str, Any]
    move_time: _Time
    pallet_length: _Amount
    conveyor_speed: _Amount
    operators: _Whole
    teams: str | Mapping[str, Any] | Iterable[Mapping[str, Any]] | None
    release: str | None
    rate_unit: str | None
    uncertainty: _Amount
    # design
    buffers: _Wholes
    pallets: _Whole
    machines: _Wholes
    upgrades: str | Iterable[str] | None  # the names of those that are fitted
    measured_rate: _Time
    measured_tolerance: _Amount
    calibrate: bool | None
    # run
    length: _Time
    warmup: _Time
    replications: _Whole
    seed: _Whole
    first_replication: _Whole
    control_variate: bool | None
    # costs
    required_rate: _Time  # a time is a takt
    penalty: _Amount
    penalty_per_day_late: _Amount
    overtime_per_hour: _Amount
    pallet_cost: _Amount
    floor_space_cost: _Amount
    conveyor_cost: _Amount
    operator_cost: _Amount
    assembly_value: _Amount
    holding_rate: _Amount
    interest_rate: _Amount
    life_years: _Amount
    capital_recovery_factor: _Amount
    days_per_year: _Amount
    hours_per_year: _Time
    hours_per_shift: _Time
    breaks_per_shift: _Time
    shifts_per_day: _Whole
    budget: _Amount
    currency: str | None
    existing: bool | None
    floor: str | None
    # search
    min_buffer: _Wholes
    max_buffer: _Wholes
    min_pallets: _Whole
    max_pallets: _Whole
    max_spaces: _Whole
    min_operators: _Whole
    max_operators: _Whole
    uniform_buffers: bool | None
    thesis_bounds: bool | None
    fixed_buffers: str | Iterable[str | SupportsIndex] | None
    objective: str | None
    confidence: _Amount


class Options(ScenarioOptions, total=False):
    """Those, and how to read a station table."""

    sheet: str | None
    encoding: str | None
    ignore_columns: str | Iterable[str] | None
    columns: str | Iterable[str] | Mapping[str, str] | None
    time_unit: str | None
    reading: Any  # a Reading, or the path of a saved one
