"""Columns that belong to the schedules rather than to single steps, and their sums over time."""

import numpy as np
import scipy.sparse as sp

from heatwright.model.ledger import Account, Factor
from heatwright.model.problem import NO_STEP, Linear
from heatwright.model.scheduling.clock import IDLE, Clock


class Planner:
    """A schedule has `length` slots, and one point more: a point is a slot's start or the schedule's end."""

    def __init__(self, account: Account, clock: Clock) -> None:
        self.account, self.clock = account, clock
        self.points = clock.length + 1
        busy = np.flatnonzero(clock.slot_of_step != IDLE)
        entries = np.ones(len(busy)), (busy, clock.slot_of_step[busy])
        self._to_steps = sp.csr_array(entries, shape=(len(clock.slot_of_step), clock.slots))

    def columns(self, name: str, upper: np.ndarray, lower: Factor = 0.0, integer: bool = False) -> Linear:
        """A value for each entry of `upper`, in each schedule. An entry that can only be 0 gets no column."""
        schedules = len(self.clock.names)
        lower, upper = (np.tile(np.broadcast_to(bound, len(upper)), schedules) for bound in (lower, upper))
        is_open = upper > 0
        columns = self.account.columns(name, np.full(is_open.sum(), NO_STEP), lower[is_open], upper[is_open], integer)
        return columns.combined(sp.eye_array(len(upper), format="csr")[:, is_open])

    def planned(self, name: str, upper: np.ndarray, lower: Factor = 0.0, integer: bool = False) -> Linear:
        """Columns that a replay keeps."""
        values = self.columns(name, upper, lower, integer)
        self.account.plan(name, values)
        return values

    def each(self, weights: np.ndarray, values: Linear) -> Linear:
        """`weights`, which suit one schedule, applied to each."""
        return values.combined(sp.kron(sp.eye_array(len(self.clock.names)), sp.csr_array(weights), format="csr"))

    def later(self, values: Linear, first: int, last: int | None = None, rows: int | None = None) -> Linear:
        """In each slot (or in `rows` points), the sum of what began from `first` to `last` slots earlier."""
        length = len(values) // len(self.clock.names)
        ago = np.arange(rows or self.clock.length)[:, None] - np.arange(length)
        return self.each((ago >= first) & (ago <= (first if last is None else last)), values)

    def at_points(self, values: Linear, delay: int) -> Linear:
        return self.later(values, delay, rows=self.points)

    def totals(self, values: Linear) -> Linear:
        """The sum over each schedule."""
        return self.each(np.ones((1, len(values) // len(self.clock.names))), values)

    def in_steps(self, values: Linear) -> Linear:
        return values.combined(self._to_steps)

    def cost(self, category: str, values: Linear, price: float) -> None:
        self.account.yearly_cost(category, self.totals(values).summed(self.clock.occurrences), price)

    def rows_of(self, values: np.ndarray) -> list[tuple[str, int, int]]:
        """For each entry that is on: its schedule's name, its slot in that schedule, and its number."""
        on = np.flatnonzero(values > 0.5).tolist()
        return [(self.clock.names[entry // self.clock.length], entry % self.clock.length, entry) for entry in on]
