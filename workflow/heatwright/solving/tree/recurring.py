"""Finds the rows that recur through the steps of each window of a schedule, and sorts their entries.

A *group* is one kind of row in one window, and a *flow* one kind of column in one window. A *state* is a flow whose
value in the step before enters a row, like a store's level. The first step of a window, its *lead*, only gives
that value. A wrong guess of what is one kind can only weaken what is derived from it.
"""

import numpy as np
import pandas as pd
import scipy.sparse as sp

from heatwright.model.phases import NO_PHASE, NO_WINDOW, Phases
from heatwright.model.problem import NO_STEP, Linear, Problem

NO_FLOW = -1


def _runs(steps: np.ndarray) -> np.ndarray:
    """Numbers the runs of rising steps. Columns, and rows, of one kind are made in such a run."""
    return np.cumsum((np.diff(steps, prepend=np.inf) <= 0) | (np.append(NO_STEP, steps[:-1]) == NO_STEP))


def _conditions(problem: Problem) -> tuple[Linear, np.ndarray]:
    """All rows and upper bounds as `<= 0`, with the fixed design as constants, and whether each is an equation."""
    is_equal = problem.row_lower == problem.row_upper
    above, below = np.isfinite(problem.row_upper), np.isfinite(problem.row_lower) & ~is_equal
    capped = np.flatnonzero(np.isfinite(problem.upper) & (problem.step != NO_STEP))
    rows = Linear.stacked(
        [
            Linear(problem.matrix[above], -problem.row_upper[above]),
            Linear(-problem.matrix[below], problem.row_lower[below]),
            Linear.of_columns(0, problem.columns)[capped].plus(-problem.upper[capped]),
        ]
    )
    is_constant = (problem.lower == problem.upper) & (problem.step == NO_STEP)
    rows = Linear(sp.csr_array(rows.matrix * ~is_constant), rows(np.where(is_constant, problem.lower, 0.0)))
    rows.matrix.eliminate_zeros()
    return rows, np.pad(is_equal[above], (0, len(rows) - above.sum()))


def _in_groups(frame: pd.DataFrame, groups: pd.Series | pd.Index | np.ndarray) -> pd.Series:
    return frame["group"].isin(groups)


class Recurring:
    """`flows` has a row for each of their columns, `rows` one for each row of a group, and `entries` their entries."""

    def __init__(self, problem: Problem, phases: Phases, sizes: np.ndarray) -> None:
        self.phases, window = phases, phases.window_of_step
        self.lengths = np.bincount(window[window != NO_WINDOW])
        conditions, is_equal = _conditions(problem)
        matrix = conditions.matrix
        steps = sp.csr_array((problem.step[matrix.indices] + 1, matrix.indices, matrix.indptr), matrix.shape)
        self.flows = self._numbered(problem.step, "flow", problem.lower >= 0)
        rows = self._numbered(steps.max(axis=1).toarray() - 1, "group")
        self.rows = rows.assign(constant=conditions.constant[rows.index], is_equal=is_equal[rows.index])
        found = matrix[rows.index.to_numpy()].tocoo()
        entries = rows.iloc[found.row].assign(column=found.col, value=found.data).reset_index(drop=True)
        ago = entries["step"] - problem.step[found.col]
        flow = entries["column"].map(self.flows["flow"]).where((ago == 0) | ((ago == 1) & ~entries["is_lead"]))
        # A row that spans steps, like a limit, can fall into a group by chance. Its tasks may run in any of them.
        spans_steps = np.isin(found.row, found.row[(ago != 0) & (problem.step[found.col] != NO_STEP)])
        entries = entries.assign(
            flow=flow.fillna(NO_FLOW).astype(int),
            ago=ago,
            phase=entries["column"].map(phases.phase_of_column).mask(spans_steps).fillna(NO_PHASE).astype(int),
            is_size=np.isin(found.col, sizes),
        )
        # All that follows rests on columns that are never negative.
        self.entries = entries[~_in_groups(entries, entries["group"][problem.lower[found.col] < 0])]
        self.states = np.unique(self.entries.query("flow != @NO_FLOW and ago == 1")["flow"])

    def _numbered(self, steps: np.ndarray, name: str, may_count: np.ndarray | bool = True) -> pd.DataFrame:
        """The rows or columns whose run has one in each step of their window."""
        windows = self.phases.window_of_step
        window = np.where((steps != NO_STEP) & may_count, windows[steps], NO_WINDOW)
        frame = pd.DataFrame({"run": _runs(steps), "window": window, "step": steps})[window != NO_WINDOW]
        frame = frame[self.is_everywhere(frame, ["run", "window"], with_lead=True)]
        return frame.assign(
            **{name: frame.groupby(["run", "window"]).ngroup()},
            slot=self.phases.slot_of_step[frame["step"]],
            is_lead=(np.diff(windows, prepend=NO_WINDOW) != 0)[frame["step"]],
        )

    def is_everywhere(self, frame: pd.DataFrame, keys: list[str], with_lead: bool) -> pd.Series:
        """Whether these keys come once for each step of the window."""
        return frame.groupby(keys)["step"].transform("size") == self.lengths[frame["window"]] - (not with_lead)

    def caps(self) -> pd.DataFrame:
        """The entries of the groups that hold one state down in every step, and have no other flow."""
        own = self.entries.query("flow != @NO_FLOW")
        is_cap = own["flow"].isin(self.states) & (own["ago"] == 0) & (own["value"] > 0)
        is_cap &= self.is_everywhere(own, ["group", "flow"], with_lead=True)
        is_cap &= own.groupby("group")["flow"].transform("nunique") == 1
        return self.entries[~_in_groups(self.entries, own["group"][~is_cap]) & _in_groups(self.entries, own["group"])]

    def summable(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The rows and entries that are worth summing over a phase, with their groups numbered anew.

        `even` is the part of a flow's coefficient that it has in every row of the group.
        """
        entries, caps = self.entries, self.caps()
        # A store's size caps the ends of the phases. Its other rows would take a scaled schedule, and gain little.
        with_store_size = entries["group"][entries["column"].isin(caps["column"][caps["is_size"]])]
        kept = np.setdiff1d(entries.query("flow != @NO_FLOW")["group"], np.union1d(caps["group"], with_store_size))
        rows, entries = (own[_in_groups(own, kept) & ~own["is_lead"]] for own in (self.rows, entries))
        rows, entries = (own.assign(group=np.searchsorted(kept, own["group"])) for own in (rows, entries))
        keys = ["group", "flow", "ago"]
        values = entries.groupby(keys)["value"]
        nearest_zero = values.transform("min").clip(lower=0) + values.transform("max").clip(upper=0)
        is_even = self.is_everywhere(entries, keys, with_lead=False) & (entries["flow"] != NO_FLOW)
        return rows, entries.assign(even=nearest_zero * is_even)
