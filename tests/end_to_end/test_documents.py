"""The commands and code in the README, the docs and examples/ really run."""

import re
import runpy
import shlex
import shutil

import pytest

from palletloop.domain import runs
from tests.servers import ROOT

README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]


def page_id(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def commands(page):
    """Return the arguments of the page's commands, but for `ui` and those that need a deployed service."""
    lines = "".join(blocks(page, "sh")).splitlines()
    split = [shlex.split(line, comments=True) for line in lines]
    return [words[1:] for words in split if words[:1] == ["palletloop"] and not {"ui", "--url"} & set(words)]


def links(page):
    """Return the file and the anchor of each link that stays within the project."""
    found = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))
    return [((page.parent / (path or page.name)).resolve(), anchor) for path, anchor in found]


def anchors(page):
    """Return the anchors that GitHub gives to the page's headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, marks=[] if page == README else [pytest.mark.slow])
        for page in PAGES
        if commands(page) or blocks(page, "python")
    ],
    ids=page_id,
)
def test_commands_and_code(run, page, monkeypatch):
    monkeypatch.setattr(runs, "_USUAL_PRODUCTS", 2e6)
    shutil.copytree(ROOT / "examples", "examples")
    for arguments in commands(page):
        code, out, err = run(*arguments)
        assert code == 0, (arguments, err)
        # The small budget here is too short for the rare breakdowns in the examples' searches.
        if page == README or arguments[0] != "optimize":
            assert "Warning" not in out + err, (arguments, out, err)
    for code in blocks(page, "python"):
        exec(code, {})


@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_links_lead_somewhere(page):
    for target, anchor in links(page):
        assert target.exists()
        if anchor:
            assert anchor in anchors(target), target


def test_the_readme_leads_to_every_page():
    linked = {target for target, _ in links(README)}
    assert [page for page in PAGES if page != README and page.resolve() not in linked] == []


@pytest.mark.parametrize(
    ("name", "said"), [("with_pandas.py", "Mesh gears"), ("with_pymoo.py", "<Cost design: ")]
)
def test_examples(url, name, said, monkeypatch, capsys):
    monkeypatch.setenv("PALLETLOOP_URL", url)
    runpy.run_path(str(ROOT / "examples" / name))
    assert said in capsys.readouterr().out
