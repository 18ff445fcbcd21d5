"""The files of `heatwright forecast`."""

from pathlib import Path

import pandas as pd

from heatwright.errors import InputError
from heatwright.physics.tank_forecast import Forecast
from heatwright.report.figures.solar import forecast_course
from heatwright.report.figures.style import save, styled
from heatwright.report.gallery import write_csv
from heatwright.report.workbook import write_sheets

_MOST_DAYS_STEP_BY_STEP = 31
_DECIMALS = 8
_UNITS = (
    "Times are the start of each step, on the site's clock. Powers are means in kW, irradiance is in W/m2 and "
    "temperatures are in °C. t_tank is at the step's end."
)


def _with_iso_times(frame: pd.DataFrame) -> pd.DataFrame:
    places, times = frame["time"].factorize()
    return frame.assign(time=pd.Categorical.from_codes(places, [time.isoformat() for time in times]))


def _by_day(steps: pd.DataFrame) -> pd.DataFrame:
    """Mean powers, the hottest outlet and the last tank temperature of each day."""
    day = steps["time"].dt.tz_localize(None).dt.floor("D")
    days = steps.groupby(day).agg({"time": "first", "hours": "sum", "t_tank": "last", "t_collector_out": "max"})
    return days.join(steps.filter(like="_kw").mul(steps["hours"], axis=0).groupby(day).sum().div(days["hours"], axis=0))


def write_forecast(folder: Path, daily: pd.DataFrame, forecast: Forecast, t_start: float, about: list[str]) -> None:
    steps = forecast.steps.reset_index()
    tables = {"days": daily, "steps": _with_iso_times(steps), "streams": _with_iso_times(forecast.streams)}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, frame in tables.items():
            write_csv(folder / f"{name}.csv", frame.round(_DECIMALS), float_format=None)
        write_sheets(folder / "forecast.xlsx", "Forecast", [*about, _UNITS], tables, ".csv")
        with styled():
            is_long = len(daily) > _MOST_DAYS_STEP_BY_STEP
            figure = forecast_course(_by_day(steps) if is_long else steps, t_start, ", day by day" * is_long)
            save(figure, folder / "forecast.png", folder / "forecast.pdf")
    except OSError as error:
        raise InputError(f"cannot write there: {error.strerror}", "Give --out a writable folder.", [folder]) from None
