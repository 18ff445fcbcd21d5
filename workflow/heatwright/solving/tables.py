"""From a solution to tidy tables."""

import numpy as np
import pandas as pd

from heatwright.model.assemble import Model
from heatwright.model.heat import quantity_of
from heatwright.model.investment import exact_cost, modelled_cost
from heatwright.results import UNMET, Tables, table
from heatwright.solving.network.tables import network_tables


def _repeated(labels: list[str | None], times: int) -> pd.Categorical:
    short = pd.Categorical(labels, categories=pd.Index([x for x in dict.fromkeys(labels) if x], dtype="str"))
    return pd.Categorical.from_codes(np.repeat(short.codes, times), dtype=short.dtype)


def _dispatch(model: Model, run: str, series: dict[tuple[str, str, str | None], np.ndarray]) -> pd.DataFrame:
    steps = model.context.timeline.frame()
    frame = steps.iloc[np.tile(np.arange(len(steps)), len(series))].reset_index(drop=True)
    frame.insert(0, "run", _repeated([run], len(frame)))
    for position, column in enumerate(("component", "quantity", "carrier")):
        frame[column] = _repeated([key[position] for key in series], len(steps))
    frame["value"] = np.concatenate([np.zeros(0), *series.values()]) + 0.0
    return frame


def _energy(model: Model, run: str, series: dict[tuple[str, str, str | None], np.ndarray]) -> pd.DataFrame:
    timeline = model.context.timeline
    flows: dict[tuple[str, str], list[np.ndarray]] = {}
    for (component, _, carrier), values in series.items():
        if carrier:
            flows.setdefault((component, carrier), []).append(values * timeline.hours * timeline.weight)
    rows = []
    for (component, carrier), parts in flows.items():
        by_year = np.reshape(parts, (len(parts), len(timeline.years), -1))
        given, taken = by_year.clip(min=0).sum(axis=(0, 2)), -by_year.clip(max=0).sum(axis=(0, 2))
        rows += [
            (run, y, component, carrier, g - t, g, t) for y, g, t in zip(timeline.years, given, taken, strict=True)
        ]
    return table("energy", rows)


def _sizes(model: Model, run: str, x: np.ndarray) -> pd.DataFrame:
    rows, years = [], sum(model.context.timeline.discount)
    for name, size in model.sizes.items():
        spec, added, investment = size.spec, x[size.column], float(size.investment(x)[0])
        modelled = modelled_cost(spec, added)
        ends = (
            [modelled * (end / spec.capex - 1) for end in spec.capex_range]
            if spec.capex_range and spec.capex
            else [0, 0]
        )
        changes = np.array([exact_cost(spec, added) - modelled, *ends])
        # The share of a change that the plant pays itself, if the subsidy follows the price.
        paid = investment / (modelled + spec.fixed_capex) if modelled else 1.0
        in_total_cost = changes * (paid * model.context.annuity(spec.lifetime) + spec.maintenance) * years
        figures = spec.existing, investment, investment + paid * changes[0], spec.lifetime
        rows.append((run, name, spec.existing + added, size.unit, *figures, size.owner, *in_total_cost))
    return table("sizes", rows)


def _streams(model: Model, run: str) -> pd.DataFrame:
    rows = [
        {"run": run, "component": e.component, "quantity": quantity_of(e.stream), "is_process": e.is_process}
        | vars(e.stream)
        for e in model.streams
    ]
    return table("streams", rows)


def tables_of(model: Model, x: np.ndarray, run: str, missed: dict[str, np.ndarray] | None = None) -> Tables:
    """`missed` are the slacks of a replay's balances. They appear as flows of the component "(unmet)"."""
    timeline = model.context.timeline
    x = x[: model.problem.columns]
    series = {key: values(x) for key, values in model.records.items()}
    series |= {(UNMET, "unmet", carrier): values for carrier, values in (missed or {}).items()}
    costs = {key: values(x) for key, values in model.costs.items()}
    emissions = {component: values(x) for component, values in model.emissions.items()}
    years = list(enumerate(timeline.years))
    further: dict[str, list[dict]] = {}
    for name, component, make in model.tables:
        further.setdefault(name, []).extend({"run": run, "component": component} | row for row in make(x))
    return {name: table(name, rows) for name, rows in further.items()} | {
        "sizes": _sizes(model, run, x),
        "costs": table("costs", [(run, *key, float(amounts @ timeline.discount)) for key, amounts in costs.items()]),
        "yearly_costs": table(
            "yearly_costs", [(run, year, *key, amounts[k]) for key, amounts in costs.items() for k, year in years]
        ),
        "emissions": table(
            "emissions", [(run, year, name, tonnes[k]) for name, tonnes in emissions.items() for k, year in years]
        ),
        **({"streams": _streams(model, run)} if model.streams else {}),
        **network_tables(model, x, run),
        "decisions": table("decisions", [(run, name, v) for name, own in model.decisions.items() for v in x[own]]),
        "energy": _energy(model, run, series),
        "dispatch": _dispatch(model, run, series),
    }
