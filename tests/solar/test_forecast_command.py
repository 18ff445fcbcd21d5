import math

import pandas as pd
import pytest
import yaml
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

from heatwright.cli import app
from heatwright.errors import InputError
from heatwright.results import table, write_table

WASH = {"type": "process", "streams": {"wash": {"t_supply": 20, "t_target": 50, "heat": "58 kW"}}, "schedule": "shift"}
SIZES = ["--area", "2000", "--volume", "50"]


@pytest.fixture
def run(hospital, tmp_path):
    """Runs the command on the hospital, and returns what it printed and the steps that it would write."""
    resources = hospital().path.parents[2] / "resources"

    def forecast(*options, weather=None, overrides=None):
        study = tmp_path / "study.yaml"
        study.write_text(yaml.safe_dump(hospital(overrides).document).replace("../../resources", str(resources)))
        file = weather or resources / "hospital_solar/three_days.csv"
        return CliRunner().invoke(app, ["forecast", str(study), str(file), *options], catch_exceptions=False).stdout

    return forecast


@pytest.fixture
def tables(run, monkeypatch):
    """The forecast that the command would write, without the cost of drawing it."""

    def forecast(*options, **more):
        found = []
        monkeypatch.setattr("heatwright.report.forecast.write_forecast", lambda *given: found.append(given[2]))
        run(*options, "--out", "unused", **more)
        return found[0]

    return forecast


@pytest.fixture
def dark_weekend(tmp_path):
    """From noon on a Sunday, in another year than the study's."""
    times = pd.date_range("2026-01-04 12:00", periods=24, freq="h").strftime("%Y-%m-%dT%H:%M+01:00")
    pd.DataFrame({"time": times, "ghi": 0, "temp_air": 20}).to_csv(tmp_path / "dark.csv", index=False)
    return tmp_path / "dark.csv"


def test_the_tank_serves_monday_s_shift_until_it_is_empty(tables, dark_weekend):
    """10 m3 hold 11.6 kWh/K, so 58 kW take 5 K an hour: from 6:00, 20 K last for four of the six hours."""
    overrides = {
        "components.hospital": WASH,
        "series.shift": {"weekly": {"weekdays": [0, 1, 1, 0], "weekend": 0}},
        "components.store": {"type": "hot_water_store", "t_hot": 110, "t_cold": 70, "size": {"existing": "10 m3"}},
        "components.field.size": {"existing": "100 m2"},
    }
    steps = tables("--tank", "90", weather=dark_weekend, overrides=overrides).steps
    assert steps["t_tank"].tolist() == pytest.approx([90] * 18 + [85, 80, 75, 70, 70, 70], abs=1e-4)
    assert steps["backup_kw"].tolist() == pytest.approx([0] * 22 + [58, 58], abs=1e-3)
    assert steps["t_collector_out"].isna().all()


def test_an_idle_tank_cools_at_the_study_s_rate(tables, dark_weekend):
    """Full, it loses 1 % of 40 K an hour, at 90 K above the air."""
    overrides = {"components.hospital": WASH | {"schedule": 0}, "components.store.loss_per_hour": 0.01}
    steps = tables("--tank", "110", *SIZES, weather=dark_weekend, overrides=overrides).steps
    assert steps["t_tank"].iloc[-1] == pytest.approx(20 + 90 * math.exp(-24 * 0.4 / 90))


@pytest.mark.parametrize("step", ["7 min", "1 h", "5 h", "3 d"])
def test_the_balance_closes_at_any_step_length(tables, step):
    found = tables("--tank", "75", *SIZES, "--step", step)
    steps = found.steps
    kwh = steps.filter(like="_kw").mul(steps["hours"], axis=0).sum()
    gained = 50 * 1.16 * (steps["t_tank"].iloc[-1] - 75)
    assert kwh.collected_kw - kwh.dumped_kw - kwh.loss_kw - gained + kwh.backup_kw == pytest.approx(3 * 6049.9)
    assert steps["t_tank"].between(7.2, 110).all() and kwh.dumped_kw > 0
    loads = found.streams.set_index("time")
    by_stream = loads["load_kw"].mul(steps["hours"][loads.index].to_numpy()).groupby(loads["stream"].to_numpy()).sum()
    assert by_stream["laundry"] == pytest.approx(3 * 4 * 18)


def test_sizes_from_results_and_all_files(run, tmp_path):
    rows = [{"run": "base", "component": name, "size": size} for name, size in (("field", 1234), ("store", 56))]
    write_table(tmp_path / "design/sizes.parquet", table("sizes", rows))
    options = ["--results", str(tmp_path / "design"), "--start", "2021-06-21 12:10", "--days", "1"]
    printed = run("--tank", "80", *options, "--out", str(tmp_path / "out"))
    assert "1,234 m2" in printed and "56.0 m3" in printed
    steps = pd.read_csv(tmp_path / "out/steps.csv")
    assert steps["time"].iloc[0] == "2021-06-21T12:10:00+01:00" and steps["hours"].sum() == pytest.approx(24)
    assert steps["irradiance"].iloc[0] == pytest.approx(895.8)
    assert CalamineWorkbook.from_path(tmp_path / "out/forecast.xlsx").sheet_names == [
        "about",
        "days",
        "steps",
        "streams",
    ]
    assert (tmp_path / "out/forecast.png").stat().st_size > 10_000


def test_a_long_forecast_is_drawn_by_day(run, tmp_path, monkeypatch):
    times = pd.date_range("2026-01-01", periods=32 * 24, freq="h").strftime("%Y-%m-%dT%H:%M+01:00")
    pd.DataFrame({"time": times, "ghi": 0, "temp_air": 20}).to_csv(tmp_path / "month.csv", index=False)
    figures = []
    monkeypatch.setattr("heatwright.report.forecast.save", lambda figure, *_: figures.append(figure))
    run("--tank", "20", *SIZES, "--out", str(tmp_path / "out"), weather=tmp_path / "month.csv")
    backup = figures[0].axes[2].collections[0].get_paths()[0].vertices[:, 1]
    assert backup.max() == pytest.approx(6049.9 / 24)


@pytest.mark.parametrize(
    ("options", "text"),
    [
        (["--tank", "80"], "left to the optimiser"),
        (["--tank", "120", *SIZES], "above its limit"),
        (["--tank", "80", *SIZES, "--start", "2021-07-01"], "runs from 2021-06-21 00:00 to 2021-06-24 00:00"),
        (["--tank", "80", *SIZES, "--step", "1 s"], "too short"),
        (["--tank", "80", "--area", "1", "--volume", "0"], "--volume"),
    ],
)
def test_bad_options_are_refused(run, options, text):
    with pytest.raises(InputError, match=text):
        run(*options)


def test_a_long_gap_in_the_weather_is_refused(run, dark_weekend):
    lines = dark_weekend.read_text().splitlines()
    dark_weekend.write_text("\n".join(lines[:8] + lines[15:]))
    with pytest.raises(InputError, match="no values at 2026-01-04 19:00"):
        run("--tank", "80", *SIZES, weather=dark_weekend)
