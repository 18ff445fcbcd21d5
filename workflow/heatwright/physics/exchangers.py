"""Heat exchanger areas, and targets for the area, number and cost of a network before it is designed."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from heatwright.errors import InputError
from heatwright.physics.checks import require_not_negative, require_positive
from heatwright.physics.pinch import cascade
from heatwright.physics.streams import Stream, cascade_rows, real_ranges, signed_loads

# Loads that come from a solver meet a pinch only to its tolerance. This is a share of all loads.
_SOLVER_ROUNDING = 1e-8


def log_mean_difference(dt_one_end: ArrayLike, dt_other_end: ArrayLike) -> np.ndarray:
    """The logarithmic mean of the temperature differences at an exchanger's ends, in K."""
    first, second = np.asarray(dt_one_end, dtype=float), np.asarray(dt_other_end, dtype=float)
    if not (np.all(first > 0) and np.all(second > 0)):
        raise InputError(
            f"an exchanger has an approach of {np.min(np.minimum(first, second)):.3g} K, which no finite area achieves",
            "Keep the hot side above the cold side, with a minimum approach above 0.",
        )
    excess = (first - second) / second
    equal = excess == 0
    return second * np.where(equal, 1.0, excess / np.log1p(np.where(equal, 1.0, excess)))


def log_mean_slopes(log_ratio: np.ndarray) -> np.ndarray:
    """The derivatives of the logarithmic mean by its two ends, as two rows, for these logarithms of their ratio.

    The mean is concave, and doubles with its ends. So the ends times any such pair add up to no less than the mean.
    """
    both = np.array([log_ratio, -log_ratio])
    is_small = np.abs(both) < 1e-4
    safe = np.where(is_small, 1.0, both)
    return np.where(is_small, 0.5 - both / 6, (safe + np.expm1(-safe)) / safe**2)


def overall_coefficient(htc_hot: float, htc_cold: float) -> float:
    """Two film coefficients in series, in kW/(m² K)."""
    require_positive("the hot side's htc", htc_hot)
    require_positive("the cold side's htc", htc_cold)
    return 1 / (1 / htc_hot + 1 / htc_cold)


def area_target(streams: Sequence[Stream], default_htc: float | None = None) -> float:
    """The area in m² for vertical heat transfer between the composite curves (Townsend and Linnhoff 1984).

    It covers the curves' overlap: heaters and coolers count only if the utilities are among the streams, with their
    loads. It is the true minimum for equal film coefficients, and an estimate otherwise.
    """
    result = cascade(streams, _SOLVER_ROUNDING)
    hot, cold = ([s for s in result.streams if s.kind == kind] for kind in ("hot", "cold"))
    if not hot or not cold:
        return 0.0
    hot_curve, cold_curve = _curve(hot, 0.0, default_htc), _curve(cold, result.cold_utility_kw, default_htc)
    cuts = np.unique(np.concatenate([hot_curve[0], cold_curve[0]]))
    cuts = cuts[(cuts >= cold_curve[0, 0]) & (cuts <= min(hot_curve[0, -1], cold_curve[0, -1]))]
    # At a pinch both curves may jump at one load. A sliver between the two jumps would seem to cross.
    wide = np.diff(cuts) > _SOLVER_ROUNDING * sum(s.heat_kw for s in result.streams)
    left, right = cuts[:-1][wide], cuts[1:][wide]
    (hot_left, hot_right, hot_films), (cold_left, cold_right, cold_films) = (
        _stretches(curve, left, right) for curve in (hot_curve, cold_curve)
    )
    approach = log_mean_difference(np.round(hot_left - cold_left, 9), np.round(hot_right - cold_right, 9))
    return float(np.sum((hot_films + cold_films) / approach))


def unit_target(streams: Sequence[Stream], split_at_pinches: bool = True) -> int:
    """The number of exchangers without loops: one fewer than the streams in each region (Linnhoff et al. 1979).

    Heating or cooling that the streams leave open counts as one more stream. Without the split the count is smaller,
    but such a network may miss the energy targets. Subsets of streams that happen to balance can save further units.
    """
    result = cascade(streams, _SOLVER_ROUNDING)
    if not result.streams:
        return 0
    last = len(result.flow_kw) - 1
    pinches = np.flatnonzero(result.flow_kw == 0).tolist() if split_at_pinches else []
    loads = np.abs(signed_loads(result.streams))
    units = 0
    for top, bottom in pairwise(sorted({0, last, *pinches})):
        present = (result.shares[bottom] - result.shares[top]) * loads > _SOLVER_ROUNDING * loads.sum()
        units += max(int(present.sum()) + int(result.flow_kw[top] > 0) + int(result.flow_kw[bottom] > 0) - 1, 0)
    return units


def network_cost(area_m2: float, units: int, fixed: float, per_area: float, exponent: float) -> float:
    """N (a + b (A / N)^c): the investment in `units` exchangers of equal size (Hall, Ahmad and Smith 1990)."""
    require_not_negative("the area", area_m2)
    require_not_negative("the fixed cost of an exchanger", fixed)
    require_not_negative("the area cost of an exchanger", per_area)
    require_positive("the cost exponent", exponent)
    return units * (fixed + per_area * (area_m2 / units) ** exponent) if units else 0.0


def _curve(streams: list[Stream], offset_kw: float, default_htc: float | None) -> np.ndarray:
    """A composite curve, rising, as three rows: heat, temperature, and the sum so far of heat over film coefficient."""
    temperature, shares = cascade_rows(*real_ranges(streams))
    below, loads = 1 - shares[::-1], np.abs(signed_loads(streams))
    films = np.array([_film(stream, default_htc) for stream in streams])
    return np.array([np.maximum.accumulate(below @ loads) + offset_kw, temperature[::-1], below @ (loads / films)])


def _film(stream: Stream, default_htc: float | None) -> float:
    htc = default_htc if stream.htc is None else stream.htc
    if htc is None:
        raise InputError(f"stream '{stream.name}' has no film coefficient", "Give its htc, in kW/(m² K).")
    require_positive("the default htc", htc)
    return htc


def _stretches(curve: np.ndarray, left: np.ndarray, right: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Temperatures at both ends of straight stretches of a curve, and each stretch's heat over film coefficient."""
    segment = np.searchsorted(curve[0], (left + right) / 2) - 1
    heat, temperature, _ = start = curve[:, segment]
    width, rise, films = curve[:, segment + 1] - start
    slope = rise / width
    return temperature + slope * (left - heat), temperature + slope * (right - heat), films * (right - left) / width
