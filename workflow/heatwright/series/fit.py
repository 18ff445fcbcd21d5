"""A record placed on a study's calendar: moved from its own year, freed of gaps and resampled."""

import math
from dataclasses import replace
from datetime import date, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from heatwright.errors import InputError, located
from heatwright.series.calendar import Calendar
from heatwright.series.fit_gaps import GapRule, check_gaps, close_gaps
from heatwright.series.fit_steps import cyclic_means, interval_means
from heatwright.series.reading.record import Record
from heatwright.series.reading.stamps import DAY, HOUR
from heatwright.series.reading.timing import Timing
from heatwright.series.reading.zones import offsets, show, show_duration, standard_offset, wall_time

_WEEK = 7 * DAY
# Clock changes, time zones and midnights all fall on quarters of an hour, so no such step straddles one.
_FINE_SECONDS = 900


def utc_seconds(calendar: Calendar) -> np.ndarray:
    return np.asarray(calendar.utc.asi8)


def wall_seconds(calendar: Calendar) -> np.ndarray:
    return _on_wall(utc_seconds(calendar), ZoneInfo(calendar.timezone))


def step_seconds(calendar: Calendar) -> int:
    return round(calendar.step_hours * HOUR)


def finer(calendar: Calendar) -> Calendar:
    seconds = math.gcd(step_seconds(calendar), _FINE_SECONDS)
    return replace(calendar, hours=calendar.steps * calendar.step_hours, step_hours=seconds / 3600)


def step_means(fine_values: np.ndarray, calendar: Calendar) -> np.ndarray:
    parts = fine_values.reshape(calendar.steps, -1)
    return parts[:, 0] + (parts - parts[:, :1]).mean(axis=1)  # exact where the parts are equal


def _on_wall(instants: np.ndarray, zone: tzinfo) -> np.ndarray:
    times = pd.DatetimeIndex(instants.astype("datetime64[s]"), tz="UTC")
    return np.asarray(times.tz_convert(zone).tz_localize(None).as_unit("s").asi8)


def fit(record: Record, calendar: Calendar, align: str, rule: GapRule) -> tuple[np.ndarray, list[str]]:
    """The record's mean over each step, and notes. `align` is "weekday", "date" or "none"."""
    step = step_seconds(calendar)
    with located(*record.place):
        sources, notes = _Aligner(record.timing, calendar, align).sources(rule)
        gapless = close_gaps(record, rule)
        notes += check_gaps(gapless, rule, record.timing.zone, sources, step)
    edges = np.concatenate([[gapless.edges[0] - 400 * DAY], gapless.edges, [gapless.edges[-1] + 400 * DAY]])
    return interval_means(edges, np.pad(gapless.values, 1, mode="edge"), sources, sources + step), notes


def fit_repeating(record: Record, calendar: Calendar, rule: GapRule) -> tuple[np.ndarray, list[str]]:
    """A record of one day or one week, repeated on the site's clock with each weekday in its place."""
    timing = record.timing
    gapless = close_gaps(record, rule)
    undated = timing.starts[0] < _WEEK
    edges = gapless.edges if undated else _on_wall(gapless.edges, ZoneInfo(calendar.timezone))
    with located(*record.place):
        if edges[-1] - edges[0] not in (DAY, _WEEK) or edges[-1] - edges[0] != timing.ends[-1] - timing.starts[0]:
            problem = f"the file covers {show_duration(timing.ends[-1] - timing.starts[0])}"
            raise InputError(problem, "With 'repeat', give exactly one day or one week, without a clock change.")
        notes = check_gaps(gapless, rule, timing.zone, gapless.edges[:-1], timing.step)
    notes.append(f"One {'day' if edges[-1] - edges[0] == DAY else 'week'} is repeated through the calendar.")
    return cyclic_means(edges, gapless.values, wall_seconds(calendar), step_seconds(calendar)), notes


class _Aligner:
    """Finds for each step of the calendar the time in the record from which to take its value."""

    def __init__(self, timing: Timing, calendar: Calendar, align: str) -> None:
        self.timing, self.calendar = timing, calendar
        self.align = "date" if timing.typical else align
        self.targets, self.step = utc_seconds(calendar), step_seconds(calendar)
        self.first, self.last = int(timing.starts[0]), int(timing.ends[-1])
        self.zone = ZoneInfo(calendar.timezone)
        self.wall = wall_seconds(calendar)

    def sources(self, rule: GapRule) -> tuple[np.ndarray, list[str]]:
        shifts = self._year_shifts()
        sources = self._moved(shifts[0])
        notes = self._describe(shifts[0], sources)
        whole_year = self.last - self.first >= 365 * DAY - rule.longest
        if self.align != "none" and whole_year:
            notes += self._borrow(sources, shifts)
        early, late = self.first - sources.min(), sources.max() + self.step - self.last
        if max(early, late) > max(rule.longest, whole_year * self.step):
            raise self._not_covered(sources)
        for missing, end, value in ((early, "begins", "first"), (late, "ends", "last")):
            if missing > whole_year * (self.step - 1):  # a year's two ends may meet inside a step
                short = f"The file {end} {show_duration(missing)} short of the calendar"
                notes.append(f"{short}, so its {value} value is held.")
        return sources, notes

    def _covers(self, sources: np.ndarray) -> np.ndarray:
        return (sources >= self.first) & (sources + self.step <= self.last)

    def _year_shifts(self) -> list[int]:
        """By how many years the calendar can move onto the record, the best first."""
        own = int(self._covers(self.targets).sum())
        if self.align == "none" or own == len(self.targets):
            return [0]
        years = range(wall_time(self.first).year - 1, wall_time(self.last).year + 2)
        shifts = sorted((year - self.calendar.start.year for year in years), key=abs)
        covered = {shift: int(self._covers(self._moved(shift)).sum()) for shift in shifts}
        enough = 0.98 * max(covered.values())
        best = 0 if 2 * own > len(self.targets) or not enough else next(s for s in shifts if covered[s] >= enough)
        return [best, *(shift for shift in shifts if shift != best)]

    def _moved(self, years: int, weeks: int = 0) -> np.ndarray:
        if years == 0 and weeks == 0:
            return self.targets.copy()
        if self.align == "date":  # on a clock without summer time, as the sun has none
            offset = standard_offset(self.timing.zone, self.calendar.start.year)
            moved = pd.DatetimeIndex((self.targets + offset).astype("datetime64[s]")) + pd.DateOffset(years=years)
            return np.asarray(moved.as_unit("s").asi8) - offset
        year = self.calendar.start.year
        wall = self.wall + (round((date(year + years, 7, 1) - date(year, 7, 1)).days / 7) + weeks) * _WEEK
        before, after = offsets(wall, self.zone)
        second_time = (before > after) & (self.wall - self.targets == after)
        return wall - np.where(second_time, after, before)

    def _borrow(self, sources: np.ndarray, shifts: list[int]) -> list[str]:
        """Takes what lies beyond a whole year's ends from the week beside it, or from the year's other end."""
        outside = ~self._covers(sources)
        moves = [(shift, 0) for shift in shifts[1:]]
        if self.align == "weekday":
            nearby = [(shift, weeks) for shift in shifts for weeks in (1, -1)]
            moves = nearby[:2] + moves + nearby if outside.sum() * self.step < _WEEK else moves + nearby
        for move in moves:
            if not self._covers(sources).all():
                moved = self._moved(*move)
                np.copyto(sources, moved, where=~self._covers(sources) & self._covers(moved))
        borrowed = outside & self._covers(sources)
        if not borrowed.any() or (self.align == "date" and borrowed.sum() * self.step < DAY):
            return []
        when, source = show(self.targets[borrowed][0], self.zone), show(sources[borrowed][0], self.zone)
        return [f"The file lacks {show_duration(borrowed.sum() * self.step)} from {when}; taken from {source} on."]

    def _describe(self, years: int, sources: np.ndarray) -> list[str]:
        year, notes = self.calendar.start.year, []
        if years and self.align == "weekday":
            day = show(sources[0], self.zone)[:10]
            moved = f"Moved onto {year} by weekday: {self.calendar.start} stands for {day}"
            notes.append(f"{moved}. For values that follow the weather, set 'align: date'.")
        elif years and not self.timing.typical:
            notes.append(f"Moved from {year + years} onto {year} by date.")
        if years and self.align == "date":
            local = self.calendar.local
            has_leap_day = ((local.month == 2) & (local.day == 29)).any()
            if has_leap_day and not pd.Timestamp(year + years, 1, 1).is_leap_year:
                notes.append("29 February repeats 28 February.")
            elif (np.diff(sources) > DAY).any():
                notes.append("The file's 29 February is left out.")
        return notes

    def _not_covered(self, sources: np.ndarray) -> InputError:
        missing = np.flatnonzero(~self._covers(sources))
        run = missing[: np.append(np.flatnonzero(np.diff(missing) > 1), len(missing) - 1)[0] + 1]
        problem = (
            f"the file runs from {show(self.first, self.zone)} to {show(self.last, self.zone)}, which leaves "
            f"{show(self.targets[run[0]], self.zone)} to {show(self.targets[run[-1]] + self.step, self.zone)} "
            f"({self.zone}) without values"
        )
        short = self.last - self.first in (DAY, _WEEK)
        remedy = (
            "Set 'repeat: true' if it stands for the year." if short else "Give a file that covers the study's time."
        )
        return InputError(problem, remedy)
