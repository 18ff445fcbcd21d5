"""A site's weather, placed on a study's calendar."""

import math
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from heatwright.errors import InputError
from heatwright.series.calendar import Calendar
from heatwright.series.downloads import cached, weather_download
from heatwright.series.fit import finer, fit, step_means
from heatwright.series.fit_gaps import GapRule
from heatwright.series.reading.weather import Weather, check_noon, read_weather
from heatwright.study.series import Site

_KM_PER_DEGREE, _FAR_KM = 111.2, 100


@dataclass(frozen=True)
class LoadedWeather:
    """Means over each step of the calendar: ghi, dni and dhi in W/m2, temp_air in degrees C, wind_speed in m/s.

    A column that the file neither has nor implies is absent.
    """

    frame: pd.DataFrame
    latitude: float | None
    longitude: float | None
    origin: str
    notes: tuple[str, ...] = ()


def load_weather(site: Site, calendar: Calendar, downloads: Path | None = None) -> LoadedWeather:
    """The site's weather on `calendar`."""
    download = weather_download(site)
    path = cached(download, downloads) if download else site.weather.file if site.weather else None
    if site.weather is None or path is None:
        raise InputError("the site has no weather", "Set 'weather' under 'site' to a weather file.")
    weather = read_weather(path, site.weather, site)
    if sunshine := weather.records.get("ghi"):
        check_noon([str(path)], sunshine.timing, sunshine.values, site)
    columns, notes, fine = {}, [*weather.notes, *_distance_note(weather, site)], finer(calendar)
    for name, record in weather.records.items():
        values, found = fit(record, fine, "date", GapRule(site.weather.max_gap))
        columns[name] = step_means(values, calendar)
        notes += [f"{name}: {note}" if note.startswith("Filled") else note for note in found]
    return LoadedWeather(
        pd.DataFrame(columns, index=calendar.utc),
        weather.latitude if site.latitude is None else site.latitude,
        weather.longitude if site.longitude is None else site.longitude,
        f"{path.name} ({weather.provider})" if weather.provider else path.name,
        tuple(dict.fromkeys(notes)),
    )


def _distance_note(weather: Weather, site: Site) -> list[str]:
    if site.latitude is None or site.longitude is None or weather.latitude is None or weather.longitude is None:
        return []
    east = (weather.longitude - site.longitude + 180) % 360 - 180
    km = _KM_PER_DEGREE * math.hypot(weather.latitude - site.latitude, east * math.cos(math.radians(site.latitude)))
    where = f"the weather is for {weather.latitude:.2f} N, {weather.longitude:.2f} E, about {km:.0f} km from the site"
    if abs(east) > 15:  # its sunshine would come more than an hour before or after the site's sun
        raise InputError(where, "Use the weather of the site, or correct 'latitude' and 'longitude'.")
    return [f"Note that {where}."] if km > _FAR_KM else []
