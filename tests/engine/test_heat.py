"""The heat cascade and the components that meet it. Figures are by hand or from the problem table, at 10 K."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from heatwright import AuditError, InputError
from heatwright.model.cascade import rows_that_can_bind
from heatwright.physics.pinch import targets
from heatwright.physics.streams import Stream
from heatwright.solving.audit import audit
from heatwright.solving.runner import Runner
from one_stage import cooling_cop
from plants import converter, costing, demand, kwh_of, market, series_of, size_of, solve, study, values

STREAMS = "(streams)"


def stream(t_supply, t_target, kw=None, **more):
    return {"t_supply": t_supply, "t_target": t_target, **({} if kw is None else {"heat": f"{kw} kW"}), **more}


def utility(t_supply, t_target, price=1, **more):
    return {"type": "utility", **stream(t_supply, t_target), "running_cost": f"{price} EUR/kWh", **more}


def process(*streams, **more):
    return {"type": "process", "streams": {f"s{number}": entry for number, entry in enumerate(streams)}, **more}


UTILITIES = {"heater": utility(900, 899), "cooler": utility(-100, -99)}


def loads(*streams, sections=None, **components):
    result = solve({"plant": process(*streams)} | UTILITIES | components, **(sections or {}))
    return kwh_of(result, "heater", STREAMS), -kwh_of(result, "cooler", STREAMS)


temperatures = st.integers(0, 12).map(lambda step: 10 * step + 5)
random_streams = st.tuples(
    temperatures, temperatures, st.integers(1, 99), st.booleans(), st.sampled_from([0, 5, 10]), st.booleans()
)


@given(st.lists(random_streams, min_size=1, max_size=7))
def test_the_models_loads_equal_the_problem_tables(rows):
    rows = [
        (a, b, kw, ("hot" if a > b or (a == b and is_hot) else "cold"), dt, opt) for a, b, kw, is_hot, dt, opt in rows
    ]
    expected = targets([Stream("s", a, b, kw, kind, dt, optional=opt) for a, b, kw, kind, dt, opt in rows])
    written = [stream(a, b, kw, kind=kind, dt_contribution=f"{dt} K", optional=opt) for a, b, kw, kind, dt, opt in rows]
    assert loads(*written) == approx((expected.hot_utility_kw, expected.cold_utility_kw), abs=1e-6)


@pytest.mark.parametrize(
    ("streams", "expected"),
    [
        ([stream(110, 110, 100, kind="hot"), stream(100, 100, 100, kind="cold")], (0, 0)),
        ([stream(109.9, 109.9, 100, kind="hot"), stream(100, 100, 100, kind="cold")], (100, 100)),
        ([stream(200, 40, 160, optional=True), stream(60, 100, 80), stream(90, 90, 0, kind="hot")], (0, 0)),
        ([stream(200, 40, 160), stream(60, 100, 80)], (0, 80)),
        ([stream(100, 60, 40), stream(70, 110, 40)], (20, 20)),
    ],
)
def test_phase_changes_optional_streams_and_the_approach(streams, expected):
    assert loads(*streams) == approx(expected)


def test_only_the_hot_end_of_an_optional_stream_is_used_and_it_cools_nothing_else():
    flue, boiling, cold_room = stream(200, 40, 160, optional=True), stream(150, 150, 70, kind="cold"), stream(5, 0, 9)
    assert loads(flue, boiling, cold_room) == approx((30, 9))


HOT, COLD = stream(150, 100, 50, zone="a"), stream(20, 60, 80, zone="b")


@pytest.mark.parametrize(("recovery", "expected"), [("site", (30, 0)), ("zones", (80, 50)), ("none", (80, 50))])
def test_zones_do_not_exchange_heat_by_themselves(recovery, expected):
    assert loads(HOT, COLD, sections={"heat": {"recovery": recovery}}) == approx(expected)


def test_recovery_can_be_switched_off_inside_a_zone():
    assert loads(HOT, COLD | {"zone": "a"}, sections={"heat": {"recovery": "none"}}) == approx((80, 50))


@pytest.mark.parametrize(("level", "passed"), [(80, 50), (120, 20)])
def test_zones_exchange_heat_through_a_network_at_its_temperature(level, passed):
    network = {
        "raised": utility(level, level, 0, kind="cold", output="steam"),
        "used": utility(level, level, 0, kind="hot", input="steam"),
    }
    assert loads(HOT, COLD, sections={"carriers": ["steam"]}, **network) == approx((80 - passed, 50 - passed))


def test_each_stream_follows_its_own_schedule():
    sections = {"hours": 2, "series": {"early": values([1, 0]), "late": values([0.5, 1])}}
    assert loads(
        stream(150, 100, 50, schedule="early"), stream(20, 60, 80, schedule="late"), sections=sections
    ) == approx((80, 10))


def test_streams_come_from_a_table(tmp_path):
    (tmp_path / "streams.csv").write_text("Name;T supply;T target;CP [kW/K]\nA;100;60;1,0\nA;70;110;1,0\n")
    result = solve({"plant": {"type": "process", "table": str(tmp_path / "streams.csv")}} | UTILITIES)
    assert result.total_cost == approx(40)


def test_the_cheaper_utility_serves_what_it_can_reach():
    result = solve(
        {"plant": process(stream(20, 120, 100)), "steam": utility(150, 149, 3), "water": utility(80, 80, 1, kind="hot")}
    )
    assert (kwh_of(result, "water", STREAMS), result.total_cost) == approx((50, 200))


def test_a_stream_that_no_utility_reaches_is_explained():
    result = solve({"plant": process(stream(20, 120, 100)), "water": utility(80, 80, kind="hot")})
    assert "'heat for the streams' is 50 kW short" in result.message


def test_a_misspelt_zone_is_refused():
    with pytest.raises(InputError, match=r"components\.water: zone: .*'c'"):
        loads(HOT, COLD, water=utility(90, 80, zone="c"))


def test_rows_that_cannot_bind_are_left_out():
    """One load: only its lowest point can bind. A second load, which is short elsewhere, keeps that row too."""
    temperature, first = np.arange(6.0)[::-1], np.array([[0, -1, -3, -2, -2.5, 1]]).T
    assert rows_that_can_bind(temperature, first).tolist() == [2]
    assert rows_that_can_bind(temperature, np.hstack([first, [[0], [0], [0], [0], [-1], [0]]])).tolist() == [2, 4]


def test_the_audit_finds_heat_that_flows_uphill():
    """Both utilities are cut by 10 kW, so every balance still holds, and only the second law does not."""
    solved = Runner().solve(study({"plant": process(stream(100, 60, 40), stream(70, 110, 40))} | UTILITIES))
    dispatch = solved.result.dispatch.copy()
    dispatch.loc[dispatch["component"] != "plant", "value"] /= 2
    with pytest.raises(AuditError, match="second law in the zone site is off by 10"):
        audit(solved.model.context, solved.result.tables | {"dispatch": dispatch}, 40, 0)


def test_a_boilers_flame_flue_gas_and_air_share_its_heat():
    """Per K of flue gas: 1000 radiated, 900 from the flue, 100 for the air. The net 1800 are the 90 kW."""
    fired = {
        "t_flame": 2000,
        "t_radiation": 1000,
        "t_exhaust": 100,
        "t_air": 0,
        "t_air_preheated": 100,
        "air_heat_capacity": 1,
    }
    boiler = {"type": "boiler", "input": "gas", "efficiency": 0.9, **fired}
    result = solve({"plant": process(stream(20, 80, 90)), "gas": market("gas", "1 EUR/kWh"), "boiler": boiler})
    parts = [series_of(result, "boiler", name)[0] for name in ("radiation", "flue gas", "air preheating")]
    assert (*parts, result.total_cost) == approx((50, 45, -5, 100))


def test_an_engines_heat_meets_the_streams_at_its_temperatures():
    engine = converter("gas", "power", 0.4, streams={"jacket": stream(90, 90, kind="hot", share=1)})
    hub = {"gas": market("gas", 0), "engine": engine, "load": demand("power", "70 kW")}
    result = solve({"plant": process(stream(20, 120, 100))} | UTILITIES | hub)
    assert (kwh_of(result, "heater", STREAMS), kwh_of(result, "cooler", STREAMS)) == approx((40, -10))


def test_a_heat_pumps_cop_follows_its_source_and_stays_finite():
    pump = {"type": "heat_pump", "input": "power", "output": "heat", "t_source": "air", "t_sink": 76.85}
    plant = {"grid": market("power", "1 EUR/kWh"), "pump": pump, "load": demand("heat", "35 kW")}
    result = solve(plant, hours=3, series={"air": values([6.85, 76.85, 90], "°C")})
    assert -series_of(result, "pump", "input") == approx([14, 2, 2])


def test_a_heat_pump_lifts_heat_across_the_pinch():
    pump = {"type": "heat_pump", "input": "power", "from_streams": True, "t_source": 26.85, "t_sink": 76.85}
    streams = stream(40, 40, 50, kind="hot"), stream(60, 60, 100, kind="cold")
    sections = {"carriers": ["power"]}
    assert loads(*streams, sections=sections, pump=pump, grid=market("power", "1 EUR/kWh")) == approx((30, 0))


def chilled(**cycle):
    chiller = {"type": "vapour_cycle", "input": "power", "fluid": "ammonia", "isentropic_efficiency": 0.76, **cycle}
    plant = {
        "plant": process(stream(10, 10, 1000, kind="hot")),
        "river": utility(15, 17, 0),
        "grid": market("power", "1 EUR/kWh"),
    }
    return solve(plant | {"chiller": chiller})


@pytest.mark.parametrize(("condensing", "cop"), [(30, 5.65), (35, 4.79)])
def test_a_plain_chiller_has_the_published_cop(condensing, cop):
    assert 1000 / chilled(levels=[-2, condensing]).total_cost == approx(cop, abs=0.005)


def test_two_stages_with_flash_intercooling_match_the_textbook_cycle():
    from CoolProp.CoolProp import PropsSI

    def state(what, celsius, quality):
        return PropsSI(what, "T", celsius + 273.15, "Q", quality, "Ammonia")

    def work(low, high):
        return (PropsSI("H", "P", state("P", high, 1), "S", state("S", low, 1), "Ammonia") - state("H", low, 1)) / 0.76

    lower = 1000 / (state("H", -30, 1) - state("H", 5, 0))
    upper = lower * (state("H", -30, 1) + work(-30, 5) - state("H", 5, 0)) / (state("H", 5, 1) - state("H", 35, 0))
    result = chilled(levels=[-30, 5, 35], superheat="saturation")
    assert result.total_cost == approx(lower * work(-30, 5) + upper * work(5, 35))
    assert result.total_cost < 0.9 * 1000 / cooling_cop("ammonia", -30, 35, 0.76)


def test_subcooling_is_used_where_the_river_is_cold_enough():
    cop = cooling_cop("ammonia", -2, 35, 0.76, subcooling=8)
    assert chilled(levels=[-2, 35], subcooling="8 K").total_cost == approx(1000 / cop)


def test_a_fixed_cost_decides_between_one_compressor_and_two():
    built = [
        chilled(levels=[-30, 5, 35], size=costing(0, fixed_capex=f"{fixed} EUR", max="1 MW")).sizes
        for fixed in (1, 500)
    ]
    assert [set(sizes.query("size > 0")["component"]) for sizes in built] == [
        {"chiller -30 to 5 °C", "chiller 5 to 35 °C"},
        {"chiller -30 to 35 °C"},
    ]


def test_a_level_above_the_critical_point_is_refused():
    with pytest.raises(InputError, match=r"components\.chiller: .*critical point"):
        chilled(levels=[-2, 140])


def test_a_hot_water_store_keeps_heat_for_later_between_its_temperatures():
    """58 kWh fill 1 m3 over 50 K. The stream's heat below 50 C cannot charge it."""
    store = {"type": "hot_water_store", "t_hot": 90, "t_cold": 40, "size": costing("1 EUR/m3")}
    streams = stream(108, 40, 68, schedule="early"), stream(10, 30, 100, schedule="late")
    series = {"early": values([1, 0]), "late": values([0, 1])}
    result = solve({"plant": process(*streams), "store": store} | UTILITIES, hours=2, series=series)
    assert (size_of(result, "store"), result.total_cost) == approx((1, 1 + 10 + 42))


SUNNY = {
    "time": {"year": 2021, "typical_days": 3, "step": "3 h"},
    "site": {"timezone": "America/New_York", "weather": "package:pvlib/data/723170TYA.CSV"},
}


def test_a_lossless_flat_collector_gets_its_share_of_the_files_sunshine():
    curve = {"eta0": 0.5, "a1": 0, "a2": 0, "iam_50": 1, "field_factor": 1, "tilt": 0}
    field = {"type": "collector", "t_inlet": 60, "t_outlet": 80, "size": {"existing": "2 m2"}, **curve}
    result = solve({"plant": process(stream(10, 20, 9)), "field": field} | UTILITIES, **SUNNY)
    assert kwh_of(result, "field", STREAMS) == approx(1566, rel=0.003)


def test_solar_fields_share_their_land():
    """A dish gives more for each m2 than PV does, so it gets all that its own maximum allows."""
    dish = {
        "type": "concentrating_pvt",
        "carrier": "power",
        "land": "roof",
        "land_use": 2,
        "size": costing(0, max="10 m2"),
    }
    pv = {"type": "pv", "carrier": "power", "land": "roof", "size": costing(0)}
    hub = {"grid": market("power", "1 EUR/kWh"), "load": demand("power", "99 kW"), "dish": dish, "pv": pv}
    result = solve(
        {"plant": process(stream(10, 20, 99))} | UTILITIES | hub, limits={"area": {"roof": "70 m2"}}, **SUNNY
    )
    assert (size_of(result, "dish"), size_of(result, "pv")) == approx((10, 10))
    assert kwh_of(result, "dish", STREAMS) / kwh_of(result, "dish", "power") == approx(0.55 / 0.25)


def test_the_network_estimate_of_one_exchanger():
    """100 kW over 20 K at 0.5 kW/(m2 K) take 10 m2."""
    heat = {
        "htc": "1 kW/(m2 K)",
        "exchanger_cost": {"fixed": "7 EUR", "per_area": "2 EUR/m2", "exponent": 0.5, "lifetime": 4},
    }
    result = solve({"plant": process(stream(100, 50, 100), stream(30, 80, 100))} | UTILITIES, heat=heat)
    (row,) = result.table("network_estimate").itertuples()
    assert (row.area_m2, row.units, row.investment, row.cost, result.total_cost) == approx(
        (10, 1, 7 + 2 * 10**0.5, (7 + 2 * 10**0.5) / 4, 0)
    )


def test_a_cycle_without_compressors_carries_no_heat_between_zones():
    cycle = {
        "type": "vapour_cycle",
        "input": "power",
        "fluid": "ammonia",
        "levels": [30, 80, 90],
        "size": costing("1e6 EUR/kW"),
    }
    assert loads(HOT, COLD, cycle=cycle, grid=market("power", 0)) == approx((80, 50))
