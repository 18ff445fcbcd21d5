"""A warm solve may be given up once it is proven dearer than a cutoff, or where it stalls."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from heatwright.solving.runner import Runner
from heatwright.solving.solver import Effort
from plants import converter, costing, demand, market, study, values

PLANT = {
    "gas": market("gas", "1 EUR/kWh"),
    "unit": converter("gas", "heat", size=costing("1 EUR/kW")),
    "backup": market("heat", "10 EUR/kWh"),
    "load": demand("heat", "load"),
}


@pytest.mark.parametrize("offset", [-1e7, 0.0, 1e7])
@pytest.mark.parametrize(("margin", "status"), [(1.0, "optimal"), (-1e6, "infeasible")])
def test_the_cutoff_counts_the_constant_of_the_cost(offset, margin, status):
    """Without the unit, the backup gives all 1 + 2 + ... + 600 = 180,300 kWh, at 10 EUR each."""
    runner, weeks = Runner(), study(PLANT, hours=600, series={"load": values(range(1, 601), "kW")})
    model, solver = runner.model(weeks), runner.solver(weeks)
    problem = replace(model.problem, offset=offset)
    assert solver.solve(problem, Effort()).objective == approx(180_300 + 600 + offset)
    without_unit = problem.fixing(np.array([model.sizes["unit"].column]), 0.0)
    outcome = solver.solve(without_unit, Effort(cutoff=1_803_000 + offset + margin))
    assert (outcome.status, outcome.bound) == (status, approx(1_803_000 + offset + min(margin, 0)))


def test_a_warm_solve_that_takes_too_many_pivots_starts_afresh(monkeypatch):
    runner, weeks = Runner(), study(PLANT, hours=600, series={"load": values(range(1, 601), "kW")})
    model, solver = runner.model(weeks), runner.solver(weeks)
    solver.solve(model.problem, Effort())
    monkeypatch.setattr("heatwright.solving.solver._SPARE_PIVOTS", 1 - model.problem.rows)
    statuses, run = [], solver._run
    monkeypatch.setattr(solver, "_run", lambda *args: statuses.append((outcome := run(*args)).status) or outcome)
    outcome = solver.solve(model.problem.fixing(np.array([model.sizes["unit"].column]), 0.0), Effort())
    assert (statuses, outcome.objective) == (["no_solution", "optimal"], approx(1_803_000))
