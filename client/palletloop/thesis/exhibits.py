"""What a part of the reproduction hands back."""

from dataclasses import dataclass, field

from ..report.spreadsheets import Rows, Value


@dataclass(frozen=True)
class Table:
    name: str  # of its file
    title: str
    rows: Rows  # the first holds the headings
    is_folded: bool = False
    decimals: int = 4  # of numbers below 1000, on the page

    @property
    def shown(self) -> list[list[str]]:
        return [[_text(value, self.decimals) for value in row] for row in self.rows]


@dataclass(frozen=True)
class Figure:
    name: str
    title: str
    png: bytes


@dataclass
class Chapter:
    title: str
    findings: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)


def _text(value: Value, decimals: int) -> str:
    if value is None:
        return ""
    if not isinstance(value, float):
        return str(value)
    if abs(value) >= 1000:
        return f"{value:,.0f}"
    return f"{value:,.{decimals}f}"
