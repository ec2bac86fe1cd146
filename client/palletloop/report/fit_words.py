"""A fit in words and tables, for the terminal, the page and the head of the fitted scenario."""

from ..domain.doubts import doubts
from ..domain.fit import Fit, StationFit, lasting
from ..domain.formats import Table, per_hour

STATION_LEGEND = (
    "Jams are a share of cycles, and breakdowns come after so much working time; each has its mean length. "
    "The last two columns say how uncertain that is, as one standard deviation."
)
_DISTRIBUTIONS = {"empirical": "observed values", "weibull": "Weibull"}


def is_alarming(fit: Fit) -> bool:
    """Whether the fitted line is no line to buy for yet."""
    return bool(doubts(fit.warnings) or (fit.rate and fit.rate.differs))


def headline(fit: Fit) -> str:
    rate = fit.rate
    if absurd := doubts(fit.warnings):
        return " ".join(absurd)
    if not rate:
        return f"Fitted {fit.log.count('used'):,} stops to {len(fit.stations)} stations"
    if rate.plant is None:
        return f"The fitted line makes {per_hour(rate.model)}"
    verdict = "does not match" if rate.differs else "matches"
    return f"The model {verdict} the plant: {per_hour(rate.model)} against {per_hour(rate.plant)}"


def other_warnings(fit: Fit) -> list[str]:
    """Those that the headline does not hold."""
    return [warning for warning in fit.warnings if warning not in headline(fit)]


def key_figures(fit: Fit) -> list[tuple[str, str]]:
    log, rate = fit.log, fit.rate
    period = f", {log.period[0]} to {log.period[1]}" if log.period else ""
    figures = [("Log", f"{log.name}{period}, while {fit.made:,.0f} products were made")]
    figures.append(("Columns read", ", ".join(f'{role} "{text}"' for role, text in log.columns.items())))
    fates = ", ".join(f"{log.count(fate):,} {fate}" for fate in ("used", "merged", "dropped"))
    figures.append(("Rows", f"{log.count():,}: {fates}"))
    if log.resolution > 1:
        figures.append(("Resolution", f"durations lie on a grid of {lasting(log.resolution)}"))
    if log.waited:
        share = log.waited / sum(loss.seconds for loss in log.by_station)
        waits = f"{lasting(log.waited)} ({share:.0%} of the time logged) for a crew of {log.crew}"
        figures.append(("Waiting", f"{waits}: taken out, as the model adds its own"))
    if rate:
        spread = f"90% of possible plants: {per_hour(rate.low)} to {per_hour(rate.high)}"
        figures.append(("Model's rate", f"{per_hour(rate.model)} ({spread})"))
        needed = (
            f"; the model needs {lasting(fit.made / rate.model)} for these products" if rate.model else ""
        )
        plant = per_hour(rate.plant) if rate.plant else f"give --hours to compare{needed}"
        figures.append(("Plant's rate", plant))
    return figures


def stops_of(station: StationFit, kind: str) -> str:
    """How often and how long, or nothing if the station has none of this kind."""
    keys = station.keys
    if (time := keys.get("clear_time" if kind == "jam" else "repair_time")) is None:
        return ""
    if kind == "jam":
        chance = keys["jam_probability"]
        often = f"1 in {1 / chance:,.0f}" if chance < 1e-4 else f"{chance * 100:.3g}%"
    else:
        often = f"every {lasting(keys['mtbf'])}"
    if not isinstance(time, dict):
        return f"{often}, {lasting(time)} (fixed)"
    mean = (station.clear_time if kind == "jam" else station.repair_time) or 0
    name = _DISTRIBUTIONS.get(time["distribution"], time["distribution"]) if station.stops else "assumed"
    return f"{often}, {lasting(mean)} ({name})"


def station_table(fit: Fit) -> Table:
    rows = [
        (
            station.name,
            "as given" if station.basis == "given" else stops_of(station, "jam"),
            stops_of(station, "breakdown"),
            f"{station.stops:,}",
            *(f"±{station.uncertainty[key] * 100:.3g}%" for key in ("stops", "duration")),
        )
        for station in fit.stations
    ]
    return Table(("Station", "Jams", "Breakdowns", "Stops", "How often", "How long"), rows)


def row_table(fit: Fit) -> Table:
    rows = [
        (group.fate, group.why, "" if group.fate == "used" else group.which, f"{group.count:,}")
        for group in fit.log.rows
    ]
    return Table(("Rows", "Why", "Which", "Count"), rows)


def remarks(fit: Fit) -> list[str]:
    figures = [f"{label}: {text}." for label, text in key_figures(fit)]
    return ["Fitted by palletloop. Times are in seconds.", headline(fit), *figures, *other_warnings(fit)]
