"""Gaps in a record: short ones are filled and reported, long ones refused with their dates."""

from dataclasses import dataclass
from datetime import tzinfo

import numpy as np

from heatwright.errors import InputError
from heatwright.series.reading.record import Record
from heatwright.series.reading.stamps import DAY, HOUR
from heatwright.series.reading.zones import show, show_duration

_DEFAULT_MAX_GAP = 4 * HOUR
_MOST_FILLED_SHARE = 0.1
_GAPS_NAMED = 3


@dataclass(frozen=True)
class GapRule:
    """`max_gap` is the study's, in hours. A price is too spiky to be invented for a blank cell unless that is set."""

    max_gap: float | None = None
    is_price: bool = False

    @property
    def longest(self) -> float:
        return _DEFAULT_MAX_GAP if self.max_gap is None else self.max_gap * HOUR


@dataclass(frozen=True)
class Gapless:
    """`values` between consecutive `edges`, with a straight line through each gap, and which gaps may be used."""

    edges: np.ndarray
    values: np.ndarray
    gaps: np.ndarray
    allowed: np.ndarray


def close_gaps(record: Record, rule: GapRule) -> Gapless:
    timing, known = record.timing, ~np.isnan(record.values)
    starts, ends = timing.starts[known], timing.ends[known]
    gaps = np.column_stack([np.append(timing.starts[0], ends), np.append(starts, timing.ends[-1])])
    gaps = gaps[gaps[:, 1] > gaps[:, 0]]
    allowed = gaps[:, 1] - gaps[:, 0] <= rule.longest
    inside = [np.arange(start, end, timing.step) for start, end in gaps[allowed]]
    if rule.is_price and rule.max_gap is None:
        blank = timing.starts[~known]
        allowed &= np.searchsorted(blank, gaps[:, 0]) == np.searchsorted(blank, gaps[:, 1])
    edges = np.unique(np.concatenate([starts, ends, gaps.ravel(), *inside]))
    values = np.interp((edges[:-1] + edges[1:]) / 2, (starts + ends) / 2, record.values[known])
    return Gapless(edges, values, gaps, allowed)


def describe_gaps(gaps: np.ndarray, zone: tzinfo) -> str:
    named = "; ".join(f"{show_duration(end - start)} from {show(start, zone)}" for start, end in gaps[:_GAPS_NAMED])
    more = f"; and {len(gaps) - _GAPS_NAMED} more" if len(gaps) > _GAPS_NAMED else ""
    return f"{named}{more} ({zone})"


def filled_note(gaps: np.ndarray, zone: tzinfo) -> list[str]:
    return [f"Filled {len(gaps)} gap(s) by interpolation: {describe_gaps(gaps, zone)}."] if len(gaps) else []


def check_gaps(gapless: Gapless, rule: GapRule, zone: tzinfo, starts: np.ndarray, step: int) -> list[str]:
    """Notes on the gaps that the steps from `starts` touch. Other gaps are harmless."""
    ordered = np.sort(starts)
    used = np.searchsorted(ordered, gapless.gaps[:, 1]) > np.searchsorted(ordered + step, gapless.gaps[:, 0], "right")
    refused = gapless.gaps[used & ~gapless.allowed]
    if len(refused):
        start, end = refused[0]
        more = f", and {len(refused) - 1} more gap(s)" if len(refused) > 1 else ""
        hours = np.ceil((refused[:, 1] - refused[:, 0]).max() / HOUR)
        remedy = f"Fill in the values, or set 'max_gap: {hours:g} h' to interpolate."
        raise InputError(f"no values from {show(start, zone)} to {show(end, zone)} ({zone}){more}", remedy)
    gaps = gapless.gaps[used]
    missing = (gaps[:, 1] - gaps[:, 0]).sum()
    if rule.max_gap is None and missing > max(DAY, _MOST_FILLED_SHARE * len(starts) * step):
        problem = f"{missing / (len(starts) * step):.0%} of the time has no values: {describe_gaps(gaps, zone)}"
        raise InputError(problem, "Fill in the values, or set 'max_gap' to interpolate all the same.")
    return filled_note(gaps, zone)
