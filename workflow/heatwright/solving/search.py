"""Solves a problem with its switches, from the cheapest method to the dearest, until the gap is met.

1. Relax all switches. 2. Branch on those of the design. 3. Round those of the operation.
4. Give binaries to the families of switches that proved to matter, and let the solver search.
"""

import heapq
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from heatwright.model.problem import NO_STEP, Problem
from heatwright.solving.binaries import REACH, narrowed, reach_of, sizes_behind, with_binaries
from heatwright.solving.rounding import round_off
from heatwright.solving.solver import Effort, Outcome, Solution, Solver, relative_gap
from heatwright.solving.splitting import design_part
from heatwright.solving.switchboard import FIRST, OPEN, SECOND, TOLERANCE, Switchboard

_MOST_BRANCHES = 60
_SETTLED_EXACTLY = 8
_SMALL_FAMILY = 48
_BRANCHES_BETWEEN_ROUNDINGS = 10
# The solver's own tolerances allow no smaller gap to be proven.
_LEAST_GAP = 1e-6
# A size that grows to this many times the largest number of the study has no natural end.
_ENDLESS = 1e4


def concluded(x: np.ndarray | None, objective: float, bound: float, gap: float) -> Solution:
    if x is None:
        return Solution("infeasible" if bound == np.inf else "no_solution", bound=bound)
    is_close = relative_gap(objective, bound) <= max(gap, _LEAST_GAP)
    return Solution("optimal" if is_close else "feasible", x, objective, min(bound, objective))


def settled(problem: Problem, x: np.ndarray, idle_too: bool = False) -> Problem:
    """The linear problem that is left when the integers and every switch stay as they are in `x`."""
    whole = np.flatnonzero(problem.integer)
    board = Switchboard(problem.fixing(whole, np.round(x[whole])).relaxed())
    # Where both conditions hold, as for an idle store, neither needs enforcing while `x` stays as it is.
    is_enforced = idle_too | (board.values(x).max(axis=0, initial=0.0) > TOLERANCE)
    return board.set(np.where(is_enforced, board.nearest(x), OPEN))


def far_size(problem: Problem) -> float:
    numbers = np.concatenate([problem.row_lower, problem.row_upper, problem.lower, problem.upper, [1.0]])
    return float(_ENDLESS * np.abs(numbers[np.isfinite(numbers)]).max())


class _Search:
    def __init__(self, problem: Problem, solver: Solver, effort: Effort) -> None:
        self.problem, self.solver, self.effort = problem, solver, effort
        self.board = Switchboard(problem.relaxed())
        self.best: np.ndarray | None = None
        self.objective, self.bound = np.inf, -np.inf
        self.mattering = np.zeros(len(problem.switches.names), dtype=bool)

    @property
    def is_done(self) -> bool:
        return self.bound == np.inf or relative_gap(self.objective, self.bound) <= max(self.effort.gap, _LEAST_GAP)

    def note(self, x: np.ndarray | None = None, bound: float = -np.inf) -> None:
        if x is not None and self.problem.value(x) < self.objective:
            self.best, self.objective = x, self.problem.value(x)
        self.bound = max(self.bound, bound)
        if self.effort.watch:
            self.effort.watch(self.objective, self.bound)

    def round_design(self, outcome: Outcome, setting: np.ndarray) -> None:
        """Buy at least the relaxed sizes, at their true cost, and solve again on those stretches of the cost curves."""
        board, problem = self.board, self.problem
        if board.is_design[board.broken(outcome.x, setting)].any():
            x = purchased(problem, outcome.x, self.solver, self.effort)
            if x is None:
                return
            setting = np.where(board.is_design, board.nearest(x), setting)
            outcome = self.solver.solve(board.set(setting), self.effort)
        if outcome.found:
            self.round_off(outcome, setting)

    def branch_on_design(self, root: Outcome) -> tuple[Outcome, np.ndarray] | None:
        """Best first. A few switches are settled exactly: whether to build can matter more than the gap suggests."""
        board = self.board
        nodes = [(root.objective, 0, root, board.all_open())]
        for number in range(_MOST_BRANCHES):
            _, _, outcome, setting = nodes[0]
            broken = board.broken(outcome.x, setting)
            broken = broken[board.is_design[broken]]
            if not len(broken):
                break
            self.mattering[self.problem.switches.family[board.is_design]] = True
            if board.is_design.sum() > _SETTLED_EXACTLY:
                if number % _BRANCHES_BETWEEN_ROUNDINGS == 0:
                    self.round_design(outcome, setting)
                self.note(bound=outcome.objective)
                # The first branches are the cheapest way to be rid of small units that only the rounding wanted.
                is_close = relative_gap(self.objective, self.bound) <= self.effort.gap / 3
                if is_close or (self.is_done and number >= _BRANCHES_BETWEEN_ROUNDINGS):
                    return None
            switch = broken[board.values(outcome.x)[:, broken].min(axis=0).argmax()]
            settings = [np.where(np.arange(board.count) == switch, side, setting) for side in (FIRST, SECOND)]
            # Simplex can take minutes to prove that a child misses a CO2 limit, and moments to see that it is too dear.
            effort = replace(self.effort, cutoff=self.objective + _LEAST_GAP * abs(self.objective))
            children = [self.solver.solve(board.set(child), effort) for child in settings]
            if any(child.status not in ("optimal", "infeasible") for child in children):
                break
            heapq.heappop(nodes)
            for side, child in enumerate(children):
                if child.found:
                    heapq.heappush(nodes, (child.objective, 2 * number + side + 1, child, settings[side]))
            if not nodes:
                self.note(bound=np.inf)
                return None
        self.note(bound=nodes[0][0])
        return nodes[0][2], nodes[0][3]

    def round_off(self, outcome: Outcome, setting: np.ndarray, board: Switchboard | None = None) -> None:
        board = board or self.board
        self.mattering[self.problem.switches.family[board.broken(outcome.x)]] = True
        rounded = round_off(board, outcome, setting, self.solver, self.effort)
        if rounded is not None:
            self.mattering[self.problem.switches.family[rounded.setting != OPEN]] = True
            self.note(rounded.outcome.x)

    def polish(self, x: np.ndarray, switches: np.ndarray, sides: np.ndarray) -> None:
        """Solve again with the integers rounded and no big-M, through which a little could have leaked."""
        whole = np.flatnonzero(self.problem.integer)
        board = Switchboard(self.problem.fixing(whole, np.round(x[whole])).relaxed())
        setting = board.all_open()
        setting[switches] = sides
        # A solution found just before the time limit deserves these last moments.
        effort, self.effort = self.effort, replace(self.effort, deadline=self.effort.deadline.at_least(30.0))
        outcome = self.solver.solve(board.set(setting), self.effort)
        if outcome.found:
            self.round_off(outcome, setting, board)
        self.effort = effort

    def _start(self, switches: np.ndarray) -> np.ndarray | None:
        if self.best is not None:
            return np.concatenate([self.best, self.board.nearest(self.best)[switches]])
        hint = self.effort.start
        return None if hint is None else np.concatenate([hint, np.full(len(switches), np.nan)])

    def _narrowed(self, sizes: np.ndarray) -> Problem:
        probing = replace(self.effort, deadline=self.effort.deadline.at_least(10.0).share(0.3))
        return narrowed(self.problem, sizes, self.objective, self.solver.fork(), probing)

    def search_with_binaries(self, typical: np.ndarray) -> bool:
        """Returns whether another round could do better."""
        problem, effort, watch = self.problem, self.effort, self.effort.watch
        mattered, had_best = self.mattering.copy(), self.best is not None
        switches = np.flatnonzero(mattered[problem.switches.family])
        if had_best and len(switches):
            problem = self._narrowed(sizes_behind(problem, switches))
        sizes = sizes_behind(problem, switches, most=None)
        known = problem.upper[sizes][np.isfinite(problem.upper[sizes])] if had_best else []
        typical = np.append(typical, np.divide(known, REACH))
        reach = reach_of(problem, switches, typical)
        mixed = with_binaries(problem, switches, typical)
        relay: Callable[[float, float], None] | None = watch and (
            lambda objective, bound: watch(min(objective, self.objective), max(bound, self.bound))
        )
        outcome = self.solver.fork().solve(mixed, replace(effort, start=self._start(switches), watch=relay))
        if not outcome.found:
            self.note(bound=min(outcome.bound, self.objective))
            return False
        x = outcome.x[: problem.columns]
        self.polish(x, switches, np.round(outcome.x[problem.columns :]))
        # A big-M that was guessed proves nothing, unless no cheaper design can have a size beyond it.
        guessed = sizes[problem.upper[sizes] > reach]
        if had_best or self.best is None or not len(guessed) or (self._narrowed(guessed).upper[guessed] <= reach).all():
            self.note(bound=min(outcome.bound, self.objective))
        has_grown = bool((self.mattering != mattered).any())
        # The first solution allows a smaller big-M.
        return outcome.status == "optimal" and (has_grown or (not had_best and self.best is not None))

    def run_with_binaries(self) -> Solution:
        self.mattering[:] = True
        self.search_with_binaries(self.problem.lower.clip(0.0))
        return concluded(self.best, self.objective, self.bound, self.effort.gap)

    def run(self) -> Solution:
        root = self.solver.solve(self.board.problem, self.effort)
        if root.status == "unbounded":
            return Solution("unbounded")
        if not root.found:
            return concluded(self.best, self.objective, max(root.bound, self.bound), self.effort.gap)
        self.note(bound=root.objective)
        if self.problem.integer.any():
            # Each round is a whole tree search here, so small families get their binaries at once.
            family = self.problem.switches.family
            self.mattering[family[self.board.is_design | (np.bincount(family)[family] <= _SMALL_FAMILY)]] = True
        elif node := self.branch_on_design(root):
            self.round_design(*node)
        while not self.is_done and self.effort.deadline.left and self.search_with_binaries(root.x):
            pass
        return concluded(self.best, self.objective, self.bound, self.effort.gap)


def purchased(problem: Problem, x: np.ndarray, solver: Solver, effort: Effort) -> np.ndarray | None:
    """`x` with the cheapest design that keeps its switches and has at least the sizes of `x`."""
    purchase, columns = design_part(problem, x)
    bought = _Search(purchase, solver.fresh(), Effort(0.0, effort.deadline)).run_with_binaries()
    if not bought.found:
        return None
    result = x.copy()
    result[columns] = bought.x
    return result


def search(problem: Problem, solver: Solver, effort: Effort, known: Solution | None = None) -> Solution:
    """`known` is a solution or a bound of this very problem, found in another way."""
    first = _Search(problem, solver, effort)
    if known:
        first.note(known.x if known.found else None, known.bound)
    solution = first.run()
    if solution.status != "unbounded":
        return solution
    # The relaxation may earn without end on a loop that the switches forbid. Sizes at a far bound tell which it is.
    far = far_size(problem)
    is_open = (problem.step == NO_STEP) & np.isinf(problem.upper)
    solution = _Search(replace(problem, upper=np.where(is_open, far, problem.upper)), solver, effort).run()
    if solution.found and (solution.x[is_open] > 0.5 * far).any():
        return Solution("unbounded", solution.x)
    return solution
