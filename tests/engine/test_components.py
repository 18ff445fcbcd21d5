"""Markets, converters and stores. Every figure is worked out by hand."""

import numpy as np
import pytest
from pytest import approx

from plants import converter, cost_of, costing, demand, kwh_of, market, series_of, size_of, solve, storage, values

LOSSY = {"charge_efficiency": 0.9, "discharge_efficiency": 0.9}


@pytest.mark.parametrize("step", [1, 12])
def test_standing_loss_compounds_at_any_step(step):
    """Full at the start, idle for 12 h, and refilled in the second half of the day."""
    result = solve(
        {
            "grid": market("heat", "price"),
            "tank": storage("heat", {"existing": "100 MWh"}, loss_per_hour=0.1, start_level=1),
        },
        hours=24,
        step=step,
        series={"price": {"daily": [100, 1], "unit": "EUR/MWh"}},
    )
    assert series_of(result, "tank", "level")[12 // step - 1] == approx(28_243, abs=1)


def test_a_given_start_level_is_kept():
    result = solve(
        {
            "grid": market("power", "price"),
            "load": demand("power", "8 MW"),
            "store": storage("power", {"existing": "10 MWh"}, start_level=0.5),
        },
        hours=2,
        series={"price": values([10, 0], "EUR/MWh")},
    )
    assert series_of(result, "store", "level") == approx([0, 5000])
    assert result.total_cost == approx(30)


@pytest.mark.parametrize("step", [0.25, 1, 2])
def test_a_store_is_sized_in_energy_at_any_step(step):
    result = solve(
        {
            "grid": market("power", "price"),
            "load": demand("power", "load"),
            "store": storage("power", costing("1 EUR/MWh")),
        },
        hours=24,
        step=step,
        series={"price": {"daily": [0, 99], "unit": "EUR/MWh"}, "load": {"daily": [0] * 11 + [8], "unit": "MW"}},
    )
    assert size_of(result, "store") == approx(16_000)
    assert series_of(result, "store", "discharge").max() == approx(8000)


def test_rates_and_efficiencies_size_a_store():
    """90 kW out needs 100 kWh in it and 111 kW in; at half its size an hour, that takes 222 kWh."""
    result = solve(
        {
            "grid": market("power", "price"),
            "load": demand("power", "load"),
            "store": storage("power", costing("1 EUR/kWh"), charge_rate=0.5, **LOSSY),
        },
        hours=2,
        series={"price": values([0, 99], "EUR/kWh"), "load": values([0, 90], "kW")},
    )
    assert size_of(result, "store") == approx(2000 / 9)


@pytest.mark.parametrize("size", [{"existing": "1 MWh"}, costing("1 EUR/MWh")])
def test_a_store_cannot_burn_energy_at_a_negative_price(size):
    plant = {"grid": market("power", "-100 EUR/MWh", sell="-100 EUR/MWh"), "store": storage("power", size, **LOSSY)}
    result = solve(plant)
    assert (result.status, result.total_cost) == ("optimal", approx(0))  # a plain LP earns 19, or without end


def test_a_store_is_no_hidden_cooler():
    result = solve(
        {
            "gas": market("gas", "10 EUR/MWh"),
            "grid": {"type": "market", "carrier": "power", "sell": "100 EUR/MWh"},
            "chp": converter("gas", "power", 0.4, other_flows={"heat": 1}, size={"existing": "2 MW"}),
            "load": demand("heat", "1 MW"),
            "tank": storage("heat", {"existing": "100 MWh"}, **LOSSY),
        }
    )
    assert series_of(result, "chp", "output") == approx([1000])
    assert result.total_cost == approx(25 - 100)


@pytest.mark.parametrize("limit", [{"limit": "10 MW"}, {}])
def test_nothing_is_bought_to_be_sold(limit):
    result = solve({"grid": market("power", "50 EUR/MWh", sell="60 EUR/MWh", **limit), "load": demand("power", "1 MW")})
    assert result.total_cost == approx(50)


def test_own_power_is_not_sold_while_the_load_is_bought():
    sun = {"type": "source", "carrier": "power", "size": {"existing": "3 MW"}}
    result = solve(
        {"grid": market("power", "50 EUR/MWh", sell="60 EUR/MWh"), "load": demand("power", "1 MW"), "sun": sun}
    )
    assert result.total_cost == approx(-120)  # -130 if all 3 MW were sold


def test_a_tariff_charges_fees_on_imports_and_the_peak_on_either_direction():
    result = solve(
        {
            "grid": market(
                "power",
                "10 EUR/kWh",
                sell="100 EUR/kWh",
                fee="2 EUR/kWh",
                peak_charge="1 EUR/kW",
                export_limit="5 kW",
                co2="co2",
            ),
            "load": demand("power", "2 kW"),
            "sun": {"type": "source", "carrier": "power", "profile": "sun", "size": {"existing": "9 kW"}},
        },
        hours=2,
        series={"sun": values([0, 1]), "co2": values([0.5, 9], "t/kWh")},
    )
    costs = {category: cost_of(result, "grid", category) for category in ("purchase", "fee", "sale", "peak_charge")}
    assert costs == approx({"purchase": 20, "fee": 4, "sale": -500, "peak_charge": 60})
    assert result.emissions_t == approx(1)
    assert series_of(result, "sun", "curtailed") == approx([0, 2])


def test_an_untaxed_market_still_emits():
    plant = {"grid": market("power", 0, co2="1 t/kWh", co2_taxed=False), "load": demand("power", "2 kW")}
    result = solve(plant, economics={"co2_tax": "9 EUR/t"})
    assert (result.total_cost, result.emissions_t) == approx((0, 2))


def test_an_efficiency_can_be_a_series():
    result = solve(
        {
            "grid": market("power", "1 EUR/kWh"),
            "pump": converter("power", "heat", "cop", running_cost="1 EUR/kWh"),
            "load": demand("heat", "12 kW"),
        },
        hours=2,
        series={"cop": values([2, 4])},
    )
    assert result.total_cost == approx(6 + 3 + 24)


def test_a_heat_pump_is_limited_by_its_waste_heat_and_the_rest_is_dumped():
    result = solve(
        {
            "grid": market("power", "1 EUR/kWh"),
            "backup": market("heat", "9 EUR/kWh"),
            "waste": demand("waste", "waste"),
            "pump": converter("power", "heat", 4, other_flows={"waste": -0.75}),
            "cooler": {"type": "dump", "carrier": "waste", "running_cost": "0.5 EUR/kWh"},
            "load": demand("heat", "8 kW"),
        },
        hours=2,
        series={"waste": values([-3, -10], "kW")},
    )
    assert kwh_of(result, "cooler", "waste") == approx(-4)
    assert result.total_cost == approx((1 + 36) + (2 + 2))


@pytest.mark.parametrize(("low_hours", "size", "cost"), [(1, 10, 10 + 10 + 10), (9, 2, 2 + 11 + 80)])
def test_the_minimum_load_is_a_share_of_the_size_being_chosen(low_hours, size, cost):
    """One hour at 10 kW and some at 1 kW. Either the unit serves the peak and is off otherwise, or it is only 2 kW."""
    result = solve(
        {
            "gas": market("gas", "1 EUR/kWh"),
            "unit": converter("gas", "heat", min_load=0.5, size=costing("1 EUR/kW")),
            "backup": market("heat", "10 EUR/kWh"),
            "load": demand("heat", "load"),
        },
        hours=1 + low_hours,
        series={"load": values([10, *np.ones(low_hours)], "kW")},
    )
    assert (result.status, size_of(result, "unit"), result.total_cost) == ("optimal", approx(size), approx(cost))


def test_pv_follows_the_weather():
    """Greensboro has 1566 kWh/m2 on the flat. A good tilt adds a tenth; heat, reflection and losses take a fifth."""
    yields = {}
    for azimuth in (180, 0):
        pv = {"type": "pv", "carrier": "power", "azimuth": azimuth, "size": {"existing": "1 kW"}}
        result = solve(
            {"grid": {"type": "market", "carrier": "power", "sell": "1 EUR/kWh"}, "pv": pv},
            time={"year": 2021, "typical_days": 4, "step": "4 h"},
            site={"timezone": "America/New_York", "weather": "package:pvlib/data/723170TYA.CSV"},
        )
        yields[azimuth] = kwh_of(result, "pv", "power")
        assert -result.replay_cost == approx(yields[azimuth])
    assert 1300 < yields[180] < 1500
    assert yields[0] < 0.65 * yields[180]
