"""What a built solar field and its tank will do in the weather of the next days (Nemet 2014, chapter 7)."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from heatwright.analysis.forecast_weather import Stepwise, local_times
from heatwright.analysis.solar_plant import SolarPlant
from heatwright.errors import InputError, suggest
from heatwright.model.heat import quantity_of
from heatwright.model.sunlight import curve_of
from heatwright.physics.collectors import useful_heat
from heatwright.physics.tank_forecast import Field, Forecast, Tank, forecast
from heatwright.results import read_table

# The weather at which the collectors' flow gives the study's rise from inlet to outlet, and the tank its stated loss.
_RATED_IRRADIANCE, _RATED_AIR_C = 1000.0, 20.0
_MOST_STEPS = 200_000
_NOT_SIMULATED = ("vapour_cycle", "heat_pump", "concentrating_pvt", "collector", "hot_water_store")


def built_size(plant: SolarPlant, name: str, results: Path | None, run: str, option: str) -> float:
    """From a results folder, or else from a study that fixes the size. `option` is the user's way to give it."""
    if results is None:
        size = next(plant.study.components[name].parts(name)).size
        if size.most_added:
            remedy = f"Give the design's folder as --results, or the size as {option}."
            raise InputError("is left to the optimiser", remedy, [plant.study.path, f"components.{name}.size"])
        return size.existing
    if not (results / "sizes.parquet").is_file():
        raise InputError("has no sizes.parquet", "Give the folder that holds a study's result tables.", [results])
    sizes = read_table(results / "sizes.parquet")
    if run not in set(sizes["run"]):
        raise InputError(f"has no design of the run '{run}'", suggest(run, sizes["run"].unique()), [results])
    found = sizes.loc[(sizes["run"] == run) & (sizes["component"] == name), "size"]
    if found.empty:
        raise InputError(f"the run '{run}' has no '{name}'", "Give the results of this very study.", [results])
    return max(float(found.iloc[0]), 0.0)


def equipment(plant: SolarPlant, area_m2: float, volume_m3: float) -> tuple[Field, Tank]:
    spec, store, curve = plant.collector, plant.store, curve_of(plant.collector)
    assert store is not None
    if volume_m3 < 1e-6:
        raise InputError(f"the design has no '{plant.store_name}'", "Give the tank's size as --volume.")
    field = Field(curve, area_m2)
    rated = useful_heat(_RATED_IRRADIANCE, _RATED_AIR_C, (spec.t_inlet + spec.t_outlet) / 2, curve)
    if rated > 0 and spec.t_outlet > spec.t_inlet:
        field = replace(field, flow_kw_per_k_m2=float(rated) / (spec.t_outlet - spec.t_inlet))
    span = store.t_hot - store.t_cold
    loss_when_full = store.loss_per_hour * volume_m3 * store.heat_capacity * span
    return field, Tank(
        volume_m3,
        t_max=store.t_hot,
        t_min=store.t_cold,
        loss_kw_per_k=loss_when_full / max(store.t_hot - _RATED_AIR_C, span),
        dt_contribution=plant.delivered.dt_contribution,
        takes_surplus=plant.study.heat.recovery != "none",
        kwh_per_m3_k=store.heat_capacity,
    )


def left_out(plant: SolarPlant) -> list[str]:
    """Notes on what the study has and the forecast does not follow."""
    store, notes = plant.store, []
    assert store is not None
    if store.charge_rate or store.discharge_rate or store.charge_efficiency * store.discharge_efficiency < 1:
        notes.append(f"The rates and efficiencies of '{plant.store_name}' are not applied.")
    simulated = plant.collector_name, plant.store_name
    others = [
        name for name, spec in plant.study.enabled.items() if spec.type in _NOT_SIMULATED and name not in simulated
    ]
    if others:
        notes.append(f"Not simulated: {', '.join(others)}. Heat that they would give counts as backup.")
    return notes


def simulate(
    plant: SolarPlant,
    field: Field,
    tank: Tank,
    t_start: float,
    weather: Stepwise,
    factors: Stepwise,
    step_hours: float | None = None,
) -> Forecast:
    """A row for each of the weather's steps, or for each `step_hours`.

    The simulation stops wherever the weather or a load changes, so longer rows lose no accuracy.
    """
    first, last = weather.edges[[0, -1]]
    shown = weather.edges
    if step_hours is not None:
        if not step_hours >= 1 / 60 or (last - first) / 3600 / step_hours > _MOST_STEPS:
            raise InputError("is too short", f"Give at least 1 min, and at most {_MOST_STEPS:,} steps.", ["--step"])
        shown = np.append(np.arange(first, last, round(step_hours * 3600)), last)
    edges = np.unique(np.concatenate([shown, weather.edges, factors.edges.clip(first, last)]))
    light, air = weather.at(edges[:-1]).T
    streams = [replace(stream, name=quantity_of(stream)) for stream in plant.streams]
    fine = forecast(pd.Series(light), air, np.diff(edges) / 3600, streams, field, tank, t_start, factors.at(edges[:-1]))
    fine.steps.insert(1, "irradiance", light)
    fine.steps.insert(2, "temp_air", air)
    return _in_rows(fine, np.searchsorted(edges, shown), local_times(shown[:-1], plant.study.site.timezone))


def _in_rows(fine: Forecast, bounds: np.ndarray, times: pd.DatetimeIndex) -> Forecast:
    """Means over the fine steps between `bounds`. The outlet's is weighted by the heat, and empty without any."""
    hours, collected = fine.steps["hours"].to_numpy(), fine.steps["collected_kw"].to_numpy()

    def mean(values: np.ndarray, weights: np.ndarray = hours) -> np.ndarray:
        total = np.add.reduceat(weights, bounds[:-1])[:, None]
        sums = np.add.reduceat(values.reshape(len(weights), -1) * weights[:, None], bounds[:-1])
        return sums / np.where(total > 0, total, np.nan)

    steps = pd.DataFrame(mean(fine.steps.to_numpy()), times, fine.steps.columns).assign(
        hours=np.add.reduceat(hours, bounds[:-1]),
        t_tank=fine.steps["t_tank"].to_numpy()[bounds[1:] - 1],
        t_collector_out=mean(fine.steps["t_collector_out"].to_numpy(), hours * collected).ravel(),
    )
    names = fine.streams[["stream", "kind"]].head(len(fine.streams) // len(hours))
    powers = {name: mean(values.to_numpy()).ravel() for name, values in fine.streams.filter(like="_kw").items()}
    return Forecast(steps, pd.DataFrame({"time": times}).merge(names, how="cross").assign(**powers))


def daily_totals(steps: pd.DataFrame) -> pd.DataFrame:
    """The kWh of the rows that begin on each local day, the highest backup, and the tank's temperature after them."""
    days = pd.DatetimeIndex(steps.index).strftime("%Y-%m-%d").rename("day")
    energy = steps.filter(like="_kw").mul(steps["hours"], axis=0).groupby(days).sum().add_suffix("h")
    by_day = steps.groupby(days)
    return energy.assign(peak_backup_kw=by_day["backup_kw"].max(), t_tank=by_day["t_tank"].last()).reset_index()


def balance_error_kwh(steps: pd.DataFrame, tank: Tank, t_start: float) -> float:
    """What went into the tank and did not come out, less what its temperature says that it gained."""
    net = steps["solar_stored_kw"] + steps["surplus_stored_kw"] - steps["from_store_kw"] - steps["loss_kw"]
    return float(net @ steps["hours"] - tank.kwh_per_k * (steps["t_tank"].iloc[-1] - t_start))
