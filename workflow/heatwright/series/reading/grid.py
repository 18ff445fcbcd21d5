"""The cells of a file, before anything is known about headers or types."""

from dataclasses import dataclass, field
from datetime import date, time, timedelta
from decimal import Decimal

Cell = str | float


@dataclass
class Grid:
    """Rows of stripped text and of numbers that the format itself marks as numbers. Dates are ISO text.

    `lines` has each row's number in the file, and `counted` says what those numbers count.
    `named` is true where the format guarantees that the first row is the header and the rest is data.
    """

    rows: list[list[Cell]]
    lines: list[int]
    counted: str = "line"
    separator: str | None = None
    sheet: str | None = None
    named: bool = False
    about: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def as_cell(value: object) -> Cell:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, float):
        return value if value == value else ""
    if isinstance(value, int | Decimal):
        return float(str(value))
    if isinstance(value, timedelta):  # how a spreadsheet holds 24:00
        minutes = round(value.total_seconds() / 60)
        return f"{minutes // 60:02}:{minutes % 60:02}"
    if isinstance(value, date | time):
        return value.isoformat()
    return "" if value is None else str(value)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"
