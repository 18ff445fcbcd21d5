"""Chooses between the undivided search and the decomposition."""

from dataclasses import replace

import numpy as np

from heatwright.model.assemble import Model
from heatwright.model.problem import NO_STEP, Problem
from heatwright.solving.benders import Benders
from heatwright.solving.chronology import operate
from heatwright.solving.network.refinement import with_areas_kept
from heatwright.solving.network.synthesis import synthesise
from heatwright.solving.search import concluded, purchased, search, settled
from heatwright.solving.solver import Effort, Solution, Solver, relative_gap
from heatwright.solving.splitting import split
from heatwright.solving.tree.search import search_tree, suits
from heatwright.solving.trimming import trimmed

Design = dict[str, np.ndarray]
"""The values of a model's decisions, by name."""

# Below this many rows, the undivided problem is solved before the blocks are even set up.
_ROWS_WORTH_SPLITTING = 15_000
# The relaxed problem is closed to this share of the gap, which leaves the rest for keeping the switches.
# A replay has no sizes to settle, and can stop sooner.
_RELAXED_SHARE, _REPLAY_SHARE = 0.1, 0.3
# Near the optimum the cost is flat, so sizes and emissions settle late. On typical days, further rounds are cheap.
_GAP_ON_TYPICAL_DAYS = 2e-5
_GAP_FOR_DUALS = 1e-7
# Rounding errors of the solver, which must not show as a tiny machine.
_NOISE = 2e-6
_SHARED = "(shared)"


def design_of(model: Model, x: np.ndarray) -> Design:
    return {name: x[columns] for name, columns in model.decisions.items()}


def start_from(model: Model, x: np.ndarray) -> Design:
    """A design with all else that the blocks share, such as the stores' levels between them."""
    return design_of(model, x) | {_SHARED: x[np.flatnonzero(model.problem.step == NO_STEP)]}


def _size_columns(model: Model) -> np.ndarray:
    return np.array([size.column for size in model.sizes.values()], dtype=int)


def _as_guess(model: Model, problem: Problem, design: Design) -> np.ndarray:
    guess = np.where(problem.lower == problem.upper, problem.lower, np.nan)
    for name, columns in (model.decisions | {_SHARED: np.flatnonzero(model.problem.step == NO_STEP)}).items():
        if name in design and len(design[name]) == len(columns):
            guess[columns] = design[name]
    return guess


def is_decomposed(model: Model) -> bool:
    settings, timeline = model.context.study.solver, model.context.timeline
    if timeline.blocks[0].max() == 0:
        return False
    if settings.decompose != "auto":
        return settings.decompose
    return settings.name == "highs" and model.problem.rows >= _ROWS_WORTH_SPLITTING


def _benders(model: Model, problem: Problem, solver: Solver, effort: Effort, threads: int) -> Benders | None:
    block_of_step, blocks_a_year = model.context.timeline.blocks
    parts = split(problem, block_of_step) if is_decomposed(model) else None
    return Benders(parts, solver, effort, threads, blocks_a_year) if parts and parts.blocks else None


def _by_blocks(benders: Benders, guess: np.ndarray, tolerated: float) -> Solution:
    is_replay = tolerated > benders.effort.gap
    target = benders.effort.gap * (_REPLAY_SHARE if is_replay else _RELAXED_SHARE)
    benders.close(guess, max(target if benders.cycle > 1 or is_replay else min(target, _GAP_ON_TYPICAL_DAYS), 1e-9))
    if benders.verdict == "unbounded" and benders.best:
        x = np.zeros(benders.parts.whole.columns)
        x[benders.parts.master.columns] = benders.best.values
        return Solution("unbounded", x)
    if benders.best:
        return operate(benders, benders.best, tolerated)
    return Solution("infeasible" if benders.verdict == "infeasible" else "no_solution", bound=benders.bound)


def _solved(
    model: Model, problem: Problem, solver: Solver, effort: Effort, threads: int, guess: Design, tolerated: float
) -> Solution:
    benders = _benders(model, problem, solver, effort, threads)
    start = _as_guess(model, problem, guess)
    if benders is None:
        if model.context.study.solver.name != "highs" or not suits(problem):
            return search(problem, solver, effort)
        known = search_tree(problem, model.phases, _size_columns(model), solver, effort, threads, start)
        # Without a bound, the plant may earn without end, which only the other search can tell.
        is_final = known.status in ("optimal", "infeasible") or (known.found and model.phases and known.bound > -np.inf)
        return known if is_final else search(problem, solver, effort, known)
    first = _by_blocks(benders, start, tolerated)
    if benders.verdict == "stuck":
        # Either nothing does without slack, or the penalty is still too low. The problem without costs tells which.
        costless = _benders(
            model, replace(problem, cost=np.zeros(problem.columns), offset=0.0), solver.fresh(), effort, threads
        )
        assert costless
        costless.close(start, _GAP_ON_TYPICAL_DAYS)
        first = Solution("infeasible") if costless.verdict == "infeasible" else _by_blocks(benders, start, tolerated)
    if first.found and not has_fixed_design(model, problem):
        x = trimmed(
            problem, first.x, _size_columns(model), solver, replace(effort, deadline=effort.deadline.at_least(10))
        )
        first = concluded(x, problem.value(x), first.bound, effort.gap)
    if first.status in ("infeasible", "unbounded") or first.gap <= tolerated or not effort.deadline.left:
        return first
    if first.found and tolerated > effort.gap:
        return first
    # What is left is the work of the switches, which only a search of the whole can prove or mend.
    second = search(problem, solver, effort, first)
    return concluded(second.x if second.found else None, second.objective, max(first.bound, second.bound), effort.gap)


def has_fixed_design(model: Model, problem: Problem) -> bool:
    return all((problem.lower[columns] == problem.upper[columns]).all() for columns in model.decisions.values())


def _apart_from_operation(problem: Problem) -> np.ndarray:
    """The free columns of the design that no chain of rows ties to the operation, unlike the load of an exchanger."""
    is_free, pattern = problem.lower < problem.upper, abs(problem.matrix)
    is_apart = is_free & (problem.step == NO_STEP) & ~problem.used_design()
    while (is_tied := is_apart & (pattern.T @ (pattern @ (is_free & ~is_apart) > 0) > 0)).any():
        is_apart &= ~is_tied
    return np.flatnonzero(is_apart)


def _with_costs_settled(problem: Problem, solver: Solver, effort: Effort) -> Problem:
    """The pieces of the cost curves follow from fixed sizes, and need no search beside the operation."""
    pieces = _apart_from_operation(problem)
    x = purchased(problem, problem.lower, solver, effort) if len(pieces) else None
    return problem if x is None else problem.fixing(pieces, x[pieces])


def optimise(
    model: Model,
    problem: Problem,
    solver: Solver,
    effort: Effort,
    threads: int = 1,
    guess: Design | None = None,
    tolerated: float = 0.0,
) -> Solution:
    """Solve `problem`, which is the model's own or has rows and columns added to it.

    A decomposition starts from `guess`, and takes no further pains once its gap is below `tolerated`.
    """

    def solve(problem: Problem, effort: Effort) -> Solution:
        if has_fixed_design(model, problem):
            problem = _with_costs_settled(problem, solver, effort)
        return _solved(model, problem, solver, effort, threads, guess or {}, max(tolerated, effort.gap))

    solution = synthesise(model.network, problem, solve, solver, effort) if model.network else solve(problem, effort)
    if not solution.found:
        return solution
    x = solution.x.clip(problem.lower, problem.upper)
    x[problem.integer] = np.round(x[problem.integer])
    sizes = _size_columns(model)
    x[sizes[x[sizes] < _NOISE]] = 0.0
    # Within the gap, a search can leave a fixed cost paid for nothing.
    x[[built for added, built in model.built_flags.items() if x[added] == 0]] = 0.0
    return replace(solution, x=x)


def row_duals(model: Model, x: np.ndarray, solver: Solver, effort: Effort, threads: int) -> np.ndarray | None:
    """The duals of the linear problem that is left when the integers and switches stay as they are in `x`."""
    # The cuts hold loads in their limits, and would take a part of the balances' duals.
    (rows, upper), row_upper = model.cuts, model.problem.row_upper.copy()
    row_upper[rows] = np.inf
    problem = replace(model.problem, row_upper=row_upper, upper=np.append(upper, model.problem.upper[len(upper) :]))
    problem = settled(with_areas_kept(model.network, problem, x) if model.network else problem, x)
    problem = replace(problem, switches=problem.switches[np.zeros(0, dtype=int)])
    benders = _benders(model, problem, solver.fresh(), effort, threads)
    if benders is None:
        outcome = solver.solve(problem, effort)
        return outcome.row_duals if outcome.status == "optimal" else None
    benders.keeps_duals = True
    benders.close(np.where(problem.step == NO_STEP, x, np.nan), _GAP_FOR_DUALS)
    is_closed = benders.best is not None and relative_gap(benders.best.cost, benders.bound) <= 100 * _GAP_FOR_DUALS
    return benders.duals() if is_closed else None
