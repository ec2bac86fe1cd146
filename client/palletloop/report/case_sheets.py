"""The investment case in the workbook: its figures, a cash flow with live formulas, and the upgrades."""

from collections.abc import Iterator
from itertools import accumulate

from ..domain.case import Case
from ..domain.decisions import in_words
from ..domain.formats import in_rate_unit, rate_heading
from . import upgrades
from .plant import payback_odds
from .returns import SAME_EVERY_YEAR, life_years
from .spreadsheets import Formula, Row, Rows
from .subject import Subject
from .tables import figures, headed, in_currency, rate_figures

_INVESTMENT, _SAVING, _INTEREST = "$B$2", "$B$3", "$B$4/100"
_YEAR_0 = 10  # its row in the sheet of the cash flow


def summary_rows(subject: Subject) -> Iterator[Row]:
    """Yield the case as plain numbers, which programs can read without recalculating."""
    best, case, currency = subject.best, subject.case, subject.currency
    if best and best.present:
        yield [in_currency("Fall in annual cost", currency), best.saving]
        if case:
            yield [in_currency("Saving a year", currency), *figures(case.yearly_saving)]
    if not case:
        return
    if subject.present:
        yield [in_currency("Investment", currency), case.investment]
        yield from _payback_rows(subject, case)
        if case.npv is not None:
            yield [in_currency("NPV", currency), case.npv]
            yield ["IRR (%)", _irr(case)]
    if not subject.is_existing:
        yield [in_currency("Price of the whole design", currency), case.purchase_price]
    if "budget" in subject.costs:
        yield [in_currency("Budget", currency), subject.costs["budget"]]
    if subject.period and subject.required:
        period, output = subject.period
        yield [f"{period.capitalize()}s that fall short (%)", *figures(output.share_short, 100)]
    yield ["Annual cost that rests on default prices (%)", 100 * (case.share_on_defaults or 0)]


def _payback_rows(subject: Subject, case: Case) -> Iterator[Row]:
    """Yield the payback. Its range over the stop data is no 95% interval, and so has rows apart."""
    odds = subject.risk.payback if subject.risk else None
    row: Row = ["Payback (years)", _years(case.payback_years)]
    if case.payback_range and not odds:
        row += [_years(case.payback_range.low), _years(case.payback_range.high)]
    yield row
    if odds:
        yield ["Range of the payback", payback_odds(subject)]
        yield ["Payback (years), 5th percentile", _years(odds.low)]
        yield ["Payback (years), 95th percentile", _years(odds.high)]
        yield ["Cases that never pay back (%)", 100 * odds.chance_never]
    if case.each_alone:
        yield ["Payback (years), with lost margin alone", _years(case.each_alone.margin.payback_years)]
        yield ["Payback (years), with overtime alone", _years(case.each_alone.overtime.payback_years)]


def _years(years: float | None) -> float | str:
    return "never" if years is None else years


def _irr(case: Case) -> float | str:
    return "none" if case.irr is None else 100 * case.irr


def cash_flow(subject: Subject) -> Rows:
    """Return three inputs, the yearly cash flow that follows from them, and its NPV, IRR and payback."""
    case, currency = subject.case, subject.currency
    if not (subject.stance == "change" and case and case.cash_flow and case.yearly_saving):
        return []
    last = _YEAR_0 + len(case.cash_flow) - 1
    flows, savings = f"B{_YEAR_0}:B{last}", f"B{_YEAR_0 + 1}:B{last}"
    # From a spreadsheet's usual guess of 10%, IRR does not find a very high rate.
    guess = f"-AVERAGE({savings})/B{_YEAR_0}-1/COUNT({savings})"
    return [
        ["Figure", "Value"],
        [in_currency("Investment", currency), case.investment],
        [in_currency("Saving a year", currency), case.yearly_saving.mean],
        ["Interest a year (%)", 100 * (case.discount_rate or 0)],
        [in_currency("NPV", currency), Formula(f"B{_YEAR_0}+NPV({_INTEREST},{savings})", case.npv or 0)],
        ["IRR (%)", Formula(f'IFERROR(100*IRR({flows},{guess}),"none")', _irr(case))],
        ["Payback (years)", Formula(_payback_formula(last), _years(case.payback_years))],
        [f"Before tax. Change an input or a year's cash flow, and the figures follow. {SAME_EVERY_YEAR}"],
        ["Year", in_currency("Cash flow", currency), in_currency("So far", currency), "Share of the year"],
        *_yearly_rows(case.cash_flow, life_years(subject, case)),
    ]


def _yearly_rows(flows: tuple[float, ...], life: float) -> Iterator[Row]:
    for year, (flow, so_far) in enumerate(zip(flows, accumulate(flows), strict=True)):
        row = _YEAR_0 + year
        total = Formula(f"SUM(B${_YEAR_0}:B{row})", so_far)
        if year:
            share = min(1, life - year + 1)
            yield [year, Formula(f"{_SAVING}*D{row}", flow), total, share]
        else:
            yield [year, Formula(f"-{_INVESTMENT}", flow), total]


def _payback_formula(last: int) -> str:
    """Return when the cash so far reaches 0. Past the last row, the mean saving is taken to go on."""
    flows, so_far, shares = (f"{column}{_YEAR_0}:{column}{last}" for column in "BCD")
    saved, owing = f"SUM(B{_YEAR_0 + 1}:B{last})", f'COUNTIF({so_far},"<0")'
    part_year = f"-INDEX({so_far},{owing})/INDEX({flows},{owing}+1)*INDEX({shares},{owing}+1)"
    within_life = f"IF({owing}=0,0,{owing}-1{part_year})"
    return f'IF({saved}<=0,"never",IF(C{last}<0,-B{_YEAR_0}/{saved}*SUM({shares}),{within_life}))'


def upgrade_values(subject: Subject) -> Rows:
    currency = subject.currency
    headings: Row = ["Upgrade", "Station", in_currency("Price", currency), "Decision"]
    for basis in ("alone", "given the rest"):
        headings += headed(rate_heading(f"Gain {basis}"))
        headings += headed(in_currency(f"Saving a year {basis}", currency))
        headings += [f"Payback {basis} (years)", in_currency(f"NPV {basis}", currency)]
    rows = [headings]
    for value in upgrades.values(subject):
        row: Row = [value.name, value.station, value.price, upgrades.decision(value)]
        for effect in filter(None, (value.alone, value.given_rest)):
            row += [*rate_figures(effect.gain), *figures(effect.saving)]
            row += [_years(effect.payback_years), effect.npv]
        rows.append(row)
    return rows


def budget_curve(subject: Subject) -> Rows:
    amounts = ("Budget", "Investment", "Saving a year", "NPV", "Annual cost")
    headings: Row = [in_currency(name, subject.currency) for name in amounts]
    rows = [[*headings, rate_heading("Rate"), "Proposed", "Design"]]
    for point in upgrades.budget_curve(subject):
        saving = point.saving.mean if point.saving else None
        row: Row = [point.budget, point.investment, saving, point.npv, point.total.mean]
        row += [in_rate_unit(point.rate.mean), "yes" if point.is_answer else "no"]
        rows.append([*row, in_words(subject.line, point.design)])
    return rows


def worth(subject: Subject) -> Rows:
    headings: Row = ["Change", "Station", "Made", *headed(rate_heading("Rate gain"))]
    for name in ("Worth a year", "Pay at most", "Worth a year if demand rose"):
        headings += headed(in_currency(name, subject.currency))
    rows = [headings]
    for step in upgrades.worth(subject):
        row: Row = [upgrades.WORTH_WORDS[step.change], step.station, upgrades.made_to(step)]
        row += rate_figures(step.gain)
        for amount in (step.yearly_worth, step.most_to_pay, step.if_demand_rose):
            row += figures(amount)
        rows.append(row)
    return rows
