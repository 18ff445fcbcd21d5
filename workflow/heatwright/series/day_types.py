"""Gives each day of the calendar its type."""

import numpy as np
import pandas as pd

from heatwright.errors import InputError
from heatwright.series.calendar import Calendar
from heatwright.study.schema import Study
from heatwright.study.time import WEEKDAYS, DayType

EVERY_DAY = "day"
"""The one type of a study that names none."""


def _dates(calendar: Calendar) -> pd.DatetimeIndex:
    return pd.date_range(calendar.start, periods=int(np.ceil(calendar.hours / 24)))


def _spread(days: np.ndarray, count: int) -> np.ndarray:
    return days[((np.arange(count) + 0.5) * len(days) / count).astype(int)] if 0 < count < len(days) else days[:count]


def _taken(spec: DayType, dates: pd.DatetimeIndex, is_free: np.ndarray, place: list[str]) -> np.ndarray:
    is_open = is_free & (dates.isin(pd.DatetimeIndex(spec.dates)) if spec.dates else True)
    by_weekday = [is_open & (dates.weekday == WEEKDAYS.index(name)) for name in dict.fromkeys(spec.weekdays)]
    if spec.per_month is None:
        return np.flatnonzero(np.any(by_weekday, axis=0))
    taken: list[int] = []
    for month in dates.month.unique():
        wanted = spec.per_month if isinstance(spec.per_month, int) else spec.per_month[month - 1]
        for candidates in by_weekday:
            days = _spread(np.flatnonzero(candidates & (dates.month == month)), wanted)
            taken, wanted = taken + days.tolist(), wanted - len(days)
        if wanted:
            raise InputError(f"month {month} has {wanted} such days too few", "Allow more 'weekdays'.", place)
    return np.array(taken, dtype=int)


def types_of_days(study: Study, calendar: Calendar) -> np.ndarray:
    dates, place = _dates(calendar), [str(study.path), "time.day_types"]
    types = np.full(len(dates), "" if study.time.day_types else EVERY_DAY, dtype=object)
    for name, spec in study.time.day_types.items():
        if outside := [day for day in spec.dates if pd.Timestamp(day) not in dates]:
            raise InputError(f"{outside[0]} lies outside the calendar", "Give days of 'time.year'.", [*place, name])
        types[_taken(spec, dates, types == "", [*place, name])] = name
    if (types == "").any():
        raise InputError(f"{dates[types == ''][0]:%A %Y-%m-%d} has no type", "End with a type that is just {}.", place)
    return types


def alike_days(study: Study, calendar: Calendar, days: np.ndarray) -> list[np.ndarray]:
    """These days, grouped by month and type."""
    frame = pd.DataFrame({"month": _dates(calendar).month, "type": types_of_days(study, calendar)}).iloc[days]
    return [group.index.to_numpy() for _, group in frame.groupby(["month", "type"])]
