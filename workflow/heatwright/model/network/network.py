"""A network's columns in a model, with the exact areas and costs that belong to their values."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from heatwright.model.network.passages import Passages
from heatwright.model.network.superstructure import Side, Unit
from heatwright.model.problem import Linear, Problem
from heatwright.physics.exchangers import log_mean_difference, log_mean_slopes
from heatwright.study.heat import ExchangerCost

AREA_TOLERANCE = 1e-5
"""The share by which a load may need more area than there is."""
NO_LOAD_KW = 1e-6
FREE = ExchangerCost.model_construct(per_area=0.0, lifetime=1.0)


def at(columns: np.ndarray) -> Linear:
    return Linear.of_columns(0, int(columns.max(initial=0)) + 1)[columns]


@dataclass(frozen=True, eq=False)
class Network:
    sides: list[Side]
    units: list[Unit]
    passages: Passages
    cost: ExchangerCost
    bought: np.ndarray
    """By unit, the column that is 1 if it is new or enlarged."""
    added: np.ndarray
    """By unit, the column of the area that is bought."""
    area_cost: np.ndarray
    """By unit, the column of that area's price."""
    total_added: int
    serves: np.ndarray
    """By service, the column that is 1 if it is connected."""
    active: Linear
    """By passage: 1 if it is connected and both streams run."""
    load: np.ndarray
    """By passage, the column of its duty."""
    ends: np.ndarray
    """For the hot and the cold end of each passage, a column that is at most the temperature difference."""
    temperatures: list[Linear]
    shortages: dict[str, Linear]
    """For each zone, what its heating and then its cooling lack in each step, as balances."""

    @cached_property
    def existing_m2(self) -> np.ndarray:
        return np.array([unit.existing_m2 for unit in self.units])

    @cached_property
    def u(self) -> np.ndarray:
        return self.passages.services.u[self.passages.service]

    @property
    def design(self) -> np.ndarray:
        return np.concatenate([self.bought, self.added, self.serves])

    def with_shortages(self, problem: Problem) -> tuple[Problem, dict[str, np.ndarray], list[np.ndarray]]:
        """The problem in which nothing may lack, and the rows and needs of each zone's heating and cooling."""
        balances, needs = {}, []
        for number, (name, lacking) in enumerate(self.shortages.items()):
            balances[name] = problem.rows + np.arange(len(lacking))
            needs.append(np.full(len(lacking), (-1.0) ** number))
            problem = problem.with_rows(lacking, 0.0, 0.0)
        return problem, balances, needs

    def price(self, area: np.ndarray) -> np.ndarray:
        return self.cost.per_area * area**self.cost.exponent

    def differences(self, x: np.ndarray) -> np.ndarray:
        """At both ends of each passage. One that is idle may have too little, and counts as having its approach."""
        hot_in, hot_out, cold_in, cold_out = (values(x) for values in self.temperatures)
        return np.maximum(
            [hot_in - cold_out, hot_out - cold_in], self.passages.services.approach[self.passages.service]
        )

    def is_connected(self, x: np.ndarray) -> np.ndarray:
        return x[self.serves][self.passages.service] > 0.5

    def needed_m2(self, x: np.ndarray) -> np.ndarray:
        """By passage, with the true logarithmic mean."""
        load = x[self.load] * (self.is_connected(x) & (x[self.load] > NO_LOAD_KW))
        return load / (self.u * log_mean_difference(*self.differences(x)))

    def overloaded(self, x: np.ndarray) -> np.ndarray:
        """The passages that need more area than their exchanger has."""
        area = (self.existing_m2 + x[self.added])[self.passages.unit]
        return np.flatnonzero(self.needed_m2(x) > area * (1 + AREA_TOLERANCE))

    def beyond_capacity(self, passages: np.ndarray, area: np.ndarray, log_ratio: np.ndarray) -> Linear:
        """Load less capacity, by the tangent at these ratios of the ends. No capacity is more than a tangent says."""
        own, slopes = self.passages, log_mean_slopes(log_ratio) * self.u[passages] * area
        first, second = (at(columns[passages]).scaled(slope) for columns, slope in zip(self.ends, slopes, strict=True))
        # The ends of an idle passage rest at their least, which must lend it no capacity.
        resting = (slopes * own.services.least[:, own.service[passages]]).sum(axis=0) * ~own.has_rivals[passages]
        return at(self.load[passages]) - first - second - self.active[passages].plus(-1.0).scaled(resting)

    def sized(self, x: np.ndarray) -> np.ndarray:
        """`x` with just the area that its loads need where area is bought, at its exact price."""
        x, services, needed = x.copy(), self.passages.services, np.zeros(len(self.units))
        by_passage = self.needed_m2(x)
        np.maximum.at(needed, self.passages.unit, by_passage)
        is_bought = (x[self.bought] > 0.5) & (needed > self.existing_m2 * (1 + AREA_TOLERANCE))
        x[self.bought], x[self.added] = is_bought, (needed - self.existing_m2) * is_bought
        x[self.serves] = x[self.serves].round() * (is_bought | (self.existing_m2 > 0))[services.unit]
        x[self.area_cost], x[self.total_added] = self.price(x[self.added]), x[self.added].sum()
        return x
