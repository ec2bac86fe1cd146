"""The one place that words a note. The words are in the TOML files here, by severity and code.

A file's tables are `error`, `warning`, `blocking` (a warning that blocks advice), `info`, and `phrase` (a
part of another's text). An entry is a text, or a list of two: the summary, and what follows it.

`{name}` in a text stands for a value, in one of Python's formats or one of `_formatted`'s. `[[repair_time]]`
names a setting, and `[[repair_time=10 min]]` gives it a value, in the way that the front end spells them.
In `[[match={pairs}]]` the value may be a mapping. With a dot in front, `[[.mtbf]]` names a key of a scenario
file: the page has a label for it, and the others write it as the file does.
"""

import json
import re
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any, NamedTuple

from .. import formats
from ..documents import Document
from ..notes import Note, Place, Severity

Given = str | Mapping[str, str] | None  # the value of a setting
Spelling = Callable[[str, Given], str]
_MOST_NAMES = 12
_SINGULAR_FLAGS = {"columns": "column"}  # given once for each
_SETTING = re.compile(r"\[\[([\w.]+)(?:=(.*?))?\]\]")
_SEVERITIES: dict[str, Severity] = {
    "error": "error",
    "warning": "warning",
    "blocking": "warning",
    "info": "info",
}
_FIGURES: dict[str, Callable[[Any], str]] = {
    "rate": formats.rate_text,
    "time": formats.duration,
    "chance": formats.chance,
    "percent": lambda share: f"{100 * share:g}%",
    "list": lambda parts: ", ".join(map(str, parts)),
    "and": lambda parts: formats.listed(list(map(str, parts))),
    "quoted": lambda parts: ", ".join(f'"{part}"' for part in parts),
    "either": lambda answers: " or ".join(spell("columns", answer) for answer in answers),
    "key": lambda key: spell(f".{key}"),
    "few": lambda names: _first_few([f'"{name[:60]}"' for name in names]),
}


def _first_few(parts: list[str]) -> str:
    shown = ", ".join(parts[:_MOST_NAMES])
    if len(parts) > _MOST_NAMES:
        return f"{shown} and {len(parts) - _MOST_NAMES:,} more"
    return shown


def _as_in_file(key: str, value: Given) -> str:
    """Spell a key as a scenario file does, like `mtbf`, or with a value `scale: {cycle_time: 0.9}`."""
    if value is None:
        return key
    outer, _, inner = key.partition(".")
    if inner:
        return f"{outer}: {{{_as_in_file(inner, value)}}}"
    return f"{key}: {value}"


def as_keyword(setting: str, value: Given) -> str:
    """Spell a setting as Python does, like `repair_time="10 min"`."""
    if setting.startswith("."):
        return _as_in_file(setting[1:], value)
    if value is None:
        return f"`{setting}`"
    if isinstance(value, str) and re.fullmatch(r"True|False|-?\d+(\.\d+)?", value):
        return f"{setting}={value}"
    return f"{setting}={json.dumps(value, ensure_ascii=False)}"


def as_flag(setting: str, value: Given) -> str:
    """Spell a setting as the command line does, like `--repair-time "10 min"`."""
    if setting.startswith("."):
        return _as_in_file(setting[1:], value)
    flag = "--" + _SINGULAR_FLAGS.get(setting, setting).replace("_", "-")
    if value is None or value == "True":
        return flag
    if not isinstance(value, str):
        return " ".join(as_flag(setting, f"{key}={item}") for key, item in value.items())
    if re.search(r'["$`!\\]', value):  # a shell would read these inside double quotes
        return f"{flag} {shlex.quote(value)}"
    if re.fullmatch(r"[\w.,/=%:…-]+", value):
        return f"{flag} {value}"
    return f'{flag} "{value}"'


_spelling: ContextVar[Spelling] = ContextVar("spelling", default=as_keyword)


@contextmanager
def settings_spelt(spelling: Spelling) -> Iterator[None]:
    """Have the notes that are made in this block name settings in a front end's way."""
    token = _spelling.set(spelling)
    try:
        yield
    finally:
        _spelling.reset(token)


def settings_renamed(**names: str) -> AbstractContextManager[None]:
    """Have the notes that are made in this block call some settings by other names."""
    spelling = _spelling.get()
    return settings_spelt(lambda setting, value: spelling(names.get(setting, setting), value))


def spell(setting: str, value: Given = None) -> str:
    """Return a setting as the user would give it."""
    return _spelling.get()(setting, value)


def note(code: str, place: Place | None = None, /, **values: Any) -> Note:
    """Return the note of this code. Money is shown in the `currency` among its values."""
    table, texts = catalogue()[code]
    values = _plain(values)
    summary, *rest = (_filled(text, values) for text in texts)
    if place and (where := located(place)):
        summary = f"{where}: {summary}"
    setting = place.setting if place else None
    named = [name for name, _ in _SETTING.findall(" ".join(texts)) if not name.startswith(".")]
    if named:
        setting = named[0]
    return Note(
        code,
        _SEVERITIES[table],
        " ".join([summary, *rest]).strip(),
        summary,
        place,
        values,
        setting=setting,
        blocks_advice=table == "blocking",
    )


def phrase(code: str, /, **values: Any) -> str:
    """Return words that become a value of a note."""
    return " ".join(_filled(text, values) for text in catalogue()[code].texts)


def located(place: Place) -> str:
    """Return where the user should look, like "line.xlsx, sheet Stations, row 4, MTBF"."""
    if place.setting:
        return spell(place.setting)
    record = ("column", place.column) if place.is_turned else ("row", place.row)
    named = [("sheet", place.sheet), record, ("line", place.line)]
    within = [f"{noun} {name}" for noun, name in named if name]
    if not within and not place.heading:
        return ": ".join(filter(None, (place.file, place.key)))
    is_in_text = bool(place.line)
    label = place.key if is_in_text else place.heading
    return ", ".join(filter(None, (place.file, *within, label)))


class Entry(NamedTuple):
    table: str
    texts: list[str]


@cache
def catalogue() -> dict[str, Entry]:
    """Return every code's words."""
    import tomllib  # a clean run has no notes, and need not wait for it

    entries = {}
    for path in Path(__file__).parent.glob("*.toml"):
        for table, worded in tomllib.loads(path.read_text("utf-8")).items():
            for code, texts in worded.items():
                entries[code] = Entry(table, [texts] if isinstance(texts, str) else texts)
    return entries


def _filled(text: str, values: Document) -> str:
    """Settings are found before the values go in, so that a user's text stays text."""
    words, *rest = _SETTING.split(text)
    filled = _with_values(words, values)
    for setting, given, words in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        filled += spell(setting, _given(given, values)) + _with_values(words, values)
    return filled


def _given(text: str | None, values: Document) -> Given:
    if text is None:
        return None
    pairs = values.get(text.strip("{}"))
    return pairs if isinstance(pairs, dict) else _with_values(text, values)


def _with_values(text: str, values: Document) -> str:
    parts = []
    for words, name, form, _ in Formatter().parse(text):
        parts.append(words)
        if name:
            parts.append(_formatted(values[name], form or "", values.get("currency")))
    return "".join(parts)


def _formatted(value: Any, form: str, currency: str | None) -> str:
    """Return a value as `money`, a `setting`, one of `_FIGURES`, or counted, as in `{count:#pallet}`.

    `{name:@station}` gives "station Press", but "Station 2" alone.
    """
    if form == "money":
        return formats.money(value, currency)
    if form == "setting":
        return spell(value)
    if form.startswith("#"):
        return formats.counted(value, form[1:])
    if form.startswith("@"):
        has_noun = re.match(rf"{form[1:]}(?![a-z])", str(value), re.IGNORECASE)
        return str(value) if has_noun else f"{form[1:]} {value}"
    if form in _FIGURES:
        return _FIGURES[form](value)
    return format(value, form)


def _plain(value: Any) -> Any:
    """Return the value as JSON would bring it back, so that a stored note equals the one that was made."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, Iterable):
        return [_plain(item) for item in value]
    return str(value)
