"""The search over purchases, on plants small enough for the solver's own tree to give the true optimum."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from heatwright.solving.purchases import search_purchases
from heatwright.solving.runner import Runner
from heatwright.solving.search import search
from heatwright.solving.solver import Effort
from plants import converter, costing, demand, market, storage, study, values


def plant(seed):
    rng = np.random.default_rng(seed)

    def size(unit, capex, fixed):
        return costing(f"{capex} EUR/{unit}", fixed_capex=f"{rng.uniform(0, fixed)} EUR", max=f"500 {unit}")

    tasks = {
        name: {"duration": "1 h", "count": 1, "draws": {"steam": f"{kw} kW"}} for name, kw in (("a", 60), ("b", 90))
    }
    tasks["b"]["after"] = "a"
    components = {
        "grid": market("power", "price"),
        "gas": market("gas", "6 EUR/kWh"),
        "lights": demand("power", "10 kW"),
        "works": {"type": "batch", "tasks": tasks},
        "boiler": converter("gas", "steam"),
        "heater": converter("power", "steam", size=size("kW", 2, 20)),
        "pump": converter("power", "steam", 3, size=size("kW", 5, 200)),
        "tank": storage("steam", size("kWh", 0.5, 200)),
        "battery": storage("power", size("kWh", 1, 20), charge_efficiency=0.9),
    }
    return study(components, hours=6, series={"price": values(rng.uniform(0.5, 8, 6), "EUR/kWh")})


def problem_and_solver(seed):
    runner, own = Runner(), plant(seed)
    return runner.model(own).problem, runner.solver(own)


@pytest.mark.parametrize("seed", range(4))
def test_its_solution_and_bound_enclose_the_optimum(seed):
    problem, solver = problem_and_solver(seed)
    best = search(problem, solver, Effort(0.0))
    found = search_purchases(problem, solver, Effort(1e-4), 1 + seed % 2, np.full(problem.columns, np.nan))
    assert -np.inf < found.bound <= best.objective + 1e-6
    assert best.objective - 1e-6 <= found.objective <= 1.05 * best.objective
    sides = problem.switches.first(found.x), problem.switches.second(found.x)
    assert np.minimum(*sides).max() <= 1e-6


def test_it_is_never_dearer_than_its_guess():
    problem, solver = problem_and_solver(0)
    best = search(problem, solver, Effort(0.0))
    found = search_purchases(problem, solver, Effort(1e-4), 1, np.where(problem.step < 0, best.x, np.nan))
    assert found.objective == approx(best.objective)


def test_a_cutoff_never_hides_a_cheaper_solution():
    problem, solver = problem_and_solver(0)
    plain = solver.solve(problem.relaxed(), Effort())
    effort = Effort(cutoff=plain.objective + 1)
    assert solver.fresh().solve(problem.relaxed(), effort).objective == approx(plain.objective)
    below = solver.fresh().solve(problem.relaxed(), replace(effort, cutoff=plain.objective / 2))
    assert plain.objective / 2 <= below.bound <= plain.objective + 1e-9
