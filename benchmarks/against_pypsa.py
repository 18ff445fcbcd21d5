"""One hourly year of `dairy_hub`, here and in PyPSA: python benchmarks/against_pypsa.py

PyPSA cannot give a minimum load to a size that is being chosen without binaries, so both go without. It gets its series
ready-made; heatwright's time includes making them from the weather, and auditing and writing the result.
"""

import json
import tempfile
from pathlib import Path

import pandas as pd
from measuring import measure, solve, write_variant

from heatwright import load_study
from heatwright.model.components.pv import profile
from heatwright.model.context import Context
from heatwright.series.inputs import read_inputs
from heatwright.series.timeline import Timeline

ONE_YEAR = {"economics.horizon": None, "time.typical_days": "all", "scenarios": {}}
NO_MINIMUM_LOADS = {"components.chiller.min_load": 0, "components.heat_pump.min_load": 0}
_PLAIN_KEYS = {"type", "carrier", "input", "output", "charge_rate", "discharge_rate", "loss_per_hour"}
_PLAIN_KEYS |= {"charge_efficiency", "discharge_efficiency"}


def write_for_pypsa(path: Path, folder: Path) -> None:
    """In MW and per MWh, as PyPSA is used."""
    study = load_study(path)
    inputs = read_inputs(study)
    context = Context.of(study, inputs, Timeline.chronological(inputs.calendar))
    by_step, by_year = context.by_step, context.by_year
    series, components, fixed = {"month": context.timeline.month_of}, {}, 0.0
    for name, spec in study.enabled.items():
        components[name] = own = {key: value for key, value in spec if key in _PLAIN_KEYS}
        if size := getattr(spec, "size", None):
            own |= {"annuity": 1000 * size.capex * context.annuity(size.lifetime), "max": size.max and size.max / 1000}
        if spec.type == "market":
            tax = by_step(spec.co2) * by_step(study.economics.co2_tax)
            series[f"{name} buy"] = 1000 * (by_step(spec.buy) + by_step(spec.fee) + tax)
            series |= {f"{name} sell": 1000 * by_step(spec.sell)} if spec.sell else {}
            own["peak_charge"], fixed = 1000 * by_year(spec.peak_charge)[0], fixed + by_year(spec.fixed_charge)[0]
        elif spec.type == "converter":
            ratios = {carrier: ratio.constant for carrier, ratio in spec.other_flows.items()}
            own |= {"efficiency": spec.efficiency.constant, "other_flows": ratios}
        elif spec.type in ("demand", "pv"):
            series[name] = by_step(spec.load) / 1000 if spec.type == "demand" else profile(spec, context)
    hub = {"carriers": study.carriers, "components": components, "fixed_charges": fixed}
    (folder / "hub.json").write_text(json.dumps(hub))
    pd.DataFrame(series).to_parquet(folder / "series.parquet")


def main(folder: Path) -> None:
    measured, row = solve(write_variant("dairy_hub", folder, ONE_YEAR), folder)
    print(f"heatwright, with minimum loads: {measured}, cost {row.total_cost:,.0f}, gap {row.gap:.3%}")
    study = write_variant("dairy_hub", folder, ONE_YEAR | NO_MINIMUM_LOADS)
    ours, row = solve(study, folder)
    print(f"heatwright:                     {ours}, cost {row.total_cost:,.0f}, gap {row.gap:.3%}")
    write_for_pypsa(study, folder)
    theirs = measure(Path(__file__).with_name("pypsa_hub.py"), folder)
    cost = float((folder / "cost.txt").read_text())
    print(f"PyPSA:                          {theirs}, cost {cost:,.0f}")
    print(f"{theirs.wall_s / ours.wall_s:.1f} times faster, cost {row.total_cost / cost - 1:+.3%}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
