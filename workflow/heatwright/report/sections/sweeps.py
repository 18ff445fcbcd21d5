"""Sweeps of one parameter, and grids of several."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from heatwright.report.blocks import Block, Chart, Heading, Paragraph, Table
from heatwright.report.colours import SLATE
from heatwright.report.figures.curves import Sizes, along, spreads
from heatwright.report.figures.matrices import grid_maps
from heatwright.report.folder import BASE_RUN, StudyResults
from heatwright.report.sections.sizes import with_sizes
from heatwright.report.wording import NOISE, counted, listed, quoted, status_name, with_unit

TITLE = "Sweeps"
_MOST_SIZE_MAPS = 6
_OUTCOMES = ["run", "status", "total_cost", "replay_cost", "emissions_t", "investment", "message"]


def _points(results: StudyResults, rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, str]]:
    """A row for each point with a column for each parameter, and those columns' axis labels."""
    points, labels = results.runs.loc[rows.sort_values("point")["run"].unique(), _OUTCOMES], {}
    for parameter, values in rows.set_index("run").groupby("parameter", sort=False):
        is_number = values["value"].notna().all() and values["unit"].nunique() == 1
        unit = values["unit"].iloc[0] if is_number else ""
        column = with_unit(str(parameter), unit)
        points[column] = values["value" if is_number else "text"]
        labels[column] = column.removeprefix("components.").removeprefix("economics.")
    return points, labels


def _chart(results: StudyResults, name: str, points: pd.DataFrame, labels: dict[str, str], sizes: Sizes) -> Chart:
    totals = results.total_labels
    varied = {column: text for column, text in labels.items() if points[column].nunique() > 1}
    data, stem = points.drop(columns="message"), f"sweep_{name}"
    if len(varied) > 2:
        caption = "Each parameter's effect, over all values of the others. Points without a solution are left out."
        return Chart(stem, caption, data, partial(spreads, parameters=varied, totals=totals))
    if len(varied) == 2:
        moving = [column for column in sizes if data[column].max() - data[column].min() > NOISE][:_MOST_SIZE_MAPS]
        shown = {column: (text, SLATE) for column, text in totals.items()}
        shown |= {column: (column, results.colours[sizes[column][0]]) for column in moving}
        caption = "Cost, emissions and sizes over the grid. A cross marks a point without a solution."
        return Chart(stem, caption, data, partial(grid_maps, parameters=varied, shown=shown))
    x = next(iter(varied or labels))
    data = data.sort_values(x, kind="stable") if pd.api.types.is_numeric_dtype(data[x]) else data
    draw = partial(along, x=x, x_label=labels[x], totals=totals, sizes=sizes, colours=results.colours)
    return Chart(stem, "Cost, emissions and sizes along the sweep.", data, draw)


def _table(results: StudyResults, points: pd.DataFrame, rows: pd.DataFrame) -> Table:
    written = rows.pivot(index="run", columns="parameter", values="text")
    statuses = list(map(status_name, points["status"], results.runs["gap"].reindex(points["run"])))
    shown = points[_OUTCOMES].assign(status=statuses).join(written, rsuffix=" as swept")
    headers = {
        "run": "Point",
        **{name: name.removeprefix("components.") for name in rows["parameter"].unique()},
        "status": "Status",
        "total_cost": results.cost_label,
        "replay_cost": "Total cost, replay",
        "emissions_t": results.co2_label,
        "investment": f"Investment ({results.currency})",
        "message": "Remark",
    }
    return Table.of("Each point has a design of its own.", shown, headers)


def blocks(results: StudyResults) -> Iterator[Block]:
    for name, rows in results.table("sweeps").groupby("sweep", sort=False):
        points, labels = _points(results, rows)
        points, sizes = with_sizes(results, points)
        scenario = results.setting("analyses", "sweeps", str(name), "scenario", default=BASE_RUN)
        failed = points["total_cost"].isna().sum()
        yield Heading(str(name))
        yield Paragraph(
            f"{counted(len(points), 'run')} of {quoted(scenario)}, with {listed(rows['parameter'].unique())} varied."
            + (f" No solution was found for {failed:,} of them." if failed else "")
        )
        if failed < len(points):
            yield _chart(results, str(name), points, labels, sizes)
        yield _table(results, points, rows)
