"""The commands and code in the README, the docs and examples/ really run."""

import re
import runpy
import shlex
import shutil

import pytest

from palletloop.search import budget
from tests.servers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[] if page.name == "README.md" else [pytest.mark.slow])
        for page in PAGES
        if blocks(page, "(?:sh|python)")
    ],
)
def test_commands_and_code(run, page, monkeypatch):
    monkeypatch.setattr(budget, "_USUAL_PRODUCTS", 2e6)
    shutil.copytree(ROOT / "examples", "examples")
    for line in "".join(blocks(page, "sh")).replace("\\\n", "").splitlines():
        words = shlex.split(line, comments=True)
        if words[:1] == ["palletloop"] and words[1] not in ("serve", "reproduce") and "--url" not in words:
            code, _, err = run(*words[1:])
            assert code == 0, (line, err)
            # The small budget here is too short for the rare breakdowns in the tutorial's searches.
            if page.name == "README.md" or (page.name == "tutorial.md" and words[1] != "optimize"):
                assert "Warning" not in err, (line, err)
    for code in blocks(page, "python"):
        exec(code, {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    ("name", "said"), [("with_pandas.py", "Mesh gears"), ("with_pymoo.py", "<Cost design: ")]
)
def test_examples(url, name, said, monkeypatch, capsys):
    monkeypatch.setenv("PALLETLOOP_URL", url)
    runpy.run_path(str(ROOT / "examples" / name))
    assert said in capsys.readouterr().out
