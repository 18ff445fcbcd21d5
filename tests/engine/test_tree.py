"""The search for schedules with purchases, on plants so small that the solver's own tree gives the optimum."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from heatwright.solving.runner import Runner
from heatwright.solving.search import search
from heatwright.solving.solver import Effort
from heatwright.solving.tree.interior import Interior
from heatwright.solving.tree.search import search_tree
from heatwright.solving.tree.tightening import tightened
from plants import converter, costing, demand, market, storage, study, values

HOURS = 8


def task(kw, hours=1, **more):
    return {
        "duration": f"{hours} h",
        "count": 1,
        "window": ["1 h", f"{HOURS} h"],
        "draws": {"steam": f"{kw} kW"},
        **more,
    }


def plant(seed, count=1, recovery=None):
    rng = np.random.default_rng(seed)

    def size(unit, capex, fixed):
        return costing(f"{capex} EUR/{unit}", fixed_capex=f"{rng.uniform(0, fixed)} EUR", max=f"500 {unit}")

    tasks = {
        "mash": task(60, count=count),
        "boil": task(90, 2, after={"mash": {"min_wait": "1 h"}}, count=count),
        "rinse": task(10, needs={"power": "5 kWh"}),
    }
    components = {
        "grid": market("power", "price", limit="70 kW"),
        "gas": market("gas", "6 EUR/kWh"),
        "lights": demand("power", "10 kW"),
        "works": {"type": "batch", "tasks": tasks},
        "boiler": converter("gas", "steam"),
        "heater": converter("power", "steam", size=size("kW", 2, 20)),
        "pump": converter("power", "steam", "cop", size=size("kW", 5, 200)),
        "roof": {"type": "source", "carrier": "power", "profile": "sun", "size": size("kW", 6, 20)},
        "tank": storage("steam", size("kWh", 0.5, 200), loss_per_hour=0.05),
        "battery": storage("power", size("kWh", 1, 20), charge_efficiency=0.9),
    }
    sections = {}
    if recovery:
        tasks["mash"] |= {"draws": {}, "streams": {"pot": {"t_supply": 20, "t_target": 80, "heat": "60 kW"}}}
        tasks["rinse"]["streams"] = {"drain": {"t_supply": 90, "t_target": 30, "heat": "50 kW"}}
        components["coil"] = {"type": "utility", "kind": "hot", "t_supply": 150, "t_target": 150, "input": "steam"}
        components["river"] = {"type": "utility", "t_supply": 5, "t_target": 10}
        cost = {"fixed": "20 EUR", "per_area": "5 EUR/m2", "lifetime": 1}
        network = {"network": {"stages": 1}} if recovery == "network" else {}
        sections["heat"] = {"recovery": recovery, "htc": "2 kW/(m2 K)", "exchanger_cost": cost, **network}
    series = {
        "price": values(rng.uniform(0.5, 8, HOURS), "EUR/kWh"),
        "cop": values(rng.uniform(2, 4, HOURS)),
        "sun": values(rng.uniform(0, 1, HOURS)),
    }
    return study(components, hours=HOURS, series=series, **sections)


def model_and_solver(own):
    runner = Runner()
    return runner.model(own), runner.solver(own)


def sizes_of(model):
    return np.array([size.column for size in model.sizes.values()])


def tight(model):
    return tightened(model.problem, *model.phases, sizes_of(model)).relaxed()


def tree(model, solver, gap, threads=1, guess=None):
    guess = np.full(model.problem.columns, np.nan) if guess is None else guess
    return search_tree(model.problem, model.phases, sizes_of(model), solver, Effort(gap), threads, guess)


def starts_of(model):
    return [columns for name, columns in model.decisions.items() if "starts of" in name]


def test_tasks_get_no_start_that_leaves_no_room_for_the_others():
    """From 1 h: mashing, a wait and two hours of boiling end by 8 h only if mashing starts at 1, 2, 3 or 4 h."""
    model, _ = model_and_solver(plant(0))
    assert [len(columns) for columns in starts_of(model)] == [4, 4, 7]


@pytest.mark.parametrize(("seed", "recovery"), [(0, None), (1, "site"), (2, "network")])
def test_the_tightening_changes_the_cost_of_no_whole_schedule(seed, recovery):
    model, solver = model_and_solver(plant(seed, recovery=recovery))
    starts, problems, other = starts_of(model), (model.problem.relaxed(), tight(model)), solver.fresh()
    feasible = 0
    for places in product(*(range(len(columns)) for columns in starts)):
        taken = np.concatenate([np.arange(len(own)) == place for own, place in zip(starts, places, strict=True)])
        plain, tightly = (
            own.solve(problem.fixing(np.concatenate(starts), 1.0 * taken), Effort())
            for own, problem in zip((solver, other), problems, strict=True)
        )
        assert tightly.objective == approx(plain.objective)
        feasible += plain.found
    assert feasible == 10 * 7


def test_the_tightening_shows_the_peak_that_a_spread_task_hides():
    """Spread over seven hours, 70 kW would need a heater of 10 kW. It needs 70 kW, at 1 EUR each."""
    components = {
        "grid": market("power", "0 EUR/kWh"),
        "works": {"type": "batch", "tasks": {"boil": task(70)}},
        "heater": converter("power", "steam", size=costing("1 EUR/kW")),
    }
    model, solver = model_and_solver(study(components, hours=HOURS))
    assert solver.solve(model.problem.relaxed(), Effort()).objective == approx(10)
    assert solver.solve(tight(model), Effort()).objective == approx(70)


def test_the_tightening_makes_a_store_refill_between_tasks():
    """Both tasks of 60 kWh fall within three hours, so a heater of H kW needs a tank of 120 - 3 H kWh. At 10 EUR/kW
    and 1 EUR/kWh the least heater wins, which makes the 120 kWh in eight hours.
    """
    tasks = {"first": task(60), "second": task(60, after="first", window=["1 h", "4 h"])}
    components = {
        "grid": market("power", "0 EUR/kWh"),
        "works": {"type": "batch", "tasks": tasks},
        "heater": converter("power", "steam", size=costing("10 EUR/kW")),
        "tank": storage("steam", costing("1 EUR/kWh")),
    }
    model, solver = model_and_solver(study(components, hours=HOURS))
    assert solver.solve(tight(model), Effort()).objective == approx(10 * 15 + (120 - 3 * 15))


@pytest.mark.parametrize(("seed", "recovery"), [(0, None), (1, None), (2, "site"), (3, "network")])
def test_it_finds_and_proves_the_optimum(seed, recovery):
    model, solver = model_and_solver(plant(seed, recovery=recovery))
    best, found = search(model.problem, solver, Effort(0.0)), tree(model, solver, 0.005, 2)
    assert found.bound <= best.objective + 1e-6 <= found.objective + 2e-6
    assert found.status == "optimal"
    sides = model.problem.switches.first(found.x), model.problem.switches.second(found.x)
    assert np.minimum(*sides).max() <= 1e-6


def test_the_threads_do_not_change_the_result():
    model, solver = model_and_solver(plant(4))
    one, three = (tree(model, solver, 0.01, threads) for threads in (1, 3))
    assert (one.bound, one.x.tolist()) == (three.bound, three.x.tolist())


def test_without_heavy_tasks_its_solution_and_bound_still_enclose_the_optimum():
    model, solver = model_and_solver(plant(5, count=[1, 2]))
    model.phases.clear()
    best, found = search(model.problem, solver, Effort(0.0)), tree(model, solver, 0.01)
    assert -np.inf < found.bound <= best.objective + 1e-6 <= found.objective + 2e-6 <= 1.1 * best.objective


def test_it_is_never_dearer_than_its_guess():
    model, solver = model_and_solver(plant(0))
    best = search(model.problem, solver, Effort(0.0))
    found = tree(model, solver, 0.5, guess=np.where(model.problem.step < 0, best.x, np.nan))
    assert found.objective == approx(best.objective)


def test_it_knows_an_impossible_plant():
    tasks = {"boil": task(70)}
    heater = converter("power", "steam", size=costing("1 EUR/kW", fixed_capex="5 EUR", max="50 kW"))
    components = {"grid": market("power", "1 EUR/kWh"), "works": {"type": "batch", "tasks": tasks}, "heater": heater}
    assert tree(*model_and_solver(study(components, hours=HOURS)), 0.01).status == "infeasible"


def test_a_rough_solve_bounds_the_exact_one_from_below():
    model, solver = model_and_solver(plant(0))
    exact, interior = solver.solve(tight(model), Effort()).objective, Interior()
    rough = interior.solve(tight(model), gap=1.0)
    interior.close()
    assert exact - 1.5 <= rough.bound <= exact
    assert interior.solve(tight(model), gap=1.0).status == "no_solution"
