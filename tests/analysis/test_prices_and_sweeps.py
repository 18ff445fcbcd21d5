"""Marginal prices, sweeps and the business case. Every figure is worked out by hand."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from heatwright.analysis.business_case import business_cases
from heatwright.analysis.marginal import marginal_prices
from heatwright.analysis.sweep import run_sweep
from heatwright.physics.finance import internal_rate, payback_years
from heatwright.solving.runner import Runner
from heatwright.study.analyses import BusinessCase, Sweep
from heatwright.study.load import vary
from plants import converter, costing, demand, market, solve, storage, study, values

HORIZON = {"discount_rate": 0.1, "horizon": {"first_year": 2030, "last_year": 2031}}


def prices_of(components, **sections):
    runner, plant = Runner(), study(components, **sections)
    tables = marginal_prices(plant, runner.solve(plant, replay=False).result, runner)
    return tables["marginal_prices"].query("carrier == 'heat'")["price"].to_numpy(), tables["co2_prices"]


@pytest.mark.parametrize("economics", [{}, HORIZON])
def test_an_on_off_boiler_sets_the_price_whatever_the_weights(economics):
    boiler = converter("gas", "heat", 0.9, min_load=0.3, size={"existing": "2 MW"})
    plant = {"gas": market("gas", "36 EUR/MWh"), "boiler": boiler, "load": demand("heat", "1 MW")}
    heat, _ = prices_of(plant, time={"year": 2021, "typical_days": 1, "step": "2 h"}, economics=economics)
    assert heat == approx(0.04)


@pytest.mark.parametrize("decompose", [False, True])
def test_a_co2_limit_prices_the_clean_option_in_each_years_money(decompose):
    """The last tonne is avoided by a kW of collectors. It costs 50 x 1.1 a year and replaces 8760 kWh at 1 per MWh."""
    plant = {
        "gas": market("heat", "1 EUR/MWh", co2="0.2 t/MWh"),
        "sun": {"type": "source", "carrier": "heat", "size": costing("50 EUR/kW")},
        "load": demand("heat", "10 kW"),
    }
    time = {"year": 2021, "typical_days": "all", "step": "24 h"}
    limits = {"co2": {2030: "99 t", 2031: "9 t"}}
    heat, co2 = prices_of(plant, time=time, economics=HORIZON, limits=limits, solver={"decompose": decompose})
    tonne = (55 - 8.76) * (1.1 + 1) / 1.752
    assert co2["price"].tolist() == approx([0, tonne], rel=1e-5)
    assert heat == approx(np.repeat([0.001, 0.001 + 0.0002 * tonne], 365), rel=1e-5)


def test_the_peak_hour_carries_the_cost_of_capacity():
    plant = {
        "gas": market("gas", "1 EUR/kWh"),
        "boiler": converter("gas", "heat", size=costing("7 EUR/kW")),
        "load": demand("heat", "load"),
    }
    heat, _ = prices_of(plant, hours=2, series={"load": values([1, 2], "kW")})
    assert heat == approx([1, 8])


def swept(components, sections, spec, points=None):
    return list(run_sweep(study(components, **sections), "s", Sweep.model_validate(spec), Runner(), points))


def test_a_grid_has_every_combination_and_marks_the_points_that_fail():
    plant = {"gas": market("heat", "1 EUR/kWh", limit="1.5 MW"), "load": demand("heat", "1 kW")}
    spec = {"components.gas.buy": ["1 EUR/kWh", "3 EUR/kWh"], "components.load.load": ["500 kW", "1 MW", "2 MW", "2 m"]}
    results = swept(plant, {}, spec)
    assert [r.total_cost for r in results] == approx(
        [500, 1000, np.nan, np.nan, 1500, 3000, np.nan, np.nan], nan_ok=True
    )
    assert [r.status for r in results[:4]] == ["optimal", "optimal", "infeasible", "no_solution"]
    assert results[1].table("sweeps")[["value", "unit"]].to_numpy().tolist() == [[1, "EUR/kWh"], [1000, "kW"]]
    assert [r.run for r in swept(plant, {}, spec, range(4, 6))] == ["s.4", "s.5"]


@pytest.mark.parametrize("decompose", [False, True])
def test_warm_and_cold_solves_agree(decompose):
    rng = np.random.default_rng(0)

    def plant(capex, cop):
        return {
            "grid": market("power", "price"),
            "backup": market("heat", "1 EUR/kWh"),
            "pump": converter("power", "heat", cop, min_load=0.3, size=costing(f"{capex} EUR/kW", fixed_capex="9 EUR")),
            "tank": storage("heat", costing("0.3 EUR/kWh"), charge_efficiency=0.9),
            "load": demand("heat", "load"),
        }

    series = {"price": values(rng.uniform(0, 3, 8), "EUR/kWh"), "load": values(rng.uniform(0, 9, 8), "kW")}
    sections = {"hours": 8, "series": series, "economics": HORIZON, "solver": {"gap": 1e-5, "decompose": decompose}}
    spec = {"components.pump.size.capex": ["0.5 EUR/kW", "9 EUR/kW", "1 EUR/kW"], "components.pump.efficiency": [2, 4]}
    cold = [solve(plant(capex, cop), **sections).total_cost for capex in (0.5, 9, 1) for cop in (2, 4)]
    assert [result.total_cost for result in swept(plant(1, 3), sections, spec)] == approx(cold, rel=2e-5)
    assert len(set(np.round(cold, 3))) >= 4


def cases(economics, **spec):
    """1000 EUR of collectors that last 5 years save 300 EUR and 3 t a year."""
    plant = {
        "gas": market("heat", "300 EUR/kWh", co2="3 t/kWh"),
        "sun": {"type": "source", "carrier": "heat", "size": {"capex": "1000 EUR/kW", "lifetime": 5}},
        "load": demand("heat", "1 kW"),
    }
    scenarios = {"today": {"components.sun.enabled": False}, "dear": {"components.gas.buy": "900 EUR/kWh"}}
    whole, runner = study(plant, economics=economics, scenarios=scenarios), Runner()
    runs = [(vary(whole, run), runner.solve(vary(whole, run), run).result) for run in whole.runs]
    table = business_cases(BusinessCase.model_validate({"baseline": "today", **spec}), runs).set_index("run")
    return table, pd.Series({result.run: result.total_cost for _, result in runs})


def test_a_business_case():
    table, _ = cases({"discount_rate": 0.1}, product={"amount": 50, "unit": "t"})
    row = table.loc["base"]
    assert (row["investment"], row["yearly_saving"], row["payback_years"], row["years"]) == approx(
        (1000, 300, 10 / 3, 5)
    )
    assert (row["npv"], row["irr"]) == approx((300 * 3.790787 - 1000, 0.152382), rel=1e-5)
    assert (row["co2_avoided_t_per_year"], row["abatement_cost"]) == approx((3, (263.7975 - 300) / 3), rel=1e-5)
    assert table["cost_per_product"][["base", "today"]].tolist() == approx([263.7975 / 50, 6], rel=1e-5)
    assert [bool(text) for text in table["message"]] == [False, False, True]


def test_over_a_horizon_the_npv_is_the_difference_in_cost():
    table, costs = cases(HORIZON)
    assert (
        table.loc["base", "npv"]
        == approx(costs["today"] - costs["base"])
        == approx((300 - 263.7975) * 1.735537, rel=1e-5)
    )


def test_payback_and_irr_at_their_edges():
    assert payback_years(100, np.array([20.0, 40.0])) == approx(3)
    assert np.isnan(payback_years(100, np.array([20.0, -1.0])))
    assert internal_rate(np.array([-100.0, 90.0])) == approx(-0.1)
    assert np.isnan(internal_rate(np.array([-100.0, 230.0, -132.0])))  # both 10 % and 20 %


def test_a_store_that_covers_the_whole_load_passes_its_own_price_on():
    tank = storage("heat", {"existing": "1 MWh"}, charge_efficiency=0.9, discharge_efficiency=0.9)
    plant = {"grid": market("heat", "price"), "tank": tank, "load": demand("heat", "100 kW")}
    heat, _ = prices_of(plant, hours=2, series={"price": values([10, 200], "EUR/kWh")})
    assert heat == approx([10, 10 / 0.81])


def test_a_business_case_warns_of_another_production():
    wash = {"type": "process", "streams": {"water": {"t_supply": 10, "t_target": 60, "heat": "9 kW"}}}
    plant = {"wash": wash, "steam": {"type": "utility", "t_supply": 150, "t_target": 149, "running_cost": "1 EUR/kWh"}}
    whole = study(plant, scenarios={"half": {"components.wash.schedule": 0.5}})
    runs = [(vary(whole, run), Runner().solve(vary(whole, run), run).result) for run in whole.runs]
    assert [bool(text) for text in business_cases(BusinessCase(), runs)["message"]] == [False, True]
