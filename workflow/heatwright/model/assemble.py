"""Closes the ledger: balances, limits and the objective, each built once from what the components posted."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp

from heatwright.model.context import Context
from heatwright.model.ledger import Expression, Ledger, OwnUse, Record, Yearly
from heatwright.model.problem import Linear, Problem, Switches
from heatwright.study.size import Size


@dataclass(frozen=True)
class SizeOf:
    key: str
    unit: str
    spec: Size
    column: int
    investment: Linear


@dataclass(frozen=True)
class Model:
    """A problem, and all that is needed to read a solution of it."""

    context: Context
    problem: Problem
    records: dict[tuple[str, str, str | None], Linear]
    """By component, quantity and carrier: a value for each step."""
    costs: dict[tuple[str, str], Linear]
    """By component and category: an undiscounted amount for each year."""
    emissions: dict[str, Linear]
    """By component: tonnes in each year."""
    sizes: dict[str, SizeOf]
    decisions: dict[str, np.ndarray]
    """The columns that make up a design, by names that hold across timelines and scenarios."""
    balances: dict[str, np.ndarray]
    """By carrier: its row in each step."""
    limits: dict[str, np.ndarray]
    """By key under `limits`: its rows."""
    total_cost: Linear
    total_emissions: Linear


class _Closing:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.context = ledger.context
        self.steps = len(ledger.context.timeline)
        self.years = len(ledger.context.timeline.years)
        self.columns = sum(len(steps) for steps in ledger.column_steps)
        self._converted: dict[int, Linear] = {}

    def linear(self, expression: Expression) -> Linear:
        if id(expression) not in self._converted:
            self._converted[id(expression)] = self._convert(expression)
        return self._converted[id(expression)]

    def _convert(self, expression: Expression) -> Linear:
        if isinstance(expression, np.ndarray | float):
            constant = np.atleast_1d(expression).astype(float)
            return Linear(sp.csr_array((len(constant), self.columns)), constant)
        if hasattr(expression, "labels"):
            labels = np.reshape(expression.labels.values, (-1, 1))
            factors, constant = np.ones(labels.shape), np.zeros(len(labels))
        else:
            constant = np.ravel(expression.const.values)
            labels, factors = (
                terms.transpose(..., "_term").values.reshape(len(constant), -1)
                for terms in (expression.vars, expression.coeffs)
            )
        rows, terms = np.nonzero((labels >= 0) & (factors != 0))
        entries = (factors[rows, terms], (rows, labels[rows, terms]))
        return Linear(sp.csr_array(entries, shape=(len(constant), self.columns)), constant)

    def values(self, record: Record, factor: np.ndarray | float | None = None) -> Linear:
        return self.linear(record.expression).scaled(record.factor if factor is None else factor)

    def yearly(self, entry: Yearly) -> Linear:
        return self.linear(entry.expression).combined(entry.weights)

    def total(self, parts: list[Linear], rows: int) -> Linear:
        return sum(parts, Linear.zeros(rows, self.columns))

    def components_problem(self) -> Problem:
        """What the components gave linopy. No variable is masked, so a label is a column."""
        matrices = self.ledger.model.matrices
        has_rows = matrices.A is not None
        eithers = self.ledger.eithers
        switches = Switches(
            Linear.stacked([self.linear(either.first) for either in eithers], self.columns),
            Linear.stacked([self.linear(either.second) for either in eithers], self.columns),
            np.repeat(np.arange(len(eithers)), [len(either.steps) for either in eithers]).astype(int),
            np.concatenate([np.zeros(0, dtype=int), *(either.steps for either in eithers)]),
            tuple(either.name for either in eithers),
        )
        return Problem(
            matrix=sp.csr_array(matrices.A) if has_rows else sp.csr_array((0, self.columns)),
            row_lower=np.where(matrices.sense == "<", -np.inf, matrices.b),
            row_upper=np.where(matrices.sense == ">", np.inf, matrices.b),
            lower=matrices.lb.copy(),
            upper=matrices.ub.copy(),
            cost=np.zeros(self.columns),
            integer=matrices.vtypes != "C",
            step=np.concatenate(self.ledger.column_steps),
            slack=np.zeros(self.columns, dtype=bool),
            switches=switches,
        )

    def beyond_others(self, use: OwnUse) -> Linear:
        """How far a flow exceeds all opposite flows of the other components."""
        own = use.record
        sign = np.sign(np.mean(own.factor))
        opposite = [
            self.values(other, np.minimum(sign * other.factor, 0.0))
            for other in self.ledger.records
            if other.carrier == own.carrier and other.component != own.component
        ]
        return self.total([self.values(own).scaled(sign), *opposite], self.steps)[use.steps]

    def limits(self, emissions: Linear, sizes: dict[str, SizeOf]) -> dict[str, tuple[Linear, np.ndarray | float]]:
        limits = self.context.study.limits
        rows: dict[str, tuple[Linear, np.ndarray | float]] = {}
        if limits.co2 is not None:
            rows["co2"] = emissions, self.context.by_year(limits.co2)
        if limits.co2_total is not None:
            rows["co2_total"] = emissions.combined(np.ones((1, self.years))), limits.co2_total
        if limits.capital is not None:
            rows["capital"] = self.total([size.investment for size in sizes.values()], 1), limits.capital
        return rows


def _summed(entries: list[tuple[tuple, Linear]]) -> dict:
    groups = defaultdict(list)
    for key, values in entries:
        groups[key].append(values)
    return {key: sum(parts[1:], parts[0]) for key, parts in groups.items()}


def assemble(ledger: Ledger) -> Model:
    closing = _Closing(ledger)
    records = _summed([((r.component, r.quantity, r.carrier), closing.values(r)) for r in ledger.records])
    costs = _summed([((entry.component, entry.category), closing.yearly(entry)) for entry in ledger.costs])
    emissions = _summed([((entry.component,), closing.yearly(entry)) for entry in ledger.emissions])
    sizes = {
        s.component: SizeOf(s.key, s.unit, s.spec, int(s.added.labels), closing.linear(s.investment))
        for s in ledger.sizings
    }
    problem = closing.components_problem()
    problem = problem.enforcing(
        Linear.stacked([closing.beyond_others(use) for use in ledger.own_uses], problem.columns)
    )

    balances = {}
    for carrier in ledger.context.study.carriers:
        flows = [values for (_, _, of), values in records.items() if of == carrier]
        balances[carrier] = problem.rows + np.arange(closing.steps)
        problem = problem.with_rows(closing.total(flows, closing.steps), 0.0, 0.0)

    limits = {}
    yearly_emissions = closing.total(list(emissions.values()), closing.years)
    for key, (values, cap) in closing.limits(yearly_emissions, sizes).items():
        limits[key] = problem.rows + np.arange(len(values))
        problem = problem.with_rows(values, upper=cap)

    total_cost = closing.total(list(costs.values()), closing.years).combined(
        np.array([ledger.context.timeline.discount])
    )
    balance_rows = np.concatenate([np.zeros(0, dtype=int), *balances.values()])
    return Model(
        ledger.context,
        replace(problem, balance=balance_rows).minimising(total_cost),
        records,
        costs,
        {component: values for (component,), values in emissions.items()},
        sizes,
        {name: np.ravel(variable.labels.values) for name, variable in ledger.decisions.items()},
        balances,
        limits,
        total_cost,
        yearly_emissions.combined(np.ones((1, closing.years))),
    )
