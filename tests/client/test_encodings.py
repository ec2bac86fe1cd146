"""Output stays true in an encoding that lacks some of its characters."""

import io
import json
import sys

import pytest

from palletloop import cli
from palletloop.cli.encoding import within
from palletloop.domain.formats import money

MINUS = {"cp1252": "-", "cp437": "-", "cp932": "－", "ascii": "-"}  # Japanese has a full-width one
LEGACY = list(MINUS)
TABLE = "Station,Cycle time (s),Buffer size\nSvařování,20,2\n压装,30,2\n焊接,25,2\n"


@pytest.fixture
def run_in(url, monkeypatch, tmp_path):
    """Run the command line with both streams in an encoding, and return its output and its errors."""
    monkeypatch.setenv("PALLETLOOP_URL", url)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "line.csv").write_text(TABLE, "utf-8")

    def run_in(encoding, *arguments):
        streams = [io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) for _ in range(2)]
        with monkeypatch.context() as patch, pytest.raises(SystemExit):  # noqa: PT012
            patch.setattr(sys, "stdout", streams[0])
            patch.setattr(sys, "stderr", streams[1])
            patch.setattr(sys, "argv", ["palletloop", *arguments])
            cli.main()
        return [stream.buffer.getvalue().decode(encoding) for stream in streams]

    return run_in


@pytest.mark.parametrize(
    ("encoding", "text", "shown"),
    [
        ("cp1252", money(-895, "€"), "-€895"),
        ("cp437", money(-895, "€"), "-EUR 895"),
        ("ascii", money(-895, "£"), "-GBP 895"),
        ("ascii", "−3.60/h", "-3.60/h"),
        ("cp1252", "5 → 7 ± 1, Press ×2", "5 -> 7 ± 1, Press ×2"),
        ("ascii", "5 → 7 ± 1, Press ×2", "5 -> 7 +/- 1, Press x2"),
        ("ascii", "(10–20%)", "(10-20%)"),
        ("cp1252", "Svařování", "Svarování"),
        ("ascii", "1½ 10⁷ ≠", r"1\xbd 10\u2077 \u2260"),  # not 11/2, 107 or =
        ("utf-8", "−5 → 压 \udcff", r"−5 → 压 \udcff"),
    ],
)
def test_what_cannot_be_written_gets_a_true_stand_in(encoding, text, shown):
    assert within(encoding, text) == shown


@pytest.mark.parametrize("encoding", LEGACY)
def test_a_saving_keeps_its_sign(run_in, encoding):
    arguments = ["compare", "line.csv", "3:4", "1:4", "--required-rate=100/h", "--penalty=1"]
    arguments += ["--length=3600", "--warmup=600", "--replications=2"]
    unicode, _ = run_in("utf-8", *arguments)
    legacy, _ = run_in(encoding, *arguments)
    assert unicode.count("−$") > 0
    assert legacy.count(f"{MINUS[encoding]}$") == unicode.count("−$")
    assert "?" not in legacy


@pytest.mark.parametrize("encoding", LEGACY)
def test_an_error_keeps_its_sign(run_in, encoding):
    _, errors = run_in(encoding, "simulate", "line−5.csv")
    assert f"line{MINUS[encoding]}5.csv" in errors


@pytest.mark.parametrize("encoding", LEGACY)
def test_json_holds_the_names_as_they_are(run_in, encoding):
    output, _ = run_in(encoding, "simulate", "line.csv", "--pallets=4", "--length=3600", "--json")
    names = [station["name"] for station in json.loads(output)["line"]["stations"]]
    assert names == ["Svařování", "压装", "焊接"]


def test_a_table_keeps_its_columns_and_tells_names_apart(run_in):
    output, _ = run_in("ascii", "simulate", "line.csv", "--pallets=4", "--length=3600")
    rows = [line for line in output.splitlines() if line.startswith(("Svarovani ", r"\u538b", r"\u710a"))]
    assert len(rows) == 3
    assert len({row.index("%") for row in rows}) == 1
    assert "\n-----" in output
    assert "|" not in output
