"""Generated files for the tutorial, laid out like a utility's export, SMARD's prices and a DWD test reference year.

`python tests/docs/stand_ins.py FOLDER` writes them.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

ZONE = "Europe/Berlin"
HOURS = pd.date_range("2024-01-01", periods=8784, freq="h", tz=ZONE)


def _winter(times):
    return np.cos(2 * np.pi * (times.dayofyear.to_numpy() - 15) / 365)


def _by_day(times, seed):
    return np.random.RandomState(seed).random_sample(367)[times.dayofyear]


def hourly():
    """Loads in kW and the price in EUR/MWh."""
    hour = HOURS.hour.to_numpy()
    works = (HOURS.dayofweek < 5) & (hour >= 6) & (hour < 22)
    shape = 20 * np.cos(2 * np.pi * (hour - 7.5) / 12) - 25 * (HOURS.dayofweek > 4)
    columns = {
        "electricity": 4 * np.round(100 + works * (180 + 60 * _by_day(HOURS, 1))),
        "heat": np.round(250 + 150 * _winter(HOURS) + works * (500 + 200 * _by_day(HOURS, 2))),
        "price": np.round(45 + 15 * _winter(HOURS) + shape + 80 * _by_day(HOURS, 3), 2),
    }
    return pd.DataFrame(columns, HOURS)


def _write_meter(path, year):
    ends = pd.date_range(HOURS[0], periods=4 * len(HOURS) + 1, freq="15min")[1:]
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Load profile")
        sheet.write_row(0, 0, ["Generated meter data"])
        sheet.write_row(2, 0, ["Time", "Electricity [kWh]", "Heat [kW]"])
        sheet.write_column(
            3, 0, ends.tz_localize(None).to_pydatetime(), book.add_format({"num_format": "dd.mm.yy hh:mm"})
        )
        sheet.write_column(3, 1, np.repeat(year["electricity"].to_numpy() / 4, 4).tolist())
        sheet.write_column(3, 2, np.repeat(year["heat"].to_numpy(), 4).tolist())


def _write_prices(path, year):
    columns = {
        "Datum von": HOURS.strftime("%d.%m.%Y %H:%M"),
        "Datum bis": (HOURS + pd.Timedelta(hours=1)).strftime("%d.%m.%Y %H:%M"),
        "Deutschland/Luxemburg [€/MWh] Originalauflösungen": year["price"].to_numpy(),
        "Österreich [€/MWh] Originalauflösungen": year["price"].to_numpy() + 5,
        "DE/AT/LU [€/MWh] Originalauflösungen": "-",
    }
    pd.DataFrame(columns).to_csv(path, sep=";", decimal=",", float_format="%.2f", index=False, encoding="utf-8-sig")


def _write_weather(path):
    """The grid's origin lies at 52 N, 10 E, where noon is 20 min after that of UTC+1."""
    times, latitude = pd.date_range("2021-01-01", periods=8760, freq="h"), np.radians(52)
    declination = np.radians(-23.45) * np.cos(2 * np.pi * (times.dayofyear.to_numpy() + 10) / 365)
    from_noon = 2 * np.pi * (times.hour.to_numpy() + 0.5 - 12 - 1 / 3) / 24
    height = (np.sin(latitude) * np.sin(declination) + np.cos(latitude) * np.cos(declination) * np.cos(from_noon)).clip(
        0
    )
    air = 10 - 8 * _winter(times) + 3 * np.cos(from_noon - 0.6) + 6 * (_by_day(times, 5) - 0.5)
    rows = [
        f"4000000 2800000 {time.month:2} {time.day:2} {time.hour + 1:2} {t:5.1f}  3.0 {beam:4.0f} {diffuse:4.0f}"
        for time, t, beam, diffuse in zip(times, air, 750 * height * _by_day(times, 4) ** 2, 250 * height, strict=True)
    ]
    head = ["Generated weather", "Rechtswert        : 4000000 Meter", "Hochwert          : 2800000 Meter", ""]
    path.write_text("\n".join([*head, "     RW      HW MM DD HH     t   WG    B    D", "*** ", *rows, ""]))


def write_files(folder):
    folder.mkdir(parents=True, exist_ok=True)
    _write_meter(folder / "meter.xlsx", hourly())
    _write_prices(folder / "prices.csv", hourly())
    _write_weather(folder / "weather.dat")


if __name__ == "__main__":
    write_files(Path(sys.argv[1]))
