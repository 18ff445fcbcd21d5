"""One column of a file as values over intervals of real time."""

import re
from dataclasses import dataclass, replace
from datetime import UTC
from pathlib import Path

import numpy as np
import pandas as pd

from heatwright.errors import InputError, located, suggest
from heatwright.garbage import collector_paused
from heatwright.series.quantities import same_kind, settle_unit
from heatwright.series.reading.conventions import Conventions, conventions_of
from heatwright.series.reading.grid import Cell, as_text
from heatwright.series.reading.header_units import spell_unit
from heatwright.series.reading.stamps import DAY, parse_span
from heatwright.series.reading.table import Column, Table, name_key
from heatwright.series.reading.table_file import read_table
from heatwright.series.reading.time_columns import TimeColumns, counts_rows, find_time_columns, span_of
from heatwright.series.reading.timing import Timing, dated_timing, numbered_order, undated_timing
from heatwright.series.reading.weather_formats import special_format
from heatwright.study import units
from heatwright.study.series import FileSpec, SeriesSpec

_MISSING_CODES = (-999, -999.9, -9999, -9999.9, -99999)
_ROWS_OF_A_DAY = (24, 48, 96, 144, 288, 1440)


@dataclass(frozen=True)
class Record:
    """Values in the order of `timing`, in `unit` as the file or the study spells it. NaN is a blank cell."""

    values: np.ndarray
    timing: Timing
    unit: str | None
    name: str
    place: tuple[str, ...]
    notes: tuple[str, ...] = ()


def open_table(path: Path, spec: FileSpec, having: str | None = None) -> tuple[Table, Conventions]:
    """The file's table with only the rows that `where` keeps, and what is known about its place and clock."""
    if special := special_format(path, spec.encoding):
        return special
    table = read_table(path, spec.sheet, encoding=spec.encoding, decimal=spec.decimal, having=having)
    for name, wanted in spec.where.items():
        column = table.column(name)
        texts = table.texts(column)
        rows = [row for row, text in enumerate(texts) if text.casefold() == wanted.casefold()]
        if not rows:
            remedy = suggest(wanted, dict.fromkeys(texts))
            raise InputError(f"no row has '{wanted}'", remedy, table.place(column=column))
        table = table.select(rows)
    return table, conventions_of(table)


def with_time_columns(table: Table, spec: FileSpec) -> tuple[Table, TimeColumns]:
    """The time columns, and the table without the rows at its end that have no time, such as unnamed totals."""
    columns = find_time_columns(table, spec.time_column)
    end = len(table)
    while columns.used and end > 1 and not re.search(r"\d", as_text(columns.used[0].cells[end - 1])):
        end -= 1
    if end == len(table) or len(table) - end > 10:
        return table, columns
    table.note(f"Left out the rows without a time from {table.counted} {table.lines[end]} on.")
    table = table.select(range(end))
    return table, find_time_columns(table, spec.time_column)


@collector_paused()
def read_record(path: Path, spec: SeriesSpec, site_zone: str, start: pd.Timestamp | None = None) -> Record:
    """`start` is where undated rows with a stated step begin, if they are not a year."""
    table, conventions = open_table(path, spec, spec.column)
    table, columns = with_time_columns(_one_row_for_each_time(table, spec), spec)
    column = _value_column(table, columns, spec)
    values = without_missing_codes(table, column, table.numbers(column))
    if np.isnan(values).all():
        raise InputError("the column has no values", "Choose another 'column'.", table.place(column=column))
    with located(*table.place(column=column)):
        unit = settle_unit(_unit_in_file(table, column), spec.unit)
    if unit is None and (unknown := re.search(r"\[([^\]]*[^\]\s-][^\]]*)\]", column.header)):
        table.note(f"'{unknown[1]}' is not a known unit, so the values are pure numbers unless 'unit' is set.")
    if spec.cumulative:  # a reading is an instant, and what follows it is counted in the next
        spec = spec.model_copy(update={"stamps": "start"})
    if columns.is_dated:
        kind = "price" if units.currency_of(unit or "") else "load"
        timing = dated_timing(table, columns, values[:, None], spec, conventions, site_zone, kind)
        timing = timing.moved(conventions.sun_lag if unit == "W/m2" else 0)
    elif spec.repeat and spec.start is None:
        timing = _undated_day_or_week(table, columns, spec)
    else:
        timing = undated_timing(table, spec, site_zone, start)
    place = tuple(table.place(column=column))
    return Record(values[timing.rows], timing, unit, column.name, place, tuple(table.notes))


def value_columns(table: Table, columns: TimeColumns) -> list[Column]:
    numeric = [column for column in table.columns if column.is_numeric and column not in columns.others + columns.used]
    counters = [column for column in numeric if not column.unit and counts_rows(table, column)]
    return [column for column in numeric if column not in counters] or numeric[-1:]


def _value_column(table: Table, columns: TimeColumns, spec: SeriesSpec) -> Column:
    if spec.column is not None:
        return table.column(spec.column)
    candidates = value_columns(table, columns)
    if len(candidates) > 1 and spec.unit and all(column.unit or "[" in column.header for column in candidates):
        fitting = [column for column in candidates if column.unit and same_kind(column.unit, spec.unit)]
        if len(fitting) == 1:
            table.note(f"Read '{fitting[0].name}', the only column that fits {spec.unit}.")
            return fitting[0]
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        raise InputError("found no column of numbers", "Check the file, or set 'column'.", table.place())
    names = ", ".join(list(dict.fromkeys(column.name for column in candidates))[:40])
    raise InputError("several columns hold numbers", f"Set 'column' to one of: {names}.", table.place())


def _unit_in_file(table: Table, column: Column) -> str | None:
    """The unit in the header, or in a column that names each row's unit or currency."""
    unit = column.unit
    if beside := table.find("unit", "units", "einheit", "enhet"):
        unit = settle_unit(unit, spell_unit(_only_text(table, beside)))
    if beside := table.find("currency", "währung", "valuta"):
        currency = _only_text(table, beside)
        per = re.search(r"currency(/\w+)", column.header, re.IGNORECASE)
        if unit is None or "/" in unit:
            unit = settle_unit(spell_unit(currency + (per[1] if per else "")), unit)
    return unit


def _only_text(table: Table, column: Column) -> str:
    texts = list(dict.fromkeys(filter(None, table.texts(column))))
    if len(texts) > 1:
        problem = f"the column '{column.name}' has both '{texts[0]}' and '{texts[1]}'"
        raise InputError(problem, f"Choose the rows with 'where', such as {{{column.name}: {texts[0]}}}.")
    return texts[0] if texts else ""


def without_missing_codes(table: Table, column: Column, values: np.ndarray) -> np.ndarray:
    """Codes such as -999 are missing values, unless real values come near them."""
    coded = np.isin(values, _MISSING_CODES)
    if not coded.any() or (values[~coded] < values[coded].max() / 2).any():
        return values
    table.note(f"Took {values[coded][0]:g} in '{column.name}' as the mark of a missing value.")
    return np.where(coded, np.nan, values)


def _one_row_for_each_time(table: Table, spec: FileSpec) -> Table:
    """Turns a table with a row for each day and a column for each time of day into one long column."""
    timed = [column for column in table.columns if re.fullmatch(r"\d\d?", column.name) or parse_span(column.name)]
    if len(timed) < 24 or not (dates := find_time_columns(table, spec.time_column).dates):
        return table
    cells = [(row, column) for row in range(len(table)) for column in timed]
    cells = [(row, column) for row, column in cells if column.cells[row] != "" or column.name != "25"]
    names: list[Cell] = [column.name for _, column in cells]
    if names[-1] == "00:00":  # the end of the day
        names = ["24:00" if name == "00:00" else name for name in names]
    columns = (
        replace(dates, cells=[dates.cells[row] for row, _ in cells]),
        Column(2, "hour", "hour", None, names),
        Column(3, "value", "value", timed[0].unit, [column.cells[row] for row, column in cells]),
    )
    table.note(f"Each row is a day, with {len(timed)} columns for its times.")
    return replace(table, columns=columns, lines=[table.lines[row] for row, _ in cells])


def _undated_day_or_week(table: Table, columns: TimeColumns, spec: SeriesSpec) -> Timing:
    count = len(table)
    days = count * spec.step / 24 if spec.step else 7 if count / 7 in _ROWS_OF_A_DAY else count in _ROWS_OF_A_DAY
    if round(days, 6) not in (1, 7):
        problem = f"the {count} rows have no dates, and are not one day or one week"
        raise InputError(problem, "Set 'step', or remove 'repeat'.", table.place())
    step = round(days) * DAY // count
    rows = numbered_order(table)
    if columns.times:
        rows = _rows_from_midnight(table, columns.times, step, spec.stamps)
    weekday = next((column for column in table.columns if name_key(column.name) in ("day", "weekday")), None)
    if weekday and round(days) == 7 and not as_text(weekday.cells[rows[0]]).lower().startswith(("mo", "0", "1")):
        raise InputError("the week does not begin on Monday", "Put Monday first.", table.place(column=weekday))
    table.note(f"The rows have no dates: taken as one {'day from midnight' if days < 2 else 'week from Monday'}.")
    starts = 4 * DAY + step * np.arange(count)  # 5 January 1970 was a Monday
    return Timing(rows, starts, starts + step, UTC)


def _rows_from_midnight(table: Table, times: Column, step: int, marks: str | None) -> np.ndarray:
    seconds = np.array([span.start.seconds if (span := span_of(cell)) else None for cell in times.cells], dtype=float)
    late = marks == "end" or (marks is None and (seconds[0] == step or DAY in seconds))
    starts = (seconds - step * late) % DAY
    rows = np.argsort(starts) if len(table) * step == DAY else np.arange(len(table))
    if not np.array_equal(starts[rows], np.arange(len(table)) * step % DAY):
        raise InputError("the times do not run evenly from midnight", "Give whole days.", table.place(column=times))
    return rows
