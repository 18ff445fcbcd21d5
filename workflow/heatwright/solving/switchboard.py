"""Sets a problem's switches by changing bounds alone, so that the solver stays warm."""

from dataclasses import replace

import numpy as np

from heatwright.model.problem import NO_STEP, Linear, Problem
from heatwright.solving.solver import Outcome

OPEN, FIRST, SECOND = -1, 0, 1
TOLERANCE = 1e-6


class Switchboard:
    """A *setting* has an entry for each switch: `OPEN`, or the condition that is enforced.

    A condition on one free column becomes a bound of that column. Any other waits in the matrix as a free row.
    """

    def __init__(self, problem: Problem) -> None:
        switches = problem.switches
        self.count = len(switches)
        self.is_design = switches.step == NO_STEP
        self.conditions = Linear.stacked([switches.first, switches.second], problem.columns)
        fixed = problem.lower == problem.upper
        free = self.conditions.matrix.copy()
        free.data[fixed[free.indices]] = 0.0
        free.eliminate_zeros()
        counts, known = np.diff(free.indptr), self.conditions(np.where(fixed, problem.lower, 0.0))
        self._is_bound = counts <= 1
        entries = free.indptr[:-1][counts == 1]
        self._target = np.where(self._is_bound, 0, np.cumsum(~self._is_bound) - 1 + problem.rows)
        self._target[counts == 1] = free.indices[entries]
        self._factor = np.ones(2 * self.count)
        self._factor[counts == 1] = free.data[entries]
        self._limit = -np.where(self._is_bound, known, self.conditions.constant) / self._factor
        # A condition without a free column is a bound that always holds, or never.
        self._limit[counts == 0] = np.where(known[counts == 0] > TOLERANCE, -np.inf, np.inf)
        self._is_impossible = np.isneginf(self._limit).reshape(2, -1)
        self.problem = problem.with_rows(self.conditions[np.flatnonzero(~self._is_bound)], upper=np.inf)

    def all_open(self) -> np.ndarray:
        return np.full(self.count, OPEN, dtype=np.int8)

    def values(self, x: np.ndarray) -> np.ndarray:
        """Row 0 has each switch's first condition, and row 1 its second."""
        return self.conditions(x).reshape(2, -1)

    def broken(self, x: np.ndarray, setting: np.ndarray | None = None) -> np.ndarray:
        """The switches of which neither condition holds, among those that are still open."""
        is_broken = self.values(x).min(axis=0, initial=np.inf) > TOLERANCE
        return np.flatnonzero(is_broken if setting is None else is_broken & (setting == OPEN))

    def nearest(self, x: np.ndarray) -> np.ndarray:
        """The setting that asks the least of `x`."""
        first, second = np.where(self._is_impossible, np.inf, np.maximum(self.values(x), 0.0))
        return np.where(first <= second, FIRST, SECOND).astype(np.int8)

    def _enforced(self, setting: np.ndarray) -> np.ndarray:
        switches = np.flatnonzero(setting != OPEN)
        return switches + self.count * setting[switches].astype(int)

    def set(self, setting: np.ndarray, problem: Problem | None = None) -> Problem:
        """`problem` is this board's own, perhaps with other bounds or with more columns."""
        problem = problem or self.problem
        lower, upper, row_upper = problem.lower.copy(), problem.upper.copy(), problem.row_upper.copy()
        enforced = self._enforced(setting)
        rows = enforced[~self._is_bound[enforced]]
        row_upper[self._target[rows]] = self._limit[rows]
        bounds = enforced[self._is_bound[enforced]]
        above, below = bounds[self._factor[bounds] > 0], bounds[self._factor[bounds] < 0]
        np.minimum.at(upper, self._target[above], self._limit[above])
        np.maximum.at(lower, self._target[below], self._limit[below])
        # Bounds that cross by a rounding error mean equality.
        touching = (lower > upper) & (lower - upper < TOLERANCE)
        lower[touching] = upper[touching] = np.maximum(upper[touching], problem.lower[touching])
        return replace(problem, lower=lower, upper=upper, row_upper=row_upper)

    def pressure(self, setting: np.ndarray, outcome: Outcome) -> np.ndarray:
        """By switch: what the objective would gain from each unit by which its enforced condition gave way."""
        enforced = self._enforced(setting)
        duals = np.concatenate([outcome.reduced_costs, outcome.row_duals])
        places = self._target[enforced] + ~self._is_bound[enforced] * len(outcome.reduced_costs)
        is_tight = self.values(outcome.x).ravel()[enforced] > -TOLERANCE
        pressure = np.zeros(self.count)
        pressure[enforced % max(self.count, 1)] = np.maximum(-duals[places] / self._factor[enforced], 0.0) * is_tight
        return pressure
