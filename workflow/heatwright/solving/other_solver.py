"""Any other solver that linopy knows, by name. It starts anew with each call."""

import logging

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from heatwright.errors import InputError, suggest
from heatwright.model.problem import Problem
from heatwright.solving.solver import Effort, Outcome, Solver
from heatwright.study.schema import SolverSettings

# Each solver's names for the relative gap and for the time limit in seconds.
_OPTION_NAMES = {
    "cbc": ("ratioGap", "seconds"),
    "copt": ("RelGap", "TimeLimit"),
    "cplex": ("mip.tolerances.mipgap", "timelimit"),
    "glpk": ("mipgap", "tmlim"),
    "gurobi": ("MIPGap", "TimeLimit"),
    "mosek": ("MSK_DPAR_MIO_TOL_REL_GAP", "MSK_DPAR_OPTIMIZER_MAX_TIME"),
    "scip": ("limits/gap", "limits/time"),
    "xpress": ("miprelstop", "timelimit"),
}


def _as_linopy(problem: Problem) -> tuple[linopy.Model, linopy.Variable]:
    """Integer columns get a twin, so that one variable holds all columns in order."""
    model = linopy.Model()
    columns = pd.RangeIndex(problem.columns, name="column")
    x = model.add_variables(pd.Series(problem.lower, columns), pd.Series(problem.upper, columns), name="x")
    if problem.integer.any():
        whole = columns[problem.integer]
        ends = (pd.Series(bound[problem.integer], whole) for bound in (problem.lower, problem.upper))
        model.add_constraints(x.sel(column=whole) - model.add_variables(*ends, name="z", integer=True) == 0)
    counts = np.diff(problem.matrix.indptr)
    # Rows go in by length, since linopy pads all rows of a constraint to the longest.
    for count in np.unique(counts[counts > 0]):
        for sign, bounds in ((">=", problem.row_lower), ("<=", problem.row_upper)):
            rows = np.flatnonzero((counts == count) & np.isfinite(bounds))
            if len(rows):
                entries = problem.matrix.indptr[rows, None] + np.arange(count)
                parts = {"coeffs": problem.matrix.data[entries], "vars": problem.matrix.indices[entries]}
                terms = xr.Dataset({name: (("row", "_term"), part) for name, part in parts.items()}, {"row": rows})
                right = xr.DataArray(bounds[rows], {"row": rows})
                model.add_constraints(linopy.LinearExpression(terms, model), sign, right, name=f"rows {count} {sign}")
    model.add_objective((x * pd.Series(problem.cost, columns)).sum())
    return model, x


def _holds(problem: Problem, x: np.ndarray) -> bool:
    activity = problem.matrix @ x
    excess = np.concatenate([problem.row_lower - activity, activity - problem.row_upper, problem.lower - x])
    return bool(np.isfinite(x).all() and excess.max() <= 1e-5 * (1 + np.abs(x).max()))


class OtherSolver(Solver):
    def __init__(self, settings: SolverSettings) -> None:
        if settings.name not in linopy.available_solvers:
            remedy = f"Install it. {suggest(settings.name, linopy.available_solvers)}"
            raise InputError(f"linopy finds no solver '{settings.name}'", remedy, ["solver.name"])
        super().__init__(SolverSettings())
        self.settings = settings

    def fresh(self) -> Solver:
        return self

    def _options(self, effort: Effort) -> dict[str, object]:
        limits = (effort.gap, int(np.ceil(min(effort.deadline.left, 1e6))))
        return {**dict(zip(_OPTION_NAMES.get(self.settings.name, ()), limits, strict=False)), **self.settings.options}

    def solve(self, problem: Problem, effort: Effort) -> Outcome:
        # linopy drops a row without variables, even a false one.
        empty = np.diff(problem.matrix.indptr) == 0
        is_false = (problem.row_lower[empty] > 1e-7) | (problem.row_upper[empty] < -1e-7)
        if is_false.any() or (problem.lower > problem.upper).any():
            return Outcome("infeasible", bound=np.inf)
        if not effort.deadline.left:
            return Outcome("no_solution")
        logging.getLogger("linopy").setLevel(logging.ERROR)
        model, variable = _as_linopy(problem)
        status, condition = model.solve(self.settings.name, progress=False, **self._options(effort))
        if condition in ("infeasible", "infeasible_or_unbounded"):
            return Outcome("infeasible", bound=np.inf)
        if condition == "unbounded":
            return Outcome("unbounded")
        x = variable.solution.values if status == "ok" else np.full(problem.columns, np.nan)
        if not _holds(problem, x):
            return Outcome("no_solution")
        objective = problem.value(x)
        if problem.integer.any():
            reported = getattr(model.solver.report, "dual_bound", None)
            assumed = objective - effort.gap * abs(objective - problem.offset) if condition == "optimal" else -np.inf
            bound = assumed if reported is None else reported + problem.offset
            return Outcome("optimal" if condition == "optimal" else "feasible", x, objective, bound)
        if condition != "optimal":
            return Outcome("no_solution")
        duals = np.zeros(problem.rows)
        for _, constraint in model.constraints.items():
            if "dual" in constraint.data:
                duals[constraint.coords["row"].values] += np.nan_to_num(constraint.dual.values)
        return Outcome("optimal", x, objective, objective, duals, problem.cost - problem.matrix.T @ duals)
