"""One design for several scenarios, each with an operation of its own."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import scipy.sparse as sp

from heatwright.analysis.regret import open_model, operate, stranded_in
from heatwright.model.assemble import Model
from heatwright.model.problem import Linear, Problem, side_by_side
from heatwright.results import table
from heatwright.solving.replay import without_plans
from heatwright.solving.result import Result
from heatwright.solving.runner import Runner, as_own_replay, with_replay
from heatwright.solving.search import search
from heatwright.study.analyses import OneDesign
from heatwright.study.schema import Study

# Among designs of equal worst regret, the one of least mean cost is taken.
_TIE_BREAK = 1e-5


def _joined(models: list[Model], offsets: np.ndarray) -> Problem:
    """All scenarios in one problem, with each decision equal in all that have it."""
    problem = side_by_side([model.problem for model in models])
    ties = []
    for name in dict.fromkeys(name for model in models for name in without_plans(model.decisions)):
        places = [m.decisions[name] + offset for m, offset in zip(models, offsets, strict=False) if name in m.decisions]
        if len(places) < len(models):
            # What one scenario cannot have, the common design has in none.
            problem = problem.fixing(np.concatenate(places), 0.0)
        ties += [np.stack(pair, axis=1) for pair in pairwise(places) if len(pair[0]) == len(pair[1])]
    pairs = np.concatenate([np.zeros((0, 2), dtype=int), *ties])
    entries = np.tile([1.0, -1.0], len(pairs)), (np.repeat(np.arange(len(pairs)), 2), pairs.ravel())
    return problem.with_rows(
        Linear(sp.csr_array(entries, (len(pairs), problem.columns)), np.zeros(len(pairs))), 0.0, 0.0
    )


def _with_objective(
    problem: Problem, models: list[Model], spec: OneDesign, shares: np.ndarray, best: np.ndarray
) -> Problem:
    matrix = sp.block_diag([m.total_cost.widened(m.problem.columns).matrix for m in models], format="csr")
    costs = Linear(sp.csr_array(matrix), np.concatenate([model.total_cost.constant for model in models]))
    if spec.criterion == "expected_cost":
        return problem.minimising(costs.combined(shares[None, :]))
    problem = problem.minimising(costs.combined(_TIE_BREAK * shares[None, :])).with_columns(1, cost=1.0, lower=-np.inf)
    worst = sp.csr_array((-np.ones(len(best)), (np.arange(len(best)), np.full(len(best), problem.columns - 1))))
    # The gap is a share of the plant's cost, as everywhere else, and not of the much smaller regret.
    problem = replace(problem, offset=problem.offset + float(np.abs(best).mean()))
    return problem.with_rows(costs.widened(problem.columns) + Linear(worst, -best))


def _with_replay(study: Study, result: Result, runner: Runner) -> Result:
    if not result.is_solved or (result.typical_days and not study.solver.replay):
        return result
    if result.typical_days is None:
        return as_own_replay(result)
    return with_replay(result, runner.replay(study, result, stranded_in(study)))


def one_design(
    studies: dict[str, Study], own: dict[str, Result], spec: OneDesign, runner: Runner
) -> tuple[list[Result], pd.DataFrame]:
    """The design's run in each scenario, and their table. `own` holds the scenarios' own solutions."""
    names, first = list(studies), next(iter(studies.values()))
    shares = np.array([spec.probabilities.get(name, 1 / len(names)) for name in names])
    best = np.array([own[name].total_cost for name in names])
    runs = [f"one_design.{name}" for name in names]
    if unsolved := [name for name in names if not own[name].is_solved]:
        message = f"'{unsolved[0]}' has no solution even with a design of its own."
        results = [Result(run, own[unsolved[0]].status, message=message) for run in runs]
    else:
        models = [open_model(study, own[name], runner) for name, study in studies.items()]
        offsets = np.cumsum([0] + [model.problem.columns for model in models])
        problem = _with_objective(_joined(models, offsets), models, spec, shares, best)
        solution = search(problem, runner.solver(first).fork(), runner.effort(first, "one design"))
        if solution.found:
            results = []
            for name, run, model, offset in zip(names, runs, models, offsets, strict=False):
                design = {
                    key: np.where(abs(v := solution.x[c + offset]) < 2e-6, 0.0, v) for key, c in model.decisions.items()
                }
                result = _with_replay(studies[name], operate(model, design, run, runner), runner)
                is_loose = result.is_solved and solution.status != "optimal"
                results.append(replace(result, status="feasible", gap=solution.gap) if is_loose else result)
        elif solution.status == "infeasible":
            results = [Result(run, "infeasible", message="No one design serves all these scenarios.") for run in runs]
        else:
            results = [Result(run, "no_solution", message="No common design was found in time.") for run in runs]
    probabilities = shares if spec.criterion == "expected_cost" else np.full(len(names), np.nan)
    rows = [
        (result.run, spec.criterion, name, probability, result.total_cost, result.total_cost - cost, result.status)
        for result, name, probability, cost in zip(results, names, probabilities, best, strict=True)
    ]
    return [replace(result, kind="one_design") for result in results], table("one_design", rows)
