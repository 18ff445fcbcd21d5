"""Marginal prices: the duals of the linear problem that is left when all on/off decisions stay as they are."""

import numpy as np
import pandas as pd

from heatwright.results import Tables, table
from heatwright.solving.optimise import row_duals
from heatwright.solving.progress import logger
from heatwright.solving.result import Result
from heatwright.solving.runner import Runner
from heatwright.study.schema import Study


def marginal_prices(study: Study, result: Result, runner: Runner) -> Tables:
    """Per kWh of each carrier in each step, and per tonne of each CO2 limit, in the money of their own year."""
    if not result.is_solved:
        return {}
    solved = runner.solve_model(runner.model(study, runner.days_of(study, result)), result.run, guess=result.design)
    model, timeline = solved.model, solved.model.context.timeline
    if not solved.solution.found:
        return {}
    effort = runner.effort(study, f"{result.run}, marginal prices")
    duals = row_duals(model, solved.solution.x, runner.solver(study), effort, runner.threads)
    if duals is None:
        logger.warning("%s: no marginal prices were found in time. Raise 'solver.time_limit'.", result.run)
        return {}
    discount = np.array(timeline.discount)
    kwh_per_kw = timeline.hours * timeline.weight * discount[timeline.year_index]
    steps = timeline.frame()
    # Steps that were merged share one row.
    by_carrier = {c: duals[rows] / np.bincount(rows, kwh_per_kw)[rows] for c, rows in model.balances.items()}
    prices = [steps.assign(run=result.run, carrier=name, price=by_carrier[name] + 0.0) for name in study.carriers]
    limits: list[tuple] = []
    if "co2" in model.limits:
        yearly = 0.0 - duals[model.limits["co2"]] / discount
        limits += [(result.run, "co2", year, price) for year, price in zip(timeline.years, yearly, strict=True)]
    if "co2_total" in model.limits:
        limits.append((result.run, "co2_total", None, 0.0 - duals[model.limits["co2_total"][0]]))
    columns = ["run", *steps.columns, "carrier", "price"]
    return {
        "marginal_prices": pd.concat(prices or [steps[:0]], ignore_index=True).reindex(columns=columns),
        "co2_prices": table("co2_prices", limits),
    }
