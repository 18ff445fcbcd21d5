"""Series without a file: shift patterns, holidays, monthly factors and scatter."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from heatwright.errors import InputError, suggest
from heatwright.series.calendar import Calendar
from heatwright.series.fit import step_seconds, utc_seconds, wall_seconds
from heatwright.series.fit_steps import cyclic_means
from heatwright.series.quantities import Conversion
from heatwright.series.reading.stamps import DAY, HOUR
from heatwright.study.series import Holidays, Scatter, SeriesSpec
from heatwright.study.time import WEEKDAYS

# Correlation of the scatter from one hour to the next, and from one day to the next.
_HOURLY_PERSISTENCE, _DAILY_PERSISTENCE = 0.8, 0.7


def pattern_values(
    spec: SeriesSpec, calendar: Calendar, conversion: Conversion, value_hours: float
) -> tuple[np.ndarray, list[str]]:
    """The pattern on a calendar whose steps do not cross midnight. Each of `values` lasts `value_hours`."""
    step = step_seconds(calendar)

    def repeated(parts: Sequence[float], seconds: float, starts: np.ndarray) -> np.ndarray:
        values = conversion.apply(np.array(parts), seconds / len(parts) / HOUR)
        return cyclic_means(np.linspace(0, seconds, len(parts) + 1), values, starts, step)

    if spec.values is not None:
        return repeated(spec.values, len(spec.values) * round(value_hours * HOUR), step * np.arange(calendar.steps)), []
    wall = wall_seconds(calendar)
    days, day_of = np.unique((wall // DAY).astype("datetime64[D]"), return_inverse=True)
    dates: list[date] = days.tolist()
    week = [spec.weekly[day] if spec.weekly else spec.daily or () for day in WEEKDAYS]
    off = _holidays(spec.holidays, dates) if spec.holidays else set()
    kinds = np.array([7 if day in off else day.weekday() for day in dates])[day_of]
    values = np.empty(calendar.steps)
    for kind, parts in enumerate([*week, (spec.holidays and spec.holidays.daily) or week[6]]):
        values[kinds == kind] = repeated(parts, DAY, wall[kinds == kind] % DAY)
    return values, [f"{len(off)} day(s) follow the holiday pattern."] if spec.holidays else []


def _holidays(spec: Holidays, dates: list[date]) -> set[date]:
    off = _public_holidays(spec.country, {day.year for day in dates}) & set(dates) if spec.country else set()
    for entry in spec.dates:
        first, last = entry.split(" to ")
        if len(first) > 5 and (int(last[:4]) < dates[0].year or int(first[:4]) > dates[-1].year):
            problem = f"{first} is not in the study's year, {dates[0].year}"
            raise InputError(problem, f"Write {first[5:]} for that day in any year.", ["holidays"])
        for day in dates:
            text = day.isoformat()[-len(first) :]
            if first <= text <= last or (first > last and not last < text < first):
                off.add(day)
    return off


def _public_holidays(code: str, years: set[int]) -> set[date]:
    import holidays

    country, _, region = code.upper().partition("-")
    try:
        return set(holidays.country_holidays(country, subdiv=region or None, years=years))
    except (NotImplementedError, AttributeError, TypeError):
        known = holidays.list_supported_countries(include_aliases=False)
        remedy = suggest(region, known[country]) if country in known else "Give a code such as AT, 'NO' or DE-BY."
        raise InputError(f"no public holidays are known for '{code}'", remedy, ["holidays"]) from None


def monthly_factors(factors: Sequence[float], calendar: Calendar) -> np.ndarray:
    return np.array(factors)[calendar.local.month - 1]


def scatter_factors(scatter: Scatter, calendar: Calendar) -> np.ndarray:
    """Factors for steps within an hour. They are drawn for the year's hours and days, whatever the calendar's steps."""
    year = Calendar.of_year(calendar.start.year, 1.0, calendar.timezone)
    hour = (utc_seconds(calendar) - utc_seconds(year)[0]) // HOUR % year.steps
    day_of_hour = np.asarray(year.local.dayofyear) - 1
    factors = _lognormal(year.steps, scatter.hourly, _HOURLY_PERSISTENCE, [scatter.seed, 0])
    factors *= _lognormal(year.steps // 24, scatter.daily, _DAILY_PERSISTENCE, [scatter.seed, 1])[day_of_hour]
    return (factors / factors.mean())[hour]


def _lognormal(count: int, deviation: float, persistence: float, seed: list[int]) -> np.ndarray:
    """The exponential of a first-order autoregressive process, with this relative standard deviation."""
    noise = np.random.RandomState(seed).standard_normal(count)  # the generator whose stream NumPy keeps fixed
    noise[0] /= np.sqrt(1 - persistence**2)
    for index in range(1, count):
        noise[index] += persistence * noise[index - 1]
    return np.exp((noise - noise.mean()) / noise.std() * np.sqrt(np.log1p(deviation**2)))
