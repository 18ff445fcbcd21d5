"""A sweep against separate solves, and a large grid: python benchmarks/sweeps.py [sweep] [grid]"""

import sys
import tempfile
from pathlib import Path

import pandas as pd
import yaml
from measuring import measure, solve, write_variant

TAXES = [f"{tax} EUR/t" for tax in range(100, 300, 10)]
SMALL_PLANT = """
format: 1
name: grid
time: {year: 2021, campaign: {length: 1 d}}
economics: {discount_rate: 0.05}
series: {price: {daily: [40, 90, 60, 120], unit: EUR/MWh}, load: {daily: [1, 3, 2], unit: MW}}
carriers: [power, gas, heat]
components:
  grid: {type: market, carrier: power, buy: price}
  gas: {type: market, carrier: gas, buy: 40 EUR/MWh, co2: 0.2 t/MWh}
  boiler: {type: converter, input: gas, output: heat, efficiency: 0.9}
  pump: {type: converter, input: power, output: heat, efficiency: 3, size: {capex: 800 EUR/kW, lifetime: 20}}
  load: {type: demand, carrier: heat, load: load}
"""


def sweep(folder: Path) -> None:
    """The workflow's time includes Snakemake, the base run, collecting and the report."""
    changes = {"scenarios": {}, "solver.replay": False, "analyses.sweeps.tax": {"economics.co2_tax.2030": TAXES}}
    study = write_variant("dairy_hub", folder, changes)
    whole = measure("-m", "heatwright", "run", study, "--out", folder / "swept")
    swept = pd.read_parquet(folder / "swept/dairy_hub/runs.parquet").query("kind == 'sweep'")["total_cost"].to_numpy()
    jobs = pd.concat(pd.read_csv(path, sep="\t") for path in folder.glob("swept/*/benchmarks/analyse.*"))
    print(f"the workflow: {whole}; its {len(jobs)} sweep jobs took {jobs['s'].sum():.1f} s together")
    separate = [solve(study, folder, "--set", f"economics.co2_tax.2030={tax}") for tax in TAXES]
    wall, cpu = (sum(getattr(measured, key) for measured, _ in separate) for key in ("wall_s", "cpu_s"))
    print(f"{len(TAXES)} separate solves: {wall:.1f} s wall, {cpu:.1f} s CPU")
    print(f"the workflow takes {whole.wall_s / wall:.2f} of their wall time and {whole.cpu_s / cpu:.2f} of their CPU")
    print(f"the costs differ by {abs(swept / [row.total_cost for _, row in separate] - 1).max():.4%} at most")


def grid(folder: Path) -> None:
    for count in (1, 10):
        values = {
            "components.gas.buy": [f"{20 + 5 * n} EUR/MWh" for n in range(count)],
            "components.pump.size.capex": [f"{400 + 100 * n} EUR/kW" for n in range(10)],
            "economics.co2_tax": [f"{30 * n} EUR/t" for n in range(10)],
        }
        study, out = folder / "grid.yaml", folder / f"grid{count}"
        study.write_text(SMALL_PLANT + yaml.safe_dump({"analyses": {"sweeps": {"grid": values}}}))
        dry = measure("-m", "heatwright", "run", study, "--out", out, "--dry-run")
        whole = measure("-m", "heatwright", "run", study, "--out", out)
        runs = pd.read_parquet(out / "grid/runs.parquet").query("kind == 'sweep' and status == 'optimal'")
        jobs = pd.concat(pd.read_csv(path, sep="\t") for path in out.glob("*/benchmarks/analyse.*"))
        print(
            f"{len(runs):4} runs: {whole}; largest sweep job {jobs['max_rss'].max():.0f} MB; dry run {dry.wall_s:.1f} s"
        )


if __name__ == "__main__":
    for name in sys.argv[1:] or ["sweep", "grid"]:
        with tempfile.TemporaryDirectory() as scratch:
            {"sweep": sweep, "grid": grid}[name](Path(scratch))
