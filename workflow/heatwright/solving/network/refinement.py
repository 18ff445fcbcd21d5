"""Moves the loads of a chosen network towards its least exact cost, by successive linear programs."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from heatwright.model.network.network import AREA_TOLERANCE, Network
from heatwright.model.problem import Linear, Problem
from heatwright.physics.exchangers import log_mean_difference, log_mean_slopes
from heatwright.solving.solver import Effort, Solver

_SHRINK = 0.35
_LEAST_GAIN = 1e-6
_ROW_TOLERANCE = 1e-7
# The price of area is endlessly steep at 0. An exchanger without load is judged at this share of its highest.
_TRIAL_LOAD = 0.2
# Tangents at and beside a load that was too high, as logarithms of the ratio of the ends.
_BESIDE = np.array([0.0, -0.02, 0.02, -0.08, 0.08])


def tangents_at(network: Network, x: np.ndarray) -> Linear:
    """Conditions `<= 0` that cut off the loads of `x` for which its areas are too small."""
    passages = np.repeat(network.overloaded(x), len(_BESIDE))
    hot_end, cold_end = network.differences(x)[:, passages]
    area = (network.existing_m2 + x[network.added])[network.passages.unit[passages]]
    return network.beyond_capacity(passages, area, np.log(hot_end / cold_end) + np.resize(_BESIDE, len(passages)))


def _rows(columns: list[np.ndarray], factors: list[np.ndarray], constant: np.ndarray, width: int) -> Linear:
    starts = np.arange(len(constant) + 1) * len(columns)
    entries = np.column_stack(factors).ravel(), np.column_stack(columns).ravel(), starts
    return Linear(sp.csr_array(entries, shape=(len(constant), width)), constant)


def _linearised(network: Network, x: np.ndarray, passages: np.ndarray) -> Linear:
    """Conditions `<= 0` that tie areas to loads, and prices to areas, exactly at `x` and to first order near it."""
    unit, ends = network.passages.unit[passages], network.differences(x)[:, passages]
    mean = log_mean_difference(*ends)
    per_kw = 1 / (network.u[passages] * mean)
    area = per_kw * x[network.load[passages]]
    per_kelvin = -area / mean * log_mean_slopes(np.log(ends[0] / ends[1]))
    columns = [network.load[passages], *network.ends[:, passages], network.added[unit]]
    areas = _rows(columns, [per_kw, *per_kelvin, -np.ones(len(unit))], area - network.existing_m2[unit], len(x))

    added, trial = np.zeros((2, len(network.units)))
    np.maximum.at(added, unit, area - network.existing_m2[unit])
    np.maximum.at(trial, unit, _TRIAL_LOAD * per_kw * network.passages.most_kw[passages])
    judged = np.maximum(np.where(added > 1e-6, added, trial), 1e-6)
    slope = network.cost.exponent * network.price(judged) / judged
    factors = [slope, -np.ones(len(slope))]
    prices = _rows([network.added, network.area_cost], factors, network.price(added) - slope * added, len(x))
    return Linear.stacked([areas, prices])


class Refiner:
    """`problem` is linear: all integers but the network's, and all switches, are settled."""

    def __init__(self, network: Network, problem: Problem, solver: Solver, effort: Effort) -> None:
        self.network, self.problem, self.solver, self.effort = network, problem, solver, effort
        # Rows that exact prices could break, such as a limit on capital.
        pattern = abs(problem.matrix)
        in_prices, in_loads = (
            pattern @ np.bincount(c, minlength=problem.columns) for c in (network.area_cost, network.load)
        )
        self.priced = np.flatnonzero((in_prices > 0) & (in_loads == 0))
        self.priced_matrix = problem.matrix[self.priced]

    def _is_affordable(self, x: np.ndarray) -> bool:
        limits = self.problem.row_upper[self.priced]
        return bool((self.priced_matrix @ x <= limits + _ROW_TOLERANCE * (1 + np.abs(limits))).all())

    def _chosen(self, x: np.ndarray) -> Problem:
        network = self.network
        choices = np.concatenate([network.bought, network.serves])
        return self.problem.fixing(choices, x[choices].round()).fixing(network.added[x[network.bought] < 0.5], 0.0)

    def _near(self, problem: Problem, x: np.ndarray, passages: np.ndarray, radius: float) -> Problem:
        columns, own = self.network.load[passages], self.network.passages
        reach = radius * own.duty_kw[own.duty[passages]]
        lower, upper = problem.lower.copy(), problem.upper.copy()
        lower[columns] = np.maximum(lower[columns], x[columns] - reach)
        upper[columns] = np.minimum(upper[columns], x[columns] + reach)
        return replace(problem, lower=lower, upper=upper).with_rows(_linearised(self.network, x, passages))

    def refined(self, start: np.ndarray, rounds: int, to_beat: float = np.inf) -> np.ndarray | None:
        """The best exact solution that was found with the exchangers of `start`, whose loads need not fit them."""
        network, problem, here = self.network, self._chosen(start), start
        passages = np.flatnonzero(network.is_connected(start) & (start[network.bought] > 0.5)[network.passages.unit])
        best, least, radius = None, np.inf, 1.0
        for _ in range(rounds):
            outcome = self.solver.solve(self._near(problem, here, passages, radius), self.effort)
            if not outcome.found:
                break
            x = network.sized(outcome.x)
            value = problem.value(x)
            if len(network.overloaded(x)):
                problem = problem.with_rows(tangents_at(network, x))
                continue
            if not self._is_affordable(x):
                here, radius = (x, radius) if best is None else (here, radius * _SHRINK)
                continue
            promised = least - outcome.objective
            if least - value < 0.3 * promised or best is None:
                radius *= _SHRINK
            if value < least:
                best, least, here = x, value, x
            if not len(passages) or promised < max(_LEAST_GAIN * abs(least), 0.3 * (least - to_beat)):
                break
        return best


def with_areas_kept(network: Network, problem: Problem, x: np.ndarray) -> Problem:
    """With the design of `x` fixed, and the tangent to each exchanger's capacity at its loads."""
    passages = np.flatnonzero(network.is_connected(x))
    hot_end, cold_end = network.differences(x)[:, passages]
    area = (network.existing_m2 + x[network.added])[network.passages.unit[passages]] * (1 + 2 * AREA_TOLERANCE)
    columns = np.concatenate([network.design, network.area_cost])
    return problem.fixing(columns, x[columns]).with_rows(
        network.beyond_capacity(passages, area, np.log(hot_end / cold_end))
    )
