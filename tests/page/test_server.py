"""The page's server, without a browser."""

import io
import json
import re
import socket
import sys
import threading
import uuid

import pytest

from palletloop.domain.errors import ScenarioError
from palletloop.domain.wording import note
from palletloop.inputs.text import LARGEST_FILE
from palletloop.ui.jobs import Jobs
from palletloop.ui.notes import as_on_page
from palletloop.ui.saved import SavedLines, SavedReports
from tests.page.serving import LINE, with_press
from tests.servers import wait_until


def codes(answer):
    return [said["code"] for said in answer["notes"]]


def test_every_route_needs_the_secret(web):
    rules = [rule for rule in web.application.url_map.iter_rules() if not rule.rule.startswith("/static/")]
    assert len(rules) > 5
    for rule in rules:
        path = re.sub(r"<.*?>", str(uuid.uuid4()), re.sub(r"<any\((\w+).*?>", r"\1", rule.rule))
        method = "POST" if "POST" in rule.methods else "GET"
        for secret in ("", "wrong", "ü"):
            assert web.open(path, method=method, headers={"X-Secret": secret}).status_code == 403, path


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.test"},
        {"Host": "localhost.example.test"},
        {"Host": "localhost:1"},
        {"Origin": "http://example.test"},
        {"Origin": "http://localhost:1"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_secret(web, headers):
    assert web.post("/api/lines", headers={"Origin": "http://localhost"}).status_code == 200
    refused = web.post("/api/lines", headers=headers)
    assert (refused.status_code, codes(refused.json)) == (403, ["page-foreign-request"])


def test_the_page_runs_only_our_scripts_and_cannot_be_framed(web):
    policy = web.get("/").headers["Content-Security-Policy"]
    assert "script-src 'self';" in policy
    assert "frame-ancestors 'none'" in policy


def test_no_path_that_a_request_names_is_opened(web, tmp_path):
    table = tmp_path / "stations.csv"
    table.write_text("Station,Cycle time (s)\nPrivate,5\nOther,5\n")
    for scenario in (
        str(table),
        {"line": {"stations": str(table)}},
        {"line": {"stations": {"file": str(table)}}},
    ):
        answer = web.post("/api/figures/check", json={"name": str(table), "scenario": scenario})
        assert not answer.json["is_sound"]
        assert "Private" not in answer.text
    for path in ("/static/../app.py", "/static/report/report.html", "/api/lines/..%2Fline"):
        assert web.get(path).status_code == 404


@pytest.mark.parametrize("text", ["[]", "{", "[" * 5000])
def test_a_body_that_is_no_object_is_refused(web, text):
    assert web.post("/api/figures/check", data=text).status_code == 400


def test_a_huge_upload_is_refused_with_the_readers_limit(web):
    huge = {"input_stream": io.BytesIO(), "environ_overrides": {"CONTENT_LENGTH": str(2 * LARGEST_FILE)}}
    refused = web.post("/api/figures/check", **huge)
    assert refused.status_code == 413
    assert "10 MB" in refused.json["notes"][0]["message"]


def test_an_error_names_its_station_and_its_key(web):
    answer = web.post("/api/figures/check", json={"scenario": with_press(cycle_time="soon")}).json
    (error,) = (said for said in answer["notes"] if said["severity"] == "error")
    assert error["key"] == "line.stations[1].cycle_time"
    assert error["message"] == f"Press, Cycle time: {error['text']}"
    assert not answer["is_sound"]


def with_upgrade(**values):
    upgrade = {"name": "Servo", "station": "Press", "price": "9k", **values}
    return LINE | {"line": LINE["line"] | {"upgrades": [upgrade]}}


@pytest.mark.parametrize(
    ("scenario", "start", "words"),
    [
        (with_press(repair_time="5 min"), "Press, MTBF:", "give both “MTBF” and “Repair time”"),
        (with_press(rate="9/min"), "Press, Rate:", "give either “Cycle time” or “Rate”"),
        (with_upgrade(), "Servo:", "like “Cycle time change” as 0.9"),
        (with_upgrade(scale={"mtbf": "2"}), "Servo, MTBF change:", "Press has no “MTBF”"),
        (LINE | {"design": {"buffers": ["2", "x", "2"], "pallets": "5"}}, "Press, Buffer:", "x"),
        (LINE | {"design": {"pallets": "5"}}, "Buffers:", "give the spaces at each station"),
    ],
)
def test_an_error_calls_columns_by_their_labels(web, scenario, start, words):
    answer = web.post("/api/figures/check", json={"scenario": scenario}).json
    (error,) = (said for said in answer["notes"] if said["severity"] == "error")
    assert error["message"].startswith(start)
    assert words in error["text"]


def test_a_budget_that_buys_no_line_is_marked_and_the_figures_go_on(web):
    scenario = LINE | {"costs": LINE["costs"] | {"budget": "80"}}
    checked = web.post("/api/figures/check", json={"scenario": scenario}).json
    assert [said["key"] for said in checked["notes"] if said["severity"] == "error"] == ["costs.budget"]
    assert checked["is_sound"]


def test_what_the_design_lacks_is_an_error_at_its_key(web):
    answer = web.post("/api/figures/check", json={"scenario": LINE | {"design": {"buffers": "2"}}}).json
    (error,) = (said for said in answer["notes"] if said["severity"] == "error")
    assert error["key"] == "design.pallets"
    assert "“Layout” as open" in error["text"]


def test_the_precise_figure_is_the_command_lines_and_the_quick_one_is_near(web, run, tmp_path, monkeypatch):
    monkeypatch.setattr("palletloop.ui.figures.shown", lambda subject, is_quick: subject.simulation.to_dict())
    scenario = LINE | {"design": LINE["design"] | {"measured_rate": "500/h"}}
    (tmp_path / "line.yaml").write_text(json.dumps(scenario))
    expected = json.loads(run("simulate", "line.yaml", "--json", "--engine=compiled")[1])["production_rate"]
    quick, precise = (
        web.post(f"/api/figures/{stage}", json={"scenario": scenario}).json for stage in ("quick", "precise")
    )
    assert precise["shown"]["production_rate"] == expected
    assert quick["shown"]["production_rate"]["mean"] == pytest.approx(expected["mean"], rel=0.03)
    assert "run-too-short" not in codes(quick)


def test_settings_are_spelt_as_the_page_shows_them():
    assert as_on_page("repair_time", "10 min") == "“Repair time” as 10 min"
    assert as_on_page("columns", {"CT": "cycle_time:min"}) == "“CT” the meaning “Cycle time” in min"


def test_saved_lines_come_newest_first_and_a_damaged_one_hides_none(tmp_path):
    saved, lines = SavedLines(tmp_path), [uuid.uuid4() for _ in range(2)]
    for line in lines:
        saved.save(line, {"name": str(line)})
    (tmp_path / f"{lines[0]}.json").write_text("{")
    assert [line["work"] for line in saved.recent(5)] == [{"name": str(lines[1])}]


def test_a_folder_that_cannot_be_written_is_said(web, tmp_path):
    (tmp_path / "lines").write_text("in the way")
    assert codes(web.post(f"/api/lines/{uuid.uuid4()}", json={}).json["failure"]) == ["page-cannot-save"]


def test_a_report_that_cannot_be_written_is_still_at_hand(tmp_path):
    (tmp_path / "reports").write_text("in the way")
    reports, search = SavedReports(tmp_path / "reports"), uuid.uuid4()
    reports.save(search, ".html", b"report")
    assert (reports.get(search, ".html"), reports.get(uuid.uuid4(), ".html")) == (b"report", None)


def test_a_calibrated_line_has_the_command_lines_figure_and_a_quick_one_near_it(
    web, run, tmp_path, monkeypatch
):
    monkeypatch.setattr("palletloop.ui.figures.shown", lambda subject, is_quick: subject.simulation.to_dict())
    scenario = LINE | {"design": LINE["design"] | {"measured_rate": "400/h", "calibrate": True}}
    (tmp_path / "line.yaml").write_text(json.dumps(scenario))
    expected = json.loads(run("simulate", "line.yaml", "--json", "--engine=compiled")[1])["production_rate"]
    quick, precise = (
        web.post(f"/api/figures/{stage}", json={"scenario": scenario}).json["shown"]["production_rate"]
        for stage in ("quick", "precise")
    )
    assert precise == expected
    assert quick["mean"] == pytest.approx(400 / 3600, rel=0.02)


def test_a_plant_that_no_stops_explain_gets_no_quick_figure(web):
    scenario = LINE | {"design": LINE["design"] | {"measured_rate": "100/h", "calibrate": True}}
    answer = web.post("/api/figures/quick", json={"scenario": scenario}).json
    assert codes(answer["failure"]) == ["plant-too-slow-to-calibrate"]


def test_a_job_tells_its_progress_until_it_is_stopped():
    jobs, has_told = Jobs(), threading.Event()

    def work(job):
        job.tell({"fraction": 0.5})
        has_told.set()
        return {"is_stopped": job.stop.wait(30)}

    job = jobs[jobs.start(work)["job"]]
    has_told.wait(30)
    assert job.watch() == {"progress": {"fraction": 0.5}}
    job.stop.set()
    wait_until(lambda: job.is_over)
    assert job.watch() == {"answer": {"is_stopped": True}}


def test_a_job_that_fails_says_why():
    def work(_):
        raise ScenarioError(note("calibration-needs-stops"))

    jobs = Jobs()
    job = jobs[jobs.start(work)["job"]]
    wait_until(lambda: job.is_over)
    assert codes(job.watch()["failure"]) == ["calibration-needs-stops"]


def test_a_port_that_is_taken_is_named(run, monkeypatch):
    monkeypatch.setenv("PALLETLOOP_SERVER", "waitress")  # or the command would leave it set for later tests
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, _, errors = run("ui", "--port", taken.getsockname()[1])
    assert code == 2
    assert "leave out --port" in errors


def test_without_its_extra_the_command_says_what_to_install(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "waitress", None)
    code, _, errors = run("ui")
    assert code == 1
    assert "palletloop-client[ui]" in errors
