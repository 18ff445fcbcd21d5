"""States switches with binaries, each with the smallest big-M that can be derived."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from heatwright.model.problem import Linear, Problem
from heatwright.solving.solver import Effort, Solver

_PROPAGATION_ROUNDS = 6
_SHORT_ROW = 8
# A column that nothing bounds is taken to stay below this many times the largest number in sight.
REACH = 100.0
# Narrowing takes two solves for each size. With more sizes than this, only those without a maximum are worth it.
_MOST_NARROWED = 12


def implied_bounds(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """Bounds that follow from the rows, one row at a time."""
    has_upper, has_lower = np.isfinite(problem.row_upper), np.isfinite(problem.row_lower)
    rows = sp.vstack([problem.matrix[has_upper], -problem.matrix[has_lower]]).tocoo()
    limits = np.concatenate([problem.row_upper[has_upper], -problem.row_lower[has_lower]])
    keep = np.abs(rows.data) > 1e-9
    row, column, factor = rows.row[keep], rows.col[keep], rows.data[keep]
    lower, upper = problem.lower.copy(), problem.upper.copy()
    for _ in range(_PROPAGATION_ROUNDS):
        least = factor * np.where(factor > 0, lower[column], upper[column])
        is_open = ~np.isfinite(least)
        least[is_open] = 0.0
        others_open = np.bincount(row, is_open, len(limits))[row] - is_open
        limit = (limits[row] - np.bincount(row, least, len(limits))[row] + least) / factor
        above, below = (others_open == 0) & (factor > 0), (others_open == 0) & (factor < 0)
        np.minimum.at(upper, column[above], limit[above] + 1e-9 * (1 + np.abs(limit[above])))
        np.maximum.at(lower, column[below], limit[below] - 1e-9 * (1 + np.abs(limit[below])))
    return lower, upper


def sizes_behind(problem: Problem, switches: np.ndarray, most: int | None = _MOST_NARROWED) -> np.ndarray:
    """The design columns that are in these switches, or that bound a column that is."""
    chosen = problem.switches[switches]
    involved = np.zeros(problem.columns)
    involved[np.concatenate([chosen.first.matrix.indices, chosen.second.matrix.indices])] = 1.0
    pattern = abs(problem.matrix[np.diff(problem.matrix.indptr) <= _SHORT_ROW])
    near = involved + pattern.T @ (pattern @ involved)
    sizes = np.flatnonzero((near > 0) & problem.used_design() & (problem.lower < problem.upper))
    return sizes if most is None or len(sizes) <= most else sizes[np.isinf(problem.upper[sizes])]


def narrowed(problem: Problem, sizes: np.ndarray, cutoff: float, solver: Solver, effort: Effort) -> Problem:
    """With these columns kept to the range in which the relaxed cost stays below `cutoff`."""
    cost = Linear(sp.csr_array(problem.cost[None, :]), np.array([problem.offset]))
    scale = 1 / (np.abs(problem.cost).max() or 1.0)
    slack = 1e-7 * (1 + abs(cutoff))
    probe = problem.relaxed().with_rows(cost.scaled(scale), upper=(cutoff + slack) * scale)
    lower, upper = problem.lower.copy(), problem.upper.copy()
    for column in sizes:
        for sign, bounds in ((-1.0, upper), (1.0, lower)):
            direction = np.zeros(problem.columns)
            direction[column] = sign
            outcome = solver.solve(replace(probe, cost=direction, offset=0.0), effort)
            if outcome.status == "optimal":
                reached = outcome.x[column] - sign * 1e-6 * (1 + abs(outcome.x[column]))
                bounds[column] = np.clip(reached, problem.lower[column], problem.upper[column])
    return replace(problem, lower=lower, upper=upper)


def reach_of(problem: Problem, switches: np.ndarray, typical: np.ndarray) -> float:
    """The largest big-M that `with_binaries` uses."""
    constants = (side.constant[switches] for side in (problem.switches.first, problem.switches.second))
    return float(REACH * np.abs(np.concatenate([typical, *constants, problem.matrix.data, [1.0]])).max())


def with_binaries(problem: Problem, switches: np.ndarray, typical: np.ndarray) -> Problem:
    """With a binary for each of these switches, in new last columns: 0 enforces its first condition, 1 its second."""
    if not len(switches):
        return problem
    chosen = problem.switches[switches]
    lower, upper = implied_bounds(problem)
    reach = reach_of(problem, switches, typical)
    first_most, second_most = (side.highest(lower, upper).clip(0.0, reach) for side in (chosen.first, chosen.second))
    wider = problem.with_columns(len(switches), upper=1.0, step=chosen.step, integer=True)
    binary = Linear.of_columns(problem.columns, len(switches))
    wider = wider.with_rows(chosen.first - binary.scaled(first_most))
    return wider.with_rows(chosen.second + binary.scaled(second_most), upper=second_most)
