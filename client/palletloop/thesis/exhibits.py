"""What a part of the reproduction hands back."""

from dataclasses import dataclass, field

from ..report.spreadsheets import Rows, Value


@dataclass(frozen=True)
class Table:
    name: str  # of its file
    title: str
    rows: Rows  # the first holds the headings
    is_folded: bool = False

    @property
    def shown(self) -> list[list[str]]:
        return [list(map(_text, row)) for row in self.rows]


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


def _text(value: Value) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    size = abs(value)
    return f"{value:,.{0 if size >= 1000 else 2 if size >= 0.5 or not size else 4 if size >= 0.004 else 5}f}"
