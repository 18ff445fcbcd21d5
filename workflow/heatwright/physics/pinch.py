"""Pinch analysis: the problem table of Linnhoff and Flower (1978), its targets and its curves.

Heat is in kW and temperatures in °C. All streams given may exchange heat; `total_site` keeps zones apart.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from heatwright.physics.checks import ZERO_CELSIUS_K
from heatwright.physics.streams import Stream, cascade_rows, real_ranges, shifted_ranges, signed_loads

# Heat flows below this share of all loads are rounding errors.
ROUNDING = 1e-10


@dataclass(frozen=True)
class Cascade:
    """The heat that flows down past each shifted temperature when the hot utility is least. Temperatures fall."""

    streams: tuple[Stream, ...]
    temperature: np.ndarray
    shares: np.ndarray
    flow_kw: np.ndarray

    @property
    def hot_utility_kw(self) -> float:
        return float(self.flow_kw[0]) if self.streams else 0.0

    @property
    def cold_utility_kw(self) -> float:
        return float(self.flow_kw[-1]) if self.streams else 0.0


@dataclass(frozen=True)
class Targets:
    """`pinch_shifted_c` lists, rising, every shifted temperature that no heat crosses.

    A threshold problem needs at most one utility, so an end of its range is in that list.
    `inner_pinch_shifted_c` leaves such ends out.
    """

    hot_utility_kw: float
    cold_utility_kw: float
    recovery_kw: float
    pinch_shifted_c: tuple[float, ...]
    inner_pinch_shifted_c: tuple[float, ...]
    threshold: bool


def cascade(streams: Sequence[Stream], rounding: float = ROUNDING) -> Cascade:
    """The cascade of the streams that have a load, with optional ones cut to the part that saves utility."""
    return _cascade(needed_streams(streams), rounding)


def targets(streams: Sequence[Stream]) -> Targets:
    """The least heating and cooling that any exchanger network needs."""
    result = cascade(streams)
    pinched = result.flow_kw == 0
    return Targets(
        hot_utility_kw=result.hot_utility_kw,
        cold_utility_kw=result.cold_utility_kw,
        recovery_kw=max(sum(s.heat_kw for s in result.streams if s.is_hot) - result.cold_utility_kw, 0.0),
        pinch_shifted_c=tuple(np.unique(result.temperature[pinched]).tolist()),
        inner_pinch_shifted_c=tuple(np.unique(result.temperature[1:-1][pinched[1:-1]]).tolist()),
        threshold=result.hot_utility_kw == 0 or result.cold_utility_kw == 0,
    )


def needed_streams(streams: Sequence[Stream]) -> list[Stream]:
    """The streams without idle ones, and each optional one as a mandatory stream of just the part that saves utility.

    That is the hottest part of the optional hot streams and the coldest part of the optional cold ones. The first
    lies above the pinch and the second below it, so both savings are had at once.
    """
    mandatory = [s for s in streams if s.heat_kw > 0 and not s.optional]
    hot, cold = ([s for s in streams if s.heat_kw > 0 and s.optional and s.kind == kind] for kind in ("hot", "cold"))
    if not hot and not cold:
        return mandatory
    alone = _cascade(mandatory)
    saved_heating = alone.hot_utility_kw - _cascade(mandatory + hot).hot_utility_kw
    saved_cooling = alone.cold_utility_kw - _cascade(mandatory + cold).cold_utility_kw
    return mandatory + _first_part(hot, saved_heating) + _first_part(cold, saved_cooling)


def problem_table(streams: Sequence[Stream]) -> pd.DataFrame:
    """One row for each shifted interval, from the top. A phase change is an interval of no width."""
    result = cascade(streams)
    return pd.DataFrame(
        {
            "t_high_shifted_c": result.temperature[:-1],
            "t_low_shifted_c": result.temperature[1:],
            "surplus_kw": np.diff(result.flow_kw),
            "heat_in_kw": result.flow_kw[:-1],
            "heat_out_kw": result.flow_kw[1:],
        }
    )


def composite(streams: Sequence[Stream], shifted: bool = False) -> pd.DataFrame:
    """`heat_kw` below each `temperature_c`, rising, for streams of one kind."""
    loaded = [s for s in streams if s.heat_kw > 0]
    temperature, shares = cascade_rows(*(shifted_ranges if shifted else real_ranges)(loaded))
    heat = (1 - shares) @ np.abs(signed_loads(loaded))
    return pd.DataFrame({"heat_kw": heat[::-1], "temperature_c": temperature[::-1]})


def composite_curves(streams: Sequence[Stream], shifted: bool = False) -> pd.DataFrame:
    """`curve` (hot, cold), `heat_kw` and `temperature_c`, placed so that their overlap is the heat recovered."""
    result = cascade(streams)
    hot = composite([s for s in result.streams if s.is_hot], shifted)
    cold = composite([s for s in result.streams if not s.is_hot], shifted)
    return stacked(hot=hot, cold=cold.assign(heat_kw=cold["heat_kw"] + result.cold_utility_kw))


def grand_composite_curve(streams: Sequence[Stream]) -> pd.DataFrame:
    """`heat_kw` cascaded past each `shifted_c`, from the top."""
    result = cascade(streams)
    return pd.DataFrame({"heat_kw": result.flow_kw, "shifted_c": result.temperature})


def integrated_curves(process: Sequence[Stream], utilities: Sequence[Stream], t_ambient: float = 25.0) -> pd.DataFrame:
    """The process's grand composite curve and the utilities' mirrored one (Maréchal and Kalitventzeff 1996).

    Columns: `curve` (process, utilities), `heat_kw`, `shifted_c`, `carnot`. Give the loads that really flow, for
    optional streams too. The curves then close, and on the Carnot scale the area between them is exergy lost.
    """
    groups = [[s for s in group if s.heat_kw > 0] for group in (process, utilities)]
    ends = np.sort(shifted_ranges(groups[0] + groups[1]), axis=None)
    own, theirs = (_cascade(group, extra=[*ends[:1], *ends[-1:]]) for group in groups)
    mirrored = own.hot_utility_kw - (theirs.flow_kw - theirs.hot_utility_kw)
    curves = stacked(
        process=pd.DataFrame({"heat_kw": own.flow_kw, "shifted_c": own.temperature}),
        utilities=pd.DataFrame({"heat_kw": mirrored, "shifted_c": theirs.temperature}),
    )
    return curves.assign(carnot=carnot_factor(curves["shifted_c"].to_numpy(), t_ambient))


def carnot_factor(temperature: np.ndarray | float, t_ambient: float = 25.0) -> np.ndarray | float:
    """The share of heat at `temperature` that is exergy. It is negative below the ambient temperature."""
    return 1 - (t_ambient + ZERO_CELSIUS_K) / (temperature + ZERO_CELSIUS_K)


def net_streams(streams: Sequence[Stream]) -> list[Stream]:
    """What is left after recovery: the grand composite curve without its pockets, as streams at shifted temperatures.

    The demand is left as cold as possible and the surplus as hot as possible.
    """
    result = cascade(streams)
    demand = _descents(result.temperature, result.flow_kw)
    surplus = _descents(result.temperature[::-1], result.flow_kw[::-1])
    return [Stream("demand", supply, target, heat, "cold") for supply, target, heat in demand] + [
        Stream("surplus", supply, target, heat, "hot") for supply, target, heat in surplus
    ]


def stacked(**curves: pd.DataFrame) -> pd.DataFrame:
    """One tidy frame, with each curve's name in `curve`."""
    return pd.concat(curves, names=["curve"]).reset_index(level="curve").reset_index(drop=True)


def _cascade(streams: Sequence[Stream], rounding: float = ROUNDING, extra: Sequence[float] = ()) -> Cascade:
    temperature, shares = cascade_rows(*shifted_ranges(streams), extra)
    loads = signed_loads(streams)
    surplus = shares @ loads
    flow = surplus - surplus.min(initial=0.0)
    return Cascade(tuple(streams), temperature, shares, np.where(flow > rounding * np.abs(loads).sum(), flow, 0.0))


def _first_part(streams: list[Stream], heat_kw: float) -> list[Stream]:
    """Streams of one kind, cut where `heat_kw` has been exchanged, counting from their supply ends."""
    loads = np.abs(signed_loads(streams))
    if not streams or heat_kw <= ROUNDING * loads.sum():
        return []
    _, shares = cascade_rows(*shifted_ranges(streams))
    if not streams[0].is_hot:
        shares = 1 - shares[::-1]
    used = (float(np.interp(heat_kw, shares @ loads, column)) for column in shares.T)
    return [
        replace(s, t_target=s.t_supply + share * (s.t_target - s.t_supply), heat_kw=share * s.heat_kw, optional=False)
        for s, share in zip(streams, used, strict=True)
        if share > ROUNDING
    ]


def _descents(temperature: np.ndarray, flow: np.ndarray) -> list[tuple[float, float, float]]:
    """The stretches over which the flow falls below all its earlier values: far end, near end and heat."""
    lowest = np.minimum.accumulate(flow)
    stretches = []
    for row in np.flatnonzero(np.diff(lowest) < 0):
        heat = lowest[row] - flow[row + 1]
        far = temperature[row + 1]
        near = far + (temperature[row] - far) * heat / (flow[row] - flow[row + 1])
        stretches.append((float(far), float(near), float(heat)))
    return stretches
