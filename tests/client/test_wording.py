"""Notes are made by code, so the codes in the source and the catalogue must match."""

import ast
import pickle
import tomllib
from collections import Counter
from pathlib import Path
from string import Formatter

import palletloop
from palletloop import Note, Place, ScenarioError
from palletloop.domain import wording
from palletloop.inputs.words import table

SOURCES = [ast.parse(path.read_text("utf-8")) for path in Path(palletloop.__file__).parent.rglob("*.py")]
NODES = [node for source in SOURCES for node in ast.walk(source)]


def is_maker(function):
    """Return whether it makes a note, and adds no values itself."""
    if isinstance(function, ast.Attribute):
        return ast.unparse(function.value).endswith("findings") and function.attr in (
            "error",
            "refuse",
            "remark",
        )
    return ast.unparse(function) in ("note", "phrase")


def test_no_code_is_worded_twice():
    files = [tomllib.loads(path.read_text("utf-8")) for path in Path(wording.__file__).parent.glob("*.toml")]
    codes = Counter(code for file in files for worded in file.values() for code in worded)
    assert [code for code, count in codes.items() if count > 1] == []


def test_every_worded_code_is_used():
    texts = {node.value for node in NODES if isinstance(node, ast.Constant)}
    texts |= {question["code"] for name in ("questions", "warnings") for question in table(name).values()}
    assert wording.catalogue().keys() - texts == set()


def test_every_note_is_given_the_values_that_its_words_need():
    calls = [node for node in NODES if isinstance(node, ast.Call) and node.args]
    named = [(call, call.args[0].value) for call in calls if isinstance(call.args[0], ast.Constant)]
    made = [(call, code) for call, code in named if is_maker(call.func)]
    assert made
    for call, code in made:
        text = " ".join(wording.catalogue()[code].texts)
        needed = {name for _, name, _, _ in Formatter().parse(text) if name}
        given = {keyword.arg for keyword in call.keywords}
        assert None in given or needed <= given, code


def test_a_key_of_a_file_is_no_flag_and_no_keyword():
    for spelling in (wording.as_flag, wording.as_keyword):
        with wording.settings_spelt(spelling):
            said = wording.note("upgrade-changes-nothing", name="Servo")
        assert said.message.endswith("give it set or scale, like scale: {cycle_time: 0.9}")
        assert said.setting is None


def test_a_name_that_starts_with_its_noun_does_not_get_it_twice():
    def said(name):
        return wording.phrase("limited-by-station", station=name, capacity=0.1)

    assert said("Station 2").startswith("With it, Station 2 caps")
    assert said("Stationary saw").startswith("With it, station Stationary saw caps")


def test_each_front_end_spells_a_setting_in_its_way(monkeypatch):
    entry = wording.Entry("error", ["{name} lacks a time: give [[repair_time={minutes} min]]."])
    monkeypatch.setitem(wording.catalogue(), "sample", entry)
    place = Place("line.xlsx", "Stations", row=4, column=28, heading="MTTR")
    values = {"name": "[[seed]] {minutes}", "minutes": 10}
    in_python = wording.note("sample", place, **values)
    with wording.settings_spelt(wording.as_flag):
        in_a_shell = wording.note("sample", place, **values)
    start = "line.xlsx, sheet Stations, row 4, MTTR: [[seed]] {minutes} lacks a time: give "
    assert in_python.message == start + 'repair_time="10 min".'
    assert in_a_shell.message == start + '--repair-time "10 min".'
    assert (in_python.setting, in_python.to_dict()["place"]["cell"]) == ("repair_time", "AB4")
    assert Note.from_dict(in_python.to_dict()) == in_python
    assert pickle.loads(pickle.dumps(ScenarioError(in_python, in_a_shell))).notes == (in_python, in_a_shell)
