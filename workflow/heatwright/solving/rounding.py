"""Turns a relaxed solution into one that keeps every switch, by a few warm solves instead of a tree search."""

from dataclasses import dataclass

import numpy as np

from heatwright.model.problem import NO_STEP, Problem
from heatwright.solving.solver import Effort, Outcome, Solver
from heatwright.solving.switchboard import FIRST, SECOND, TOLERANCE, Switchboard

_MOST_ROUNDS = 200


@dataclass(frozen=True)
class Rounded:
    outcome: Outcome
    setting: np.ndarray


def shortage_price(problem: Problem) -> float:
    """Far above what any unit of operation costs, so that a balance gives way only where nothing else can."""
    costs = np.abs(problem.cost) * ~problem.slack
    return 1e3 * (costs[problem.step != NO_STEP].max(initial=0.0) or costs.max(initial=0.0) or 1.0)


class _Dive:
    """Enforces the nearer condition of all broken switches at once, again and again.

    Where that leaves no solution, the balances are loosened at a high price, and the switches whose duals show that
    price are turned the other way.
    """

    def __init__(self, board: Switchboard, solver: Solver, effort: Effort) -> None:
        self.board, self.solver, self.effort = board, solver, effort
        self.price = shortage_price(board.problem)
        self.loose: Problem | None = None

    def _loosen(self) -> None:
        problem, rows = self.board.problem, self.board.problem.balance
        self.loose = problem.with_slacks(np.tile(rows, 2), np.repeat([1.0, -1.0], len(rows)), self.price)
        self.solver = self.solver.fork()

    def solve(self, setting: np.ndarray, held: tuple[np.ndarray, np.ndarray]) -> Outcome:
        problem = self.board.set(setting, self.loose)
        outcome = self.solver.solve(problem.fixing(*held), self.effort)
        if outcome.status == "infeasible" and self.loose is None:
            self._loosen()
            return self.solve(setting, held)
        return outcome

    def is_short(self, outcome: Outcome) -> bool:
        return bool(outcome.x[self.board.problem.columns :].max(initial=0.0) > TOLERANCE)

    def run(self, outcome: Outcome, setting: np.ndarray, held: tuple[np.ndarray, np.ndarray]) -> Outcome:
        """Changes `setting` in place."""
        board, was_turned = self.board, np.zeros(self.board.count, dtype=bool)
        for _ in range(_MOST_ROUNDS):
            if not outcome.found:
                return outcome
            blamed = np.zeros_like(was_turned)
            if self.is_short(outcome):
                blamed = (board.pressure(setting, outcome) > 0.05 * self.price) & ~was_turned
            broken = board.broken(outcome.x, setting)
            if blamed.any():
                setting[blamed] = FIRST + SECOND - setting[blamed]
                was_turned |= blamed
            elif len(broken):
                setting[broken] = board.nearest(outcome.x)[broken]
            else:
                return outcome
            outcome = self.solve(setting, held)
        return Outcome("no_solution")


def round_off(
    board: Switchboard, relaxed: Outcome, setting: np.ndarray, solver: Solver, effort: Effort
) -> Rounded | None:
    """A solution near `relaxed`, which solves the problem under `setting`. None if this quick way finds none."""
    problem, dive, setting = board.problem, _Dive(board, solver, effort), setting.copy()
    free = np.zeros(0, dtype=int), np.zeros(0)
    design = np.flatnonzero((problem.step == NO_STEP) & (problem.lower < problem.upper))
    outcome = relaxed
    broken = board.broken(relaxed.x)
    if len(design) and len(broken) and not board.is_design[broken].any():
        # With free sizes, one step rounded up to its minimum load could shrink the unit for all others.
        dive.run(relaxed, setting, (design, relaxed.x[design]))
        outcome = dive.solve(setting, free)
    outcome = dive.run(outcome, setting, free)
    if not outcome.found or dive.is_short(outcome):
        return None
    x = outcome.x[: problem.columns]
    return Rounded(Outcome("feasible", x, problem.value(x)), setting)
