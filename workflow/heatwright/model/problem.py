"""A model as sparse matrices: the form in which it is searched, cut into blocks and solved again."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import scipy.sparse as sp

NO_STEP = -1


@dataclass(frozen=True)
class Linear:
    """The values `matrix @ x + constant`. The matrix may lack columns that were added to the model later."""

    matrix: sp.csr_array
    constant: np.ndarray

    @classmethod
    def zeros(cls, rows: int, columns: int) -> "Linear":
        return cls(sp.csr_array((rows, columns)), np.zeros(rows))

    @classmethod
    def of_columns(cls, first: int, count: int) -> "Linear":
        return cls(sp.eye_array(count, first + count, k=first, format="csr"), np.zeros(count))

    @classmethod
    def stacked(cls, parts: list["Linear"], columns: int = 0) -> "Linear":
        columns = max([columns, *(part.matrix.shape[1] for part in parts)])
        parts = [cls.zeros(0, columns), *(part.widened(columns) for part in parts)]
        return cls(sp.vstack([p.matrix for p in parts], format="csr"), np.concatenate([p.constant for p in parts]))

    def __len__(self) -> int:
        return len(self.constant)

    def __call__(self, x: np.ndarray) -> np.ndarray:
        """`x` may go on with columns that were added later."""
        return self.matrix @ x[: self.matrix.shape[1]] + self.constant

    def __add__(self, other: "Linear") -> "Linear":
        columns = max(self.matrix.shape[1], other.matrix.shape[1])
        return Linear(widened(self.matrix, columns) + widened(other.matrix, columns), self.constant + other.constant)

    def __sub__(self, other: "Linear") -> "Linear":
        return self + other.scaled(-1.0)

    def plus(self, constant: np.ndarray | float) -> "Linear":
        return Linear(self.matrix, self.constant + constant)

    def summed(self, factors: np.ndarray | list[float] | float = 1.0) -> "Linear":
        return self.combined(np.broadcast_to(np.asarray(factors, dtype=float), (1, len(self))))

    def repeated(self, times: int) -> "Linear":
        """A single value, that many times."""
        return self[np.zeros(times, dtype=int)]

    def __getitem__(self, rows: np.ndarray | list[int] | slice) -> "Linear":
        return Linear(self.matrix[rows], self.constant[rows])

    def scaled(self, factors: np.ndarray | float) -> "Linear":
        matrix = self.matrix.copy()
        matrix.data = matrix.data * np.repeat(np.broadcast_to(factors, len(self)), np.diff(matrix.indptr))
        matrix.eliminate_zeros()
        return Linear(matrix, self.constant * factors)

    def combined(self, weights: sp.csr_array | np.ndarray) -> "Linear":
        """One value for each row of `weights`: the sum of these values, weighted by that row."""
        weights = sp.csr_array(weights)
        return Linear(weights @ self.matrix, weights @ self.constant)

    def widened(self, columns: int) -> "Linear":
        return Linear(widened(self.matrix, columns), self.constant)

    def highest(self, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
        """The most that each value can be within these bounds."""
        matrix = self.matrix.copy()
        matrix.data = matrix.data * np.where(matrix.data > 0, upper[matrix.indices], lower[matrix.indices])
        return matrix.sum(axis=1) + self.constant


def widened(matrix: sp.csr_array, columns: int) -> sp.csr_array:
    return sp.csr_array((matrix.data, matrix.indices, matrix.indptr), shape=(matrix.shape[0], columns))


@dataclass(frozen=True)
class Switches:
    """Pairs of conditions of which one must hold: `first <= 0` or `second <= 0`.

    All on/off logic is stated like this, without binaries, so that the search adds them only where they are needed,
    and with a big-M that it has derived.
    """

    first: Linear
    second: Linear
    family: np.ndarray
    step: np.ndarray
    names: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.family)

    def __getitem__(self, rows: np.ndarray) -> "Switches":
        return Switches(self.first[rows], self.second[rows], self.family[rows], self.step[rows], self.names)

    def widened(self, columns: int) -> "Switches":
        return replace(self, first=self.first.widened(columns), second=self.second.widened(columns))

    def sides(self, pairs: np.ndarray, take_first: np.ndarray) -> Linear:
        """The chosen condition of each of these pairs: those that take the first, then the others."""
        parts = [self.first[pairs[take_first]], self.second[pairs[~take_first]]]
        return Linear.stacked(parts, self.first.matrix.shape[1])


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise `cost @ x + offset` subject to rows, bounds, integrality and switches.

    `step` places each column on the timeline; a column without one belongs to the design.
    `balance` lists the rows that would let a shortage or surplus in if they were relaxed. For each of them, `need` is 1
    where the study itself asks for something, -1 where it forces something in, and else 0.
    `slack` marks the columns that relax a row at a penalty.
    """

    matrix: sp.csr_array
    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    cost: np.ndarray
    integer: np.ndarray
    step: np.ndarray
    slack: np.ndarray
    switches: Switches
    offset: float = 0.0
    balance: np.ndarray = field(default_factory=lambda: np.zeros(0, dtype=int))
    need: np.ndarray = field(default_factory=lambda: np.zeros(0))

    @property
    def rows(self) -> int:
        return len(self.row_lower)

    @property
    def columns(self) -> int:
        return len(self.lower)

    def value(self, x: np.ndarray) -> float:
        return float(self.cost @ x + self.offset)

    def used_design(self) -> np.ndarray:
        """Whether each column belongs to the design and reaches into the operation, unlike a piece of a cost curve."""
        sides = abs(self.switches.first.matrix) + abs(self.switches.second.matrix)
        pattern, is_operation = sp.vstack([abs(self.matrix), sides], format="csr"), self.step != NO_STEP
        return ~is_operation & (pattern.T @ (pattern @ is_operation > 0) > 0)

    def minimising(self, objective: Linear) -> "Problem":
        return replace(self, cost=objective.widened(self.columns).matrix.toarray()[0], offset=objective.constant[0])

    def relaxed(self) -> "Problem":
        return replace(self, integer=np.zeros_like(self.integer))

    def fixing(self, columns: np.ndarray, values: np.ndarray | float) -> "Problem":
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = upper[columns] = values
        return replace(self, lower=lower, upper=upper)

    def with_rows(
        self, rows: Linear, lower: np.ndarray | float = -np.inf, upper: np.ndarray | float = 0.0
    ) -> "Problem":
        """Also `lower <= rows <= upper`."""
        if not len(rows):
            return self
        return replace(
            self,
            matrix=sp.vstack([self.matrix, widened(rows.matrix, self.columns)], format="csr"),
            row_lower=np.concatenate([self.row_lower, lower - rows.constant]),
            row_upper=np.concatenate([self.row_upper, upper - rows.constant]),
        )

    def with_columns(
        self,
        entries: sp.sparray | int,
        cost: np.ndarray | float = 0.0,
        lower: np.ndarray | float = 0.0,
        upper: np.ndarray | float = np.inf,
        step: np.ndarray | int = NO_STEP,
        integer: bool = False,
        slack: bool = False,
    ) -> "Problem":
        """With further columns, given by their entries in the present rows or just by their number."""
        entries = sp.csr_array((self.rows, entries)) if isinstance(entries, int) else sp.csr_array(entries)
        count = entries.shape[1]
        additions: dict[str, Any] = {
            "cost": cost,
            "lower": lower,
            "upper": upper,
            "step": step,
            "integer": integer,
            "slack": slack,
        }
        longer: dict[str, Any] = {
            key: np.append(getattr(self, key), np.broadcast_to(new, count)) for key, new in additions.items()
        }
        return replace(
            self,
            matrix=sp.hstack([self.matrix, entries], format="csr"),
            switches=self.switches.widened(self.columns + count),
            **longer,
        )

    def with_slacks(
        self, rows: np.ndarray, sign: np.ndarray | float, cost: np.ndarray | float, step: np.ndarray | int = NO_STEP
    ) -> "Problem":
        """With a column that adds `sign` to each of these rows."""
        entries = (np.broadcast_to(sign, len(rows)).astype(float), (rows, np.arange(len(rows))))
        return self.with_columns(sp.csr_array(entries, shape=(self.rows, len(rows))), cost, step=step, slack=True)

    def enforcing(self, conditions: Linear) -> "Problem":
        """Also `conditions <= 0`. One that has a single free column becomes a bound, and adds no row."""
        fixed = self.lower == self.upper
        matrix = widened(conditions.matrix, self.columns).copy()
        constant = conditions.constant + matrix @ np.where(fixed, self.lower, 0.0)
        matrix.data[fixed[matrix.indices]] = 0.0
        matrix.eliminate_zeros()
        counts = np.diff(matrix.indptr)
        entries = matrix.indptr[:-1][counts == 1]
        columns, factors = matrix.indices[entries], matrix.data[entries]
        limits = -constant[counts == 1] / factors
        lower, upper = self.lower.copy(), self.upper.copy()
        np.minimum.at(upper, columns[factors > 0], limits[factors > 0])
        np.maximum.at(lower, columns[factors < 0], limits[factors < 0])
        # Bounds that cross by a rounding error mean equality.
        touching = (lower > upper) & (lower - upper < 1e-7)
        lower[touching] = upper[touching] = np.maximum(upper[touching], self.lower[touching])
        as_rows = np.flatnonzero((counts > 1) | ((counts == 0) & (constant > 1e-6)))
        return replace(self, lower=lower, upper=upper).with_rows(Linear(matrix, constant)[as_rows])


def side_by_side(problems: list[Problem]) -> Problem:
    """Independent problems as one, their columns and rows in order and their objectives added."""

    def diagonal(matrices: list[sp.csr_array]) -> sp.csr_array:
        return sp.csr_array(sp.block_diag(matrices, format="csr"))

    def sides(parts: list[Linear]) -> Linear:
        return Linear(diagonal([part.matrix for part in parts]), np.concatenate([part.constant for part in parts]))

    all_switches = [problem.switches for problem in problems]
    first_families = np.cumsum([0] + [len(switches.names) for switches in all_switches])
    first_rows = np.cumsum([0] + [problem.rows for problem in problems])
    arrays = ("row_lower", "row_upper", "lower", "upper", "cost", "integer", "step", "slack")
    return Problem(
        diagonal([problem.matrix for problem in problems]),
        **{name: np.concatenate([getattr(problem, name) for problem in problems]) for name in arrays},
        switches=Switches(
            sides([switches.first for switches in all_switches]),
            sides([switches.second for switches in all_switches]),
            np.concatenate([s.family + first for s, first in zip(all_switches, first_families, strict=False)]),
            np.concatenate([switches.step for switches in all_switches]),
            tuple(name for switches in all_switches for name in switches.names),
        ),
        need=np.concatenate([problem.need for problem in problems]),
        offset=sum(problem.offset for problem in problems),
        balance=np.concatenate([p.balance + first for p, first in zip(problems, first_rows, strict=False)]),
    )
