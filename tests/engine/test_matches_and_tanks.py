"""Matches between tasks, the mixed tank and its collectors. Steam costs 10 and cooling water 2 a kWh."""

import numpy as np
import pytest
from pytest import approx

import heatwright
from heatwright import AuditError, InputError
from heatwright.analysis.front import trace_front
from heatwright.pipeline.bundle import examples
from heatwright.solving.audit import audit
from heatwright.solving.runner import Runner
from heatwright.study.analyses import Front
from heatwright.study.load import vary
from plants import costing, demand, kwh_of, market, series_of, size_of, study, values

UTILITIES = {
    "steam": {"type": "utility", "t_supply": 180, "t_target": 179, "running_cost": "10 EUR/kWh"},
    "water": {"type": "utility", "t_supply": 5, "t_target": 6, "running_cost": "2 EUR/kWh"},
}
NO_RECOVERY = {"heat": {"recovery": "none"}}


def duty(unit, kind, celsius, kw, start, hours=1, **stream):
    course = {"kind": kind, "t_supply": celsius, "t_target": celsius, "heat": f"{kw} kW", **stream}
    window = [f"{start} h", f"{start + hours} h"]
    return {"duration": f"{hours} h", "count": 1, "window": window, "equipment": unit, "streams": {unit: course}}


def exchanger(*between, area=None, **more):
    return {"between": list(between), "u": "1 kW/(m2 K)", "size": area or {"existing": "999 m2"}, **more}


def solved(tasks, exchangers, hours=2, sections=None, **components):
    units = sorted({task["equipment"] for task in tasks.values()})
    works = {"type": "batch", "equipment": units, "tasks": tasks, "exchangers": exchangers}
    return Runner().solve(
        study(UTILITIES | {"works": works} | components, hours=hours, **NO_RECOVERY, **(sections or {}))
    )


def steam(*arguments, **keys):
    return kwh_of(solved(*arguments, **keys).result, "steam", "(streams)")


def test_a_match_sizes_its_exchanger():
    tasks = {"react": duty("a", "hot", 120, 80, 0), "dry": duty("b", "cold", 100, 60, 0)}
    result = solved(
        tasks, {"H": exchanger("a", "b", area=costing("5 EUR/m2", max="9 m2"), running_cost="1 EUR/kWh", cost="7 EUR")}
    ).result
    assert (size_of(result, "H"), result.total_cost) == approx((3, 15 + 60 + 7 + 2 * 20))


@pytest.mark.parametrize(("celsius", "expected"), [(110, 0), (110.1, 60)])
def test_a_match_needs_its_driving_force(celsius, expected):
    assert steam(
        {"react": duty("a", "hot", 120, 80, 0), "dry": duty("b", "cold", celsius, 60, 0)}, {"H": exchanger("a", "b")}
    ) == approx(expected)


@pytest.mark.parametrize(("offsets", "expected"), [([0], 60), ([0, "1 h"], 0)])
def test_a_match_begins_only_at_an_offset(offsets, expected):
    tasks = {"react": duty("a", "hot", 120, 80, 0, 2, offsets=offsets), "dry": duty("b", "cold", 50, 60, 1)}
    assert steam(tasks, {"H": exchanger("a", "b")}) == approx(expected)


def test_a_task_has_one_partner_at_a_time():
    tasks = {
        "react": duty("a", "hot", 120, 999, 0),
        "dry": duty("b", "cold", 50, 60, 0),
        "wash": duty("c", "cold", 50, 40, 0),
    }
    assert steam(tasks, {"H": exchanger("a", "b"), "G": exchanger("a", "c")}) == approx(40)


def test_a_limited_utility_forces_a_dear_match():
    tasks = {"react": duty("a", "hot", 120, 80, 0), "dry": duty("b", "cold", 100, 60, 0)}
    limited = UTILITIES["steam"] | {"size": {"existing": "20 kW"}}
    assert size_of(
        solved(tasks, {"H": exchanger("a", "b", area=costing("999 EUR/m2", max="9 m2"))}, steam=limited).result, "H"
    ) == approx(2)


def tank(size=None, **more):
    return {
        "type": "mixed_tank",
        "t_ambient": 20,
        "t_max": 100,
        "heat_capacity": "1 kWh/(m3 K)",
        "size": size or {"existing": "2 m3"},
        **more,
    }


def through(store, hot=90):
    tasks = {"react": duty("a", "hot", hot, 100, 0), "dry": duty("a", "cold", 50, 100, 1)}
    return solved(tasks, {"H": exchanger("a", "tank")}, tank=store)


@pytest.mark.parametrize(
    ("store", "hot", "delivered"),
    [
        (tank(), 90, 2 * (80 - 60)),
        (tank(), 150, 2 * (100 - 60)),
        (tank(), 69, 0),
        (tank(costing("200 EUR/m3", options=["1 m3", "4 m3", "9 m3"])), 90, 4 * 20),
        # From 60 C it falls to 40 C overnight, so 80 kWh go in and 40 come out.
        (tank(overnight_loss=0.5), 90, 40),
    ],
)
def test_a_tank_passes_on_what_lies_between_the_two_driving_forces(store, hot, delivered):
    assert kwh_of(through(store, hot).result, "steam", "(streams)") == approx(100 - delivered)


def test_a_tank_loses_heat_through_its_wall():
    """A cylinder of 2 m by 2 m holds 2 pi m3 behind 6 pi m2. It is 50 K above its surroundings on average."""
    result = through(tank({"existing": f"{2 * np.pi} m3"}, u="10 W/(m2 K)", heat_capacity="0.5 kWh/(m3 K)")).result
    assert series_of(result, "tank", "temperature") == approx([80, 60])
    assert kwh_of(result, "steam", "(streams)") == approx(100 - (20 * np.pi - 0.06 * np.pi * 50))


def test_the_audit_simulates_the_tank_that_was_chosen():
    run = through(tank(costing("1 EUR/m3", options=["1 m3", "2 m3"])))
    sizes = run.result.sizes.assign(size=lambda rows: rows["size"].where(rows["component"] != "tank", 1.0))
    with pytest.raises(AuditError, match="tank: the temperature is off"):
        audit(run.model.context, run.result.tables | {"sizes": sizes}, run.result.total_cost, 0)


def test_the_audit_finds_a_driving_force_that_is_not_kept():
    run = through(tank())
    stricter = Runner().model(vary(run.model.context.study, overrides={"heat.dt_min": "12 K"}))
    with pytest.raises(AuditError, match="the driving force to tank is off by 2"):
        audit(stricter.context, run.result.tables, run.result.total_cost, 0)


def solar(size=None, **field):
    """A stream takes heat from the tank while it is at 50 C, in a steady state."""
    collectors = {
        "type": "tank_collector",
        "tank": "tank",
        "irradiance": "800 W/m2",
        "t_air": 15,
        "eta0": 0.75,
        "a1": "5 W/(m2 K)",
    }
    plant = {
        "tank": tank(streams={"loop": {"t_supply": 50, "t_target": 40}}),
        "field": collectors | {"size": size or {"existing": "10 m2"}} | field,
        "wash": {"type": "process", "streams": {"water": {"t_supply": 10, "t_target": 30, "heat": "9 kW"}}},
    }
    return Runner().solve(study(UTILITIES | plant)).result


@pytest.mark.parametrize(
    ("keys", "kw"),
    [
        ({}, 10 * (0.6 - 0.005 * 40)),
        ({"irradiance": "300 W/m2"}, 10 * (0.225 - 0.2)),
        ({"irradiance": "200 W/m2"}, 0),
        ({"max_flow": "30 kg/(h m2)"}, 3),
        ({"min_flow": "50 kg/(h m2)"}, 0),
        ({"pumping_cost": "101 EUR/t"}, 0),
        ({"size": costing("3 EUR/m2", step="10 m2", max="90 m2")}, 8),
    ],
)
def test_collectors_follow_the_tanks_temperature(keys, kw):
    assert kwh_of(solar(**keys), "field", "(tank)") == approx(kw, abs=1e-6)


def test_a_tank_needs_a_list_of_volumes():
    with pytest.raises(InputError, match=r"components\.tank\.size: must be fixed, or chosen from a list"):
        through(tank(costing("1 EUR/m3")))


def test_the_published_plant_without_integration():
    result = heatwright.solve(examples()["batch_plant"], "no_integration")
    assert (-result.total_cost, size_of(result, "R1"), size_of(result, "R2")) == approx((21.77e6, 287.5, 175), rel=2e-4)
    per_campaign = [kwh_of(result, name, "(streams)") / 375 for name in ("steam", "water")]
    assert per_campaign == approx([1177, -603])


def test_the_published_plant_with_integration():
    assert -heatwright.solve(examples()["batch_plant"], "integrated", {"solver.gap": "0.5 %"}).total_cost == approx(
        24.3e6, rel=0.025
    )


def test_a_batch_plant_with_a_heat_pump_under_hourly_prices_has_a_front():
    """Two batches need 100 kWh each. By gas each costs 4 and emits 0.2 t; by a heat pump, which costs 50, 20 or 40."""
    cook = {"duration": "1 h", "equipment": {"vat": {"max_batch": "5 t"}}, "inputs": {"raw": 1}, "outputs": {"done": 1}}
    cook["streams"] = {"vat": {"t_supply": 20, "t_target": 60, "per_tonne": "20 kW/t"}}
    states = {"raw": {"initial": "chosen"}, "done": {"production": "10 t"}}
    plant = {
        "works": {"type": "batch", "equipment": ["vat"], "states": states, "tasks": {"cook": cook}},
        "gas": market("gas", "0.04 EUR/kWh", co2="2 kg/kWh"),
        "burner": {"type": "utility", "t_supply": 180, "t_target": 179, "input": "gas"},
        "grid": market("power", "price"),
        "lights": demand("power", 0),
        "pump": {
            "type": "heat_pump",
            "input": "power",
            "t_source": 33.1,
            "t_sink": 76.85,
            "size": costing(0, fixed_capex="50 EUR", max="1 MW"),
        },
    }
    whole = study(plant, hours=4, series={"price": values([3, 0.8, 5, 1.6], "EUR/kWh")})
    runs, front = trace_front(whole, "base", Front(points=3), Runner())
    assert front[["total_cost", "emissions_t"]].to_numpy() == approx(
        np.array([(8, 0.4), (74, 0.2), (110, 0)]), abs=1e-4
    )
    assert runs[-1].table("schedule")["start_h"].tolist() == [1, 3]


@pytest.mark.parametrize(("loss", "delivered"), [(0, 40), (1, 0)])
def test_a_tank_cools_in_each_night_of_a_campaign(loss, delivered):
    tasks = {"react": duty("a", "hot", 90, 100, 23), "dry": duty("a", "cold", 50, 100, 24)}
    assert steam(tasks, {"H": exchanger("a", "tank")}, hours=48, tank=tank(overnight_loss=loss)) == approx(
        100 - delivered
    )
