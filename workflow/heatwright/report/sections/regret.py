"""What each design costs in the futures that it was not made for."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from heatwright.report.blocks import Block, Chart, Paragraph, Table
from heatwright.report.figures.matrices import regret_matrix
from heatwright.report.folder import StudyResults
from heatwright.report.wording import listed, quoted, status_name

TITLE = "Regret"


def _safest(results: StudyResults, rows: pd.DataFrame) -> str:
    """A design that fails in a scenario has no worst regret. A scenario that nothing can serve counts for none."""
    matrix = rows.pivot(index="design", columns="scenario", values="regret")
    served = matrix.dropna(axis=1, how="all")
    worst = served.max(axis=1, skipna=False).dropna()
    if worst.empty:
        return "No design serves all scenarios."
    names, hopeless = listed(map(quoted, worst.index[worst == worst.min()])), matrix.columns.difference(served.columns)
    text = f"The design for {names} has the least worst regret: {results.total(worst.min())}."
    return f"{text} This leaves out {listed(map(quoted, hopeless))}, which no design serves." if len(hopeless) else text


def blocks(results: StudyResults) -> Iterator[Block]:
    rows = results.table("regret")
    if rows.empty:
        return
    yield Paragraph(
        "Regret is what a design costs in a scenario, beyond that scenario's own design. Equipment that a scenario "
        f"disables is paid for and stands idle. {_safest(results, rows)}"
    )
    if rows["regret"].notna().any():
        caption = "Regret of each design in each scenario. A cross marks a pair without a solution."
        data = rows.drop(columns="message")
        yield Chart("regret", caption, data, partial(regret_matrix, title=f"Regret ({results.cost_unit})"))
    noted = rows[(rows["status"] != "optimal") | (rows["message"] != "")]
    headers = {"design": "Design", "scenario": "Scenario", "status": "Status", "message": "Remark"}
    yield Table.of(
        "Pairs that failed or are not proven.", noted.assign(status=noted["status"].map(status_name)), headers
    )
