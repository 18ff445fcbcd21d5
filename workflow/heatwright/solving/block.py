"""One block of time, operated for given values of the master's columns, on a solver that stays warm."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp

from heatwright.model.problem import Linear, Problem
from heatwright.solving.rounding import round_off
from heatwright.solving.search import search
from heatwright.solving.solver import Effort, Outcome, Solution, Solver
from heatwright.solving.splitting import Part
from heatwright.solving.switchboard import TOLERANCE, Switchboard


@dataclass(frozen=True)
class Cut:
    """The block's relaxed cost at a point and its slope there: a lower bound at every other point."""

    value: float
    slope: np.ndarray
    is_short: bool
    """Whether the block needs slack that the problem does not have."""
    slack: np.ndarray
    """The prices and the amounts of the problem's own slack that it uses, such as a replay's unmet demand."""
    duals: np.ndarray | None = None


def used_slack(problem: Problem, x: np.ndarray) -> np.ndarray:
    """A row of prices, and one of amounts."""
    used = np.flatnonzero(problem.slack & (x[: problem.columns] > TOLERANCE))
    return np.stack([problem.cost[used], x[used]])


class Block:
    """A row such as `output <= size` becomes a bound of `output`, which is much faster than a row.

    The balances, and all other rows that the master reaches into, may be missed at a penalty. So every point of the
    master gives a cut, and the cut is valid for the strict problem too.
    """

    def __init__(self, part: Part, master: Problem, solver: Solver, stays_live: bool) -> None:
        self.part, self.solver, self.stays_live = part, solver, stays_live
        problem, links = part.problem, part.links
        is_bound = self._bounding_rows(part, master)
        entries = problem.matrix.indptr[:-1][is_bound]
        self._bounded, factors = problem.matrix.indices[entries], problem.matrix.data[entries]
        self._bounds = Linear(-links[is_bound], problem.row_upper[is_bound]).scaled(1 / factors)
        self._links, self.rows = links[~is_bound], part.rows[~is_bound]
        balance = (np.cumsum(~is_bound) - 1)[problem.balance]
        rows = {name: getattr(problem, name)[~is_bound] for name in ("matrix", "row_lower", "row_upper")}
        self._problem = self._loosened(replace(problem, balance=balance, **rows), master)
        self._relaxed = Outcome("no_solution")

    @staticmethod
    def _bounding_rows(part: Part, master: Problem) -> np.ndarray:
        """Rows that cap a single column, and can never push it below its lower bound."""
        problem = part.problem
        is_single = (np.diff(problem.matrix.indptr) == 1) & np.isneginf(problem.row_lower)
        entries = problem.matrix.indptr[:-1][is_single]
        columns, factors = problem.matrix.indices[entries], problem.matrix.data[entries]
        lowest = problem.row_upper[is_single] - Linear(part.links[is_single], np.zeros(len(entries))).highest(
            master.lower, master.upper
        )
        is_single[is_single] = (factors > 0) & (lowest >= factors * problem.lower[columns])
        return is_single

    def _loosened(self, problem: Problem, master: Problem) -> Problem:
        is_linked = abs(self._links) @ (master.lower < master.upper) > 0
        is_strict = abs(problem.matrix) @ problem.slack == 0
        need = np.bincount(problem.balance, problem.need.clip(0), problem.rows) * is_strict
        forced = np.bincount(problem.balance, (-problem.need).clip(0), problem.rows) * is_strict
        can_lack = (is_linked | (need > 0)) & np.isfinite(problem.row_lower)
        can_exceed = (is_linked | (forced > 0)) & np.isfinite(problem.row_upper)
        rows = np.concatenate([np.flatnonzero(can_lack), np.flatnonzero(can_exceed)])
        signs = np.repeat([1.0, -1.0], [can_lack.sum(), can_exceed.sum()])
        # A unit of slack does as much as a unit of the row's strongest column, so one penalty suits kWh and tonnes.
        strength = abs(problem.matrix[rows]).max(axis=1).toarray() if len(rows) else np.zeros(0)
        return problem.with_slacks(rows, signs * np.where(strength > 0, strength, 1.0), 0.0, step=0)

    @property
    def shape(self) -> tuple[int, int]:
        return self._problem.rows, self._problem.columns

    def _at(self, point: np.ndarray, penalty: float) -> Problem:
        problem, shift = self._problem, self._links @ point
        upper, cost = problem.upper.copy(), problem.cost.copy()
        np.minimum.at(upper, self._bounded, np.maximum(self._bounds(point), problem.lower[self._bounded]))
        cost[len(self.part.columns) :] = penalty
        sides = zip((problem.switches.first, problem.switches.second), self.part.switch_links, strict=True)
        first, second = (Linear(side.matrix, side.constant + links @ point) for side, links in sides)
        switches = replace(problem.switches, first=first, second=second)
        bounds = {"row_lower": problem.row_lower - shift, "row_upper": problem.row_upper - shift, "upper": upper}
        return replace(problem, cost=cost, switches=switches, **bounds)

    def _rest(self) -> None:
        if not self.stays_live:
            self.solver.release()

    def is_short(self, x: np.ndarray) -> bool:
        return bool(x[len(self.part.columns) :].max(initial=0.0) > TOLERANCE)

    def cut(self, point: np.ndarray, penalty: float, effort: Effort, with_duals: bool) -> Cut | None:
        problem = self._at(point, penalty).relaxed()
        outcome = self.solver.solve(problem, effort)
        self._rest()
        if outcome.status != "optimal":
            return None
        # Each column's reduced cost goes to the one row that sets its bound.
        binding = np.flatnonzero(self._bounds(point) <= problem.upper[self._bounded])
        binding = binding[np.unique(self._bounded[binding], return_index=True)[1]]
        gains = np.zeros(len(self._bounded))
        gains[binding] = np.minimum(outcome.reduced_costs[self._bounded[binding]], 0.0)
        slope = gains @ self._bounds.matrix - outcome.row_duals @ self._links
        slack = used_slack(self.part.problem, outcome.x)
        return Cut(outcome.objective, slope, self.is_short(outcome.x), slack, outcome.row_duals if with_duals else None)

    def _tight(self, problem: Problem, relaxed: Outcome) -> Problem:
        """Without the slacks that the relaxed operation did not need, unless it needed a dearer one."""
        dearest = used_slack(self.part.problem, relaxed.x)[0].max(initial=0.0)
        is_unused = problem.slack & (relaxed.x <= TOLERANCE) & (problem.cost >= dearest)
        return replace(problem, upper=np.where(is_unused, 0.0, problem.upper))

    def rounded(self, point: np.ndarray, penalty: float, effort: Effort) -> Solution:
        """A quick operation that keeps all switches, with the relaxed cost as its bound."""
        problem = self._at(point, penalty)
        self._relaxed = relaxed = self.solver.solve(problem.relaxed(), effort)
        if not relaxed.found or problem.integer.any():
            return Solution("no_solution", bound=relaxed.bound)
        board = Switchboard(self._tight(problem, relaxed))
        rounded = round_off(board, relaxed, board.all_open(), self.solver, effort)
        self._rest()
        if rounded is None:
            return Solution("no_solution", bound=relaxed.bound)
        return Solution("feasible", rounded.outcome.x, rounded.outcome.objective, relaxed.bound)

    def searched(self, point: np.ndarray, penalty: float, effort: Effort) -> Solution:
        """A better operation by tree search, after `rounded`. Further slack is the last resort."""
        problem = self._at(point, penalty)
        if self._relaxed.found:
            solution = search(self._tight(problem, self._relaxed), self.solver.fork(), effort)
            if solution.found:
                return solution
        return search(problem, self.solver.fork(), effort)


def cut_rows(cuts: list[Cut], point: np.ndarray) -> Linear:
    """The cuts as rows `<= 0` of the master, whose last columns are the blocks' costs."""
    slopes = np.array([cut.slope for cut in cuts])
    slopes[np.abs(slopes) < 1e-9] = 0.0
    matrix = sp.hstack([sp.csr_array(slopes), -sp.eye_array(len(cuts))], format="csr")
    return Linear(matrix, np.array([cut.value for cut in cuts]) - slopes @ point)
