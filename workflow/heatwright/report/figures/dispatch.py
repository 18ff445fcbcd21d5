"""Operation through time: stacked flows with store levels, and maps of day against hour."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from heatwright.report.colours import INK
from heatwright.report.figures.matrices import shades
from heatwright.report.figures.style import label, legend, numeric, panels, swatches
from heatwright.report.wording import carrier_name

_MOST_DAY_LABELS = 12


def _draw_flows(axes: Axes, rows: pd.DataFrame, colours: dict[str, str]) -> None:
    flows = rows.pivot(index="start_h", columns="component", values="value")[rows["component"].unique()]
    edges = np.r_[flows.index, rows["end_h"].max()]
    for sign in (1, -1):
        base = np.zeros(len(edges))
        for component, values in flows.items():
            part = sign * (sign * np.r_[values, values.iloc[-1]]).clip(min=0)
            if part.any():
                axes.fill_between(edges, base, base + part, step="post", color=colours[str(component)], linewidth=0)
                base = base + part
    axes.axhline(0, color=INK, linewidth=0.6)


def _draw_levels(axes: Axes, rows: pd.DataFrame, colours: dict[str, str], in_sequence: bool) -> None:
    """A level is the content at the end of its step. Typical days do not follow each other, so their lines break."""
    for component, store in rows.groupby("component", sort=False):
        for _, part in [(0, store)] if in_sequence else store.groupby("day", sort=False):
            axes.plot(part["end_h"], part["value"], color=colours[str(component)])
    axes.set(title="Stores", ylabel="Level (kWh)")
    axes.set_ylim(bottom=0)


def stacked_flows(data: pd.DataFrame, colours: dict[str, str], x_label: str, in_sequence: bool) -> Figure:
    """From `day`, `start_h`, `end_h`, `component`, `carrier`, `unit` and `value`. Rows in kWh are levels."""
    levels, carriers = data[data["unit"] == "kWh"], data[data["unit"] == "kW"].groupby("carrier", sort=False)
    count = len(carriers) + bool(len(levels))
    figure, grid = panels(count, 1, float(np.clip(8.4 / count, 0.95, 1.45)), sharex=True)
    figure.set_figheight(figure.get_figheight() + 0.5)
    for axes, (carrier, rows) in zip(grid, carriers, strict=False):
        _draw_flows(axes, rows, colours)
        axes.set(title=label(carrier_name(str(carrier)), 80), ylabel="Power (kW)")
    if len(levels):
        _draw_levels(grid[-1], levels, colours, in_sequence)
    days = data.groupby("day", sort=False)["start_h"].min()
    days = days.iloc[:: -(-len(days) // _MOST_DAY_LABELS)]
    if len(days) > 1:
        grid[-1].set_xticks(days.to_numpy(), days.index, ha="left")
    grid[-1].set(xlim=(0, data["end_h"].max()), xlabel=x_label if len(days) > 1 else f"{days.index[0]}: time (h)")
    legend(figure, swatches({name: colours[name] for name in data["component"].unique()}))
    return figure


def _mark_months(axes: Axes, days: pd.DatetimeIndex, most: int) -> None:
    starts = np.flatnonzero(days.day == 1)
    starts = starts[:: -(-len(starts) // most)] if len(starts) > 2 else np.arange(0, len(days), -(-len(days) // most))
    axes.set_xticks(starts, days[starts].strftime("%b" if (days[starts].day == 1).all() else "%d %b"), ha="left")


def day_maps(data: pd.DataFrame, shown: dict[str, tuple[str, str]]) -> Figure:
    """From equal steps with their `day` and `hour`. `shown` gives the unit and the colour of each column to draw."""
    columns = 1 if len(shown) < 3 else 2
    figure, grid = panels(len(shown), columns, 1.4)
    # An hour that the clock repeats shows its mean, and one that it skips stays blank.
    cells = data.groupby(["hour", "day"])[list(shown)].mean().unstack()
    for axes, (column, (unit, colour)) in zip(grid, shown.items(), strict=True):
        values = cells[column]
        extent = (0, values.shape[1], 0, 24)
        image = axes.imshow(
            values,
            shades(colour),
            vmin=0,
            origin="lower",
            extent=extent,
            aspect="auto",
            interpolation="none",
            interpolation_stage="rgba",
        )
        numeric(figure.colorbar(image, ax=axes, label=unit, aspect=12, pad=0.02).ax.yaxis, 3)
        axes.set(title=label(column.removesuffix(f" ({unit})"), 40), ylabel="Time (h)", yticks=[0, 6, 12, 18, 24])
        _mark_months(axes, pd.DatetimeIndex(values.columns), 12 // columns)
        axes.grid(visible=False)
    return figure
