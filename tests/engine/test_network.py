"""Exchanger networks. Both film coefficients are 2 kW/(m2 K), so an area is the load over the logarithmic mean."""

import json
import runpy
from math import log
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar

import heatwright
from heatwright import AuditError, InputError
from heatwright.analysis.front import trace_front
from heatwright.analysis.marginal import marginal_prices
from heatwright.physics.exchangers import log_mean_difference, log_mean_slopes
from heatwright.solving.audit import audit
from heatwright.solving.optimise import optimise
from heatwright.solving.replay import with_design
from heatwright.solving.runner import Runner
from heatwright.study.analyses import Front
from plants import costing, days, demand, kwh_of, market, series_of, size_of, solve, storage, study, values

STREAMS = "(streams)"


def stream(t_supply, t_target, kw, **more):
    return {"t_supply": t_supply, "t_target": t_target, "heat": f"{kw} kW", **more}


def utility(t_supply, t_target, price, **more):
    kind = {"kind": "hot"} if t_supply == t_target else {}
    cost = price if isinstance(price, str) else f"{price} EUR/kWh"
    return {"type": "utility", "t_supply": t_supply, "t_target": t_target, "running_cost": cost, **kind, **more}


def heat(fixed=10, per_area=20, exponent=1.0, **network):
    cost = {"fixed": f"{fixed} EUR", "per_area": f"{per_area} EUR/m2", "exponent": exponent, "lifetime": 1}
    return {"recovery": "network", "htc": "2 kW/(m2 K)", "exchanger_cost": cost, "network": {"stages": 1} | network}


def there(hot, cold, area, **more):
    return {"hot": hot, "cold": cold, "area": f"{area} m2", **more}


def mean(one, other):
    return one if one == other else (one - other) / log(one / other)


# Both have 1 kW/K, so recovering Q kW leaves 100 - Q kelvin at both ends.
PAIR = {"type": "process", "streams": {"effluent": stream(140, 40, 100), "feed": stream(40, 140, 100)}}
PLANT = {"plant": PAIR, "steam": utility(200, 200, 3), "water": utility(10, 20, 1)}
ENDS = {"heater": there("steam", "feed", 50), "cooler": there("effluent", "water", 50)}


def areas_at(kw):
    return np.array([kw / (100 - kw), (100 - kw) / mean(60, 160 - kw), (100 - kw) / mean(120 - kw, 30)])


def recovered(result):
    return 100 - kwh_of(result, "steam", STREAMS)


def test_tangents_touch_the_logarithmic_mean_and_never_cut_it():
    ends = np.random.default_rng(1).uniform(1, 200, (2, 50))
    ends[:, 0] = 7.0
    tangents = log_mean_slopes(np.log(ends[0] / ends[1])).T @ ends
    assert np.diag(tangents) == approx(log_mean_difference(*ends))
    assert (tangents >= log_mean_difference(*ends) - 1e-9).all()


@pytest.mark.parametrize("exponent", [1.0, 0.6])
def test_the_load_balances_area_against_energy_as_a_scalar_search_does(exponent):
    def cost(kw):
        return 4 * (100 - kw) + 30 + 20 * (areas_at(kw) ** exponent).sum()

    best = minimize_scalar(cost, bounds=(1, 90), method="bounded", options={"xatol": 1e-8})
    result = solve(PLANT, heat=heat(exponent=exponent))
    assert result.total_cost == approx(best.fun, rel=1e-5)
    assert result.total_cost == approx(cost(recovered(result)), rel=1e-9)
    assert sorted(result.table("exchangers")["area_m2"]) == approx(sorted(areas_at(recovered(result))))
    assert result.investment == approx(result.total_cost - 4 * (100 - recovered(result)))
    # The gap is to a bound, which must not lie above the true optimum.
    assert result.gap > 0
    assert result.status == "feasible"


def test_cheap_area_recovers_up_to_the_approach():
    assert recovered(solve(PLANT, heat=heat(per_area=0.01))) == approx(90)


@pytest.mark.parametrize("settings", [heat(fixed=400), heat(forbidden=[{"hot": "effluent", "cold": "plant"}])])
def test_a_dear_or_forbidden_match_is_left_out(settings):
    result = solve(PLANT, heat=settings)
    assert recovered(result) == approx(0)
    assert sorted(result.table("exchangers")["area_m2"]) == approx(sorted(areas_at(0)[1:]))


def test_streams_of_two_zones_do_not_meet():
    streams = {"effluent": stream(140, 40, 100, zone="east"), "feed": stream(40, 140, 100, zone="west")}
    assert recovered(solve(PLANT | {"plant": PAIR | {"streams": streams}}, heat=heat())) == approx(0)


def test_an_existing_exchanger_is_free_and_limits_the_load():
    result = solve(PLANT, heat=heat(new=False, existing=ENDS | {"old": there("effluent", "feed", 1.5)}))
    assert recovered(result) == approx(60, rel=1e-4)
    assert result.investment == 0
    assert result.status == "optimal" or result.gap < 0.01


def test_an_existing_exchanger_is_enlarged_where_that_pays():
    # 4 EUR/kW = 25 EUR/m2 * 100 / (100 - Q)^2 at Q = 75, which takes 3 m2.
    result = solve(PLANT, heat=heat(per_area=25, existing=ENDS | {"old": there("effluent", "feed", 1)}))
    assert result.table("exchangers").set_index("exchanger").at["old", "area_m2"] == approx(3, rel=0.02)
    assert result.total_cost == approx(4 * 25 + 10 + 25 * 2, rel=1e-4)


def test_a_limit_on_capital_counts_the_exact_price():
    result = solve(PLANT, heat=heat(existing=ENDS), limits={"capital": "30 EUR"})
    assert recovered(result) == approx(50, rel=1e-3)


FEED = {"plant": {"type": "process", "streams": {"feed": stream(20, 60, 100)}}}
LEVELS = FEED | {"steam": utility(200, 200, 3), "loop": utility(90, 70, "price")}
PRICES = {"hours": 2, "series": {"price": values([1, 5], "EUR/kWh")}}


@pytest.mark.parametrize(("area", "cost"), [(3, 400), (2, 600)])
def test_utilities_take_turns_on_one_exchanger_if_its_area_suits_each(area, cost):
    # The loop needs 100 / mean(30, 50) = 2.55 m2.
    existing = {"heater": there(["steam", "loop"], "feed", area)}
    result = solve(LEVELS, heat=heat(new=False, loads="by_state", existing=existing), **PRICES)
    assert result.total_cost == approx(cost)


@pytest.mark.parametrize(("loads", "cost"), [("auto", 400), ("by_state", 600)])
def test_two_heaters_follow_the_prices_unless_told_to_run_alike(loads, cost):
    existing = {name: there(name, "feed", 9) for name in ("steam", "loop")}
    assert solve(LEVELS, heat=heat(new=False, loads=loads, existing=existing), **PRICES).total_cost == approx(cost)


def test_a_lower_level_preheats_in_an_inner_stage():
    plant = {"plant": {"type": "process", "streams": {"feed": stream(20, 120, 100)}}}
    result = solve(plant | {"steam": utility(200, 200, 3), "loop": utility(90, 90, 1)}, heat=heat(1, 0.1))
    assert kwh_of(result, "loop", STREAMS) == approx(60)


def test_utilities_still_meet_one_another():
    maker = utility(60, 80, 0, output="hot_water")
    washing = {"type": "demand", "carrier": "hot_water", "load": "30 kW"}
    result = solve(FEED | {"steam": utility(200, 200, 3), "maker": maker, "washing": washing}, heat=heat())
    assert kwh_of(result, "steam", STREAMS) == approx(130)


def test_an_optional_stream_needs_no_cooler():
    streams = {"flue": stream(240, 40, 200, optional=True), "feed": stream(20, 60, 100)}
    result = solve({"plant": {"type": "process", "streams": streams}}, heat=heat())
    assert list(result.table("exchangers")["area_m2"]) == approx([100 / mean(180, 120)])


def test_alike_steps_share_a_state_and_the_highest_load_sets_the_area():
    plant = {"plant": FEED["plant"] | {"schedule": "shifts"}, "steam": utility(200, 200, 3)}
    result = solve(plant, hours=6, heat=heat(), series={"shifts": values([1, 0.5, 0, 1, 0.5, 1])})
    loads = result.table("exchanger_loads").sort_values("heat_kw")
    assert loads[["heat_kw", "hours"]].to_numpy().tolist() == [approx([50, 2]), approx([100, 3])]
    assert size_of(result, "(exchangers)") == approx(100 / mean(140, 180))


def test_the_replay_keeps_the_exchangers_and_tells_what_they_cannot_carry():
    plant = {"plant": FEED["plant"] | {"schedule": "shifts"}, "steam": utility(200, 200, 3)}

    def at_load(second_day):
        series = {"shifts": values([1] * 24 + [second_day] * 24)}
        return study(plant, heat=heat(), series=series, time=days(2, 1))

    runner = Runner()
    designed = runner.solve(at_load(1)).result
    assert designed.unmet_kwh == 0
    assert designed.replay_cost == approx(designed.total_cost)
    # A last heater is rated at its stream's target, so at twice the flow it still carries 100 kW.
    assert runner.replay(at_load(2), designed).unmet_kwh == approx(24 * 100, rel=5e-3)


def test_the_replay_still_recovers_heat():
    result = solve(PLANT, heat=heat(per_area=0.01), time=days(2, 1))
    assert result.unmet_kwh == 0
    assert result.table("replay_exchanger_loads")["heat_kw"].max() == approx(90)


def task(**streams):
    return {"duration": "1 h", "count": 1, "streams": streams}


def test_tasks_on_one_line_share_an_exchanger():
    tasks = {"warm": task(pot=stream(20, 60, 100)), "boil": task(pot=stream(90, 100, 80))}
    result = solve({"works": {"type": "batch", "tasks": tasks}, "steam": utility(200, 200, 3)}, hours=3, heat=heat())
    assert list(result.table("exchangers")["area_m2"]) == approx([80 / mean(100, 110)])


def test_choosing_all_together_beats_one_after_another():
    """Alone, the schedule follows the price of power and parts the two tasks, which leaves nothing to recover."""
    tasks = {
        "cool": task(effluent=stream(140, 40, 100)) | {"window": ["1 h", "2 h"]},
        "heat": task(feed=stream(40, 140, 100)) | {"draws": {"power": "10 kW"}},
    }
    boiler = {"type": "converter", "input": "power", "output": "vapour", "efficiency": 1, "size": costing("2 EUR/kW")}
    plant = {"works": {"type": "batch", "tasks": tasks}, "grid": market("power", "price"), "boiler": boiler}
    plant |= {"steam": utility(200, 200, 0, input="vapour"), "water": utility(10, 20, 1)}
    sections = {"hours": 2, "series": {"price": values([1, 2], "EUR/kWh")}}
    schedule = solve(plant, heat={"recovery": "none"}, **sections).design
    runner, whole = Runner(), study(plant, heat=heat(1, 0.1), **sections)
    together = runner.solve(whole)
    model = together.model
    plans = {name: own for name, own in model.decisions.items() if "plan: " in name}
    fixed = model.problem.fixing(*(np.concatenate([part[name] for name in plans]) for part in (plans, schedule)))
    in_turn = optimise(model, fixed, runner.solver(whole), runner.effort(whole, "in turn"))
    assert in_turn.objective == approx(110 + 200 + 100 + 2 + 0.1 * areas_at(0).sum())
    assert together.result.total_cost == approx(2 * 20 + 20 + 10 + 3 + 0.1 * areas_at(90).sum())
    assert series_of(together.result, "steam", "heat") == approx([0, 10])


def test_a_front_buys_area_for_each_tonne():
    plant = PLANT | {"steam": utility(200, 200, 0, input="gas"), "gas": market("gas", "3 EUR/kWh", co2="1 t/kWh")}
    _, front = trace_front(study(plant, heat=heat(existing=ENDS)), "base", Front(points=3), Runner())
    tonnes = front["emissions_t"].to_numpy()
    assert tonnes[[0, -1]] == approx([500**0.5, 10], rel=0.01)
    assert front["total_cost"].to_numpy() == approx(4 * tonnes + 10 + 20 * (100 - tonnes) / tonnes)


def test_marginal_prices_keep_the_network():
    plant = PLANT | {"steam": utility(200, 200, 0, input="gas"), "gas": market("gas", "3 EUR/kWh")}
    own, runner = study(plant, heat=heat()), Runner()
    prices = marginal_prices(own, runner.solve(own).result, runner)["marginal_prices"]
    assert list(prices["price"]) == approx([3])


def test_a_design_keeps_its_area_at_other_prices():
    design = solve(PLANT, heat=heat(existing=ENDS))
    dearer, runner = study(PLANT | {"steam": utility(200, 200, 30)}, heat=heat(existing=ENDS)), Runner()
    model = runner.model(dearer)
    kept = optimise(model, with_design(model, design.design), runner.solver(dearer), runner.effort(dearer, ""))
    assert kept.objective == approx(design.investment + 31 * (100 - recovered(design)), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "column", "change", "fault"),
    [
        ("exchangers", "area_m2", -0.05, "the area of"),
        ("exchangers", "investment", 1.0, "the investment in"),
        ("exchanger_loads", "t_cold_out", 0.5, "t_cold_out of"),
        ("exchanger_loads", "t_hot_out", -40.0, "the approach of"),
        ("exchanger_loads", "heat_kw", -1.0, "heat for the streams"),
    ],
)
def test_the_audit_finds_a_wrong_exchanger(name, column, change, fault):
    solved = Runner().solve(study(PLANT, heat=heat()))
    result, frame = solved.result, solved.result.table(name)
    tables = result.tables | {name: frame.assign(**{column: frame[column] + change})}
    with pytest.raises(AuditError, match=fault):
        audit(solved.model.context, tables, result.total_cost, result.emissions_t)


def test_a_stream_that_nothing_can_heat_is_told():
    result = solve(PLANT | {"steam": utility(100, 100, 3)}, heat=heat())
    assert result.status == "infeasible"
    assert "heat for the streams" in result.message


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (heat(existing={"old": there("efluent", "feed", 1)}), r"existing.old.*Did you mean 'effluent'"),
        (heat(existing={"old": there(["effluent", "steam"], "feed", 1)}), "cannot share an exchanger"),
        (heat(existing={"old": there("steam", "water", 1)}), "joins two utilities"),
        (heat(existing={"old": there("effluent", "feed", 1, stage=2)}), "beyond the 1 stages"),
        (heat(forbidden=[{"hot": "feed", "cold": "feed"}]), "no hot stream"),
        (heat() | {"htc": None}, "no film coefficient"),
        (heat() | {"dt_min": "0 K"}, "no least approach"),
        (heat() | {"exchanger_cost": None}, "exchanger_cost"),
    ],
)
def test_bad_networks_are_refused(settings, message):
    with pytest.raises(InputError, match=f"(?s){message}"):
        solve(PLANT, heat=settings)


def test_the_four_stream_case_reaches_its_best_known_cost(reference_data):
    case = json.loads((reference_data / "benchmarks/networks/yee_grossmann_2h2c_synheat.json").read_text())
    study_of = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/networks.py"))["study_of"]
    result = heatwright.solve(study_of(case, stages=2, dt_min=10, seconds=600), threads=1)
    assert result.total_cost == approx(case["expected"]["total_annual_cost"], rel=0.002)


def warm_water_from(effluent, load):
    plant = {"type": "process", "streams": {"effluent": effluent}}
    return {"plant": plant, "maker": utility(10, 20, 0, output="warm"), "washing": demand("warm", load)}


def test_an_optional_stream_follows_the_demand():
    plant = warm_water_from(stream(140, 40, 100, optional=True), "load") | {"backup": market("warm", "1 EUR/kWh")}
    network = heat(new=False, existing={"recovery": there("effluent", "maker", 50)})
    assert solve(plant, hours=2, series={"load": values([10, 90], "kW")}, heat=network).total_cost == approx(0)


def test_refining_does_not_burn_heat_in_an_idle_store():
    tank = storage("warm", {"existing": "1000 kWh"}, charge_efficiency=0.8, discharge_efficiency=0.8)
    plant = warm_water_from(stream(140, 40, 100), "40 kW") | {"water": utility(10, 20, 1), "tank": tank}
    assert kwh_of(solve(plant, heat=heat(per_area=1, fixed=1)), "water", STREAMS) == approx(-60)


def test_a_ban_between_utilities_is_refused_rather_than_ignored():
    with pytest.raises(InputError, match="utilities on both sides"):
        solve(PLANT, heat=heat(forbidden=[{"hot": ["steam", "effluent"], "cold": "water"}]))
