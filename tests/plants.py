"""Tiny studies for tests. By default they last a few hours that count once, and an investment costs its capex."""

from pathlib import Path

import heatwright
from heatwright.study.load import parse_study


def document(components, hours=1, step=1, **sections):
    carriers = {
        carrier
        for spec in components.values()
        for carrier in (*(spec.get(key) for key in ("carrier", "input", "output")), *spec.get("other_flows", ()))
        if carrier
    }
    campaign = {"length": f"{hours} h", "operating_hours": f"{hours} h"}
    return {
        "format": 1,
        "name": "test",
        "time": {"year": 2021, "step": f"{step} h", "campaign": campaign},
        "economics": {"discount_rate": 0},
        "solver": {"gap": 0},
        "carriers": sorted(carriers),
        "components": components,
        **sections,
    }


def study(components, hours=1, step=1, **sections):
    return parse_study(document(components, hours, step, **sections), Path("test.yaml"))


def solve(components, hours=1, step=1, **sections):
    return heatwright.solve(study(components, hours, step, **sections), threads=1)


def days(count, typical_days, **more):
    """A `time` section for a few days that count once."""
    campaign = {"length": f"{count} d", "operating_hours": f"{count} d"}
    return {"year": 2021, "typical_days": typical_days, "campaign": campaign, **more}


def values(numbers, unit=None):
    return {"values": [float(number) for number in numbers], **({"unit": unit} if unit else {})}


def market(carrier, buy, **more):
    return {"type": "market", "carrier": carrier, "buy": buy, **more}


def demand(carrier, load):
    return {"type": "demand", "carrier": carrier, "load": load}


def converter(source, output, efficiency=1, **more):
    return {"type": "converter", "input": source, "output": output, "efficiency": efficiency, **more}


def storage(carrier, size, **more):
    return {"type": "storage", "carrier": carrier, "size": size, **more}


def costing(capex, **more):
    return {"capex": capex, "lifetime": 1, **more}


def size_of(result, component):
    return result.sizes.set_index("component").loc[component, "size"]


def cost_of(result, component, category):
    return result.costs.set_index(["component", "category"]).loc[(component, category), "cost"]


def kwh_of(result, component, carrier):
    energy = result.energy
    return energy.loc[(energy["component"] == component) & (energy["carrier"] == carrier), "kwh"].sum()


def series_of(result, component, quantity):
    dispatch = result.dispatch
    return dispatch.loc[(dispatch["component"] == component) & (dispatch["quantity"] == quantity), "value"].to_numpy()
