"""Solves a model with a network: linearised for a choice of exchangers and a bound, then with exact areas."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from heatwright.model.network.network import Network
from heatwright.model.network.relaxation import capacity_tangents, existing_tangents_at
from heatwright.model.problem import Problem
from heatwright.solving.network.moves import FULL_ROUNDS, improved
from heatwright.solving.network.refinement import Refiner, tangents_at
from heatwright.solving.search import concluded, settled
from heatwright.solving.solver import Effort, Solution, Solver, relative_gap
from heatwright.solving.switchboard import Switchboard

Solve = Callable[[Problem, Effort], Solution]
"""Solves a problem as it stands."""

_MOST_CUTS = 20
_MOST_CHOICES = 20
# The linearised model only ranks networks roughly, so its proof is not worth a long search at first.
_FIRST_NODES, _FIRST_SHARE = 300, 0.5
# The rest of the gap is left for the exact areas.
_GAP_SHARE = 0.98
_SHARE_WITH_SCHEDULE = 0.95


def _operated(network: Network, problem: Problem, solve: Solve, effort: Effort) -> Solution:
    """With given areas, capacities are convex in the loads, and tangents close in on them."""
    design = problem.lower
    problem = problem.fixing(network.area_cost, network.price(design[network.added]))
    problem = problem.fixing(np.array([network.total_added]), design[network.added].sum())
    passages, tangents = capacity_tangents(network, network.existing_m2 + design[network.added])
    problem = problem.with_rows(tangents[np.flatnonzero(network.is_connected(design)[passages])])
    for _ in range(_MOST_CUTS):
        solution = solve(problem, effort)
        if not solution.found or not len(network.overloaded(solution.x)):
            return solution
        problem = problem.with_rows(tangents_at(network, solution.x))
    return Solution("no_solution")


class _Synthesis:
    def __init__(self, network: Network, problem: Problem, solver: Solver, effort: Effort) -> None:
        self.network, self.problem, self.solver, self.effort = network, problem, solver, effort
        self.best: np.ndarray | None = None
        self.objective, self.bound = np.inf, -np.inf

    def is_done(self, objective: float) -> bool:
        if self.effort.watch:
            self.effort.watch(objective, self.bound)
        return relative_gap(objective, self.bound) <= max(self.effort.gap, 1e-6)

    def _refiner(self, x: np.ndarray, idle_too: bool) -> Refiner:
        """Everything that is on or off in `x` stays so, but for the exchangers."""
        network, problem = self.network, self.problem
        integer = problem.integer.copy()
        integer[network.design] = False
        linear = settled(replace(problem, integer=integer), x, idle_too)
        return Refiner(network, linear, self.solver.fork(), self.effort)

    def exact(self, linearised: np.ndarray, with_moves: bool = False, idle_too: bool = False) -> np.ndarray | None:
        refiner, network = self._refiner(linearised, idle_too), self.network
        refiner.effort = replace(self.effort, deadline=self.effort.deadline.with_grace())
        sized, areas = network.sized(linearised), np.append(network.added, network.area_cost)
        is_priced = not linearised[network.bought].round().any() or np.array_equal(sized[areas], linearised[areas])
        x = sized if is_priced and not len(network.overloaded(sized)) else refiner.refined(linearised, FULL_ROUNDS)
        if x is None:
            return None
        refiner.effort = self.effort
        x = improved(refiner, x, self.is_done) if with_moves else x
        # A store that was idle may now charge and discharge at once, to be rid of heat.
        must_redo = not idle_too and len(Switchboard(self.problem).broken(x))
        return self.exact(linearised, with_moves, idle_too=True) if must_redo else x

    def choose(self, solve: Solve, effort: Effort) -> Solution:
        """The linearised solution. A choice that exact areas rule out is cut off, and the model chooses again."""
        network, solution = self.network, Solution("no_solution")
        for _ in range(_MOST_CHOICES):
            solution = solve(self.problem, effort)
            self.bound = max(self.bound, solution.bound)
            if not solution.found:
                break
            x = self.exact(solution.x, with_moves=True)
            if x is not None and self.problem.value(x) < self.objective:
                self.best, self.objective = x, self.problem.value(x)
            cuts = existing_tangents_at(network, solution.x)
            if self.best is not None or not len(cuts):
                break
            self.problem = self.problem.with_rows(cuts)
        return solution

    def run(self, solve: Solve) -> Solution:
        effort = replace(self.effort, gap=_GAP_SHARE * self.effort.gap, make_exact=self.exact)
        if self.problem.integer.sum() > self.problem.integer[self.network.design].sum():
            rough = self.choose(solve, replace(effort, deadline=effort.deadline.share(_SHARE_WITH_SCHEDULE)))
            is_hopeless = rough.status in ("infeasible", "unbounded")
            return rough if is_hopeless else concluded(self.best, self.objective, self.bound, self.effort.gap)
        rough = self.choose(solve, replace(effort, nodes=_FIRST_NODES, deadline=effort.deadline.share(_FIRST_SHARE)))
        if rough.status in ("infeasible", "unbounded"):
            return rough
        # No bound can rise above the linearised solution. If that is too far below, more search proves nothing.
        could_prove = self.best is None or relative_gap(self.objective, rough.objective) < self.effort.gap
        if could_prove and rough.status != "optimal" and effort.deadline.left and not self.is_done(self.objective):
            self.choose(solve, replace(effort, start=self.best))
        return concluded(self.best, self.objective, self.bound, self.effort.gap)


def synthesise(network: Network, problem: Problem, solve: Solve, solver: Solver, effort: Effort) -> Solution:
    """The solution has exact areas and costs, and its bound holds for every network of the superstructure."""
    if (problem.lower[network.design] == problem.upper[network.design]).all():
        return _operated(network, problem, solve, effort)
    return _Synthesis(network, problem, solver, effort).run(solve)
