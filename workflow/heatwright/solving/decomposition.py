"""Benders decomposition inside a trust region, then a chronological operation that keeps every switch.

The master holds the sizes, the stores' levels between blocks and each block's share of a limit. Its optimum without the
trust region is a proven bound for the undivided problem, since cuts only ever underestimate a block's cost.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import count
from typing import TypeVar

import numpy as np

from heatwright.model.problem import Problem
from heatwright.solving.binaries import implied_bounds
from heatwright.solving.block import Block, cut_rows
from heatwright.solving.rounding import shortage_price
from heatwright.solving.search import Solution, concluded, search
from heatwright.solving.solver import Effort, Solver, relative_gap
from heatwright.solving.splitting import Split

T = TypeVar("T")
_MOST_ROUNDS = 500
_FIRST_RADIUS = 0.1
_PENALTY_RISES = 4
# The relaxed problem is closed to this share of the gap, which leaves the rest for keeping the switches.
_RELAXED_SHARE = 0.1


@dataclass(frozen=True)
class _Point:
    values: np.ndarray
    cost: float
    is_short: bool


class Decomposition:
    def __init__(self, parts: Split, solver: Solver, effort: Effort, threads: int, cycle: int) -> None:
        """Blocks that are `cycle` apart are alike, such as the same month of two years."""
        self.parts, self.effort, self.threads, self.cycle = parts, effort, threads, cycle
        self.shared = parts.master.problem
        self.blocks = [Block(part, self.shared, solver.fork()) for part in parts.blocks]
        self.master = self.shared.with_columns(len(self.blocks), cost=1.0, lower=-np.inf)
        self.solver, self.bounding_solver = solver.fork(), solver.fork()
        self.is_linked = sum(abs(part.links).sum(axis=0) for part in parts.blocks) > 0
        self.penalty = max(shortage_price(parts.whole) / 50, 3 * parts.whole.cost[parts.whole.slack].max(initial=0.0))
        self.bound = -np.inf
        self.is_stuck = False

    def _each(self, work: Callable[[int], T], numbers: Iterable[int]) -> list[T]:
        with ThreadPoolExecutor(self.threads) as pool:
            return list(pool.map(work, numbers))

    def _report(self, cost: float, stage: str) -> None:
        if self.effort.watch:
            self.effort.watch(cost, self.bound, stage)

    def _evaluate(self, values: np.ndarray, effort: Effort) -> _Point | None:
        is_first = self.master.rows == self.shared.rows

        def along_chain(first: int) -> list:
            cuts = []
            for number in range(first, len(self.blocks), self.cycle):
                block, alike = self.blocks[number], self.blocks[number - self.cycle if number > first else number]
                if is_first and block.shape == alike.shape:
                    block.solver.seed_from(alike.solver)
                cuts.append(block.cut(values, self.penalty, effort))
            return cuts

        chains = self._each(along_chain, range(min(self.cycle, len(self.blocks))))
        cuts = [chains[number % self.cycle][number // self.cycle] for number in range(len(self.blocks))]
        if any(cut is None for cut in cuts):
            return None
        self.master = self.master.with_rows(cut_rows(cuts, values))
        return _Point(values, self.shared.value(values) + sum(c.value for c in cuts), any(c.is_short for c in cuts))

    def _solve_master(self, problem: Problem, solver: Solver) -> Solution:
        return search(problem, solver, Effort(1e-7, self.effort.deadline))

    def _first_values(self, guess: np.ndarray) -> np.ndarray | None:
        """The guessed design with stores half full and budgets shared evenly, as far as the master's rows allow."""
        shared = self.shared
        guess = np.append(guess, self.parts.even_budgets)[self.parts.master.columns].clip(shared.lower, shared.upper)
        known = np.flatnonzero(~np.isnan(guess))
        lower, upper = implied_bounds(shared.fixing(known, guess[known]))
        middle = np.where(np.isfinite(upper - lower), lower / 2 + upper / 2, np.clip(0.0, lower, upper))
        wanted = np.where(np.isnan(guess), middle, guess).clip(shared.lower, shared.upper)
        linked = np.flatnonzero(self.is_linked)
        for problem in (shared.fixing(linked, wanted[linked]), shared.fixing(known, guess[known]), shared):
            if (solution := self._solve_master(problem, self.solver.fork())).found:
                return solution.x
        self.bound = np.inf if solution.status == "infeasible" else self.bound
        return None

    def _scales(self, values: np.ndarray) -> np.ndarray:
        """The distance that a radius of 1 stands for. What is not built yet borrows it from what is."""
        floor = 0.2 * np.abs(values[self.is_linked]).mean() if self.is_linked.any() else 0.0
        typical = np.abs(self.parts.whole.row_lower[self.parts.whole.balance]).mean() if len(self.parts.whole.balance) else 1.0
        return np.where(self.is_linked, np.maximum(np.abs(values), floor or typical or 1.0), np.inf)

    def _step_from(self, center: _Point, radius: float) -> Solution:
        reach, size = radius * self._scales(center.values), len(center.values)
        lower, upper = self.master.lower.copy(), self.master.upper.copy()
        lower[:size] = np.maximum(lower[:size], center.values - reach)
        upper[:size] = np.minimum(upper[:size], center.values + reach)
        whole = self.master.integer
        lower[whole], upper[whole] = self.master.lower[whole], self.master.upper[whole]
        return self._solve_master(replace(self.master, lower=lower, upper=upper), self.solver)

    def close_relaxed(self, guess: np.ndarray) -> _Point | None:
        """The best point at which no block needs slack, with the switches of operation ignored."""
        # Part of the time is kept for turning the best point into an operation.
        effort = replace(self.effort, deadline=self.effort.deadline.share(0.7), watch=None, start=None)
        values = self._first_values(guess)
        center = None if values is None else self._evaluate(values, replace(effort, deadline=self.effort.deadline))
        if center is None:
            return None
        best, radius, rises = None if center.is_short else center, _FIRST_RADIUS, 0
        target = max(_RELAXED_SHARE * self.effort.gap, 1e-9)
        for number in count(1):
            overall = self._solve_master(self.master, self.bounding_solver)
            self.bound = max(self.bound, overall.bound if overall.found else -np.inf)
            self._report(best.cost if best else np.inf, f"iteration {number}")
            if number > _MOST_ROUNDS or (best and relative_gap(best.cost, self.bound) <= target):
                break
            if relative_gap(center.cost, self.bound) <= target / 2:
                self.penalty, rises = self.penalty * 10, rises + 1
                self.is_stuck = rises > _PENALTY_RISES
                if self.is_stuck or (again := self._evaluate(center.values, effort)) is None:
                    break
                center = again
            step = self._step_from(center, radius)
            while step.found and relative_gap(center.cost, step.objective) <= target / 4 and radius < 1e6:
                radius *= 4
                step = self._step_from(center, radius)
            point = self._evaluate(step.x[: len(center.values)], effort) if step.found else None
            if point is None:
                break
            achieved = (center.cost - point.cost) / max(center.cost - step.objective, 1e-12)
            radius *= 2.0 if achieved > 0.6 else 1.0 if achieved > -0.5 else 0.6
            center = point if achieved > 1e-4 else center
            best = point if not point.is_short and (best is None or point.cost < best.cost) else best
        return best

    def operate(self, point: _Point, tolerated: float) -> Solution:
        """Round every block. Search where that fails, and then in the worst blocks while the gap exceeds `tolerated`."""
        effort = Effort(self.effort.gap / 2, self.effort.deadline.at_least(10.0 + len(self.blocks)))
        solutions = self._each(lambda n: self.blocks[n].rounded(point.values, self.penalty, effort), range(len(self.blocks)))

        def cost() -> float:
            return self.shared.value(point.values) + sum(s.objective if s.found else np.inf for s in solutions)

        waiting = sorted(range(len(solutions)), key=lambda n: np.nan_to_num(solutions[n].objective - solutions[n].bound, nan=np.inf))
        while waiting and relative_gap(cost(), self.bound) > tolerated:
            self._report(cost(), "keeping the on/off rules")
            batch, waiting = waiting[-2:], waiting[:-2]
            deadline = (self.effort if np.isfinite(cost()) else effort).deadline.share(min(4 / (len(waiting) + 4), 0.9))
            limited = replace(effort, deadline=deadline, nodes=200)
            found = self._each(lambda n, e=limited: self.blocks[n].searched(point.values, self.penalty, e), batch)  # type: ignore[misc]
            for number, solution in zip(batch, found, strict=True):
                if solution.found and not solution.objective >= solutions[number].objective:
                    solutions[number] = replace(solution, bound=solutions[number].bound)
        if not all(s.found and not block.is_short(s.x) for block, s in zip(self.blocks, solutions, strict=True)):
            return Solution("no_solution", bound=self.bound)
        x = np.zeros(self.parts.whole.columns)
        x[self.parts.master.columns] = point.values
        for block, solution in zip(self.blocks, solutions, strict=True):
            x[block.part.columns] = solution.x[: len(block.part.columns)]
        self._report(cost(), "keeping the on/off rules")
        return concluded(x[: len(x) - len(self.parts.even_budgets)], self.parts.whole.value(x), self.bound, self.effort.gap)

    def solve(self, guess: np.ndarray, tolerated: float) -> Solution:
        """`guess` has a value for the columns of a good design, and NaN for all others."""
        point = self.close_relaxed(guess)
        if point is None:
            return Solution("infeasible" if self.is_stuck or self.bound == np.inf else "no_solution", bound=self.bound)
        return self.operate(point, tolerated)
