"""Rows that every whole schedule keeps, but a schedule that spreads its tasks thinly over the day does not.

A relaxed schedule hides peaks, and lets stores and sunshine serve a task at all hours. So each day gets a second, short
timeline with one step for each phase. Its rows are those of the real steps, multiplied by whether the step lies in the
phase, and summed: the reformulation-linearisation technique. It knows no component.
"""

from typing import TypeAlias

import numpy as np
import pandas as pd
import scipy.sparse as sp

from heatwright.model.phases import NO_PHASE, NO_WINDOW, Phases
from heatwright.model.problem import NO_STEP, Linear, Problem, widened
from heatwright.solving.tree.recurring import NO_FLOW, Recurring

Numbers: TypeAlias = pd.Series | pd.Index | np.ndarray


def _table(rows: Numbers, columns: Numbers, values: Numbers | float, *shape: int) -> sp.csr_array:
    return sp.csr_array((np.broadcast_to(values, len(rows)), (rows, columns)), shape)


def _each(times: int, weights: sp.csr_array, values: Linear) -> Linear:
    return values.combined(sp.kron(sp.eye_array(times), weights, format="csr"))


class _Tightening:
    """Values come phase by phase."""

    def __init__(self, problem: Problem, phases: Phases, sizes: np.ndarray) -> None:
        self.problem, self.phases, self.found = problem, phases, Recurring(problem, phases, sizes)
        self.rows, self.entries = self.found.summable()
        self.groups, self.columns = self.rows["group"].nunique(), Linear.of_columns(0, problem.columns)
        self.steps: list[int] = []
        self.equations: list[Linear] = []
        self.inequalities: list[Linear] = []

    def new(self, count: int, step: int = 0) -> Linear:
        self.steps += [step] * count
        return Linear.of_columns(self.problem.columns + len(self.steps) - count, count)

    def by_group(self, groups: Numbers, places: Numbers, weights: Numbers | float, values: Linear) -> Linear:
        count = self.phases.count
        return _each(count, _table(groups, places, weights, self.groups, len(values) // count), values)

    def shared_out(self, totals: sp.csr_array, tied: np.ndarray | slice = slice(None)) -> Linear:
        """New columns: each phase's part of these sums. Only the parts of those that are `tied` must add up."""
        count = totals.shape[0]
        parts = self.new(self.phases.count * count)
        summed = parts.combined(sp.kron(np.ones((1, self.phases.count)), sp.eye_array(count), format="csr"))
        self.equations.append((summed - Linear(totals, np.zeros(count)))[tied])
        return parts

    def times_size(self, size: int) -> Linear:
        """The indicator times a size: the indicator of a copy of the schedule that is scaled by the size."""
        phases, copies = self.phases, self.new(len(self.phases.heavy.starts), NO_STEP)

        def scaled(values: Linear) -> Linear:
            on_starts = widened(values.matrix, self.problem.columns)[:, phases.heavy.starts]
            return copies.combined(on_starts) + self.columns[[size]].repeated(len(values)).scaled(values.constant)

        self.equations.append(scaled(phases.heavy.once))
        self.inequalities.append(scaled(phases.heavy.order))
        if np.isfinite(most := self.problem.upper[size]):
            self.inequalities.append(copies - self.columns[phases.heavy.starts].scaled(most))
        return scaled(phases.indicator)

    def capped_ends(self) -> Linear:
        """New columns: the states between phases. Each is one of a real step, so it keeps each cap's mildest form."""
        found, times, caps = self.found, self.phases.count - 1, self.found.caps()
        ends, caps = self.new(times * len(found.states)), caps.assign(cap=caps.groupby("group").ngroup())
        own = caps[caps["flow"] != NO_FLOW].groupby("cap").agg({"flow": "first", "value": "min", "group": "first"})
        others = caps[caps["flow"] == NO_FLOW]
        least = others.groupby(["cap", "column"])["value"].transform("min")
        least = least.where(found.is_everywhere(others, ["cap", "column"], with_lead=True), least.clip(upper=0))
        others = others.assign(value=least).drop_duplicates(["cap", "column"])
        rest = Linear(
            _table(others["cap"], others["column"], others["value"], len(own), self.problem.columns),
            found.rows.groupby("group")["constant"].min().loc[own["group"]].to_numpy(),
        )
        weights = _table(
            own.index, np.searchsorted(found.states, own["flow"]), own["value"], len(own), len(found.states)
        )
        self.inequalities.append(_each(times, weights, ends) + rest[np.tile(np.arange(len(own)), times)])
        return ends

    def of_flows(self) -> Linear:
        """Over a phase, a state's values a step earlier add up to its own, less what it gains in the phase."""
        found, even = self.found, self.entries.query("even != 0").drop_duplicates(["group", "flow", "ago"])
        flows, earlier = found.flows[~found.flows["is_lead"]], even[even["ago"] == 1]
        totals = _table(flows["flow"], flows.index, 1.0, found.flows["flow"].nunique(), self.problem.columns)
        # To tie the other flows to the real steps too would cost time, and gain next to nothing.
        amounts = self.shared_out(totals, np.union1d(flows["flow"][self.problem.cost[flows.index] != 0], found.states))
        columns, ends = found.flows.reset_index().groupby("flow")["index"], self.capped_ends()
        first, last = (self.columns[own.loc[found.states].to_numpy()] for own in (columns.min(), columns.max()))
        gains = Linear.stacked([ends, last]) - Linear.stacked([first, ends])
        gained = self.by_group(earlier["group"], np.searchsorted(found.states, earlier["flow"]), earlier["even"], gains)
        return self.by_group(even["group"], even["flow"], even["even"], amounts) - gained

    def of_others(self) -> Linear:
        """What is neither an even flow nor a size belongs to the phase of its task, or else to any."""
        left = self.entries[~self.entries["is_size"]].eval("value = value - even")
        known, count, width = left[left["phase"] != NO_PHASE], self.phases.count * self.groups, self.problem.columns
        placed = _table(known["phase"] * self.groups + known["group"], known["column"], known["value"], count, width)
        total = Linear(placed, np.zeros(count))
        for sign in (1.0, -1.0):
            own = left[(left["phase"] == NO_PHASE) & (sign * left["value"] > 0)]
            groups, place = np.unique(own["group"], return_inverse=True)
            parts = self.shared_out(_table(place, own["column"], sign * own["value"], len(groups), width))
            total += self.by_group(groups, np.arange(len(groups)), sign, parts)
        return total

    def add_timeline(self) -> None:
        rows, total = self.rows, self.of_flows() + self.of_others()
        total += self.by_group(rows["group"], rows["slot"], rows["constant"], self.phases.indicator)
        for size, own in self.entries[self.entries["is_size"]].groupby("column"):
            total += self.by_group(own["group"], own["slot"], own["value"], self.times_size(size))
        is_equal = np.tile(rows.groupby("group")["is_equal"].all(), self.phases.count)
        self.equations.append(total[np.flatnonzero(is_equal)])
        self.inequalities.append(total[np.flatnonzero(~is_equal)])


def tightened(problem: Problem, phases: Phases, sizes: np.ndarray) -> Problem:
    """With further columns and rows, which cut off no solution that has a whole schedule."""
    if (phases.window_of_step == NO_WINDOW).all():
        return problem
    own = _Tightening(problem, phases, sizes)
    own.add_timeline()
    wider = problem.with_columns(len(own.steps), step=np.array(own.steps, dtype=int))
    return wider.with_rows(Linear.stacked(own.equations), 0.0, 0.0).with_rows(Linear.stacked(own.inequalities))
