"""The result tables as an Excel workbook, one sheet each."""

import math
import re
from datetime import datetime
from io import BytesIO
from pathlib import Path

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from heatwright.report.blocks import Notice, Paragraph, Section
from heatwright.report.folder import StudyResults
from heatwright.report.gallery import free_name
from heatwright.results import Tables, replacing

# Writing takes about a second for each 100,000 cells, and nobody reads so many in a spreadsheet.
MOST_CELLS = 150_000
# Excel's limit, less the header.
MOST_ROWS = 1_048_575
_ABOUT = "about"
# A fixed date, so that equal results give equal files.
_CREATED = datetime(2000, 1, 1)


def _units(results: StudyResults) -> list[tuple[str, str]]:
    money = results.currency
    return [
        ("total_cost, replay_cost, regret; cost in costs and replay_costs", results.cost_unit),
        ("emissions_t in runs and front; replay_emissions_t, cap_t", results.co2_unit),
        ("cost in yearly_costs; emissions_t in emissions", f"{money} and t in that year, not discounted"),
        ("investment, exact_investment, npv", money),
        ("yearly_saving", f"{money}/year"),
        ("capex, break_even_capex", f"{money} per unit of size"),
        ("abatement_cost, break_even_tax; price in co2_prices", f"{money}/t"),
        ("price in marginal_prices; heat_price", f"{money}/kWh"),
        ("gap, replay_gap, irr, cut, probability, duration_error", "shares: 0.05 is 5 %"),
        ("size, existing", "as in the column unit"),
        ("time", "UTC, the start of the step"),
    ]


def _write_text(sheet: Worksheet, row: int, column: int, text: str, *style: Format) -> None:
    """Never as a formula or a link. XlsxWriter would pass a text in <r> tags on as markup, unless it comes in parts."""
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *style)
    else:
        sheet.write_string(row, column, text, *style)


def _write_about(book: Workbook, title: str, texts: list[str], units: list[tuple[str, str]]) -> None:
    sheet = book.add_worksheet(_ABOUT)
    bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True, "valign": "top"})
    sheet.set_column(0, 0, 100)
    sheet.set_column(1, 1, 42)
    for row, text in enumerate([title, *texts]):
        _write_text(sheet, row, 0, text, wrapped if row else bold)
    for row, cells in enumerate([("Columns", "Unit"), *units] if units else []):
        for column, text in enumerate(cells):
            _write_text(sheet, len(texts) + 2 + row, column, text, wrapped if row else bold)


def _sheet_name(book: Workbook, name: str) -> str:
    """Excel refuses some signs, more than 31 letters, and the name History."""
    taken = ["History", *(sheet.name for sheet in book.worksheets())]
    return free_name(re.sub(r"[][:*?/\\']", "_", name), taken, 31)


def _write_table(book: Workbook, name: str, frame: pd.DataFrame) -> None:
    sheet, bold = book.add_worksheet(_sheet_name(book, name)), book.add_format({"bold": True})
    large = book.add_format({"num_format": "#,##0"})
    for column, (header, values) in enumerate(frame.items()):
        _write_text(sheet, 0, column, str(header), bold)
        is_amount, width = pd.api.types.is_float_dtype(values), max(len(str(header)) + 3, 12)
        for row, (value, is_missing) in enumerate(zip(values.tolist(), values.isna().tolist(), strict=True), start=1):
            if is_missing or value == "":
                continue
            if isinstance(value, bool):
                sheet.write_boolean(row, column, value)
            elif isinstance(value, int | float) and math.isfinite(value):
                sheet.write_number(row, column, value, large if is_amount and abs(value) >= 1000 else None)
            else:
                _write_text(sheet, row, column, str(value))
                width = max(width, len(str(value)) + 2)
        sheet.set_column(column, column, min(width, 60))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(frame), len(frame.columns) - 1)


def write_sheets(
    path: Path, title: str, texts: list[str], tables: Tables, suffix: str, units: list[tuple[str, str]] | None = None
) -> None:
    """A sheet `about` with the texts, then one for each table. A long one is only named, as `<name><suffix>`."""
    left_out = [
        name for name, frame in tables.items() if len(frame) > MOST_ROWS or (frame.size > MOST_CELLS and name != "runs")
    ]
    notes = [f"The table {name} is too long for this workbook. It is in {name}{suffix}." for name in left_out]
    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": title, "created": _CREATED})
        _write_about(book, title, [*texts, *notes], units or [])
        for name, frame in tables.items():
            if name not in left_out:
                _write_table(book, name, frame)
    with replacing(path) as partial:
        partial.write_bytes(content.getvalue())


def write_workbook(path: Path, results: StudyResults, opening: list[Section]) -> None:
    texts = [block.text for section in opening for block in section.blocks if isinstance(block, Paragraph | Notice)]
    tables = {name: results.table(name) for name in results.table_names if len(results.table(name))}
    write_sheets(path, results.name, texts, tables, ".parquet", _units(results))
