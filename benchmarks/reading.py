"""How long a meter file takes to read, for one year and for ten at 15 min: `python benchmarks/reading.py`."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from heatwright.series.calendar import Calendar
from heatwright.series.load import load_series
from heatwright.study.series import SeriesSpec

ZONE = "Europe/Berlin"
CALENDAR = Calendar.of_year(2023, 0.25, ZONE)
REPEATS = 3


def write_meter_files(folder: Path, years: int) -> tuple[dict[str, Path], np.ndarray]:
    """The files by kind, and the load that they hold for the calendar."""
    times = pd.date_range(f"{2024 - years}-01-01", "2024-01-01", freq="15min", tz=ZONE, inclusive="left")
    load = np.random.default_rng(1).uniform(500, 3000, len(times)).round(2)
    wall = times.tz_localize(None)
    paths = {kind: folder / f"{years} years, {kind}" for kind in ("ISO CSV", "German CSV", "xlsx", "Parquet")}
    table = pd.DataFrame({"time": times, "load [kW]": load})
    table.to_csv(paths["ISO CSV"], index=False)
    table.to_parquet(paths["Parquet"])
    table.assign(time=wall.strftime("%d.%m.%Y %H:%M")).to_csv(paths["German CSV"], index=False, sep=";", decimal=",")
    with paths["xlsx"].open("wb") as stream:
        table.assign(time=wall).to_excel(stream, index=False, engine="xlsxwriter")
    return paths, load[-CALENDAR.steps :]


def seconds_to_read(path: Path, expected: np.ndarray) -> float:
    """The least processor time of several reads, each of which must be right."""
    seconds = []
    for _ in range(REPEATS):
        started = time.process_time()
        series = load_series(SeriesSpec(file=path), CALENDAR, "EUR")
        seconds.append(time.process_time() - started)
        np.testing.assert_allclose(series.values, expected)
    return min(seconds)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        (one, last_of_one), (ten, last_of_ten) = (write_meter_files(Path(folder), years) for years in (1, 10))
        print("| File | 35,040 rows | 350,592 rows | Ratio |\n|---|---|---|---|")
        for kind in one:
            short, long = seconds_to_read(one[kind], last_of_one), seconds_to_read(ten[kind], last_of_ten)
            print(f"| {kind} | {short:.2f} s | {long:.1f} s | {long / short:.1f} |", flush=True)


if __name__ == "__main__":
    main()
