"""Total site targets: zones recover heat within themselves, and from each other only through utilities.

Dhole and Linnhoff 1993, with an approach for each stream and utility as in Fodor et al. 2010.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from heatwright.errors import located
from heatwright.physics.pinch import Targets, composite, net_streams, stacked, targets
from heatwright.physics.streams import Stream
from heatwright.physics.utility_levels import utility_loads


@dataclass(frozen=True)
class SiteTargets:
    """The site's heating and cooling in kW, after `recovery_kw` has gone from zone to zone through the utilities."""

    hot_utility_kw: float
    cold_utility_kw: float
    recovery_kw: float
    zones: dict[str, Targets]
    zone_utilities: dict[str, list[Stream]]


def by_zone(streams: Sequence[Stream]) -> dict[str, list[Stream]]:
    """Streams without a zone form one of their own, named ''."""
    zones: dict[str, list[Stream]] = {}
    for stream in streams:
        zones.setdefault(stream.zone or "", []).append(stream)
    return zones


def site_profiles(streams: Sequence[Stream]) -> pd.DataFrame:
    """The `source` and `sink` profiles: all zones' surplus and demand after their own recovery.

    Columns: `curve`, `heat_kw`, `shifted_c`. As is usual, the source's heat is negative and counted from its hot end.
    """
    net = [part for zone in by_zone(streams).values() for part in net_streams(zone)]
    source, sink = (composite([s for s in net if s.kind == kind]) for kind in ("hot", "cold"))
    source["heat_kw"] -= source["heat_kw"].max()
    return stacked(source=source, sink=sink).rename(columns={"temperature_c": "shifted_c"})


def site_targets(streams: Sequence[Stream], utilities: Sequence[Stream] = ()) -> SiteTargets:
    """Each zone takes its heat from the coldest utilities that will do, and gives its surplus to the hottest.

    Heat given to a utility then replaces heat taken from one that is no hotter. A utility that can be both used and
    raised is listed once as hot and once as cold. Without utilities nothing passes between zones.
    """
    zones = by_zone(streams)
    own = {name: targets(zone) for name, zone in zones.items()}
    if not utilities:
        heating, cooling = sum(t.hot_utility_kw for t in own.values()), sum(t.cold_utility_kw for t in own.values())
        return SiteTargets(heating, cooling, 0.0, own, {name: [] for name in zones})
    loads = {}
    for name, zone in zones.items():
        with located(f"zone '{name}'"):
            loads[name] = utility_loads(zone, utilities)
    site = targets([_seen_from_the_mains(utility) for zone in loads.values() for utility in zone])
    return SiteTargets(site.hot_utility_kw, site.cold_utility_kw, site.recovery_kw, own, loads)


def _seen_from_the_mains(utility: Stream) -> Stream:
    """What heats a zone is a demand on the utility system, and needs no second approach there."""
    return replace(
        utility,
        kind="cold" if utility.is_hot else "hot",
        t_supply=utility.t_target,
        t_target=utility.t_supply,
        dt_contribution=0.0,
    )
