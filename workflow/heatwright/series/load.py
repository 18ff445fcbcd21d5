"""A study's series and weather, placed on its calendar."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from heatwright.series.calendar import Calendar
from heatwright.study import units
from heatwright.study.series import SeriesSpec, Site


@dataclass(frozen=True)
class LoadedSeries:
    """One value for each step of the calendar, as the mean over the step, in canonical units.

    `unit` names the canonical unit, such as "kW" or "money/kWh", and is "" for pure numbers.
    Energy per interval has become power. `notes` say what was inferred, aligned or filled.
    """

    values: np.ndarray
    unit: str
    origin: str
    generated: bool = False
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class LoadedWeather:
    """Means over each step of the calendar: ghi, dni and dhi in W/m2, temp_air in degrees C, wind_speed in m/s.

    A column that the file neither has nor implies is absent.
    """

    frame: pd.DataFrame
    latitude: float | None
    longitude: float | None
    altitude: float | None
    origin: str
    notes: tuple[str, ...] = ()


def load_series(spec: SeriesSpec, calendar: Calendar, currency: str, downloads: Path | None = None) -> LoadedSeries:
    """The series on `calendar`, before `mean` and `growth` scale it. Fetched files are cached in `downloads`."""
    factor = units.to_canonical(spec.unit or "", currency)
    if spec.daily:
        hours = calendar.local.hour + calendar.local.minute / 60
        values = np.array(spec.daily)[(hours * len(spec.daily) / 24).astype(int)]
    else:
        values = np.resize(np.array(spec.values), calendar.steps)
    return LoadedSeries(values * factor, (spec.unit or "").replace(currency, "money"), "pattern")


def load_weather(site: Site, calendar: Calendar, downloads: Path | None = None) -> LoadedWeather:
    """The site's weather on `calendar`."""
    raise NotImplementedError
