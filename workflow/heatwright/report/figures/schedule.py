"""Gantt charts of batches and matches, and the course of a tank."""

from itertools import cycle

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from heatwright.report.colours import BACKGROUNDS, INK, MIST, RED, SLATE
from heatwright.report.figures.style import label, legend, name_rows, panels, swatches
from heatwright.report.wording import amount, number

# About this many letters fit across the whole chart.
_LETTERS = 120


def _batches(axes: Axes, rows: pd.DataFrame, place: dict[str, float], colours: dict[str, str], span: float) -> None:
    fills = [colours.get(task, MIST) for task in rows["task"]]
    lengths = rows["end_h"] - rows["start_h"]
    axes.barh(rows["row"].map(place), lengths, 0.7, rows["start_h"], color=fills, edgecolor=SLATE, linewidth=0.5)
    for row, length in zip(rows.itertuples(), lengths, strict=True):
        lines = [
            label(row.task, 60) if row.task in colours else "",
            "" if pd.isna(row.batch_t) else amount(row.batch_t, "t"),
        ]
        if text := "\n".join(line for line in lines if line and len(line) + 1 <= _LETTERS * length / span):
            axes.text(row.start_h + 0.6 * span / _LETTERS, place[row.row], text, va="center", size=7)


def _matches(axes: Axes, rows: pd.DataFrame, place: dict[str, float]) -> None:
    # Matches of the same hours stand side by side, in the right part of the batch, clear of its label.
    together = rows.groupby(["start_h", "end_h"])["kwh"]
    shares = 0.35 + 0.55 * (together.cumcount() + 0.5) / together.transform("size")
    for row, share in zip(rows.itertuples(), shares, strict=True):
        time, hot, cold = row.start_h + share * (row.end_h - row.start_h), place[row.hot_side], place[row.cold_side]
        arrow = {"arrowstyle": "-|>", "color": RED, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", (time, cold), (time, hot), arrowprops=arrow)
        middle = cold + (0.5 if hot > cold else -0.5)
        axes.annotate(
            number(row.kwh), (time, middle), (3, 0), textcoords="offset points", va="center", size=7, color=INK
        )


def gantt(data: pd.DataFrame, order: list[str]) -> Figure:
    """Batches have a `task` and a `row`; matches have a `hot_side`, a `cold_side` and `kwh`.

    `order` is that of the batches' rows in all charts. A task that has a row of its own needs no colour or label.
    """
    batches, matches = data[data["task"].notna()], data[data["task"].isna()]
    rows = sorted(set(batches["row"]), key=order.index)
    names = list(dict.fromkeys([*rows, *matches["hot_side"], *matches["cold_side"]]))
    colours = dict(zip(sorted(set(batches.loc[batches["task"] != batches["row"], "task"])), cycle(BACKGROUNDS)))
    schedules = list(data["day_type"].unique())
    is_daily, is_labelled = schedules != ["campaign"], len(matches) or batches["batch_t"].notna().any()
    figure, grid = panels(len(schedules), height=0.5 + (0.45 if is_labelled else 0.19) * len(names), sharex=True)
    last = max(data["end_h"].max(), 24 * is_daily)
    for axes, schedule in zip(grid, schedules, strict=True):
        place = dict(zip(names, name_rows(axes, names), strict=True))
        _batches(axes, batches[batches["day_type"] == schedule], place, colours, last)
        _matches(axes, matches[matches["day_type"] == schedule], place)
        axes.set(title="" if schedule in ("campaign", "day") else label(f"Type of day: {schedule}", 80), xlim=(0, last))
    if is_daily:
        grid[-1].set_xticks(range(0, int(last) + 1, 2))
    grid[-1].set_xlabel("Time of day (h)" if is_daily else "Time from the start of the campaign (h)")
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
            axes.plot(rows["time_h"], rows["value"], color=colours[name], drawstyle=style)
        axes.set_ylabel(titles[quantity])
    grid[-1].set_xlabel("Time (h)")
    legend(figure, swatches({name: colours[name] for name in data["component"].unique()}))
    return figure
