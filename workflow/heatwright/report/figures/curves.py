"""Cost, emissions and sizes along a front or a swept parameter."""

from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from heatwright.report.colours import INK, SLATE
from heatwright.report.figures.style import in_millions, label, legend, panels
from heatwright.report.folder import SOLVED
from heatwright.report.wording import with_unit

Sizes = dict[str, tuple[str, str]]
"""For each column of sizes: the component and its unit."""

_MARKERS = "os^Dv<>p"
_MOST_MARKERS = 30
_MOST_NAMED_TICKS = 16


def _draw_totals(axes: Axes, x: pd.Series, y: pd.Series, status: pd.Series, joined: bool) -> dict[str, Artist]:
    entries: dict[str, Artist] = {}
    axes.plot(x, y, "o-" if joined else "o", color=SLATE, markersize=4 if len(x) <= _MOST_MARKERS else 1.5)
    if (unproven := status == "feasible").any():
        (entries["Not proven optimal"],) = axes.plot(x[unproven], y[unproven], "o", mfc="white", mec=INK)
    if (failed := ~status.isin(SOLVED)).any():
        foot, on_axis = [0] * failed.sum(), axes.get_xaxis_transform()
        (entries["No solution"],) = axes.plot(
            x[failed], foot, "X", color=INK, markersize=6, transform=on_axis, clip_on=False
        )
    _keep_noise_flat(axes, y)
    return entries


def _keep_noise_flat(axes: Axes, values: pd.Series) -> None:
    """An axis that is zoomed in on the solver's rounding would show a trend where there is none."""
    least_span = max(0.01 * values.abs().max(), 0.01)
    if values.max() - values.min() < least_span:
        axes.set_ylim(values.mean() - least_span, values.mean() + least_span)


def _draw_sizes(
    grid: list[Axes], x: pd.Series, data: pd.DataFrame, sizes: Sizes, colours: dict[str, str], joined: bool
) -> dict[str, Artist]:
    by_unit, entries = dict(zip(_units(sizes), grid, strict=True)), {}
    for index, (column, (component, unit)) in enumerate(sizes.items()):
        marker = _MARKERS[index % len(_MARKERS)] + ("-" if joined else "")
        size = 4 if len(x) <= _MOST_MARKERS else 1.5
        (entries[component],) = by_unit[unit].plot(
            x, data[column], marker, color=colours[component], ms=size, mec=INK, mew=0.3
        )
    for unit, axes in by_unit.items():
        top = axes.dataLim.y1
        axes.set(ylabel=with_unit("Size", unit), ylim=(-0.04 * top, 1.08 * top))
    return dict(entries)


def _units(sizes: Sizes) -> list[str]:
    return list(dict.fromkeys(unit for _, unit in sizes.values()))


def name_ticks(axes: Axes, names: list[str], first: float = 0.0) -> None:
    every = -(-len(names) // _MOST_NAMED_TICKS)
    slant: dict[str, Any] = {"rotation": 35, "ha": "right"} if sum(map(len, names[::every])) > 30 else {}
    places = [first + place for place in range(0, len(names), every)]
    axes.set_xticks(places, [label(name, 20) for name in names[::every]], **slant)


def along(
    data: pd.DataFrame, x: str, x_label: str, totals: dict[str, str], sizes: Sizes, colours: dict[str, str]
) -> Figure:
    """A panel for each column in `totals`, then one for each unit of size. Texts on the x axis are not joined."""
    count = len(totals) + len(_units(sizes))
    figure, grid = panels(count, 3 if count == 3 else 2, 2.4)
    joined = pd.api.types.is_numeric_dtype(data[x])
    places = data[x] if joined else pd.Series(range(len(data)), data.index)
    entries: dict[str, Artist] = {}
    for axes, (column, text) in zip(grid, totals.items(), strict=False):
        divisor, text = in_millions(data[column], text)
        entries |= _draw_totals(axes, places, data[column] / divisor, data["status"], joined)
        axes.set_ylabel(label(text, 32))
    entries |= _draw_sizes(grid[len(totals) :], places, data, sizes, colours, joined)
    margin = 0.05 * joined * (places.max() - places.min()) or 0.5
    for axes in grid:
        axes.set(xlabel=label(x_label, 32), xlim=(places.min() - margin, places.max() + margin))
        if not joined:
            name_ticks(axes, list(data[x]))
    legend(figure, entries)
    return figure


def spreads(data: pd.DataFrame, parameters: dict[str, str], totals: dict[str, str]) -> Figure:
    """For each parameter and each of its values: the median and the range over all values of the others."""
    figure, grid = panels(len(parameters) * len(totals), len(totals), 1.9)
    pairs = ((parameter, total) for parameter in parameters for total in totals)
    for axes, (parameter, total) in zip(grid, pairs, strict=True):
        is_number = pd.api.types.is_numeric_dtype(data[parameter])
        spread = data.groupby(parameter, sort=is_number)[total].agg(["min", "median", "max"])
        places = spread.index if is_number else range(len(spread))
        ranges = axes.vlines(places, spread["min"], spread["max"], color=SLATE, linewidth=1)
        (medians,) = axes.plot(places, spread["median"], "o", color=INK)
        axes.set(xlabel=label(parameters[parameter], 48), ylabel=label(totals[total], 26))
        _keep_noise_flat(axes, data[total])
        if not is_number:
            name_ticks(axes, list(spread.index))
    legend(figure, {"Median": medians, "Lowest to highest": ranges})
    return figure
