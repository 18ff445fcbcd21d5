"""Duration curves: values in falling order, against the hours for which they are reached."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from heatwright.report.colours import INK, RED
from heatwright.report.figures.style import columns_for, label, legend, panels
from heatwright.report.wording import unit_name


def duration_curve(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """From steps with `hours` and `weight`: each value, and the hours of a year in which it is reached or exceeded."""
    hours = (rows["hours"] * rows["weight"]).groupby(rows[column].round(6)).sum().iloc[::-1].cumsum()
    return pd.DataFrame({"hours": hours.to_numpy(), column: hours.index + 0.0})


def real_and_modelled(data: pd.DataFrame) -> Figure:
    """From the table `duration_curves`, with a panel for each series."""
    groups = data.groupby(["name", "unit"], sort=False)
    figure, grid = panels(len(groups), columns_for(len(groups)), 1.8)
    for axes, ((name, unit), rows) in zip(grid, groups, strict=True):
        (real,) = axes.plot(100 * rows["share"], rows["real"], color=INK, linewidth=1.2)
        (modelled,) = axes.plot(100 * rows["share"], rows["modelled"], "--", color=RED, linewidth=1.2)
        axes.set(title=label(name), xlabel="Share of the time (%)", ylabel=label(unit_name(unit) or "–"), xlim=(0, 100))
    legend(figure, {"Every step": real, "Typical days": modelled})
    return figure


def _without_spikes(rows: pd.DataFrame, column: str, share: float) -> tuple[float, float]:
    """The range from zero to the values that hold in all but `share` of the hours at each end."""
    ends = [0.0]
    for _, curve in rows.groupby("curve"):
        places = np.searchsorted(curve["hours"], curve["hours"].iloc[-1] * np.array([share, 1 - share]))
        ends += list(curve[column].iloc[places])
    margin = 0.08 * (max(ends) - min(ends)) or 1.0
    return min(ends) - margin, max(ends) + margin


def duration_curves(
    data: pd.DataFrame, panel: str, column: str, y_label: str, colours: dict[str, str], cut_off: float = 0.0
) -> Figure:
    """From `curve`, `hours` and `column`, with a panel for each value of the column `panel`."""
    groups = data.groupby(panel, sort=False)
    figure, grid = panels(len(groups), columns_for(len(groups)), 2.0)
    dashes = dict(zip(colours, cycle(("-", "--", "-.", ":"))))
    entries: dict[str, Artist] = {}
    for axes, (name, rows) in zip(grid, groups, strict=True):
        for key in rows["curve"].unique():
            curve = rows[rows["curve"] == key]
            x, y = np.r_[0.0, curve["hours"]], np.r_[curve[column].iloc[0], curve[column]]
            (entries[key],) = axes.plot(x, y, dashes[key], color=colours[key], drawstyle="steps-pre", linewidth=1.2)
        axes.set(title=label(str(name)), xlabel="Time (h/year)", ylabel=y_label)
        axes.set_ylim(_without_spikes(rows, column, cut_off))
    legend(figure, entries)
    return figure
