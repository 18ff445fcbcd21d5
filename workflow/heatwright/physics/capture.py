"""The minimal capture temperature curve: how hot solar heat must be to cover each kW of demand (Nemet 2014, 4.2).

Each function returns `heat_kw`, rising, with the `demand_c` it serves and the `capture_c` it needs. The demand is what
is left after recovery, at shifted temperatures, so it holds the streams' own contributions. The approaches given here
come on top: `dt_process` between the demand and what heats it, `dt_capture` between the collector loop and the store.

A loop's heat capacity flow rate, in kW/K, makes its curve a straight line. Without one, flows are free to follow the
demand's shape.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from heatwright.physics.checks import require_not_negative, require_positive, require_temperature
from heatwright.physics.pinch import composite, net_streams
from heatwright.physics.streams import Stream
from heatwright.physics.total_site import by_zone


def demand_curve(streams: Sequence[Stream], t_limit: float | None = None) -> pd.DataFrame:
    """`heat_kw` needed up to each shifted `demand_c` after each zone's own recovery, ending at `t_limit`."""
    demands = [part for zone in by_zone(streams).values() for part in net_streams(zone) if not part.is_hot]
    curve = composite(demands).rename(columns={"temperature_c": "demand_c"})
    if t_limit is None:
        return curve
    require_temperature("the temperature limit", t_limit)
    below = curve[curve["demand_c"] <= round(t_limit, 8)]
    if len(below) in (0, len(curve)) or below["demand_c"].iloc[-1] == round(t_limit, 8):
        return below
    crossed = curve.iloc[len(below) - 1 : len(below) + 1]
    cut = {"heat_kw": [np.interp(t_limit, crossed["demand_c"], crossed["heat_kw"])], "demand_c": [t_limit]}
    return pd.concat([below, pd.DataFrame(cut)], ignore_index=True)


def direct_capture(streams: Sequence[Stream], dt_process: float, flow_kw_per_k: float | None = None) -> pd.DataFrame:
    """The collector loop heats the process itself."""
    curve = demand_curve(streams)
    return curve.assign(capture_c=_above(curve, "demand_c", dt_process, flow_kw_per_k))


def sensible_capture(
    streams: Sequence[Stream],
    dt_process: float,
    dt_capture: float,
    supply_flow_kw_per_k: float | None = None,
    capture_flow_kw_per_k: float | None = None,
) -> pd.DataFrame:
    """Through a stratified store, whose temperatures are in `storage_c`."""
    curve = demand_curve(streams)
    curve = curve.assign(storage_c=_above(curve, "demand_c", dt_process, supply_flow_kw_per_k))
    return curve.assign(capture_c=_above(curve, "storage_c", dt_capture, capture_flow_kw_per_k))


def latent_capture(
    streams: Sequence[Stream],
    t_melting: float,
    dt_process: float,
    dt_capture: float,
    capture_flow_kw_per_k: float | None = None,
) -> pd.DataFrame:
    """Through a store at one temperature. The curve ends at the last kW that the store is hot enough for."""
    return chemical_capture(streams, t_melting, 0.0, dt_process, dt_capture, capture_flow_kw_per_k)


def chemical_capture(
    streams: Sequence[Stream],
    t_release: float,
    dt_reaction: float,
    dt_process: float,
    dt_capture: float,
    capture_flow_kw_per_k: float | None = None,
) -> pd.DataFrame:
    """Through a reaction that gives heat at `t_release`, and is charged at `storage_c`, `dt_reaction` above that."""
    require_not_negative("the approach to the process", dt_process)
    require_not_negative("the difference between charging and release", dt_reaction)
    curve = demand_curve(streams, t_release - dt_process).assign(storage_c=t_release + dt_reaction)
    return curve.assign(capture_c=_above(curve, "storage_c", dt_capture, capture_flow_kw_per_k))


def _above(curve: pd.DataFrame, column: str, approach: float, flow_kw_per_k: float | None) -> pd.Series:
    """The lowest curve that keeps `approach` above a column, straight if it has a flow rate.

    Against a straight demand, a larger flow touches at the hot end and a smaller one at the cold end.
    """
    require_not_negative("an approach", approach)
    needed = curve[column] + approach
    if flow_kw_per_k is None:
        return needed
    require_positive("a heat capacity flow rate", flow_kw_per_k)
    rise = curve["heat_kw"] / flow_kw_per_k
    return rise + (needed - rise).max()
