"""The result tables as an Excel workbook, one sheet each."""

import math
from datetime import datetime
from io import BytesIO
from pathlib import Path

import pandas as pd
from xlsxwriter import Workbook

from heatwright.report.blocks import Notice, Paragraph
from heatwright.report.folder import StudyResults
from heatwright.report.sections import answer
from heatwright.results import replacing

# Writing takes about a second for each 100,000 cells, and nobody reads so many in a spreadsheet.
MOST_CELLS = 150_000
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
        ("time", "UTC, the start of the step"),
    ]


def _write_about(book: Workbook, results: StudyResults, left_out: list[str]) -> None:
    sheet = book.add_worksheet("about")
    bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True, "valign": "top"})
    texts = [block.text for block in answer.blocks(results) if isinstance(block, Paragraph | Notice)]
    texts += [f"The table {name} is too long for this workbook. It is in {name}.parquet." for name in left_out]
    sheet.set_column(0, 0, 100)
    sheet.set_column(1, 1, 42)
    sheet.write_string(0, 0, results.name, bold)
    for row, text in enumerate(texts, start=1):
        sheet.write_string(row, 0, text, wrapped)
    for row, cells in enumerate([("Columns", "Unit"), *_units(results)]):
        for column, text in enumerate(cells):
            sheet.write_string(len(texts) + 2 + row, column, text, None if row else bold)


def _write_table(book: Workbook, name: str, frame: pd.DataFrame) -> None:
    """Cells are written by their type, so that no text becomes a formula or a link."""
    sheet, bold = book.add_worksheet(name[:31]), book.add_format({"bold": True})
    large = book.add_format({"num_format": "#,##0"})
    for column, (header, values) in enumerate(frame.items()):
        sheet.write_string(0, column, str(header), bold)
        is_amount, width = pd.api.types.is_float_dtype(values), max(len(str(header)) + 3, 12)
        for row, (value, is_missing) in enumerate(zip(values.tolist(), values.isna().tolist(), strict=True), start=1):
            if is_missing or value == "":
                continue
            if isinstance(value, bool):
                sheet.write_boolean(row, column, value)
            elif isinstance(value, int | float) and math.isfinite(value):
                sheet.write_number(row, column, value, large if is_amount and abs(value) >= 1000 else None)
            else:
                sheet.write_string(row, column, str(value))
                width = max(width, len(str(value)) + 2)
        sheet.set_column(column, column, min(width, 60))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(frame), len(frame.columns) - 1)


def write_sheets(path: Path, tables: dict[str, pd.DataFrame]) -> None:
    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        for name, frame in tables.items():
            _write_table(book, name, frame)
    with replacing(path) as partial:
        partial.write_bytes(content.getvalue())


def write_workbook(path: Path, results: StudyResults) -> None:
    tables = {name: results.table(name) for name in results.table_names if len(results.table(name))}
    left_out = [name for name, frame in tables.items() if frame.size > MOST_CELLS and name != "runs"]
    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": results.name, "created": _CREATED})
        _write_about(book, results, left_out)
        for name, frame in tables.items():
            if name not in left_out:
                _write_table(book, name, frame)
    with replacing(path) as partial:
        partial.write_bytes(content.getvalue())
