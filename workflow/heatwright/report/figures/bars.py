"""Bar charts with a row for each run or technology."""

import math

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from heatwright.report.colours import GREY, INK, MIST, PALE, SLATE
from heatwright.report.figures.style import in_millions, label, legend, name_rows, panels, rows_height, swatches
from heatwright.report.wording import category_name, number, percent, with_unit


def compared(
    data: pd.DataFrame, labels: dict[str, str], marks: dict[str, str] | None = None, names: tuple[str, str] = ("", "")
) -> Figure:
    """A panel for each column in `labels`, with the rows named by the first column.

    `marks` gives the column that is marked on a column's bars, and `names` says what bars and marks are.
    """
    figure, grid = panels(len(labels), len(labels), rows_height(len(data)), sharey=True)
    places = name_rows(grid[0], data.iloc[:, 0])
    entries: dict[str, Artist] = {}
    for axes, (column, text) in zip(grid, labels.items(), strict=True):
        divisor, text = in_millions(data[column], text)
        axes.barh(places, data[column] / divisor, 0.65, color=MIST)
        axes.axvline(0, color=INK, linewidth=0.6)
        axes.set_xlabel(label(text, 80 // len(labels)))
        axes.tick_params(axis="y", length=0)
        axes.grid(visible=False, axis="y")
        if marks and column in marks and data[marks[column]].notna().any():
            entries = swatches({names[0]: MIST})
            (entries[names[1]],) = axes.plot(data[marks[column]] / divisor, places, "D", color=INK)
    legend(figure, entries)
    return figure


def stacked_costs(data: pd.DataFrame, colours: dict[str, str], axis_label: str) -> Figure:
    """From `run`, `category` and `cost`. Revenue is stacked to the left of zero."""
    costs = data.pivot(index="run", columns="category", values="cost").reindex(data["run"].unique()).fillna(0.0)
    divisor, axis_label = in_millions(costs, axis_label)
    costs /= divisor
    figure, (axes,) = panels(height=rows_height(len(costs)) + 0.5)
    places = name_rows(axes, costs.index)
    paid, earned = np.zeros(len(costs)), np.zeros(len(costs))
    for category, colour in colours.items():
        values = costs[category].to_numpy()
        axes.barh(places, values, 0.65, np.where(values < 0, earned, paid), color=colour)
        paid, earned = paid + values.clip(min=0), earned + values.clip(max=0)
    (total,) = axes.plot(paid + earned, places, "D", color=INK)
    axes.axvline(0, color=INK, linewidth=0.6)
    axes.set(xlabel=axis_label, xlim=(1.04 * earned.min(), 1.04 * paid.max() or -0.04 * earned.min()))
    legend(figure, swatches({category_name(name): colour for name, colour in colours.items()}) | {"Total": total})
    return figure


def sizes_by_run(data: pd.DataFrame, runs: list[str], colours: dict[str, str]) -> Figure:
    """From `run`, `component`, `size`, `existing` and `unit`: a panel for each component, since units differ."""
    components = data.groupby("component", sort=False)
    columns = math.ceil(len(components) / math.ceil(len(components) / 4))
    figure, grid = panels(len(components), columns, 0.5 + 0.17 * len(runs), sharey=True)
    places = name_rows(grid[0], runs)
    for axes, (component, rows) in zip(grid, components, strict=True):
        sizes = rows.set_index("run").reindex(runs)
        bars = axes.barh(places, sizes["size"].fillna(0.0), 0.7, color=colours[str(component)])
        if sizes["existing"].any():
            axes.barh(places, sizes["existing"].fillna(0.0), 0.7, fill=False, hatch="////", ec="white", linewidth=0)
        for bar, size in zip(bars, sizes["size"], strict=True):
            end = bar.get_width(), bar.get_y() + bar.get_height() / 2
            axes.annotate(number(size), end, (2, 0), textcoords="offset points", va="center", size=7, in_layout=False)
        axes.set(title=label(str(component), 66 // columns), xticks=[])
        axes.set_xlabel(with_unit("Size", rows["unit"].iloc[0]), loc="left")
        axes.set_xlim(0, (1.1 + 0.09 * columns) * sizes["size"].max())
        axes.tick_params(axis="y", length=0)
        axes.spines["bottom"].set_visible(False)
        axes.grid(visible=False)
    if data["existing"].any():
        legend(figure, {"New": Patch(fc=GREY), "Existing": Patch(fc=GREY, hatch="////", ec="white")})
    return figure


def break_even_shares(data: pd.DataFrame, colours: dict[str, str]) -> Figure:
    """From `run`, `component` and `cut`."""
    figure, (axes,) = panels(height=rows_height(len(data)))
    places = name_rows(axes, data["component"] + (" in " + data["run"] if data["run"].nunique() > 1 else ""))
    shares = 100 * (1 - data["cut"].fillna(1.0))
    axes.barh(places, 100, 0.65, color=PALE)
    axes.barh(places, shares, 0.65, color=[colours.get(name, SLATE) for name in data["component"]])
    for place, cut in zip(places, data["cut"], strict=True):
        text = "not built at any capex" if pd.isna(cut) else f"needs a cut of {percent(cut)}"
        axes.annotate(text, (100, place), (4, 0), textcoords="offset points", va="center", annotation_clip=False)
    axes.set(xlabel="Break-even capex (% of the capex in the study)", xlim=(0, 100))
    return figure
