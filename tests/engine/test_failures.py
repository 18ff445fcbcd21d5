"""Runs without a solution say why, and the audit catches a wrong result."""

import pytest
from pytest import approx

from heatwright import AuditError, InputError
from heatwright.solving.audit import audit
from heatwright.solving.runner import Runner
from plants import converter, costing, demand, market, solve, storage, study, values

GAS = {"gas": market("gas", "1 EUR/MWh", co2="0.2 t/MWh")}


def test_a_shortage_is_named_with_its_carrier_hour_and_amount():
    plant = GAS | {"boiler": converter("gas", "heat", 0.9, size={"existing": "10 MW"}), "load": demand("heat", "load")}
    result = solve(plant, hours=3, series={"load": values([5, 12, 5], "MW")})
    assert result.status == "infeasible"
    assert "'heat' is 2,000 kW short at 2021-01-01 01:00" in result.message
    assert result.sizes.empty


def test_a_balance_without_any_supply_is_infeasible():
    assert "'heat' is 1,000 kW short" in solve({"load": demand("heat", "1 MW")}).message


def test_a_night_without_sun_is_infeasible():
    sun = {"type": "source", "carrier": "heat", "profile": "sun", "size": costing("1 EUR/kW")}
    result = solve({"sun": sun, "load": demand("heat", "1 MW")}, hours=2, series={"sun": values([0, 1])})
    assert "1,000 kW short at 2021-01-01 00:00" in result.message


def test_waste_heat_without_a_dump_is_named():
    plant = GAS | {"chiller": converter("gas", "cold", other_flows={"waste": 1.2}), "load": demand("cold", "10 kW")}
    assert "'waste' has 12 kW that nothing takes" in solve(plant).message


def test_a_minimum_load_is_named():
    plant = GAS | {
        "boiler": converter("gas", "heat", min_load=0.4, size={"existing": "10 MW"}),
        "load": demand("heat", "load"),
    }
    result = solve(plant, hours=2, series={"load": values([5, 1], "MW")})
    assert result.status == "infeasible"
    assert "the minimum load of 'boiler', as at 2021-01-01 01:00" in result.message


def test_a_limit_is_named_with_what_can_be_reached():
    result = solve(GAS | {"load": demand("gas", "1 MW")}, limits={"co2": "0.1 t"})
    assert "limits.co2 of 0.1 t cannot be met: the least that can be reached is 0.2 t" in result.message


def test_limits_that_only_clash_are_named_together():
    plant = GAS | {
        "sun": {"type": "source", "carrier": "gas", "size": costing("10 EUR/MW")},
        "load": demand("gas", "1 MW"),
    }
    message = solve(plant, limits={"co2": 0, "capital": "5 EUR"}).message
    assert "together with limits.capital: the least that can be reached is 0.1 t" in message


def test_an_endless_profit_names_the_size_to_limit():
    sun = {"type": "source", "carrier": "power", "size": costing("1 EUR/kW")}
    result = solve({"grid": {"type": "market", "carrier": "power", "sell": "2 EUR/kWh"}, "sun": sun})
    assert result.status == "no_solution"
    assert "'sun' earns money at any size" in result.message


def test_a_time_limit_without_a_solution_gives_no_numbers():
    result = solve(GAS | {"load": demand("gas", "1 MW")}, solver={"time_limit": "1e-9 s"})
    assert result.status == "no_solution"
    assert result.table("runs")[["total_cost", "emissions_t", "gap"]].isna().all(axis=None)


def test_a_misspelt_solver_option_is_refused():
    with pytest.raises(InputError, match=r"solver\.options.*mip_gap"):
        solve(GAS, solver={"options": {"mip_gap": 0.1}})


def test_an_unknown_solver_is_refused():
    with pytest.raises(InputError, match=r"solver\.name.*no solver 'simplexo'"):
        solve(GAS, solver={"name": "simplexo"})


@pytest.fixture(scope="module")
def solved():
    plant = GAS | {
        "boiler": converter("gas", "heat", 0.9, min_load=0.2, size=costing("9 EUR/kW")),
        "tank": storage("heat", costing("1 EUR/kWh"), loss_per_hour=0.01),
        "load": demand("heat", "load"),
    }
    return Runner().solve(study(plant, hours=3, series={"load": values([1000, 9000, 2000], "kW")}))


@pytest.mark.parametrize(
    ("name", "column", "where", "fault"),
    [
        ("dispatch", "value", "quantity == 'bought'", "the balance of gas"),
        ("dispatch", "value", "quantity == 'level' and step == 1", "tank: the level"),
        ("dispatch", "value", "quantity == 'input'", "boiler: the input"),
        ("sizes", "size", "component == 'boiler'", "boiler: the output"),
        ("sizes", "size", "component == 'tank'", "tank: the level on some day"),
        ("costs", "cost", "category == 'purchase'", "the purchase cost of gas"),
        ("energy", "kwh", "component == 'load'", "the yearly heat of load"),
    ],
)
def test_the_audit_finds_a_changed_number(solved, name, column, where, fault):
    result, frame = solved.result, solved.result.tables[name].copy()
    frame.loc[frame.eval(where), column] -= 1
    with pytest.raises(AuditError, match=fault):
        audit(solved.model.context, result.tables | {name: frame}, result.total_cost, result.emissions_t)


def test_the_audit_finds_wrong_totals(solved):
    result = solved.result
    assert result.emissions_t == approx(0.2 * 12 / 0.9, rel=0.02)
    with pytest.raises(AuditError, match=r"(?s)total cost.*total emissions"):
        audit(solved.model.context, result.tables, result.total_cost + 1, result.emissions_t + 1)
