"""The time that each row of a table shows, before any time zone is applied."""

from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd

from heatwright.errors import InputError
from heatwright.series.reading.grid import as_text
from heatwright.series.reading.stamps import DAY, FIRST_YEAR, HOUR, LAST_YEAR, Span, Stamp, depends_on_order, parse_date
from heatwright.series.reading.table import Column, Table
from heatwright.series.reading.time_columns import TimeColumns, marked_point, span_of
from heatwright.study.series import FileSpec

# Where a year without a number is placed.
COMMON_YEAR, LEAP_YEAR = 2021, 2020


@dataclass
class WallTimes:
    """Seconds for each row, with NaN for an offset from UTC or a length that the row does not state.

    `seconds` count from midnight: on the wall clock, or in real time if `elapsed`, as in a day's hours 1 to 25.
    `marks` is the point of its interval that a stamp marks, if the file shows it. A `typical` year has no number.
    Intervals `numbered` from 1 have no stamps to interpret, and `seconds` is their start.
    """

    days: pd.DatetimeIndex
    seconds: np.ndarray
    offsets: np.ndarray
    lengths: np.ndarray
    marks: str | None = None
    numbered: bool = False
    elapsed: bool = False
    typical: bool = False

    @property
    def midnights(self) -> np.ndarray:
        return np.asarray(self.days.as_unit("s").asi8)


def read_wall_times(table: Table, columns: TimeColumns, spec: FileSpec, weather: bool) -> WallTimes:
    unknown = np.full(len(table), np.nan)
    spans = _spans(table, columns.dates, dated=True) if columns.dates else []
    days = (
        _days(table, columns.dates, spans, spec.day_first) if columns.dates else _days_from_parts(table, columns.parts)
    )
    times = WallTimes(days, np.zeros(len(table), dtype=np.int64), unknown, unknown)
    if columns.times:
        spans = _spans(table, columns.times, dated=False)
    if "hour" in columns.parts or "period" in columns.parts:
        _set_numbered_times(times, table, columns.parts, spec.stamps)
    elif spans:
        _set_written_times(times, spans, columns)
        times.offsets = _without_stray_offsets(table, times)
    if columns.dates is None and "year" not in columns.parts:
        times.typical = True
    elif _has_months_of_several_years(days) or (weather and _lacks_leap_day(days)):
        times.typical = True
        table.note("The dates form a typical year, so their years are ignored.")
    if times.typical:
        year = LEAP_YEAR if ((days.month == 2) & (days.day == 29)).any() else COMMON_YEAR
        times.days = pd.DatetimeIndex(pd.to_datetime({"year": year, "month": days.month, "day": days.day}))
    return times


def _spans(table: Table, column: Column, dated: bool) -> list[Span]:
    parsed = {cell: span_of(cell) for cell in dict.fromkeys(column.cells)}
    spans = []
    for row, cell in enumerate(column.cells):
        span = parsed[cell]
        if span is None or (span.start.date is not None) != dated:
            problem = f"'{as_text(cell):.40}' is not a {'date' if dated else 'time of day'}"
            remedy = f"Write it like {'2024-01-31 ' if dated else ''}13:00, or remove the row."
            raise InputError(problem, remedy, table.place(row, column))
        spans.append(span)
    if all(_ends_like_an_offset(span.start) for span in spans):
        return [Span(span.start._replace(offset=None), Stamp(None, -(span.start.offset or 0))) for span in spans]
    for row, span in enumerate(spans):
        if abs(span.start.offset or 0) > 14 * HOUR:
            problem = f"'{column.cells[row]}' has an impossible offset from UTC"
            raise InputError(problem, "Correct it.", table.place(row, column))
    return spans


def _ends_like_an_offset(stamp: Stamp) -> bool:
    """Only the whole column tells whether "04:00-05:00" is an interval, or a time five hours behind UTC."""
    return stamp.offset is not None and 0 < (-stamp.offset - (stamp.seconds or 0)) % DAY <= HOUR


def _without_stray_offsets(table: Table, times: WallTimes) -> np.ndarray:
    """No zone changes its offset for a few hours, yet some exports do so while their clock times run on evenly."""
    offsets, wall = times.offsets.copy(), times.midnights + times.seconds
    if np.isnan(offsets).any():
        return offsets
    for first, after in pairwise((np.flatnonzero(np.diff(offsets)) + 1).tolist()):
        steps = np.diff(wall[first - 1 : after + 1])
        if offsets[first - 1] == offsets[after] and abs(steps.sum()) <= 6 * HOUR and (steps == steps[0]).all():
            offsets[first:after] = offsets[after]
            where = f"{after - first} row(s) from {table.counted} {table.lines[first]}"
            table.note(f"Corrected the offset from UTC in {where}, which differs from that of the rows around them.")
    return offsets


def _days(table: Table, column: Column, spans: list[Span], day_first: bool | None) -> pd.DatetimeIndex:
    texts = [span.start.date or "" for span in spans]
    distinct = list(dict.fromkeys(texts))
    if day_first is None:
        day_first = _is_day_first(table, column, [text for text in distinct if depends_on_order(text)])
    days = {text: parse_date(text, day_first) for text in distinct}
    for text, day in days.items():
        if day is None:
            order = f" with the {'day' if day_first else 'month'} first" if depends_on_order(text) else ""
            place = table.place(texts.index(text), column)
            raise InputError(f"'{text}' is not a date{order}", "Correct it, or check 'day_first'.", place)
    numbers = {text: (day - date(1970, 1, 1)).days * DAY for text, day in days.items() if day}
    return pd.DatetimeIndex(np.array([numbers[text] for text in texts]).astype("datetime64[s]"))


def _is_day_first(table: Table, column: Column, texts: list[str]) -> bool:
    day_first, month_first = ([parse_date(text, order) for text in texts] for order in (True, False))
    if day_first == month_first:
        return True
    lead = month_first.count(None) - day_first.count(None)
    if lead == 0 and not all("." in text for text in texts):  # nobody writes the month first with points
        example = next(text for text, *both in zip(texts, day_first, month_first, strict=True) if both[0] != both[1])
        problem = f"dates such as '{example}' may begin with the day or with the month"
        raise InputError(problem, "Set 'day_first' to true or false.", table.place(column=column))
    table.note(f"Dates begin with the {'day' if lead >= 0 else 'month'}.")
    return lead >= 0


def _whole_numbers(table: Table, column: Column, least: int, most: int) -> np.ndarray:
    numbers = table.numbers(column)
    for row in np.flatnonzero(~((numbers >= least) & (numbers <= most) & (numbers == numbers.round())))[:1]:
        problem = f"'{as_text(column.cells[row])}' is not a whole number from {least} to {most}"
        raise InputError(problem, "Correct or remove the row.", table.place(row, column))
    return numbers.astype(np.int64)


def _days_from_parts(table: Table, parts: dict[str, Column]) -> pd.DatetimeIndex:
    year = _whole_numbers(table, parts["year"], FIRST_YEAR, LAST_YEAR) if "year" in parts else LEAP_YEAR
    month, day = _whole_numbers(table, parts["month"], 1, 12), _whole_numbers(table, parts["day"], 1, 31)
    days = pd.DatetimeIndex(pd.to_datetime({"year": year, "month": month, "day": day}, errors="coerce"))
    for row in np.flatnonzero(days.isna())[:1]:
        raise InputError(f"month {month[row]} has no day {day[row]}", "Correct or remove the row.", table.place(row))
    return days


def _set_written_times(times: WallTimes, spans: list[Span], columns: TimeColumns) -> None:
    seconds = np.array([span.start.seconds or 0 for span in spans])
    # Spreadsheets turn 00:15 into 00:14:59.999, and meters stamp a second late or early.
    off_minute = (seconds + 30) % 60 - 30
    times.seconds = seconds - np.where(np.abs(off_minute) <= 2, off_minute, 0)
    times.offsets = np.array([span.start.offset for span in spans], dtype=float)
    if columns.ends:
        parsed = {cell: span_of(cell) for cell in dict.fromkeys(columns.ends.cells)}
        ends = [span.start if (span := parsed[cell]) else None for cell in columns.ends.cells]
    else:
        ends = [span.end for span in spans]
    times.lengths = (np.array([end.seconds if end else None for end in ends], dtype=float) - times.seconds) % DAY
    if any(ends):
        times.marks = "start"
    else:
        named = next(filter(None, map(marked_point, reversed(columns.used))), None)
        times.marks = named or ("end" if (times.seconds == DAY).any() else None)


def _set_numbered_times(times: WallTimes, table: Table, parts: dict[str, Column], stated: str | None) -> None:
    """Hours from 0 or from 1, or a day's numbered periods."""
    column = parts.get("hour") or parts["period"]
    numbers = _whole_numbers(table, column, 0, 25 if "hour" in parts else 300)
    minutes = _whole_numbers(table, parts["minute"], 0, 60) if "minute" in parts else np.zeros_like(numbers)
    first = int(numbers.min() > 0 and (numbers.max() >= 24 or "hour" not in parts))
    counts = pd.Series(numbers + 1 - first).groupby(times.midnights).max().to_numpy()
    count = 24 if "hour" in parts else int(np.median(counts))
    if count not in (24, 48, 96, 288):
        raise InputError(f"a day has {count} periods", "Give times of day instead.", table.place(column=column))
    step = DAY // count
    times.elapsed = bool(DAY - HOUR in counts[1:-1] * step or (first and counts.max() > count))
    times.seconds = (numbers - first) * step + 60 * minutes
    if not first:
        times.marks = "end" if minutes.max() == 60 else marked_point(column)
    elif minutes.max() == 60:
        times.marks = "end"
    elif stated in ("start", "middle") and "hour" in parts:
        times.seconds += step
    else:
        times.numbered, times.seconds = True, times.seconds - 60 * minutes.min()
        table.note(f"'{column.name}' counts from 1, which is the interval that begins at midnight.")


def _has_months_of_several_years(days: pd.DatetimeIndex) -> bool:
    new_year = np.diff(days.year) != 0
    through_year = np.diff(days.month * 100 + days.day)
    in_order = (through_year >= 0).all() or (through_year <= 0).all()
    return bool(new_year.sum() >= 2 and in_order and (np.diff(days.month)[new_year] != 0).all())


def _lacks_leap_day(days: pd.DatetimeIndex) -> bool:
    distinct = days.unique()
    one_leap_year = len(distinct) == 365 and distinct.year.nunique() == 1 and distinct.is_leap_year.all()
    return bool(one_leap_year and 60 not in distinct.dayofyear)
