"""What a controller reads of a proposal: its price, its return, and the upgrades behind it."""

import io
import json
import re
from dataclasses import replace

import openpyxl
import pytest

from palletloop import PaybackOdds, Risk, load_result, load_scenario
from palletloop.report import demand
from palletloop.report.page import report_page
from palletloop.report.spreadsheets import Formula, workbook_bytes
from palletloop.report.subject import Subject
from palletloop.report.workbook import result_workbook
from tests.client.test_report import by_label, first_page, printed, sheets, text
from tests.programs import needs, output_of

GRIPPER = "=Gripper <b>"
# Nothing is random. Cut makes 90/h and Weld 100/h, so the torch is worth nothing until the saw is faster.
LINE = {
    "layout": "open",
    "move_time": 0,
    "stations": [
        {"name": "Cut", "cycle_time": 40},
        {"name": "Weld", "cycle_time": 36},
        {"name": "Pack", "cycle_time": 30},
    ],
}
UPGRADES = [
    {"name": "Saw", "station": "Cut", "price": 20_000, "set": {"cycle_time": 24}},
    {"name": "Torch", "station": "Weld", "price": 10_000, "set": {"cycle_time": 24}},
    {"name": GRIPPER, "station": "Pack", "price": 15_000, "set": {"cycle_time": 24}},
]
COSTS = {
    "required_rate": "160/h",
    "hours_per_shift": 8,
    "days_per_year": 250,
    "penalty_per_unit": "€1",
    "interest_rate": 0.1,
    "life_years": 5,
    "existing": True,
}
UNLISTED = {"line": LINE, "design": {"buffers": [0, 1, 1]}, "costs": COSTS}
SECOND_PACKER = LINE["stations"][-1] | {"machine_cost": 900_000, "max_machines": 2}
OFFERS = {"stations": [*LINE["stations"][:-1], SECOND_PACKER], "upgrades": UPGRADES}
LISTED = UNLISTED | {"line": LINE | OFFERS}
ANNUITY = (1 - 1.1**-5) / 0.1


@pytest.fixture(scope="module")
def proposal(client, tmp_path_factory):
    """Return the saw and the torch for €30,000: 30/h more for 2,000 hours saves €60,000 a year."""
    folder = tmp_path_factory.mktemp("proposal")
    client.optimize(LISTED, out=folder, effort=0.002, budget=32_000)
    return load_result(folder)


def results_in(workbook):
    """Return the sheet of the cash flow as a viewer that does not recalculate shows it."""
    return by_label(openpyxl.load_workbook(workbook, data_only=True)["Cash flow"].values)


def test_the_first_screen_is_a_request_for_capital(proposal):
    words, case = first_page(proposal), proposal.case
    assert case.npv == pytest.approx(60_000 * ANNUITY - 30_000, rel=0.005)
    assert 'fit "Saw" and "Torch", for €30,000: that saves' in words
    assert "Up front €30,000 for what is added, within the budget of €32,000" in words
    assert re.search(r"Throughput 1(20\.0|19\.9)\d/h present design: (90\.0|89\.9)\d/h", words)
    assert re.search(r"(40\.0|39\.9)\d/h.* short of the demand of 160.00/h.* Pack", words)
    assert "Pays back in 6 months" in words
    assert f"NPV €{case.npv:,.0f} at 10% over 5 years, before tax IRR 199%" in words
    assert "Saw at Cut no yes €20,000" in words
    assert re.search(r"What could make it wrong Model against plant Not checked.* about (90\.0|89\.9)", words)
    assert "assume that demand and prices last" in words
    assert by_label(sheets(proposal)["Summary"])["Model against plant"].startswith("Not checked")


def test_the_payback_has_its_range_and_its_chance_of_never(proposal):
    odds = PaybackOdds(low=0.75, median=1, high=None, chance_never=0.1)
    risk = Risk(None, 100, proposal.production_rate, {"p5": 0.03, "p95": 0.04}, payback=odds)
    uncertain = replace(proposal, risk=risk)
    assert "6 months 9 of 10 cases: 9 months to never; never in 10%" in first_page(uncertain)
    summary = by_label(sheets(uncertain)["Summary"])
    assert "pays back in 6 months, but never in 10% of cases" in summary["Finding"]
    assert (summary["Cases that never pay back (%)"], summary["Payback (years), 95th percentile"]) == (
        10,
        "never",
    )


def test_one_saving_has_one_name_and_one_figure(proposal, capsys):
    saving = json.loads(printed(proposal, capsys, as_json=True).out)["case"]["yearly_saving"]["mean"]
    fall = saving - 30_000 / ANNUITY
    assert saving == pytest.approx(60_000, rel=0.005)
    terminal = " ".join(printed(proposal, capsys).out.split())
    for words in (first_page(proposal), terminal):
        assert f"that saves €{saving:,.0f} a year" in words
        assert f"Saving a year €{saving:,.0f}" in words
        assert re.search(f"annual cost[^.]* falls by €{fall:,.0f}", words)
    book = sheets(proposal)
    for sheet in ("Summary", "Cash flow"):
        called_saving = [row[:2] for row in book[sheet] if "saving" in str(row[0]).lower()]
        assert called_saving == [("Saving a year (€)", pytest.approx(saving))]
    assert by_label(book["Summary"])["Fall in annual cost (€)"] == pytest.approx(fall)
    (on_the_curve,) = (row[2] for row in book["Budget"] if row[6] == "yes")
    assert on_the_curve == pytest.approx(saving)
    assert re.findall(r"saving: €([\d,]+)", repr(proposal.answer)) == [f"{saving:,.0f}"]


@pytest.mark.slow
def test_an_upgrade_that_is_the_whole_proposal_has_the_proposals_figures(client, tmp_path, capsys):
    cut = LINE["stations"][0] | {"mtbf": 3000, "repair_time": 100, "scrap_probability": 0.1, "scrap_cost": 2}
    saw = UPGRADES[0] | {"scale": {"scrap_probability": 0.5}}
    blade = {"name": "Blade", "station": "Cut", "price": 19_000, "set": {"cycle_time": 39}}
    line = LINE | {"stations": [cut, *LINE["stations"][1:]], "upgrades": [saw, blade]}
    best = client.optimize(UNLISTED | {"line": line}, out=tmp_path, effort=0.002, budget=20_000)
    value, case = best.upgrade_values[0], best.case
    gain = best.production_rate.mean - best.present.production_rate.mean
    for effect in (value.alone, value.given_rest):
        assert (effect.saving, effect.npv, effect.gain.mean) == (case.yearly_saving, case.npv, gain)
    terminal = " ".join(printed(load_result(tmp_path), capsys).out.split())
    assert f"of shortfall and €{best.present.cost.scrap - best.cost.scrap:,.0f} a year of scrap" in terminal
    assert "in place of Saw −" in terminal


@pytest.mark.slow
def test_the_better_of_two_alternatives_is_left_out_for_the_budget(client):
    blade = {"name": "Blade", "station": "Cut", "price": 1000, "set": {"cycle_time": 39}}
    line = LINE | {"upgrades": [UPGRADES[0], blade]}
    saw, _ = client.optimize(UNLISTED | {"line": line}, effort=0.002, budget=5000).upgrade_values
    assert (saw.reason, saw.alternative) == ("over-budget", "Blade")


@pytest.mark.slow
def test_a_model_unlike_the_plant_comes_before_a_demand_that_cannot_be_met(client, tmp_path):
    client.optimize(LISTED, out=tmp_path, effort=0.002, budget=0, objective="meet-rate", measured_rate="70/h")
    finding = by_label(sheets(load_result(tmp_path))["Summary"])["Finding"]
    assert re.match(r"The model is 28\.\d% faster than the plant.*160.00/h", finding)


def test_each_upgrade_is_shown_alone_and_given_the_rest(proposal, capsys):
    headings, *rows = sheets(proposal)["Upgrades"]
    torch, gripper = (
        dict(zip(headings, row, strict=True)) for name in ("Torch", GRIPPER) for row in rows if row[0] == name
    )
    gains = torch["Gain alone (/h)"], torch["Gain given the rest (/h)"]
    assert gains == pytest.approx((0, 20), abs=0.1)
    assert (torch["Decision"], torch["Payback given the rest (years)"]) == ("Buy", pytest.approx(0.25, 0.01))
    assert re.match("Left out: .*budget", gripper["Decision"])
    page = report_page(proposal)
    assert GRIPPER not in page
    assert f"At Pack . {gripper['Decision']}" in text(page)
    for words in (text(page), printed(proposal, capsys).out):
        assert "Another machine at Pack, for €900,000, is left out: over the budget." in words
        assert f'For €15,000 more, €45,000 in all, fit "{GRIPPER}": the line then makes 1' in words
    assert "The best saving found for each budget" in page


def test_the_proposal_is_shown_with_its_upgrades(proposal):
    page = report_page(proposal)
    assert page.count('<rect class="upgrade"') == 2
    assert re.findall(r"(\w+) \(upgraded\)", page) == ["Cut", "Weld"]
    assert "Saw Cut Cycle: 40 s → 24 s €20,000" in text(page)
    assert "Budget €32,000 given" in text(page)
    assert by_label(sheets(proposal)["What to change"]).keys() == {"Change", "Saw at Cut", "Torch at Weld"}


def test_advice_starts_from_the_upgraded_station(client):
    slow_saw, torch = UPGRADES[0] | {"set": {"cycle_time": 32}}, UPGRADES[1]
    fitted = load_scenario(
        LISTED | {"line": LINE | {"upgrades": [slow_saw, torch]}}, upgrades=["Saw", "Torch"]
    )
    (faster,) = (step for step in client.advise(fitted) if (step.change, step.station) == ("cycle", "Cut"))
    assert faster.rate_gain.mean == pytest.approx(1 / 30.4 - 1 / 32, rel=0.01)
    swept = client.sweep(fitted, "cycle_time", [30], station="Cut")
    assert "sweep-under-upgrade" in [note.code for note in swept.all_notes]


@pytest.mark.slow
def test_with_no_list_it_says_the_most_that_one_should_pay(client, tmp_path):
    best = client.optimize(UNLISTED, out=tmp_path, effort=0.002)
    most, *others = best.case.worth
    assert (most.station, most.change) == ("Cut", "cycle")
    assert most.yearly_worth.mean == pytest.approx(10 * 2000, rel=0.005)
    assert most.most_to_pay.mean == pytest.approx(20_000 * ANNUITY, rel=0.005)
    assert [other.yearly_worth.mean for other in others] == pytest.approx([0, 0], abs=50)
    words = text(report_page(load_result(tmp_path)))
    assert re.search(f"A tenth less cycle time at Cut [^A]+ €{most.most_to_pay.mean:,.0f} A tenth", words)


@pytest.mark.slow
def test_a_better_station_is_valued_on_the_present_line_too(client):
    cut, *others = LINE["stations"]
    line = LINE | {"stations": [cut | {"machine_cost": 9000, "max_machines": 2}, *others]}
    best = client.optimize(UNLISTED | {"line": line}, effort=0.002, required_rate="95/h", conveyor_cost=0)
    at_cut = {step.on_present: step.yearly_worth.mean for step in best.case.worth if step.station == "Cut"}
    assert best.design.machines == (2, 1, 1)
    assert at_cut == pytest.approx({True: 5 * 2000, False: 0}, abs=50)


def test_a_shortfall_is_told_in_products_a_day_after_breaks(client):
    scenario = load_scenario(UNLISTED, required_rate="700/day", breaks_per_shift="30 min")
    words = demand.verdict(Subject(scenario, client.cost(scenario, engine="compiled")))
    assert re.search(r"7.5 h a shift left by the breaks.*The line makes 67(5|4\.9)", words)


@pytest.mark.slow
def test_the_page_leads_with_a_model_that_misses_the_plant(client, tmp_path):
    client.optimize(LISTED, out=tmp_path, effort=0.002, budget=32_000, measured_rate="70/h")
    page = report_page(load_result(tmp_path))
    assert re.search('<h1 class="alarm">The model is 28.6% faster than the plant', page)
    assert "Model against plant" in first_page(load_result(tmp_path))
    assert not re.search("Up front|Pays back|NPV|Buy", text(page) + str(sheets(load_result(tmp_path))))


@pytest.mark.slow
def test_margin_and_overtime_together_get_the_payback_of_each_alone(client, proposal):
    best = client.optimize(LISTED, effort=0.002, budget=32_000, overtime_per_hour=20)
    (warning,) = (note for note in best.all_notes if note.code == "saving-counted-twice")
    overtime = 20 * 2000 * (160 / 90 - 160 / 120)
    assert warning.severity == "warning"
    assert best.case.yearly_saving.mean == pytest.approx(60_000 + overtime, rel=0.005)
    assert best.case.each_alone.overtime.payback_years == pytest.approx(30_000 / overtime, rel=0.005)
    assert re.search(r"margin alone.*payback: 6 months.*overtime alone.*payback: 20 months", warning.message)
    assert not any("twice" in note.code for note in proposal.answer.all_notes)


def test_formulas_show_their_results_and_users_text_stays_text(proposal):
    workbook, case = io.BytesIO(result_workbook(proposal)), proposal.case
    shown = results_in(workbook)
    figures = shown["NPV (€)"], shown["IRR (%)"] / 100, shown["Payback (years)"]
    assert figures == pytest.approx((case.npv, case.irr, case.payback_years))
    cells = [
        (sheet.title, cell) for sheet in openpyxl.load_workbook(workbook) for row in sheet for cell in row
    ]
    assert {title for title, cell in cells if cell.data_type == "f"} == {"Cash flow"}
    assert {cell.data_type for _, cell in cells if cell.value == GRIPPER} == {"s"}
    worded = workbook_bytes({"Cash flow": [["Payback", Formula('IF(1<2,"never",0)', "never")]]})
    assert results_in(io.BytesIO(worded)) == {"Payback": "never"}


@pytest.mark.slow
@needs("soffice")
def test_libreoffice_recalculates_the_services_figures(client, proposal, tmp_path):
    # Each is the same proposal on other terms, with the service's figures for those.
    terms = {
        "usual": {},
        "part-year": {"life_years": 2.5, "penalty": "€0.22"},
        "past-its-life": {"penalty": "€0.05"},
        "very-high": {"penalty": "€40"},
        "never": {"penalty": "€0"},
    }
    cases = {}
    for name, options in terms.items():
        scenario = load_scenario(LISTED, **options)
        new, old = (
            client.cost(scenario, design, engine="compiled") for design in (proposal.design, scenario.design)
        )
        cases[name] = client.case(scenario, new, with_output=False)
        assert old.cost.penalty - new.cost.penalty == pytest.approx(cases[name].yearly_saving.mean, abs=50)
        answer = replace(proposal.answer, costs=new.costs)
        result = replace(proposal, answer=answer, case=cases[name])
        # Saving it again drops the results that were stored, so that none can pass for a recalculated one.
        openpyxl.load_workbook(io.BytesIO(result_workbook(result))).save(tmp_path / f"{name}.xlsx")
    edited = openpyxl.load_workbook(tmp_path / "usual.xlsx")
    edited["Cash flow"]["B3"], edited["Cash flow"]["B11"] = 20_000, 0
    edited.save(tmp_path / "edited.xlsx")

    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    books = [path.name for path in tmp_path.glob("*.xlsx")]
    output_of(
        "soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "new", *books, folder=tmp_path
    )

    for name, case in cases.items():
        shown = results_in(tmp_path / "new" / f"{name}.xlsx")
        assert shown["NPV (€)"] == pytest.approx(case.npv)
        assert shown["IRR (%)"] == ("none" if case.irr is None else pytest.approx(100 * case.irr))
        assert shown["Payback (years)"] == pytest.approx(case.payback_years or "never")
    shown = results_in(tmp_path / "new" / "edited.xlsx")
    assert shown["NPV (€)"] == pytest.approx(20_000 * (ANNUITY - 1 / 1.1) - 30_000)
    assert shown["Payback (years)"] == pytest.approx(2.5)
