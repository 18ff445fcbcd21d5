"""The superstructure in every state, as arrays.

A *service* is an exchanger with one pair of sides, and a *passage* a service in one state. A *duty* is a load on the
process: passages that differ only in their utility share one, and each of them must be able to carry all of it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from heatwright.model.network.states import States
from heatwright.model.network.superstructure import Side, Unit, approach_of, narrowest_ends, widest_ends
from heatwright.model.problem import Linear
from heatwright.physics.exchangers import overall_coefficient


@dataclass(frozen=True)
class Services:
    """`sides` has a row for hot and one for cold; `widest` and `narrowest` one for the hot end and one for the cold."""

    unit: np.ndarray
    stage: np.ndarray
    sides: np.ndarray
    u: np.ndarray
    approach: np.ndarray
    widest: np.ndarray
    narrowest: np.ndarray

    def __len__(self) -> int:
        return len(self.unit)

    @property
    def least(self) -> np.ndarray:
        """The smallest difference that each end can have while it works."""
        return np.maximum(self.narrowest, self.approach)

    @classmethod
    def of(cls, units: Sequence[Unit], sides: Sequence[Side], stages: int) -> "Services":
        rows = []
        for number, unit in enumerate(units):
            for pair in unit.pairs:
                hot, cold = (sides[side] for side in pair)
                u = overall_coefficient(hot.stream.htc or 0.0, cold.stream.htc or 0.0)
                ends = *widest_ends(hot, cold, unit.stage, stages), *narrowest_ends(hot, cold)
                rows.append((number, unit.stage, *pair, u, approach_of(hot.stream, cold.stream), *ends))
        table = np.reshape(rows, (-1, 10)).T
        whole = table[:4].astype(int)
        return cls(whole[0], whole[1], whole[2:], table[4], table[5], np.maximum(table[6:8], table[5]), table[8:])


def incidence(rows: np.ndarray, count: int) -> sp.csr_array:
    """Adds up entries by their number in `rows`. Those with a negative one are left out."""
    kept = np.flatnonzero(rows >= 0)
    return sp.csr_array((np.ones(len(kept)), (rows[kept], kept)), shape=(count, len(rows)))


class Passages:
    def __init__(self, sides: Sequence[Side], services: Services, states: States, stages: int) -> None:
        self.services, self.states, self.places = services, states, stages + 2
        self.is_process = np.array([side.is_process for side in sides])
        self.t_supply, self.t_target, self.heat_kw = (
            np.array([getattr(side.stream, key) for side in sides]) for key in ("t_supply", "t_target", "heat_kw")
        )
        self.service, self.state = np.nonzero((states.scale[services.sides] > 0).all(axis=0))
        self.unit, self.sides = services.unit[self.service], services.sides[:, self.service]
        self.process = np.where(self.is_process[self.sides], self.sides, -1)
        keys = np.vstack([self.unit, self.process, self.state])
        _, self.first_of_duty, self.duty = np.unique(keys, axis=1, return_index=True, return_inverse=True)
        self.has_rivals = np.bincount(self.duty)[self.duty] > 1

    def __len__(self) -> int:
        return len(self.service)

    @cached_property
    def whole_kw(self) -> np.ndarray:
        """Hot and cold by passages: all that the side gives or takes in the state."""
        return np.where(self.process >= 0, self.heat_kw[self.sides] * self.states.scale[self.sides, self.state], np.inf)

    @cached_property
    def kelvin_per_kw(self) -> np.ndarray:
        return np.abs(self.t_supply - self.t_target)[self.sides] / self.whole_kw

    @cached_property
    def inlet_ends(self) -> np.ndarray:
        """The differences at the hot and at the cold end if process streams entered as supplied, and had no load."""
        t_in = self.t_supply[self.sides]
        t_out = np.where(self.process >= 0, t_in, self.t_target[self.sides])
        return np.array([t_in[0] - t_out[1], t_out[0] - t_in[1]])

    @cached_property
    def most_kw(self) -> np.ndarray:
        """The cold side's warming narrows the hot end, and the hot side's cooling the cold end."""
        room, slope = (self.inlet_ends - self.services.approach[self.service]).clip(0), self.kelvin_per_kw[::-1]
        by_approach = np.divide(room, slope, out=np.full(room.shape, np.inf), where=slope > 0)
        return np.minimum(by_approach, self.whole_kw).min(axis=0)

    @cached_property
    def duty_kw(self) -> np.ndarray:
        """The most that each duty can be."""
        most = np.zeros(len(self.first_of_duty))
        np.maximum.at(most, self.duty, self.most_kw)
        return most

    def by_stream(self, duties: Linear) -> Linear:
        """The load of each process stream in each state and stage, the stages running fastest."""
        first, count = self.first_of_duty, len(self.is_process) * len(self.states) * self.places
        hot, cold = (incidence(np.where(self.process[k] >= 0, self._node(k), -1)[first], count) for k in (0, 1))
        return duties.combined(hot + cold)

    def _node(self, side: int) -> np.ndarray:
        return (self.sides[side] * len(self.states) + self.state) * self.places + self.services.stage[self.service]

    def temperatures(self, duties: Linear) -> list[Linear]:
        """Hot in, hot out, cold in and cold out. The branches of a stream leave a stage at one temperature."""
        loads, ones, result = self.by_stream(duties), np.ones((self.places, self.places)), []
        blocks = sp.eye_array(len(loads) // self.places)
        for side, sign, upstream in ((0, -1.0, np.tril(ones, -1)), (1, 1.0, np.triu(ones, 1))):
            own, nodes = self.sides[side], self._node(side)
            before = loads.combined(sp.kron(blocks, upstream, format="csr")[nodes])
            t_out = np.where(self.process[side] >= 0, self.t_supply[own], self.t_target[own])
            slope = sign * self.kelvin_per_kw[side]
            result += [before.scaled(slope).plus(self.t_supply[own]), (before + loads[nodes]).scaled(slope).plus(t_out)]
        return result
