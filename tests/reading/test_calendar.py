"""Files on a study's calendar."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from heatwright.errors import InputError
from heatwright.series.calendar import Calendar
from heatwright.series.fit_steps import interval_means

BERLIN = "Europe/Berlin"
ONE_DAY = Calendar(date(2024, 1, 31), 24, 1, "UTC")


def lines_of(times, values, header="load [MW]"):
    values = np.broadcast_to(values, len(times))
    return [
        f"time,{header}",
        *(f"{stamp},{value}" for stamp, value in zip(times.strftime("%Y-%m-%d %H:%M"), values, strict=True)),
    ]


def year_of(year, zone=BERLIN):
    return Calendar.of_year(year, 1, zone).local


def test_reversed_rows_give_the_same_series(load):
    header, *rows = lines_of(year_of(2024), np.arange(8784))
    np.testing.assert_array_equal(
        load(Calendar.of_year(2024, 1, BERLIN), [header, *rows[::-1]]).values, np.arange(8784) * 1000
    )


def test_a_blank_price_is_refused_by_file_column_and_time(load):
    lines = lines_of(ONE_DAY.local, [10, 20, "", 40, *[50] * 20], "spot [EUR/MWh]")
    with pytest.raises(InputError, match=r"data.csv: column 'spot': no values from 2024-01-31 02:00.*'max_gap: 1 h'"):
        load(ONE_DAY, lines)
    assert load(ONE_DAY, lines, max_gap="1 h").values[2] == pytest.approx(0.030)


def test_the_days_of_the_clock_changes_have_23_and_25_hours(load):
    calendar = Calendar.of_year(2024, 1, BERLIN)
    energy = pd.Series(load(calendar, lines_of(calendar.local, 1)).values, calendar.local)
    assert (energy["2024-03-31"].sum(), energy["2024-10-27"].sum()) == (23_000, 25_000)
    autumn = Calendar(date(2024, 10, 27), 25, 1, BERLIN)
    prices = load(autumn, lines_of(autumn.local, [0, 0, 30, 70, *[0] * 21], "p [EUR/MWh]"))
    assert prices.values[2:4].tolist() == pytest.approx([0.03, 0.07])


def test_a_deleted_hour_is_filled_and_reported_by_its_time(load):
    series = load(ONE_DAY, lines_of(ONE_DAY.local.delete(5), np.delete(np.arange(24) * 10, 5), "p [EUR/kWh]"))
    assert series.values[5] == 50
    assert any("1 h from 2024-01-31 05:00" in note for note in series.notes)


def test_a_long_gap_is_refused_only_where_it_is_used(load):
    lines = lines_of(pd.date_range("2024-01-30", periods=72, freq="h").delete(range(5, 15)), 1)
    assert load(ONE_DAY, lines).values.tolist() == [1000] * 24
    with pytest.raises(InputError, match="no values from 2024-01-30 05:00 to 2024-01-30 15:00"):
        load(Calendar(date(2024, 1, 30), 24, 1, "UTC"), lines)


def test_many_short_gaps_are_refused(load):
    week = Calendar(date(2024, 1, 1), 168, 1, "UTC")
    with pytest.raises(InputError, match="50% of the time has no values"):
        load(week, lines_of(week.local, [1, ""] * 84))


def test_a_missing_value_code_is_not_a_load(load):
    assert load(ONE_DAY, lines_of(ONE_DAY.local, [2, -999, *[4] * 22])).values[1] == 3000


@pytest.mark.parametrize("step", [0.25, 1, 2])
def test_an_hour_followed_by_quarters(load, step):
    times = pd.to_datetime([f"2025-10-01 {time}" for time in ("00:00", "01:00", "01:15", "01:30", "01:45")])
    prices = load(Calendar(date(2025, 10, 1), 2, step, "UTC"), lines_of(times, [100, 0, 0, 0, 40], "p [EUR/MWh]"))
    assert (prices.values * 1000 * step).sum() == pytest.approx(110)
    assert not any("Filled" in note for note in prices.notes)


def test_a_load_and_a_tariff_of_other_years_keep_their_weekdays(load):
    calendar = Calendar.of_year(2024, 1, BERLIN)
    power = load(calendar, lines_of(year_of(2021), 1 * (year_of(2021).weekday < 5)))
    price = load(calendar, lines_of(year_of(2020), 100 * (year_of(2020).weekday < 5), "p [EUR/MWh]"))
    assert power.values @ price.values == pytest.approx(628_800)
    assert any("by weekday" in note for note in power.notes)


def test_a_shift_stays_at_its_hour_when_the_clocks_change_in_another_week(load):
    calendar = Calendar.of_year(2024, 1, BERLIN)
    moved = load(calendar, lines_of(year_of(2018), 1 * (year_of(2018).hour == 8)))
    np.testing.assert_array_equal(moved.values, 1000 * (calendar.local.hour == 8))


def test_alignment_by_date_or_not_at_all(load):
    calendar, source = Calendar.of_year(2024, 1, "UTC"), year_of(2021, "UTC")
    lines = lines_of(source, source.month + source.day / 100, "t [°C]")
    series = load(calendar, lines)
    moved = pd.Series(series.values, calendar.local)
    found = [moved[f"2024-{day} 12:00"] for day in ("02-28", "02-29", "03-01", "12-31")]
    assert found == pytest.approx([2.28, 2.28, 3.01, 12.31])
    assert series.unit == "K" and "29 February repeats 28 February." in series.notes
    with pytest.raises(InputError, match="runs from 2021-01-01 00:00 to 2022-01-01 00:00"):
        load(calendar, lines, align="none")


def test_the_study_year_is_used_although_another_fits_better(load):
    times = pd.date_range("2021-01-01", "2023-01-01", freq="h", inclusive="left")
    lines = lines_of(times, times.year - 2020, "MW")
    lines[0] = "time (UTC),MW"
    assert (load(Calendar.of_year(2021, 1, BERLIN), lines).values[1:] == 1000).all()


def test_twelve_months_from_july_make_a_year(load):
    times = pd.date_range("2020-07-01", "2021-07-01", freq="h", inclusive="left")
    calendar = Calendar.of_year(2021)
    values = load(calendar, lines_of(times, times.weekday + 10 * (times.month == 9))).values / 1000
    np.testing.assert_array_equal(values % 10, calendar.local.weekday)
    assert set(calendar.local[values >= 10].strftime("%m")) == {"08", "09"}


def test_part_of_a_year_is_refused_with_the_dates(load):
    with pytest.raises(InputError, match=r"leaves 2021-11-01 00:00 to 2022-01-01 00:00"):
        load(Calendar.of_year(2021), lines_of(pd.date_range("2021-01-01", "2021-10-31 23:00", freq="h"), 1))


@pytest.mark.parametrize("step", [0.25, 1, 3])
def test_energy_per_quarter_hour_becomes_power(load, step):
    quarters = pd.date_range("2024-01-31", periods=96, freq="15min")
    series = load(Calendar(date(2024, 1, 31), 24, step, "UTC"), lines_of(quarters, [10, 20, 30, 40] * 24, "kWh"))
    assert (series.unit, series.values.sum() * step) == ("kW", pytest.approx(2400))
    assert series.values.max() == pytest.approx(160 if step == 0.25 else 100)


@pytest.mark.parametrize("frequency", ["D", "MS", "6h"])
def test_long_steps_follow_the_wall_clock(load, frequency):
    calendar, times = Calendar.of_year(2024, 1, BERLIN), pd.date_range("2024-01-01", "2024-12-31 23:00", freq=frequency)
    series = load(calendar, lines_of(times, 1000 * (times.month == 10), "gas [kWh]"))
    assert series.values[calendar.local.month == 10].sum() == pytest.approx(1000 * (times.month == 10).sum())
    assert series.values[calendar.local.month != 10].sum() == 0
    assert not any("Filled" in note for note in series.notes)


def test_a_counter_is_not_taken_for_consumption(load):
    lines = lines_of(pd.date_range("2024-01-31", periods=25, freq="h"), 9000 + np.arange(25) ** 2, "kWh")
    with pytest.raises(InputError, match="'cumulative'"):
        load(ONE_DAY, lines)
    assert load(ONE_DAY, lines, cumulative=True).values.tolist() == [2 * hour + 1 for hour in range(24)]
    assert load(ONE_DAY, lines[:2] + lines[3:], cumulative=True).values[:3].tolist() == [2, 2, 5]
    with pytest.raises(InputError, match="no readings from 2024-01-31 00:00 to 2024-01-31 09:00"):
        load(ONE_DAY, lines[:2] + lines[10:], cumulative=True)


@pytest.mark.parametrize(
    ("header", "keys", "value", "unit"),
    [
        ("pv", {}, 50, ""),
        ("p", {"unit": "ct/kWh"}, 0.5, "money/kWh"),
        ("p [€/MWh]", {"unit": "EUR/MWh"}, 0.05, "money/kWh"),
        ("PriceEUR", {"unit": "EUR/MWh"}, 0.05, "money/kWh"),
        ("price_mwh", {"unit": "EUR/MWh"}, 0.05, "money/kWh"),
        ("p [NOK/MWh]", {"exchange_rate": 0.1}, 0.005, "money/kWh"),
        ("co2 [gCO2/kWh]", {}, 50e-6, "t/kWh"),
        ("pv [W]", {"per": "2 kW"}, 0.025, ""),
        ("pv [kWh/kWp]", {}, 50, ""),
        ("heat [kW]", {"per": "100 m2"}, 0.5, "kW/m2"),
        ("steam [kg]", {}, 0.05, "t/h"),
        ("t [°F]", {}, 10, "K"),
        ("shape", {"mean": "3 MW"}, 50, "kW"),
    ],
)
def test_units(load, header, keys, value, unit):
    series = load(ONE_DAY, lines_of(ONE_DAY.local, 50, header), **keys)
    assert (series.values[0], series.unit) == (pytest.approx(value), unit)


@pytest.mark.parametrize(
    ("header", "keys", "message"),
    [
        ("p [kWh]", {"unit": "kW"}, "in kWh, not kW"),
        ("p [kW]", {"unit": "MW"}, "in kW, not MW"),
        ("p [NOK/MWh]", {"unit": "EUR/MWh"}, "in NOK/MWh, not EUR/MWh"),
        ("p [NOK/MWh]", {}, "'exchange_rate'"),
        ("p [EUR/MWh]", {"exchange_rate": 2}, "not in another currency"),
        ("PriceEUR", {}, "cannot be in 'EUR'"),
        ("t", {"unit": "K"}, "too low for kelvin"),
        ("p", {"per": "1 kW"}, "no unit to divide"),
    ],
)
def test_doubtful_units_are_refused(load, header, keys, message):
    with pytest.raises(InputError, match=f"data.csv: column .*{message}"):
        load(ONE_DAY, lines_of(ONE_DAY.local, 50, header), **keys)


def test_the_currency_may_stand_in_a_column(load):
    with pytest.raises(InputError, match="is in GBP"):
        load(ONE_DAY, lines_of(ONE_DAY.local, "50,GBP", "Price [Currency/MWh],Currency"))


def test_undated_rows(load):
    calendar = Calendar.of_year(2023, 1, BERLIN)
    rows = [f"{row + 1},{row // 4}" for row in range(35040)]
    series = load(calendar, ["step,load", *rows[::-1]], unit="kW")
    np.testing.assert_array_equal(series.values, np.arange(8760))
    assert any("no dates" in note and "15 min" in note for note in series.notes)
    started = load(ONE_DAY, ["kW", "9", "4", "6"], start="2024-01-30 12:00", step="12 h")
    assert started.values.tolist() == [4] * 12 + [6] * 12


@pytest.mark.parametrize(
    "lines",
    [
        lines_of(pd.date_range("2023-07-05", periods=168, freq="h"), np.roll(np.arange(168) * 2, -48), "kW"),
        ["kW", *map(str, np.arange(168) * 2)],
    ],
    ids=["dated from Wednesday", "undated"],
)
def test_a_week_stands_for_the_year(load, lines):
    calendar = Calendar.of_year(2024, 1, BERLIN)
    np.testing.assert_array_equal(
        load(calendar, lines, repeat=True).values, 2 * (calendar.local.weekday * 24 + calendar.local.hour)
    )
    with pytest.raises(InputError, match="'repeat: true'"):
        load(calendar, lines)


def test_a_day_with_times_but_no_date(load):
    lines = ["time,kW", *(f"{(hour + 1):02}:00,{hour * 2}" for hour in range(24))]
    assert load(ONE_DAY, lines, repeat=True).values.tolist() == list(range(0, 48, 2))


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(-50, 50)), min_size=1, max_size=20), st.integers(1, 7))
def test_means_agree_with_counting_each_second(pieces, step):
    lengths, values = np.array(pieces).T
    each_second = np.repeat(values, lengths)
    starts = np.arange(len(each_second) // step) * step
    means = interval_means(np.append(0, np.cumsum(lengths)), values.astype(float), starts, starts + step)
    np.testing.assert_allclose(means, [each_second[start : start + step].mean() for start in starts], atol=1e-9)
