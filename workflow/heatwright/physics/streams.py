"""Heat streams: a load between two temperatures, at a constant heat capacity flow rate or at one temperature."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from heatwright.errors import InputError, located
from heatwright.physics.checks import require_not_negative, require_positive, require_temperature

Kind = Literal["hot", "cold"]

# 68.9 - 1.2 and 66.5 + 1.2 differ in the last bit, which would decide whether two phase changes can meet.
TEMPERATURE_DECIMALS = 8


@dataclass(frozen=True)
class Stream:
    """A hot stream gives `heat_kw` between its temperatures (°C), and a cold one takes it.

    Equal temperatures mean a phase change. `dt_contribution` is the stream's own part, in K, of the least approach in
    an exchanger, and `htc` its film coefficient in kW/(m² K). Of an `optional` stream any part may be left unused.
    """

    name: str
    t_supply: float
    t_target: float
    heat_kw: float
    kind: Kind
    dt_contribution: float = 0.0
    htc: float | None = None
    zone: str | None = None
    optional: bool = False

    def __post_init__(self) -> None:
        with located(f"stream '{self.name}'"):
            require_temperature("t_supply", self.t_supply)
            require_temperature("t_target", self.t_target)
            require_not_negative("heat_kw", self.heat_kw)
            require_not_negative("dt_contribution", self.dt_contribution)
            if self.htc is not None:
                require_positive("htc", self.htc)
            if self.kind not in ("hot", "cold"):
                raise InputError(f"'{self.kind}' is not a kind", "Write hot or cold.")
            if self.sign * (self.t_supply - self.t_target) < 0:
                raise InputError(
                    f"it is {self.kind}, but goes from {self.t_supply:g} to {self.t_target:g} °C",
                    "A hot stream is cooled and a cold one is heated: change the kind or swap the temperatures.",
                )

    @property
    def is_hot(self) -> bool:
        return self.kind == "hot"

    @property
    def sign(self) -> int:
        """1 for a stream that gives heat, -1 for one that takes it."""
        return 1 if self.is_hot else -1

    @property
    def t_low(self) -> float:
        return min(self.t_supply, self.t_target)

    @property
    def t_high(self) -> float:
        return max(self.t_supply, self.t_target)

    @property
    def shifted_low(self) -> float:
        return float(shift(self.t_low, self.is_hot, self.dt_contribution))

    @property
    def shifted_high(self) -> float:
        return float(shift(self.t_high, self.is_hot, self.dt_contribution))


def shift(temperature: ArrayLike, hot: ArrayLike, dt_contribution: ArrayLike) -> np.ndarray:
    """Shifted temperatures: hot streams down and cold ones up, so that equal values can just exchange heat."""
    return _snapped(np.asarray(temperature) - np.where(hot, 1, -1) * np.asarray(dt_contribution))


def share_above(low: ArrayLike, high: ArrayLike, temperature: ArrayLike, inclusive: bool) -> np.ndarray:
    """The share of a load, spread evenly from `low` to `high`, that lies above `temperature`. Arguments broadcast.

    A phase change at exactly `temperature` counts only if `inclusive`. A cascade is feasible when the heat above each
    stream end is not negative both ways. Hot and cold streams take the same flag: then equal phase changes can meet.
    """
    bottom, top, level = _snapped(low), _snapped(high), _snapped(temperature)
    span = top - bottom
    sensible = np.clip((top - level) / np.where(span > 0, span, 1.0), 0.0, 1.0)
    return np.where(span > 0, sensible, top >= level if inclusive else top > level)


def shifted_ranges(streams: Sequence[Stream]) -> tuple[np.ndarray, np.ndarray]:
    """Each stream's lowest and highest shifted temperature."""
    low, high = real_ranges(streams)
    hot, contribution = [s.is_hot for s in streams], [s.dt_contribution for s in streams]
    return shift(low, hot, contribution), shift(high, hot, contribution)


def real_ranges(streams: Sequence[Stream]) -> tuple[np.ndarray, np.ndarray]:
    return _snapped([s.t_low for s in streams]), _snapped([s.t_high for s in streams])


def cascade_rows(low: np.ndarray, high: np.ndarray, extra: ArrayLike = ()) -> tuple[np.ndarray, np.ndarray]:
    """The temperatures at which a cascade must be checked, falling, and each load's share above them (rows by loads).

    A temperature with a phase change has two rows, one before it and one after it. `extra` adds temperatures.
    """
    ends = np.unique(np.concatenate([low, high, _snapped(extra)]))[::-1]
    temperature = np.repeat(ends, 1 + np.isin(ends, low[low == high]))
    after = np.diff(temperature, prepend=np.inf) == 0
    column = temperature[:, None]
    shares = np.where(after[:, None], share_above(low, high, column, True), share_above(low, high, column, False))
    return temperature, shares


def signed_loads(streams: Sequence[Stream]) -> np.ndarray:
    """Loads in kW, positive for hot streams."""
    return np.array([s.sign * s.heat_kw for s in streams], dtype=float)


def _snapped(temperature: ArrayLike) -> np.ndarray:
    return np.round(np.asarray(temperature, dtype=float), TEMPERATURE_DECIMALS)
