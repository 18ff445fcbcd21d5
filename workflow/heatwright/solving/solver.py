"""One call of a linear solver on a problem, switches ignored. HiGHS stays alive between calls and starts warm."""

import time
import weakref
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

import highspy
import numpy as np

from heatwright.errors import InputError
from heatwright.model.problem import Problem
from heatwright.study.schema import SolverSettings

Status = Literal["optimal", "feasible", "infeasible", "unbounded", "no_solution"]
_STATUS = highspy.HighsModelStatus
_FEASIBLE_POINT = 2
_DEVEX = 1
_NO_LIMIT, _COLD_PIVOTS_A_ROW, _SPARE_PIVOTS = 2**31 - 1, 5, 5000


@dataclass(frozen=True)
class Solution:
    """`x` exists if the status is optimal or feasible. No solution costs less than `bound`."""

    status: Status
    x: np.ndarray = field(default_factory=lambda: np.zeros(0))
    objective: float = np.inf
    bound: float = -np.inf

    @property
    def found(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def gap(self) -> float:
        return relative_gap(self.objective, self.bound) if self.found else np.nan


@dataclass(frozen=True)
class Outcome(Solution):
    """Of one call of a solver, which knows no switches."""

    row_duals: np.ndarray = field(default_factory=lambda: np.zeros(0))
    reduced_costs: np.ndarray = field(default_factory=lambda: np.zeros(0))


def relative_gap(objective: float, bound: float) -> float:
    difference = max(objective - bound, 0.0)
    if not np.isfinite(difference):
        return np.inf
    return 0.0 if difference < 1e-7 + 1e-11 * abs(objective) else difference / max(abs(objective), 1e-9)


@dataclass(frozen=True)
class Deadline:
    at: float = np.inf

    @classmethod
    def after(cls, seconds: float) -> "Deadline":
        return cls(time.monotonic() + seconds)

    @property
    def left(self) -> float:
        return max(self.at - time.monotonic(), 0.0)

    def share(self, fraction: float) -> "Deadline":
        return Deadline.after(self.left * fraction)

    def at_least(self, seconds: float) -> "Deadline":
        return Deadline.after(max(self.left, seconds))

    def with_grace(self) -> "Deadline":
        """To finish a solution that was found just before the time limit."""
        return self.at_least(30.0)


@dataclass(frozen=True)
class Effort:
    """How far to take a search among integers."""

    gap: float = 1e-4
    deadline: Deadline = Deadline()
    nodes: int | None = None
    start: np.ndarray | None = None
    cutoff: float = np.inf
    """A linear problem that is proven to cost more may be given up, as infeasible with this bound."""
    watch: Any = None
    """Called now and then with the best objective and the bound."""
    make_exact: Callable[[np.ndarray], np.ndarray | None] | None = None
    """For a problem that underrates some costs: turns its solution into a real one, if it can."""


class Solver:
    """HiGHS. Each call passes on only what differs from the call before."""

    def __init__(self, settings: SolverSettings) -> None:
        self.settings = settings
        self._highs = highspy.Highs()
        # The Highs object is part of a reference cycle, so its memory would wait for the garbage collector.
        weakref.finalize(self, self._highs.clear)
        self._loaded: Problem | None = None
        self._seed: tuple[Any, int, int] | None = None
        self._children: dict[int, Solver] = {}
        # Threads go to blocks and to Snakemake's jobs; one for each solver also keeps results repeatable.
        for name, value in {"output_flag": False, "threads": 1, **settings.options}.items():
            if self._highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                remedy = "See the list of options in HiGHS's manual."
                raise InputError(f"HiGHS does not take {name} = {value!r}", remedy, ["solver.options"])

    @property
    def is_cold(self) -> bool:
        return self._loaded is None and self._seed is None

    @property
    def has_children(self) -> bool:
        return bool(self._children)

    def fresh(self) -> "Solver":
        return Solver(self.settings)

    def child(self, number: int) -> "Solver":
        """The solver of a block, which stays warm for the same block of the next problem."""
        if number not in self._children:
            self._children[number] = self.fresh()
        return self._children[number]

    def release(self) -> None:
        """Free the model, and keep only its basis."""
        self.seed_from(self)
        self._highs.clearModel()
        self._loaded = None

    def fork(self) -> "Solver":
        """Another solver, which starts from this one's basis if its problem is this one with rows or columns added."""
        other = self.fresh()
        other.seed_from(self)
        return other

    def seed_from(self, other: "Solver") -> None:
        if other._loaded is not None and (basis := other._highs.getBasis()).valid:
            self._seed = basis, other._loaded.rows, other._loaded.columns
        else:
            self._seed = other._seed

    def _load(self, problem: Problem) -> None:
        if self._seed is None:
            self.seed_from(self)
        matrix = problem.matrix
        self._highs.passModel(
            *(problem.columns, problem.rows, matrix.nnz, highspy.MatrixFormat.kRowwise, highspy.ObjSense.kMinimize),
            *(problem.offset, problem.cost, problem.lower, problem.upper, problem.row_lower, problem.row_upper),
            *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
            problem.integer.astype(np.int32),
        )
        if self._seed and not problem.integer.any():
            basis, rows, columns = self._seed
            if problem.rows >= rows and problem.columns >= columns:
                self._highs.setBasis(_extended(basis, problem.rows - rows, problem.columns - columns))
                self._price_cheaply()
        self._seed = None

    def _price_cheaply(self) -> None:
        """Exact steepest-edge weights for a given basis cost more than the few pivots that a warm start needs."""
        name = "simplex_dual_edge_weight_strategy"
        self._highs.setOptionValue(name, self.settings.options.get(name, _DEVEX))

    def _update(self, old: Problem, new: Problem) -> None:
        highs = self._highs
        changed = np.flatnonzero((old.lower != new.lower) | (old.upper != new.upper)).astype(np.int32)
        if len(changed):
            highs.changeColsBounds(len(changed), changed, new.lower[changed], new.upper[changed])
        changed = np.flatnonzero((old.row_lower != new.row_lower) | (old.row_upper != new.row_upper)).astype(np.int32)
        if len(changed):
            highs.changeRowsBounds(len(changed), changed, new.row_lower[changed], new.row_upper[changed])
        changed = np.flatnonzero(old.cost != new.cost).astype(np.int32)
        if len(changed):
            highs.changeColsCost(len(changed), changed, new.cost[changed])
        highs.changeObjectiveOffset(new.offset)

    def solve(self, problem: Problem, effort: Effort) -> Outcome:
        if (problem.lower > problem.upper).any() or (problem.row_lower > problem.row_upper).any():
            return Outcome("infeasible", bound=np.inf)
        if not effort.deadline.left:
            return Outcome("no_solution")
        is_mixed = bool(problem.integer.any())
        if self._loaded is not None and not is_mixed and _same_shape(self._loaded, problem):
            self._update(self._loaded, problem)
        else:
            self._load(problem)
        self._loaded = problem
        if is_mixed:
            self._prepare_search(effort)
        outcome = self._run(effort, is_mixed, _NO_LIMIT if is_mixed else self._most_pivots())
        # Numerical trouble nearly always comes from the warm basis, or else from simplex on a hopeless limit.
        usual = self.settings.options.get("solver", "choose")
        has_stalled = self._highs.getModelStatus() == _STATUS.kIterationLimit
        for method in () if is_mixed else ("ipm", usual) if has_stalled else (usual, "ipm"):
            if outcome.status == "no_solution" and effort.deadline.left:
                self._highs.clearSolver()
                self._highs.setOptionValue("solver", method)
                outcome = self._run(effort, is_mixed)
                self._highs.setOptionValue("solver", usual)
        return outcome

    def _prepare_search(self, effort: Effort) -> None:
        highs = self._highs
        highs.setOptionValue("mip_rel_gap", effort.gap)
        highs.setOptionValue("mip_max_nodes", effort.nodes or _NO_LIMIT)
        if effort.start is not None:
            known = np.flatnonzero(~np.isnan(effort.start)).astype(np.int32)
            highs.setSolution(len(known), known, effort.start[known])
        highs.cbMipInterrupt.clear()
        if effort.watch:
            highs.cbMipInterrupt.subscribe(
                lambda e: effort.watch(e.data_out.mip_primal_bound, e.data_out.mip_dual_bound)
            )

    def _set_cutoff(self, cutoff: float) -> None:
        """With perturbed costs and columns without a bound, HiGHS can never prove that it has passed a cutoff."""
        name = "dual_simplex_cost_perturbation_multiplier"
        self._highs.setOptionValue(name, self.settings.options.get(name, float(cutoff == np.inf)))
        self._highs.setOptionValue("objective_bound", cutoff)

    def _most_pivots(self) -> int:
        """Simplex can stall at the optimum for good. From a cold start, it usually takes about a pivot a row."""
        return self._highs.getNumRow() * (1 if self._highs.getBasis().valid else _COLD_PIVOTS_A_ROW) + _SPARE_PIVOTS

    def _run(self, effort: Effort, is_mixed: bool, pivots: int = _NO_LIMIT) -> Outcome:
        highs = self._highs
        # An LP's limit counts all earlier runs of this instance; a MILP's does not.
        highs.setOptionValue("time_limit", effort.deadline.left + (0.0 if is_mixed else highs.getRunTime()))
        self._set_cutoff(np.inf if is_mixed else effort.cutoff)
        highs.setOptionValue("simplex_iteration_limit", self.settings.options.get("simplex_iteration_limit", pivots))
        highs.run()
        if highs.getModelStatus() == _STATUS.kObjectiveBound:
            return Outcome("infeasible", bound=effort.cutoff)
        if highs.getModelStatus() == _STATUS.kUnboundedOrInfeasible:
            highs.setOptionValue("presolve", "off")
            highs.run()
            highs.setOptionValue("presolve", self.settings.options.get("presolve", "choose"))
        status, info = highs.getModelStatus(), highs.getInfo()
        if status == _STATUS.kInfeasible:
            return Outcome("infeasible", bound=np.inf)
        if status in (_STATUS.kUnbounded, _STATUS.kUnboundedOrInfeasible):
            return Outcome("unbounded")
        # After a limit, HiGHS hands out zeros that are no solution, and a stopped LP has no usable duals.
        if status != _STATUS.kOptimal and not (is_mixed and info.primal_solution_status == _FEASIBLE_POINT):
            return Outcome("no_solution", bound=info.mip_dual_bound if is_mixed and info.valid else -np.inf)
        solution, objective = highs.getSolution(), info.objective_function_value
        x = np.array(solution.col_value)
        if is_mixed:
            return Outcome("optimal" if status == _STATUS.kOptimal else "feasible", x, objective, info.mip_dual_bound)
        return Outcome("optimal", x, objective, objective, np.array(solution.row_dual), np.array(solution.col_dual))


def _extended(basis: Any, rows: int, columns: int) -> Any:
    if not rows and not columns:
        return basis
    longer = highspy.HighsBasis()
    longer.valid = True
    longer.col_status = basis.col_status + [highspy.HighsBasisStatus.kLower] * columns
    longer.row_status = basis.row_status + [highspy.HighsBasisStatus.kBasic] * rows
    return longer


def _same_shape(old: Problem, new: Problem) -> bool:
    if old.integer.any() or old.matrix.shape != new.matrix.shape:
        return False
    parts = ("indptr", "indices", "data")
    return old.matrix is new.matrix or all(
        np.array_equal(getattr(old.matrix, p), getattr(new.matrix, p)) for p in parts
    )


def solver_for(settings: SolverSettings) -> Solver:
    if settings.name == "highs":
        return Solver(settings)
    from heatwright.solving.other_solver import OtherSolver

    return OtherSolver(settings)
