"""What a reader must know before trusting a number: failed, unproven and unmet runs, and made-up inputs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from heatwright.report.blocks import Notice
from heatwright.report.folder import BASE_RUN, StudyResults, replay_verdict
from heatwright.report.wording import amount, counted, listed, percent, quoted

_KINDS = {"scenario": "scenario", "sweep": "sweep point", "front": "front point", "one_design": "common-design run"}
_TROUBLES = {
    "infeasible": "infeasible",
    "no_solution": "without a solution",
    "unmet": "short of energy in the replay",
    "over limit": "over the CO₂ limit in the replay",
    "feasible": "not proven optimal",
    "noted": "marked with a remark",
}
_MEASURES = {"unmet": "unmet_kwh", "over limit": "replay_co2_excess_t", "feasible": "gap"}
_LARGE_GAP = 0.02
_MOST_NAMED = 5
_MOST_TOLD_SINGLY = 2
_KEYS_OF_TOTALS = ("currency", "economics.horizon")


def is_far_from_proven(run: Any) -> bool:
    """Whatever gap the study asked for."""
    return bool(run.gap > _LARGE_GAP)


def _trouble(run: Any) -> str:
    """The worst thing about a run; empty if there is nothing."""
    if not run.solved:
        return run.status
    if (verdict := replay_verdict(run)) in _TROUBLES:
        return verdict
    return "feasible" if run.status == "feasible" else "noted" if run.message else ""


def _notice(text: str, trouble: str) -> Notice:
    return Notice(text.strip(), "caution" if trouble in ("feasible", "noted") else "failure")


def _room_left(results: StudyResults, run: Any) -> str:
    if not 0 <= run.gap < float("inf"):
        return "the search found no bound on how much cheaper another design could be"
    return (
        f"another design could be up to {percent(run.gap)} cheaper, or {results.total(run.gap * abs(run.total_cost))}"
    )


def about_run(results: StudyResults, run: Any) -> Iterator[Notice]:
    """`run` is a row of `StudyResults.runs`."""
    facts = []
    if not run.solved:
        facts.append(
            "is infeasible: no design meets all demands and limits" if run.status == "infeasible" else "has no solution"
        )
    if run.unmet_kwh > 0:
        facts.append(f"leaves {amount(run.unmet_kwh, 'kWh')} unmet in the replay (which its costs do not count)")
    if run.replay_co2_excess_t > 0:
        facts.append(f"is {amount(run.replay_co2_excess_t, 't')} over the CO₂ limit in the replay")
    if run.solved and (run.status == "feasible" or is_far_from_proven(run)):
        facts.append(f"is not proven optimal: {_room_left(results, run)}")
    if facts or run.message:
        opening = f"{quoted(run.run)} {listed(facts)}." if facts else f"{quoted(run.run)}:"
        yield _notice(f"{opening} {run.message}", _trouble(run) or "feasible")


def about_other_runs(results: StudyResults) -> Iterator[Notice]:
    """All but the answer's. Those with the same trouble share a notice, so that a large grid buries nothing."""
    groups: dict[tuple[str, str], list[Any]] = {}
    for run in results.runs[results.runs["run"] != results.main_run].itertuples():
        if trouble := _trouble(run):
            groups.setdefault((run.kind, trouble), []).append(run)
    for (kind, trouble), group in groups.items():
        if len(group) <= (_MOST_TOLD_SINGLY if kind == "scenario" else 1):
            yield from (notice for run in group for notice in about_run(results, run))
            continue
        names = listed((quoted(run.run) for run in group), _MOST_NAMED)
        worst_first = sorted(group, key=lambda run: -np.nan_to_num(getattr(run, _MEASURES.get(trouble, ""), 0.0)))
        example = next((f"For {quoted(run.run)}: {run.message}" for run in worst_first if run.message), "")
        yield _notice(
            f"{counted(len(group), _KINDS.get(kind, 'run'))} are {_TROUBLES[trouble]}: {names}. {example}", trouble
        )


def about_generated_series(results: StudyResults) -> Iterator[Notice]:
    inputs = results.table("inputs")
    if names := list(inputs.loc[inputs["generated"], "name"].unique()):
        yield Notice(
            f"These inputs are generated, not measured: {listed(names)}. Replace them with real data before deciding."
        )


def about_doubtful_inputs(results: StudyResults) -> Iterator[Notice]:
    for (key, message), rows in results.table("cautions").groupby(["key", "message"], sort=False):
        runs = list(rows["run"])
        where = "" if BASE_RUN in runs else f" in {listed(map(quoted, runs), _MOST_NAMED)}"
        yield Notice(f"Check the input{where}: {key}{'' if message.startswith('is ') else ' –'} {message}")


def _changes_totals(overrides: dict[str, Any]) -> bool:
    keys = [*overrides, *overrides.get("values", ())]
    return any(str(key).startswith(_KEYS_OF_TOTALS) or key == "economics" for key in keys)


def about_other_bases(results: StudyResults) -> Iterator[Notice]:
    """The labels follow the study's own currency and horizon, which a scenario or a sweep can change."""
    variants = [
        *results.setting("scenarios", default={}).items(),
        *results.setting("analyses", "sweeps", default={}).items(),
    ]
    if names := [quoted(name) for name, overrides in variants if _changes_totals(overrides or {})]:
        yield Notice(
            f"The horizon or the currency may differ in {listed(names)}. The units in this report are those of the "
            "base run, so do not compare those totals with the others."
        )
