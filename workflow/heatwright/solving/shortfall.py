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
    """`problem` has a slack column for each entry of `rows` and `sign`, from `first_column` on."""

    problem: Problem
    first_column: int
    rows: np.ndarray
    sign: np.ndarray

    def missed(self, model: Model, x: np.ndarray) -> dict[str, np.ndarray]:
        """By balance: kW in each step, positive where it is short and negative where there is too much."""
        by_row = np.bincount(self.rows, self.sign * x[self.first_column :][: len(self.rows)], self.problem.rows)
        missed = {name: by_row[rows] for name, rows in model.balances.items()}
        return {name: values for name, values in missed.items() if np.abs(values).max() > _NOTICEABLE_KW / 10}


def is_noticeable(missed: np.ndarray) -> np.ndarray:
    return np.abs(missed) > _NOTICEABLE_KW


def without_limits(model: Model, problem: Problem, keys: list[str]) -> Problem:
    row_upper = problem.row_upper.copy()
    for key in keys:
        row_upper[model.limits[key]] = np.inf
    return replace(problem, row_upper=row_upper)


def loosened(model: Model, problem: Problem, price: float, surplus_price: float | None = None) -> Loosened:
    """A need may go unmet at `price` for each kW, and so may a supply that the study forces in.

    With `surplus_price`, every carrier's balance gives way in both directions, so that there is always a solution.
    """
    rows, need, step = problem.balance, problem.need, np.zeros(problem.rows, dtype=int)
    is_carrier = np.zeros(problem.rows, dtype=bool)
    for name, own in model.balances.items():
        # In reverse, so that a row of several merged steps gets the first, like its columns.
        step[own[::-1]], is_carrier[own] = np.arange(len(own))[::-1], name in model.context.study.carriers
    is_open = is_carrier[rows] & bool(surplus_price)
    may_lack, may_exceed = (need > 0) | is_open, (need < 0) | is_open
    chosen = np.concatenate([np.flatnonzero(may_lack), np.flatnonzero(may_exceed)])
    sign = np.repeat([1.0, -1.0], [may_lack.sum(), may_exceed.sum()])
    costs = np.where(sign > 0, np.where(need[chosen] > 0, price, price * _UPSTREAM_WEIGHT), surplus_price or price)
    wider = problem.with_slacks(rows[chosen], sign, costs, step[rows[chosen]])
    return Loosened(wider, problem.columns, rows[chosen], sign)
