"""Takes a study from its inputs to an audited result."""

import json
import time
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from heatwright.errors import located
from heatwright.model.assemble import Model
from heatwright.model.build import build_model
from heatwright.model.context import Context
from heatwright.model.problem import Problem
from heatwright.results import REPLAY_TABLES, table
from heatwright.series.aggregate import aggregation_key, choose_days
from heatwright.series.inputs import Inputs, check_inputs, read_inputs, reading_key
from heatwright.series.overview import cautions_table, duration_curves, inputs_table
from heatwright.series.timeline import Timeline
from heatwright.solving.audit import audit
from heatwright.solving.diagnosis import diagnose, explain_unbounded
from heatwright.solving.network_estimate import network_estimate
from heatwright.solving.optimise import Design, design_of, has_fixed_design, is_decomposed, optimise, start_from
from heatwright.solving.progress import Progress, logger
from heatwright.solving.replay import Replay, days_to_add, misfits, replay
from heatwright.solving.result import Result
from heatwright.solving.search import search
from heatwright.solving.solver import Deadline, Effort, Solution, Solver, solver_for
from heatwright.solving.tables import tables_of
from heatwright.study.load import vary
from heatwright.study.schema import BASE_RUN, Study

T = TypeVar("T")
Adjust = Callable[[Model], Problem]
"""Gives the problem to solve in place of a model's own, with rows added or another objective."""

_MOST_REDESIGNS = 8
_KEPT_INPUTS = 4
_DAYS_FOR_A_GUESS = 8
_UNPROVEN = "The search stopped before it had proven the gap asked for."
_LOOSE_BOUND = " The bound behind the gap underrates new exchangers, so the design may be better than the gap says."


@dataclass(frozen=True)
class Solved:
    """A result with the model behind it, for analyses that go on from there."""

    result: Result
    model: Model
    solution: Solution


class Runner:
    """Solves runs one after another. They share their inputs, their typical days and a warm solver where they can."""

    def __init__(self, threads: int = 1, downloads: Path | None = None) -> None:
        self.threads, self.downloads = threads, downloads
        self._inputs: dict[str, Inputs] = {}
        self._days: dict[str, Timeline] = {}
        self._solvers: dict[str, Solver] = {}
        self._last_start: tuple[list[str], Design] = [], {}

    @staticmethod
    def _kept(store: dict[str, T], key: Any, make: Callable[[], T]) -> T:
        text = json.dumps(key, default=str)
        store[text] = store.pop(text) if text in store else make()
        if len(store) > _KEPT_INPUTS:
            del store[next(iter(store))]
        return store[text]

    def inputs(self, study: Study, given: Inputs | None = None) -> Inputs:
        return self._kept(self._inputs, reading_key(study), lambda: given or read_inputs(study, self.downloads))

    def days(self, study: Study, given: Timeline | None = None) -> Timeline:
        key = reading_key(study), aggregation_key(study)
        return self._kept(self._days, key, lambda: given or choose_days(study, self.inputs(study)))

    def solver(self, study: Study) -> Solver:
        with located(study.path):
            return self._kept(
                self._solvers, (study.solver.name, study.solver.options), lambda: solver_for(study.solver)
            )

    def model(self, study: Study, days: Timeline | None = None, stranded: Collection[str] = ()) -> Model:
        inputs = self.inputs(study)
        check_inputs(study, inputs)
        return build_model(Context.of(study, inputs, days or self.days(study)), stranded)

    def days_of(self, study: Study, result: Result) -> Timeline:
        """The days on which an earlier result was designed."""
        added = result.table("added_days")["day"].tolist()
        return choose_days(study, self.inputs(study), added) if added else self.days(study)

    @staticmethod
    def effort(study: Study, label: str) -> Effort:
        return Effort(study.solver.gap, Deadline.after(study.solver.time_limit * 3600), watch=Progress(label))

    def _guess(self, model: Model, effort: Effort) -> Design:
        """A start for the decomposition: the design for a few days of the middle year, on/off rules ignored."""
        if has_fixed_design(model, model.problem):
            return {}
        study, years, days = model.context.study, model.context.study.years, model.context.timeline
        is_whole_year = days.is_chronological and study.time.campaign is None
        few = "auto" if study.time.day_types else _DAYS_FOR_A_GUESS
        overrides: dict[str, Any] = {"time.typical_days": few} if is_whole_year else {}
        if study.economics.horizon:
            overrides["economics.horizon"] = dict.fromkeys(("first_year", "last_year"), years[len(years) // 2])
        if study.limits.co2_total is not None:
            overrides["limits.co2_total"] = f"{study.limits.co2_total / len(years)!r} t"
        small = self.model(vary(study, overrides=overrides), None if is_whole_year else days)
        problem = small.problem
        problem = replace(problem, switches=problem.switches[np.flatnonzero(problem.switches.step < 0)])
        solution = search(problem, self.solver(study).fresh(), Effort(0.01, effort.deadline.share(0.2)))
        return design_of(small, solution.x) if solution.found else {}

    def conclude(self, model: Model, problem: Problem, solution: Solution, run: str, explain: bool = True) -> Result:
        """The audited tables of a solution, or the reason why there is none."""
        study, timeline = model.context.study, model.context.timeline
        days = None if timeline.is_chronological else timeline.periods
        if solution.status == "infeasible":
            effort, solver = replace(self.effort(study, run), watch=None), self.solver(study)
            message = explain and diagnose(
                model, problem, lambda p: optimise(model, p, solver.fork(), effort, self.threads)
            )
            return Result(run, "infeasible", typical_days=days, message=message or "")
        if solution.status == "unbounded":
            return Result(run, "no_solution", typical_days=days, message=explain_unbounded(model, solution.x))
        if not solution.found:
            message = "No solution was found in time. Raise 'solver.time_limit', or use fewer typical days."
            return Result(run, "no_solution", typical_days=days, message=message)
        x = solution.x[: model.problem.columns]
        cost, emissions_t = float(model.total_cost(x)[0]), float(model.total_emissions(x)[0])
        tables = tables_of(model, x, run)
        audit(model.context, tables, cost, emissions_t)
        if model.streams and study.heat.exchanger_cost and not model.network:
            tables["network_estimate"] = network_estimate(model, x, run)
        return Result(
            run,
            "optimal" if solution.status == "optimal" else "feasible",
            cost,
            emissions_t,
            solution.gap,
            investment=float(tables["sizes"]["investment"].sum()),
            typical_days=days,
            message="" if solution.status == "optimal" else _UNPROVEN + _LOOSE_BOUND * bool(model.network),
            tables=tables,
        )

    def solve_model(self, model: Model, run: str, adjust: Adjust | None = None, guess: Design | None = None) -> Solved:
        study = model.context.study
        effort, problem = self.effort(study, run), adjust(model) if adjust else model.problem
        if is_decomposed(model) and not guess:
            decisions, start = self._last_start
            guess = start if decisions == list(model.decisions) else self._guess(model, effort)
        solution = optimise(model, problem, self.solver(study), effort, self.threads, guess)
        if solution.found:
            self._last_start = list(model.decisions), start_from(model, solution.x)
        return Solved(self.conclude(model, problem, solution, run), model, solution)

    def replay(self, study: Study, result: Result, stranded: Collection[str] = ()) -> Replay | None:
        """None if the study does not allow the result's design, or no operation was found in time."""
        inputs, unbuilt = self.inputs(study), frozenset(result.sizes.loc[result.sizes["size"] == 0, "component"])
        context = Context.of(study, inputs, Timeline.chronological(inputs.calendar))
        unbuilt -= {
            part.name for name, spec in study.components.items() for part in spec.parts(name) if part.size.existing
        }
        full = build_model(replace(context, unbuilt=unbuilt), stranded)
        if misfits(full, result.design):
            return None
        effort = self.effort(study, f"{result.run}, replay")
        return replay(full, result.design, result.run, self.solver(study).fresh(), effort, self.threads)

    def _replayed(self, solved: Solved, adjust: Adjust | None) -> Solved:
        """Replay the design; where it fails, design again with the failing days among the typical ones."""
        study, inputs, run = solved.model.context.study, solved.model.context.inputs, solved.result.run
        further: set[int] = set()
        replayed = self.replay(study, solved.result)
        for _ in range(_MOST_REDESIGNS):
            added = days_to_add(replayed, solved.model.context.timeline.exact_days()) if replayed else set()
            if replayed is None or not added:
                break
            logger.info("%s: %.4g kWh unmet in the replay; adding %d days", run, replayed.unmet_kwh, len(added))
            further |= added
            model = self.model(study, choose_days(study, inputs, further))
            again = self.solve_model(model, run, adjust, None if is_decomposed(model) else solved.result.design)
            if again.result.status == "infeasible":
                return again
            if not again.result.is_solved:
                break
            noted = again.result.tables | {"added_days": table("added_days", [(run, day) for day in sorted(further)])}
            solved = replace(again, result=replace(again.result, tables=noted))
            replayed = self.replay(study, solved.result)
        return replace(solved, result=with_replay(solved.result, replayed))

    def solve(
        self, study: Study, run: str = BASE_RUN, replay: bool | None = None, adjust: Adjust | None = None
    ) -> Solved:
        """Solve a study as it stands. `run` only names the rows. `replay` overrules the study's own setting."""
        started = time.monotonic()
        solved = self.solve_model(self.model(study), run, adjust)
        if solved.result.is_solved and solved.model.context.timeline.is_chronological:
            solved = replace(solved, result=as_own_replay(solved.result))
        elif solved.result.is_solved and (study.solver.replay if replay is None else replay):
            solved = self._replayed(solved, adjust)
        return replace(solved, result=replace(solved.result, seconds=time.monotonic() - started))

    def solve_scenario(self, study: Study, run: str) -> Result:
        """`solve`, with the table of the run's inputs."""
        solved = self.solve(study, run)
        context = solved.model.context
        makers = {"inputs": inputs_table, "duration_curves": duration_curves}
        tables = {name: make(study, context.inputs, run, context.timeline) for name, make in makers.items()}
        tables["cautions"] = cautions_table(study, context.inputs, run)
        return replace(solved.result, tables=solved.result.tables | tables)


def as_own_replay(result: Result) -> Result:
    """A run over every step needs no replay: it is one."""
    figures = {"replay_cost": result.total_cost, "replay_emissions_t": result.emissions_t, "replay_gap": result.gap}
    return replace(result, unmet_kwh=0.0, replay_co2_excess_t=0.0, **figures)  # type: ignore[arg-type]


def with_replay(result: Result, replayed: Replay | None) -> Result:
    if replayed is None:
        return replace(result, message=f"{result.message} The replay found no operation in time.".strip())
    notes = [result.message]
    if replayed.unmet_kwh:
        notes.append(f"Over every step, this design leaves {replayed.unmet_kwh:,.6g} kWh unmet. Use more typical days.")
    if replayed.co2_excess_t:
        notes.append(f"Over every step, this design exceeds the CO2 limit by {replayed.co2_excess_t:,.4g} t.")
    yearly = {
        f"replay_{name}": replayed.tables[name] for name in ("dispatch", *REPLAY_TABLES) if name in replayed.tables
    }
    return replace(
        result,
        replay_cost=replayed.cost,
        replay_emissions_t=replayed.emissions_t,
        unmet_kwh=replayed.unmet_kwh,
        replay_gap=replayed.gap,
        replay_co2_excess_t=replayed.co2_excess_t,
        message=" ".join(notes).strip(),
        tables=result.tables | yearly,
    )
