"""What was read as it was given, and yet may mislead."""

from datetime import date, datetime
from itertools import count

import numpy as np
import pandas as pd

from heatwright.series.calendar import Calendar
from heatwright.series.reading.record import Record
from heatwright.series.reading.stamps import DAY, HOUR

_NOTICEABLY_HIGHER = 1.05
_DAY_OFF_SHARE = 0.8
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday")
_SATURDAY = 5


def lost_peak(fine_values: np.ndarray, values: np.ndarray, calendar: Calendar) -> list[str]:
    if values.max() <= 0 or fine_values.max() < _NOTICEABLY_HIGHER * values.max():
        return []
    return [
        f"its peak over 15 min is {fine_values.max() / values.max() - 1:.0%} above its peak over the study's steps of "
        f"{calendar.step_hours:g} h. Sizes and peak charges see only the lower one, unless 'time.step' is 15 min."
    ]


def misplaced_weekend(record: Record, values: np.ndarray, calendar: Calendar) -> list[str]:
    """For rows without dates. A leap day can shift them, so the months before and after it are judged apart."""
    days = pd.Series(values).groupby(calendar.local.tz_localize(None).normalize()).mean()
    dates = pd.DatetimeIndex(days.index)
    for part in (days[dates.month > 2], days[dates.month <= 2]):
        if len(part) < 4 * 7:
            continue
        usual = part.groupby(pd.DatetimeIndex(part.index).dayofweek).median().to_numpy()
        if quiet := [name for day, name in enumerate(_WEEKDAYS) if usual[day] < _DAY_OFF_SHARE * np.median(usual)]:
            start = _start_before_a_quiet_weekend(record, calendar.start.year)
            return [
                f"its rows have no weekdays, and its quiet days fall on {' and '.join(quiet)}. If those are the "
                f"weekend, the first row is on a {start:%A}: give its date, such as 'start: {start}'."
            ]
    return []


def _start_before_a_quiet_weekend(record: Record, last_year: int) -> date:
    """The first row's day in the latest year that makes the two quietest days of the week a weekend."""
    timing = record.timing
    first = datetime.fromtimestamp(timing.starts[0], timing.zone)
    seconds = timing.starts - timing.starts[0] + first.hour * HOUR
    days = pd.Series(record.values).groupby(seconds // DAY).mean()
    usual = days.groupby(days.index % 7).median().reindex(range(7), fill_value=np.inf).to_numpy()
    weekday = (_SATURDAY - np.argmin(usual + np.roll(usual, -1))) % 7
    candidates = (pd.Timestamp(first.date()) + pd.DateOffset(year=year) for year in count(last_year, -1))
    # The year is to be as long as the file.
    return next(day for day in candidates if day.dayofweek == weekday and day.is_leap_year == (len(days) == 366)).date()
