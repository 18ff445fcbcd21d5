"""The least cost for each level of emissions, by the augmented epsilon-constraint method (Mavrotas 2009)."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from heatwright.model.assemble import Model
from heatwright.model.context import Context
from heatwright.model.problem import NO_STEP, Problem
from heatwright.results import table
from heatwright.solving.optimise import is_decomposed, optimise
from heatwright.solving.result import Result
from heatwright.solving.runner import Runner, Solved
from heatwright.solving.solver import Solution
from heatwright.study.analyses import Front
from heatwright.study.load import vary
from heatwright.study.schema import Study

# All of the emissions weigh this share of the cost: enough to break a tie, too little to move an optimum.
_AUGMENTATION = 1e-5
# A cap at exactly the least emissions is at the mercy of rounding.
_CAP_MARGINS = (1e-8, 1e-5)
_SAME = 1e-6
_DEAR_END = (
    "The last tonnes more than double the cost. Give the sizes a 'max', or end the front at a 'max_abatement_cost'."
)


@dataclass(frozen=True)
class _Point:
    result: Result
    cap: float = np.nan


class _Tracer:
    def __init__(self, study: Study, scenario: str, spec: Front, runner: Runner, reference: Result | None) -> None:
        self.study, self.spec, self.runner = study, spec, runner
        self.prefix = f"front.{scenario}"
        self.reference = reference

    @cached_property
    def first(self) -> Solved:
        """The run without a cap. Caps against a named reference can do without it."""
        return self.runner.solve(self.study, self.prefix, replay=False)

    @cached_property
    def weight(self) -> float:
        result = self.reference if self.reference and self.reference.is_solved else self.first.result
        return _AUGMENTATION * max(abs(result.total_cost), 1.0) / result.emissions_t if result.emissions_t > 0 else 0.0

    def _augmented(self, model: Model) -> Problem:
        return model.problem.minimising(model.total_cost + model.total_emissions.scaled(self.weight))

    def under(self, cap: float, run: str) -> Solved:
        own = self.study.limits.co2_total
        capped = vary(self.study, overrides={"limits.co2_total": f"{float(cap if own is None else min(cap, own))!r} t"})
        return self.runner.solve(capped, run, self.spec.replay, self._augmented)

    def _least_emissions(self, problem: Problem) -> Solution:
        model = self.first.model
        scale = 1 / (np.abs(model.total_emissions.matrix.data).max(initial=0.0) or 1.0)
        problem = problem.minimising(model.total_emissions.scaled(scale))
        effort = replace(self.runner.effort(self.study, self.prefix), watch=None)
        solver = self.runner.solver(self.study).fork()
        return optimise(model, problem, solver, effort, self.runner.threads, self.first.result.design)

    def _at(self, least: Solution, run: str, margins: tuple[float, ...] = _CAP_MARGINS) -> Result:
        """The cheapest design among those that emit no more than `least`."""
        result = Result(run, "no_solution", message="The least emissions were not found in time.")
        for margin in margins if least.found else ():
            tonnes = max(float(self.first.model.total_emissions(least.x)[0]), 0.0)
            result = self.under(tonnes * (1 + margin), run).result
            if result.status != "infeasible":
                break
        return result

    def cheapest(self, run: str) -> Result:
        model, first = self.first.model, self.first.result
        if first.emissions_t > 0 and first.gap <= _SAME and not is_decomposed(model):
            at_cost = model.problem.with_rows(model.total_cost, upper=first.total_cost + 1e-10 * abs(first.total_cost))
            result = self._at(self._least_emissions(at_cost), run)
            if result.is_solved and result.total_cost <= first.total_cost + _SAME * abs(first.total_cost):
                return result
        # Within a gap, ties cannot be told from near ties, so the augmentation alone decides.
        return self.runner.solve(self.study, run, self.spec.replay, self._augmented).result

    def _worth_avoiding(self, price: float, run: str) -> Result:
        def at_price(model: Model) -> Problem:
            like_a_tax = price * np.array([model.context.timeline.discount])
            return model.problem.minimising(model.total_cost + model.yearly_emissions.combined(like_a_tax))

        return self.runner.solve(self.study, run, self.spec.replay, at_price).result

    def cleanest(self, run: str) -> Result:
        if self.spec.max_abatement_cost:
            return self._worth_avoiding(self.spec.max_abatement_cost, run)
        # The on/off rules seldom change the least emissions, so the quick way without them is tried first.
        problem = self.first.model.problem
        quick = replace(problem, switches=problem.switches[np.flatnonzero(problem.switches.step == NO_STEP)])
        result = self._at(self._least_emissions(quick), run)
        return result if result.is_solved else self._at(self._least_emissions(problem), run)


def _covers(one: Result, other: Result) -> bool:
    """Whether `one` is no worse than `other` in both respects."""
    pairs = (one.total_cost, other.total_cost), (one.emissions_t, other.emissions_t)
    return all(mine <= theirs + _SAME * abs(theirs) + 1e-9 for mine, theirs in pairs)


def _undominated(points: list[_Point]) -> list[_Point]:
    """Of points that are the same, the first stays. Points without a solution stay, as marked rows."""
    kept: list[_Point] = []
    for point in points:
        if not any(_covers(earlier.result, point.result) for earlier in kept):
            kept = [earlier for earlier in kept if not _covers(point.result, earlier.result)] + [point]
    return sorted(kept, key=lambda p: -(p.result.emissions_t if p.result.is_solved else np.nan_to_num(p.cap, nan=-1.0)))


def _with_remark_on_dear_end(points: list[_Point]) -> list[_Point]:
    """The least emissions are sought at any cost, which can buy a store for a whole season to avoid a few tonnes."""
    if len(points) < 3:
        return points
    before, last = points[-2].result, points[-1].result
    if not last.total_cost > 2 * before.total_cost > 0:
        return points
    return [*points[:-1], replace(points[-1], result=replace(last, message=f"{last.message} {_DEAR_END}".strip()))]


def _before_tax(result: Result, discount: pd.Series) -> tuple[float, float]:
    """The cost without the CO2 tax, and what a tax of 1 in each year would add to it."""
    costs, emissions = result.costs, result.table("emissions")
    untaxed = result.total_cost - costs.loc[costs["category"] == "co2_tax", "cost"].sum()
    return untaxed, float((emissions["emissions_t"] * emissions["year"].map(discount)).sum())


def _table(points: list[_Point], scenario: str, reference: Result, discount: pd.Series) -> pd.DataFrame:
    rows, previous = [], None
    reference_cost, reference_tonnes = _before_tax(reference, discount)
    for number, point in enumerate(points):
        result = point.result
        abatement = tax = levelised = np.nan
        if result.is_solved:
            if previous is not None:
                abatement = (result.total_cost - previous.total_cost) / (previous.emissions_t - result.emissions_t)
            cost, tonnes = _before_tax(result, discount)
            if previous is not None and (avoided := _before_tax(previous, discount)[1] - tonnes) > 0:
                levelised = (result.total_cost - previous.total_cost) / avoided
            if reference_tonnes - tonnes > _SAME * reference_tonnes:
                tax = (cost - reference_cost) / (reference_tonnes - tonnes)
            previous = result
        figures = result.total_cost, result.emissions_t, abatement
        rows.append((result.run, *figures, scenario, number, result.status, point.cap, tax, reference.run, levelised))
    return table("front", rows)


def trace_front(
    study: Study, scenario: str, spec: Front, runner: Runner, reference: Result | None = None
) -> tuple[list[Result], pd.DataFrame]:
    """The runs of the front of `study`, which is that scenario's run, and its table from cheapest to cleanest."""
    tracer = _Tracer(study, scenario, spec, runner, reference)
    timeline, prefix = Context.of(study, runner.inputs(study), runner.days(study)).timeline, tracer.prefix
    cheapest = reference if reference and reference.is_solved and not spec.ends else tracer.first.result
    points = [_Point(replace(cheapest, run=f"{prefix}.0"))]
    if cheapest.is_solved:
        inner = len(spec.caps or spec.shares) or spec.points - 2
        points = []
        if spec.ends:
            points = [_Point(tracer.cheapest(f"{prefix}.0")), _Point(tracer.cleanest(f"{prefix}.{inner + 1}"))]
            cheapest = points[0].result if points[0].result.is_solved else cheapest
        caps = list(spec.caps) or [share * (reference or cheapest).emissions_t for share in spec.shares]
        if not caps:
            caps = list(
                np.linspace(cheapest.emissions_t, np.nan_to_num(points[1].result.emissions_t), spec.points)[1:-1]
            )
        for number, cap in enumerate(sorted(caps, reverse=True), start=1):
            run = f"{prefix}.{number}"
            unknown = Result(run, "no_solution", message="The reference has no emissions to take a share of.")
            points.append(_Point(unknown if np.isnan(cap) else tracer.under(cap, run).result, cap))
    points = _undominated(points)
    if spec.ends and not spec.max_abatement_cost:
        points = _with_remark_on_dear_end(points)
    front = _table(points, scenario, reference or cheapest, pd.Series(timeline.discount, timeline.years))
    return [replace(point.result, kind="front") for point in points], front
