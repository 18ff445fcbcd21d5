"""The demand and surplus that recovery leaves in each of many steps, on one grid of shifted temperatures."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heatwright.physics.streams import Stream, cascade_rows, shifted_ranges

# Where a pocket of recovery ends between two stream ends, its end is placed to within this, on the safe side.
POCKET_RESOLUTION_K = 1.0


@dataclass(frozen=True)
class _Zone:
    members: np.ndarray
    left: np.ndarray
    """The share of each interval's load that recovery leaves: steps by intervals."""


@dataclass(frozen=True)
class NetLoad:
    """What recovery leaves of the streams of one kind. Intervals lie between the grid's rising temperatures."""

    cumulative_kw: np.ndarray
    """The load below each temperature: steps by temperatures."""
    _loads: np.ndarray
    _spread: np.ndarray
    _zones: list[_Zone]

    def by_stream(self, taken: np.ndarray | float = 1.0) -> np.ndarray:
        """kW for each step and stream, when the share `taken` of each step's intervals is served.

        Streams that share an interval share its recovery and its supply in proportion to their loads.
        """
        heat = np.zeros_like(self._loads)
        for zone in self._zones:
            heat[:, zone.members] = (zone.left * taken) @ self._spread[:, zone.members] * self._loads[:, zone.members]
        return heat

    def share_of_coldest(self, steps: np.ndarray, heat_kw: np.ndarray) -> np.ndarray:
        """The share of each interval that lies within the coldest `heat_kw`, for the given steps."""
        cumulative = self.cumulative_kw[steps]
        width = np.diff(cumulative, axis=1)
        return np.clip(heat_kw[:, None] - cumulative[:, :-1], 0, width) / np.where(width > 0, width, 1.0)


def net_loads(streams: Sequence[Stream], loads: np.ndarray) -> tuple[np.ndarray, NetLoad, NetLoad]:
    """The grid, the demand and the surplus, from loads in kW with a row for each step and a column for each stream."""
    temperature, spread = _grid(streams)
    hot = np.array([s.is_hot for s in streams])
    zone_names = np.array([s.zone or "" for s in streams])
    totals = np.zeros((2, len(loads), len(temperature)))
    zones: tuple[list[_Zone], list[_Zone]] = ([], [])
    for name in np.unique(zone_names):
        members = [np.flatnonzero((zone_names == name) & kind) for kind in (~hot, hot)]
        gross = [loads[:, group] @ spread[:, group].T for group in members]
        for side, net in enumerate(_after_recovery(*gross)):
            totals[side, :, 1:] += np.cumsum(net, axis=1)
            left = np.minimum(net, gross[side]) / np.where(gross[side] > 0, gross[side], 1.0)
            zones[side].append(_Zone(members[side], left))
    return temperature, NetLoad(totals[0], loads, spread, zones[0]), NetLoad(totals[1], loads, spread, zones[1])


def _grid(streams: Sequence[Stream]) -> tuple[np.ndarray, np.ndarray]:
    """Rising temperatures, and each stream's share in each interval between them."""
    low, high = shifted_ranges(streams)
    hot = np.array([s.is_hot for s in streams])
    extra = np.array([])
    if hot.any() and not hot.all():
        # A pocket's surplus lies above some demand, and its demand below some surplus.
        extra = np.arange(np.ceil(low[~hot].min()), high[hot].max(), POCKET_RESOLUTION_K)
    temperature, above = cascade_rows(low, high, extra)
    return temperature[::-1], np.diff(above, axis=0)[::-1]


def _after_recovery(cold: np.ndarray, hot: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each interval's demand and surplus, from the lowest values of the cascade seen from its top and its bottom."""
    flow = np.zeros((len(cold), cold.shape[1] + 1))
    flow[:, 1:] = np.cumsum(cold - hot, axis=1)
    from_top = np.minimum.accumulate(flow[:, ::-1], axis=1)[:, ::-1]
    return np.diff(from_top, axis=1), -np.diff(np.minimum.accumulate(flow, axis=1), axis=1)
