"""Weather formats that are not plain tables: EPW and the DWD's test reference years."""

import io
import math
import re
from pathlib import Path

import numpy as np

from heatwright.errors import InputError, located
from heatwright.series.reading import binary
from heatwright.series.reading.conventions import Conventions
from heatwright.series.reading.grid import Cell, Grid, as_cell
from heatwright.series.reading.limits import check_shape, read_bytes
from heatwright.series.reading.stamps import HOUR
from heatwright.series.reading.table import Table
from heatwright.series.reading.table_file import table_of
from heatwright.series.reading.text import decode
from heatwright.series.reading.zones import fixed_zone

TRY_2010 = "DWD TRY 2010"
_EPW_HEADER_LINES = 8
_EPW_MISSING = {"ghi": 9999, "dni": 9999, "dhi": 9999, "temp_air": 99.9, "wind_speed": 999}
_TRY_NAMES = {"MM": "month", "DD": "day", "HH": "hour", "t": "temp_air", "WG": "wind_speed", "B": "bhi", "D": "dhi"}
_LEGEND = [*(f"{name}: (W/m2)" for name in ("ghi", "dni", "dhi", "bhi")), "temp_air: (degC)", "wind_speed: (m/s)"]
_TRY_HEADER = re.compile(r"^(.*\sMM\s+DD\s+HH\s.*)\n\*\*\*.*\n", re.MULTILINE)


def special_format(path: Path, encoding: str | None) -> tuple[Table, Conventions] | None:
    with located(path):
        data = read_bytes(path)
        if data.startswith((*binary.WORKBOOKS, binary.PARQUET)):
            return None
        text = decode(data, encoding)[0]
        check_shape(text.count("\n"), text.count(","))
        if text.lstrip()[:9].upper() == "LOCATION," and "DATA PERIODS" in text[:50_000].upper():
            return _epw(path, text.lstrip())
        header = _TRY_HEADER.search(text[:10_000])
        return _test_reference_year(path, text, header) if header else None


def _epw(path: Path, text: str) -> tuple[Table, Conventions]:
    from pvlib.iotools import read_epw

    try:
        data, about = read_epw(io.StringIO(text), coerce_year=2020)  # a leap year has room for every date
        zone = fixed_zone(about["TZ"] * HOUR)
    except (ValueError, KeyError, TypeError, OverflowError) as error:
        raise InputError(f"the EPW file is damaged ({str(error).splitlines()[0]:.100})", "Download it again.") from None
    for name, code in _EPW_MISSING.items():
        data[name] = data[name].mask(data[name].astype(str).isin([str(code), f"{code}.0"]))
    # The minute field holds 0 or 60 at will, so the rows within an hour are counted instead.
    hours = data.groupby(["month", "day", "hour"])
    data["minute"] = (hours.cumcount() + 1) * 60 // int(hours.size().median()) if len(data) else 0
    names = ["month", "day", "hour", "minute", *_EPW_MISSING]
    rows: list[list[Cell]] = [[*names], *([as_cell(value) for value in row] for row in data[names].to_numpy().tolist())]
    lines = list(range(_EPW_HEADER_LINES, _EPW_HEADER_LINES + len(rows)))
    grid = Grid(rows, lines, separator=",", named=True, about=_LEGEND)
    return table_of(path, grid), Conventions("EPW", zone, "end", 0, about["latitude"], about["longitude"])


def _test_reference_year(path: Path, text: str, header: re.Match[str]) -> tuple[Table, Conventions]:
    head = text[: header.start()]
    rows: list[list[Cell]] = [[_TRY_NAMES.get(name, f"TRY {name}") for name in header[1].split()]]
    lines = [head.count("\n") + 1]
    for number, line in enumerate(text[header.end() :].split("\n"), lines[0] + 2):
        if line.strip():
            rows.append([*line.split()])
            lines.append(number)
            if len(rows[-1]) != len(rows[0]):
                problem = f"the row has {len(rows[-1])} fields, but the header has {len(rows[0])}"
                raise InputError(problem, "Download the file again.", [f"line {number}"])
    table = table_of(path, Grid(rows, lines, separator=",", named=True, about=_LEGEND))
    provider, latitude, longitude = "DWD TRY", None, None
    if station := re.search(r"Lage: *(\d+)\D+(\d+)'N\D+(\d+)\D+(\d+)'O", head):
        north, north_minutes, east, east_minutes = map(int, station.groups())
        provider, latitude, longitude = TRY_2010, north + north_minutes / 60, east + east_minutes / 60
    elif cell := re.search(r"Rechtswert *: *(\d+).*\nHochwert *: *(\d+)", head):
        latitude, longitude = from_european_lambert(float(cell[1]), float(cell[2]))
    return table, Conventions(provider, fixed_zone(HOUR), None, 0, latitude, longitude)


def from_european_lambert(easting: float, northing: float) -> tuple[float, float]:
    """Latitude and longitude from EPSG:3034, the conformal conic projection on GRS 80 that the DWD's grid uses."""
    radius, eccentricity = 6378137.0, 0.0818191910428

    def flattening(latitude: float) -> float:
        sine = eccentricity * math.sin(latitude)
        return ((1 - sine) / (1 + sine)) ** (eccentricity / 2)

    def isometric(latitude: float) -> float:
        return math.tan(math.pi / 4 - latitude / 2) / flattening(latitude)

    def parallel(latitude: float) -> float:
        return math.cos(latitude) / math.sqrt(1 - (eccentricity * math.sin(latitude)) ** 2)

    south, north, origin = np.radians([35, 65, 52])
    cone = math.log(parallel(south) / parallel(north)) / math.log(isometric(south) / isometric(north))
    scale = radius * parallel(south) / (cone * isometric(south) ** cone)
    east, below_apex = easting - 4_000_000, scale * isometric(origin) ** cone - (northing - 2_800_000)
    latitude = origin
    for _ in range(6):
        latitude = math.pi / 2 - 2 * math.atan(
            (math.hypot(east, below_apex) / scale) ** (1 / cone) * flattening(latitude)
        )
    return math.degrees(latitude), 10 + math.degrees(math.atan2(east, below_apex) / cone)
