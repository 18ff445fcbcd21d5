"""The interval of real time that each row of a table stands for."""

from dataclasses import dataclass, replace
from datetime import tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from heatwright.errors import InputError
from heatwright.series.reading import intervals
from heatwright.series.reading.conventions import Conventions, zone_of_column
from heatwright.series.reading.stamps import DAY, HOUR
from heatwright.series.reading.table import Table
from heatwright.series.reading.time_columns import TimeColumns, counts_rows
from heatwright.series.reading.wall_times import COMMON_YEAR, LEAP_YEAR, WallTimes, read_wall_times
from heatwright.series.reading.zones import (
    Clock,
    fixed_zone,
    show,
    show_duration,
    shown_clocks,
    standard_offset,
    wall_time,
)
from heatwright.study.series import FileSpec

_STEPS_OF_UNDATED_ROWS = (DAY, HOUR, 1800, 900, 600, 300, 60)


@dataclass(frozen=True)
class Timing:
    """The table's `rows` in order of time, and their intervals in seconds since 1970 UTC, which never overlap.

    `zone` is the clock on which to show them. A `typical` year has dates but no weekdays.
    """

    rows: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    zone: tzinfo
    typical: bool = False

    @property
    def step(self) -> int:
        return intervals.commonest(self.ends - self.starts)

    def moved(self, seconds: int) -> "Timing":
        return replace(self, starts=self.starts + seconds, ends=self.ends + seconds)


def dated_timing(
    table: Table,
    columns: TimeColumns,
    values: np.ndarray,
    spec: FileSpec,
    conventions: Conventions,
    site_zone: str,
    kind: str,
) -> Timing:
    """`values` has a row for each of the table's. It tells blank and repeated rows from contradictory ones.

    `kind` is "load", "price" or "weather".
    """
    if spec.start is not None:
        raise InputError("the file has dates of its own", "Remove 'start'.", table.place())
    times = read_wall_times(table, columns, spec, kind == "weather")
    filled = ~np.isnan(values).all(axis=1)
    wall = times.midnights + times.seconds
    known = "start" if times.numbered else spec.stamps or conventions.marks or times.marks
    marks = known or _marks_by_midnight(wall)
    rows = _oldest_first(table, wall)
    offsets = times.offsets[rows]
    if np.isnan(offsets).any():
        named = next(filter(None, (zone_of_column(table, column) for column in columns.used)), conventions.zone)
        clock = _clock(table, times, filled, spec, named, ZoneInfo(site_zone), marks)
        on_clock = clock.offsets(times.midnights[rows] if times.elapsed else wall[rows])
        offsets, zone = np.where(np.isnan(offsets), on_clock, offsets), clock.zone
        known, marks = ("end", "end") if clock.late else (known, marks)
    else:
        zone = _zone_to_show(table, times, spec, ZoneInfo(site_zone))
    if (skipped := np.isnan(offsets) & filled[rows]).any():
        table.note(f"Left out {skipped.sum()} row(s) in the hour that the clocks skip.")
    rows, offsets = rows[~np.isnan(offsets)], offsets[~np.isnan(offsets)].astype(np.int64)
    rows, instants = _in_order(table, rows, wall[rows] - offsets, values, zone)
    if marks == "end" and not known and instants[0] % DAY == 0:
        _doubt_end_stamps(table, refuse=kind == "price" or not np.isnan(times.offsets).all())
    starts, ends = _intervals(table, instants, wall[rows], times.lengths[rows], marks or "start", spec.step)
    if not times.numbered:
        table.note(f"Stamps {'mark' if marks else 'are taken as'} the {marks or 'start'} of each interval.")
    return Timing(rows, starts, ends, zone, times.typical)


def _oldest_first(table: Table, wall: np.ndarray) -> np.ndarray:
    """Only the order of the rows tells the two 02:00 of an autumn night apart."""
    if (np.diff(wall) < 0).sum() <= (np.diff(wall) > 0).sum():
        return np.arange(len(wall))
    table.note("The newest row comes first.")
    return np.arange(len(wall))[::-1]


def _zone_to_show(table: Table, times: WallTimes, spec: FileSpec, site: tzinfo) -> tzinfo:
    unused = ", so 'timezone' has no effect" if spec.timezone else ""
    table.note(f"The stamps carry their own offset from UTC{unused}.")
    winter = times.offsets.min()
    return site if standard_offset(site, int(times.days.year.max())) == winter else fixed_zone(winter)


def _marks_by_midnight(wall: np.ndarray) -> str | None:
    """Whole days from 00:15 to 00:00 are stamped at the end, and from 00:30 to 23:30 in the middle."""
    distinct = np.unique(wall)
    if len(distinct) < 3 or distinct[1] - distinct[0] >= DAY:
        return None
    first, last, step = distinct[0] % DAY, -distinct[-1] % DAY, distinct[1] - distinct[0]
    return "end" if (first, last) == (step, 0) else "middle" if first == last == step / 2 else None


def _doubt_end_stamps(table: Table, refuse: bool) -> None:
    """01:00 to 00:00 in Central Europe is a meter's whole days, but also whole days of UTC stamped at the start."""
    problem = "the stamps may mark the end of each interval, or its start in a file of whole UTC days"
    if refuse:
        raise InputError(problem, "Set 'stamps' to start or end.", table.place())
    table.note("The first stamp is midnight in UTC. If the file was converted from UTC, set 'stamps: start'.")


def _clock(
    table: Table,
    times: WallTimes,
    filled: np.ndarray,
    spec: FileSpec,
    named: tzinfo | None,
    site: tzinfo,
    marks: str | None,
) -> Clock:
    year = int(times.days.year.max())
    stated = ZoneInfo(spec.timezone) if spec.timezone else None
    if stated and named and standard_offset(stated, year) != standard_offset(named, year):
        problem = f"the file says that its times are in {named}, not {stated}"
        raise InputError(problem, "Remove 'timezone', or correct the file's header.", table.place())
    zone = (named if named and named.utcoffset(None) is not None else stated or named) or site
    source = "as stated" if stated else "as the file says" if named else "the site's zone, since the file names none"
    winter = fixed_zone(standard_offset(zone, year))
    wall = (times.midnights + times.seconds)[filled]
    if spec.daylight_saving is not False and not times.typical and not times.elapsed:
        clock = _shown_clock(table, wall, zone, marks, named, stated is not None)
        if clock:
            return clock
    runs_through = not times.elapsed and not spec.daylight_saving and Clock(zone).support(wall) < 0
    if zone.utcoffset(None) is None and (runs_through or times.typical or spec.daylight_saving is False):
        why = "the stamps show no clock change" if spec.daylight_saving is None else "'daylight_saving' is false"
        table.note(f"Times are in {winter} all year, since {why}. That is winter time in {zone}, {source}.")
        return Clock(winter)
    table.note(f"Times are in {zone}, {source}.")
    return Clock(zone)


def _shown_clock(
    table: Table, wall: np.ndarray, zone: tzinfo, marks: str | None, named: tzinfo | None, stated: bool
) -> Clock | None:
    # "UTC+1" is often written for a clock that does change, while "UTC" is not.
    open_to_evidence = not stated and (named is None or bool(named.utcoffset(None)))
    shown = shown_clocks(wall, zone, marks, open_to_evidence)
    if named:
        year = wall_time(wall[0]).year
        shown = [clock for clock in shown if standard_offset(clock.zone, year) == standard_offset(named, year)]
    if len(shown) > 1:
        problem = f"the clock changes in the stamps fit both {shown[0].zone} and {shown[1].zone}"
        raise InputError(problem, "Set 'timezone'.", table.place())
    if shown:
        table.note(f"Times are in {shown[0].zone} with summer time, as the clock changes in the file show.")
    return shown[0] if shown else None


def _in_order(
    table: Table, rows: np.ndarray, instants: np.ndarray, values: np.ndarray, zone: tzinfo
) -> tuple[np.ndarray, np.ndarray]:
    """One row for each instant, sorted. Of rows with the same time, blank and identical ones give way."""
    if not len(rows):
        raise InputError("no row has a time that exists", "Check 'timezone'.", table.place())
    blank = np.isnan(values[rows]).all(axis=1)
    order = np.lexsort((blank, instants))
    if (np.diff(instants) < 0).any():
        table.note("Sorted the rows by time.")
    rows, instants, blank = rows[order], instants[order], blank[order]
    again = np.append(False, np.diff(instants) == 0)
    for index in np.flatnonzero(again & ~blank):
        first, second = rows[index - 1], rows[index]
        if not np.array_equal(values[first], values[second], equal_nan=True):
            raise _conflict(table, first, second, show(instants[index], zone))
    if (repeats := again & ~blank).any():
        table.note(f"Left out {repeats.sum()} repeated row(s), the first at {show(instants[repeats][0], zone)}.")
    return rows[~again], instants[~again]


def _conflict(table: Table, first: int, second: int, time: str) -> InputError:
    differing = [c for c in table.columns if c.cells[first] != c.cells[second] and len(set(c.cells)) <= 50]
    labels = [column for column in differing if not column.is_numeric]
    remedy = "Remove one of them. If the clocks go back at that time, set 'timezone'."
    if labels:
        remedy = f"Choose the rows with 'where', such as {{{labels[0].name}: {labels[0].cells[first]}}}."
    problem = f"{time} has a second, different value; the first is in {table.counted} {table.lines[first]}"
    return InputError(problem, remedy, table.place(second))


def _intervals(
    table: Table, instants: np.ndarray, wall: np.ndarray, written: np.ndarray, marks: str, step_hours: float | None
) -> tuple[np.ndarray, np.ndarray]:
    if marks == "end":  # the mirror image of stamps at the start
        ends, starts = _from_starts(table, -instants[::-1], -wall[::-1], written[::-1], step_hours)
        return -starts[::-1], -ends[::-1]
    starts, ends = _from_starts(table, instants, wall, written, step_hours)
    early = intervals.commonest(ends - starts) // 2 if marks == "middle" else 0
    return starts - early, ends - early


def _from_starts(
    table: Table, starts: np.ndarray, wall: np.ndarray, written: np.ndarray, step_hours: float | None
) -> tuple[np.ndarray, np.ndarray]:
    room = np.append(np.diff(starts), 400 * DAY)
    lengths = _lengths(table, starts, wall, written, step_hours)
    if (usual := np.median(lengths)) > HOUR:  # long steps follow the wall clock, so a day may have 23 or 25 hours
        unbroken = np.append(np.diff(wall) == np.maximum(lengths[:-1], usual), False)
        lengths = np.where(unbroken, room, lengths)
    sound = (written > 0) & (written <= room) & (written % 300 == 0) & (lengths < DAY)
    sound[-1] &= written[-1] <= lengths.max()
    return starts, starts + np.minimum(np.where(sound, written, lengths), room).astype(np.int64)


def _lengths(
    table: Table, starts: np.ndarray, wall: np.ndarray, written: np.ndarray, step_hours: float | None
) -> np.ndarray:
    if step_hours:
        step = round(step_hours * HOUR)
        if len(starts) > 1 and intervals.commonest(np.diff(starts)) < step:
            raise InputError("the rows are closer together than 'step'", "Remove 'step'.", table.place())
        return np.full(len(starts), step)
    if len(starts) == 1:
        if not written[0] > 0:
            raise InputError("a single row does not show how long it lasts", "Set 'step'.", table.place())
        return written
    if (months := intervals.month_lengths(wall)) is not None:
        return months
    lengths = intervals.lengths_after(starts)
    if 2 * (lengths[:-1] != np.diff(starts)).sum() > len(starts) > 10 and np.isnan(written).all():
        raise InputError("the rows have no regular step", "Set 'step', or resample the file.", table.place())
    return lengths


def undated_timing(table: Table, spec: FileSpec, site_zone: str, start: pd.Timestamp | None) -> Timing:
    """Rows without dates follow each other from `spec.start`, or fill a year, or else begin at `start`."""
    count, zone = len(table), ZoneInfo(spec.timezone or site_zone)
    steps = [round(spec.step * HOUR)] if spec.step else _STEPS_OF_UNDATED_ROWS
    yearly = next((step for step in steps if count * step in (365 * DAY, 366 * DAY)), None)
    step = steps[0] if spec.step else yearly
    first = spec.start or start
    if yearly and not spec.start:
        first = pd.Timestamp(LEAP_YEAR if count * yearly > 365 * DAY else COMMON_YEAR, 1, 1)
    if step is None or first is None:
        remedy = "Add a column of dates, or set 'start' and 'step'. For one day or week, set 'repeat: true'."
        raise InputError(f"the {count} rows have no dates, and are not a year at a usual step", remedy, table.place())
    first = pd.Timestamp(first)
    first = first if first.tzinfo else first.tz_localize(zone, ambiguous=True, nonexistent="shift_forward")
    typical = spec.start is None and yearly is not None
    since = "1 January" if typical else f"{first:%Y-%m-%d %H:%M}"
    table.note(f"The rows have no dates: taken as consecutive steps of {show_duration(step)} from {since} in {zone}.")
    starts = int(first.timestamp()) + step * np.arange(count)
    return Timing(numbered_order(table), starts, starts + step, zone, typical)


def numbered_order(table: Table) -> np.ndarray:
    """The rows from first to last, which is upwards where a column counts them down."""
    counter = next((table.numbers(column) for column in table.columns if counts_rows(table, column)), None)
    return np.arange(len(table)) if counter is None or len(table.columns) == 1 else np.argsort(counter)
