import math
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from heatwright.errors import InputError
from heatwright.physics import capture
from heatwright.physics import solar_sizing as sizing
from heatwright.physics.collectors import Collector, useful_heat
from heatwright.physics.solar_sizing import Pattern
from physics.stream_cases import HOSPITAL, cold, hot

# Nemet 2014, Table 5: a clear day in quarter hours, W/m² and °C.
IRRADIANCE = [
    156.0, 192.3, 248.2, 304.8, 369.5, 428.0, 485.5, 539.9, 591.8, 640.5, 685.9, 727.6, 765.1, 798.6, 827.4, 851.8,
    871.5, 886.3, 895.8, 901.3, 895.8, 886.3, 871.5, 851.8, 827.4, 798.6, 770.7, 727.6, 685.9, 640.5, 591.8, 539.9,
    485.5, 422.1, 347.0, 289.4, 244.7, 200.8, 157.5,
]  # fmt: skip
AIR = [
    7.2, 7.5, 7.9, 8.2, 8.7, 8.9, 9.3, 9.6, 9.9, 10.2, 10.6, 10.9, 11.2, 11.5, 11.7, 12.0, 12.3, 12.5, 12.8, 13.0,
    13.2, 13.4, 13.6, 13.7, 13.9, 14.0, 14.1, 14.2, 14.3, 14.4, 14.4, 14.5, 14.5, 14.4, 14.4, 14.3, 14.2, 14.1, 14.0,
]  # fmt: skip

DEMAND = [cold(20, 60, 80, dt=0)]


def test_capture_curves_add_their_approaches():
    assert capture.direct_capture(DEMAND, 5)["capture_c"].tolist() == [25, 65]
    assert capture.sensible_capture(DEMAND, 5, 10).to_numpy().tolist() == [[0, 20, 25, 35], [80, 60, 65, 75]]


@pytest.mark.parametrize(("flow", "expected"), [(4, [45, 65]), (2, [25, 65]), (1, [25, 105])])
def test_a_large_flow_touches_at_the_hot_end_and_a_small_one_at_the_cold_end(flow, expected):
    assert capture.direct_capture(DEMAND, 5, flow)["capture_c"].tolist() == expected


def test_a_straight_loop_clears_a_kink_in_the_demand():
    kinked = [cold(20, 60, 10, dt=0), cold(60, 60, 70, dt=0)]
    assert capture.direct_capture(kinked, 0, 1)["capture_c"].tolist() == [50, 60, 130]


def test_a_store_at_one_temperature_limits_the_heat():
    assert capture.latent_capture(DEMAND, 55, 5, 10).iloc[-1].tolist() == [60, 50, 55, 65]
    assert capture.chemical_capture(DEMAND, 55, 20, 5, 10, 3)["capture_c"].tolist() == [85, 105]
    assert capture.latent_capture(DEMAND, 15, 5, 10).empty


@pytest.mark.parametrize(("zone", "expected"), [(None, [50, 60, 0]), ("far", [60, 60, 0])])
def test_recovery_within_a_zone_comes_before_the_sun(zone, expected):
    streams = [*DEMAND, hot(90, 90, 30, zone=zone)]
    assert sizing.coverable_demand(streams, [[1, 1], [1, 0], [0, 1]], 50) == pytest.approx(expected)


def test_a_phase_change_at_the_limit_is_coverable():
    assert sizing.coverable_demand([cold(85, 85, 7), cold(86, 86, 9)], [[1, 1]], 90).tolist() == [7]


def test_the_hospital_s_coverable_demand():
    streams = [cold(*row[:3], dt=0) for row in HOSPITAL]
    boundaries = [0, 6, 15, 17, 20, 24]
    running = [[start <= hour < end for *_, start, end in HOSPITAL] for hour in boundaries[:-1]]
    at_90, at_100, whole = (sizing.coverable_demand(streams, running, limit) for limit in (90, 100, 200))
    assert at_90 == pytest.approx([166.1, 288.65, 265.55, 247.1, 208.39], abs=0.005)
    assert np.array([at_90, at_100, whole]) @ np.diff(boundaries) == pytest.approx([5700, 5965, 6050], abs=0.5)


def test_the_clear_day_s_yield():
    heat = useful_heat(np.array(IRRADIANCE), np.array(AIR), 100, Collector(0.76, 1.53, 0.0003))
    assert heat.sum() / 4 == pytest.approx(3.123, abs=5e-4)


def test_the_thesis_s_sizes_follow_from_its_inputs():
    areas = [sizing.collector_area(5765.4, 3.11, Pattern(1, shady)) for shady in range(3)]
    assert areas == pytest.approx([1853.8, 3707.7, 5561.5], abs=0.05)
    assert sizing.cylinder_surface(107.46, 2.5) == pytest.approx(125.21, abs=0.05)


def test_heat_beyond_the_demand_saves_nothing():
    assert sizing.usable_heat([10, 10], [0, 100], 1, capacity_kwh=1000) == 20
    assert sizing.usable_heat([10, 10], [0, 100], 1, capacity_kwh=4) == 14
    # Of 8 kWh spare, half arrives, half of that is left an hour later, and half of that is delivered.
    assert sizing.usable_heat([10, 10], [0, 18], 1, 1000, 0.5, 0.5, 0.5) == 11


@pytest.mark.parametrize(("t_low", "expected"), [(90, 100), (70, 30), (50, 22.5), (0, 0)])
def test_the_demand_must_take_the_cold_end_of_the_loop(t_low, expected):
    """A loop from 110 to 70 has half its heat below 90, where only 15 kW are needed. From 50, two thirds."""
    streams = [cold(40, 40, 15, dt=0), cold(90, 90, 85, dt=0)]
    assert sizing.coverable_demand(streams, [[1, 1]], 110, (t_low, 110)) == pytest.approx([expected])


@pytest.mark.parametrize(("pattern", "hours"), [(Pattern(1, 0), 16), (Pattern(1, 2), 64), (Pattern(3, 1), 40)])
def test_the_store_bridges_evening_shady_days_and_morning(pattern, hours):
    assert sizing.stored_heat([10, 10, 10], [0, 0.5, 0], 8, pattern) == pytest.approx(10 * hours)


def test_store_volume_holds_its_own_losses():
    assert sizing.size_store(4644.4, 70, 110, 2, u_w_per_m2_k=0).volume_m3 == pytest.approx(100, rel=1e-4)
    # 40 V = 1000 + 2 days * 0.96 kWh/m² * (V + 8 pi), for a radius of 2 m.
    store = sizing.size_store(1000, 70, 110, 2, t_ambient=10, u_w_per_m2_k=0.5, radius_m=2, kwh_per_m3_k=1)
    assert store.volume_m3 == pytest.approx((1000 + 1.92 * 8 * math.pi) / (40 - 1.92))
    with pytest.raises(InputError, match="loses nearly all"):
        sizing.size_store(1000, 70, 71, 30, radius_m=0.5)


def test_patterns_are_counted_around_the_year():
    sunny = sizing.sunny_days([0, 3, 2, 1, 3, 0.2, 3, 3, 0, 0], 3)
    patterns = sizing.count_patterns(sunny)
    assert patterns == Counter([Pattern(2, 1), Pattern(1, 1), Pattern(2, 3)])
    assert [sizing.design_pattern(patterns, share) for share in (0.5, 1)] == [Pattern(1, 1), Pattern(2, 3)]
    with pytest.raises(InputError, match="no day is sunny"):
        sizing.count_patterns([False, False])


def test_the_clear_day_is_the_mean_of_each_month_s_best():
    index = pd.date_range("2021-01-30", periods=8, freq="12h", tz="UTC")
    day = sizing.clear_day(pd.DataFrame({"light": [0, 100, 0, 300, 20, 500, 0, 50]}, index=index), "light")
    assert day["light"].to_dict() == {0: 10, 12: 400}
