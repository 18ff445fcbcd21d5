"""A search for large models that have both integers, such as a schedule, and purchases with fixed costs.

The solver's own tree needs dozens of solves of the whole model for its first solution. But what is not bought drops out
in presolve, and fixed sizes or integers make a solve several times faster. So this search starts with nothing bought,
improves purchases and integers in turn, and only then frees both to prove a bound.
"""

import heapq
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import count
from threading import Lock

import numpy as np

from heatwright.model.problem import NO_STEP, Problem
from heatwright.solving.binaries import with_binaries
from heatwright.solving.rounding import round_off
from heatwright.solving.search import Solution, concluded
from heatwright.solving.solver import Deadline, Effort, Outcome, Solver
from heatwright.solving.switchboard import FIRST, OPEN, SECOND, TOLERANCE, Switchboard

_ROWS_WORTH_IT = 20_000
# A purchase is dear if its fixed cost is more than this share of the whole cost.
_DEAR = 0.03
# Shares of the time that is left.
_FOR_INTEGERS, _FOR_DEAR, _FOR_RESIZING = 0.1, 0.7, 0.4
# A gain of less than this share of the gap is not worth a further solve.
_NEGLIGIBLE = 0.2
# The rest of the gap is left for the switches of the operation.
_PROVEN = 0.99
_FIRST_GAP = 0.25


def _is_purchase(problem: Problem) -> np.ndarray:
    """By switch: whether it is an open choice between `added <= 0` and `1 - built <= 0`."""
    switches, bounds = problem.switches, (problem.lower, problem.upper)
    is_flag = (switches.second.constant == 1) & (switches.second.highest(*bounds) == 1)
    return (switches.step == NO_STEP) & is_flag & (switches.first.highest(*bounds) > 0)


def _fixed_costs(problem: Problem) -> np.ndarray:
    second = problem.switches.second.matrix
    return -(second @ problem.cost[: second.shape[1]]) * _is_purchase(problem)


def suits(problem: Problem) -> bool:
    return problem.rows >= _ROWS_WORTH_IT and bool(problem.integer.any() and (_fixed_costs(problem) > 0).any())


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
        self.is_purchase, self.sizes = _is_purchase(design), design.switches.first.matrix.indices
        self.integers = np.flatnonzero(problem.integer)
        self.priced = np.flatnonzero(problem.integer & (problem.cost > 0) & (problem.lower == 0) & (problem.upper == 1))
        self.best, self.objective = np.zeros(0), np.inf

    def _note(self, outcome: Outcome) -> None:
        if outcome.found and outcome.objective < self.objective and not len(self.board.broken(outcome.x)):
            self.best, self.objective = outcome.x, outcome.objective
            if self.effort.watch:
                self.effort.watch(self.objective, -np.inf)

    def cutoff(self, share: float) -> float:
        return self.objective - share * self.effort.gap * abs(self.board.problem.value(self.best))

    def begin(self, guess: np.ndarray) -> bool:
        """With the guess, or else with as little as will do: nothing bought, or nothing that has a fixed cost."""
        board, is_priced = self.board, self.fixed_costs > 0
        nothing = board.set(np.full(board.count, FIRST)).fixing(self.priced, board.problem.lower[self.priced])
        free = board.set(np.where(is_priced, FIRST, OPEN))
        known = np.flatnonzero(~np.isnan(guess) & (self.whole.lower < self.whole.upper))
        guessed = board.problem.fixing(known, guess[known].clip(self.whole.lower[known], self.whole.upper[known]))
        with_switches = with_binaries(guessed, np.arange(board.count), guessed.lower)
        starts = [with_switches] if len(known) else []
        for problem in (*starts, nothing, free.fixing(self.priced, free.lower[self.priced]), free):
            outcome = self.solver.fresh().solve(problem, Effort(_FIRST_GAP, self.effort.deadline))
            if outcome.found:
                self.best = outcome.x[: self.whole.columns]
                self._note(replace(outcome, x=self.best))
                return True
        return False

    def choose_integers(self, held: np.ndarray, time_share: float) -> None:
        """For the purchases of the best solution, with its `held` columns fixed too."""
        values = np.where(self.whole.integer[held], self.best[held].round(), self.best[held])
        problem = self.board.set(self.board.nearest(self.best)).fixing(held, values)
        effort = Effort(_NEGLIGIBLE * self.effort.gap, self.effort.deadline.share(time_share), start=self.best)
        self._note(self.solver.fresh().solve(problem, effort))

    def halves(self, problem: Problem) -> list[_Node]:
        """No dear purchase, and at least one."""
        is_dear = self.fixed_costs > _DEAR * abs(problem.value(self.best))
        nodes = [_Node(-np.inf, 0, np.where(is_dear, FIRST, OPEN), problem)]
        if is_dear.any():
            unbought = problem.switches.second.summed(1.0 * is_dear)
            nodes.append(_Node(-np.inf, 1, self.board.all_open(), problem.with_rows(unbought, upper=is_dear.sum() - 1)))
        return nodes

    def children(self, node: _Node, x: np.ndarray) -> list[_Node]:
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

    def solve(self, node: _Node, deadline: Deadline, cutoff: float) -> Outcome:
        problem = self.board.set(node.setting, node.problem)
        return self.solver.fresh().solve(problem, Effort(deadline=deadline, cutoff=cutoff))

    def _paid(self, outcome: Outcome, problem: Problem) -> Outcome:
        """With the fixed cost of all that it uses paid in full, if the rows allow that."""
        broken, x = self.board.broken(outcome.x), outcome.x.copy()
        x[problem.switches.second.matrix[broken[self.is_purchase[broken]]].indices] = 1.0
        rows = problem.matrix @ x
        holds = (np.maximum(rows - problem.row_upper, problem.row_lower - rows) <= TOLERANCE).all()
        return Outcome("feasible", x, problem.value(x)) if holds else outcome

    def _descend(self, node: _Node, deadline: Deadline) -> None:
        """Depth first, on estimates that prove nothing. What a node does not use stays unbought below it."""
        outcome = self.solve(node, deadline, self.cutoff(_NEGLIGIBLE))
        if not outcome.found:
            return
        self._note(self._paid(outcome, node.problem))
        used, unpaid = self.board.values(outcome.x)
        is_unused = (used <= TOLERANCE) & (self.fixed_costs > 0) & (node.setting == OPEN)
        for child in self.children(node, outcome.x):
            estimate = outcome.objective + (self.fixed_costs * unpaid) @ (child.setting == SECOND)
            if estimate < self.cutoff(_NEGLIGIBLE):
                self._descend(replace(child, setting=np.where(is_unused, FIRST, child.setting)), deadline)

    def choose_purchases(self, dear: bool) -> None:
        """For the integers of the best solution."""
        problem = self.board.problem.fixing(self.integers, np.round(self.best[self.integers])).relaxed()
        for node in self.halves(problem)[dear : dear + 1]:
            self._descend(node, self.effort.deadline.share(_FOR_DEAR if dear else 1.0))

    def operated(self) -> np.ndarray | None:
        """The best solution, with the switches of the operation kept too."""
        board = Switchboard(self.whole.fixing(self.integers, np.round(self.best[self.integers])).relaxed())
        setting = np.where(board.is_design, board.nearest(self.best), OPEN)
        solver, effort = self.solver.fresh(), Effort(deadline=self.effort.deadline.at_least(30.0))
        outcome = solver.solve(board.set(setting), effort)
        rounded = round_off(board, outcome, setting, solver, effort) if outcome.found else None
        return rounded.outcome.x if rounded else None

    def improve(self) -> np.ndarray | None:
        self.choose_purchases(dear=False)
        if self.objective == np.inf:
            return None
        self.choose_integers(np.append(self.sizes, self.priced), _FOR_INTEGERS)
        self.choose_purchases(dear=True)
        self.choose_integers(self.priced, _FOR_RESIZING)
        self.choose_integers(self.sizes, _FOR_INTEGERS)
        return self.operated()


class _Proof:
    """A tree with the integers relaxed, lowest bound first, until only they could raise it. Threads may share it."""

    def __init__(self, search: _Search) -> None:
        self.search, self.nodes = search, search.halves(search.board.problem.relaxed())
        self.order, self.lock, self.of_leaves = count(len(self.nodes)), Lock(), np.inf

    @property
    def bound(self) -> float:
        return min([self.of_leaves, *(node.bound for node in self.nodes)])

    def _next(self) -> _Node | None:
        with self.lock:
            is_open = self.nodes and self.nodes[0].bound < min(self.search.cutoff(_PROVEN), self.of_leaves)
            return heapq.heappop(self.nodes) if is_open else None

    def work(self) -> None:
        search = self.search
        while node := self._next():
            outcome = search.solve(node, search.effort.deadline, search.cutoff(_PROVEN))
            with self.lock:
                if outcome.status not in ("optimal", "infeasible"):
                    heapq.heappush(self.nodes, node)
                    return
                children = search.children(node, outcome.x) if outcome.found else []
                for child in children:
                    heapq.heappush(self.nodes, replace(child, bound=outcome.bound, order=next(self.order)))
                self.of_leaves = self.of_leaves if children else min(self.of_leaves, outcome.bound)


def search_purchases(
    problem: Problem, solver: Solver, effort: Effort, threads: int, guess: np.ndarray
) -> Solution | None:
    """A solution with a bound, or None if this way leads to none. A second thread proves while the first searches."""
    search = _Search(problem, solver, effort)
    if not search.begin(guess):
        return None
    proof = _Proof(search)
    with ThreadPoolExecutor(min(threads, 2)) as pool:
        improving = pool.submit(search.improve)
        for proving in [pool.submit(proof.work), pool.submit(proof.work)]:
            proving.result()
    x = improving.result()
    return None if x is None else concluded(x, problem.value(x), proof.bound, effort.gap)
