"""The files of `heatwright forecast`."""

from pathlib import Path

import pandas as pd

from heatwright.errors import InputError
from heatwright.physics.tank_forecast import Forecast
from heatwright.report.figures.solar import forecast_course
from heatwright.report.figures.style import save, styled
from heatwright.report.gallery import write_csv
from heatwright.report.workbook import MOST_CELLS, write_sheets

_UNITS = (
    "Times are the start of each step, on the site's clock. Powers are means in kW, irradiance is in W/m2 and "
    "temperatures are in °C. t_tank is at the step's end."
)


def _with_iso_times(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(time=frame["time"].map({time: time.isoformat() for time in frame["time"].unique()}))


def write_forecast(folder: Path, daily: pd.DataFrame, forecast: Forecast, t_start: float, about: list[str]) -> None:
    steps = forecast.steps.reset_index()
    tables = {"days": daily, "steps": _with_iso_times(steps), "streams": _with_iso_times(forecast.streams)}
    left_out = [name for name, frame in tables.items() if frame.size > MOST_CELLS]
    about = [*about, _UNITS, *(f"The table {name} is too long for this workbook. See {name}.csv." for name in left_out)]
    sheets = {name: frame for name, frame in tables.items() if name not in left_out}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, frame in tables.items():
            write_csv(folder / f"{name}.csv", frame)
        write_sheets(folder / "forecast.xlsx", sheets | {"about": pd.DataFrame({"about": about})})
        with styled():
            save(forecast_course(steps, t_start), folder / "forecast.png", folder / "forecast.pdf")
    except OSError as error:
        raise InputError(f"cannot write there: {error.strerror}", "Give --out a writable folder.", [folder]) from None
