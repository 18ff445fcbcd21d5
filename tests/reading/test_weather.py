import json
from datetime import date
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest

from heatwright.errors import InputError
from heatwright.series.calendar import Calendar
from heatwright.series.reading.weather_formats import from_european_lambert
from heatwright.series.site_weather import load_weather
from heatwright.study.series import Site

BERLIN = "Europe/Berlin"
HOURS = pd.date_range("2021-01-01", periods=8760, freq="h")
PLACE = {"latitude": 50, "longitude": 15}
JUNE = Calendar(date(2021, 6, 1), 24, 1, "Etc/GMT-1")
DAY = pd.date_range("2021-06-01", periods=24, freq="h")
NOON = [400 * (hour == 12) for hour in range(24)]


def weather(path, calendar, site=None, **keys):
    site = Site.model_validate({"timezone": calendar.timezone, "weather": {"file": path, **keys}, **(site or {})})
    return load_weather(site, calendar)


def epw(times, ghi="{sun}"):
    head = ["LOCATION,Town,-,XX,made up,1,50,15,1,120", *["COMMENTS 1,"] * 6, "DATA PERIODS,1,1,Data,Sunday,1/1,12/31"]
    row = "{year},{t.month},{t.day},{hour},60,?,{t.day},0,0,0,0,0,0," + ghi + ",0,{sun},0,0,0,0,0,3" + ",0" * 13
    return head + [row.format(t=t, year=1990 + t.month, hour=t.hour + 1, sun=NOON[t.hour]) for t in times]


def tmy3(times):
    head = ['123456,"TOWN",XX,1.0,50.000,15.000,120']
    head += ["Date (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),DNI (W/m^2),DHI (W/m^2),Dry-bulb (C),Wspd (m/s)"]
    return head + [
        f"{t:%m/%d}/{1990 + t.month},{t.hour + 1:02}:00,{NOON[t.hour]},0,{NOON[t.hour]},{t.day},3" for t in times
    ]


@pytest.mark.parametrize("layout", [epw, tmy3])
def test_file_hour_13_is_noon_to_one_in_standard_time(write, layout):
    found = weather(write(layout(HOURS)), Calendar.of_year(2024, 1, BERLIN))
    standard = found.frame.tz_convert("Etc/GMT-1")
    np.testing.assert_array_equal(standard["ghi"], 400 * (standard.index.hour == 12))
    assert [standard["temp_air"][f"2024-{day} 00:00"] for day in ("02-28", "02-29", "03-01")] == [28, 28, 1]
    assert "29 February repeats 28 February." in found.notes
    assert (found.latitude, found.longitude) == (50, 15)


def nasa_json():
    stamps = DAY.strftime("%Y%m%d%H")
    values = {"ALLSKY_SFC_SW_DWN": [sun * 0.0036 for sun in NOON], "T2M": [9] * 5 + [-999] + [9] * 18}
    return json.dumps(
        {
            "geometry": {"coordinates": [15, 50, 120]},
            "properties": {"parameter": {name: dict(zip(stamps, row, strict=True)) for name, row in values.items()}},
            "header": {"title": "NASA/POWER Hourly Data", "time_standard": "LST"},
            "parameters": {"ALLSKY_SFC_SW_DWN": {"units": "MJ/hr"}, "T2M": {"units": "C"}},
        }
    )


def pvgis_json():
    hours = [{"time(UTC)": f"{t - pd.Timedelta(hours=1):%Y%m%d:%H%M}", "T2m": 9, "G(h)": NOON[t.hour]} for t in DAY]
    inputs = {"location": PLACE | {"irradiance_time_offset": 0.5}, "meteo_data": {"radiation_db": "PVGIS-ERA5"}}
    return json.dumps(
        {"inputs": inputs, "outputs": {"months_selected": [{"month": 6, "year": 2021}], "tmy_hourly": hours}}
    )


ENDS = (DAY + pd.Timedelta(hours=2)).strftime("%Y-%m-%dT%H:%M")
PROVIDERS = {
    "NASA POWER": [
        "-BEGIN HEADER-",
        "NASA/POWER Hourly Data",
        "Dates (month/day/year): 06/01/2021 through 06/01/2021 in LST",
        "Location: Latitude  50.0   Longitude 15.0",
        "ALLSKY_SFC_SW_DWN     Shortwave Downward Irradiance (Wh/m^2)",
        "-END HEADER-",
        "YEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN,T2M",
        *(f"2021,6,1,{hour},{sun},9" for hour, sun in enumerate(NOON)),
    ],
    "NASA POWER as JSON": nasa_json(),
    "PVGIS as JSON": pvgis_json(),
    "NSRDB": [
        "Source,City,Latitude,Longitude,Time Zone,Elevation,Local Time Zone",
        "NSRDB,-,50,15,1,120,3",
        "Year,Month,Day,Hour,Minute,GHI,Temperature",
        *(f"2021,6,1,{hour},30,{sun},9" for hour, sun in enumerate(NOON)),
    ],
    "Open-Meteo": [
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation",
        "50,15,120,7200,Europe/Berlin,GMT+2",
        "",
        "time,temperature_2m (°F),shortwave_radiation (W/m²)",
        *(f"{end},48.2,{sun}" for end, sun in zip(ENDS, NOON, strict=True)),
    ],
    "Open-Meteo as JSON": json.dumps(
        PLACE
        | {"utc_offset_seconds": 7200, "hourly_units": {"temperature_2m": "°F", "shortwave_radiation": "W/m²"}}
        | {"hourly": {"time": list(ENDS), "temperature_2m": [48.2] * 24, "shortwave_radiation": NOON}}
    ),
    "DWD TRY": [
        "Rechtswert : 4345000 Meter",
        "Hochwert   : 2597000 Meter",
        "RW HW MM DD HH t B D",
        "***",
        *(f"1 1 6 1 {hour + 1} 9.0 {sun // 4} {sun * 3 // 4}" for hour, sun in enumerate(NOON)),
    ],
}


@pytest.mark.parametrize("provider", PROVIDERS)
def test_each_provider_has_its_own_stamp_for_the_same_hour(write, provider):
    found = weather(write(PROVIDERS[provider]), JUNE)
    np.testing.assert_allclose(found.frame["ghi"], NOON, atol=1e-9)
    np.testing.assert_allclose(found.frame["temp_air"], 9)
    assert (found.latitude, found.longitude) == pytest.approx((50, 15), abs=0.05)
    assert provider.removesuffix(" as JSON") in found.origin


def test_wind_in_kilometres_per_hour(write):
    lines = ["time,wind_speed_10m (km/h)", *(f"{time},36" for time in DAY)]
    np.testing.assert_allclose(weather(write(lines), JUNE).frame["wind_speed"], 10)


@pytest.fixture(scope="module")
def clear_sky():
    """Hourly means in UTC+1 from pvlib's exact sun, every ten minutes."""
    times = pd.date_range("2021-05-01 00:05", periods=30 * 144, freq="10min", tz="Etc/GMT-1")
    return pvlib.location.Location(**PLACE).get_clearsky(times, linke_turbidity=3).resample("h").mean()


MAY = Calendar(date(2021, 5, 1), 30 * 24, 1, "Etc/GMT-1")


@pytest.mark.parametrize("given", [["ghi", "dhi"], ["ghi", "dni"], ["dni", "dhi"]])
def test_the_third_irradiance_follows_from_two(write, clear_sky, given):
    found = weather(write(clear_sky[given].to_csv()), MAY, PLACE).frame
    np.testing.assert_allclose(found.sum(), clear_sky[found.columns].sum(), rtol=0.03)
    assert np.abs(found.to_numpy() - clear_sky[found.columns].to_numpy()).mean() < 5


def test_ghi_alone_is_split_only_where_the_place_is_known(write, clear_sky):
    path = write(clear_sky["ghi"].rename("Pyranometer").to_csv())
    assert list(weather(path, MAY, columns={"ghi": "Pyranometer"}).frame) == ["ghi"]
    found = weather(path, MAY, PLACE, columns={"ghi": "Pyranometer"}).frame
    middles = clear_sky.index + pd.Timedelta(minutes=30)
    zenith = pvlib.solarposition.get_solarposition(middles, **PLACE)["apparent_zenith"].to_numpy()
    expected = pvlib.irradiance.erbs(clear_sky["ghi"].to_numpy(), zenith, middles.dayofyear.to_numpy())
    assert found["dhi"].sum() == pytest.approx(expected["dhi"].sum(), rel=0.02)
    assert found["dni"].sum() == pytest.approx(expected["dni"].sum(), rel=0.02)


def test_the_sun_exposes_a_wrong_clock(write, clear_sky):
    path = write(clear_sky.tz_convert("UTC").tz_localize(None).to_csv())
    with pytest.raises(InputError, match=r"centred (59|60|61) min before solar noon.*'timezone'"):
        weather(path, MAY, PLACE)
    np.testing.assert_allclose(weather(path, MAY, PLACE, timezone="UTC").frame["ghi"], clear_sky["ghi"])


def test_weather_from_another_part_of_the_world_is_refused(write):
    with pytest.raises(InputError, match=r"highest at 20:3\d on the site's clock"):
        weather(write(epw(DAY)), Calendar(date(2021, 6, 1), 24, 1, "Asia/Tokyo"))
    with pytest.raises(InputError, match="km from the site"):
        weather(write(epw(DAY)), JUNE, {"latitude": 40, "longitude": -8})


def test_a_year_in_utc_wraps_round_for_a_site_far_from_greenwich(write):
    lines = ["time (UTC),temp_air", *(f"{time},{time.hour}" for time in HOURS)]
    found = weather(write(lines), Calendar.of_year(2021, 1, "America/Denver")).frame
    np.testing.assert_array_equal(found["temp_air"], found.index.hour)


def test_a_series_may_come_from_a_weather_file(load):
    series = load(JUNE, epw(DAY), column="ghi")
    assert (series.unit, (series.values * 1000).tolist()) == ("kW/m2", pytest.approx(NOON))


def test_an_epw_code_for_missing_values_is_no_sunshine(write):
    assert weather(write(epw(DAY, ghi="9999")), JUNE).frame["ghi"].tolist() == NOON


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["time,temp_air", *(f"{time},285" for time in DAY)], "line 2.*285 degC is not a plausible"),
        (["time,ghi", *(f"{time},{NOON[time.hour] / 1000}" for time in DAY)], "too small for W/m2"),
        (["time,ghi [kW]", *(f"{time},1" for time in DAY)], "ghi cannot be in kW"),
        (["time,rain", *(f"{time},1" for time in DAY)], "no columns of weather"),
        ([*epw(DAY)[:-1], "1996,6"], "EPW file is damaged"),
    ],
)
def test_implausible_weather_is_refused(write, lines, message):
    with pytest.raises(InputError, match=message):
        weather(write(lines), JUNE)


def test_tmy3_agrees_with_pvlib():
    path = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
    theirs = pvlib.iotools.read_tmy3(path, coerce_year=2021)[0]
    ours = weather(path, Calendar.of_year(2021, 1, "America/New_York")).frame
    assert ours.index[0] == theirs.index[0] - pd.Timedelta(hours=1)
    np.testing.assert_allclose(ours, theirs[ours.columns])


@pytest.mark.parametrize("region", [1, 4, 13])
def test_the_2010_reference_years_are_centred_on_the_sun(region):
    path = Path(find_spec("demandlib").origin).parent / f"vdi/resources_weather/TRY2010_{region:02}_Jahr.dat"
    raw = np.loadtxt(path, skiprows=38, encoding="utf-8")
    found = weather(path, Calendar.of_year(2021, 1, BERLIN))
    frame = found.frame
    assert frame["ghi"].sum() == pytest.approx(raw[:, 13:15].sum())
    np.testing.assert_array_equal(frame["temp_air"], raw[:, 8])
    sun = pvlib.solarposition.ephemeris(frame.index + pd.Timedelta(minutes=30), found.latitude, found.longitude)
    assert np.average(sun["solar_time"], weights=frame["ghi"]) == pytest.approx(12, abs=8 / 60)
    beam = frame["dni"].to_numpy() * np.maximum(np.cos(np.radians(sun["zenith"].to_numpy())), 0)
    assert beam.sum() == pytest.approx(raw[:, 13].sum(), rel=0.02)


def test_the_origin_of_the_lambert_grid():
    assert from_european_lambert(4_000_000, 2_800_000) == pytest.approx((52, 10))
