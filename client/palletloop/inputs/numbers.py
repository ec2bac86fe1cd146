"""Numbers as people write them. These functions raise ValueError with the remedy."""

import math
import numbers
import re
import unicodedata
from collections.abc import Iterable
from typing import Literal, NamedTuple

# The decimal mark of the text's source. "plain" is a scenario file or an option: the mark is a point,
# but the writer may be used to a comma.
Mark = Literal[".", ",", "plain", "unknown"]

_NUMBER = re.compile(
    r"([-+]?(?:\d(?:[\d.,'_]|[ ](?=\d{3}(?!\d)))*|[.,]\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL
)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_LONGEST = 80
_NOTHING = {"", "-", "--", "---", "–", "—", "n/a", "n.a.", "n.a", "na", "none", "null", "nan", "nil", "never"}


class Measured(NamedTuple):
    """A spreadsheet's number, with the unit that its cell's format shows."""

    number: float
    unit: str

    def __str__(self) -> str:
        return f"{self.number:g} {self.unit}".strip()


def tidy(text: str) -> str:
    """Return the text with one kind of space, minus and apostrophe, and nothing invisible."""
    text = unicodedata.normalize("NFKC", text).translate({0x2212: "-", 0x2019: "'"})
    return " ".join("".join(char for char in text if unicodedata.category(char) != "Cf").split())


def text_of(cell: object) -> str:
    if isinstance(cell, int | float):
        return f"{cell:.15g}"
    return tidy(cell) if isinstance(cell, str) else str(cell)


def is_nothing(cell: object) -> bool:
    return text_of(cell).lower() in _NOTHING


def starts_as_number(text: str) -> bool:
    """Return whether the text starts with a number, or a price. A date does not."""
    return bool(re.match(r"['$€£¥ ]*-?[.,]?\d(?!\d*[-/]\d+[-/])", text))


def mark_shown_by(text: str) -> Mark:
    """Return the decimal mark that this text proves its writer uses."""
    match = _NUMBER.fullmatch(tidy(text)[:_LONGEST])
    return _mark_of(match[1]) if match else "unknown"


def mark_among(cells: Iterable[object], usual: Mark = "unknown") -> Mark:
    """Return the one decimal mark that the texts among these cells show, or else the usual one."""
    marks = {mark_shown_by(cell) for cell in cells if isinstance(cell, str)} - {"unknown"} or {usual}
    return marks.pop() if len(marks) == 1 else "unknown"


def _mark_of(digits: str) -> Mark:
    marks = re.findall(r"[.,]", digits)
    if not marks or _EITHER.fullmatch(digits):
        return "unknown"
    is_grouping = len(marks) > 1 and len(set(marks)) == 1
    return "." if (marks[-1] == ".") != is_grouping else ","


def split_number(value: object, mark: Mark = "plain") -> tuple[float, str]:
    """Return the number that a value starts with, and the text after it. Whole numbers stay `int`."""
    if isinstance(value, Measured):
        number, rest = value
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        number, rest = int(value) if isinstance(value, numbers.Integral) else float(value), ""
    elif isinstance(value, str) and len(value) <= _LONGEST and (match := _NUMBER.fullmatch(tidy(value))):
        number, rest = _read_digits(match[1], mark), match[2]
    elif isinstance(value, str) and not value:
        raise ValueError("is empty: give a number")
    else:
        raise ValueError(f"{shown(value)} is not a number")
    if abs(number) > 1e30:
        raise ValueError("the number is out of range")
    if math.isnan(number):
        raise ValueError("is NaN: give a number, or None to leave it out")
    return number, rest


def _read_digits(digits: str, mark: Mark) -> float:
    decimal = _mark_of(digits)
    if _EITHER.fullmatch(digits):
        is_plain = mark == "plain" and ("." in digits or digits.endswith(",000"))
        if mark not in ".," and not is_plain:
            whole, fraction = re.split("[.,]", digits)
            raise ValueError(
                f'"{digits}" could be two numbers: write {whole}{fraction} or {whole}.{fraction}0'
            )
        decimal = "." if is_plain else mark
    whole, point, fraction = digits.partition("," if decimal == "," else ".")
    if not re.fullmatch(r"[-+]?(\d*|\d{1,3}([.,' _]\d{3})+)([eE][-+]?\d+)?", whole):
        raise ValueError(f'"{digits}" is not a number')
    bare = re.sub(r"[.,' _]", "", whole) + ("." + fraction if point else "")
    try:
        return int(bare) if bare.lstrip("+-").isdigit() else float(bare)
    except ValueError:
        raise ValueError(f'"{digits}" is not a number') from None


def shown(value: object) -> str:
    if type(value) in (dict, list, tuple):
        return "a set of keys" if isinstance(value, dict) else "a list"
    return f'"{(text_of(value) if isinstance(value, float) else str(value))[:_LONGEST]}"'
