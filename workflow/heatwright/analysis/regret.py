"""What a design costs in a future that it was not made for."""

from dataclasses import replace

import numpy as np
import pandas as pd

from heatwright.model.assemble import Model
from heatwright.results import table
from heatwright.solving.optimise import Design, optimise
from heatwright.solving.replay import misfits, with_design, without_plans
from heatwright.solving.result import Result
from heatwright.solving.runner import Runner
from heatwright.study.schema import Study


def stranded_in(study: Study) -> list[str]:
    """A component that a scenario disables can still have been bought: it is paid for, and stands idle."""
    return [name for name, spec in study.components.items() if not spec.enabled]


def open_model(study: Study, own: Result, runner: Runner) -> Model:
    """The model on which a scenario's own result was designed, open to the designs of others."""
    return runner.model(study, runner.days_of(study, own), stranded_in(study))


def operate(model: Model, design: Design, run: str, runner: Runner) -> Result:
    study = model.context.study
    if names := misfits(model, design):
        return Result(run, "infeasible", message=f"This scenario does not allow that size of {', '.join(names)}.")
    problem = with_design(model, design)
    solution = optimise(model, problem, runner.solver(study), runner.effort(study, run), runner.threads, design)
    return runner.conclude(model, problem, solution, run)


def _over_every_step(study: Study, own: Result, other: Result, runner: Runner) -> tuple[float, float] | None:
    """A tight design can fail on another scenario's typical days and yet serve its real ones."""
    if np.isnan(own.replay_cost) or own.typical_days is None or own.replay_co2_excess_t or own.unmet_kwh:
        return None
    replayed = runner.replay(study, other, stranded_in(study))
    if replayed is None or replayed.unmet_kwh or replayed.co2_excess_t:
        return None
    regret = max(replayed.cost - own.replay_cost, 0.0)
    return regret, own.total_cost + regret


def regrets_in(study: Study, own: Result, results: list[Result], runner: Runner) -> pd.DataFrame:
    """The regret of each of `results` in one scenario: `study`, whose own solution is `own`."""
    model = open_model(study, own, runner) if own.is_solved else None
    rows = []
    for other in results:
        if model is None or not other.is_solved:
            unsolved = own if model is None else other
            operated = Result(other.run, unsolved.status, message=f"'{unsolved.run}' has no solution of its own.")
        elif other.run == own.run:
            operated = replace(own, message="")
        else:
            operated = operate(model, without_plans(other.design), f"{other.run} in {own.run}", runner)
        row = operated.total_cost - own.total_cost, operated.total_cost, operated.status, operated.message
        is_doubtful = operated.status == "infeasible" and model is not None and other.is_solved
        if is_doubtful and (replayed := _over_every_step(study, own, other, runner)):
            row = *replayed, "feasible", "From the replay over every step, since it misses a typical day."
        rows.append((other.run, own.run, *row))
    return table("regret", rows)
