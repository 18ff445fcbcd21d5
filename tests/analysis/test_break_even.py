"""A unit that saves 9 for each kWh of a load of 1, 2 and 3 kW: its first kW saves 27, the next 18, the last 9."""

import numpy as np
import pytest
from pytest import approx

from heatwright.analysis.break_even import break_even_costs
from heatwright.solving.runner import Runner
from plants import converter, costing, demand, market, size_of, solve, study, values

SECTIONS = {"hours": 3, "series": {"load": values([1, 2, 3], "kW")}}


def plant(capex, unit=None, **size):
    return {
        "gas": market("gas", "1 EUR/kWh"),
        "unit": converter("gas", "heat", size=costing(f"{capex} EUR/kW", **size), **(unit or {})),
        "backup": market("heat", "10 EUR/kWh"),
        "load": demand("heat", "load"),
    }


def break_even(components, alone=False, **sections):
    runner, rejected = Runner(), study(components, **SECTIONS, **sections)
    return break_even_costs(rejected, runner.solve(rejected).result, runner, alone)


@pytest.mark.parametrize("alone", [False, True])
@pytest.mark.parametrize(
    ("keys", "sections", "capex", "size"),
    [
        ({}, {}, 27, 1),
        ({"fixed_capex": "20 EUR"}, {}, (45 - 20) / 2, 2),
        ({"min": "4 kW"}, {}, 54 / 4, 4),
        ({"subsidy": 0.25}, {}, 36, 1),
        ({"min": "4 kW", "unit": {"min_load": 0.4}}, {}, 45 / 4, 4),
        ({"min": "4 kW"}, {"limits": {"capital": "20 EUR"}}, 5, 4),
    ],
)
def test_it_is_built_just_below_its_break_even_capex_and_not_just_above(keys, sections, capex, size, alone):
    (row,) = break_even(plant(100, **keys), alone, **sections).itertuples()
    assert "estimate" not in row.message
    assert (row.capex, row.break_even_capex, row.size, row.cut) == approx((100, capex, size, 1 - capex / 100), rel=2e-3)
    below, above = (solve(plant(row.break_even_capex * f, **keys), **SECTIONS, **sections) for f in (0.995, 1.005))
    assert (size_of(below, "unit"), size_of(above, "unit")) == approx((size, 0))


def test_all_tiers_fall_together():
    """The first kW costs 100 and further ones 10, so 3 kW cost 120 and save 54."""
    (row,) = break_even(plant(100, capex_above={"1 kW": "10 EUR/kW"})).itertuples()
    assert (row.break_even_capex, row.size) == approx((45, 3))


@pytest.mark.parametrize("alone", [False, True])
def test_a_fixed_cost_can_be_too_high_for_any_capex(alone):
    (row,) = break_even(plant(100, fixed_capex="60 EUR"), alone).itertuples()
    assert np.isnan(row.break_even_capex)
    assert "not built even if" in row.message


def test_what_is_built_has_no_row():
    assert break_even(plant(1)).empty


def test_alone_it_gets_no_help_from_another_rejected_technology():
    """A tank for 1 EUR lets 2 kW serve all 6 kWh, which saves 54 - 1 and beats the 45 that 2 kW save alone."""
    tank = {"type": "storage", "carrier": "heat", "size": costing("1 EUR/kWh")}
    runner, rejected = Runner(), study(plant(100, min="2 kW") | {"tank": tank}, **SECTIONS)
    result = runner.solve(rejected).result
    rows = [break_even_costs(rejected, result, runner, alone).set_index("component") for alone in (False, True)]
    assert [own.loc["unit", "break_even_capex"] for own in rows] == approx([53 / 2, 45 / 2], rel=0.003)


def test_alone_it_gets_no_credit_for_the_fixed_cost_of_a_unit_that_it_replaces():
    """A boiler serves all 6 kWh for 12, plus 3 for its size and 5 fixed. 3 kW of the unit need 6 for gas."""
    boiler = converter("gas", "heat", efficiency=0.5, size=costing("1 EUR/kW", fixed_capex="5 EUR"))
    components = plant(100, min="3 kW") | {"boiler": boiler}
    thresholds = [break_even(components, alone)["break_even_capex"].item() for alone in (False, True)]
    assert thresholds == approx([(20 - 6) / 3, (15 - 6) / 3], rel=0.003)


def test_a_purchase_that_loses_money_within_the_gap_does_not_count_as_built():
    """With over eight choices, the search rounds and stops at its gap. 2 kW save 45, of which 20 are fixed."""
    tiers = {f"{kwh} kWh": f"{20 - kwh} EUR/kWh" for kwh in range(2, 20, 2)}
    useless = {"type": "storage", "carrier": "gas", "size": costing("20 EUR/kWh", capex_above=tiers, max="30 kWh")}
    components = plant(100, fixed_capex="20 EUR", max="300 kW") | {"tank": useless, "ovens": demand("gas", "1 MW")}
    rows = break_even(components, solver={"gap": 0.1}).set_index("component")
    assert rows.loc["unit", "break_even_capex"] == approx((45 - 20) / 2, rel=0.003)


@pytest.mark.parametrize("capex", [30, 60, 200, 1000])
def test_a_decomposition_finds_the_same_threshold_from_above(capex):
    """Two like years at no interest: the first kW saves 2 * 27, and is bought once."""
    economics = {"discount_rate": 0, "horizon": {"first_year": 2030, "last_year": 2031}}
    rows = break_even(plant(2 * capex, lifetime=2), economics=economics, solver={"gap": 0, "decompose": True})
    assert rows["break_even_capex"].item() == approx(54, rel=2e-3)
