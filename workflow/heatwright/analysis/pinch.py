"""A whole pinch analysis of a stream table: targets, utility levels, exchanger network, total site and curves."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from heatwright.errors import InputError
from heatwright.physics import exchangers, pinch
from heatwright.physics.checks import require_not_negative, require_positive
from heatwright.physics.streams import Stream
from heatwright.physics.total_site import by_zone, site_profiles, site_targets
from heatwright.physics.utility_levels import utility_loads


@dataclass(frozen=True)
class PinchAnalysis:
    """`summary` holds plain values, fit for JSON. `tables` are tidy curves by name."""

    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    notes: list[str]


def streams_from_rows(rows: pd.DataFrame, dt_min: float | None) -> list[Stream]:
    """Streams from the rows of `read_streams` or `read_utilities`. Half of `dt_min` is the default contribution."""
    if dt_min is not None:
        require_not_negative("the minimum approach", dt_min)
    streams = []
    for row in rows.to_dict("records"):
        contribution = row["dt_contribution"]
        if pd.isna(contribution):
            if dt_min is None:
                raise InputError(f"'{row['name']}' has no dt_contribution", "Give it one, or give --dt-min.")
            contribution = dt_min / 2
        streams.append(
            Stream(
                row["name"],
                row["t_supply"],
                row["t_target"],
                row.get("heat_kw", 0.0),
                row["kind"],
                contribution,
                htc=None if pd.isna(row["htc"]) else row["htc"],
                zone=row.get("zone") or None,
                optional=row.get("optional", False),
            )
        )
    return streams


def analyse(
    streams: Sequence[Stream],
    utilities: Sequence[Stream] = (),
    prices_per_mwh: Sequence[float] | None = None,
    default_htc: float | None = None,
    exchanger_cost: tuple[float, float, float] | None = None,
    t_ambient: float = 25.0,
) -> PinchAnalysis:
    """All but `total_site` and `zones` is for the streams pooled, as if any two could exchange heat."""
    result = PinchAnalysis(asdict(pinch.targets(streams)), _curves(streams), [])
    process = pinch.needed_streams(streams)
    loaded = utility_loads(streams, utilities, prices_per_mwh) if utilities else []
    if utilities:
        result.summary["utility_loads"] = _loads(loaded)
        result.tables["integrated_curves"] = pinch.integrated_curves(process, loaded, t_ambient)
    if prices_per_mwh is not None:
        costs = (utility.heat_kw / 1000 * price for utility, price in zip(loaded, prices_per_mwh, strict=True))
        result.summary["utility_cost_per_hour"] = sum(costs)
    _add_network(result, [*process, *(u for u in loaded if u.heat_kw > 0)], default_htc, exchanger_cost)
    if len(by_zone(streams)) > 1:
        _add_site(result, streams, utilities)
    return result


def _curves(streams: Sequence[Stream]) -> dict[str, pd.DataFrame]:
    return {
        "problem_table": pinch.problem_table(streams),
        "composite_curves": pinch.composite_curves(streams),
        "grand_composite_curve": pinch.grand_composite_curve(streams),
    }


def _loads(utilities: Sequence[Stream]) -> list[dict[str, Any]]:
    return [{"name": u.name, "kind": u.kind, "heat_kw": u.heat_kw} for u in utilities]


def _add_network(
    result: PinchAnalysis, streams: list[Stream], default_htc: float | None, cost: tuple[float, float, float] | None
) -> None:
    units = exchangers.unit_target(streams)
    result.summary.update(units=units, min_units=exchangers.unit_target(streams, split_at_pinches=False))
    if default_htc is not None:
        require_positive("--htc", default_htc)
    elif cost is None and all(stream.htc is None for stream in streams):
        return
    whole = (
        "utility_loads" in result.summary or result.summary["hot_utility_kw"] + result.summary["cold_utility_kw"] == 0
    )
    if cost is not None and not whole:
        raise InputError("the network's cost needs the area of its heaters and coolers", "Give --utilities.")
    try:
        area = exchangers.area_target(streams, default_htc)
    except InputError as error:
        if cost is not None:
            raise
        result.notes.append(f"There is no area target: {error}")
        return
    result.summary["area_m2" if whole else "recovery_area_m2"] = area
    if cost is not None:
        result.summary["network_cost"] = exchangers.network_cost(area, units, *cost)


def _add_site(result: PinchAnalysis, streams: Sequence[Stream], utilities: Sequence[Stream]) -> None:
    site = site_targets(streams, utilities)
    result.summary["total_site"] = {
        "hot_utility_kw": site.hot_utility_kw,
        "cold_utility_kw": site.cold_utility_kw,
        "recovery_kw": site.recovery_kw,
    }
    result.summary["zones"] = {
        name: asdict(own) | {"utility_loads": _loads(site.zone_utilities[name])} for name, own in site.zones.items()
    }
    result.tables["site_profiles"] = site_profiles(streams)
    if not utilities:
        result.notes.append("Without --utilities, no heat passes between the zones of the total site.")
