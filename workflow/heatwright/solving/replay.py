"""Operates a fixed design, with shortages and excess emissions allowed at a price that makes them the last resort."""

from dataclasses import dataclass, replace

import numpy as np

from heatwright.model.assemble import Model
from heatwright.model.ledger import PLAN_MARK
from heatwright.model.problem import NO_STEP, Problem
from heatwright.results import Tables
from heatwright.solving.audit import audit
from heatwright.solving.optimise import Design, optimise, start_from
from heatwright.solving.rounding import shortage_price
from heatwright.solving.shortfall import is_noticeable, loosened, without_limits
from heatwright.solving.solver import Effort, Solver, relative_gap
from heatwright.solving.tables import tables_of

# A kWh of the dirtiest fuel over the limit costs this share of an unmet kWh: the plant is served before the limit is.
_EXCESS_SHARE = 0.01
_SECOND_PRICE, _WORTH_A_SECOND_T = 1000.0, 0.01
# The bound leaves out the on/off rules, so a gap below this is no sign of a poor operation.
_TOLERATED_GAP = 0.01
_DAYS_ADDED_AT_ONCE = 6


@dataclass(frozen=True)
class Replay:
    cost: float
    emissions_t: float
    unmet_kwh: float
    co2_excess_t: float
    gap: float
    unmet_by_day: np.ndarray
    """For each day of the calendar, summed over the years."""
    tables: Tables
    start: Design
    """For another replay of the same model."""
    excess_cost: float
    """What the objective paid for the excess CO2. It is no part of `cost`."""


def _fixed_by(model: Model, design: Design) -> dict[str, np.ndarray]:
    return {name: own for name, own in model.decisions.items() if PLAN_MARK not in name or name in design}


def without_plans(design: Design) -> Design:
    return {name: values for name, values in design.items() if PLAN_MARK not in name}


def with_design(model: Model, design: Design) -> Problem:
    """The model's problem with its decisions fixed. What the design does not name is not built, or is planned anew."""
    decisions = _fixed_by(model, design)
    columns = np.concatenate([np.zeros(0, dtype=int), *decisions.values()])
    values = [design.get(name, np.zeros(len(own))) for name, own in decisions.items()]
    return model.problem.fixing(columns, np.concatenate([np.zeros(0), *values]))


def misfits(model: Model, design: Design) -> list[str]:
    """The components of which `design` has something that this model does not offer."""
    lower, upper = model.problem.lower, model.problem.upper
    names = [name for name, values in design.items() if name not in model.decisions and values.any()]
    for name, own in _fixed_by(model, design).items():
        values = design.get(name, np.zeros(len(own)))
        if len(values) != len(own) or (values < lower[own] - 1e-6).any() or (values > upper[own] + 1e-6).any():
            names.append(name)
    return list(dict.fromkeys(name.partition("/")[0] for name in names))


def replay(model: Model, design: Design, run: str, solver: Solver, effort: Effort, threads: int) -> Replay | None:
    """None if no operation was found in time."""
    price = shortage_price(model.problem)
    first = _replay(model, design, run, solver, effort, threads, price)
    if first is None or first.co2_excess_t < _WORTH_A_SECOND_T:
        return first
    # Prices this high slow the solver, so they are only tried where the last tonnes seem to cost more than the first.
    second = _replay(model, design, run, solver, effort, threads, price * _SECOND_PRICE, first)
    is_better = second is not None and second.co2_excess_t < first.co2_excess_t * (1 - 1e-3)
    return second if is_better and second and second.unmet_kwh <= first.unmet_kwh + 1e-6 else first


def _with_excess(model: Model, problem: Problem, rows: np.ndarray, price: float) -> Problem:
    """Each block of time may exceed its share of a limit too. Else one whose share is a little short sheds demand."""
    dirtiest = np.abs(model.total_emissions.matrix.data).max(initial=0.0) or 1.0
    entries, block_of_step = problem.matrix[rows].tocoo(), model.context.timeline.blocks[0]
    steps = problem.step[entries.col]
    own_rows, steps = rows[entries.row][steps != NO_STEP], steps[steps != NO_STEP]
    firsts = np.unique(np.stack([own_rows, block_of_step[steps]]), axis=1, return_index=True)[1]
    return problem.with_slacks(rows, -dirtiest, price).with_slacks(
        own_rows[firsts], -dirtiest, 2 * price, steps[firsts]
    )


def _replay(
    model: Model,
    design: Design,
    run: str,
    solver: Solver,
    effort: Effort,
    threads: int,
    price: float,
    first: Replay | None = None,
) -> Replay | None:
    timeline = model.context.timeline
    co2_limits = {key: rows for key, rows in model.limits.items() if key.startswith("co2")}
    problem = without_limits(model, with_design(model, design), [key for key in model.limits if key not in co2_limits])
    loose = loosened(model, problem, price)
    co2_rows = np.concatenate([np.zeros(0, dtype=int), *co2_limits.values()])
    problem = _with_excess(model, loose.problem, co2_rows, _EXCESS_SHARE * price)
    # The gap is meant for the plant's cost, which at the second price is a small share of the objective.
    share = 1 / (1 + _SECOND_PRICE * first.excess_cost / max(abs(first.cost), 1.0)) if first else 1.0
    effort, start = replace(effort, gap=effort.gap * share), first.start if first else design
    solution = optimise(model, problem, solver, effort, threads, start, _TOLERATED_GAP * share)
    if not solution.found:
        return None
    x = solution.x[: model.problem.columns]
    missed = loose.missed(model, solution.x)
    unmet = sum((np.abs(row) * is_noticeable(row) for row in missed.values()), np.zeros(len(timeline)))
    unmet_kwh = unmet * timeline.hours * timeline.weight
    cost, emissions_t = float(model.total_cost(x)[0]), float(model.total_emissions(x)[0])
    tables = tables_of(model, x, run, missed)
    audit(model.context, tables, cost, emissions_t, keeps_limits=False)
    overs = [(model.problem.matrix[r] @ x - model.problem.row_upper[r]).clip(0).sum() for r in co2_limits.values()]
    excess = max(overs, default=0.0)
    excess_cost = float(problem.cost[loose.problem.columns :] @ solution.x[loose.problem.columns :])
    days = timeline.each_year(timeline.position // timeline.steps_per_day)
    return Replay(
        cost,
        emissions_t,
        float(unmet_kwh.sum()),
        excess * (excess > 1e-5),
        relative_gap(solution.objective - excess_cost, solution.bound - excess_cost),
        np.bincount(days, unmet_kwh),
        tables,
        start_from(model, x),
        excess_cost,
    )


def days_to_add(replayed: Replay, exact_days: set[int]) -> set[int]:
    """The worst failing days. For one that is exact already, a store ran low: the nearest day that is not."""
    by_day = replayed.unmet_by_day
    failing = [int(day) for day in np.argsort(-by_day, kind="stable") if by_day[day] > 0]
    others = [day for day in range(len(by_day)) if day not in exact_days]
    nearest = (min(others, key=lambda other: abs(other - day + 0.25)) for day in failing) if others else ()
    return set(list(dict.fromkeys(nearest))[:_DAYS_ADDED_AT_ONCE])
