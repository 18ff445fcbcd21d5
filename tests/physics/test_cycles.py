import numpy as np
import pytest

from heatwright.errors import InputError
from heatwright.physics.cycles import carnot_cop, cycle_states
from one_stage import cooling_cop


@pytest.mark.parametrize(
    ("fluid", "low", "high", "cop"), [("Ammonia", -2, 30, 5.65), ("r-717", -2, 35, 4.79), ("water", 56, 76, 11.56)]
)
def test_cooling_cops_of_the_dairy_of_wallerand_et_al(fluid, low, high, cop):
    assert cooling_cop(fluid, low, high, 0.76) == pytest.approx(cop, abs=0.005)


def test_states_agree_with_steam_tables():
    states = cycle_states("Water", [150, 100], 1.0, subcooling=[50, 0])
    assert states.temperature.tolist() == [100, 150]
    assert states.pressure_bar == pytest.approx([1.0142, 4.7616], abs=1e-3)
    assert states.h_liquid == pytest.approx([419.17, 632.18], abs=0.05)
    assert states.h_vapour == pytest.approx([2675.6, 2745.9], abs=0.1)
    # Water at 100 °C and 4.76 bar: saturated liquid plus v (1 - beta T) dp.
    assert states.h_subcooled == pytest.approx([419.17, 419.17 + 0.28], abs=0.05)
    assert np.isnan(states.work).tolist() == [[True, False], [True, True]]
    # Steam is nearly an ideal gas with a ratio of specific heats of 1.32.
    assert states.t_discharge[0, 1] + 273.15 == pytest.approx(373.15 * 4.695 ** (0.32 / 1.32), rel=0.01)


def test_wet_compression_shows_as_negative_superheat():
    states = cycle_states("n-Pentane", [60, 130], 0.8)
    assert states.superheat[0, 1] < 0
    assert states.t_discharge[0, 1] == pytest.approx(130)


def test_subcooling_raises_the_cop_but_not_past_carnot():
    plain, subcooled = (cooling_cop("R134a", 0, 50, 1.0, subcooling=dt) for dt in (0, 10))
    assert plain < subcooled < 273.15 / 50


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (("CO2", [0, 40], 0.7), "critical point is 31.0"),
        (("Water", [-5, 40], 0.7), "triple point is 0.01"),
        (("Water", [5, 40], 0.7, 10), "not liquid at -5"),
        (("Ammonia", [30, 30], 0.7), "no lift"),
        (("Ammonia", [30], 0.7), "no lift"),
        (("Amonia", [0, 30], 0.7), "Did you mean"),
        (("R407C", [0, 30], 0.7), "boils over a range"),
        (("Ammonia", [0, 30], 76), "isentropic efficiency is 76"),
    ],
)
def test_impossible_levels_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        cycle_states(*given)


def test_carnot_cop_stays_finite_as_the_source_passes_the_sink():
    assert carnot_cop([30, 79.9, 80, 90], 80, 0.5) == pytest.approx([3.5315, 17.6575, 17.6575, 17.6575])
    assert carnot_cop(-100, 200, 0.4) == 1
    with pytest.raises(InputError, match="minimum lift"):
        carnot_cop(80, 80, 0.5, min_lift=0)
