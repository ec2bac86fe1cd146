"""What a line's stations do with their time. Nothing is shown of what the line does not have."""

from ..domain.answers import Bottleneck, BufferContent, Simulation, StationShares
from ..domain.formats import Table, listed, rate_text

_STATES = {
    "moving": "moving in",
    "changeover": "changing over",
    "working": "working",
    "waiting_for_worker": "waiting for a worker",
    "waiting": "downtime, waiting for a technician",
    "clearing": "downtime, being cleared",
    "blocked": "blocked",
    "starved": "starved",
    "waiting_for_parts": "waiting for parts",
}
_HEADINGS = {"changeover": "Setup", "waiting_for_worker": "No worker", "waiting_for_parts": "No parts"}
_LOSSES = {"scrapped": "scrap", "reworked": "rework"}  # a station's count, and the outcome that it counts
_MOST_TIES = 4


def states(simulation: Simulation) -> dict[str, str]:
    """Return the states that this line's machines can be in, with their words."""
    line = simulation.typed_line
    is_possible = {
        "changeover": any(station.keys.get("changeover_time") for station in line.stations),
        "waiting_for_worker": any(station.worker for station in line.stations),
        "waiting_for_parts": bool(line.feeders),
    }
    found = {state: words for state, words in _STATES.items() if is_possible.get(state, True)}
    if any(station.cleared_by for station in line.stations):
        found["waiting"] = "downtime, waiting to be cleared"
    return found


def losses(simulation: Simulation) -> list[str]:
    """Return which of `scrapped` and `reworked` can happen on this line."""
    stations = simulation.typed_line.stations
    return [loss for loss in _LOSSES if any(station.probability(_LOSSES[loss]) for station in stations)]


def loss_rate(simulation: Simulation, station: StationShares, loss: str) -> float:
    """Return how many parts a second the station has `scrapped` or `reworked`."""
    run = simulation.run
    return float(getattr(station, loss) / (run.length - run.warmup))


def upgrades_at(simulation: Simulation, station: str) -> list[str]:
    """Return the names of the upgrades that the simulated design has at a station."""
    fitted = simulation.design.upgrades
    on_offer = simulation.typed_line.upgrades
    return [upgrade.name for upgrade in on_offer if upgrade.station == station and upgrade.name in fitted]


def title(simulation: Simulation, station: StationShares) -> str:
    """Return the station's name, with its machines if it has several, and whether it is upgraded."""
    words = station.name
    if station.machines > 1:
        words += f" ×{station.machines}"
    if upgrades_at(simulation, station.name):
        words += " (upgraded)"
    return words


def ties(bottleneck: Bottleneck) -> str:
    """Return words like "level with Press and Weld", or none if the bottleneck stands alone."""
    if not bottleneck.ties:
        return ""
    named = list(bottleneck.ties[:_MOST_TIES])
    if others := bottleneck.ties[_MOST_TIES:]:
        named.append(f"{len(others)} more")
    return f"level with {listed(named)}"


def bottleneck_name(bottleneck: Bottleneck) -> str:
    return f"the team {bottleneck.team}" if bottleneck.team else bottleneck.name


def bottleneck_words(bottleneck: Bottleneck) -> str:
    name = bottleneck_name(bottleneck)
    if bottleneck.ties:
        return f"{name}, {ties(bottleneck)}. {bottleneck.explanation}"
    return f"{name}. {bottleneck.explanation}"


def line_figures(simulation: Simulation) -> list[tuple[str, str]]:
    """Return the line's yield and its rework, where it has them."""
    rows = []
    if "scrapped" in losses(simulation) and simulation.line_yield is not None:
        scrap = f"{rate_text(simulation.scrap_rate)} are scrapped, and throughput leaves them out"
        rows.append(("Yield", f"{simulation.line_yield:.1%}; {scrap}"))
    if "reworked" in losses(simulation):
        rework = sum(loss_rate(simulation, station, "reworked") for station in simulation.stations)
        rows.append(("Rework", rate_text(rework)))
    return rows


def has_buffer_table(simulation: Simulation) -> bool:
    """Return whether the terminal lists the buffers apart, as `time_table` has no room for them."""
    return bool(simulation.typed_line.feeders or simulation.teams)


def time_table(simulation: Simulation) -> Table:
    """Return each station's share of time in each state, in 80 columns, with its buffer if there is room."""
    shown, rows = list(states(simulation)), simulation.stations
    columns = {"Station": [title(simulation, station) for station in rows]}
    if has_buffer_table(simulation):
        shown = [state for state in shown if any(getattr(station, state) for station in rows)]
    else:
        columns["Buffer"] = [f"{_content(buffer)}/{buffer.spaces:,}" for buffer in simulation.buffers]
    for state in shown:
        columns[_HEADINGS.get(state, state.capitalize())] = [
            f"{getattr(station, state):.1%}" for station in rows
        ]
    return Table(list(columns), list(zip(*columns.values(), strict=True)))


def buffer_table(simulation: Simulation) -> Table:
    """Return each buffer by its two ends, with what it holds on average."""
    rows = [
        [buffer.ends, f"{held.spaces:,}", _content(held)]
        for buffer, held in zip(simulation.typed_line.buffers, simulation.buffers, strict=True)
        if buffer.upstream
    ]
    return Table(["Buffer", "Spaces", "Holds on average"], rows)


def _content(buffer: BufferContent) -> str:
    decimals = 1 if buffer.spaces < 100 else 0
    return f"{buffer.mean_content:,.{decimals}f}"


def loss_table(simulation: Simulation) -> Table:
    """Return a row for each station that scraps or sends for rework."""
    shown, rows = losses(simulation), []
    for station, counts in zip(simulation.typed_line.stations, simulation.stations, strict=True):
        cells = [
            rate_text(loss_rate(simulation, counts, loss)) if station.probability(_LOSSES[loss]) else ""
            for loss in shown
        ]
        if any(cells):
            rows.append([counts.name, *cells])
    return Table(["Rejects at", *map(str.capitalize, shown)], rows)
