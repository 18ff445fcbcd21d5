"""Coloured tables: regret, and grids of two parameters."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure

from heatwright.report.colours import INK, SLATE
from heatwright.report.figures.curves import name_ticks
from heatwright.report.figures.style import label, numeric, panels
from heatwright.report.wording import number

_MOST_NAMED_ROWS = 16


def shades(colour: str) -> LinearSegmentedColormap:
    return LinearSegmentedColormap.from_list("shades", ["#FAFAFA", colour])


def _write_cells(axes: Axes, values: np.ndarray, fills: np.ndarray, size: float) -> None:
    for (row, column), value in np.ndenumerate(values):
        if not np.isnan(value):
            ink = "white" if np.dot(fills[row, column, :3], (0.3, 0.59, 0.11)) < 0.52 else INK
            axes.text(column, row, number(value), ha="center", va="center", color=ink, size=size, in_layout=False)


def _draw_matrix(axes: Axes, matrix: pd.DataFrame, colour: str, room: int) -> None:
    """Cells carry their numbers while a row of them fits in `room` characters. Otherwise there is a colour bar."""
    values = matrix.to_numpy(dtype=float)
    known = values[~np.isnan(values)]
    low, high = (known.min(), known.max()) if len(known) else (0.0, 0.0)
    scale = Normalize(low, max(high, low + 0.01 * abs(low), low + 0.01))
    image = axes.imshow(values, shades(colour), scale, aspect="auto", interpolation="none")
    widest = max(len(number(value)) for value in (low, high, *known[:200])) + 1
    if widest * matrix.shape[1] <= room and len(matrix) <= room // 4:
        _write_cells(axes, values, image.to_rgba(values), 7 if widest * matrix.shape[1] < 0.85 * room else 6)
    else:
        numeric(axes.figure.colorbar(image, ax=axes).ax.yaxis, 4)
    rows, columns = np.nonzero(np.isnan(values))
    axes.plot(columns, rows, "X", color=INK, markersize=min(7, 100 / max(values.shape)), markeredgewidth=0)
    name_ticks(axes, [str(name) for name in matrix.columns])
    every = -(-len(matrix) // _MOST_NAMED_ROWS)
    axes.set_yticks(range(0, len(matrix), every), [label(str(name)) for name in matrix.index[::every]])
    axes.tick_params(length=0)
    axes.grid(visible=False)
    axes.spines[:].set_visible(False)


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
