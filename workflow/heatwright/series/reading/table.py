"""Columns of cells, found by name and read as numbers."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from heatwright.errors import InputError, suggest
from heatwright.series.reading.grid import Cell, as_text
from heatwright.series.reading.numbers import (
    is_ambiguous,
    is_missing,
    is_number,
    parse_number,
    proven_marks,
    split_unit,
)

_SAMPLE_CELLS = 200


def name_key(name: str) -> str:
    """A name without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


@dataclass(frozen=True, eq=False)
class Column:
    """`name` is the `header` without a unit in brackets. `labels` are its cells in further header rows.

    `unit` is spelt as in a study, and is "degC" or "degF" for those temperatures. It is None if no known unit is given.
    """

    position: int
    header: str
    name: str
    unit: str | None
    cells: Sequence[Cell]
    labels: tuple[str, ...] = ()

    @cached_property
    def sample(self) -> list[Cell]:
        """Cells that are not missing, from all along the column."""
        filled = [cell for cell in self.cells if cell != ""]
        spread = [cell for cell in filled[:: len(filled) // _SAMPLE_CELLS + 1] if not is_missing(cell)]
        return spread or [cell for cell in filled if not is_missing(cell)][:_SAMPLE_CELLS]

    @cached_property
    def is_numeric(self) -> bool:
        return 2 * sum(map(is_number, self.sample)) > len(self.sample)

    @cached_property
    def keys(self) -> set[str]:
        return {name_key(self.header), name_key(self.name)}


@dataclass(frozen=True)
class Table:
    """Columns of equal length. `about` is the text above and below them; `notes` grows as numbers are read."""

    path: Path
    columns: tuple[Column, ...]
    lines: Sequence[int]
    about: tuple[str, ...] = ()
    sheet: str | None = None
    counted: str = "line"
    decimal: str | None = None
    separator: str | None = None
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.lines)

    def place(self, row: int | None = None, column: Column | None = None) -> list[str]:
        """The `place` of an `InputError`. Rows count from 0 at the first row of data."""
        parts = [str(self.path), f"sheet '{self.sheet}'" if self.sheet else ""]
        parts.append("" if row is None else f"{self.counted} {self.lines[row]}")
        parts.append("" if column is None else f"column '{column.name}'")
        return [part for part in parts if part]

    def find(self, *names: str) -> Column | None:
        """The column with the first of these names that the table has, whatever its case and punctuation."""
        for name in names:
            key = name_key(name)
            found = (
                [column for column in self.columns if column.header == name]
                or [column for column in self.columns if key in column.keys]
                or [column for column in self.columns if key in map(name_key, column.labels)]
                or [column for column in self.columns if key == f"column{column.position}"]
            )
            filled = [column for column in found if column.sample] or found
            if any(column.cells != filled[0].cells for column in filled[1:]):
                choices = " or ".join(f"'column {column.position}' ({column.header})" for column in filled)
                raise InputError(f"several columns are named '{name}'", f"Choose {choices}.", self.place())
            if filled:
                return filled[0]
        return None

    def column(self, name: str) -> Column:
        if found := self.find(name):
            return found
        known = dict.fromkeys(column.name for column in self.columns)
        raise InputError(f"there is no column '{name}'", suggest(name, known), self.place())

    def texts(self, column: Column) -> list[str]:
        return [as_text(cell) for cell in column.cells]

    def numbers(self, column: Column) -> np.ndarray:
        """The column as floats in its own unit, with NaN where a value is missing. Anything else is refused."""
        written = {
            cell: self._without_unit(cell, column)
            for cell in dict.fromkeys(column.cells)
            if isinstance(cell, str) and not is_missing(cell)
        }
        mark = self._decimal_mark(column, written)
        parsed: dict[Cell, float | None] = {cell: parse_number(text, mark) for cell, text in written.items()}
        values = [parsed.get(cell, math.nan) if isinstance(cell, str) else cell for cell in column.cells]
        for row, value in enumerate(values):
            if value is None or math.isinf(value):
                remedy = f"Write a plain number with '{mark}' as its decimal mark, or leave the cell empty."
                raise InputError(f"'{column.cells[row]!s:.40}' is not a number", remedy, self.place(row, column))
        return np.array(values, dtype=float)

    def select(self, rows: Sequence[int]) -> "Table":
        columns = tuple(replace(column, cells=[column.cells[row] for row in rows]) for column in self.columns)
        return replace(self, columns=columns, lines=[self.lines[row] for row in rows])

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def _without_unit(self, cell: str, column: Column) -> str:
        if cell[0].isdigit() and cell[-1].isdigit() and "m" not in cell:
            return cell
        text, unit = split_unit(cell)
        if unit and unit not in (column.unit, (column.unit or "").split("/")[0]):
            problem = f"'{cell}' is in {unit}, but the column is in {column.unit or 'no unit'}"
            raise InputError(problem, "Use one unit in a column.", self.place(column.cells.index(cell), column))
        return text

    def _decimal_mark(self, column: Column, written: dict[str, str]) -> str:
        if self.decimal:
            return self.decimal
        proofs = proven_marks(written.values())
        rows = {text: cell for cell, text in written.items()}
        if len(proofs) == 2:
            first, second = proofs.values()
            place = self.place(column.cells.index(rows[second]), column)
            raise InputError(f"'{first}' and '{second}' have different decimal marks", "Use one of them.", place)
        doubtful = None if proofs else next(filter(is_ambiguous, written.values()), None)
        if doubtful:
            cells = (cell for other in self.columns if other.is_numeric for cell in other.sample)
            proofs = proven_marks(split_unit(cell)[0] for cell in cells if isinstance(cell, str))
            if self.separator == "," and "." in doubtful and "," not in proofs:
                return "."
            if len(proofs) != 1:
                problem = f"the mark in '{doubtful}' may be a decimal mark or separate thousands"
                remedy = "Set 'decimal' to '.' or ',', or save the file without thousands separators."
                raise InputError(problem, remedy, self.place(column.cells.index(rows[doubtful]), column))
            mark, proof = next(iter(proofs.items()))
            self.note(f"Read '{doubtful}' as {parse_number(doubtful, mark):g}, since the table also has '{proof}'.")
        if "," in proofs:
            self.note("Numbers have a decimal comma.")
        return next(iter(proofs), ".")
