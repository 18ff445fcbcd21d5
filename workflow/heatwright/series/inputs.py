"""All the data that a run reads from outside its study file, on one calendar."""

import math
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from heatwright.errors import InputError, located, suggest
from heatwright.series.calendar import Calendar
from heatwright.series.downloads import Download, series_download, weather_download
from heatwright.series.load import LoadedSeries, load_series
from heatwright.series.process_streams import load_streams
from heatwright.series.site_weather import LoadedWeather, load_weather
from heatwright.series.streams import StreamTable
from heatwright.study import units
from heatwright.study.components.thermal import Process
from heatwright.study.fields import Varying
from heatwright.study.schema import Study
from heatwright.study.series import WEATHER_PREFIX, WEATHER_UNITS

_SCALING_KEYS = ("mean", "growth")


@dataclass(frozen=True)
class Inputs:
    """The series before any scaling by year. The weather keeps steps of at most an hour, to place the sun."""

    calendar: Calendar
    series: dict[str, LoadedSeries]
    weather: LoadedWeather | None = None
    streams: dict[str, StreamTable] = field(default_factory=dict)
    """By process."""
    derived: dict[str, np.ndarray] = field(default_factory=dict)
    """Yields computed from the weather, kept for reuse."""

    @property
    def weather_step_hours(self) -> float:
        return _weather_calendar(self.calendar).step_hours

    def schedules(self) -> dict[str, str]:
        """The series that single streams name, each with a process that does."""
        return {name: process for process, table in self.streams.items() for name in table.rows["schedule"] if name}

    def from_weather_steps(self, values: np.ndarray) -> np.ndarray:
        return np.asarray(values, dtype=float).reshape(self.calendar.steps, -1).mean(axis=1)


def calendar_of(study: Study) -> Calendar:
    time = study.time
    if time.campaign is None:
        return Calendar.of_year(time.year, time.step, study.site.timezone)
    return Calendar(time.campaign.start or date(time.year, 1, 1), time.campaign.length, time.step, study.site.timezone)


def _weather_calendar(calendar: Calendar) -> Calendar:
    return replace(calendar, step_hours=math.gcd(round(calendar.step_hours * 60), 60) / 60)


def _processes(study: Study) -> list[tuple[str, Process]]:
    return [(name, spec) for name, spec in study.components.items() if isinstance(spec, Process)]


def reading_key(study: Study) -> dict[str, Any]:
    """All that `read_inputs` depends on, besides the files' content. Runs with equal keys share their inputs."""

    def unscaled(name: str) -> dict[str, Any]:
        written, spec = study.document["series"][name], study.series[name]
        # Without a unit of its own, a pattern takes the unit of its mean.
        kept = {key: value for key, value in written.items() if key not in _SCALING_KEYS or spec.unit is None}
        return {**kept, "file": str(spec.file)}

    return {
        "calendar": repr(calendar_of(study)),
        "currency": study.currency,
        "site": study.site.model_dump(mode="json"),
        "streams": {
            name: spec.model_dump(mode="json", include={"streams", "table"}) for name, spec in _processes(study)
        },
        "series": {name: unscaled(name) for name in study.series},
    }


def files_by_key(study: Study) -> dict[str, Path]:
    specs = [
        *((f"series.{name}", spec) for name, spec in study.series.items()),
        ("site.weather", study.site.weather),
        *((f"components.{name}.table", spec.table) for name, spec in _processes(study)),
    ]
    return {key: spec.file for key, spec in specs if spec is not None and spec.file is not None}


def input_files(study: Study) -> list[Path]:
    return sorted(set(files_by_key(study).values()))


def input_downloads(study: Study) -> list[Download]:
    wanted = [
        *(series_download(spec, calendar_of(study)) for spec in study.series.values()),
        weather_download(study.site),
    ]
    return [download for download in wanted if download]


def read_inputs(study: Study, downloads: Path | None = None) -> Inputs:
    calendar = calendar_of(study)
    series = {}
    for name, spec in study.series.items():
        with located(study.path, f"series.{name}"):
            series[name] = load_series(spec, calendar, study.currency, downloads)
    streams = {}
    for name, process in _processes(study):
        with located(study.path, f"components.{name}.table"):
            streams[name] = load_streams(process)
    if study.site.weather is None:
        return Inputs(calendar, series, None, streams)
    with located(study.path, "site.weather"):
        weather = load_weather(study.site, _weather_calendar(calendar), downloads)
    inputs = Inputs(calendar, series, weather, streams)
    for column, unit in WEATHER_UNITS.items():
        if column in weather.frame:
            factor = units.to_canonical("W/m2" if unit == "kW/m2" else unit)
            values = inputs.from_weather_steps(weather.frame[column].to_numpy()) * factor
            series[WEATHER_PREFIX + column] = LoadedSeries(values, unit, weather.origin)
    return inputs


def yearly_factors(study: Study, inputs: Inputs, name: str) -> np.ndarray:
    """What `mean` and `growth` multiply a series by, in each year of the study."""
    years = np.array(study.years)
    spec, loaded = study.series.get(name), inputs.series[name]
    if spec is None:
        return np.ones(len(years))
    factors = (1 + spec.growth) ** (years - years[0])
    if spec.mean is None:
        return factors
    with located(study.path, f"series.{name}.mean"):
        given = spec.mean if isinstance(spec.mean, dict) else {years[0]: spec.mean}
        means = [units.parse(given[year], loaded.unit, study.currency) for year in sorted(given)]
        if loaded.values.mean() <= 0 or min(means) < 0:
            raise InputError("scaling needs a series with a positive mean, and no negative target", "Remove 'mean'.")
    return factors * np.interp(years, sorted(given), means) / loaded.values.mean()


def _check_use(study: Study, inputs: Inputs, varying: Varying) -> None:
    name = str(varying.series)
    if name not in inputs.series:
        raise InputError(f"the weather file has no '{name.removeprefix(WEATHER_PREFIX)}'", "Use a file that has it.")
    loaded = inputs.series[name]
    if not units.fits(loaded.unit, varying.unit):
        has, needs = (unit.replace("money", study.currency) or "pure numbers" for unit in (loaded.unit, varying.unit))
        key = "unit" if not loaded.unit else "per" if not varying.unit else "column"
        raise InputError(f"needs {needs}, but the series '{name}' holds {has}", f"Set 'series.{name}.{key}'.")
    lowest = int(loaded.values.argmin())
    factors = yearly_factors(study, inputs, name)
    if varying.least is not None and (loaded.values[lowest] * factors).min() < varying.least - 1e-12:
        when = f"{inputs.calendar.local[lowest]:%Y-%m-%d %H:%M}"
        raise InputError(f"the series '{name}' falls below {varying.least:g} at {when}", "Correct the value.")


def check_inputs(study: Study, inputs: Inputs) -> None:
    """Refuse series and weather that do not suit the keys that use them."""
    for key, varying in study.series_uses():
        with located(study.path, key):
            _check_use(study, inputs, varying)
    for name, process in inputs.schedules().items():
        with located(study.path, f"components.{process}"):
            if name not in study.series:
                raise InputError(f"a stream's schedule '{name}' is no series", suggest(name, study.series))
            _check_use(study, inputs, Varying(series=name, least=0))
    for name, component in study.enabled.items():
        if not component.needs_weather or inputs.weather is None:
            continue
        place = [str(study.path), f"components.{name}"]
        if missing := [column for column in component.needs_weather if column not in inputs.weather.frame]:
            remedy = "Use a file that has it, or give 'site.latitude' and 'site.longitude' to derive dni and dhi."
            raise InputError(f"the weather lacks {', '.join(missing)}", remedy, place)
        if inputs.weather.latitude is None or inputs.weather.longitude is None:
            raise InputError("the weather file names no place", "Give 'site.latitude' and 'site.longitude'.", place)
