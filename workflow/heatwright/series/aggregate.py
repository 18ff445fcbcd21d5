"""Chooses the days that stand for a year."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from heatwright.errors import InputError
from heatwright.series.calendar import Calendar
from heatwright.series.day_types import alike_days
from heatwright.series.inputs import Inputs, yearly_factors
from heatwright.series.sliced_days import sliced_days
from heatwright.series.timeline import Timeline
from heatwright.study.schema import Study

_AUTO_COUNTS = (4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256)


@dataclass(frozen=True)
class _Roles:
    """The series that shape the days. Disabled components count too, so that scenarios share their days."""

    clustered: list[str]
    loads: dict[str, list[str]]
    yields: list[str]


def _roles(study: Study, schedules: Iterable[str] = ()) -> _Roles:
    loads = defaultdict(list, {f"({name})": [name] for name in schedules})
    for component in study.components.values():
        for drawn_on, load in component.loads():
            if load.series:
                loads[drawn_on].append(load.series)
    yields = {profile.series for c in study.components.values() for profile in c.yields() if profile.series}
    used = {str(varying.series) for _, varying in study.series_uses()}
    return _Roles(sorted(used | yields | set(schedules)), dict(loads), sorted(yields))


def aggregation_key(study: Study) -> dict[str, Any]:
    """All that `choose_days` depends on besides the inputs. Runs with equal keys share their days."""
    roles = _roles(study)
    joint = {name for names in roles.loads.values() if len(names) > 1 for name in names if name in study.series}
    return {
        "time": study.time.model_dump(mode="json"),
        "roles": vars(roles),
        "scales": {
            name: repr((study.series[name].mean, study.series[name].growth, study.years)) for name in sorted(joint)
        },
    }


def _extreme_days(study: Study, inputs: Inputs, roles: _Roles, per_day: int) -> set[int]:
    """Each load's peak, the joint peak and heaviest day of each carrier's loads, and each yield's poorest day."""
    days = set()
    for names in roles.loads.values():
        yearly = [np.outer(yearly_factors(study, inputs, name), inputs.series[name].values) for name in names]
        joint = np.sum(yearly, axis=0)
        for values in (*(load[-1] for load in yearly), joint[0], joint[-1]):
            if np.ptp(values) > 0:
                daily = values.reshape(-1, per_day)
                days |= {int(daily.max(axis=1).argmax())}
                days |= {int(daily.min(axis=1).argmin())} if values.min() < 0 else set()
        days |= _if_varying(joint[-1].reshape(-1, per_day).sum(axis=1))
    for name in roles.yields:
        if name in inputs.series:
            days |= _if_varying(-inputs.series[name].values.reshape(-1, per_day).sum(axis=1))
    return days


def _if_varying(by_day: np.ndarray) -> set[int]:
    """The day of the highest value, unless all days are alike."""
    return {int(by_day.argmax())} if np.ptp(by_day) > 1e-9 * np.abs(by_day).max() else set()


def _named_days(study: Study, calendar: Calendar) -> set[int]:
    days = {(day - calendar.start).days for day in study.time.extreme_days}
    if any(not 0 <= day < calendar.hours / 24 for day in days):
        raise InputError(
            "lists a day outside the calendar", "Give days of 'time.year'.", [study.path, "time.extreme_days"]
        )
    return days


@dataclass(frozen=True)
class _Period:
    source: int
    members: np.ndarray
    lengths: np.ndarray


def _clusters(frame: pd.DataFrame, days: np.ndarray, count: int, per_day: int, segments: int | None) -> list[_Period]:
    whole = np.ones(per_day, dtype=int)
    segments = segments if segments and segments < per_day else None
    if count >= len(days) and not segments:
        return [_Period(day, np.array([day]), whole) for day in days]
    if frame.empty:
        return [_Period(days[0], days, whole)]
    import tsam

    rows = frame.iloc[(days[:, None] * per_day + np.arange(per_day)).ravel()]
    distinct = len(np.unique(rows.to_numpy().reshape(len(days), -1), axis=0))
    # tsam only counts rows, so the days go in as if they were hourly and consecutive.
    result = tsam.aggregate(
        rows.set_axis(pd.date_range("2001-01-01", periods=len(rows), freq="h")),
        min(count, distinct),
        period_duration=per_day,
        temporal_resolution=1,
        cluster=tsam.ClusterConfig(method="hierarchical", representation="medoid"),
        segments=tsam.SegmentConfig(segments) if segments else None,
        preserve_column_means=False,
    )
    assignments = np.asarray(result.cluster_assignments)
    return [
        _Period(days[center], days[assignments == k], np.array(result.segment_durations[k]) if segments else whole)
        for k, center in enumerate(result.clustering.cluster_centers)
    ]


def _timeline(calendar: Calendar, periods: list[_Period], per_day: int) -> Timeline:
    periods = sorted(periods, key=lambda period: period.source)
    slot_of = np.empty((calendar.steps // per_day, per_day), dtype=int)
    first_slot = 0
    for period in periods:
        slot_of[period.members] = first_slot + np.repeat(np.arange(len(period.lengths)), period.lengths)
        first_slot += len(period.lengths)
    return Timeline(
        calendar,
        slot_of.ravel(),
        position=np.concatenate([p.source * per_day + np.cumsum(p.lengths) - p.lengths for p in periods]),
        length=np.concatenate([p.lengths for p in periods]),
        period=np.repeat(np.arange(len(periods)), [len(p.lengths) for p in periods]),
    )


def duration_error(timeline: Timeline, values: np.ndarray) -> float:
    """The RMS distance between the true and the modelled duration curve, as a share of the series' range."""
    modelled = timeline.reduce(values)[timeline.slot_of]
    return float(np.sqrt(np.mean((np.sort(values) - np.sort(modelled)) ** 2)) / (np.ptp(values) or 1.0))


def choose_days(study: Study, inputs: Inputs, further_days: Iterable[int] = ()) -> Timeline:
    """One year's timeline: its days, and within them the time slices if the study asks for them."""
    further = set(further_days)
    days = _modelled_days(study, inputs, further)
    if study.time.slices is None:
        return days
    series = [inputs.series[n].values for n in _roles(study, inputs.schedules()).clustered if n in inputs.series]
    return sliced_days(days, series, study.time.slices, further | _named_days(study, inputs.calendar))


def _modelled_days(study: Study, inputs: Inputs, further_days: Iterable[int]) -> Timeline:
    """One year's timeline. Extreme days and `further_days` stand for themselves alone, and are never segmented."""
    time, calendar = study.time, inputs.calendar
    if time.typical_days == "all" or (time.campaign and time.typical_days == "auto"):
        return Timeline.chronological(calendar)
    per_day, roles = round(24 / time.step), _roles(study, inputs.schedules())
    kept = _extreme_days(study, inputs, roles, per_day) | _named_days(study, calendar) | set(further_days)
    others = np.setdiff1d(np.arange(calendar.steps // per_day), sorted(kept))
    names = [name for name in roles.clustered if name in inputs.series]
    frame = pd.DataFrame({n: inputs.series[n].values for n in names if np.ptp(inputs.series[n].values) > 0})
    singles = [_Period(day, np.array([day]), np.ones(per_day, dtype=int)) for day in kept]
    if time.day_types:
        whole = np.ones(per_day, dtype=int)
        means = [_Period(days[len(days) // 2], days, whole) for days in alike_days(study, calendar, others)]
        return replace(_timeline(calendar, means + singles, per_day), is_averaged=True)
    for count in (*_AUTO_COUNTS, 366) if time.typical_days == "auto" else (time.typical_days,):
        clusters = _clusters(frame, others, count, per_day, time.segments) if len(others) else []
        timeline = _timeline(calendar, clusters + singles, per_day)
        if all(duration_error(timeline, frame[name].to_numpy()) < time.duration_error for name in frame):
            return timeline
    if time.typical_days == "auto":
        remedy = "Allow more 'segments', or a larger error."
        raise InputError("no number of days keeps this error", remedy, [study.path, "time.duration_error"])
    return timeline
