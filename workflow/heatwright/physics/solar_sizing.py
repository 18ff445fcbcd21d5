"""A first size for a solar field and its store, from a clear day and a pattern of sunny and shady days.

After Nemet 2014, chapter 5. A sunny day is taken to be clear, and a shady one to yield nothing.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from heatwright.errors import InputError
from heatwright.physics.capture import demand_curve
from heatwright.physics.checks import require_between, require_not_negative, require_positive
from heatwright.physics.streams import Stream

# 1000 kg/m³ at 4.18 kJ/(kg K). Water at 90 °C holds 3 % less in each m³.
WATER_KWH_PER_M3_K = 4.18 / 3.6


@dataclass(frozen=True)
class Pattern:
    """So many sunny days, then so many shady ones, over and over."""

    sunny: int
    shady: int

    def __post_init__(self) -> None:
        if self.sunny < 1 or self.shady < 0 or self.sunny % 1 or self.shady % 1:
            raise InputError(
                f"a pattern has {self.sunny} sunny and {self.shady} shady days", "Give whole days, at least one sunny."
            )

    @property
    def days(self) -> int:
        return self.sunny + self.shady

    @property
    def ratio(self) -> float:
        """The days of demand that each sunny day must collect."""
        return self.days / self.sunny


@dataclass(frozen=True)
class Store:
    volume_m3: float
    loss_kwh_per_day: float


def coverable_demand(
    streams: Sequence[Stream], load_factors: ArrayLike, t_limit: float | None, loop: tuple[float, float] | None = None
) -> np.ndarray:
    """The kW that solar heat can cover in each slice: the demand left after recovery, up to a shifted temperature.

    `load_factors` scales the streams' loads, with a row for each slice and a column for each stream. `loop` is the
    shifted range, from low to high, through which the solar fluid must cool. The thesis leaves that out, and so counts
    demand that cannot take the cold end of the heat.
    """
    factors = np.atleast_2d(np.asarray(load_factors, dtype=float))
    # Slices that differ only by a common factor share one cascade.
    scale = factors.max(axis=1)
    shapes = (factors / np.where(scale > 0, scale, 1.0)[:, None]).round(12)
    cases, case_of_slice = np.unique(shapes, axis=0, return_inverse=True)
    coverable = []
    for case in cases:
        scaled = [replace(s, heat_kw=s.heat_kw * factor) for s, factor in zip(streams, case, strict=True)]
        coverable.append(_most_heat(demand_curve(scaled, t_limit), loop))
    return np.array(coverable)[case_of_slice] * scale


def _most_heat(demand: pd.DataFrame, loop: tuple[float, float] | None) -> float:
    """What the loop gives below any temperature must fit into the demand below it."""
    heat, temperature = demand["heat_kw"].to_numpy(), demand["demand_c"].to_numpy()
    most = float(heat.max(initial=0.0))
    if loop is None or loop[0] == loop[1]:
        return most
    share_below = ((temperature - loop[0]) / (loop[1] - loop[0])).clip(max=1.0)
    return float((heat[share_below > 0] / share_below[share_below > 0]).min(initial=most))


def clear_day(weather: pd.DataFrame, by: str) -> pd.DataFrame:
    """The mean of each month's whole day with the most of column `by`, indexed by the hour of the index's own clock."""
    times = pd.DatetimeIndex(weather.index)
    dates = times.tz_localize(None).normalize()
    days = weather[by].groupby(dates).agg(["sum", "size"])
    whole = days.loc[days["size"] == days["size"].mode().max(), "sum"]
    chosen = dates.isin(whole.groupby(whole.index.to_period("M")).idxmax())
    return weather[chosen].groupby((times.hour + times.minute / 60)[chosen].rename("hour")).mean()


def sunny_days(daily_yields: ArrayLike, clear_day_yield: ArrayLike, threshold: float = 0.5) -> np.ndarray:
    """Whether each day gives at least `threshold` of the clear day's yield."""
    require_between("the threshold of a sunny day", threshold, 0, 1)
    yields = np.asarray(daily_yields, dtype=float)
    if not np.isfinite(yields).all():
        raise InputError("the daily yields have gaps", "Give one number for each day.")
    return (yields >= threshold * np.asarray(clear_day_yield)) & (yields > 0)


def count_patterns(sunny: ArrayLike) -> Counter[Pattern]:
    """How often each sunny spell and the shady one after it occurs. The last day is followed by the first."""
    days = np.asarray(sunny, dtype=bool)
    if not days.any():
        raise InputError("no day is sunny", "Lower the collectors' temperature or the threshold of a sunny day.")
    if days.all():
        return Counter({Pattern(len(days), 0): 1})
    first_of_a_spell = np.flatnonzero(days & ~np.roll(days, 1))[0]
    spells = [len(list(spell)) for _, spell in groupby(np.roll(days, -first_of_a_spell))]
    return Counter(Pattern(*pair) for pair in list(pairwise(spells))[::2])


def design_pattern(patterns: Counter[Pattern], coverage: float = 0.5) -> Pattern:
    """The pattern whose ratio is enough for the share `coverage` of all spells. Spells count once, however long."""
    require_between("the share of spells to cover", coverage, 0, 1)
    ordered = sorted(patterns.elements(), key=lambda pattern: (pattern.ratio, pattern.shady))
    return ordered[max(math.ceil(coverage * len(ordered) - 1e-9) - 1, 0)]


def collector_area(demand_kwh_per_day: float, yield_kwh_per_m2_day: float, pattern: Pattern) -> float:
    """The m² that collect the whole pattern's demand on its sunny days. Add the store's loss to cover that too."""
    require_not_negative("the daily demand", demand_kwh_per_day)
    if not yield_kwh_per_m2_day > 0:
        raise InputError("the collectors yield nothing on a clear day", "Lower their temperature or take better ones.")
    return demand_kwh_per_day / yield_kwh_per_m2_day * pattern.ratio


def stored_heat(demand_kw: ArrayLike, yield_kw_per_m2: ArrayLike, hours: ArrayLike, pattern: Pattern) -> float:
    """The kWh that the store must hold, from one day's slices and a field of `collector_area`.

    It is the swing of the heat cascaded through the pattern: the shady days, the evening before them and the morning
    after them. The thesis leaves out that morning.
    """
    demand, supply = (np.asarray(power, dtype=float) * np.asarray(hours) for power in (demand_kw, yield_kw_per_m2))
    area = collector_area(float(demand.sum()), float(supply.sum()), pattern)
    surplus = np.concatenate([np.tile(area * supply - demand, pattern.sunny), np.tile(-demand, pattern.shady)])
    return float(np.ptp(np.cumsum(surplus)))


def size_store(
    heat_kwh: float,
    t_low: float,
    t_high: float,
    days: float,
    t_ambient: float = 10.0,
    u_w_per_m2_k: float = 0.3,
    radius_m: float | None = None,
    kwh_per_m3_k: float = WATER_KWH_PER_M3_K,
) -> Store:
    """A cylinder that holds `heat_kwh` and its own losses over `days`, as high as it is wide unless given a radius."""
    from scipy.optimize import brentq

    require_not_negative("the heat to store", heat_kwh)
    require_positive("the store's temperature range", t_high - t_low)
    require_not_negative("the days of storage", days)
    require_not_negative("the store's U value", u_w_per_m2_k)
    require_positive("the store's heat capacity", kwh_per_m3_k)
    if heat_kwh == 0:
        return Store(0.0, 0.0)
    capacity = kwh_per_m3_k * (t_high - t_low)
    loss_per_m2 = u_w_per_m2_k * max((t_low + t_high) / 2 - t_ambient, 0) * 24 / 1000

    def spare_kwh(volume: float) -> float:
        return capacity * volume - heat_kwh - days * loss_per_m2 * cylinder_surface(volume, radius_m)

    lossless = heat_kwh / capacity
    if spare_kwh(100 * lossless) < 0:
        raise InputError("the store loses nearly all that it holds", "Insulate it better, or make it wider.")
    volume = brentq(spare_kwh, lossless / 2, 100 * lossless)
    return Store(volume, loss_per_m2 * cylinder_surface(volume, radius_m))


def cylinder_surface(volume_m3: float, radius_m: float | None = None) -> float:
    """Wall, top and bottom in m². Without a radius the height equals the diameter, which gives the least surface."""
    radius = (volume_m3 / (2 * math.pi)) ** (1 / 3) if radius_m is None else radius_m
    require_positive("the store's radius", radius)
    return 2 * volume_m3 / radius + 2 * math.pi * radius**2


def usable_heat(
    demand_kw: ArrayLike,
    supply_kw: ArrayLike,
    step_hours: float,
    capacity_kwh: float,
    loss_per_hour: float = 0.0,
    charge_efficiency: float = 1.0,
    discharge_efficiency: float = 1.0,
) -> float:
    """The kWh of the demand that the supply meets, at once or through a store, in steps that repeat.

    The thesis counts all that is collected, even beyond the demand. Here the store starts with what a first pass from
    empty leaves in it. The second pass cannot end with less, so no heat is borrowed.
    """
    demand, supply = (np.asarray(power, dtype=float) * step_hours for power in (demand_kw, supply_kw))
    kept, level = (1 - loss_per_hour) ** step_hours, 0.0
    for _ in range(2):
        drawn = 0.0
        for surplus in (supply - demand).tolist():
            level = min(level * kept + max(surplus, 0.0) * charge_efficiency, capacity_kwh)
            taken = min(level, max(-surplus, 0.0) / discharge_efficiency)
            level, drawn = level - taken, drawn + taken
    return float(np.minimum(demand, supply).sum() + drawn * discharge_efficiency)
