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
_SECOND_PRICE, _WORTH_A_SECOND_T, _SAME_EXCESS = 1000.0, 0.01, 1e-3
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
    penalty: float
    """What the objective paid for shortages and excess CO2. It is no part of `cost`."""

    def serves_as_much_as(self, other: "Replay") -> bool:
        return self.unmet_kwh <= other.unmet_kwh + 1e-6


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
    operator, price = _Operator(model, design, run, solver, effort, threads), shortage_price(model.problem)
    best = operator.at(price, design)
    if best is None:
        return None
    # Prices this high slow the solver, so they are only tried where the last tonnes seem to cost more than the first.
    second = operator.at(price * _SECOND_PRICE, best.start) if best.co2_excess_t >= _WORTH_A_SECOND_T else None
    if second and second.co2_excess_t < best.co2_excess_t * (1 - _SAME_EXCESS) and second.serves_as_much_as(best):
        best, price = second, price * _SECOND_PRICE
    # A gap that was measured against a large penalty says little of the plant's own cost.
    if best.gap > effort.gap and best.penalty > abs(best.cost) and not best.unmet_kwh:
        closer = operator.at(price, best.start, best.penalty)
        best = closer if closer and closer.gap < best.gap and closer.serves_as_much_as(best) else best
    return best


def _with_excess(model: Model, problem: Problem, rows: np.ndarray, price: float) -> Problem:
    """Each block of time may exceed its share of a limit too. Else one whose share is a little short sheds demand."""
    dirtiest = np.abs(model.total_emissions.matrix.data).max(initial=0.0) or 1.0
    entries, block_of_step = problem.matrix[rows].tocoo(), model.context.timeline.blocks[0]
    steps = problem.step[entries.col]
    own_rows, steps = rows[entries.row][steps != NO_STEP], steps[steps != NO_STEP]
    firsts = np.unique(np.stack([own_rows, block_of_step[steps]]), axis=1, return_index=True)[1]
    problem = problem.with_slacks(rows, -dirtiest, price)
    return problem.with_slacks(own_rows[firsts], -dirtiest, 2 * price, steps[firsts])


@dataclass(frozen=True)
class _Operator:
    model: Model
    design: Design
    run: str
    solver: Solver
    effort: Effort
    threads: int

    def at(self, price: float, start: Design, known_penalty: float = 0.0) -> Replay | None:
        """`price` is that of a shortage. `known_penalty` is taken off the objective, to which the gap refers."""
        model = self.model
        co2_limits = [rows for key, rows in model.limits.items() if key.startswith("co2")]
        others = [key for key in model.limits if not key.startswith("co2")]
        loose = loosened(model, without_limits(model, with_design(model, self.design), others), price)
        co2_rows = np.concatenate([np.zeros(0, dtype=int), *co2_limits])
        problem = _with_excess(model, loose.problem, co2_rows, _EXCESS_SHARE * price)
        problem = replace(problem, offset=problem.offset - known_penalty)
        solution = optimise(model, problem, self.solver, self.effort, self.threads, start, _TOLERATED_GAP)
        if not solution.found:
            return None
        x, timeline = solution.x[: model.problem.columns], model.context.timeline
        missed = loose.missed(model, solution.x)
        unmet = sum((np.abs(row) * is_noticeable(row) for row in missed.values()), np.zeros(len(timeline)))
        unmet_kwh = unmet * timeline.hours * timeline.weight
        cost, emissions_t = float(model.total_cost(x)[0]), float(model.total_emissions(x)[0])
        tables = tables_of(model, x, self.run, missed)
        audit(model.context, tables, cost, emissions_t, keeps_limits=False)
        overs = [(model.problem.matrix[rows] @ x - model.problem.row_upper[rows]).clip(0).sum() for rows in co2_limits]
        excess = max(overs, default=0.0)
        days = timeline.each_year(timeline.position // timeline.steps_per_day)
        return Replay(
            cost,
            emissions_t,
            float(unmet_kwh.sum()),
            excess * (excess > 1e-5),
            relative_gap(cost, cost - solution.objective + solution.bound),
            np.bincount(days, unmet_kwh),
            tables,
            start_from(model, x),
            solution.objective + known_penalty - cost,
        )


def days_to_add(replayed: Replay, exact_days: set[int]) -> set[int]:
    """The worst failing days. For one that is exact already, a store ran low: the nearest day that is not."""
    by_day = replayed.unmet_by_day
    failing = [int(day) for day in np.argsort(-by_day, kind="stable") if by_day[day] > 0]
    others = [day for day in range(len(by_day)) if day not in exact_days]
    nearest = (min(others, key=lambda other: abs(other - day + 0.25)) for day in failing) if others else ()
    return set(list(dict.fromkeys(nearest))[:_DAYS_ADDED_AT_ONCE])
