"""Workbooks and Parquet files to cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from heatwright.errors import InputError, suggest
from heatwright.series.reading.grid import Cell, Grid, as_cell
from heatwright.series.reading.limits import check_shape, check_unpacked

_ZIP, _OLD_EXCEL, PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
WORKBOOKS = (_ZIP, _OLD_EXCEL)


@contextmanager
def _refusing_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # the libraries raise many kinds of error on damaged files
        remedy = "Unpack it if it is an archive, remove any password, or save it again."
        raise InputError(f"cannot be opened as {kind} ({error!s:.80})", remedy) from None


def workbook_grids(data: bytes, sheet: str | None) -> Iterator[Grid]:
    """The named sheet, or else every visible one."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _refusing_damage("a workbook"):
        if data.startswith(_ZIP):
            _check_archive(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
    if sheet is None:
        names = [entry.name for entry in sheets if entry.visible == SheetVisibleEnum.Visible]
    else:
        names = [entry.name for entry in sheets if entry.name.strip().casefold() == sheet.strip().casefold()]
        if not names:
            raise InputError(f"there is no sheet '{sheet}'", suggest(sheet, book.sheet_names))
    for name in names:
        with _refusing_damage("a workbook"):
            cells = book.get_sheet_by_name(name)
            last_row, last_column = cells.end or (0, 0)
            check_shape(last_row + 1, (last_row + 1) * (last_column + 1))
            rows = [[as_cell(value) for value in row] for row in cells.to_python(skip_empty_area=False)]
        yield Grid(rows, list(range(1, len(rows) + 1)), counted="row", sheet=name)


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_unpacked(sum(entry.file_size for entry in archive.infolist()))
        # Reading no more than the stated size makes an entry that lies about it fail its checksum.
        parts = [archive.open(entry).read(entry.file_size + 1) for entry in archive.infolist()]
    texts = [len(text) for part in parts if b"<sst" in part[:500] for text in part.split(b"<si>")[1:]]
    sheets = [part for part in parts if b"sheetData" in part]
    for sheet in sheets:
        _check_extent(sheet)
    # A text is stored once, but copied into each cell that uses it.
    uses = (int(match[1]) for sheet in sheets for match in re.finditer(rb't="s"[^<]*<v>(\d{1,9})<', sheet))
    check_unpacked(sum(texts[index] for index in uses if 0 <= index < len(texts)))


def _check_extent(sheet: bytes) -> None:
    """A sheet is held as a full rectangle, so one far-off cell in a tiny file can ask for gigabytes."""
    if filled := set(re.findall(rb' r="([A-Z]{2,3})\d+"[^>/]*>', sheet)):
        last = max(filled, key=lambda letters: (len(letters), letters))
        width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))
        height = max(map(int, re.findall(rb' r="[A-Z]+(\d{1,9})"[^>/]*>', sheet)), default=0)
        check_shape(height, height * width)


def parquet_grid(data: bytes) -> Grid:
    import pyarrow.parquet

    with _refusing_damage("Parquet"):
        file = pyarrow.parquet.ParquetFile(io.BytesIO(data))
        about = file.metadata
        groups = [about.row_group(index) for index in range(about.num_row_groups)]
        check_shape(about.num_rows, sum(g.column(i).num_values for g in groups for i in range(g.num_columns)))
        check_unpacked(sum(group.total_byte_size for group in groups))
        texts = [field.name for field in file.schema_arrow if "string" in str(field.type)]
        table = pyarrow.parquet.ParquetFile(io.BytesIO(data), read_dictionary=texts).read()
        check_unpacked(sum(_spelt_out_size(chunk) for column in table.columns for chunk in column.chunks))
        columns = [[as_cell(value) for value in column.to_pylist()] for column in table.columns]
    header: list[Cell] = ["index" if name.startswith("__index_level") else name for name in table.column_names]
    rows = [header, *map(list, zip(*columns, strict=True))]
    return Grid(rows, list(range(len(rows))), counted="row", separator=",", named=True)


def _spelt_out_size(chunk: Any) -> int:
    """Bytes of a column's texts once each row has its own copy."""
    from pyarrow import compute, types

    if not (types.is_dictionary(chunk.type) and "string" in str(chunk.type)):
        return 0
    return int(compute.sum(compute.binary_length(chunk.dictionary).take(chunk.indices)).as_py() or 0)
