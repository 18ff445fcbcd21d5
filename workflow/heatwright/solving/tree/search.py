"""Branch and bound, lowest bound first, on rough solutions of a tightened relaxation.

The solver's own tree needs dozens of solves of the whole model for its first solution. Here the dear purchases are
settled first: what is not bought drops out in presolve, and a solve with a given schedule is quicker still.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from threading import Timer
from typing import Any

import numpy as np

from heatwright.model.phases import Phases
from heatwright.model.problem import Problem
from heatwright.solving.search import concluded
from heatwright.solving.solver import Effort, Outcome, Solution, Solver
from heatwright.solving.tree.branching import Branching
from heatwright.solving.tree.choices import Choices, Node, design_board
from heatwright.solving.tree.diving import Aim, Diver
from heatwright.solving.tree.interior import Interior
from heatwright.solving.tree.tightening import tightened

_ROWS_WORTH_IT = 20_000
# Work is handed out this far ahead and taken back in order, so the result does not depend on threads or timing.
_AHEAD = 4
# A dive is taken back this many pieces of work later than its turn, so that no thread waits for it.
# Only a thorough one is likely to matter.
_DIVE_LASTS = {True: 3, False: 8}
# As shares of the gap: how closely a relaxation is solved, and the least gain that is worth a further solve.
_ROUGHNESS, _NEGLIGIBLE = 0.04, 0.06
# Also in gaps: how far above the best a later dive may start, and how far above the bound a node counts as low.
_LATER_REACH, _NEAR = 0.3, 2.0
_SHARES = 0.2, 0.5, 0.8
_FINEST_GAP = 1e-4


def suits(problem: Problem) -> bool:
    if problem.rows < _ROWS_WORTH_IT or not problem.integer.any():
        return False
    return bool((problem.cost[Choices(problem, []).built] > 0).any())


@dataclass(order=True)
class _Open:
    bound: float
    order: int
    node: Node = field(compare=False)
    relaxed: Outcome = field(compare=False)
    """The last solve above the node, without the fixed costs of purchases."""
    is_solved: bool = field(compare=False, default=False)
    """Whether that solve holds for this node too."""


@dataclass(frozen=True)
class _Work:
    due: int
    bound: float
    future: Future
    take: Callable


class _Tree:
    def __init__(self, choices: Choices, sizes: np.ndarray, solver: Solver, effort: Effort, threads: int) -> None:
        self.choices, self.effort = choices, effort
        # Fixed costs are added afterwards, so the child that pays one needs no solve of its own.
        cost = choices.problem.cost.copy()
        cost[choices.built] = 0.0
        tight = replace(choices.problem, cost=cost)
        for phases in choices.phases:
            tight = tightened(tight, phases, sizes)
        self.tight, self.interior, self.pool = design_board(tight), Interior(), ThreadPoolExecutor(min(threads, _AHEAD))
        self.diver = Diver(choices, lambda node: self.rough(choices.restricted(node)), solver, effort)
        self.best: np.ndarray | None = None
        self.objective, self.of_leaves, self.scale = np.inf, np.inf, 0.0
        self.nodes: list[_Open] = []
        self.working: list[_Work] = []
        self.handed_out = count()
        self.order, self.dived = count(), defaultdict[bytes, set[bytes]](set)

    def in_money(self, share_of_gap: float) -> float:
        return share_of_gap * max(self.effort.gap, _FINEST_GAP) * self.scale

    def rough(self, problem: Problem) -> Outcome:
        return self.interior.solve(problem, self.in_money(_ROUGHNESS))

    @property
    def bound(self) -> float:
        return min([self.of_leaves, *(own.bound for own in self.nodes[:1]), *(own.bound for own in self.working)])

    @property
    def cutoff(self) -> float:
        return np.inf if self.best is None else self.objective - self.effort.gap * abs(self.objective) * (1 - 1e-9)

    @property
    def is_diving(self) -> bool:
        return any(work.take == self.note for work in self.working)

    def note(self, x: np.ndarray | None) -> None:
        if x is not None and self.choices.problem.value(x) < self.objective:
            self.best, self.objective = x, self.choices.problem.value(x)

    def solve(self, node: Node) -> Outcome:
        return self.rough(self.choices.restricted(node, self.tight))

    def push(self, node: Node, least: float, relaxed: Outcome, is_solved: bool = False) -> None:
        fixed = self.choices.least_fixed_cost(node)
        bound = np.inf if fixed == np.inf else max(least, relaxed.bound + fixed)
        heapq.heappush(self.nodes, _Open(bound, next(self.order), node, relaxed, is_solved))

    def submit(self, bound: float, take: Callable, work: Callable, *arguments: Any, lasts: int = 0) -> None:
        due = next(self.handed_out) + lasts
        self.working.append(_Work(due, bound, self.pool.submit(work, *arguments), take))
        self.working.sort(key=lambda own: own.due)

    def take(self, solved: _Open, outcome: Outcome) -> None:
        if outcome.found:
            self.push(solved.node, solved.bound, replace(outcome, bound=max(outcome.bound, solved.relaxed.bound)), True)
        else:
            self.of_leaves = min(self.of_leaves, max(solved.bound, outcome.bound))

    def dive_from(self, own: _Open) -> None:
        """Thoroughly where a set of dear purchases first holds the bound down, and else once for each schedule."""
        choices, dear, x = self.choices, self.branching.dear, own.relaxed.x
        if len(own.node.still_open(dear)) or (schedule := self.diver.likeliest_schedule(x)) is None:
            return
        extras, known = choices.extras[own.node.lower[choices.extras] > 0], self.dived[own.node.lower[dear].tobytes()]
        key, is_low = (schedule > 0).tobytes() + extras.tobytes(), own.bound <= self.bound + self.in_money(_NEAR)
        is_thorough = is_low and not known
        if not (is_thorough or (not self.is_diving and key not in known and (is_low or self.best is None))):
            return
        if is_low:
            known.add(key)
        schedules = [schedule, *(self.diver.schedule_at(x, share) for share in _SHARES if is_thorough)]
        schedules += [] if self.best is None else [self.best[choices.starts].round()]
        reach = np.inf if is_thorough else self.in_money(_LATER_REACH)
        aim = Aim(self.objective, self.in_money(_NEGLIGIBLE), reach, is_hasty=not is_low)
        start = choices.taking(choices.taking(choices.root(), dear, own.node.lower[dear]), extras, 1.0)
        self.submit(np.inf, self.note, self.diver.dive, start, schedules, aim, lasts=_DIVE_LASTS[is_thorough])

    def split(self, parent: _Open) -> None:
        x = parent.relaxed.x
        children = self.branching.children(parent.node, x)
        if not children:
            self.of_leaves = min(self.of_leaves, parent.bound)
            self.submit(np.inf, self.note, self.diver.from_leaf, parent.node, parent.relaxed)
        for child in children:
            is_solved = self.branching.keeps_solution(child, parent.node, x) and self.branching.children(child, x)
            self.push(child, parent.bound, parent.relaxed, bool(is_solved))

    def hand_out(self) -> None:
        while len(self.working) < _AHEAD and self.effort.deadline.left:
            if not self.nodes or self.nodes[0].bound >= min(self.cutoff, self.of_leaves + self.in_money(1.0)):
                return
            # A dive, or the first solves, may be about to rule out all that is far above the bound.
            is_far = self.nodes[0].bound > self.bound + self.in_money(_NEAR)
            if is_far and (self.is_diving or self.bound == -np.inf):
                return
            if (own := heapq.heappop(self.nodes)).is_solved:
                self.dive_from(own)
                self.split(own)
            else:
                self.submit(own.bound, partial(self.take, own), self.solve, own.node)

    def essentials(self, scheduled: Node) -> list[int]:
        """The dear purchases that save more than their fixed cost under this schedule, the most telling first."""
        choices, dear = self.choices, self.branching.dear
        with_all = choices.taking(scheduled, dear, 1.0)

        def cost_without(flags: np.ndarray) -> float:
            node = choices.taking(with_all, flags, 0.0)
            return self.interior.solve(choices.restricted(node), self.in_money(1.0)).objective

        whole, fixed = cost_without(dear[:0]), choices.problem.cost[dear]
        if whole == np.inf or cost_without(dear) + fixed.sum() - whole <= fixed.min():
            return []
        costs = np.array([cost_without(dear[[number]]) for number in range(len(dear))])
        return [dear[number] for number in np.argsort(-costs, kind="stable") if costs[number] > whole]

    def begin(self, guess: np.ndarray) -> None:
        """A first solve with as little on offer as will do tells what a solution costs, and leads to one."""
        choices, root = self.choices, self.choices.root()
        priced = np.append(choices.built[choices.problem.cost[choices.built] > 0], choices.extras)
        schedule = self.diver.likeliest_schedule(np.nan_to_num(guess))
        scheduled = root if schedule is None else root.fixing(choices.starts, schedule)
        for node in (choices.taking(scheduled, priced, 0.0), scheduled, root):
            if (outcome := self.rough(choices.restricted(node))).found:
                break
        else:
            self.of_leaves = outcome.bound
            return
        self.scale = abs(outcome.objective)
        self.branching = Branching(choices, self.scale)
        if not np.isnan(guess[choices.integers]).any():
            self.submit(np.inf, self.note, self.diver.from_guess, guess)
        elif schedule is not None:
            self.submit(np.inf, self.note, self.diver.dive, node, [schedule], Aim(np.inf, 0.0, 0.0, is_hasty=True))
        for own in reversed(self.branching.by_dear(root) or [root]):
            self.push(own, -np.inf, Outcome("no_solution"))
        if len(self.branching.dear) > 1:
            self.submit(np.inf, self.branching.essentials.extend, self.essentials, scheduled)

    def run(self, guess: np.ndarray) -> None:
        self.begin(guess)
        self.hand_out()
        while self.working and self.bound < self.cutoff:
            work = self.working.pop(0)
            if self.cutoff <= work.bound < np.inf:
                work.future.cancel()
                self.of_leaves = min(self.of_leaves, work.bound)
            else:
                work.take(work.future.result())
            self.hand_out()
            if self.effort.watch:
                self.effort.watch(self.objective, self.bound)


def search_tree(
    problem: Problem,
    phases: list[Phases],
    sizes: np.ndarray,
    solver: Solver,
    effort: Effort,
    threads: int,
    guess: np.ndarray,
) -> Solution:
    """`sizes` are columns. `guess` has the design of a good solution, and NaN where it says nothing."""
    tree = _Tree(Choices(problem, phases), sizes, solver, effort, threads)
    alarm = Timer(min(effort.deadline.left, 1e9), tree.interior.close)
    alarm.start()
    try:
        tree.run(guess)
    finally:
        alarm.cancel()
        tree.interior.close()
        tree.pool.shutdown(cancel_futures=True)
    return concluded(tree.best, tree.objective, tree.bound, effort.gap)
