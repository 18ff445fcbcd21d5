"""Solves a hub in PyPSA, from its standard components. `against_pypsa.py` writes the input and starts this."""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa


def add_market(network: pypsa.Network, name: str, spec: dict, series: pd.DataFrame) -> None:
    bus = spec["carrier"]
    if spec["peak_charge"]:
        # One extendable connection for each month, open in that month alone, is a monthly peak charge.
        network.add("Bus", bus := f"{name} outside")
        for month in range(12):
            is_open = 1.0 * (series["month"] == month)
            link = {"bus0": bus, "bus1": spec["carrier"], "p_max_pu": is_open, "p_min_pu": -is_open}
            network.add("Link", f"{name} {month}", p_nom_extendable=True, capital_cost=spec["peak_charge"], **link)
    network.add("Generator", f"{name} buy", bus=bus, p_nom=1e6, marginal_cost=series[f"{name} buy"])
    if f"{name} sell" in series:
        selling = {"p_min_pu": -1, "p_max_pu": 0, "marginal_cost": series[f"{name} sell"]}
        network.add("Generator", f"{name} sell", bus=bus, p_nom=1e6, **selling)


def add_converter(network: pypsa.Network, name: str, spec: dict) -> None:
    """PyPSA sizes a link by its input."""
    efficiency = spec["efficiency"]
    others = {}
    for port, (carrier, ratio) in enumerate(spec["other_flows"].items(), start=2):
        others |= {f"bus{port}": carrier, f"efficiency{port}": ratio * efficiency}
    link = {"bus0": spec["input"], "bus1": spec["output"], "efficiency": efficiency, **others}
    network.add("Link", name, p_nom_extendable=True, capital_cost=spec["annuity"] * efficiency, **link)


def add_storage(network: pypsa.Network, name: str, spec: dict) -> None:
    rate = spec["discharge_rate"]
    network.add(
        "StorageUnit",
        name,
        bus=spec["carrier"],
        p_nom_extendable=True,
        max_hours=1 / rate,
        p_min_pu=-spec["charge_rate"] / rate,
        capital_cost=spec["annuity"] / rate,
        efficiency_store=spec["charge_efficiency"],
        efficiency_dispatch=spec["discharge_efficiency"],
        standing_loss=spec["loss_per_hour"],
        cyclic_state_of_charge=True,
    )


def main(folder: Path) -> None:
    hub, series = json.loads((folder / "hub.json").read_text()), pd.read_parquet(folder / "series.parquet")
    network = pypsa.Network()
    network.set_snapshots(series.index)
    network.add("Bus", hub["carriers"])
    for name, spec in hub["components"].items():
        if spec["type"] == "market":
            add_market(network, name, spec, series)
        elif spec["type"] == "converter":
            add_converter(network, name, spec)
        elif spec["type"] == "storage":
            add_storage(network, name, spec)
        elif spec["type"] == "demand":
            network.add("Load", name, bus=spec["carrier"], p_set=series[name])
        elif spec["type"] == "dump":
            network.add("Generator", name, bus=spec["carrier"], p_nom=1e6, p_min_pu=-1, p_max_pu=0)
        else:
            size = {"p_nom_extendable": True, "p_nom_max": spec["max"] or np.inf, "capital_cost": spec["annuity"]}
            network.add("Generator", name, bus=spec["carrier"], p_max_pu=series[name], **size)
    network.optimize(solver_name="highs", io_api="direct", include_objective_constant=False, log_to_console=False)
    (folder / "cost.txt").write_text(str(network.objective + hub["fixed_charges"]))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
