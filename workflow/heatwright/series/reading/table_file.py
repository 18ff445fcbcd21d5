"""One reader for every table: CSV and its relatives, workbooks, Parquet and JSON, told apart by their content."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from heatwright.errors import InputError, located
from heatwright.series.reading import binary
from heatwright.series.reading.grid import Cell, Grid, as_text
from heatwright.series.reading.header_units import spell_unit, split_header, unit_in_legend, unit_in_title
from heatwright.series.reading.json_grid import json_grid
from heatwright.series.reading.layout import Layout, find_layout
from heatwright.series.reading.limits import check_shape, check_width, read_bytes
from heatwright.series.reading.numbers import (
    split_unit,
)
from heatwright.series.reading.table import Column, Table
from heatwright.series.reading.text import decode, delimited_grid, html_grid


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
