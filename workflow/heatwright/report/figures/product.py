"""The cost of each unit of product against the cut in CO2."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from heatwright.report.colours import DISTINCT, INK
from heatwright.report.figures.style import BACKING, label, legend, panels
from heatwright.report.wording import quoted


def _stacked_names(data: pd.DataFrame) -> Iterator[tuple[tuple[float, float], str]]:
    """Points that nearly coincide share one label, which would otherwise be printed over itself."""
    points = data.sort_values("cost_per_product", ascending=False)
    places = points[["cut_percent", "cost_per_product"]].to_numpy()
    reach = np.ptp(places, axis=0) * (0.12, 0.04)
    groups: dict[int, list[str]] = {}
    for index, run in enumerate(points["run"]):
        near = next((first for first in groups if (abs(places[first] - places[index]) <= reach).all()), index)
        groups.setdefault(near, []).append(label(run))
    yield from ((tuple(places[first]), "\n".join(names)) for first, names in groups.items())


def cost_against_cut(data: pd.DataFrame, cost_label: str) -> Figure:
    """A colour for each baseline, whose own cost is a dashed line."""
    figure, (axes,) = panels()
    entries: dict[str, Artist] = {}
    for (baseline, runs), colour in zip(data.groupby("baseline", sort=False), cycle(DISTINCT)):
        line = axes.axhline(runs["baseline_cost"].iloc[0], color=colour, ls="--", lw=1)
        entries[f"Baseline {quoted(str(baseline))}"] = line
        axes.plot(runs["cut_percent"], runs["cost_per_product"], "o", color=colour, ms=5)
    if len(rough := data[data["basis"] == "typical days"]):
        (entries["On typical days only"],) = axes.plot(
            rough["cut_percent"], rough["cost_per_product"], "x", color=INK, ms=7
        )
    for place, names in _stacked_names(data):
        axes.annotate(names, place, xytext=(6, 3), textcoords="offset points", va="top", fontsize=7, bbox=BACKING)
    axes.margins(x=0.12, y=0.08)
    axes.set(xlabel="CO₂ cut against the baseline (%)", ylabel=label(cost_label, 50))
    legend(figure, entries)
    return figure
