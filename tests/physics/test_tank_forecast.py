import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from heatwright.errors import InputError
from heatwright.physics.collectors import FLAT_PLATE, Collector
from heatwright.physics.tank_forecast import Field, Tank, forecast
from heatwright.physics.total_site import site_targets
from physics.stream_cases import FOUR, cold, hot, random_streams

NO_FIELD = Field(FLAT_PLATE, 0)
# 100 kW at 1000 W/m², which warm its 2 kW/K by 50 K.
LOSSLESS = Field(Collector(1, 0), 100, 0.02)
IDLE = [cold(20, 30, 0)]


def tank(kwh_per_k, **more):
    return Tank(kwh_per_k, kwh_per_m3_k=1, **more)


def one_step(streams, field, store, t_start, light=0.0, hours=1.0):
    result = forecast(pd.Series([light]), 20, hours, streams, field, store, t_start)
    return result.steps.iloc[0], result.streams


def test_an_idle_tank_cools_exponentially():
    step, _ = one_step(IDLE, NO_FIELD, tank(10, loss_kw_per_k=1), 80, hours=24)
    assert step["t_tank"] == pytest.approx(20 + 60 * math.exp(-2.4))


def test_a_small_tank_does_not_overshoot_in_a_long_step():
    step, _ = one_step([cold(20, 80, 600)], NO_FIELD, tank(0.1), 70, hours=24)
    assert step["t_tank"] == pytest.approx(25)
    assert step["from_store_kw"] * 24 == pytest.approx(4.5)


def test_the_tank_serves_a_phase_change_only_down_to_its_temperature():
    step, _ = one_step([cold(60, 60, 100)], NO_FIELD, tank(2, dt_contribution=5), 90)
    assert step[["t_tank", "from_store_kw", "backup_kw"]].tolist() == pytest.approx([70, 40, 60], abs=1e-4)


def test_the_tank_is_not_drawn_below_its_minimum():
    step, _ = one_step([cold(10, 20, 100)], NO_FIELD, tank(2, t_min=60), 90)
    assert step[["t_tank", "backup_kw"]].tolist() == pytest.approx([60, 40], abs=1e-4)


def test_a_full_tank_turns_the_sun_away():
    step, _ = one_step(IDLE, LOSSLESS, tank(1, t_max=95), 65, light=1000)
    assert step[["t_tank", "solar_stored_kw", "dumped_kw"]].tolist() == pytest.approx([95, 30, 70])


def test_recovery_then_sun_then_store_then_backup():
    # The loop falls from 100 to 50 °C, so it has 30 kW above the 85 °C that boiling needs.
    streams = [cold(80, 80, 70, name="boil"), cold(20, 40, 100, name="wash"), hot(60, 60, 10, name="vent")]
    step, table = one_step(streams, LOSSLESS, tank(1e9), 50, light=1000)
    assert step["t_collector_out"] == pytest.approx(100)
    served = table[["recovered_kw", "direct_kw", "store_kw", "utility_kw"]].to_numpy()
    assert served == pytest.approx(np.array([[0, 30, 0, 40], [10, 70, 20, 0], [10, 0, 0, 0]]), abs=1e-5)


@pytest.mark.parametrize(("optional", "takes", "expected"), [(0, 1, [40, 20]), (1, 1, [40, 0]), (0, 0, [0, 60])])
def test_surplus_hotter_than_the_tank_is_stored(optional, takes, expected):
    step, _ = one_step([hot(100, 40, 60, optional=bool(optional))], NO_FIELD, tank(1e9, takes_surplus=takes), 55)
    assert step[["surplus_stored_kw", "cooling_kw"]].tolist() == pytest.approx(expected)


def test_without_sun_and_store_the_backup_is_the_pinch_target():
    rng = np.random.default_rng(3)
    for streams in [FOUR, *(random_streams(rng, 5, zone="a") + random_streams(rng, 4, zone="b") for _ in range(15))]:
        step, _ = one_step(streams, NO_FIELD, tank(1, takes_surplus=False), 5)
        site = site_targets(streams)
        expected = [site.hot_utility_kw, site.cold_utility_kw]
        assert step[["backup_kw", "cooling_kw"]].tolist() == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("hours", [1 / 60, 1, 24])
@pytest.mark.parametrize("kwh_per_k", [0.01, 5, 500])
def test_energy_is_conserved_and_the_tank_stays_in_bounds(hours, kwh_per_k):
    rng = np.random.default_rng(4)
    streams = [*random_streams(rng, 6), hot(120, 30, 70), hot(60, 60, 20)]
    store = tank(kwh_per_k, loss_kw_per_k=0.05, dt_contribution=2)
    light, factors = pd.Series(rng.uniform(-500, 1000, 200).clip(0)), rng.integers(0, 2, (200, 8))
    result = forecast(light, 10, hours, streams, Field(FLAT_PLATE, 400), store, 50, factors)
    steps, table = result.steps, result.streams
    into_tank = steps.eval("solar_stored_kw + surplus_stored_kw - from_store_kw - loss_kw") * hours
    assert np.diff(steps["t_tank"], prepend=50) * kwh_per_k == pytest.approx(into_tank.to_numpy(), abs=1e-7)
    assert steps["t_tank"].between(10 - 1e-9, 95).all()
    demand = table[table["kind"] == "cold"].groupby("time")["load_kw"].sum().to_numpy()
    surplus = table[table["kind"] == "hot"].groupby("time")["load_kw"].sum().to_numpy()
    assert steps.eval("recovered_kw + direct_kw + from_store_kw + backup_kw").to_numpy() == pytest.approx(demand)
    assert steps.eval("recovered_kw + surplus_stored_kw + cooling_kw").to_numpy() == pytest.approx(surplus)


def test_the_step_length_does_not_change_the_result():
    streams = [cold(15, 70, 60), cold(55, 55, 30), hot(80, 40, 20)]
    light = np.array([0, 300, 900, 0.0])
    coarse, fine = (
        forecast(pd.Series(light.repeat(n)), 10, 6 / n, streams, Field(FLAT_PLATE, 300), tank(8), 70) for n in (1, 360)
    )
    assert coarse.steps["t_tank"].to_numpy() == pytest.approx(fine.steps["t_tank"].to_numpy()[359::360], abs=0.05)
    for column in ("direct_kw", "from_store_kw", "backup_kw"):
        assert coarse.steps[column].mean() == pytest.approx(fine.steps[column].mean(), rel=5e-3)


def test_bad_input_is_refused():
    with pytest.raises(InputError, match="above its limit"):
        one_step(IDLE, NO_FIELD, tank(1), 120)
    with pytest.raises(InputError, match="gaps in the irradiance"):
        one_step(IDLE, NO_FIELD, tank(1), 50, light=np.nan)
    with pytest.raises(InputError, match="volume is 0"):
        replace(tank(1), volume_m3=0)
