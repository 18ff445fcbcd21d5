"""Merges the steps of each modelled day into combined time slices."""

from collections.abc import Collection

import numpy as np

from heatwright.series.slices import combined_slices
from heatwright.series.timeline import Timeline


def sliced_days(days: Timeline, series: list[np.ndarray], tolerance: float, whole: Collection[int] = ()) -> Timeline:
    """`days` has unmerged steps. The calendar days in `whole` keep them, as do extreme days among typical ones."""
    per_day, step_hours = days.steps_per_day, days.calendar.step_hours
    kept = {*whole, *(() if days.is_chronological else days.exact_days())}
    begins_slice = np.ones((days.periods, per_day), dtype=bool)
    for period, first in enumerate(days.position[::per_day]):
        if first // per_day not in kept:
            profiles = [values[first : first + per_day] for values in series] or [np.zeros(per_day)]
            starts = np.rint(combined_slices(profiles, step_hours, tolerance) / step_hours)
            begins_slice[period] = np.isin(np.arange(per_day), starts)
    firsts = np.flatnonzero(begins_slice)
    return Timeline(
        days.calendar,
        slot_of=(np.cumsum(begins_slice) - 1)[days.slot_of],
        position=days.position[firsts],
        length=np.diff(firsts, append=days.slots),
        period=days.period[firsts],
    )
