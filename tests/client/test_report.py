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

from palletloop import Design, ExactData, Improvement, Interval, Note, load_result, load_scenario
from palletloop.cli import design_views
from palletloop.domain.formats import chance, duration, give_or_take, money, share
from palletloop.domain.line import Line
from palletloop.domain.statistics import Compared
from palletloop.domain.studies import Sweep
from palletloop.report import changes, plots, risk, stations, tables, verdict
from palletloop.report.convergence import Convergence
from palletloop.report.page import report_page
from palletloop.report.subject import Subject
from palletloop.report.workbook import result_workbook
from tests.lines import SCENARIO

STORED = Path(__file__).parent / "stored" / "result-1.json"
# Today's 3 pallets and single spaces fall well short of 480/h.
OPTIONS = {"buffers": 1, "pallets": 3, "required_rate": "480/h", "penalty": "€4", "pallet_cost": 700}
UNREAD = Note("unread", "warning", "The column <Speed> was not read.")
GUESSED = Note("guessed", "warning", "MTTR was taken for minutes.")
HARMLESS = Note("passed-over", "info", "The column Remarks was passed over.")


def text(markup):
    return " ".join(
        html.unescape(re.sub(r"<(script|style|svg).*?</\1>|<[^>]+>", " ", markup, flags=re.S)).split()
    )


def first_page(result):
    return text(report_page(result).partition("<h2>The figures")[0].partition("<body>")[2])


def sheets(result):
    book = openpyxl.load_workbook(io.BytesIO(result_workbook(result)), data_only=True)
    return {sheet.title: list(sheet.values) for sheet in book}


def by_label(rows):
    return {row[0]: row[1] for row in rows}


def with_answer(result, **changed):
    return replace(result, answer=replace(result.answer, **changed))


def printed(result, capsys, as_json=False):
    """Return what the terminal shows of a result: standard output, and standard error."""
    design_views.show(Subject.of(result), out=None, as_json=as_json)
    return capsys.readouterr()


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
    old, new = (cost.total - cost.pallets - cost.conveyor for cost in (best.present.cost, best.cost))
    assert f"for €{investment:,}: that saves €{old - new:,.0f} a year and pays back in" in words
    assert f"Pallets 3 {best.design.pallets} €{700 * (best.design.pallets - 3):,}" in words
    for ends, more in zip(("Weld and Load", "Load and Press", "Press and Weld"), added, strict=True):
        assert (f"Buffer spaces between {ends} 1 {1 + more} €{15_000 * more:,}" in words) == bool(more)
    short = owned.case.output.by_week.share_short.mean
    assert re.search(f"Weeks that fall short {short:.0%} [^;]+; present design: 100%", words)
    assert "480.00/h (3,840 a shift, one shift a day)" in words
    assert "If the stop data are 20% off, throughput is" in words
    assert re.search(r"Measure first How \w+ (and how long )?(Press|Weld) stops", words)
    assert not re.search("seed|replication|runners-up|[a-z]_[a-z]", words, re.IGNORECASE)

    summary = by_label(sheets(owned)["Summary"])
    assert summary["Investment (€)"] == investment
    assert summary["Payback (years)"] == pytest.approx(investment / (old - new))
    assert summary["Weeks that fall short (%)"] == pytest.approx(100 * short)
    assert sum(row[-1] for row in sheets(owned)["What to change"][1:]) == investment


def test_all_money_is_in_the_scenarios_currency(owned):
    page = re.sub(r"<script.*?</script>", "", report_page(owned), flags=re.S)
    assert "€" in page.partition('<figure class="plot')[2].partition("</svg>")[0]
    assert "$" not in page + str(sheets(owned))
    assert money(-1200, "CHF") == "−CHF 1,200"


def test_every_assumption_is_shown_and_defaults_are_marked(owned):
    words, rows = text(report_page(owned)), sheets(owned)["Assumptions"]
    assert [row[0] for row in rows[1:]] == [assumption.label for assumption in owned.case.assumptions]
    assert all(assumption.label in words for assumption in owned.case.assumptions)
    assert "Price of a pallet €700 given" in words
    assert "Price of one position of conveyor €15,000 default" in words
    assert ("Price of one position of conveyor", 15_000, "€", "default", "costs.conveyor") in rows
    assert ("Required rate", pytest.approx(480), "/h", "given", "costs.required_rate") in rows
    assert "Press 5 s 3% 36 s, exponential" in words
    cost = owned.answer.cost
    on_defaults = (cost.conveyor + cost.floor_space + cost.holding) / cost.total
    assert f"{on_defaults:.0%} of the annual cost rests on default prices" in first_page(owned)


def test_a_result_keeps_its_date(owned, tmp_path):
    assert (datetime.date.today() - datetime.date.fromisoformat(owned.date)).days in (0, 1)
    earlier = owned.document | {"report": owned.document["report"] | {"date": "2025-03-04"}}
    (tmp_path / "result.json").write_text(json.dumps(earlier))
    assert "4 March 2025" in first_page(load_result(tmp_path))


def test_a_result_stored_by_the_release_gets_a_report_with_nothing_made_up(released):
    words, best = text(report_page(released)), released.answer
    assert "the search found nothing better than the present design." in words.lower()
    assert f"${best.cost.total - best.present.cost.total:,.0f} more than the present design" in words
    assert f"Pallets {best.present.design.pallets} {best.design.pallets}" in first_page(released)
    assert not re.search("Up front|Pays back|default|erratic", words)
    assert {"Summary", "Costs", "Search", "What to build"} <= sheets(released).keys()
    assert "Assumptions" not in sheets(released)


def test_without_a_present_design_it_says_what_to_build(released):
    words = first_page(with_answer(released, present=None, all_notes=(HARMLESS,)))
    spaces = released.design.buffers[0]
    assert f"What to build {released.scenario.station_names[0]} {spaces} buffer space" in words
    assert "present" not in words.lower()


def test_a_dearer_design_is_recommended_only_for_the_aim_that_it_serves(released):
    best = released.answer
    dearer = replace(best.cost, total=best.present.cost.total + 1000)
    slower = Interval(0.9 * best.present.production_rate.mean)
    faster = Interval(1.1 * best.present.production_rate.mean)

    def headline(**changed):
        result = with_answer(released, cost=dearer, all_notes=(HARMLESS,), **changed)
        return verdict.headline(Subject.of(result))

    assert headline() == "The search found nothing better than the present design."
    assert headline(objective="max-rate", production_rate=slower) == headline()
    assert re.fullmatch(
        r"For the highest throughput, the line needs .*, \$1,000 more than the present design.",
        headline(objective="max-rate", production_rate=faster),
    )
    for confidence, start in ((0.01, "To meet the demand of"), (0.99, "The search found nothing better")):
        present = replace(best.present, document=best.present.document | {"confidence_rate_met": confidence})
        assert headline(objective="meet-rate", confidence_rate_met=0.99, present=present).startswith(start)
    assert headline(design=best.present.design).startswith("Keep the present")


def test_an_obstacle_is_the_headline_and_nothing_is_to_be_bought(owned):
    summary = "It cannot be reached: St. 3 caps the line at 9.00/h."
    obstacle = Note("out-of-reach", "warning", f"{summary} Mend it.", summary, blocks_advice=True)
    blocked = with_answer(owned, obstacle=obstacle.message, all_notes=(obstacle, UNREAD))
    page, book = report_page(blocked), sheets(blocked)
    assert '<h1 class="alarm">It cannot be reached: St. 3 caps the line at 9.00/h.</h1>' in page
    assert "Mend it." in first_page(blocked)
    assert f"only if the warning below does not matter. Warning: {UNREAD}" in first_page(blocked)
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
    cost = priced(best.design, 1500, 2000).cost
    robust = with_answer(owned, exact=exact, cost=cost, chance_rate_met=0.8, all_notes=(HARMLESS,))
    words = text(report_page(robust))
    assert "met on average in 80% of the cases that the stop data allow" in words
    assert "costs €500 more a year; its expected cost is €6,500 less" in words
    assert "in 80% of cases, against 50%" in words
    assert "Expected annual cost €10,000 €3,500" in words
    assert "for exact data is the same, but with 3 pallets" in words
    figures = by_label(sheets(robust)["Risk"])
    assert figures["Its expected annual cost (€)"] == 10_000
    assert figures["Best design for exact data"] == "3 pallets; 1 buffer space in front of every station"
    assert not re.search("plants|doubt", words + str(sheets(robust)), re.IGNORECASE)


def test_an_unpriced_change_is_never_a_saving():
    gain, lopsided = Interval(1 / 3600, 0.9 / 3600, 1.1 / 3600), Interval(0, 0, 3627)
    unpriced = Improvement("stops", "A", "Halve", gain, Interval(-5000), False, lopsided, Interval(80_000))
    priced = Improvement(
        "pallet", None, "One more", gain, Interval(120), True, Interval(900), Interval(80_000)
    )
    assert tables.advice_table([unpriced, priced], "€").rows == [
        ["Halve", "+1.00/h ± 0.10", "€0 (€0 to €3,627)", "€80,000", "not priced"],
        ["One more", "+1.00/h ± 0.10", "€900", "€80,000", "annual cost +€120"],
    ]
    assert give_or_take(Interval(100, 90, 111), lambda amount: money(amount, "CHF")) == "CHF 100 ± 11"


def test_a_bottleneck_may_be_the_crew_and_may_tie(released):
    limit = replace(released.simulation.bottleneck, kind="crew", ties=tuple("ABCDEF"), explanation="Why.")
    assert stations.bottleneck_words(limit) == "the crew, level with A, B, C, D and 2 more. Why."
    crew = replace(released, simulation=replace(released.simulation, bottleneck=limit))
    assert ['font-weight="bold"' in report_page(result) for result in (released, crew)] == [True, False]


@pytest.mark.parametrize(
    ("margin", "is_always_met", "said"),
    [
        (0.07, False, "may be 7% more frequent"),
        (-0.3, False, "have to be 30% rarer"),
        (-0.001, False, "no margin"),
        (None, True, "covers the demand even with four times"),
        (None, False, "missed even with next to no stops"),
    ],
)
def test_the_margin_reads_rightly_on_either_side(owned, margin, is_always_met, said):
    assert said in risk.margin(replace(owned.risk, margin=margin, is_always_met=is_always_met))


@pytest.mark.parametrize(
    ("vary", "station", "heading", "present"),
    [
        ("pallets", None, "Pallets", 7),
        ("operators", None, "Technicians", 1),
        ("machines", "Weld", "Machines at Weld", 1),
        ("buffers", None, "Spaces in every buffer", None),
        ("buffer", "2", "Buffer spaces between Load and Press", 3),
        ("jam_probability", "press", "Cycles that jam at press (%)", 0.03),
        ("clear_time", "Press", "Time to clear a jam at Press (s)", 36),
        ("penalty", None, "Cost of each product short (€)", 1),
    ],
)
def test_a_sweep_names_its_value_and_finds_the_present_one(vary, station, heading, present):
    sweep = Sweep(vary, station, (), (), {})
    assert tables.sweep_heading(sweep, load_scenario(SCENARIO, penalty="€1")) == heading
    assert tables.present_value(sweep, load_scenario(SCENARIO)) == present


def test_plots_have_titles_and_mark_the_present_design(client):
    scenario = load_scenario(SCENARIO, length=3000, warmup=500, replications=2)
    present = client.cost(scenario, Design([2, 3, 2], 7), engine="compiled")
    swept = plots.sweep(client.sweep(scenario, "pallets", [6, 8]), scenario)
    drawn = swept, plots.frontier([], present, None)
    marks = [next(line for line in axes.lines if "present" in line.get_label().lower()) for axes in drawn]
    assert all(axes.get_title("left") for axes in drawn)
    assert marks[0].get_xdata()[0] == 7
    assert marks[1].get_xydata().tolist() == [[3600 * present.production_rate.mean, present.cost.equipment]]


@pytest.mark.parametrize("costs", [(0, 0), (7.2, 7.3), (150_000, 98_000), (9e9, 1e5), (-300, 900)])
def test_the_plot_of_a_search_holds_every_step_on_an_axis_of_round_costs(owned, costs):
    steps = [replace(owned.answer.history[0], best_cost=cost) for cost in costs]
    best = replace(owned.answer, history=steps, cost=replace(owned.answer.cost, total=costs[1]), present=None)
    plot = Convergence(best)
    (series,), (level,) = plot.series, plot.levels
    heights = [y for _, y in series.points]
    assert all(plot.top < y < plot.bottom for y in heights)
    assert (heights[0] < heights[1], level.y) == (costs[0] > costs[1], heights[1])
    assert len(plot.cost_ticks) <= 12
    for y, label in plot.cost_ticks:
        amount = int(re.sub("[€,]", "", label).replace("\N{MINUS SIGN}", "-"))
        assert plot.top <= y == plot.y(amount) <= plot.bottom
    assert plot.cost_ticks or costs[0] % 1


def test_the_plot_of_a_search_marks_the_present_design(owned):
    plot = Convergence(owned.answer)
    assert plot.levels[1] == ("present", "The present design", plot.y(owned.answer.present.cost.total))
    assert f'<path class="present" d="M{plot.left} {plot.levels[1].y}H' in report_page(owned)


def test_a_plot_grows_to_hold_its_warnings():
    plain, warned = plots.frontier([], None, None), plots.frontier([], None, None)
    plots.png(plain)
    plots.png(warned, " ".join([UNREAD.message] * 40))
    assert " ".join(warned.figure.get_suptitle().split()).count(UNREAD.message) == 40
    assert warned.bbox.height == pytest.approx(plain.bbox.height, rel=0.1)


def test_a_table_without_results_still_has_its_notes():
    assert tables.with_notes_column([["Met"]], ["Why."]) == [["Met", "Notes"], [None, "Why."]]


@pytest.mark.parametrize(
    ("warnings", "condition"),
    [
        ((UNREAD,), "If the warning below does not matter, add "),
        ((UNREAD, GUESSED), "If the 2 warnings below do not matter, add "),
    ],
)
def test_warnings_stand_beside_a_headline_that_claims_no_certainty(owned, capsys, warnings, condition):
    sure = with_answer(owned, confidence_rate_met=1.0, all_notes=(HARMLESS,))
    assert "met on average (over 99% sure)" in first_page(sure)
    assert verdict.headline(Subject.of(sure)).startswith("Add ")

    warned = with_answer(sure, all_notes=(HARMLESS, *warnings))
    headline = verdict.headline(Subject.of(warned))
    expected = [headline, *(f"Warning: {warning}" for warning in warnings)]
    out, err = printed(warned, capsys)
    assert headline.startswith(condition)
    assert out.splitlines()[: len(expected)] == expected
    assert " ".join(expected) in first_page(warned)
    assert [row[1] for row in sheets(warned)["Summary"][1 : 1 + len(expected)]] == [
        headline,
        *(warning.message for warning in warnings),
    ]
    for words in (out, first_page(warned)):
        assert not re.search(r"% sure|is met|met on average|Remarks", words)
    assert err.splitlines() == [HARMLESS.message]
    assert HARMLESS.message in report_page(warned).partition('id="method"')[2]


def test_with_json_every_note_is_said_once_on_standard_error(owned, capsys):
    obstacle = Note("out-of-reach", "warning", "It cannot be reached.", blocks_advice=True)
    notes = (obstacle, UNREAD, HARMLESS)
    out, err = printed(with_answer(owned, obstacle=obstacle.message, all_notes=notes), capsys, as_json=True)
    assert json.loads(out)["obstacle"] == obstacle.message
    assert [err.count(note.message) for note in notes] == [1, 1, 1]


def test_every_design_is_shown_by_its_stations_names(owned, capsys):
    best = owned.answer
    load, press, weld = best.design.buffers
    figures = {"production_rate": {"mean": 0.1}, "cost": {}, "cost_difference": {"mean": 5}}
    runner_up = Compared(replace(best.design, buffers=(load, press + 2, weld)), figures)
    result = with_answer(owned, runners_up=(runner_up,))
    page = text(report_page(result))
    assert f"{press + 2} buffer spaces between Load and Press 360.00/h +€5" in page
    for words in (page, " ".join(printed(result, capsys).out.split())):
        assert "Present design 3 pallets; 1 buffer space in front of every station" in words
        assert not re.search(r"buffers \d|\b(Rate|operators?)\b", words)
    headings, *steps = sheets(result)["Search"]
    assert steps[-1][headings.index("Buffer spaces in front of Weld")] == best.history[-1].design.buffers[2]


def test_a_long_line_s_design_is_folded_into_a_table(client, capsys):
    line = {"stations": [{"name": f"Op {10 * place}", "cycle_time": 5} for place in range(1, 51)]}
    design = {"buffers": [1 + place % 7 for place in range(50)], "pallets": 60}
    scenario = load_scenario(SCENARIO | {"line": line, "design": design}, length=3000, warmup=1000)
    answer = client.cost(scenario, engine="compiled", replications=2)
    design_views.show(Subject(scenario, answer), out=None, as_json=False)
    out = capsys.readouterr().out
    assert re.search(r"Design +60 pallets and 197 buffer spaces\n", out)
    shown = {int(name): int(spaces) for name, spaces in re.findall(r"Op (\d+)0 +(\d)\b", out)}
    assert [shown[place] for place in range(1, 51)] == design["buffers"]
    assert len(out.splitlines()) < 40


def test_designs_are_contrasted_in_all_that_can_be_bought():
    line = Line({"stations": [{"name": "Load"}, {"name": "Test"}]})
    other = Design([1, 2], 5, operators=2, machines=[1, 3])
    assert changes.in_contrast(line, other, Design([1, 1], 4)) == (
        "5 pallets, 2 technicians, 2 buffer spaces between Load and Test and 3 machines at Test"
    )


def test_durations_and_shares_read_one_way():
    assert list(map(duration, (7.25, 179, 600, 5400, 4_442_400))) == [
        "7.25 s",
        "179 s",
        "10 min",
        "1.5 h",
        "1,234 h",
    ]
    assert list(map(share, (0, 0.004, 0.5, 0.996, 1))) == ["0%", "under 1%", "50%", "over 99%", "100%"]
    assert (chance(0), chance(1)) == ("under 1%", "over 99%")
