"""Scales typical days so that they add up to the days that they stand for."""

import numpy as np

_ROUNDS = 60


def _fitted(values: np.ndarray, counts: np.ndarray, members: np.ndarray, by_scaling: bool) -> np.ndarray:
    """`values`, scaled or shifted within the range of `members` until `counts @ values` is their sum."""
    low, high, target = members.min(), members.max(), members.sum()
    values = values.clip(low, high)
    for _ in range(_ROUNDS):
        missing = target - counts @ values
        free = values < high if missing > 0 else values > low
        room = np.where(free, values if by_scaling else 1.0, 0.0)
        if abs(missing) <= 1e-12 * np.abs(members).sum() or counts @ room <= 0:
            break
        values = (values + room * missing / (counts @ room)).clip(low, high)
    return values


def keeping_totals(picked: np.ndarray, values: np.ndarray, slot_of: np.ndarray, period: np.ndarray) -> np.ndarray:
    """`picked`, one value by slot, adjusted to the total of the calendar's `values`.

    Each period is first fitted to its own days. Scaling is about zero, so idle hours stay idle, and a day that stands
    only for itself stays as it is, so its peak does too. What scaling cannot reach is spread evenly as a last resort.
    """
    counts = np.bincount(slot_of, minlength=len(picked))
    period_of = period[slot_of]
    by_scaling = values.min() >= 0
    result = picked.copy()
    shared = np.zeros(len(picked), dtype=bool)
    for number in range(period[-1] + 1):
        slots = period == number
        if counts[slots].max() > 1:
            shared |= slots
            result[slots] = _fitted(picked[slots], counts[slots], values[period_of == number], by_scaling)
    if shared.any():
        for scaling in (by_scaling, False):
            result[shared] = _fitted(result[shared], counts[shared], values[shared[slot_of]], scaling)
    return result
