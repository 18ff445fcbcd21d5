"""Sizes, their costs, and limits. Every figure is worked out by hand."""

import pytest
from pytest import approx

from plants import converter, cost_of, costing, demand, market, size_of, solve, values


def unit_or_backup(size, load=(1, 2, 3), sections=None, **unit):
    """A new unit that runs at 1 a kWh, against a backup at 10."""
    plant = {
        "gas": market("gas", "1 EUR/kWh"),
        "unit": converter("gas", "heat", size=size, **unit),
        "backup": market("heat", "10 EUR/kWh", co2="1 t/kWh"),
        "load": demand("heat", "load"),
    }
    return solve(plant, hours=len(load), series={"load": values(load, "kW")}, **(sections or {}))


@pytest.mark.parametrize("largest", [{"max": "1e7 kW"}, {"max": "1e12 kW"}, {}])
@pytest.mark.parametrize("unit", [{}, {"min_load": 0.5}])
def test_a_huge_maximum_lets_no_size_past_its_fixed_cost(largest, unit):
    result = unit_or_backup(costing("1 EUR/kW", fixed_capex="20 EUR", **largest), **unit)
    # With the minimum load, 3 kW cannot serve the first hour and 2 kW leave 1 kWh of the last: 2 + 20 + 5 + 10.
    assert result.total_cost == approx(37 if unit else 29)


def test_no_fixed_cost_is_paid_for_what_is_not_built():
    result = unit_or_backup(costing("1 EUR/kW", fixed_capex="100 EUR", max="1e7 kW"), min_load=0.3)
    assert (size_of(result, "unit"), result.total_cost) == approx((0, 60))


@pytest.mark.parametrize(("least", "size", "cost"), [("40 kW", 40, 46), ("60 kW", 0, 60)])
def test_a_unit_has_its_least_size_or_none(least, size, cost):
    result = unit_or_backup(costing("1 EUR/kW", min=least))
    assert (size_of(result, "unit"), result.total_cost) == approx((size, cost))


def test_a_required_unit_is_built_at_a_loss():
    assert unit_or_backup(costing("1 EUR/kW", min="60 kW", required=True)).total_cost == approx(66)


def test_only_the_addition_is_paid_and_max_is_the_total():
    result = unit_or_backup(costing("1 EUR/kW", existing="1 kW", max="2.5 kW"))
    assert (size_of(result, "unit"), result.total_cost) == approx((2.5, 1.5 + 5.5 + 5))


def test_a_size_is_chosen_from_its_options():
    result = unit_or_backup(costing("2 EUR/kW", options=["2 kW", "5 kW", "9 kW"]))
    assert (size_of(result, "unit"), result.total_cost) == approx((5, 16))


@pytest.mark.parametrize(("first", "size", "cost"), [(12, 10, 60 + 5 + 10), (20, 0, 100)])
def test_the_cheap_part_of_a_cost_curve_comes_only_after_the_dear_one(first, size, cost):
    result = unit_or_backup(costing(f"{first} EUR/kW", capex_above={"5 kW": "1 EUR/kW"}), load=[10])
    assert (size_of(result, "unit"), result.total_cost) == approx((size, cost))


def test_a_subsidy_ends_at_its_size():
    """At 12 a kW the unit pays only while half is subsidised."""
    result = unit_or_backup(costing("12 EUR/kW", subsidy=0.5, subsidy_up_to="4 kW", maintenance=0.1), load=[10])
    assert size_of(result, "unit") == approx(4)
    assert [cost_of(result, "unit", kind) for kind in ("investment", "subsidy", "maintenance")] == approx(
        [48, -24, 4.8]
    )
    assert result.investment == approx(24)


def test_a_power_law_is_followed_by_chords_and_reported_exactly():
    """Corners at 1, 3 and 9 kW cost 1, 3 ** 0.5 and 3; 4 kW cost 2 exactly."""
    result = unit_or_backup(costing("1 EUR/kW", scaling={"exponent": 0.5, "reference": "1 kW"}, max="9 kW"), load=[4])
    row = result.sizes.set_index("component").loc["unit"]
    assert (row["investment"], row["exact_investment"]) == approx((3**0.5 + (3 - 3**0.5) / 6, 2))


@pytest.mark.parametrize(("rate", "annuity"), [(0, 50), (0.05, 80.2426)])
def test_the_annuity(rate, annuity):
    size = {"capex": "1000 EUR/kW", "lifetime": 20, "min": "1 kW", "required": True}
    result = unit_or_backup(size, load=[1], sections={"economics": {"discount_rate": rate}})
    assert cost_of(result, "unit", "investment") == approx(annuity)


def test_a_limit_on_capital_counts_what_is_left_after_subsidy():
    result = unit_or_backup(costing("2 EUR/kW", subsidy=0.5), sections={"limits": {"capital": "2 EUR"}})
    assert size_of(result, "unit") == approx(2)


def test_a_co2_limit_forces_a_dear_unit_in():
    result = unit_or_backup(costing("100 EUR/kW"), sections={"limits": {"co2": "1 t"}})
    assert (size_of(result, "unit"), result.emissions_t) == approx((2, 1))


def test_a_co2_limit_follows_the_years():
    horizon = {"discount_rate": 0, "horizon": {"first_year": 2030, "last_year": 2032}}
    plant = {
        "clean": market("heat", "2 EUR/kWh"),
        "dirty": market("heat", "1 EUR/kWh", co2="1 t/kWh"),
        "load": demand("heat", "10 kW"),
    }
    result = solve(plant, economics=horizon, limits={"co2": {2030: "8 t", 2032: 0}})
    assert result.table("emissions")["emissions_t"].tolist() == approx([8, 4, 0])


def test_a_size_far_beyond_all_numbers_of_the_study_is_still_found():
    """The boiler must store 1 kW for an hour, which at this rate takes 1000 kWh. The dump only brings in an integer."""
    tank = {
        "type": "storage",
        "carrier": "heat",
        "charge_rate": 0.001,
        "size": costing("0.001 EUR/kWh", fixed_capex="1 EUR"),
    }
    plant = {
        "gas": market("gas", "10 EUR/MWh"),
        "boiler": converter("gas", "heat", min_load=1, size={"existing": "2 kW"}),
        "backup": market("heat", "100 EUR/kWh"),
        "load": demand("heat", "1 kW"),
        "flare": {"type": "dump", "carrier": "gas", "size": costing("1 EUR/kW", options=["1 kW"])},
    }
    assert solve(plant | {"tank": tank}, hours=2).total_cost == approx(2.02)
