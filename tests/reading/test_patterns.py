from datetime import date

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from heatwright.errors import InputError
from heatwright.series.calendar import Calendar
from heatwright.study.series import SeriesSpec

YEAR = Calendar.of_year(2024, 1, "Europe/Vienna")
WORKING = {"weekdays": 1, "weekend": 0}


def test_a_daily_pattern_follows_the_local_clock(load):
    series = load(YEAR, daily=[1, 3, 2], unit="MW")
    np.testing.assert_array_equal(series.values, np.array([1000, 3000, 2000])[YEAR.local.hour // 8])
    assert (series.unit, series.generated) == ("kW", False)


def test_parts_that_do_not_fit_the_steps_keep_their_energy(load):
    values = load(Calendar(date(2024, 1, 1), 24, 6, "UTC"), daily=[10, 0, 0, 0, 0], unit="kW").values
    assert values.tolist() == pytest.approx([10 * 4.8 / 6, 0, 0, 0])


def test_energy_in_each_part_becomes_power(load):
    assert load(YEAR, daily=[120, 240], unit="kWh").values[[0, 12]].tolist() == [10, 20]


@pytest.mark.parametrize("weekly", [WORKING, [1, 1, 1, 1, 1, 0, 0], {"weekdays": [1, 1], "sat": 0, "sun": [0]}])
def test_2024_has_262_weekdays(load, weekly):
    assert load(YEAR, weekly=weekly, unit="kW").values.sum() == 262 * 24


def test_a_named_day_overrides_its_group(load):
    assert load(YEAR, weekly={"fri": [1, 0], **WORKING}).values.sum() == 262 * 24 - 52 * 12


@pytest.mark.parametrize(
    ("holidays", "weekdays_off"),
    [
        ("AT", 10),  # of 13 in 2024, 6 January, 26 October and 8 December fall on a weekend
        ([date(2024, 7, 8), "2024-07-15 to 2024-07-28"], 11),
        (["12-23 to 01-02"], 9),
    ],
)
def test_holidays_follow_sunday(load, holidays, weekdays_off):
    assert load(YEAR, weekly=WORKING, holidays=holidays).values.sum() == (262 - weekdays_off) * 24


def test_holidays_with_their_own_pattern_and_monthly_factors(load):
    series = load(YEAR, daily=2, holidays={"dates": "02-29", "daily": [1, 0]}, monthly=[0, 10, *[0] * 10])
    assert series.values.sum() == 28 * 24 * 20 + 12 * 10


def test_values_last_a_step_or_as_long_as_stated(load):
    calendar = Calendar(date(2024, 1, 1), 8, 2, "UTC")
    assert load(calendar, values=[1, 2, 3]).values.tolist() == [1, 2, 3, 1]
    assert load(calendar, values=[1, 2, 3], step="1 h").values.tolist() == [1.5, 2, 2.5, 1.5]


def test_a_total_refers_to_the_year_even_in_a_campaign(load):
    series = load(Calendar(date(2024, 1, 5), 48, 1, "Europe/Vienna"), weekly=WORKING, total="6288 MWh")
    assert (series.unit, series.values.tolist()) == ("kW", pytest.approx([1000] * 24 + [0] * 24))


def test_a_total_scales_a_file(load):
    assert load(YEAR, ["shape", *["1", "3"] * 4392], total="8784 t/a").values[:2].tolist() == [0.5, 1.5]


def test_the_unit_follows_from_the_mean(load):
    assert load(YEAR, daily=[1, 2], mean={2024: "90 EUR/MWh", 2030: 0}).unit == "money/kWh"


def test_scatter_has_the_stated_size_and_persists(load):
    hourly = load(YEAR, daily=1, scatter={"hourly": 0.1})
    assert hourly.generated and hourly.values.mean() == pytest.approx(1)
    assert hourly.values.std() == pytest.approx(0.1, rel=0.03)
    assert pd.Series(hourly.values).autocorr() == pytest.approx(0.8, abs=0.03)
    daily = pd.Series(load(YEAR, daily=1, scatter={"daily": 0.2}).values).groupby(YEAR.local.date)
    assert (daily.nunique() == 1).all() and daily.first().std() == pytest.approx(0.2, rel=0.08)
    assert load(YEAR, daily=1, scatter={"hourly": 2, "daily": 2}).values.min() > 0


def test_scatter_depends_on_its_seed_and_not_on_the_calendar(load):
    keys = {"daily": [1, 3], "scatter": {"hourly": 0.1, "daily": 0.2, "seed": 4}}
    hourly = load(YEAR, **keys).values
    np.testing.assert_allclose(load(Calendar.of_year(2024, 0.25, YEAR.timezone), **keys).values, hourly.repeat(4))
    np.testing.assert_allclose(
        load(Calendar.of_year(2024, 3, YEAR.timezone), **keys).values, hourly.reshape(-1, 3).mean(1)
    )
    np.testing.assert_allclose(load(Calendar(date(2024, 1, 3), 24, 1, YEAR.timezone), **keys).values, hourly[48:72])
    assert not np.allclose(load(YEAR, **keys | {"scatter": keys["scatter"] | {"seed": 5}}).values, hourly)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "has no values"),
        ({"daily": 1, "values": 1}, "has both"),
        ({"daily": 1, "column": "a"}, "has no effect"),
        ({"daily": 1, "total": "1 GWh", "mean": "1 kW"}, "both scale"),
        ({"daily": 1, "holidays": "AT"}, "its own 'daily'"),
        ({"weekly": {"weekdays": 1}}, "no values for sat, sun"),
        ({"weekly": {"weekday": 1}}, "Did you mean 'weekdays'"),
        ({"weekly": [1] * 24}, "each of 7 days"),
        ({"weekly": WORKING, "holidays": False}, "Put it in quotes"),
        ({"weekly": WORKING, "holidays": ["24-12"]}, "month before the day"),
        ({"download": "energy-charts"}, "is needed for a download"),
    ],
)
def test_the_schema_refuses_contradictions(keys, message):
    with pytest.raises(ValidationError, match=message):
        SeriesSpec.model_validate(keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"weekly": WORKING, "holidays": "Austria-Hungary"}, "no public holidays"),
        ({"weekly": WORKING, "holidays": ["2023-08-15"]}, "not in the study's year"),
        ({"daily": 0, "total": "1 GWh"}, "add up to nothing"),
        ({"daily": 1, "total": "1 MW"}, "not an amount"),
        ({"daily": 1, "unit": "EUR/MWh", "total": "1 GWh"}, "does not add up"),
    ],
)
def test_patterns_that_cannot_be_met(load, keys, message):
    with pytest.raises(InputError, match=message):
        load(YEAR, **keys)
