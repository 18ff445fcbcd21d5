"""The heat flows around a fully mixed tank within one step, and the course of its temperature through that step."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from heatwright.errors import InputError
from heatwright.physics.checks import require_not_negative, require_positive, require_temperature
from heatwright.physics.collectors import Collector, outlet_temperature
from heatwright.physics.solar_sizing import WATER_KWH_PER_M3_K

# The flows are taken as linear in the tank's temperature over a stride, which is halved where they bend.
_LONGEST_STRIDE_K = 6.0
_SHORTEST_STRIDE_K = 0.5
_LARGEST_BEND = 1e-3
# A flow that jumps at some temperature is taken as a steep ramp, this far to each side.
_JUMP_K = 1e-6


@dataclass(frozen=True)
class Field:
    """Collectors fed from the tank. The default flow is 0.02 kg/s of water for each m²."""

    collector: Collector
    area_m2: float
    flow_kw_per_k_m2: float = 0.0836

    def __post_init__(self) -> None:
        require_not_negative("the collector area", self.area_m2)
        require_positive("the collector's flow", self.flow_kw_per_k_m2)


@dataclass(frozen=True)
class Tank:
    """It is not charged above `t_max`, nor drawn on below `t_min`, though its losses can cool it further.

    `dt_contribution` is the water's part of the approach to a process stream. Without `t_surroundings` it is outdoors.
    """

    volume_m3: float
    t_max: float = 95.0
    t_min: float = 5.0
    loss_kw_per_k: float = 0.0
    dt_contribution: float = 0.0
    t_surroundings: float | None = None
    takes_surplus: bool = True
    kwh_per_m3_k: float = WATER_KWH_PER_M3_K

    def __post_init__(self) -> None:
        require_positive("the tank's volume", self.volume_m3)
        require_positive("the tank's heat capacity", self.kwh_per_m3_k)
        require_temperature("the tank's lowest temperature", self.t_min)
        require_temperature("the tank's highest temperature", self.t_max)
        require_not_negative("the tank's loss", self.loss_kw_per_k)
        require_not_negative("the tank's dt_contribution", self.dt_contribution)
        if self.t_min >= self.t_max:
            raise InputError(f"the tank runs from {self.t_min:g} to {self.t_max:g} °C", "Put t_max above t_min.")

    @property
    def kwh_per_k(self) -> float:
        return self.volume_m3 * self.kwh_per_m3_k


class Flows(NamedTuple):
    """In kW, at the tank temperature `t_tank`. `collected` counts what is `dumped` when the tank is full."""

    t_tank: float
    collected: float
    direct: float
    drawn: float
    surplus: float
    loss: float
    dumped: float

    @property
    def net(self) -> float:
        return self.collected - self.direct - self.dumped + self.surplus - self.drawn - self.loss


@dataclass(frozen=True)
class Step:
    """One step's weather, with the demand and the surplus below each of the rising shifted temperatures of `grid`."""

    field: Field
    tank: Tank
    irradiance: float
    temp_air: float
    grid: list[float]
    demand: list[float]
    surplus: list[float]

    def flows(self, t_tank: float) -> Flows:
        tank = self.tank
        reach = t_tank - tank.dt_contribution
        within_reach = self._below(self.demand, reach)
        collected, direct, too_hot_for_tank = self._solar(t_tank, within_reach)
        drawn = within_reach - (direct - too_hot_for_tank) if t_tank > tank.t_min else 0.0
        surplus = 0.0
        if tank.takes_surplus and self.surplus[-1]:
            surplus = self.surplus[-1] - self._below(self.surplus, t_tank + tank.dt_contribution)
        outside = self.temp_air if tank.t_surroundings is None else tank.t_surroundings
        return Flows(t_tank, collected, direct, max(drawn, 0.0), surplus, tank.loss_kw_per_k * (t_tank - outside), 0.0)

    def _solar(self, t_tank: float, within_reach: float) -> tuple[float, float, float]:
        """The heat collected, the part of it used at once, and the part of that which the tank could not have given."""
        field = self.field
        if self.irradiance <= 0 or not field.area_m2:
            return 0.0, 0.0, 0.0
        t_out = outlet_temperature(self.irradiance, self.temp_air, t_tank, field.flow_kw_per_k_m2, field.collector)
        flow = field.flow_kw_per_k_m2 * field.area_m2
        collected = flow * (t_out - t_tank)
        bottom, top = t_tank - self.tank.dt_contribution, t_out - self.tank.dt_contribution
        # At each temperature: all demand below it can be met, and of the demand above it only what the loop has there.
        served = min(within_reach + collected, self._below(self.demand, top))
        for row in range(bisect_right(self.grid, bottom), bisect_right(self.grid, top)):
            served = min(served, self.demand[row] + flow * (top - self.grid[row]))
        return collected, min(collected, served), served - within_reach

    def _below(self, cumulative: list[float], temperature: float) -> float:
        grid = self.grid
        row = bisect_right(grid, temperature)
        if row == 0 or row == len(grid):
            return cumulative[-1] if row else 0.0
        share = (temperature - grid[row - 1]) / (grid[row] - grid[row - 1])
        return cumulative[row - 1] + share * (cumulative[row] - cumulative[row - 1])


def stops(tank: Tank, ranges: list[tuple[float, float]], hot: list[bool]) -> list[float]:
    """The tank temperatures at which a flow bends or jumps, rising, from the streams' shifted ranges."""
    found = {-math.inf, tank.t_min, tank.t_min + _JUMP_K}
    for (low, high), is_hot in zip(ranges, hot, strict=True):
        offset = -tank.dt_contribution if is_hot else tank.dt_contribution
        width = _JUMP_K if low == high else 0.0
        found |= {low + offset - width, high + offset + width}
    return [*sorted(stop for stop in found if stop < tank.t_max), tank.t_max]


def course(step: Step, t_tank: float, hours: float, bends: list[float]) -> Iterator[tuple[float, Flows, float]]:
    """The stretches of one step: each one's hours, its mean flows and the tank temperature at its end.

    Within a stretch the flows are linear in the temperature, and the balance is integrated exactly. So the tank cannot
    overshoot, however small it is or however long the step.
    """
    tank, start = step.tank, step.flows(t_tank)
    while hours > 0:
        power, t_tank = start.net, start.t_tank
        t_next = _next_temperature(t_tank, power, hours, tank, bends)
        if t_next == t_tank:
            yield hours, _without_excess(start), t_tank
            return
        end = _end_of_straight_stretch(step, start, t_next)
        t_next = end.t_tank
        time_constant = tank.kwh_per_k * (t_next - t_tank) / power
        change = end.net / power - 1
        arrival = time_constant * _log_ratio(change) if change > -1 else math.inf
        span = min(arrival, hours)
        progress = span / time_constant * _mean_growth(change * span / time_constant)
        mean = Flows(*[a + progress * (b - a) for a, b in zip(start, end, strict=True)])
        reached = t_tank + mean.net * span / tank.kwh_per_k
        yield span, mean, t_next if arrival <= hours else min(max(reached, min(t_tank, t_next)), max(t_tank, t_next))
        hours, start = hours - span, end


def _next_temperature(t_tank: float, power: float, hours: float, tank: Tank, bends: list[float]) -> float:
    stride = min(_LONGEST_STRIDE_K, 1.5 * abs(power) * hours / tank.kwh_per_k)
    if power <= 0:
        return max(t_tank - stride, bends[bisect_left(bends, t_tank) - 1])
    return t_tank if t_tank >= tank.t_max else min(t_tank + stride, bends[bisect_right(bends, t_tank)])


def _end_of_straight_stretch(step: Step, start: Flows, t_next: float) -> Flows:
    end = step.flows(t_next)
    while abs(end.t_tank - start.t_tank) > _SHORTEST_STRIDE_K:
        middle = step.flows((start.t_tank + end.t_tank) / 2)
        if abs(middle.net - (start.net + end.net) / 2) <= _LARGEST_BEND * abs(start.net):
            break
        end = middle
    return end


def _without_excess(flows: Flows) -> Flows:
    """A full tank turns away solar heat first, since taking the process's surplus also saves cooling."""
    excess = max(flows.net, 0.0)
    dumped = min(excess, flows.collected - flows.direct)
    refused = min(excess - dumped, flows.surplus)
    return flows._replace(dumped=dumped, surplus=flows.surplus - refused, loss=flows.loss + excess - dumped - refused)


def _log_ratio(change: float) -> float:
    return math.log1p(change) / change if change else 1.0


def _mean_growth(exponent: float) -> float:
    """(e^z - 1 - z) / z², by its series where that would lose its digits."""
    if abs(exponent) < 1e-4:
        return 0.5 + exponent / 6 + exponent**2 / 24
    return (math.expm1(exponent) - exponent) / exponent**2
