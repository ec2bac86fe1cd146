"""Opens a user's file, within a size limit, in whatever encoding it was saved."""

import codecs
import re
from pathlib import Path

from ..domain.errors import ScenarioError

LARGEST_FILE = 10 * 2**20
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_STRAY = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile("[\x01-\x08\x0e-\x19]")
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "cp950"]


def read_bytes(
    path: Path, largest: int = LARGEST_FILE, remedy: str = "keep only the line's data in it"
) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(largest + 1)
    except OSError as error:
        raise ScenarioError(f"{path}: cannot be read: {error.strerror}") from None
    if len(content) > largest:
        raise ScenarioError(f"{path}: is larger than {largest // 2**20} MB: {remedy}")
    return content


def decode(content: bytes, path: Path, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
    notes = []
    if not encoding and not _evident_encoding(content) and (mended := _mended_utf8(content)):
        content = mended
    if not (encoding := encoding or _evident_encoding(content)):
        encoding = _guess_code_page(content)
        notes.append(
            f"{path.name}: read as {encoding}. If a name looks wrong, give --encoding or save it as UTF-8."
        )
    try:
        text = content.decode(encoding)
    except LookupError:
        raise ScenarioError(f'"{encoding}" is not an encoding: try utf-8, cp1252 or shift_jis') from None
    except UnicodeError:
        raise ScenarioError(f"{path}: is not {encoding} text: save it as UTF-8, or give --encoding") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        if _CONTROL.search(text):
            raise ScenarioError(
                f"{path}: is not a text file: give a scenario (YAML, JSON) or a station table"
            )
        if inside := re.search(r"[\d.]\0+[\d.]", text):  # a digit may have been lost
            row = text.count("\n", 0, inside.start()) + 1
            raise ScenarioError(f"{path}, row {row}: has a stray NUL character in a number: type it again")
        row = text.count("\n", 0, text.index("\0")) + 1
        notes.append(f"{path.name}: ignored stray NUL characters, the first in row {row}.")
    return text.replace("\0", ""), notes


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
    """For UTF-8 with a few stray bytes, as when a line was pasted in from a Western code page."""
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
