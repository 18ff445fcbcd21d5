from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from heatwright.errors import InputError
from heatwright.physics import collectors, solar
from heatwright.physics.collectors import FLAT_PLATE, Collector


def weather(start, ghi, dni, dhi, temp_air=20.0, **more):
    given = {"ghi": ghi, "dni": dni, "dhi": dhi, "temp_air": temp_air, **more}
    return pd.DataFrame(given, index=pd.DatetimeIndex([start], tz="UTC"), dtype=float)


# At the equinox the sun crosses the Greenwich meridian at 12:07, 45° high at latitude 45.
NOON = weather("2021-03-20 11:37", ghi=100 + 800 / 2**0.5, dni=800, dhi=100)


def test_a_plane_that_faces_the_sun_at_mid_interval():
    plane = solar.plane_irradiance(NOON, 1, 45, 0, 45, sky_model="isotropic").iloc[0]
    assert plane["incidence"] < 0.3
    assert plane[["beam", "sky", "ground"]].tolist() == pytest.approx([800, 85.36, 19.50], rel=2e-3)
    assert solar.plane_irradiance(NOON, 1, 45, 0, 90, azimuth=0)["beam"].item() == 0


def test_the_morning_sun_is_in_the_east():
    morning = weather("2021-03-20 08:00", ghi=400, dni=600, dhi=150)
    east, west = (solar.plane_irradiance(morning, 1, 45, 0, 90, azimuth)["beam"].item() for azimuth in (90, 270))
    assert east > 400
    assert west == 0


def test_the_hour_of_sunrise_keeps_its_beam_and_invents_none():
    # The sun rises at about 06:04, after the middle of this hour, and is 2.3° high in the middle of the rest.
    dawn = weather("2021-03-20 05:30", ghi=22, dni=50, dhi=20)
    assert solar.plane_irradiance(dawn, 1, 45, 0, 90, 90)["beam"].item() == pytest.approx(50, rel=0.05)
    inconsistent = dawn.assign(dni=900.0)
    assert solar.plane_irradiance(inconsistent, 1, 45, 0, 90, 90)["beam"].item() < 60
    assert solar.plane_irradiance(inconsistent, 1, 45, 0, 0)["total"].item() == pytest.approx(22)


def test_there_is_no_beam_at_night():
    night = weather("2021-03-20 00:00", ghi=5, dni=300, dhi=0)
    assert solar.direct_normal(night, 1, 45, 0).item() == 0
    assert solar.plane_irradiance(night, 1, 45, 0, 90, 0)["total"].item() == pytest.approx(2.5 + 0.5)


def test_pv_by_hand():
    # 1000 W/m² heat the cells by 1000/800 * 25 * (1 - 0.2/0.9) = 24.3 K.
    beam_only = weather("2021-03-20 11:37", ghi=1000 / 2**0.5, dni=1000, dhi=0, temp_air=25)
    found = solar.pv_yield(beam_only, 1, 45, 0, 45, albedo=0, losses=0.1).item()
    assert found == pytest.approx(0.9 * (1 - 0.004 * 24.3), rel=2e-3)
    assert solar.pv_yield(beam_only.assign(wind_speed=10.0), 1, 45, 0, 45, albedo=0, losses=0.1).item() > found * 1.04


def test_low_light():
    assert solar.low_light_factor(pd.Series([1100, 200, 40.0]), 0.96).tolist() == pytest.approx([1, 0.96, 0.92])


@pytest.mark.parametrize(
    ("frame", "step", "message"),
    [
        (NOON.tz_localize(None), 1, "no time zone"),
        (NOON, 24, "too long to place the sun"),
        (NOON.drop(columns="dni"), 1, "no 'dni'"),
        (NOON.assign(temp_air=np.nan), 1, "no 'temp_air' at 2021-03-20"),
    ],
)
def test_unfit_weather_is_refused(frame, step, message):
    with pytest.raises(InputError, match=message):
        solar.pv_yield(frame, step, 45, 0, 30)


def test_a_year_in_bergen_agrees_with_pvwatts(reference_data):
    import pvlib

    year, site = pvlib.iotools.read_epw(reference_data / "data/weather/bergen_iwec.epw", coerce_year=2021)
    place = (year.tz_convert("UTC"), 1, site["latitude"], site["longitude"])
    assert solar.plane_irradiance(*place, 0)["total"].sum() == pytest.approx(year["ghi"].sum())
    system = pvlib.pvsystem.PVSystem(
        surface_tilt=35,
        albedo=0.2,
        module_parameters={"pdc0": 1, "gamma_pdc": -0.004},
        inverter_parameters={"pdc0": 1},
        temperature_model_parameters={"a": -3.56, "b": -0.075, "deltaT": 3},
    )
    chain = pvlib.modelchain.ModelChain.with_pvwatts(system, pvlib.location.Location(*place[2:]))
    chain.run_model(year[["ghi", "dni", "dhi", "temp_air", "wind_speed"]].shift(freq="30min"))
    # PVWatts has neither low light nor reflection of diffuse light, worth about 3 % each this far north.
    ours = solar.pv_yield(*place, 35, efficiency_at_200=1).sum()
    assert 0.95 < ours / chain.results.dc.sum() < 1


def test_incidence_modifier():
    assert collectors.incidence_modifier(np.array([0, 50, 90, 120]), 0.9) == pytest.approx([1, 0.9, 0, 0])
    assert collectors.incidence_modifier(70, FLAT_PLATE.iam_50) == pytest.approx(1 - 0.7002**2.4, abs=1e-3)


def test_sky_light_is_steeper_than_ground_light():
    assert solar.diffuse_incidence(0) == (59.7, 90)


def test_the_modifier_reduces_the_light_and_not_the_loss():
    plane = pd.DataFrame({"beam": [800.0, 100.0], "sky": 0.0, "ground": 0.0, "incidence": 50.0})
    collector = Collector(0.8, 4, 0.01, iam_50=0.9, field_factor=0.95)
    found = collectors.collector_yield(plane, pd.Series([20.0, 20.0]), 30, 70, collector)
    assert found.tolist() == pytest.approx([0.95 * (576 - 200 - 25) / 1000, 0])


def test_warm_air_is_no_solar_heat():
    assert collectors.useful_heat(0.0, 30.0, 10.0, FLAT_PLATE) == 0


@pytest.mark.parametrize("a2", [0, 1e-12, 0.02])
def test_outlet_temperature_balances_the_collector_s_curve(a2):
    collector, light = replace(FLAT_PLATE, a2=a2), np.array([0, 100, 500, 1000.0])
    for t_in in (5.0, 60.0):
        t_out = collectors.outlet_temperature(light, 20.0, t_in, 0.01, collector)
        heat = collectors.useful_heat(light, 20.0, (t_in + t_out) / 2, collector)
        assert 0.01 * (t_out - t_in) == pytest.approx(heat, rel=1e-10)
        assert t_out[-1] > t_in + 30


def test_concentrating_dish():
    assert collectors.concentrating_yield(pd.Series([800.0])).iloc[0].tolist() == pytest.approx([0.18, 0.36, 0.036])
    with pytest.raises(InputError, match="add up to"):
        collectors.concentrating_yield(pd.Series([800.0]), electric_efficiency=0.6)
