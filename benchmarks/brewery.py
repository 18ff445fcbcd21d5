"""Time the brewery's scenarios without their replay, and compare with planning the process and the supply in turn.

python benchmarks/brewery.py [--data FOLDER] [--seconds 300] [--threads 2] [--in-turn] [SCENARIO ...]
"""

import argparse
import os
from functools import partial
from pathlib import Path

import numpy as np
import yaml

import heatwright
from heatwright.model.assemble import Model
from heatwright.model.ledger import PLAN_MARK
from heatwright.model.network.superstructure import OWNER
from heatwright.model.problem import Problem
from heatwright.solving.result import Result
from heatwright.solving.runner import Runner
from heatwright.study.load import vary

CONFIG = Path(__file__).parents[1] / "config"
PAPER = ["today", "base", "prices_2025", "prices_2030", "cut_25", "cut_50", "cut_100", "new_boiler"]


def real_data(folder: Path) -> dict:
    text = (CONFIG / "real_data.yaml").read_text(encoding="utf-8").replace("$data", str(folder.resolve()))
    return yaml.safe_load(text)["overrides"]["brewery"]


def with_process_of(first: Result, model: Model) -> Problem:
    """The schedule and the exchangers stay as they were chosen for today's supply."""
    kept = {name: own for name, own in model.decisions.items() if PLAN_MARK in name or name.startswith(OWNER)}
    design = first.design
    values = [design.get(name, np.zeros(len(own))) for name, own in kept.items()]
    return model.problem.fixing(np.concatenate(list(kept.values())), np.concatenate(values))


def cpu_seconds() -> float:
    """With those of the search's worker processes."""
    return sum(os.times()[:4])


def row(result: Result, cpu: float) -> str:
    if not result.is_solved:
        return f"| {result.run} | {result.status} | | | {result.seconds:.0f} | {cpu:.0f} | |"
    bought = result.sizes[result.sizes["investment"] > 0]
    sizes = ", ".join(f"{size.component} {size.size - size.existing:.0f} {size.unit}" for size in bought.itertuples())
    figures = f"{result.total_cost:,.0f} | {result.emissions_t:.1f} | {result.gap:.2%}"
    return f"| {result.run} | {figures} | {result.seconds:.0f} | {cpu:.0f} | {sizes} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", default=PAPER)
    parser.add_argument("--data", type=Path, help="the folder of real prices and weather")
    parser.add_argument("--seconds", type=float, default=300, help="the time limit of each search")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--in-turn", action="store_true", help="fix schedule and exchangers before the supply")
    options = parser.parse_args()
    overrides = real_data(options.data) if options.data else {}
    overrides |= {"solver.time_limit": f"{options.seconds} s"}
    study, runner, adjust = heatwright.load_study(CONFIG / "studies/brewery.yaml"), Runner(options.threads), None
    if options.in_turn:
        first = runner.solve(vary(study, "today", overrides | {"heat.network.new": True}), replay=False).result
        adjust = partial(with_process_of, first)
    print("| Scenario | Cost | CO2 t | Gap | Wall s | CPU s | Bought |\n" + "|---" * 7 + "|")
    for name in options.scenarios:
        cpu = cpu_seconds()
        result = runner.solve(vary(study, name, overrides), name, replay=False, adjust=adjust).result
        print(row(result, cpu_seconds() - cpu), flush=True)


if __name__ == "__main__":
    main()
