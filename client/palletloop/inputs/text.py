"""Opens a user's file, within a size limit, in whatever encoding it was saved."""

import codecs
import os
import re
from pathlib import Path

from ..domain.errors import ScenarioError
from ..domain.notes import Note, Place
from ..domain.wording import note, phrase
from .held import may_be_held, patiently

LARGEST_FILE = 10 * 2**20
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_MOST_NULS = 10  # rows to list
_STRAY = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile("[\x01-\x08\x0e-\x19]")
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "cp950"]


def read_bytes(path: Path, largest: int = LARGEST_FILE, remedy: str | None = None) -> bytes:
    """Return the file's content. `remedy` is for a file that is too large."""

    def read() -> bytes:
        with path.open("rb") as file:
            return file.read(largest + 1)

    try:
        content = patiently(read)
    except OSError as error:
        code = "file-held" if may_be_held(error) and os.path.isfile(path) else "file-unreadable"  # noqa: PTH113
        raise ScenarioError(note(code, Place(str(path)), problem=error.strerror)) from None
    if len(content) > largest:
        remedy = remedy or phrase("keep-only-the-line")
        raise ScenarioError(note("file-too-large", Place(str(path)), size=largest // 2**20, remedy=remedy))
    return content


def decode(content: bytes, path: Path, encoding: str | None = None) -> tuple[str, list[Note]]:
    """Return the text, and notes on an encoding that had to be guessed or characters that were dropped."""
    notes = []
    if not encoding and not _evident_encoding(content):
        content = _mended_utf8(content) or content
    encoding = encoding or _evident_encoding(content)
    if not encoding:
        encoding = _guess_code_page(content)
        notes.append(note("encoding-guessed", Place(path.name), encoding=encoding))
    try:
        text = content.decode(encoding)
    except LookupError:
        raise ScenarioError(note("unknown-encoding", Place(setting="encoding"), encoding=encoding)) from None
    except UnicodeError:
        raise ScenarioError(note("wrong-encoding", Place(str(path)), encoding=encoding)) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        notes.append(_note_on_nuls(text, path))
    return text.replace("\0", ""), notes


def _note_on_nuls(text: str, path: Path) -> Note:
    """Return the note on NUL characters that can be dropped. Raise if a digit may have been lost to one."""
    if _CONTROL.search(text):
        raise ScenarioError(note("not-a-text-file", Place(str(path))))
    rows = text.split("\n")
    spoilt = [number for number, row in enumerate(rows, 1) if re.search(r"[\d.]\0+[\d.]", row)]
    if spoilt:
        raise ScenarioError(
            *(note("nul-in-number", Place(str(path), row=row)) for row in spoilt[:_MOST_NULS])
        )
    return note("nuls-ignored", Place(path.name), row=text.count("\n", 0, text.index("\0")) + 1)


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) > len(content[:400]) / 4:  # UTF-16 without its mark
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        content.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _mended_utf8(content: bytes) -> bytes | None:
    """Return sound UTF-8 if only a few bytes stray, as from a line pasted in from a Western code page."""
    text = content.decode(errors="surrogateescape")
    strays = len(_STRAY.findall(text))
    if sum(not char.isascii() for char in text) < 4 * strays:
        return None
    return _STRAY.sub(
        lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text
    ).encode()


def _guess_code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes

    # A few names are thin evidence, so Western European wins unless it reads as a mess.
    words = b" ".join(word for word in content[:200_000].replace(b";", b" ").split() if not word.isascii())
    guesses = from_bytes(words, cp_isolation=_CODE_PAGES, threshold=0.5)
    best = guesses.best()
    western = next((guess for guess in guesses if "cp1252" in guess.could_be_from_charset), None)
    if best is None or (western and western.chaos <= best.chaos + 0.1):
        return "cp1252"
    return best.encoding
