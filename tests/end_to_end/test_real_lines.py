"""From an engineer's table to a design and its report."""

import csv
import json
import re
from pathlib import Path

import openpyxl
import pytest

from palletloop import load_result

TABLE = """Station,Cycle time (s),Machines,Scrap (%),Buffer,Machine cost,Max machines,Colour
Load,8,1,0,{first},,,red
Press,7,1,10,2,,,blue
Test,26,2,0,2,20000,4,green
Unload,6,1,0,2,,,grey
"""
LOOP = ("loop.csv", "--pallets", 6)
OPEN = ("open.csv", "--layout", "open")
COSTS = ("--required-rate", "330/h", "--penalty", 10)
OF_PALLETS = re.compile(r"pallet(?!loop)", re.IGNORECASE)


@pytest.fixture(autouse=True)
def tables(run):
    Path("loop.csv").write_text(TABLE.format(first=2))
    Path("open.csv").write_text(TABLE.format(first=0))


def written(folder):
    """Return the page's words and the workbook's sheets."""
    page = Path(folder, "report.html").read_text("utf-8")
    words = re.sub(r"<(script|style).*?</\1>|<[^>]+>", " ", page, flags=re.DOTALL)
    book = openpyxl.load_workbook(Path(folder, "tables.xlsx"))
    return " ".join(words.split()), {sheet.title: list(sheet.values) for sheet in book}


@pytest.mark.parametrize("line", [LOOP, OPEN], ids=["loop", "open"])
@pytest.mark.slow
def test_optimize_buys_the_tester_that_the_rate_needs(run, line):
    """Two testers make 2 * 3600 / 27 = 267/h. With three, Load's 9 s and the scrap allow 360/h."""
    code, out, err = run("optimize", *line, *COSTS, "--min-buffer", 1, "--effort", 0.005, "--out", "out")
    assert code == 0
    best, (words, sheets) = load_result("out").answer, written("out")
    assert best.design.machines == (1, 1, 3, 1)
    assert 330 < 3600 * best.production_rate.mean < 361
    assert 3600 * best.present.production_rate.mean < 267
    assert best.cost.machines == pytest.approx(1.5 * best.present.cost.machines)
    assert best.cost.equipment == pytest.approx(best.cost.total - best.cost.penalty)

    for text in (" ".join(out.split()), words):
        assert "3 machines at Test: the line makes" in text
        assert re.search(r"Machines at Test 2 3 \$35,000", text)
        assert re.search(r"Yield (89|90)\.\d%", text)
        assert re.search(r"Machines \$[\d,]+ \$[\d,]+ \+\$", text)
    assert sheets["What to build"][3][-2:] == (2, 3)
    assert {row[0]: row[1] for row in sheets["Summary"]}["Yield (%)"] == pytest.approx(90, abs=1)
    assert [text.count("Colour") for text in (out + err, words, str(sheets["Notes"]))] == [1, 1, 1]
    assert [bool(OF_PALLETS.search(text)) for text in (out, words, str(sheets))] == [line is LOOP] * 3


def test_a_plain_line_shows_nothing_of_machines_scrap_or_products(run):
    _, out, _ = run("cost", "thesis-1", "--engine", "compiled", "--out", "out")
    words, sheets = written("out")
    for text in (out, words, str(sheets)):
        assert not re.search("machine|yield|scrap|rework|reject|chang(eover|ing over)", text, re.IGNORECASE)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("simulate", "--engine", "compiled"), "Test ×2"),
        (("cost", *COSTS, "--engine", "compiled"), "Machines"),
        (("advise", *COSTS), "Test"),
        (("compare", "2@1,1,3,1", *COSTS), "B against A: faster"),
        (("diagnose",), "--replications"),
        (("sweep", "--vary", "buffers", "--values", "1,2"), "Throughput"),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else "",
)
def test_no_command_speaks_of_pallets_on_an_open_line(run, arguments, said):
    command, *options = arguments
    code, out, err = run(command, *OPEN, *options)
    assert code == 0
    assert said in out
    assert not OF_PALLETS.search(out + err)


@pytest.mark.slow
def test_an_open_lines_frontier_has_machines_and_no_pallets(run):
    _, out, _ = run("frontier", *OPEN, "--rates", "250/h,330/h", "--effort", 0.02, "--out", "out", "--json")
    assert [point["design"]["machines"][2] for point in json.loads(out)["points"]] == [2, 3]
    rows = list(csv.DictReader(Path("out/frontier.csv").read_text("utf-8-sig").splitlines()))
    assert [row["Machines"] for row in rows] == ["1 1 2 1", "1 1 3 1"]
    assert "Pallets" not in rows[0]
