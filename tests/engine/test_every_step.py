"""Decomposition against the undivided model, and replays."""

import numpy as np
import pytest
from pytest import approx

from heatwright.solving.runner import Runner
from plants import converter, costing, days, demand, market, size_of, solve, storage, study, values

STEPS = 730
SEASON = np.cos(np.arange(STEPS) * 2 * np.pi / STEPS)


def seasonal_plant(seed=0, pump=None, pump_size=None, **sections):
    """A year in half days. Summer sun is cheap and the load peaks in winter."""
    rng = np.random.default_rng(seed)
    components = {
        "grid": market("power", "price", peak_charge="2 EUR/kW"),
        "gas": market("gas", "40 EUR/MWh", co2="0.2 t/MWh"),
        "boiler": converter("gas", "heat", 0.9, size=costing("5 EUR/kW")),
        "pump": converter("power", "heat", 3, size=costing("50 EUR/kW", **(pump_size or {})), **(pump or {})),
        "sun": {"type": "source", "carrier": "heat", "profile": "sun", "size": costing("25 EUR/kW")},
        "pit": storage("heat", costing("0.01 EUR/kWh"), loss_per_hour=1e-5, charge_efficiency=0.98),
        "load": demand("heat", "load"),
    }
    series = {
        "price": values(rng.uniform(40, 140, STEPS), "EUR/MWh"),
        "load": values(100 + 60 * SEASON + rng.uniform(-30, 30, STEPS), "kW"),
        "sun": values((0.1 - 0.25 * SEASON).clip(0) * rng.uniform(0.5, 1.5, STEPS)),
    }
    return components, {"series": series, "time": {"year": 2021, "step": "12 h", "typical_days": "all"}, **sections}


def both_ways(components, sections, gap=1e-4):
    return [
        Runner(threads=2).solve(study(components, solver={"gap": own_gap, "decompose": decompose}, **sections))
        for decompose, own_gap in ((True, gap), (False, min(gap / 10, 1e-3)))
    ]


TWO_YEARS = {"discount_rate": 0.05, "horizon": {"first_year": 2030, "last_year": 2031}}
CASES = {
    "seasonal store": {},
    "fixed cost paid": {"pump_size": {"fixed_capex": "10 EUR", "min": "30 kW"}},
    "fixed cost avoided": {"pump_size": {"fixed_capex": "20000 EUR"}},
    "size options": {"pump_size": {"options": ["20 kW", "60 kW"]}},
    "two years": {"economics": TWO_YEARS},
    "capital": {"limits": {"capital": "9000 EUR"}},
    "typical days by year": {"economics": TWO_YEARS, "time": {"year": 2021, "step": "12 h", "typical_days": 8}},
}


@pytest.mark.parametrize("case", CASES)
def test_decomposed_and_undivided_optima_agree(case):
    parts, whole = both_ways(*seasonal_plant(**CASES[case]))
    assert parts.result.status == "optimal"
    assert parts.result.total_cost == approx(whole.result.total_cost, rel=1e-4)
    assert parts.solution.bound <= whole.result.total_cost * (1 + 1e-8)
    assert parts.result.unmet_kwh == 0


def test_the_store_of_these_tests_really_is_seasonal():
    parts, _ = both_ways(*seasonal_plant())
    assert size_of(parts.result, "pit") > 100 * 24 * 45


@pytest.mark.parametrize("limits", [{"co2": "40 t"}, {"co2_total": "70 t"}, {"co2": 0}])
def test_they_agree_under_a_binding_co2_limit(limits):
    components, sections = seasonal_plant(economics=TWO_YEARS)
    components["gas"]["buy"] = "15 EUR/MWh"
    parts, whole = both_ways(components, sections | {"limits": limits})
    assert whole.result.emissions_t == approx(70 if "co2_total" in limits else 80 if limits["co2"] else 0, abs=1e-4)
    assert parts.result.total_cost == approx(whole.result.total_cost, rel=1e-4)
    assert parts.solution.bound <= whole.result.total_cost * (1 + 1e-8)


def test_the_proven_gap_holds_with_minimum_loads():
    parts, whole = both_ways(
        *seasonal_plant(pump={"min_load": 0.5}, pump_size={"min": "60 kW", "required": True}), gap=0.01
    )
    assert parts.result.status == "optimal"
    assert parts.solution.bound <= whole.result.total_cost
    assert parts.result.total_cost >= whole.solution.bound


def test_the_decomposition_does_its_own_work(monkeypatch):
    """The undivided search is its last resort, and would hide a broken decomposition from the tests above."""
    monkeypatch.setattr("heatwright.solving.optimise.search", None)
    components, sections = seasonal_plant(pump_size={"fixed_capex": "10 EUR"}, limits={"co2": "1 t"})
    assert solve(components, solver={"decompose": True}, **sections).status == "optimal"


def test_a_decomposed_shortage_is_explained():
    load = np.ones(STEPS)
    load[400] = 5
    plant = {
        "gas": market("gas", "1 EUR/MWh"),
        "boiler": converter("gas", "heat", size=costing("1 EUR/kW", max="3 kW")),
        "load": demand("heat", "load"),
    }
    time = {"year": 2021, "step": "12 h", "typical_days": "all"}
    result = solve(plant, time=time, series={"load": values(load, "kW")}, solver={"decompose": True})
    assert "'heat' is 2 kW short at 2021-07-20 00:00" in result.message


def test_a_decomposed_endless_profit_is_explained():
    plant = {
        "grid": {"type": "market", "carrier": "power", "sell": "1 EUR/kWh"},
        "sun": {"type": "source", "carrier": "power", "size": costing("1 EUR/kW")},
    }
    result = solve(plant, time={"year": 2021, "step": "12 h", "typical_days": "all"}, solver={"decompose": True})
    assert "'sun' earns money at any size" in result.message


def hidden_need(**size):
    """The heat pump's COP collapses on one day that is no load's extreme, so one typical day misses it."""
    plant = {
        "gas": market("gas", "1 EUR/kWh"),
        "engine": converter("gas", "power", size=costing("1 EUR/kW", **size)),
        "pump": converter("power", "heat", "cop"),
        "load": demand("heat", "12 kW"),
    }
    return solve(plant, time=days(9, 1, step="24 h"), series={"cop": values([4, 4, 4, 4, 4, 1, 4, 4, 4])})


def test_a_day_that_fails_the_replay_joins_the_typical_days():
    result = hidden_need()
    assert result.table("added_days")["day"].tolist()[0] == 5
    assert (size_of(result, "engine"), result.unmet_kwh) == approx((12, 0))
    assert result.replay_cost == approx(12 + 24 * (8 * 3 + 12))


def test_a_need_that_only_the_replay_finds_can_make_the_run_infeasible():
    assert "'heat' is 2 kW short at 2021-01-06" in hidden_need(max="10 kW").message


def test_a_replay_says_how_near_it_comes_to_the_co2_limit():
    """On the mean day the sun covers the load. On real days half of it comes when it is not needed."""
    plant = {
        "gas": market("heat", "1 EUR/kWh", co2="1 t/kWh"),
        "sun": {"type": "source", "carrier": "heat", "profile": "sun", "size": costing("100 EUR/kW")},
        "load": demand("heat", "1 kW"),
    }
    sun = values([0, 0.5, 1.5, 1, 0.5, 1.5])
    result = solve(plant, time=days(6, 1, step="24 h"), series={"sun": sun}, limits={"co2": "24 t"})
    assert (size_of(result, "sun"), result.emissions_t, result.unmet_kwh) == approx((1, 24, 0))
    assert (result.replay_emissions_t, result.replay_co2_excess_t) == approx((48, 24))
    assert "exceeds the CO2 limit by 24 t" in result.message


def test_a_replay_pays_to_meet_the_co2_limit():
    plant = {
        "dirty": market("heat", "1 EUR/kWh", co2="1 t/kWh"),
        "clean": market("heat", "3 EUR/kWh"),
        "load": demand("heat", "1 kW"),
    }
    result = solve(plant, time={"year": 2021, "typical_days": 1}, limits={"co2": "760 t"}, solver={"decompose": True})
    assert (result.replay_emissions_t, result.replay_cost) == approx((760, 760 + 24_000), rel=1e-3)
    assert result.replay_co2_excess_t == 0


def test_a_replay_meets_the_co2_limit_however_dear_the_last_tonne():
    plant = {
        "gas": market("heat", "30 EUR/MWh", co2="0.2 t/MWh"),
        "grid": market("heat", "150 EUR/MWh", co2="0.19 t/MWh"),
    }
    result = solve(plant | {"load": demand("heat", "1 MW")}, time=days(4, 1), limits={"co2": "18.5 t"})
    assert (result.replay_cost, result.replay_emissions_t) == approx((70 * 150 + 26 * 30, 18.5))


def test_the_penalty_of_a_large_excess_does_not_blur_the_cost_of_a_replay():
    """The clean heat must run flat out, and gas still exceeds the limit. A battery is left to optimise beside them."""
    random = np.random.default_rng(0)
    plant = {
        "gas": market("heat", "1 EUR/MWh", co2="0.2 t/MWh"),
        "clean": market("heat", 0, limit="1000 kW", co2=0),
        "heat": demand("heat", "load"),
        "grid": market("power", "price"),
        "battery": storage("power", {"existing": "5000 kWh"}, loss_per_hour=0.0001),
        "power": demand("power", "10 kW"),
    }
    series = {"load": values([0, 2000] * 182 + [0], "kW"), "price": values(random.uniform(0, 1, 365), "EUR/kWh")}
    sections = {"time": {"year": 2021, "typical_days": 1, "step": "24 h"}, "series": series, "limits": {"co2": "700 t"}}
    exact, rough = (
        solve(plant, solver=solver, **sections) for solver in ({"gap": 0}, {"decompose": True, "gap": 0.005})
    )
    assert rough.replay_co2_excess_t == approx(182 * 24 * 0.2 - 700, rel=1e-3)
    assert rough.replay_gap <= 0.005
    assert rough.replay_cost == approx(exact.replay_cost, rel=0.005)


@pytest.mark.parametrize("seed", [3, 4, 5])
def test_a_wide_gap_adds_nothing_to_what_a_replay_misses(seed):
    """Gas must cover all above 100 kW, which emits 2 kg more than the limit. Stopping at the gap left up to 9 kg."""
    random = np.random.default_rng(seed)
    load, price = random.uniform(20, 200, 365), random.lognormal(-2.3, 0.3, 365)
    plant = {
        "gas": market("heat", "0.05 EUR/kWh", co2="0.2 t/MWh"),
        "clean": market("heat", "price", limit="100 kW", co2=0),
        "load": demand("heat", "load"),
    }
    result = solve(
        plant,
        time={"year": 2021, "typical_days": 1, "step": "24 h"},
        series={"load": values(load, "kW"), "price": values(price, "EUR/kWh")},
        limits={"co2": f"{(load - 100).clip(0).sum() * 24 * 0.2e-3 - 0.002} t"},
        solver={"decompose": True, "gap": 0.05},
    )
    assert (result.unmet_kwh, result.replay_co2_excess_t) == approx((0, 0.002), rel=0.01)


def test_a_design_far_dearer_than_any_operation_is_not_called_infeasible():
    plant = {
        "gas": market("heat", "0.03 EUR/kWh", co2="1 t/MWh"),
        "sun": {"type": "source", "carrier": "heat", "profile": "sun", "size": costing("1500 EUR/kW")},
        "load": demand("heat", "100 kW"),
    }
    sections = {"series": {"sun": values([1, 0.002])}, "limits": {"co2": 0}, "economics": TWO_YEARS}
    result = solve(plant, hours=2, solver={"decompose": True}, **sections)
    assert size_of(result, "sun") == approx(50_000)
