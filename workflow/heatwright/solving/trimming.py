"""Cuts each size down to what the operation uses. A decomposition stops near the optimum, with a little to spare."""

import numpy as np
import scipy.sparse as sp

from heatwright.model.problem import NO_STEP, Problem
from heatwright.solving.search import purchased
from heatwright.solving.solver import Effort, Solver
from heatwright.solving.switchboard import TOLERANCE, Switchboard


def _excess(problem: Problem, x: np.ndarray) -> np.ndarray:
    activity = problem.matrix @ x
    return np.maximum(problem.row_lower - activity, activity - problem.row_upper)


def _spare(problem: Problem, x: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """By how much each size alone could shrink before a row of the operation fails."""
    stays = (problem.step != NO_STEP) | problem.used_design()
    stays[sizes] = False
    is_operating = abs(problem.matrix) @ stays > 0
    activity, entries = problem.matrix @ x, sp.coo_array(problem.matrix[:, sizes])
    row, column, factor = (part[is_operating[entries.row]] for part in (entries.row, entries.col, entries.data))
    room = np.where(factor < 0, problem.row_upper[row] - activity[row], activity[row] - problem.row_lower[row])
    spare = x[sizes] - problem.lower[sizes]
    np.minimum.at(spare, column, room.clip(0.0) / np.abs(factor))
    return spare


def trimmed(problem: Problem, x: np.ndarray, sizes: np.ndarray, solver: Solver, effort: Effort) -> np.ndarray:
    smaller = x.copy()
    smaller[sizes] -= _spare(problem, x, sizes)
    others = np.setdiff1d(np.flatnonzero(problem.used_design()), sizes)
    bought = purchased(problem.fixing(others, x[others]), smaller, solver, effort)
    if bought is None or problem.value(bought) >= problem.value(x):
        return x
    holds = (_excess(problem, bought) <= np.maximum(_excess(problem, x), 0.0) + TOLERANCE).all()
    return bought if holds and not len(Switchboard(problem).broken(bought)) else x
