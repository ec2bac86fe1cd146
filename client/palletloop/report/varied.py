"""What a sweep varies, in plain words."""

from ..domain.formats import per_hour
from ..domain.scenario import Scenario
from ..domain.studies import Sweep
from ..inputs.scenario import OPTIONS
from . import stations

_HOUR = 3600
_NAMES = {
    "buffers": "spaces in every buffer",
    "buffer": "buffer spaces",
    "jam_probability": "cycles that jam",
    "scrap_probability": "scrap",
    "rework_probability": "rework",
    "clear_time": "time to clear a jam",
    "mtbf": "time between breakdowns",
    "required_rate": "demand",
    "penalty": "cost of each product short",
    "penalty_per_day_late": "cost of each day late",
    "overtime_per_hour": "cost of an hour of overtime",
    "life_years": "years to pay off a purchase",
}
_PRICES = ("penalty", "penalty_per_day_late", "overtime_per_hour", "assembly_value")


def name(sweep: Sweep) -> str:
    return _NAMES.get(sweep.vary, sweep.vary.replace("_", " "))


def unit(sweep: Sweep, currency: str | None) -> tuple[str, float]:
    """And what to multiply the values by."""
    vary = sweep.vary
    if vary == "required_rate":
        return "/h", _HOUR
    if vary.endswith(("_probability", "_rate")):
        return "%", 100
    if vary.endswith("_cost") or vary in _PRICES:
        return currency or "$", 1
    return "s" if vary.endswith("_time") or vary == "mtbf" else "", 1


def heading(sweep: Sweep, currency: str | None, *, with_station: bool = True) -> str:
    own, _ = unit(sweep, currency)
    place = f" at {sweep.station}" if sweep.station and with_station else ""
    return name(sweep).capitalize() + place + (f" ({own})" if own else "")


def shown(sweep: Sweep, value: float) -> str:
    return per_hour(value) if sweep.vary == "required_rate" else f"{value * unit(sweep, None)[1]:,.10g}"


def present(sweep: Sweep, scenario: Scenario) -> float | None:
    """The scenario's own value, if it has a single one."""
    vary, line, design = sweep.vary, scenario.line, scenario.design
    if not sweep.station:
        if vary == "buffers":
            return _single(set((scenario.buffers or [])[scenario.is_open :]))
        if vary == "operators":
            return (design and design.operators) or line.get("operators", 1)
        section, key = OPTIONS[vary]
        return scenario.to_dict().get(section, {}).get(key)  # type: ignore[no-any-return]
    if vary in ("buffer", "machines"):
        values = scenario.buffers if vary == "buffer" else stations.machines(line, design)
    else:
        values = [
            own.get(vary, line.get(vary, 0 if vary.endswith("_probability") else None))
            for own in line["stations"]
        ]
    wanted = str(sweep.station).strip().casefold()
    named = enumerate(zip(scenario.station_names, values or (), strict=False), 1)
    found = [value for place, (own, value) in named if wanted in (own.casefold(), str(place))]
    return _single({own.get("mean") if isinstance(own, dict) else own for own in found})


def _single(values: set[float | None] | set[int]) -> float | None:
    return values.pop() if len(values) == 1 else None
