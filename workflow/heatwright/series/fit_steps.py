"""Means of a step function over other intervals, which conserve its integral."""

import numpy as np


def interval_means(edges: np.ndarray, values: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The mean from each start to its end, of `values` that hold between consecutive `edges`."""
    first = np.clip(np.searchsorted(edges, starts, side="right") - 1, 0, len(values) - 1)
    integral = np.append(0.0, np.cumsum(values * np.diff(edges)))
    means = (np.interp(ends, edges, integral) - np.interp(starts, edges, integral)) / (ends - starts)
    # Within one value, the difference of two large sums would only add rounding error.
    return np.where(ends <= edges[first + 1], values[first], means)


def cyclic_means(edges: np.ndarray, values: np.ndarray, starts: np.ndarray, length: int) -> np.ndarray:
    """As `interval_means`, for values that repeat without end."""
    period = edges[-1] - edges[0]
    copies = 2 + int(length // period)
    repeated = np.append(
        np.concatenate([edges[:-1] + copy * period for copy in range(copies)]), edges[0] + copies * period
    )
    within = edges[0] + (starts - edges[0]) % period
    return interval_means(repeated, np.tile(values, copies), within, within + length)
