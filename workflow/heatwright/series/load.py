"""A study's series and weather, placed on its calendar."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from heatwright.errors import InputError, located
from heatwright.series import patterns
from heatwright.series.calendar import Calendar
from heatwright.series.cautions import lost_peak, misplaced_weekend
from heatwright.series.downloads import Download, cached, series_download, weather_download
from heatwright.series.fit import fit, fit_repeating, step_seconds
from heatwright.series.fit_gaps import GapRule
from heatwright.series.quantities import annual_total, conversion_of, quantity
from heatwright.series.reading.rates import as_rates
from heatwright.series.reading.record import read_record
from heatwright.series.reading.weather import Weather, check_noon, read_weather
from heatwright.study.series import FileSpec, SeriesSpec, Site

# Clock changes, time zones and midnights all fall on quarters of an hour, so no such step straddles one.
_FINE_SECONDS = 900
_UNITS_OF_WEATHER = ("K", "kW/m2", "m/h")
_KM_PER_DEGREE, _FAR_KM = 111.2, 100


@dataclass(frozen=True)
class LoadedSeries:
    """One value for each step of the calendar, as the mean over the step, in canonical units.

    `unit` names the canonical unit, such as "kW" or "money/kWh", and is "" for pure numbers.
    Energy per interval has become power. `notes` say what was inferred, aligned or filled, and `cautions`
    what may mislead.
    """

    values: np.ndarray
    unit: str
    origin: str
    generated: bool = False
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()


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


@dataclass(frozen=True)
class _Source:
    """`on` gives the values and notes for a calendar of fine steps. `unit` is None where nothing states one."""

    on: Callable[[Calendar], tuple[np.ndarray, list[str]]]
    unit: str | None
    origin: str
    lacks_weekdays: bool = False


def load_series(spec: SeriesSpec, calendar: Calendar, currency: str, downloads: Path | None = None) -> LoadedSeries:
    """The series on `calendar`, before `mean` and `growth` scale it. Fetched files are cached in `downloads`."""
    path = _path(spec, series_download(spec, calendar), downloads)
    source = _file_source(path, spec, calendar, currency) if path else _pattern_source(spec, calendar, currency)
    fine_values, notes = _shaped(source, spec, calendar)
    values = _step_means(fine_values, calendar)
    cautions = lost_peak(fine_values, values, calendar) if path else []
    cautions += misplaced_weekend(values, calendar) if source.lacks_weekdays else []
    unit = source.unit
    if spec.total is not None:
        amount, unit = annual_total(spec.total, currency)
        if source.unit not in (None, "", unit):
            raise InputError(f"a series in {source.unit} does not add up to '{spec.total}'", "Remove 'total'.")
        year = Calendar.of_year(calendar.start.year, calendar.step_hours, calendar.timezone)
        found = float((values if calendar == year else _shaped(source, spec, year)[0]).mean() * year.hours)
        if not found > 0:
            raise InputError("the values add up to nothing, so they cannot be scaled", "Check them, or remove 'total'.")
        values = values * (amount / found)
        factor = f" by {amount / found:.4g}" if source.unit else ""
        notes.append(f"Scaled{factor} to {spec.total} in a year.")
    elif unit is None and spec.mean is not None:
        means = spec.mean.values() if isinstance(spec.mean, dict) else [spec.mean]
        with located("mean"):
            unit = max((quantity(mean, currency)[1] for mean in means), default="")
    is_generated = spec.generated or spec.scatter is not None
    return LoadedSeries(values, unit or "", source.origin, is_generated, tuple(notes), tuple(cautions))


def covered_year(spec: SeriesSpec, timezone: str = "UTC") -> int | None:
    """The calendar year that a series' file mostly covers; None for a pattern, a typical year or undated rows."""
    if spec.file is None or spec.repeat:
        return spec.year
    record = read_record(spec.file, spec, timezone, pd.Timestamp(0))
    timing, known = record.timing, ~np.isnan(record.values)
    if timing.typical or timing.ends[-1] < 366 * 86400:
        return None
    years = pd.to_datetime((timing.starts + timing.ends)[known] // 2, unit="s").year
    days = pd.Series((timing.ends - timing.starts)[known] / 86400).groupby(years).sum()
    return int(days.index[days >= 0.99 * days.max()].max())  # the latest of several whole years


def _path(spec: FileSpec, download: Download | None, folder: Path | None) -> Path | None:
    return cached(download, folder) if download else spec.file


def _pattern_source(spec: SeriesSpec, calendar: Calendar, currency: str) -> _Source:
    conversion = conversion_of(spec.unit, currency, spec.exchange_rate, spec.per)
    hours = spec.step or calendar.step_hours
    unit = None if spec.unit is None else conversion.unit
    return _Source(lambda fine: patterns.pattern_values(spec, fine, conversion, hours), unit, "pattern")


def _file_source(path: Path, spec: SeriesSpec, calendar: Calendar, currency: str) -> _Source:
    record = read_record(path, spec, calendar.timezone, calendar.local[0])
    with located(*record.place):
        conversion = conversion_of(record.unit, currency, spec.exchange_rate, spec.per)
    rule = GapRule(spec.max_gap, is_price=conversion.unit.startswith("money"))
    rates = as_rates(record, conversion, spec.cumulative, rule.longest)
    align = spec.align or ("date" if conversion.unit in _UNITS_OF_WEATHER or spec.per else "weekday")
    if spec.align == "weekday" and record.timing.typical:
        problem = "has no weekdays to align by"
        raise InputError(problem, "Give the date of its first row as 'start', or remove 'align'.", record.place)

    def on(fine: Calendar) -> tuple[np.ndarray, list[str]]:
        values, notes = fit_repeating(rates, fine, rule) if spec.repeat else fit(rates, fine, align, rule)
        if spec.exchange_rate:
            notes.append(f"Converted from {record.unit} at an exchange rate of {spec.exchange_rate:g}.")
        return values, [*rates.notes, *notes]

    unit = None if record.unit is None else conversion.unit
    return _Source(on, unit, f"{path.name}, column '{record.name}'", record.timing.typical and align == "weekday")


def _shaped(source: _Source, spec: SeriesSpec, calendar: Calendar) -> tuple[np.ndarray, list[str]]:
    fine = _finer(calendar)
    values, notes = source.on(fine)
    if spec.monthly:
        values = values * patterns.monthly_factors(spec.monthly, fine)
    if spec.scatter:
        values = values * patterns.scatter_factors(spec.scatter, fine)
    return values, notes


def _finer(calendar: Calendar) -> Calendar:
    seconds = math.gcd(step_seconds(calendar), _FINE_SECONDS)
    return replace(calendar, hours=calendar.steps * calendar.step_hours, step_hours=seconds / 3600)


def _step_means(fine_values: np.ndarray, calendar: Calendar) -> np.ndarray:
    parts = fine_values.reshape(calendar.steps, -1)
    return parts[:, 0] + (parts - parts[:, :1]).mean(axis=1)  # exact where the parts are equal


def load_weather(site: Site, calendar: Calendar, downloads: Path | None = None) -> LoadedWeather:
    """The site's weather on `calendar`."""
    path = _path(site.weather, weather_download(site), downloads) if site.weather else None
    if site.weather is None or path is None:
        raise InputError("the site has no weather", "Set 'weather' under 'site' to a weather file.")
    weather = read_weather(path, site.weather, site)
    if sunshine := weather.records.get("ghi"):
        check_noon([str(path)], sunshine.timing, sunshine.values, site)
    columns, notes, fine = {}, [*weather.notes, *_distance_note(weather, site)], _finer(calendar)
    for name, record in weather.records.items():
        values, found = fit(record, fine, "date", GapRule(site.weather.max_gap))
        columns[name] = _step_means(values, calendar)
        notes += [f"{name}: {note}" if note.startswith("Filled") else note for note in found]
    return LoadedWeather(
        pd.DataFrame(columns, index=calendar.utc),
        weather.latitude if site.latitude is None else site.latitude,
        weather.longitude if site.longitude is None else site.longitude,
        weather.altitude,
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
