"""The book into which components post their flows, costs, emissions and on/off logic."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import linopy
import numpy as np
import pandas as pd
import scipy.sparse as sp
import xarray as xr

from heatwright.model.context import Context
from heatwright.model.heat import STREAM_CARRIER, quantity_of, utility_zones
from heatwright.model.network.network import Network
from heatwright.model.phases import Phases
from heatwright.model.problem import NO_STEP, Linear
from heatwright.physics.streams import Stream
from heatwright.study.components.base import Part

Expression = Any
"""A linopy variable or linear expression of at most one dimension, a `Linear`, or plain numbers."""
Factor = np.ndarray | float
RowMaker = Callable[[np.ndarray], list[dict]]
PLAN_MARK = "/plan: "


def as_linear(expression: Expression, columns: int) -> Linear:
    """No variable is masked, so linopy's label of a variable is its column."""
    if isinstance(expression, Linear):
        return expression.widened(columns)
    if isinstance(expression, np.ndarray | float):
        constant = np.atleast_1d(expression).astype(float)
        return Linear(sp.csr_array((len(constant), columns)), constant)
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
    return Linear(sp.csr_array(entries, shape=(len(constant), columns)), constant)


@dataclass(frozen=True)
class Record:
    """A quantity by step for the dispatch table. With a carrier it is a flow, positive into that carrier."""

    component: str
    quantity: str
    expression: Expression
    factor: Factor = 1.0
    carrier: str | None = None


@dataclass(frozen=True)
class Yearly:
    """An amount in each year, undiscounted: `weights @ expression`."""

    component: str
    category: str
    expression: Expression
    weights: sp.csr_array


@dataclass(frozen=True)
class Either:
    name: str
    first: Expression
    second: Expression
    steps: np.ndarray


@dataclass(frozen=True)
class OwnUse:
    """At these steps, a component's flow is at most what all others on its carrier can take or give."""

    record: Record
    steps: np.ndarray


@dataclass(frozen=True)
class Heat:
    """`stream.heat_kw * amount` in each step. Of an optional stream, `offered` is the most that the amount can be."""

    component: str
    stream: Stream
    amount: Expression
    is_process: bool
    offered: np.ndarray | None = None
    line: str | None = None
    """The pipe or vessel of a task's stream. Streams of one line take turns, and can share exchangers."""


@dataclass(frozen=True)
class Sizing:
    owner: str
    part: Part
    added: Linear
    investment: Expression
    chosen: Linear | None = None
    """For a size from a list: whether each is the one."""


@dataclass
class Ledger:
    context: Context
    model: linopy.Model = field(default_factory=linopy.Model)
    column_steps: list[np.ndarray] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)
    heats: list[Heat] = field(default_factory=list)
    network: Network | None = None
    leftovers: list[Heat] = field(default_factory=list)
    """With a network: what its exchangers leave of the utilities."""
    costs: list[Yearly] = field(default_factory=list)
    emissions: list[Yearly] = field(default_factory=list)
    eithers: list[Either] = field(default_factory=list)
    own_uses: list[OwnUse] = field(default_factory=list)
    sizings: list[Sizing] = field(default_factory=list)
    decisions: dict[str, np.ndarray] = field(default_factory=dict)
    built_flags: list[tuple[Linear, Linear]] = field(default_factory=list)
    """Each addition that has a fixed cost or a least size, with the column that says whether there is any."""
    needed: dict[str, float] = field(default_factory=dict)
    """1 for the carriers that tasks draw on, and -1 for those that they only give off."""
    shared: dict[str, Any] = field(default_factory=dict)
    """What a component tells those that are built after it, by its name."""
    tables: list[tuple[str, str, RowMaker]] = field(default_factory=list)
    rows: list[tuple[Linear, np.ndarray, np.ndarray]] = field(default_factory=list)
    phases: list[Phases] = field(default_factory=list)
    gates: list[tuple[np.ndarray, Linear]] = field(default_factory=list)
    """Columns that are 0 unless a task runs, and for each the sum of that task's starts that make it run."""

    @property
    def columns(self) -> int:
        return sum(len(steps) for steps in self.column_steps)


class Account:
    """One component's pen for the ledger. Power is in kW, and amounts by step are rates per hour."""

    def __init__(self, ledger: Ledger, name: str) -> None:
        self.ledger = ledger
        self.name = name
        self.context = ledger.context
        self.timeline = ledger.context.timeline
        self._shares: dict[tuple, tuple[Expression, list[Expression]]] = {}

    def array(self, values: np.ndarray, dimension: str = "step") -> xr.DataArray:
        """Numbers that linopy can combine with variables of that dimension."""
        return xr.DataArray(values, coords={dimension: pd.RangeIndex(len(values))}, dims=dimension)

    def take(self, expression: Expression, positions: np.ndarray, dimension: str = "step") -> Expression:
        """These entries of a variable or an expression, along a new dimension."""
        (old,) = (name for name in expression.dims if not name.startswith("_"))
        picked = expression.isel({old: positions})
        renamed = picked if old == dimension else picked.rename({old: dimension})
        return renamed.assign_coords({dimension: pd.RangeIndex(len(positions))})

    def variable(
        self,
        name: str,
        lower: Factor = 0.0,
        upper: Factor = np.inf,
        *,
        integer: bool = False,
        dimension: str = "step",
        steps: np.ndarray | None = None,
    ) -> linopy.Variable:
        """A variable of operation: one for each step, or along another dimension whose entries lie at `steps`."""
        steps = np.arange(len(self.timeline)) if steps is None else steps
        self.ledger.column_steps.append(steps)
        bounds = (self.array(np.broadcast_to(bound, len(steps)).astype(float), dimension) for bound in (lower, upper))
        return self.ledger.model.add_variables(*bounds, name=f"{self.name}/{name}", integer=integer)

    def columns(
        self, name: str, steps: np.ndarray, lower: Factor = 0.0, upper: Factor = np.inf, integer: bool = False
    ) -> Linear:
        """Variables at `steps` as a `Linear`, for rules that are a matrix by nature, or too many for linopy's pace."""
        first = self.ledger.columns
        self.variable(name, lower, upper, integer=integer, dimension="entry", steps=steps)
        return Linear.of_columns(first, len(steps))

    def constrain(self, values: Linear, lower: Factor = -np.inf, upper: Factor = 0.0) -> None:
        self.ledger.rows.append((values, np.broadcast_to(lower, len(values)), np.broadcast_to(upper, len(values))))

    def design_variable(
        self, name: str, lower: float = 0.0, upper: float = np.inf, *, integer: bool = False
    ) -> linopy.Variable:
        """One variable for all steps."""
        self.ledger.column_steps.append(np.array([NO_STEP]))
        return self.ledger.model.add_variables(lower, upper, name=f"{self.name}/{name}", integer=integer)

    def decide(self, name: str, columns: Linear) -> None:
        """Make these columns part of the design, which stays as it is in a replay and in other scenarios."""
        self.ledger.decisions[f"{self.name}/{name}"] = columns.matrix.indices.astype(int)

    def plan(self, name: str, columns: Linear) -> None:
        """Like `decide`, for what a replay keeps but another scenario may choose anew, such as a schedule."""
        self.ledger.decisions[f"{self.name}{PLAN_MARK}{name}"] = columns.matrix.indices.astype(int)

    def table(self, name: str, rows: RowMaker) -> None:
        """Add rows to a result table, made from the solution. They get `run` and `component`."""
        self.ledger.tables.append((name, self.name, rows))

    def as_linopy(self, value: Linear) -> Expression:
        """A single value, to combine with linopy's variables."""
        terms = {"vars": ("_term", value.matrix.indices), "coeffs": ("_term", value.matrix.data)}
        return linopy.LinearExpression(xr.Dataset(terms | {"const": value.constant[0]}), self.ledger.model)

    def require(self, name: str, constraint: linopy.Constraint) -> None:
        self.ledger.model.add_constraints(constraint, name=f"{self.name}/{name}")

    def either(self, name: str, first: Expression, second: Expression, steps: np.ndarray | None = None) -> None:
        """`first <= 0` or `second <= 0`, entry by entry. `name` completes "... cannot keep <name> of <component>"."""
        steps = np.arange(len(self.timeline)) if steps is None else steps
        self.ledger.eithers.append(Either(f"{name} of '{self.name}'", first, second, steps))

    def record(self, quantity: str, expression: Expression, factor: Factor = 1.0) -> None:
        self.ledger.records.append(Record(self.name, quantity, expression, factor))

    def flow(self, quantity: str, carrier: str, expression: Expression, factor: Factor = 1.0) -> Record:
        """Post `factor * expression` into a carrier. The expression is never negative; a negative factor takes out."""
        self.ledger.records.append(Record(self.name, quantity, expression, factor, carrier))
        return self.ledger.records[-1]

    def need(self, quantity: str, carrier: str, power: Linear, sign: float) -> None:
        """Take from a carrier what a demand would, or with a negative sign give it, at times that are being chosen."""
        self.ledger.needed[carrier] = max(sign, self.ledger.needed.get(carrier, sign))
        self.flow(quantity, carrier, power, -sign)

    def _post_heat(self, entry: Heat) -> None:
        self.ledger.heats.append(entry)
        self.flow(quantity_of(entry.stream), STREAM_CARRIER, entry.amount, entry.stream.sign * entry.stream.heat_kw)

    def process_heat(
        self, stream: Stream, amount: Expression, offered: np.ndarray | None = None, line: str | None = None
    ) -> None:
        """Post `stream.heat_kw * amount` in the stream's own zone."""
        self._post_heat(Heat(self.name, stream, amount, True, offered, line))

    def heat(self, stream: Stream, amount: Expression) -> None:
        """Post `stream.heat_kw * amount` of a utility, which shares itself out among the zones that it reaches."""
        zones = utility_zones(self.context.study, self.context.zones, stream.zone)
        # Streams with one amount, such as a boiler's, are shared out together, so no heat slips between zones.
        key = id(amount), tuple(zones)
        if key not in self._shares:
            shares, steps = [amount], np.arange(len(self.timeline))
            if len(zones) > 1:
                columns = self.columns(f"zones of {stream.name}", np.tile(steps, len(zones)))
                shares = [columns[steps + len(steps) * number] for number in range(len(zones))]
                self.constrain(sum(shares, as_linear(amount, self.ledger.columns).scaled(-1.0)), 0.0, 0.0)
            self._shares[key] = amount, shares
        for zone, share in zip(zones, self._shares[key][1], strict=True):
            self._post_heat(Heat(self.name, replace(stream, zone=zone), share, False))

    def only_to_others(self, flow: Record, steps: np.ndarray) -> None:
        """State that this flow cannot feed the component's own opposite flow, which a switch forbids anyway.

        It changes no optimum, but keeps the relaxed model from living on such a loop.
        """
        self.ledger.own_uses.append(OwnUse(flow, steps))

    def _over_year(self, rate: Factor) -> sp.csr_array:
        timeline = self.timeline
        entries = (rate * timeline.hours * timeline.weight, (timeline.year_index, np.arange(len(timeline))))
        return sp.csr_array(entries, shape=(len(timeline.years), len(timeline)))

    def running_cost(self, category: str, expression: Expression, price: Factor) -> None:
        if np.any(price):
            self.ledger.costs.append(Yearly(self.name, category, expression, self._over_year(price)))

    def yearly_cost(self, category: str, expression: Expression, weights: Factor) -> None:
        """`weights` has a row for each year and a column for each entry; for a single entry, a factor by year."""
        if np.any(weights):
            years = len(self.timeline.years)
            table = weights if np.ndim(weights) == 2 else np.broadcast_to(weights, years)[:, None]
            self.ledger.costs.append(Yearly(self.name, category, expression, sp.csr_array(table)))

    def emit(self, expression: Expression, factor: Factor, taxed: bool = True) -> None:
        if np.any(factor):
            self.ledger.emissions.append(Yearly(self.name, "co2", expression, self._over_year(factor)))
            tax = self.context.by_step(self.context.study.economics.co2_tax)
            self.running_cost("co2_tax", expression, factor * tax * taxed)
