"""Step by step through a weather series with a solar field, a tank and process streams (Nemet 2014, chapter 7).

Demand is met by recovery first, then by the collectors directly, then from the tank, and last by utilities.
The collectors draw from the tank, which is fully mixed: a stratified one does somewhat better.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from heatwright.errors import InputError
from heatwright.physics.checks import require_temperature
from heatwright.physics.net_loads import NetLoad, net_loads
from heatwright.physics.streams import Stream, shifted_ranges
from heatwright.physics.tank_balance import Field, Flows, Step, Tank, course, stops

__all__ = ["Field", "Forecast", "Tank", "forecast"]

# Steps are taken in blocks, to bound the memory of arrays over steps and temperatures.
_BLOCK_STEPS = 168


@dataclass(frozen=True)
class Forecast:
    """Mean powers in kW over each step.

    `steps`, on the weather's index: `hours`, `t_tank` at the step's end, the mean `t_collector_out`, `collected_kw`
    (the sum of `direct_kw`, `solar_stored_kw` and `dumped_kw`), `surplus_stored_kw`, `from_store_kw`, `loss_kw`,
    `recovered_kw`, `backup_kw` and `cooling_kw`.

    `streams`, a row for each `time` and `stream`, with its `kind`: `load_kw` is the sum of `recovered_kw`, `direct_kw`,
    `store_kw` (from the tank, or into it for a hot stream), `utility_kw` and, for an optional stream, `unused_kw`.
    """

    steps: pd.DataFrame
    streams: pd.DataFrame


def forecast(
    irradiance: pd.Series,
    temp_air: ArrayLike,
    step_hours: ArrayLike,
    streams: Sequence[Stream],
    field: Field,
    tank: Tank,
    t_start: float,
    load_factors: ArrayLike = 1.0,
) -> Forecast:
    """Simulate from the tank temperature `t_start`, with `irradiance` in W/m² from `effective_irradiance`.

    `load_factors` scales the streams' loads, with a row for each step and a column for each stream. Streams recover
    heat within their zone, and all reach the tank. Optional cold streams get no heat. Optional hot streams offer all
    of theirs on a par with the others, so with them the cooling is an upper bound.
    """
    count = len(irradiance)
    _check(count, streams, tank, t_start)
    light, air = _per_step("irradiance", irradiance, (count,)), _per_step("air temperatures", temp_air, (count,))
    hours = _per_step("step lengths", step_hours, (count,))
    loads = _per_step("load factors", load_factors, (count, len(streams))) * [s.heat_kw for s in streams]
    if np.any(hours <= 0) or np.any(loads < 0):
        raise InputError("a step has no length, or a load factor is negative", "Correct it.")
    offered = loads * [s.is_hot or not s.optional for s in streams]
    blocks, t_tank = [], t_start
    for first in range(0, count, _BLOCK_STEPS):
        part = slice(first, first + _BLOCK_STEPS)
        blocks.append(_simulate(light[part], air[part], hours[part], streams, offered[part], field, tank, t_tank))
        t_tank = float(blocks[-1]["t_end"][-1])
    result = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}
    heat = _stream_heat(streams, loads, offered, result)
    return Forecast(
        _step_table(irradiance.index, hours, streams, field, result, heat),
        _stream_table(irradiance.index, streams, heat),
    )


def _check(count: int, streams: Sequence[Stream], tank: Tank, t_start: float) -> None:
    require_temperature("the tank's temperature", t_start)
    if t_start > tank.t_max:
        raise InputError(f"the tank starts at {t_start:g} °C, above its limit of {tank.t_max:g} °C", "Correct either.")
    if not count or not streams:
        raise InputError("there is nothing to forecast", "Give at least one step of weather and one stream.")


def _per_step(name: str, values: ArrayLike, shape: tuple[int, ...]) -> np.ndarray:
    array = np.asarray(values, dtype=float)
    if array.shape not in ((), shape):
        raise InputError(f"the {name} have the shape {array.shape}", f"Give one number, or the shape {shape}.")
    if not np.isfinite(array).all():
        raise InputError(f"there are gaps in the {name}", "Give a number for each step.")
    return np.broadcast_to(array, shape)


def _simulate(
    light: np.ndarray,
    air: np.ndarray,
    hours: np.ndarray,
    streams: Sequence[Stream],
    loads: np.ndarray,
    field: Field,
    tank: Tank,
    t_tank: float,
) -> dict[str, np.ndarray]:
    temperature, demand, surplus = net_loads(streams, loads)
    grid = temperature.tolist()
    bends = stops(tank, np.transpose(shifted_ranges(streams)).tolist(), [s.is_hot for s in streams])
    given = zip(*(a.tolist() for a in (light, air, hours, demand.cumulative_kw, surplus.cumulative_kw)), strict=True)
    stretches, t_end = [], []
    for index, (irradiance, temp_air, length, needed, spare) in enumerate(given):
        step = Step(field, tank, irradiance, temp_air, grid, needed, spare)
        for span, flows, reached in course(step, t_tank, length, bends):
            stretches.append((index, span / length, *flows))
            t_tank = reached
        t_end.append(t_tank)
    return {"t_end": np.array(t_end), **_step_means(np.array(stretches), demand, surplus)}


def _step_means(stretches: np.ndarray, demand: NetLoad, surplus: NetLoad) -> dict[str, np.ndarray]:
    """The tank serves the coldest demand and the collectors the next, while the hottest surplus is stored."""
    steps, weights = stretches[:, 0].astype(int), stretches[:, 1:2]
    firsts = np.flatnonzero(np.diff(steps, prepend=-1))

    def mean(values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values * weights, firsts)

    flows = dict(zip(Flows._fields, stretches[:, 2:].T, strict=True))
    drawn = mean(demand.share_of_coldest(steps, flows["drawn"]))
    served = mean(demand.share_of_coldest(steps, flows["drawn"] + flows["direct"]))
    stored = mean(1 - surplus.share_of_coldest(steps, surplus.cumulative_kw[steps, -1] - flows["surplus"]))
    return {
        **dict(zip(Flows._fields, mean(stretches[:, 2:]).T, strict=True)),
        "stream_net": demand.by_stream() + surplus.by_stream(),
        "stream_direct": demand.by_stream(served - drawn),
        "stream_store": demand.by_stream(drawn) + surplus.by_stream(stored),
    }


def _stream_heat(
    streams: Sequence[Stream], loads: np.ndarray, offered: np.ndarray, result: dict[str, np.ndarray]
) -> dict[str, np.ndarray]:
    recovered = np.maximum(offered - result["stream_net"], 0)
    rest = np.maximum(loads - recovered - result["stream_direct"] - result["stream_store"], 0)
    optional = np.array([s.optional for s in streams])
    return {
        "load_kw": loads,
        "recovered_kw": recovered,
        "direct_kw": result["stream_direct"],
        "store_kw": result["stream_store"],
        "utility_kw": rest * ~optional,
        "unused_kw": rest * optional,
    }


def _step_table(
    index: pd.Index,
    hours: np.ndarray,
    streams: Sequence[Stream],
    field: Field,
    result: dict[str, np.ndarray],
    heat: dict[str, np.ndarray],
) -> pd.DataFrame:
    hot = np.array([s.is_hot for s in streams])
    rise = result["collected"] / (field.flow_kw_per_k_m2 * field.area_m2) if field.area_m2 else 0.0
    columns = {
        "hours": hours,
        "t_tank": result["t_end"],
        "t_collector_out": result["t_tank"] + rise,
        "collected_kw": result["collected"],
        "direct_kw": result["direct"],
        "solar_stored_kw": np.maximum(result["collected"] - result["direct"] - result["dumped"], 0),
        "dumped_kw": result["dumped"],
        "surplus_stored_kw": result["surplus"],
        "from_store_kw": result["drawn"],
        "loss_kw": result["loss"],
        "recovered_kw": heat["recovered_kw"][:, ~hot].sum(axis=1),
        "backup_kw": heat["utility_kw"][:, ~hot].sum(axis=1),
        "cooling_kw": heat["utility_kw"][:, hot].sum(axis=1),
    }
    return pd.DataFrame(columns, index=index)


def _stream_table(index: pd.Index, streams: Sequence[Stream], heat: dict[str, np.ndarray]) -> pd.DataFrame:
    names = pd.DataFrame({"stream": [s.name for s in streams], "kind": [s.kind for s in streams]})
    table = pd.DataFrame({"time": index}).merge(names, how="cross")
    return table.assign(**{name: values.ravel() for name, values in heat.items()})
