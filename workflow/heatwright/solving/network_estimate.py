"""What the exchangers behind a heat cascade would take, by area and unit targets. It is no part of the optimum."""

from dataclasses import replace

import numpy as np
import pandas as pd

from heatwright.errors import InputError
from heatwright.model.assemble import Model
from heatwright.physics.exchangers import area_target, network_cost, unit_target
from heatwright.physics.streams import Stream
from heatwright.results import table

_MOST_STEPS = 200
# Loads below this share of a step's heat are the solver's rounding, not exchangers.
_NEGLIGIBLE = 1e-6


def _targets(streams: list[Stream], loads: np.ndarray) -> tuple[float, int]:
    flowing = [
        replace(s, heat_kw=load) for s, load in zip(streams, loads, strict=True) if load > _NEGLIGIBLE * loads.sum()
    ]
    return area_target(flowing), unit_target(flowing)


def network_estimate(model: Model, x: np.ndarray, run: str) -> pd.DataFrame:
    """For each zone, the step that needs the dearest network (Wallerand et al. 2018, Appendix A)."""
    context, cost = model.context, model.context.study.heat.exchanger_cost
    rows: list[dict] = []
    for zone in dict.fromkeys(entry.stream.zone for entry in model.streams) if cost else ():
        assert cost
        entries = [entry for entry in model.streams if entry.stream.zone == zone]
        streams = [entry.stream for entry in entries]
        loads = np.array([entry.load(x) for entry in entries]).T.clip(0)
        distinct = np.unique(loads.round(3), axis=0, return_index=True)[1]
        by_heat = distinct[np.argsort(-loads[distinct].sum(axis=1), kind="stable")]
        steps = by_heat[np.unique(np.linspace(0, len(by_heat) - 1, _MOST_STEPS).astype(int))]
        try:
            targets = [_targets(streams, loads[step]) for step in steps]
        except InputError as error:
            rows.append({"run": run, "zone": zone, "message": str(error)})
            continue
        prices = [network_cost(area, units, cost.fixed, cost.per_area, cost.exponent) for area, units in targets]
        (area, units), investment = targets[int(np.argmax(prices))], max(prices)
        yearly = investment * (context.annuity(cost.lifetime) + cost.maintenance)
        figures = {
            "area_m2": area,
            "units": units,
            "investment": investment,
            "cost": yearly * sum(context.timeline.discount),
        }
        rows.append({"run": run, "zone": zone, "message": "", **figures})
    return table("network_estimate", rows)
