"""The area, the volume and the payback that follow from one pattern of sunny and shady days."""

import numpy as np

from heatwright.analysis.solar_day import SolarDays
from heatwright.analysis.solar_plant import SolarPlant
from heatwright.errors import InputError
from heatwright.model.context import Context
from heatwright.model.investment import exact_cost, subsidy_on
from heatwright.physics import solar_sizing as sizing
from heatwright.study.components.hub import Market
from heatwright.study.components.thermal import Boiler, HotWaterStore, Utility
from heatwright.study.fields import Varying
from heatwright.study.size import Size
from heatwright.study.solar_targets import SolarTargets


def _mean(context: Context, varying: Varying) -> float:
    return float(context.by_step(varying)[: context.timeline.slots].mean())


def replaced_heat_price(context: Context) -> float:
    """In the first year. NaN unless one boiler or hot utility does all heating, on a carrier from one market."""
    specs = context.study.enabled.values()
    heaters = [s for s in specs if isinstance(s, Boiler) or (isinstance(s, Utility) and s.known_kind == "hot")]
    if len(heaters) != 1 or getattr(heaters[0], "other_flows", None) or getattr(heaters[0], "output", None):
        return np.nan
    heater, running = heaters[0], _mean(context, heaters[0].running_cost)
    if heater.input is None:
        return running or np.nan
    markets = [s for s in specs if isinstance(s, Market) and s.carrier == heater.input and s.buy]
    if len(markets) != 1 or (buy := markets[0].buy) is None:
        return np.nan
    tax = _mean(context, context.study.economics.co2_tax) * _mean(context, markets[0].co2) * markets[0].co2_taxed
    efficiency = _mean(context, heater.efficiency) if isinstance(heater, Boiler) else 1.0
    return (_mean(context, buy) + _mean(context, markets[0].fee) + tax) / efficiency + running


def _store_size(
    store: HotWaterStore, heat_kwh: float, days: int, t_air: float, u_value: float | None
) -> tuple[float, float]:
    """The kWh that the store holds with its losses over `days`, and the share of its content that it loses an hour."""
    if u_value is None or not heat_kwh:
        # On average through the pattern, the store is half full.
        lost_share = 24 * days * store.loss_per_hour / 2
        if lost_share > 0.9:
            raise InputError(f"the store loses nearly all that it holds in {days} days", "Give a shorter 'pattern'.")
        return heat_kwh / (1 - lost_share), store.loss_per_hour
    tank = sizing.size_store(
        heat_kwh, store.t_cold, store.t_hot, days, t_air, 1000 * u_value, kwh_per_m3_k=store.heat_capacity
    )
    capacity = tank.volume_m3 * store.heat_capacity * (store.t_hot - store.t_cold)
    return capacity, tank.loss_kwh_per_day / 24 / (capacity / 2)


def _investment_and_upkeep(size: Size, amount: float) -> np.ndarray:
    """As if all of it were new."""
    if size.capex is None:
        return np.full(2, np.nan)
    gross = exact_cost(size, amount) + size.fixed_capex * (amount > 0)
    return np.array([gross - subsidy_on(size, amount), gross * size.maintenance])


def sized_for(
    pattern: sizing.Pattern, plant: SolarPlant, days: SolarDays, context: Context, spec: SolarTargets
) -> dict[str, float]:
    """The sizes come from the clear day, but the heat that they save from the weather of every step."""
    store, day, steps = plant.store, days.day, days.steps
    assert store is not None
    area = sizing.collector_area(days.per_day("coverable_kw"), days.per_day("yield_kw_per_m2"), pattern)
    swing = sizing.stored_heat(day["coverable_kw"], day["yield_kw_per_m2"], days.step_hours, pattern)
    t_air = float(steps["temp_air"].mean())
    capacity, loss = _store_size(store, swing / store.discharge_efficiency, pattern.days, t_air, spec.u)
    volume = capacity / (store.heat_capacity * (store.t_hot - store.t_cold))
    efficiencies = store.charge_efficiency, store.discharge_efficiency
    supply = area * steps["yield_kw_per_m2"]
    heat = sizing.usable_heat(steps["coverable_kw"], supply, days.step_hours, capacity, loss, *efficiencies)
    yearly = heat * context.timeline.repeats
    invested, upkeep = _investment_and_upkeep(plant.collector.size, area) + _investment_and_upkeep(store.size, volume)
    price = replaced_heat_price(context) if spec.heat_price is None else spec.heat_price
    saving = yearly * (price - _mean(context, plant.collector.running_cost)) - upkeep
    return {
        "sunny": pattern.sunny,
        "shady": pattern.shady,
        "area_m2": area,
        "volume_m3": volume,
        "investment": invested,
        "solar_kwh_per_year": yearly,
        "solar_share": heat / (steps["coverable_kw"].sum() * days.step_hours),
        "heat_price": price,
        "payback_years": invested / saving if saving > 0 else np.nan,
    }
