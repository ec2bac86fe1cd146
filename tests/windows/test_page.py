"""The page's server as it meets Windows: its registry of file types, its sockets and its files."""

import uuid

import requests

from tests.servers import Ui

SCENARIO = {
    "line": {"stations": [{"name": name, "cycle_time": "5 s"} for name in ("Load", "压 Press")]},
    "design": {"buffers": "2", "pallets": "3"},
}


def test_the_page_answers_and_saves_a_line(url, tmp_path):
    with Ui(tmp_path, "--url", url) as ui:

        def call(path, body):
            return requests.post(f"{ui.home}/api/{path}", json=body, headers={"X-Secret": ui.secret}).json()

        assert requests.get(ui.address).status_code == 200
        assert requests.get(f"{ui.home}/static/main.js").headers["Content-Type"].startswith("text/javascript")
        assert "Makes" in str(call("figures/precise", {"scenario": SCENARIO})["shown"])
        line = uuid.uuid4()
        for name in ("First", "Second"):
            assert call(f"lines/{line}", {"name": name, "scenario": SCENARIO}) == {}
        assert [saved["work"] for saved in call("lines", {})["lines"]] == [
            {"name": name, "scenario": SCENARIO}
        ]
