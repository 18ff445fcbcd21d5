import math
from dataclasses import replace

import numpy as np
import pytest

from heatwright.errors import InputError
from heatwright.physics import exchangers
from heatwright.physics.pinch import composite_curves
from physics.stream_cases import FOUR, cold, hot, random_streams


def test_log_mean_difference():
    found = exchangers.log_mean_difference([20, 10, 10 + 1e-12], [10, 10, 10])
    assert found == pytest.approx([10 / math.log(2), 10, 10], rel=1e-12)


def test_films_add_as_resistances():
    assert exchangers.overall_coefficient(1, 0.25) == pytest.approx(0.2)


def test_a_temperature_cross_has_no_area():
    with pytest.raises(InputError, match="approach of -10 K"):
        exchangers.log_mean_difference(100 - 110, 60 - 70)


def test_heaters_and_coolers_count_only_when_given():
    process = [hot(100, 60, 40, htc=1), cold(70, 110, 40, htc=1)]
    recovery = 20 / 0.5 / 10
    assert exchangers.area_target(process) == pytest.approx(recovery)
    balanced = [*process, hot(130, 130, 20, htc=1), cold(20, 20, 20, htc=1)]
    assert exchangers.area_target(balanced) == pytest.approx(recovery + 2 * math.log(40 / 20) + 2 * math.log(60 / 40))


def test_each_stream_brings_its_own_film():
    streams = [hot(100, 100, 30, htc=0.1), hot(100, 100, 10), cold(80, 80, 40, htc=2)]
    assert exchangers.area_target(streams, default_htc=1) == pytest.approx((300 + 10 + 20) / 20)
    with pytest.raises(InputError, match="no film coefficient"):
        exchangers.area_target(streams)


def test_area_equals_a_numerical_integral():
    rng = np.random.default_rng(2)
    for _ in range(20):
        streams = [*random_streams(rng, 6), hot(140, 100, 10), cold(10, 30, 10)]
        warm, cool = (curve for _, curve in composite_curves(streams).groupby("curve", sort=False))
        edges = np.linspace(cool["heat_kw"].min(), warm["heat_kw"].max(), 100_001)
        middles = (edges[1:] + edges[:-1]) / 2
        t_warm, t_cool = (np.interp(middles, c["heat_kw"], c["temperature_c"]) for c in (warm, cool))
        expected = np.sum(np.diff(edges) / (t_warm - t_cool))
        assert exchangers.area_target(streams, default_htc=2) == pytest.approx(expected, rel=1e-3)


def test_touching_curves_are_refused():
    with pytest.raises(InputError, match="approach of 0 K"):
        exchangers.area_target([replace(s, dt_contribution=0) for s in (hot(100, 60, 40), cold(70, 110, 40))], 1)


def test_units_of_four_streams():
    # Above the pinch four streams and steam; below it three streams and cooling water.
    assert exchangers.unit_target(FOUR) == 4 + 3
    assert exchangers.unit_target(FOUR, split_at_pinches=False) == 5


def test_a_solver_s_rounding_does_not_hide_the_pinch():
    assert exchangers.unit_target([*FOUR, hot(200, 200, 20 + 1e-7), cold(10, 10, 60 + 2e-7)]) == 7


def test_every_unit_pays_the_fixed_cost():
    assert exchangers.network_cost(64, 4, 1000, 10, 0.5) == 4 * (1000 + 10 * 4)
    assert exchangers.network_cost(0, 0, 1000, 10, 0.5) == 0
