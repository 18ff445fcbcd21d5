"""The yes-or-no choices of a design, and a node of the tree as a restriction of them."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import scipy.sparse as sp

from heatwright.model.phases import Chain, Phases
from heatwright.model.problem import NO_STEP, Linear, Problem
from heatwright.solving.switchboard import FIRST, OPEN, SECOND, TOLERANCE, Switchboard

NOISE = 1e-3
"""An interior point lies about this share of a column's range away from a bound that the optimum is on."""
# In a size's own unit, so that a huge or absent `max` hides no purchase.
_MOST_NOISE = 0.5
_PURCHASE = "the least size or fixed cost"


@dataclass(frozen=True, eq=False)
class Node:
    lower: np.ndarray
    upper: np.ndarray
    setting: np.ndarray
    """Of the design's switches."""
    wanted: tuple[np.ndarray, ...] = ()
    """Groups of flags of which at least one each is taken."""

    def fixing(self, columns: np.ndarray, values: np.ndarray | float) -> "Node":
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = upper[columns] = values
        return replace(self, lower=lower, upper=upper)

    def still_open(self, columns: np.ndarray) -> np.ndarray:
        return columns[self.lower[columns] < self.upper[columns]]

    def is_wanting(self, flags: np.ndarray) -> bool:
        """Whether one of these flags must be taken, and none is yet."""
        return any(np.isin(group, flags).all() and not self.lower[group].any() for group in self.wanted)


def design_board(problem: Problem) -> Switchboard:
    design = np.flatnonzero(problem.switches.step == NO_STEP)
    return Switchboard(replace(problem, switches=problem.switches[design]))


def _tasks(chains: list[Chain]) -> list[np.ndarray]:
    """For each task in each schedule: its starts, of which one is taken."""
    once = Linear.stacked([chain.once for chain in chains]).matrix
    return [np.sort(once.indices[first:last]) for first, last in pairwise(once.indptr)]


class Choices:
    """A *flag* is a column that carries a fixed cost: a purchase's, or that of an *extra*, such as an exchanger."""

    def __init__(self, problem: Problem, phases: list[Phases]) -> None:
        self.problem, self.phases, self.board = problem, phases, design_board(problem)
        switches, bounds = self.board.problem.switches, (problem.lower, problem.upper)
        # By name, since a piece of a cost curve that is one unit wide has the same form, but may be filled in part.
        is_flag = np.array([name.startswith(_PURCHASE) for name in switches.names], dtype=bool)[switches.family]
        is_open = (switches.second.highest(*bounds) == 1) & (switches.first.highest(*bounds) > 0)
        self.purchases = np.flatnonzero(is_flag & is_open)
        """The switches between `added <= 0` and `1 - built <= 0`."""
        self.built = switches.second.matrix[self.purchases].indices
        self.integers = np.flatnonzero(problem.integer & (problem.step == NO_STEP) & (problem.lower < problem.upper))
        is_priced = (problem.cost > 0) & (problem.lower == 0) & (problem.upper == 1)
        self.tasks, self.heavy_tasks = _tasks([own.whole for own in phases]), _tasks([own.heavy for own in phases])
        self.starts = np.concatenate([np.zeros(0, dtype=int), *self.tasks])
        is_priced[self.starts] = False
        self.extras = self.integers[is_priced[self.integers]]
        self._ranges = Linear.stacked([switches.first, switches.second]).highest(*bounds).reshape(2, -1)
        self._noise = (NOISE * self._ranges).clip(TOLERANCE, _MOST_NOISE)

    def root(self) -> Node:
        return Node(self.problem.lower, self.problem.upper, self.board.all_open())

    def is_used(self, x: np.ndarray) -> np.ndarray:
        """By purchase."""
        return (self.board.values(x) > self._noise)[0, self.purchases]

    def share_of_most(self, x: np.ndarray) -> np.ndarray:
        """By purchase: its size, as a share of its `max`. Without one, any size counts as all."""
        shares = self.board.values(x)[0, self.purchases] / self._ranges[0, self.purchases]
        return np.where(np.isfinite(self._ranges[0, self.purchases]), shares, self.is_used(x))

    def least_fixed_cost(self, node: Node) -> float:
        """Of the node's purchases."""
        cost = self.problem.cost
        unmet = [own for own in node.wanted if np.isin(own, self.built).all() and not node.lower[own].any()]
        cheapest = max((cost[node.still_open(own)].min(initial=np.inf) for own in unmet), default=0.0)
        return cost[self.built] @ node.lower[self.built] + cheapest

    def broken(self, node: Node, x: np.ndarray) -> np.ndarray:
        """The open switches of which neither condition holds, noise aside."""
        return np.flatnonzero((self.board.values(x) > self._noise).all(axis=0) & (node.setting == OPEN))

    def taking(self, node: Node, flags: np.ndarray, values: np.ndarray | float) -> Node:
        node, setting = node.fixing(flags, values), node.setting.copy()
        is_set = np.isin(self.built, flags)
        setting[self.purchases[is_set]] = np.where(node.lower[self.built[is_set]], SECOND, FIRST)
        return replace(node, setting=setting)

    def paying_for_use(self, node: Node, x: np.ndarray) -> Node:
        """With the purchases that `x` uses or the node has taken, and no others."""
        return self.taking(node, self.built, np.maximum(self.is_used(x), node.lower[self.built]))

    def restricted(self, node: Node, board: Switchboard | None = None) -> Problem:
        """`board` is that of this problem, or of one with further columns and rows."""
        board, known = board or self.board, len(node.lower)
        whole = board.problem
        lower, upper = np.append(node.lower, whole.lower[known:]), np.append(node.upper, whole.upper[known:])
        problem = board.set(node.setting, replace(whole, lower=lower, upper=upper))
        for group in node.wanted:
            ones = sp.csr_array((np.ones(len(group)), group, [0, len(group)]), (1, whole.columns))
            problem = problem.with_rows(Linear(ones, np.zeros(1)), 1.0, np.inf)
        return problem
