"""The scenarios side by side."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import pandas as pd

from heatwright.report.blocks import Block, Chart, Paragraph, Table
from heatwright.report.figures.bars import compared
from heatwright.report.folder import StudyResults
from heatwright.report.wording import status_name

TITLE = "Scenarios"


def _replay_verdict(run: Any) -> str:
    if not run.solved:
        return ""
    if pd.isna(run.typical_days) or pd.isna(run.replay_cost):
        return "not needed" if pd.isna(run.typical_days) else "not run"
    return "unmet" if run.unmet_kwh > 0 else "over limit" if run.replay_co2_excess_t > 0 else "held"


def _table(results: StudyResults, runs: pd.DataFrame, design: str) -> Table:
    shown = runs.assign(
        status=runs["status"].map(status_name),
        gap=(100 * runs["gap"]).round(2),
        replay=[_replay_verdict(run) for run in runs.itertuples()],
        unmet_kwh=runs["unmet_kwh"].where(runs["unmet_kwh"] > 0),
    )
    headers = {
        "run": "Scenario",
        "status": "Status",
        "gap": "Gap (%)",
        "investment": f"Investment ({results.currency})",
        "total_cost": f"Total cost, {design}",
        "replay_cost": "Total cost, replay",
        "emissions_t": f"CO₂, {design}",
        "replay_emissions_t": "CO₂, replay",
        "replay": "Replay",
        "unmet_kwh": "Unmet (kWh)",
    }
    return Table.of(f"{results.cost_label} and {results.co2_label}. A negative cost is a profit.", shown, headers)


def blocks(results: StudyResults) -> Iterator[Block]:
    runs = results.scenarios.copy()
    if runs.empty:
        return
    on_days = runs["typical_days"].notna()
    runs.loc[~on_days, ["replay_cost", "replay_emissions_t"]] = float("nan")
    design = "typical days" if on_days[runs["solved"]].all() else "design run"
    text = "Each scenario has a design of its own. The gap says how much cheaper the best possible one could be."
    if on_days.any():
        text += " Sizes are chosen on typical days; the replay then runs those sizes through every step."
    yield Paragraph(text)
    yield _table(results, runs, design)
    if len(results.solved_scenarios) > 1:
        marks = {"total_cost": "replay_cost", "emissions_t": "replay_emissions_t"}
        labels = {"total_cost": results.cost_label, "emissions_t": results.co2_label}
        draw = partial(compared, labels=labels, marks=marks, names=(design.capitalize(), "Replay over every step"))
        data = runs.loc[results.solved_scenarios, ["run", *marks, *marks.values()]]
        yield Chart("scenarios", "Cost and emissions of the scenarios that have a solution.", data, draw)
