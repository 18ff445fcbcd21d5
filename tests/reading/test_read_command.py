import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from heatwright.cli import app
from heatwright.errors import InputError
from heatwright.series.preview import preview

METER = ["Datum;Bezug [kWh]", "01/02/2024 00:15;2,5", "01/02/2024 00:30;5"]


def run(*arguments):
    return CliRunner().invoke(app, ["read", *map(str, arguments)], catch_exceptions=False).output


def test_a_meter_file_is_explained_and_written_as_power_in_utc(write, tmp_path):
    out = tmp_path / "new" / "clean.csv"
    said = run(
        write(METER), "--timezone", "Europe/Oslo", "--set", "day_first=true", "--set", "stamps=end", "--out", out
    )
    assert out.read_text().split() == ["time,value", "2024-01-31T23:00:00Z,10", "2024-01-31T23:15:00Z,20"]
    assert "mean 15, min 10, max 20 kW" in said and "decimal comma" in said and "Europe/Oslo" in said


def test_weather_is_recognised_by_its_columns(write, tmp_path):
    lines = ["time,GHI,Temperature", "2024-06-01 11:00,500,20", "2024-06-01 12:00,600,21"]
    run(write(lines), "--set", "latitude=50", "--set", "longitude=0", "--out", tmp_path / "out.csv")
    assert list(pd.read_csv(tmp_path / "out.csv")) == ["time", "ghi", "dni", "dhi", "temp_air"]


def test_a_long_gap_stays_empty(write):
    times = pd.date_range("2024-01-31", periods=24, freq="h").delete(range(5, 15))
    found = preview(write(["time,kW", *(f"{time},1" for time in times)]), {})
    assert found.frame["value"].isna().tolist() == [False] * 5 + [True] + [False] * 9
    assert "No values for 10 h from 2024-01-31 05:00" in found.summary[-1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--timezone", "Europe/Olso"], "Did you mean 'Europe/Oslo'"),
        (["--set", "colour=red"], "cannot set"),
        (["--set", "stamps=late"], "stamps: .*'start'"),
        (["--set", "day_first=true", "--unit", "furlong"], "not a known unit"),
        (["--set", "day_first=true", "--out", "SELF"], "overwrite"),
    ],
)
def test_bad_options(write, options, message):
    path = write(METER)
    with pytest.raises(InputError, match=message):
        run(path, *(path if option == "SELF" else option for option in options))


CELLS = ["time", "hour", "kWh", "ghi", "day", "month", "2024-03-31 02:00", "2024-03-31", "31.03.24", "24:00", "1", "25"]
CELLS += ["-999", "1,5", "", "-", '"', "00 - 01", "1e400", "45000", "2024-10-27T02:00+02:00", "°C", "Total"]


@settings(max_examples=150)
@given(st.lists(st.lists(st.sampled_from(CELLS), min_size=1, max_size=4), max_size=6))
def test_any_table_is_read_or_refused_with_a_remedy(write, rows):
    try:
        assert len(preview(write([";".join(row) for row in rows]), {}, "Europe/Oslo").frame)
    except InputError as error:
        assert error.remedy and error.place
