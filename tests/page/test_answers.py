"""The page's answers, through its routes. Its figures are the command line's for the file that it gives."""

import html
import io
import json
import re

import openpyxl
import pytest

from palletloop import Client, Design, ServiceUnavailable, load_scenario
from palletloop.domain.answers import Bottleneck
from palletloop.domain.wording import note
from palletloop.ui.answers.adopting import adopted
from palletloop.ui.answers.headline import limit
from tests.page.serving import LINE
from tests.servers import wait_until

UPGRADES = [
    {"name": "New die", "station": "Press", "price": "12k", "scale": {"jam_probability": "0.5"}},
    {"name": "Best die", "station": "Press", "price": "30k", "scale": {"jam_probability": "0.2"}},
    {"name": "Servo", "station": "Press", "price": "40k", "set": {"cycle_time": "5 s"}},
]
OWNED = LINE | {
    "line": LINE["line"] | {"upgrades": UPGRADES},
    "costs": LINE["costs"] | {"required_rate": "480/h", "existing": True, "budget": "60k"},
    "search": {"max_buffer": "3", "max_pallets": "8"},
}
FIGURE = re.compile(r"[−+]?\$?\d[\d,]*(?:\.\d+)?(?:/h|%)?(?<!,)")


def ask(web, path, scenario=LINE, **more):
    return web.post(f"/api/{path}", json={"name": "Test line", "scenario": scenario, **more})


def text_of(fragment):
    return " ".join(html.unescape(re.sub(r"<svg.*?</svg>|<[^>]*>", " ", fragment, flags=re.S)).split())


def figures_in(text):
    figures = set(FIGURE.findall(text))
    assert figures
    return figures


def headline_of(web, scenario):
    return text_of(ask(web, "figures/precise", scenario).json["shown"]["headline"])


def given_file(web, tmp_path, scenario, **more):
    path = tmp_path / "Test line.yaml"
    path.write_bytes(ask(web, "answers/line-file", scenario, **more).data)
    return path


def comments_in(path):
    return " ".join(line[2:] for line in path.read_text("utf-8").splitlines() if line.startswith("# "))


def cells_in(workbook):
    sheets = openpyxl.load_workbook(io.BytesIO(workbook))
    return " ".join(str(cell) for sheet in sheets for row in sheet.values for cell in row)


def printed(run, *arguments):
    code, out, errors = run(*arguments)
    assert code == 0, errors
    return out


def outcome_of(web, job):
    wait_until(lambda: "progress" not in web.post(f"/api/jobs/{job}").json, seconds=300)
    return web.post(f"/api/jobs/{job}").json


@pytest.mark.parametrize(
    ("more", "is_measured", "words"),
    [
        ({}, True, "press limits it."),
        ({}, False, "press seems to limit it."),
        ({"ties": ("Weld",)}, False, "press and Weld seem to limit it."),
        ({"kind": "pallets"}, True, "The pallets limit it."),
        ({"kind": "team", "team": "Fitters"}, True, "The team Fitters limits it."),
        ({"ties": ("A", "B", "C")}, True, "No one thing limits it: 4 are about level."),
    ],
)
def test_the_bottleneck_is_said_as_surely_as_it_is_known(more, is_measured, words):
    bottleneck = Bottleneck("press", index=1, cause="cycle", explanation="", **more)
    assert limit(bottleneck, is_measured=is_measured) == words


def test_a_team_that_ties_is_called_one():
    bottleneck = Bottleneck("Press", 1, "cycle", "", ties=("B",))
    assert limit(bottleneck, ["B"], is_measured=True) == "Press and the team B limit it."


def test_rounding_never_hides_a_shortfall(web):
    stations = [{"name": "Cut", "rate": "439.8/h"}, {"name": "Pack", "rate": "900/h"}]
    steady = {"line": {"layout": "open", "stations": stations}}
    steady |= {"design": {"buffers": ["0", "2"]}, "costs": LINE["costs"]}
    assert re.match(r"Makes 439\.\d an hour; you need 440\.", headline_of(web, steady))


def test_a_model_that_misses_the_plant_is_the_headline(web):
    headline = headline_of(web, LINE | {"design": LINE["design"] | {"measured_rate": "250/h"}})
    assert re.match(r"The model is .* faster than the plant.* Model: .* Plant: 250.00/h \(model \+", headline)
    assert "limit" not in headline


def test_the_file_reads_as_the_line_was_typed_and_says_what_was_left_out(web, tmp_path):
    names = ["no", "=1+1", "<b>#: 010", "null", "Prüfen 1:30"]
    stations = [{"name": name, "cycle_time": 1.234, "jam_probability": 1e-05} for name in names]
    stations = [station | {"clear_time": "1.5 min"} for station in stations]
    typed = OWNED | {"line": {"stations": stations}, "design": {"buffers": "2", "pallets": 5}}
    remarks = [{"severity": "info", "message": "Notes was\nleft out."}]
    path = given_file(web, tmp_path, typed, remarks=remarks)
    assert path.read_text("utf-8").startswith("# Notes was left out.\n")
    assert load_scenario(path).to_dict() == load_scenario(typed).to_dict()


def test_an_adopted_design_leaves_what_is_owned_and_measured_with_the_earlier_one():
    load, press, unload = LINE["line"]["stations"]
    stations = [load | {"worker": "Fitters"}, press, unload | {"worker": "Packers"}]
    line = OWNED["line"] | {"stations": stations, "teams": [{"name": "Fitters", "size": "1"}]}
    typed = OWNED | {"line": line, "design": LINE["design"] | {"measured_rate": "400/h"}}
    teams = {"Fitters": 2, "Packers": 3}
    better = Design([2, 4, 2], pallets=7, operators=2, machines=[1, 2, 1], teams=teams, upgrades="Servo")
    once = adopted(typed, load_scenario(typed), better)
    plan = load_scenario(once)
    assert plan.design == Design([2, 4, 2], 7, machines=[1, 2, 1], teams={"Packers": 3}, upgrades="Servo")
    assert (plan.typed_line.crew.size, plan.typed_line.teams[0].size) == (2, 2)
    assert once["line"]["stations"] == stations

    twice = load_scenario(adopted(once, plan, Design([3, 3, 3], pallets=6)))
    earlier = Design([2, 2, 2], 5, operators=1, machines=[1, 1, 1], teams={"Fitters": 1, "Packers": 1})
    assert twice.design.upgrades == ()
    assert Design.of(twice.costs["owned"]) == earlier
    assert Design.of(twice.to_dict()["design"]["measured_with"]) == earlier


@pytest.mark.slow
def test_the_line_and_its_advice_have_the_figures_of_the_command_line(web, run, tmp_path):
    path = given_file(web, tmp_path, OWNED)
    shown, simulated = ask(web, "figures/precise", OWNED).json["shown"], printed(run, "simulate", path)
    throughput = re.search(r"Model: (.*?\))", text_of(shown["headline"]))[1]
    assert throughput in simulated
    assert figures_in(" ".join(re.findall(r'title="[^"]*: ([^"]*)"', shown["times"]))) <= figures_in(
        simulated
    )
    advice = text_of(ask(web, "answers/advice", OWNED).json["advice"])
    assert figures_in(advice) <= figures_in(printed(run, "advise", path))


@pytest.mark.slow
def test_one_tick_repeats_its_row_and_of_alternatives_the_later_stays(web, client, tmp_path):
    servo = client.upgrades(given_file(web, tmp_path, OWNED))[2].alone
    figures = {f"+{3600 * servo.gain.mean:.2f}/h", f"${servo.saving.mean:,.0f}"}
    assert figures <= figures_in(text_of(ask(web, "answers/upgrades", OWNED).json["upgrades"]))
    assert figures <= figures_in(text_of(ask(web, "answers/trial", OWNED, ticked=["Servo"]).json["trial"]))
    trial = ask(web, "answers/trial", OWNED, ticked=["Best die", "Servo", "Gone", "New die"]).json
    assert trial["ticked"] == ["New die", "Servo"]
    assert "for $52,000 up front" in trial["trial"]


@pytest.mark.slow
def test_the_search_has_the_figures_and_the_report_of_the_command_line(web, run, tmp_path):
    remarks = [{"severity": "info", "message": "The column Notes was left out."}]
    job = ask(web, "answers/search", OWNED, remarks=remarks).json["job"]
    found = outcome_of(web, job)["answer"]
    printed(run, "optimize", given_file(web, tmp_path, OWNED), "--out", tmp_path / "best")
    theirs = (tmp_path / "best" / "report.html").read_text("utf-8")
    first_screen = text_of(re.search(r"<h1.*?(?=<h2>The figures)", theirs, flags=re.S)[0])
    assert text_of(found["result"]).startswith(first_screen)
    assert figures_in(text_of(found["result"])) <= figures_in(text_of(theirs))
    ours = ask(web, f"answers/found/{job}/report").text
    assert figures_in(text_of(ours)) == figures_in(text_of(theirs))
    assert "The column Notes was left out." in ours
    assert openpyxl.load_workbook(io.BytesIO(ask(web, f"answers/found/{job}/workbook").data)).sheetnames


@pytest.mark.slow
def test_what_reading_assumed_or_left_out_is_said_in_every_output(web, tmp_path):
    table = b"Station,Cycle time (s),Buffer size,Zorbs,Remarks\nLoad,5,2,17,new\nPress,6,2,23,old\n"
    asked = {"options": {"pallets": "3"}}
    form = {"file": (io.BytesIO(table), "line.csv"), "body": json.dumps(asked)}
    work = web.post("/api/intake/read", data=form).json["work"]
    remarks = work["kept"]["notes"]
    assert {said["severity"] for said in remarks} == {"warning", "info"}
    scenario = work["scenario"] | {"costs": LINE["costs"], "search": {"max_buffer": "2", "max_pallets": "4"}}
    job = ask(web, "answers/search", scenario, remarks=remarks).json["job"]
    pages = [outcome_of(web, job)["answer"]["result"]]
    outputs = [comments_in(given_file(web, tmp_path, scenario, remarks=remarks))]
    for source in ("present", f"found/{job}"):
        pages.append(ask(web, f"answers/{source}/report", scenario, remarks=remarks).text)
        outputs.append(cells_in(ask(web, f"answers/{source}/workbook", scenario, remarks=remarks).data))
    for page in pages:
        assert re.search(r"<h[14][^>]*>If the (warning|\d warnings) below", page)
    for output in [*outputs, *map(text_of, pages)]:
        assert [said["message"] for said in remarks if said["message"] not in output] == []


@pytest.mark.slow
def test_a_search_of_a_plan_goes_on_from_its_checkpoint_when_the_service_is_back(web, monkeypatch):
    optimize, first_fractions = Client.optimize, []

    def failing_midway(client, scenario, *, on_progress, resume, stop, **settings):
        def hear(progress):
            if resume:
                first_fractions.append(progress.fraction)
                stop.set()
            elif progress.fraction > 0.1:
                raise ServiceUnavailable(note("page-service-silent", seconds=1))

        return optimize(client, scenario, on_progress=hear, resume=resume, stop=stop, **settings)

    monkeypatch.setattr(Client, "optimize", failing_midway)
    plan = adopted(OWNED, load_scenario(OWNED), Design([2, 2, 2], pallets=5, upgrades="New die"))
    found = outcome_of(web, ask(web, "answers/search", plan).json["job"])["answer"]
    assert "$12,000 of it is still to be bought" in found["result"]
    assert "This is the best design so far." in found["result"]
    assert first_fractions[0] > 0
