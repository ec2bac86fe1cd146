"""What the page and the workbook say of each kind of answer."""

import datetime
import html
import io
import json
import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from palletloop import Design, ExactData, Improvement, Interval, load_result, load_scenario
from palletloop.domain.formats import give_or_take, money
from palletloop.domain.studies import Sweep
from palletloop.report import advice, plots, risk, stations, varied, verdict
from palletloop.report.page import report_page
from palletloop.report.subject import Subject
from palletloop.report.workbook import result_workbook
from tests.lines import SCENARIO

STORED = Path(__file__).parent / "stored" / "result-1.json"
# Today's 3 pallets and single spaces fall well short of 480/h.
OPTIONS = {"buffers": 1, "pallets": 3, "required_rate": "480/h", "penalty": "€4", "pallet_cost": 700}


def text(markup):
    return " ".join(
        html.unescape(re.sub(r"<(script|style|svg).*?</\1>|<[^>]+>", " ", markup, flags=re.S)).split()
    )


def first_page(result):
    return text(report_page(result).partition("<h2>The figures")[0].partition("<body>")[2])


def sheets(result):
    book = openpyxl.load_workbook(io.BytesIO(result_workbook(result)))
    return {sheet.title: list(sheet.values) for sheet in book}


def by_label(rows):
    return {row[0]: row[1] for row in rows}


def with_answer(result, **changed):
    return replace(result, answer=replace(result.answer, **changed))


@pytest.fixture(scope="module")
def owned(client, tmp_path_factory):
    folder = tmp_path_factory.mktemp("owned")
    client.optimize(SCENARIO, out=folder, effort=0.002, existing=True, **OPTIONS)
    return load_result(folder)


@pytest.fixture(scope="module")
def released():
    return load_result(STORED)


def test_the_first_page_says_what_to_change_its_price_and_its_return(owned):
    best, words = owned.answer, first_page(owned)
    added = [size - 1 for size in best.design.buffers]
    investment = 700 * (best.design.pallets - 3) + 15_000 * sum(added)
    old, new = (own.total - own.pallets - own.conveyor for own in (best.present.cost, best.cost))
    assert f"for €{investment:,}: that saves €{old - new:,.0f} a year and pays back in" in words
    assert f"Pallets 3 {best.design.pallets} €{700 * (best.design.pallets - 3):,}" in words
    for name, more in zip(("Load", "Press", "Weld"), added, strict=True):
        assert (f"Spaces in front of {name} 1 {1 + more} €{15_000 * more:,}" in words) == bool(more)
    short = owned.case.output.by_week.share_short.mean
    assert f"Weeks that fall short {short:.0%} present design: 100%" in words
    assert "480.00/h (3,840 a shift, one shift a day)" in words
    assert "If the data are off by about 20%" in words
    assert re.search(r"Measure first How \w+ (and how long )?(Press|Weld) stops", words)
    assert not re.search("seed|replication|runners-up|[a-z]_[a-z]", words, re.IGNORECASE)

    summary = by_label(sheets(owned)["Summary"])
    assert summary["Investment (€)"] == investment
    assert summary["Payback (years)"] == pytest.approx(investment / (old - new))
    assert summary["Weeks that fall short (%)"] == pytest.approx(100 * short)
    assert sum(row[-1] for row in sheets(owned)["What to change"][1:]) == investment


def test_all_money_is_in_the_scenarios_currency(owned):
    page = re.sub(r"<script.*?</script>", "", report_page(owned), flags=re.S)
    assert "€" in page.partition('<figure class="plot">')[2].partition("</svg>")[0]
    assert "$" not in page + str(sheets(owned))
    assert money(-1200, "CHF") == "−CHF 1,200"


def test_every_assumption_is_shown_and_defaults_are_marked(owned):
    words, rows = text(report_page(owned)), sheets(owned)["Assumptions"]
    assert [row[0] for row in rows[1:]] == [own.label for own in owned.case.assumptions]
    assert all(own.label in words for own in owned.case.assumptions)
    assert "Price of a pallet €700 given" in words
    assert "Price of one position of conveyor €15,000 default" in words
    assert ("Price of one position of conveyor", 15_000, "€", "default", "costs.conveyor") in rows
    assert ("Required rate", pytest.approx(480), "/h", "given", "costs.required_rate") in rows
    assert "Press 5 s 3% 36 s, exponential" in words
    cost = owned.answer.cost
    share = (cost.conveyor + cost.floor_space + cost.holding) / cost.total
    assert f"{share:.0%} of the annual cost rests on default prices" in first_page(owned)


def test_a_result_keeps_its_date(owned, tmp_path):
    assert (datetime.date.today() - datetime.date.fromisoformat(owned.date)).days in (0, 1)
    earlier = owned.document | {"report": owned.document["report"] | {"date": "2025-03-04"}}
    (tmp_path / "result.json").write_text(json.dumps(earlier))
    assert "4 March 2025" in first_page(load_result(tmp_path))


def test_a_result_stored_by_the_release_gets_a_report_with_nothing_made_up(released):
    words, best = text(report_page(released)), released.answer
    assert "The search found nothing better than the present design." in words
    assert f"${best.cost.total - best.present.cost.total:,.0f} more than the present design" in words
    assert f"Pallets {best.present.design.pallets} {best.design.pallets}" in first_page(released)
    assert not re.search("Up front|Pays back|default|erratic", words)
    assert {"Summary", "Costs", "Search", "What to build"} <= sheets(released).keys()
    assert "Assumptions" not in sheets(released)


def test_without_a_present_design_it_says_what_to_build(released):
    words = first_page(with_answer(released, present=None))
    spaces = released.design.buffers[0]
    assert f"What to build {released.scenario.station_names[0]} {spaces} space" in words
    assert "present" not in words.lower()


def test_a_dearer_design_is_recommended_only_for_the_aim_that_it_serves(released):
    best = released.answer
    dearer = replace(best.cost, total=best.present.cost.total + 1000)
    slower = Interval(0.9 * best.present.production_rate.mean)
    faster = Interval(1.1 * best.present.production_rate.mean)

    def headline(**changed):
        return verdict.headline(Subject.of(with_answer(released, cost=dearer, **changed)))

    assert headline() == "The search found nothing better than the present design."
    assert headline(objective="max-rate", production_rate=slower) == headline()
    assert re.fullmatch(
        r"For the highest rate, the line needs .*, \$1,000 more than the present design.",
        headline(objective="max-rate", production_rate=faster),
    )
    for confidence, start in ((0.01, "To meet the demand of"), (0.99, "The search found nothing better")):
        present = replace(best.present, document=best.present.document | {"confidence_rate_met": confidence})
        assert headline(objective="meet-rate", confidence_rate_met=0.99, present=present).startswith(start)
    assert headline(design=best.present.design).startswith("Keep the present")


def test_an_obstacle_is_the_headline_and_nothing_is_to_be_bought(owned):
    blocked = with_answer(owned, obstacle="It cannot be reached: St. 3 caps the line at 9.00/h. Mend it.")
    page, book = report_page(blocked), sheets(blocked)
    assert '<h1 class="alarm">It cannot be reached: St. 3 caps the line at 9.00/h.</h1>' in page
    assert "Mend it." in first_page(blocked)
    assert by_label(book["Summary"])["Finding"].startswith(blocked.answer.obstacle)
    assert not re.search(
        "Up front|Pays back|[Ss]aving|What to (change|build)|One more", text(page) + str(book)
    )


def test_a_robust_design_stands_beside_the_one_for_exact_data(owned):
    best, other = owned.answer, owned.answer.present

    def priced(design, conveyor, penalty, **more):
        terms = dict.fromkeys(other.document["cost"], 0) | {"conveyor": conveyor, "penalty": penalty}
        figures = other.document | {"cost": terms | {"total": conveyor + penalty}} | more
        return replace(other, design=design, document=figures)

    in_plants = priced(other.design, 1000, 9000, chance_rate_met=0.5)
    exact = ExactData(other.design, in_plants, priced(other.design, 1000, 0), priced(best.design, 1500, 0))
    robust = with_answer(owned, exact=exact, cost=priced(best.design, 1500, 2000).cost, chance_rate_met=0.8)
    words = text(report_page(robust))
    assert "met on average in 80% of the possible plants" in words
    assert "costs €500 more a year; its expected cost is €6,500 less" in words
    assert "in 80% of plants, against 50%" in words
    assert "Expected annual cost €10,000 €3,500" in words
    assert by_label(sheets(robust)["Risk"])["Its expected annual cost (€)"] == 10_000


def test_an_unpriced_change_is_never_a_saving():
    gain, lopsided = Interval(1 / 3600, 0.9 / 3600, 1.1 / 3600), Interval(0, 0, 3627)
    unpriced = Improvement("stops", "A", "Halve", gain, Interval(-5000), False, lopsided, Interval(80_000))
    priced = Improvement(
        "pallet", None, "One more", gain, Interval(120), True, Interval(900), Interval(80_000)
    )
    assert advice.table([unpriced, priced], "€").rows == [
        ["Halve", "+1.00/h ± 0.10", "€0 (€0 to €3,627)", "€80,000", "not priced"],
        ["One more", "+1.00/h ± 0.10", "€900", "€80,000", "+€120 a year"],
    ]
    assert give_or_take(Interval(100, 90, 111), lambda own: money(own, "CHF")) == "CHF 100 ± 11"


def test_a_bottleneck_may_be_the_crew_and_may_tie(released):
    limit = replace(released.simulation.bottleneck, kind="crew", ties=tuple("ABCDEF"), explanation="Why.")
    assert stations.bottleneck(limit) == "the crew, level with A, B, C, D and 2 more. Why."
    crew = replace(released, simulation=replace(released.simulation, bottleneck=limit))
    assert ['font-weight="bold"' in report_page(own) for own in (released, crew)] == [True, False]


@pytest.mark.parametrize(
    ("margin", "is_always_met", "said"),
    [
        (0.07, False, "may be 7% more frequent"),
        (-0.3, False, "have to be 30% rarer"),
        (-0.001, False, "no margin"),
        (None, True, "met even with four times"),
        (None, False, "missed even with next to no stops"),
    ],
)
def test_the_margin_reads_rightly_on_either_side(owned, margin, is_always_met, said):
    assert said in risk.margin(replace(owned.risk, margin=margin, is_always_met=is_always_met))


@pytest.mark.parametrize(
    ("vary", "station", "heading", "present"),
    [
        ("pallets", None, "Pallets", 7),
        ("buffers", None, "Spaces in every buffer", None),
        ("buffer", "2", "Buffer spaces at 2", 3),
        ("jam_probability", "press", "Cycles that jam at press (%)", 0.03),
        ("clear_time", "Press", "Time to clear a jam at Press (s)", 36),
        ("penalty", None, "Cost of each product short (€)", 1),
    ],
)
def test_a_sweep_names_its_value_and_finds_the_present_one(vary, station, heading, present):
    sweep = Sweep(vary, station, (), (), {})
    assert (varied.heading(sweep, "€"), varied.present(sweep, load_scenario(SCENARIO))) == (heading, present)


def test_plots_have_titles_and_mark_the_present_design(client, owned):
    scenario = load_scenario(SCENARIO, length=3000, warmup=500, replications=2)
    present = client.cost(scenario, Design([2, 3, 2], 7), engine="compiled")
    swept = plots.sweep(client.sweep(scenario, "pallets", [6, 8]), scenario)
    drawn = swept, plots.frontier([], present, None), plots.convergence(owned.answer)
    marks = [next(own for own in axes.lines if "present" in own.get_label().lower()) for axes in drawn]
    assert all(axes.get_title("left") for axes in drawn)
    assert marks[0].get_xdata()[0] == 7
    assert marks[1].get_xydata().tolist() == [[3600 * present.production_rate.mean, present.cost.equipment]]
    assert marks[2].get_ydata()[0] == owned.answer.present.cost.total
