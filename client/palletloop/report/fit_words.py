"""A fit in words and tables, for the terminal, the page and the head of the fitted scenario."""

from ..domain.fit import Fit, RateCheck, StationFit
from ..domain.formats import Table, duration, rate_text, share, with_rates_as_given
from ..domain.line import Time
from ..domain.notes import Note, messages, of_severity
from ..domain.reading import IGNORE
from ..domain.wording import spell
from .verdict import conditional

STATION_LEGEND = (
    "Jams are a share of cycles, and breakdowns come after so much working time; each has its mean length. "
    "The last two columns say how uncertain that is, as one standard deviation."
)
_DISTRIBUTIONS = {"empirical": "observed values", "weibull": "Weibull"}
_MISMATCHES = ("model-faster-than-plant", "model-slower-than-plant")  # the headline gives their figures


def is_alarming(fit: Fit) -> bool:
    """Return whether nothing should be bought on the fitted line yet."""
    return any(note.blocks_advice for note in fit.all_notes)


def _alarms(fit: Fit) -> list[Note]:
    """Return the notes that take the headline's place."""
    return [note for note in fit.all_notes if note.blocks_advice and note.code not in _MISMATCHES]


@with_rates_as_given
def headline(fit: Fit) -> str:
    if alarms := _alarms(fit):
        return " ".join(messages(alarms))
    rate = fit.rate
    if not rate:
        claim = f"The log's {fit.log.count('used'):,} stops are fitted to {len(fit.stations)} stations"
    elif rate.plant is None:
        claim = f"The fitted line makes {rate_text(rate.model)}"
    elif rate.differs:
        return f"The model does not match the plant: {rate_text(rate.model)} against {rate_text(rate.plant)}"
    else:
        claim = f"The model matches the plant: {rate_text(rate.model)} against {rate_text(rate.plant)}"
    return conditional(claim, fit.all_notes)


def notes_beside_headline(fit: Fit) -> list[Note]:
    """Return the notes that the headline does not itself say."""
    alarms = _alarms(fit)
    return [note for note in fit.all_notes if note not in alarms]


def warnings(fit: Fit) -> tuple[str, ...]:
    return messages(of_severity(notes_beside_headline(fit), "warning"))


def harmless_remarks(fit: Fit) -> str:
    """Return them all as one line."""
    return " ".join(messages(of_severity(fit.all_notes, "info")))


@with_rates_as_given
def key_figures(fit: Fit) -> list[tuple[str, str]]:
    log, rate = fit.log, fit.rate
    period = f", {log.period[0]} to {log.period[1]}" if log.period else ""
    figures = [("Log", f"{log.name}{period}, while {fit.made:,.0f} products were made")]
    columns = [column for sheet in log.reading.sheets for column in sheet.columns if column.heading]
    read = [f'"{column.heading}" as {column.answer}' for column in columns if column.answer != IGNORE]
    figures.append(("Columns read", ", ".join(read)))
    if unread := [f'"{column.heading}"' for column in columns if column.answer == IGNORE]:
        figures.append(("Not read", ", ".join(unread)))
    fates = ", ".join(f"{log.count(fate):,} {fate}" for fate in ("used", "merged", "dropped"))
    figures.append(("Rows", f"{log.count():,}: {fates}"))
    if log.resolution > 1:
        figures.append(("Resolution", f"durations lie on a grid of {duration(log.resolution)}"))
    if log.waited:
        part = share(log.waited / sum(loss.seconds for loss in log.by_station))
        waits = f"{duration(log.waited)} ({part} of the downtime) for a crew of {log.crew}"
        figures.append(("Waiting", f"{waits}: taken out, as the model adds its own"))
    if rate:
        ends = f"{rate_text(rate.low)} to {rate_text(rate.high)} in 9 of 10 cases that the stop data allow"
        figures.append(("Model's throughput", f"{rate_text(rate.model)} ({ends})"))
        figures.append(("Plant's throughput", _throughput_of_plant(rate, fit.made)))
    return figures


def _throughput_of_plant(rate: RateCheck, made: float) -> str:
    if rate.plant:
        return rate_text(rate.plant)
    request = f"give {spell('hours')} to compare"
    if not rate.model:
        return request
    return f"{request}; the model needs {duration(made / rate.model)} for these products"


def stops_of(station: StationFit, kind: str) -> str:
    """Return how often and how long, or nothing if the station has none of this kind."""
    keys = station.keys
    time = keys.get("clear_time" if kind == "jam" else "repair_time")
    if time is None:
        return ""
    if kind == "jam":
        chance = keys["jam_probability"]
        often = f"1 in {1 / chance:,.0f}" if chance < 1e-4 else f"{chance * 100:.3g}%"
    else:
        often = f"every {duration(keys['mtbf'])}"
    if not isinstance(time, dict):
        return f"{often}, {duration(time)} (fixed)"
    name = _DISTRIBUTIONS.get(time["distribution"], time["distribution"]) if station.stops else "assumed"
    return f"{often}, {duration(Time(time).mean)} ({name})"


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
    """Return the comments that head the fitted scenario."""
    lines = ["Fitted by palletloop. Times are in seconds.", headline(fit)]
    lines += [f"Warning: {warning}" for warning in warnings(fit)]
    lines += [f"{label}: {text}." for label, text in key_figures(fit)]
    if harmless := harmless_remarks(fit):
        lines.append(harmless)
    return lines
