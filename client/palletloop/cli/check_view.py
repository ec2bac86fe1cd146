"""What `check` prints: how a file was read, and then everything that is wrong with it."""

from typing import Any

from ..domain.check import Check
from ..domain.decisions import DECISIONS, SPACES, TEAMS
from ..domain.display import STATION_UNITS, figure_text
from ..domain.documents import Document
from ..domain.formats import (
    capitalised,
    counted,
    duration,
    listed,
    money,
    number,
    rate_text,
    with_rates_as_given,
)
from ..domain.line import Line, Station, Time
from ..domain.notes import messages, of_severity
from ..domain.reading import ReadAs, SheetReading
from ..inputs.keys import PRICES, STATION
from ..inputs.plant.terms import USUAL_LABELS
from .terminal import ALARM, on_one_line, print_pairs, print_table, print_wide_table, say

# A key that is not here is headed by its name.
_HEADINGS = {
    "cycle_time": "Cycle",
    "cycle_times": "Cycle by product",
    "jam_probability": "Jams",
    "mtbf": "MTBF",
    "repair_time": "MTTR",
    "scrap_probability": "Scrap",
    "rework_probability": "Rework",
    "changeover_time": "Changeover",
    "manual_time": "Manual",
    "space_cost": "Price of a space",
}
_LABELS = USUAL_LABELS | {"design.operators": "Technicians", "search.max_operators": "Max technicians"}
_LABELS |= {"design.upgrades": "Fitted today"}
_UNITS = STATION_UNITS | dict.fromkeys((*PRICES, "budget", "scrap_cost"), "money")
_UNITS |= dict.fromkeys(("required_rate", "measured_rate"), "rate") | {"measured_tolerance": "share"}
_UNITS |= dict.fromkeys(("availability", "holding_rate", "interest_rate", "confidence"), "share")
_UNITS |= dict.fromkeys(("length", "warmup", "breaks_per_shift"), "time")
_SHOWN_APART = ("stations", "layout", "products", "teams", "rate_unit")


@with_rates_as_given
def show(check: Check) -> None:
    currency = check.sections.get("costs", {}).get("currency", "$")
    if check.stations:
        _show_line(check.typed_line, check.sections.get("design", {}), currency)
    if settings := _settings(check, currency):
        print_pairs(settings)
    for sheet in check.reading.sheets if check.reading else ():
        _show_sheet(sheet)
    if check.sections:
        say()
    errors, warnings = (messages(of_severity(check.notes, severity)) for severity in ("error", "warning"))
    for message in errors:
        say(f"Error: {message}", "red")
    for message in warnings:
        say(f"Warning: {message}", "yellow")
    if remarks := of_severity(check.notes, "info"):
        say(f"Remarks: {on_one_line(remarks)}", "dim")
    say(_verdict(len(errors), len(warnings)), ALARM if errors else "bold")


def _show_sheet(sheet: SheetReading) -> None:
    """Print what each column and labelled cell is taken for, in the words that would overrule it."""
    if sheet.name:
        say(f'\nSheet "{sheet.name}": {sheet.role}.', "bold")
    if sheet.parts and sheet.role != "left out":
        rows = [(part.at, part.heading, _taken_for(part)) for part in sheet.parts]
        print_table(("At", "Heading", "Read as"), rows, text_columns=3)


def _taken_for(part: ReadAs) -> str:
    if part.by == "user":
        return f"{part.answer} (as given)"
    if part.meaning:
        return part.answer
    if part.candidates:
        return f"{' or '.join(part.candidates)}?"
    return "not read"


def _verdict(errors: int, warnings: int) -> str:
    if errors and warnings:
        return f"{counted(errors, 'error')} to mend, and {counted(warnings, 'warning')}."
    if errors:
        return f"{counted(errors, 'error')} to mend."
    if warnings:
        return f"No errors, but {counted(warnings, 'warning')}: an answer may be wrong."
    return "No errors and no warnings."


def _show_line(line: Line, design: Document, currency: str) -> None:
    """Print the layout, and a table of the stations with the columns that any of them uses."""
    layout = "an open line" if line.is_open else "a loop"
    stations = counted(len(line.stations) - len(line.feeders), "station")
    if line.feeders:
        stations += f" and {counted(len(line.feeders), 'feeder')}"
    say(f"Read as {layout} of {stations}.", "bold")
    used = [key for key in STATION if any(key in station.keys for station in line.stations)]
    by_key = {key: _station_column(line, key, currency) for key in used if key != "name"}
    if "rate_unit" in line.section:  # its user thinks in rates
        by_key = {"rate": ["Rate", *map(_rate, line.stations)]} | by_key
    columns = by_key | _design_columns(line, design)  # a design's machines replace the line's
    spaces = columns.pop(SPACES.field, None) if line.feeders else None
    print_wide_table(["Station", *line.names], columns.values())
    if spaces:  # a station's row would not say which of its buffers is meant
        rows = zip(line.buffers, spaces[1:], strict=True)
        print_table(("Buffer", "Spaces"), [(buffer.ends, size) for buffer, size in rows if buffer.upstream])
    if line.teams:
        _show_teams(line, design, currency)
    if upgrades := line.section.get("upgrades"):
        rows_of_upgrades = [_upgrade_row(upgrade, currency) for upgrade in upgrades]
        print_table(("Upgrade", "Station", "Changes", "Price", "Each year"), rows_of_upgrades, text_columns=3)


def _upgrade_row(upgrade: Document, currency: str) -> list[str]:
    changes = [
        f"{_heading(key)} {_shown(key, value, currency)}" for key, value in upgrade.get("set", {}).items()
    ]
    changes += [f"{_heading(key)} {factor - 1:+.0%}" for key, factor in upgrade.get("scale", {}).items()]
    prices = [_shown("budget", upgrade.get(key), currency) for key in ("price", "yearly_cost")]
    return [upgrade.get("name", ""), upgrade.get("station", ""), ", ".join(changes), *prices]


def _heading(key: str) -> str:
    return _HEADINGS.get(key, _in_words(key))


def _rate(station: Station) -> str:
    cycle = station.time("cycle_time")
    return rate_text(1 / cycle.mean) if cycle else ""


def _show_teams(line: Line, design: Document, currency: str) -> None:
    """Print each team with its stations, and the columns that any team uses."""
    teams = line.teams
    columns = [
        ["Stations", *(", ".join(station.name for station in team.stations) for team in teams)],
        ["People", *map(str, TEAMS.counts_in(line, design.get("teams")))],
        ["At most", *(str(team.max_size or "") for team in teams)],
        ["Each a year", *(_shown("operator", team.cost, currency) for team in teams)],
        ["Walk", *(_shown("move_time", team.walk_time or None, currency) for team in teams)],
    ]
    headings, *rows = zip(
        ["Team", *TEAMS.names(line)], *(cells for cells in columns if any(cells[1:])), strict=True
    )
    print_table(headings, rows, text_columns=2)


def _station_column(line: Line, key: str, currency: str) -> list[str]:
    """Return a heading and its cells. A distribution that all of them share is named once, in the heading."""
    heading = _heading(key)
    values = [station.keys.get(key) for station in line.stations]
    given = [value for value in values if value is not None]
    kinds = {value.get("distribution") if isinstance(value, dict) else None for value in given}
    cells = [_shown(key, value, currency) for value in values]
    if len(kinds) > 1 or None in kinds:
        return [heading, *cells]
    (kind,) = kinds
    return [f"{heading}\n({kind})", *(cell.removeprefix(f"{kind}, ") for cell in cells)]


def _design_columns(line: Line, design: Document) -> dict[str, list[str]]:
    """Return a column for each thing of which the design gives every station a number."""
    return {
        decision.field: [capitalised(f"{decision.noun}s"), *map(str, design[decision.field])]
        for decision in DECISIONS
        if decision.is_by_station and len(design.get(decision.field, ())) == len(line.stations)
    }


def _settings(check: Check, currency: str) -> list[tuple[str, str]]:
    """Return a row for each value that is not a station's. Defaults are left out."""
    rows = []
    in_the_table = [decision.field for decision in DECISIONS if decision.is_by_station]
    if products := check.typed_line.section.get("products"):
        rows.append(("Product mix", listed([_product(product) for product in products])))
    for section, values in check.sections.items():
        for key, value in values.items():
            if key not in (*_SHOWN_APART, *in_the_table) and (section, key) != ("line", "upgrades"):
                label = _LABELS.get(f"{section}.{key}", _in_words(key))
                rows.append((label, _shown(key, value, currency, check.typed_line)))
    return rows


def _in_words(key: str) -> str:
    return capitalised(key.replace("_", " "))


def _product(product: Document) -> str:
    sizes = ", ".join(f"{key} {number(product[key])}" for key in ("batch", "share") if key in product)
    return f"{product.get('name', 'unnamed')} ({sizes})"


def _shown(key: str, value: Any, currency: str, line: Line | None = None) -> str:
    """Return a key's value with its unit. With `line`, a number for each station stands by its name."""
    unit = _UNITS.get(key)
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict) and "values" in value:
        return f"{counted(len(value['values']), 'reading')}, mean {duration(Time(value).mean)}"
    if isinstance(value, dict) and key == "cycle_times":
        return "; ".join(f"{name} {_shown('cycle_time', time, currency)}" for name, time in value.items())
    if isinstance(value, dict) and key in ("owned", "measured_with"):
        return "; ".join(f"{part} {_shown(part, counts, currency, line)}" for part, counts in value.items())
    if isinstance(value, dict) and key == "teams":
        return ", ".join(f"{name}: {size}" for name, size in value.items())
    if (
        isinstance(value, list)
        and line
        and key not in ("fixed_buffers", "upgrades")
        and len(value) == len(line.stations)
    ):
        return ", ".join(f"{name}: {count}" for name, count in zip(line.names, value, strict=True))
    if unit == "share" and not isinstance(value, dict):
        return f"{number(100 * value)}%"
    if unit == "money":
        return money(value, currency, decimals=2 if value % 1 else 0)
    return figure_text(value, unit, currency)
