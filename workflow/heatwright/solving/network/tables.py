"""The exchangers of a solution, and their loads and temperatures in each state."""

import numpy as np
import pandas as pd

from heatwright.model.assemble import Model
from heatwright.model.network.formulation import STATE, share_name
from heatwright.model.network.network import NO_LOAD_KW, Network
from heatwright.model.network.superstructure import OWNER
from heatwright.results import Tables, table


def _exchangers(model: Model, network: Network, x: np.ndarray, run: str) -> pd.DataFrame:
    context, cost, rows = model.context, network.cost, []
    investments = cost.fixed * x[network.bought] + x[network.area_cost]
    factor = (context.annuity(cost.lifetime) + cost.maintenance) * sum(context.timeline.discount)
    for unit, added, investment in zip(network.units, x[network.added], investments, strict=True):
        if area := unit.existing_m2 + added:
            pipes = (dict.fromkeys(network.sides[pair[k]].pipe for pair in unit.pairs) for k in (0, 1))
            figures = area, unit.existing_m2, investment, investment * factor
            is_process = (any(network.sides[pair[k]].is_process for pair in unit.pairs) for k in (0, 1))
            rows.append((run, unit.name, *map(" or ".join, pipes), *is_process, unit.stage, *figures))
    return table("exchangers", rows)


def _loads(model: Model, network: Network, x: np.ndarray, run: str) -> pd.DataFrame:
    own, timeline = network.passages, model.context.timeline
    series = {quantity: values(x) for (owner, quantity, _), values in model.records.items() if owner == OWNER}
    state = series[STATE].astype(int)
    step_hours = timeline.hours * timeline.weight / len(timeline.years)
    state_hours = np.bincount(state, step_hours)
    carried = {name: np.bincount(state, step_hours * values) / state_hours for name, values in series.items()}
    temperatures, needed = np.array([values(x) for values in network.temperatures]), network.needed_m2(x)
    rows = []
    for passage in np.flatnonzero(network.is_connected(x) & (x[network.load] > NO_LOAD_KW)):
        name, number, load = network.units[own.unit[passage]].name, own.state[passage], x[network.load[passage]]
        hot, cold = (network.sides[side] for side in own.sides[:, passage])
        hours = state_hours[number]
        if own.has_rivals[passage]:
            hours *= carried[share_name(name, (cold if hot.is_process else hot).label)][number] / load
        rows.append((run, name, number, hot.label, cold.label, load, hours, *temperatures[:, passage], needed[passage]))
    return table("exchanger_loads", rows)


def network_tables(model: Model, x: np.ndarray, run: str) -> Tables:
    if model.network is None:
        return {}
    makers = {"exchangers": _exchangers, "exchanger_loads": _loads}
    return {name: make(model, model.network, x, run) for name, make in makers.items()}
