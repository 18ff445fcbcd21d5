"""The highest capex at which a rejected technology would be built.

Whether it is built is decided by solving again, so fixed costs, least sizes and a limit on capital all count. Each
solution that builds it shows a capex at which its saving would be used up (Beck et al. 2022, Eq. 41 and 42).
Repeating that step is Dinkelbach's method; bisection takes over where it leads nowhere.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from heatwright.model.assemble import Model
from heatwright.model.problem import Problem
from heatwright.results import table
from heatwright.series.timeline import Timeline
from heatwright.solving.optimise import optimise
from heatwright.solving.replay import with_design
from heatwright.solving.result import Result
from heatwright.solving.runner import Runner
from heatwright.study.load import vary
from heatwright.study.schema import Study

PRECISION = 1e-3
_NEARLY_FREE = 1e-3
# With one purchase open, a close solve is quick.
_GAP_ALONE = 1e-5


@dataclass(frozen=True)
class _Probe:
    size: float
    used_up_at: float = np.nan


class _Candidate:
    """One technology, with its capex as a share of the study's."""

    def __init__(
        self, base: Model, base_result: Result, name: str, days: Timeline, runner: Runner, alone: bool
    ) -> None:
        self.base, self.base_result, self.name, self.days, self.runner = base, base_result, name, days, runner
        self.size = base.sizes[name]
        self.columns = [size.column for size in base.sizes.values() if size.key == self.size.key]
        self.alone, self.is_cut_short = alone, False

    def _with_all_else_kept(self, model: Model) -> Problem:
        """Only this technology is on offer, and those that were built may change their size."""
        problem = with_design(model, self.base_result.design)
        built = [size.column for size in model.sizes.values() if problem.lower[size.column] > 0]
        lower, upper = problem.lower.copy(), problem.upper.copy()
        free = [column for column in built + self.columns if not model.network or column != model.network.total_added]
        lower[free], upper[free] = model.problem.lower[free], model.problem.upper[free]
        for added, flag in model.built_flags.items():
            if added not in self.columns:
                lower[flag] = upper[flag] = added in built
        return replace(problem, lower=lower, upper=upper, integer=problem.integer & (lower < upper))

    def _study_at(self, share: float) -> Study:
        study, spec, unit = self.base.context.study, self.size.spec, self.size.unit

        def price(capex: float) -> str:
            return f"{float(capex * share)!r} {study.currency}/({unit or 1})".removesuffix("/(1)")

        tiers = {f"{start!r} {unit}": price(capex) for start, capex in spec.capex_above.items()}
        key = self.size.key
        return vary(study, overrides={f"{key}.capex": price(spec.capex or 0.0), f"{key}.capex_above": tiers})

    def probe(self, share: float) -> _Probe:
        study, runner = self._study_at(share), self.runner
        model = runner.model(study, self.days)
        effort = runner.effort(study, f"break-even of {self.name}")
        problem = self._with_all_else_kept(model) if self.alone else model.problem
        effort = replace(effort, gap=min(effort.gap, _GAP_ALONE)) if self.alone else effort
        solution = optimise(model, problem, runner.solver(study), effort, runner.threads, self.base_result.design)
        if solution.status == "unbounded":
            return _Probe(np.inf)
        self.is_cut_short |= solution.status != "optimal"
        added = solution.x[self.columns].sum() if solution.found else 0.0
        if added == 0:
            return _Probe(0.0)
        cost = float(model.total_cost(solution.x)[0])
        cost_per_share = (float(self.base.total_cost(solution.x)[0]) - cost) / (1 - share)
        saving = self.base_result.total_cost - cost
        # Within its gap, a search may buy what loses money.
        if saving < -1e-9 * abs(cost):
            return _Probe(0.0)
        return _Probe(added, share + saving / cost_per_share if cost_per_share > 0 else np.nan)

    def break_even(self) -> tuple[float, float]:
        """The share of the capex, and the size that is built just below it."""
        low, high, built = _NEARLY_FREE, 1.0, self.probe(_NEARLY_FREE)
        if built.size == 0:
            return np.nan, np.nan
        while high - low > 2.001 * PRECISION * high:
            guesses = built.used_up_at * np.array([1 + PRECISION, 1 - PRECISION])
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
    days = runner.days_of(study, result)
    base, rows = runner.model(study, days), []
    # Parts that share one `size` in the study, like a cycle's compressors, are one technology.
    for _, parts in result.sizes.groupby(result.sizes["component"].map(lambda name: base.sizes[name].key), sort=False):
        row = next(parts.itertuples())
        spec, name = base.sizes[row.component].spec, row.component if len(parts) == 1 else row.owner
        if spec.most_added == 0 or (parts["size"] > parts["existing"]).any():
            continue
        candidate = _Candidate(base, result, row.component, days, runner, alone)
        share, size = candidate.break_even() if spec.capex else (np.nan, np.nan)
        message = "It is not built even if its capex is next to nothing. " if np.isnan(share) else ""
        message += "It pays at about its own price, by less than the run's gap. " * bool(share > 1 - 3 * PRECISION)
        message += "All other choices were kept as they are. " * alone
        message += "Some solves did not reach their gap, so this is an estimate." if candidate.is_cut_short else ""
        capex = spec.capex or 0.0
        rows.append((result.run, name, capex, capex * share, size, row.unit, 1 - share, message.strip()))
    return table("break_even", rows)
