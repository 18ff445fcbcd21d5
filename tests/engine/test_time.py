"""Weights, step lengths, typical days and the horizon. Every figure is worked out by hand."""

import numpy as np
import pytest
from pytest import approx

from heatwright.series.aggregate import choose_days, duration_error
from heatwright.series.inputs import read_inputs
from plants import (
    converter,
    cost_of,
    costing,
    days,
    demand,
    kwh_of,
    market,
    series_of,
    size_of,
    solve,
    storage,
    study,
    values,
)

YEAR = {"year": 2021, "typical_days": 1}
NIGHT_FREE = {"price": {"daily": [0, 100], "unit": "EUR/MWh"}}


def shifting(**store):
    return {
        "grid": market("power", "price"),
        "load": demand("power", "1 MW"),
        "store": storage("power", costing("1 EUR/MWh"), **store),
    }


def flat_days(*levels):
    return values(np.repeat(levels, 24), "MW")


def boiler_for(*loads):
    heat = {f"load {index}": demand("heat", name) for index, name in enumerate(loads)}
    return {"gas": market("gas", "1 EUR/MWh"), "boiler": converter("gas", "heat", size=costing("1 EUR/MW")), **heat}


@pytest.mark.parametrize("cycle", ["horizon", "day"])
def test_a_days_weight_does_not_stretch_its_store(cycle):
    result = solve(shifting(cycle=cycle), time=YEAR, series=NIGHT_FREE)
    assert size_of(result, "store") == approx(12_000)  # 4380 MWh if the weight were a step length
    assert kwh_of(result, "grid", "power") == approx(8_760_000)


def test_a_stores_running_cost_counts_the_days_weight():
    result = solve(shifting(running_cost="1 EUR/MWh"), time=YEAR, series=NIGHT_FREE)
    assert cost_of(result, "store", "running") == approx(4380)
    assert result.costs["cost"].sum() == approx(result.total_cost) == approx(4392)
    assert result.replay_cost == approx(4392)


@pytest.mark.parametrize(
    "time", [{"campaign": {"length": "1 d"}}, {"campaign": {"length": "1 week"}}, {"typical_days": "all"}, {}]
)
def test_any_stretch_of_time_scales_to_the_same_year(time):
    result = solve(
        {"grid": market("power", "10 EUR/MWh"), "load": demand("power", "100 MW")}, time={"year": 2021, **time}
    )
    assert result.total_cost == approx(8_760_000)


def test_a_leap_year_has_its_extra_day():
    result = solve({"grid": market("power", "1 EUR/MWh"), "load": demand("power", "1 MW")}, time={"year": 2024})
    assert result.total_cost == approx(8784)


def test_as_many_typical_days_as_days_change_nothing():
    load = np.random.default_rng(1).uniform(1, 9, 72)
    result = solve(boiler_for("load"), time=days(3, 3), series={"load": values(load, "kW")})
    assert -series_of(result, "load 0", "load") == approx(load, abs=1e-12)


def test_rescaling_leaves_the_peak_alone():
    plant = {"time": days(7, 2), "series": {"load": flat_days(1, 1, 1, 10, 10, 10, 6)}, "solver": {"replay": False}}
    result = solve(boiler_for("load"), **plant)
    assert size_of(result, "boiler") == approx(10_000)
    assert kwh_of(result, "boiler", "heat") == approx(39 * 24_000)


def test_the_joint_peak_of_two_loads_is_kept():
    series = {"a": flat_days(10, 0, 7, *[1] * 9), "b": flat_days(0, 10, 7, *[1] * 9)}
    result = solve(boiler_for("a", "b"), time=days(12, 1), series=series, solver={"replay": False})
    assert size_of(result, "boiler") == approx(14_000)


@pytest.mark.parametrize("segments", [None, 4])
def test_typical_days_keep_each_total_and_peak(segments):
    load = {"weekly": {"weekdays": [0, 5, 9, 2], "weekend": 0}, "scatter": {"hourly": 0.3, "daily": 0.2, "seed": 1}}
    plant = study(
        boiler_for("load"),
        time={**YEAR, "typical_days": 5, "segments": segments},
        series={"load": load | {"unit": "kW"}},
    )
    inputs = read_inputs(plant)
    timeline, real = choose_days(plant, inputs), inputs.series["load"].values
    reduced = timeline.reduce(real)
    assert reduced @ (timeline.hours * timeline.weight) == approx(real.sum(), rel=1e-10)
    assert (reduced.max(), reduced.min()) == (real.max(), 0)
    assert timeline.periods < 10
    assert (timeline.hours.max() > 1) == bool(segments)


def test_auto_adds_days_until_the_error_is_small_enough():
    series = {"load": {"daily": [1, 3], "unit": "kW", "scatter": {"hourly": 0.2, "daily": 0.3, "seed": 2}}}
    counts = []
    for limit in (0.05, 0.004):
        plant = study(boiler_for("load"), time={"year": 2021, "duration_error": limit}, series=series)
        inputs = read_inputs(plant)
        timeline = choose_days(plant, inputs)
        assert duration_error(timeline, inputs.series["load"].values) < limit
        counts.append(timeline.periods)
    assert counts[0] < counts[1] < 365


@pytest.mark.parametrize("typical_days", [2, "all"])
def test_a_linked_store_carries_the_last_hour_into_the_next_day(typical_days):
    result = solve(
        {
            "sun": {"type": "source", "carrier": "heat", "profile": "sun", "size": {"existing": "10 MW"}},
            "backup": market("heat", "100 EUR/MWh"),
            "load": demand("heat", "load"),
            "tank": storage("heat", {"existing": "10 MWh"}),
        },
        time=days(2, typical_days),
        series={"sun": values(np.eye(48)[23]), "load": values(10 * np.eye(48)[24], "MW")},
    )
    assert result.total_cost == approx(0)
    assert series_of(result, "tank", "level")[23] == approx(10_000)


@pytest.mark.parametrize(("cycle", "size", "cost"), [("horizon", 120, 120), ("day", 0, 12_000)])
def test_only_a_linked_store_shifts_between_seasons(cycle, size, cost):
    """Five free days, then five at 100 a kWh: 5 x 24 kWh are stored, or bought."""
    plant = shifting(cycle=cycle) | {"load": demand("power", "1 kW")}
    plant["store"]["size"] = costing("1 EUR/kWh")
    result = solve(plant, time=days(10, 2), series={"price": values(np.repeat([0, 100], 120), "EUR/kWh")})
    assert (size_of(result, "store"), result.total_cost, result.typical_days) == approx((size, cost, 2))


@pytest.mark.parametrize("typical_days", [1, "all"])
def test_peak_charges_follow_the_months_of_the_sites_clock(typical_days):
    """1 kW always. The spike lies in the first local hour of July, which is still June in UTC and in standard time."""
    load = np.ones(8760)
    load[[181 * 24 - 1, 181 * 24 - 5]] = 5, 3
    result = solve(
        {"grid": market("power", 0, peak_charge="10 EUR/kW/month"), "load": demand("power", "load")},
        time={"year": 2021, "typical_days": typical_days},
        site={"timezone": "Europe/Berlin"},
        series={"load": values(load, "kW")},
    )
    assert result.total_cost == approx(10 * (10 + 3 + 5))


def test_a_horizon_discounts_moving_prices_taxes_and_demand():
    result = solve(
        {
            "gas": market("gas", {2024: "10 EUR/MWh", 2026: "30 EUR/MWh"}, co2="0.2 t/MWh", fixed_charge="7 EUR/a"),
            "boiler": converter("gas", "heat", size={"capex": "100 EUR/MW", "lifetime": 20}),
            "load": demand("heat", "load"),
        },
        series={"load": {"values": [1], "unit": "MW", "growth": 0.5}},
        economics={
            "discount_rate": 0.1,
            "horizon": {"first_year": 2024, "last_year": 2026},
            "co2_tax": {2025: "50 EUR/t", 2026: "100 EUR/t"},
        },
    )
    operation = (1 * (10 + 10) + 7) / 1.1 + (1.5 * (20 + 10) + 7) / 1.1**2 + (2.25 * (30 + 20) + 7) / 1.1**3
    assert result.total_cost == approx(operation + 225 * (1 - 1.1**-3) / (1 - 1.1**-20))
    assert result.emissions_t == approx(0.2 * 4.75)


def test_mean_scales_a_series_in_each_year():
    price = {"values": [1, 3], "unit": "EUR/MWh", "mean": {2024: "20 EUR/MWh", 2026: "40 EUR/MWh"}}
    result = solve(
        {"grid": market("power", "price"), "load": demand("power", "load")},
        hours=2,
        series={"price": price, "load": values([0, 1], "MW")},
        economics={"discount_rate": 0, "horizon": {"first_year": 2024, "last_year": 2026}},
    )
    assert result.total_cost == approx(30 + 45 + 60)
