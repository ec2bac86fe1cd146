"""A result as a workbook. Rates are per hour and costs per year."""

from collections.abc import Iterator

from ..domain.answers import Simulation
from ..domain.optimization import Optimization
from ..domain.record import Record
from . import advice, assumptions, changes, demand, risk, stations, summary, verdict
from .demand import HOUR
from .spreadsheets import Rows, Value, workbook_bytes
from .subject import Subject
from .tables import figures, headed, in_currency, spaced, spaced_machines, unused, without

_Row = list[Value]
_FIGURE: _Row = ["Figure", "Value", "95% low", "95% high"]


def result_workbook(result: Record) -> bytes:
    """A sheet with nothing to say is left out."""
    subject = Subject.of(result)
    best = None if subject.alarm else subject.best
    sheets: dict[str, Rows] = {
        "Summary": [_FIGURE, *_summary(subject, result)],
        "Stations": _stations(result.simulation),
        "Costs": _costs(subject),
        "Search": _history(best) if best else [],
        "What would help": _advice(subject, result),
        "What to build": _what_to_build(subject) if best else [],
        "What to change": _changes(subject),
        "Shifts and weeks": _outputs(subject),
        "Risk": [_FIGURE, *_risk(subject)],
        "Assumptions": _assumptions(subject),
        "Station data": _station_data(subject),
        "Notes": [["Notes and warnings"], *([note] for note in summary.notes(subject))],
    }
    return workbook_bytes({name: rows for name, rows in sheets.items() if rows[1:]})


def _summary(subject: Subject, result: Record) -> Iterator[_Row]:
    design, simulation = result.design, result.simulation
    yield ["Finding", f"{verdict.headline(subject)} {verdict.lead(subject)}".strip()]
    if design.pallets:
        yield ["Pallets", design.pallets]
    yield ["Buffer spaces", design.spaces]
    yield ["Operators", design.operators or simulation.line["operators"]]
    yield ["Rate (/h)", *figures(result.production_rate, HOUR)]
    yield ["Crew utilisation (%)", 100 * simulation.crew_utilisation]
    if not result.answer.doubts:
        yield ["Bottleneck", simulation.bottleneck.name]
        if simulation.bottleneck.ties:
            yield ["Level with it", ", ".join(simulation.bottleneck.ties)]
    if subject.costs:
        yield ["Required rate (/h)", subject.required * HOUR]
    if subject.priced:
        yield [in_currency("Annual cost", subject.currency), *figures(subject.priced.total)]
        yield from _case(subject)
    if "scrapped" in stations.losses(simulation) and simulation.line_yield is not None:
        yield ["Yield (%)", 100 * simulation.line_yield]
        yield ["Scrap (/h)", simulation.scrap_rate * HOUR]
    if result.date:
        yield ["Date", result.date]
    if notes := summary.notes(subject):
        yield ["Read the sheet Notes", len(notes)]


def _case(subject: Subject) -> Iterator[_Row]:
    best, case, currency = subject.best, subject.case, subject.currency
    if best and best.present:
        yield [in_currency("Saving a year", currency), best.saving]
    if not case:
        return
    if subject.present:
        yield [in_currency("Investment", currency), case.investment]
        yield [in_currency("Saving a year, before paying that off", currency), *figures(case.yearly_saving)]
        ends = case.payback_range
        years = (case.payback_years, ends.low, ends.high) if ends else (case.payback_years,)
        yield ["Payback (years)", *("never" if own is None else own for own in years)]
    if not subject.is_existing:
        yield [in_currency("Price of the whole design", currency), case.purchase_price]
    if subject.period and subject.required:
        name, output = subject.period
        yield [f"{name.capitalize()}s that fall short (%)", *figures(output.share_short, 100)]
    yield ["Annual cost that rests on default prices (%)", 100 * (case.share_on_defaults or 0)]


def _costs(subject: Subject) -> Rows:
    if not (columns := summary.cost_columns(subject)):
        return []
    if subject.stance in ("keep", "no better") and subject.best and subject.best.present:
        columns = {"Present": subject.best.present.cost, "Proposed": subject.best.cost}  # as programs read it
    terms = summary.cost_terms(subject, optional=["machines"]).items()
    return [
        ["Term", *(in_currency(name, subject.currency) for name in columns)],
        *([label, *(getattr(own, term) for own in columns.values())] for term, label in terms),
    ]


def _advice(subject: Subject, result: Record) -> Rows:
    amounts = ("Cost change", "Worth a year", "Worth a year if demand rose", "Pays if priced under")
    headings = [heading for name in amounts for heading in headed(in_currency(name, subject.currency))]
    rows: list[_Row] = [["Change", *headed("Rate gain (/h)"), *headings]]
    for own in advice.shown(result):
        values = (
            own.cost_change if own.is_priced else None,
            own.worth,
            own.worth_if_needed,
            own.break_even_price,
        )
        rows.append(
            [
                own.description,
                *figures(own.rate_gain, HOUR),
                *(end for value in values for end in figures(value)),
            ]
        )
    return rows


def _what_to_build(subject: Subject) -> Rows:
    line, design, present = subject.answer.line, subject.answer.design, subject.best and subject.best.present
    designs = ({"Present": present.design} if present else {}) | {"Proposed": design}
    columns = {f"{name} spaces": own.buffers for name, own in designs.items()}
    machines = {f"{name} machines": stations.machines(line, own) for name, own in designs.items()}
    if design.machines or max(map(max, machines.values())) > 1:
        columns |= machines
    names = [station["name"] for station in line["stations"]]
    return [["Station", *columns], *zip(names, *columns.values(), strict=True)]


def _changes(subject: Subject) -> Rows:
    found = changes.changes(subject) if subject.stance == "change" else ()
    return [
        ["Change", "Present", "Proposed", in_currency("Up front", subject.currency)],
        *(
            [changes.label(own), own.present, own.proposed, own.price if subject.case else None]
            for own in found
        ),
    ]


def _outputs(subject: Subject) -> Rows:
    levels = (5, 25, 50, 75, 95)
    rows: list[_Row] = [
        [
            *("Period", "Design", "Hours", "Simulated", "Demand", "Mean output"),
            *(f"{level}th percentile" for level in levels),
            *headed("Fall short (%)"),
        ]
    ]
    for period, designs in demand.outputs(subject).items():
        for name, own in designs.items():
            made = (
                own.hours,
                own.periods,
                own.required,
                own.mean,
                *(own.percentiles[f"p{level}"] for level in levels),
            )
            rows.append([period.capitalize(), name, *made, *figures(own.share_short, 100)])
    return rows


def _risk(subject: Subject) -> Iterator[_Row]:
    if not (found := subject.risk) or subject.answer.doubts or subject.stance == "blocked":
        return
    if words := risk.stops(subject):
        yield ["Finding", words]
    if found.margin is not None:
        yield ["More stops before the demand is missed (%)", 100 * found.margin]
    if found.supposed:
        yield ["Uncertainty supposed, as none was given (%)", 100 * found.supposed]
    yield ["Possible plants", found.plants]
    for level, rate in found.rate_percentiles.items():
        yield [f"Rate (/h), {level[1:]}th percentile", rate * HOUR]
    if found.chance_rate_met is not None:
        yield ["Plants that meet the demand (%)", 100 * found.chance_rate_met]
    if found.total:
        yield [in_currency("Expected annual cost", subject.currency), *figures(found.total)]
    if subject.best and (exact := subject.best.exact):
        yield ["Best design for exact data", str(exact.design)]
        yield [in_currency("Its expected annual cost", subject.currency), *figures(exact.in_plants.total)]
        yield ["Plants in which it meets the demand (%)", 100 * (exact.in_plants.chance_rate_met or 0)]
        for name, own in (("Its", exact.if_exact), ("The answer's", exact.robust_if_exact)):
            yield [
                in_currency(f"{name} annual cost if the data are exact", subject.currency),
                *figures(own.total),
            ]
    for doubt in found.doubt_by_input:
        yield [f"Doubt from {risk.input_words(doubt)} (%)", 100 * doubt.share]


def _assumptions(subject: Subject) -> Rows:
    units = {
        "money": (subject.currency or "$", 1),
        "rate": ("/h", HOUR),
        "time": ("s", 1),
        "share": ("%", 100),
    }
    rows: list[_Row] = [["Assumption", "Value", "Unit", "Source", "Key"]]
    for own in subject.case.assumptions if subject.case else ():
        unit, scale = units.get(own.unit, (None, 1))
        value = own.value if isinstance(own.value, str) else own.value * scale
        rows.append([own.label, value, unit, assumptions.source(own), own.key])
    return rows


def _station_data(subject: Subject) -> Rows:
    table = assumptions.station_table(subject.answer.line)
    return [table.headings, *table.rows]


def _history(best: Optimization) -> Rows:
    lowest, mean = (in_currency(name, best.costs.get("currency")) for name in ("Best cost", "Mean cost"))
    rows: list[_Row] = [["Step", "Stage", lowest, "Its rate (/h)", mean, "Pallets", "Buffers", "Machines"]]
    for step in best.history:
        scores = step.best_cost, step.best_rate * HOUR, step.mean_cost
        design = step.design.pallets, spaced(step.design), spaced_machines(step.design)
        rows.append([step.generation, step.stage, *scores, *design])
    return without(rows, unused([step.design for step in best.history]))


def _stations(simulation: Simulation) -> Rows:
    states, losses = stations.states(simulation), stations.losses(simulation)
    rows: list[_Row] = [
        [
            *("Station", "Machines", "Buffer size", "Mean buffer content"),
            *(f"{state.capitalize()} (%)" for state in states),
            "Stops a replication",
            *(f"{loss.capitalize()} (/h)" for loss in losses),
        ]
    ]
    for own, buffer in zip(simulation.stations, simulation.buffers, strict=True):
        shares = [100 * getattr(own, state) for state in states]
        rejects = [HOUR * stations.loss_rate(simulation, own, loss) for loss in losses]
        rows.append(
            [own.name, own.machines, buffer.spaces, buffer.mean_content, *shares, own.stops, *rejects]
        )
    return rows if any(own.machines > 1 for own in simulation.stations) else without(rows, ["Machines"])
