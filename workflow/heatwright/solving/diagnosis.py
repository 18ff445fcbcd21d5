"""Says in plain words why a run has no solution."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from heatwright.model.assemble import Model
from heatwright.model.problem import NO_STEP, Linear, Problem
from heatwright.solving.shortfall import is_noticeable, loosened, without_limits
from heatwright.solving.solver import Solution
from heatwright.solving.switchboard import Switchboard

Solve = Callable[[Problem], Solution]
_SURPLUS_PRICE = 0.1


def _describe_missed(model: Model, name: str, missed: np.ndarray) -> str:
    timeline = model.context.timeline
    worst = int(np.abs(missed).argmax())
    in_calendar = is_noticeable(missed)[timeline.sequence]
    what = (
        f"is {missed[worst]:,.6g} kW short" if missed[worst] > 0 else f"has {-missed[worst]:,.6g} kW that nothing takes"
    )
    more = f", and fails in {in_calendar.sum():,} steps in all" if in_calendar.sum() > 1 else ""
    return f"'{name}' {what} at {timeline.describe(worst)}{more}"


def _balances(model: Model, problem: Problem, solve: Solve) -> str | None:
    loose = loosened(model, replace(problem, cost=np.zeros(problem.columns), offset=0.0), 1.0, _SURPLUS_PRICE)
    solution = solve(loose.problem)
    if not solution.found:
        return None if solution.status != "infeasible" else "The components' own rules contradict each other."
    missed = {name: row for name, row in loose.missed(model, solution.x).items() if is_noticeable(row).any()}
    if not missed:
        return None
    parts = [_describe_missed(model, name, row) for name, row in missed.items()]
    is_short = any(row.max() > 0 for row in missed.values())
    remedy = "Allow a larger size or limit, or add a supply." if is_short else "Add a dump or a store."
    if any(name not in model.context.study.all_carriers for name in missed):
        remedy += (
            " Streams need a hot and a cold 'utility' that reach their temperatures, each with its input supplied."
        )
    return f"{'; '.join(parts)}. {remedy}"


def _without_switches(problem: Problem, families: np.ndarray) -> Problem:
    return replace(problem, switches=problem.switches[np.flatnonzero(~np.isin(problem.switches.family, families))])


def _switches(model: Model, problem: Problem, relaxed: Solution, solve: Solve) -> str:
    """Name the rules whose removal alone gives a solution."""
    switches = problem.switches
    broken = Switchboard(problem).broken(relaxed.x)
    suspects = np.unique(switches.family[broken])
    culprits = [family for family in suspects if solve(_without_switches(problem, np.array([family]))).found]
    named = culprits or list(suspects)
    steps = [step for step in switches.step[broken[np.isin(switches.family[broken], named)]] if step != NO_STEP]
    when = f", as at {model.context.timeline.describe(steps[0])}" if steps else ""
    rules = (" or " if culprits else " and ").join(dict.fromkeys(switches.names[family] for family in named))
    return f"The plant cannot keep {rules}{when}. Ease that, or add a store, a dump or a smaller unit."


def _limits(model: Model, problem: Problem, solve: Solve) -> str | None:
    """For the first limit that cannot be met, the nearest that can. Tried alone, then with the others."""
    study, keys = model.context.study, list(model.limits)
    for is_alone in (True, False) if len(keys) > 1 else (True,):
        for key in keys:
            rows, others = model.limits[key], [other for other in keys if other != key]
            free = without_limits(model, problem, others if is_alone else [])
            excess = sp.csr_array((-np.ones(len(rows)), (rows, np.zeros(len(rows), dtype=int))), (free.rows, 1))
            solution = solve(replace(free, cost=np.zeros(free.columns), offset=0.0).with_columns(excess, cost=1.0))
            if not solution.found or solution.x[-1] <= 1e-6:
                continue
            reached = Linear(problem.matrix[rows], np.zeros(len(rows)))(solution.x[:-1])
            worst = int((reached - problem.row_upper[rows]).argmax())
            unit = study.currency if key == "capital" else "t" if key.startswith("co2") else "m2"
            year = f" in {study.years[worst]}" if len(rows) > 1 else ""
            beside = "" if is_alone else f" together with {' and '.join(f'limits.{other}' for other in others)}"
            return (
                f"limits.{key} of {problem.row_upper[rows][worst]:,.7g} {unit} cannot be met{year}{beside}: "
                f"the least that can be reached is {reached[worst]:,.7g} {unit}. Raise the limit, or offer more."
            )
    return None


def diagnose(model: Model, problem: Problem, solve: Solve) -> str:
    """Why `problem` is infeasible. Limits are lifted first, so that no shortage is blamed for what a limit causes."""
    unlimited = without_limits(model, problem, list(model.limits))
    plain = replace(unlimited, cost=np.zeros(problem.columns), offset=0.0)
    relaxed_problem = _without_switches(plain, np.arange(len(plain.switches.names)))
    relaxed = solve(relaxed_problem)
    if not relaxed.found:
        cause = _balances(model, relaxed_problem, solve)
    elif solve(plain).status == "infeasible":
        cause = _switches(model, plain, relaxed, solve)
    else:
        cause = _limits(model, problem, solve)
    return cause or "No design meets all conditions, and the cause was not found in time. Raise 'solver.time_limit'."


def explain_unbounded(model: Model, x: np.ndarray) -> str:
    sizes = {name: x[size.column] for name, size in model.sizes.items()} if len(x) else {}
    if sizes:
        return f"'{max(sizes, key=lambda name: sizes[name])}' earns money at any size. Give it a 'size.max'."
    return "The plant can earn money without end. Give the markets a 'limit', or the converters a 'size'."
