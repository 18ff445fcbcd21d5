"""Both batch plants with heat integration, to a gap of 0.1 %: python benchmarks/batch.py"""

import tempfile
from pathlib import Path

from measuring import solve

from heatwright.pipeline.bundle import examples

if __name__ == "__main__":
    for name in ("batch_plant", "batch_plant_large"):
        with tempfile.TemporaryDirectory() as scratch:
            measured, row = solve(examples()[name], Path(scratch))
        print(f"{name:17}: {measured}; {row.seconds:.1f} s solving; profit {-row.total_cost:,.0f}, gap {row.gap:.3%}")
