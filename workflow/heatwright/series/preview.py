"""A raw file read without a study: a summary for people, and its clean values at the file's own step."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import yaml
from pydantic import ValidationError

from heatwright.errors import InputError, located
from heatwright.garbage import collector_paused
from heatwright.series.fit_gaps import GapRule, close_gaps, describe_gaps, filled_note
from heatwright.series.fit_steps import cyclic_means, interval_means
from heatwright.series.quantities import conversion_of
from heatwright.series.reading.rates import as_rates
from heatwright.series.reading.record import Record, open_table, read_record, value_columns, with_time_columns
from heatwright.series.reading.stamps import HOUR
from heatwright.series.reading.table import Table
from heatwright.series.reading.timing import Timing
from heatwright.series.reading.weather import IRRADIANCE, Weather, weather_columns, weather_of
from heatwright.series.reading.zones import show, show_duration
from heatwright.study.fields import KeyProblem, Spec
from heatwright.study.series import FileSpec, SeriesSpec, Site, WeatherSpec

_S = TypeVar("_S", bound=Spec)
_PLACE_KEYS = ("latitude", "longitude")
_READING_KEYS = {*FileSpec.model_fields, *_PLACE_KEYS, "column", "columns", "unit", "cumulative"} - {"file"}


@dataclass(frozen=True)
class Preview:
    """`frame` is indexed by each interval's start in UTC. Short gaps are filled, and long ones are NaN."""

    source: Path
    frame: pd.DataFrame
    summary: list[str]
    weather: Weather | None = None

    def write(self, path: Path) -> None:
        if path.resolve() == self.source.resolve():
            raise InputError("this would overwrite the file that was read", "Choose another name.", [path])
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self.frame.to_csv(path, date_format="%Y-%m-%dT%H:%M:%SZ", float_format="%.12g")
        except OSError as error:
            raise InputError(f"cannot be written ({error.strerror})", "Choose another path.", [path]) from None


def parse_settings(settings: list[str]) -> dict[str, Any]:
    keys = {}
    for setting in settings:
        key, equals, text = setting.partition("=")
        if not equals or key not in _READING_KEYS:
            raise InputError(
                f"cannot set '{setting}'", f"Write KEY=VALUE with one of: {', '.join(sorted(_READING_KEYS))}."
            )
        try:
            keys[key] = yaml.load(text, yaml.BaseLoader) if text.startswith("{") else text
        except yaml.YAMLError:
            raise InputError(f"'{text}' is not a mapping", "Write it like {Area: FI}.") from None
    return keys


@collector_paused()
def preview(path: Path, keys: dict[str, Any], timezone: str = "UTC", weather: bool = False) -> Preview:
    """`keys` are those of a study's series or weather, and the site's latitude and longitude."""
    site = _validated(Site, {"timezone": timezone} | {key: keys[key] for key in _PLACE_KEYS if key in keys})
    keys = {key: value for key, value in keys.items() if key not in _PLACE_KEYS} | {"file": path}
    if weather or "columns" in keys or not keys.keys() & {"column", "unit", "cumulative"}:
        spec = _validated(WeatherSpec, keys)
        table, conventions = open_table(path, spec)
        if weather or spec.columns or _is_weather(table, spec, conventions.provider):
            return _weather_preview(path, weather_of(table, conventions, spec, site), GapRule(spec.max_gap))
    series = _validated(SeriesSpec, keys)
    return _series_preview(path, read_record(path, series, site.timezone), series)


def _validated(kind: type[_S], keys: dict[str, Any]) -> _S:
    try:
        return kind.model_validate(keys)
    except ValidationError as error:
        first = error.errors()[0]
        cause = first.get("ctx", {}).get("error", first["msg"])
        place = [*map(str, first["loc"]), *([cause.key] if isinstance(cause, KeyProblem) else [])]
        raise InputError(str(cause), place=place) from None


def _is_weather(table: Table, spec: WeatherSpec, provider: str | None) -> bool:
    table, time_columns = with_time_columns(table, spec)
    found = weather_columns(table, spec).values()
    others = [column for column in value_columns(table, time_columns) if column not in found]
    has_power = any(column.unit and column.unit.split("/")[-1].endswith(("W", "Wh")) for column in others)
    return bool(found) and not has_power and bool(provider or len(found) > 1)


def _series_preview(path: Path, record: Record, spec: SeriesSpec) -> Preview:
    with located(*record.place):
        conversion = conversion_of(record.unit)
    rule = GapRule(spec.max_gap, is_price=conversion.unit.startswith("money"))
    rates = as_rates(record, replace(conversion, factor=1.0, offset=0.0), spec.cumulative, rule.longest)
    unit = record.unit or ""
    if conversion.per_interval:
        unit = unit.replace("Wh", "W", 1) if "Wh" in unit else f"{unit}/h"
    values, notes = _filled(rates, rule, rates.timing)
    summary = [f"{path.name}: column '{record.name}'", _extent(rates.timing), _figures(rates, "value", unit)]
    if record.unit is None:
        notes.append("No unit is known, so these are pure numbers. For a load, set 'unit' to kW or kWh.")
    return Preview(path, values.to_frame("value"), summary + [f"- {note}" for note in (*rates.notes, *notes)])


def _weather_preview(path: Path, weather: Weather, rule: GapRule) -> Preview:
    place = (
        ""
        if weather.latitude is None or weather.longitude is None
        else f" at {weather.latitude:.3f} N, {weather.longitude:.3f} E"
    )
    summary = [f"{path.name}: {weather.provider or 'a table of'} weather{place}", _extent(weather.rows)]
    columns, notes = {}, list(weather.notes)
    for name, record in weather.records.items():
        columns[name], found = _filled(record, rule, weather.rows)
        summary.append(_figures(record, name, record.unit or ""))
        notes += [f"{name}: {note}" for note in found]
    return Preview(path, pd.DataFrame(columns), summary + [f"- {note}" for note in notes], weather)


def _filled(record: Record, rule: GapRule, rows: Timing) -> tuple[pd.Series, list[str]]:
    """The record on the intervals of `rows`, and on the short gaps between them."""
    gapless = close_gaps(record, rule)
    edges = close_gaps(replace(record, timing=rows, values=np.zeros(len(rows.starts))), rule).edges
    edges = np.unique(np.concatenate([edges, rows.starts, rows.ends]))
    lag = int(record.timing.starts[0] - rows.starts[0])
    if lag:  # what the lag pushes over one end is night, and comes back at the other
        values = cyclic_means(gapless.edges, gapless.values, edges[:-1], rows.step)
    else:
        values = interval_means(gapless.edges, gapless.values, edges[:-1], edges[1:])
    refused = gapless.gaps[~gapless.allowed]
    values[np.searchsorted(refused.ravel() - lag, edges[:-1], side="right") % 2 == 1] = np.nan
    notes = filled_note(gapless.gaps[gapless.allowed], rows.zone)
    if len(refused):
        notes.append(
            f"No values for {describe_gaps(refused, rows.zone)}. A study refuses this, unless 'max_gap' allows it."
        )
    return pd.Series(values, pd.to_datetime(edges[:-1], unit="s", utc=True).rename("time")), notes


def _extent(timing: Timing) -> str:
    first, last = show(timing.starts[0], timing.zone), show(timing.ends[-1], timing.zone)
    year = ", with no year of its own" if timing.typical else ""
    return f"{len(timing.starts)} rows of {show_duration(timing.step)} from {first} to {last} ({timing.zone}){year}"


def _figures(record: Record, name: str, unit: str) -> str:
    known = ~np.isnan(record.values)
    values, hours = record.values[known], (record.timing.ends - record.timing.starts)[known] / HOUR
    mean = np.average(values, weights=hours)
    text = (
        f"{name}: {known.sum()} values, mean {mean:.6g}, min {values.min():.6g}, max {values.max():.6g} {unit}".rstrip()
    )
    if name in IRRADIANCE:
        return f"{text}, sum {values @ hours / 1000:.1f} kWh/m2"
    return f"{text}, sum {values @ hours:,.1f} {unit}h" if unit in ("W", "kW", "MW", "GW") else text
