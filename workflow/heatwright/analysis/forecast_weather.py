"""The weather of a forecast, and the study's schedules on its dates."""

import math
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from heatwright.analysis.solar_plant import SolarPlant
from heatwright.errors import InputError, located
from heatwright.series.calendar import Calendar
from heatwright.series.inputs import Inputs, yearly_factors
from heatwright.series.load import load_series
from heatwright.series.preview import preview
from heatwright.study.fields import Varying
from heatwright.study.schema import Study

_SCHEDULE_STEP_H = 0.25
_FAR_DEGREES = 1.0
_NEEDED = ["ghi", "dni", "dhi", "temp_air"]


@dataclass(frozen=True)
class Stepwise:
    """`values` has a row for each interval between `edges`, which are seconds since 1970."""

    edges: np.ndarray
    values: np.ndarray

    def at(self, seconds: np.ndarray) -> np.ndarray:
        return self.values[np.searchsorted(self.edges, seconds, side="right") - 1]


def local_times(seconds: np.ndarray, timezone: str) -> pd.DatetimeIndex:
    return pd.to_datetime(seconds, unit="s", utc=True).tz_convert(timezone).rename("time")


def light_and_air(
    plant: SolarPlant, inputs: Inputs, path: Path, keys: dict[str, Any], start: datetime | None, days: float | None
) -> tuple[Stepwise, list[str]]:
    """The effective irradiance and the air temperature, from `start` on the site's clock; and how the file was read."""
    assert inputs.weather is not None
    site, timezone = (
        {"latitude": inputs.weather.latitude, "longitude": inputs.weather.longitude},
        inputs.calendar.timezone,
    )
    found = preview(path, site | keys, timezone, weather=True)
    weather, notes = found.weather, list(found.summary)
    assert weather is not None and weather.latitude is not None and weather.longitude is not None
    if math.dist((weather.latitude, weather.longitude), [float(v or 0) for v in site.values()]) > _FAR_DEGREES:
        notes.append("- This weather is for another place than the study's. The sun is placed where the weather is.")
    with located(path):
        if missing := [column for column in _NEEDED if column not in found.frame]:
            raise InputError(f"has no {', '.join(missing)}", "A forecast needs at least ghi and temp_air.")
        edges = np.append(pd.DatetimeIndex(found.frame.index).as_unit("s").asi8, weather.rows.ends[-1])
        first, last = _span(edges, timezone, start, days)
        used = (edges[1:] > first) & (edges[:-1] < last)
        frame, hours = found.frame.loc[used, _NEEDED], np.diff(edges)[used] / 3600
        for time in frame.index[frame.isna().any(axis=1)][:1]:
            remedy = "Fill in the values, or interpolate with --weather-key 'max_gap=12 h'."
            raise InputError(f"has no values at {time.tz_convert(timezone):%Y-%m-%d %H:%M} ({timezone})", remedy)
        lights = [plant.light(rows, h, weather.latitude, weather.longitude) for h, rows in frame.groupby(hours)]
    values = np.column_stack([pd.concat(lights).sort_index(), frame["temp_air"]])
    return Stepwise(np.append(edges[:-1][used].clip(min=first), last), values), notes


def _span(edges: np.ndarray, timezone: str, start: datetime | None, days: float | None) -> tuple[int, int]:
    first = int(edges[0])
    if start is not None:
        first = int(pd.Timestamp(start).tz_localize(timezone, ambiguous=True, nonexistent="shift_forward").timestamp())
    last = int(edges[-1]) if days is None else first + round(days * 86400)
    if not edges[0] <= first < last <= edges[-1]:
        begins, ends = local_times(edges[[0, -1]], timezone).strftime("%Y-%m-%d %H:%M")
        raise InputError(f"runs from {begins} to {ends} ({timezone})", "Keep --start and --days within that.")
    return first, last


def load_factors(plant: SolarPlant, inputs: Inputs, first: int, last: int, downloads: Path | None) -> Stepwise:
    """What scales each stream, with an edge only where something changes."""
    timezone = inputs.calendar.timezone
    day = local_times(np.array([first]), timezone)[0].date()
    midnight = Calendar(day, 24, 24, timezone).utc[0].timestamp()
    steps = math.ceil((last - midnight) / 3600 / _SCHEDULE_STEP_H)
    calendar = Calendar(day, steps * _SCHEDULE_STEP_H, _SCHEDULE_STEP_H, timezone)
    found = {scale: _on(calendar, scale, plant.study, inputs, downloads) for scale in dict.fromkeys(plant.schedules)}
    factors = np.column_stack([found[schedule] for schedule in plant.schedules])
    changes = np.append(True, np.any(factors[1:] != factors[:-1], axis=1))
    return Stepwise(np.append(calendar.utc.asi8[changes], last), factors[changes])


def _on(calendar: Calendar, schedule: Varying, study: Study, inputs: Inputs, downloads: Path | None) -> np.ndarray:
    year = int(np.clip(calendar.start.year, study.years[0], study.years[-1]))
    if schedule.series is None:
        return np.full(calendar.steps, schedule.in_year(year))
    spec = study.series[schedule.series]
    if spec.values is not None and spec.step is None:
        spec = spec.model_copy(update={"step": study.time.step})
    with located(study.path, f"series.{schedule.series}"):
        values = load_series(spec, calendar, study.currency, downloads).values
    return values * yearly_factors(study, inputs, schedule.series)[study.years.index(year)]
