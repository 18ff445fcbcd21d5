"""What was read as it was given, and yet may mislead."""

import numpy as np
import pandas as pd

from heatwright.series.calendar import Calendar

_NOTICEABLY_HIGHER = 1.05
_DAY_OFF_SHARE = 0.8
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday")


def lost_peak(fine_values: np.ndarray, values: np.ndarray, calendar: Calendar) -> list[str]:
    if values.max() <= 0 or fine_values.max() < _NOTICEABLY_HIGHER * values.max():
        return []
    return [
        f"its peak over 15 min is {fine_values.max() / values.max() - 1:.0%} above its peak over the study's steps of "
        f"{calendar.step_hours:g} h. Sizes and peak charges see only the lower one, unless 'time.step' is 15 min."
    ]


def misplaced_weekend(values: np.ndarray, calendar: Calendar) -> list[str]:
    """For rows without dates. A leap day can shift them, so the months before and after it are judged apart."""
    days = pd.Series(values).groupby(calendar.local.tz_localize(None).normalize()).mean()
    dates = pd.DatetimeIndex(days.index)
    for part in (days[dates.month > 2], days[dates.month <= 2]):
        if len(part) < 4 * 7:
            continue
        usual = part.groupby(pd.DatetimeIndex(part.index).dayofweek).median().to_numpy()
        if quiet := [name for day, name in enumerate(_WEEKDAYS) if usual[day] < _DAY_OFF_SHARE * np.median(usual)]:
            return [
                f"its rows have no weekdays, and its quiet days fall on {' and '.join(quiet)}. If those are "
                "the weekend, give the date of the first row as 'start', with 'step'."
            ]
    return []
