"""Benders decomposition inside a trust region, with the switches of operation ignored.

The master holds the sizes, the stores' levels between blocks and each block's share of a limit. Its optimum without the
trust region is a proven bound for the undivided problem, since a cut never overestimates a block's cost.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Literal, TypeVar

import numpy as np

from heatwright.model.problem import Problem
from heatwright.solving.binaries import implied_bounds
from heatwright.solving.block import Block, Cut, cut_rows, used_slack
from heatwright.solving.rounding import shortage_price
from heatwright.solving.search import far_size, search, settled
from heatwright.solving.solver import Effort, Solution, Solver, relative_gap
from heatwright.solving.splitting import Split
from heatwright.solving.switchboard import TOLERANCE

T = TypeVar("T")
_MOST_ROUNDS, _MOST_ROUNDS_FOR_SLACK = 500, 60
_FIRST_RADIUS, _WARM_RADIUS = 0.1, 0.02
_PENALTY_RISES = 4
# Beyond this many blocks, each keeps only its basis between rounds: slower, but memory stops growing.
_MOST_LIVE_SOLVERS = 120


@dataclass(frozen=True)
class Point:
    values: np.ndarray
    cost: float
    is_short: bool
    slack_cost: float
    """Of the dearest kind of slack that is used, which a large amount of a cheaper kind must not hide."""

    def tightened(self, target: float) -> float:
        """Slack that costs less than the gap may only come of stopping early, and would pass for a real shortage."""
        return min(target, max(self.slack_cost / 2 / max(abs(self.cost), 1.0), 1e-9)) if self.slack_cost else target


class Benders:
    def __init__(self, parts: Split, solver: Solver, effort: Effort, threads: int, cycle: int) -> None:
        """Blocks that are `cycle` apart are alike, such as the same month of two years."""
        self.parts, self.effort, self.threads, self.cycle = parts, effort, threads, cycle
        self.shared, self.is_warm = parts.master.problem, solver.has_children
        stays_live = len(parts.blocks) <= _MOST_LIVE_SOLVERS
        self.blocks = [Block(part, self.shared, solver.child(n), stays_live) for n, part in enumerate(parts.blocks)]
        self.master = self.shared.with_columns(len(self.blocks), cost=1.0, lower=-np.inf)
        self.solver, self.bounding_solver = solver.fresh(), solver.fresh()
        self.is_linked = np.any([abs(part.links).sum(axis=0) > 0 for part in parts.blocks], axis=0)
        self.penalty = max(shortage_price(parts.whole) / 50, 3 * parts.whole.cost[parts.whole.slack].max(initial=0.0))
        self.bound = -np.inf
        self.best: Point | None = None
        self.verdict: Literal["infeasible", "unbounded", "stuck", "no_solution"] = "no_solution"
        self.keeps_duals = False
        self._rounds: list[list[Cut]] = []

    def each(self, work: Callable[[int], T], numbers: Iterable[int]) -> list[T]:
        with ThreadPoolExecutor(self.threads) as pool:
            return list(pool.map(work, numbers))

    def report(self, cost: float, stage: str) -> None:
        if self.effort.watch:
            self.effort.watch(cost, self.bound, stage)

    def _chain(self, first: int, values: np.ndarray, effort: Effort) -> list[Cut | None]:
        """Blocks that are alike go in turn, each starting from the basis of the one before."""
        cuts, earlier = [], None
        for block in self.blocks[first :: self.cycle]:
            if earlier is not None and earlier.shape == block.shape and block.solver.is_cold:
                block.solver.seed_from(earlier.solver)
            cuts.append(block.cut(values, self.penalty, effort, self.keeps_duals))
            earlier = block
        return cuts

    def _evaluate(self, values: np.ndarray, effort: Effort) -> Point | None:
        chains = self.each(lambda first: self._chain(first, values, effort), range(min(self.cycle, len(self.blocks))))
        cuts = [cut for n in range(len(self.blocks)) if (cut := chains[n % self.cycle][n // self.cycle])]
        if len(cuts) < len(self.blocks):
            return None
        self.master = self.master.with_rows(cut_rows(cuts, values))
        self._rounds.append(cuts)
        prices, amounts = np.hstack([used_slack(self.shared, values), *(cut.slack for cut in cuts)])
        point = Point(
            values,
            self.shared.value(values) + sum(cut.value for cut in cuts),
            any(cut.is_short for cut in cuts),
            float(prices @ (amounts * (prices > prices.max(initial=0.0) / 10))),
        )
        if not point.is_short and (self.best is None or point.cost < self.best.cost):
            self.best = point
        return point

    def _solve_master(self, problem: Problem, solver: Solver) -> Solution:
        return search(problem, solver, Effort(1e-7, self.effort.deadline))

    def _first_values(self, guess: np.ndarray) -> np.ndarray | None:
        """The guessed design with stores half full and budgets shared evenly, as far as the master's rows allow."""
        shared, linked = self.shared, np.flatnonzero(self.is_linked)
        guess = np.append(guess, self.parts.even_budgets)[self.parts.master.columns].clip(shared.lower, shared.upper)
        known = np.flatnonzero(~np.isnan(guess))
        lower, upper = implied_bounds(shared.fixing(known, guess[known]))
        with np.errstate(invalid="ignore"):
            middle = np.where(np.isfinite(upper - lower), (lower + upper) / 2, np.clip(0.0, lower, upper))
        wanted = np.where(np.isnan(guess), middle, guess).clip(shared.lower, shared.upper)
        for problem in (shared.fixing(linked, wanted[linked]), shared.fixing(known, guess[known]), shared):
            if (solution := self._solve_master(problem, self.solver.fresh())).found:
                return solution.x
        self.verdict = "infeasible" if solution.status == "infeasible" else "no_solution"
        return None

    def _scales(self, values: np.ndarray) -> np.ndarray:
        """The distance that a radius of 1 stands for. What is not built yet borrows it from what is."""
        whole = self.parts.whole
        floor = 0.2 * np.abs(values[self.is_linked]).sum() / max(self.is_linked.sum(), 1)
        floor = floor or np.abs(whole.row_lower[whole.balance]).max(initial=0.0) or 1.0
        return np.where(self.is_linked & ~self.shared.integer, np.maximum(np.abs(values), floor), np.inf)

    def _step_from(self, center: Point, radius: float) -> Solution:
        reach, size = radius * self._scales(center.values), len(center.values)
        lower, upper = self.master.lower.copy(), self.master.upper.copy()
        lower[:size] = np.maximum(lower[:size], center.values - reach)
        upper[:size] = np.minimum(upper[:size], center.values + reach)
        return self._solve_master(replace(self.master, lower=lower, upper=upper), self.solver)

    def _raise_bound(self) -> None:
        overall = self.bounding_solver.solve(self.master.relaxed(), Effort(deadline=self.effort.deadline))
        if overall.found and (len(self.master.switches) or self.master.integer.any()):
            self.bound = max(self.bound, self._solve_master(self.master, self.solver.fresh()).bound)
        self.bound = max(self.bound, overall.bound if overall.found else -np.inf)

    def close(self, guess: np.ndarray, gap: float) -> None:
        """Go on until `best`, a point at which no block needs slack, is within `gap` of `bound`.

        `guess` has a value for the columns of a good design, and NaN for all others.
        """
        # Part of the time is kept for turning the best point into an operation.
        effort = Effort(deadline=self.effort.deadline.share(0.7))
        values = self._first_values(guess)
        center = None if values is None else self._evaluate(values, Effort(deadline=self.effort.deadline))
        radius, rises, far = _WARM_RADIUS if self.is_warm else _FIRST_RADIUS, 0, far_size(self.parts.whole)
        rounds_within_gap = 0
        for number in range(1, _MOST_ROUNDS) if center else ():
            assert center is not None
            self._raise_bound()
            self.report(self.best.cost if self.best else np.inf, f"iteration {number}")
            target = gap
            if self.best and (reached := relative_gap(self.best.cost, self.bound)) <= gap:
                target, rounds_within_gap = self.best.tightened(gap), rounds_within_gap + 1
                if reached <= target or rounds_within_gap > _MOST_ROUNDS_FOR_SLACK:
                    return
            if center.values[self.is_linked].max(initial=0.0) > far:
                self.best, self.verdict = center, "unbounded"
                return
            if relative_gap(center.cost, self.bound) <= target / 2:
                # The cheapest way still uses slack, so the penalty is too low or there is no other way.
                is_costless = not self.parts.whole.cost.any() and not self.parts.whole.offset
                if rises == _PENALTY_RISES or (is_costless and self.bound > TOLERANCE * self.penalty):
                    self.verdict = "infeasible" if is_costless else "stuck"
                    return
                self.penalty, rises = self.penalty * 10, rises + 1
                center = self._evaluate(center.values, effort) or center
            step = self._step_from(center, radius)
            while step.found and relative_gap(center.cost, step.objective) <= target / 4 and radius < 1e6:
                radius *= 4
                step = self._step_from(center, radius)
            point = self._evaluate(step.x[: len(center.values)], effort) if step.found else None
            if point is None:
                return
            achieved = (center.cost - point.cost) / max(center.cost - step.objective, 1e-12)
            radius *= 2.0 if achieved > 0.6 else 1.0 if achieved > -0.5 else 0.6
            center = point if achieved > 1e-4 else center

    def duals(self) -> np.ndarray | None:
        """The undivided problem's row duals: those of each cut's block, weighted by the master's dual of that cut."""
        if self.best is None:
            return None
        whole_x = np.append(self.best.values, np.zeros(len(self.blocks)))
        outcome = self.solver.fresh().solve(settled(self.master, whole_x), Effort(deadline=self.effort.deadline))
        if not outcome.found:
            return None
        duals = np.zeros(self.parts.whole.rows)
        duals[self.parts.master.rows] = outcome.row_duals[: self.shared.rows]
        weights = -outcome.row_duals[self.shared.rows : self.master.rows].reshape(len(self._rounds), -1)
        for number, block in enumerate(self.blocks):
            duals[block.rows] = weights[:, number] @ np.array([cuts[number].duals for cuts in self._rounds])
        return duals
