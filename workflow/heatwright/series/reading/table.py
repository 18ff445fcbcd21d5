"""One reader for every table: CSV and its relatives, workbooks, Parquet and JSON, told apart by their content."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from heatwright.errors import InputError, located, suggest
from heatwright.series.reading import binary
from heatwright.series.reading.grid import Cell, Grid, as_text
from heatwright.series.reading.header_units import spell_unit, split_header, unit_in_legend, unit_in_title
from heatwright.series.reading.json_grid import json_grid
from heatwright.series.reading.layout import Layout, find_layout
from heatwright.series.reading.limits import check_shape, check_width, read_bytes
from heatwright.series.reading.numbers import (
    is_ambiguous,
    is_missing,
    is_number,
    parse_number,
    proven_marks,
    split_unit,
)
from heatwright.series.reading.text import decode, delimited_grid, html_grid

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


def read_table(
    path: Path,
    sheet: str | None = None,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    having: str | None = None,
) -> Table:
    """The table in a file. Without `sheet`, a workbook must have one table, or one with the column `having`."""
    with located(path):
        data = read_bytes(path)
        if data.startswith(binary.WORKBOOKS):
            return replace(_sheet_table(path, data, sheet, having), decimal=decimal)
        if sheet is not None:
            raise InputError("this is not a workbook, so it has no sheets", "Remove 'sheet'.")
        grid = binary.parquet_grid(data) if data.startswith(binary.PARQUET) else _text_grid(data, encoding)
        return replace(table_of(path, grid), decimal=decimal)


def _text_grid(data: bytes, encoding: str | None) -> Grid:
    text, notes = decode(data, encoding)
    if "```" in text or text.startswith("//"):  # the fence of a pasted block, or a comment above JSON
        text = re.sub(r"(?m)^```\w*$|\A//.*(?=\n[\[{])", "", text)
    if re.match(r'\s*(\{\s*["}]|\[\s*[-\[\]{"\d])', text):
        grid = json_grid(text)
    else:
        grid = html_grid(text) if re.match(r"\s*<[!?a-zA-Z]", text) else delimited_grid(text)
    grid.notes[:0] = notes
    return grid


def _sheet_table(path: Path, data: bytes, sheet: str | None, having: str | None) -> Table:
    tables, failures = [], []
    for grid in binary.workbook_grids(data, sheet):
        try:
            with located(f"sheet '{grid.sheet}'"):
                tables.append(table_of(path, grid))
        except InputError as error:
            failures.append(error)
    if not tables:
        raise failures[0] if failures else InputError("the workbook has no visible sheet", "Name one with 'sheet'.")
    fitting = [table for table in tables if having and table.find(having)] or tables
    if len(fitting) > 1:
        names = ", ".join(str(table.sheet) for table in fitting)
        raise InputError("several sheets could be meant", f"Set 'sheet' to one of: {names}.")
    if len(tables) + len(failures) > 1:
        fitting[0].note(f"Read the sheet '{fitting[0].sheet}'.")
    return fitting[0]


def table_of(path: Path, grid: Grid) -> Table:
    check_width(max(map(len, grid.rows), default=0))
    layout = find_layout(grid)
    rows = [grid.rows[index] for index in layout.data]
    header = [] if layout.header is None else grid.rows[layout.header]
    if header and grid.counted == "line":
        _refuse_surplus_fields(grid, layout, len(header))
    width = max(len(header), *map(len, rows), 0)
    check_shape(len(rows), len(rows) * width)
    rows = [row if len(row) == width else [*row, *[""] * (width - len(row))] for row in rows]
    columns = []
    for index, cells in enumerate(zip(*rows, strict=True)):
        name, *labels = (_header_cell(row, index) for row in (header, *(grid.rows[i] for i in layout.labels)))
        if name or cells.count("") < len(cells):
            columns.append(_column(index + 1, name, tuple(filter(None, labels)), cells, layout.about))
    lines = [grid.lines[index] for index in layout.data]
    table = Table(path, tuple(columns), lines, tuple(layout.about), grid.sheet, grid.counted, None, grid.separator)
    table.notes.extend(grid.notes + layout.notes)
    if not lines:
        raise InputError("found no rows of data", "Check that the export holds data below its header.")
    return _with_title_unit(table)


def _header_cell(row: list[Cell], index: int) -> str:
    return " ".join(unicodedata.normalize("NFC", as_text(row[index])).split())[:200] if index < len(row) else ""


def _refuse_surplus_fields(grid: Grid, layout: Layout, width: int) -> None:
    for index in layout.data:
        if any(grid.rows[index][width:]):
            problem = f"the row has {len(grid.rows[index])} fields, but the header has {width}"
            remedy = "Name every column, and put quotes around a value that holds the separator."
            raise InputError(problem, remedy, [f"line {grid.lines[index]}"])


def _column(position: int, header: str, labels: tuple[str, ...], cells: Sequence[Cell], about: list[str]) -> Column:
    name, unit = split_header(header or f"column {position}")
    below = next(filter(None, (spell_unit(label) or split_header(label)[1] for label in labels)), None)
    if unit and below and not (f"{below}/".startswith(f"{unit}/") or unit.startswith(f"{below}/")):
        raise InputError(f"column '{header}' is in both {unit} and {below}", "Correct its header or its unit row.")
    column = Column(position, header, name, None, cells, labels)
    typed = {split_unit(cell)[1] if isinstance(cell, str) else None for cell in column.sample[:20]}
    beside = typed.pop() if len(typed) == 1 else None
    unit = max(unit or "", below or "", key=len) or unit_in_legend(name, about) or beside
    return replace(column, unit=unit)


def _with_title_unit(table: Table) -> Table:
    unit = unit_in_title(table.about)
    if unit is None or any(column.unit for column in table.columns):
        return table
    table.note(f"The text around the table gives the unit {unit}.")
    return replace(table, columns=tuple(replace(c, unit=unit) if c.is_numeric else c for c in table.columns))
