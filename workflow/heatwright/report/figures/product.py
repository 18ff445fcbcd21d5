"""The cost of each unit of product against the cut in CO2."""

from itertools import cycle

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from heatwright.report.colours import DISTINCT
from heatwright.report.figures.style import label, legend, panels


def cost_against_cut(data: pd.DataFrame, cost_label: str) -> Figure:
    """A colour for each baseline, whose own cost is a dashed line."""
    figure, (axes,) = panels()
    entries: dict[str, Artist] = {}
    for (baseline, runs), colour in zip(data.groupby("baseline", sort=False), cycle(DISTINCT)):
        entries[f"{baseline}, doing nothing"] = axes.axhline(runs["baseline_cost"].iloc[0], color=colour, ls="--", lw=1)
        axes.plot(runs["cut_percent"], runs["cost_per_product"], "o", color=colour)
        for run in runs.itertuples():
            place = run.cut_percent, run.cost_per_product
            axes.annotate(label(run.run), place, xytext=(4, 2), textcoords="offset points", fontsize=7, color=colour)
    axes.margins(x=0.12, y=0.08)
    axes.set(xlabel="CO₂ cut against the baseline (%)", ylabel=cost_label)
    legend(figure, entries)
    return figure
