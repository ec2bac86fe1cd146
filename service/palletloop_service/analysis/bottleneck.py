"""Names the station that limits a simulated design, and the largest reason why."""

from statistics import median

from ..model.capacity import capacity
from ..model.line import Design, Line
from .estimates import Document

CAUSES = ("cycle", "stops", "crew", "too_few_pallets", "too_many_pallets", "buffers", "changeovers", "rework")
_NEGLIGIBLE = 0.03  # of a station's time
_LOPSIDED = 0.12  # spare pallets against gaps, or the reverse


def bottleneck(line: Line, design: Design, shares: list[Document]) -> Document:
    """The station that is least often idle, which is blocked or starved."""
    idle = [share["blocked"] + share["starved"] for share in shares]
    place = idle.index(min(idle))
    own, load, station = shares[place], line.workloads[place], line.stations[place]
    work = [other.working / machines for other, machines in zip(line.workloads, line.machines, strict=True)]
    cycle = load.working / (load.cycles or 1)
    reworked = own["working"] * station.rework_probability * (station.rework_for is None)
    losses = {"stops": own["clearing"], "crew": own["waiting"], "buffers": idle[place]}
    losses["cycle"] = own["working"] * (1 - median(work) / (work[place] or 1)) - reworked
    losses |= {"changeovers": own["changeover"], "rework": reworked}
    cause = max(losses, key=losses.__getitem__)
    if losses[cause] < _NEGLIGIBLE:
        cause = "cycle"
    waiting, clearing = (
        sum(share[key] * share["machines"] for share in shares) for key in ("waiting", "clearing")
    )
    if cause in ("stops", "buffers") and (
        capacity(line, design.crew(line)).limited_by == "crew" or waiting > max(clearing, _NEGLIGIBLE)
    ):
        cause = "crew"
    if cause == "buffers" and not line.is_open:
        cause = _why_idle(line, design)
    shared = f", on {station.machines} machines," if station.machines > 1 else ""
    explanations = {
        "cycle": f"Its own {cycle:.4g} s cycle{shared} sets the pace: it is moving or working "
        f"{own['moving'] + own['working']:.0%} of the time.",
        "changeovers": f"Changing between products takes {own['changeover']:.0%} of its time.",
        "rework": f"It sends {station.rework_probability:.0%} of its work to be done again.",
        "stops": f"Its own stops take {own['clearing']:.0%} of its time, and waiting for an operator "
        f"{own['waiting']:.0%}.",
        "crew": f"It waits for an operator {own['waiting']:.0%} of the time, as the crew is "
        f"{clearing / design.crew(line):.0%} busy.",
        "too_few_pallets": (
            f"There are too few pallets: even this station is starved {own['starved']:.0%} of the time."
        ),
        "too_many_pallets": f"There are too many pallets for the ring: even this station is blocked "
        f"{own['blocked']:.0%} of the time.",
        "buffers": (
            f"Delays at other stations reach it through the buffers: it is blocked {own['blocked']:.0%} and "
            f"starved {own['starved']:.0%} of the time."
        ),
    }
    return {"station": own["name"], "index": place, "cause": cause, "explanation": explanations[cause]}


def _why_idle(line: Line, design: Design) -> str:
    """A buffer absorbs a stop only with both spare pallets and spare gaps on the ring."""
    spaces = sum(design.buffers[place] for place in line.routing.main)
    positions = spaces + sum(line.machines[place] for place in line.routing.main)
    stations = zip(line.workloads, design.buffers, line.move_times, strict=True)
    lap = sum(load.visits * (size * line.move_time + move) + load.working for load, size, move in stations)
    spare_pallets = design.pallets - lap / line.pace
    travelling_gaps = spaces * line.move_time / line.pace if line.release == "singulated" else 0
    spare_gaps = positions - design.pallets - travelling_gaps
    slack = spare_pallets + spare_gaps
    if spare_pallets < min(_LOPSIDED * slack, spare_gaps):
        return "too_few_pallets"
    return "too_many_pallets" if spaces and spare_gaps < _LOPSIDED * slack else "buffers"
