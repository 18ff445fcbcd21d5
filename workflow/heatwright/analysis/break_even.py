"""The highest capex at which a rejected technology would be built.

Whether it is built is decided by solving again, so fixed costs, least sizes and a limit on capital all count. Each
solution that builds it shows a capex at which its saving would be used up (Beck et al. 2022, Eq. 41 and 42).
Repeating that step is Dinkelbach's method; bisection takes over where it leads nowhere.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from heatwright.model.assemble import Model
from heatwright.model.problem import Problem
from heatwright.results import table
from heatwright.solving.optimise import is_decomposed, optimise
from heatwright.solving.replay import with_design
from heatwright.solving.result import Result
from heatwright.solving.runner import Runner
from heatwright.solving.solver import Solution
from heatwright.study.load import vary
from heatwright.study.schema import Study

PRECISION = 1e-3
_NEARLY_FREE = 1e-3
# A decomposition takes many rounds to reach the huge sizes of a low price, so it comes from above.
_FIRST_SHARES = 0.6, 0.3, 0.1
# With one purchase open, a close solve is quick.
_GAP_ALONE = 1e-5


@dataclass(frozen=True)
class _Probe:
    size: float
    used_up_at: float = np.nan


class _Run:
    """The solved run that rejected the technologies."""

    def __init__(self, study: Study, result: Result, runner: Runner, alone: bool) -> None:
        self.result, self.runner, self.alone = result, runner, alone
        self.days = runner.days_of(study, result)
        self.model = runner.model(study, self.days)
        self.is_cut_short = False

    def _with_all_else_kept(self, model: Model, offered: list[int]) -> Problem:
        """Only the `offered` sizes are on offer, and those that were built may change."""
        problem = with_design(model, self.result.design)
        built = [size.column for size in model.sizes.values() if problem.lower[size.column] > 0]
        lower, upper = problem.lower.copy(), problem.upper.copy()
        free = [column for column in built + offered if not model.network or column != model.network.total_added]
        lower[free], upper[free] = model.problem.lower[free], model.problem.upper[free]
        for added, flag in model.built_flags.items():
            # A single offer is taken as bought: its saving then tells whether it pays, without a search.
            if added not in offered or len(offered) == 1:
                lower[flag] = upper[flag] = added in built + offered
        return replace(problem, lower=lower, upper=upper, integer=problem.integer & (lower < upper))

    def solve(self, model: Model, offered: list[int], label: str) -> Solution:
        study, runner = model.context.study, self.runner
        effort, problem = runner.effort(study, label), model.problem
        if self.alone:
            effort, problem = replace(effort, gap=min(effort.gap, _GAP_ALONE)), self._with_all_else_kept(model, offered)
        solution = optimise(model, problem, runner.solver(study), effort, runner.threads, self.result.design)
        # A kept unit pays its fixed cost even at a size of zero, or the saving would jump between two probes.
        return replace(solution, x=np.maximum(solution.x, problem.lower)) if solution.found else solution

    @cached_property
    def cost(self) -> float:
        """What a technology must beat. It gets no credit for what a closer solve saves without it."""
        if not self.alone:
            return self.result.total_cost
        closer = self.solve(self.model, [], "break-even")
        self.is_cut_short = closer.status != "optimal"
        return min(self.result.total_cost, float(self.model.total_cost(closer.x)[0]) if closer.found else np.inf)


class _Candidate:
    """One technology, with its capex as a share of the study's."""

    def __init__(self, run: _Run, name: str) -> None:
        self.run, self.name, self.size = run, name, run.model.sizes[name]
        self.columns = [size.column for size in run.model.sizes.values() if size.key == self.size.key]
        self.is_cut_short = False

    def _study_at(self, share: float) -> Study:
        study, spec, unit = self.run.model.context.study, self.size.spec, self.size.unit

        def price(capex: float) -> str:
            return f"{float(capex * share)!r} {study.currency}/({unit or 1})".removesuffix("/(1)")

        tiers = {f"{start!r} {unit}": price(capex) for start, capex in spec.capex_above.items()}
        key = self.size.key
        return vary(study, overrides={f"{key}.capex": price(spec.capex or 0.0), f"{key}.capex_above": tiers})

    def probe(self, share: float) -> _Probe:
        model = self.run.runner.model(self._study_at(share), self.run.days)
        solution = self.run.solve(model, self.columns, f"break-even of {self.name}")
        if solution.status == "unbounded":
            return _Probe(np.inf)
        self.is_cut_short |= solution.status in ("feasible", "no_solution")
        added = solution.x[self.columns].sum() if solution.found else 0.0
        if added == 0:
            return _Probe(0.0)
        cost = float(model.total_cost(solution.x)[0])
        cost_per_share = (float(self.run.model.total_cost(solution.x)[0]) - cost) / (1 - share)
        saving = self.run.cost - cost
        # A purchase may lose money where it was forced, or within a search's gap.
        if saving < -1e-9 * abs(cost):
            return _Probe(0.0)
        return _Probe(added, share + saving / cost_per_share if cost_per_share > 0 else np.nan)

    def break_even(self) -> tuple[float, float]:
        """The share of the capex, and the size that is built just below it."""
        high = 1.0
        for low in (*_FIRST_SHARES * is_decomposed(self.run.model), _NEARLY_FREE):
            if (built := self.probe(low)).size > 0:
                break
            high = low
        else:
            return np.nan, np.nan
        while high - low > 2.001 * PRECISION * high:
            guesses = min(built.used_up_at, 1.0) * np.array([1 + PRECISION, 1 - PRECISION])
            has_progress = built.used_up_at > low * (1 + 1e-9)
            share = next((g for g in guesses if has_progress and low < g < high), (low + high) / 2)
            if (probe := self.probe(share)).size > 0:
                low, built = share, probe
            else:
                high = share
        return (built.used_up_at if low <= built.used_up_at <= high else low), built.size


def break_even_costs(study: Study, result: Result, runner: Runner, alone: bool = False) -> pd.DataFrame:
    """A row for each technology that `result`, the solved run of `study`, could have added but did not."""
    if not result.is_solved:
        return table("break_even")
    run = _Run(study, result, runner, alone)
    base, rows = run.model, []
    # Parts that share one `size` in the study, like a cycle's compressors, are one technology.
    for _, parts in result.sizes.groupby(result.sizes["component"].map(lambda name: base.sizes[name].key), sort=False):
        row = next(parts.itertuples())
        spec, name = base.sizes[row.component].spec, row.component if len(parts) == 1 else row.owner
        if spec.most_added == 0 or (parts["size"] > parts["existing"]).any():
            continue
        candidate = _Candidate(run, row.component)
        share, size = candidate.break_even() if spec.capex else (np.nan, np.nan)
        message = "It is not built even if its capex is next to nothing. " if np.isnan(share) else ""
        message += "It pays at about its own price, by less than the run's gap. " * bool(share > 1 - 3 * PRECISION)
        message += "All other choices were kept as they are. " * alone
        is_estimate = candidate.is_cut_short or run.is_cut_short
        message += "Some solves did not reach their gap, so this is an estimate." * is_estimate
        capex = spec.capex or 0.0
        rows.append((result.run, name, capex, capex * share, size, row.unit, 1 - share, message.strip()))
    return table("break_even", rows)
