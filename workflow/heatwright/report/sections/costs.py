"""Where the money goes."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from heatwright.report.blocks import Block, Chart, Table
from heatwright.report.colours import category_colours
from heatwright.report.figures.bars import stacked_costs
from heatwright.report.folder import StudyResults
from heatwright.report.wording import NOISE, category_name, quoted

TITLE = "Costs"


def _breakdown(results: StudyResults, run: str) -> Table:
    design = "Design run" if pd.isna(results.runs.at[run, "typical_days"]) else "Typical days"
    sources = {design: results.rows("costs", run), "Replay": results.rows("replay_costs", run)}
    sums = {
        name: rows.groupby(["component", "category"], sort=False)["cost"].sum()
        for name, rows in sources.items()
        if len(rows)
    }
    costs = pd.concat(sums, axis=1, sort=False).fillna(0.0).round(2)
    rows = costs[(costs != 0).any(axis=1)].reset_index(names=["Component", "Category"])
    rows["Category"] = rows["Category"].map(category_name)
    total = pd.DataFrame([{"Component": "Total", **costs.sum()}])
    return Table(f"The costs of {quoted(run)} ({results.cost_unit}).", pd.concat([rows, total]))


def blocks(results: StudyResults) -> Iterator[Block]:
    costs = results.rows("costs", *results.solved_scenarios)
    data = costs.groupby(["run", "category"], sort=False, as_index=False)["cost"].sum()
    data = data[data["cost"].abs().groupby(data["category"]).transform("max") > NOISE]
    if data.empty:
        return
    draw = partial(stacked_costs, colours=category_colours(data["category"]), axis_label=f"Cost ({results.cost_unit})")
    caption = f"Costs by category, as designed, with {results.capital_basis}. Revenue is negative."
    yield Chart("costs", caption, data, draw)
    if results.shown_run in set(costs["run"]):
        yield _breakdown(results, str(results.shown_run))
