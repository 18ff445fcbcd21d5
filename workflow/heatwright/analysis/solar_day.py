"""What a square metre of collector yields and what the process could take of it: in every step, and on one day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from heatwright.analysis.solar_plant import SolarPlant
from heatwright.errors import InputError
from heatwright.model.context import Context
from heatwright.model.sunlight import curve_of
from heatwright.physics.collectors import useful_heat
from heatwright.physics.solar_sizing import clear_day, coverable_demand
from heatwright.series.slices import combined_slices, error_curve, slice_means

_MOST_SLICES_ON_THE_CURVE = 30


@dataclass(frozen=True)
class SolarDays:
    """`steps` covers the calendar at the weather's own step. `day` has the clear day's sun and the mean day's demand.

    Both have `irradiance` in W/m², `temp_air`, `yield_kw_per_m2`, `demand_kw` and `coverable_kw`. `factors` scale the
    streams, with a row for each of `steps`.
    """

    steps: pd.DataFrame
    day: pd.DataFrame
    factors: np.ndarray
    step_hours: float

    def per_day(self, column: str) -> float:
        return float(self.day[column].sum() * self.step_hours)

    @property
    def daily_yields(self) -> np.ndarray:
        return self.steps["yield_kw_per_m2"].to_numpy().reshape(-1, len(self.day)).sum(axis=1) * self.step_hours


def shifted_limit(plant: SolarPlant, t_limit: float | None) -> float:
    reach = plant.delivered.shifted_high
    return reach if t_limit is None else min(reach, t_limit + plant.study.heat.dt_min / 2)


def solar_days(plant: SolarPlant, context: Context, t_limit: float | None) -> SolarDays:
    """Loads are those of the study's first year."""
    inputs, weather = context.inputs, context.inputs.weather
    assert weather is not None and weather.latitude is not None and weather.longitude is not None
    calendar, step_hours = inputs.calendar, inputs.weather_step_hours
    if calendar.hours % 24:
        raise InputError("the campaign is not made of whole days", "Give 'time.campaign.length' in days.")
    factors = np.column_stack([context.by_step(schedule)[: calendar.steps] for schedule in plant.schedules])
    factors = factors.repeat(len(weather.frame) // calendar.steps, axis=0)
    loop = plant.delivered.shifted_low, plant.delivered.shifted_high
    steps = pd.DataFrame(
        {
            "irradiance": plant.light(weather.frame, step_hours, weather.latitude, weather.longitude),
            "temp_air": weather.frame["temp_air"],
            "demand_kw": coverable_demand(plant.streams, factors, None),
            "coverable_kw": coverable_demand(plant.streams, factors, shifted_limit(plant, t_limit), loop),
        }
    ).tz_convert(calendar.timezone)
    loads = steps[["demand_kw", "coverable_kw"]].groupby((steps.index.hour + steps.index.minute / 60).to_numpy()).mean()
    day = clear_day(steps[["irradiance", "temp_air"]], "irradiance").join(loads)
    if len(day) != round(24 / step_hours):
        raise InputError("the campaign has no day without a clock change", "Move 'time.campaign.start'.")
    return SolarDays(_with_yield(plant, steps), _with_yield(plant, day), factors, step_hours)


def _with_yield(plant: SolarPlant, weather: pd.DataFrame) -> pd.DataFrame:
    t_mean = (plant.collector.t_inlet + plant.collector.t_outlet) / 2
    heat = useful_heat(weather["irradiance"], weather["temp_air"], t_mean, curve_of(plant.collector))
    return weather.assign(yield_kw_per_m2=heat)


def slice_table(days: SolarDays, tolerance: float) -> pd.DataFrame:
    """The day's means in its combined slices."""
    day = days.day.drop(columns="temp_air")
    profiles = [day[column].to_numpy() for column in ("irradiance", "demand_kw", "coverable_kw")]
    boundaries = combined_slices(profiles, days.step_hours, tolerance)
    edges = np.arange(len(day) + 1) * days.step_hours
    means = {column: slice_means(values, edges, boundaries) for column, values in day.items()}
    return pd.DataFrame({"start_h": boundaries[:-1], "end_h": boundaries[1:], **means})


def slice_errors(days: SolarDays) -> pd.DataFrame:
    return error_curve(days.day["irradiance"], days.step_hours, _MOST_SLICES_ON_THE_CURVE)
