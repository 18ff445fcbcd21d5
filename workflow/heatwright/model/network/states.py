"""The states of the process: steps in which the same streams flow, or are switched by the same starts."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from heatwright.model.problem import NO_STEP, Linear


@dataclass(frozen=True)
class States:
    of_step: np.ndarray
    scale: np.ndarray
    """Sides by states: the flow while the side runs, as a multiple of its stream's. 1 for a utility."""
    running: Linear
    """For each side, and within it for each state: 1 if it runs, and else 0."""

    def __len__(self) -> int:
        return self.scale.shape[1]

    @property
    def step(self) -> np.ndarray:
        """Each state's place on the timeline. One that stands for several steps has none."""
        firsts = np.unique(self.of_step, return_index=True)[1]
        return np.where(np.bincount(self.of_step) == 1, firsts, NO_STEP)

    def runs(self, side: np.ndarray | int, state: np.ndarray) -> Linear:
        return self.running[side * len(self) + state]


def _fingerprint(amount: Linear) -> np.ndarray:
    """A number for each step, which is the same only where the amounts are the same expression."""
    rows = amount.matrix.sorted_indices()
    seen: dict[tuple, int] = {}
    spans = map(slice, rows.indptr[:-1], rows.indptr[1:])
    keys = ((c, rows.indices[s].tobytes(), rows.data[s].tobytes()) for c, s in zip(amount.constant, spans, strict=True))
    return np.array([seen.setdefault(key, len(seen)) for key in keys])


def states_of(flows: list[Linear], by_step: bool) -> States:
    """`flows` has each side's flow by step: a number, or a number times starts of which one at most is 1."""
    steps = len(flows[0])
    marks = np.arange(steps)[:, None] if by_step else np.column_stack([_fingerprint(flow) for flow in flows])
    _, firsts, of_step = np.unique(marks, axis=0, return_index=True, return_inverse=True)
    flow = Linear.stacked([flow[firsts] for flow in flows])
    scale = np.maximum(flow.constant, abs(flow.matrix).max(axis=1).toarray().ravel())
    return States(of_step, scale.reshape(len(flows), -1), flow.scaled(1 / np.where(scale > 0, scale, 1.0)))


def most_of(total: Linear, rows: list[tuple[Linear, np.ndarray, np.ndarray]]) -> float:
    """The most that a sum of starts can be under those of the rows that hold no other column, such as their count."""
    columns = total.matrix.indices
    if not len(columns):
        return float(total.constant[0])
    values = Linear.stacked([values for values, _, _ in rows], total.matrix.shape[1])
    upper = np.concatenate([np.zeros(0), *(upper for _, _, upper in rows)]) - values.constant
    own = values.matrix[:, columns]
    is_own = (np.diff(own.indptr) == np.diff(values.matrix.indptr)) & (np.diff(own.indptr) > 0)
    best = milp(-total.matrix.data, bounds=Bounds(0, 1), constraints=LinearConstraint(own[is_own], ub=upper[is_own]))
    return float(total.constant[0] + (-best.fun if best.success else total.matrix.data.sum()))
