"""Exchanger network synthesis on published stream tables, by exact cost against the best known.

HEATWRIGHT_TEST_DATA=/folder/with/benchmarks python benchmarks/networks.py [part of a file name]
"""

import json
import os
import sys
import time
from pathlib import Path

import heatwright
from heatwright.study.load import parse_study
from heatwright.study.schema import Study

# Stages, the least approach in K and the seconds allowed. The aromatics plant's source states no least approach.
SETTINGS = {
    "yee_grossmann_2h2c_synheat": (2, 10, 30),
    "10sp1_5h5c": (2, 10, 180),
    "linnhoff_ahmad_aromatics_4h5c": (4, 10, 180),
}
SECONDS_TO_REPORT = 5


def course(row: dict) -> dict:
    return {key: row[key] for key in ("t_supply", "t_target", "kind")} | {"htc": f"{row['htc']} kW/(m2 K)"}


def study_of(case: dict, stages: int, dt_min: float, seconds: float) -> Study:
    """The cases give yearly costs, so one hour stands for the year, and exchangers last one year."""
    law = case["exchanger_cost"]
    cost = {"fixed": f"{law['fixed']} EUR", "per_area": f"{law['area_factor']} EUR/m2", "lifetime": 1}
    streams = {row["name"]: course(row) | {"heat": f"{row['heat_kw']} kW"} for row in case["streams"]}
    utilities = {
        row["name"]: {"type": "utility", "running_cost": f"{row['price']} EUR/kWh", **course(row)}
        for row in case["utilities"]
    }
    document = {
        "format": 1,
        "name": "network",
        "time": {"year": 2021, "campaign": {"length": "1 h", "operating_hours": "1 h"}},
        "economics": {"discount_rate": 0},
        "solver": {"time_limit": f"{seconds - SECONDS_TO_REPORT} s"},
        "heat": {
            "recovery": "network",
            "dt_min": f"{dt_min} K",
            "exchanger_cost": cost | {"exponent": law["area_exponent"]},
            "network": {"stages": stages},
        },
        "components": {"plant": {"type": "process", "streams": streams}, **utilities},
    }
    return parse_study(document, Path("network.yaml"))


def main(only: str = "") -> None:
    folder = Path(os.environ["HEATWRIGHT_TEST_DATA"]) / "benchmarks" / "networks"
    print("| Case | Exchangers | Cost | Best known | Difference | Proven gap | Wall s | CPU s |\n" + "|---" * 8 + "|")
    for name in (name for name in SETTINGS if only in name):
        case = json.loads((folder / f"{name}.json").read_text())
        wall, cpu = time.perf_counter(), time.process_time()
        result = heatwright.solve(study_of(case, *SETTINGS[name]), threads=1)
        cost, best = result.total_cost, case["expected"]["total_annual_cost"]
        print(
            f"| {name} | {len(result.table('exchangers'))} | {cost:,.0f} | {best:,.0f} | {cost / best - 1:+.2%} "
            f"| {result.gap:.1%} | {time.perf_counter() - wall:.0f} | {time.process_time() - cpu:.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
