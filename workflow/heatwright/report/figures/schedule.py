"""Gantt charts of batches and matches, and the course of a tank."""

from itertools import cycle

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from heatwright.report.colours import INK, RED, SLATE
from heatwright.report.figures.style import label, legend, name_rows, panels, swatches

# Paul Tol's pale scheme, made for the background of dark text.
_TASK_COLOURS = ("#BBCCEE", "#EEEEBB", "#CCDDAA", "#FFCCCC", "#CCEEFF", "#DDDDDD", "#EEBB99", "#DDCCEE")
# About this many letters fit across the whole chart.
_LETTERS = 120


def _batches(axes: Axes, rows: pd.DataFrame, place: dict[str, float], colours: dict[str, str], span: float) -> None:
    for row in rows.itertuples():
        length = row.end_h - row.start_h
        axes.barh(place[row.row], length, 0.7, row.start_h, color=colours[row.task], edgecolor=SLATE, linewidth=0.5)
        lines = [row.task, "" if pd.isna(row.batch_t) else f"{row.batch_t:,.4g} t"]
        fitting = [line for line in lines if line and len(line) <= _LETTERS * length / span]
        axes.text(
            row.start_h + 0.02 * span * (length > span / 8), place[row.row], "\n".join(fitting), va="center", size=7
        )


def _matches(axes: Axes, rows: pd.DataFrame, place: dict[str, float]) -> None:
    for row in rows.itertuples():
        time, hot, cold = (row.start_h + 2 * row.end_h) / 3, place[row.hot_side], place[row.cold_side]
        arrow = {"arrowstyle": "-|>", "color": RED, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", (time, cold), (time, hot), arrowprops=arrow)
        middle = cold + (0.5 if hot > cold else -0.5)
        axes.annotate(
            f"{row.kwh:,.0f}", (time, middle), (3, 0), textcoords="offset points", va="center", size=7, color=INK
        )


def gantt(data: pd.DataFrame) -> Figure:
    """Batches have a `task` and a `row`; matches have a `hot_side`, a `cold_side` and `kwh`."""
    batches, matches = data[data["task"].notna()], data[data["task"].isna()]
    names = list(dict.fromkeys([*batches["row"], *matches["hot_side"], *matches["cold_side"]]))
    colours = dict(zip(batches["task"].unique(), cycle(_TASK_COLOURS)))
    schedules = list(data["day_type"].unique())
    figure, grid = panels(len(schedules), height=0.5 + 0.45 * len(names), sharex=True)
    first, last = data["start_h"].min(), data["end_h"].max()
    for axes, schedule in zip(grid, schedules, strict=True):
        place = dict(zip(names, name_rows(axes, names), strict=True))
        _batches(axes, batches[batches["day_type"] == schedule], place, colours, last - first)
        _matches(axes, matches[matches["day_type"] == schedule], place)
        axes.set(title=schedule, xlim=(first, last))
    grid[-1].set_xlabel("Time from the start of the campaign or day (h)")
    entries: dict[str, Artist] = swatches(colours)
    legend(figure, entries | ({"Heat passed (kWh)": Line2D([], [], color=RED)} if len(matches) else {}))
    return figure


def tank_course(data: pd.DataFrame, colours: dict[str, str]) -> Figure:
    """`quantity` is `temperature`, at points in time, or `efficiency`, from each point to the next."""
    titles = {"temperature": "Tank temperature (°C)", "efficiency": "Collector efficiency (%)"}
    quantities = [name for name in titles if (data["quantity"] == name).any()]
    figure, grid = panels(len(quantities), height=1.9, sharex=True)
    for axes, quantity in zip(grid, quantities, strict=True):
        for name, rows in data[data["quantity"] == quantity].groupby("component", observed=True):
            style = "default" if quantity == "temperature" else "steps-post"
            axes.plot(rows["time_h"], rows["value"], color=colours[name], drawstyle=style, label=label(name))
        axes.set_ylabel(titles[quantity])
    grid[-1].set_xlabel("Time (h)")
    legend(figure, swatches({name: colours[name] for name in data["component"].unique()}))
    return figure
