"""The heat cascade of one zone in every step: heat passes only downwards in shifted temperature.

After Maréchal and Kalitventzeff 1998. The heat that passes each kept row is a column that cannot be negative.
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from heatwright.model.problem import Linear, Problem
from heatwright.physics.streams import Stream, cascade_rows, shifted_ranges

_ROUNDING = 1e-10


@dataclass(frozen=True)
class Load:
    """`stream.heat_kw * amount` in each step. Loads of the same `pattern` have the same `amount`.

    Of an optional stream, `amount` is the part used and `offered` the most that there is.
    """

    stream: Stream
    amount: Linear
    pattern: object
    offered: np.ndarray | None = None


def rows_that_can_bind(temperature: np.ndarray, heat_above: np.ndarray) -> np.ndarray:
    """The inner rows of a cascade that no others imply. `heat_above` has a column for each load that varies on its own.

    Loads are never negative. So a row is implied if, for every load, it has at least as much heat above it as the line
    between its neighbours has, or as some other row has. The top and the bottom row always hold.
    """
    kept = list(range(len(temperature)))
    scaled = heat_above / np.maximum(np.abs(heat_above).max(axis=0), _ROUNDING)
    for row in range(1, len(temperature) - 1):
        place = kept.index(row)
        before, after = kept[place - 1], kept[place + 1]
        span = temperature[before] - temperature[after]
        along = (temperature[before] - temperature[row]) / span if span else 0.0
        is_concave = (scaled[row] >= (1 - along) * scaled[before] + along * scaled[after] - _ROUNDING).all()
        others = scaled[[other for other in kept if other != row]]
        if is_concave or (scaled[row] >= others - _ROUNDING).all(axis=1).any():
            kept.remove(row)
    return np.array(kept[1:-1], dtype=int)


def _interval_shares(loads: list[Load]) -> np.ndarray:
    """Intervals by loads: the signed kW that each load has in each interval between the rows that can bind."""
    streams = [load.stream for load in loads]
    temperature, shares = cascade_rows(*shifted_ranges(streams))
    above = shares * [stream.sign * stream.heat_kw for stream in streams]
    _, pattern = np.unique([repr(load.pattern) for load in loads], return_inverse=True)
    by_pattern = above @ np.eye(pattern.max() + 1)[pattern]
    edges = np.concatenate([[0], rows_that_can_bind(temperature, by_pattern), [len(temperature) - 1]])
    return np.diff(above[edges], axis=0)


def _columns(problem: Problem, steps: int, count: int, upper: np.ndarray | float = np.inf) -> tuple[Problem, Linear]:
    """`count` new columns in each step, and their values, one after the other."""
    wider = problem.with_columns(count * steps, upper=upper, step=np.tile(np.arange(steps), count))
    return wider, Linear.of_columns(problem.columns, count * steps)


def add_cascade(problem: Problem, loads: list[Load], steps: int) -> tuple[Problem, np.ndarray, np.ndarray]:
    """Returns the problem with the cascade, and the rows of its hottest and of its coldest interval."""
    shares, each_step = _interval_shares(loads), sp.eye_array(steps, format="csr")
    intervals = len(shares)

    def spread(weights: np.ndarray, values: Linear) -> Linear:
        return values.combined(sp.kron(sp.csr_array(weights), each_step, format="csr"))

    is_fixed = np.array([load.offered is None for load in loads])
    amounts = Linear.stacked([load.amount for load in loads if load.offered is None], problem.columns)
    terms = [spread(shares[:, is_fixed], amounts)] if is_fixed.any() else []
    for load, own in zip(loads, shares.T, strict=True):
        if load.offered is not None:
            # Each interval of an optional stream can be left out on its own, so that its best part is what is used.
            touched = np.flatnonzero(own)
            problem, used = _columns(problem, steps, len(touched), np.outer(np.abs(own[touched]), load.offered).ravel())
            total = spread(np.ones((1, len(touched))), used) - load.amount.scaled(load.stream.heat_kw)
            problem = problem.with_rows(total, 0.0, 0.0)
            terms.append(spread(np.eye(intervals)[:, touched] * load.stream.sign, used))
    if intervals > 1:
        problem, passed = _columns(problem, steps, intervals - 1)
        terms.append(spread(np.eye(intervals, intervals - 1, k=-1) - np.eye(intervals, intervals - 1), passed))
    first = problem.rows + np.arange(steps)
    balances = sum(terms, Linear.zeros(intervals * steps, problem.columns))
    return problem.with_rows(balances, 0.0, 0.0), first, first + (intervals - 1) * steps
