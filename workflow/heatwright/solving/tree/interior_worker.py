"""Solves linear problems roughly, with HiGHS's presolve and PIQP's interior point method, in a process of its own.

PIQP holds Python's lock and knows no time limit. This file runs as a script, and imports nothing of the package.
"""

import ctypes
import os
import pickle
import signal
import sys
from typing import Any

import highspy
import numpy as np
import piqp
import scipy.sparse as sp

Answer = tuple[np.ndarray | None, float, float]
"""A nearly optimal point or None, its objective, and a bound."""
_PRESOLVED = highspy.HighsPresolveStatus
_LEAST_ROWS_OF_A_LINK = 6
_MOST_LINKS = 1000
# The dual residual is taken to act on columns of up to this many times their value.
_RESIDUAL_MARGIN = 3.0
_PR_SET_PDEATHSIG = 1


def _presolved(given: dict[str, Any]) -> highspy.Highs:
    highs, matrix = highspy.Highs(), given["matrix"]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.passModel(
        *(matrix.shape[1], matrix.shape[0], matrix.nnz, highspy.MatrixFormat.kRowwise, highspy.ObjSense.kMinimize),
        *(given[name] for name in ("offset", "cost", "lower", "upper", "row_lower", "row_upper")),
        *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
        np.zeros(matrix.shape[1], dtype=np.int32),
    )
    # Names are all that tells where a presolved column came from.
    lp = highs.getLp()
    lp.col_names_ = [f"{'d' if is_design else 'o'}{number}" for number, is_design in enumerate(given["is_design"])]
    highs.passModel(lp)
    highs.presolve()
    return highs


def _ordering_hint(matrix: sp.csr_array, is_design: np.ndarray) -> sp.csc_matrix:
    """A quadratic cost of zeros among the columns that link the days. Factorising them last halves the work."""
    pattern = abs(matrix).sign()
    links = np.flatnonzero(is_design & (pattern.T @ (pattern @ ~is_design > 0) >= _LEAST_ROWS_OF_A_LINK))[:_MOST_LINKS]
    rows, columns = (links[own] for own in np.triu_indices(len(links)))
    return sp.csc_matrix((np.zeros(len(rows)), (rows, columns)), (len(is_design),) * 2)


def _typical(values: np.ndarray) -> float:
    values = np.abs(values[np.isfinite(values) & (values != 0)])
    return float(np.quantile(values, 0.75)) if len(values) else 1.0


def _interior_point(lp: Any, gap: float) -> tuple[np.ndarray, float, float, bool]:
    """The last point, its objective, a bound that allows for the dual residual, and whether the method converged."""
    entries = lp.a_matrix_
    matrix = sp.csc_array((entries.value_, entries.index_, entries.start_), (lp.num_row_, lp.num_col_)).tocsr()
    limits = [np.array(own) for own in (lp.row_lower_, lp.row_upper_, lp.col_lower_, lp.col_upper_)]
    unit, price = _typical(np.concatenate(limits)), _typical(np.array(lp.col_cost_))
    cost, (row_lower, row_upper, lower, upper) = np.array(lp.col_cost_) / price, (own / unit for own in limits)
    is_equal = row_lower == row_upper
    equal, ranged = sp.csc_matrix(matrix[is_equal]), sp.csc_matrix(matrix[~is_equal])
    solver = piqp.SparseSolver()
    settings = solver.settings
    settings.preconditioner_iter, settings.max_iter, settings.eps_abs, settings.eps_rel = 0, 120, 1e-5, 1e-7
    settings.eps_duality_gap_rel, settings.eps_duality_gap_abs = (0.0, gap / (unit * price)) if gap else (1e-3, 1e-6)
    hint = _ordering_hint(matrix, np.array([name[0] == "d" for name in lp.col_names_]))
    ranges = row_lower[~is_equal], row_upper[~is_equal], lower, upper
    solver.setup(hint, cost, equal, row_upper[is_equal], ranged, *ranges)
    has_converged, found = solver.solve() == piqp.PIQP_SOLVED, solver.result
    residual = cost + equal.T @ found.y + ranged.T @ (found.z_u - found.z_l) + found.z_bu - found.z_bl
    duals = found.z_l, -found.z_u, found.z_bl, -found.z_bu
    bound = sum(own @ np.where(np.isfinite(limit), limit, 0.0) for own, limit in zip(duals, ranges, strict=True))
    bound -= found.y @ row_upper[is_equal] + _RESIDUAL_MARGIN * np.abs(residual) @ np.abs(found.x)
    return found.x * unit, cost @ found.x * unit * price + lp.offset_, bound * unit * price + lp.offset_, has_converged


def _by_simplex(highs: highspy.Highs) -> Answer:
    """Slow, but it tells for sure whether there is no solution."""
    highs.run()
    status, objective = highs.getModelStatus(), highs.getInfo().objective_function_value
    if status == highspy.HighsModelStatus.kOptimal:
        return np.array(highs.getSolution().col_value), objective, objective
    return None, np.inf, np.inf if status == highspy.HighsModelStatus.kInfeasible else -np.inf


def solve(given: dict[str, Any]) -> Answer:
    highs = _presolved(given)
    status = highs.getModelPresolveStatus()
    if status not in (_PRESOLVED.kReduced, _PRESOLVED.kNotReduced):
        return _by_simplex(highs)
    x, objective, bound, has_converged = _interior_point(highs.getPresolvedLp(), given["gap"])
    if not has_converged:
        return _by_simplex(highs)
    solution = highspy.HighsSolution()
    solution.col_value, solution.value_valid = x, True
    highs.postsolve(solution)
    return np.array(highs.getSolution().col_value), objective, bound


def main() -> None:
    if sys.platform == "linux":
        # Elsewhere, a worker notices that its parent was killed only once its solve has ended.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    try:
        while True:
            pickle.dump(solve(pickle.load(sys.stdin.buffer)), answers)
            answers.flush()
    except (EOFError, BrokenPipeError, KeyboardInterrupt):
        os._exit(0)


if __name__ == "__main__":
    main()
