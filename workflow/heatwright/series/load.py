"""A study's series, placed on its calendar."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from heatwright.errors import InputError, located
from heatwright.series import patterns
from heatwright.series.calendar import Calendar
from heatwright.series.cautions import lost_peak, misplaced_weekend
from heatwright.series.downloads import cached, series_download
from heatwright.series.fit import finer, fit, fit_repeating, step_means
from heatwright.series.fit_gaps import GapRule
from heatwright.series.quantities import annual_total, conversion_of, quantity
from heatwright.series.reading.rates import as_rates
from heatwright.series.reading.record import Record, read_record
from heatwright.study.series import SeriesSpec

_UNITS_OF_WEATHER = ("K", "kW/m2", "m/h")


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
class _Source:
    """`on` gives the values and notes for a calendar of fine steps. `unit` is None where nothing states one."""

    on: Callable[[Calendar], tuple[np.ndarray, list[str]]]
    unit: str | None
    origin: str
    without_weekdays: Record | None = None


def load_series(spec: SeriesSpec, calendar: Calendar, currency: str, downloads: Path | None = None) -> LoadedSeries:
    """The series on `calendar`, before `mean` and `growth` scale it. Fetched files are cached in `downloads`."""
    download = series_download(spec, calendar)
    path = cached(download, downloads) if download else spec.file
    source = _file_source(path, spec, calendar, currency) if path else _pattern_source(spec, calendar, currency)
    fine_values, notes = _shaped(source, spec, calendar)
    values = step_means(fine_values, calendar)
    cautions = lost_peak(fine_values, values, calendar) if path else []
    cautions += misplaced_weekend(source.without_weekdays, values, calendar) if source.without_weekdays else []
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
    # A 'start' is often a guess, so it is checked too.
    lacks_weekdays = (record.timing.typical or spec.start is not None) and align == "weekday"
    return _Source(on, unit, f"{path.name}, column '{record.name}'", rates if lacks_weekdays else None)


def _shaped(source: _Source, spec: SeriesSpec, calendar: Calendar) -> tuple[np.ndarray, list[str]]:
    fine = finer(calendar)
    values, notes = source.on(fine)
    if spec.monthly:
        values = values * patterns.monthly_factors(spec.monthly, fine)
    if spec.scatter:
        values = values * patterns.scatter_factors(spec.scatter, fine)
    return values, notes
