"""Recomputes a result from its tables and the study's inputs, without the optimisation model."""

from collections import defaultdict

import numpy as np
import pandas as pd

from heatwright.errors import AuditError
from heatwright.model.books import Books, Dispatch
from heatwright.model.components import module_of
from heatwright.model.context import Context
from heatwright.model.network.superstructure import OWNER
from heatwright.results import UNMET, Tables
from heatwright.solving.network.audit import audit_network
from heatwright.solving.second_law import check_second_law
from heatwright.study.components.solar import Solar


def _by_component(dispatch: pd.DataFrame) -> Dispatch:
    series: Dispatch = defaultdict(dict)
    steps, values = dispatch["step"].to_numpy(), dispatch["value"].to_numpy()
    groups = dispatch.groupby(["component", "quantity", "carrier"], observed=True, dropna=False, sort=False)
    numbers = groups.ngroup().to_numpy()
    for rows in np.split(np.lexsort((steps, numbers)), np.cumsum(np.bincount(numbers))[:-1]) if len(steps) else ():
        component, quantity, carrier = dispatch.iloc[rows[0]][["component", "quantity", "carrier"]]
        series[component][quantity, None if pd.isna(carrier) else carrier] = values[rows]
    return series


def _check_carriers(plant: Books, series: Dispatch, energy: pd.DataFrame) -> None:
    reported = energy.groupby(["component", "carrier"])["kwh"].apply(list).to_dict()
    for carrier in plant.context.study.all_carriers:
        flows = {name: [v for (_, of), v in own.items() if of == carrier] for name, own in series.items()}
        parts = np.array([np.zeros(len(plant.timeline)), *(v for values in flows.values() for v in values)])
        plant.equal(f"the balance of {carrier}", parts.clip(min=0).sum(axis=0), -parts.clip(max=0).sum(axis=0))
        for name, values in flows.items():
            if values:
                kwh = np.array(reported.get((name, carrier), np.nan))
                plant.equal(f"the yearly {carrier} of {name}", plant.over_year(np.sum(values, axis=0)), kwh)


def _check_costs(plant: Books, books: list[Books], tables: Tables, total_cost: float) -> None:
    reported = tables["costs"].set_index(["component", "category"])["cost"].to_dict()
    expected = {
        (b.name, category): amounts @ plant.timeline.discount for b in books for category, amounts in b.costs.items()
    }
    keys = list(reported | expected)
    turnover = sum(abs(cost) for cost in expected.values())
    for key in keys:
        difference = abs(reported.get(key, 0.0) - expected.get(key, 0.0))
        plant.require(f"the {key[1]} cost of {key[0]}", difference <= 1e-3 + 1e-7 * turnover, difference)
    difference = abs(sum(reported.values()) - total_cost)
    plant.require("the total cost", difference <= 1e-3 + 1e-9 * turnover, difference)


def _check_limits(plant: Books, books: list[Books], emissions_t: float, keeps_limits: bool) -> None:
    limits = plant.context.study.limits
    emissions = sum((b.emissions for b in books), np.zeros(len(plant.timeline.years)))
    plant.equal("the total emissions", emissions.sum(), emissions_t)
    if keeps_limits and limits.co2 is not None:
        plant.within("limits.co2", emissions, -np.inf, plant.context.by_year(limits.co2))
    if keeps_limits and limits.co2_total is not None:
        plant.within("limits.co2_total", emissions.sum(), -np.inf, limits.co2_total)
    for land, area in limits.area.items():
        users = {n: s for n, s in plant.context.study.enabled.items() if isinstance(s, Solar) and s.land == land}
        taken = sum(plant.sizes[name] * spec.land_per_size for name, spec in users.items())
        plant.within(f"limits.area.{land}", taken, 0.0, area)
    if limits.capital is not None:
        plant.within("limits.capital", sum(b.investment for b in books), -np.inf, limits.capital)


def audit(context: Context, tables: Tables, total_cost: float, emissions_t: float, keeps_limits: bool = True) -> None:
    """Raises `AuditError` unless balances, bounds, levels, limits and costs all follow from the tables."""
    series = _by_component(tables["dispatch"])
    books = []
    for name, spec in context.study.components.items():
        books.append(Books(context, name, series, tables))
        if name in context.operating:
            module_of(spec).audit(spec, books[-1])
        elif name in set(tables["sizes"]["owner"]):
            for part in spec.parts(name):
                books[-1].size(part)
    plant = Books(context, "the plant", series, tables)
    _check_carriers(plant, series, tables["energy"])
    unmet = {name: values for (_, name), values in series.get(UNMET, {}).items()}
    check_second_law(plant, books, unmet)
    if context.study.heat.recovery == "network" and any(own.streams for own in books):
        books.append(audit_network(plant.of(OWNER), books, tables, unmet))
    _check_costs(plant, books, tables, total_cost)
    _check_limits(plant, books, emissions_t, keeps_limits)
    if faults := [fault for checked in (*books, plant) for fault in checked.faults]:
        listed = "".join(f"\n  {fault}" for fault in faults[:20])
        raise AuditError(
            f"The result of {context.study.path} failed its audit. Do not use it; please report this.{listed}"
        )
