"""A search for large models that have both integers, such as a schedule, and purchases with fixed costs.

The solver's own tree needs dozens of solves of the whole model for its first solution. But what is not bought drops out
in presolve, and fixed sizes or integers make a solve several times faster. So this search starts with nothing bought,
improves purchases and integers in turn, and only then frees both to prove a bound.
"""

import heapq
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from heatwright.model.problem import NO_STEP, Problem
from heatwright.solving.rounding import round_off
from heatwright.solving.search import Solution, concluded
from heatwright.solving.solver import Deadline, Effort, Outcome, Solver
from heatwright.solving.switchboard import FIRST, OPEN, SECOND, TOLERANCE, Switchboard

_ROWS_WORTH_IT = 20_000
# A purchase is dear if its fixed cost is more than this share of the whole cost.
_DEAR = 0.03
# Shares of the time that is left.
_FOR_INTEGERS, _FOR_CHEAP, _FOR_DEAR = 0.15, 0.2, 0.55
# A gain of less than this share of the gap is not worth a further solve.
_NEGLIGIBLE = 0.2
_FIRST_GAP = 0.25


def _fixed_costs(problem: Problem) -> np.ndarray:
    """By switch. That of a purchase is a switch of the design whose second condition is `1 - built <= 0`."""
    second = problem.switches.second
    is_purchase = (problem.switches.step == NO_STEP) & (second.constant == 1)
    is_purchase &= second.highest(problem.lower, problem.upper) == 1
    return -(second.matrix @ problem.cost[: second.matrix.shape[1]]) * is_purchase


def suits(problem: Problem) -> bool:
    is_open = problem.integer & (problem.lower < problem.upper)
    return problem.rows >= _ROWS_WORTH_IT and bool(is_open.any() and (_fixed_costs(problem) > 0).any())


@dataclass(order=True)
class _Node:
    bound: float
    order: int
    setting: np.ndarray = field(compare=False)
    problem: Problem = field(compare=False)


class _Search:
    def __init__(self, problem: Problem, solver: Solver, effort: Effort) -> None:
        self.whole, self.solver, self.effort = problem, solver, effort
        design = replace(problem, switches=problem.switches[np.flatnonzero(problem.switches.step == NO_STEP)])
        self.board, self.fixed_costs = Switchboard(design), _fixed_costs(design)
        self.integers = np.flatnonzero(problem.integer)
        self.priced = np.flatnonzero(problem.integer & (problem.cost > 0) & (problem.lower == 0) & (problem.upper == 1))
        self.best, self.objective = np.zeros(0), np.inf

    def _note(self, outcome: Outcome) -> None:
        if outcome.found and outcome.objective < self.objective and not len(self.board.broken(outcome.x)):
            self.best, self.objective = outcome.x, outcome.objective
            if self.effort.watch:
                self.effort.watch(self.objective, -np.inf)

    def _cutoff(self, share: float) -> float:
        return self.objective - share * self.effort.gap * abs(self.objective)

    def begin(self) -> bool:
        """With as little bought as will do: nothing, or else nothing that has a fixed cost."""
        board, is_priced = self.board, self.fixed_costs > 0
        nothing = board.set(np.full(board.count, FIRST)).fixing(self.priced, board.problem.lower[self.priced])
        free = board.set(np.where(is_priced, FIRST, OPEN))
        for problem in (nothing, free.fixing(self.priced, free.lower[self.priced]), free):
            outcome = self.solver.fresh().solve(problem, Effort(_FIRST_GAP, self.effort.deadline))
            if outcome.found:
                self.best = outcome.x
                self._note(outcome)
                return True
        return False

    def choose_integers(self) -> None:
        """For the sizes of the best solution."""
        sizes = self.board.problem.switches.first.matrix.indices
        problem = self.board.set(self.board.nearest(self.best)).fixing(sizes, self.best[sizes])
        effort = Effort(_NEGLIGIBLE * self.effort.gap, self.effort.deadline.share(_FOR_INTEGERS), start=self.best)
        self._note(self.solver.fresh().solve(problem, effort))

    def _halves(self, problem: Problem) -> list[_Node]:
        """No dear purchase, and at least one."""
        is_dear = self.fixed_costs > _DEAR * abs(problem.value(self.best))
        nodes = [_Node(-np.inf, 0, np.where(is_dear, FIRST, OPEN), problem)]
        if is_dear.any():
            unbought = problem.switches.second.summed(1.0 * is_dear)
            nodes.append(_Node(-np.inf, 1, self.board.all_open(), problem.with_rows(unbought, upper=is_dear.sum() - 1)))
        return nodes

    def _children(self, node: _Node, x: np.ndarray) -> list[_Node]:
        """Without and with the purchase, or the priced integer, of whose fixed cost `x` pays the least."""
        broken, problem = self.board.broken(x, node.setting), node.problem
        split = self.priced[np.abs(x[self.priced] - x[self.priced].round()) > TOLERANCE]
        unpaid = np.append((self.fixed_costs * self.board.values(x)[1])[broken], (problem.cost * (-x % 1))[split])
        if not len(unpaid):
            return []
        if (worst := unpaid.argmax()) >= len(broken):
            return [replace(node, problem=problem.fixing(split[[worst - len(broken)]], value)) for value in (0.0, 1.0)]
        is_chosen = np.arange(self.board.count) == broken[worst]
        return [replace(node, setting=np.where(is_chosen, side, node.setting)) for side in (FIRST, SECOND)]

    def _solve(self, node: _Node, deadline: Deadline, cutoff: float) -> Outcome:
        problem = self.board.set(node.setting, node.problem)
        return self.solver.fresh().solve(problem, Effort(deadline=deadline, cutoff=cutoff))

    def _descend(self, node: _Node, deadline: Deadline) -> None:
        """Depth first. What a node does not use stays unbought below it, which is quick but proves nothing."""
        outcome = self._solve(node, deadline, self._cutoff(_NEGLIGIBLE))
        self._note(outcome)
        if not outcome.found:
            return
        is_unused = (self.board.values(outcome.x)[0] <= TOLERANCE) & (self.fixed_costs > 0) & (node.setting == OPEN)
        for child in self._children(node, outcome.x):
            if outcome.objective < self._cutoff(_NEGLIGIBLE):
                self._descend(replace(child, setting=np.where(is_unused, FIRST, child.setting)), deadline)

    def choose_purchases(self, dear: bool) -> bool:
        """For the integers of the best solution. Returns whether that gained anything."""
        before = self.objective
        problem = self.board.problem.fixing(self.integers, np.round(self.best[self.integers])).relaxed()
        for node in self._halves(problem)[dear : dear + 1]:
            self._descend(node, self.effort.deadline.share(_FOR_DEAR if dear else _FOR_CHEAP))
        return self.objective < before

    def operated(self) -> np.ndarray | None:
        """The best solution, with the switches of the operation kept too."""
        board = Switchboard(self.whole.fixing(self.integers, np.round(self.best[self.integers])).relaxed())
        setting = np.where(board.is_design, board.nearest(self.best), OPEN)
        solver, effort = self.solver.fresh(), Effort(deadline=self.effort.deadline.at_least(30.0))
        outcome = solver.solve(board.set(setting), effort)
        rounded = round_off(board, outcome, setting, solver, effort) if outcome.found else None
        self.objective = rounded.outcome.objective if rounded else np.inf
        return rounded.outcome.x if rounded else None

    def bound(self) -> float:
        """Lowest bound first, with the integers relaxed, until only they could raise it."""
        nodes, order, cutoff = self._halves(self.board.problem.relaxed()), count(2), self._cutoff(0.999)
        settled = np.inf
        while nodes and nodes[0].bound < min(cutoff, settled):
            outcome = self._solve(nodes[0], self.effort.deadline, cutoff)
            if outcome.status not in ("optimal", "infeasible"):
                break
            node = heapq.heappop(nodes)
            children = self._children(node, outcome.x) if outcome.found else []
            for child in children:
                heapq.heappush(nodes, replace(child, bound=outcome.bound, order=next(order)))
            settled = settled if children else min(settled, outcome.bound)
        return min([settled, *(node.bound for node in nodes)])


def search_purchases(problem: Problem, solver: Solver, effort: Effort) -> Solution | None:
    """A solution with a bound, or None if this way leads to none."""
    search = _Search(problem, solver, effort)
    if not search.begin():
        return None
    search.choose_purchases(dear=False)
    if search.objective == np.inf:
        return None
    search.choose_integers()
    if search.choose_purchases(dear=True):
        search.choose_integers()
    x = search.operated()
    return None if x is None else concluded(x, search.objective, search.bound(), effort.gap)
