"""The scenarios side by side."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from heatwright.report import cautions
from heatwright.report.blocks import Block, Chart, Paragraph, Table
from heatwright.report.figures.bars import compared
from heatwright.report.folder import StudyResults, replay_verdict
from heatwright.report.wording import status_name

TITLE = "Scenarios"


def _table(results: StudyResults, runs: pd.DataFrame, design: str) -> Table:
    shown = runs.assign(
        status=runs["status"].map(status_name),
        gap=(100 * runs["gap"]).round(2),
        replay=[replay_verdict(run) if run.solved else "" for run in runs.itertuples()],
        unmet_kwh=runs["unmet_kwh"].where(runs["unmet_kwh"] > 0),
    )
    headers = {
        "run": "Scenario",
        "investment": f"Investment ({results.currency})",
        "total_cost": f"Total cost, {design}",
        "replay_cost": "Total cost, replay",
        "emissions_t": f"CO₂, {design}",
        "replay_emissions_t": "CO₂, replay",
        "status": "Status",
        "gap": "Gap (%)",
        "replay": "Replay",
        "unmet_kwh": "Unmet (kWh)",
    }
    if not results.counts_co2:
        del headers["emissions_t"], headers["replay_emissions_t"]
    units = f"{results.cost_label} and {results.co2_label}" if results.counts_co2 else results.cost_label
    return Table.of(f"{units}.{' A negative cost is a profit.' * bool((runs['total_cost'] < 0).any())}", shown, headers)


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
    yield from (notice for notice in cautions.about_other_runs(results) if notice.level != "failure")
    if len(results.solved_scenarios) > 1:
        marks = {"total_cost": "replay_cost", "emissions_t": "replay_emissions_t"}
        labels = results.total_labels
        draw = partial(compared, labels=labels, marks=marks, names=(design.capitalize(), "Replay over every step"))
        # Unmet energy has no price, so such a replay would look cheap.
        runs.loc[runs["unmet_kwh"] > 0, list(marks.values())] = float("nan")
        data = runs.loc[results.solved_scenarios, ["run", *marks, *marks.values()]]
        yield Chart("scenarios", "The totals of the scenarios that have a solution.", data, draw)
