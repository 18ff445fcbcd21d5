"""Seeded random plants, against a second formulation and against each other. Every solve is audited too."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import Bounds, LinearConstraint, milp

from plants import converter, costing, days, demand, market, solve, storage, values


def random_plant(seed, hours):
    rng = np.random.default_rng(seed)

    def maybe(**keys):
        return keys if rng.random() < 0.5 else {}

    def size(unit, capex):
        extras = (
            maybe(fixed_capex=f"{rng.uniform(0, 30)} EUR")
            | maybe(min=f"3 {unit}")
            | maybe(subsidy=0.3, subsidy_up_to=f"2 {unit}")
        )
        return costing(f"{rng.uniform(0.2, 1) * capex * hours} EUR/{unit}", max=f"30 {unit}", **extras)

    def store(carrier):
        rules = (
            maybe(loss_per_hour=0.02) | maybe(charge_efficiency=0.9) | maybe(charge_rate=0.3) | maybe(start_level=0.5)
        )
        return storage(carrier, size("kWh", 0.02), **rules, **maybe(cycle="day"))

    components = {
        "grid": market(
            "power",
            "price",
            fee="0.1 EUR/kWh",
            co2="0.1 t/kWh",
            **maybe(sell="price"),
            **maybe(peak_charge="0.1 EUR/kW"),
        ),
        "gas": market("gas", f"{rng.uniform(0.2, 0.8)} EUR/kWh", co2="0.3 t/kWh"),
        "boiler": converter("gas", "heat", 0.9, size=size("kW", 0.02)),
        "pump": converter("power", "heat", 2.5, size=size("kW", 0.2)),
        "sun": {"type": "source", "carrier": "power", "profile": "sun", "size": size("kW", 0.3)},
        "tank": store("heat"),
        "battery": store("power"),
        "load": demand("heat", "load"),
    }
    series = {
        "price": values(rng.uniform(0.05, 1.5, hours), "EUR/kWh"),
        "load": values(rng.uniform(0, 10, hours), "kW"),
        "sun": values(rng.uniform(-0.5, 1, hours).clip(0)),
    }
    return components, series


@pytest.mark.parametrize("seed", range(8))
def test_as_many_typical_days_as_days_give_the_unclustered_optimum(seed):
    components, series = random_plant(seed, 18)
    horizon = {"economics": {"discount_rate": 0.05, "horizon": {"first_year": 2030, "last_year": 2030 + seed % 2}}}
    clustered, whole = (solve(components, series=series, time=days(3, n, step="4 h"), **horizon) for n in (3, "all"))
    assert clustered.total_cost == approx(whole.total_cost, rel=1e-6)
    assert clustered.replay_cost == approx(whole.total_cost, rel=1e-6)


@pytest.mark.parametrize("seed", range(8, 16))
def test_clustered_plants_with_on_off_rules_pass_the_audit_and_their_replay(seed):
    components, series = random_plant(seed, 48)
    components["pump"]["min_load"] = 0.3
    series["price"]["values"][5] = -2.0
    time = days(8, 2, step="4 h", segments=4 if seed % 2 else None)
    result = solve(components, series=series, time=time, solver={"gap": 0.01})
    assert (result.status, result.unmet_kwh) == ("optimal", 0)
    assert result.costs["cost"].sum() == approx(result.total_cost)


def textbook_optimum(price, load, capex, fixed, share):
    """The plant of the test below with explicit binaries and a safe big-M, written without the engine."""
    n, big = len(load), 40.0
    out, backup, charge, discharge, level, on, charging = (np.arange(n) + k * n for k in range(7))
    size, tank, built = 7 * n + np.arange(3)
    rows = []

    def row(terms, low, high):
        coefficients = np.zeros(7 * n + 3)
        for column, factor in terms:
            coefficients[column] += factor
        rows.append(LinearConstraint(coefficients, low, high))

    for t in range(n):
        row([(out[t], 1), (backup[t], 1), (discharge[t], 1), (charge[t], -1)], load[t], load[t])
        row([(level[t], 1), (level[t - 1], -0.95), (charge[t], -0.8), (discharge[t], 1 / 0.9)], 0, 0)
        row([(level[t], 1), (tank, -1)], -np.inf, 0)
        row([(out[t], 1), (size, -1)], -np.inf, 0)
        row([(out[t], 1), (on[t], -big)], -np.inf, 0)
        row([(out[t], 1), (size, -share), (on[t], -big)], -big, np.inf)
        row([(charge[t], 1), (charging[t], -big)], -np.inf, 0)
        row([(discharge[t], 1), (charging[t], big)], -np.inf, big)
    row([(size, 1), (built, -big)], -np.inf, 0)
    cost, whole = np.zeros(7 * n + 3), np.zeros(7 * n + 3)
    cost[out], cost[backup], cost[[size, tank, built]] = price, 3.0, (capex, 2.0, fixed)
    whole[[*on, *charging, built]] = 1
    return milp(
        cost, constraints=rows, integrality=whole, bounds=Bounds(0, np.where(whole, 1, big)), options={"mip_rel_gap": 0}
    ).fun


def on_off_plant(seed, **solver):
    rng = np.random.default_rng(seed)
    price, load = rng.uniform(-1, 2, 6), rng.uniform(0, 8, 6)
    capex, fixed, share = rng.uniform(1, 4), rng.uniform(0, 30), rng.uniform(0.3, 0.9)
    components = {
        "grid": market("power", "price"),
        "unit": converter("power", "heat", min_load=share, size=costing(f"{capex} EUR/kW", fixed_capex=f"{fixed} EUR")),
        "backup": market("heat", "3 EUR/kWh"),
        "tank": storage(
            "heat", costing("2 EUR/kWh"), loss_per_hour=0.05, charge_efficiency=0.8, discharge_efficiency=0.9
        ),
        "load": demand("heat", "load"),
    }
    series = {"price": values(price, "EUR/kWh"), "load": values(load, "kW")}
    return solve(components, hours=6, series=series, solver=solver), textbook_optimum(price, load, capex, fixed, share)


@pytest.mark.parametrize("seed", range(12))
def test_the_search_finds_the_optimum_of_a_textbook_milp(seed):
    result, expected = on_off_plant(seed, gap=1e-6)
    assert (result.status, result.total_cost) == ("optimal", approx(expected, rel=1e-5))


@pytest.mark.parametrize("seed", range(12, 16))
def test_a_loose_gap_is_still_a_true_one(seed):
    result, expected = on_off_plant(seed, gap=0.5)
    assert result.total_cost - result.gap * abs(result.total_cost) - 1e-6 <= expected <= result.total_cost + 1e-6


def test_another_solver_finds_the_same_optimum():
    pytest.importorskip("pyscipopt")
    result, expected = on_off_plant(3, name="scip", gap=1e-6)
    assert (result.status, result.total_cost) == ("optimal", approx(expected, rel=1e-5))
