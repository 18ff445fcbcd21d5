"""Chooses between the undivided search and the decomposition."""

from dataclasses import replace

import numpy as np

from heatwright.model.assemble import Model
from heatwright.model.problem import Problem
from heatwright.solving.decomposition import Decomposition
from heatwright.solving.search import Solution, concluded, search
from heatwright.solving.solver import Effort, Solver
from heatwright.solving.splitting import split

Design = dict[str, np.ndarray]
"""The values of a model's decisions, by name."""

# Below this many rows, the undivided problem is solved before the blocks are even set up.
_ROWS_WORTH_SPLITTING = 15_000
# Rounding errors of the solver, which must not show as a tiny machine.
_NOISE = 2e-6


def design_of(model: Model, x: np.ndarray) -> Design:
    return {name: x[columns] for name, columns in model.decisions.items()}


def _as_guess(model: Model, problem: Problem, design: Design) -> np.ndarray:
    guess = np.where(problem.lower == problem.upper, problem.lower, np.nan)
    for name, columns in model.decisions.items():
        if len(design.get(name, ())) == len(columns):
            guess[columns] = design[name]
    return guess


def is_decomposed(model: Model) -> bool:
    settings, timeline = model.context.study.solver, model.context.timeline
    if timeline.blocks[0].max() == 0:
        return False
    if settings.decompose != "auto":
        return settings.decompose
    return settings.name == "highs" and model.problem.rows >= _ROWS_WORTH_SPLITTING


def _by_blocks(
    model: Model, problem: Problem, solver: Solver, effort: Effort, threads: int, guess: Design, tolerated: float
) -> Solution:
    block_of_step, blocks_a_year = model.context.timeline.blocks
    parts = split(problem, block_of_step)
    if parts is None:
        return search(problem, solver, effort)
    blocks = Decomposition(parts, solver, effort, threads, blocks_a_year)
    first = blocks.solve(_as_guess(model, problem, guess), tolerated)
    if first.status == "infeasible" or first.gap <= tolerated or not effort.deadline.left:
        return first
    if first.found and tolerated > effort.gap:
        return first
    # What is left is the work of the switches, which only a search of the whole can prove or mend.
    del blocks, parts
    second = search(problem, solver, effort, first)
    return concluded(second.x if second.found else None, second.objective, max(first.bound, second.bound), effort.gap)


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
    if is_decomposed(model):
        solution = _by_blocks(model, problem, solver, effort, threads, guess or {}, max(tolerated, effort.gap))
    else:
        solution = search(problem, solver, effort)
    if not solution.found:
        return solution
    x = solution.x.clip(problem.lower, problem.upper)
    x[problem.integer] = np.round(x[problem.integer])
    sizes = np.array([size.column for size in model.sizes.values()], dtype=int)
    x[sizes[x[sizes] < _NOISE]] = 0.0
    return replace(solution, x=x)
