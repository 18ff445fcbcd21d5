"""Recipes, state-task networks and day types. Figures are by hand or published."""

import json
from datetime import date

import numpy as np
import pytest
from pytest import approx

from heatwright import AuditError, InputError
from heatwright.analysis.regret import regrets_in
from heatwright.series.calendar import Calendar
from heatwright.series.day_types import types_of_days
from heatwright.solving.audit import audit
from heatwright.solving.runner import Runner
from heatwright.study.load import vary
from plants import converter, costing, demand, kwh_of, market, size_of, solve, storage, study, values


def batch(tasks, **more):
    return {"type": "batch", "tasks": tasks, **more}


def task(hours=1, kw=1, **more):
    return {"duration": f"{hours} h", "draws": {"power": f"{kw} kW"}, **more}


def priced(tasks, prices, sections=None, **more):
    plant = {"grid": market("power", "price"), "works": batch(tasks, **more)}
    return study(plant, hours=len(prices), series={"price": values(prices, "EUR/kWh")}, **(sections or {}))


def starts(tasks, prices, **more):
    schedule = Runner().solve(priced(tasks, prices, **more)).result.table("schedule")
    return schedule.groupby("task")["start_h"].apply(list).to_dict()


PRICES = [5, 1, 6, 7, 8, 2, 9, 3]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"count": 2}, [1, 5]),
        ({"count": 1, "hours": 3}, [0]),
        ({"count": 1, "window": ["02:00", "5 h"]}, [2]),
        ({"count": [3, 5]}, [1, 5, 7]),
    ],
)
def test_a_task_takes_the_cheapest_hours_that_it_may(keys, expected):
    assert starts({"a": task(**keys)}, PRICES) == {"a": expected}


@pytest.mark.parametrize(
    ("wait", "first", "second"),
    [({}, 1, 5), ({"max_wait": 0}, 0, 1), ({"min_wait": "5 h"}, 1, 7), ({"min_wait": "1 h", "max_wait": "2 h"}, 5, 7)],
)
def test_a_task_follows_another_within_its_waiting_times(wait, first, second):
    assert starts({"a": task(count=1), "b": task(after={"a": wait})}, PRICES) == {"a": [first], "b": [second]}


def test_equipment_runs_one_batch_at_a_time_and_is_cleaned_between():
    tasks = {
        "a": task(kw=3, count=1, equipment={"vat": {"cleaning": "4 h"}}),
        "b": task(count=1, equipment="vat", window=["01:00", "08:00"]),
    }
    assert starts(tasks, PRICES, equipment=["vat"]) == {"a": [1], "b": [7]}


def test_alternative_equipment_runs_batches_side_by_side():
    assert starts({"a": task(count=2, equipment=["left", "right"])}, PRICES, equipment=["left", "right"]) == {
        "a": [1, 1]
    }


def test_energy_by_a_deadline_is_gathered_in_a_tank():
    rinse = {"duration": "1 h", "count": 1, "window": ["03:00", "04:00"], "needs": {"heat": "30 kWh"}}
    plant = {
        "grid": market("power", "price"),
        "heater": converter("power", "heat", size={"existing": "10 kW"}),
        "tank": storage("heat", {"existing": "30 kWh"}, start_level=0),
        "works": batch({"rinse": rinse}),
    }
    assert solve(plant, hours=8, series={"price": values(PRICES, "EUR/kWh")}).total_cost == approx(10 * (5 + 1 + 6))


def test_a_task_that_cannot_be_supplied_is_explained():
    result = solve({"grid": market("power", 0, limit="3 kW"), "works": batch({"a": task(kw=5, count=1)})})
    assert "'power' is 2 kW short" in result.message


def two_batches(recovery, prices):
    """Section 2.4 of Beck et al. 2022."""
    power = {"draws": {"power": "20 MW"}}
    tasks = {
        "heat": {
            "duration": "1 h",
            "count": 2,
            "streams": {"feed": {"t_supply": 20, "t_target": 100, "cp": "10 MW/K"}},
        },
        "react": {"duration": "3 h", "after": {"heat": {"max_wait": 0}}},
        "cool": {
            "duration": "1 h",
            "after": {"react": {"max_wait": 0}},
            "streams": {"product": {"t_supply": 100, "t_target": 5, "cp": "10 MW/K"}},
        },
    }
    plant = {
        "grid": market("power", "price"),
        "heater": {"type": "utility", "t_supply": 200, "t_target": 199, "other_flows": {"power": -1 / 0.95}},
        "chiller": {"type": "utility", "t_supply": -10, "t_target": -9, "other_flows": {"power": -0.5}},
        "works": batch({name: entry | power for name, entry in tasks.items()}),
    }
    return solve(
        plant,
        hours=len(prices),
        series={"price": values(prices, "EUR/MWh")},
        heat={"dt_min": "5 K", "recovery": recovery},
    )


@pytest.mark.parametrize(("recovery", "mwh"), [("none", 2834.2), ("zones", 1669.7)])
def test_the_schedule_lines_batches_up_for_heat_recovery(recovery, mwh):
    assert kwh_of(two_batches(recovery, [1] * 16), "grid", "power") / 1000 == approx(mwh, abs=0.05)


@pytest.mark.parametrize("cheap", [2, 6])
def test_the_heavy_steps_move_into_cheap_hours(cheap):
    prices = np.full(16, 50.0)
    prices[[cheap, cheap + 4, cheap + 8]] = 10
    schedule = two_batches("zones", prices).table("schedule")
    assert schedule.query("task == 'heat'")["start_h"].tolist() == [cheap, cheap + 4]


CALENDAR = {
    "production": {"weekdays": ["tue", "thu"], "per_month": 6},
    "weekday": {"weekdays": ["mon", "tue", "wed", "thu", "fri"]},
    "weekend": {},
}


def test_day_types_take_their_weekdays_in_order():
    plant = study({"grid": market("power", 0)}, time={"year": 2021, "day_types": CALENDAR})
    january = types_of_days(plant, Calendar.of_year(2021))[:31]
    assert (np.flatnonzero(january == "production") + 1).tolist() == [5, 12, 14, 19, 26, 28]
    assert ((january == "weekday").sum(), (january == "weekend").sum()) == (15, 10)


@pytest.mark.parametrize(
    ("types", "message"),
    [
        ({"work": {"weekdays": ["fri"]}}, "Saturday 2021-01-02 has no type"),
        ({"work": {"weekdays": ["fri"], "per_month": 5}, "rest": {}}, "month 2 has 1 such days too few"),
        ({"work": {"dates": [date(2020, 1, 1)]}, "rest": {}}, "outside the calendar"),
    ],
)
def test_a_calendar_that_does_not_add_up_is_refused(types, message):
    with pytest.raises(InputError, match=message):
        solve({"grid": market("power", 0)}, time={"year": 2021, "day_types": types})


def test_one_schedule_serves_all_days_of_its_type_on_the_sites_clock():
    """Power is cheap at 10:00 local time all year, and cheaper still at 3:00 in January alone."""
    local = Calendar.of_year(2021, timezone="Europe/Vienna").local
    price = np.where(local.hour == 10, 2.0, np.where((local.hour == 3) & (local.month == 1), 1.0, 9.0))
    result = solve(
        {"grid": market("power", "price"), "works": batch({"a": task(count=1)}, days="production")},
        time={"year": 2021, "day_types": CALENDAR},
        site={"timezone": "Europe/Vienna"},
        series={"price": values(price, "EUR/kWh")},
    )
    assert result.table("schedule")[["day_type", "start_h"]].to_numpy().tolist() == [["production", 10]]
    assert (result.typical_days, result.replay_cost) == (36, approx(72 * 2))


def test_a_store_gathers_through_idle_days_for_a_production_day():
    rinse = {"duration": "6 h", "count": 1, "needs": {"heat": "168 kWh"}}
    sun = {"type": "source", "carrier": "heat", "size": costing("1000 EUR/kW")}
    plant = {
        "sun": sun,
        "tank": storage("heat", {"existing": "1 MWh"}),
        "works": batch({"rinse": rinse}, days="monday"),
    }
    time = {"year": 2021, "step": "6 h", "day_types": {"monday": {"weekdays": ["mon"]}, "other": {}}}
    result = solve(plant, time=time)
    assert (size_of(result, "sun"), result.unmet_kwh) == approx((52 * 168 / 8760, 0))


def test_another_scenario_schedules_anew():
    whole = priced({"a": task(count=1)}, [1, 9], {"scenarios": {"late": {"series.price.values": [9, 1]}}})
    runner = Runner()
    results = [runner.solve(vary(whole, run), run).result for run in whole.runs]
    assert regrets_in(vary(whole, "late"), results[1], results, runner)["regret"].tolist() == approx([0, 0])


def network(states=None, use=None, hours=3, equipment=None, **making):
    """Feed at 1 becomes product at 10, in batches of an hour and up to 5 t."""
    make = {
        "duration": "1 h",
        "equipment": {"vat": {"max_batch": "5 t", **(use or {})}},
        "inputs": {"feed": 1},
        "outputs": {"product": 1},
    } | making
    feed, product = {"initial": "chosen", "price": "1 EUR/t"}, {"price": "10 EUR/t"}
    states = {name: base | (states or {}).get(name, {}) for name, base in {"feed": feed, "product": product}.items()}
    return study({"works": batch({"make": make}, equipment={"vat": equipment or {}}, states=states)}, hours=hours)


def profit(*arguments, **keys):
    return -Runner().solve(network(*arguments, **keys)).result.total_cost


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, 135),
        ({"states": {"feed": {"initial": "7 t"}}}, 63),
        ({"states": {"feed": {"initial": "7 t"}}, "use": {"min_batch": "4 t"}}, 45),
        ({"states": {"feed": {"initial": 0, "receipts": {"2 h": {"max": "9 t"}}}}}, 45),
        ({"states": {"feed": {"max_wait": "1 h"}}}, 90),
        (
            {
                "states": {"product": {"production": {"max": "6 t"}}},
                "use": {"cost": "10 EUR", "cost_per_tonne": "1 EUR/t"},
            },
            30,
        ),
        ({"states": {"product": {"size": {"existing": "4 t"}}}}, 36),
        ({"states": {"product": {"size": {"existing": "4 t"}, "deliveries": {"2 h": "6 t"}}}}, 90),
        ({"states": {"product": {"holding_cost": "5 EUR/(t h)"}}}, 45 + 20),
        ({"outputs": {"product": 0.5}}, 60),
        ({"equipment": {"size": costing("6 EUR/t", max="9 t")}, "use": {"max_fill": 0.5}}, 4.5 * 27 - 54),
        (
            {
                "equipment": {"size": {"existing": "8 t"}},
                "use": {"min_fill": 0.5},
                "states": {"feed": {"initial": "7 t"}},
            },
            45,
        ),
        (
            {"equipment": {"types": {"small": costing("1 EUR/t", max="2 t"), "large": costing("9 EUR/t", max="4 t")}}},
            72,
        ),
    ],
)
def test_state_task_networks_by_hand(keys, expected):
    assert profit(**keys) == approx(expected)


@pytest.mark.parametrize("name", ["kondili_h10", "maravelias_grossmann_a_h6"])
def test_published_state_task_networks(reference_data, name):
    problem = json.loads((reference_data / "benchmarks" / "batch" / f"{name}.json").read_text())
    tasks = {
        own: {
            "duration": f"{max(output['duration'] for output in entry['outputs'].values())} h",
            "inputs": entry["inputs"],
            "outputs": {
                s: {"share": o["fraction"], "delay": f"{o['duration']} h"} for s, o in entry["outputs"].items()
            },
            "equipment": {
                use["unit"]: {"max_batch": f"{use['max_batch']} kg"}
                for use in problem["unit_tasks"]
                if use["task"] == own
            },
        }
        for own, entry in problem["tasks"].items()
    }
    states = {
        s: {"initial": f"{entry['initial']} kg", "price": f"{entry['price']} EUR/kg"}
        for s, entry in problem["states"].items()
    }
    works = batch(tasks, states=states, equipment=sorted({use["unit"] for use in problem["unit_tasks"]}))
    assert -solve({"works": works}, hours=problem["horizon"]).total_cost == approx(problem["expected"]["objective"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"duration": "90 min"}, r"tasks\.make\.duration: 1\.5 h is not a whole number of steps"),
        ({"duration": "4 h"}, "does not fit"),
        ({"inputs": {"fed": 1}}, r"tasks\.make\.inputs: 'fed' is not defined\. Did you mean 'feed'"),
        ({"use": {"max_batch": None}}, "must limit the batch"),
    ],
)
def test_a_bad_recipe_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        profit(**changes)


@pytest.mark.parametrize(
    ("column", "change", "fault"),
    [
        (["start_h", "end_h"], [-1, -1], "the turns on vat"),
        (["end_h"], [-1], "the duration"),
        (["batch_t"], [1], "a batch on vat"),
    ],
)
def test_the_audit_finds_a_broken_schedule(column, change, fault):
    solved = Runner().solve(network())
    schedule = solved.result.table("schedule").copy()
    schedule.loc[2, column] += change
    with pytest.raises(AuditError, match=fault):
        audit(solved.model.context, solved.result.tables | {"schedule": schedule}, solved.result.total_cost, 0)


def test_a_demand_beside_a_batch_shares_its_peak():
    plant = {
        "grid": market("power", 0, peak_charge="1 EUR/kW"),
        "load": demand("power", "load"),
        "works": batch({"a": task(kw=5, count=1)}),
    }
    assert solve(plant, hours=3, series={"load": values([4, 1, 3], "kW")}).total_cost == approx(12 * 6)


@pytest.mark.parametrize(("price", "cost"), [({"sell": "60 EUR/kWh"}, -600), ({}, 50 * 0.05)])
def test_a_task_can_give_a_carrier_off(price, cost):
    """10 kWh in one of two hours: sold, or half of them stored for a load of 5 kW."""
    plant = {"grid": market("power", "50 EUR/kWh", **price), "works": batch({"a": task(kw=-10, count=1)})}
    if not price:
        plant |= {
            "load": demand("power", "5 kW"),
            "store": storage("power", {"existing": "9 kWh"}, charge_efficiency=0.99),
        }
    assert solve(plant, hours=2).total_cost == approx(cost)


def test_equipment_that_is_not_there_gives_no_heat():
    heat = {"streams": {"jacket": {"t_supply": 150, "t_target": 140, "heat": "100 kW"}}}
    works = network(equipment={"size": costing(0, fixed_capex="5000 EUR", max="9 t")}, **heat).document["components"]
    dryer = {"type": "process", "streams": {"air": {"t_supply": 20, "t_target": 60, "heat": "100 kW"}}}
    steam = {"type": "utility", "t_supply": 180, "t_target": 179, "running_cost": "1 EUR/kWh"}
    assert solve(works | {"dryer": dryer, "steam": steam}, hours=3).total_cost == approx(300)


def test_a_daily_network_is_cleaned_before_midnight_and_replayed_by_months():
    """6 h and 3 h of cleaning fit twice into a day, and earn 45 each."""
    works = network(duration="6 h", use={"cleaning": "3 h"}).document["components"]
    works["works"]["tasks"]["make"]["draws"] = {"power": "1 kW"}
    time = {"year": 2021, "step": "3 h", "typical_days": 1}
    result = solve(works | {"grid": market("power", 0, peak_charge="1 EUR/kW")}, time=time, solver={"decompose": True})
    assert (result.total_cost, result.replay_cost) == approx([12 - 730 * 45] * 2)
