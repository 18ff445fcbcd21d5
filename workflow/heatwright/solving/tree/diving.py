"""From a relaxed solution to a real one: the chained tasks first, then the purchases, then all else."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from heatwright.model.problem import Linear, widened
from heatwright.solving.search import search
from heatwright.solving.solver import Effort, Outcome, Solver
from heatwright.solving.splitting import design_part
from heatwright.solving.switchboard import OPEN
from heatwright.solving.tree.choices import Choices, Node

_POLISHING_NODES = 20
# Where moving tasks gains this many times the least gain, the purchases are chosen again.
_LARGE_GAIN = 10


@dataclass(frozen=True)
class Aim:
    to_beat: float
    least_gain: float
    reach: float
    """A start that misses by more than this is given up."""
    is_hasty: bool
    """Whether any solution will do."""


@dataclass(frozen=True)
class _Trial:
    node: Node
    outcome: Outcome


def _cost(trial: _Trial) -> float:
    return trial.outcome.objective


class Diver:
    def __init__(self, choices: Choices, rough: Callable[[Node], Outcome], solver: Solver, effort: Effort) -> None:
        self.choices, self.rough, self.solver, self.effort = choices, rough, solver, effort
        self._known: dict[bytes, Outcome] = {}

    def _tried(self, node: Node) -> _Trial:
        settled = np.append(self.choices.integers, self.choices.built)
        key = node.lower[settled].tobytes() + node.upper[settled].tobytes() + node.setting.tobytes()
        if key not in self._known:
            self._known[key] = self.rough(node)
        return _Trial(node, self._known[key])

    def _schedule(self, cost: np.ndarray) -> np.ndarray | None:
        """The starts of the chained tasks that keep their order at the least of this cost, which is by column."""
        starts, phases = self.choices.starts, self.choices.phases
        rules = [
            (Linear.stacked([own.whole.once for own in phases]), 0.0),
            (Linear.stacked([own.whole.order for own in phases]), -np.inf),
        ]
        rows = [
            LinearConstraint(widened(own.matrix, len(cost))[:, starts], least - own.constant, -own.constant)
            for own, least in rules
        ]
        bounds = Bounds(self.choices.problem.lower[starts], self.choices.problem.upper[starts])
        found = milp(cost[starts], integrality=1, bounds=bounds, constraints=rows)
        return found.x.round() if found.success else None

    def likeliest_schedule(self, x: np.ndarray) -> np.ndarray | None:
        return self._schedule(-x[: self.choices.problem.columns]) if self.choices.tasks else np.zeros(0)

    def schedule_at(self, x: np.ndarray, share: float) -> np.ndarray:
        """Each chained task starts when this share of it has started in `x`, which keeps their order."""
        chosen = [starts[np.argmax(np.cumsum(x[starts]) >= share)] for starts in self.choices.tasks]
        return 1.0 * np.isin(self.choices.starts, chosen)

    def _moved(self, node: Node, task: int, slots: int) -> Node:
        """With one task earlier or later if it can be, and the others pushed no further than they must be."""
        tasks, cost = self.choices.tasks, np.zeros(len(node.lower))
        for starts in tasks:
            cost[starts] = np.abs(np.arange(len(starts)) - node.lower[starts].argmax())
        place = np.clip(node.lower[tasks[task]].argmax() + slots, 0, len(tasks[task]) - 1)
        cost[tasks[task][place]] = -cost.sum()
        schedule = self._schedule(cost)
        return node if schedule is None else node.fixing(self.choices.starts, schedule)

    def _with_tasks_moved(self, best: _Trial, least_gain: float) -> _Trial:
        """Round and round through the moves, repeating each while it gains, until none does."""
        moves, failures = deque(product(range(len(self.choices.tasks)), (-1, 1))), 0
        while failures < len(moves) and self.effort.deadline.left:
            trial = self._tried(self._moved(best.node, *moves[0]))
            if _cost(trial) < _cost(best) - least_gain:
                best, failures = trial, 0
            else:
                moves.rotate(-1)
                failures += 1
        return best

    def _with_purchases(self, relaxed: _Trial, drops: bool = True) -> _Trial:
        """All that is used is paid for. Then each is dropped in turn, if it might not be worth its fixed cost."""
        choices, x = self.choices, relaxed.outcome.x
        node = choices.paying_for_use(relaxed.node, x)
        best = self._tried(choices.taking(node, choices.extras, 1.0 * (x[choices.extras] > 0.5)))
        if not best.outcome.found:
            best = self._tried(choices.taking(node, choices.extras, 1.0 * (x[choices.extras] > 0.01)))
        flags = np.append(choices.built, choices.extras)
        for flag in sorted(
            flags[drops & (best.node.lower[flags] > relaxed.node.lower[flags])], key=lambda flag: x[flag]
        ):
            best = min(best, self._tried(choices.taking(best.node, np.array([flag]), 0.0)), key=_cost)
        return best

    def _whole(self, trial: _Trial) -> Node | None:
        """With all other integers as near to the relaxed ones as the rows of the design allow."""
        problem, x = self.choices.restricted(trial.node), trial.outcome.x
        design, columns = design_part(replace(problem, integer=self.choices.problem.integer), problem.lower)
        nearness = np.where(design.integer, 1 - 2 * x[columns].clip(0, 1), 0.0)
        effort = Effort(deadline=self.effort.deadline.with_grace())
        found = self.solver.fresh().solve(replace(design, cost=nearness), effort)
        return trial.node.fixing(columns[design.integer], found.x[design.integer].round()) if found.found else None

    def _polished(self, node: Node, x: np.ndarray) -> Node:
        """Without chained tasks to move, the solver's own heuristics improve the integers for the present purchases."""
        free = np.setdiff1d(self.choices.integers, self.choices.extras)
        problem = self.choices.restricted(node)
        lower, upper = problem.lower.copy(), problem.upper.copy()
        lower[free], upper[free] = self.choices.problem.lower[free], self.choices.problem.upper[free]
        effort = Effort(self.effort.gap / 5, self.effort.deadline.share(0.3), _POLISHING_NODES, x)
        found = self.solver.fresh().solve(replace(problem, lower=lower, upper=upper), effort)
        return node.fixing(free, found.x[free].round()) if found.found else node

    def exact(self, node: Node, x: np.ndarray) -> np.ndarray | None:
        """The best solution with these integers and purchases, which keeps all rows and switches."""
        choices = self.choices
        setting = np.where(node.setting == OPEN, choices.board.nearest(x), node.setting)
        problem = choices.restricted(replace(node, setting=setting, wanted=()))
        whole = replace(
            problem, integer=problem.integer & (problem.lower < problem.upper), switches=choices.problem.switches
        )
        effort = Effort(self.effort.gap / 5, self.effort.deadline.with_grace())
        solution = search(whole, self.solver.fresh(), effort)
        if not solution.found:
            return None
        return self.effort.make_exact(solution.x) if self.effort.make_exact else solution.x

    def _improved(self, start: Node, schedules: list[np.ndarray], aim: Aim) -> _Trial | None:
        """Purchases for the schedule, and the schedule for the purchases."""
        starts, reach = self.choices.starts, aim.to_beat + aim.reach
        relaxed = min((self._tried(start.fixing(starts, schedule)) for schedule in schedules), key=_cost)
        if _cost(relaxed) >= reach or _cost(first := self._with_purchases(relaxed, not aim.is_hasty)) >= reach:
            return None
        if aim.is_hasty:
            return first
        moved = self._with_tasks_moved(first, aim.least_gain)
        if _cost(moved) > _cost(first) - _LARGE_GAIN * aim.least_gain:
            return moved
        again = self._tried(start.fixing(starts, moved.node.lower[starts]))
        return min(moved, self._with_purchases(again), key=_cost) if again.outcome.found else moved

    def _finished(self, trial: _Trial | None, to_beat: float) -> np.ndarray | None:
        whole = self._whole(trial) if trial and _cost(trial) < to_beat else None
        x = self.exact(whole, trial.outcome.x) if whole and trial else None
        if self.choices.tasks or whole is None or x is None:
            return x
        return self._cheapest(x, self.exact(self._polished(whole, x), x))

    def _cheapest(self, *solutions: np.ndarray | None) -> np.ndarray | None:
        return min((x for x in solutions if x is not None), key=self.choices.problem.value, default=None)

    def from_leaf(self, node: Node, relaxed: Outcome) -> np.ndarray | None:
        """Where the relaxed solution is whole already, noise aside."""
        return self._finished(_Trial(self.choices.paying_for_use(node, relaxed.x), relaxed), np.inf)

    def from_guess(self, guess: np.ndarray) -> np.ndarray | None:
        choices, root = self.choices, self.choices.root()
        x = np.nan_to_num(guess).clip(root.lower, root.upper)
        node = choices.taking(root, choices.built, 1.0 * (choices.board.values(x)[0, choices.purchases] > 0))
        return self.exact(node.fixing(choices.integers, x[choices.integers].round()), x)

    def dive(self, start: Node, schedules: list[np.ndarray], aim: Aim) -> np.ndarray | None:
        """From the best of these schedules. Extras can cost more than they seem to, so it is also tried without."""
        choices = self.choices
        # Solves without extras are quicker. Those that pay come up in later dives.
        plain = choices.taking(start, start.still_open(choices.extras), 0.0)
        trial = self._improved(plain, schedules, aim) if aim.reach == np.inf else None
        trial = trial or self._improved(start, schedules, aim)
        x = self._finished(trial, aim.to_beat - aim.least_gain)
        if trial is None or not trial.node.lower[choices.extras].any():
            return x
        to_beat = aim.to_beat if x is None else min(aim.to_beat, choices.problem.value(x))
        bare = choices.taking(start.fixing(choices.starts, trial.node.lower[choices.starts]), choices.extras, 0.0)
        if _cost(relaxed := self._tried(bare)) >= to_beat:
            return x
        return self._cheapest(x, self._finished(self._with_purchases(relaxed), to_beat - aim.least_gain))
