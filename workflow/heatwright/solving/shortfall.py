"""A model whose balances may be missed, and the reading of where they were."""

from dataclasses import dataclass, replace

import numpy as np

from heatwright.model.assemble import Model
from heatwright.model.problem import Problem

# A shortage is put where the need is, rather than on the fuel that would have met it.
_UPSTREAM_WEIGHT = 20.0
_NOTICEABLE_KW = 1e-4


@dataclass(frozen=True)
class Loosened:
    """`problem` has a slack column for each entry of `balance`, `step` and `sign`, from `first_column` on."""

    problem: Problem
    first_column: int
    balance: np.ndarray
    step: np.ndarray
    sign: np.ndarray

    def missed(self, model: Model, x: np.ndarray) -> dict[str, np.ndarray]:
        """By balance: kW in each step, positive where it is short and negative where there is too much."""
        table = np.zeros((len(model.balances), len(model.context.timeline)))
        np.add.at(table, (self.balance, self.step), self.sign * x[self.first_column :][: len(self.step)])
        return {
            name: row
            for name, row in zip(model.balances, table, strict=True)
            if np.abs(row).max() > _NOTICEABLE_KW / 10
        }


def is_noticeable(missed: np.ndarray) -> np.ndarray:
    return np.abs(missed) > _NOTICEABLE_KW


def without_limits(model: Model, problem: Problem, keys: list[str]) -> Problem:
    row_upper = problem.row_upper.copy()
    for key in keys:
        row_upper[model.limits[key]] = np.inf
    return replace(problem, row_upper=row_upper)


def loosened(model: Model, problem: Problem, price: float, surplus_price: float | None = None) -> Loosened:
    """A need may go unmet at `price` for each kW, and so may a supply that the study forces in.

    With `surplus_price`, every balance gives way in both directions, so that there is always a solution.
    """
    rows, steps = problem.balance, len(model.context.timeline)
    balance, step = np.divmod(np.arange(len(rows)), steps)
    need = (
        problem.row_lower[rows] - (problem.matrix @ np.where(problem.lower == problem.upper, problem.lower, 0.0))[rows]
    )
    may_lack, may_exceed = (need > 0) | bool(surplus_price), (need < 0) | bool(surplus_price)
    chosen = np.concatenate([np.flatnonzero(may_lack), np.flatnonzero(may_exceed)])
    sign = np.repeat([1.0, -1.0], [may_lack.sum(), may_exceed.sum()])
    costs = np.where(sign > 0, np.where(need[chosen] > 0, price, price * _UPSTREAM_WEIGHT), surplus_price or price)
    wider = problem.with_slacks(rows[chosen], sign, costs, step[chosen])
    return Loosened(wider, problem.columns, balance[chosen], step[chosen], sign)
