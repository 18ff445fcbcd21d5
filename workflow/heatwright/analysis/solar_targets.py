"""Solar targeting: a first size for a run's field and store, and the curves behind it (Nemet 2014, chapters 3 to 5)."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from heatwright.analysis.solar_day import SolarDays, slice_errors, slice_table, solar_days
from heatwright.analysis.solar_payback import sized_for
from heatwright.analysis.solar_plant import SolarPlant, solar_plant
from heatwright.errors import InputError
from heatwright.model.context import Context
from heatwright.model.heat import stream_of
from heatwright.physics import capture
from heatwright.physics.solar_sizing import Pattern, count_patterns, design_pattern, sunny_days
from heatwright.physics.streams import Stream
from heatwright.physics.total_site import by_zone, site_profiles
from heatwright.results import Tables, table
from heatwright.series.inputs import Inputs
from heatwright.series.timeline import Timeline
from heatwright.study.schema import Study
from heatwright.study.solar_parts import KEY_PREFIX
from heatwright.study.solar_targets import Capture, SolarTargets


def solar_targets(study: Study, inputs: Inputs, run: str, spec: SolarTargets) -> Tables:
    """A run that cannot be sized has a row all the same, with the reason in `message`."""
    plant = solar_plant(study, inputs, spec.collector, spec.store, KEY_PREFIX)
    row: dict[str, Any] = {"run": run, "message": "No collector meets the process streams in this run."}
    frames: Tables = {}
    if plant is not None:
        row |= {"collector": plant.collector_name, "store": plant.store_name}
        try:
            _fill(row, frames, plant, Context.of(study, inputs, Timeline.chronological(inputs.calendar)), spec)
        except InputError as error:
            row["message"] = f"Not sized: {error}"
    tables = {name: table(name, frame.assign(run=run).to_dict("records")) for name, frame in frames.items()}
    return tables | {"solar_targets": table("solar_targets", [row])}


def _fill(row: dict[str, Any], frames: Tables, plant: SolarPlant, context: Context, spec: SolarTargets) -> None:
    """Fills both as far as it gets, since the slices and curves help to see why a sizing fails."""
    days = solar_days(plant, context, spec.t_limit)
    row["coverable_kwh_per_day"] = days.per_day("coverable_kw")
    row["yield_kwh_per_m2_day"] = days.per_day("yield_kw_per_m2")
    row["demand_kwh_per_day"] = days.per_day("demand_kw")
    frames |= {"solar_slices": slice_table(days, spec.tolerance), "solar_slice_errors": slice_errors(days)}
    busiest = days.factors[days.steps["demand_kw"].argmax()]
    streams = [replace(s, heat_kw=s.heat_kw * factor) for s, factor in zip(plant.streams, busiest, strict=True)]
    frames["capture_curves"] = _capture_curves(plant, streams, spec.capture)
    if len(by_zone(streams)) > 1:
        frames["site_profiles"] = site_profiles(streams)
    _require_sizable(plant, days)
    counted = count_patterns(sunny_days(days.daily_yields, days.per_day("yield_kw_per_m2"), spec.sunny_above))
    chosen = Pattern(**spec.pattern.model_dump()) if spec.pattern else design_pattern(counted, spec.spells_covered)
    sized = sized_for(chosen, plant, days, context, spec)
    row |= sized | {"message": " ".join(_cautions(plant, sized))}
    others = dict.fromkeys(Pattern(**pattern.model_dump()) for pattern in spec.compare)
    compared = [_compared(pattern, plant, days, context, spec) for pattern in others if pattern != chosen]
    frames["solar_patterns"] = _with_spells(pd.DataFrame([sized, *compared]), counted)


def _compared(pattern: Pattern, plant: SolarPlant, days: SolarDays, context: Context, spec: SolarTargets) -> dict:
    try:
        return sized_for(pattern, plant, days, context, spec)
    except InputError as error:
        return {"sunny": pattern.sunny, "shady": pattern.shady, "message": f"Not sized: {error}"}


def _with_spells(patterns: pd.DataFrame, counted: Counter[Pattern]) -> pd.DataFrame:
    ratios = (patterns["sunny"] + patterns["shady"]) / patterns["sunny"]
    covered = [sum(count for spell, count in counted.items() if spell.ratio <= ratio) for ratio in ratios]
    return patterns.assign(spells_covered=np.array(covered) / counted.total()).iloc[ratios.argsort(kind="stable")]


def _require_sizable(plant: SolarPlant, days: SolarDays) -> None:
    if not days.per_day("coverable_kw") > 0:
        raise InputError("no demand is left that solar heat can cover", "Check the temperatures of field and store.")
    if not days.per_day("yield_kw_per_m2") > 0:
        raise InputError("the collectors yield nothing on a clear day", "Lower their temperature or take better ones.")
    if (store := plant.store) is None:
        raise InputError("nights and shady days need a store", "Enable a 'hot_water_store' without a 'carrier'.")
    charge = stream_of(plant.study, "charge", store.t_cold, store.t_hot, "cold", store)
    if plant.collected.shifted_high < charge.shifted_high or plant.collected.shifted_low < charge.shifted_low:
        raise InputError(
            "the collectors are too cold to charge the store",
            "Put 't_inlet' and 't_outlet' at least the approach above its 't_cold' and 't_hot'.",
        )


def _cautions(plant: SolarPlant, sized: dict[str, float]) -> Iterator[str]:
    assert plant.store is not None
    field = plant.collector
    land = plant.study.limits.area[field.land] / field.land_per_size if field.land else np.inf
    if sized["area_m2"] > min(land, np.inf if field.size.max is None else field.size.max):
        yield "The area is more than the study allows."
    if plant.store.size.max is not None and sized["volume_m3"] > plant.store.size.max:
        yield "The volume is more than the study allows."
    if np.isnan(sized["investment"]):
        yield "The payback needs a 'capex' for both the field and the store."
    elif np.isnan(sized["heat_price"]):
        yield f"The payback needs '{KEY_PREFIX}heat_price', since the run has no single price of heat."
    elif np.isnan(sized["payback_years"]):
        yield "It never pays back: the upkeep is more than the saving."


def _capture_curves(plant: SolarPlant, streams: list[Stream], spec: Capture) -> pd.DataFrame:
    field, supply = plant.collected.dt_contribution, plant.delivered.dt_contribution
    t_melting = plant.delivered.t_high if spec.t_melting is None else spec.t_melting
    t_release = t_melting if spec.t_release is None else spec.t_release
    approaches, flow = (supply, field + supply), spec.collector_flow
    curves = {
        "direct": capture.direct_capture(streams, field, flow),
        "sensible": capture.sensible_capture(streams, *approaches, spec.supply_flow, flow),
        "latent": capture.latent_capture(streams, t_melting, *approaches, flow),
        "chemical": capture.chemical_capture(streams, t_release, spec.dt_reaction, *approaches, flow),
    }
    return pd.concat([curve.assign(curve=name) for name, curve in curves.items()], ignore_index=True)
