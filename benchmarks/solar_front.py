"""Eight points of `dairy_solar`, with all heat pumps and a flat plate field: python benchmarks/solar_front.py"""

import tempfile
from pathlib import Path

import pandas as pd
from measuring import measure, write_variant

FRONT = {
    "shares": [0.95, 0.9, 0.85, 0.8, 0.75, 0.7, 0.65, 0.6],
    "ends": False,
    "scenarios": "solar",
    "reference": "base",
}


def main(folder: Path) -> None:
    changes = {"scenarios": {"solar": {"components.flat_plate.enabled": True}}, "solver.replay": False}
    study = write_variant("dairy_solar", folder, changes | {"analyses.front": FRONT})
    whole = measure("-m", "heatwright", "run", study, "--out", folder)
    results = folder / "dairy_solar"
    print(pd.read_parquet(results / "runs.parquet")[["run", "status", "total_cost", "emissions_t", "gap", "seconds"]])
    job = pd.read_csv(results / "benchmarks/analyse.front.solar.tsv", sep="\t")
    print(f"the front's job: {job['s'][0]:.1f} s; the whole workflow: {whole}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
