"""Files as their providers export them, against figures that were computed from them independently."""

import numpy as np
import pandas as pd
import pvlib
import pytest

from heatwright.errors import InputError
from heatwright.series.calendar import Calendar
from heatwright.series.load import load_series
from heatwright.series.preview import preview
from heatwright.series.reading.record import read_record
from heatwright.series.reading.weather import read_weather
from heatwright.series.site_weather import load_weather
from heatwright.study.series import SeriesSpec, Site, WeatherSpec

# File, column, unit, start in UTC, number of values, mean, minimum and maximum.
SERIES = [
    ("prices/nordpool_2021_hourly_eur.xlsx", "Bergen", "EUR/MWh", "2020-12-31 23:00", 8759, 74.59, 0.58, 600.16),
    ("prices/smard_2024_hourly_de_locale.csv", "Deutschland/Luxemburg", "EUR/MWh", "2023-12-31 23:00", 8784,
     78.51, -135.45, 936.28),
    ("prices/energycharts_2023_delu_exaa_15min.csv", None, "EUR/MWh", "2022-12-31 23:00", 35040, 95.04, -149.99, 800),
    ("formats/entsoe_oldest_de_2019.csv", None, "EUR/MWh", "2018-12-31 23:00", 8760, 37.67, -90.01, 121.46),
    ("formats/entsoe_old_fr_2021.csv", None, "EUR/MWh", "2020-12-31 23:00", 8760, 109.17, -66.18, 620),
    ("formats/entsoe_new_fi_2024.csv", None, "EUR/MWh", "2023-12-31 23:00", 8784, 45.57, -20.01, 1896),
    ("formats/nordpool_2019_hourly_nok.csv", "Bergen", "NOK/MWh", "2018-12-31 23:00", 8760, 386.67, 57.41, 1069.05),
    ("formats/awattar_at_2024-10-27_dst.json", None, "EUR/MWh", "2024-10-26 22:00", 24, 90.29, 39.99, 141.92),
    ("formats/energycharts_api_price.json", None, "EUR/MWh", "2024-12-09 23:00", 48, 208.24, 83.70, 445.08),
    ("loads/lastgang_2022_15min.csv", "Stromverbrauch", "kW", "2021-12-31 23:00", 35040, 1263, 820, 1840),
    ("loads/ficus_automotive.xlsx", "heat", None, "2021-01-01 00:00", 35040, 4227, 0, 31598),
]  # fmt: skip
# File, rows, kWh/m2 of ghi, and the temperature's mean, minimum and maximum.
WEATHER = [
    ("weather/bergen_iwec.epw", 8760, 747, 7.11, -8.0, 27.7),
    ("weather/geneva_iwec.epw", 8760, 1183, 10.41, -6.8, 32.1),
    ("weather/vienna_iwec.epw", 8760, 1122, 9.96, -18.3, 31.7),
    ("weather/sion_ghi_temp_only.csv", 8760, 1430, 10.67, -9.5, 32.9),
    ("formats/pvgis_tmy_45n_8e.csv", 8760, 1436, 13.56, -2.34, 34.33),
    ("formats/nsrdb_psm3_2017.csv", 17520, 1749, 8.08, -27.7, 35.0),
    ("formats/dwd_try2015_aachen.dat", 8760, 1066, 10.45, -7.7, 30.8),
    ("formats/openmeteo_berlin_short.csv", 360, None, 13.85, 5.0, 23.3),
    ("formats/openmeteo_berlin_radiation_nan.csv", 2085, None, 19.73, 9.5, 36.8),
]
VIENNA_2019 = Calendar.of_year(2019, 1, "Europe/Vienna")


@pytest.fixture
def data(reference_data):
    return reference_data / "data"


def loaded(path, calendar, currency="EUR", **keys):
    return load_series(SeriesSpec(file=path, **keys), calendar, currency).values


@pytest.mark.parametrize("case", SERIES, ids=lambda case: case[0])
def test_series(data, case):
    name, column, unit, start, count, mean, least, most = case
    record = read_record(data / name, SeriesSpec(file=data / name, column=column), "UTC")
    values = record.values[~np.isnan(record.values)]
    assert (record.unit, len(values), values.min(), values.max()) == (unit, count, least, most)
    assert round(values.mean(), 2 if isinstance(mean, float) else 0) == mean
    assert record.timing.starts[0] == pd.Timestamp(start, tz="UTC").timestamp()
    missing_autumn_hour = count == 8759
    assert (record.timing.starts[1:] != record.timing.ends[:-1]).sum() == missing_autumn_hour


@pytest.mark.parametrize("case", WEATHER, ids=lambda case: case[0])
def test_weather(data, case):
    name, rows, ghi, *temperatures = case
    frame = preview(data / name, {}, "Europe/Zurich").frame
    air = frame["temp_air"].dropna()
    assert [len(air), air.mean(), air.min(), air.max()] == pytest.approx([rows, *temperatures], abs=0.006)
    assert (round(frame["ghi"].mean() * 8.76) if "ghi" in frame else None) == ghi


def test_two_providers_agree_hour_by_hour(data):
    smard = data / "prices/smard_2019_hourly_de_locale.csv"
    entsoe = loaded(data / "formats/entsoe_oldest_de_2019.csv", VIENNA_2019)
    np.testing.assert_array_equal(loaded(smard, VIENNA_2019, column="Deutschland/Luxemburg"), entsoe)
    austria = loaded(smard, VIENNA_2019, column="Österreich") * 1000
    assert (round(austria.mean(), 2), (austria < 0).sum()) == (40.06, 68)
    with pytest.raises(InputError, match=r"column 'Ungarn': no values from 2019-"):
        loaded(smard, VIENNA_2019, column="Ungarn")


def test_the_hour_that_nord_pool_lacks_is_reported(data):
    spec = SeriesSpec(file=data / "prices/nordpool_2021_hourly_eur.xlsx", column="FR", unit="EUR/MWh")
    calendar = Calendar.of_year(2021, 1, "Europe/Oslo")
    series = load_series(spec, calendar, "EUR")
    assert any("1 h from 2021-10-31 02:00" in note for note in series.notes)
    differing = calendar.local[series.values != loaded(data / "formats/entsoe_old_fr_2021.csv", calendar)]
    assert set(differing.strftime("%m-%d %H")) == {"10-31 02"}


@pytest.mark.parametrize(
    ("name", "column", "full_load_hours"),
    [("ninja_pv_nantes.csv", "electricity", 1318), ("pvgis_hourly_2023_gran_canaria.csv", "P", 1676)],
)
def test_yields(data, name, column, full_load_hours):
    assert round(loaded(data / "formats" / name, VIENNA_2019, column=column, per="1 kW").sum()) == full_load_hours


def test_a_sheet_must_be_named_where_several_have_the_column(data):
    path = data / "loads/ficus_automotive.xlsx"
    with pytest.raises(InputError, match="Ext-Import, Demand-Rate-Factor, Demand"):
        loaded(path, VIENNA_2019, column="elec")
    assert round(loaded(path, VIENNA_2019, column="elec", sheet="Demand", unit="kW").sum() / 1e6, 2) == 199.76


@pytest.mark.parametrize(
    ("name", "reader"),
    [("pvgis_tmy_45n_8e.csv", pvlib.iotools.read_pvgis_tmy), ("nsrdb_psm3_2017.csv", pvlib.iotools.read_nsrdb_psm4)],
)
def test_values_agree_with_pvlib(data, name, reader):
    path = data / "formats" / name
    records, theirs = read_weather(path, WeatherSpec(file=path), Site()).records, reader(path)[0]
    assert len(records) == 5
    for variable, record in records.items():
        np.testing.assert_allclose(record.values, theirs[variable])


@pytest.mark.parametrize(
    ("name", "zone", "place"),
    [
        ("weather/vienna_iwec.epw", "Europe/Vienna", (48.12, 16.57)),
        ("formats/pvgis_tmy_45n_8e.csv", "Europe/Rome", (45, 8)),
        ("formats/nsrdb_psm3_2017.csv", "America/Denver", (40.53, -108.54)),
        ("formats/dwd_try2015_aachen.dat", "Europe/Berlin", (50.7931, 6.0546)),
    ],
)
def test_beam_and_diffuse_add_up_under_the_sun_of_each_step(data, name, zone, place):
    """A clock that is wrong by a quarter of an hour fails this."""
    found = load_weather(Site(timezone=zone, weather=str(data / name)), Calendar.of_year(2021, 1, zone))
    assert (found.latitude, found.longitude) == pytest.approx(place, abs=0.001)

    def mismatch(minutes):
        zenith = pvlib.solarposition.ephemeris(found.frame.index + pd.Timedelta(minutes=minutes), *place)["zenith"]
        beam = found.frame["dni"] * np.maximum(np.cos(np.radians(zenith.to_numpy())), 0)
        return (found.frame["ghi"] - found.frame["dhi"] - beam).abs().mean()

    assert min((15, 30, 45), key=mismatch) == 30
