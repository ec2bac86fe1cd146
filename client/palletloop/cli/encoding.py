"""Keeps output true in an encoding that lacks some of its characters, as a pipe's does on Windows."""

import codecs
import unicodedata

STAND_INS = "palletloop-stand-ins"  # the name of the error handler
_SYMBOLS = {
    "−": "-", "–": "-", "—": "-", "－": "-", "＋": "+", "±": "+/-", "×": "x", "·": "*", "→": "->", "←": "<-",
    "≤": "<=", "≥": ">=", "≈": "~", "…": "...", "²": "^2", "µ": "u", "‰": " per mille",
    "‘": "'", "’": "'", "“": '"', "”": '"', "\u00a0": " ", "\u202f": " ", "\ufffd": "?",
    "€": "EUR ", "£": "GBP ", "¥": "JPY/CNY ", "₹": "INR ", "₩": "KRW ", "₺": "TRY ",
}  # fmt: skip


def within(encoding: str, text: str) -> str:
    """Return the text with a stand-in for each character that the encoding lacks."""
    return text.encode(encoding, STAND_INS).decode(encoding)


def _stand_in(character: str) -> str:
    """Return ASCII that means the same, or else an escape, so that two names can still be told apart."""
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    letter = unicodedata.normalize("NFD", character)[0]
    if letter.isascii() and letter.isalpha():  # it only loses an accent
        return letter
    return character.encode("ascii", "backslashreplace").decode("ascii")


def _replace(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_stand_in, error.object[error.start : error.end])), error.end


codecs.register_error(STAND_INS, _replace)
