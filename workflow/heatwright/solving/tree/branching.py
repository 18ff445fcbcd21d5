"""Splits a node where that should raise its bound the most for the solves that it costs."""

from dataclasses import replace

import numpy as np

from heatwright.solving.switchboard import FIRST, SECOND
from heatwright.solving.tree.choices import NOISE, Choices, Node

# As shares of the whole cost: a purchase is dear above the first, and settled before the schedule above the second.
_DEAR, _NOTABLE = 0.02, 0.001
_HARDLY_USED = 0.005


class Branching:
    def __init__(self, choices: Choices, scale: float) -> None:
        """`scale` is about what a solution costs."""
        self.choices, self.cost, self.notable = choices, choices.problem.cost, _NOTABLE * scale
        self.dear = choices.built[self.cost[choices.built] > _DEAR * scale]
        self.essentials: list[int] = []
        """Dear purchases that are settled first, because doing without them is likely to be ruled out."""

    def _without_and_with(self, node: Node, flag: int) -> list[Node]:
        return [self.choices.taking(node, np.array([flag]), value) for value in (0.0, 1.0)]

    def _none_or_some(self, node: Node, flags: np.ndarray) -> list[Node]:
        """The first child is much quicker to solve, and the second pays at least one fixed cost in full."""
        if len(flags) == 1:
            return self._without_and_with(node, flags[0])
        return [self.choices.taking(node, flags, 0.0), replace(node, wanted=(*node.wanted, flags))]

    def by_dear(self, node: Node) -> list[Node]:
        """This needs no solution: the cheapest of them is what holds the bound down."""
        dear = node.still_open(self.dear)
        for flag in self.essentials:
            if flag in dear:
                return self._without_and_with(node, flag)
        if len(dear) and node.is_wanting(self.dear):
            return self._without_and_with(node, dear[self.cost[dear].argmin()])
        return self._none_or_some(node, dear) if len(dear) else []

    def _by_purchase(self, node: Node, x: np.ndarray, least: float) -> list[Node]:
        """The most used one, which is the least likely to leave two children alive."""
        choices = self.choices
        is_open = node.lower[choices.built] < node.upper[choices.built]
        due = np.flatnonzero(is_open & (self.cost[choices.built] > least) & choices.is_used(x))
        return (
            self._without_and_with(node, choices.built[due[choices.share_of_most(x)[due].argmax()]]) if len(due) else []
        )

    def _by_extras(self, node: Node, x: np.ndarray) -> list[Node]:
        """Extras stand in for one another, so they are ruled out together."""
        extras = node.still_open(self.choices.extras)
        if x[extras].sum() < 10 * NOISE:
            return []
        if node.is_wanting(self.choices.extras):
            return self._without_and_with(node, extras[x[extras].argmax()])
        return self._none_or_some(node, extras)

    def _by_task(self, node: Node, x: np.ndarray, tasks: list[np.ndarray]) -> list[Node]:
        """Earlier or later, where that halves a task most evenly."""
        evenness = [0.5 - np.abs(np.cumsum(x[starts]) - 0.5) for starts in tasks]
        if max((own.max() for own in evenness), default=0.0) < 20 * NOISE:
            return []
        task = int(np.argmax([own.sum() for own in evenness]))
        early, late = np.split(tasks[task], [evenness[task].argmax() + 1])
        return [node.fixing(late, 0.0), node.fixing(early, 0.0)]

    def _by_switch(self, node: Node, x: np.ndarray) -> list[Node]:
        broken = self.choices.broken(node, x)
        is_chosen = np.arange(len(node.setting)) == (broken[0] if len(broken) else -1)
        return [
            replace(node, setting=np.where(is_chosen, side, node.setting)) for side in (FIRST, SECOND) if len(broken)
        ]

    def _by_integer(self, node: Node, x: np.ndarray) -> list[Node]:
        columns = node.still_open(self.choices.integers)
        distance = np.abs(x[columns] - x[columns].round())
        if not self.choices.tasks or distance.max(initial=0.0) < 20 * NOISE:
            return []
        is_chosen = np.arange(len(node.lower)) == columns[distance.argmax()]
        at = x[: len(is_chosen)]
        return [
            replace(node, upper=np.where(is_chosen, np.floor(at), node.upper)),
            replace(node, lower=np.where(is_chosen, np.ceil(at), node.lower)),
        ]

    def keeps_solution(self, child: Node, parent: Node, x: np.ndarray) -> bool:
        """Whether the child only pays for purchases, or does without dear ones that `x` hardly uses."""
        choices = self.choices
        changed = np.flatnonzero((child.lower != parent.lower) | (child.upper != parent.upper))
        changed = np.concatenate([changed, *child.wanted[len(parent.wanted) :]])
        is_spare = np.isin(choices.built, self.dear) & (choices.share_of_most(x) < _HARDLY_USED)
        harmless = choices.built[(child.upper[choices.built] > 0) & (self.cost[choices.built] > 0) | is_spare]
        return bool(len(changed) and np.isin(changed, harmless).all())

    def children(self, node: Node, x: np.ndarray) -> list[Node]:
        """None if nothing is left to settle."""
        return (
            self.by_dear(node)
            or self._by_purchase(node, x, self.notable)
            or self._by_extras(node, x)
            or self._by_task(node, x, self.choices.heavy_tasks)
            or self._by_task(node, x, self.choices.tasks)
            or self._by_purchase(node, x, 0.0)
            or self._by_switch(node, x)
            or self._by_integer(node, x)
        )
