import numpy as np
import pytest
from scipy.optimize import linprog

from heatwright.errors import InputError
from heatwright.physics import pinch
from heatwright.physics.streams import Stream, share_above
from heatwright.physics.total_site import site_profiles, site_targets
from heatwright.physics.utility_levels import utility_loads
from physics.stream_cases import DAIRY, FOUR, cold, hot, random_streams


def utilities(streams):
    found = pinch.targets(streams)
    return found.hot_utility_kw, found.cold_utility_kw


def loads(streams, levels, prices=None):
    return [utility.heat_kw for utility in utility_loads(streams, levels, prices)]


@pytest.mark.parametrize(
    ("streams", "expected"),
    [
        pytest.param(FOUR, (20, 60), id="four streams"),
        pytest.param([hot(110, 110, 100), cold(100, 100, 100)], (0, 0), id="phase changes meet"),
        pytest.param([hot(109.9, 109.9, 100), cold(100, 100, 100)], (100, 100), id="phase changes just miss"),
        pytest.param([hot(0.3, 0.3, 9, 0.1), cold(0.1, 0.1, 9, 0.1)], (0, 0), id="meet despite binary fractions"),
        pytest.param([hot(200, 40, 160), cold(60, 100, 80)], (0, 80), id="flue gas that must be cooled"),
        pytest.param([hot(200, 40, 160, optional=True), cold(60, 100, 80)], (0, 0), id="optional flue gas"),
        pytest.param([hot(200, 40, 160), cold(60, 100, 80), hot(90, 90, 0)], (0, 80), id="idle stream"),
        pytest.param([hot(100, 60, 40), cold(70, 110, 40)], (20, 20), id="temperature cross"),
        pytest.param([hot(100, 60, 40), cold(20, 220, 200, optional=True)], (0, 0), id="optional sink"),
        pytest.param([], (0, 0), id="no streams"),
    ],
)
def test_targets_by_hand(streams, expected):
    assert utilities(streams) == pytest.approx(expected)


def test_threshold_problem_has_no_inner_pinch():
    found = pinch.targets([hot(200, 100, 200), cold(50, 100, 50), hot(300, 300, 0)])
    assert found == pinch.Targets(0, 150, 50, (195,), (), threshold=True)


def test_the_dairy_s_evaporator_sets_its_pinch():
    assert utilities(DAIRY) == pytest.approx((1615.07, 818.77), abs=0.005)
    assert pinch.targets(DAIRY).pinch_shifted_c == (58.9,)


def test_two_pinches():
    found = pinch.targets([cold(195, 245, 50), hot(205, 180, 25), cold(145, 170, 25), hot(155, 105, 50)])
    assert (found.hot_utility_kw, found.cold_utility_kw, found.threshold) == (50, 50, False)
    assert found.inner_pinch_shifted_c == (150, 200)


def transport_targets(streams):
    """Independent of the cascade: a transport problem between 10 K parcels, each at its shifted middle."""
    parcels = {"hot": [], "cold": []}
    for s in streams:
        middles = np.arange(s.t_low + 5, s.t_high, 10) if s.t_high > s.t_low else [s.t_low]
        parcels[s.kind] += [(t - 5 * s.sign, s.heat_kw / len(middles), not s.optional) for t in middles]
    (t_hot, q_hot, must_hot), (t_cold, q_cold, must_cold) = (np.reshape(parcels[k], (-1, 3)).T for k in parcels)
    source, sink = np.nonzero(t_hot[:, None] >= t_cold)
    flow = np.zeros(0)
    if len(source):
        uses = np.vstack([source == np.arange(len(t_hot))[:, None], sink == np.arange(len(t_cold))[:, None]])
        flow = linprog(-(must_hot[source] + must_cold[sink]), A_ub=uses, b_ub=np.append(q_hot, q_cold)).x
    return q_cold @ must_cold - flow @ must_cold[sink], q_hot @ must_hot - flow @ must_hot[source]


@pytest.mark.parametrize("optional_share", [0, 0.4])
def test_targets_equal_a_transport_problem(optional_share):
    rng = np.random.default_rng(1)
    for _ in range(60):
        streams = random_streams(rng, 7, optional_share)
        assert utilities(streams) == pytest.approx(transport_targets(streams), abs=1e-6), streams


def test_share_above_treats_a_phase_change_both_ways():
    low, high, level = np.array([40, 50]), np.array([80, 50]), np.array([[90], [50], [30]])
    assert share_above(low, high, level, inclusive=True).tolist() == [[0, 0], [0.75, 1], [1, 1]]
    assert share_above(low, high, level, inclusive=False).tolist() == [[0, 0], [0.75, 0], [1, 1]]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ((20, 80, 5, "hot"), "it is hot, but goes from 20 to 80"),
        ((80, 20, -5, "hot"), "heat_kw is -5"),
        ((80, float("nan"), 5, "hot"), "t_target is nan"),
        ((80, -300, 5, "hot"), "absolute zero"),
        ((80, 20, 5, "warm"), "not a kind"),
    ],
)
def test_impossible_streams_are_refused(given, message):
    with pytest.raises(InputError, match=f"stream 'milk'.*{message}"):
        Stream("milk", *given)


def test_problem_table_and_curves_of_four_streams():
    assert pinch.problem_table(FOUR)["surplus_kw"].tolist() == pytest.approx([60, 2.5, -82.5, 75, -15])
    grand = pinch.grand_composite_curve(FOUR).to_numpy()
    assert grand == pytest.approx(np.array([[20, 165], [80, 145], [82.5, 140], [0, 85], [75, 55], [60, 25]]))
    curves = pinch.composite_curves(FOUR).set_index("curve")
    assert curves.loc["hot"].to_numpy() == pytest.approx(np.array([[0, 30], [45, 60], [450, 150], [510, 170]]))
    assert curves.loc["cold"].to_numpy() == pytest.approx(np.array([[60, 20], [180, 80], [510, 135], [530, 140]]))


def test_pockets_are_removed():
    # The top pocket's 62.5 kW cover the demand down to 140 - 62.5/1.5; the lower one takes the coldest 15 kW.
    net = [(s.t_supply, s.t_target, s.heat_kw) for s in pinch.net_streams(FOUR)]
    assert np.array(net) == pytest.approx(np.array([[85, 85 + 20 / 1.5, 20], [85, 61, 60]]))


def test_integrated_curves_close_on_the_carnot_scale():
    curves = pinch.integrated_curves(FOUR, [hot(328.15, 328.15, 20), cold(20, 20, 60)])
    mirrored = curves[curves["curve"] == "utilities"]
    assert mirrored["heat_kw"].tolist() == pytest.approx([20, 0, 0, 60])
    assert mirrored["carnot"].tolist() == pytest.approx([0.5, 0.5, 0, 0])
    ends = curves[curves["curve"] == "process"].iloc[[0, -1]]
    assert ends[["heat_kw", "carnot"]].to_numpy() == pytest.approx(np.array([[20, 0.5], [60, 0]]))


LEVELS = [hot(200, 200, 0), hot(100, 100, 0), cold(70, 70, 0), cold(10, 10, 0)]


def test_the_mildest_utilities_carry_what_they_can():
    # The grand composite curve has 15 kW at shifted 95 °C and 25 kW at 75 °C.
    assert loads(FOUR, LEVELS) == pytest.approx([5, 15, 25, 35])


def test_prices_overrule_the_order_of_temperatures():
    assert loads(FOUR, LEVELS, [1, 2, 3, 1]) == pytest.approx([20, 0, 0, 60])


def test_a_gliding_utility_is_limited_by_its_return():
    # Only half of the water's range, 120 to 80 °C, is above the 100 °C that boiling needs.
    assert loads([cold(90, 90, 50)], [hot(120, 80, 0), cold(10, 10, 0)]) == pytest.approx([100, 50])
    with pytest.raises(InputError, match="close the heat balance"):
        loads([cold(90, 90, 50)], [hot(120, 80, 0)])


@pytest.mark.parametrize(
    ("levels", "prices", "message"),
    [
        (LEVELS[1:], None, "5 kW of heating are beyond the reach of 'hot' at 100"),
        (LEVELS[:3], None, "35 kW of cooling are beyond"),
        (LEVELS[:2], None, "Add a cold utility"),
        (LEVELS, [1, 1, -2, 1], "without limit"),
    ],
)
def test_unfit_utilities_are_refused(levels, prices, message):
    with pytest.raises(InputError, match=message):
        loads(FOUR, levels, prices)


SITE = [hot(150, 50, 100, zone="a"), cold(40, 120, 80, zone="b")]


def test_zones_exchange_only_through_a_utility():
    # Zone a raises 40 kW at 100 °C, from 150 to 110 °C. Zone b could use 50 kW of it.
    site = site_targets(SITE, [hot(200, 200, 0), hot(100, 100, 0), cold(100, 100, 0), cold(10, 10, 0)])
    assert (site.hot_utility_kw, site.cold_utility_kw, site.recovery_kw) == pytest.approx((40, 60, 40))
    alone = site_targets(SITE)
    assert (alone.hot_utility_kw, alone.cold_utility_kw, alone.recovery_kw) == (80, 100, 0)


def test_site_profiles():
    assert site_profiles(SITE).to_numpy().tolist() == [
        ["source", -100, 45], ["source", 0, 145], ["sink", 0, 45], ["sink", 80, 125]
    ]  # fmt: skip
