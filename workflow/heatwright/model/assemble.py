"""Closes the ledger: balances, limits and the objective, each built once from what the components posted."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp

from heatwright.model.cascade import Load, add_cascade
from heatwright.model.context import Context
from heatwright.model.heat import shortage_names
from heatwright.model.ledger import Expression, Ledger, OwnUse, Record, RowMaker, Yearly, as_linear
from heatwright.model.network.network import Network
from heatwright.model.phases import Phases
from heatwright.model.problem import Linear, Problem, Switches
from heatwright.physics.streams import Stream
from heatwright.study.components.solar import Solar
from heatwright.study.size import Size


@dataclass(frozen=True)
class StreamOf:
    component: str
    stream: Stream
    load: Linear
    is_process: bool


@dataclass(frozen=True)
class SizeOf:
    owner: str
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
    streams: list[StreamOf]
    sizes: dict[str, SizeOf]
    decisions: dict[str, np.ndarray]
    """The columns that make up a design, by names that hold across timelines and scenarios."""
    balances: dict[str, np.ndarray]
    """By carrier, and then by the heating and cooling of each zone: its row in each step."""
    limits: dict[str, np.ndarray]
    """By key under `limits`: its rows."""
    total_cost: Linear
    yearly_emissions: Linear
    total_emissions: Linear
    tables: list[tuple[str, str, RowMaker]]
    """Further result tables: each one's name, a component, and what makes its rows."""
    cuts: tuple[np.ndarray, np.ndarray]
    """The rows that `only_to_others` added, and the components' upper bounds before it."""
    built_flags: dict[int, int]
    """By the column of an addition: the column that carries its fixed cost."""
    network: Network | None
    phases: list[Phases]


class _Closing:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.context = ledger.context
        self.steps = len(ledger.context.timeline)
        self.years = len(ledger.context.timeline.years)
        self.columns = ledger.columns
        self._converted: dict[int, Linear] = {}

    def linear(self, expression: Expression) -> Linear:
        if id(expression) not in self._converted:
            self._converted[id(expression)] = as_linear(expression, self.columns)
        return self._converted[id(expression)]

    def values(self, record: Record, factor: np.ndarray | float | None = None) -> Linear:
        return self.linear(record.expression).scaled(record.factor if factor is None else factor)

    def yearly(self, entry: Yearly) -> Linear:
        return self.linear(entry.expression).combined(entry.weights)

    def total(self, parts: list[Linear], rows: int) -> Linear:
        return sum(parts, Linear.zeros(rows, self.columns))

    def components_problem(self) -> Problem:
        """The components' own variables, rows and switches."""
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
        problem = Problem(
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
        if not self.ledger.rows:
            return problem
        values, lower, upper = zip(*self.ledger.rows, strict=True)
        return problem.with_rows(Linear.stacked(list(values)), np.concatenate(lower), np.concatenate(upper))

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
        for land, area in limits.area.items():
            users = {n: s for n, s in self.context.study.enabled.items() if isinstance(s, Solar) and s.land == land}
            taken = [self.total_size(sizes[name]).scaled(spec.land_per_size) for name, spec in users.items()]
            rows[f"area.{land}"] = self.total(taken, 1), area
        return rows

    def total_size(self, size: SizeOf) -> Linear:
        return Linear(sp.csr_array(([1.0], ([0], [size.column])), (1, self.columns)), np.array([size.spec.existing]))

    def cascades(self, problem: Problem) -> tuple[Problem, dict[str, np.ndarray], list[np.ndarray]]:
        """The problem with each zone's cascade, and the rows and needs of each zone's heating and cooling."""
        balances: dict[str, np.ndarray] = {}
        needs = []
        network = self.ledger.network
        heats = self.ledger.leftovers if network else self.ledger.heats
        for zone in dict.fromkeys(entry.stream.zone for entry in heats):
            entries = [entry for entry in heats if entry.stream.zone == zone]
            loads = [Load(e.stream, self.linear(e.amount), id(e.amount), e.offered) for e in entries]
            problem, *ends = add_cascade(problem, loads, self.steps)
            balances |= dict(zip(shortage_names(str(zone)), ends, strict=True))
            needs += [np.ones(self.steps), -np.ones(self.steps)]
        return network.with_shortages(problem) if network else (problem, balances, needs)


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
        s.part.name: SizeOf(
            s.owner,
            f"components.{s.owner}.{s.part.key}",
            s.part.unit,
            s.part.size,
            int(s.added.matrix.indices[0]),
            closing.linear(s.investment),
        )
        for s in ledger.sizings
    }
    problem = uncut = closing.components_problem()
    problem = problem.enforcing(
        Linear.stacked([closing.beyond_others(use) for use in ledger.own_uses], problem.columns)
    )

    cuts = np.arange(uncut.rows, problem.rows), uncut.upper
    balances = {}
    for carrier in ledger.context.study.all_carriers:
        flows = [values for (_, _, of), values in records.items() if of == carrier]
        balances[carrier] = problem.rows + np.arange(closing.steps)
        problem = problem.with_rows(closing.total(flows, closing.steps), 0.0, 0.0)

    needs = [np.sign(problem.row_lower[rows]) for rows in balances.values()]
    for need, carrier in zip(needs, balances, strict=True):
        need[need == 0] = ledger.needed.get(carrier, 0.0)
    limits = {}
    yearly_emissions = closing.total(list(emissions.values()), closing.years)
    for key, (values, cap) in closing.limits(yearly_emissions, sizes).items():
        limits[key] = problem.rows + np.arange(len(values))
        problem = problem.with_rows(values, upper=cap)

    total_cost = closing.total(list(costs.values()), closing.years).combined(
        np.array([ledger.context.timeline.discount])
    )
    # The cascades come last, since only they add columns beyond the components' own.
    problem, heat_balances, heat_needs = closing.cascades(problem)
    balances |= heat_balances
    balance_rows = np.concatenate([np.zeros(0, dtype=int), *balances.values()])
    return Model(
        ledger.context,
        replace(problem, balance=balance_rows, need=np.concatenate([np.zeros(0), *needs, *heat_needs])).minimising(
            total_cost
        ),
        records,
        costs,
        {component: values for (component,), values in emissions.items()},
        [
            StreamOf(e.component, e.stream, closing.linear(e.amount).scaled(e.stream.heat_kw), e.is_process)
            for e in ledger.heats
        ],
        sizes,
        ledger.decisions,
        balances,
        limits,
        total_cost,
        yearly_emissions,
        yearly_emissions.combined(np.ones((1, closing.years))),
        ledger.tables,
        cuts,
        {int(added.matrix.indices[0]): int(built.matrix.indices[0]) for added, built in ledger.built_flags},
        ledger.network,
        [phases.gating(ledger.gates) for phases in ledger.phases],
    )
