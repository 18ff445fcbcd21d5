"""The one design that serves all scenarios best."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from heatwright.report.blocks import Block, Chart, Notice, Paragraph, Table
from heatwright.report.figures.bars import compared
from heatwright.report.folder import StudyResults
from heatwright.report.sections.sizes import sizes_table
from heatwright.report.wording import status_name

TITLE = "One design for all scenarios"


def _summary(results: StudyResults, rows: pd.DataFrame) -> Block:
    if rows["total_cost"].isna().any():
        messages = results.runs["message"].reindex(rows.loc[rows["total_cost"].isna(), "run"]).dropna()
        return Notice(" ".join(["No design was found that serves every scenario.", *messages.unique()]), "failure")
    worst = results.total(rows["regret"].max())
    if rows["criterion"].iloc[0] == "worst_regret":
        return Paragraph(f"This design was chosen for the least worst regret, which is {worst}.")
    expected = results.total(rows["probability"] @ rows["total_cost"])
    return Paragraph(
        f"This design was chosen for the least expected cost, which is {expected}. Its worst regret is {worst}."
    )


def _table(results: StudyResults, rows: pd.DataFrame) -> Table:
    shown = rows.assign(
        status=rows["status"].map(status_name),
        probability=100 * rows["probability"],
        replay_cost=rows["run"].map(results.runs["replay_cost"]),
    )
    headers = {
        "scenario": "Scenario",
        "status": "Status",
        "probability": "Probability (%)",
        "total_cost": "Total cost, as designed",
        "replay_cost": "Total cost, replay",
        "regret": "Regret",
    }
    caption = f"The common design in each scenario ({results.cost_unit})."
    if rows["regret"].min() < 0:
        caption += " A regret below zero lies within the gap to which the scenario's own design was solved."
    return Table.of(caption, shown, headers)


def blocks(results: StudyResults) -> Iterator[Block]:
    rows = results.table("one_design")
    if rows.empty:
        return
    yield _summary(results, rows)
    sizes = results.rows("sizes", *rows["run"]).drop_duplicates("component")
    yield sizes_table(results, sizes, "The common design. Investments are at the prices of the first scenario.")
    if len(solved := rows.dropna(subset="total_cost")):
        data = solved[["scenario", "total_cost"]].assign(own_cost=solved["total_cost"] - solved["regret"])
        names = "The common design", "The scenario's own design"
        draw = partial(
            compared, labels={"total_cost": results.cost_label}, marks={"total_cost": "own_cost"}, names=names
        )
        yield Chart("one_design", "The cost of the common design in each scenario.", data, draw)
    yield _table(results, rows)
