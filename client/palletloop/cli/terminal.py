"""Printing. Results go to standard output and all else to standard error; nothing is read as markup."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table

from ..domain.notes import Note, messages, of_severity
from .encoding import within

ALARM = "bold red"
_WIDEST_TABLE = 120  # characters
# As SIMPLE_HEAD, whose rule Rich would replace with a grid where the encoding is not Unicode.
_ASCII_RULE = box.Box("    \n" * 2 + " -- \n" + "    \n" * 5, ascii=True)
_out = Console(markup=False, emoji=False, highlight=False)
_err = Console(markup=False, emoji=False, highlight=False, stderr=True)
if not _out.is_terminal:
    _out.width = 400  # a pipe has no edge to cut figures at


def printable(text: str) -> str:
    """Return the text without control characters, so that a name cannot drive the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "\ufffd", text)


def say(text: str = "", style: str | None = None) -> None:
    _out.print(printable(text), style=style, soft_wrap=not _out.is_terminal)


def remark(text: str) -> None:
    _err.print(printable(text), style="dim", soft_wrap=True)


def tell_notes(notes: Iterable[Note], as_json: bool) -> None:
    """Print each warning beside the headline, and all harmless remarks on one line of standard error.

    With `as_json` the warnings go to standard error too, since standard output holds only the document.
    """
    notes = tuple(notes)
    console = _err if as_json else _out
    for message in messages(of_severity(notes, "warning")):
        console.print(f"Warning: {printable(message)}", style="yellow", soft_wrap=not console.is_terminal)
    if remarks := of_severity(notes, "info"):
        remark(on_one_line(remarks))


def on_one_line(notes: Iterable[Note]) -> str:
    """Return the notes' messages as sentences, so that each can be told from the next."""
    lines = [" ".join(message.splitlines()) for message in messages(notes)]
    return " ".join(line if line.endswith((".", "?", "!")) else f"{line}." for line in lines)


def tell_errors(errors: Iterable[Note]) -> None:
    """Print one error on one line, and several as a numbered list."""
    lines = messages(errors)
    if len(lines) > 1:
        lines = (f"{len(lines)} errors:", *(f"{count:>3}. {line}" for count, line in enumerate(lines, 1)))
    print(printable("palletloop: " + "\n".join(lines)), file=sys.stderr)


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=2))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> None:
    rule = _ASCII_RULE if _out.options.ascii_only else box.SIMPLE_HEAD
    table = Table(box=rule, pad_edge=False, show_edge=False, collapse_padding=True, show_header=any(headings))
    for place, heading in enumerate(headings):
        is_text = place < text_columns
        table.add_column(_cell(heading), justify="left" if is_text else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(_cell, row))
    _out.print()
    if _out.is_terminal:
        _out.print(table)
        return
    with _out.capture() as captured:
        _out.print(table)
    print(re.sub(r" +$", "", captured.get(), flags=re.MULTILINE), end="")


def _cell(text: str) -> str:
    """Return the text as it will be printed, so that its column is given the right width."""
    return within(_out.encoding, printable(text))


def print_wide_table(first: Sequence[str], columns: Iterable[Sequence[str]]) -> None:
    """Print columns, each with its heading, in as many tables as fit the screen. All start with `first`."""
    room = min(_out.width, _WIDEST_TABLE)
    tables = [[first]]
    for column in columns:
        is_full = sum(map(_width, [*tables[-1], column])) > room
        if is_full and len(tables[-1]) > 1:
            tables.append([first])
        tables[-1].append(column)
    for table in tables:
        headings, *rows = zip(*table, strict=True)
        print_table(headings, rows)


def _width(column: Sequence[str]) -> int:
    """Return how many characters a column takes, with the gap beside it."""
    return 2 + max(cell_len(line) for cell in column for line in _cell(cell).split("\n"))


def print_pairs(rows: Iterable[Sequence[str]]) -> None:
    print_table(("", ""), rows, text_columns=2)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, str], None]]:
    """Show a bar on a terminal, and yield a function that takes the fraction done and a few words."""
    columns = (
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    with Progress(
        *columns, console=_err, transient=True, disable=not _err.is_terminal, refresh_per_second=4
    ) as bar:
        task = bar.add_task(label, total=1)
        yield lambda fraction, words: bar.update(task, completed=fraction, description=words or label)
