"""What a line's stations have and do. Nothing is shown of what the line does not have."""

from ..domain.answers import Bottleneck, Simulation, StationShares
from ..domain.design import Design
from ..domain.documents import Document
from ..domain.formats import Table, listed, per_hour

_STATES = {
    "moving": "moving in",
    "changeover": "changing over",
    "working": "working",
    "waiting": "stopped, waiting for an operator",
    "clearing": "being cleared",
    "blocked": "blocked",
    "starved": "starved",
}
_MOST_TIES = 4
_LOSSES = {"scrapped": "scrap_probability", "reworked": "rework_probability"}


def machines(line: Document, design: Design | None) -> tuple[int, ...]:
    return (design and design.machines) or tuple(station.get("machines", 1) for station in line["stations"])


def _has(simulation: Simulation, key: str) -> bool:
    return any(station.get(key) for station in simulation.line["stations"])


def states(simulation: Simulation) -> dict[str, str]:
    """The states that this line's machines can be in, with their words."""
    changes_over = _has(simulation, "changeover_time")
    return {state: words for state, words in _STATES.items() if changes_over or state != "changeover"}


def losses(simulation: Simulation) -> list[str]:
    """Which of `scrapped` and `reworked` can happen on this line."""
    return [loss for loss, key in _LOSSES.items() if _has(simulation, key)]


def loss_rate(simulation: Simulation, station: StationShares, loss: str) -> float:
    run = simulation.run
    return float(getattr(station, loss) / (run.length - run.warmup))


def title(station: StationShares) -> str:
    return f"{station.name} ×{station.machines}" if station.machines > 1 else station.name


def ties(limit: Bottleneck) -> str:
    named, rest = limit.ties[:_MOST_TIES], len(limit.ties) - _MOST_TIES
    return f"level with {listed([*named, f'{rest} more'] if rest > 0 else named)}" if named else ""


def bottleneck(limit: Bottleneck) -> str:
    return f"{', '.join(filter(None, (limit.name, ties(limit))))}. {limit.explanation}"


def line_figures(simulation: Simulation) -> list[tuple[str, str]]:
    rows = []
    if "scrapped" in losses(simulation) and simulation.line_yield is not None:
        scrap = per_hour(simulation.scrap_rate)
        rows.append(
            ("Yield", f"{simulation.line_yield:.1%}; {scrap} are scrapped, and the rate leaves them out")
        )
    if "reworked" in losses(simulation):
        rework = sum(loss_rate(simulation, station, "reworked") for station in simulation.stations)
        rows.append(("Rework", per_hour(rework)))
    return rows


def time_table(simulation: Simulation) -> Table:
    shown = states(simulation)
    rows = [
        [
            title(own),
            f"{buffer.mean_content:.1f}/{buffer.spaces}",
            *(f"{getattr(own, state):.1%}" for state in shown),
        ]
        for own, buffer in zip(simulation.stations, simulation.buffers, strict=True)
    ]
    headings = ["Setup" if state == "changeover" else state.capitalize() for state in shown]  # for 80 columns
    return Table(["Station", "Buffer", *headings], rows)


def loss_table(simulation: Simulation) -> Table:
    """A row for each station that scraps or sends for rework."""
    shown = losses(simulation)
    rows = [
        [
            own.name,
            *(
                per_hour(loss_rate(simulation, own, loss)) if given.get(_LOSSES[loss]) else ""
                for loss in shown
            ),
        ]
        for own, given in zip(simulation.stations, simulation.line["stations"], strict=True)
        if any(given.get(key) for key in _LOSSES.values())
    ]
    return Table(["Rejects at", *map(str.capitalize, shown)], rows)
