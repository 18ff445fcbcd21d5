"""Coloured tables: regret, and grids of two parameters."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_hex, to_rgb
from matplotlib.figure import Figure

from heatwright.report.colours import INK, SLATE
from heatwright.report.figures.curves import name_ticks
from heatwright.report.figures.style import label, numeric, panels
from heatwright.report.wording import number

_MOST_NAMED_ROWS = 16


def shades(colour: str) -> LinearSegmentedColormap:
    """From nearly white to the colour. A light one goes on to a darker shade of itself."""
    rgb = np.array(to_rgb(colour))
    return LinearSegmentedColormap.from_list(
        "shades", ["#FAFAFA", colour, *[to_hex(0.55 * rgb)] * int(rgb.mean() > 0.7)]
    )


def _draw_matrix(axes: Axes, matrix: pd.DataFrame, colour: str, room: int) -> None:
    """Cells carry their numbers while a row of them fits in `room` characters. Otherwise there is a colour bar."""
    import seaborn  # takes most of a second, which a report without matrices is spared

    values = matrix.to_numpy(dtype=float)
    known = values[~np.isnan(values)]
    low, high = (known.min(), known.max()) if len(known) else (0.0, 0.0)
    width = (max(len(number(value)) for value in (low, high, *known[:200])) + 1) * matrix.shape[1]
    has_numbers = width <= room and len(matrix) <= room // 4
    seaborn.heatmap(
        values,
        vmin=low,
        vmax=max(high, low + 0.01 * abs(low), low + 0.01),
        cmap=shades(colour),
        annot=matrix.map(number).to_numpy() if has_numbers else None,
        fmt="",
        annot_kws={"size": 7 if width < 0.85 * room else 6, "in_layout": False},
        cbar=False,
        xticklabels=False,
        yticklabels=False,
        ax=axes,
        rasterized=not has_numbers,
    )
    if not has_numbers:
        numeric(axes.figure.colorbar(axes.collections[0], ax=axes).ax.yaxis, 4)
    rows, columns = np.nonzero(np.isnan(values))
    axes.plot(columns + 0.5, rows + 0.5, "X", color=INK, markersize=min(7, 100 / max(values.shape)), markeredgewidth=0)
    name_ticks(axes, [str(name) for name in matrix.columns], first=0.5)
    every = -(-len(matrix) // _MOST_NAMED_ROWS)
    axes.set_yticks(np.arange(0.5, len(matrix), every), [label(str(name)) for name in matrix.index[::every]])
    axes.tick_params(length=0)
    axes.grid(visible=False)


def regret_matrix(data: pd.DataFrame, title: str) -> Figure:
    """From `design`, `scenario` and `regret`."""
    names = list(dict.fromkeys([*data["design"], *data["scenario"]]))
    matrix = data.pivot(index="design", columns="scenario", values="regret").reindex(index=names, columns=names)
    figure, (axes,) = panels(height=min(1.1 + 0.33 * len(names), 7.0))
    _draw_matrix(axes, matrix, SLATE, 105)
    axes.set(title=title, xlabel="Scenario that comes true", ylabel="Design made for")
    return figure


def _by_value(data: pd.DataFrame, column: str) -> list:
    values = list(data[column].unique())
    return sorted(values) if pd.api.types.is_numeric_dtype(data[column]) else values


def grid_maps(data: pd.DataFrame, parameters: dict[str, str], shown: dict[str, tuple[str, str]]) -> Figure:
    """A map over the two `parameters` for each column in `shown`, which gives its title and colour."""
    x, y = parameters
    figure, grid = panels(len(shown), 2, 2.4)
    for axes, (column, (title, colour)) in zip(grid, shown.items(), strict=True):
        matrix = data.groupby([y, x])[column].first().unstack()
        matrix = matrix.reindex(index=_by_value(data, y)[::-1], columns=_by_value(data, x))
        _draw_matrix(axes, matrix.rename(index=_as_written, columns=_as_written), colour, 48)
        axes.set(title=label(title, 40), xlabel=label(parameters[x], 48), ylabel=label(parameters[y], 34))
    return figure


def _as_written(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:,.10g}"
