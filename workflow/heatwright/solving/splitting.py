"""Cuts a problem into blocks of time and a master that holds all that they share. It knows no component."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp

from heatwright.model.problem import NO_STEP, Linear, Problem, Switches

MASTER = -1
_SHORT_ROW = 12


@dataclass(frozen=True)
class Part:
    """Some rows, columns and switches of a problem, and what the master's columns add to them."""

    problem: Problem
    columns: np.ndarray
    rows: np.ndarray
    links: sp.csr_array
    switch_links: tuple[sp.csr_array, sp.csr_array]


@dataclass(frozen=True)
class Split:
    """`whole` is the original problem with budget columns appended; `even_budgets` shares each budget out evenly."""

    whole: Problem
    master: Part
    blocks: list[Part]
    even_budgets: np.ndarray


def _owner_range(matrix: sp.csr_array, owner: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first and the last block that each row touches; `MASTER` twice if it touches none."""
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    owners = owner[matrix.indices]
    first, last = np.full(matrix.shape[0], owner.max() + 1), np.full(matrix.shape[0], MASTER)
    np.maximum.at(last, rows, owners)
    np.minimum.at(first, rows[owners != MASTER], owners[owners != MASTER])
    return np.minimum(first, last), last


def _promote_states(problem: Problem, owner: np.ndarray) -> None:
    """Hand the master each column that carries a state, such as a store's level, from one block into the next."""
    first, last = _owner_range(problem.matrix, owner)
    indptr = problem.matrix.indptr
    for row in np.flatnonzero((first != last) & (np.diff(indptr) <= _SHORT_ROW)):
        columns = problem.matrix.indices[indptr[row] : indptr[row + 1]]
        blocks, counts = np.unique(owner[columns][owner[columns] != MASTER], return_counts=True)
        if len(blocks) == 2:
            owner[columns[owner[columns] == blocks[counts.argmin()]]] = MASTER


def _with_budgets(problem: Problem, owner: np.ndarray) -> tuple[Problem, np.ndarray]:
    """Replace each block's share of a row that spans several, such as a yearly CO2 limit, by a budget column."""
    first, last = _owner_range(problem.matrix, owner)
    shared = np.flatnonzero(first != last)
    if not len(shared):
        return problem, np.zeros(0)
    entries = problem.matrix.tocoo()
    moves = (first != last)[entries.row] & (owner[entries.col] != MASTER)
    keys, budget = np.unique(np.stack([entries.row[moves], owner[entries.col[moves]]]), axis=1, return_inverse=True)
    rows, count = keys[0], keys.shape[1]
    shares = Linear(
        sp.csr_array((entries.data[moves], (budget, entries.col[moves])), (count, problem.columns)), np.zeros(count)
    )
    kept = sp.csr_array((entries.data[~moves], (entries.row[~moves], entries.col[~moves])), problem.matrix.shape)
    # Where the master can exceed a row itself, no budget need count on a block's slack, which has no end.
    may_exceed = (abs(kept) @ problem.slack > 0)[rows]
    strict, loose = (
        -shares.scaled(-1.0).highest(problem.lower, upper)
        for upper in (np.where(problem.slack, 0.0, problem.upper), problem.upper)
    )
    least = np.where(may_exceed, strict, loose)
    most = shares.highest(problem.lower, problem.upper)
    in_shared_rows = sp.csr_array((np.ones(count), (rows, np.arange(count))), (problem.rows, count))
    wider = replace(problem, matrix=kept).with_columns(in_shared_rows, lower=least, upper=most)
    over_budget = shares - Linear.of_columns(problem.columns, count)
    has_lower, has_upper = np.isfinite(problem.row_lower[rows]), np.isfinite(problem.row_upper[rows])
    wider = wider.with_rows(over_budget, np.where(has_lower, 0.0, -np.inf), np.where(has_upper, 0.0, np.inf))
    totals = np.where(has_upper, problem.row_upper[rows], np.where(has_lower, problem.row_lower[rows], 0.0))
    return wider, (totals / np.bincount(rows)[rows]).clip(least, most)


def _part(problem: Problem, columns: np.ndarray, rows: np.ndarray, pairs: np.ndarray, shared: np.ndarray) -> Part:
    place = np.full(problem.columns, -1)
    place[shared] = np.arange(len(shared)) + len(columns)
    place[columns] = np.arange(len(columns))

    def own_and_shared(matrix: sp.csr_array) -> tuple[sp.csr_array, sp.csr_array]:
        shape = matrix.shape[0], len(columns) + len(shared)
        renumbered = sp.csr_array((matrix.data, place[matrix.indices], matrix.indptr), shape)
        return renumbered[:, : len(columns)], renumbered[:, len(columns) :]

    matrix, links = own_and_shared(problem.matrix[rows])
    chosen = problem.switches[pairs]
    (first, first_links), (second, second_links) = (own_and_shared(s.matrix) for s in (chosen.first, chosen.second))
    sides = Linear(first, chosen.first.constant), Linear(second, chosen.second.constant)
    is_own = np.isin(problem.balance, rows)
    own = Problem(
        matrix,
        problem.row_lower[rows],
        problem.row_upper[rows],
        **{name: getattr(problem, name)[columns] for name in ("lower", "upper", "cost", "integer", "step", "slack")},
        switches=Switches(*sides, chosen.family, chosen.step, chosen.names),
        balance=np.searchsorted(rows, problem.balance[is_own]),
        need=problem.need[is_own],
    )
    return Part(own, columns, rows, links, (first_links, second_links))


def _members(owner: np.ndarray, blocks: int) -> list[np.ndarray]:
    """The positions of the master, then those of each block."""
    order = np.argsort(owner, kind="stable")
    return np.split(order, np.searchsorted(owner[order], np.arange(blocks)))


def _without_settled(problem: Problem) -> tuple[Problem, np.ndarray, np.ndarray]:
    """Rows that cap a single free column become bounds, and columns fixed at zero, such as an unbuilt unit's, go.

    Returns the problem, and whether each of its columns and rows is still needed. Warm solves get no presolve.
    """
    is_fixed = problem.lower == problem.upper
    free_entries = sp.csr_array(
        (~is_fixed[problem.matrix.indices] * 1.0, *(problem.matrix.indices, problem.matrix.indptr)),
        problem.matrix.shape,
    )
    is_cap = (free_entries.sum(axis=1) == 1) & np.isneginf(problem.row_lower)
    problem = problem.enforcing(Linear(problem.matrix[is_cap], -problem.row_upper[is_cap]))
    is_needed = (problem.lower != 0) | (problem.upper != 0)

    def pruned(matrix: sp.csr_array) -> sp.csr_array:
        matrix = sp.csr_array(
            (matrix.data * is_needed[matrix.indices], matrix.indices.copy(), matrix.indptr.copy()), matrix.shape
        )
        matrix.eliminate_zeros()
        return matrix

    first, second = (
        replace(side, matrix=pruned(side.matrix)) for side in (problem.switches.first, problem.switches.second)
    )
    switches = replace(problem.switches, first=first, second=second)
    always_holds = (first.highest(problem.lower, problem.upper) <= 0) | (
        second.highest(problem.lower, problem.upper) <= 0
    )
    problem = replace(problem, matrix=pruned(problem.matrix), switches=switches[np.flatnonzero(~always_holds)])
    is_idle = (np.diff(problem.matrix.indptr) == 0) & (problem.row_lower <= 0) & (problem.row_upper >= 0)
    return problem, is_needed, ~is_cap & ~is_idle


def split(problem: Problem, block_of_step: np.ndarray) -> Split | None:
    """None if a switch spans two blocks, which no budget can stand in for."""
    problem, has_column, has_row = _without_settled(problem)
    owner = np.where(problem.step == NO_STEP, MASTER, block_of_step[problem.step])
    _promote_states(problem, owner)
    whole, even_budgets = _with_budgets(problem, owner)
    owner = np.append(owner, np.full(len(even_budgets), MASTER))
    first, last = _owner_range(abs(whole.switches.first.matrix) + abs(whole.switches.second.matrix), owner)
    if (first != last).any():
        return None
    blocks = int(block_of_step.max()) + 1
    columns, rows, pairs = (_members(owners, blocks) for owners in (owner, _owner_range(whole.matrix, owner)[1], last))
    has_column, has_row = (
        np.pad(has, (0, size - len(has)), constant_values=True)
        for has, size in ((has_column, whole.columns), (has_row, whole.rows))
    )
    columns, rows = [columns[0], *(own[has_column[own]] for own in columns[1:])], [own[has_row[own]] for own in rows]
    master, *parts = (_part(whole, *members, columns[0]) for members in zip(columns, rows, pairs, strict=True))
    master = replace(
        master, problem=replace(master.problem, offset=problem.offset, step=np.full(len(columns[0]), NO_STEP))
    )
    return Split(whole, master, [part for part in parts if len(part.columns)], even_budgets)


def design_part(problem: Problem, x: np.ndarray) -> tuple[Problem, np.ndarray]:
    """The design columns alone, and their numbers. Those that the operation uses are at least what they are in `x`."""
    owner = np.where(problem.step == NO_STEP, MASTER, 0)
    columns, is_design_row = np.flatnonzero(owner == MASTER), _owner_range(problem.matrix, owner)[1] == MASTER
    pairs = np.flatnonzero(problem.switches.step == NO_STEP)
    part = _part(problem, columns, np.flatnonzero(is_design_row), pairs, np.zeros(0, dtype=int)).problem
    is_used = problem.used_design()[columns]
    return replace(part, lower=np.where(is_used, x[columns].clip(part.lower, part.upper), part.lower)), columns
