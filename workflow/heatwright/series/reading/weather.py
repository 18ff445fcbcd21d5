"""A weather file of any format as irradiance, temperature and wind over intervals of real time."""

from dataclasses import dataclass
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

from heatwright.errors import InputError, located
from heatwright.garbage import collector_paused
from heatwright.series.quantities import conversion_of
from heatwright.series.reading import sun
from heatwright.series.reading.conventions import Conventions
from heatwright.series.reading.record import Record, open_table, with_time_columns, without_missing_codes
from heatwright.series.reading.stamps import DAY, HOUR
from heatwright.series.reading.table import Column, Table
from heatwright.series.reading.timing import Timing, dated_timing, undated_timing
from heatwright.series.reading.weather_formats import TRY_2010
from heatwright.series.reading.zones import standard_offset, wall_time
from heatwright.study.series import Site, WeatherSpec

IRRADIANCE = ("ghi", "dni", "dhi")
UNITS = dict.fromkeys(IRRADIANCE, "W/m2") | {"temp_air": "degC", "wind_speed": "m/s"}
# bhi is the beam on the horizontal.
_NAMES = {
    "ghi": "ghi G(h) shortwave_radiation ALLSKY_SFC_SW_DWN global_horizontal_irradiance global_horizontal_radiation "
    "global_horizontal global_radiation globalstrahlung swgdn irradiance irr",
    "dni": "dni Gb(n) direct_normal_irradiance direct_normal_radiation direct_normal ALLSKY_SFC_SW_DNI",
    "dhi": "dhi Gd(h) diffuse_radiation ALLSKY_SFC_SW_DIFF diffuse_horizontal_irradiance diffuse_horizontal_radiation "
    "diffuse_horizontal diffusstrahlung",
    "bhi": "bhi Gb(h) direct_radiation",
    "temp_air": "temp_air T2m temperature_2m dry-bulb dry_bulb_temperature air_temperature ambient_temperature "
    "lufttemperatur außentemperatur temperature temperatur temp t_amb t_air t_ext",
    "wind_speed": "wind_speed WS10m wind_speed_10m wspd windgeschwindigkeit wind",
}
_SUFFIXES = ("", "_w_m2", "_wh_m2", "_c", "_degc", "_m_s")
_PLAUSIBLE = {"temp_air": (-90, 60), "wind_speed": (0, 80)}
_PLAUSIBLE_IRRADIANCE = (-50, 1600)
_NOTED_LAG, _REFUSED_LAG, _ABSURD_LAG = 20 * 60, 45 * 60, 3.5 * HOUR


@dataclass(frozen=True)
class Weather:
    """A record for each variable, in `UNITS`. Irradiance may lie off the intervals of the `rows` by part of a step."""

    records: dict[str, Record]
    rows: Timing
    provider: str | None
    latitude: float | None
    longitude: float | None
    notes: tuple[str, ...]


def weather_columns(table: Table, spec: WeatherSpec) -> dict[str, Column]:
    named: dict[str, Column] = {variable: table.column(name) for variable, name in spec.columns.items()}
    for variable, names in _NAMES.items():
        if variable not in named:
            column = table.find(*(name + suffix for name in names.split() for suffix in _SUFFIXES))
            named |= {variable: column} if column and column.is_numeric and column not in named.values() else {}
    return named


@collector_paused()
def read_weather(path: Path, spec: WeatherSpec, site: Site) -> Weather:
    return weather_of(*open_table(path, spec), spec, site)


def weather_of(table: Table, conventions: Conventions, spec: WeatherSpec, site: Site) -> Weather:
    table, timing, values = _timed_values(table, conventions, spec, site)
    place = site if conventions.latitude is None or conventions.longitude is None else conventions
    sunny = _on_the_horizontal({name: values.pop(name) for name in (*IRRADIANCE, "bhi") if name in values})
    sun_timing = timing.moved(conventions.sun_lag)
    if "ghi" in sunny:
        sun_timing = _checked_against_sun(table, sun_timing, sunny["ghi"], place.longitude, conventions, spec, site)
    if place.latitude is not None and place.longitude is not None:
        sunny, notes = sun.complete_irradiance(sunny, sun_timing, place.latitude, place.longitude)
        table.notes.extend(notes)
    values |= sunny
    _note_absent(table, values, place.latitude is None or place.longitude is None)
    if (spec.stamps or conventions.marks) == "middle":  # slow variables lose nothing by standing for the whole step
        timing = timing.moved(timing.step // 2 - int(timing.starts[0] + timing.step // 2) % timing.step)
    records = {
        name: Record(values[name], sun_timing if name in sunny else timing, unit, name, (*table.place(), name))
        for name, unit in UNITS.items()
        if name in values
    }
    return Weather(records, timing, conventions.provider, place.latitude, place.longitude, tuple(table.notes))


def _timed_values(
    table: Table, conventions: Conventions, spec: WeatherSpec, site: Site
) -> tuple[Table, Timing, dict[str, np.ndarray]]:
    table, time_columns = with_time_columns(table, spec)
    columns = weather_columns(table, spec)
    raw = {name: without_missing_codes(table, column, table.numbers(column)) for name, column in columns.items()}
    raw = {name: values for name, values in raw.items() if not np.isnan(values).all()}
    if not raw.keys() & UNITS.keys():
        remedy = "Name them ghi, dni, dhi, temp_air and wind_speed, or set 'columns', such as {ghi: Pyranometer}."
        raise InputError("found no columns of weather", remedy, table.place())
    if time_columns.is_dated:
        together = np.column_stack(list(raw.values()))
        timing = dated_timing(table, time_columns, together, spec, conventions, site.timezone, "weather")
    else:
        timing = undated_timing(table, spec, site.timezone, None)
    return table, timing, {name: _converted(table, name, columns[name], raw[name], timing, conventions) for name in raw}


def _converted(
    table: Table, name: str, column: Column, raw: np.ndarray, timing: Timing, conventions: Conventions
) -> np.ndarray:
    wanted = UNITS.get(name, "W/m2")
    unit = column.unit or wanted
    if conventions.provider == "NASA POWER" and unit.endswith("J/h"):  # per square metre goes without saying there
        unit += "/m2"
    if conventions.provider is None and (column.name != name or not column.unit):
        table.note(f"Took '{column.name}' as {name} in {unit}.")
    with located(*table.place(column=column)):
        conversion, target = conversion_of(unit), conversion_of(wanted)
        if conversion.unit != target.unit:
            raise InputError(f"{name} cannot be in {unit}", "Choose the right column with 'columns'.")
        values = conversion.apply(raw[timing.rows], (timing.ends - timing.starts) / HOUR) / target.factor
    least, most = _PLAUSIBLE.get(name, _PLAUSIBLE_IRRADIANCE)
    for index in np.flatnonzero((values < least) | (values > most))[:1]:
        problem = f"{values[index]:g} {wanted} is not a plausible {name}"
        raise InputError(
            problem, "Put the unit in the header, or blank the cell.", table.place(timing.rows[index], column)
        )
    if name == "ghi" and not column.unit and 0 < np.nanmax(values) < 2:
        problem = "the values are too small for W/m2"
        raise InputError(problem, "Put the unit in the header, like [kW/m2].", table.place(column=column))
    return values if name in _PLAUSIBLE else np.maximum(values, 0)  # pyranometers read a little below zero at night


def _on_the_horizontal(sunny: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    beam = sunny.pop("bhi", None)
    if beam is not None and "dhi" in sunny:
        sunny.setdefault("ghi", beam + sunny["dhi"])
    elif beam is not None and "ghi" in sunny:
        sunny["dhi"] = np.maximum(sunny["ghi"] - beam, 0)
    return sunny


def _checked_against_sun(
    table: Table,
    timing: Timing,
    ghi: np.ndarray,
    longitude: float | None,
    conventions: Conventions,
    spec: WeatherSpec,
    site: Site,
) -> Timing:
    if timing.step > HOUR or not np.nansum(ghi) > 0:
        return timing
    if longitude is None:
        check_noon(table.place(), timing, ghi, site)
        return timing
    lag = sun.seconds_after_noon(timing, ghi, longitude)
    weeks_long = timing.ends[-1] - timing.starts[0] >= 28 * DAY
    if conventions.provider == TRY_2010 and weeks_long and abs(lag) < _REFUSED_LAG:
        # Their header says MEZ, but the sunshine lies a quarter to half an hour early, by station.
        shift = -round(lag / 900) * 900
        table.note(f"Moved the irradiance by {shift // 60:+} min, which centres it on solar noon.")
        return timing.moved(shift)
    settled = conventions.provider or (spec.stamps and spec.timezone) or not weeks_long
    side = "after" if lag > 0 else "before"
    finding = f"the sunshine is centred {abs(lag) / 60:.0f} min {side} solar noon"
    if abs(lag) > (_ABSURD_LAG if settled else _REFUSED_LAG):
        raise InputError(finding, "Check the longitude, and set the file's 'timezone' and 'stamps'.", table.place())
    if abs(lag) > _NOTED_LAG and weeks_long:
        table.note(f"At this longitude {finding}. Check the file's 'timezone' and 'stamps'.")
    return timing


def check_noon(place: list[str], timing: Timing, ghi: np.ndarray, site: Site) -> None:
    """Refuses sunshine that falls far from midday on the site's clock, where it would miss the plant's shifts."""
    if timing.step > HOUR or not np.nansum(ghi) > 0:
        return
    offset = standard_offset(ZoneInfo(site.timezone), wall_time(timing.starts[0]).year)
    lag = sun.seconds_after_noon(timing, ghi, (offset / 240 + 180) % 360 - 180)
    if abs(lag) > _ABSURD_LAG:
        problem = f"the sun would be highest at {wall_time(DAY / 2 + lag):%H:%M} on the site's clock ({site.timezone})"
        raise InputError(problem, "Set the site's 'timezone' or the file's, or use the weather of the site.", place)


def _note_absent(table: Table, found: dict[str, np.ndarray], unplaced: bool) -> None:
    if absent := [name for name in UNITS if name not in found]:
        table.note(f"The file has no {', '.join(absent)}.")
    if unplaced and "ghi" in found and {"dni", "dhi"} - found.keys():
        table.note("With the site's 'latitude' and 'longitude', dni and dhi are derived from ghi.")
    if "ghi" not in found and table.find("Gb(i)", "G(i)", "irradiance_direct", "global_tilted_irradiance"):
        table.note("Its irradiance is on a tilted plane, and cannot stand for the horizontal.")
