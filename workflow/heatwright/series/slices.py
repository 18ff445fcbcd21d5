"""Time slices: stretches of a profile over which a load counts as constant (Nemet 2014, chapter 3).

The error of a cut is the area between the profile and its slices, as a share of the area under the profile.
The thesis finds the best cut with a two-stage MILP. Dynamic programming gives the same optimum.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from heatwright.errors import InputError

# The work grows with the cube of the points. This is a day in minutes, with room to spare.
MOST_POINTS = 1500
_ROUNDING = 1e-12
_TIME_DECIMALS = 9
# As a share of the steps. Even in a short winter day, the sun changes in more.
_MOST_CHANGES_IN_A_SCHEDULE = 0.25


@dataclass(frozen=True)
class Slices:
    """`boundaries` are hours from the profile's start, both ends included.

    `levels` give the least `error`, and are medians. Use `means` wherever energy must be conserved.
    """

    boundaries: np.ndarray
    levels: np.ndarray
    means: np.ndarray
    error: float


def fewest_slices(profile: ArrayLike, step_hours: ArrayLike, tolerance: float) -> Slices:
    """The fewest slices whose error is within `tolerance`, and among those the cut of least error."""
    if not 0 <= tolerance <= 1:
        raise InputError(f"the tolerance is {tolerance:g}", "Give a share from 0 to 1: 10 % is 0.1.")
    values, hours = _checked(profile, step_hours)
    error, cuts = next(best for best in _best_cuts(values, hours) if best[0] <= tolerance + _ROUNDING)
    parts = [(values[start:end], hours[start:end]) for start, end in pairwise(cuts)]
    return Slices(
        boundaries=_edges(hours)[cuts],
        levels=np.array([np.quantile(part, 0.5, weights=span, method="inverted_cdf") for part, span in parts]),
        means=np.array([np.average(part, weights=span) for part, span in parts]),
        error=error,
    )


def error_curve(profile: ArrayLike, step_hours: ArrayLike, most_slices: int | None = None) -> pd.DataFrame:
    """The least `error` for each number of `slices`."""
    errors = [error for error, _ in islice(_best_cuts(*_checked(profile, step_hours)), most_slices)]
    return pd.DataFrame({"slices": np.arange(1, len(errors) + 1), "error": errors})


def demand_boundaries(loads: ArrayLike, step_hours: ArrayLike) -> np.ndarray:
    """The hours at which any load changes, with both ends. `loads` has a row for each step and a column per stream."""
    table = np.asarray(loads, dtype=float)
    table = table.reshape(len(table), -1)
    _, hours = _checked(table.sum(axis=1), step_hours)
    changes = np.flatnonzero(~np.isclose(table[1:], table[:-1], rtol=1e-9, atol=0).all(axis=1)) + 1
    return _edges(hours)[[0, *changes, len(table)]]


def combined_slices(profiles: Sequence[np.ndarray], step_hours: float, tolerance: float) -> np.ndarray:
    """The boundaries of the slices in which all profiles count as constant.

    A schedule, which holds its value most of the time, is cut wherever it changes. Any other profile is cut into the
    fewest slices within `tolerance`.
    """
    boundaries = []
    for profile in profiles:
        changes = demand_boundaries(profile, step_hours)
        is_schedule = len(changes) - 2 <= _MOST_CHANGES_IN_A_SCHEDULE * len(profile)
        boundaries.append(changes if is_schedule else fewest_slices(profile, step_hours, tolerance).boundaries)
    return combined_boundaries(*boundaries)


def combined_boundaries(*boundaries: ArrayLike) -> np.ndarray:
    """The slices within which supply and demand are both constant."""
    return np.unique(np.round(np.concatenate([np.asarray(b, dtype=float) for b in boundaries]), _TIME_DECIMALS))


def slice_means(values: ArrayLike, boundaries: ArrayLike, new_boundaries: ArrayLike) -> np.ndarray:
    """A stepwise profile's means between other boundaries, which conserves its energy. It is 0 outside its own."""
    old, new = np.asarray(boundaries, dtype=float), np.asarray(new_boundaries, dtype=float)
    energy = _edges(np.asarray(values, dtype=float) * np.diff(old))
    return np.diff(np.interp(new, old, energy)) / np.diff(new)


def _checked(profile: ArrayLike, step_hours: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    values, hours = np.asarray(profile, dtype=float), np.asarray(step_hours, dtype=float)
    if values.ndim != 1 or not len(values) or not np.isfinite(values).all():
        raise InputError("the profile is empty or has gaps", "Give one number for each step.")
    if hours.shape not in ((), values.shape) or not np.all(np.isfinite(hours) & (hours > 0)):
        raise InputError("the step lengths do not fit the profile", "Give one length above 0, or one for each step.")
    return values, np.broadcast_to(hours, values.shape)


def _edges(widths: np.ndarray) -> np.ndarray:
    return np.concatenate([[0.0], np.cumsum(widths)])


def _slice_errors(values: np.ndarray, hours: np.ndarray) -> np.ndarray:
    """The least error of one slice from edge i to edge j. The best level is always one of the slice's own values."""
    count = len(values)
    if count > MOST_POINTS:
        raise InputError(f"a profile of {count} points is too long to slice", "Slice one day at a time.")
    area = np.abs(values) @ hours or 1.0
    deviation = np.zeros((count, count + 1))
    deviation[:, 1:] = np.cumsum(np.abs(values - values[:, None]) * hours / area, axis=1)
    errors = np.full((count + 1, count + 1), np.inf)
    for start in range(count):
        errors[start, start + 1 :] = (deviation[start:, start + 1 :] - deviation[start:, start, None]).min(axis=0)
    return errors


def _best_cuts(values: np.ndarray, hours: np.ndarray) -> Iterator[tuple[float, list[int]]]:
    """The least error and its edges, for one slice, then two, and so on."""
    errors = _slice_errors(values, hours)
    least = np.append(0.0, np.full(len(values), np.inf))
    last_starts = []
    for _ in values:
        candidates = least[:, None] + errors
        last_starts.append(candidates.argmin(axis=0))
        least = candidates.min(axis=0)
        cuts = [len(values)]
        for starts in reversed(last_starts):
            cuts.append(int(starts[cuts[-1]]))
        yield float(least[-1]), cuts[::-1]
