"""Which columns of a table say when a row is."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from heatwright.errors import InputError
from heatwright.series.reading.conventions import zone_of_column
from heatwright.series.reading.grid import Cell, as_text
from heatwright.series.reading.header_units import split_header
from heatwright.series.reading.numbers import is_number, parse_number
from heatwright.series.reading.stamps import DAY, Span, Stamp, parse_span
from heatwright.series.reading.table import Column, Table
from heatwright.series.reading.zones import wall_time

PART_NAMES = {
    "year": ("year", "yr", "yyyy", "jahr", "année"),
    "month": ("month", "mo", "mon", "mm", "monat", "mois"),
    "day": ("day", "dy", "dd", "tag", "jour"),
    "hour": ("hour", "hours", "hr", "hh", "h", "he", "hourending", "hourbeginning", "stunde", "heure", "hora", "ora"),
    "minute": ("minute", "minutes"),
    "period": ("period", "settlementperiod", "interval", "quarter", "viertelstunde", "periodo"),
}
_TIME_WORDS = re.compile(
    r"time|date|datum|dato\b|zeit|stamp|unix|epoch|fecha|\btid|mtu|^(index|ts|t|von|bis|from|to|start|end|column 1)$"
)
_STARTS = re.compile(r"(?<![a-z])(start(s|ing|time)?|begin(n|ning)?|from|von|anfang|ab|fra|début)(?![a-z])")
_ENDS = re.compile(r"(?<![a-z])(end(e|s|ing|time|zeit)?|until|till?|to|bis|fin|he)(?![a-z])")
_NAMES_OF_TIMES = ("time", "zeit", "uhrzeit")
_EXCEL_DAY_OF_1970 = 25569


@dataclass
class TimeColumns:
    """`dates` holds dates with or without times, `times` times of day, and `parts` numbers such as year and hour."""

    dates: Column | None = None
    times: Column | None = None
    ends: Column | None = None
    parts: dict[str, Column] = field(default_factory=dict)
    others: list[Column] = field(default_factory=list)

    @property
    def used(self) -> list[Column]:
        return [column for column in (self.dates, self.times, *self.parts.values()) if column]

    @property
    def is_dated(self) -> bool:
        return self.dates is not None or "day" in self.parts


def marked_point(column: Column) -> str | None:
    """The start or the end, if the header names one."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", " ".join([column.header, *column.labels])).lower()
    start, end = _STARTS.search(words), _ENDS.search(words)
    return None if bool(start) == bool(end) else "start" if start else "end"


def span_of(cell: Cell) -> Span | None:
    """The time in a cell of a time column, where a number counts from 1970, or in days as in a spreadsheet."""
    if isinstance(cell, str) and (span := parse_span(cell)):
        return span
    number = parse_number(cell.replace(",", "."), ".") if isinstance(cell, str) else cell
    if number is None:
        return None
    if number > 1e7 and (span := parse_span(as_text(number))):
        return span
    if 0 <= number <= 1:
        return Span(Stamp(None, round(number * DAY)))
    if 25_000 < number < 80_000:
        moment = wall_time(round((number - _EXCEL_DAY_OF_1970) * DAY / 60) * 60)
        return parse_span(moment.isoformat())
    seconds = next((number / scale for scale in (1, 1e3, 1e6, 1e9) if 3e8 < number / scale < 4e9), None)
    return None if seconds is None else parse_span(wall_time(round(seconds)).isoformat() + "Z")


def _role(column: Column) -> str | None:
    """Whether a column mostly holds "dates", or "times" of day."""
    if column.is_numeric:
        return _role_of_numbers(column)
    spans = [span for span in map(span_of, column.sample) if span]
    if 2 * len(spans) <= len(column.sample):
        return None
    return "dates" if 2 * sum(span.start.date is not None for span in spans) > len(spans) else "times"


def _role_of_numbers(column: Column) -> str | None:
    """A load or a price can look like a spreadsheet's date or time, so its name and its order must fit too."""
    compact = all(re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d(\d\d){0,3}", as_text(cell)) for cell in column.sample)
    named = _TIME_WORDS.search(column.name.lower()) or marked_point(column) or (compact and column.position == 1)
    spans = [span_of(cell) for cell in column.sample] if named and not split_header(column.header)[1] else [None]
    starts = [span.start for span in spans if span]
    if len(starts) < 0.9 * len(spans):
        return None
    if all(start.date is None for start in starts):
        return "times" if len(set(starts)) > 2 and _bare_name(column) in _NAMES_OF_TIMES else None
    rising = [first <= second for first, second in pairwise(start.date or "" for start in starts)]
    falling = [first >= second for first, second in pairwise(start.date or "" for start in starts)]
    return "dates" if max(sum(rising), sum(falling)) >= 0.9 * len(rising) else None


def find_time_columns(table: Table, named: str | None) -> TimeColumns:
    roles = {column: _role(column) for column in table.columns}
    dated = [column for column, role in roles.items() if role == "dates"]
    timed = [column for column, role in roles.items() if role == "times"]
    found = TimeColumns(others=dated + timed)
    parts = {
        part: column
        for part, names in PART_NAMES.items()
        for column in table.columns
        if column.is_numeric and not roles[column] and _bare_name(column) in names
    }
    found.others += parts.values()
    if named:
        found.dates = table.column(named)
    elif dated:
        found.dates, found.ends = _start_and_end(table, dated)
    elif {"month", "day"} <= parts.keys():
        found.parts = {part: parts[part] for part in ("year", "month", "day") if part in parts}
    if found.dates is None or not _has_times(found.dates):
        if timed:
            found.times, found.ends = _start_and_end(table, timed)
        elif found.is_dated:
            hour = parts.get("hour") or next((c for c in table.columns if _numbers_hours(c, roles[c])), None)
            found.parts |= {part: parts[part] for part in ("minute", "period") if part in parts}
            found.parts |= {"hour": hour} if hour else {}
    if not found.is_dated:
        _refuse_unread_dates(table, found)
    return found


def _bare_name(column: Column) -> str:
    return re.sub(r"[(\[].*|[\W_]+", "", column.name.lower())


def _numbers_hours(column: Column, role: str | None) -> bool:
    return not role and column.is_numeric and _bare_name(column) in _NAMES_OF_TIMES


def _has_times(column: Column) -> bool:
    """Spreadsheets may write a time of 00:00 after every date."""
    cells = [*column.cells[:100], *column.sample]
    return any(span and (span.start.seconds or span.end or span.start.offset) for span in map(span_of, cells))


def _start_and_end(table: Table, columns: list[Column]) -> tuple[Column, Column | None]:
    variety = {column: len(set(column.cells)) for column in columns}
    columns = [column for column in columns if 2 * variety[column] > max(variety.values())]
    ends = [column for column in columns if marked_point(column) == "end"]
    starts = [column for column in columns if column not in ends] or ends
    clearness = {column: _clearness(table, column) for column in starts}
    best = [column for column in starts if clearness[column] == max(clearness.values())]
    if clearness[best[0]] < (True, False) and any(column.cells != best[0].cells for column in best[1:]):
        names = ", ".join(column.name for column in best)
        remedy = f"Set 'time_column' to one of {names}, or name them 'start' and 'end'."
        raise InputError("several columns could hold the time", remedy, table.place())
    matching = [end for end in ends if end is not best[0] and _clearness(table, end)[0] == clearness[best[0]][0]]
    return best[0], matching[0] if matching else None


def _clearness(table: Table, column: Column) -> tuple[bool, bool]:
    span = span_of(column.sample[0])
    zone = zone_of_column(table, column)
    absolute = (span is not None and span.start.offset is not None) or (zone and zone.utcoffset(None) is not None)
    return bool(absolute), marked_point(column) == "start"


def _refuse_unread_dates(table: Table, found: TimeColumns) -> None:
    """Rows must not pass as undated because their dates are in an unknown form."""
    for column in table.columns:
        unread = [cell for cell in column.sample if not is_number(cell) and len(re.findall(r"\d+", str(cell))) > 1]
        if column not in found.others and len(set(unread)) > len(column.sample) / 2:
            place = table.place(column.cells.index(unread[0]), column)
            raise InputError(
                f"'{unread[0]!s:.40}' is not a known form of date", "Write it like 2024-01-31 13:00.", place
            )


def counts_rows(table: Table, column: Column) -> bool:
    """Whether a column only numbers the rows, upwards or downwards from 0 or 1."""
    outermost = {as_text(column.cells[row]) for row in (0, -1)}
    if not column.is_numeric or len(table) < 3 or not outermost & {"0", "1", "0.0", "1.0"}:
        return False
    return bool((np.abs(np.diff(table.numbers(column))) == 1).all()) and len(set(column.cells)) == len(table)
